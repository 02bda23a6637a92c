/* Finds the maker by the address, and among its models the one whose format a packet has.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/pint.h>

#include "wm_bus/makers/maker.h"

#define MANUFACTURER_MASK 0x7FFF

const maker_t wm_bus_any_maker = {.codes = ""};

/* Manufacturer code to maker_t. */
static wmem_map_t *makers_by_code;

static int hf_manufacturer_data = -1;

static expert_field ei_too_short = EI_INIT;

const maker_t *wm_bus_find_maker(const uint8_t *address)
{
    const maker_t *maker = wmem_map_lookup(makers_by_code, GUINT_TO_POINTER(pletohu16(address) & MANUFACTURER_MASK));

    return maker ? maker : &wm_bus_any_maker;
}

static bool is_among(uint8_t value, const int *choices)
{
    if (!choices)
        return true;
    while (*choices != END_OF_CHOICES && *choices != value)
        choices++;
    return *choices == value;
}

bool wm_bus_is_among(const packet_t *packet, const int *versions, const int *types)
{
    return is_among(packet->meter[ADDRESS_VERSION], versions) && is_among(packet->meter[ADDRESS_TYPE], types);
}

bool wm_bus_has_codes(const mbus_record_t *record, const char *codes)
{
    int length = (int)strlen(codes);

    return length <= record->header_length - record->vif && memcmp(record->bytes + record->vif, codes, length) == 0;
}

static bool fits_address(const model_t *model, const packet_t *packet, place_t place)
{
    /* A model describes what the meter sends. A command bears its address too, but holds other bytes. */
    if (packet->tpl.to_meter)
        return false;
    return model->place == place && wm_bus_is_among(packet, model->versions, model->types);
}

bool wm_bus_has_model(const packet_t *packet, place_t place)
{
    for (const model_t *model = packet->maker->models; model && model->name; model++) {
        if (fits_address(model, packet, place))
            return true;
    }
    return false;
}

static bool fits_bytes(const model_t *model, const packet_t *packet, const cursor_t *cursor)
{
    int length = cursor_left(cursor);
    const uint8_t *bytes = cursor_bytes(cursor, cursor->offset, length);

    if (model->cis && !is_among(*cursor_bytes(cursor, cursor->offset - 1, 1), model->cis))
        return false;
    return is_among(bytes[0], model->first_bytes) && (!model->fits || model->fits(packet, bytes, length));
}

static const model_t *find_model(const packet_t *packet, const cursor_t *cursor, place_t place)
{
    for (const model_t *model = packet->maker->models; model && model->name; model++) {
        if (fits_address(model, packet, place) && fits_bytes(model, packet, cursor))
            return model;
    }
    return NULL;
}

static int least_length(const model_t *model)
{
    int length = model->length;

    for (const row_t *row = model->rows; !model->length && row && row->size; row++)
        length = MAX(length, row->at + row->size);
    return length;
}

proto_item *wm_bus_add_manufacturer_data(cursor_t *cursor)
{
    return cursor_add_rest(cursor, hf_manufacturer_data);
}

bool wm_bus_dissect_model(packet_t *packet, cursor_t *cursor, place_t place)
{
    const model_t *model = cursor_left(cursor) > 0 ? find_model(packet, cursor, place) : NULL;

    if (!model)
        return false;

    cursor_t own = *cursor;
    proto_item *item = wm_bus_add_manufacturer_data(cursor);

    if (cursor_left(&own) < least_length(model)) {
        warn_expert(packet->frame, item, &ei_too_short,
                    "Too short for the format of the %s: that needs %d bytes, and there are %d", model->name,
                    least_length(model), cursor_left(&own));
        info_mark(packet->frame->info, "[too short]");
    } else if (wm_bus_gives_readings(packet)) {
        block_t block = block_open(packet, &own, model->name);

        if (model->rows)
            block_add_rows(&block, model->rows);
        else
            model->dissect(&block);
    }
    return true;
}

static void index_maker(const maker_t *maker)
{
    for (const char *code = maker->codes; *code; code += 3 + strspn(code + 3, " ")) {
        unsigned number = (code[0] - '@') << 10 | (code[1] - '@') << 5 | (code[2] - '@');

        wmem_map_insert(makers_by_code, GUINT_TO_POINTER(number), (void *)maker);
    }
}

void wm_bus_register_makers(int proto)
{
    static hf_register_info hf[] = {
        {&hf_manufacturer_data,
         {"Manufacturer-specific data", "wm_bus.manufacturer_data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_too_short,
         {"wm_bus.model.too_short", PI_UNDECODED, PI_WARN, "Too short for the format of this model", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    block_register(proto);
    makers_by_code = wmem_map_new(wmem_epan_scope(), g_direct_hash, g_direct_equal);
    for (const maker_t *const *maker = wm_bus_makers; *maker; maker++) {
        index_maker(*maker);
        if ((*maker)->register_fields)
            (*maker)->register_fields(proto);
    }
}
