/* Trees for the Statistics menu and `tshark -z NAME,tree`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_STATS_H
#define FIELDTAP_KIT_STATS_H

#include "kit/frame.h"

#include <epan/stats_tree.h>

/* Registers a tree named after the protocol, on the tap of the same name. `packet` is called for each outcome_t, and
 * `init` may be NULL. */
void stats_register(const shared_fields_t *fields, const char *title, stat_tree_packet_cb packet,
                    stat_tree_init_cb init);

/* As increase_stat_node() for a node with children, where its parent may have thousands of them, as one for each
 * device.
 */
int stats_increase_one_of_many(stats_tree *tree, const char *name, int parent_id, int count);

/* Registers the tree of commands, errors and response times. */
void stats_register_commands(const shared_fields_t *fields);

/* Its two halves, for a protocol whose tree has more. */
void stats_init_commands(stats_tree *tree);
void stats_count_command(stats_tree *tree, const outcome_t *outcome);

#endif
