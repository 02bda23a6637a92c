/* Wireless M-Bus: the layers that a CI byte opens, and the last of them, the transport layer (TPL). The extended link
 * layer and the authentication and fragmentation layer may come before it, in this order.
 *
 *     72  89 67 45 20  C5 14         41       04           2A             00      20 05          ...
 *     CI  id           manufacturer  version  device type  access number  status  configuration  content
 *         |------------ in a long header only ----------|
 *
 * This long header names EFE 20456789, a heat meter. Its configuration, 0520, announces two blocks in security mode 5.
 * Mode 7 has one more byte of configuration. Some CIs have no header at all.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"
#include "wm_bus/wm_bus-packet.h"

#define CONFIGURATION_HOP 0x0001

/* Diehl's older meters send an alarm as they do their records. */
static const ci_t alarm_with_records = {.name = "Alarm", .header = HEADER_SHORT, .content = CONTENT_RECORDS};

static int hf_error = -1;
static int hf_error_code = -1;
static int hf_alarm = -1;
static int hf_msb_first = -1;
static int hf_access_number = -1;
static int hf_status = -1;
static int hf_status_manufacturer = -1;
static int hf_temporary_error = -1;
static int hf_permanent_error = -1;
static int hf_low_power = -1;
static int hf_application_state = -1;
static int hf_configuration = -1;
static int hf_bidirectional = -1;
static int hf_accessible = -1;
static int hf_synchronous = -1;
static int hf_security_mode = -1;
static int hf_blocks = -1;
static int hf_content = -1;
static int hf_content_7 = -1;
static int hf_repeated = -1;
static int hf_hop = -1;
static int hf_extension = -1;
static int hf_key_derivation = -1;
static int hf_key_id = -1;

static const value_string application_errors[] = {
    {0, "Unspecified"},       {1, "Unknown CI"},
    {2, "Buffer too long"},   {3, "Too many records"},
    {4, "Record cut short"},  {5, "Too many DIFEs"},
    {6, "Too many VIFEs"},    {8, "Busy"},
    {9, "Too many readouts"}, {0, NULL},
};
static const value_string application_states[] = {
    {0, "OK"}, {1, "Busy"}, {2, "Error"}, {3, "Alarm"}, {0, NULL},
};
static const value_string security_modes[] = {
    {0, "None"},     {1, "Manufacturer-specific"},
    {2, "DES"},      {3, "DES with IV"},
    {5, "AES-CBC"},  {7, "AES-CBC with a derived key"},
    {8, "AES-CTR"},  {9, "AES-GCM"},
    {10, "AES-CCM"}, {13, "TLS"},
    {0, NULL},
};
static const value_string key_derivations[] = {
    {0, "None"},
    {1, "AES-CMAC"},
    {0, NULL},
};

/* Old wired meters fill the configuration word, at which the cursor is, with junk, and encrypt nothing. */
static bool is_junk_mode(const packet_t *packet, const cursor_t *cursor, unsigned mode)
{
    int length = cursor_left(cursor) - 2;
    bool has_key_counter = mode == MODE_DERIVED_CBC && packet->afl.fields.counter;

    if (!packet->outer_link || mode == MODE_NONE || has_key_counter)
        return false;
    if (length <= 0)
        return mode != MODE_CBC;

    const uint8_t *bytes = cursor_bytes(cursor, cursor->offset + 2, length);
    records_verdict_t verdict = wm_bus_judge_records(bytes, length);

    if (mode == MODE_CBC)
        return verdict == RECORDS_FLAWLESS && bytes[0] != DIF_FILL;
    return verdict != RECORDS_IMPLAUSIBLE;
}

static int *const *configuration_bits(unsigned mode)
{
    static int *const mode_5_bits[] = {&hf_bidirectional, &hf_accessible, &hf_synchronous,
                                       &hf_security_mode, &hf_blocks,     &hf_content,
                                       &hf_repeated,      &hf_hop,        NULL};
    static int *const mode_7_bits[] = {&hf_content_7, &hf_security_mode, &hf_blocks, NULL};
    static int *const other_bits[] = {&hf_security_mode, NULL};

    if (mode == MODE_NONE || mode == MODE_CBC)
        return mode_5_bits;
    return mode == MODE_DERIVED_CBC ? mode_7_bits : other_bits;
}

