/* Sorts the news of each frame by device.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <math.h>

#include "report/evidence.h"

#include <epan/to_str.h>

static const char *bus_key(const surveyed_device_t *device)
{
    return device->bus ? device->bus->filter : "";
}

static unsigned hash_device(const void *device)
{
    return g_str_hash(((const surveyed_device_t *)device)->id) ^ g_str_hash(bus_key(device));
}

/* A search without a protocol finds the id in any. */
static gboolean is_same_device(const void *one, const void *other)
{
    const surveyed_device_t *a = one;
    const surveyed_device_t *b = other;

    return g_str_equal(a->id, b->id) && g_str_equal(bus_key(a), bus_key(b)) &&
           (!a->protocol || !b->protocol || g_str_equal(a->protocol, b->protocol));
}

static int sort_devices(const void *one, const void *other)
{
    const surveyed_device_t *a = *(surveyed_device_t *const *)one;
    const surveyed_device_t *b = *(surveyed_device_t *const *)other;
    int order = strcmp(a->protocol, b->protocol);

    return order ? order : strcmp(a->id, b->id);
}

static void free_quantity(void *data)
{
    quantity_t *quantity = data;

    g_free(quantity->name);
    g_free(quantity->unit);
    g_free(quantity->history);
    g_free(quantity);
}

static void clear_complaint(void *complaint)
{
    g_free(((complaint_t *)complaint)->text);
    g_free(((complaint_t *)complaint)->detail);
}

static void free_device(void *data)
{
    surveyed_device_t *device = data;

    g_array_unref(device->evidence->complaints);
    g_ptr_array_unref(device->quantities);
    g_free(device->evidence);
    g_free(device->history);
    g_free(device->filter);
    g_free(device->kind);
    g_free(device->name);
    g_free(device->id);
    g_free(device);
}

static void free_gateway(void *data)
{
    gateway_t *gateway = data;

    if (!gateway)
        return;
    g_ptr_array_unref(gateway->asked);
    g_ptr_array_unref(gateway->debtors);
    g_free(gateway->bus.filter);
    g_free(gateway->bus.place);
    g_free(gateway);
}

static void free_finding(void *finding)
{
    g_free(((finding_t *)finding)->filter);
    g_free(((finding_t *)finding)->text);
    g_free(finding);
}

survey_t *survey_new(survey_depth_t depth)
{
    survey_t *survey = g_new0(survey_t, 1);

    survey->devices = g_ptr_array_new_with_free_func(free_device);
    survey->findings = g_ptr_array_new_with_free_func(free_finding);
    survey->state = g_new(survey_state_t, 1);
    *survey->state = (survey_state_t){
        .depth = depth,
        .by_id = g_hash_table_new(hash_device, is_same_device),
        .gateways = g_ptr_array_new_with_free_func(free_gateway),
        .experts = g_array_new(FALSE, FALSE, sizeof(expert_info_t)),
    };
    return survey;
}

void survey_free(survey_t *survey)
{
    if (!survey)
        return;
    g_hash_table_unref(survey->state->by_id);
    g_ptr_array_unref(survey->state->gateways);
    g_array_unref(survey->state->experts);
    g_ptr_array_unref(survey->findings);
    g_ptr_array_unref(survey->devices);
    g_free(survey->state);
    g_free(survey);
}

/* See sighting_t. `gateway` is NULL for a device that is only listed. */
static const bus_t *bus_of(const gateway_t *gateway, const char *id)
{
    const char *rest = id;

    while (g_ascii_isxdigit(*rest))
        rest++;
    return gateway && *rest ? &gateway->bus : NULL;
}

static surveyed_device_t *known_device(const survey_t *survey, const gateway_t *gateway, const char *protocol,
                                       const char *id)
{
    surveyed_device_t wanted = {.protocol = protocol, .bus = bus_of(gateway, id), .id = (char *)id};

    return g_hash_table_lookup(survey->state->by_id, &wanted);
}

static surveyed_device_t *device_of(const survey_t *survey, const gateway_t *gateway, const char *protocol,
                                    const char *id)
{
    surveyed_device_t *device = known_device(survey, gateway, protocol, id);

    if (device)
        return device;
    device = g_new(surveyed_device_t, 1);
    *device = (surveyed_device_t){.protocol = protocol, .bus = bus_of(gateway, id), .rssi = NAN, .lowest_rssi = NAN};
    device->id = g_strdup(id);
    device->quantities = g_ptr_array_new_with_free_func(free_quantity);
    device->evidence = g_new0(evidence_t, 1);
    device->evidence->complaints = g_array_new(FALSE, FALSE, sizeof(complaint_t));
    g_array_set_clear_func(device->evidence->complaints, clear_complaint);
    g_hash_table_add(survey->state->by_id, device);
    g_ptr_array_add(survey->devices, device);
    return device;
}

