/* Permundo's plugs teach in as a dimming actuator, and also send the telegrams of an electricity meter.
 *
 *     A5-12-01  00 04 D2 09    123.4 kWh
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

static const eep_variant_t variants[] = {
    {0xD20109, "Plug with a meter", .also_sends = 0xA51201},
    {0},
};

const eep_maker_t eep_permundo = {.manufacturer = 0x033, .name = "Permundo", .variants = variants};
