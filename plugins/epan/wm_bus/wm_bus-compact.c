/* M-Bus compact frames. They hold only values, and name the headers of an earlier full frame by their CRC: the format
 * signature.
 *
 *     full frame       78  04 13 9F 38 07 00  02 5B 15 00
 *     compact frame    79  E9 EA      89 2D     9F 38 07 00  15 00
 *                      CI  signature  data CRC  the values
 *
 * The signature is the CRC of 04 13 02 5B, and the data CRC that of the full frame's records. Both are LSB first.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/pint.h>

#include "kit/dependencies.h"
#include "wm_bus/wm_bus-packet.h"

/* A signature has only 16 bits. The data CRC tells apart the formats that share one. */
#define MAX_FORMATS_PER_SIGNATURE 8

typedef struct format {
    struct format *next;      /* A later one with the same signature. */
    message_key_t learned_in; /* In packet 0 for a well-known format. */
    int length;
    uint8_t headers[];
} format_t;

typedef struct {
    uint8_t bytes[2 * WM_BUS_MAX_LENGTH];
    int length;
    int values; /* How many of the compact frame's bytes it has used. */
    uint16_t crc;
} rebuilt_t;

static int hf_signature = -1;
static int hf_crc = -1;
static int hf_crc_status = -1;
static int hf_values = -1;
static int hf_rest = -1;
static int hf_format_in = -1;
static int hf_well_known = -1;
static int hf_format_length = -1;
static int hf_format = -1;

static expert_field ei_crc = EI_INIT;
static expert_field ei_unknown_format = EI_INIT;
static expert_field ei_too_many_formats = EI_INIT;

/* Signature to format_t. */
static wmem_map_t *well_known_formats;

static const link_slot_t formats_slot = LINK_SLOT(wmem_map_t *);

/* Signature to format_t, for one link. Formats are only ever added. */
static wmem_map_t *formats_of(const frame_t *frame)
{
    wmem_map_t **formats = link_state(frame->link, &formats_slot);

    if (!*formats)
        *formats = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);
    return *formats;
}

static format_t *new_format(wmem_allocator_t *scope, const uint8_t *headers, int length)
{
    format_t *format = wmem_alloc(scope, sizeof *format + length);

    *format = (format_t){.length = length};
    memcpy(format->headers, headers, length);
    return format;
}

static void keep_format(const frame_t *frame, const uint8_t *headers, int length)
{
    wmem_map_t *formats = formats_of(frame);
    void *signature = GUINT_TO_POINTER(wm_bus_crc16(headers, length));
    format_t *last = NULL;
    unsigned count = 0;

    for (format_t *format = wmem_map_lookup(formats, signature); format; format = format->next) {
        if (format->length == length && memcmp(format->headers, headers, length) == 0)
            return;
        last = format;
        count++;
    }
    if (count == MAX_FORMATS_PER_SIGNATURE)
        return;

    format_t *format = new_format(wmem_file_scope(), headers, length);

    format->learned_in = frame->key;
    if (last)
        last->next = format;
    else
        wmem_map_insert(formats, signature, format);
}

/* `length` is that of the bytes to learn from, which a reassembled message can make too many. */
static bool teaches(const packet_t *packet, int length)
{
    return packet->frame->learn && !packet->afl.is_partial && length > 0 && length <= WM_BUS_MAX_LENGTH;
}

void wm_bus_learn_format(const packet_t *packet, const cursor_t *cursor)
{
    int length = cursor_left(cursor);

    if (!teaches(packet, length))
        return;

    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, cursor->offset, length);
    uint8_t headers[WM_BUS_MAX_LENGTH];
    int used = 0;

    for (int at = 0; at < length;) {
        mbus_record_t record = wm_bus_parse_record(bytes + at, length - at);

        /* The DIF of manufacturer-specific data may count for the signature or not. */
        if (record.kind == RECORD_MANUFACTURER && used)
            keep_format(packet->frame, headers, used);
        if (record.kind == RECORD_DATA || record.kind == RECORD_MANUFACTURER) {
            memcpy(headers + used, record.bytes, record.header_length);
            used += record.header_length;
        }
        at += record.length;
    }
    if (used)
        keep_format(packet->frame, headers, used);
}

static int without_fill(const uint8_t *bytes, int length)
{
    while (length > 0 && bytes[length - 1] == DIF_FILL)
        length--;
    return length;
}

