/* TC and TM: the tunnel to the RS485 bus.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-message.h"
#include "openmotics/packet-openmotics-slave.h"

static int hf_accepted = -1;

static void pass_to_slave(cursor_t *cursor, void (*dissect)(frame_t *outer, tvbuff_t *tvb))
{
    if (cursor_left(cursor) > 0)
        dissect(cursor->frame, tvb_new_subset_length(cursor->tvb, cursor->offset, cursor_left(cursor)));
    cursor->offset = cursor->end;
}

static void dissect_sent(cursor_t *cursor)
{
    pass_to_slave(cursor, slave_dissect_sent);
}

static void dissect_received(cursor_t *cursor)
{
    pass_to_slave(cursor, slave_dissect_received);
}

static const layout_t accepted[] = {{.hf = &hf_accepted, .size = 1, .say = "accepted"}, {0}};

static const om_instruction_t instructions[] = {
    {.letters = "TC",
     .name = "Send to RS485",
     .requests = OM_VARIANTS({.length = 1, .dissect = dissect_sent, .longest = UINT8_MAX}),
     .replies = OM_VARIANTS({.length = 1, .layout = accepted})},
    {.letters = "TM",
     .name = "Received from RS485",
     .replies = OM_VARIANTS({.length = 1, .dissect = dissect_received, .longest = UINT8_MAX})},
    {0},
};

const om_instruction_t *om_register_rs485(int proto)
{
    static hf_register_info hf[] = {
        {&hf_accepted,
         {"Accepted", "openmotics.accepted", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &units_byte_bytes, 0x0,
          "How much the master took for the RS485 bus", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return instructions;
}