static void dissect_configuration(packet_t *packet, cursor_t *cursor)
{
    static int *const extension_bits[] = {&hf_key_derivation, &hf_key_id, NULL};
    tpl_t *tpl = &packet->tpl;
    uint32_t extension;

    if (!cursor_need(cursor, 2, "the configuration"))
        return;
    tpl->configuration = (uint16_t)cursor_peek(cursor, 2);
    tpl->mode = tpl->configuration >> 8 & 0x1F;
    tpl->blocks = tpl->configuration >> 4 & 0x0F;
    if (is_junk_mode(packet, cursor, tpl->mode)) {
        tpl->mode = MODE_NONE;
        proto_item_append_text(cursor_add_item(cursor, hf_configuration, 2), " (without meaning in this meter)");
        return;
    }
    cursor_add_bits(cursor, hf_configuration, 2, configuration_bits(tpl->mode), NULL);
    if (tpl->mode == MODE_DERIVED_CBC && packet->address_form == ADDRESS_STANDARD) {
        cursor_add_bits(cursor, hf_extension, 1, extension_bits, &extension);
        tpl->key_derivation = extension >> 4 & 0x03;
    }
}

static void dissect_short_header(packet_t *packet, cursor_t *cursor)
{
    static int *const status_bits[] = {&hf_status_manufacturer, &hf_temporary_error,   &hf_permanent_error,
                                       &hf_low_power,           &hf_application_state, NULL};
    tpl_t *tpl = &packet->tpl;
    /* Towards a meter the status byte has another meaning. */
    layout_t status = {.hf = &hf_status, .size = 1, .bits = tpl->to_meter ? NULL : status_bits};
    uint32_t value;
    proto_item *item;

    cursor_add_uint(cursor, hf_access_number, 1, &value);
    tpl->access_number = (uint8_t)value;
    layout_field(cursor, &status, &value, &item);
    wm_bus_report_status(packet, item, value);
    dissect_configuration(packet, cursor);
    if (!packet->relay.has_access_number) {
        packet->relay.has_access_number = !cursor->exhausted;
        packet->relay.access_number = tpl->access_number;
    }
    if ((tpl->mode == MODE_NONE || tpl->mode == MODE_CBC) && (tpl->configuration & CONFIGURATION_HOP))
        packet->relay.has_hopped = true;
}

static void dissect_application_error(cursor_t *cursor)
{
    if (cursor_left(cursor) == 0)
        return;

    const char *reason = try_val_to_str(cursor_peek(cursor, 1), application_errors);

    proto_tree_add_item(cursor->tree, hf_error_code, cursor->tvb, cursor->offset, 1, ENC_NA);
    if (reason && cursor->frame->intact)
        info_add(cursor->frame->info, ": ", reason);
    cursor_add_rest(cursor, hf_error);
}

static void dissect_content(packet_t *packet, cursor_t *cursor)
{
    switch (packet->tpl.content) {
    case CONTENT_RECORDS:
        if (!wm_bus_dissect_model(packet, cursor, PLACE_PAYLOAD)) {
            wm_bus_learn_format(packet, cursor);
            wm_bus_dissect_records(packet, cursor);
        }
        break;
    case CONTENT_COMPACT:
        wm_bus_dissect_compact(packet, cursor);
        break;
    case CONTENT_FORMAT:
        wm_bus_dissect_format(packet, cursor);
        break;
    case CONTENT_ERROR:
        dissect_application_error(cursor);
        break;
    case CONTENT_ALARM:
        cursor_add_rest(cursor, hf_alarm);
        break;
    case CONTENT_NONE:
    case CONTENT_OTHER:
        cursor_undecoded(cursor);
        break;
    }
}

static void dissect_tpl_header(packet_t *packet, cursor_t *cursor, const ci_t *ci)
{
    frame_t *frame = packet->frame;
    bool is_alarm = ci->content == CONTENT_ALARM || ci == &alarm_with_records;
    bool has_readings = ci->content == CONTENT_RECORDS || ci->content == CONTENT_COMPACT;

    packet->tpl = (tpl_t){.content = ci->content, .to_meter = ci->to_meter};
    if (packet->maker->find_meter)
        packet->maker->find_meter(packet, cursor);
    packet->tpl.start = wm_bus_begin_layer(cursor, "Transport layer");
    if (ci->header == HEADER_LONG)
        wm_bus_add_secondary_address(packet, cursor);
    wm_bus_introduce(packet);
    if (ci->to_meter || is_alarm || !has_readings)
        info_add(frame->info, ", ", ci->name);
    if (ci->header != HEADER_NONE)
        dissect_short_header(packet, cursor);
    wm_bus_end_layer(cursor, packet->tpl.start);
    if (frame->intact && (is_alarm || ci->content == CONTENT_ERROR))
        warn_fault(frame, frame->item, "The meter sends an %s", is_alarm ? "alarm" : "application error");
}

