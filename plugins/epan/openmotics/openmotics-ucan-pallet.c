/* Pallets: the messages of the uCAN bootloader, which travel in segments of seven bytes.
 *
 *     segment  | bit 7: first, bits 6 to 0: segments to come | up to 7 bytes |
 *     pallet   | source, 3 | destination, 3 | type | data | CRC-32 |
 *
 *     81 00 00 00 29 CF 06 00 and then 00 with the CRC: the gateway asks uCAN 041.207.006 for its MCU ID
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-ucan-pallet.h"

#include <string.h>

#include <wsutil/crc32.h>

#include "openmotics/openmotics-values.h"

#include "kit/dependencies.h"

/* A segment's header. */
#define FIRST 0x80
#define TO_COME 0x7F

#define SEGMENT_SIZE 7
#define MAX_SEGMENTS (TO_COME + 1)
#define CRC_SIZE 4
#define LEAST_PALLET (3 + 3 + 1 + CRC_SIZE)

/* How many segments may wait for the rest of their pallet, strays and repeats included. */
#define MAX_WAITING UINT8_MAX

typedef struct pallet_segment {
    struct pallet_segment *previous; /* The one that was waiting before it. */
    uint32_t packet;
    uint32_t reassembled_in;
    uint8_t header;
    uint8_t length;
    uint8_t bytes[SEGMENT_SIZE];
    uint8_t waiting;  /* The length of the chain that ends here. */
    uint8_t expected; /* How many segments the chain's first one announces in all; 0 without a first one. */
    bool out_of_sequence;
    bool completes;
} pallet_segment_t;

/* A link's newest waiting segments by CAN Control, for each direction. */
typedef struct {
    wmem_map_t *newest[LINK_SIDES];
} waiting_t;

typedef struct {
    pallet_segment_t *segments[MAX_SEGMENTS]; /* By their count of segments to come. */
    bool has_early;                           /* One of them came before the first. */
    int length;
    uint8_t bytes[MAX_SEGMENTS * SEGMENT_SIZE];
} pallet_t;

static int hf_header = -1;
static int hf_first = -1;
static int hf_to_come = -1;
static int hf_segment = -1;
static int hf_reassembled_in = -1;
static int hf_fragment = -1;
static int hf_source = -1;
static int hf_destination = -1;
static int hf_type = -1;
static int hf_data = -1;
static int hf_result = -1;
static int hf_mcu_id = -1;
static int hf_version = -1;
static int hf_major = -1;
static int hf_minor = -1;
static int hf_old_version = -1;
static int hf_flash_address = -1;
static int hf_flash_length = -1;
static int hf_crc = -1;
static int hf_crc_status = -1;

static expert_field ei_crc = EI_INIT;
static expert_field ei_sequence = EI_INIT;
static expert_field ei_unfinished = EI_INIT;

enum {
    MCU_ID,
    MCU_ID_REPLY,
    BOOTLOADER_ID,
    BOOTLOADER_ID_REPLY,
    FLASH_WRITE,
    FLASH_WRITE_REPLY,
    FLASH_READ,
    FLASH_READ_REPLY,
    FLASH_ERASE = 14,
    FLASH_ERASE_REPLY,
    INVALID_TYPE,
};

static const value_string types[] = {
    {MCU_ID, "MCU ID request"},
    {MCU_ID_REPLY, "MCU ID reply"},
    {BOOTLOADER_ID, "bootloader ID request"},
    {BOOTLOADER_ID_REPLY, "bootloader ID reply"},
    {FLASH_WRITE, "flash write request"},
    {FLASH_WRITE_REPLY, "flash write reply"},
    {FLASH_READ, "flash read request"},
    {FLASH_READ_REPLY, "flash read reply"},
    {8, "EEPROM write request"},
    {9, "EEPROM write reply"},
    {10, "EEPROM read request"},
    {11, "EEPROM read reply"},
    {12, "reset request"},
    {13, "reset reply"},
    {FLASH_ERASE, "flash erase request"},
    {FLASH_ERASE_REPLY, "flash erase reply"},
    {INVALID_TYPE, "invalid type"},
    {0, NULL},
};

static const range_string results[] = {{0, 0, "failed"}, {1, 0xFF, "succeeded"}, {0, 0, NULL}};

