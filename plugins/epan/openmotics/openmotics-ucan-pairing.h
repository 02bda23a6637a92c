/* Pairs the requests to a uCAN with its answers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_UCAN_PAIRING_H
#define FIELDTAP_OPENMOTICS_UCAN_PAIRING_H

#include "openmotics/openmotics-modules.h"

/* Instructions. */
enum {
    UCAN_RESET = 94,
    UCAN_PING = 96,
    UCAN_BOOTLOADER_WAIT = 123,
    UCAN_SAFETY_COUNTER = 125,
    UCAN_CONFIGURATION_PART = 198,
    UCAN_CONFIGURATION = 199,
};

#define UCAN_LAST_PART 13

/* Types of pallet. A request's is even, and its answer has the next. */
enum {
    UCAN_MCU_ID,
    UCAN_MCU_ID_REPLY,
    UCAN_BOOTLOADER_ID,
    UCAN_BOOTLOADER_ID_REPLY,
    UCAN_FLASH_WRITE,
    UCAN_FLASH_WRITE_REPLY,
    UCAN_FLASH_READ,
    UCAN_FLASH_READ_REPLY,
    UCAN_RESET_PALLET = 12,
    UCAN_FLASH_ERASE = 14,
    UCAN_FLASH_ERASE_REPLY,
    UCAN_INVALID_TYPE,
};

void ucan_register_pairing(int proto);

/* For a whole command that has an address, and is no echo. */
void ucan_pair_command(frame_t *frame, uint32_t sid);

void ucan_pair_pallet(frame_t *frame, om_module_t ucan, bool sent, uint8_t type, const char *type_name);

#endif
