/* Labels for items.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/items.h"

proto_item *with_unit(proto_item *item, int hf, double value)
{
    if (!shows_labels(item))
        return item;

    const header_field_info *field = proto_registrar_get_nth(hf);
    info_line_t label;

    info_init(&label, true);
    info_measurement(&label, "", value);
    if (field->display & BASE_UNIT_STRING)
        info_unit(&label, unit_name_string_get_double(value, field->strings));
    proto_item_set_text(item, "%s: %s", field->name, label.chars);
    return item;
}
