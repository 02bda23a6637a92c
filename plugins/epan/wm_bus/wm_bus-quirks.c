/* What a standard record means in one maker's meters, by the table in that maker's file.
 *
 *     82 40      AC     FF 03       06 00
 *     subunit 1  10 W   the maker's  6        in Eltako's meters "Reactive power, phase L3: 0.06 kvar"
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static bool fits(const quirk_t *quirk, const packet_t *packet, const mbus_record_t *record, const quantity_t *quantity)
{
    bool has_measure = quantity->measure == quirk->measure && quantity->factor == 1;

    return (!quirk->measure || has_measure) && (!quirk->subunit || record->subunit == quirk->subunit) &&
           (!quirk->codes || wm_bus_has_codes(record, quirk->codes)) &&
           wm_bus_is_among(packet, quirk->versions, quirk->types);
}

/* The VIFEs must end in FF and one code, which 00 ("no error") may follow. */
static void name_code_behind_ff(const packet_t *packet, const mbus_record_t *record, meaning_t *meaning)
{
    const uint8_t *vifes = record->bytes + record->vife;
    const uint8_t *ff = memchr(vifes, VIF_MAKERS, record->vife_count);

    if (!ff || record->bytes[record->vif] == VIF_MAKERS)
        return;

    mbus_record_t standard = *record;
    int behind = (int)(vifes + record->vife_count - ff) - 1;
    unsigned code = ff[1] & ~EXTENSION_BIT;
    bool is_one_code = behind == 1 || (behind == 2 && ff[2] == 0);

    if (!is_one_code || code >= G_N_ELEMENTS(packet->maker->quirks->behind_ff))
        return;
    standard.vife_count = (int)(ff - vifes);
    for (const quirk_t *quirk = packet->maker->quirks; quirk->types; quirk++) {
        if (quirk->behind_ff[code] && fits(quirk, packet, record, &meaning->quantity)) {
            wm_bus_interpret(&standard, meaning);
            wm_bus_qualify(meaning, quirk->behind_ff[code], quirk->is_plain);
            return;
        }
    }
}

static void rename_quantity(const packet_t *packet, const mbus_record_t *record, meaning_t *meaning)
{
    for (const quirk_t *quirk = packet->maker->quirks; quirk->types; quirk++) {
        if (!(quirk->name || quirk->words) || !fits(quirk, packet, record, &meaning->quantity))
            continue;
        if (quirk->name)
            meaning->quantity = (quantity_t){.name = quirk->name,
                                             .shape = SHAPE_NUMBER,
                                             .unit = quirk->unit,
                                             .exponent = meaning->quantity.exponent};
        if (quirk->words)
            wm_bus_qualify(meaning, quirk->words, quirk->is_plain);
        meaning->names_subunit = quirk->subunit != 0;
        return;
    }
}

void wm_bus_interpret_for(const packet_t *packet, const mbus_record_t *record, meaning_t *meaning)
{
    const maker_t *maker = packet->maker;

    wm_bus_interpret(record, meaning);
    if (record->bytes[record->vif] == VIF_MAKERS && maker->interpret)
        maker->interpret(packet, record, meaning);

    bool has_room_for_words = record->vife_count < MAX_EXTENSIONS;

    if (maker->quirks && meaning->known && has_room_for_words) {
        name_code_behind_ff(packet, record, meaning);
        rename_quantity(packet, record, meaning);
    }
}
