/* Turns basic actions, events and errors into fields and a sentence:
 *
 *     00 02 00 0C 00 B2    {0, 2, "output # on at level #", {&output, &level}}    output 12 on at level 178
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-meaning.h"

#include "framing/openmotics.h"
#include "openmotics/openmotics-modules.h"
#include "openmotics/openmotics-names.h"
#include "openmotics/openmotics-values.h"

static int hf_meaning = -1;

om_places_t om_usual_places(void)
{
    return (om_places_t){
        .type = OPENMOTICS_HEADER_LENGTH,
        .device = OPENMOTICS_HEADER_LENGTH + OM_DEVICE,
        .extra = OPENMOTICS_HEADER_LENGTH + OM_EXTRA,
        .devices = 1,
    };
}

static bool is_in_device(int at)
{
    return at >= OM_DEVICE && at < OM_EXTRA;
}

static int offset_of(const om_places_t *places, int at)
{
    if (is_in_device(at))
        return places->device + at - OM_DEVICE;
    return at < OM_DEVICE ? places->type + at : places->extra + at - OM_EXTRA;
}

static bool condition_holds(const om_meaning_t *row, tvbuff_t *tvb, const om_places_t *places)
{
    int offset = offset_of(places, row->when.at);

    if (row->when.size == 0)
        return true;
    if (is_in_device(row->when.at) && places->devices != 1)
        return false;
    return (row->when.size == 1 ? tvb_get_uint8(tvb, offset) : tvb_get_ntohs(tvb, offset)) == row->when.value;
}

/* An address that runs from the device into the extra parameter cannot be shown where those two lie apart. */
static bool operands_are_whole(const om_meaning_t *row, const om_places_t *places)
{
    for (int i = 0; i < OM_MAX_OPERANDS && row->operands[i]; i++) {
        const om_operand_t *operand = row->operands[i];

        if (is_in_device(operand->at) && operand->at + operand->field.size > OM_EXTRA)
            return places->extra == places->device + 2;
    }
    return true;
}

const om_meaning_t *om_find_meaning(const om_meaning_t *table, tvbuff_t *tvb, const om_places_t *places)
{
    return om_find_meaning_of(table, tvb_get_uint8(tvb, places->type), tvb_get_uint8(tvb, places->type + 1), tvb,
                              places);
}

const om_meaning_t *om_find_meaning_of(const om_meaning_t *table, uint8_t type, uint8_t action, tvbuff_t *tvb,
                                       const om_places_t *places)
{
    for (const om_meaning_t *row = table; row->sentence; row++) {
        if (row->type == type && (row->action == action || row->action == OM_ANY) &&
            condition_holds(row, tvb, places) && operands_are_whole(row, places))
            return row;
    }
    return NULL;
}

/* An operand in the device word stands for each device of a series. `sentence` may be NULL. */
static void add_operand(const cursor_t *cursor, const om_operand_t *operand, const om_places_t *places,
                        info_line_t *sentence)
{
    int count = is_in_device(operand->at) ? places->devices : 1;
    info_line_t scratch;

    if (count == 0 && sentence)
        info_add(sentence, "", "…");
    for (int i = 0; i < count; i++) {
        cursor_t at = cursor_over(cursor->frame, cursor->tvb, offset_of(places, operand->at) + 2 * i,
                                  operand->field.size, ENC_BIG_ENDIAN);

        at.tree = cursor->tree;

        const char *words = om_field_words(&at, &operand->field, &scratch, sentence && sentence->wanted);

        if (sentence)
            info_add(sentence, i ? ", " : "", words);
    }
}

/* Appends the pattern up to its next #, and returns what follows that; NULL at the end. */
static const char *add_words(info_line_t *sentence, const char *pattern)
{
    const char *mark = strchr(pattern, '#');

    info_put_part(sentence, pattern, mark ? (size_t)(mark - pattern) : strlen(pattern));
    return mark ? mark + 1 : NULL;
}

static void say_numbers(const cursor_t *cursor, const om_places_t *places)
{
    info_line_t *info = cursor->frame->info;

    info_uint(info, ", type ", tvb_get_uint8(cursor->tvb, places->type));
    info_uint(info, ", action ", tvb_get_uint8(cursor->tvb, places->type + 1));
    for (int i = 0; i < places->devices; i++)
        info_uint(info, i ? ", " : ", device ", tvb_get_ntohs(cursor->tvb, places->device + 2 * i));
}

const char *om_device_of(const cursor_t *cursor, const om_meaning_t *meaning, const om_places_t *places)
{
    wmem_allocator_t *pool = cursor->frame->pinfo->pool;

    for (int i = 0; i < OM_MAX_OPERANDS && meaning->operands[i]; i++) {
        const layout_t *field = &meaning->operands[i]->field;
        int offset = offset_of(places, meaning->operands[i]->at);
        om_kind_t kind = om_kind_of(field->hf);
        info_line_t name;

        if (field->hf == &hf_om_address || field->hf == &hf_om_ucan_address)
            return om_module_name(pool, om_module_at(cursor->tvb, offset, field->size));
        if (kind == OM_MASTER)
            continue;
        /* The errors of types 0, 1 and 2 are those of output, input and sensor modules. */
        if (kind == OM_OUTPUT_MODULE)
            kind += meaning->type;
        info_init(&name, true);
        om_put_thing(&name, (om_thing_t){kind, tvb_get_ntohs(cursor->tvb, offset)});
        return wmem_strdup(pool, name.chars);
    }
    return NULL;
}

proto_item *om_explain(const cursor_t *cursor, const om_meaning_t *meaning, const om_places_t *places,
                       const char **sentence)
{
    frame_t *frame = cursor->frame;
    info_line_t text;

    if (!meaning) {
        say_numbers(cursor, places);
        return NULL;
    }
    info_init(&text, frame->info->wanted || field_is_wanted(cursor->tree, hf_meaning) || meaning->fault || sentence);

    const char *pattern = add_words(&text, meaning->sentence);

    for (int i = 0; i < OM_MAX_OPERANDS && meaning->operands[i]; i++) {
        add_operand(cursor, meaning->operands[i], places, pattern ? &text : NULL);
        if (pattern)
            pattern = add_words(&text, pattern);
    }
    info_add(frame->info, ", ", text.chars);

    /* The sentence of a damaged frame may be another's. */
    proto_item *item = frame->item;

    if (frame->intact)
        item = add_generated_string(cursor->tree, hf_meaning, cursor->tvb, places->type, 2, text.chars);
    if (meaning->fault)
        om_warn_fault(frame, item, om_device_of(cursor, meaning, places), text.chars);
    if (sentence)
        *sentence = wmem_strdup(frame->pinfo->pool, text.chars);
    return item;
}

void om_register_meaning(int proto)
{
    static hf_register_info hf[] = {
        {&hf_meaning,
         {"Meaning", "openmotics.meaning", FT_STRING, BASE_NONE, NULL, 0x0, "The basic action, event or error in words",
          HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
