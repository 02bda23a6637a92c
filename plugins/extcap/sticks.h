/* Knows a stick by the name in its USB descriptors.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_STICKS_H
#define FIELDTAP_EXTCAP_STICKS_H

#include "framing/framer.h"

/* These take a name from os_list_ports(). NULL or false for any other adapter. */
const framer_t *stick_protocol(const char *name);
bool stick_speaks_slcan(const char *name);

/* The protocol of the stick on a port, under any of its names. */
const framer_t *stick_protocol_at(const char *path);

#endif
