/* The frames with which OpenMotics' RS485 slaves are asked for their version and given new firmware. They have no
 * length field: the instruction gives their size.
 *
 *     request  | "ST" | address | instruction |      | data | "C" | sum | zeros, to 22 bytes in all | CR LF |
 *     reply    | "RC" | address | instruction | code | data | "C" | sum | CR LF |
 *
 *     53 54 4F 09 30 C9 46 56 43 01 ED 00 ... 0D 0A asks slave 079.009.048.201 for its version ("FV"). The sum has 16
 * bits, and runs from the address to the data.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/packet-openmotics-slave.h"

#include "framing/openmotics.h"
#include "kit/fragments.h"
#include "kit/requests.h"
#include "openmotics/openmotics-modules.h"
#include "openmotics/openmotics-pairing.h"
#include "openmotics/openmotics-values.h"

void proto_register_openmotics_slave(void);

enum {
    ADDRESS_AT = 2, /* After "ST" or "RC". */
    INSTRUCTION_AT = 6,
    HEAD_LENGTH = 8,
    CHECK_LENGTH = 3, /* "C" and the sum. */
    LINE_END_LENGTH = 2,
    REQUEST_LENGTH = 22, /* Shorter requests are padded to this. */
    SHORTEST_REPLY = HEAD_LENGTH + 1 + CHECK_LENGTH + LINE_END_LENGTH,
};

enum {
    OK_BOOTLOADER = 0,
    SEND_ADDRESS = 6,
    OK_APPLICATION = 255,
};

static shared_fields_t fields;

static int hf_start = -1;
static int hf_address = -1;
static int hf_instruction = -1;
static int hf_code = -1;
static int hf_hardware = -1;
static int hf_version = -1;
static int hf_bootloader_version = -1;
static int hf_status = -1;
static int hf_timeout = -1;
static int hf_image_sum = -1;
static int hf_block = -1;
static int hf_block_data = -1;
static int hf_marker = -1;
static int hf_checksum = -1;
static int hf_checksum_status = -1;
static int hf_padding = -1;
static int hf_line_end = -1;
static int hf_part = -1;
static int hf_reassembled_in = -1;
static int hf_fragment = -1;

static expert_field ei_checksum = EI_INIT;
static expert_field ei_framing = EI_INIT;
static expert_field ei_noise = EI_INIT;
static expert_field ei_unfinished = EI_INIT;

static const fragment_fields_t part_fields = {
    .source_name = "Reassembled slave reply",
    .hf_fragment = &hf_fragment,
    .hf_reassembled_in = &hf_reassembled_in,
    .ei_unfinished = &ei_unfinished,
    .lists_only_earlier = true,
};

static const value_string return_codes[] = {
    {OK_BOOTLOADER, "OK (bootloader)"},
    {1, "unknown command"},
    {2, "out of range"},
    {3, "bad format"},
    {4, "bad frame checksum"},
    {5, "bad image checksum"},
    {SEND_ADDRESS, "send address"},
    {OK_APPLICATION, "OK (application)"},
    {0, NULL},
};
static const value_string image_states[] = {
    {1, "image check failed"},
    {0, NULL},
};

static const layout_t version_reply[] = {
    {.hf = &hf_hardware, .size = 1, .say = "hardware"},
    {.hf = &hf_version, .size = 3, .say = "version", .custom = om_version},
    {.hf = &hf_status, .size = 1, .flags = LAYOUT_FAULT},
    {0},
};
static const layout_t timeout[] = {{.hf = &hf_timeout, .size = 1, .say = "timeout"}, {0}};
static const layout_t new_version[] = {{.hf = &hf_version, .size = 3, .say = "", .custom = om_version}, {0}};
static const layout_t image_sum[] = {{.hf = &hf_image_sum, .size = 4, .say = ""}, {0}};
static const layout_t block[] = {{.hf = &hf_block, .size = 2, .say = "block"}, {.hf = &hf_block_data, .size = 64}, {0}};
static const layout_t bootloader_version[] = {
    {.hf = &hf_bootloader_version, .size = 2, .say = "", .custom = om_version}, {0}};

/* Every instruction is an F and a letter. */
typedef struct {
    char letter;
    const char *name;
    const layout_t *request;
    const layout_t *reply;
} instruction_t;

