/* Units and typed fields.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-typed.h"

#include <math.h>

static int hf_temperature = -1;
static int hf_set_point = -1;
static int hf_humidity = -1;
static int hf_illuminance = -1;
static int hf_irradiance = -1;
static int hf_pressure = -1;
static int hf_co2 = -1;
static int hf_co = -1;
static int hf_hydrogen = -1;
static int hf_voc = -1;
static int hf_radon = -1;
static int hf_pm1 = -1;
static int hf_pm2_5 = -1;
static int hf_pm10 = -1;
static int hf_supply_voltage = -1;
static int hf_battery = -1;
static int hf_energy = -1;
static int hf_power = -1;
static int hf_current = -1;
static int hf_voltage = -1;
static int hf_volume = -1;
static int hf_flow = -1;
static int hf_wind_speed = -1;
static int hf_acceleration = -1;
static int hf_position = -1;
static int hf_level = -1;
static int hf_channel = -1;
static int hf_open = -1;
static int hf_motion = -1;
static int hf_occupied = -1;
static int hf_pressed = -1;
static int hf_on = -1;
static int hf_battery_low = -1;
static int hf_smoke = -1;

static const struct {
    const char *suffix;
    const int *number; /* The typed field, and the factor that leads to its unit. */
    double factor;
    const int *truth;
} quantities[] = {
    [CELSIUS] = {.suffix = " °C"},
    [FAHRENHEIT] = {.suffix = " °F"},
    [KELVIN] = {.suffix = " K"},
    [PERCENT] = {.suffix = " %"},
    [LUX] = {.suffix = " lx"},
    [PPM] = {.suffix = " ppm"},
    [MICROGRAMS_PER_M3] = {.suffix = " µg/m³"},
    [DEGREES] = {.suffix = "°"},
    [MILLISECONDS] = {.suffix = " ms"},
    [SECONDS] = {.suffix = " s"},
    [MINUTES] = {.suffix = " min"},
    [HOURS] = {.suffix = " h"},
    [WEEKS] = {.suffix = " weeks"},
    [MONTHS] = {.suffix = " months"},
    [GRAMS] = {.suffix = " g"},
    [PER_SECOND] = {.suffix = "/s"},
    [PER_MINUTE] = {.suffix = "/min"},
    [DBM] = {.suffix = " dBm"},
    [VOLTS] = {.suffix = " V"},
    [AMPERE_HOURS] = {.suffix = " Ah"},
    [WATT_SECONDS] = {.suffix = " Ws"},
    [WATT_HOURS] = {.suffix = " Wh"},
    [KILOWATT_HOURS] = {.suffix = " kWh"},
    [WATTS] = {.suffix = " W"},
    [KILOWATTS] = {.suffix = " kW"},

    [TEMPERATURE] = {.suffix = " °C", .number = &hf_temperature, .factor = 1},
    [SET_POINT] = {.suffix = " °C", .number = &hf_set_point, .factor = 1},
    [HUMIDITY] = {.suffix = " %", .number = &hf_humidity, .factor = 1},
    [ILLUMINANCE] = {.suffix = " lx", .number = &hf_illuminance, .factor = 1},
    [ILLUMINANCE_KLX] = {.suffix = " klx", .number = &hf_illuminance, .factor = 1000},
    [IRRADIANCE] = {.suffix = " W/m²", .number = &hf_irradiance, .factor = 1},
    [PRESSURE] = {.suffix = " hPa", .number = &hf_pressure, .factor = 1},
    [CO2] = {.suffix = " ppm", .number = &hf_co2, .factor = 1},
    [CO] = {.suffix = " ppm", .number = &hf_co, .factor = 1},
    [HYDROGEN] = {.suffix = " ppm", .number = &hf_hydrogen, .factor = 1},
    [VOC] = {.suffix = " ppb", .number = &hf_voc, .factor = 1},
    [RADON] = {.suffix = " Bq/m³", .number = &hf_radon, .factor = 1},
    [PM1] = {.suffix = " µg/m³", .number = &hf_pm1, .factor = 1},
    [PM2_5] = {.suffix = " µg/m³", .number = &hf_pm2_5, .factor = 1},
    [PM10] = {.suffix = " µg/m³", .number = &hf_pm10, .factor = 1},
    [SUPPLY_VOLTAGE] = {.suffix = " V", .number = &hf_supply_voltage, .factor = 1},
    [BATTERY] = {.suffix = " %", .number = &hf_battery, .factor = 1},
    [ENERGY_WS] = {.suffix = " Ws", .number = &hf_energy, .factor = 1 / 3.6e6},
    [ENERGY_WH] = {.suffix = " Wh", .number = &hf_energy, .factor = 0.001},
    [ENERGY_KWH] = {.suffix = " kWh", .number = &hf_energy, .factor = 1},
    [POWER_W] = {.suffix = " W", .number = &hf_power, .factor = 1},
    [POWER_KW] = {.suffix = " kW", .number = &hf_power, .factor = 1000},
    [CURRENT_A] = {.suffix = " A", .number = &hf_current, .factor = 1},
    [CURRENT_MA] = {.suffix = " mA", .number = &hf_current, .factor = 0.001},
    [VOLTAGE] = {.suffix = " V", .number = &hf_voltage, .factor = 1},
    [VOLUME_M3] = {.suffix = " m³", .number = &hf_volume, .factor = 1},
    [VOLUME_L] = {.suffix = " l", .number = &hf_volume, .factor = 0.001},
    [FLOW_M3_H] = {.suffix = " m³/h", .number = &hf_flow, .factor = 1},
    [FLOW_L_H] = {.suffix = " l/h", .number = &hf_flow, .factor = 0.001},
    [FLOW_L_S] = {.suffix = " l/s", .number = &hf_flow, .factor = 3.6},
    [WIND_SPEED] = {.suffix = " m/s", .number = &hf_wind_speed, .factor = 1},
    [WIND_SPEED_MPH] = {.suffix = " mph", .number = &hf_wind_speed, .factor = 0.44704},
    [ACCELERATION] = {.suffix = " g", .number = &hf_acceleration, .factor = 1},
    [POSITION] = {.suffix = " %", .number = &hf_position, .factor = 1},
    [LEVEL] = {.suffix = " %", .number = &hf_level, .factor = 1},

    [OPEN] = {.truth = &hf_open},
    [MOTION] = {.truth = &hf_motion},
    [OCCUPIED] = {.truth = &hf_occupied},
    [PRESSED] = {.truth = &hf_pressed},
    [SWITCHED_ON] = {.truth = &hf_on},
    [BATTERY_LOW] = {.truth = &hf_battery_low},
    [SMOKE] = {.truth = &hf_smoke},
};

