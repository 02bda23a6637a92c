/* Eltako's RS-485 bus of the series 14.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ESP2_BUS_H
#define FIELDTAP_ESP2_BUS_H

#include "enocean-base/enocean-devices.h"
#include "esp2/esp2-shared.h"

void esp2_bus_register(int proto);

/* Whether a command or message with this ORG belongs to the bus, and not to a module. */
bool esp2_bus_owns(uint8_t org);

/* `body` runs from ORG to the byte before the checksum. */
void esp2_bus_dissect_command(cursor_t *body);
void esp2_bus_dissect_answer(cursor_t *body);

/* For a status telegram: pairs it with its poll, and names the sender's model. Returns the profile that the model
 * implies, or NULL. */
const profile_t *esp2_bus_note_status(frame_t *frame, uint32_t sender);

#endif