static const instruction_t instructions[] = {
    {.letter = 'C', .name = "image checksum", .request = image_sum},
    {.letter = 'D', .name = "write", .request = block},
    {.letter = 'E', .name = "verify"},
    {.letter = 'G', .name = "start application"},
    {.letter = 'H', .name = "bootloader version", .reply = bootloader_version},
    {.letter = 'N', .name = "new version", .request = new_version},
    {.letter = 'R', .name = "enter bootloader", .request = timeout},
    {.letter = 'V', .name = "version", .reply = version_reply},
};

/* The start of a reply with which a TM ended, and then the bytes of the TM that continues it. */
typedef struct {
    fragments_t parts;
    uint32_t continued_in;
} held_reply_t;

static const instruction_t *instruction_of(const uint8_t *head)
{
    for (size_t i = 0; head[INSTRUCTION_AT] == 'F' && i < G_N_ELEMENTS(instructions); i++) {
        if (instructions[i].letter == (char)head[INSTRUCTION_AT + 1])
            return &instructions[i];
    }
    return NULL;
}

static bool is_ok(uint8_t code)
{
    return code == OK_BOOTLOADER || code == OK_APPLICATION;
}

static bool is_line_end(const uint8_t *bytes)
{
    return bytes[0] == '\r' && bytes[1] == '\n';
}

/* The "C" and the sum follow `size` bytes of the frame at the cursor. */
static void check_ahead(const cursor_t *cursor, int size)
{
    if (size + CHECK_LENGTH > cursor_left(cursor))
        return;

    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, cursor->offset, cursor_left(cursor));
    uint16_t sum = (uint16_t)openmotics_sum(bytes + ADDRESS_AT, size - ADDRESS_AT);

    if (sum != read_unsigned(bytes + size + 1, 2, ENC_BIG_ENDIAN))
        om_mark_damaged(cursor->frame);
}

/* Adds the start word, the address and the instruction. Returns NULL, having shown the rest, if that is unknown. */
static const instruction_t *dissect_head(cursor_t *cursor, bool request)
{
    const layout_t head[] = {
        {.hf = &hf_start, .size = 2}, {.hf = &hf_address, .size = 4, .say = "slave", .custom = om_module_address}, {0}};
    const instruction_t *instruction = instruction_of(tvb_get_ptr(cursor->tvb, cursor->offset, HEAD_LENGTH));
    cursor_t start = *cursor;
    int least;
    int most;

    layout_walk(cursor, head);
    if (!instruction) {
        cursor_add_said(cursor, hf_instruction, 2, "instruction", NULL);
        om_unknown_rest(cursor, "this slave instruction");
        return NULL;
    }
    proto_item_set_text(cursor_add_item(cursor, hf_instruction, 2), "Instruction: F%c (%s)", instruction->letter,
                        instruction->name);
    cursor->frame->outcome.command = instruction->name;
    info_add(cursor->frame->info, ", ", instruction->name);
    layout_measure(instruction->request, &least, &most);
    check_ahead(&start, request ? HEAD_LENGTH + least : cursor_left(&start) - CHECK_LENGTH - LINE_END_LENGTH);
    return instruction;
}

static void report_framing(const cursor_t *cursor, proto_item *item, const char *fault)
{
    warn_expert(cursor->frame, item ? item : cursor->frame->item, &ei_framing, "%s", fault);
}

/* The "C" and the sum of the frame that begins at `start`. Returns whether the sum is there and right. */
static bool dissect_check(cursor_t *cursor, int start)
{
    int summed = cursor->offset - start - ADDRESS_AT;

    if (!cursor_need(cursor, CHECK_LENGTH, "the checksum"))
        return false;

    uint16_t sum = (uint16_t)openmotics_sum(tvb_get_ptr(cursor->tvb, start + ADDRESS_AT, summed), summed);
    proto_item *item = proto_tree_add_item(cursor->tree, hf_marker, cursor->tvb, cursor->offset, 1, ENC_NA);

    if (cursor_peek(cursor, 1) != 'C')
        report_framing(cursor, item, "The byte before the checksum is not a C");
    cursor->offset++;
    return om_checksum(cursor, 2, sum, hf_checksum, hf_checksum_status, &ei_checksum);
}

