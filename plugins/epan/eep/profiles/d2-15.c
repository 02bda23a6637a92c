/* D2-15: people counters.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

const eep_profile_t eep_d2_15[] = {
    {0xD21500, "Presence sensor with a movement counter", ONE_MESSAGE(
        {"PR", "Presence", BITS(0, 2), .quantity = OCCUPIED, SAID,
         NAMES(YES("present"), NO("absent"), "presence not detectable", FAULT("presence detector failure"))},
        {"CNT", "Movements", BITS(8, 16), .measured = true, SAY("movements")},
        {"ES", "Stored energy", BITS(2, 2), .quantity = BATTERY_LOW,
         NAMES(NO("full"), NO("medium"), FAULT(YES("energy low")), FAULT(YES("energy critical")))},
        {"UR", "Update rate", BITS(4, 4), SCALE(0, 15, 1, 16, UNITLESS)})},
    {0},
};
