/* The lists of protocols.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/registry.h"

#include "kit/taps.h"

#define MAX_PROTOCOLS 31

static const wire_protocol_t *wire_list[MAX_PROTOCOLS + 1];
static const can_protocol_t *can_list[MAX_PROTOCOLS + 1];
static size_t wire_count;
static size_t can_count;

static void register_protocol_tap(shared_fields_t *fields)
{
    if (!fields->tap)
        fields->tap = register_tap(proto_get_protocol_filter_name(fields->proto));
}

void registry_add_wire(const wire_protocol_t *protocol)
{
    ws_assert(wire_count < MAX_PROTOCOLS);
    wire_list[wire_count++] = protocol;
    register_protocol_tap(protocol->fields);
}

void registry_add_can(const can_protocol_t *protocol)
{
    ws_assert(can_count < MAX_PROTOCOLS);
    can_list[can_count++] = protocol;
    register_protocol_tap(protocol->fields);
}

const wire_protocol_t *const *wire_protocols(void)
{
    return wire_list;
}

const can_protocol_t *const *can_protocols(void)
{
    return can_list;
}

int registry_add_form(const char *name, const char *description, const shared_fields_t *fields)
{
    if (g_str_equal(name, proto_get_protocol_filter_name(fields->proto)))
        return fields->proto;
    return proto_register_protocol_in_name_only(description, description, name, fields->proto, FT_PROTOCOL);
}

void registry_report(const shared_fields_t *fields, packet_info *pinfo, const outcome_t *outcome)
{
    taps_append(fields->tap, pinfo, outcome, sizeof *outcome);
}