static bus_t new_bus(const packet_info *pinfo, unsigned link)
{
    bool is_from_server = pinfo->srcport < pinfo->destport;
    const address *server = is_from_server ? &pinfo->net_src : &pinfo->net_dst;
    unsigned port = MIN(pinfo->srcport, pinfo->destport);

    if (server->type != AT_IPv4 && server->type != AT_IPv6)
        return (bus_t){g_strdup_printf("fieldtap.link == %u", link), g_strdup_printf("on link %u", link)};

    const char *host = address_to_str(pinfo->pool, server);

    return (bus_t){g_strdup_printf("%s.addr == %s && %s.port == %u", server->type == AT_IPv4 ? "ip" : "ipv6", host,
                                   pinfo->ptype == PT_TCP ? "tcp" : "udp", port),
                   g_strdup_printf("at %s port %u", host, port)};
}

static gateway_t *gateway_of(const survey_t *survey, const packet_info *pinfo, const news_t *news)
{
    GPtrArray *gateways = survey->state->gateways;

    if (news->link >= gateways->len)
        g_ptr_array_set_size(gateways, (int)news->link + 1);
    if (!gateways->pdata[news->link]) {
        gateway_t *gateway = g_new0(gateway_t, 1);
        char id[sizeof GATEWAY " on link 4294967295"] = GATEWAY;

        if (news->link > 1)
            g_snprintf(id, sizeof id, GATEWAY " on link %u", news->link);
        gateway->bus = new_bus(pinfo, news->link);
        gateway->device = device_of(survey, NULL, news->protocol, id);
        gateway->device->filter = g_strdup_printf("fieldtap.link == %u", news->link);
        gateway->device->evidence->gateway = gateway;
        gateway->asked = g_ptr_array_new();
        gateway->debtors = g_ptr_array_new();
        gateways->pdata[news->link] = gateway;
    }

    gateway_t *gateway = gateways->pdata[news->link];
    surveyed_device_t *device = gateway->device;

    /* The first bytes of a link may have come before its protocol was known. */
    if (device->protocol == fieldtap_fields.filter_name && news->protocol != device->protocol) {
        g_hash_table_remove(survey->state->by_id, device);
        device->protocol = news->protocol;
        g_hash_table_add(survey->state->by_id, device);
    }
    return gateway;
}

static surveyed_device_t *device_or_gateway(const survey_t *survey, const gateway_t *gateway, const char *protocol,
                                            const char *id)
{
    return !id || g_str_equal(id, GATEWAY) ? gateway->device : device_of(survey, gateway, protocol, id);
}

static void update_text(char **text, const char *newer)
{
    if (newer && newer[0] && g_strcmp0(*text, newer) != 0) {
        g_free(*text);
        *text = g_strdup(newer);
    }
}

static void take_heard(survey_t *survey, gateway_t *gateway, surveyed_device_t *device, const sighting_t *sighting,
                       double rssi, int64_t now)
{
    evidence_t *evidence = device->evidence;

    evidence_note_heard(survey, gateway, device, sighting, now);
    history_note_heard(survey, device, now);
    if (sighting->role == SIGHTING_RELAYED) {
        evidence->relayed++;
    } else if (!isnan(rssi)) {
        evidence->rssi_sum += rssi;
        evidence->rssi_count++;
        device->rssi = evidence->rssi_sum / (double)evidence->rssi_count;
        device->lowest_rssi = fmin(device->lowest_rssi, rssi);
    }
}

static surveyed_device_t *take_sighting(survey_t *survey, gateway_t *gateway, const sighting_t *sighting, double rssi,
                                        int64_t now)
{
    surveyed_device_t *device = device_or_gateway(survey, gateway, sighting->protocol, sighting->device);

    update_text(&device->name, sighting->name);
    update_text(&device->kind, sighting->kind);
    if (device == gateway->device)
        return device;
    if (!device->filter && sighting->filter)
        device->filter = g_strdup(sighting->filter);
    else if (!device->filter)
        device->filter = filter_with_text("fieldtap.addr ==", device->id);
    device->listed |= sighting->listed;
    device->evidence->frames++;
    switch (sighting->role) {
    case SIGHTING_HEARD:
    case SIGHTING_RELAYED:
        take_heard(survey, gateway, device, sighting, rssi, now);
        break;
    case SIGHTING_COPY:
        period_add(&device->evidence->copies, now);
        device->copies++;
        break;
    case SIGHTING_COMMANDED:
        evidence_note_command(gateway, device, now);
        device->evidence->addressed++;
        break;
    case SIGHTING_ADDRESSED:
        device->evidence->addressed++;
        break;
    }
    return device;
}

