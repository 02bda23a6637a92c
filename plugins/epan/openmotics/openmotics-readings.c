/* Which of OpenMotics' fields are measured values. A field's scale gives the value:
 *
 *     openmotics,sensor 3,Hall,Temperature,21.5,°C
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-readings.h"

#include "kit/readings.h"
#include "kit/sightings.h"
#include "openmotics/openmotics-values.h"

typedef struct {
    const int *hf;
    const char *name;
    const char *unit; /* NULL where it is not published. */
} sensor_quantity_t;

static const sensor_quantity_t quantities[] = {
    {.hf = &hf_om_temperature, .name = "Temperature", .unit = "°C"},
    {.hf = &hf_om_second_temperature, .name = "Second temperature", .unit = "°C"},
    {.hf = &hf_om_humidity, .name = "Humidity", .unit = "%"},
    {.hf = &hf_om_brightness, .name = "Brightness", .unit = "lx"},
    {.hf = &hf_om_co2, .name = "CO2"},
    {.hf = &hf_om_voc, .name = "VOC"},
    {.hf = &hf_om_extra_value, .name = "Value"},
    {.hf = &hf_om_voltage, .name = "Voltage", .unit = "mV"},
    {.hf = &hf_om_pulses, .name = "Pulses"},
    {.hf = &hf_om_board_temperature, .name = "Board temperature", .unit = "°C"},
};

static const sensor_quantity_t *quantity_of(const layout_t *field)
{
    for (size_t i = 0; i < G_N_ELEMENTS(quantities); i++) {
        if (quantities[i].hf == field->hf)
            return &quantities[i];
    }
    return NULL;
}

/* False if the field gives no reading. */
static bool report_value(const cursor_t *cursor, int offset, const layout_t *field, om_thing_t thing)
{
    const sensor_quantity_t *quantity = readings_wanted() ? quantity_of(field) : NULL;
    info_line_t device;

    if (!quantity || !cursor->frame->intact)
        return false;
    info_init(&device, true);
    om_put_thing(&device, thing);

    uint32_t raw = read_unsigned(cursor_bytes(cursor, offset, field->size), field->size, ENC_BIG_ENDIAN);
    reading_row_t reading = {
        .protocol = "openmotics",
        .device = device.chars,
        .name = om_name_of(cursor->frame, thing),
        .quantity = quantity->name,
        .value = field->scale ? raw * field->scale->factor + field->scale->offset : raw,
        .unit = quantity->unit,
    };

    /* The only value with a name is "absent". */
    if (field_cache_value_name(*field->hf, raw))
        return false;
    readings_report(cursor->frame, &reading);
    return true;
}

static const char *filter_of(const frame_t *frame, om_thing_t thing)
{
    if (thing.kind == OM_MASTER)
        return "openmotics";

    const char *field =
        thing.kind == OM_UCAN_SENSOR ? "openmotics.ucan.channel" : proto_registrar_get_abbrev(om_field_of(thing.kind));

    return wmem_strdup_printf(frame->pinfo->pool, "%s == %u", field, thing.number);
}

/* The master speaks for its sensors: one is heard while it has a value. */
static void report_heard(const frame_t *frame, om_thing_t thing)
{
    info_line_t device;

    info_init(&device, true);
    om_put_thing(&device, thing);

    sighting_t sighting = {
        .protocol = "openmotics",
        .device = device.chars,
        .name = om_name_of(frame, thing),
        .filter = filter_of(frame, thing),
    };

    sightings_report(frame, &sighting);
}

void om_report_reading(const cursor_t *cursor, int offset, const layout_t *field, om_thing_t thing)
{
    if (report_value(cursor, offset, field, thing))
        report_heard(cursor->frame, thing);
}

void om_report_readings(const cursor_t *cursor, const layout_t *layout, om_thing_t thing)
{
    int least;
    int most;
    bool has_value = false;

    layout_measure(layout, &least, &most);
    for (int offset = cursor->offset - most; layout->hf; layout++) {
        has_value |= report_value(cursor, offset, layout, thing);
        offset += layout->size;
    }
    if (has_value)
        report_heard(cursor->frame, thing);
}
