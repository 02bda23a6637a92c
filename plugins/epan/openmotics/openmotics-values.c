/* Fields and values that occur in several OpenMotics instructions and in the tunnelled protocols.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-values.h"

#define MAX_PARTS 4

int hf_om_address = -1;
int hf_om_board_temperature = -1;
int hf_om_brightness = -1;
int hf_om_bus_state = -1;
int hf_om_co2 = -1;
int hf_om_device = -1;
int hf_om_extra = -1;
int hf_om_extra_value = -1;
int hf_om_group_action = -1;
int hf_om_humidity = -1;
int hf_om_input = -1;
int hf_om_level = -1;
int hf_om_lock = -1;
int hf_om_modbus_address = -1;
int hf_om_modbus_model = -1;
int hf_om_modbus_speed = -1;
int hf_om_modbus_type = -1;
int hf_om_module = -1;
int hf_om_module_kind = -1;
int hf_om_output = -1;
int hf_om_pulse_counter = -1;
int hf_om_pulses = -1;
int hf_om_second_temperature = -1;
int hf_om_sensor = -1;
int hf_om_shutter = -1;
int hf_om_shutter_group = -1;
int hf_om_temperature = -1;
int hf_om_thermostat_mode = -1;
int hf_om_thermostat_setpoint = -1;
int hf_om_timer = -1;
int hf_om_timer_seconds = -1;
int hf_om_timer_type = -1;
int hf_om_ucan_address = -1;
int hf_om_unused = -1;
int hf_om_validation_bit = -1;
int hf_om_value = -1;
int hf_om_version = -1;
int hf_om_voc = -1;
int hf_om_voltage = -1;

static int hf_level_percent = -1;
static int hf_celsius = -1;
static int hf_percent = -1;
static int hf_lux = -1;
static int hf_modbus_voc = -1;
static int hf_modbus_co2 = -1;
static int hf_modbus_humidity = -1;
static int hf_modbus_temperature = -1;
static int hf_modbus_light = -1;
static int hf_modbus_sound = -1;

int *const om_modbus_type_bits[] = {&hf_modbus_voc,
                                    &hf_modbus_co2,
                                    &hf_modbus_humidity,
                                    &hf_modbus_temperature,
                                    &hf_modbus_light,
                                    &hf_modbus_sound,
                                    NULL};

const layout_scale_t om_celsius = {.hf = &hf_celsius, .factor = 0.5, .offset = -32};
const layout_scale_t om_percent = {.hf = &hf_percent, .factor = 0.5};
const layout_scale_t om_lux = {.hf = &hf_lux, .factor = 1};

const value_string om_absent_byte[] = {{0xFF, "absent"}, {0, NULL}};
const value_string om_absent_word[] = {{0xFFFF, "absent"}, {0, NULL}};
const value_string om_off_on[] = {{0, "off"}, {1, "on"}, {0, NULL}};
const value_string om_timer_types[] = {{0, "none"}, {1, "100 ms"}, {2, "1 s"}, {3, "1 min"}, {0, NULL}};

static const value_string lock_states[] = {
    {0, "unlocked"},
    {1, "locked"},
    {0, NULL},
};
static const value_string module_kinds[] = {
    {0, "output"}, {1, "input"}, {2, "sensor"}, {3, "CAN Control"}, {0, NULL},
};

/* The first byte of a module's address. */
static const value_string address_letters[] = {
    {'C', "CAN Control"},
    {'D', "dim control"},
    {'I', "input module"},
    {'L', "open collector module"},
    {'O', "output module"},
    {'R', "shutter module"},
    {'T', "sensor module"},
    {'b', "inputs of uCANs"},
    {'d', "built-in or virtual dim control"},
    {'i', "built-in or virtual inputs"},
    {'l', "built-in or virtual open collectors"},
    {'o', "built-in or virtual outputs"},
    {'s', "sensors of uCANs"},
    {'t', "built-in or virtual sensors"},
    {0, NULL},
};

static const value_string modbus_models[] = {
    {0, "OpenMotics colour thermostat"},
    {1, "Heatmiser"},
    {255, "OpenMotics colour thermostat"},
    {0, NULL},
};
static const value_string modbus_speeds[] = {
    {0, "4800 baud"},  {1, "9600 baud"},   {2, "19200 baud"},  {3, "38400 baud"},
    {4, "57600 baud"}, {5, "115200 baud"}, {255, "4800 baud"}, {0, NULL},
};

