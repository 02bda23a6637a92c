/* The map of an OpenMotics master's memory, as the vendor's gateway uses it. Most pages belong to a module, and hold
 * arrays with an item for each of its 8 outputs, inputs or sensors. Page 1 is that of output module 0:
 *
 *     0         4         7           23       31       39 ...  128
 *     | address | version | timers    | timer  | output | ...   | names  |
 *     |         |         | 8 x 2     | types  | types  |       | 8 x 16 |
 *
 *     page 1, offset 176 is 128 + 3 * 16: the name of output 3
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-memory-map.h"

#include "openmotics/openmotics-meaning.h"
#include "openmotics/openmotics-values.h"

#define NO_PAIR 0xFF
#define UNSET_WORD 0xFFFF
#define LAST_GROUP_ACTION 255

enum {
    LINK_OUTPUT = 0x03FF,
    LINK_PRESS = 0x0400,
    LINK_DIMS_UP = 0x0800,
    LINK_ONE_SECOND = 0x1000,
    LINK_TWO_SECONDS = 0x2000,
    LINK_DOUBLE = 0x8000,
    LINK_ACTIONS = LINK_PRESS | LINK_ONE_SECOND | LINK_TWO_SECONDS | LINK_DOUBLE,
};

/* An array of values, at the same place in each page of a section. */
typedef struct {
    uint8_t offset;
    uint16_t count;
    om_kind_t owner;
    const char *what;
    const layout_t *field;
    uint8_t stride;      /* From one item to the next, if that is more than their size. */
    uint8_t skipped;     /* Owners of this page that another array has before these. */
    uint8_t page_owners; /* How many a page has in all, if that is more than `count`. */
} array_t;

/* Pages with the same arrays. The owners are numbered through from page to page. */
typedef struct {
    uint8_t memory;
    uint16_t first_page;
    uint16_t pages;
    const array_t *arrays;
    bool every_other_page;
} section_t;

static int hf_name = -1;
static int hf_byte = -1;
static int hf_word = -1;
static int hf_bits = -1;
static int hf_bytes = -1;
static int hf_flags = -1;
static int hf_automatic = -1;
static int hf_new_firmware = -1;
static int hf_handshake = -1;
static int hf_no_events = -1;
static int hf_no_action_log = -1;
static int hf_error_log = -1;
static int hf_health_check = -1;
static int hf_termination = -1;
static int hf_timer_type = -1;
static int hf_output_type = -1;
static int hf_output_dali = -1;
static int hf_input_dali = -1;
static int hf_contact = -1;
static int hf_counter = -1;
static int hf_link = -1;
static int hf_link_output = -1;
static int hf_link_press = -1;
static int hf_link_dims_up = -1;
static int hf_link_one_second = -1;
static int hf_link_two_seconds = -1;
static int hf_link_double = -1;
static int hf_follower = -1;
static int hf_slot = -1;
static int hf_ucan_control = -1;
static int hf_pair = -1;
static int hf_even_down = -1;
static int hf_plain_pairs = -1;
static int hf_uptime = -1;
static int hf_offset_steps = -1;
static int hf_offset = -1;
static int hf_inverse = -1;

static const value_string terminations[] = {{0, "off"}, {255, "on"}, {0, NULL}};
static const value_string timer_types[] = {
    {0, "none"}, {1, "100 ms"}, {2, "1 s"}, {3, "absolute"}, {255, "none"}, {0, NULL},
};
static const value_string output_types[] = {
    {0, "outlet"},      {1, "valve"},  {2, "alarm"},           {3, "appliance"},
    {4, "pump"},        {5, "HVAC"},   {6, "generic"},         {7, "motor"},
    {8, "ventilation"}, {9, "heater"}, {127, "shutter relay"}, {255, "light"},
    {0, NULL},
};
static const value_string linked_outputs[] = {{LINK_OUTPUT, "none"}, {0, NULL}};
static const value_string unset_word[] = {{UNSET_WORD, "none"}, {0, NULL}};
static const value_string can_controls[] = {{100, "none"}, {0, NULL}};

/* The last range of each stands for none. */
static const range_string output_dali_links[] = {
    {0, 63, "DALI output"}, {64, 79, "DALI group"}, {80, 255, "none"}, {0, 0, NULL}};
