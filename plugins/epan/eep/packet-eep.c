/* EnOcean equipment profiles: finds a profile's table, picks the message, and walks its data points.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-point.h"
#include "eep/eep-typed.h"
#include "kit/layout.h"

#define RORG_4BS 0xA5
#define SIZE_4BS 4

void proto_register_eep(void);

static shared_fields_t fields;
static int hf_device_type = -1;
static int hf_profile = -1;
static int hf_message = -1;

#define LIST(family) eep_##family,
static const eep_profile_t *const families[] = {EEP_FAMILIES(LIST)};
static wmem_map_t *profiles_by_id;

typedef struct {
    const eep_profile_t *profile;
    const eep_telegram_t *telegram;
} request_t;

const eep_profile_t *eep_find(uint8_t rorg, uint8_t func, uint8_t type)
{
    return wmem_map_lookup(profiles_by_id, GUINT_TO_POINTER((unsigned)rorg << 16 | func << 8 | type));
}

const char *eep_title(const eep_profile_t *profile)
{
    return profile->title;
}

static bool both_hold(const eep_payload_t *payload, const eep_test_t tests[2])
{
    return eep_test_holds(payload, &tests[0]) && eep_test_holds(payload, &tests[1]);
}

static const eep_message_t *find_message(const eep_payload_t *payload, const eep_profile_t *profile)
{
    for (const eep_message_t *message = profile->messages; message->points; message++) {
        if (both_hold(payload, message->when))
            return message;
    }
    return NULL;
}

/* Shows the points that the payload holds, and returns the size that it should have. */
static int dissect_points(eep_payload_t *payload, const eep_message_t *message)
{
    int size = 0;

    for (const eep_point_t *point = message->points; point->shortcut; point++) {
        if (!both_hold(payload, point->when))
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
        expert_add_info_format(frame->pinfo, frame->item, &fields.ei_short,
                               "Too short: this message needs %d byte%s, and has %d", size, plurality(size, "", "s"),
                               payload->length);
        info_mark(frame->info, "[too short]");
    } else if (payload->length > size) {
        cursor_t rest = cursor_over(frame, payload->tvb, size, payload->length - size, ENC_BIG_ENDIAN);

        cursor_finish(&rest);
    }
}

static void add_profile(tvbuff_t *tvb, frame_t *frame, const eep_profile_t *profile)
{
    int length = (int)tvb_captured_length(tvb);
    info_line_t name;

    info_init(&name, frame->tree || frame->info->wanted);
    info_hex(&name, "", profile->id >> 16, 2);
    info_hex(&name, "-", profile->id >> 8 & 0xFF, 2);
    info_hex(&name, "-", profile->id & 0xFF, 2);
    info_add(frame->info, "", name.chars);
    if (!frame->tree)
        return;
    proto_item_append_text(frame->item, ", %s", name.chars);
    add_generated_string(frame->tree, hf_profile, tvb, 0, length, name.chars);
    add_generated_uint(frame->tree, hf_device_type, tvb, 0, length, profile->id);
}

static void dissect_payload(tvbuff_t *tvb, frame_t *frame, void *context)
{
    const request_t *request = context;
    const eep_profile_t *profile = request->profile;
    int length = (int)tvb_reported_length(tvb);

    add_profile(tvb, frame, profile);
    if (length == 0) {
        expert_add_info_format(frame->pinfo, frame->item, &fields.ei_short, "Too short: the payload is empty");
        info_mark(frame->info, "[too short]");
        return;
    }

    eep_payload_t payload = {frame, tvb, tvb_get_ptr(tvb, 0, length), length, request->telegram, profile->id & 0xFF,
                             false};
    const eep_message_t *message = find_message(&payload, profile);

    if (!message) {
        proto_item *item = proto_tree_add_item(frame->tree, fields.hf_undecoded, tvb, 0, length, ENC_NA);

        expert_add_info_format(frame->pinfo, item, &fields.ei_unknown_code, "The profile has no such message");
        info_bytes(frame->info, ": unknown message ", tvb, 0, length, 14);
        return;
    }
    if (message->name) {
        add_generated_string(frame->tree, hf_message, tvb, 0, length, message->name);
        info_add(frame->info, ": ", message->name);
        payload.said = true;
    }

    int size = dissect_points(&payload, message);

    check_size(&payload, profile->id >> 16 == RORG_4BS ? SIZE_4BS : size);
}

void eep_dissect(frame_t *frame, tvbuff_t *payload, const eep_profile_t *profile, const eep_telegram_t *telegram)
{
    request_t request = {profile, telegram};

    frame_nest(frame, &fields, payload, dissect_payload, &request);
}

/* Fills `profiles_by_id`, and returns the titles by id, which is how `tshark -G values` comes to list the profiles. */
static const value_string *index_profiles(void)
{
    wmem_array_t *titles = wmem_array_new(wmem_epan_scope(), sizeof(value_string));

    profiles_by_id = wmem_map_new(wmem_epan_scope(), g_direct_hash, g_direct_equal);
    for (size_t i = 0; i < G_N_ELEMENTS(families); i++) {
        for (const eep_profile_t *profile = families[i]; profile->id; profile++) {
            wmem_map_insert(profiles_by_id, GUINT_TO_POINTER(profile->id), (void *)profile);
            wmem_array_append(titles, &(value_string){profile->id, profile->title}, 1);
        }
    }
    wmem_array_append(titles, &(value_string){0, NULL}, 1);
    return wmem_array_get_raw(titles);
}

void proto_register_eep(void)
{
    static hf_register_info hf[] = {
        {&hf_device_type,
         {"Device type", "eep.device_type", FT_UINT24, BASE_HEX, NULL, 0x0, "The profile as a number", HFILL}},
        {&hf_profile, {"Profile", "eep.profile", FT_STRING, BASE_NONE, NULL, 0x0, "R-ORG, FUNC and TYPE", HFILL}},
        {&hf_message, {"Message", "eep.message", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    int proto = shared_fields_register(&fields, "EnOcean Equipment Profile", "EEP", "eep", FIELDS_PAYLOAD);

    hf[0].hfinfo.strings = index_profiles();
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    eep_point_register(proto);
    eep_quantity_register(proto);
}
