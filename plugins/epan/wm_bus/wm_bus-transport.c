/* Wireless M-Bus: the layers that a CI byte opens. They are the extended link layer (ELL), the authentication and
 * fragmentation layer (AFL) and the transport layer (TPL), in this order.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/wm_bus-packet.h"

enum {
    CI_ELL_SHORT = 0x8C,
    CI_ELL_SESSION = 0x8D,
    CI_ELL_RECEIVER = 0x8E,
    CI_ELL_FULL = 0x8F,
    CI_AFL = 0x90,
    CI_MANUFACTURER_FIRST = 0xA0,
    CI_MANUFACTURER_LAST = 0xB7,
};

enum {
    FCL_MORE = 0x4000,
    FCL_CONTROL = 0x2000,
    FCL_LENGTH = 0x1000,
    FCL_COUNTER = 0x0800,
    FCL_MAC = 0x0400,
    FCL_KEY_INFO = 0x0200,
    FCL_NUMBER = 0x00FF,
};

typedef enum {
    HEADER_OTHER, /* No TPL, or none that is known. */
    HEADER_NONE,
    HEADER_SHORT,
    HEADER_LONG,
} header_t;

typedef struct {
    const char *name;
    header_t header;
    content_t content;
    bool to_meter;
} ci_t;

static const ci_t cis[CI_AFL + 1] = {
    [0x50] = {"Application reset", HEADER_NONE, CONTENT_OTHER, true},
    [0x51] = {"Command", HEADER_NONE, CONTENT_RECORDS, true},
    [0x53] = {"Application select, long header", HEADER_LONG, CONTENT_OTHER, true},
    [0x5A] = {"Command, short header", HEADER_SHORT, CONTENT_RECORDS, true},
    [0x5B] = {"Command, long header", HEADER_LONG, CONTENT_RECORDS, true},
    [0x60] = {"DLMS to meter, long header", HEADER_LONG, CONTENT_OTHER, true},
    [0x61] = {"DLMS to meter, short header", HEADER_SHORT, CONTENT_OTHER, true},
    [0x69] = {"Format frame", HEADER_NONE, CONTENT_FORMAT, false},
    [0x6A] = {"Format frame, short header", HEADER_SHORT, CONTENT_FORMAT, false},
    [0x6B] = {"Format frame, long header", HEADER_LONG, CONTENT_FORMAT, false},
    [0x6C] = {"Set clock", HEADER_LONG, CONTENT_OTHER, true},
    [0x6D] = {"Adjust clock", HEADER_LONG, CONTENT_OTHER, true},
    [0x6E] = {"Application error, short header", HEADER_SHORT, CONTENT_ERROR, false},
    [0x6F] = {"Application error, long header", HEADER_LONG, CONTENT_ERROR, false},
    [0x70] = {"Application error", HEADER_NONE, CONTENT_ERROR, false},
    [0x71] = {"Alarm", HEADER_NONE, CONTENT_ALARM, false},
    [0x72] = {"Records, long header", HEADER_LONG, CONTENT_RECORDS, false},
    [0x73] = {"Compact frame, long header", HEADER_LONG, CONTENT_COMPACT, false},
    [0x74] = {"Alarm, short header", HEADER_SHORT, CONTENT_ALARM, false},
    [0x75] = {"Alarm, long header", HEADER_LONG, CONTENT_ALARM, false},
    [0x78] = {"Records", HEADER_NONE, CONTENT_RECORDS, false},
    [0x79] = {"Compact frame", HEADER_NONE, CONTENT_COMPACT, false},
    [0x7A] = {"Records, short header", HEADER_SHORT, CONTENT_RECORDS, false},
    [0x7B] = {"Compact frame, short header", HEADER_SHORT, CONTENT_COMPACT, false},
    [0x7C] = {"DLMS from meter, long header", HEADER_LONG, CONTENT_OTHER, false},
    [0x7D] = {"DLMS from meter, short header", HEADER_SHORT, CONTENT_OTHER, false},
    [0x80] = {"Long header to meter", HEADER_LONG, CONTENT_NONE, true},
    [0x81] = {.name = "Network layer"},
    [0x86] = {.name = "Extended link layer, variable"},
    [0x8A] = {"Short header from meter", HEADER_SHORT, CONTENT_NONE, false},
    [0x8B] = {"Long header from meter", HEADER_LONG, CONTENT_NONE, false},
    [CI_ELL_SHORT] = {.name = "Extended link layer"},
    [CI_ELL_SESSION] = {.name = "Extended link layer with session"},
    [CI_ELL_RECEIVER] = {.name = "Extended link layer with receiver"},
    [CI_ELL_FULL] = {.name = "Extended link layer with receiver and session"},
    [CI_AFL] = {.name = "Authentication and fragmentation layer"},
};