static const range_string input_dali_links[] = {
    {0, 63, "Lunatone"}, {64, 127, "Helvar"}, {128, 255, "none"}, {0, 0, NULL}};
static const range_string counters[] = {{0, 31, "in use"}, {32, 255, "none"}, {0, 0, NULL}};
static const range_string followers[] = {
    {0, LAST_GROUP_ACTION, "in use"}, {LAST_GROUP_ACTION + 1, UNSET_WORD, "none"}, {0, 0, NULL}};

static const true_false_string open_or_closed = {"normally open", "normally closed"};

/* Adds a field that has its own words, and returns its value. */
static uint32_t add_silently(const cursor_t *at, const layout_t *field)
{
    cursor_t cursor = *at;
    uint32_t value;

    cursor_add_bits(&cursor, *field->hf, field->size, field->bits, &value);
    return value;
}

static void say_owner(const cursor_t *at, om_thing_t thing)
{
    const char *name = om_add_name(at, thing);

    info_add(at->frame->info, ", ", "");
    om_put_thing(at->frame->info, thing);
    om_put_quoted(at->frame->info, name);
}

void om_stored_name(const cursor_t *at, const layout_t *field)
{
    info_line_t name;

    info_init(&name, true);
    om_put_name(&name, cursor_bytes(at, at->offset, field->size), field->size);
    proto_tree_add_string(at->tree, *field->hf, at->tvb, at->offset, field->size, name.chars);
    info_add(at->frame->info, ", \"", name.chars);
    info_add(at->frame->info, "\"", "");
}

/* "70 (DALI group)", or "none". */
static void add_ranged(const cursor_t *at, const layout_t *field)
{
    uint32_t value = add_silently(at, field);
    const char *range = field_cache_value_name(*field->hf, value);
    info_line_t *info = at->frame->info;

    if (g_str_equal(range, "none")) {
        info_add(info, ", ", range);
    } else {
        info_uint(info, ", ", value);
        info_add(info, " (", range);
        info_add(info, ")", "");
    }
}

static void add_follower(const cursor_t *at, const layout_t *field)
{
    uint32_t number = add_silently(at, field);

    if (number <= LAST_GROUP_ACTION)
        say_owner(at, (om_thing_t){.kind = OM_GROUP_ACTION, .number = number});
    else
        info_add(at->frame->info, ", ", "none");
}

/* A link either switches an output itself, or runs the actions whose bits are set. */
static void add_link(const cursor_t *at, const layout_t *field)
{
    uint32_t link = add_silently(at, field);
    uint32_t output = link & LINK_OUTPUT;

    if (link == UNSET_WORD || (output == LINK_OUTPUT && !(link & LINK_ACTIONS)))
        info_add(at->frame->info, ", ", "none");
    else if (link & LINK_ACTIONS)
        om_say_flags(at->frame->info, field->bits, link & LINK_ACTIONS);
    else
        say_owner(at, (om_thing_t){.kind = OM_OUTPUT, .number = output});
}

static void add_pair(const cursor_t *at, const layout_t *field)
{
    uint32_t pair = add_silently(at, field);

    if (pair == NO_PAIR) {
        info_add(at->frame->info, ", ", "none");
    } else {
        info_uint(at->frame->info, ", ", 2 * pair);
        info_uint(at->frame->info, " and ", 2 * pair + 1);
    }
}

/* "0 3 4" for the bits that are set, or "none". */
static void say_bit_numbers(info_line_t *info, uint32_t bits)
{
    info_add(info, ",", bits ? "" : " none");
    for (unsigned bit = 0; bits >> bit; bit++) {
        if (bits >> bit & 1)
            info_uint(info, " ", bit);
    }
}

static void add_clear_bits(const cursor_t *at, const layout_t *field)
{
    say_bit_numbers(at->frame->info, add_silently(at, field) ^ UNSET_WORD);
}

static void add_shutter_pairs(const cursor_t *at, const layout_t *field)
{
    say_bit_numbers(at->frame->info, (add_silently(at, field) ^ 0xFF) >> 4);
}