/* Orders the segments by their counts, as the gateway does. Of two with the same count the newer one is taken. */
static bool assemble_pallet(pallet_segment_t *newest, pallet_t *pallet)
{
    unsigned missing = newest->expected;

    pallet->length = 0;
    if (missing == 0 || newest->waiting < missing)
        return false;
    memset(pallet->segments, 0, missing * sizeof(pallet_segment_t *));
    pallet->has_early = false;
    for (pallet_segment_t *each = newest; each && missing; each = each->previous) {
        unsigned count = each->header & TO_COME;
        bool has_place = each->header & FIRST || count + 1 < newest->expected;

        if (has_place && !pallet->segments[count]) {
            pallet->segments[count] = each;
            pallet->has_early = pallet->has_early || each->expected == 0;
            missing--;
        }
    }
    for (int count = newest->expected - 1; count >= 0 && !missing; count--) {
        memcpy(pallet->bytes + pallet->length, pallet->segments[count]->bytes, pallet->segments[count]->length);
        pallet->length += pallet->segments[count]->length;
    }
    return !missing;
}

static void chain_segment(pallet_segment_t *segment, pallet_segment_t *previous)
{
    unsigned count = segment->header & TO_COME;
    bool first = segment->header & FIRST;

    if (first)
        segment->out_of_sequence = previous && previous->expected;
    else
        segment->out_of_sequence = !previous || (previous->header & TO_COME) != count + 1;
    if (previous && ((first && previous->expected) || previous->waiting == MAX_WAITING)) {
        segment->out_of_sequence = true;
        previous = NULL;
    }
    segment->previous = previous;
    segment->waiting = previous ? previous->waiting + 1 : 1;
    if (first)
        segment->expected = count + 1;
    else if (previous)
        segment->expected = previous->expected;
}

/* Segments from before the first one may be left over from another pallet, which the CRC tells. If all of them are, it
 * does not: the pallets of a firmware update all have the same first segment. */
static bool is_believable(const pallet_segment_t *newest, const pallet_t *pallet)
{
    return !pallet->has_early || (!(newest->header & FIRST) && crc32_mpeg2_seed(pallet->bytes, pallet->length, 0) == 0);
}

static const link_slot_t waiting_slot = LINK_SLOT(waiting_t);
static const topic_t segment_topic = {"the segment"};

/* If the segment completes a pallet, that is left in `pallet`. */
static pallet_segment_t *learn_segment(const frame_t *frame, const ucan_message_t *message, const uint8_t *bytes,
                                       int length, pallet_t *pallet)
{
    waiting_t *waiting = link_state(frame->link, &waiting_slot);
    wmem_map_t **newest = &waiting->newest[message->way];
    void *key = GUINT_TO_POINTER(message->can_control);
    pallet_segment_t *segment = wmem_new(wmem_file_scope(), pallet_segment_t);

    *segment = (pallet_segment_t){.packet = frame->pinfo->num, .header = bytes[0], .length = (uint8_t)(length - 1)};
    memcpy(segment->bytes, bytes + 1, segment->length);
    if (!*newest)
        *newest = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);
    chain_segment(segment, wmem_map_lookup(*newest, key));
    segment->completes = assemble_pallet(segment, pallet) && is_believable(segment, pallet);
    for (unsigned count = 0; segment->completes && count < segment->expected; count++)
        pallet->segments[count]->reassembled_in = segment->packet;
    wmem_map_insert(*newest, key, segment->completes ? NULL : segment);
    return segment;
}

static void dissect_result(cursor_t *cursor)
{
    frame_t *frame = cursor->frame;
    uint32_t result;
    proto_item *item;

    if (layout_field(cursor, &(layout_t){&hf_result, 1, .say = ""}, &result, &item) && result == 0 && frame->intact)
        warn_fault(frame, item, "Fault: the flash operation failed");
}

static void dissect_bootloader_id(cursor_t *cursor)
{
    static const layout_t old[] = {{&hf_old_version, LAYOUT_REST, .say = "version 1.3 or older,"}, {0}};
    static const layout_t numbers[] = {{&hf_major, .size = 1}, {&hf_minor, .size = 1}, {0}};
    static const layout_t version = {&hf_version, 2, .say = "version"};
    cursor_t start = *cursor;

    if (cursor_left(cursor) > 0 && cursor_peek(cursor, 1) == 'v')
        layout_walk(cursor, old);
    else if (layout_walk(cursor, numbers))
        om_version_of(&start, &version, tvb_get_ptr(start.tvb, start.offset, 2), 2);
}

