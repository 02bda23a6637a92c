/* Which variables a BSMP group has, and how large they are. The best source counts: the node's list of the group; for
 * the three standard groups, its list of variables; and at last the variables that are described.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

int bsmp_variable_size(const bsmp_message_t *message, uint8_t id)
{
    const bsmp_facts_t *facts = message->facts;
    int size = bsmp_listed_variable_size(facts, id);

    if (!size)
        size = bsmp_datum_size(bsmp_variable(message, id));
    if (!size && facts->read_sizes && id < facts->read_sizes->length)
        size = facts->read_sizes->bytes[id];
    return size;
}

static void add_member(const bsmp_message_t *message, bsmp_members_t *members, uint8_t id)
{
    int size = bsmp_variable_size(message, id);

    members->ids[members->count] = id;
    members->sizes[members->count] = (uint8_t)size;
    members->count++;
    members->total += size;
    if (!size && members->unsized == BSMP_ABSENT)
        members->unsized = id;
}

bool bsmp_find_members(const bsmp_message_t *message, int group, bsmp_members_t *members)
{
    const bsmp_list_t *listed = group >= 0 && group < BSMP_MAX_GROUPS ? message->facts->groups[group] : NULL;
    const bsmp_list_t *variables = message->facts->variables;

    *members = (bsmp_members_t){.assumed = !listed && !variables, .unsized = BSMP_ABSENT};
    if (listed) {
        for (unsigned i = 0; i < listed->length; i++)
            add_member(message, members, listed->bytes[i]);
        return true;
    }
    if (group == BSMP_ABSENT || group >= BSMP_STANDARD_GROUPS)
        return false;
    if (variables) {
        for (unsigned id = 0; id < variables->length; id++) {
            if (group == BSMP_GROUP_ALL || (group == BSMP_GROUP_READ_ONLY) == bsmp_is_read_only(message, id))
                add_member(message, members, id);
        }
        return true;
    }
    /* Ids have no gaps, so the described variables are the group if their sizes add up to it. */
    for (unsigned id = 0; id < BSMP_MAX_ENTITIES && bsmp_datum_size(bsmp_variable(message, id)); id++) {
        if (group != BSMP_GROUP_WRITABLE || !bsmp_is_read_only(message, id))
            add_member(message, members, id);
    }
    return members->count > 0;
}
