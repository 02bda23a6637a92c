/* Where a meter's values go, whether they come from a record, a profile or a maker's own format: a readable line, the
 * typed field under it, the Info line and the export of readings.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/readings.h"
#include "kit/sightings.h"
#include "wm_bus/wm_bus-packet.h"

#define MAX_READINGS_SAID 3

static const struct {
    const char *label;
    const char *name;
    const char *unit;
} measures[MEASURE_COUNT] = {
    [MEASURE_ENERGY] = {.label = "Energy", .name = "wm_bus.energy", .unit = "kWh"},
    [MEASURE_VOLUME] = {.label = "Volume", .name = "wm_bus.volume", .unit = "m³"},
    [MEASURE_MASS] = {.label = "Mass", .name = "wm_bus.mass", .unit = "kg"},
    [MEASURE_POWER] = {.label = "Power", .name = "wm_bus.power", .unit = "kW"},
    [MEASURE_FLOW] = {.label = "Flow", .name = "wm_bus.flow", .unit = "m³/h"},
    [MEASURE_MASS_FLOW] = {.label = "Mass flow", .name = "wm_bus.mass_flow", .unit = "kg/h"},
    [MEASURE_TEMPERATURE] = {.label = "Temperature", .name = "wm_bus.temperature", .unit = "°C"},
    [MEASURE_TEMPERATURE_DIFFERENCE] = {.label = "Temperature difference",
                                        .name = "wm_bus.temperature_difference",
                                        .unit = "K"},
    [MEASURE_PRESSURE] = {.label = "Pressure", .name = "wm_bus.pressure", .unit = "bar"},
    [MEASURE_VOLTAGE] = {.label = "Voltage", .name = "wm_bus.voltage", .unit = "V"},
    [MEASURE_CURRENT] = {.label = "Current", .name = "wm_bus.current", .unit = "A"},
    [MEASURE_FREQUENCY] = {.label = "Frequency", .name = "wm_bus.frequency", .unit = "Hz"},
    [MEASURE_HUMIDITY] = {.label = "Humidity", .name = "wm_bus.humidity", .unit = "%"},
    [MEASURE_HCA] = {.label = "Heat cost units", .name = "wm_bus.hca", .unit = ""},
    [MEASURE_DURATION] = {.label = "Duration", .name = "wm_bus.duration", .unit = "h"},
    [MEASURE_LEVEL] = {.label = "Radio level", .name = "wm_bus.level", .unit = "dBm"},
};

const value_string wm_bus_functions[] = {
    {FUNCTION_INSTANT, "instantaneous"},
    {FUNCTION_MAXIMUM, "maximum"},
    {FUNCTION_MINIMUM, "minimum"},
    {FUNCTION_DURING_ERROR, "during an error"},
    {0, NULL},
};

static int hf_measures[MEASURE_COUNT];
static int hf_latest[MEASURE_COUNT];

static int hf_record = -1;
static int hf_number = -1;
static int hf_date = -1;
static int hf_withheld = -1;

static int ett_line = -1;

bool wm_bus_claim_latest(packet_t *packet, measure_t measure)
{
    if (measure == MEASURE_NONE || (packet->latest >> measure & 1))
        return false;
    packet->latest |= 1U << measure;
    return true;
}

bool wm_bus_claim_info(packet_t *packet, measure_t measure)
{
    if (measure == MEASURE_DURATION || packet->readings_said == MAX_READINGS_SAID)
        return false;
    packet->readings_said++;
    return true;
}

proto_tree *wm_bus_add_line(const cursor_t *at, int size, const char *line)
{
    proto_item *item = proto_tree_add_string_format(at->tree, hf_record, at->tvb, at->offset, size, line, "%s", line);

    return proto_item_add_subtree(item, ett_line);
}

void wm_bus_add_typed(const cursor_t *at, int size, measure_t measure, double value, bool latest)
{
    int hf = measure == MEASURE_NONE ? hf_number : hf_measures[measure];

    add_generated_double(at->tree, hf, at->tvb, at->offset, size, value);
    if (latest)
        add_generated_double(at->tree, hf_latest[measure], at->tvb, at->offset, size, value);
}

proto_item *wm_bus_add_date_text(const cursor_t *at, int size, const char *text)
{
    return add_generated_string(at->tree, hf_date, at->tvb, at->offset, size, text);
}

static const char *unit_of(measure_t measure, const char *unit)
{
    return measure == MEASURE_NONE ? unit : measures[measure].unit;
}

void wm_bus_tell_apart(packet_t *packet, info_line_t *label, const mbus_record_t *record)
{
    wmem_allocator_t *pool = packet->frame->pinfo->pool;

    if (!packet->labels)
        packet->labels = wmem_map_new(pool, g_str_hash, g_str_equal);

    const mbus_record_t *first = wmem_map_lookup(packet->labels, label->chars);

    if (!first) {
        wmem_map_insert(packet->labels, wmem_strdup(pool, label->chars), wmem_memdup(pool, record, sizeof *record));
    } else if (first->header_length != record->header_length ||
               memcmp(first->bytes, record->bytes, record->header_length) != 0) {
        for (int i = 0; i < record->header_length; i++)
            info_hex(label, i ? "" : ", header ", record->bytes[i], 2);
    }
}

static bool is_water_meter(const packet_t *packet)
{
    static const uint8_t types[] = {0x06, 0x07, 0x15, 0x16, 0x17, 0x62, 0x72};

    return memchr(types, packet->meter[ADDRESS_TYPE], sizeof types) != NULL;
}

/* A command's values are not measured, and those of a first fragment come again with the whole message. */
static bool has_new_readings(const packet_t *packet)
{
    return !packet->tpl.to_meter && !packet->afl.is_partial && !packet->relay.copy_of;
}

