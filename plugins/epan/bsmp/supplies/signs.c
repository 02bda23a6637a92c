/* Tells a power supply from other nodes. Any node may have a variable 0 that reads like a status word, so that word
 * only names the model. The proof is one of these:
 *
 *     the list of variables    has a supply's sizes
 *     group 0 or 1             has the size of the model that its first two bytes name
 *     variable 3               is the version text: "0.44.01    08/22" for the ARM, then the same for the DSP
 *     single reads and calls   have a supply's sizes, and no read has another
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/supplies/signs.h"

#include <wsutil/pint.h>

#define STATUS_LENGTH 2
#define VERSION_OFFSET 10 /* In group 0 or 1. */
#define VERSION_LENGTH 128
#define VERSION_FIELD_LENGTH 16

/* The one build of 0.42 that is known to have the variables of 0.43. */
#define LAST_OF_0_42 "V0.42c2021-11"

/* A read or call of the right size is worth one point. Few devices have as many variables and functions as a supply, so
 * one with a high id is worth all that are needed. */
#define POINTS_NEEDED 3

static bool is_status(uint32_t word)
{
    unsigned model = bsmp_status_model(word);

    return !(word & SUPPLY_UNUSED_MASK) && (word & SUPPLY_STATE_MASK) <= SUPPLY_MAX_STATE &&
           (word & SUPPLY_INTERFACE_MASK) != SUPPLY_INTERFACE_MASK &&
           (model <= SUPPLY_MAX_MODEL || model == SUPPLY_MODEL_UNINITIALIZED);
}

void bsmp_signs_note_status(bsmp_supply_signs_t *signs, unsigned module, uint32_t status)
{
    unsigned model = bsmp_status_model(status);

    if (!is_status(status)) {
        signs->loops[module] = SUPPLY_LOOP_UNKNOWN;
        if (module == 0)
            signs->odd_status = true;
        return;
    }
    /* A module that is not fitted has no loop. */
    if (model == SUPPLY_MODEL_EMPTY || model == SUPPLY_MODEL_UNINITIALIZED)
        return;
    signs->loops[module] = status & SUPPLY_OPEN_LOOP_MASK ? SUPPLY_LOOP_OPEN : SUPPLY_LOOP_CLOSED;
    if (module != 0)
        return;
    if (signs->model && signs->model != model)
        signs->odd_status = true;
    signs->model = (uint8_t)model;
    signs->active = status & SUPPLY_ACTIVE_MASK;
}

/* 44 for a field that begins with "0.44" or "V0.44". 0 for any other. */
static unsigned read_version(const uint8_t *field)
{
    const char *text = (const char *)field + (field[0] == 'V');

    if (!g_ascii_isdigit(text[0]) || text[1] != '.' || !g_ascii_isdigit(text[2]) || !g_ascii_isdigit(text[3]))
        return 0;
    return 100 * g_ascii_digit_value(text[0]) + 10 * g_ascii_digit_value(text[2]) + g_ascii_digit_value(text[3]);
}

static void note_version(bsmp_supply_signs_t *signs, const uint8_t *text)
{
    signs->firmware = (uint16_t)read_version(text);
    if (memcmp(text, LAST_OF_0_42, strlen(LAST_OF_0_42)) == 0)
        signs->firmware = SUPPLY_OLDEST_FIRMWARE;
    signs->version_fields = 0;
    if (signs->firmware)
        signs->version_fields = read_version(text + VERSION_FIELD_LENGTH) ? 2 : 1;
}

void bsmp_signs_note_value(bsmp_supply_signs_t *signs, uint8_t id, const uint8_t *value, unsigned length)
{
    if (id == SUPPLY_STATUS && length == STATUS_LENGTH)
        bsmp_signs_note_status(signs, 0, pletohu16(value));
    else if (id == SUPPLY_FIRMWARE && length == VERSION_LENGTH)
        note_version(signs, value);
}

void bsmp_signs_note_group(bsmp_supply_signs_t *signs, uint8_t group, const uint8_t *values, unsigned length)
{
    if (group > 1)
        return;
    signs->group_size = (uint16_t)length;
    if (length >= VERSION_OFFSET + VERSION_LENGTH) {
        bsmp_signs_note_status(signs, 0, pletohu16(values));
        note_version(signs, values + VERSION_OFFSET);
    } else {
        signs->odd_status = true;
    }
}

void bsmp_signs_note_call(bsmp_supply_signs_t *signs, uint8_t function, unsigned length)
{
    const bsmp_function_t *described = bsmp_supply_function(&bsmp_any_supply, function);

    if (described && length > 0 && (int)length == bsmp_data_size(described->input))
        signs->fitting_calls |= UINT64_C(1) << function;
    if (function == SUPPLY_OPEN_LOOP || function == SUPPLY_CLOSE_LOOP || function == SUPPLY_RESET)
        memset(signs->loops, SUPPLY_LOOP_UNKNOWN, sizeof signs->loops);
}

void bsmp_signs_note_return(bsmp_supply_signs_t *signs, uint8_t function)
{
    if (function == SUPPLY_OPEN_LOOP)
        signs->loops[0] = SUPPLY_LOOP_OPEN;
    else if (function == SUPPLY_CLOSE_LOOP)
        signs->loops[0] = SUPPLY_LOOP_CLOSED;
}

static unsigned variable_size(const bsmp_supply_t *supply, unsigned id)
{
    return (unsigned)bsmp_datum_size(bsmp_supply_variable(supply, id));
}

static unsigned group_size(const bsmp_supply_t *supply)
{
    unsigned size = 0;

    for (unsigned id = 0; id < supply->variable_count; id++)
        size += variable_size(supply, id);
    return size;
}