static void dissect_data(cursor_t *cursor, uint32_t type)
{
    static const layout_t mcu_id[] = {{&hf_mcu_id, LAYOUT_REST, .say = ""}, {0}};
    static const layout_t data[] = {{&hf_data, LAYOUT_REST, .say = "data", .flags = LAYOUT_OPTIONAL}, {0}};
    static const layout_t write[] = {{&hf_flash_address, 4, .say = "address", .flags = LAYOUT_OTHER_ENDIAN}, {0}};
    static const layout_t read[] = {{&hf_flash_address, 4, .say = "address"}, {&hf_flash_length, 1, .say = ""}, {0}};

    switch (type) {
    case MCU_ID:
    case BOOTLOADER_ID:
    case FLASH_ERASE:
        break;
    case MCU_ID_REPLY:
        layout_walk(cursor, mcu_id);
        break;
    case BOOTLOADER_ID_REPLY:
        dissect_bootloader_id(cursor);
        break;
    case FLASH_WRITE:
        layout_walk(cursor, write);
        layout_walk(cursor, data);
        break;
    case FLASH_READ:
        layout_walk(cursor, read);
        break;
    case FLASH_WRITE_REPLY:
    case FLASH_ERASE_REPLY:
        dissect_result(cursor);
        break;
    default:
        layout_walk(cursor, data);
    }
    cursor_finish(cursor);
}

static void dissect_pallet(frame_t *frame, tvbuff_t *tvb)
{
    static const layout_t ends[] = {
        {&hf_source, 3, .custom = om_address}, {&hf_destination, 3, .custom = om_address}, {0}};
    int length = (int)tvb_reported_length(tvb);
    cursor_t cursor = cursor_over(frame, tvb, 0, length, ENC_BIG_ENDIAN);
    uint32_t type;

    if (!cursor_need(&cursor, LEAST_PALLET, "a pallet"))
        return;

    /* The gateway's address is all zeros. */
    bool sent = cursor_peek(&cursor, 3) == 0;
    cursor_t ucan = cursor_over(frame, tvb, sent ? 3 : 0, 3, ENC_BIG_ENDIAN);
    uint32_t crc = crc32_mpeg2_seed(tvb_get_ptr(tvb, 0, length), length - CRC_SIZE, 0);

    if (crc != tvb_get_ntohl(tvb, length - CRC_SIZE))
        om_mark_damaged(frame);
    frame_infer_direction(frame, sent ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST);
    layout_walk(&cursor, ends);
    om_address(&ucan, &(layout_t){&hf_om_ucan_address, 3, .say = sent ? "to" : "from"});
    layout_field(&cursor,
                 &(layout_t){&hf_type, 1, .say = "", .flags = LAYOUT_FAULT, .healthy = (1U << INVALID_TYPE) - 1}, &type,
                 NULL);
    cursor.end -= CRC_SIZE;
    dissect_data(&cursor, type);
    om_checksum(&cursor, CRC_SIZE, crc, hf_crc, hf_crc_status, &ei_crc);
}

static void show_pallet(const cursor_t *cursor, const pallet_t *pallet, int segments)
{
    frame_t *frame = cursor->frame;
    const uint8_t *bytes = wmem_memdup(frame->pinfo->pool, pallet->bytes, MAX(pallet->length, 1));
    tvbuff_t *tvb = cursor_new_source(cursor, bytes, pallet->length, "uCAN pallet").tvb;
    int offset = 0;

    for (int count = segments - 1; count >= 0; count--) {
        const pallet_segment_t *segment = pallet->segments[count];

        if (segment->packet != frame->pinfo->num)
            dependencies_mark(frame, segment->packet);
        add_generated_uint(frame->tree, hf_fragment, tvb, offset, segment->length, segment->packet);
        offset += segment->length;
    }
    dissect_pallet(frame, tvb);
}