/* A length byte, the signature and the headers. It is only believed if the signature fits them. */
void wm_bus_dissect_format(packet_t *packet, cursor_t *cursor)
{
    static const layout_t layout[] = {
        {.hf = &hf_format_length, .size = 1},
        {.hf = &hf_signature, .size = 2, .say = "signature"},
        {.hf = &hf_format, .size = LAYOUT_REST},
        {0},
    };
    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, cursor->offset, cursor_left(cursor));
    int length = without_fill(bytes, cursor_left(cursor)) - 3;

    if (length <= 0 || wm_bus_crc16(bytes + 3, length) != pletohu16(bytes + 1)) {
        cursor_undecoded(cursor);
        return;
    }
    layout_walk(cursor, layout);
    if (teaches(packet, length))
        keep_format(packet->frame, bytes + 3, length);
}

/* The size of the value that `header` takes from `data`, or -1. */
static int value_size(const mbus_record_t *header, const uint8_t *data, int length)
{
    if (header->kind == RECORD_DATA)
        return wm_bus_data_size(header->bytes[0], data, length);
    return header->kind == RECORD_MANUFACTURER ? without_fill(data, length) : -1;
}

/* False if the values do not fill the format. */
static bool rebuild(const format_t *format, const uint8_t *values, int length, rebuilt_t *rebuilt)
{
    rebuilt->length = 0;
    rebuilt->values = 0;
    for (int at = 0; at < format->length;) {
        mbus_record_t header = wm_bus_parse_header(format->headers + at, format->length - at);
        const uint8_t *data = values + rebuilt->values;
        int size = value_size(&header, data, length - rebuilt->values);

        if (size < 0 || rebuilt->length + header.header_length + size > (int)sizeof rebuilt->bytes)
            return false;
        memcpy(rebuilt->bytes + rebuilt->length, header.bytes, header.header_length);
        memcpy(rebuilt->bytes + rebuilt->length + header.header_length, data, size);
        rebuilt->length += header.header_length + size;
        rebuilt->values += size;
        at += header.length;
    }
    rebuilt->crc = wm_bus_crc16(rebuilt->bytes, rebuilt->length);
    return true;
}

/* On a later visit the table also holds what came after this packet. */
static bool is_known_to(const format_t *format, const frame_t *frame)
{
    return format &&
           (format->learned_in.packet < frame->key.packet ||
            (format->learned_in.packet == frame->key.packet && format->learned_in.ordinal <= frame->key.ordinal));
}

static void add_crc(const cursor_t *at, unsigned crc, unsigned flags)
{
    proto_tree_add_checksum(at->tree, at->tvb, at->offset, hf_crc, hf_crc_status, &ei_crc, at->frame->pinfo, crc,
                            ENC_LITTLE_ENDIAN, flags);
}

static void show_rebuilt(packet_t *packet, cursor_t *values, const format_t *format, const rebuilt_t *rebuilt)
{
    frame_t *frame = packet->frame;
    const uint8_t *bytes = wmem_memdup(frame->pinfo->pool, rebuilt->bytes, rebuilt->length);
    cursor_t rest = *values;

    rest.offset += rebuilt->values;
    values->end = rest.offset;
    cursor_add_rest(values, hf_values);
    cursor_add_rest(&rest, hf_rest);
    if (format->learned_in.packet == 0)
        as_generated(proto_tree_add_item(frame->tree, hf_well_known, values->tvb, 0, 0, ENC_NA));
    else
        add_generated_uint(frame->tree, hf_format_in, NULL, 0, 0, format->learned_in.packet);
    if (format->learned_in.packet != 0 && format->learned_in.packet < frame->pinfo->num)
        dependencies_mark(frame, format->learned_in.packet);

    cursor_t records = cursor_new_source(values, bytes, rebuilt->length, "Rebuilt records");

    wm_bus_dissect_records(packet, &records);
}

/* The formats that the link has taught before this frame, then the well-known one. Returns how many there are. */
static unsigned find_formats(const frame_t *frame, uint32_t signature, const format_t **found, unsigned *learned)
{
    const format_t *well_known = wmem_map_lookup(well_known_formats, GUINT_TO_POINTER(signature));

    *learned = 0;
    for (const format_t *format = wmem_map_lookup(formats_of(frame), GUINT_TO_POINTER(signature));
         is_known_to(format, frame); format = format->next) {
        found[*learned] = format;
        (*learned)++;
    }
    found[*learned] = well_known;
    return *learned + (well_known != NULL);
}

