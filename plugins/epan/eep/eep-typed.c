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
    [AMPERE_HOURS] = {.suffix = " Ah"},
    [WATT_SECONDS] = {.suffix = " Ws"},
    [WATT_HOURS] = {.suffix = " Wh"},
    [KILOWATT_HOURS] = {.suffix = " kWh"},
    [WATTS] = {.suffix = " W"},
    [KILOWATTS] = {.suffix = " kW"},

    [TEMPERATURE] = {" °C", .number = &hf_temperature, 1},
    [SET_POINT] = {" °C", .number = &hf_set_point, 1},
    [HUMIDITY] = {" %", .number = &hf_humidity, 1},
    [ILLUMINANCE] = {" lx", .number = &hf_illuminance, 1},
    [ILLUMINANCE_KLX] = {" klx", .number = &hf_illuminance, 1000},
    [IRRADIANCE] = {" W/m²", .number = &hf_irradiance, 1},
    [PRESSURE] = {" hPa", .number = &hf_pressure, 1},
    [CO2] = {" ppm", .number = &hf_co2, 1},
    [CO] = {" ppm", .number = &hf_co, 1},
    [HYDROGEN] = {" ppm", .number = &hf_hydrogen, 1},
    [VOC] = {" ppb", .number = &hf_voc, 1},
    [RADON] = {" Bq/m³", .number = &hf_radon, 1},
    [PM1] = {" µg/m³", .number = &hf_pm1, 1},
    [PM2_5] = {" µg/m³", .number = &hf_pm2_5, 1},
    [PM10] = {" µg/m³", .number = &hf_pm10, 1},
    [SUPPLY_VOLTAGE] = {" V", .number = &hf_supply_voltage, 1},
    [BATTERY] = {" %", .number = &hf_battery, 1},
    [ENERGY_WS] = {" Ws", .number = &hf_energy, 1 / 3.6e6},
    [ENERGY_WH] = {" Wh", .number = &hf_energy, 0.001},
    [ENERGY_KWH] = {" kWh", .number = &hf_energy, 1},
    [POWER_W] = {" W", .number = &hf_power, 1},
    [POWER_KW] = {" kW", .number = &hf_power, 1000},
    [CURRENT_A] = {" A", .number = &hf_current, 1},
    [CURRENT_MA] = {" mA", .number = &hf_current, 0.001},
    [VOLTAGE] = {" V", .number = &hf_voltage, 1},
    [VOLUME_M3] = {" m³", .number = &hf_volume, 1},
    [VOLUME_L] = {" l", .number = &hf_volume, 0.001},
    [FLOW_M3_H] = {" m³/h", .number = &hf_flow, 1},
    [FLOW_L_H] = {" l/h", .number = &hf_flow, 0.001},
    [FLOW_L_S] = {" l/s", .number = &hf_flow, 3.6},
    [WIND_SPEED] = {" m/s", .number = &hf_wind_speed, 1},
    [WIND_SPEED_MPH] = {" mph", .number = &hf_wind_speed, 0.44704},
    [ACCELERATION] = {" g", .number = &hf_acceleration, 1},
    [POSITION] = {" %", .number = &hf_position, 1},
    [LEVEL] = {" %", .number = &hf_level, 1},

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

double eep_tidy(double value)
{
    return fabs(value) < 1e6 ? round(value * 1e9) / 1e9 + 0.0 : round(value * 1e3) / 1e3;
}

#define UNIT(symbol) (&(const unit_name_string){symbol, NULL})

static hf_register_info hf[] = {
    {&hf_temperature,
     {"Temperature", "eep.temperature", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" °C"), 0x0, NULL, HFILL}},
    {&hf_set_point,
     {"Temperature set point", "eep.set_point", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" °C"), 0x0, NULL,
      HFILL}},
    {&hf_humidity,
     {"Relative humidity", "eep.humidity", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" %"), 0x0, NULL, HFILL}},
    {&hf_illuminance,
     {"Illuminance", "eep.illuminance", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" lx"), 0x0, NULL, HFILL}},
    {&hf_irradiance,
     {"Irradiance", "eep.irradiance", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" W/m²"), 0x0, NULL, HFILL}},
    {&hf_pressure,
     {"Air pressure", "eep.pressure", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" hPa"), 0x0, NULL, HFILL}},
    {&hf_co2, {"Carbon dioxide", "eep.co2", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" ppm"), 0x0, NULL, HFILL}},
    {&hf_co, {"Carbon monoxide", "eep.co", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" ppm"), 0x0, NULL, HFILL}},
    {&hf_hydrogen,
     {"Hydrogen", "eep.hydrogen", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" ppm"), 0x0, NULL, HFILL}},
    {&hf_voc,
     {"Volatile organic compounds", "eep.voc", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" ppb"), 0x0, NULL,
      HFILL}},
    {&hf_radon, {"Radon", "eep.radon", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" Bq/m³"), 0x0, NULL, HFILL}},
    {&hf_pm1,
     {"Particles below 1 µm", "eep.pm1", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" µg/m³"), 0x0, NULL, HFILL}},
    {&hf_pm2_5,
     {"Particles below 2.5 µm", "eep.pm2_5", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" µg/m³"), 0x0, NULL,
      HFILL}},
    {&hf_pm10,
     {"Particles below 10 µm", "eep.pm10", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" µg/m³"), 0x0, NULL, HFILL}},
    {&hf_supply_voltage,
     {"Supply voltage", "eep.supply_voltage", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" V"), 0x0, NULL, HFILL}},
    {&hf_battery,
     {"Charge left", "eep.battery", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" %"), 0x0, NULL, HFILL}},
    {&hf_energy, {"Energy", "eep.energy", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" kWh"), 0x0, NULL, HFILL}},
    {&hf_power, {"Power", "eep.power", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" W"), 0x0, NULL, HFILL}},
    {&hf_current, {"Current", "eep.current", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" A"), 0x0, NULL, HFILL}},
    {&hf_voltage,
     {"Load voltage", "eep.voltage", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" V"), 0x0, NULL, HFILL}},
    {&hf_volume, {"Volume", "eep.volume", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" m³"), 0x0, NULL, HFILL}},
    {&hf_flow, {"Flow", "eep.flow", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" m³/h"), 0x0, NULL, HFILL}},
    {&hf_wind_speed,
     {"Wind speed", "eep.wind_speed", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" m/s"), 0x0, NULL, HFILL}},
    {&hf_acceleration,
     {"Acceleration", "eep.acceleration", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" g"), 0x0, NULL, HFILL}},
    {&hf_position,
     {"Position of a valve or blind", "eep.position", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" %"), 0x0, NULL,
      HFILL}},
    {&hf_level, {"Output level", "eep.level", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, UNIT(" %"), 0x0, NULL, HFILL}},
    {&hf_channel, {"Channel", "eep.channel", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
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