const char *eep_quantity_suffix(eep_quantity_t quantity)
{
    return quantities[quantity].suffix ? quantities[quantity].suffix : "";
}

void eep_quantity_add_number(proto_tree *tree, tvbuff_t *tvb, int offset, int length, eep_quantity_t quantity,
                             double value)
{
    if (quantity == CHANNEL)
        add_generated_uint(tree, hf_channel, tvb, offset, length, (uint32_t)value);
    else if (quantities[quantity].number)
        add_generated_double(tree, *quantities[quantity].number, tvb, offset, length,
                             eep_tidy(value * quantities[quantity].factor));
}

void eep_quantity_add_truth(proto_tree *tree, tvbuff_t *tvb, int offset, int length, eep_quantity_t quantity,
                            bool truth)
{
    if (quantities[quantity].truth)
        proto_item_set_generated(proto_tree_add_boolean(tree, *quantities[quantity].truth, tvb, offset, length, truth));
}

bool eep_quantity_to_row(eep_quantity_t quantity, double value, reading_row_t *row)
{
    const int *typed = quantities[quantity].number;

    if (!typed) {
        row->value = eep_tidy(value);
        row->unit = quantities[quantity].suffix;
        return false;
    }
    row->value = eep_tidy(value * quantities[quantity].factor);
    row->unit = unit_name_string_get_double(row->value, proto_registrar_get_nth(*typed)->strings);
    return true;
}

const char *eep_quantity_truth_name(eep_quantity_t quantity)
{
    return quantities[quantity].truth ? proto_registrar_get_name(*quantities[quantity].truth) : NULL;
}

double eep_tidy(double value)
{
    return fabs(value) < 1e6 ? round(value * 1e9) / 1e9 + 0.0 : round(value * 1e3) / 1e3;
}

#define UNIT(symbol) ((const unit_name_string){symbol, NULL})

