/* The modules behind the master, as the findings know them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-modules.h"

#include "kit/warnings.h"

om_module_t om_module_at(tvbuff_t *tvb, int offset, int size)
{
    return (om_module_t){read_unsigned(tvb_get_ptr(tvb, offset, size), size, ENC_BIG_ENDIAN), size};
}

const char *om_module_name(wmem_allocator_t *scope, om_module_t module)
{
    uint32_t id = module.address;

    if (module.size == OM_UCAN_ADDRESS_SIZE)
        return wmem_strdup_printf(scope, "uCAN %03u.%03u.%03u", id >> 16, id >> 8 & 0xFF, id & 0xFF);
    return wmem_strdup_printf(scope, "slave %03u.%03u.%03u.%03u", id >> 24, id >> 16 & 0xFF, id >> 8 & 0xFF, id & 0xFF);
}

void om_report_module(const frame_t *frame, om_module_t module, sighting_role_t role)
{
    if (!sightings_wanted())
        return;

    wmem_allocator_t *pool = frame->pinfo->pool;
    sighting_t sighting = {.role = role, .protocol = "openmotics", .device = om_module_name(pool, module)};
    const char *dotted = strchr(sighting.device, ' ') + 1;

    sighting.filter = wmem_strdup_printf(pool, "%s.address == \"%s\"", frame->fields->filter_name, dotted);
    sightings_report(frame, &sighting);
}

void om_warn_fault(const frame_t *frame, proto_item *item, const char *device, const char *fault)
{
    trouble_t trouble = {
        .kind = "alarm",
        .grouping = GROUP_BY_TEXT,
        .advice = "Check the device.",
        .device = device,
        .protocol = "openmotics",
    };

    if (frame->intact)
        warn_fault_as(frame, item, &trouble, wmem_strconcat(frame->pinfo->pool, "Fault: ", fault, NULL));
}

void om_warn_module_fault(const frame_t *frame, proto_item *item, om_module_t module, const char *fault)
{
    om_warn_fault(frame, item, om_module_name(frame->pinfo->pool, module), fault);
}