static void add_temperature_offset(const cursor_t *at, const layout_t *field)
{
    static const layout_scale_t halves = {.hf = &hf_offset, .factor = 0.5};
    const uint8_t *bytes = cursor_bytes(at, at->offset, field->size);
    cursor_t cursor = *at;

    if ((bytes[0] ^ bytes[1]) == 0xFF) {
        layout_field(&cursor, &(layout_t){.hf = field->hf, .size = 1, .say = "", .scale = &halves}, NULL, NULL);
    } else {
        cursor_add(&cursor, *field->hf, 1);
        info_add(at->frame->info, ", ", "not set");
    }
    cursor_add(&cursor, hf_inverse, 1);
}

static int *const discovery_bits[] = {&hf_automatic, &hf_new_firmware, &hf_handshake, NULL};
static int *const debug_bits[] = {&hf_no_events, &hf_no_action_log, &hf_error_log, &hf_health_check, NULL};
static int *const link_bits[] = {
    &hf_link_output, &hf_link_press, &hf_link_dims_up, &hf_link_one_second, &hf_link_two_seconds, &hf_link_double, NULL,
};
static int *const pair_bits[] = {&hf_even_down, &hf_plain_pairs, NULL};

static const layout_t byte = {.hf = &hf_byte, .size = 1, .say = ""};
static const layout_t word = {.hf = &hf_word, .size = 2, .say = ""};
static const layout_t bitmap = {.hf = &hf_bits, .size = 1, .say = ""};
static const layout_t three_bytes = {.hf = &hf_bytes, .size = 3, .say = ""};
static const layout_t name = {.hf = &hf_name, .size = OM_MAX_VALUE, .say = "", .custom = om_stored_name};
static const layout_t action = {.hf = &hf_bytes, .size = 6, .say = "", .custom = om_stored_action};
static const layout_t module_address = {.hf = &hf_om_address, .size = 4, .say = "", .custom = om_module_address};
static const layout_t ucan_address = {.hf = &hf_om_ucan_address, .size = 3, .say = "", .custom = om_address};
static const layout_t version = {.hf = &hf_om_version, .size = 3, .say = "", .custom = om_version};
static const layout_t discovery = {.hf = &hf_flags, .size = 1, .say = "", .bits = discovery_bits, .custom = om_flags};
static const layout_t debug = {.hf = &hf_flags, .size = 1, .say = "", .bits = debug_bits, .custom = om_flags};
static const layout_t termination = {.hf = &hf_termination, .size = 1, .say = ""};
static const layout_t timer_type = {.hf = &hf_timer_type, .size = 1, .say = ""};
static const layout_t output_type = {.hf = &hf_output_type, .size = 1, .say = ""};
static const layout_t output_dali = {.hf = &hf_output_dali, .size = 1, .say = "", .custom = add_ranged};
static const layout_t input_dali = {.hf = &hf_input_dali, .size = 1, .say = "", .custom = add_ranged};
static const layout_t counter = {.hf = &hf_counter, .size = 1, .say = "", .custom = add_ranged};
static const layout_t contact = {.hf = &hf_contact, .size = 1, .say = ""};
static const layout_t follower = {.hf = &hf_follower, .size = 2, .say = "", .custom = add_follower};
static const layout_t input_link = {.hf = &hf_link, .size = 2, .say = "", .bits = link_bits, .custom = add_link};
static const layout_t slot = {.hf = &hf_slot, .size = 2, .say = ""};
static const layout_t ucan_control = {.hf = &hf_ucan_control, .size = 1, .say = ""};
static const layout_t modbus_address = {.hf = &hf_om_modbus_address, .size = 1, .say = ""};
static const layout_t modbus_type = {
    .hf = &hf_om_modbus_type, .size = 1, .say = "", .bits = om_modbus_type_bits, .custom = om_flags};
static const layout_t modbus_model = {.hf = &hf_om_modbus_model, .size = 1, .say = ""};
static const layout_t modbus_speed = {.hf = &hf_om_modbus_speed, .size = 1, .say = ""};
static const layout_t pair = {.hf = &hf_pair, .size = 1, .say = "", .custom = add_pair};
static const layout_t pairs = {.hf = &hf_flags, .size = 1, .say = "", .bits = pair_bits, .custom = add_shutter_pairs};
static const layout_t groups = {.hf = &hf_bits, .size = 2, .say = "", .custom = add_clear_bits};
static const layout_t uptime = {.hf = &hf_uptime, .size = 3, .say = ""};
static const layout_t temperature_offset = {
    .hf = &hf_offset_steps, .size = 2, .say = "", .custom = add_temperature_offset};