/* Filled in from `cis`. */
static range_string ci_names[G_N_ELEMENTS(cis) + 2];

static int hf_ci = -1;
static int hf_manufacturer_data = -1;
static int hf_error = -1;
static int hf_alarm = -1;
static int hf_ell_control = -1;
static int hf_ell_bidirectional = -1;
static int hf_ell_fast = -1;
static int hf_ell_synchronous = -1;
static int hf_ell_hop = -1;
static int hf_ell_priority = -1;
static int hf_ell_accessible = -1;
static int hf_ell_repeated = -1;
static int hf_ell_delay = -1;
static int hf_ell_access_number = -1;
static int hf_receiver_manufacturer = -1;
static int hf_receiver_id = -1;
static int hf_receiver_version = -1;
static int hf_receiver_type = -1;
static int hf_ell_session_number = -1;
static int hf_ell_encryption = -1;
static int hf_ell_minutes = -1;
static int hf_ell_session = -1;
static int hf_afl_length = -1;
static int hf_afl_fcl = -1;
static int hf_afl_more = -1;
static int hf_afl_has_control = -1;
static int hf_afl_has_length = -1;
static int hf_afl_has_counter = -1;
static int hf_afl_has_mac = -1;
static int hf_afl_has_key_info = -1;
static int hf_afl_number = -1;
static int hf_afl_mcl = -1;
static int hf_afl_covers_length = -1;
static int hf_afl_covers_counter = -1;
static int hf_afl_covers_key_info = -1;
static int hf_afl_mac_type = -1;
static int hf_afl_key_info = -1;
static int hf_afl_counter = -1;
static int hf_mac = -1;
static int hf_afl_message_length = -1;
static int hf_afl_fragment_data = -1;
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

static int ett_layer = -1;

static expert_field ei_fragment = EI_INIT;