static void dissect_tpl(packet_t *packet, cursor_t *cursor, const ci_t *ci)
{
    dissect_tpl_header(packet, cursor, ci);
    wm_bus_check_for_copy(packet, cursor);
    if (cursor->exhausted || wm_bus_dissect_model(packet, cursor, PLACE_BEHIND_HEADER))
        return;
    if (packet->address_form == ADDRESS_ID_LAST) {
        if (packet->maker->unscramble(packet, cursor))
            wm_bus_dissect_records(packet, cursor);
        return;
    }
    if (wm_bus_open_tpl(packet, cursor))
        dissect_content(packet, cursor);
    else if (ci->content == CONTENT_RECORDS)
        wm_bus_dissect_records(packet, cursor);
    else
        cursor_undecoded(cursor);
}

static void dissect_without_tpl(packet_t *packet, cursor_t *cursor)
{
    uint32_t ci = cursor_peek(cursor, 1);
    bool is_makers = ci >= CI_MANUFACTURER_FIRST && ci <= CI_MANUFACTURER_LAST;

    wm_bus_introduce(packet);
    wm_bus_add_ci(cursor, NULL);
    if (is_makers && wm_bus_dissect_model(packet, cursor, PLACE_BEHIND_CI))
        return;
    if (packet->decryption == DECRYPTION_NOT_ENCRYPTED)
        packet->decryption = DECRYPTION_UNKNOWN;
    info_hex(packet->frame->info, is_makers ? ", manufacturer-specific CI 0x" : ", CI 0x", ci, 2);
    if (is_makers)
        wm_bus_add_manufacturer_data(cursor);
    else
        cursor_undecoded(cursor);
}

/* -1 at the end of the packet, which may come after any layer. */
static int next_ci(const cursor_t *cursor)
{
    return cursor_left(cursor) > 0 ? (int)cursor_peek(cursor, 1) : -1;
}

void wm_bus_dissect_layers(packet_t *packet, cursor_t *cursor)
{
    int ci = next_ci(cursor);

    if (ci >= CI_ELL_SHORT && ci <= CI_ELL_FULL && !wm_bus_dissect_ell(packet, cursor))
        return;
    if (next_ci(cursor) == CI_AFL && !wm_bus_dissect_afl(packet, cursor))
        return;
    ci = next_ci(cursor);
    if (ci < 0)
        return;

    bool is_diehls_alarm = ci == CI_ALARM && packet->address_form == ADDRESS_ID_LAST;
    const ci_t *transport = is_diehls_alarm ? &alarm_with_records : wm_bus_transport_ci((uint8_t)ci);

    if (transport)
        dissect_tpl(packet, cursor, transport);
    else
        dissect_without_tpl(packet, cursor);
}

void wm_bus_dissect_behind_outer_link(packet_t *packet, cursor_t *cursor)
{
    const wm_bus_outer_link_t *outer_link = packet->outer_link;

    if (!outer_link->dissect_content) {
        wm_bus_dissect_layers(packet, cursor);
    } else if (cursor_need(cursor, 1, "the CI")) {
        wm_bus_add_ci(cursor, outer_link->ci_name);
        outer_link->dissect_content(packet, cursor, outer_link->context);
    }
}

static void reverse_records(uint8_t *bytes, int length)
{
    for (int at = 0; at < length;) {
        mbus_record_t record = wm_bus_parse_record(bytes + at, length - at);

        if (record.kind == RECORD_DATA) {
            wm_bus_reverse(bytes + at + record.data, record.length - record.data);
            wm_bus_reverse(bytes + at + record.unit + 1, record.unit_length);
        }
        at += record.length;
    }
}

