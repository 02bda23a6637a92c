/* The CI byte, with which each layer above the link layer begins.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WM_BUS_CI_H
#define FIELDTAP_WM_BUS_CI_H

#include "kit/layout.h"

enum {
    CI_ALARM = 0x71,
    CI_RECORDS = 0x78,
    CI_COMPACT = 0x79,
    CI_RECORDS_SHORT = 0x7A,
    CI_ELL_SHORT = 0x8C,
    CI_ELL_SESSION = 0x8D,
    CI_ELL_RECEIVER = 0x8E,
    CI_ELL_FULL = 0x8F,
    CI_AFL = 0x90,
    CI_MANUFACTURER_FIRST = 0xA0,
    CI_MANUFACTURER_LAST = 0xB7,
};

typedef enum {
    CONTENT_NONE,
    CONTENT_RECORDS,
    CONTENT_COMPACT,
    CONTENT_FORMAT,
    CONTENT_ERROR,
    CONTENT_ALARM,
    CONTENT_OTHER,
} content_t;

typedef enum {
    HEADER_OTHER, /* No TPL, or none that is known. */
    HEADER_NONE,
    HEADER_SHORT,
    HEADER_LONG,
} tpl_header_t;

/* Access number, status and configuration. A long header has an address before them. */
#define SHORT_HEADER_LENGTH 4

typedef struct {
    const char *name;
    tpl_header_t header;
    content_t content;
    bool to_meter;
} ci_t;

/* NULL unless the CI opens a transport layer that is known. */
const ci_t *wm_bus_transport_ci(uint8_t ci);

/* Adds the CI at the cursor, and moves on. `name` is for one that means something else than on the radio, or NULL. */
void wm_bus_add_ci(cursor_t *cursor, const char *name);

/* Opens a layer's subtree, and adds its CI. Returns the offset for wm_bus_end_layer(). */
int wm_bus_begin_layer(cursor_t *cursor, const char *label);
void wm_bus_end_layer(cursor_t *cursor, int start);

void wm_bus_register_ci(int proto);

#endif
