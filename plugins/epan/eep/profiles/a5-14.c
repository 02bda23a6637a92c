/* A5-14: door and window sensors.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define CONTACT {"CT", "Contact", BIT(31), CLOSED_OPEN}
#define VIBRATION(offset) {"VIB", "Vibration", BIT(offset), NAMES("still", "vibration"), SAID}
#define DAYLIGHT ILL(8, 8, 250, 1000)
#define SASH \
    {"CT", "Window", BITS(29, 2), NAMES(NO("closed"), YES("tilted"), [3] = YES("open")), .quantity = OPEN, SAID}
#define DOOR_AND_LOCK \
    {"DCT", "Door", BIT(29), CLOSED_OPEN}, {"LCT", "Lock", BIT(30), NAMES("locked", "unlocked"), SAID}

const eep_profile_t eep_a5_14[] = {
    {0xA51401, "Door or window contact", ONE_MESSAGE(CONTACT, SUPPLY("SVC", 250))},
    {0xA51402, "Contact and light sensor", ONE_MESSAGE(CONTACT, DAYLIGHT, SUPPLY("SVC", 250))},
    {0xA51403, "Contact and vibration sensor", ONE_MESSAGE(CONTACT, VIBRATION(30), SUPPLY("SVC", 250))},
    {0xA51404, "Contact, vibration and light sensor",
     ONE_MESSAGE(CONTACT, VIBRATION(30), DAYLIGHT, SUPPLY("SVC", 250))},
    {0xA51405, "Vibration sensor", ONE_MESSAGE(VIBRATION(30), SUPPLY("SVC", 250))},
    {0xA51406, "Vibration and light sensor", ONE_MESSAGE(VIBRATION(30), DAYLIGHT, SUPPLY("SVC", 250))},
    {0xA51407, "Door and lock contacts", ONE_MESSAGE(DOOR_AND_LOCK, SUPPLY("SVC", 250))},
    {0xA51408, "Door and lock contacts with vibration", ONE_MESSAGE(DOOR_AND_LOCK, VIBRATION(31), SUPPLY("SVC", 250))},
    {0xA51409, "Window sensor with tilt", ONE_MESSAGE(SASH, SUPPLY("SVC", 250))},
    {0xA5140A, "Window sensor with tilt and vibration", ONE_MESSAGE(SASH, VIBRATION(31), SUPPLY("SVC", 250))},
    {0},
};
