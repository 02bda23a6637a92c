/* The Lawicel ASCII protocol of serial CAN adapters.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LIVE_SLCAN_H
#define FIELDTAP_LIVE_SLCAN_H

#include "records/socketcan.h"

/* Reads a line without its carriage return. False if it is no frame. */
bool slcan_parse(const char *line, size_t length, can_frame_t *frame);

#endif
