/* TCP and UDP: a raw serial server such as ser2net. Its client is the host.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "carriers/telnet.h"

#include <epan/conversation.h>
#include <epan/dissectors/packet-tcp.h>

#define TELNET_PORT 23
#define FIRST_EPHEMERAL_PORT 32768

typedef struct {
    bool settled;
    bool watched;
    uint32_t server_port; /* 0 if unknown. */
    bool started[LINK_SIDES];
    uint32_t next_seq[LINK_SIDES];
} connection_t;

static int proto_tcp = -1;
static int proto_udp = -1;

/* By port pair, roughly: how many links need to see every packet. Without it every connection of other people would
 * get a link's state and keep it for the whole capture, and callgrind counts 2.6 % more for their packets. */
static uint32_t watched[8192];

/* A port that Wireshark gives to another dissector. */
typedef struct {
    unsigned port;
    dissector_handle_t owner;
    dissector_handle_t stand_in;
} contested_port_t;

static wmem_map_t *contested_ports;

static const link_slot_t connection_slot = LINK_SLOT(connection_t);

/* Editing the owner's list of ports makes the table's entry anew, without the stand-in. Decode As leaves the stand-in
 * as the entry's default, and so can be told from that. */
static void restore_stand_in(void *key _U_, void *value, void *data _U_)
{
    const contested_port_t *contested = value;

    if (dissector_get_uint_handle(find_dissector_table("tcp.port"), contested->port) == contested->owner &&
        dissector_get_default_uint_handle("tcp.port", contested->port) != contested->stand_in)
        dissector_add_uint("tcp.port", contested->port, contested->stand_in);
}

static void begin_capture(void)
{
    memset(watched, 0, sizeof watched);
    wmem_map_foreach(contested_ports, restore_stand_in, NULL);
}

static uint32_t find_server_port(packet_info *pinfo, conversation_t *conversation)
{
    bool tcp = pinfo->ptype == PT_TCP;
    const struct tcp_analysis *analysis = tcp ? conversation_get_proto_data(conversation, proto_tcp) : NULL;
    dissector_table_t ports = find_dissector_table(tcp ? "tcp.port" : "udp.port");
    bool source_named = dissector_is_uint_changed(ports, pinfo->srcport);
    uint32_t low = MIN(pinfo->srcport, pinfo->destport);

    if (analysis && analysis->server_port)
        return analysis->server_port;
    if (source_named != (bool)dissector_is_uint_changed(ports, pinfo->destport))
        return source_named ? pinfo->srcport : pinfo->destport;
    if (low < FIRST_EPHEMERAL_PORT && MAX(pinfo->srcport, pinfo->destport) >= FIRST_EPHEMERAL_PORT)
        return low;
    return 0;
}

static link_origin_t locate(tvbuff_t *tvb, packet_info *pinfo, void *data)
{
    conversation_t *conversation = find_or_create_conversation(pinfo);
    int order = pinfo->srcport == pinfo->destport ? cmp_address(&pinfo->src, &pinfo->dst)
                                                  : (int)pinfo->srcport - (int)pinfo->destport;
    link_origin_t origin = {
        .link = link_get_anywhere(pinfo->ptype == PT_TCP ? proto_tcp : proto_udp, conversation->conv_index),
        .side = order < 0 ? 1 : 2,
        .delayed = true,
        .has_addresses = true,
    };
    connection_t *connection = link_state(origin.link, &connection_slot);
    const struct tcpinfo *tcp = pinfo->ptype == PT_TCP ? data : NULL;

    if (!connection->settled) {
        connection->settled = true;
        connection->server_port = find_server_port(pinfo, conversation);
    }
    if (connection->server_port && pinfo->srcport != pinfo->destport)
        origin.direction = pinfo->destport == connection->server_port ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST;
    if (tcp && !PINFO_FD_VISITED(pinfo)) {
        origin.gap = connection->started[origin.side] && tcp->seq != connection->next_seq[origin.side];
        connection->started[origin.side] = true;
        connection->next_seq[origin.side] = tcp->seq + tvb_reported_length(tvb);
    }
    return origin;
}

static int dissect_named(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data,
                         const wire_protocol_t *protocol)
{
    link_origin_t origin = locate(tvb, pinfo, data);

    if (pinfo->ptype == PT_TCP && telnet_is_spoken(tvb, pinfo, &origin))
        return telnet_dissect(tvb, pinfo, tree, &origin, protocol, false);
    return stream_dissect(tvb, pinfo, tree, &origin, protocol);
}

static int dissect_rfc2217(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    link_origin_t origin = locate(tvb, pinfo, data);

    return telnet_dissect(tvb, pinfo, tree, &origin, NULL, false);
}

