/* The index of OpenMotics' instructions, which their tables fill in.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-message.h"

#define MAX_INSTRUCTIONS 32

static om_entry_t entries[MAX_INSTRUCTIONS + 1];
static size_t entry_count;

void om_add_instructions(const om_instruction_t *table)
{
    for (; table->letters; table++) {
        om_entry_t *entry = &entries[entry_count++];
        int most;

        DISSECTOR_ASSERT(entry_count <= MAX_INSTRUCTIONS);
        entry->code = OM_CODE(table->letters[0], table->letters[1]);
        entry->instruction = table;
        entry->label = wmem_strdup_printf(wmem_epan_scope(), "Instruction: %s (%s)", table->letters, table->name);
        layout_measure(table->head, &entry->head_length, &most);
    }
}

const om_entry_t *om_entry_of(uint16_t code)
{
    const om_entry_t *entry = entries;

    while (entry->instruction && entry->code != code)
        entry++;
    return entry;
}
