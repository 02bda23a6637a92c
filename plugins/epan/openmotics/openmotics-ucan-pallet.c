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

#include <wsutil/crc32.h>

#include "openmotics/openmotics-ucan-pairing.h"
#include "openmotics/openmotics-values.h"

#include "kit/fragments.h"

/* A segment's header. */
#define FIRST 0x80
#define TO_COME 0x7F

#define SEGMENT_SIZE 7
#define CRC_SIZE 4
#define LEAST_PALLET (3 + 3 + 1 + CRC_SIZE)

/* How many segments may wait for the rest of their pallet, strays and repeats included. */
#define MAX_WAITING UINT8_MAX

/* The `detail` of a fragment. Its number rises as its count of segments to come falls. */
typedef struct pallet_segment {
    struct pallet_segment *previous; /* The one that was waiting before it. */
    fragment_t *fragment;
    fragments_t pallet; /* The one that it completes, or empty. */
    uint32_t reassembled_in;
    uint8_t header;
    uint8_t waiting;  /* The length of the chain that ends here. */
    uint8_t expected; /* How many segments the chain's first one announces in all; 0 without a first one. */
    bool out_of_sequence;
} pallet_segment_t;

/* A link's newest waiting segments by CAN Control, for each direction. */
typedef struct {
    wmem_map_t *newest[LINK_SIDES];
} waiting_segments_t;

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

static const fragment_fields_t segment_fields = {
    .source_name = "uCAN pallet",
    .hf_fragment = &hf_fragment,
    .hf_reassembled_in = &hf_reassembled_in,
    .ei_unfinished = &ei_unfinished,
};

static const value_string types[] = {
    {UCAN_MCU_ID, "MCU ID request"},
    {UCAN_MCU_ID_REPLY, "MCU ID reply"},
    {UCAN_BOOTLOADER_ID, "bootloader ID request"},
    {UCAN_BOOTLOADER_ID_REPLY, "bootloader ID reply"},
    {UCAN_FLASH_WRITE, "flash write request"},
    {UCAN_FLASH_WRITE_REPLY, "flash write reply"},
    {UCAN_FLASH_READ, "flash read request"},
    {UCAN_FLASH_READ_REPLY, "flash read reply"},
    {8, "EEPROM write request"},
    {9, "EEPROM write reply"},
    {10, "EEPROM read request"},
    {11, "EEPROM read reply"},
    {UCAN_RESET_PALLET, "reset request"},
    {13, "reset reply"},
    {UCAN_FLASH_ERASE, "flash erase request"},
    {UCAN_FLASH_ERASE_REPLY, "flash erase reply"},
    {UCAN_INVALID_TYPE, "invalid type"},
    {0, NULL},
};

static const range_string results[] = {{0, 0, "failed"}, {1, 0xFF, "succeeded"}, {0, 0, NULL}};

/* Orders the segments by their counts, as the gateway does. Of two with the same count the newer one is taken. */
static bool gather_pallet(const pallet_segment_t *newest, fragments_t *pallet)
{
    if (newest->expected == 0 || newest->waiting < newest->expected)
        return false;
    for (const pallet_segment_t *each = newest; each && pallet->count < newest->expected; each = each->previous) {
        bool has_place = each->header & FIRST || (each->header & TO_COME) + 1 < newest->expected;

        if (has_place)
            fragments_insert(pallet, each->fragment);
    }
    return pallet->count == newest->expected;
}

static void chain_segment(pallet_segment_t *segment, pallet_segment_t *previous)
{
    unsigned count = segment->header & TO_COME;
    bool first = segment->header & FIRST;
    bool interrupts_pallet = first && previous && previous->expected;
    bool too_many_wait = previous && previous->waiting == MAX_WAITING;
    bool follows_previous = previous && (previous->header & TO_COME) == count + 1;

    segment->out_of_sequence = interrupts_pallet || too_many_wait || (!first && !follows_previous);
    if (interrupts_pallet || too_many_wait)
        previous = NULL;
    segment->previous = previous;
    segment->waiting = previous ? previous->waiting + 1 : 1;
    if (first)
        segment->expected = count + 1;
    else if (previous)
        segment->expected = previous->expected;
}

