/* The fields and decoders that the messages of several of WiMOD's SAPs share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wimod/wimod-message.h"

#define MAX_BYTES_SAID 8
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

    if (at->tree) {
        proto_item *item =
            proto_tree_add_time(at->tree, *field->hf, at->tvb, at->offset, field->size, &(nstime_t){seconds, 0});

        if (seconds >= YEAR_2000 && seconds < YEAR_2010)
            proto_item_append_text(item, " (clock not set)");
    }
    if (field->say && at->frame->info->wanted)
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

void wimod_opaque(cursor_t *cursor)
{
    if (cursor_left(cursor) > 0)
        info_bytes(cursor->frame->info, ", data ", cursor->tvb, cursor->offset, cursor_left(cursor), MAX_BYTES_SAID);
    cursor_undecoded(cursor);
}

void wimod_dissect_packet(cursor_t *cursor, wm_bus_reception_t reception)
{
    uint32_t rssi = 0;

    if (reception.has_rssi)
        layout_field(cursor, &(layout_t){&hf_wimod_rssi, 1, .say = ""}, &rssi, NULL);
    reception.rssi = (int32_t)rssi;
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
        {&hf_wimod_rssi, {"RSSI", "wimod.rssi", FT_INT8, BASE_DEC | BASE_UNIT_STRING, &units_dbm, 0x0, NULL, HFILL}},
        {&hf_wimod_reserved, {"Reserved", "wimod.reserved", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_wimod_manufacturer,
         {"Manufacturer", "wimod.address.manufacturer", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_wimod_id, {"Id", "wimod.address.id", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_wimod_version, {"Version", "wimod.address.version", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_wimod_device_type,
         {"Device type", "wimod.address.device_type", FT_UINT8, BASE_HEX, VALS(wm_bus_device_types), 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