static const value_string ell_encryptions[] = {
    {0, "None"},
    {1, "AES-CTR"},
    {0, NULL},
};
static const value_string mac_types[] = {
    {0, "None"},
    {3, "AES-CMAC, 2 bytes"},
    {4, "AES-CMAC, 4 bytes"},
    {5, "AES-CMAC, 8 bytes"},
    {6, "AES-CMAC, 12 bytes"},
    {7, "AES-CMAC, 16 bytes"},
    {8, "AES-GMAC, 12 bytes"},
    {0, NULL},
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

/* Returns the offset for end_layer(). */
static int begin_layer(cursor_t *cursor, const char *label)
{
    int start = cursor->offset;

    if (cursor->tree)
        cursor->tree = proto_tree_add_subtree(cursor->tree, cursor->tvb, cursor->offset, 1, ett_layer, NULL, label);
    cursor_add(cursor, hf_ci, 1);
    return start;
}

static void end_layer(cursor_t *cursor, int start)
{
    if (cursor->tree)
        proto_item_set_len(proto_tree_get_parent(cursor->tree), cursor->offset - start);
    cursor->tree = cursor->frame->tree;
}

static void dissect_receiver(cursor_t *cursor)
{
    static const layout_t layout[] = {
        {&hf_receiver_manufacturer, 2, .custom = wm_bus_add_manufacturer},
        {&hf_receiver_id, 4, .custom = wm_bus_add_id},
        {&hf_receiver_version, .size = 1},
        {&hf_receiver_type, 1, .flags = LAYOUT_OPEN},
        {0},
    };
    packet_info *pinfo = cursor->frame->pinfo;
    int start = cursor->offset;

    if (!layout_walk(cursor, layout))
        return;

    wm_bus_name_t *ends = wmem_alloc_array(pinfo->pool, wm_bus_name_t, 2);

    ends[0] = wm_bus_name(tvb_get_ptr(cursor->tvb, 2, WM_BUS_ADDRESS_LENGTH));
    ends[1] = wm_bus_name(tvb_get_ptr(cursor->tvb, start, WM_BUS_ADDRESS_LENGTH));
    frame_name_ends(cursor->frame, ends[0].id, ends[1].id);
}

/* This and dissect_afl() return whether a further layer can be read. */
static bool dissect_ell(packet_t *packet, cursor_t *cursor, uint8_t ci)
{
    static int *const control_bits[] = {&hf_ell_bidirectional, &hf_ell_fast,     &hf_ell_synchronous,
                                        &hf_ell_hop,           &hf_ell_priority, &hf_ell_accessible,
                                        &hf_ell_repeated,      &hf_ell_delay,    NULL};
    static int *const session_bits[] = {&hf_ell_encryption, &hf_ell_minutes, &hf_ell_session, NULL};
    bool has_session = ci == CI_ELL_SESSION || ci == CI_ELL_FULL;
    uint32_t control;
    uint32_t session = 0;
    int start = begin_layer(cursor, "Extended link layer");

    layout_field(cursor, &(layout_t){&hf_ell_control, 1, .bits = control_bits}, &control, NULL);
    cursor_add(cursor, hf_ell_access_number, 1);
    if (ci == CI_ELL_RECEIVER || ci == CI_ELL_FULL)
        dissect_receiver(cursor);
    if (has_session)
        layout_field(cursor, &(layout_t){&hf_ell_session_number, 4, .bits = session_bits}, &session, NULL);
    end_layer(cursor, start);
    if (!has_session)
        return !cursor->exhausted;
    return cursor_need(cursor, 2, "the payload CRC") && wm_bus_open_ell(packet, cursor, (uint8_t)control, session);
}

static const uint8_t *add_if(bool present, cursor_t *cursor, const layout_t *field)
{
    int start = cursor->offset;

    return present && layout_field(cursor, field, NULL, NULL) ? tvb_get_ptr(cursor->tvb, start, field->size) : NULL;
}

/* Returns the fragmentation control field. */
static uint32_t dissect_afl_fields(afl_t *afl, cursor_t *cursor)
{
    static int *const fcl_bits[] = {&hf_afl_more,    &hf_afl_has_control,  &hf_afl_has_length, &hf_afl_has_counter,
                                    &hf_afl_has_mac, &hf_afl_has_key_info, &hf_afl_number,     NULL};
    static int *const mcl_bits[] = {&hf_afl_covers_length, &hf_afl_covers_counter, &hf_afl_covers_key_info,
                                    &hf_afl_mac_type, NULL};
    uint32_t fcl;

    layout_field(cursor, &(layout_t){&hf_afl_fcl, 2, .bits = fcl_bits}, &fcl, NULL);
    afl->control = add_if(fcl & FCL_CONTROL, cursor, &(layout_t){&hf_afl_mcl, 1, .bits = mcl_bits});
    afl->key_info = add_if(fcl & FCL_KEY_INFO, cursor, &(layout_t){&hf_afl_key_info, .size = 2});
    afl->counter = add_if(fcl & FCL_COUNTER, cursor, &(layout_t){&hf_afl_counter, .size = 4});

    /* The MAC takes what is left: a last fragment has no MCL to give its size. */
    int mac_size = MAX(cursor_left(cursor) - (fcl & FCL_LENGTH ? 2 : 0), 2);

    if (add_if(fcl & FCL_MAC, cursor, &(layout_t){&hf_mac, .size = mac_size})) {
        afl->mac = *cursor;
        afl->mac.offset = cursor->offset - mac_size;
        afl->mac.end = cursor->offset;
    }
    afl->message_length = add_if(fcl & FCL_LENGTH, cursor, &(layout_t){&hf_afl_message_length, .size = 2});
    cursor_finish(cursor);
    return fcl;
}

static bool dissect_afl(packet_t *packet, cursor_t *cursor)
{
    uint32_t length;
    uint32_t fcl = 0;
    int start = begin_layer(cursor, "Authentication and fragmentation layer");

    cursor_add_uint(cursor, hf_afl_length, 1, &length);
    if (cursor_need(cursor, (int)length, "the AFL")) {
        cursor_t inside = *cursor;

        inside.end = cursor->offset += (int)length;
        fcl = dissect_afl_fields(&packet->afl, &inside);
    }
    end_layer(cursor, start);

    unsigned number = fcl & FCL_NUMBER;

    packet->afl.fragment = (fcl & FCL_MORE) || number > 1;
    if (packet->afl.fragment) {
        expert_add_info(packet->frame->pinfo, packet->frame->item, &ei_fragment);
        info_mark(packet->frame->info, "[fragment]");
    }
    /* Only the first fragment has a TPL header. */
    if (number > 1) {
        packet->decryption = DECRYPTION_UNKNOWN;
        cursor_add_rest(cursor, hf_afl_fragment_data);
    }
    return !cursor->exhausted;
}

static void report_status(packet_t *packet, proto_item *item, unsigned status)
{
    static const char *const flags[] = {"low power", "permanent error", "temporary error"};
    unsigned state = status & 0x03;
    info_line_t faults;

    if (state < 2 && !(status & 0x1C))
        return;
    info_init(&faults, true);
    if (state >= 2)
        info_add(&faults, "", state == 2 ? "application error" : "alarm");
    for (unsigned i = 0; i < G_N_ELEMENTS(flags); i++) {
        if (status & 0x04 << i)
            info_add(&faults, faults.length ? ", " : "", flags[i]);
    }
    warn_fault(packet->frame, item, "The meter reports: %s", faults.chars);
    info_add(packet->frame->info, ", ", faults.chars);
}

static void dissect_configuration(cursor_t *cursor, tpl_t *tpl)
{
    static int *const mode_5_bits[] = {&hf_bidirectional, &hf_accessible, &hf_synchronous,
                                       &hf_security_mode, &hf_blocks,     &hf_content,
                                       &hf_repeated,      &hf_hop,        NULL};
    static int *const mode_7_bits[] = {&hf_content_7, &hf_security_mode, &hf_blocks, NULL};
    static int *const other_bits[] = {&hf_security_mode, NULL};
    static int *const extension_bits[] = {&hf_key_derivation, &hf_key_id, NULL};
    uint32_t value = cursor_left(cursor) >= 2 ? cursor_peek(cursor, 2) : 0;

    tpl->mode = value >> 8 & 0x1F;
    tpl->blocks = (int)(value >> 4 & 0x0F);

    int *const *bits = tpl->mode == 0 || tpl->mode == 5 ? mode_5_bits : tpl->mode == 7 ? mode_7_bits : other_bits;

    layout_field(cursor, &(layout_t){&hf_configuration, 2, .bits = bits}, NULL, NULL);
    if (tpl->mode == 7 && layout_field(cursor, &(layout_t){&hf_extension, 1, .bits = extension_bits}, &value, NULL))
        tpl->key_derivation = value >> 4 & 0x03;
}

static void dissect_short_header(packet_t *packet, cursor_t *cursor, tpl_t *tpl)
{
    static int *const status_bits[] = {&hf_status_manufacturer, &hf_temporary_error,   &hf_permanent_error,
                                       &hf_low_power,           &hf_application_state, NULL};
    uint32_t value;
    proto_item *item;

    cursor_add_uint(cursor, hf_access_number, 1, &value);
    tpl->access_number = (uint8_t)value;
    /* Towards a meter the status byte has another meaning. */
    layout_field(cursor, &(layout_t){&hf_status, 1, .bits = tpl->to_meter ? NULL : status_bits}, &value, &item);
    if (!tpl->to_meter)
        report_status(packet, item, value);
    dissect_configuration(cursor, tpl);
}

static void dissect_content(packet_t *packet, cursor_t *cursor, const ci_t *ci)
{
    frame_t *frame = packet->frame;

    if (ci->content == CONTENT_RECORDS) {
        wm_bus_learn_format(packet, cursor);
        wm_bus_dissect_records(packet, cursor);
    } else if (ci->content == CONTENT_COMPACT) {
        wm_bus_dissect_compact(packet, cursor);
    } else if (ci->content == CONTENT_FORMAT) {
        wm_bus_dissect_format(packet, cursor);
    } else {
        cursor_add_rest(cursor, ci->content == CONTENT_ERROR   ? hf_error
                                : ci->content == CONTENT_ALARM ? hf_alarm
                                                               : frame->fields->hf_undecoded);
    }
}

static void dissect_tpl(packet_t *packet, cursor_t *cursor, const ci_t *ci)
{
    frame_t *frame = packet->frame;
    tpl_t tpl = {.content = ci->content, .to_meter = ci->to_meter};

    tpl.start = begin_layer(cursor, "Transport layer");
    if (ci->header == HEADER_LONG)
        wm_bus_add_secondary_address(packet, cursor);
    wm_bus_introduce(packet);
    if (ci->to_meter || (ci->content != CONTENT_RECORDS && ci->content != CONTENT_COMPACT))
        info_add(frame->info, ", ", ci->name);
    if (ci->header != HEADER_NONE)
        dissect_short_header(packet, cursor, &tpl);
    end_layer(cursor, tpl.start);
    if (ci->content == CONTENT_ERROR || ci->content == CONTENT_ALARM)
        warn_fault(frame, frame->item, "The meter sends an %s",
                   ci->content == CONTENT_ERROR ? "application error" : "alarm");
    if (cursor->exhausted)
        return;
    if (wm_bus_open_tpl(packet, cursor, &tpl))
        dissect_content(packet, cursor, ci);
    else if (ci->content == CONTENT_RECORDS)
        wm_bus_dissect_records(packet, cursor);
    else
        cursor_undecoded(cursor);
}

static void dissect_opaque(packet_t *packet, cursor_t *cursor, uint8_t ci)
{
    bool own = ci >= CI_MANUFACTURER_FIRST && ci <= CI_MANUFACTURER_LAST;

    wm_bus_introduce(packet);
    if (packet->decryption == DECRYPTION_NOT_ENCRYPTED)
        packet->decryption = DECRYPTION_UNKNOWN;
    cursor_add(cursor, hf_ci, 1);
    info_hex(packet->frame->info, own ? ", manufacturer-specific CI 0x" : ", CI 0x", ci, 2);
    cursor_add_rest(cursor, own ? hf_manufacturer_data : packet->frame->fields->hf_undecoded);
}

/* -1 at the end of the packet, which may come after any layer. */
static int next_ci(const cursor_t *cursor)
{
    return cursor_left(cursor) > 0 ? (int)cursor_peek(cursor, 1) : -1;
}

void wm_bus_dissect_layers(packet_t *packet, cursor_t *cursor)
{
    int ci = next_ci(cursor);

    if (ci >= CI_ELL_SHORT && ci <= CI_ELL_FULL && !dissect_ell(packet, cursor, (uint8_t)ci))
        return;
    if (next_ci(cursor) == CI_AFL && !dissect_afl(packet, cursor))
        return;
    ci = next_ci(cursor);
    if (ci >= 0 && ci < (int)G_N_ELEMENTS(cis) && cis[ci].header != HEADER_OTHER)
        dissect_tpl(packet, cursor, &cis[ci]);
    else if (ci >= 0)
        dissect_opaque(packet, cursor, (uint8_t)ci);
}

void wm_bus_dissect_wired_layers(packet_t *packet, cursor_t *cursor)
{
    const wm_bus_wired_t *wired = packet->wired;

    if (!wired->dissect_content) {
        wm_bus_dissect_layers(packet, cursor);
    } else if (cursor_need(cursor, 1, "the CI")) {
        uint32_t ci = cursor_peek(cursor, 1);

        proto_tree_add_uint_format_value(cursor->tree, hf_ci, cursor->tvb, cursor->offset, 1, ci, "%s (0x%02x)",
                                         wired->ci_name, ci);
        cursor->offset++;
        wired->dissect_content(packet, cursor, wired->context);
    }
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
        {&hf_ci, {"CI", "wm_bus.ci", FT_UINT8, BASE_HEX | BASE_RANGE_STRING, RVALS(ci_names), 0x0, NULL, HFILL}},
        {&hf_manufacturer_data,
         {"Manufacturer-specific data", "wm_bus.manufacturer_data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_error, {"Application error", "wm_bus.application_error", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_alarm, {"Alarm", "wm_bus.alarm", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},

        {&hf_ell_control, {"Communication control", "wm_bus.ell.control", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_ell_bidirectional, {"Bidirectional", "wm_bus.ell.bidirectional", FT_BOOLEAN, 8, NULL, 0x80, NULL, HFILL}},
        {&hf_ell_fast, {"Fast response", "wm_bus.ell.fast_response", FT_BOOLEAN, 8, NULL, 0x40, NULL, HFILL}},
        {&hf_ell_synchronous, {"Synchronous", "wm_bus.ell.synchronous", FT_BOOLEAN, 8, NULL, 0x20, NULL, HFILL}},
        {&hf_ell_hop, {"Relayed by a repeater", "wm_bus.ell.hop", FT_BOOLEAN, 8, NULL, 0x10, NULL, HFILL}},
        {&hf_ell_priority, {"Priority", "wm_bus.ell.priority", FT_BOOLEAN, 8, NULL, 0x08, NULL, HFILL}},
        {&hf_ell_accessible, {"Accessible", "wm_bus.ell.accessible", FT_BOOLEAN, 8, NULL, 0x04, NULL, HFILL}},
        {&hf_ell_repeated, {"Repeated access", "wm_bus.ell.repeated_access", FT_BOOLEAN, 8, NULL, 0x02, NULL, HFILL}},
        {&hf_ell_delay, {"Extended delay", "wm_bus.ell.extended_delay", FT_BOOLEAN, 8, NULL, 0x01, NULL, HFILL}},
        {&hf_ell_access_number,
         {"Access number", "wm_bus.ell.access_number", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_receiver_manufacturer,
         {"Receiver's manufacturer", "wm_bus.ell.receiver.manufacturer", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_receiver_id, {"Receiver's id", "wm_bus.ell.receiver.id", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_receiver_version,
         {"Receiver's version", "wm_bus.ell.receiver.version", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_receiver_type,
         {"Receiver's device type", "wm_bus.ell.receiver.device_type", FT_UINT8, BASE_HEX, VALS(wm_bus_device_types),
          0x0, NULL, HFILL}},
        {&hf_ell_session_number,
         {"Session number", "wm_bus.ell.session_number", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_ell_encryption,
         {"Encryption", "wm_bus.ell.encryption", FT_UINT32, BASE_DEC, VALS(ell_encryptions), 0xE0000000, NULL, HFILL}},
        {&hf_ell_minutes, {"Minutes", "wm_bus.ell.minutes", FT_UINT32, BASE_DEC, NULL, 0x1FFFFFF0, NULL, HFILL}},
        {&hf_ell_session, {"Session", "wm_bus.ell.session", FT_UINT32, BASE_DEC, NULL, 0x0000000F, NULL, HFILL}},

        {&hf_afl_length, {"Length", "wm_bus.afl.length", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_afl_fcl, {"Fragmentation control", "wm_bus.afl.fcl", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_afl_more, {"More fragments", "wm_bus.afl.more_fragments", FT_BOOLEAN, 16, NULL, FCL_MORE, NULL, HFILL}},
        {&hf_afl_has_control,
         {"Message control", "wm_bus.afl.fcl.mcl", FT_BOOLEAN, 16, TFS(&tfs_present_absent), FCL_CONTROL, NULL, HFILL}},
        {&hf_afl_has_length,
         {"Message length", "wm_bus.afl.fcl.message_length", FT_BOOLEAN, 16, TFS(&tfs_present_absent), FCL_LENGTH, NULL,
          HFILL}},
        {&hf_afl_has_counter,
         {"Message counter", "wm_bus.afl.fcl.counter", FT_BOOLEAN, 16, TFS(&tfs_present_absent), FCL_COUNTER, NULL,
          HFILL}},
        {&hf_afl_has_mac,
         {"MAC", "wm_bus.afl.fcl.mac", FT_BOOLEAN, 16, TFS(&tfs_present_absent), FCL_MAC, NULL, HFILL}},
        {&hf_afl_has_key_info,
         {"Key information", "wm_bus.afl.fcl.key_info", FT_BOOLEAN, 16, TFS(&tfs_present_absent), FCL_KEY_INFO, NULL,
          HFILL}},
        {&hf_afl_number,
         {"Fragment number", "wm_bus.afl.fragment_number", FT_UINT16, BASE_DEC, NULL, FCL_NUMBER, NULL, HFILL}},
        {&hf_afl_mcl, {"Message control", "wm_bus.afl.mcl", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_afl_covers_length,
         {"MAC covers the length", "wm_bus.afl.mcl.message_length", FT_BOOLEAN, 8, NULL, 0x40, NULL, HFILL}},
        {&hf_afl_covers_counter,
         {"MAC covers the counter", "wm_bus.afl.mcl.counter", FT_BOOLEAN, 8, NULL, 0x20, NULL, HFILL}},
        {&hf_afl_covers_key_info,
         {"MAC covers the key information", "wm_bus.afl.mcl.key_info", FT_BOOLEAN, 8, NULL, 0x10, NULL, HFILL}},
        {&hf_afl_mac_type, {"MAC type", "wm_bus.afl.mac_type", FT_UINT8, BASE_DEC, VALS(mac_types), 0x0F, NULL, HFILL}},
        {&hf_afl_key_info, {"Key information", "wm_bus.afl.key_info", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_afl_counter, {"Message counter", "wm_bus.afl.counter", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_mac, {"MAC", "wm_bus.mac", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_afl_message_length,
         {"Message length", "wm_bus.afl.message_length", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_afl_fragment_data,
         {"Fragment data", "wm_bus.afl.fragment_data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},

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
        {&hf_hop, {"Relayed by a repeater", "wm_bus.config.hop", FT_BOOLEAN, 16, NULL, 0x0001, NULL, HFILL}},
        {&hf_extension,
         {"Configuration extension", "wm_bus.config.extension", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_key_derivation,
         {"Key derivation", "wm_bus.config.key_derivation", FT_UINT8, BASE_DEC, VALS(key_derivations), 0x30, NULL,
          HFILL}},
        {&hf_key_id, {"Key id", "wm_bus.config.key_id", FT_UINT8, BASE_DEC, NULL, 0x0F, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_fragment,
         {"wm_bus.afl.fragment", PI_UNDECODED, PI_NOTE, "A fragment of a longer message; fragments are not joined",
          EXPFILL}},
    };
    static int *ett[] = {&ett_layer};
    range_string *name = ci_names;

    for (unsigned ci = 0; ci < G_N_ELEMENTS(cis); ci++) {
        if (cis[ci].name)
            *name++ = (range_string){ci, ci, cis[ci].name};
    }
    *name = (range_string){CI_MANUFACTURER_FIRST, CI_MANUFACTURER_LAST, "Manufacturer-specific"};
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