/* One value of the master; one of a page's module; one for each of the module's 8; any other array. */
#define GLOBAL(at, words, value) ARRAY(at, 1, OM_MASTER, words, value)
#define MODULE(kind) ARRAY(0, 1, kind, "address", module_address), ARRAY(4, 1, kind, "firmware version", version)
#define EACH(at, kind, words, value) ARRAY(at, OM_PER_MODULE, kind, words, value)
#define ARRAY(at, items, kind, words, value) SPACED(at, items, 0, kind, words, value)
#define SPACED(at, items, step, kind, words, value)                                                                    \
    {                                                                                                                  \
        .offset = (at), .count = (items), .owner = (kind), .what = (words), .field = &(value), .stride = (step)        \
    }

static const array_t master_page[] = {
    GLOBAL(0, "hardware detection", byte),
    GLOBAL(1, "number of output modules", byte),
    GLOBAL(2, "number of input modules", byte),
    GLOBAL(3, "number of sensor modules", byte),
    GLOBAL(4, "scan time of the sensors", byte),
    GLOBAL(5, "number of CAN inputs", byte),
    GLOBAL(6, "number of CAN sensors", byte),
    GLOBAL(7, "number of uCANs", byte),
    GLOBAL(8, "scan time of the RS485 bus", byte),
    GLOBAL(9, "number of CAN Controls", byte),
    GLOBAL(10, "scan time of the CAN Controls", byte),
    GLOBAL(11, "discovery", discovery),
    GLOBAL(12, "CAN termination", termination),
    GLOBAL(13, "debugging", debug),
    GLOBAL(50, "action for all off", follower),
    GLOBAL(52, "action at start-up", follower),
    GLOBAL(54, "action each minute", follower),
    GLOBAL(56, "action each hour", follower),
    GLOBAL(58, "action each day", follower),
    GLOBAL(60, "action on any output change", follower),
    {0},
};
static const array_t output_page[] = {
    MODULE(OM_OUTPUT_MODULE),
    EACH(7, OM_OUTPUT, "timer count", word),
    EACH(23, OM_OUTPUT, "timer type", timer_type),
    EACH(31, OM_OUTPUT, "type", output_type),
    EACH(39, OM_OUTPUT, "lowest level", byte),
    EACH(47, OM_OUTPUT, "highest level", byte),
    EACH(55, OM_OUTPUT, "follower", follower),
    EACH(71, OM_OUTPUT, "DALI link", output_dali),
    EACH(128, OM_OUTPUT, "name", name),
    {0},
};
static const array_t first_input_page[] = {
    MODULE(OM_INPUT_MODULE),
    EACH(7, OM_INPUT, "contact", contact),
    EACH(15, OM_INPUT, "DALI link", input_dali),
    EACH(32, OM_INPUT, "1 s press action", action),
    EACH(120, OM_INPUT, "pulse counter", counter),
    EACH(128, OM_INPUT, "name", name),
    {0},
};
static const array_t second_input_page[] = {
    EACH(0, OM_INPUT, "link", input_link),
    EACH(16, OM_INPUT, "press action", action),
    EACH(64, OM_INPUT, "release action", action),
    EACH(160, OM_INPUT, "2 s press action", action),
    EACH(208, OM_INPUT, "double press action", action),
    {0},
};
static const array_t sensor_page[] = {
    MODULE(OM_SENSOR_MODULE),
    EACH(8, OM_SENSOR, "temperature follower", follower),
    EACH(24, OM_SENSOR, "humidity follower", follower),
    EACH(40, OM_SENSOR, "brightness follower", follower),
    EACH(56, OM_SENSOR, "air quality follower", follower),
    EACH(72, OM_SENSOR, "DALI link", byte),
    EACH(128, OM_SENSOR, "name", name),
    {0},
};
static const array_t group_page[] = {
    SPACED(0, 64, 4, OM_GROUP_ACTION, "first slot", slot),
    SPACED(2, 64, 4, OM_GROUP_ACTION, "last slot", slot),
    {0},
};
/* Each half of the page has 21 slots, and 2 bytes to spare. */
static const array_t slot_page[] = {
    {.offset = 0, .count = 21, .owner = OM_SLOT, .what = "action", .field = &action, .page_owners = 42},
    {.offset = 128,
     .count = 21,
     .owner = OM_SLOT,
     .what = "action",
     .field = &action,
     .page_owners = 42,
     .skipped = 21},
    {0},
};
static const array_t ucan_page[] = {
    SPACED(0, 16, 16, OM_UCAN, "address", ucan_address),
    SPACED(3, 16, 16, OM_UCAN, "CAN Control", ucan_control),
    SPACED(12, 16, 16, OM_UCAN, "Modbus address", modbus_address),
    SPACED(13, 16, 16, OM_UCAN, "Modbus type", modbus_type),
    SPACED(14, 16, 16, OM_UCAN, "Modbus model", modbus_model),
    SPACED(15, 16, 16, OM_UCAN, "Modbus speed", modbus_speed),
    {0},
};
static const array_t uptime_page[] = {
    GLOBAL(64, "start-up time", three_bytes),
    GLOBAL(67, "start-up date", three_bytes),
    GLOBAL(70, "hours of uptime", uptime),
    {0},
};
static const array_t output_state_page[] = {
    SPACED(0, 8, 32, OM_OUTPUT_MODULE, "on bits", bitmap),
    SPACED(9, 8, 32, OM_OUTPUT_MODULE, "lock bits", bitmap),
    {0},
};

