/* The devices that the user lists in the preference fieldtap.devices, and those that an imported log has named.
 *
 * The list is read anew for each capture and each reload. Its entries last as long as the file scope, and may be asked
 * for in an init routine.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_DEVICES_H
#define FIELDTAP_KIT_DEVICES_H

#include "devices/devices.h"
#include "kit/compat.h"

#include <epan/prefs.h>

void known_devices_register(module_t *preferences);

/* Whether the preference names a list, even one that could not be read. */
bool known_list_is_set(void);

/* The list's entry, in constant time, or NULL. */
const known_device_t *known_from_list(device_kind_t kind, uint32_t id);

/* The listed devices in their order, from 0. Returns NULL behind the last. */
const known_device_t *known_nth_listed(unsigned index);

/* What this packet carries of the log's text about its sender or destination, in packet scope, or NULL. It has no key.
 * Only EnOcean devices are named so. */
const known_device_t *known_from_log(packet_info *pinfo, device_kind_t kind, uint32_t id);

/* The name from the list, else from the log, else NULL. */
const char *known_name(packet_info *pinfo, device_kind_t kind, uint32_t id);

#endif