static const unit_name_string units_lux = {" lx", NULL};

bool om_say_label(const cursor_t *at, const layout_t *field)
{
    info_line_t *info = at->frame->info;

    if (!field->say || !info->wanted)
        return false;
    info_add(info, ", ", field->say);
    if (field->say[0])
        info_add(info, " ", "");
    return true;
}

static proto_item *add_dotted(const cursor_t *at, const layout_t *field, const uint8_t *parts, int count, bool padded)
{
    char dotted[MAX_PARTS * sizeof "255"];
    size_t used = 0;

    DISSECTOR_ASSERT(count > 0 && count <= MAX_PARTS);
    for (int i = 0; i < count; i++) {
        if (padded || parts[i] >= 100)
            dotted[used++] = (char)('0' + parts[i] / 100);
        if (padded || parts[i] >= 10)
            dotted[used++] = (char)('0' + parts[i] / 10 % 10);
        dotted[used++] = (char)('0' + parts[i] % 10);
        dotted[used++] = i + 1 < count ? '.' : '\0';
    }
    if (om_say_label(at, field))
        info_add(at->frame->info, "", dotted);
    return tree_add_string(at->tree, *field->hf, at->tvb, at->offset, field->size, dotted);
}

void om_address(const cursor_t *at, const layout_t *field)
{
    add_dotted(at, field, cursor_bytes(at, at->offset, field->size), field->size, true);
}

void om_module_address(const cursor_t *at, const layout_t *field)
{
    const uint8_t *bytes = cursor_bytes(at, at->offset, field->size);
    proto_item *item = add_dotted(at, field, bytes, field->size, true);
    const char *kind = shows_labels(item) ? try_val_to_str(bytes[0], address_letters) : NULL;

    if (kind)
        proto_item_append_text(item, " (%s)", kind);
}

void om_version(const cursor_t *at, const layout_t *field)
{
    add_dotted(at, field, cursor_bytes(at, at->offset, field->size), field->size, false);
}

void om_version_of(const cursor_t *at, const layout_t *field, const uint8_t *parts, int count)
{
    proto_item_set_generated(add_dotted(at, field, parts, count, false));
}

void om_level(const cursor_t *at, const layout_t *field)
{
    uint32_t level = cursor_peek(at, field->size);

    tree_add_uint(at->tree, *field->hf, at->tvb, at->offset, field->size, level);
    /* Rounded down, as the gateway shows it. */
    if (level <= UINT8_MAX && at->frame->intact)
        add_generated_uint(at->tree, hf_level_percent, at->tvb, at->offset, field->size, level * 100 / UINT8_MAX);
    if (om_say_label(at, field))
        info_uint(at->frame->info, "", level);
}

void om_timer(const cursor_t *at, const layout_t *field, int hf_seconds, uint8_t type)
{
    static const unsigned tenths_per_count[] = {0, 1, 10, 600};
    uint32_t count = cursor_peek(at, field->size);
    info_line_t *info = at->frame->info;

    tree_add_uint(at->tree, *field->hf, at->tvb, at->offset, field->size, count);
    if (type >= G_N_ELEMENTS(tenths_per_count)) {
        if (om_say_label(at, field))
            info_uint(info, "", count);
    } else if (type && at->frame->intact) {
        double seconds = count * tenths_per_count[type] / 10.0;

        add_generated_double(at->tree, hf_seconds, at->tvb, at->offset, field->size, seconds);
        if (om_say_label(at, field))
            info_duration(info, "", seconds);
    }
}

void om_say_flags(info_line_t *text, int *const *bits, uint32_t value)
{
    const char *before = ", ";

    for (; *bits; bits++) {
        const header_field_info *bit = proto_registrar_get_nth(**bits);

        if (value & bit->bitmask) {
            info_add(text, before, bit->name);
            before = " + ";
        }
    }
    if (before[0] == ',')
        info_add(text, before, "none");
}

void om_flags(const cursor_t *at, const layout_t *field)
{
    cursor_t cursor = *at;
    info_line_t words;
    uint32_t value;

    cursor_add_bits(&cursor, *field->hf, field->size, field->bits, &value);
    if (field->say && at->frame->info->wanted) {
        info_init(&words, true);
        om_say_flags(&words, field->bits, value);
        info_add(at->frame->info, ", ", field->say);
        info_add(at->frame->info, field->say[0] ? ": " : "", words.chars + strlen(", "));
    }
}

