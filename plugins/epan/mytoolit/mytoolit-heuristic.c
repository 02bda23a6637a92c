/* Tells MyTooliT from other traffic on a CAN bus. One extended identifier in 2,000 names a defined command by chance,
 * so the nodes and the payload must agree with it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-heuristic.h"

#define LAST_ERROR_CODE 7

bool mytoolit_has_usual_nodes(mytoolit_id_t id)
{
    uint8_t other = id.sender == MYTOOLIT_SPU_1 ? id.receiver : id.sender;

    return (id.sender == MYTOOLIT_SPU_1 || id.receiver == MYTOOLIT_SPU_1) &&
           (other == MYTOOLIT_STH_1 || other == MYTOOLIT_STU_1);
}

/* At priority 0, the first four parameter groups of J1939 fall into the System block. Those of NMEA 2000 fall into
 * none. */
static bool could_be_j1939(mytoolit_id_t id, tvbuff_t *tvb)
{
    return id.block == MYTOOLIT_SYSTEM && tvb_reported_length(tvb) == MYTOOLIT_CLASSIC_PAYLOAD;
}

static int expected_size(const mytoolit_command_t *command, mytoolit_id_t id, const mytoolit_head_t *head)
{
    if (id.error)
        return head->bytes[0] ? 1 : 2;
    if (command->refine)
        command = command->refine(head->bytes[0]);
    if (id.request)
        return command->request_size;
    return command->measure ? command->measure(head) : command->reply_size;
}

static bool payload_fits(const mytoolit_command_t *command, mytoolit_id_t id, tvbuff_t *tvb)
{
    int captured = (int)tvb_captured_length(tvb);
    mytoolit_head_t head = mytoolit_head(tvb, 0);
    int size = expected_size(command, id, &head);
    bool is_impossible_error = id.error && (id.request || head.bytes[0] > LAST_ERROR_CODE);

    if ((int)tvb_reported_length(tvb) < size || is_impossible_error)
        return false;
    if ((command->flags & MYTOOLIT_OPAQUE) && !id.request && !id.error)
        return false;
    for (int i = size; i < captured; i++) {
        if (tvb_get_uint8(tvb, i))
            return false;
    }
    return true;
}

bool mytoolit_claims(tvbuff_t *tvb, const can_header_t *header)
{
    mytoolit_id_t id = mytoolit_split(header->id);
    const mytoolit_command_t *command = mytoolit_command(id);

    if (!mytoolit_is_well_formed(header->id) || !command || (command->flags & MYTOOLIT_FORBIDDEN))
        return false;
    if (mytoolit_has_usual_nodes(id))
        return !could_be_j1939(id, tvb) || payload_fits(command, id, tvb);

    bool spu_asks = mytoolit_is_spu(id.request ? id.sender : id.receiver);
    bool spu_is_asked = mytoolit_is_spu(id.request ? id.receiver : id.sender);

    return id.sender != id.receiver && (spu_asks || (spu_is_asked && !could_be_j1939(id, tvb))) &&
           payload_fits(command, id, tvb);
}

static bool is_proven(const mytoolit_node_t *node, const packet_info *pinfo)
{
    return node && node->proven_in && node->proven_in < pinfo->num;
}

bool mytoolit_vouches(const packet_info *pinfo, link_t *link, const can_header_t *header)
{
    mytoolit_id_t id = mytoolit_split(header->id);

    if (!mytoolit_is_well_formed(header->id) || !mytoolit_is_defined_block(id.block) || id.sender == id.receiver)
        return false;

    const mytoolit_bus_t *bus = mytoolit_bus(link);

    return is_proven(bus->nodes[id.sender], pinfo) && is_proven(bus->nodes[id.receiver], pinfo);
}

void mytoolit_prove(const mytoolit_message_t *message)
{
    const uint8_t ends[] = {message->id.sender, message->id.receiver};

    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
        mytoolit_node_t *node = mytoolit_node(message->bus, ends[i]);

        if (!node->proven_in)
            node->proven_in = message->frame->pinfo->num;
    }
}
