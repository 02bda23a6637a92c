/* MyTooliT's Test block (section 11.8), and the radio test that the vendor has added to it:
 *
 *     | channel | mode | delay | duration | power | antenna | packet length |
 *         15       FE     07      02 58      1E       03           29         a carrier on channel 21 for 600 s
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-message.h"

#define MODULE_STREAMING 0
#define LEVEL_SIZE 2

static int hf_signal = -1;
static int hf_module = -1;
static int hf_parameters = -1;
static int hf_level = -1;
static int hf_channel = -1;
static int hf_mode = -1;
static int hf_delay = -1;
static int hf_duration = -1;
static int hf_power = -1;
static int hf_antenna = -1;
static int hf_packet_length = -1;

static const value_string signals[] = {
    {0, "Reserved"},
    {1, "Line"},
    {2, "Ramp"},
    {0, NULL},
};
static const value_string modules[] = {
    {MODULE_STREAMING, "Streaming"},
    {0, NULL},
};
static const value_string radio_modes[] = {
    {253, "PN9 sequence"},
    {254, "Unmodulated carrier"},
    {0, NULL},
};

static void dissect_signal(mytoolit_message_t *message, cursor_t *payload)
{
    int module_size = message->id.request ? 1 : 2;
    const layout_t streaming[] = {
        {.hf = &hf_parameters, .size = MYTOOLIT_CLASSIC_PAYLOAD - 1 - module_size - LEVEL_SIZE},
        {.hf = &hf_level, .size = LEVEL_SIZE, .say = "level"},
        {0},
    };
    static const layout_t other[] = {{.hf = &hf_parameters, .size = LAYOUT_REST}, {0}};
    uint32_t module;

    cursor_add_said(payload, hf_signal, 1, "", NULL);
    if (cursor_add_said(payload, hf_module, module_size, "module", &module))
        layout_walk(payload, module == MODULE_STREAMING ? streaming : other);
}

static const layout_t radio_test[] = {
    {.hf = &hf_channel, .size = 1, .say = "channel", .max = 39},
    {.hf = &hf_mode, .size = 1, .say = "", .flags = LAYOUT_OPEN},
    {.hf = &hf_delay, .size = 1},
    {.hf = &hf_duration, .size = 2, .say = "for", .flags = LAYOUT_OTHER_ENDIAN},
    {.hf = &hf_power, .size = 1, .say = "power", .max = 32},
    {.hf = &hf_antenna, .size = 1},
    {.hf = &hf_packet_length, .size = 1},
    {0},
};

static const mytoolit_command_t commands[] = {
    {.block = MYTOOLIT_TEST, .number = 0x00, .name = "Reserved Test", .flags = MYTOOLIT_OPAQUE},
    {.block = MYTOOLIT_TEST,
     .number = 0x01,
     .name = "Test Signal",
     .request_size = 8,
     .reply_size = 8,
     .dissect = dissect_signal},
    {.block = MYTOOLIT_TEST,
     .number = 0x69,
     .name = "Radio Test",
     .request_size = 8,
     .reply_size = 8,
     .request = radio_test,
     .reply = radio_test},
    {0},
};

const mytoolit_command_t *mytoolit_register_test(int proto)
{
    static hf_register_info hf[] = {
        {&hf_signal, {"Signal", "mytoolit.test.signal", FT_UINT8, BASE_DEC, VALS(signals), 0x0, NULL, HFILL}},
        {&hf_module,
         {"Module", "mytoolit.test.module", FT_UINT16, BASE_DEC | BASE_SPECIAL_VALS, VALS(modules), 0x0, NULL, HFILL}},
        {&hf_parameters,
         {"Module's parameters", "mytoolit.test.parameters", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_level, {"Level", "mytoolit.test.level", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_channel, {"Radio channel", "mytoolit.test.channel", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_mode, {"Mode", "mytoolit.test.mode", FT_UINT8, BASE_DEC, VALS(radio_modes), 0x0, NULL, HFILL}},
        {&hf_delay, {"Delay", "mytoolit.test.delay", FT_UINT8, BASE_CUSTOM, CF_FUNC(label_seconds), 0x0, NULL, HFILL}},
        {&hf_duration,
         {"Duration", "mytoolit.test.duration", FT_UINT16, BASE_CUSTOM, CF_FUNC(label_seconds), 0x0, NULL, HFILL}},
        {&hf_power, {"Power", "mytoolit.test.power", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_antenna, {"Antenna", "mytoolit.test.antenna", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_packet_length,
         {"Packet length", "mytoolit.test.packet_length", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return commands;
}