const char *om_field_words(cursor_t *cursor, const layout_t *field, info_line_t *scratch, bool wanted)
{
    frame_t *frame = cursor->frame;
    info_line_t *info = frame->info;

    /* A snap length must throw now, and not while the frame points at the scratch line. */
    (void)cursor_bytes(cursor, cursor->offset, field->size);
    info_init(scratch, wanted);
    frame->info = scratch;
    layout_field(cursor, field, NULL, NULL);
    frame->info = info;
    return scratch->chars + MIN(scratch->length, sizeof ", " - 1);
}

void om_unknown_rest(cursor_t *cursor, const char *what)
{
    frame_t *frame = cursor->frame;

    if (cursor_left(cursor) > 0)
        info_bytes(frame->info, ", data ", cursor->tvb, cursor->offset, cursor_left(cursor), 8);

    proto_item *item = cursor_undecoded(cursor);

    warn_expert(frame, item ? item : frame->item, &frame->fields->ei_unknown_code, "No layout is known for %s", what);
}

void om_mark_damaged(frame_t *frame)
{
    warn_bad_checksum(frame);
    info_close(frame->info);
}

bool om_checksum(cursor_t *cursor, int size, uint32_t right, int hf, int hf_status, expert_field *ei)
{
    bool good = cursor_peek(cursor, size) == right;

    if (!good || field_is_wanted(cursor->tree, hf) || field_is_wanted(cursor->tree, hf_status))
        proto_tree_add_checksum(cursor->tree, cursor->tvb, cursor->offset, hf, hf_status, ei, cursor->frame->pinfo,
                                right, ENC_BIG_ENDIAN, PROTO_CHECKSUM_VERIFY);
    cursor->offset += size;
    return good;
}

