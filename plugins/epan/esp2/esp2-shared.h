/* What the module's commands and the Eltako bus have in common. Their requests wait in one queue.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ESP2_SHARED_H
#define FIELDTAP_ESP2_SHARED_H

#include "framing/esp2.h"
#include "kit/layout.h"
#include "kit/requests.h"

/* No source gives a time-out. A frame takes 15 ms at 9600 baud. */
#define ESP2_TIMEOUT_MS 1000

/* The marks of a request. */
enum {
    ESP2_TO_MODULE = 1,
    ESP2_TO_BUS,
};

#endif