void wm_bus_dissect_compact(packet_t *packet, cursor_t *cursor)
{
    frame_t *frame = packet->frame;
    uint32_t signature;
    proto_item *item;

    info_add(frame->info, ", ", "compact");
    if (!cursor_add_field(cursor, hf_signature, 2, &signature, &item) || !cursor_need(cursor, 2, "the data CRC"))
        return;

    const uint8_t *bytes = cursor_bytes(cursor, cursor->offset, cursor_left(cursor));
    const format_t *formats[MAX_FORMATS_PER_SIGNATURE + 1];
    unsigned learned;
    unsigned count = find_formats(frame, signature, formats, &learned);
    cursor_t values = *cursor;
    int expected = -1;
    rebuilt_t rebuilt;

    values.offset += 2;
    for (unsigned i = 0; i < count; i++) {
        if (!rebuild(formats[i], bytes + 2, cursor_left(&values), &rebuilt))
            continue;
        if (rebuilt.crc == pletohu16(bytes)) {
            add_crc(cursor, rebuilt.crc, PROTO_CHECKSUM_VERIFY);
            show_rebuilt(packet, &values, formats[i], &rebuilt);
            return;
        }
        expected = rebuilt.crc;
    }
    /* The frame is not called damaged, because its format may be another with the same signature. */
    add_crc(cursor, (unsigned)MAX(expected, 0), expected < 0 ? PROTO_CHECKSUM_NO_FLAGS : PROTO_CHECKSUM_VERIFY);
    cursor_add_rest(&values, hf_values);
    if (count == 0) {
        wm_bus_warn(
            packet, item, &ei_unknown_format, NULL,
            wmem_strdup_printf(frame->pinfo->pool, "No earlier full frame has the format signature 0x%04X", signature));
        info_hex(frame->info, ", unknown format 0x", signature, 4);
    } else if (expected < 0) {
        wm_bus_warn(packet, item, &ei_crc, NULL, "The values do not fill the format with this signature");
    }
    if (count)
        info_mark(frame->info, "[does not fit its format]");
    if (learned == MAX_FORMATS_PER_SIGNATURE)
        expert_add_info(frame->pinfo, item, &ei_too_many_formats);
}

static void index_well_known_formats(void)
{
    GByteArray *headers = g_byte_array_new();

    well_known_formats = wmem_map_new(wmem_epan_scope(), g_direct_hash, g_direct_equal);
    for (const char *const *hex = wm_bus_known_formats; *hex; hex++) {
        g_byte_array_set_size(headers, 0);
        for (const char *at = *hex; *at; at += 2 + strspn(at + 2, " ")) {
            uint8_t byte = (uint8_t)(g_ascii_xdigit_value(at[0]) * 16 + g_ascii_xdigit_value(at[1]));

            g_byte_array_append(headers, &byte, 1);
        }
        wmem_map_insert(well_known_formats, GUINT_TO_POINTER(wm_bus_crc16(headers->data, (int)headers->len)),
                        new_format(wmem_epan_scope(), headers->data, (int)headers->len));
    }
    g_byte_array_free(headers, TRUE);
}

void wm_bus_register_compact(int proto)
{
    static hf_register_info hf[] = {
        {&hf_signature, {"Format signature", "wm_bus.compact.signature", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_crc, {"Data CRC", "wm_bus.compact.crc", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_crc_status,
         {"Data CRC status", "wm_bus.compact.crc.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL,
          HFILL}},
        {&hf_values, {"Values", "wm_bus.compact.values", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_rest, {"Bytes behind the values", "wm_bus.compact.rest", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_format_in, {"Format from", "wm_bus.compact.format_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_well_known,
         {"Well-known format", "wm_bus.compact.well_known", FT_NONE, BASE_NONE, NULL, 0x0,
          "The format is built in, and needs no earlier full frame", HFILL}},
        {&hf_format_length,
         {"Format length", "wm_bus.compact.format_length", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_format,
         {"Format", "wm_bus.compact.format", FT_BYTES, BASE_NONE, NULL, 0x0, "The DIFs and VIFs of the records",
          HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_crc, {"wm_bus.compact.crc.bad", PI_CHECKSUM, PI_ERROR, "Bad data CRC", EXPFILL}},
        {&ei_unknown_format,
         {"wm_bus.compact.unknown_format", PI_UNDECODED, PI_NOTE, "No earlier full frame has this format", EXPFILL}},
        {&ei_too_many_formats,
         {"wm_bus.compact.too_many_formats", PI_UNDECODED, PI_NOTE,
          "Only the first " G_STRINGIFY(MAX_FORMATS_PER_SIGNATURE) " formats with one signature are kept", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    index_well_known_formats();
}