static void dissect_line_end(cursor_t *cursor)
{
    if (cursor_left(cursor) >= LINE_END_LENGTH &&
        is_line_end(tvb_get_ptr(cursor->tvb, cursor->offset, LINE_END_LENGTH)))
        cursor_add(cursor, hf_line_end, LINE_END_LENGTH);
    else
        report_framing(cursor, NULL, "The slave frame does not end in CR LF");
}

static void report_surplus(cursor_t *cursor)
{
    int left = cursor_left(cursor);

    if (left > 0) {
        warn_expert(cursor->frame, cursor_undecoded(cursor), &fields.ei_surplus,
                    "%d surplus byte%s after the slave frame", left, plurality(left, "", "s"));
        info_mark(cursor->frame->info, "[surplus bytes]");
    }
}

static request_t *find_request(const frame_t *frame, uint32_t address, const instruction_t *instruction)
{
    request_t *request = frame->learn ? requests_pending(frame) : NULL;

    while (request && (request->key != address || request->detail != instruction))
        request = request->next;
    return request;
}

static const link_slot_t held_slot = LINK_SLOT(held_reply_t *);
static const topic_t held_reply_topic = {"the start of a reply"};
static const topic_t joined_topic = {"the reply that the TM continues"};

static held_reply_t **held_of(const frame_t *frame)
{
    return link_state(frame->link, &held_slot);
}

static void pair_request(frame_t *frame, om_module_t slave, const instruction_t *instruction)
{
    request_t *earlier = find_request(frame, slave.address, instruction);
    request_t request = {
        .key = slave.address, .detail = (void *)instruction, .protocol = "openmotics", .timeout_ms = OM_WAIT_MS};

    if (earlier)
        requests_close(frame, earlier);
    if (frame->learn)
        request.device = om_module_name(wmem_file_scope(), slave);
    requests_add(frame, &request);
    om_report_module(frame, slave, SIGHTING_ADDRESSED);
}

static void dissect_request(tvbuff_t *tvb, frame_t *frame, void *context _U_)
{
    cursor_t cursor = cursor_over(frame, tvb, 0, (int)tvb_reported_length(tvb), ENC_BIG_ENDIAN);
    const uint8_t *bytes = tvb_get_ptr(tvb, 0, cursor.end);
    int padding = 0;

    /* The bus is half duplex, so no reply goes on after this. */
    if (frame->learn)
        *held_of(frame) = NULL;
    if (cursor.end < HEAD_LENGTH || bytes[0] != 'S' || bytes[1] != 'T') {
        om_unknown_rest(&cursor, "these RS485 bytes");
        return;
    }

    const instruction_t *instruction = dissect_head(&cursor, true);

    if (!instruction || !layout_walk(&cursor, instruction->request))
        return;
    if (dissect_check(&cursor, 0) && frame->intact)
        pair_request(frame, om_module_at(tvb, ADDRESS_AT, OM_SLAVE_ADDRESS_SIZE), instruction);
    if (cursor.exhausted)
        return;

    int right_padding = MAX(REQUEST_LENGTH - LINE_END_LENGTH - cursor.offset, 0);
    proto_item *item;

    while (padding < cursor_left(&cursor) && bytes[cursor.offset + padding] == 0)
        padding++;
    item = cursor_add_item(&cursor, hf_padding, padding);
    if (padding != right_padding)
        warn_expert(frame, item ? item : frame->item, &ei_framing, "The padding has length %d, not %d", padding,
                    right_padding);
    dissect_line_end(&cursor);
    report_surplus(&cursor);
}

static bool starts_reply(const uint8_t *bytes, int length)
{
    return bytes[0] == 'R' && (length < 2 || bytes[1] == 'C');
}

/* The length of the reply that starts the bytes, which may be more than there are. An unknown one takes them all. */
static int measure_reply(const uint8_t *bytes, int length)
{
    const instruction_t *instruction = length >= HEAD_LENGTH ? instruction_of(bytes) : NULL;
    int least;
    int most;

    if (length >= HEAD_LENGTH && !instruction)
        return length;
    if (length < SHORTEST_REPLY)
        return SHORTEST_REPLY;
    /* The bootloader leaves the data out of an error reply. */
    if (!is_ok(bytes[HEAD_LENGTH]) && bytes[HEAD_LENGTH + 1] == 'C' &&
        is_line_end(bytes + SHORTEST_REPLY - LINE_END_LENGTH))
        return SHORTEST_REPLY;
    layout_measure(instruction->reply, &least, &most);
    return SHORTEST_REPLY + least;
}