void om_register_values(int proto)
{
    static hf_register_info hf[] = {
        {&hf_om_device,
         {"Device", "openmotics.device", FT_UINT16, BASE_DEC, NULL, 0x0,
          "The number of an output, input or the like, as the type has it", HFILL}},
        {&hf_om_extra,
         {"Extra parameter", "openmotics.extra", FT_UINT16, BASE_DEC, NULL, 0x0,
          "A level, a time or the like, as the action has it", HFILL}},
        {&hf_om_value,
         {"Value", "openmotics.value", FT_UINT16, BASE_DEC, NULL, 0x0, "A number whose scale is not documented",
          HFILL}},
        {&hf_om_unused, {"Unused", "openmotics.unused", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_om_address, {"Module address", "openmotics.address", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_om_ucan_address,
         {"uCAN address", "openmotics.ucan.address", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_om_version, {"Firmware version", "openmotics.version", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_om_module, {"Module", "openmotics.module", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_om_module_kind,
         {"Module kind", "openmotics.module.kind", FT_UINT16, BASE_DEC, VALS(module_kinds), 0x0, NULL, HFILL}},
        {&hf_om_bus_state,
         {"Bus power", "openmotics.bus_power", FT_UINT16, BASE_DEC, VALS(om_off_on), 0x0, NULL, HFILL}},
        {&hf_om_input, {"Input", "openmotics.input", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_om_output, {"Output", "openmotics.output", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_om_sensor, {"Sensor", "openmotics.sensor", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_om_shutter, {"Shutter", "openmotics.shutter", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_om_shutter_group,
         {"Shutter group", "openmotics.shutter_group", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_om_lock, {"Lock", "openmotics.lock", FT_UINT8, BASE_DEC, VALS(lock_states), 0x0, NULL, HFILL}},
        {&hf_om_level, {"Dimmer level", "openmotics.level", FT_UINT16, BASE_DEC, NULL, 0x0, "From 0 to 255", HFILL}},
        {&hf_level_percent,
         {"Dimmer percentage", "openmotics.level.percent", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &unit_percent, 0x0,
          NULL, HFILL}},
        {&hf_om_timer,
         {"Timer count", "openmotics.timer", FT_UINT16, BASE_DEC, NULL, 0x0, "In the timer's unit", HFILL}},
        {&hf_om_timer_type,
         {"Timer unit", "openmotics.timer.type", FT_UINT8, BASE_DEC, VALS(om_timer_types), 0x0, NULL, HFILL}},
        {&hf_om_timer_seconds,
         {"Timer", "openmotics.timer.seconds", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_seconds, 0x0, NULL,
          HFILL}},
        {&hf_om_pulses, {"Pulses", "openmotics.pulses", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_om_temperature,
         {"Raw temperature", "openmotics.temperature.raw", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(om_absent_byte),
          0x0, NULL, HFILL}},
        {&hf_celsius,
         {"Temperature", "openmotics.temperature", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_celsius, 0x0, NULL,
          HFILL}},
        {&hf_om_humidity,
         {"Raw humidity", "openmotics.humidity.raw", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(om_absent_byte), 0x0,
          NULL, HFILL}},
        {&hf_percent,
         {"Humidity", "openmotics.humidity", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_percent, 0x0, NULL, HFILL}},
        {&hf_om_brightness,
         {"Raw brightness", "openmotics.brightness.raw", FT_UINT16, BASE_DEC | BASE_SPECIAL_VALS, VALS(om_absent_word),
          0x0, NULL, HFILL}},
        {&hf_lux,
         {"Brightness", "openmotics.brightness", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_lux, 0x0, NULL,
          HFILL}},
        {&hf_om_co2,
         {"CO2", "openmotics.co2", FT_UINT16, BASE_DEC | BASE_SPECIAL_VALS, VALS(om_absent_word), 0x0, NULL, HFILL}},
        {&hf_om_voc,
         {"VOC", "openmotics.voc", FT_UINT16, BASE_DEC | BASE_SPECIAL_VALS, VALS(om_absent_word), 0x0, NULL, HFILL}},
        {&hf_om_thermostat_mode,
         {"Thermostat mode", "openmotics.thermostat.mode", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_om_thermostat_setpoint,
         {"Raw setpoint", "openmotics.thermostat.setpoint", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_om_group_action,
         {"Group action", "openmotics.group_action", FT_UINT16, BASE_DEC, NULL, 0x0, "A stored list of basic actions",
          HFILL}},
        {&hf_om_validation_bit,
         {"Validation bit", "openmotics.validation_bit", FT_UINT16, BASE_DEC, NULL, 0x0,
          "A flag in the master that actions set and test", HFILL}},
        {&hf_om_pulse_counter, {"Counter", "openmotics.pulses.counter", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_om_extra_value,
         {"Extra sensor value", "openmotics.sensor.extra", FT_UINT16, BASE_DEC | BASE_SPECIAL_VALS,
          VALS(om_absent_word), 0x0, NULL, HFILL}},
        {&hf_om_voltage,
         {"Voltage", "openmotics.voltage", FT_UINT16, BASE_DEC | BASE_UNIT_STRING, &unit_millivolts, 0x0, NULL, HFILL}},
        {&hf_om_board_temperature,
         {"Board temperature", "openmotics.board_temperature", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &unit_celsius,
          0x0, NULL, HFILL}},
        {&hf_om_modbus_address,
         {"Modbus address", "openmotics.ucan.modbus.address", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_om_modbus_type,
         {"Modbus type", "openmotics.ucan.modbus.type", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_om_modbus_model,
         {"Modbus model", "openmotics.ucan.modbus.model", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(modbus_models),
          0x0, NULL, HFILL}},
        {&hf_om_modbus_speed,
         {"Modbus speed", "openmotics.ucan.modbus.speed", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(modbus_speeds),
          0x0, NULL, HFILL}},
        {&hf_om_second_temperature,
         {"Raw second temperature", "openmotics.temperature.raw", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS,
          VALS(om_absent_byte), 0x0, NULL, HFILL}},
        {&hf_modbus_voc,
         {"VOC", "openmotics.ucan.modbus.type.voc", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x80,
          "Whether the Modbus device measures this", HFILL}},
        {&hf_modbus_co2,
         {"CO2", "openmotics.ucan.modbus.type.co2", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x40,
          "Whether the Modbus device measures this", HFILL}},
        {&hf_modbus_humidity,
         {"Humidity", "openmotics.ucan.modbus.type.humidity", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x20,
          "Whether the Modbus device measures this", HFILL}},
        {&hf_modbus_temperature,
         {"Temperature", "openmotics.ucan.modbus.type.temperature", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x10,
          "Whether the Modbus device measures this", HFILL}},
        {&hf_modbus_light,
         {"Light", "openmotics.ucan.modbus.type.light", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x08,
          "Whether the Modbus device measures this", HFILL}},
        {&hf_modbus_sound,
         {"Sound", "openmotics.ucan.modbus.type.sound", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x04,
          "Whether the Modbus device measures this", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
