/* uCAN: the CAN messages of OpenMotics' micro CAN modules, tunnelled in FM or on the bus itself. A command is:
 *
 *     | 0 towards the uCAN | instruction | body        | sum of the bytes before |
 *       00                   60            29 CF 06 01   5F                        ping uCAN 041.207.006 with value 1
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/packet-openmotics-ucan.h"

#include "framing/openmotics.h"
#include "kit/dependencies.h"
#include "kit/registry.h"
#include "openmotics/openmotics-readings.h"
#include "openmotics/openmotics-ucan-pairing.h"
#include "openmotics/openmotics-ucan-pallet.h"
#include "openmotics/openmotics-values.h"

void proto_register_openmotics_ucan(void);

#define LEAST_COMMAND 3 /* The first byte, the instruction and the sum. */
#define VERSION_MAJOR_PART 5
#define VERSION_MINOR_PART 6

static shared_fields_t fields;

int hf_ucan_input_link = -1;
int hf_ucan_sensor_link = -1;
int hf_ucan_sensor_type = -1;
int hf_ucan_bootloader = -1;
int hf_ucan_known = -1;
int hf_ucan_led_min = -1;
int hf_ucan_led_max = -1;
int hf_ucan_adc = -1;
int hf_ucan_dc_input = -1;

static int hf_sid = -1;
static int hf_sender = -1;
static int hf_instruction = -1;
static int hf_run_mode = -1;
static int hf_value = -1;
static int hf_wait = -1;
static int hf_safety_counter = -1;
static int hf_channel = -1;
static int hf_input_state = -1;
static int hf_darkness = -1;
static int hf_function = -1;
static int hf_raw = -1;
static int hf_gain = -1;
static int hf_part = -1;
static int hf_major = -1;
static int hf_minor = -1;
static int hf_build = -1;
static int hf_checksum = -1;
static int hf_checksum_status = -1;

static expert_field ei_checksum = EI_INIT;

const value_string ucan_sids[] = {
    {UCAN_SID_PALLET, "Pallet"},
    {UCAN_SID_BOOTLOADER, "Bootloader command"},
    {UCAN_SID_TUNNELLED, "Tunnelled command"},
    {UCAN_SID_NORMAL, "Normal traffic"},
    {0, NULL},
};

static const value_string sensor_types[] = {
    {0, "DS1820 on the first output"},
    {1, "DS1820 on the second output"},
    {2, "two DS1820"},
    {3, "Honeywell temperature and humidity"},
    {4, "TSL2561 light"},
    {5, "Honeywell and TSL2561"},
    {255, "none"},
    {0, NULL},
};
static const value_string known_marks[] = {
    {'E', "known to the master"},
    {'N', "new"},
    {0, NULL},
};
static const value_string run_modes[] = {
    {0, "bootloader"},
    {1, "application"},
    {0, NULL},
};
static const value_string input_states[] = {
    {0, "pressed"},
    {1, "released"},
    {0, NULL},
};

static const range_string senders[] = {{0, 0, "To the uCAN"}, {1, 0xFF, "From the uCAN"}, {0, 0, NULL}};

void ucan_numbered(const cursor_t *at, const layout_t *field)
{
    proto_item_append_text(proto_tree_add_item(at->tree, *field->hf, at->tvb, at->offset, field->size, ENC_BIG_ENDIAN),
                           " (uCAN %s %u)", field->hf == &hf_ucan_sensor_link ? "sensor" : "input", field->min);
}

#define ADDRESS                                                                                                        \
    {                                                                                                                  \
        &hf_om_ucan_address, 3, .say = "address", .custom = om_address                                                 \
    }
#define SENSOR                                                                                                         \
    {                                                                                                                  \
        &hf_channel, 1, .say = "sensor"                                                                                \
    }

