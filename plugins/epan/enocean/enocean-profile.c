/* Chooses the equipment profile of a data telegram, and hands the data to `eep`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/enocean-profile.h"

#include "framing/esp3.h"

static int hf_profile = -1;
static int hf_taught_in = -1;

static expert_field ei_no_profile = EI_INIT;
static expert_field ei_unsupported = EI_INIT;

/* The table wins, so that the user can correct a device that announces the wrong profile. */
static const profile_t *profile_of(uint32_t id, profile_kind_t kind, bool first_pass)
{
    const device_t *device = id == ENOCEAN_BROADCAST ? NULL : device_find(id);

    if (!device)
        return NULL;
    return device->listed[kind] || !first_pass ? device->listed[kind] : device->taught[kind];
}

const profile_t *profile_choose(const frame_t *frame, const telegram_t *telegram, profile_kind_t kind)
{
    bool first_pass = !PINFO_FD_VISITED(frame->pinfo);
    const profile_t *profile = first_pass ? NULL : first_pass_recall(frame->key, hf_taught_in);
    uint32_t sender = telegram->has_sender ? telegram->sender : ENOCEAN_BROADCAST;
    /* The host may pose as a sensor too, but what it addresses to a device is in that device's terms. */
    bool hosts = telegram_is_hosts(telegram);

    if (!profile)
        profile = profile_of(hosts ? telegram->destination : sender, kind, first_pass);
    if (!profile)
        profile = profile_of(hosts ? sender : telegram->destination, kind, first_pass);
    if (first_pass && profile && profile->taught_in)
        first_pass_keep(frame->key, hf_taught_in, (void *)profile);
    return profile;
}

static void add_profile(const frame_t *frame, const profile_t *profile, bool to_device)
{
    char text[PROFILE_TEXT_SIZE];

    if (profile->taught_in)
        compat_depend_on_frame(frame->pinfo, profile->taught_in);
    if (!frame->tree)
        return;

    proto_item *item = add_generated_string(frame->tree, hf_profile, NULL, 0, 0, profile_format(text, profile->code));

    proto_item_append_text(item, " (the %s's%s)", to_device ? "destination" : "sender",
                           profile->taught_in ? "" : ", from the device table");
    if (profile->taught_in)
        add_generated_uint(frame->tree, hf_taught_in, NULL, 0, 0, profile->taught_in);
}

static void show_bytes(const cursor_t *data, uint8_t rorg, const profile_t *profile)
{
    frame_t *frame = data->frame;
    char text[PROFILE_TEXT_SIZE];

    if (profile) {
        info_add(frame->info, "", profile_format(text, profile->code));
        expert_add_info_format(frame->pinfo, frame->item, &ei_unsupported, "Profile %s has no decoder",
                               profile_format(text, profile->code));
    } else {
        info_add(frame->info, val_to_str_const(rorg, enocean_rorg_names, "Data"), ", no profile");
        expert_add_info(frame->pinfo, frame->item, &ei_no_profile);
    }
    info_bytes(frame->info, ": data ", data->tvb, data->offset, cursor_left(data), MAX_BYTES_SAID);
}

void profile_apply(cursor_t *data, telegram_t *telegram, uint8_t rorg, const profile_t *profile)
{
    eep_telegram_t about = {
        .to_device = profile && !(telegram->has_sender && profile->device == telegram->sender),
        .has_status = telegram->has_status,
        .status = telegram->status,
        .erp2 = telegram->packet_type == ESP3_RADIO_ERP2,
    };

    if (profile)
        add_profile(data->frame, profile, about.to_device);
    if (profile && !about.to_device)
        telegram->profile = profile->code;
    telegram->has_values = profile && profile->decoder;
    if (telegram->has_values)
        eep_dissect(data->frame, tvb_new_subset_length(data->tvb, data->offset, cursor_left(data)), profile->decoder,
                    &about);
    else
        show_bytes(data, rorg, profile);
    data->offset = data->end;
}

void profile_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_profile,
         {"Profile", "enocean.profile", FT_STRING, BASE_NONE, NULL, 0x0,
          "The equipment profile that applies to this telegram", HFILL}},
        {&hf_taught_in,
         {"Taught in", "enocean.profile.taught_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0,
          "The teach-in that the profile comes from", HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_no_profile,
         {"enocean.profile.unknown", PI_UNDECODED, PI_NOTE,
          "No profile is known: capture a teach-in, or enter it under Preferences, Protocols, EnOcean, Devices",
          EXPFILL}},
        {&ei_unsupported,
         {"enocean.profile.unsupported", PI_UNDECODED, PI_NOTE, "The profile has no decoder", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
