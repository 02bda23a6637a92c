/* Signal telegrams, in which a device speaks of itself. The layouts are known from FHEM and enocean-js.
 *
 *     D0     0A       05 D6 E7 F8   C5   BA   31
 *     R-ORG  message  |             |    |    3 subtelegrams, through 1 repeater
 *            index    |             |    the strongest signal: 127 - 186 is -59 dBm
 *                     |             the weakest: -70 dBm
 *                     the device that was heard
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/enocean-signal.h"

#include "kit/readings.h"

#define FULL_PERCENT 100
#define DBM_OF_ZERO 127
#define DBM_UNKNOWN 0xFF

enum {
    SIGNAL_ENERGY = 0x06,
    SIGNAL_BACKUP_BATTERY = 0x10,
};

static int hf_signal = -1;
static int hf_request = -1;
static int hf_energy = -1;
static int hf_software = -1;
static int hf_hardware = -1;
static int hf_heard = -1;
static int hf_rssi = -1;
static int hf_dbm = -1;
static int hf_counts = -1;
static int hf_subtelegrams = -1;
static int hf_repeats = -1;
static int hf_duty_cycle = -1;
static int hf_harvester = -1;
static int hf_backup_battery = -1;
static int hf_no_backup_battery = -1;
static int hf_product = -1;

static const value_string signal_names[] = {
    {0x01, "Mailbox empty"},
    {0x02, "Mailbox does not exist"},
    {0x03, "Smart Ack reset"},
    {0x04, "Status request"},
    {0x05, "Acknowledge"},
    {0x06, "Energy status"},
    {0x07, "Revision"},
    {0x08, "Heartbeat"},
    {0x09, "Receive window open"},
    {0x0A, "Reception quality"},
    {0x0B, "Duty cycle status"},
    {0x0C, "Configuration changed"},
    {0x0D, "Harvester status"},
    {0x0E, "Transmitter off"},
    {0x0F, "Transmitter on"},
    {0x10, "Backup battery status"},
    {0x11, "Learn mode status"},
    {0x12, "Product ID"},
    {0x13, "Date and time"},
    {0, NULL},
};
static const value_string request_names[] = {
    {1, "Energy"}, {2, "Revision"}, {3, "Reception"}, {4, "Harvester"}, {0, NULL},
};
static const value_string harvester_names[] = {
    {0, "Very good"}, {1, "Good"}, {2, "Average"}, {3, "Poor"}, {4, "Very poor"}, {0, NULL},
};
static const value_string unknown_strength[] = {{DBM_UNKNOWN, "Unknown"}, {0, NULL}};
static const value_string unknown_subtelegrams[] = {{0, "Unknown"}, {0, NULL}};
static const value_string unknown_repeats[] = {{0xF, "Unknown"}, {0, NULL}};

static void add_strength(const cursor_t *at, const layout_t *field)
{
    int byte = (int)cursor_peek(at, 1);

    proto_tree_add_item(at->tree, *field->hf, at->tvb, at->offset, 1, ENC_NA);
    if (byte == DBM_UNKNOWN)
        return;
    add_generated_int(at->tree, hf_dbm, at->tvb, at->offset, 1, DBM_OF_ZERO - byte);
    info_add(at->frame->info, ", ", field->say);
    info_quantity(at->frame->info, " ", DBM_OF_ZERO - byte, 0, "dBm");
}

static void add_backup_battery(const cursor_t *at, const layout_t *field)
{
    cursor_t own = *at;

    if (cursor_peek(at, 1) <= FULL_PERCENT) {
        cursor_add_said(&own, *field->hf, 1, "", NULL);
    } else {
        cursor_add(&own, hf_no_backup_battery, 1);
        info_add(at->frame->info, ", ", "none");
    }
}

static void add_manufacturer(const cursor_t *at, const layout_t *field)
{
    telegram_add_manufacturer(at, at->offset, field->size, cursor_peek(at, field->size));
}

/* The sources disagree on the nibble, and the other one is zero either way. */
static void add_harvester(const cursor_t *at, const layout_t *field)
{
    uint32_t byte = cursor_peek(at, 1);
    uint32_t quality = byte & 0x0F ? byte : byte >> 4;

    proto_tree_add_uint(at->tree, *field->hf, at->tvb, at->offset, 1, quality);
    info_add(at->frame->info, ", ", val_to_str_const(quality, harvester_names, "unknown"));
}

static int *const count_bits[] = {&hf_subtelegrams, &hf_repeats, NULL};

