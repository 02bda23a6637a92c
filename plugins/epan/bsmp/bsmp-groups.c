/* The values of a BSMP group. They follow each other in the order of their ids, with nothing in between, so they can be
 * split only if the members and all their sizes are known:
 *
 *     30 00 02  01 21                        Create Group of the variables 1 and 33, which becomes group 3
 *     12 00 01  03                           Read Group 3
 *     13 00 08  00 00 20 40  00 00 C0 3F     on an FBP: ps_setpoint 2.5, i_load 1.5
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

#define MAX_MEMBERS_SAID 4

static int hf_group_data = -1;

static expert_field ei_not_split = EI_INIT;

static bool is_read_only_group(const bsmp_message_t *message, unsigned group, const bsmp_members_t *members)
{
    for (unsigned i = 0; i < members->count; i++) {
        if (bsmp_is_read_only(message, members->ids[i]))
            return true;
    }
    /* Against table 7, libbsmp lets group 0 be written if all variables are writable. */
    return group == BSMP_GROUP_READ_ONLY ||
           (group < BSMP_MAX_GROUPS && (message->facts->read_only_groups >> group & 1));
}

static bool are_all_listed(const bsmp_message_t *message, const bsmp_members_t *members)
{
    for (unsigned i = 0; i < members->count; i++) {
        if (!bsmp_listed_variable_size(message->facts, members->ids[i]))
            return false;
    }
    return !members->assumed;
}

/* Shows the rest of the payload as a whole, and says why. `members` is NULL if they are unknown. */
static void leave_unsplit(bsmp_message_t *message, int group, const bsmp_members_t *members)
{
    packet_info *pinfo = message->frame->pinfo;
    int size = cursor_left(&message->payload);
    proto_item *item = size ? cursor_add_rest(&message->payload, hf_group_data) : message->command_item;

    bsmp_say_size(message->frame->info, bsmp_separator(message), size);
    if (group == BSMP_ABSENT)
        expert_add_info_format(pinfo, item, &ei_not_split, "Not split: only the request names the group");
    else if (!members)
        expert_add_info_format(pinfo, item, &ei_not_split,
                               "Not split: the members of the group are not in the capture so far");
    else if (members->unsized != BSMP_ABSENT)
        expert_add_info_format(pinfo, item, &ei_not_split,
                               "Not split: the size of variable %d is unknown. Capture the list of variables, or "
                               "describe the node in the preferences",
                               members->unsized);
    else if (are_all_listed(message, members))
        bsmp_warn_size(message, item, "The group", size, members->total, BSMP_AS_LISTED);
    else
        expert_add_info_format(pinfo, item, &ei_not_split,
                               "Not split: the %u variables taken for group %d add up to %d bytes, not %d. Is this "
                               "another model or firmware?",
                               members->count, group, members->total, size);
}

/* Whether a supply's group is large, and has what an operator looks at first. */
static bool has_summary(const bsmp_message_t *message, const bsmp_members_t *members)
{
    return message->answer && members->count > MAX_MEMBERS_SAID && members->ids[0] == SUPPLY_STATUS &&
           bsmp_is_supply_variable(message, SUPPLY_STATUS);
}

/* The label of a member in a supply's summary, or NULL if it is left out. */
static const char *summary_label(const bsmp_message_t *message, uint8_t id)
{
    if (id != SUPPLY_STATUS && id != SUPPLY_SETPOINT && id != message->supply->output)
        return NULL;
    if (!bsmp_is_supply_variable(message, id))
        return NULL;
    if (id == SUPPLY_STATUS)
        return "";
    return id == SUPPLY_SETPOINT ? "setpoint" : message->supply->output_label;
}

/* Adds one member in a subtree of its own, and moves on. */
static void dissect_member(bsmp_message_t *message, bsmp_part_t *part, bsmp_access_t access, info_line_t *name)
{
    bsmp_part_begin_subtree(part);
    bsmp_add_variable(message, part->at.tree, BSMP_ABSENT, part->variable);
    bsmp_dissect_variable(message, part, access);
    info_init(name, part->text.wanted || part->text.length > 0);
    bsmp_say_variable(message, name, part->variable);
    if (access == BSMP_AS_MASK)
        info_put(name, " mask");
    bsmp_part_label_subtree(part, name->chars);
    message->payload.offset += part->size;
}

static void dissect_members(bsmp_message_t *message, const bsmp_members_t *members, bsmp_access_t access)
{
    info_line_t *info = message->frame->info;
    bool summary = has_summary(message, members);
    const char *before = "";
    bsmp_part_t part;
    info_line_t name;
    info_line_t values;

    info_init(&values, info->wanted);
    for (unsigned i = 0; i < members->count; i++) {
        const char *label = summary ? summary_label(message, members->ids[i]) : NULL;
        bool said = summary ? label != NULL : i < MAX_MEMBERS_SAID;
        const bsmp_fault_t *earlier_faults = message->last_fault;

        bsmp_part_init(&part, message, members->sizes[i], said && message->readable);
        part.variable = members->ids[i];
        dissect_member(message, &part, access, &name);
        /* Faults are said together, before the values. */
        if (!said || !message->readable || message->last_fault != earlier_faults)
            continue;
        if (label && !label[0])
            info_add(&values, before, part.text.chars);
        else
            bsmp_part_say(&part, &values, before, label ? label : name.chars);
        before = ", ";
    }
    if (!message->readable) {
        bsmp_say_size(&values, before, members->total);
    } else if (!summary && members->count > MAX_MEMBERS_SAID) {
        info_uint(&values, before[0] ? " and " : "", members->count - MAX_MEMBERS_SAID);
        info_put(&values, " more");
    }
    bsmp_say_faults(message, bsmp_separator(message));
    if (values.length > 0)
        info_add(info, message->faults ? ", " : bsmp_separator(message), values.chars);
}

void bsmp_dissect_group_values(bsmp_message_t *message, int group, bsmp_access_t access)
{
    bsmp_members_t members;
    bool known = bsmp_find_members(message, group, &members);
    int size = cursor_left(&message->payload);
    /* Without the node's lists, only the group of all variables is sure to have members. */
    bool may_be_empty = members.count == 0 || (members.assumed && group != BSMP_GROUP_ALL);

    if (access != BSMP_AS_READ && is_read_only_group(message, group, &members))
        bsmp_warn_read_only(message, "Group", group);
    if (group == BSMP_ABSENT)
        info_put(message->frame->info, "group values, ");
    if (size == 0 && may_be_empty)
        info_add(message->frame->info, bsmp_separator(message), "empty");
    else if (known && bsmp_members_fill(&members, size))
        dissect_members(message, &members, access);
    else
        leave_unsplit(message, group, known ? &members : NULL);
}

void bsmp_register_groups(int proto)
{
    static hf_register_info hf[] = {
        {&hf_group_data,
         {"Group data", "bsmp.group.data", FT_BYTES, BASE_NONE, NULL, 0x0,
          "Values or masks that could not be split into variables", HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_not_split, {"bsmp.not_split", PI_UNDECODED, PI_NOTE, "The group cannot be split into variables", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
