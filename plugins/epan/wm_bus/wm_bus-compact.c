/* M-Bus compact frames. They hold only values, and name the headers of an earlier full frame by their CRC: the format
 * signature.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/pint.h>

#include "wm_bus/wm_bus-crypto.h"
#include "wm_bus/wm_bus-packet.h"
#include "wm_bus/wm_bus-record.h"

/* A signature has only 16 bits. The data CRC tells apart the formats that share one. */
#define MAX_FORMATS_PER_SIGNATURE 8

#define MAX_PACKET (UINT8_MAX + 1)

typedef struct format {
    struct format *next; /* A later one with the same signature. */
    message_key_t learned_in;
    int length;
    uint8_t headers[];
} format_t;

typedef struct {
    uint8_t bytes[2 * MAX_PACKET];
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
static int hf_format_length = -1;
static int hf_format = -1;

static expert_field ei_crc = EI_INIT;
static expert_field ei_unknown_format = EI_INIT;
static expert_field ei_too_many_formats = EI_INIT;

static const link_slot_t formats_slot = LINK_SLOT(wmem_map_t *);

/* Signature to format_t, for one link. Formats are only ever added. */
static wmem_map_t *formats_of(const frame_t *frame)
{
    wmem_map_t **formats = link_state(frame->link, &formats_slot);

    if (!*formats)
        *formats = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);
    return *formats;
}

static void keep_format(const frame_t *frame, const uint8_t *headers, int length)
{
    wmem_map_t *formats = formats_of(frame);
    void *signature = GUINT_TO_POINTER(wm_bus_crc16(headers, length));
    format_t *last = NULL;
    unsigned count = 0;

    for (format_t *format = wmem_map_lookup(formats, signature); format; last = format, format = format->next) {
        if ((format->length == length && memcmp(format->headers, headers, length) == 0) ||
            ++count == MAX_FORMATS_PER_SIGNATURE)
            return;
    }

    format_t *format = wmem_alloc(wmem_file_scope(), sizeof *format + length);

    *format = (format_t){.learned_in = frame->key, .length = length};
    memcpy(format->headers, headers, length);
    if (last)
        last->next = format;
    else
        wmem_map_insert(formats, signature, format);
}

static bool teaches(const packet_t *packet)
{
    return packet->frame->learn && !packet->damaged && !packet->afl.fragment;
}

void wm_bus_learn_format(const packet_t *packet, const cursor_t *cursor)
{
    int length = cursor_left(cursor);

    if (!teaches(packet) || length == 0)
        return;

    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, cursor->offset, length);
    uint8_t headers[MAX_PACKET];
    int used = 0;

    for (int at = 0; at < length;) {
        record_t record = wm_bus_parse_record(bytes + at, length - at);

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
        {&hf_format_length, .size = 1}, {&hf_signature, 2, .say = "signature"}, {&hf_format, .size = LAYOUT_REST}, {0}};
    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, cursor->offset, cursor_left(cursor));
    int length = without_fill(bytes, cursor_left(cursor)) - 3;

    if (length <= 0 || wm_bus_crc16(bytes + 3, length) != pletohu16(bytes + 1)) {
        cursor_undecoded(cursor);
        return;
    }
    layout_walk(cursor, layout);
    if (teaches(packet))
        keep_format(packet->frame, bytes + 3, length);
}

/* False if the values do not fill the format. */
static bool rebuild(const format_t *format, const uint8_t *values, int length, rebuilt_t *rebuilt)
{
    rebuilt->length = rebuilt->values = 0;
    for (int at = 0; at < format->length;) {
        record_t header = wm_bus_parse_header(format->headers + at, format->length - at);
        const uint8_t *data = values + rebuilt->values;
        int left = length - rebuilt->values;
        int size = header.kind == RECORD_DATA           ? wm_bus_data_size(header.bytes[0], data, left)
                   : header.kind == RECORD_MANUFACTURER ? without_fill(data, left)
                                                        : -1;

        if (size < 0)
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

    values->end = rest.offset += rebuilt->values;
    cursor_add_rest(values, hf_values);
    cursor_add_rest(&rest, hf_rest);
    add_generated_uint(frame->tree, hf_format_in, NULL, 0, 0, format->learned_in.packet);
    if (format->learned_in.packet < frame->pinfo->num)
        compat_depend_on_frame(frame->pinfo, format->learned_in.packet);

    cursor_t records = cursor_new_source(values, bytes, rebuilt->length, "Rebuilt records");

    wm_bus_dissect_records(packet, &records);
}

void wm_bus_dissect_compact(packet_t *packet, cursor_t *cursor)
{
    frame_t *frame = packet->frame;
    uint32_t signature;
    proto_item *item;

    info_add(frame->info, ", ", "compact");
    if (!layout_field(cursor, &(layout_t){&hf_signature, .size = 2}, &signature, &item) ||
        !cursor_need(cursor, 2, "the data CRC"))
        return;

    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, cursor->offset, cursor_left(cursor));
    cursor_t values = *cursor;
    unsigned tried = 0;
    int expected = -1;
    rebuilt_t rebuilt;

    values.offset += 2;
    for (const format_t *format = wmem_map_lookup(formats_of(frame), GUINT_TO_POINTER(signature));
         is_known_to(format, frame); format = format->next) {
        tried++;
        if (!rebuild(format, bytes + 2, cursor_left(&values), &rebuilt))
            continue;
        if (rebuilt.crc == pletohu16(bytes)) {
            add_crc(cursor, rebuilt.crc, PROTO_CHECKSUM_VERIFY);
            show_rebuilt(packet, &values, format, &rebuilt);
            return;
        }
        expected = rebuilt.crc;
    }
    add_crc(cursor, (unsigned)MAX(expected, 0), expected < 0 ? PROTO_CHECKSUM_NO_FLAGS : PROTO_CHECKSUM_VERIFY);
    cursor_add_rest(&values, hf_values);
    if (tried == 0) {
        expert_add_info_format(frame->pinfo, item, &ei_unknown_format,
                               "No earlier full frame has the format signature 0x%04X", signature);
        info_hex(frame->info, ", unknown format 0x", signature, 4);
    } else if (expected < 0) {
        expert_add_info_format(frame->pinfo, item, &ei_crc, "The values do not fill the format with this signature");
    }
    if (tried)
        info_mark(frame->info, "[does not fit its format]");
    if (tried == MAX_FORMATS_PER_SIGNATURE)
        expert_add_info(frame->pinfo, item, &ei_too_many_formats);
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
}