/* The cursor covers one reply. */
static void dissect_reply(cursor_t *cursor)
{
    frame_t *frame = cursor->frame;
    int start = cursor->offset;
    bool has_data = cursor_left(cursor) > SHORTEST_REPLY;
    const instruction_t *instruction = dissect_head(cursor, false);
    uint32_t code;
    proto_item *item;

    if (!instruction)
        return;
    cursor_add_field(cursor, hf_code, 1, &code, &item);
    info_answer(frame->info, "", val_to_str_const(code, return_codes, "unknown return code"));
    if (!is_ok((uint8_t)code) && code != SEND_ADDRESS)
        requests_error_reply(frame, item, val_to_str_const(code, return_codes, "unknown return code"));
    if (has_data)
        layout_walk(cursor, instruction->reply);
    if (dissect_check(cursor, start) && frame->intact) {
        /* A TM may hold several replies, and each needs a place of its own. The bootloader answers FE twice. */
        frame_t own = *frame;
        om_module_t slave = om_module_at(cursor->tvb, start + ADDRESS_AT, OM_SLAVE_ADDRESS_SIZE);

        om_report_module(frame, slave, SIGHTING_HEARD);
        own.key = first_pass_next_key(frame->pinfo);
        requests_answer(&own, find_request(frame, slave.address, instruction),
                        instruction->letter == 'E' ? ANSWER_REPEATS : ANSWER_FINAL);
    }
    dissect_line_end(cursor);
    cursor_finish(cursor);
}

/* Shows the start of a reply, and keeps it for the next TM. */
static void hold_part(cursor_t *cursor)
{
    frame_t *frame = cursor->frame;
    int length = cursor_left(cursor);
    proto_item *item = proto_tree_add_item(cursor->tree, hf_part, cursor->tvb, cursor->offset, length, ENC_NA);
    held_reply_t *held = NULL;

    info_add(frame->info, ", ", "part of a slave's reply");
    if (frame->learn) {
        held = wmem_new0(wmem_file_scope(), held_reply_t);
        fragments_insert(&held->parts, fragment_keep(cursor, length, 0));
        *held_of(frame) = held;
    }
    held = frame_remember(frame, &held_reply_topic, held);
    if (held)
        fragments_show_waiting(cursor, item, held->continued_in, &part_fields);
}

/* Whether the bytes go on from the held ones, and are not a new reply or something else. */
static bool continues_held(const fragment_t *held, const uint8_t *bytes, int length)
{
    bool is_new_reply = length >= HEAD_LENGTH && starts_reply(bytes, length) && instruction_of(bytes);
    /* Held bytes begin with "RC", unless the "R" is all of them. */
    bool has_start_word = held->length > 1 || length == 0 || bytes[0] == 'C';

    return !is_new_reply && has_start_word;
}

/* The TM's bytes, behind those of a reply that the one before left unfinished. */
static tvbuff_t *join_held(frame_t *frame, tvbuff_t *tvb)
{
    int length = (int)tvb_reported_length(tvb);
    const uint8_t *bytes = tvb_get_ptr(tvb, 0, length);
    cursor_t part = cursor_over(frame, tvb, 0, length, ENC_BIG_ENDIAN);
    held_reply_t *held = NULL;

    if (frame->learn) {
        held_reply_t **waiting = held_of(frame);

        if (*waiting && continues_held((*waiting)->parts.first, bytes, length)) {
            held = *waiting;
            held->continued_in = frame->pinfo->num;
            fragments_insert(&held->parts, fragment_keep(&part, length, 1));
        }
        *waiting = NULL;
    }
    held = frame_remember(frame, &joined_topic, held);
    if (!held)
        return tvb;
    proto_tree_add_item(frame->tree, hf_part, tvb, 0, length, ENC_NA);
    return fragments_show(&part, &held->parts, &part_fields).tvb;
}

