/* AM, FW, GC, MC, SM, ST, TR and TW: the master itself, its clock, and the modules that it knows. The first byte often
 * says what is asked for, and the reply repeats it. That to TR is:
 *
 *     | 0  | hour | minute | second | weekday | day | month | year |
 *       00   0E     05       1E       03        11    04      18          Wednesday 2024-04-17 14:05:30
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-message.h"
#include "openmotics/openmotics-modules.h"
#include "openmotics/openmotics-values.h"

#define FIRST_YEAR 2000

/* The bytes of a time. */
enum {
    HOUR,
    MINUTE,
    SECOND,
    WEEKDAY,
    DAY,
    MONTH,
    YEAR,
    TIME_SIZE,
};

static int hf_configuration_kind = -1;
static int hf_status_kind = -1;
static int hf_time_kind = -1;
static int hf_output_modules = -1;
static int hf_input_modules = -1;
static int hf_sensor_modules = -1;
static int hf_can_controls = -1;
static int hf_ucans = -1;
static int hf_can_inputs = -1;
static int hf_can_sensors = -1;
static int hf_rs485_power = -1;
static int hf_can_power = -1;
static int hf_max_output_modules = -1;
static int hf_max_input_modules = -1;
static int hf_max_sensor_modules = -1;
static int hf_max_ucans = -1;
static int hf_max_groups = -1;
static int hf_max_actions = -1;
static int hf_max_shutters = -1;
static int hf_max_shutter_groups = -1;
static int hf_rs485_mode = -1;
static int hf_debug_mode = -1;
static int hf_placement = -1;
static int hf_bus_errors = -1;
static int hf_module_status = -1;
static int hf_module_state = -1;
static int hf_module_scan = -1;
static int hf_module_write = -1;
static int hf_module_responded = -1;
static int hf_module_report = -1;
static int hf_time = -1;
static int hf_hour = -1;
static int hf_minute = -1;
static int hf_second = -1;
static int hf_weekday = -1;
static int hf_day = -1;
static int hf_month = -1;
static int hf_year = -1;

static const value_string configuration_kinds[] = {
    {0, "configured modules"},
    {1, "limits"},
    {0, NULL},
};
static const value_string status_kinds[] = {
    {0, "RS485 mode"},
    {1, "master version"},
    {2, "slave versions"},
    {0, NULL},
};
static const value_string time_kinds[] = {
    {0, "time and date"},
    {0, NULL},
};
static const value_string rs485_modes[] = {
    {0, "live"},
    {1, "init"},
    {2, "transparent"},
    {0, NULL},
};
static const value_string weekdays[] = {
    {1, "Monday"}, {2, "Tuesday"},  {3, "Wednesday"}, {4, "Thursday"},
    {5, "Friday"}, {6, "Saturday"}, {7, "Sunday"},    {0, NULL},
};
static const value_string placements[] = {
    {'C', "on the built-in CAN bus"},
    {'E', "external RS485"},
    {'I', "internal"},
    {'V', "virtual"},
    {'c', "behind a CAN Control"},
    {0, NULL},
};
static const value_string module_states[] = {
    {0, "OK"},      {1, "degraded 1"},     {2, "degraded 2"}, {3, "degraded 3"},
    {4, "offline"}, {5, "forced offline"}, {0, NULL},
};

static const layout_t time_fields[] = {
    [HOUR] = {.hf = &hf_hour, .size = 1, .max = 23},
    [MINUTE] = {.hf = &hf_minute, .size = 1, .max = 59},
    [SECOND] = {.hf = &hf_second, .size = 1, .max = 59},
    [WEEKDAY] = {.hf = &hf_weekday, .size = 1, .min = 1, .max = 7},
    [DAY] = {.hf = &hf_day, .size = 1, .min = 1, .max = 31},
    [MONTH] = {.hf = &hf_month, .size = 1, .min = 1, .max = 12},
    [YEAR] = {.hf = &hf_year, .size = 1, .max = 99},
};

static void add_two_digits(info_line_t *text, const char *before, unsigned value)
{
    info_add(text, before, value < 10 ? "0" : "");
    info_uint(text, "", value);
}

