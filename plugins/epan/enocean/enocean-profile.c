/* Chooses the equipment profile of a data telegram, and hands the data to `eep`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/enocean-profile.h"

#include "enocean/enocean-rocker.h"
#include "framing/esp3.h"
#include "kit/dependencies.h"

#define WHERE_TO_ENTER "under Preferences, Protocols, EnOcean, Devices"
#define FOR_ELTAKO "A5-38-08/00D for an Eltako relay or dimmer, or A5-3F-7F/00D for its shutter actuator"

static int hf_profile = -1;
static int hf_model = -1;
static int hf_origin = -1;
static int hf_taught_in = -1;

static expert_field ei_no_profile = EI_INIT;
static expert_field ei_unsupported = EI_INIT;

static const value_string origin_names[] = {
    {ORIGIN_TABLE, "The device table"},
    {ORIGIN_LIST, "The device list"},
    {ORIGIN_TEACH_IN, "A teach-in"},
    {ORIGIN_LOG, "The log's text"},
    {ORIGIN_MODEL, "The model on the bus"},
    {ORIGIN_ASSUMED, "An assumption"},
    {0, NULL},
};

static const topic_t profile_topic = {"the sender's profile"};

/* In the first pass, the latest teach-in so far; profile_choose() keeps what that gives. Later visits can only add the
 * device's first teach-in, to the telegrams before it. */
static const profile_t *taught_profile_of(const device_t *device, profile_kind_t kind, const packet_info *pinfo)
{
    const profile_t *first = device->first_taught[kind];

    if (!PINFO_FD_VISITED(pinfo))
        return device->taught[kind];
    return first && first->taught_in >= pinfo->num ? first : NULL;
}

/* The table and the list win, so that the user can correct a device that announces the wrong profile. A teach-in only
 * adds the maker or the model, where that changes the reading and they name none. */
static const profile_t *profile_of(const device_t *device, profile_kind_t kind, const packet_info *pinfo)
{
    if (!device)
        return NULL;

    const profile_t *listed = device->listed[kind];
    const profile_t *taught = taught_profile_of(device, kind, pinfo);

    if (!listed || !taught)
        return listed ? listed : taught;

    bool adds_maker = listed->manufacturer == EEP_ANY_MANUFACTURER;
    bool adds_model = listed->manufacturer == taught->manufacturer && !listed->model[0];
    bool changes_reading = taught->code == listed->code && taught->decoder != listed->decoder;

    return (adds_maker || adds_model) && changes_reading ? taught : listed;
}

/* The profile itself or its companion, whichever is of this kind; else NULL. */
static const profile_t *of_kind(const profile_t *profile, profile_kind_t kind)
{
    while (profile && !(profile->decoder && profile_kind(profile->decoder->rorg) == kind))
        profile = profile->companion;
    return profile;
}

/* Its profile of this kind, or else what it sends without having been taught in for it. */
static const profile_t *sending_profile_of(const device_t *device, profile_kind_t kind, const packet_info *pinfo)
{
    const profile_t *profile = profile_of(device, kind, pinfo);
    /* A relay with a meter is switched in one 4BS profile, and reports in another. */
    const profile_t *reported = profile ? of_kind(profile->companion, kind) : NULL;

    if (reported)
        return reported;
    for (profile_kind_t each = KIND_RPS; !profile && each < KIND_LATEST; each++)
        profile = of_kind(profile_of(device, each, pinfo), kind);
    return profile;
}

/* The log's text counts where nothing else is known. */
static const profile_t *profile_by_id(uint32_t id, bool is_sending, profile_kind_t kind, packet_info *pinfo)
{
    const profile_t *(*ask)(const device_t *, profile_kind_t, const packet_info *) =
        is_sending ? sending_profile_of : profile_of;

    if (id == ENOCEAN_BROADCAST)
        return NULL;

    const profile_t *profile = ask(device_find(id), kind, pinfo);

    return profile ? profile : ask(device_from_log(pinfo, id), kind, pinfo);
}

static const profile_t *look_up_profile(const telegram_t *telegram, profile_kind_t kind, packet_info *pinfo)
{
    bool hosts = telegram_is_hosts(telegram);
    const profile_t *senders = telegram->has_sender ? profile_by_id(telegram->sender, !hosts, kind, pinfo) : NULL;
    const profile_t *destinations = profile_by_id(telegram->destination, false, kind, pinfo);

    /* The host may pose as a sensor too, but what it addresses to a device is in that device's terms. */
    if (hosts)
        return destinations ? destinations : senders;
    if (!senders)
        senders = of_kind(telegram->implied, kind);
    return senders ? senders : destinations;
}

const profile_t *profile_choose(const frame_t *frame, const telegram_t *telegram, profile_kind_t kind)
{
    bool first_pass = !PINFO_FD_VISITED(frame->pinfo);
    const profile_t *profile = first_pass ? look_up_profile(telegram, kind, frame->pinfo) : NULL;

    /* The table, the list and the log give the same answer on every visit, so only what the capture has taught is kept.
     */
    if (!first_pass || (profile && profile->taught_in))
        profile = frame_remember(frame, &profile_topic, profile);
    return profile || first_pass ? profile : look_up_profile(telegram, kind, frame->pinfo);
}

static void describe_origin(proto_item *item, const profile_t *profile, bool to_device)
{
    proto_item_append_text(item, " (the %s's", to_device ? "destination" : "sender");
    if (profile->manufacturer == EEP_ANY_MANUFACTURER &&
        eep_find(profile->code, MANUFACTURER_ELTAKO) != profile->decoder)
        proto_item_append_text(item, "; for a device by Eltako enter %s/00D", profile->decoder->name);
    proto_item_append_text(item, ")");
}

