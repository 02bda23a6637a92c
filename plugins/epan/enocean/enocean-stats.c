/* The `enocean` statistics tree: a site survey, by sender.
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
    int device = increase_stat_node(tree, label.chars, root, true, counted);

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

void enocean_stats_report(const frame_t *frame, const telegram_t *telegram)
{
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