static void say_time(const cursor_t *cursor, int offset, const uint8_t *bytes)
{
    info_line_t *info = cursor->frame->info;
    info_line_t text;

    info_init(&text, info->wanted || cursor->tree);
    info_uint(&text, "", FIRST_YEAR + bytes[YEAR]);
    add_two_digits(&text, "-", bytes[MONTH]);
    add_two_digits(&text, "-", bytes[DAY]);
    add_two_digits(&text, " ", bytes[HOUR]);
    add_two_digits(&text, ":", bytes[MINUTE]);
    add_two_digits(&text, ":", bytes[SECOND]);
    if (cursor->frame->intact)
        add_generated_string(cursor->tree, hf_time, cursor->tvb, offset, TIME_SIZE, text.chars);
    info_add(info, ", ", val_to_str_const(bytes[WEEKDAY], weekdays, "no weekday"));
    info_add(info, " ", text.chars);
}

static void dissect_time(cursor_t *cursor)
{
    int offset = cursor->offset;
    bool valid = true;

    if (!cursor_need(cursor, TIME_SIZE, "the time"))
        return;

    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, offset, TIME_SIZE);

    for (int i = 0; i < TIME_SIZE; i++) {
        layout_t field = time_fields[i];

        if (i == DAY && g_date_valid_month(bytes[MONTH]))
            field.max = g_date_get_days_in_month(bytes[MONTH], FIRST_YEAR + bytes[YEAR]);
        layout_field(cursor, &field, NULL, NULL);
        valid = valid && bytes[i] >= field.min && bytes[i] <= field.max;
    }
    say_time(cursor, offset, bytes);
    if (!valid)
        info_mark(cursor->frame->info, "[out of range]");
}

static void module_status(const cursor_t *at, const layout_t *field)
{
    static int *const bits[] = {&hf_module_report, &hf_module_responded, &hf_module_write, &hf_module_scan, NULL};
    static const layout_t state = {.hf = &hf_module_state, .size = 1, .say = "state"};
    cursor_t cursor = *at;
    uint32_t value;
    proto_item *item;

    cursor_add_bits(&cursor, *field->hf, field->size, bits, NULL);
    cursor.offset = at->offset;
    if (layout_field(&cursor, &state, &value, &item) && value != 0 && try_val_to_str(value, module_states)) {
        /* Before the status come the address and the count of bus errors. */
        om_module_t module = om_module_at(at->tvb, at->offset - 2 - OM_SLAVE_ADDRESS_SIZE, OM_SLAVE_ADDRESS_SIZE);
        const char *name = try_val_to_str(value, module_states);

        om_warn_module_fault(at->frame, item, module,
                             wmem_strconcat(at->frame->pinfo->pool, "the module is ", name, NULL));
    }
}

static void check_slave_version(cursor_t *cursor)
{
    frame_t *frame = cursor->frame;

    if (frame->intact && tvb_get_ntoh24(cursor->tvb, cursor->offset - 3) == 0) {
        om_module_t module = om_module_at(cursor->tvb, OPENMOTICS_HEADER_LENGTH, OM_SLAVE_ADDRESS_SIZE);

        om_warn_module_fault(frame, frame->item, module, "the module did not answer the version request");
        info_add(frame->info, " (no answer)", "");
    }
}

static const layout_t configuration_head[] = {{.hf = &hf_configuration_kind, .size = 1, .say = ""}, {0}};
static const layout_t configured[] = {
    {.hf = &hf_output_modules, .size = 1, .say = "output modules"},
    {.hf = &hf_input_modules, .size = 1, .say = "input modules"},
    {.hf = &hf_sensor_modules, .size = 1, .say = "sensor modules"},
    {.hf = &hf_ucans, .size = 1, .say = "uCANs"},
    {.hf = &hf_can_inputs, .size = 1},
    {.hf = &hf_can_sensors, .size = 1},
    {.hf = &hf_rs485_power, .size = 1, .say = "RS485 power", .flags = LAYOUT_OPTIONAL},
    {.hf = &hf_can_power, .size = 1, .say = "CAN power"},
    {0},
};
static const layout_t limits[] = {
    {.hf = &hf_max_output_modules, .size = 1, .say = "output modules"},
    {.hf = &hf_max_input_modules, .size = 1, .say = "input modules"},
    {.hf = &hf_max_sensor_modules, .size = 1, .say = "sensor modules"},
    {.hf = &hf_max_ucans, .size = 1, .say = "uCANs"},
    {.hf = &hf_max_groups, .size = 2},
    {.hf = &hf_max_actions, .size = 2},
    {.hf = &hf_max_shutters, .size = 1, .flags = LAYOUT_OPTIONAL},
    {.hf = &hf_max_shutter_groups, .size = 1},
    {0},
};
static const om_variant_t configuration_replies[] = {
    {.length = 7, .layout = configured, .selectors = OM_FOR(0)},
    {.length = 9, .layout = configured, .selectors = OM_FOR(0)},
    {.length = 9, .layout = limits, .selectors = OM_FOR(1)},
    {.length = 11, .layout = limits, .selectors = OM_FOR(1)},
    {0},
};