static const layout_t addressed[] = {ADDRESS, {0}};
static const layout_t reset_reply[] = {ADDRESS, {.hf = &hf_run_mode, .size = 1, .say = "runs"}, {0}};
static const layout_t ping[] = {ADDRESS, {.hf = &hf_value, .size = 1, .say = "value"}, {0}};
static const layout_t bootloader_wait[] = {ADDRESS, {.hf = &hf_wait, .size = 1, .say = ""}, {0}};
static const layout_t safety_counter[] = {ADDRESS, {.hf = &hf_safety_counter, .size = 1, .say = "count"}, {0}};
static const layout_t part_request[] = {
    ADDRESS, {.hf = &hf_part, .size = 1, .say = "part", .min = 1, .max = UCAN_LAST_PART}, {0}};
static const layout_t led_min[] = {ADDRESS, {.hf = &hf_ucan_led_min, .size = 1, .say = "level"}, {0}};
static const layout_t led_max[] = {ADDRESS, {.hf = &hf_ucan_led_max, .size = 1, .say = "level"}, {0}};
static const layout_t input[] = {
    {.hf = &hf_channel, .size = 1, .say = "input"}, {.hf = &hf_input_state, .size = 1, .say = ""}, {0}};
static const layout_t sensor[] = {SENSOR, {0}};
static const layout_t readings[] = {
    SENSOR,
    {.hf = &hf_om_temperature, .size = 1, .say = "temperature", .scale = &om_celsius},
    {.hf = &hf_om_humidity, .size = 1, .say = "humidity", .scale = &om_percent},
    {.hf = &hf_darkness, .size = 1, .say = "darkness"},
    {.hf = &hf_om_second_temperature, .size = 1, .say = "second temperature", .scale = &om_celsius},
    {0},
};
static const layout_t indication[] = {
    {.hf = &hf_channel, .size = 1, .say = "number"},
    {.hf = &hf_value, .size = 1, .say = "value"},
    {.hf = &hf_function, .size = 1, .say = "function"},
    {0},
};
static const layout_t raw_reading[] = {
    SENSOR, {.hf = &hf_raw, .size = 2, .say = "value"}, {.hf = &hf_ucan_sensor_type, .size = 1}, {0}};
static const layout_t raw_light[] = {
    SENSOR,
    {.hf = &hf_raw, .size = 2, .say = "value"},
    {.hf = &hf_ucan_sensor_type, .size = 1},
    {.hf = &hf_gain, .size = 1, .say = "gain"},
    {0},
};
static const layout_t set_gain[] = {SENSOR, {.hf = &hf_gain, .size = 1, .say = "gain"}, {0}};
static const layout_t gain_reply[] = {
    SENSOR, {.hf = &hf_gain, .size = 1, .say = "gain"}, {.hf = &hf_ucan_sensor_type, .size = 1}, {0}};

typedef struct {
    uint8_t code;
    const char *name;
    const layout_t *to_ucan;
    const layout_t *from_ucan; /* NULL if none is known. */
} ucan_command_t;

static const ucan_command_t commands[] = {
    {.code = 1, .name = "input change", .to_ucan = input, .from_ucan = input},
    {.code = 2, .name = "sensor values", .to_ucan = sensor, .from_ucan = readings},
    {.code = 3, .name = "set LED", .to_ucan = indication},
    {.code = 4, .name = "indicate sensor", .to_ucan = indication},
    {.code = 5, .name = "indicate input", .to_ucan = indication},
    {.code = 10, .name = "raw temperature", .to_ucan = sensor, .from_ucan = raw_reading},
    {.code = 11, .name = "raw humidity", .to_ucan = sensor, .from_ucan = raw_reading},
    {.code = 12, .name = "raw light", .to_ucan = sensor, .from_ucan = raw_light},
    {.code = 13, .name = "raw infrared", .to_ucan = sensor, .from_ucan = raw_light},
    {.code = 14, .name = "read gain", .to_ucan = sensor, .from_ucan = gain_reply},
    {.code = 15, .name = "set gain", .to_ucan = set_gain},
    {.code = UCAN_RESET, .name = "reset", .to_ucan = addressed, .from_ucan = reset_reply},
    {.code = UCAN_PING, .name = "ping", .to_ucan = ping, .from_ucan = ping},
    {.code = UCAN_BOOTLOADER_WAIT, .name = "bootloader wait", .to_ucan = bootloader_wait, .from_ucan = bootloader_wait},
    {.code = UCAN_SAFETY_COUNTER, .name = "safety counter", .to_ucan = safety_counter, .from_ucan = safety_counter},
    {.code = UCAN_CONFIGURATION_PART, .name = "configuration part", .to_ucan = part_request},
    {.code = UCAN_CONFIGURATION, .name = "configuration", .to_ucan = addressed, .from_ucan = addressed},
    {.code = 246, .name = "LED minimum", .to_ucan = led_min},
    {.code = 247, .name = "LED maximum", .to_ucan = led_max},
};

