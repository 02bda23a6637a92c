/* RPS has no teach-in, and most senders of it are wall switches. So a byte that a rocker could have sent is read as
 * one's, and marked as assumed, unless the sender is known as something else. With NU set in the status:
 *
 *     7 6 5  4  3 2 1  0
 *     B B B  P  S S S  V     B button: AI, A0, BI, B0, CI ...    P pressed    S second button, if V is set
 *
 *     0 0 1  1  0 1 1  1     37: A0 and B0 pressed
 *
 * With NU clear, 00 is the release of all buttons. ERP2 has no status: bit 7 is "pressed", and each button has a bit.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/enocean-rocker.h"

#include "enocean-base/enocean-devices.h"
#include "framing/esp3.h"

#define STATUS_NU 0x10
#define MAX_BUTTONS 2
#define MAX_BUS_ADDRESS 0xFF

enum {
    PRESSED_BIT = 0x10,
    SECOND_VALID_BIT = 0x01,
    ERP2_PRESSED_BIT = 0x80,
    ERP2_BUTTON_BITS = 0x0F,
};

typedef struct {
    bool pressed;
    unsigned count;
    unsigned buttons[MAX_BUTTONS];
} rocker_t;

static int hf_assumed = -1;
static int hf_button = -1;
static int hf_second_button = -1;
static int hf_pressed = -1;

static int ett_rocker = -1;

static const value_string button_names[] = {
    {0, "AI"}, {1, "A0"}, {2, "BI"}, {3, "B0"}, {4, "CI"}, {5, "C0"}, {6, "DI"}, {7, "D0"}, {0, NULL},
};

static bool read_named_buttons(uint8_t byte, rocker_t *rocker)
{
    unsigned first = byte >> 5;
    unsigned second = byte >> 1 & 7;
    bool has_second = byte & SECOND_VALID_BIT;

    *rocker = (rocker_t){.pressed = byte & PRESSED_BIT, .count = has_second ? 2 : 1, .buttons = {first, second}};
    /* Shutter actuators send 01 and 02, and leak detectors 11. */
    return has_second ? first != second : second == 0;
}

static bool read_erp2_buttons(uint8_t byte, rocker_t *rocker)
{
    static const uint8_t bit_of_button[] = {0x02, 0x01, 0x08, 0x04};

    *rocker = (rocker_t){.pressed = byte & ERP2_PRESSED_BIT};
    if (byte & ~(ERP2_PRESSED_BIT | ERP2_BUTTON_BITS))
        return false;
    for (unsigned button = 0; button < G_N_ELEMENTS(bit_of_button); button++) {
        if (!(byte & bit_of_button[button]))
            continue;
        if (rocker->count == MAX_BUTTONS)
            return false;
        rocker->buttons[rocker->count++] = button;
    }
    return rocker->pressed == (rocker->count > 0);
}

static bool read_rocker(uint8_t byte, const telegram_t *telegram, rocker_t *rocker)
{
    /* What comes from an address of the Eltako bus is an actuator's status. */
    if (telegram_is_in_esp2(telegram) && !telegram->sent && telegram->sender <= MAX_BUS_ADDRESS)
        return false;
    if (telegram->packet_type == ESP3_RADIO_ERP2)
        return read_erp2_buttons(byte, rocker);
    if (telegram->has_status && (telegram->status & STATUS_NU))
        return read_named_buttons(byte, rocker);
    *rocker = (rocker_t){.pressed = false};
    return byte == 0;
}

static bool is_no_switch(const device_t *device)
{
    const profile_t *listed = device ? device->listed[KIND_LATEST] : NULL;

    return (device && device->is_no_switch) || (listed && listed->code != PROFILE_SECURE_SWITCH);
}

bool rocker_assume(const cursor_t *data, const telegram_t *telegram)
{
    info_line_t *info = data->frame->info;
    rocker_t rocker;

    if (!data->frame->intact || !read_rocker((uint8_t)cursor_peek(data, 1), telegram, &rocker))
        return false;
    if (is_no_switch(device_find(telegram->sender)) ||
        is_no_switch(device_from_log(data->frame->pinfo, telegram->sender)))
        return false;

    proto_item *item = as_generated(proto_tree_add_item(data->tree, hf_assumed, data->tvb, data->offset, 1, ENC_NA));
    proto_tree *tree = proto_item_add_subtree(item, ett_rocker);

    info_add(info, ", ", "assumed to be a rocker:");
    for (unsigned i = 0; i < rocker.count; i++) {
        add_generated_uint(tree, i ? hf_second_button : hf_button, data->tvb, data->offset, 1, rocker.buttons[i]);
        info_add(info, i ? " + " : " ", val_to_str_const(rocker.buttons[i], button_names, ""));
    }
    as_generated(proto_tree_add_boolean(tree, hf_pressed, data->tvb, data->offset, 1, rocker.pressed));
    info_add(info, " ", rocker.pressed ? "pressed" : "released");
    return true;
}

void rocker_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_assumed,
         {"Assumed to be a rocker switch", "enocean.rps.assumed", FT_NONE, BASE_NONE, NULL, 0x0,
          "The sender has no profile. Key cards, detectors and actuators send such bytes too.", HFILL}},
        {&hf_button,
         {"Button", "enocean.rps.button", FT_UINT8, BASE_DEC, VALS(button_names), 0x0,
          "The rocker, from A, and its end, I or 0", HFILL}},
        {&hf_second_button,
         {"Second button", "enocean.rps.second_button", FT_UINT8, BASE_DEC, VALS(button_names), 0x0,
          "One that is held together with the first", HFILL}},
        {&hf_pressed, {"Pressed", "enocean.rps.pressed", FT_BOOLEAN, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static int *ett[] = {&ett_rocker};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
}
