/* How a device that a log names travels in the capture: as a line in the comment of each of its packets.
 *
 *     The log names the device 05A1B2C3 (A5-38-08/00D, F6-02-01): Hall lamp
 *     The log names the device 05A1B2C3 (): Hall lamp
 *     The log names the device 05A1B2C3 (A5-02-05)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_DEVICES_NOTE_H
#define FIELDTAP_DEVICES_NOTE_H

#include "devices/devices.h"

/* Whether a record for this dissector, which may be NULL, can get such lines. */
bool device_note_may_apply(const char *dissector);

/* A record's `comment`, which may be NULL, with a line for the sender and the destination of its EnOcean frame, for
 * g_free(). NULL if neither is listed. */
char *device_note_add(const device_list_t *list, const uint8_t *frame, size_t length, const char *comment);

/* Whether `comment` has a line for the EnOcean device `id`. If so, fills in `device`, with `name` to hold its name. */
bool device_note_read(const char *comment, uint32_t id, known_device_t *device, char name[DEVICE_NAME_SIZE]);

#endif
