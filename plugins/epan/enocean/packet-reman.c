/* EnOcean Remote Management (ESP3 1.55, section 2.7).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/packet-reman.h"

#include "common/layout.h"

void proto_register_reman(void);

static common_fields_t fields;

static int hf_function = -1;
static int hf_manufacturer = -1;
static int hf_data = -1;

static void dissect_reman(tvbuff_t *tvb, frame_t *frame, void *context _U_)
{
    static const layout_t layout[] = {
        {&hf_function, 2, .say = "function", .max = 0xFFF},
        {&hf_manufacturer, 2, .max = 0x7FF},
        {&hf_data, LAYOUT_REST, .say = "data"},
        {0},
    };
    cursor_t cursor = cursor_over(frame, tvb, 0, (int)tvb_reported_length(tvb), ENC_BIG_ENDIAN);

    text_add(frame->info, "", "Remote management");
    layout_walk(&cursor, layout);
}

void reman_dissect(frame_t *outer, tvbuff_t *tvb)
{
    frame_nest(outer, &fields, tvb, dissect_reman, NULL);
}

void proto_register_reman(void)
{
    static hf_register_info hf[] = {
        {&hf_function, {"Function", "reman.function", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_manufacturer, {"Manufacturer", "reman.manufacturer", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_data, {"Data", "reman.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    int proto = common_fields_register(&fields, "EnOcean Remote Management", "ReMan", "reman", FIELDS_PAYLOAD);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