static value_string command_names[G_N_ELEMENTS(commands) + 1];

/* The two bytes of each part of the configuration. */
static const layout_t parts[][3] = {
    [1] = {UCAN_NUMBERED(hf_ucan_input_link, 1, 0), UCAN_NUMBERED(hf_ucan_input_link, 1, 1)},
    [2] = {UCAN_NUMBERED(hf_ucan_input_link, 1, 2), UCAN_NUMBERED(hf_ucan_input_link, 1, 3)},
    [3] = {UCAN_NUMBERED(hf_ucan_input_link, 1, 4), UCAN_NUMBERED(hf_ucan_input_link, 1, 5)},
    [4] = {UCAN_NUMBERED(hf_ucan_sensor_link, 1, 0), UCAN_NUMBERED(hf_ucan_sensor_link, 1, 1)},
    [VERSION_MAJOR_PART] = {{.hf = &hf_ucan_sensor_type, .size = 1, .say = "sensor"},
                            {.hf = &hf_major, .size = 1, .say = "major version"}},
    [VERSION_MINOR_PART] = {{.hf = &hf_minor, .size = 1}, {.hf = &hf_build, .size = 1}},
    [7] = {{.hf = &hf_ucan_bootloader, .size = 1}, {.hf = &hf_ucan_known, .size = 1, .say = ""}},
    [8] = {{.hf = &hf_ucan_led_min, .size = 1, .say = "LED minimum"},
           {.hf = &hf_ucan_led_max, .size = 1, .say = "LED maximum"}},
    [9] = {UCAN_NUMBERED(hf_ucan_adc, 2, 2)},
    [10] = {UCAN_NUMBERED(hf_ucan_adc, 2, 3)},
    [11] = {UCAN_NUMBERED(hf_ucan_adc, 2, 4)},
    [12] = {UCAN_NUMBERED(hf_ucan_adc, 2, 5)},
    [13] = {{.hf = &hf_ucan_dc_input, .size = 2, .say = "DC input"}},
};

typedef struct {
    uint8_t value;
    uint32_t packet;
} major_t;

static const link_slot_t majors_slot = LINK_SLOT(wmem_map_t *);
static const topic_t major_topic = {"the major version"};

/* The firmware version is spread over two parts. Keeps the first for the second, which gets it or NULL. */
static const major_t *major_version(const frame_t *frame, tvbuff_t *tvb, uint8_t part, bool learn)
{
    wmem_map_t **majors = link_state(frame->link, &majors_slot);
    void *address = GUINT_TO_POINTER(tvb_get_ntoh24(tvb, 2));
    const major_t *major = NULL;

    if (learn && !*majors)
        *majors = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);
    if (learn && part == VERSION_MAJOR_PART) {
        major_t *first = first_pass_alloc(sizeof *first);

        *first = (major_t){.value = tvb_get_uint8(tvb, 6), .packet = frame->pinfo->num};
        wmem_map_insert(*majors, address, first);
    } else if (learn) {
        major = wmem_map_remove(*majors, address);
    }
    return frame_remember(frame, &major_topic, major);
}