static void take_reading(const survey_t *survey, const gateway_t *gateway, const reading_row_t *reading, int64_t now)
{
    if (survey->state->depth < SURVEY_QUANTITIES)
        return;

    surveyed_device_t *device = device_or_gateway(survey, gateway, reading->protocol, reading->device);

    if (!device->filter) /* No sighting names it. */
        update_text(&device->name, reading->name);
    history_note_reading(survey, device, reading, now);
}

void survey_take_expert(survey_t *survey, const expert_info_t *expert)
{
    GArray *experts = survey->state->experts;

    if (experts->len && g_array_index(experts, expert_info_t, 0).packet_num != expert->packet_num)
        g_array_set_size(experts, 0);
    if (expert->hf_index <= 0)
        return;

    const header_field_info *field = proto_registrar_get_nth((unsigned)expert->hf_index);

    if (news_has_protocol(field->parent) || g_str_has_prefix(field->abbrev, "_ws.malformed"))
        g_array_append_vals(experts, expert, 1);
}

/* For an item that did not come through warn_trouble(). */
static warning_t warning_of_expert(const expert_info_t *expert, const news_t *news)
{
    const header_field_info *field = proto_registrar_get_nth((unsigned)expert->hf_index);
    bool is_damage = news->is_noise || expert->group == PI_CHECKSUM || expert->group == PI_MALFORMED ||
                     g_str_has_suffix(field->abbrev, ".unfinished") || g_str_has_suffix(field->abbrev, ".line_error");
    /* A checksum's own text has the right value for one packet. */
    const char *text = expert->group == PI_CHECKSUM ? field->name : expert->summary;

    return (warning_t){{.kind = is_damage ? "damaged" : "other"}, expert->hf_index, expert->severity, text};
}

static bool has_warning(const news_t *news, int hf)
{
    for (const tap_item_t *item = news->warnings.first; item; item = item->next) {
        if (((const warning_t *)item->record)->hf == hf)
            return true;
    }
    return false;
}

/* What a damaged frame seems to say is no finding. But a key in it may be whole, and a request has still timed out. */
static bool is_credible(const news_t *news, const trouble_t *trouble)
{
    return news->intact || g_str_equal(trouble->kind, "unanswered") || g_str_equal(trouble->kind, "damaged") ||
           g_str_equal(trouble->kind, "key_exposed");
}

/* A warning may come from another layer than the one that knows the device. */
static surveyed_device_t *blamed_device(const survey_t *survey, const gateway_t *gateway, const char *protocol,
                                        const char *id)
{
    if (!id || g_str_equal(id, GATEWAY))
        return gateway->device;

    surveyed_device_t *device = known_device(survey, gateway, protocol, id);

    if (!device)
        device = known_device(survey, gateway, NULL, id);
    return device ? device : device_of(survey, gateway, protocol, id);
}

static const char *without_device(const char *text, const char *device)
{
    bool names_it = g_str_has_prefix(text, device) && g_str_has_prefix(text + strlen(device), ": ");

    return names_it ? text + strlen(device) + strlen(": ") : text;
}

/* `own` is the frame's device, or NULL if no sighting names one. */
static void take_warning(const survey_t *survey, gateway_t *gateway, surveyed_device_t *own, const news_t *news,
                         warning_t warning, int64_t now)
{
    const trouble_t *trouble = &warning.trouble;

    if (!trouble->kind || !is_credible(news, trouble))
        return;

    surveyed_device_t *device = own;

    if (trouble->device && (news->intact || g_str_equal(trouble->kind, "unanswered")))
        device = blamed_device(survey, gateway, trouble->protocol, trouble->device);
    else if (!own)
        device = blamed_device(survey, gateway, news->protocol, news->intact ? news->device : NULL);
    warning.text = without_device(warning.text, device->id);
    evidence_note_warning(gateway, device, &warning, device == own || !trouble->device, now);
}

/* Those of warn_trouble() take their severity from their expert items. The other items stand alone. */
static void take_warnings(const survey_t *survey, gateway_t *gateway, surveyed_device_t *own, const news_t *news,
                          int64_t now)
{
    const GArray *experts = survey->state->experts;

    for (const tap_item_t *item = news->warnings.first; item; item = item->next) {
        warning_t warning = *(const warning_t *)item->record;

        for (unsigned i = 0; i < experts->len; i++) {
            if (g_array_index(experts, expert_info_t, i).hf_index == warning.hf)
                warning.severity = g_array_index(experts, expert_info_t, i).severity;
        }
        take_warning(survey, gateway, own, news, warning, now);
    }
    for (unsigned i = 0; i < experts->len; i++) {
        const expert_info_t *expert = &g_array_index(experts, expert_info_t, i);

        if (expert->severity >= PI_WARN && !has_warning(news, expert->hf_index))
            take_warning(survey, gateway, own, news, warning_of_expert(expert, news), now);
    }
}

