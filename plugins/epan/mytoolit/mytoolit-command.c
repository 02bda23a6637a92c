/* The index of MyTooliT's commands, which the tables of the blocks fill in.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-message.h"

#define BLOCKS 7

typedef struct {
    int hf;
    const mytoolit_command_t *commands[UINT8_MAX + 1];
    value_string names[UINT8_MAX + 2];
} command_block_t;

value_string mytoolit_block_names[BLOCKS + 1] = {
    {MYTOOLIT_SYSTEM, "System"},
    {MYTOOLIT_STREAMING, "Streaming"},
    {MYTOOLIT_STATISTICS, "Statistics"},
    {MYTOOLIT_CONFIGURATION, "Configuration"},
    {MYTOOLIT_EEPROM, "EEPROM"},
    {MYTOOLIT_PRODUCT_DATA, "Product Data"},
    {MYTOOLIT_TEST, "Test"},
    {0, NULL},
};

/* In the order of the names. The last, which is empty, stands for any other block. */
static command_block_t blocks[BLOCKS + 1];

static command_block_t *block_of(uint8_t number)
{
    size_t position = 0;

    while (position < BLOCKS && mytoolit_block_names[position].value != number)
        position++;
    return &blocks[position];
}

const mytoolit_command_t *mytoolit_command(mytoolit_id_t id)
{
    return block_of(id.block)->commands[id.command];
}

int mytoolit_command_field(uint8_t block)
{
    return block_of(block)->hf;
}

void mytoolit_add_commands(const mytoolit_command_t *command)
{
    for (; command->name; command++)
        block_of(command->block)->commands[command->number] = command;
}

static hf_register_info describe_field(command_block_t *block)
{
    value_string *name = block->names;

    for (unsigned number = 0; number <= UINT8_MAX; number++) {
        if (block->commands[number])
            *name++ = (value_string){number, block->commands[number]->name};
    }
    block->hf = -1;
    return (hf_register_info){
        &block->hf,
        {"Command", "mytoolit.command", FT_UINT32, BASE_HEX, VALS(block->names), MYTOOLIT_ID_COMMAND, NULL, HFILL}};
}

void mytoolit_register_commands(int proto)
{
    static hf_register_info hf[G_N_ELEMENTS(blocks)];

    for (size_t i = 0; i < G_N_ELEMENTS(blocks); i++)
        hf[i] = describe_field(&blocks[i]);
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