void ucan_dissect_segment(cursor_t *cursor, const ucan_message_t *message)
{
    static int *const bits[] = {&hf_first, &hf_to_come, NULL};
    frame_t *frame = cursor->frame;
    bool visited = PINFO_FD_VISITED(frame->pinfo);
    int length = MIN(cursor_left(cursor), 1 + SEGMENT_SIZE);
    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, cursor->offset, length);
    pallet_segment_t *segment = NULL;
    pallet_t pallet;
    proto_item *item;

    frame->outcome.command = "pallet segment";
    info_add(frame->info, "", "uCAN pallet");
    if (!layout_field(cursor, &(layout_t){&hf_header, 1, .bits = bits}, NULL, &item))
        return;
    cursor_add(cursor, hf_segment, length - 1);
    cursor_finish(cursor);

    if (frame->learn && !message->echo)
        segment = learn_segment(frame, message, bytes, length, &pallet);
    segment = frame_remember(frame, &segment_topic, segment);
    if (segment && segment->out_of_sequence) {
        expert_add_info(frame->pinfo, item, &ei_sequence);
        info_mark(frame->info, "[out of sequence]");
    }
    if (segment && segment->completes && assemble_pallet(segment, &pallet)) {
        show_pallet(cursor, &pallet, segment->expected);
        return;
    }
    info_uint(frame->info, bytes[0] & FIRST ? " start, " : " segment, ", bytes[0] & TO_COME);
    info_add(frame->info, " to come", "");
    if (segment && segment->reassembled_in)
        add_generated_uint(frame->tree, hf_reassembled_in, NULL, 0, 0, segment->reassembled_in);
    else if (segment && visited)
        expert_add_info(frame->pinfo, item, &ei_unfinished);
}

void ucan_register_pallets(int proto)
{
    static hf_register_info hf[] = {
        {&hf_header, {"Segment header", "openmotics.ucan.segment.header", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_first,
         {"First segment", "openmotics.ucan.segment.first", FT_BOOLEAN, 8, TFS(&tfs_yes_no), FIRST, NULL, HFILL}},
        {&hf_to_come,
         {"Segments to come", "openmotics.ucan.segment.remaining", FT_UINT8, BASE_DEC, NULL, TO_COME, NULL, HFILL}},
        {&hf_segment, {"Segment data", "openmotics.ucan.segment.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_reassembled_in,
         {"Pallet reassembled in", "openmotics.ucan.pallet.reassembled_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL,
          HFILL}},
        {&hf_fragment,
         {"Segment in", "openmotics.ucan.pallet.fragment", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_source, {"Source", "openmotics.ucan.pallet.source", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_destination,
         {"Destination", "openmotics.ucan.pallet.destination", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_type, {"Pallet type", "openmotics.ucan.pallet.type", FT_UINT8, BASE_DEC, VALS(types), 0x0, NULL, HFILL}},
        {&hf_data, {"Data", "openmotics.ucan.pallet.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_result,
         {"Result", "openmotics.ucan.pallet.result", FT_UINT8, BASE_DEC | BASE_RANGE_STRING, RVALS(results), 0x0, NULL,
          HFILL}},
        {&hf_mcu_id, {"MCU ID", "openmotics.ucan.mcu_id", FT_STRINGZTRUNC, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_version,
         {"Bootloader version", "openmotics.ucan.bootloader.version", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_major, {"Major version", "openmotics.ucan.bootloader.major", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_minor, {"Minor version", "openmotics.ucan.bootloader.minor", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_old_version,
         {"Bootloader ID", "openmotics.ucan.bootloader.id", FT_STRINGZTRUNC, BASE_NONE, NULL, 0x0,
          "As versions up to 1.3 give it", HFILL}},
        {&hf_flash_address,
         {"Flash address", "openmotics.ucan.flash.address", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_flash_length,
         {"Length", "openmotics.ucan.flash.length", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &units_byte_bytes, 0x0, NULL,
          HFILL}},
        {&hf_crc, {"Pallet CRC", "openmotics.ucan.pallet.crc", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_crc_status,
         {"Pallet CRC status", "openmotics.ucan.checksum.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0,
          NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_crc, {"openmotics.ucan.pallet.crc.bad", PI_CHECKSUM, PI_ERROR, "Bad pallet CRC", EXPFILL}},
        {&ei_sequence,
         {"openmotics.ucan.segment.out_of_sequence", PI_SEQUENCE, PI_WARN,
          "A segment before this one is missing, repeated or out of order", EXPFILL}},
        {&ei_unfinished,
         {"openmotics.ucan.pallet.unfinished", PI_SEQUENCE, PI_WARN, "This segment is part of no complete pallet",
          EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
