/* Scales a MyTooliT channel by its sensor. The first of these that knows the sensor counts: the user's table, the
 * vendor's default sensors, the span. A sensor is a straight line through two points:
 *
 *     sensor 5: 0.772 V is -40 °C, 1.267 V is 125 °C
 *     raw 19200 at a reference of 3.3 V is 0.9668 V, and so 24.9 °C
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-sensors.h"

#include <math.h>
#include <string.h>

#include "kit/user-table.h"

/* The battery reaches voltage input 1 through a divider. */
#define BATTERY_DIVIDER 5.7

/* An offset in the EEPROM that gives a span outside these is no calibration, but erased or stray bytes. */
#define MIN_SPAN 0.1
#define MAX_SPAN 1e6

/* The vendor numbers the accelerometers first. */
#define LAST_ACCELEROMETER 4

typedef struct {
    const char *name;
    mytoolit_quantity_t quantity;
    const char *unit; /* NULL where there is no such sensor. */
    double low_volts, high_volts;
    double low_value, high_value;
} sensor_t;

enum {
    CELL_NUMBER,
    CELL_NAME,
    CELL_LOW_VOLTS,
    CELL_HIGH_VOLTS,
    CELL_LOW_VALUE,
    CELL_HIGH_VALUE,
    CELL_UNIT,
};

enum {
    SENSORS_NONE,
    SENSORS_STH
};

/* By number, as the vendor's ICOapi has them for its default holder. */
static const sensor_t holder_sensors[] = {
    [1] = {"Acceleration ±100 g", MYTOOLIT_ACCELERATION, "g", 0.33, 2.97, -100, 100},
    [2] = {"Acceleration ±40 g, y", MYTOOLIT_ACCELERATION, "g", 0.1, 1.7, -40, 40},
    [3] = {"Acceleration ±40 g, z", MYTOOLIT_ACCELERATION, "g", 0.1, 1.7, -40, 40},
    [4] = {"Acceleration ±40 g, x", MYTOOLIT_ACCELERATION, "g", 0.1, 1.7, -40, 40},
    [5] = {"Temperature", MYTOOLIT_TEMPERATURE, "°C", 0.772, 1.267, -40, 125},
    [6] = {"Photodiode", MYTOOLIT_OTHER_QUANTITY, "of full scale", 0, 3.3, 0, 1},
    [7] = {"Add-on board 1", MYTOOLIT_OTHER_QUANTITY, "of full scale", 0, 3.3, 0, 1},
    [8] = {"Add-on board 2", MYTOOLIT_OTHER_QUANTITY, "of full scale", 0, 3.3, 0, 1},
    [9] = {"Add-on board 3", MYTOOLIT_OTHER_QUANTITY, "of full scale", 0, 3.3, 0, 1},
    [10] = {"Battery", MYTOOLIT_BATTERY, "V", 0.509, 0.737, 2.9, 4.2},
};

static unsigned preferred_span;
static int preferred_sensors = SENSORS_NONE;
static user_table_t table;
static sensor_t user_sensors[UINT8_MAX + 1];

static const sensor_t *find_sensor(uint8_t number)
{
    if (user_sensors[number].unit)
        return &user_sensors[number];
    if (preferred_sensors == SENSORS_STH && number < G_N_ELEMENTS(holder_sensors))
        return &holder_sensors[number];
    return NULL;
}

static mytoolit_scale_t sensor_scale(const sensor_t *sensor, double reference, bool assumed)
{
    double per_volt = (sensor->high_value - sensor->low_value) / (sensor->high_volts - sensor->low_volts);

    return (mytoolit_scale_t){
        .quantity = sensor->quantity,
        .unit = sensor->unit,
        .sensor = sensor->name,
        .assumed = assumed,
        .zero = (sensor->low_volts - sensor->low_value / per_volt) / reference,
        .span = per_volt * reference,
    };
}

/* The offset is minus half the span (section 8.1.4.1). 0 without one. */
static double calibrated_span(const mytoolit_node_t *node, const frame_t *frame, int channel)
{
    uint32_t bits = history_get(&node->offsets[channel], frame);
    float offset;

    memcpy(&offset, &bits, sizeof offset);

    double span = 2.0 * fabsf(offset);

    return span >= MIN_SPAN && span <= MAX_SPAN ? span : 0;
}

static double span_of(const mytoolit_node_t *node, const frame_t *frame, int channel, uint8_t number)
{
    if (preferred_span)
        return number <= LAST_ACCELEROMETER ? preferred_span : 0;
    /* The calibration is that of the channel's own sensor. */
    if (number != channel + 1)
        return 0;

    double span = calibrated_span(node, frame, channel);

    /* The vendor's software takes the first channel's calibration for all, and seldom reads the others. */
    return span > 0 ? span : calibrated_span(node, frame, 0);
}

static mytoolit_scale_t volts_scale(double reference)
{
    return (mytoolit_scale_t){.quantity = MYTOOLIT_ADC_VOLTS, .unit = "V", .span = reference};
}

mytoolit_scale_t mytoolit_data_scale(const mytoolit_node_t *node, const frame_t *frame, int channel, double reference)
{
    uint8_t chosen = (uint8_t)history_get(&node->sensors[channel], frame);
    /* The vendor's software sends the Sensors command only to depart from this. */
    uint8_t number = chosen ? chosen : (uint8_t)(channel + 1);
    const sensor_t *sensor = find_sensor(number);

    if (sensor)
        return sensor_scale(sensor, reference, !chosen);

    double span = span_of(node, frame, channel, number);

    if (span > 0)
        return (mytoolit_scale_t){.quantity = MYTOOLIT_ACCELERATION, .unit = "g", .zero = 0.5, .span = span};
    return volts_scale(reference);
}