/* Segments from before the first one may be left over from another pallet, which the CRC tells. If all of them are, it
 * does not: the pallets of a firmware update all have the same first segment. */
static bool is_believable(const pallet_segment_t *newest, const fragments_t *pallet, packet_info *pinfo)
{
    bool has_early = false;

    for (const fragment_t *each = pallet->first; each; each = each->next)
        has_early = has_early || ((const pallet_segment_t *)each->detail)->expected == 0;
    if (!has_early)
        return true;
    return !(newest->header & FIRST) && crc32_mpeg2_seed(fragments_join(pallet, pinfo), pallet->length, 0) == 0;
}

static const link_slot_t waiting_slot = LINK_SLOT(waiting_segments_t);
static const topic_t segment_topic = {"the segment"};

/* `data` is over what follows the header. */
static pallet_segment_t *learn_segment(const cursor_t *data, const ucan_message_t *message, uint8_t header)
{
    const frame_t *frame = data->frame;
    waiting_segments_t *waiting = link_state(frame->link, &waiting_slot);
    wmem_map_t **newest = &waiting->newest[message->way];
    void *key = GUINT_TO_POINTER(message->can_control);
    pallet_segment_t *segment = first_pass_alloc(sizeof *segment);
    fragments_t pallet = {0};

    *segment = (pallet_segment_t){
        .fragment = fragment_keep(data, MIN(cursor_left(data), SEGMENT_SIZE), TO_COME - (header & TO_COME)),
        .header = header,
    };
    segment->fragment->detail = segment;
    if (!*newest)
        *newest = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);
    chain_segment(segment, wmem_map_lookup(*newest, key));
    if (gather_pallet(segment, &pallet) && is_believable(segment, &pallet, frame->pinfo))
        segment->pallet = pallet;
    for (const fragment_t *each = segment->pallet.first; each; each = each->next)
        ((pallet_segment_t *)each->detail)->reassembled_in = frame->pinfo->num;
    wmem_map_insert(*newest, key, segment->pallet.first ? NULL : segment);
    return segment;
}

static void dissect_result(cursor_t *cursor, om_module_t ucan)
{
    static const layout_t result_field = {.hf = &hf_result, .size = 1, .say = ""};
    uint32_t result;
    proto_item *item;

    if (layout_field(cursor, &result_field, &result, &item) && result == 0)
        om_warn_module_fault(cursor->frame, item, ucan, "the flash operation failed");
}

static void dissect_bootloader_id(cursor_t *cursor)
{
    static const layout_t old[] = {{.hf = &hf_old_version, .size = LAYOUT_REST, .say = "version 1.3 or older,"}, {0}};
    static const layout_t numbers[] = {{.hf = &hf_major, .size = 1}, {.hf = &hf_minor, .size = 1}, {0}};
    static const layout_t version = {.hf = &hf_version, .size = 2, .say = "version"};
    cursor_t start = *cursor;

    if (cursor_left(cursor) > 0 && cursor_peek(cursor, 1) == 'v')
        layout_walk(cursor, old);
    else if (layout_walk(cursor, numbers))
        om_version_of(&start, &version, tvb_get_ptr(start.tvb, start.offset, 2), 2);
}

static void dissect_data(cursor_t *cursor, om_module_t ucan, uint32_t type)
{
    static const layout_t mcu_id[] = {{.hf = &hf_mcu_id, .size = LAYOUT_REST, .say = ""}, {0}};
    static const layout_t data[] = {{.hf = &hf_data, .size = LAYOUT_REST, .say = "data", .flags = LAYOUT_OPTIONAL},
                                    {0}};
    static const layout_t write[] = {
        {.hf = &hf_flash_address, .size = 4, .say = "address", .flags = LAYOUT_OTHER_ENDIAN}, {0}};
    static const layout_t read[] = {
        {.hf = &hf_flash_address, .size = 4, .say = "address"}, {.hf = &hf_flash_length, .size = 1, .say = ""}, {0}};

    switch (type) {
    case UCAN_MCU_ID:
    case UCAN_BOOTLOADER_ID:
    case UCAN_FLASH_ERASE:
        break;
    case UCAN_MCU_ID_REPLY:
        layout_walk(cursor, mcu_id);
        break;
    case UCAN_BOOTLOADER_ID_REPLY:
        dissect_bootloader_id(cursor);
        break;
    case UCAN_FLASH_WRITE:
        layout_walk(cursor, write);
        layout_walk(cursor, data);
        break;
    case UCAN_FLASH_READ:
        layout_walk(cursor, read);
        break;
    case UCAN_FLASH_WRITE_REPLY:
    case UCAN_FLASH_ERASE_REPLY:
        dissect_result(cursor, ucan);
        break;
    default:
        layout_walk(cursor, data);
    }
    cursor_finish(cursor);
}