static bool list_begins_like(const bsmp_list_t *list, const bsmp_supply_t *supply)
{
    if (list->length < supply->variable_count)
        return false;
    for (unsigned id = 0; id < supply->variable_count; id++) {
        if (bsmp_listed_size(list->bytes[id]) != variable_size(supply, id))
            return false;
    }
    return true;
}

static const bsmp_supply_t *recognise_by_list(const bsmp_list_t *list, const bsmp_supply_t *model,
                                              const bsmp_supply_t *unknown)
{
    if (model && list->length == model->variable_count && list_begins_like(list, model))
        return model;
    if (list_begins_like(list, unknown))
        return unknown;
    return list_begins_like(list, &bsmp_old_supply) ? &bsmp_old_supply : NULL;
}

static bool has_sizes_of(const bsmp_facts_t *facts, const bsmp_supply_t *model)
{
    unsigned points = 0;

    for (unsigned id = 0; facts->read_sizes && id < facts->read_sizes->length; id++) {
        unsigned size = facts->read_sizes->bytes[id];

        if (size && size != variable_size(model, id))
            return false;
        /* Other devices are full of variables with one or two bytes. */
        if (size > STATUS_LENGTH)
            points += id >= SUPPLY_FIRST_OWN ? POINTS_NEEDED : 1;
    }
    for (unsigned id = 0; id <= SUPPLY_RESET; id++) {
        if (facts->signs.fitting_calls >> id & 1)
            points += id >= SUPPLY_SET_SLOWREF ? POINTS_NEEDED : 1;
    }
    return points >= POINTS_NEEDED;
}

static const bsmp_supply_t *recognise_any_node(const bsmp_facts_t *facts, const bsmp_supply_t *model)
{
    const bsmp_supply_signs_t *signs = &facts->signs;
    bool has_version = signs->version_fields >= (signs->model && !signs->odd_status ? 1 : 2);
    bool group_fits = model && signs->group_size == group_size(model);

    if (facts->variables)
        return recognise_by_list(facts->variables, model, bsmp_unknown_model(signs->firmware));
    if (group_fits && (has_version || !signs->odd_status))
        return model;
    if (has_version)
        return model && !signs->group_size ? model : bsmp_unknown_model(signs->firmware);
    if (!model || signs->odd_status || !signs->active || signs->group_size)
        return NULL;
    return has_sizes_of(facts, model) ? model : NULL;
}

const bsmp_supply_t *bsmp_recognise_supply(const bsmp_facts_t *facts)
{
    const bsmp_supply_t *model = bsmp_supply_model(facts->signs.model, facts->signs.firmware);

    if (bsmp_device_setting() == BSMP_DEVICE_AUTO)
        return recognise_any_node(facts, model);
    if (bsmp_device_setting() == BSMP_DEVICE_NONE || !facts->signs.model)
        return NULL;
    return model ? model : bsmp_unknown_model(facts->signs.firmware);
}

const bsmp_supply_t *bsmp_supply_of(const bsmp_facts_t *facts)
{
    if (facts->supply || bsmp_device_setting() != BSMP_DEVICE_FBP)
        return facts->supply;

    const bsmp_supply_t *fbp = bsmp_supply_model(SUPPLY_MODEL_FBP, facts->signs.firmware);

    return fbp ? fbp : bsmp_unknown_model(facts->signs.firmware);
}

bool bsmp_rests_on_firmware(const bsmp_facts_t *facts, unsigned id)
{
    if (facts->signs.firmware || !facts->supply || id < SUPPLY_FIRST_OWN)
        return false;

    /* What 0.43 has otherwise than 0.44 shows in the sizes, or in a variable that it lacks. */
    const bsmp_datum_t *older = bsmp_supply_variable(bsmp_supply_model(facts->supply->model, 44), id);

    return older && older != bsmp_supply_variable(facts->supply, id);
}

/* The loop of all modules whose status was seen, if they agree. */
static bsmp_loop_t common_loop(const bsmp_supply_signs_t *signs)
{
    bsmp_loop_t common = SUPPLY_LOOP_UNKNOWN;

    for (unsigned module = 1; module <= SUPPLY_MODULES; module++) {
        bsmp_loop_t loop = signs->loops[module];

        if (common == SUPPLY_LOOP_UNKNOWN)
            common = loop;
        else if (loop != SUPPLY_LOOP_UNKNOWN && loop != common)
            return SUPPLY_LOOP_UNKNOWN;
    }
    return common;
}

const char *bsmp_unit_of(const bsmp_facts_t *facts, const bsmp_datum_t *datum)
{
    if (datum->meaning != BSMP_MEANS_REFERENCE && datum->meaning != BSMP_MEANS_CONTROLLED)
        return datum->unit;

    const bsmp_supply_t *supply = bsmp_supply_of(facts);
    const bsmp_supply_signs_t *signs = &facts->signs;
    bsmp_loop_t loop = datum->module == SUPPLY_EACH_MODULE ? common_loop(signs) : signs->loops[datum->module];

    if (datum->meaning == BSMP_MEANS_CONTROLLED || loop == SUPPLY_LOOP_CLOSED)
        return supply->closed_loop_unit;
    if (loop == SUPPLY_LOOP_OPEN)
        return supply->open_loop_unit;
    /* The FBP that the preference assumes is in closed loop, until it shows an open one. */
    if (bsmp_device_setting() == BSMP_DEVICE_FBP && !memchr(signs->loops, SUPPLY_LOOP_OPEN, sizeof signs->loops))
        return supply->closed_loop_unit;
    return NULL;
}