#define ONLY(array) ((const array_t[]){array, {0}})
#define NAMES(kind) ONLY(ARRAY(0, 16, kind, "name", name))
#define EEPROM(first, count, contents)                                                                                 \
    {                                                                                                                  \
        .memory = OM_EEPROM, .first_page = (first), .pages = (count), .arrays = (contents)                             \
    }
#define FRAM(first, count, contents)                                                                                   \
    {                                                                                                                  \
        .memory = OM_FRAM, .first_page = (first), .pages = (count), .arrays = (contents)                               \
    }

static const section_t sections[] = {
    EEPROM(0, 1, master_page),
    EEPROM(1, 80, output_page),
    {.memory = OM_EEPROM, .first_page = 81, .pages = 79, .arrays = first_input_page, .every_other_page = true},
    {.memory = OM_EEPROM, .first_page = 82, .pages = 79, .arrays = second_input_page, .every_other_page = true},
    EEPROM(239, 16, sensor_page),
    EEPROM(255, 1, ONLY(SPACED(0, 16, 16, OM_CAN_CONTROL, "address", module_address))),
    EEPROM(256, 4, group_page),
    EEPROM(261, 16, NAMES(OM_GROUP_ACTION)),
    EEPROM(281, 100, slot_page),
    EEPROM(383, 8, ucan_page),
    EEPROM(391, 1, ONLY(ARRAY(0, 256, OM_SHUTTER, "outputs", pair))),
    EEPROM(392, 1, ONLY(ARRAY(0, 80, OM_OUTPUT_MODULE, "shutter pairs", pairs))),
    EEPROM(393, 2, ONLY(ARRAY(0, 128, OM_SHUTTER, "up timer count", word))),
    EEPROM(395, 2, ONLY(ARRAY(0, 128, OM_SHUTTER, "down timer count", word))),
    EEPROM(397, 16, NAMES(OM_SHUTTER)),
    EEPROM(413, 2, ONLY(ARRAY(0, 128, OM_SHUTTER, "groups", groups))),
    EEPROM(471, 1, ONLY(ARRAY(0, 64, OM_EXTRA_SENSOR, "follower", follower))),
    EEPROM(472, 4, NAMES(OM_EXTRA_SENSOR)),
    EEPROM(480, 2, ONLY(ARRAY(0, 128, OM_VALIDATION_BIT, "follower", follower))),
    EEPROM(482, 16, NAMES(OM_VALIDATION_BIT)),
    FRAM(0, 1, uptime_page),
    FRAM(1, 10, output_state_page),
    FRAM(51, 1, ONLY(ARRAY(0, 128, OM_SENSOR, "temperature offset", temperature_offset))),
};