/* What stands between replies. The bootloader's second CR LF is no fault, and may be cut like anything else. */
static void dissect_gap(cursor_t *gap, bool after_reply)
{
    const uint8_t *bytes = tvb_get_ptr(gap->tvb, gap->offset, cursor_left(gap));
    int length = 0;

    while (length < MIN(cursor_left(gap), LINE_END_LENGTH) && (bytes[length] == '\r' || bytes[length] == '\n'))
        length++;
    cursor_add(gap, hf_line_end, length);
    if (after_reply) {
        report_surplus(gap);
    } else if (cursor_left(gap) > 0) {
        info_bytes(gap->frame->info, ", noise ", gap->tvb, gap->offset, cursor_left(gap), 8);
        expert_add_info(gap->frame->pinfo, cursor_undecoded(gap), &ei_noise);
    }
}

static void dissect_replies(tvbuff_t *payload, frame_t *frame, void *context _U_)
{
    tvbuff_t *tvb = join_held(frame, payload);
    int length = (int)tvb_reported_length(tvb);
    const uint8_t *bytes = tvb_get_ptr(tvb, 0, length);

    for (int at = 0; at < length;) {
        bool reply = starts_reply(bytes + at, length - at);
        int size = reply ? measure_reply(bytes + at, length - at) : 1;

        while (!reply && at + size < length && !starts_reply(bytes + at + size, length - at - size))
            size++;

        cursor_t cursor = cursor_over(frame, tvb, at, MIN(size, length - at), ENC_BIG_ENDIAN);

        if (!reply)
            dissect_gap(&cursor, at > 0);
        else if (size > length - at)
            hold_part(&cursor);
        else
            dissect_reply(&cursor);
        at += size;
    }
}

void slave_dissect_sent(frame_t *outer, tvbuff_t *tvb)
{
    frame_nest(outer, &fields, tvb, dissect_request, NULL);
}

void slave_dissect_received(frame_t *outer, tvbuff_t *tvb)
{
    frame_nest(outer, &fields, tvb, dissect_replies, NULL);
}

void proto_register_openmotics_slave(void)
{
    static hf_register_info hf[] = {
        {&hf_start, {"Start word", "openmotics.slave.start", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_address, {"Address", "openmotics.slave.address", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_instruction,
         {"Instruction", "openmotics.slave.instruction", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_code,
         {"Return code", "openmotics.slave.return_code", FT_UINT8, BASE_DEC, VALS(return_codes), 0x0, NULL, HFILL}},
        {&hf_hardware, {"Hardware version", "openmotics.slave.hardware", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_version, {"Firmware version", "openmotics.slave.version", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_bootloader_version,
         {"Bootloader version", "openmotics.slave.bootloader_version", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_status,
         {"Status", "openmotics.slave.status", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(image_states), 0x0, NULL,
          HFILL}},
        {&hf_timeout, {"Timeout", "openmotics.slave.timeout", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_image_sum,
         {"Image checksum", "openmotics.slave.image_checksum", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_block, {"Block", "openmotics.slave.block", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_block_data, {"Data", "openmotics.slave.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_marker, {"Checksum marker", "openmotics.slave.marker", FT_CHAR, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_checksum, {"Checksum", "openmotics.slave.checksum", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_checksum_status,
         {"Checksum status", "openmotics.slave.checksum.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0,
          NULL, HFILL}},
        {&hf_padding, {"Padding", "openmotics.slave.padding", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_line_end, {"Line end", "openmotics.slave.line_end", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_part, {"Part of a reply", "openmotics.slave.segment", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_reassembled_in,
         {"Continued in", "openmotics.slave.reassembled_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_fragment, {"Continued from", "openmotics.slave.fragment", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_checksum, {"openmotics.slave.checksum.bad", PI_CHECKSUM, PI_ERROR, "Bad slave checksum", EXPFILL}},
        {&ei_framing, {"openmotics.slave.framing", PI_PROTOCOL, PI_WARN, "Wrong marker, padding or line end", EXPFILL}},
        {&ei_noise,
         {"openmotics.slave.noise", PI_SEQUENCE, PI_WARN, "Bytes on the RS485 bus that are part of no reply", EXPFILL}},
        {&ei_unfinished,
         {"openmotics.slave.unfinished", PI_SEQUENCE, PI_WARN, "The rest of this reply is not in the capture",
          EXPFILL}},
    };
    int proto = shared_fields_register(&fields, "OpenMotics RS485 slave", "OpenMotics slave", "openmotics.slave",
                                       FIELDS_REQUESTS);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