static void dissect_part(cursor_t *cursor, uint8_t part, bool learn)
{
    static const layout_t version = {.hf = &hf_om_version, .size = 2, .say = "version"};
    cursor_t start = *cursor;

    add_generated_uint(cursor->tree, hf_part, cursor->tvb, 0, 1, part);
    info_uint(cursor->frame->info, ", part ", part);
    if (part >= G_N_ELEMENTS(parts)) {
        om_unknown_rest(cursor, "this part of the configuration");
    } else if (layout_walk(cursor, parts[part]) && (part == VERSION_MAJOR_PART || part == VERSION_MINOR_PART)) {
        const major_t *major = major_version(cursor->frame, cursor->tvb, part, learn);
        const uint8_t *rest = tvb_get_ptr(start.tvb, start.offset, 2);

        if (major) {
            dependencies_mark(cursor->frame, major->packet);
            om_version_of(&start, &version, (const uint8_t[]){major->value, rest[0], rest[1]}, 3);
        }
    }
}

static const ucan_command_t *command_of(uint8_t code)
{
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (commands[i].code == code)
            return &commands[i];
    }
    return NULL;
}

static void dissect_command(cursor_t *cursor, const ucan_message_t *message)
{
    static const layout_t head[] = {
        {.hf = &hf_sender, .size = 1}, {.hf = &hf_instruction, .size = 1, .flags = LAYOUT_OPEN}, {0}};
    frame_t *frame = cursor->frame;
    int length = cursor_left(cursor);

    info_add(frame->info, "", "uCAN");
    if (!cursor_need(cursor, LEAST_COMMAND, "a command"))
        return;

    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, 0, length);
    uint8_t sum = (uint8_t)openmotics_sum(bytes, length - 1);
    bool from_ucan = bytes[0] != 0;
    const ucan_command_t *command = command_of(bytes[1]);
    const layout_t *layout = NULL;

    if (command)
        layout = from_ucan ? command->from_ucan : command->to_ucan;
    frame_infer_direction(frame, from_ucan ? DIRECTION_TO_HOST : DIRECTION_TO_DEVICE);
    frame->outcome.command = command ? command->name : "unknown instruction";
    info_add(frame->info, from_ucan ? " reports " : " ", command ? command->name : "instruction");
    if (!command)
        info_uint(frame->info, " ", bytes[1]);
    if (sum != bytes[length - 1])
        om_mark_damaged(frame);
    cursor->end--;
    layout_walk(cursor, head);
    if (!layout)
        om_unknown_rest(cursor, "this uCAN message");
    else if (layout_walk(cursor, layout) && from_ucan && command->code == UCAN_CONFIGURATION)
        dissect_part(cursor, bytes[0], frame->learn && !message->echo);
    if (layout == readings && !cursor->exhausted && !message->echo)
        om_report_readings(cursor, readings, (om_thing_t){.kind = OM_UCAN_SENSOR, .number = bytes[2]});
    if (layout && layout->hf == &hf_om_ucan_address && !cursor->exhausted && !message->echo)
        ucan_pair_command(frame, message->sid);
    cursor_finish(cursor);
    om_checksum(cursor, 1, sum, hf_checksum, hf_checksum_status, &ei_checksum);
}

static void dissect_message(tvbuff_t *tvb, frame_t *frame, void *context)
{
    const ucan_message_t *message = context;
    cursor_t cursor = cursor_over(frame, tvb, 0, (int)tvb_reported_length(tvb), ENC_BIG_ENDIAN);

    if (message->sid == UCAN_SID_PALLET) {
        ucan_dissect_segment(&cursor, message);
    } else if (try_val_to_str(message->sid, ucan_sids)) {
        dissect_command(&cursor, message);
    } else {
        info_add(frame->info, "", "no uCAN identifier");
        om_unknown_rest(&cursor, "this CAN identifier");
    }
}

void ucan_dissect(frame_t *outer, tvbuff_t *tvb, const ucan_message_t *message)
{
    info_add(outer->info, ", ", "");
    frame_nest(outer, &fields, tvb, dissect_message, (void *)message);
}

static void dissect_on_can(tvbuff_t *tvb, frame_t *frame, const can_header_t *header)
{
    ucan_message_t message = {.sid = header->extended ? UINT32_MAX : header->id};

    if (!header->extended)
        add_generated_uint(frame->tree, hf_sid, NULL, 0, 0, header->id);
    dissect_message(tvb, frame, &message);
}

