/* The radio tests of IMST's gateway modules (SAP 20), which answer only in the operation mode "Approval test".
 *
 *     20 C1  00           02         ...
 *            radio index  link mode  further settings, whose layout is not known
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wimod/wimod-message.h"

static int hf_radio_index = -1;

static void dissect_signal(cursor_t *cursor)
{
    static const layout_t radio[] = {{.hf = &hf_radio_index, .size = 1, .say = "radio"},
                                     {.hf = &hf_wimod_link_mode, .size = 1, .say = "link mode"},
                                     {0}};

    layout_walk(cursor, radio);
    wimod_opaque(cursor);
}

static const imst_message_t messages[] = {
    {.id = 0x01, .name = "Reset Test"},
    {.id = 0xC1, .name = "Send Carrier", .payload.dissect = dissect_signal},
    {.id = 0xC3, .name = "Send PN9 Sequence", .payload.dissect = dissect_signal},
    {0},
};

const imst_message_t *wimod_register_approval_test(int proto)
{
    static hf_register_info hf[] = {
        {&hf_radio_index, {"Radio index", "wimod.approval_test.radio", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return messages;
}