static const layout_t status_head[] = {{.hf = &hf_status_kind, .size = 1, .say = ""}, {0}};
static const layout_t modes[] = {
    {.hf = &hf_rs485_mode, .size = 1, .say = "mode"},
    {.hf = &hf_debug_mode, .size = 1, .say = "action debug mode", .flags = LAYOUT_OPTIONAL},
    {0},
};
static const layout_t master_version[] = {{.hf = &hf_om_version, .size = 3, .say = "", .custom = om_version}, {0}};
static const layout_t rs485_mode[] = {{.hf = &hf_rs485_mode, .size = 1, .say = "RS485 mode"}, {0}};
static const layout_t two_unused[] = {{.hf = &hf_om_unused, .size = 2}, {0}};
static const layout_t modules_to_ask[] = {
    {.hf = &hf_output_modules, .size = 1, .say = "output modules"},
    {.hf = &hf_input_modules, .size = 1, .say = "input modules"},
    {.hf = &hf_sensor_modules, .size = 1, .say = "sensor modules"},
    {.hf = &hf_can_controls, .size = 1, .say = "CAN Controls"},
    {0},
};
static const om_variant_t status_replies[] = {
    {.length = 2, .layout = modes, .selectors = OM_FOR(0)},
    {.length = 3, .layout = modes, .selectors = OM_FOR(0)},
    {.length = 4, .layout = master_version, .selectors = OM_FOR(1)},
    {.length = 2, .layout = rs485_mode, .selectors = OM_FOR(2)},
    {.length = 3, .layout = two_unused, .selectors = OM_FOR(2)},
    {.length = 5, .layout = modules_to_ask, .selectors = OM_FOR(2)},
    {0},
};

static const layout_t module_head[] = {
    {.hf = &hf_om_module, .size = 1, .say = "module"}, {.hf = &hf_om_module_kind, .size = 1, .say = "kind"}, {0}};
static const layout_t module_detail[] = {
    {.hf = &hf_placement, .size = 1, .say = ""},
    {.hf = &hf_om_address, .size = 4, .say = "address", .custom = om_module_address},
    {.hf = &hf_bus_errors, .size = 2, .say = "bus errors"},
    {.hf = &hf_module_status, .size = 1, .custom = module_status},
    {0},
};
static const layout_t added_module[] = {
    {.hf = &hf_om_module_kind, .size = 1, .say = "kind"},
    {.hf = &hf_om_module, .size = 1, .say = "number"},
    {.hf = &hf_om_address, .size = 4, .say = "address", .custom = om_module_address},
    {0},
};
static const layout_t slave_version[] = {
    {.hf = &hf_om_address, .size = 4, .say = "module", .custom = om_module_address},
    {.hf = &hf_om_version, .size = 3, .say = "version", .custom = om_version},
    {0},
};

static const layout_t time_head[] = {{.hf = &hf_time_kind, .size = 1}, {0}};
static const om_variant_t with_time[] = {{.length = 1 + TIME_SIZE, .dissect = dissect_time, .selectors = OM_FOR(0)},
                                         {0}};
static const om_variant_t head_alone[] = {{.length = 1}, {0}};

static const om_instruction_t instructions[] = {
    {.letters = "AM", .name = "Module added", .replies = OM_VARIANTS({.length = 6, .layout = added_module})},
    {.letters = "FW",
     .name = "Slave firmware version",
     .replies = OM_VARIANTS({.length = 7, .layout = slave_version, .dissect = check_slave_version})},
    {.letters = "GC",
     .name = "General configuration",
     .head = configuration_head,
     .requests = head_alone,
     .replies = configuration_replies},
    {.letters = "MC",
     .name = "Module configuration",
     .head = module_head,
     .requests = OM_VARIANTS({.length = 2}),
     .replies = OM_VARIANTS({.length = 10, .layout = module_detail})},
    {.letters = "SM", .name = "Set the RS485 mode", .head = rs485_mode, .requests = head_alone, .replies = head_alone},
    {.letters = "ST", .name = "Status read", .head = status_head, .requests = head_alone, .replies = status_replies},
    {.letters = "TR", .name = "Time and date read", .head = time_head, .requests = head_alone, .replies = with_time},
    {.letters = "TW", .name = "Time and date write", .head = time_head, .requests = with_time, .replies = with_time},
    {0},
};