void wm_bus_report_volume(const packet_t *packet, double cubic_metres)
{
    if (has_new_readings(packet) && !packet->assumes_records && is_water_meter(packet))
        sightings_report_water(packet->frame, cubic_metres);
}

void wm_bus_export(const packet_t *packet, const char *label, const wm_bus_reading_t *reading, bool latest)
{
    if (!readings_wanted() || !has_new_readings(packet))
        return;

    wmem_allocator_t *pool = packet->frame->pinfo->pool;
    wm_bus_name_t name = wm_bus_name(packet->meter);
    reading_row_t row = {.quantity = label, .value = reading->value, .unit = unit_of(reading->measure, reading->unit)};
    info_line_t kind;

    row.main = latest && reading->measure != MEASURE_DURATION && !packet->assumes_records;
    if (reading->date)
        row.date = g_strdelimit(wmem_strdup(pool, reading->date), " ", 'T');
    if (packet->assumes_records)
        row.quantity = wmem_strconcat(pool, label, " (assumed)", NULL);
    if (packet->has_meter) {
        row.device = name.id;
        row.name = wm_bus_listed_name(packet->meter);
        if (!row.name) {
            info_init(&kind, true);
            wm_bus_say_kind(&kind, "", packet);
            row.name = kind.chars;
        }
    } else if (packet->outer_link) {
        row.device = packet->outer_link->device;
    }
    readings_report(packet->frame, &row);
}

static void say_measured(info_line_t *text, const char *before, const wm_bus_reading_t *reading)
{
    info_measurement(text, before, reading->value);
    info_unit(text, unit_of(reading->measure, reading->unit));
}

proto_item *wm_bus_add_reading(packet_t *packet, const cursor_t *at, int size, const wm_bus_reading_t *reading)
{
    if (!wm_bus_gives_readings(packet))
        return proto_tree_add_item(at->tree, hf_withheld, at->tvb, at->offset, size, ENC_NA);

    const char *name = reading->name ? reading->name : measures[reading->measure].label;
    bool latest = reading->is_present && wm_bus_claim_latest(packet, reading->measure);
    info_line_t line;

    if (latest && wm_bus_claim_info(packet, reading->measure)) {
        info_add(packet->frame->info, ", ", name);
        say_measured(packet->frame->info, " ", reading);
    }
    info_init(&line, at->tree || readings_wanted());
    info_add(&line, "", name);
    if (reading->detail)
        info_add(&line, ", ", reading->detail);
    if (reading->date)
        info_add(&line, reading->detail ? " " : ", ", reading->date);
    if (reading->record && line.wanted)
        wm_bus_tell_apart(packet, &line, reading->record);
    wm_bus_export(packet, line.chars, reading, latest);
    if (latest && reading->measure == MEASURE_VOLUME)
        wm_bus_report_volume(packet, reading->value);
    say_measured(&line, ": ", reading);

    cursor_t below = *at;

    below.tree = wm_bus_add_line(at, size, line.chars);
    wm_bus_add_typed(&below, size, reading->measure, reading->value, latest);
    if (reading->date)
        wm_bus_add_date_text(&below, size, reading->date);

    /* An item is its own subtree. */
    proto_item *item = below.tree;

    return reading->is_computed ? as_generated(item) : item;
}

/* The unit is part of the label, where column headings and graphs show it too. */
static void register_measure(int proto, measure_t measure, bool latest)
{
    const char *unit = measures[measure].unit;
    hf_register_info hf = {
        latest ? &hf_latest[measure] : &hf_measures[measure],
        {wmem_strconcat(wmem_epan_scope(), measures[measure].label, *unit ? " in " : "", unit, latest ? ", latest" : "",
                        NULL),
         wmem_strconcat(wmem_epan_scope(), measures[measure].name, latest ? ".latest" : "", NULL), FT_DOUBLE, BASE_NONE,
         NULL, 0x0, latest ? "The packet's first such value that is no history, extreme, tariff or subunit" : NULL,
         HFILL}};

    *hf.p_id = -1;
    proto_register_field_array(proto, wmem_memdup(wmem_epan_scope(), &hf, sizeof hf), 1);
}

void wm_bus_register_values(int proto)
{
    static hf_register_info hf[] = {
        {&hf_record,
         {"Record", "wm_bus.record", FT_STRING, BASE_NONE, NULL, 0x0,
          "A data record, or a value of a profile or of a maker's format, in words", HFILL}},
        {&hf_number,
         {"Number", "wm_bus.number", FT_DOUBLE, BASE_NONE, NULL, 0x0, "A value whose quantity has no field of its own",
          HFILL}},
        {&hf_date,
         {"Date", "wm_bus.date", FT_STRING, BASE_NONE, NULL, 0x0,
          "A date record, or when a stored value held. In the meter's local time; * stands for every", HFILL}},
        {&hf_withheld, {"Data", "wm_bus.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static int *ett[] = {&ett_line};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    for (measure_t each = MEASURE_NONE + 1; each < MEASURE_COUNT; each++) {
        register_measure(proto, each, false);
        register_measure(proto, each, true);
    }
}