static hf_register_info hf[] = {
    {&hf_temperature,
     {"Temperature", "eep.temperature", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" °C"), 0x0, NULL, HFILL}},
    {&hf_set_point,
     {"Temperature set point", "eep.set_point", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" °C"), 0x0, NULL,
      HFILL}},
    {&hf_humidity,
     {"Relative humidity", "eep.humidity", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" %"), 0x0, NULL, HFILL}},
    {&hf_illuminance,
     {"Illuminance", "eep.illuminance", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" lx"), 0x0, NULL, HFILL}},
    {&hf_irradiance,
     {"Irradiance", "eep.irradiance", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" W/m²"), 0x0, NULL, HFILL}},
    {&hf_pressure,
     {"Air pressure", "eep.pressure", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" hPa"), 0x0, NULL, HFILL}},
    {&hf_co2, {"Carbon dioxide", "eep.co2", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" ppm"), 0x0, NULL, HFILL}},
    {&hf_co, {"Carbon monoxide", "eep.co", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" ppm"), 0x0, NULL, HFILL}},
    {&hf_hydrogen,
     {"Hydrogen", "eep.hydrogen", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" ppm"), 0x0, NULL, HFILL}},
    {&hf_voc,
     {"Volatile organic compounds", "eep.voc", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" ppb"), 0x0, NULL,
      HFILL}},
    {&hf_radon, {"Radon", "eep.radon", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" Bq/m³"), 0x0, NULL, HFILL}},
    {&hf_pm1,
     {"Particles below 1 µm", "eep.pm1", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" µg/m³"), 0x0, NULL, HFILL}},
    {&hf_pm2_5,
     {"Particles below 2.5 µm", "eep.pm2_5", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" µg/m³"), 0x0, NULL,
      HFILL}},
    {&hf_pm10,
     {"Particles below 10 µm", "eep.pm10", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" µg/m³"), 0x0, NULL, HFILL}},
    {&hf_supply_voltage,
     {"Supply voltage", "eep.supply_voltage", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" V"), 0x0, NULL, HFILL}},
    {&hf_battery,
     {"Charge left", "eep.battery", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" %"), 0x0,
      "Of the battery or the store of harvested energy", HFILL}},
    {&hf_energy, {"Energy", "eep.energy", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" kWh"), 0x0, NULL, HFILL}},
    {&hf_power, {"Power", "eep.power", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" W"), 0x0, NULL, HFILL}},
    {&hf_current, {"Current", "eep.current", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" A"), 0x0, NULL, HFILL}},
    {&hf_voltage,
     {"Load voltage", "eep.voltage", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" V"), 0x0, NULL, HFILL}},
    {&hf_volume, {"Volume", "eep.volume", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" m³"), 0x0, NULL, HFILL}},
    {&hf_flow, {"Flow", "eep.flow", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" m³/h"), 0x0, NULL, HFILL}},
    {&hf_wind_speed,
     {"Wind speed", "eep.wind_speed", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" m/s"), 0x0, NULL, HFILL}},
    {&hf_acceleration,
     {"Acceleration", "eep.acceleration", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" g"), 0x0, NULL, HFILL}},
    {&hf_position,
     {"Position of a valve or blind", "eep.position", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" %"), 0x0, NULL,
      HFILL}},
    {&hf_level,
     {"Output level", "eep.level", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &UNIT(" %"), 0x0,
      "Of a dimmer, a relay or a controller", HFILL}},
    {&hf_channel, {"Channel", "eep.channel", FT_UINT8, BASE_DEC, NULL, 0x0, "As sent, counted from 0", HFILL}},
    {&hf_open,
     {"Open", "eep.open", FT_BOOLEAN, BASE_NONE, NULL, 0x0, "A contact, door or window is open or tilted", HFILL}},
    {&hf_motion, {"Motion", "eep.motion", FT_BOOLEAN, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    {&hf_occupied, {"Occupied", "eep.occupied", FT_BOOLEAN, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    {&hf_pressed,
     {"Pressed", "eep.pressed", FT_BOOLEAN, BASE_NONE, NULL, 0x0, "A button or rocker is held down", HFILL}},
    {&hf_on, {"Switched on", "eep.on", FT_BOOLEAN, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    {&hf_battery_low, {"Battery low", "eep.battery_low", FT_BOOLEAN, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    {&hf_smoke, {"Smoke alarm", "eep.smoke", FT_BOOLEAN, BASE_NONE, NULL, 0x0, NULL, HFILL}},
};

void eep_quantity_register(int proto)
{
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