const om_instruction_t *om_register_system(int proto)
{
    static hf_register_info hf[] = {
        {&hf_configuration_kind,
         {"Information", "openmotics.info_type", FT_UINT8, BASE_DEC, VALS(configuration_kinds), 0x0, NULL, HFILL}},
        {&hf_status_kind,
         {"Information", "openmotics.info_type", FT_UINT8, BASE_DEC, VALS(status_kinds), 0x0, NULL, HFILL}},
        {&hf_time_kind,
         {"Information", "openmotics.info_type", FT_UINT8, BASE_DEC, VALS(time_kinds), 0x0, NULL, HFILL}},
        {&hf_output_modules,
         {"Output modules", "openmotics.count.output_modules", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_input_modules,
         {"Input modules", "openmotics.count.input_modules", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_sensor_modules,
         {"Sensor modules", "openmotics.count.sensor_modules", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_can_controls,
         {"CAN Controls", "openmotics.count.can_controls", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_ucans, {"uCANs", "openmotics.count.ucans", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_can_inputs, {"CAN inputs", "openmotics.count.can_inputs", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_can_sensors, {"CAN sensors", "openmotics.count.can_sensors", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_rs485_power,
         {"RS485 power", "openmotics.rs485_power", FT_UINT8, BASE_DEC, VALS(om_off_on), 0x0, NULL, HFILL}},
        {&hf_can_power, {"CAN power", "openmotics.can_power", FT_UINT8, BASE_DEC, VALS(om_off_on), 0x0, NULL, HFILL}},
        {&hf_max_output_modules,
         {"Most output modules", "openmotics.max.output_modules", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_max_input_modules,
         {"Most input modules", "openmotics.max.input_modules", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_max_sensor_modules,
         {"Most sensor modules", "openmotics.max.sensor_modules", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_max_ucans,
         {"Most uCANs", "openmotics.max.ucans", FT_UINT8, BASE_DEC, NULL, 0x0, "On the built-in CAN bus", HFILL}},
        {&hf_max_groups,
         {"Most group actions", "openmotics.max.group_actions", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_max_actions,
         {"Most basic actions", "openmotics.max.basic_actions", FT_UINT16, BASE_DEC, NULL, 0x0,
          "In all group actions together", HFILL}},
        {&hf_max_shutters, {"Most shutters", "openmotics.max.shutters", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_max_shutter_groups,
         {"Most shutter groups", "openmotics.max.shutter_groups", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_rs485_mode,
         {"RS485 mode", "openmotics.rs485_mode", FT_UINT8, BASE_DEC, VALS(rs485_modes), 0x0, NULL, HFILL}},
        {&hf_debug_mode,
         {"Action debug mode", "openmotics.debug_mode", FT_UINT8, BASE_DEC, NULL, 0x0,
          "Makes the master report each executed action as an event", HFILL}},
        {&hf_placement,
         {"Placement", "openmotics.module.placement", FT_UINT8, BASE_HEX, VALS(placements), 0x0, NULL, HFILL}},
        {&hf_bus_errors, {"Bus errors", "openmotics.module.errors", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_module_status, {"Status", "openmotics.module.status", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_module_state,
         {"Module state", "openmotics.module.state", FT_UINT8, BASE_DEC, VALS(module_states), 0x0F, NULL, HFILL}},
        {&hf_module_scan, {"Scan", "openmotics.module.scan", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x10, NULL, HFILL}},
        {&hf_module_write,
         {"Write the FRAM", "openmotics.module.write_fram", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x20, NULL, HFILL}},
        {&hf_module_responded,
         {"Responded", "openmotics.module.responded", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x40, NULL, HFILL}},
        {&hf_module_report,
         {"Report errors", "openmotics.module.report_errors", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x80, NULL, HFILL}},
        {&hf_time, {"Date and time", "openmotics.time", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_hour, {"Hour", "openmotics.time.hour", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_minute, {"Minute", "openmotics.time.minute", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_second, {"Second", "openmotics.time.second", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_weekday, {"Weekday", "openmotics.time.weekday", FT_UINT8, BASE_DEC, VALS(weekdays), 0x0, NULL, HFILL}},
        {&hf_day, {"Day", "openmotics.time.day", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_month, {"Month", "openmotics.time.month", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_year, {"Year", "openmotics.time.year", FT_UINT8, BASE_DEC, NULL, 0x0, "Since 2000", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return instructions;
}
