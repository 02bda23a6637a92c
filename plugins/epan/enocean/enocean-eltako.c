/* The MSC telegrams with which Eltako's newer actuators teach in. The layouts are known from FHEM.
 *
 *     00 D0  FF  00 00 04 F8    manufacturer 00D; the model, by its reference: FJ62
 *     00 D0  FE  03 04 00       the state of the teach-in: learned
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/enocean-eltako.h"

#include "enocean-base/enocean-devices.h"
#include "enocean/enocean-teach-in.h"
#include "kit/requests.h"

#define HEADER_LENGTH 3
#define HEADER_OF_MODEL 0x00D0FF
#define HEADER_OF_STATE 0x00D0FE
#define REFERENCE_LENGTH 4
#define STATE_LENGTH 3
#define STATE_REFUSED 0xFC0100

static int hf_reference = -1;
static int hf_state = -1;

static const struct {
    uint32_t reference;
    const char *name;
    uint32_t profile; /* 0 if that is not known. */
} models[] = {
    {0x041A, "FUD61", 0xA53808}, {0x041B, "FUD61", 0xA53808}, {0x043E, "FRM60", 0xA53F7F}, {0x045C, "F4CT55", 0},
    {0x0484, "FL62", 0xA53808},  {0x0492, "FUD61", 0xA53808}, {0x0493, "FUD61", 0xA53808}, {0x04B8, "FL62", 0xA53808},
    {0x04D0, "FUD61", 0xA53808}, {0x04DD, "FUD61", 0xA53808}, {0x04F8, "FJ62", 0xA53F7F},
};

static value_string model_names[G_N_ELEMENTS(models) + 1];

static const value_string state_names[] = {
    {0x030301, "Started"}, {0x030302, "Started"}, {0x030400, "Learned"}, {STATE_REFUSED, "Refused"}, {0, NULL},
};

static void dissect_model(cursor_t *data, telegram_t *telegram)
{
    static const layout_t field = {.hf = &hf_reference, .size = REFERENCE_LENGTH, .say = "model"};
    char text[EEP_NAME_SIZE];
    uint32_t reference;
    proto_item *item;
    int row;

    layout_field(data, &field, &reference, &item);
    if (!try_val_to_str_idx(reference, model_names, &row) || !models[row].profile)
        return;
    info_add(data->frame->info, ", ", eep_format_name(text, models[row].profile));
    teach_in_announce(data->frame, telegram, models[row].profile, MANUFACTURER_ELTAKO, models[row].name, item);
}

static void dissect_state(cursor_t *data)
{
    static const layout_t field = {.hf = &hf_state, .size = STATE_LENGTH, .say = "teach-in"};
    uint32_t state;
    proto_item *item;

    layout_field(data, &field, &state, &item);
    if (state == STATE_REFUSED && data->frame->intact)
        requests_error_reply(data->frame, item, "Teach-in refused");
}

bool eltako_dissect_msc(cursor_t data, telegram_t *telegram)
{
    int length = cursor_left(&data) - HEADER_LENGTH;
    uint32_t header = length > 0 ? cursor_peek(&data, HEADER_LENGTH) : 0;

    data.offset += HEADER_LENGTH;
    if (header == HEADER_OF_MODEL && length >= REFERENCE_LENGTH)
        dissect_model(&data, telegram);
    else if (header == HEADER_OF_STATE && length >= STATE_LENGTH)
        dissect_state(&data);
    else
        return false;
    return true;
}

void eltako_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_reference,
         {"Model", "enocean.eltako.model", FT_UINT32, BASE_HEX, VALS(model_names), 0x0, "By Eltako's reference",
          HFILL}},
        {&hf_state,
         {"State of the teach-in", "enocean.eltako.teach_in", FT_UINT24, BASE_HEX, VALS(state_names), 0x0, NULL,
          HFILL}},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(models); i++)
        model_names[i] = (value_string){models[i].reference, models[i].name};
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