void proto_register_openmotics_ucan(void)
{
    static hf_register_info hf[] = {
        {&hf_sid, {"SID", "openmotics.ucan.sid", FT_UINT16, BASE_DEC, VALS(ucan_sids), 0x0, NULL, HFILL}},
        {&hf_sender,
         {"Direction", "openmotics.ucan.lead", FT_UINT8, BASE_DEC | BASE_RANGE_STRING, RVALS(senders), 0x0,
          "The first byte, which is 0 towards the uCAN", HFILL}},
        {&hf_instruction,
         {"Instruction", "openmotics.ucan.instruction", FT_UINT8, BASE_DEC, VALS(command_names), 0x0, NULL, HFILL}},
        {&hf_run_mode, {"Running", "openmotics.ucan.mode", FT_UINT8, BASE_DEC, VALS(run_modes), 0x0, NULL, HFILL}},
        {&hf_value, {"Value", "openmotics.ucan.value", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_wait,
         {"Bootloader wait", "openmotics.ucan.bootloader.wait", FT_UINT8, BASE_CUSTOM, CF_FUNC(label_seconds), 0x0,
          NULL, HFILL}},
        {&hf_safety_counter,
         {"Safety counter", "openmotics.ucan.safety_counter", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_channel, {"Input, sensor or LED", "openmotics.ucan.channel", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_input_state,
         {"Input state", "openmotics.ucan.input_state", FT_UINT8, BASE_DEC, VALS(input_states), 0x0, NULL, HFILL}},
        {&hf_darkness,
         {"Darkness", "openmotics.ucan.darkness", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(om_absent_byte), 0x0,
          "From 0, brightest, to 254, darkest", HFILL}},
        {&hf_function, {"Function", "openmotics.ucan.function", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_raw, {"Raw value", "openmotics.ucan.raw", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_gain, {"Gain", "openmotics.ucan.gain", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_part, {"Configuration part", "openmotics.ucan.part", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_major, {"Major version", "openmotics.ucan.version.major", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_minor, {"Minor version", "openmotics.ucan.version.minor", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_build, {"Build", "openmotics.ucan.version.build", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_ucan_input_link,
         {"Linked input", "openmotics.ucan.input_link", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_ucan_sensor_link,
         {"Linked sensor", "openmotics.ucan.sensor_link", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_ucan_sensor_type,
         {"Sensor type", "openmotics.ucan.sensor_type", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(sensor_types), 0x0,
          NULL, HFILL}},
        {&hf_ucan_bootloader,
         {"Bootloader byte", "openmotics.ucan.bootloader", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_ucan_known,
         {"Registration", "openmotics.ucan.registration", FT_UINT8, BASE_HEX, VALS(known_marks), 0x0, NULL, HFILL}},
        {&hf_ucan_led_min,
         {"Least LED brightness", "openmotics.ucan.led_min", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_ucan_led_max,
         {"Greatest LED brightness", "openmotics.ucan.led_max", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_ucan_adc, {"ADC value", "openmotics.ucan.adc", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_ucan_dc_input, {"Raw DC input", "openmotics.ucan.dc_input", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_checksum, {"Checksum", "openmotics.ucan.checksum", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_checksum_status,
         {"Checksum status", "openmotics.ucan.checksum.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0,
          NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_checksum, {"openmotics.ucan.checksum.bad", PI_CHECKSUM, PI_ERROR, "Bad uCAN checksum", EXPFILL}},
    };
    /* No heuristic: identifiers 0, 1, 5 and 6 are in use on any bus. */
    static const can_protocol_t protocol = {.name = "openmotics.ucan", .fields = &fields, .dissect = dissect_on_can};
    int proto = shared_fields_register(&fields, "OpenMotics uCAN", "uCAN", "openmotics.ucan", FIELDS_REQUESTS);

    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        command_names[i] = (value_string){commands[i].code, commands[i].name};
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    ucan_register_pallets(proto);
    ucan_register_pairing(proto);
    registry_add_can(&protocol);
}