mytoolit_scale_t mytoolit_voltage_scale(int channel, double reference)
{
    if (channel == 0)
        return (mytoolit_scale_t){
            .quantity = MYTOOLIT_BATTERY, .unit = "V", .span = reference, .divider = BATTERY_DIVIDER};
    return volts_scale(reference);
}

/* Interned, so that a scale stays valid when the table is edited. */
static const char *intern_stripped(const char *text)
{
    char *copy = g_utf8_make_valid(text ? text : "", -1);
    const char *interned = g_intern_string(g_strstrip(copy));

    g_free(copy);
    return interned;
}

static void read_unit(const char *text, sensor_t *sensor)
{
    sensor->unit = intern_stripped(text);
    sensor->quantity = MYTOOLIT_OTHER_QUANTITY;
    if (settings_same_word(sensor->unit, "g")) {
        sensor->unit = "g";
        sensor->quantity = MYTOOLIT_ACCELERATION;
    } else if (settings_same_word(sensor->unit, "°C") || settings_same_word(sensor->unit, "degC") ||
               settings_same_word(sensor->unit, "C")) {
        sensor->unit = "°C";
        sensor->quantity = MYTOOLIT_TEMPERATURE;
    }
}

/* Returns NULL, or a message to g_free(). */
static char *parse_row(const user_row_t *row, uint32_t *number, sensor_t *sensor)
{
    const struct {
        const char *text;
        const char *what;
        double *value;
    } cells[] = {
        {row->cells[CELL_LOW_VOLTS], "lower voltage", &sensor->low_volts},
        {row->cells[CELL_HIGH_VOLTS], "upper voltage", &sensor->high_volts},
        {row->cells[CELL_LOW_VALUE], "value at the lower voltage", &sensor->low_value},
        {row->cells[CELL_HIGH_VALUE], "value at the upper voltage", &sensor->high_value},
    };
    char *error = settings_parse_uint(row->cells[CELL_NUMBER], "sensor number", UINT8_MAX, number);

    for (size_t i = 0; i < G_N_ELEMENTS(cells) && !error; i++)
        error = settings_parse_double(cells[i].text, cells[i].what, cells[i].value);
    if (error)
        return error;
    if (*number == 0)
        return g_strdup("Sensors are numbered from 1.");
    if (!isnormal((sensor->high_value - sensor->low_value) / (sensor->high_volts - sensor->low_volts)))
        return g_strdup("The two voltages must differ, and so must the two values.");
    if (settings_is_blank(row->cells[CELL_UNIT]))
        return g_strdup("The unit is missing. Write g for acceleration.");
    sensor->name = settings_is_blank(row->cells[CELL_NAME]) ? "Unnamed" : intern_stripped(row->cells[CELL_NAME]);
    read_unit(row->cells[CELL_UNIT], sensor);
    return NULL;
}

static char *check_row(const user_row_t *row)
{
    uint32_t number;
    sensor_t sensor = {0};

    return parse_row(row, &number, &sensor);
}

static void forget_user_sensors(void)
{
    memset(user_sensors, 0, sizeof user_sensors);
}

static void load_user_sensors(void)
{
    forget_user_sensors();
    for (unsigned i = 0; i < table.count; i++) {
        uint32_t number;
        sensor_t sensor = {0};
        char *error = parse_row(&table.rows[i], &number, &sensor);

        if (!error)
            user_sensors[number] = sensor;
        g_free(error);
    }
}

void mytoolit_register_sensors(module_t *preferences)
{
    static const enum_val_t choices[] = {
        {"none", "None", SENSORS_NONE},
        {"sth", "Those of the vendor's default holder", SENSORS_STH},
        {NULL, NULL, 0},
    };
    static const user_column_t columns[] = {
        {CELL_NUMBER, "Number", "As in the Sensors command. Without that, channel n has sensor n."},
        {CELL_NAME, "Name", "What to call the sensor. May be empty."},
        {CELL_LOW_VOLTS, "Lower voltage", "At the input of the ADC, in V"},
        {CELL_HIGH_VOLTS, "Upper voltage", "At the input of the ADC, in V"},
        {CELL_LOW_VALUE, "Lower value", "What the sensor measures at the lower voltage"},
        {CELL_HIGH_VALUE, "Upper value", "What the sensor measures at the upper voltage"},
        {CELL_UNIT, "Unit", "g for acceleration, C for temperature, or any other"},
        {0},
    };

    prefs_register_uint_preference(preferences, "span", "Span of the sensor (g)",
                                   "200 for a sensor of ±100 g. With 0 it is taken from the calibration that the "
                                   "capture shows in the holder's EEPROM; without that, samples are in volts.",
                                   10, &preferred_span);
    prefs_register_enum_preference(preferences, "sensors", "Sensors",
                                   "Scales each channel by its sensor. This goes before the span.", &preferred_sensors,
                                   choices, false);
    table = (user_table_t){
        .name = "MyTooliT sensors",
        .file = "mytoolit_sensors",
        .columns = columns,
        .check = check_row,
        .load = load_user_sensors,
        .forget = forget_user_sensors,
    };
    user_table_register(&table, preferences, "sensor_table", "Own sensors",
                        "The sensors of other hardware. These go before all others.");
}
