/* The fields and units that several of MyTooliT's blocks have.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-values.h"

#define ADC_CLOCK_HZ 38400000.0
#define CONVERSION_CYCLES 13
#define DEFAULT_REFERENCE_VOLTS 3.3

int hf_mytoolit_reserved = -1;
int hf_mytoolit_padding = -1;
int hf_mytoolit_set = -1;
int hf_mytoolit_name = -1;
int hf_mytoolit_text_part = -1;
int hf_mytoolit_sleep_time = -1;
int hf_mytoolit_advertisement_steps = -1;
int hf_mytoolit_slope = -1;
int hf_mytoolit_offset = -1;
int hf_mytoolit_voltage = -1;
int hf_mytoolit_temperature = -1;
int hf_mytoolit_sample_rate = -1;
static int hf_advertisement_time = -1;

/* Bluetooth's own unit. The specification has milliseconds. */
const layout_scale_t mytoolit_advertisement_scale = {.hf = &hf_advertisement_time, .factor = 0.625};

const value_string mytoolit_node_names[] = {
    {0, "Broadcast"}, {1, "STH 1"},   {2, "STH 2"},   {3, "STH 3"},
    {4, "STH 4"},     {5, "STH 5"},   {6, "STH 6"},   {7, "STH 7"},
    {8, "STH 8"},     {9, "STH 9"},   {10, "STH 10"}, {11, "STH 11"},
    {12, "STH 12"},   {13, "STH 13"}, {14, "STH 14"}, {15, "SPU 1"},
    {16, "SPU 2"},    {17, "STU 1"},  {18, "STU 2"},  {19, "STU 3"},
    {20, "STU 4"},    {21, "STU 5"},  {22, "STU 6"},  {23, "STU 7"},
    {24, "STU 8"},    {25, "STU 9"},  {26, "STU 10"}, {27, "STU 11"},
    {28, "STU 12"},   {29, "STU 13"}, {30, "STU 14"}, {31, "Broadcast (no ack)"},
    {0, NULL},
};

static const true_false_string set_or_get = {"Set", "Get"};

bool mytoolit_say(const cursor_t *at, const layout_t *field)
{
    if (!field->say || !at->frame->info->wanted)
        return false;
    info_add(at->frame->info, ", ", field->say);
    info_add(at->frame->info, "", field->say[0] ? " " : "");
    return true;
}

void mytoolit_add_text(const cursor_t *at, const layout_t *field)
{
    tvb_ensure_bytes_exist(at->tvb, at->offset, field->size);
    proto_tree_add_item(at->tree, *field->hf, at->tvb, at->offset, field->size, ENC_UTF_8);
    if (mytoolit_say(at, field)) {
        int length = tvb_strnlen(at->tvb, at->offset, field->size);

        /* Not info_captured_text(): this keeps the letters of a name that are not ASCII. */
        info_add(at->frame->info, "\"",
                 tvb_format_text(at->frame->pinfo->pool, at->tvb, at->offset, length < 0 ? field->size : length));
        info_add(at->frame->info, "", "\"");
    }
}

void mytoolit_add_float(const cursor_t *at, const layout_t *field)
{
    float value = tvb_get_letohieee_float(at->tvb, at->offset);

    proto_tree_add_float(at->tree, *field->hf, at->tvb, at->offset, field->size, value);
    if (mytoolit_say(at, field))
        info_number(at->frame->info, "", value, 6);
}

void mytoolit_add_counter(const cursor_t *at, const layout_t *field)
{
    uint64_t value = tvb_get_ntoh48(at->tvb, at->offset);

    proto_tree_add_uint64(at->tree, *field->hf, at->tvb, at->offset, field->size, value);
    if (mytoolit_say(at, field))
        info_uint(at->frame->info, "", value);
}

void mytoolit_add_padding(cursor_t *cursor)
{
    if (cursor_left(cursor) > 0)
        cursor_add(cursor, hf_mytoolit_padding, LAYOUT_REST);
}

unsigned mytoolit_acquisition_cycles(uint8_t code)
{
    return code <= 3 ? code + 1U : 1U << (code - 1);
}

/* Section 11.5.1.1.1. */
double mytoolit_sample_rate(uint32_t adc)
{
    uint8_t prescaler = adc & 0xFF;
    uint8_t acquisition = adc >> 8 & 0xFF;
    uint8_t oversampling = adc >> 16 & 0xFF;

    if (!adc || acquisition > MYTOOLIT_MAX_ACQUISITION_CODE || oversampling > MYTOOLIT_MAX_OVERSAMPLING_CODE)
        return 0;
    return ADC_CLOCK_HZ /
           ((prescaler + 1) * (mytoolit_acquisition_cycles(acquisition) + CONVERSION_CYCLES) << oversampling);
}

double mytoolit_reference(uint32_t adc)
{
    uint8_t steps = adc >> 24;

    return steps ? steps / MYTOOLIT_REFERENCE_STEPS_PER_VOLT : DEFAULT_REFERENCE_VOLTS;
}

void mytoolit_register_values(int proto)
{
    static hf_register_info hf[] = {
        {&hf_mytoolit_reserved, {"Reserved", "mytoolit.reserved", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_mytoolit_padding, {"Padding", "mytoolit.padding", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_mytoolit_set, {"Access", "mytoolit.set", FT_BOOLEAN, 8, TFS(&set_or_get), 0x80, NULL, HFILL}},
        {&hf_mytoolit_name,
         {"Name", "mytoolit.name", FT_STRINGZTRUNC, BASE_NONE, NULL, 0x0, "The name that the node advertises", HFILL}},
        {&hf_mytoolit_text_part,
         {"Part of a text", "mytoolit.text_part", FT_STRINGZTRUNC, BASE_NONE, NULL, 0x0,
          "The frame with the last part shows the whole", HFILL}},
        {&hf_mytoolit_sleep_time,
         {"Sleep time", "mytoolit.sleep_time", FT_UINT32, BASE_CUSTOM, CF_FUNC(label_milliseconds), 0x0,
          "How long an idle node waits before it enters this energy mode", HFILL}},
        {&hf_mytoolit_advertisement_steps,
         {"Advertisement time (raw)", "mytoolit.advertisement_time.raw", FT_UINT16, BASE_DEC, NULL, 0x0,
          "In steps of 0.625 ms", HFILL}},
        {&hf_advertisement_time,
         {"Advertisement time", "mytoolit.advertisement_time", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING,
          &unit_milliseconds, 0x0, NULL, HFILL}},
        {&hf_mytoolit_slope,
         {"Slope (k)", "mytoolit.calibration.slope", FT_FLOAT, BASE_NONE, NULL, 0x0,
          "A calibrated value is k * raw + d", HFILL}},
        {&hf_mytoolit_offset,
         {"Offset (d)", "mytoolit.calibration.offset", FT_FLOAT, BASE_NONE, NULL, 0x0,
          "A calibrated value is k * raw + d", HFILL}},
        {&hf_mytoolit_voltage,
         {"Voltage", "mytoolit.voltage", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_volts, 0x0,
          "At the input of the ADC", HFILL}},
        {&hf_mytoolit_temperature,
         {"Temperature", "mytoolit.temperature", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_celsius, 0x0, NULL,
          HFILL}},
        {&hf_mytoolit_sample_rate,
         {"Sample rate", "mytoolit.sample_rate", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_hertz, 0x0,
          "Of the ADC, which the active channels share", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