void wm_bus_dissect_msb_first(packet_t *packet, cursor_t *cursor, bool to_meter)
{
    int header = to_meter ? 0 : SHORT_HEADER_LENGTH;
    int length = cursor_left(cursor);

    packet->tpl = (tpl_t){.content = CONTENT_RECORDS, .to_meter = to_meter};
    wm_bus_introduce(packet);
    if (!cursor_need(cursor, header, "the header") || length == 0)
        return;

    uint8_t *bytes = tvb_memdup(packet->frame->pinfo->pool, cursor->tvb, cursor->offset, length);

    reverse_records(bytes + header, length - header);
    if (header)
        wm_bus_reverse(bytes + header - 2, 2);
    proto_tree_add_item(cursor->tree, hf_msb_first, cursor->tvb, cursor->offset, length, ENC_NA);
    *cursor = cursor_new_source(cursor, bytes, length, "Records, LSB first");
    if (header)
        dissect_short_header(packet, cursor);
    if (packet->tpl.mode == MODE_NONE)
        wm_bus_dissect_records(packet, cursor);
    else
        wm_bus_note_cannot_decrypt(packet, cursor, cursor_left(cursor), "the records have their MSB first");
}

bool wm_bus_add_fixed_header(packet_t *packet, cursor_t *cursor, uint8_t device_type)
{
    if (!wm_bus_add_lone_id(packet, cursor, device_type))
        return false;
    wm_bus_introduce(packet);
    return cursor_add(cursor, hf_access_number, 1);
}

void wm_bus_register_transport(int proto)
{
    static hf_register_info hf[] = {
        {&hf_error, {"Application error", "wm_bus.application_error", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_error_code,
         {"Error code", "wm_bus.application_error.code", FT_UINT8, BASE_DEC, VALS(application_errors), 0x0,
          "Why the meter could not follow a command", HFILL}},
        {&hf_msb_first, {"Records, MSB first", "wm_bus.msb_first", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_alarm, {"Alarm", "wm_bus.alarm", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},

        {&hf_access_number, {"Access number", "wm_bus.access_number", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_status, {"Status", "wm_bus.status", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_status_manufacturer,
         {"Manufacturer-specific", "wm_bus.status.manufacturer", FT_UINT8, BASE_HEX, NULL, 0xE0, NULL, HFILL}},
        {&hf_temporary_error,
         {"Temporary error", "wm_bus.status.temporary_error", FT_BOOLEAN, 8, NULL, 0x10, NULL, HFILL}},
        {&hf_permanent_error,
         {"Permanent error", "wm_bus.status.permanent_error", FT_BOOLEAN, 8, NULL, 0x08, NULL, HFILL}},
        {&hf_low_power, {"Low power", "wm_bus.status.low_power", FT_BOOLEAN, 8, NULL, 0x04, NULL, HFILL}},
        {&hf_application_state,
         {"Application", "wm_bus.status.application", FT_UINT8, BASE_DEC, VALS(application_states), 0x03, NULL, HFILL}},
        {&hf_configuration, {"Configuration", "wm_bus.config", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_bidirectional,
         {"Bidirectional", "wm_bus.config.bidirectional", FT_BOOLEAN, 16, NULL, 0x8000, NULL, HFILL}},
        {&hf_accessible, {"Accessible", "wm_bus.config.accessible", FT_BOOLEAN, 16, NULL, 0x4000, NULL, HFILL}},
        {&hf_synchronous, {"Synchronous", "wm_bus.config.synchronous", FT_BOOLEAN, 16, NULL, 0x2000, NULL, HFILL}},
        {&hf_security_mode,
         {"Security mode", "wm_bus.security_mode", FT_UINT16, BASE_DEC, VALS(security_modes), 0x1F00, NULL, HFILL}},
        {&hf_blocks, {"Encrypted blocks", "wm_bus.config.blocks", FT_UINT16, BASE_DEC, NULL, 0x00F0, NULL, HFILL}},
        {&hf_content, {"Content", "wm_bus.config.content", FT_UINT16, BASE_DEC, NULL, 0x000C, NULL, HFILL}},
        {&hf_content_7, {"Content", "wm_bus.config.content", FT_UINT16, BASE_DEC, NULL, 0xC000, NULL, HFILL}},
        {&hf_repeated, {"Repeated access", "wm_bus.config.repeated_access", FT_BOOLEAN, 16, NULL, 0x0002, NULL, HFILL}},
        {&hf_hop, {"Relayed by a repeater", "wm_bus.config.hop", FT_BOOLEAN, 16, NULL, CONFIGURATION_HOP, NULL, HFILL}},
        {&hf_extension,
         {"Configuration extension", "wm_bus.config.extension", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_key_derivation,
         {"Key derivation", "wm_bus.config.key_derivation", FT_UINT8, BASE_DEC, VALS(key_derivations), 0x30, NULL,
          HFILL}},
        {&hf_key_id, {"Key id", "wm_bus.config.key_id", FT_UINT8, BASE_DEC, NULL, 0x0F, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
