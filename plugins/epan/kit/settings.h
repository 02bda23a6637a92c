/* The parsers for the cells of tables, which the lists of devices share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_SETTINGS_H
#define FIELDTAP_KIT_SETTINGS_H

#include "devices/settings.h"
#include "kit/compat.h"

#endif
