/* The fields and decoders that the messages of several of WiMOD's SAPs share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wimod/wimod-message.h"

#define SECONDS_PER_DAY 86400

/* GDate counts days from the year 1. */
#define DAY_OF_1970 719163

/* A clock that was never set counts from 2000-01-01. */
#define YEAR_2000 946684800U
#define YEAR_2010 1262304000U

int hf_wimod_time = -1;
int hf_wimod_last_sync = -1;
int hf_wimod_firmware_version = -1;
int hf_wimod_resets = -1;
int hf_wimod_rx_packets = -1;
int hf_wimod_tx_packets = -1;
int hf_wimod_rssi = -1;
int hf_wimod_reserved = -1;
int hf_wimod_manufacturer = -1;
int hf_wimod_id = -1;
int hf_wimod_version = -1;
int hf_wimod_device_type = -1;
int hf_wimod_link_mode = -1;

static const value_string link_modes[] = {
    {0, "Off"},    {1, "S-Mode"},          {2, "T-Mode"},          {3, "C/T-Mode"}, {4, "C-Mode, 50 kbit/s"},
    {5, "C-Mode"}, {6, "Enhanced T-Mode"}, {7, "Custom C/T-Mode"}, {0, NULL},
};

static void say_two_digits(info_line_t *text, const char *before, unsigned value)
{
    info_add(text, before, value < 10 ? "0" : "");
    info_uint(text, "", value);
}

static void say_time(info_line_t *text, const char *label, uint32_t seconds)
{
    GDate date;

    g_date_clear(&date, 1);
    g_date_set_julian(&date, DAY_OF_1970 + seconds / SECONDS_PER_DAY);
    info_add(text, ", ", label);
    info_uint(text, *label ? " " : "", g_date_get_year(&date));
    say_two_digits(text, "-", g_date_get_month(&date));
    say_two_digits(text, "-", g_date_get_day(&date));
    say_two_digits(text, " ", seconds / 3600 % 24);
    say_two_digits(text, ":", seconds / 60 % 60);
    say_two_digits(text, ":", seconds % 60);
    info_add(text, " ", "UTC");
}

void wimod_add_time(const cursor_t *at, const layout_t *field)
{
    uint32_t seconds = cursor_peek(at, field->size);
    proto_item *item =
        proto_tree_add_time(at->tree, *field->hf, at->tvb, at->offset, field->size, &(nstime_t){.secs = seconds});

    if (seconds >= YEAR_2000 && seconds < YEAR_2010)
        proto_item_append_text(item, " (clock not set)");
    if (field->say)
        say_time(at->frame->info, field->say, seconds);
}

void wimod_add_version(const cursor_t *at, const layout_t *field)
{
    uint32_t value = cursor_peek(at, field->size);
    info_line_t version;

    info_init(&version, true);
    info_uint(&version, "", value >> 8);
    info_uint(&version, ".", value & 0xFF);
    proto_tree_add_string(at->tree, *field->hf, at->tvb, at->offset, field->size, version.chars);
    info_add(at->frame->info, ", firmware ", version.chars);
}

void wimod_add_flags(const cursor_t *at, const layout_t *field)
{
    info_line_t *text = at->frame->info;
    cursor_t cursor = *at;
    uint32_t value;
    unsigned said = 0;

    cursor_add_bits(&cursor, *field->hf, field->size, field->bits, &value);
    info_add(text, ", ", field->say);
    for (int *const *bit = field->bits; *bit; bit++) {
        const header_field_info *flag = proto_registrar_get_nth(**bit);

        if (value & flag->bitmask) {
            info_add(text, said ? " + " : ": ", flag->name);
            said++;
        }
    }
    if (value == 0)
        info_add(text, ": ", "none");
    else if (!said)
        info_hex(text, " 0x", value, 2 * field->size);
}

void wimod_opaque(cursor_t *cursor)
{
    int length = cursor_left(cursor);
    proto_item *item = imst_add_opaque(cursor);

    if (length >= AES_BLOCK)
        warn_key_possible(cursor->frame, item);
}

wm_bus_reception_t wimod_dissect_rssi(cursor_t *cursor)
{
    uint32_t rssi;

    if (!cursor_add_uint(cursor, hf_wimod_rssi, 1, &rssi) || !cursor->frame->intact)
        return (wm_bus_reception_t){.has_rssi = false};
    info_rssi(cursor->frame->info, (int32_t)rssi);
    return (wm_bus_reception_t){.has_rssi = true, .rssi = (int32_t)rssi};
}

bool wimod_dissect_address(cursor_t *cursor)
{
    static const layout_t address[] = {
        {.hf = &hf_wimod_manufacturer, .size = 2, .custom = wm_bus_add_manufacturer},
        {.hf = &hf_wimod_id, .size = 4, .custom = wm_bus_add_id},
        {.hf = &hf_wimod_version, .size = 1},
        {.hf = &hf_wimod_device_type, .size = 1, .flags = LAYOUT_OPEN},
        {0},
    };
    int start = cursor->offset;

    if (!layout_walk(cursor, address))
        return false;
    wm_bus_say_meter(cursor->frame->info, ", ", cursor_bytes(cursor, start, WM_BUS_ADDRESS_LENGTH));
    return true;
}

void wimod_dissect_packet(cursor_t *cursor, wm_bus_reception_t reception)
{
    if (!cursor_need(cursor, 1, "the wM-Bus packet"))
        return;
    wm_bus_dissect(cursor->frame, tvb_new_subset_length(cursor->tvb, cursor->offset, cursor_left(cursor)), reception);
    cursor->offset = cursor->end;
}

void wimod_register_message(int proto)
{
    static hf_register_info hf[] = {
        {&hf_wimod_time, {"Date and time", "wimod.time", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0x0, NULL, HFILL}},
        {&hf_wimod_last_sync,
         {"Last synchronised", "wimod.last_sync", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0x0, NULL, HFILL}},
        {&hf_wimod_firmware_version,
         {"Firmware version", "wimod.firmware.version", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_wimod_resets, {"Resets", "wimod.resets", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_wimod_rx_packets, {"Packets received", "wimod.rx_packets", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_wimod_tx_packets, {"Packets sent", "wimod.tx_packets", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_wimod_rssi,
         {"RSSI", "wimod.rssi", FT_INT8, BASE_DEC | BASE_UNIT_STRING, &units_dbm, 0x0, "The signal strength", HFILL}},
        {&hf_wimod_reserved, {"Reserved", "wimod.reserved", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_wimod_manufacturer,
         {"Manufacturer", "wimod.address.manufacturer", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_wimod_id,
         {"Id", "wimod.address.id", FT_STRING, BASE_NONE, NULL, 0x0, "The eight digits of a wM-Bus address", HFILL}},
        {&hf_wimod_version, {"Version", "wimod.address.version", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_wimod_device_type,
         {"Device type", "wimod.address.device_type", FT_UINT8, BASE_HEX, VALS(wm_bus_device_types), 0x0, NULL, HFILL}},
        {&hf_wimod_link_mode,
         {"Link mode", "wimod.gateway.link_mode", FT_UINT8, BASE_DEC, VALS(link_modes), 0x0,
          "The radio mode; meters in another one are not heard", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
