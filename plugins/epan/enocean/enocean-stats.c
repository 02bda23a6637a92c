/* Who was heard: for the tables of devices and findings, and the `enocean` statistics tree, a site survey by sender.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/enocean-stats.h"

#include "enocean-base/enocean-devices.h"
#include "kit/registry.h"
#include "kit/stats.h"

#include <epan/tap.h>

static const char telegrams[] = "Telegrams";

static void init(stats_tree *tree)
{
    stats_tree_create_node(tree, telegrams, 0, STAT_DT_INT, true);
}

static tap_packet_status count(stats_tree *tree, packet_info *pinfo _U_, epan_dissect_t *dissection _U_,
                               const void *outcome, tap_flags_t flags _U_)
{
    const telegram_t *telegram = ((const outcome_t *)outcome)->detail;
    char profile[EEP_NAME_SIZE];
    info_line_t label;

    info_init(&label, true);
    info_hex(&label, "", telegram->sender, 8);
    if (telegram->sender_name)
        info_add(&label, " ", telegram->sender_name);

    int counted = telegram->copy ? 0 : 1;
    int root = increase_stat_node(tree, telegrams, 0, true, counted);
    int device = stats_increase_one_of_many(tree, label.chars, root, counted);

    if (telegram->copy) {
        tick_stat_node(tree, "Repeater's copies", device, false);
        return TAP_PACKET_REDRAW;
    }
    if (telegram->profile) {
        info_init(&label, true);
        info_add(&label, "Profile ", eep_format_name(profile, telegram->profile));
        tick_stat_node(tree, label.chars, device, false);
    }
    if (telegram_has_senders_rssi(telegram))
        avg_stat_node_add_value_int(tree, "RSSI (dBm)", device, false, telegram->rssi);
    if (telegram->teach_in)
        tick_stat_node(tree, "Teach-in telegrams", device, false);
    if (telegram->repeats)
        tick_stat_node(tree, "Through a repeater", device, false);
    if (telegram->sent)
        tick_stat_node(tree, "Sent by the host", device, false);
    return TAP_PACKET_REDRAW;
}

static void report_sighting(const frame_t *frame, const telegram_t *telegram)
{
    sighting_t sighting = {.role = SIGHTING_HEARD};
    uint32_t id = telegram->sender;
    uint32_t profile = telegram->profile;
    char name[EEP_NAME_SIZE];

    if (telegram->sent && telegram->destination != ENOCEAN_BROADCAST) {
        id = telegram->destination;
        profile = telegram->destination_profile;
        sighting.role = telegram->wants_status && enocean_is_device_id(id) ? SIGHTING_COMMANDED : SIGHTING_ADDRESSED;
    } else if (telegram->certainly_sent) {
        /* A broadcast is for the actuators that know this ID. It does not show that the gateway hears. */
        sighting.role = SIGHTING_ADDRESSED;
    } else if (telegram->copy) {
        sighting.role = SIGHTING_COPY;
    } else if (telegram->repeats) {
        sighting.role = SIGHTING_RELAYED;
    }
    if (telegram->echo || id == ENOCEAN_OWN_ID)
        return;
    sighting.by_the_clock = !telegram->certainly_sent && id == telegram->sender && device_has_heartbeat(id, profile);
    sighting.kind = profile ? eep_format_name(name, profile) : NULL;
    device_report(frame, id, sighting);
}

void enocean_stats_report(const frame_t *frame, const telegram_t *telegram)
{
    if (telegram->has_sender && sightings_wanted())
        report_sighting(frame, telegram);
    /* A damaged ID would make up a device. */
    if (frame->intact && telegram->has_sender && have_tap_listener(frame->fields->tap))
        registry_report(
            frame->fields, frame->pinfo,
            &(outcome_t){.response_ns = -1, .detail = wmem_memdup(frame->pinfo->pool, telegram, sizeof *telegram)});
}

void enocean_stats_register(shared_fields_t *fields)
{
    fields->tap = register_tap("enocean");
    stats_register(fields, "EnOcean Devices", count, init);
}
