/* The statistics that all protocols with requests and responses share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/stats.h"

#include <epan/stats_tree_priv.h>

#include "kit/taps.h"

static const char commands[] = "Commands";
static const char unpaired[] = "Responses without a request";
static const char bad_checksums[] = "Bad checksums";
static const char noise_bytes[] = "Noise bytes";

/* By the name of a tree, the protocol's function that counts one outcome. */
typedef struct {
    stat_tree_packet_cb count;
} counter_t;

static wmem_map_t *counters;

static tap_packet_status count_each(stats_tree *tree, packet_info *pinfo, epan_dissect_t *dissection, const void *items,
                                    tap_flags_t flags)
{
    const counter_t *counter = wmem_map_lookup(counters, tree->cfg->abbr);

    for (const tap_item_t *item = items; item; item = item->next)
        counter->count(tree, pinfo, dissection, item->record, flags);
    return TAP_PACKET_REDRAW;
}

void stats_register(const shared_fields_t *fields, const char *title, stat_tree_packet_cb packet,
                    stat_tree_init_cb init)
{
    const char *name = proto_get_protocol_filter_name(fields->proto);
    const char *path = wmem_strconcat(wmem_epan_scope(), "fieldtap" COMPAT_MENU_SEPARATOR, title, NULL);

    if (!counters)
        counters = wmem_map_new(wmem_epan_scope(), g_str_hash, g_str_equal);
    wmem_map_insert(counters, name, wmem_memdup(wmem_epan_scope(), &(counter_t){packet}, sizeof(counter_t)));
    stats_tree_register_plugin(name, name, path, 0, count_each, init, NULL);
}

/* To add a node, Wireshark walks to the end of its siblings. So they are hidden meanwhile, and a new one comes first.
 * The rows are sorted when they are shown. */
int stats_increase_one_of_many(stats_tree *tree, const char *name, int parent_id, int count)
{
    stat_node *parent = g_ptr_array_index(tree->parents, parent_id);
    stat_node *siblings = parent->children;

    parent->children = NULL;

    int id = increase_stat_node(tree, name, parent_id, true, count);

    if (parent->children)
        parent->children->next = siblings;
    else
        parent->children = siblings;
    return id;
}

void stats_init_commands(stats_tree *tree)
{
    stats_tree_create_node(tree, commands, 0, STAT_DT_INT, true);
    stats_tree_create_node(tree, unpaired, 0, STAT_DT_INT, false);
    stats_tree_create_node(tree, bad_checksums, 0, STAT_DT_INT, false);
    stats_tree_create_node(tree, noise_bytes, 0, STAT_DT_INT, false);
}

void stats_count_command(stats_tree *tree, const outcome_t *outcome)
{
    if (outcome->noise)
        increase_stat_node(tree, noise_bytes, 0, false, (int)outcome->noise);
    if (outcome->bad_checksum) {
        tick_stat_node(tree, bad_checksums, 0, false);
        return;
    }
    if (outcome->unpaired)
        tick_stat_node(tree, unpaired, 0, false);
    if (!outcome->command && !outcome->error && !outcome->timed_out)
        return;

    /* A command counts once, for its request. */
    int count = !outcome->response && !outcome->timed_out;
    int all = increase_stat_node(tree, commands, 0, true, count);
    int command = increase_stat_node(tree, outcome->command ? outcome->command : "Unknown", all, true, count);

    if (outcome->timed_out) {
        int time_outs = tick_stat_node(tree, "Time-outs", command, true);

        if (outcome->device)
            stats_increase_one_of_many(tree, outcome->device, time_outs, 1);
    }
    if (outcome->error)
        tick_stat_node(tree, "Error replies", command, false);
    if (outcome->response_ns >= 0)
        avg_stat_node_add_value_float(tree, "Response time (ms)", command, false,
                                      (float)((double)outcome->response_ns / NS_PER_MS));
}

static tap_packet_status count_command(stats_tree *tree, packet_info *pinfo _U_, epan_dissect_t *dissection _U_,
                                       const void *outcome, tap_flags_t flags _U_)
{
    stats_count_command(tree, outcome);
    return TAP_PACKET_REDRAW;
}

void stats_register_commands(const shared_fields_t *fields)
{
    stats_register(fields, wmem_strconcat(wmem_epan_scope(), fields->short_name, " Commands", NULL), count_command,
                   stats_init_commands);
}
