/* EnOcean equipment profiles: picks a profile's message, and walks its data points. With A5-04-01:
 *
 *     00  6A  94  0A
 *     |   |   |   bit 3: data, and no teach-in; bit 1: there is a temperature sensor
 *     |   |   TMP: 148 of 250, for 0 to 40 °C, is 23.7 °C
 *     |   HUM: 106 of 250 is 42.4 %
 *     unused
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-index.h"
#include "eep/eep-point.h"
#include "eep/eep-typed.h"
#include "kit/layout.h"

#define SIZE_4BS 4
#define MAX_BYTES_SAID 14

void proto_register_eep(void);

static shared_fields_t fields;
static int hf_device_type = -1;
static int hf_profile = -1;
static int hf_variant = -1;
static int hf_message = -1;

typedef struct {
    const eep_decoder_t *decoder;
    const eep_telegram_t *telegram;
} eep_call_t;

static const eep_message_t *find_message(const eep_payload_t *payload, const eep_decoder_t *decoder)
{
    const eep_message_t *message = decoder->messages;

    while (message->points || message->defers) {
        if (message->defers)
            message = eep_find(decoder->code, EEP_ANY_MANUFACTURER)->messages;
        else if (eep_both_hold(payload, message->when))
            return message;
        else
            message++;
    }
    return NULL;
}

/* Shows the points that the payload holds, and returns the size that it should have. */
static int dissect_points(eep_payload_t *payload)
{
    int size = 0;

    for (const eep_point_t *point = payload->message->points; point->shortcut; point++) {
        if (!eep_both_hold(payload, point->when))
            continue;

        int end = eep_point_end(point);

        size = MAX(size, end);
        if (end <= payload->length)
            eep_point_dissect(payload, point);
    }
    return size;
}

static void check_size(const eep_payload_t *payload, int size)
{
    frame_t *frame = payload->frame;

    if (payload->length < size) {
        warn_trouble(frame, frame->item, &fields.ei_short, &eep_misfit,
                     "Too short: this message needs %d byte%s, and has %d", size, plurality(size, "", "s"),
                     payload->length);
        info_mark(frame->info, "[too short]");
    } else if (payload->length > size) {
        cursor_t rest = cursor_over(frame, payload->tvb, size, payload->length - size, ENC_BIG_ENDIAN);

        cursor_finish(&rest);
    }
}

static void add_profile(tvbuff_t *tvb, frame_t *frame, const eep_decoder_t *decoder)
{
    int length = (int)tvb_captured_length(tvb);

    info_add(frame->info, "", decoder->name);
    proto_item_append_text(frame->item, ", %s", decoder->name);
    add_generated_string(frame->tree, hf_profile, tvb, 0, length, decoder->name);

    proto_item *type = add_generated_uint(frame->tree, hf_device_type, tvb, 0, length, decoder->code);

    if (!decoder->maker)
        return;
    proto_item_set_text(type, "Device type: %s (0x%06x)", decoder->title, decoder->code);
    if (decoder->hint)
        proto_item_append_text(type, "; %s", decoder->hint);
    add_generated_string(frame->tree, hf_variant, tvb, 0, length, decoder->maker);
    info_add(frame->info, " (", decoder->maker);
    info_add(frame->info, ")", "");
}

static void dissect_payload(tvbuff_t *tvb, frame_t *frame, void *context)
{
    const eep_call_t *call = context;
    const eep_decoder_t *decoder = call->decoder;
    int length = (int)tvb_reported_length(tvb);

    add_profile(tvb, frame, decoder);
    if (length == 0) {
        warn_trouble(frame, frame->item, &fields.ei_short, &eep_misfit, "Too short: the payload is empty");
        info_mark(frame->info, "[too short]");
        return;
    }

    eep_payload_t payload = {
        .frame = frame,
        .tvb = tvb,
        .bytes = tvb_get_ptr(tvb, 0, length),
        .length = length,
        .telegram = call->telegram,
        .type = (uint8_t)decoder->code,
        .exported = call->telegram->is_report && readings_wanted(),
    };

    payload.message = find_message(&payload, decoder);
    if (!payload.message) {
        proto_item *item = proto_tree_add_item(frame->tree, fields.hf_undecoded, tvb, 0, length, ENC_NA);

        warn_trouble(frame, item, &fields.ei_unknown_code, &eep_misfit, "The profile has no such message");
        info_bytes(frame->info, ": unknown message ", tvb, 0, length, MAX_BYTES_SAID);
        return;
    }
    if (!frame->intact) {
        info_bytes(frame->info, ": data ", tvb, 0, length, MAX_BYTES_SAID);
    } else if (payload.message->name) {
        add_generated_string(frame->tree, hf_message, tvb, 0, length, payload.message->name);
        info_add(frame->info, ": ", payload.message->name);
        payload.said = true;
    }

    int size = dissect_points(&payload);

    check_size(&payload, decoder->rorg == EEP_RORG_4BS ? SIZE_4BS : size);
}

void eep_dissect(frame_t *frame, tvbuff_t *payload, const eep_decoder_t *decoder, const eep_telegram_t *telegram)
{
    frame_nest(frame, &fields, payload, dissect_payload, &(eep_call_t){.decoder = decoder, .telegram = telegram});
}

void proto_register_eep(void)
{
    static hf_register_info hf[] = {
        {&hf_device_type,
         {"Device type", "eep.device_type", FT_UINT24, BASE_HEX, NULL, 0x0, "The profile as a number", HFILL}},
        {&hf_profile, {"Profile", "eep.profile", FT_STRING, BASE_NONE, NULL, 0x0, "R-ORG, FUNC and TYPE", HFILL}},
        {&hf_variant,
         {"Variant", "eep.variant", FT_STRING, BASE_NONE, NULL, 0x0,
          "The maker whose reading of the profile is used. Without this field it is the catalogue's.", HFILL}},
        {&hf_message,
         {"Message", "eep.message", FT_STRING, BASE_NONE, NULL, 0x0, "Which of the profile's layouts the payload has",
          HFILL}},
    };
    int proto = shared_fields_register(&fields, "EnOcean Equipment Profile", "EEP", "eep", FIELDS_PAYLOAD);

    hf[0].hfinfo.strings = eep_index_build();
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    eep_point_register(proto);
    eep_quantity_register(proto);
}
