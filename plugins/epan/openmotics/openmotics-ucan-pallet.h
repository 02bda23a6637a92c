/* Pallets: the messages of the uCAN bootloader, which travel in segments of seven bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_UCAN_PALLET_H
#define FIELDTAP_OPENMOTICS_UCAN_PALLET_H

#include "openmotics/packet-openmotics-ucan.h"

void ucan_register_pallets(int proto);

/* Dissects a segment, and the pallet that it completes. */
void ucan_dissect_segment(cursor_t *cursor, const ucan_message_t *message);

#endif
