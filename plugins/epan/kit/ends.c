/* The ends of a frame as Wireshark's addresses.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/ends.h"

#include <epan/address_types.h>
#include <epan/conversation_filter.h>
#include <epan/conversation_table.h>
#include <epan/proto_data.h>
#include <string.h>

#include "kit/taps.h"

typedef struct {
    const char *name; /* As the column shows it. */
    const char *id;   /* As a filter finds it, with or without a list of devices. */
    bool is_on_all_links;
} end_t;

typedef struct {
    end_t source;
    end_t destination;
    unsigned link;
    unsigned length;
} ends_t;

static int device_address_type = -1;

static int hf_link = -1;
static int hf_source = -1;
static int hf_destination = -1;
static int hf_source_name = -1;
static int hf_destination_name = -1;
static int hf_address = -1;
static int hf_endpoint_source = -1;
static int hf_endpoint_destination = -1;
static int hf_endpoint = -1;

static const char *id_with_link(packet_info *pinfo, end_t end, unsigned link)
{
    return link == 1 ? end.id : wmem_strdup_printf(pinfo->pool, "%s on link %u", end.id, link);
}

/* Every link has a "host" and a "device", and the tables must not add them up. Nor two devices of one name. */
static const char *endpoint_name(packet_info *pinfo, end_t end, unsigned link)
{
    if (!end.is_on_all_links)
        return id_with_link(pinfo, end, link);
    return g_str_equal(end.name, end.id) ? end.id : wmem_strdup_printf(pinfo->pool, "%s (%s)", end.name, end.id);
}

static void add_hidden_name(const frame_t *frame, int hf, const char *name)
{
    proto_item_set_hidden(add_generated_string(frame->tree, hf, frame->tvb, 0, 0, name));
}

/* The fields that only repeat the source and the destination. */
static bool are_aliases_wanted(const proto_tree *tree)
{
    return field_is_wanted(tree, hf_address) || field_is_wanted(tree, hf_endpoint) ||
           field_is_wanted(tree, hf_endpoint_source) || field_is_wanted(tree, hf_endpoint_destination) ||
           field_is_wanted(tree, hf_source_name) || field_is_wanted(tree, hf_destination_name);
}

static void add_aliases(const frame_t *frame, end_t end, unsigned link, int hf_name, int hf_own_endpoint)
{
    const char *endpoint = endpoint_name(frame->pinfo, end, link);
    const char *with_link = id_with_link(frame->pinfo, end, link);

    add_hidden_name(frame, hf_name, end.name);
    add_hidden_name(frame, hf_address, end.id);
    add_hidden_name(frame, hf_own_endpoint, endpoint);
    add_hidden_name(frame, hf_endpoint, endpoint);
    /* A filter may know neither the list, nor that the device is on other links too. */
    if (!g_str_equal(endpoint, with_link)) {
        add_hidden_name(frame, hf_own_endpoint, with_link);
        add_hidden_name(frame, hf_endpoint, with_link);
    }
}

static void add_fields(const frame_t *frame, const ends_t *ends)
{
    packet_info *pinfo = frame->pinfo;

    proto_item_set_hidden(add_generated_uint(frame->tree, hf_link, frame->tvb, 0, 0, ends->link));
    add_hidden_name(frame, hf_source, ends->source.id);
    add_hidden_name(frame, hf_destination, ends->destination.id);
    if (are_aliases_wanted(frame->tree)) {
        add_aliases(frame, ends->source, ends->link, hf_source_name, hf_endpoint_source);
        add_aliases(frame, ends->destination, ends->link, hf_destination_name, hf_endpoint_destination);
    }
    /* For the Conversation Filter menu, which acts on a packet that the window visits again. */
    if (PINFO_FD_VISITED(pinfo))
        p_set_proto_data(pinfo->pool, pinfo, fieldtap_fields.proto, (uint32_t)hf_link,
                         wmem_memdup(pinfo->pool, ends, sizeof *ends));
}