/* Also gives the page's place in its section. */
static const section_t *find_section(const om_range_t *range, unsigned *index)
{
    for (const section_t *section = sections; section < sections + G_N_ELEMENTS(sections); section++) {
        int step = section->every_other_page ? 2 : 1;
        int distance = range->page - section->first_page;

        if (section->memory == range->memory && distance >= 0 && distance < section->pages * step &&
            distance % step == 0) {
            *index = distance / step;
            return section;
        }
    }
    return NULL;
}

/* Gives the cell that holds the byte at `offset` its place within the page, its owner and its field. */
static bool find_cell(const section_t *section, unsigned page_index, int offset, om_cell_t *cell)
{
    for (const array_t *array = section->arrays; array->count; array++) {
        int stride = MAX(array->stride, array->field->size);
        int distance = offset - array->offset;

        if (distance < 0 || distance >= array->count * stride || distance % stride >= array->field->size)
            continue;
        cell->range.offset = offset - distance % stride;
        cell->range.length = array->field->size;
        cell->owner.kind = array->owner;
        cell->owner.number = page_index * MAX(array->page_owners, array->count) + array->skipped + distance / stride;
        cell->what = array->what;
        cell->field = array->field;
        cell->is_name = array->field == &name;
        return true;
    }
    return false;
}

int om_find_cells(const om_range_t *range, om_cell_t *cells)
{
    unsigned page_index;
    const section_t *section = find_section(range, &page_index);
    int count = 0;

    for (int offset = range->offset; section && offset < range->offset + range->length;) {
        om_cell_t cell = {.range = *range};

        if (find_cell(section, page_index, offset, &cell)) {
            cells[count++] = cell;
            offset = cell.range.offset + cell.range.length;
        } else {
            offset++;
        }
    }
    return count;
}

