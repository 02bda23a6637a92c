/* The modules behind the master, as the findings know them: "uCAN 041.207.006" and "slave 079.009.048.201".
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_MODULES_H
#define FIELDTAP_OPENMOTICS_MODULES_H

#include "kit/layout.h"
#include "kit/sightings.h"

/* The size of an address tells the bus. */
enum {
    OM_UCAN_ADDRESS_SIZE = 3,
    OM_SLAVE_ADDRESS_SIZE = 4,
};

typedef struct {
    uint32_t address;
    int size;
} om_module_t;

om_module_t om_module_at(tvbuff_t *tvb, int offset, int size);

const char *om_module_name(wmem_allocator_t *scope, om_module_t module);

/* For the frames in the tunnels, which a module sends or is sent. */
void om_report_module(const frame_t *frame, om_module_t module, sighting_role_t role);

/* As warn_fault(), for the device that the frame is about. NULL is the master. */
void om_warn_fault(const frame_t *frame, proto_item *item, const char *device, const char *fault);
void om_warn_module_fault(const frame_t *frame, proto_item *item, om_module_t module, const char *fault);

#endif