/* `greeted` is the protocol whose greeting the packet is, or NULL. */
static bool try_heuristic(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data,
                          const wire_protocol_t *greeted)
{
    unsigned pair = (pinfo->srcport * pinfo->destport + pinfo->srcport + pinfo->destport) % G_N_ELEMENTS(watched);
    bool tcp = pinfo->ptype == PT_TCP;

    if (!watched[pair] && !greeted) {
        captured_t captured = captured_of(tvb);

        if (!stream_may_claim(captured) && !(tcp && telnet_may_be_spoken(captured)))
            return false;
    }

    link_origin_t origin = locate(tvb, pinfo, data);

    if (greeted)
        stream_claim(pinfo, &origin, greeted);

    connection_t *connection = link_state(origin.link, &connection_slot);
    bool telnet = tcp && telnet_is_spoken(tvb, pinfo, &origin);
    bool recognised = !telnet && stream_recognise(tvb, pinfo, tree, &origin);

    if (!PINFO_FD_VISITED(pinfo)) {
        watched[pair] -= connection->watched;
        connection->watched = telnet || stream_is_watching(&origin);
        watched[pair] += connection->watched;
    }
    if (telnet)
        return telnet_dissect(tvb, pinfo, tree, &origin, NULL, true) > 0;
    return recognised && stream_dissect(tvb, pinfo, tree, &origin, NULL) > 0;
}

static compat_bool dissect_heuristic(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    return try_heuristic(tvb, pinfo, tree, data, NULL);
}

static bool is_greeting(tvbuff_t *tvb, captured_t greeting)
{
    return greeting.length > 0 && (int)tvb_reported_length(tvb) == greeting.length &&
           tvb_memeql(tvb, 0, greeting.bytes, (size_t)greeting.length) == 0;
}

static const wire_protocol_t *find_greeted(tvbuff_t *tvb, const packet_info *pinfo)
{
    for (const wire_protocol_t *const *each = wire_protocols(); *each; each++) {
        const wire_protocol_t *protocol = *each;

        if (protocol->contested_tcp_port == pinfo->destport && is_greeting(tvb, protocol->greeting) &&
            proto_is_protocol_enabled(protocol->fields->protocol))
            return protocol;
    }
    return NULL;
}

static int dissect_contested_port(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    const contested_port_t *contested = wmem_map_lookup(contested_ports, GUINT_TO_POINTER(pinfo->match_uint));

    if (carrier_heuristic_is_on("fieldtap_tcp") && try_heuristic(tvb, pinfo, tree, data, find_greeted(tvb, pinfo)))
        return (int)tvb_reported_length(tvb);
    return contested ? carrier_pass_on(contested->owner, tvb, pinfo, tree, data) : 0;
}

/* Heuristics only see what no port's dissector has taken, so on these ports ours has to go first. */
static void contest_port(unsigned port)
{
    dissector_handle_t owner = port ? dissector_get_uint_handle(find_dissector_table("tcp.port"), port) : NULL;

    if (!owner || wmem_map_contains(contested_ports, GUINT_TO_POINTER(port)))
        return;

    contested_port_t *contested = wmem_new(wmem_epan_scope(), contested_port_t);

    *contested =
        (contested_port_t){.port = port, .owner = owner, .stand_in = carrier_stand_in(owner, dissect_contested_port)};
    wmem_map_insert(contested_ports, GUINT_TO_POINTER(port), contested);
    dissector_add_uint("tcp.port", port, contested->stand_in);
}

void proto_reg_handoff_fieldtap_network(void)
{
    int rfc2217 = proto_register_protocol_in_name_only("fieldtap in Telnet", "fieldtap in Telnet", "fieldtap.rfc2217",
                                                       proto_fieldtap, FT_PROTOCOL);

    proto_tcp = carrier_add("tcp", dissect_named);
    proto_udp = carrier_add("udp", dissect_named);
    carrier_offer("tcp.port", false);
    dissector_add_for_decode_as("tcp.port", create_dissector_handle(dissect_rfc2217, rfc2217));
    carrier_offer("udp.port", true);
    heur_dissector_add("tcp", dissect_heuristic, "fieldtap serial protocols over TCP", "fieldtap_tcp", proto_fieldtap,
                       HEURISTIC_ENABLE);
    heur_dissector_add("udp", dissect_heuristic, "fieldtap serial protocols over UDP", "fieldtap_udp", proto_fieldtap,
                       HEURISTIC_ENABLE);
    contested_ports = wmem_map_new(wmem_epan_scope(), g_direct_hash, g_direct_equal);
    contest_port(TELNET_PORT);
    for (const wire_protocol_t *const *protocol = wire_protocols(); *protocol; protocol++)
        contest_port((*protocol)->contested_tcp_port);
    register_init_routine(begin_capture);
}