void om_register_memory_map(int proto)
{
    static hf_register_info hf[] = {
        {&hf_name, {"Stored name", "openmotics.memory.name", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_byte,
         {"Value", "openmotics.memory.value", FT_UINT8, BASE_DEC, NULL, 0x0,
          "A count, or a setting whose unit is not published", HFILL}},
        {&hf_word,
         {"Value", "openmotics.memory.value", FT_UINT16, BASE_DEC, NULL, 0x0,
          "A count, or a setting whose unit is not published", HFILL}},
        {&hf_bits,
         {"Bits", "openmotics.memory.bits", FT_UINT16, BASE_HEX, NULL, 0x0, "Bit n stands for output or group n",
          HFILL}},
        {&hf_bytes,
         {"Bytes", "openmotics.memory.bytes", FT_BYTES, BASE_NONE, NULL, 0x0, "A value whose layout is not published",
          HFILL}},
        {&hf_flags, {"Flags", "openmotics.memory.flags", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_automatic,
         {"Automatic discovery", "openmotics.memory.discovery.automatic", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x01, NULL,
          HFILL}},
        {&hf_new_firmware,
         {"New slave firmware", "openmotics.memory.discovery.new_firmware", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x02, NULL,
          HFILL}},
        {&hf_handshake,
         {"Full handshake", "openmotics.memory.discovery.full_handshake", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x04, NULL,
          HFILL}},
        {&hf_no_events,
         {"No action events", "openmotics.memory.debug.no_action_events", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x01, NULL,
          HFILL}},
        {&hf_no_action_log,
         {"No action log", "openmotics.memory.debug.no_action_log", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x02, NULL,
          HFILL}},
        {&hf_error_log,
         {"Error log", "openmotics.memory.debug.error_log", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x04, NULL, HFILL}},
        {&hf_health_check,
         {"Health check", "openmotics.memory.debug.health_check", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x08, NULL, HFILL}},
        {&hf_termination,
         {"CAN termination", "openmotics.memory.can_termination", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS,
          VALS(terminations), 0x0, NULL, HFILL}},
        {&hf_timer_type,
         {"Timer type", "openmotics.memory.timer_type", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(timer_types), 0x0,
          NULL, HFILL}},
        {&hf_output_type,
         {"Output type", "openmotics.memory.output_type", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(output_types),
          0x0, NULL, HFILL}},
        {&hf_output_dali,
         {"DALI link", "openmotics.memory.dali", FT_UINT8, BASE_DEC | BASE_RANGE_STRING, RVALS(output_dali_links), 0x0,
          NULL, HFILL}},
        {&hf_input_dali,
         {"DALI link", "openmotics.memory.dali", FT_UINT8, BASE_DEC | BASE_RANGE_STRING, RVALS(input_dali_links), 0x0,
          NULL, HFILL}},
        {&hf_contact,
         {"Contact", "openmotics.memory.normally_open", FT_BOOLEAN, 8, TFS(&open_or_closed), 0x01, NULL, HFILL}},
        {&hf_counter,
         {"Pulse counter", "openmotics.memory.pulse_counter", FT_UINT8, BASE_DEC | BASE_RANGE_STRING, RVALS(counters),
          0x0, NULL, HFILL}},
        {&hf_link,
         {"Link", "openmotics.memory.link", FT_UINT16, BASE_HEX, NULL, 0x0, "What the input triggers", HFILL}},
        {&hf_link_output,
         {"Linked output", "openmotics.memory.link.output", FT_UINT16, BASE_DEC | BASE_SPECIAL_VALS,
          VALS(linked_outputs), LINK_OUTPUT, NULL, HFILL}},
        {&hf_link_press,
         {"Press and release actions", "openmotics.memory.link.press_release", FT_BOOLEAN, 16, TFS(&tfs_yes_no),
          LINK_PRESS, NULL, HFILL}},
        {&hf_link_dims_up,
         {"Dims up", "openmotics.memory.link.dims_up", FT_BOOLEAN, 16, TFS(&tfs_yes_no), LINK_DIMS_UP, NULL, HFILL}},
        {&hf_link_one_second,
         {"1 s press action", "openmotics.memory.link.press_1s", FT_BOOLEAN, 16, TFS(&tfs_yes_no), LINK_ONE_SECOND,
          NULL, HFILL}},
        {&hf_link_two_seconds,
         {"2 s press action", "openmotics.memory.link.press_2s", FT_BOOLEAN, 16, TFS(&tfs_yes_no), LINK_TWO_SECONDS,
          NULL, HFILL}},
        {&hf_link_double,
         {"Double press action", "openmotics.memory.link.double_press", FT_BOOLEAN, 16, TFS(&tfs_yes_no), LINK_DOUBLE,
          NULL, HFILL}},
        {&hf_follower,
         {"Group action to run", "openmotics.memory.group_action", FT_UINT16, BASE_DEC | BASE_RANGE_STRING,
          RVALS(followers), 0x0, NULL, HFILL}},
        {&hf_slot,
         {"Slot of the group action", "openmotics.memory.group_slot", FT_UINT16, BASE_DEC | BASE_SPECIAL_VALS,
          VALS(unset_word), 0x0, NULL, HFILL}},
        {&hf_ucan_control,
         {"CAN Control of the uCAN", "openmotics.memory.ucan.can_control", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS,
          VALS(can_controls), 0x0, NULL, HFILL}},
        {&hf_pair,
         {"Pair of outputs", "openmotics.memory.shutter.pair", FT_UINT8, BASE_DEC, NULL, 0x0,
          "The outputs are twice this and the next", HFILL}},
        {&hf_even_down,
         {"Pairs whose even output is down", "openmotics.memory.shutter.even_down", FT_UINT8, BASE_HEX, NULL, 0x0F,
          NULL, HFILL}},
        {&hf_plain_pairs,
         {"Pairs that are no shutter", "openmotics.memory.shutter.plain", FT_UINT8, BASE_HEX, NULL, 0xF0, NULL, HFILL}},
        {&hf_uptime, {"Hours of uptime", "openmotics.memory.uptime", FT_UINT24, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_offset_steps,
         {"Raw temperature offset", "openmotics.memory.temperature_offset.raw", FT_INT8, BASE_DEC, NULL, 0x0,
          "In steps of 0.5 °C", HFILL}},
        {&hf_offset,
         {"Temperature offset", "openmotics.memory.temperature_offset", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING,
          &unit_celsius, 0x0, NULL, HFILL}},
        {&hf_inverse,
         {"Inverse", "openmotics.memory.inverse", FT_UINT8, BASE_HEX, NULL, 0x0,
          "The byte before with all bits turned, as a check", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
