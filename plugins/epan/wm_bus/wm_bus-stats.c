/* The statistics of Wireless M-Bus: which meters were heard, how well, and whether they can be read.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <math.h>

#include "kit/stats.h"
#include "wm_bus/wm_bus-packet.h"

static const char meters[] = "Meters";

static void init_meters(stats_tree *tree)
{
    stats_tree_create_node(tree, meters, 0, STAT_DT_INT, true);
}

static tap_packet_status count_meter(stats_tree *tree, packet_info *pinfo _U_, epan_dissect_t *dissection _U_,
                                     const void *outcome, tap_flags_t flags _U_)
{
    const meter_sighting_t *sighting = ((const outcome_t *)outcome)->detail;

    if (!sighting)
        return TAP_PACKET_DONT_REDRAW;

    const char *name = wm_bus_listed_name(sighting->meter);
    info_line_t label;

    info_init(&label, true);
    wm_bus_say_meter(&label, "", sighting->meter);
    if (name)
        info_add(&label, ", ", name);

    int meter = stats_increase_one_of_many(tree, label.chars, tick_stat_node(tree, meters, 0, true), 1);

    tick_stat_node(tree, val_to_str_const(sighting->decryption, wm_bus_decryption_names, ""), meter, false);
    if (sighting->reception.has_rssi)
        avg_stat_node_add_value_int(tree, "RSSI (dBm)", meter, false, (int)lround(sighting->reception.rssi));
    return TAP_PACKET_REDRAW;
}

void wm_bus_register_stats(const shared_fields_t *fields)
{
    stats_register(fields, "wM-Bus Meters", count_meter, init_meters);
}