static void set_named_address(address *end, int type, const char *name)
{
    set_address(end, type, (int)strlen(name) + 1, name);
}

void ends_identify(const frame_t *frame, const char *source_id, const char *destination_id)
{
    frame->outermost->source_id = source_id;
    frame->outermost->destination_id = destination_id;
}

static end_t end_of(const char *name, const char *id)
{
    return (end_t){.name = name, .id = id ? id : name, .is_on_all_links = id != NULL};
}

void ends_show(const frame_t *frame)
{
    packet_info *pinfo = frame->pinfo;

    if (!frame->source)
        return;

    ends_t ends = {
        .source = end_of(frame->source, frame->source_id),
        .destination = end_of(frame->destination, frame->destination_id),
        .link = link_number(frame->link),
        .length = tvb_reported_length(frame->tvb),
    };

    /* What a radio device sends to all is one conversation, whichever gateway hears it. */
    if (frame->source_id && g_str_equal(frame->destination, "broadcast"))
        ends.destination.is_on_all_links = true;
    if (!frame->carrier_has_addresses) {
        set_named_address(&pinfo->src, device_address_type, ends.source.name);
        set_named_address(&pinfo->dst, device_address_type, ends.destination.name);
    }
    if (proto_field_is_referenced(frame->tree, fieldtap_fields.proto))
        add_fields(frame, &ends);
    /* A damaged frame may name a device that does not exist. */
    if (frame->intact && !frame->info->bad_checksum)
        taps_append(fieldtap_fields.tap, pinfo, &ends, sizeof ends);
}

static int address_to_text(const address *end, char *text, int size)
{
    int length = MIN(end->len, size);

    memcpy(text, end->data, (size_t)length);
    text[length - 1] = '\0';
    return length;
}

static int address_text_size(const address *end)
{
    return end->len;
}

static const char *column_field(const address *end _U_, compat_bool is_source)
{
    return is_source ? "fieldtap.src_name" : "fieldtap.dst_name";
}

static const char *endpoint_field(conv_filter_type_e filter)
{
    switch (filter) {
    case CONV_FT_SRC_ADDRESS:
        return "fieldtap.endpoint.src";
    case CONV_FT_DST_ADDRESS:
        return "fieldtap.endpoint.dst";
    case CONV_FT_ANY_ADDRESS:
        return "fieldtap.endpoint";
    default:
        return CONV_FILTER_INVALID;
    }
}

static const char *field_of_conversation(conv_item_t *row _U_, conv_filter_type_e filter)
{
    return endpoint_field(filter);
}

static const char *field_of_endpoint(endpoint_item_t *row _U_, conv_filter_type_e filter)
{
    return endpoint_field(filter);
}

/* The tables put only AT_STRINGZ in quotes when they make a filter. */
static address table_address(packet_info *pinfo, end_t named, unsigned link)
{
    address end;

    set_named_address(&end, AT_STRINGZ, endpoint_name(pinfo, named, link));
    return end;
}

static tap_packet_status count_conversations(void *table, packet_info *pinfo, epan_dissect_t *dissection _U_,
                                             const void *items, tap_flags_t flags)
{
    static ct_dissector_info_t filters = {field_of_conversation};

    ((conv_hash_t *)table)->flags = flags;
    for (const tap_item_t *item = items; item; item = item->next) {
        const ends_t *ends = item->record;
        address source = table_address(pinfo, ends->source, ends->link);
        address destination = table_address(pinfo, ends->destination, ends->link);

        add_conversation_table_data(table, &source, &destination, 0, 0, 1, (int)ends->length, &pinfo->rel_ts,
                                    &pinfo->abs_ts, &filters, CONVERSATION_NONE);
    }
    return TAP_PACKET_REDRAW;
}