static const layout_t nothing[] = {{0}};
static const layout_t request[] = {{.hf = &hf_request, .size = 1, .say = ""}, {0}};
static const layout_t energy[] = {{.hf = &hf_energy, .size = 1, .say = "", .max = FULL_PERCENT}, {0}};
static const layout_t revision[] = {
    {.hf = &hf_software, .size = 4, .say = "software", .custom = enocean_add_version},
    {.hf = &hf_hardware, .size = 4, .say = "hardware", .custom = enocean_add_version},
    {0},
};
static const layout_t reception[] = {
    {.hf = &hf_heard, .size = 4, .say = "device"},
    {.hf = &hf_rssi, .size = 1, .say = "weakest", .custom = add_strength},
    {.hf = &hf_rssi, .size = 1, .say = "strongest", .custom = add_strength},
    {.hf = &hf_counts, .size = 1, .bits = count_bits},
    {0},
};
static const layout_t duty_cycle[] = {{.hf = &hf_duty_cycle, .size = 1, .say = "code"}, {0}};
static const layout_t harvester[] = {{.hf = &hf_harvester, .size = 1, .custom = add_harvester}, {0}};
static const layout_t backup_battery[] = {{.hf = &hf_backup_battery, .size = 1, .custom = add_backup_battery}, {0}};
static const layout_t product[] = {
    {.hf = &hf_product, .size = 2, .custom = add_manufacturer}, {.hf = &hf_product, .size = 4, .say = "product"}, {0}};

/* By the message index. The others have no known layout. */
static const layout_t *const layouts[] = {
    [0x01] = nothing,        [0x02] = nothing,  [0x03] = nothing,   [0x04] = request, [0x05] = nothing,
    [0x06] = energy,         [0x07] = revision, [0x08] = nothing,   [0x09] = nothing, [0x0A] = reception,
    [0x0B] = duty_cycle,     [0x0C] = nothing,  [0x0D] = harvester, [0x0E] = nothing, [0x0F] = nothing,
    [0x10] = backup_battery, [0x12] = product,
};

static void export_charge(const cursor_t *data, const telegram_t *telegram, int hf)
{
    char device[sizeof "FFFFFFFF"] = "";

    if (!telegram_is_report(telegram) || cursor_left(data) < 1 || cursor_peek(data, 1) > FULL_PERCENT)
        return;
    info_format_hex(device, telegram->sender, 8);
    readings_report(data->frame, &(reading_row_t){.device = device,
                                                  .name = telegram->sender_name,
                                                  .quantity = proto_registrar_get_name(hf),
                                                  .value = cursor_peek(data, 1),
                                                  .unit = "%"});
}

void signal_dissect(cursor_t *data, const telegram_t *telegram)
{
    uint32_t message;

    info_add(data->frame->info, "", "Signal");
    if (!cursor_add_said(data, hf_signal, 1, "", &message))
        return;
    if (message == SIGNAL_ENERGY || message == SIGNAL_BACKUP_BATTERY)
        export_charge(data, telegram, message == SIGNAL_ENERGY ? hf_energy : hf_backup_battery);
    /* Most fields here are readings, which a damaged telegram does not yield. */
    if (message < G_N_ELEMENTS(layouts) && layouts[message] && data->frame->intact)
        layout_walk(data, layouts[message]);
    else
        telegram_undecoded(data);
}

void signal_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_signal, {"Signal", "enocean.signal", FT_UINT8, BASE_HEX, VALS(signal_names), 0x0, NULL, HFILL}},
        {&hf_request,
         {"Requested status", "enocean.signal.request", FT_UINT8, BASE_DEC, VALS(request_names), 0x0, NULL, HFILL}},
        {&hf_energy,
         {"Stored energy", "enocean.signal.energy", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &unit_percent, 0x0, NULL,
          HFILL}},
        {&hf_software,
         {"Software version", "enocean.signal.software_version", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_hardware,
         {"Hardware version", "enocean.signal.hardware_version", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_heard, {"Device heard", "enocean.signal.device", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_rssi,
         {"Signal strength (raw)", "enocean.signal.rssi", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS,
          VALS(unknown_strength), 0x0, "In dB below 127 dBm", HFILL}},
        {&hf_dbm,
         {"Signal strength", "enocean.signal.dbm", FT_INT16, BASE_DEC | BASE_UNIT_STRING, &units_dbm, 0x0,
          "How the sender hears the other device: first the weakest signal, then the strongest", HFILL}},
        {&hf_counts, {"Counts", "enocean.signal.counts", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_subtelegrams,
         {"Subtelegrams", "enocean.signal.subtelegrams", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS,
          VALS(unknown_subtelegrams), 0xF0, NULL, HFILL}},
        {&hf_repeats,
         {"Repeater level", "enocean.signal.repeats", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(unknown_repeats),
          0x0F, NULL, HFILL}},
        {&hf_duty_cycle, {"Duty cycle state", "enocean.signal.duty_cycle", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_harvester,
         {"Harvesting conditions", "enocean.signal.harvester", FT_UINT8, BASE_DEC, VALS(harvester_names), 0x0, NULL,
          HFILL}},
        {&hf_backup_battery,
         {"Backup battery", "enocean.signal.backup_battery", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &unit_percent, 0x0,
          NULL, HFILL}},
        {&hf_no_backup_battery,
         {"No backup battery", "enocean.signal.no_backup_battery", FT_UINT8, BASE_HEX, NULL, 0x0,
          "A value above 100 stands in the place of its charge", HFILL}},
        {&hf_product, {"Product", "enocean.signal.product", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