static void add_profile(const frame_t *frame, const profile_t *profile, bool to_device)
{
    char text[EEP_NAME_SIZE];
    proto_item *item = add_generated_string(frame->tree, hf_profile, NULL, 0, 0, eep_format_name(text, profile->code));

    if (shows_labels(item))
        describe_origin(item, profile, to_device);
    if (profile->model[0])
        add_generated_string(frame->tree, hf_model, NULL, 0, 0, profile->model);
    add_generated_uint(frame->tree, hf_origin, NULL, 0, 0, profile->origin);
    if (profile->taught_in)
        add_generated_uint(frame->tree, hf_taught_in, NULL, 0, 0, profile->taught_in);
    if (profile->taught_in && profile->taught_in < frame->pinfo->num)
        dependencies_mark(frame, profile->taught_in);
    if (profile->origin == ORIGIN_ASSUMED)
        info_mark(frame->info, "[assumed profile]");
}

static void show_without_decoder(const cursor_t *data, const profile_t *profile)
{
    frame_t *frame = data->frame;
    char text[EEP_NAME_SIZE];

    info_add(frame->info, "", eep_format_name(text, profile->code));
    warn_trouble(frame, frame->item, &ei_unsupported, &(trouble_t){.kind = "no_profile"}, "Profile %s has no decoder",
                 text);
    info_bytes(frame->info, ": data ", data->tvb, data->offset, cursor_left(data), MAX_BYTES_SAID);
}

static const char *advice_for(uint8_t rorg)
{
    if (rorg == RORG_RPS)
        return "RPS has no teach-in: enter the profile " WHERE_TO_ENTER ", such as F6-02-01 for a rocker, " FOR_ELTAKO;
    if (rorg == RORG_4BS)
        return "No profile is known: capture a teach-in, or enter it " WHERE_TO_ENTER ", such as " FOR_ELTAKO;
    return "No profile is known: capture a teach-in, or enter it " WHERE_TO_ENTER;
}

static void show_without_profile(const cursor_t *data, const telegram_t *telegram, uint8_t rorg)
{
    static const trouble_t trouble = {.kind = "no_profile",
                                      .advice = "The preference fieldtap.devices takes a whole list."};
    frame_t *frame = data->frame;

    warn_trouble(frame, frame->item, &ei_no_profile, &trouble, "%s", advice_for(rorg));
    info_add(frame->info, "", val_to_str_const(rorg, enocean_rorg_names, "Data"));
    if (rorg != RORG_RPS || !rocker_assume(data, telegram))
        info_bytes(frame->info, ", no profile: data ", data->tvb, data->offset, cursor_left(data), MAX_BYTES_SAID);
}

/* D2-01's "set output", without a dimming timer, which would delay the status. */
static bool is_set_output(const cursor_t *data, const profile_t *profile)
{
    bool is_switch = profile->code >> 8 == PROFILE_CODE(RORG_VLD, 0x01, 0) >> 8;

    return is_switch && cursor_left(data) >= 2 && (cursor_peek(data, 2) & 0x0FE0) == 0x0100;
}

void profile_apply(cursor_t *data, telegram_t *telegram, uint8_t rorg, const profile_t *profile)
{
    frame_t *frame = data->frame;
    profile_t contact = {.code = PROFILE_ONLY_1BS, .manufacturer = EEP_ANY_MANUFACTURER, .origin = ORIGIN_ASSUMED};

    if (!profile && rorg == RORG_1BS) {
        contact.decoder = eep_find(contact.code, contact.manufacturer);
        profile = &contact;
    }
    if (!profile) {
        show_without_profile(data, telegram, rorg);
        data->offset = data->end;
        return;
    }

    bool is_implied = profile->origin == ORIGIN_MODEL || profile->origin == ORIGIN_ASSUMED;
    bool is_senders = is_implied || (telegram->has_sender && profile->device == telegram->sender);
    eep_telegram_t about = {
        .to_device = !is_senders,
        .has_status = telegram->has_status,
        .status = telegram->status,
        .erp2 = telegram->packet_type == ESP3_RADIO_ERP2,
        .is_report = is_senders && telegram_is_report(telegram),
        .sender = telegram->sender,
        .sender_name = telegram->sender_name,
    };

    add_profile(frame, profile, about.to_device);
    if (is_senders)
        telegram->profile = profile->code;
    else
        telegram->destination_profile = profile->code;
    telegram->wants_status = is_set_output(data, profile);
    if (profile->decoder)
        eep_dissect(frame, tvb_new_subset_length(data->tvb, data->offset, cursor_left(data)), profile->decoder, &about);
    else
        show_without_decoder(data, profile);
    data->offset = data->end;
}

void profile_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_profile,
         {"Profile", "enocean.profile", FT_STRING, BASE_NONE, NULL, 0x0,
          "The equipment profile that applies to this telegram", HFILL}},
        {&hf_model,
         {"Model", "enocean.profile.model", FT_STRING, BASE_NONE, NULL, 0x0,
          "The model that is named with the profile, or that the device has announced", HFILL}},
        {&hf_origin,
         {"Known from", "enocean.profile.origin", FT_UINT8, BASE_DEC, VALS(origin_names), 0x0,
          "Where the profile comes from. The lower the number, the more it is trusted.", HFILL}},
        {&hf_taught_in,
         {"Taught in", "enocean.profile.taught_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0,
          "The teach-in that the profile comes from", HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_no_profile, {"enocean.profile.unknown", PI_UNDECODED, PI_NOTE, "No profile is known", EXPFILL}},
        {&ei_unsupported,
         {"enocean.profile.unsupported", PI_UNDECODED, PI_NOTE, "The profile has no decoder", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