static tap_packet_status count_endpoints(void *table, packet_info *pinfo, epan_dissect_t *dissection _U_,
                                         const void *items, tap_flags_t flags)
{
    static et_dissector_info_t filters = {field_of_endpoint};

    ((conv_hash_t *)table)->flags = flags;
    for (const tap_item_t *item = items; item; item = item->next) {
        const ends_t *ends = item->record;
        address source = table_address(pinfo, ends->source, ends->link);
        address destination = table_address(pinfo, ends->destination, ends->link);

        add_endpoint_table_data(table, &source, 0, true, 1, (int)ends->length, &filters, ENDPOINT_NONE);
        add_endpoint_table_data(table, &destination, 0, false, 1, (int)ends->length, &filters, ENDPOINT_NONE);
    }
    return TAP_PACKET_REDRAW;
}

static const ends_t *ends_of(packet_info *pinfo)
{
    return p_get_proto_data(pinfo->pool, pinfo, fieldtap_fields.proto, (uint32_t)hf_link);
}

static compat_bool has_conversation(COMPAT_FILTER_PARAMETERS)
{
    return ends_of(pinfo) != NULL;
}

static void append_address_test(GString *filter, const char *name)
{
    g_string_append(filter, " && fieldtap.addr == \"");
    for (const char *at = name; *at; at++) {
        if (*at == '"' || *at == '\\')
            g_string_append_c(filter, '\\');
        g_string_append_c(filter, *at);
    }
    g_string_append_c(filter, '"');
}

static char *make_conversation_filter(COMPAT_FILTER_PARAMETERS)
{
    const ends_t *ends = ends_of(pinfo);
    GString *filter = g_string_new(NULL);

    g_string_printf(filter, "fieldtap.link == %u", ends->link);
    append_address_test(filter, ends->source.id);
    append_address_test(filter, ends->destination.id);
    return g_string_free(filter, FALSE);
}

void ends_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_link,
         {"Link", "fieldtap.link", FT_UINT32, BASE_DEC, NULL, 0x0,
          "The serial line, connection or bus, counted from 1 in the order of the capture", HFILL}},
        {&hf_source,
         {"Source", "fieldtap.src", FT_STRING, BASE_NONE, NULL, 0x0,
          "The radio device, meter, node or host that sent the frame", HFILL}},
        {&hf_destination,
         {"Destination", "fieldtap.dst", FT_STRING, BASE_NONE, NULL, 0x0,
          "The radio device, meter, node or host that the frame is for", HFILL}},
        {&hf_source_name,
         {"Source name", "fieldtap.src_name", FT_STRING, BASE_NONE, NULL, 0x0,
          "The source as its column shows it: by its name from the list of devices or the log, if it has one", HFILL}},
        {&hf_destination_name,
         {"Destination name", "fieldtap.dst_name", FT_STRING, BASE_NONE, NULL, 0x0,
          "The destination as its column shows it", HFILL}},
        {&hf_address, {"Source or destination", "fieldtap.addr", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_endpoint_source,
         {"Source endpoint", "fieldtap.endpoint.src", FT_STRING, BASE_NONE, NULL, 0x0,
          "The source with its link, as the table of conversations names it", HFILL}},
        {&hf_endpoint_destination,
         {"Destination endpoint", "fieldtap.endpoint.dst", FT_STRING, BASE_NONE, NULL, 0x0,
          "The destination with its link, as the table of conversations names it", HFILL}},
        {&hf_endpoint,
         {"Endpoint", "fieldtap.endpoint", FT_STRING, BASE_NONE, NULL, 0x0,
          "Either end with its link, as the table of endpoints names it", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    device_address_type = address_type_dissector_register("AT_FIELDTAP", "fieldtap device", address_to_text,
                                                          address_text_size, NULL, column_field, NULL, NULL, NULL);
    fieldtap_fields.tap = register_tap("fieldtap");
    register_conversation_table(proto, true, count_conversations, count_endpoints);
    compat_register_conversation_filter("fieldtap", "fieldtap", has_conversation, make_conversation_filter);
}
