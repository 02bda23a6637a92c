/* Finds the tables of a profile, as the catalogue has it or as a maker departs from it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-index.h"

#include "eep/eep-table.h"

#define LIST(name) &eep_##name,
#define LIST_FAMILY(family) eep_##family,

static const eep_profile_t *const families[] = {EEP_FAMILIES(LIST_FAMILY)};
static const eep_maker_t *const makers[] = {EEP_MAKERS(LIST)};

typedef struct {
    uint16_t manufacturer;
    const eep_variant_t *variant;
    const eep_decoder_t *decoder;
} departure_t;

static wmem_map_t *catalogue; /* Decoders by code. */
static wmem_array_t *departures;

const char *eep_format_name(char text[EEP_NAME_SIZE], uint32_t code)
{
    memcpy(text, "00-00-00", EEP_NAME_SIZE);
    info_format_hex(text, code >> 16, 2);
    info_format_hex(text + strlen("00-"), code >> 8, 2);
    info_format_hex(text + strlen("00-00-"), code, 2);
    return text;
}

static bool is_for_model(const eep_variant_t *variant, const char *model)
{
    for (const char *const *pattern = variant->models; pattern && *pattern && model[0]; pattern++) {
        if (g_pattern_match_simple(*pattern, model))
            return true;
    }
    return !variant->models;
}

const eep_decoder_t *eep_find_model(uint32_t code, uint16_t manufacturer, const char *model)
{
    const departure_t *all = wmem_array_get_raw(departures);
    unsigned count = manufacturer == EEP_ANY_MANUFACTURER ? 0 : wmem_array_get_count(departures);

    for (unsigned i = 0; i < count; i++) {
        if (all[i].variant->id == code && all[i].manufacturer == manufacturer && is_for_model(all[i].variant, model))
            return all[i].decoder;
    }
    return wmem_map_lookup(catalogue, GUINT_TO_POINTER(code));
}

const eep_decoder_t *eep_find(uint32_t code, uint16_t manufacturer)
{
    return eep_find_model(code, manufacturer, "");
}

static eep_decoder_t *make_decoder(uint32_t code, const char *title, const eep_message_t *messages, const char *maker)
{
    eep_decoder_t *decoder = wmem_new(wmem_epan_scope(), eep_decoder_t);

    *decoder = (eep_decoder_t){
        .code = code, .rorg = (uint8_t)(code >> 16), .title = title, .maker = maker, .messages = messages};
    eep_format_name(decoder->name, code);
    return decoder;
}

static void add_companion(eep_decoder_t *decoder, eep_decoder_t *companion, uint8_t rorg)
{
    companion->rorg = rorg;
    companion->companion = decoder->companion;
    decoder->companion = companion;
}

static void add_variant(const eep_maker_t *maker, const eep_variant_t *variant)
{
    uint32_t code = variant->id;
    const eep_decoder_t *plain = eep_find(code, EEP_ANY_MANUFACTURER);
    eep_decoder_t *own = variant->messages ? make_decoder(code, variant->title, variant->messages, maker->name)
                                           : make_decoder(code, plain->title, plain->messages, NULL);

    own->hint = variant->hint;
    if (variant->confirmations)
        add_companion(own, make_decoder(code, variant->title, variant->confirmations, maker->name), EEP_RORG_RPS);
    if (variant->reports_in_4bs)
        add_companion(own, make_decoder(code, variant->title, variant->reports_in_4bs, maker->name), EEP_RORG_4BS);
    if (variant->also_sends) {
        const eep_decoder_t *other = eep_find(variant->also_sends, maker->manufacturer);

        add_companion(own, make_decoder(other->code, other->title, other->messages, maker->name), other->rorg);
    }
    wmem_array_append(departures, &(departure_t){maker->manufacturer, variant, own}, 1);
}

const value_string *eep_index_build(void)
{
    wmem_array_t *titles = wmem_array_new(wmem_epan_scope(), sizeof(value_string));

    catalogue = wmem_map_new(wmem_epan_scope(), g_direct_hash, g_direct_equal);
    departures = wmem_array_new(wmem_epan_scope(), sizeof(departure_t));
    for (size_t i = 0; i < G_N_ELEMENTS(families); i++) {
        for (const eep_profile_t *profile = families[i]; profile->id; profile++) {
            wmem_map_insert(catalogue, GUINT_TO_POINTER(profile->id),
                            make_decoder(profile->id, profile->title, profile->messages, NULL));
            wmem_array_append(titles, &(value_string){profile->id, profile->title}, 1);
        }
    }
    for (size_t i = 0; i < G_N_ELEMENTS(makers); i++) {
        for (const eep_variant_t *variant = makers[i]->variants; variant->id; variant++)
            add_variant(makers[i], variant);
    }
    wmem_array_append(titles, &(value_string){0, NULL}, 1);
    return wmem_array_get_raw(titles);
}