static void dissect_pallet(frame_t *frame, tvbuff_t *tvb)
{
    static const layout_t ends[] = {{.hf = &hf_source, .size = 3, .custom = om_address},
                                    {.hf = &hf_destination, .size = 3, .custom = om_address},
                                    {0}};
    static const layout_t type_field = {
        .hf = &hf_type, .size = 1, .say = "", .flags = LAYOUT_FAULT, .healthy = (1U << UCAN_INVALID_TYPE) - 1};
    int length = (int)tvb_reported_length(tvb);
    cursor_t cursor = cursor_over(frame, tvb, 0, length, ENC_BIG_ENDIAN);
    uint32_t type;

    if (!cursor_need(&cursor, LEAST_PALLET, "a pallet"))
        return;

    /* The gateway's address is all zeros. */
    bool sent = cursor_peek(&cursor, 3) == 0;
    cursor_t at = cursor_over(frame, tvb, sent ? 3 : 0, 3, ENC_BIG_ENDIAN);
    om_module_t ucan = om_module_at(tvb, at.offset, OM_UCAN_ADDRESS_SIZE);
    uint32_t crc = crc32_mpeg2_seed(tvb_get_ptr(tvb, 0, length), length - CRC_SIZE, 0);

    if (crc != tvb_get_ntohl(tvb, length - CRC_SIZE))
        om_mark_damaged(frame);
    frame_infer_direction(frame, sent ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST);
    layout_walk(&cursor, ends);
    om_address(&at, &(layout_t){.hf = &hf_om_ucan_address, .size = 3, .say = sent ? "to" : "from"});
    layout_field(&cursor, &type_field, &type, NULL);
    cursor.end -= CRC_SIZE;
    dissect_data(&cursor, ucan, type);
    om_checksum(&cursor, CRC_SIZE, crc, hf_crc, hf_crc_status, &ei_crc);
    ucan_pair_pallet(frame, ucan, sent, (uint8_t)type, try_val_to_str(type, types));
}

void ucan_dissect_segment(cursor_t *cursor, const ucan_message_t *message)
{
    static int *const bits[] = {&hf_first, &hf_to_come, NULL};
    static const layout_t header_field = {.hf = &hf_header, .size = 1, .bits = bits};
    frame_t *frame = cursor->frame;
    pallet_segment_t *segment = NULL;
    uint32_t header;
    proto_item *item;

    frame->outcome.command = "pallet segment";
    info_add(frame->info, "", "uCAN pallet");
    if (!layout_field(cursor, &header_field, &header, &item))
        return;
    if (frame->learn && !message->echo)
        segment = learn_segment(cursor, message, (uint8_t)header);
    segment = frame_remember(frame, &segment_topic, segment);
    cursor_add(cursor, hf_segment, MIN(cursor_left(cursor), SEGMENT_SIZE));
    cursor_finish(cursor);

    if (segment && segment->out_of_sequence) {
        warn_expert(frame, item, &ei_sequence, NULL);
        info_mark(frame->info, "[out of sequence]");
    }
    if (segment && segment->pallet.first) {
        dissect_pallet(frame, fragments_show(cursor, &segment->pallet, &segment_fields).tvb);
        return;
    }
    info_uint(frame->info, header & FIRST ? " start, " : " segment, ", header & TO_COME);
    info_add(frame->info, " to come", "");
    if (segment)
        fragments_show_waiting(cursor, item, segment->reassembled_in, &segment_fields);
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