static void take_frame(survey_t *survey, const packet_info *pinfo, const news_t *news, int64_t now)
{
    gateway_t *gateway = gateway_of(survey, pinfo, news);
    surveyed_device_t *own = NULL;

    period_add(&survey->frames, now);
    gateway->device->evidence->frames++;
    if (news->intact && !news->from_host) {
        period_add(&gateway->device->heard, now);
        history_note_heard(survey, gateway->device, now);
    }
    /* A damaged frame may name a device that does not exist. */
    for (const tap_item_t *item = news->sightings.first; item && news->intact; item = item->next)
        own = take_sighting(survey, gateway, item->record, news->rssi, now);
    for (const tap_item_t *item = news->readings.first; item; item = item->next)
        take_reading(survey, gateway, item->record, now);
    if (own && news->has_water)
        evidence_note_volume(own->evidence, news->water, now);
    take_warnings(survey, gateway, own, news, now);
    evidence_end_frame(gateway, own, news, now);
}

void survey_take_news(survey_t *survey, const packet_info *pinfo, const news_t *news)
{
    GArray *experts = survey->state->experts;
    int64_t now = link_time_ns(pinfo);

    /* Those of a packet that the user's filter has left out. Their texts are gone. */
    if (experts->len && g_array_index(experts, expert_info_t, 0).packet_num != pinfo->num)
        g_array_set_size(experts, 0);
    history_note_time(survey, now);
    for (; news; news = news->next) {
        take_frame(survey, pinfo, news, now);
        if (experts->len)
            g_array_set_size(experts, 0);
    }
}

typedef struct {
    survey_t *survey;
    GHashTable *protocols; /* Of those that were heard or addressed. */
    bool takes_all_protocols;
} roll_call_t;

/* A list may leave an entry's protocol open, and then several protocols offer it. It gets one row. */
static void take_listed(const sighting_t *listed, void *context)
{
    roll_call_t *call = context;
    bool is_known = known_device(call->survey, NULL, listed->protocol, listed->device) != NULL;
    bool is_in_turn = call->takes_all_protocols || g_hash_table_contains(call->protocols, listed->protocol);

    if (!is_known && (!is_in_turn || known_device(call->survey, NULL, NULL, listed->device)))
        return;

    surveyed_device_t *device = device_of(call->survey, NULL, listed->protocol, listed->device);

    device->listed = true;
    if (!device->heard.count) {
        update_text(&device->name, listed->name);
        update_text(&device->kind, listed->kind);
        device->evidence->by_the_clock = listed->by_the_clock;
    }
}

/* Later packets may show that an entry is of another protocol than was guessed before. */
static void remove_only_listed(const survey_t *survey)
{
    for (unsigned i = survey->devices->len; i-- > 0;) {
        surveyed_device_t *device = survey->devices->pdata[i];
        const evidence_t *evidence = device->evidence;

        if (device->listed && !evidence->frames && !evidence->complaints->len && !device->quantities->len) {
            g_hash_table_remove(survey->state->by_id, device);
            g_ptr_array_remove_index_fast(survey->devices, i);
        }
    }
}

static void add_listed(survey_t *survey)
{
    roll_call_t call = {survey, g_hash_table_new(g_str_hash, g_str_equal), false};

    for (unsigned i = 0; i < survey->devices->len; i++) {
        surveyed_device_t *device = survey->devices->pdata[i];

        if (device->evidence->frames)
            g_hash_table_add(call.protocols, (char *)device->protocol);
    }
    news_list_devices(take_listed, &call);
    call.takes_all_protocols = true;
    news_list_devices(take_listed, &call);
    g_hash_table_unref(call.protocols);
}

static void tell_from_namesakes(surveyed_device_t *device)
{
    char *filter = device->filter;

    if (device->has_namesake || !device->bus)
        return;
    device->has_namesake = true;
    device->filter = filter ? filter_with_both(device->bus->filter, filter) : NULL;
    g_free(filter);
    if (!device->name)
        device->name = g_strconcat(device->id, " ", device->bus->place, NULL);
}

void survey_conclude(survey_t *survey)
{
    g_ptr_array_set_size(survey->findings, 0);
    remove_only_listed(survey);
    add_listed(survey);
    g_ptr_array_sort(survey->devices, sort_devices);
    for (unsigned i = 0; i < survey->devices->len; i++) {
        surveyed_device_t *device = survey->devices->pdata[i];

        device->interval_ns = evidence_rhythm(device->evidence);
        device->severity = SEVERITY_NONE;
        device->state = NULL;
        if (i > 0 && sort_devices(&survey->devices->pdata[i - 1], &device) == 0) {
            tell_from_namesakes(survey->devices->pdata[i - 1]);
            tell_from_namesakes(device);
        }
    }
    rules_apply(survey);
}
