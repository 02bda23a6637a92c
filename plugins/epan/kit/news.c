/* Collects a frame's sightings, readings and warnings, and hands them to the taps at its end.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/news.h"

#include <epan/proto_data.h>
#include <math.h>

/* Wireshark queues 5,000 records for a packet. Frames beyond this many share one. */
#define MAX_QUEUED_FRAMES 500

typedef struct {
    news_t *last;
    unsigned count;
} queued_t;

static int news_tap;
static int sightings_tap;
static int readings_tap;
static GSList *protocols;
static GArray *lists; /* Of list_fn. */

void news_add_protocol(int proto)
{
    protocols = g_slist_prepend(protocols, GINT_TO_POINTER(proto));
}

bool news_has_protocol(int proto)
{
    return g_slist_find(protocols, GINT_TO_POINTER(proto)) != NULL;
}

void sightings_add_list(list_fn list)
{
    if (!lists)
        lists = g_array_new(FALSE, FALSE, sizeof list);
    g_array_append_val(lists, list);
}

void news_list_devices(listed_fn take, void *context)
{
    for (unsigned i = 0; lists && i < lists->len; i++)
        g_array_index(lists, list_fn, i)(take, context);
}

bool sightings_wanted(void)
{
    return have_tap_listener(sightings_tap) || have_tap_listener(news_tap);
}

bool readings_wanted(void)
{
    return have_tap_listener(readings_tap) || have_tap_listener(news_tap);
}

static news_t *news_of(const frame_t *frame)
{
    if (!frame->outermost->news)
        frame->outermost->news = wmem_new0(frame->pinfo->pool, news_t);
    return frame->outermost->news;
}

/* Returns the list's own copy. */
static void *append(const frame_t *frame, news_list_t *list, const void *record, size_t size)
{
    tap_item_t *item = wmem_alloc(frame->pinfo->pool, sizeof *item + size);

    *item = (tap_item_t){.record = memcpy(item + 1, record, size)};
    if (list->last)
        list->last->next = item;
    else
        list->first = item;
    list->last = item;
    return item->record;
}

static const char *copy_of(const frame_t *frame, const char *text)
{
    if (!text)
        return NULL;
    while (g_ascii_isspace(*text))
        text++;

    size_t length = strlen(text);

    while (length > 0 && g_ascii_isspace(text[length - 1]))
        length--;

    char *copy = wmem_memdup(frame->pinfo->pool, text, length + 1);

    copy[length] = '\0';
    return copy;
}

static const char *protocol_of(const frame_t *frame, const char *protocol)
{
    return protocol ? protocol : frame->fields->filter_name;
}

void sightings_report(const frame_t *frame, const sighting_t *sighting)
{
    if (!frame->intact || !sightings_wanted())
        return;

    sighting_t *copy = append(frame, &news_of(frame)->sightings, sighting, sizeof *sighting);

    copy->protocol = protocol_of(frame, sighting->protocol);
    copy->device = copy_of(frame, sighting->device);
    copy->name = copy_of(frame, sighting->name);
    copy->kind = copy_of(frame, sighting->kind);
    copy->filter = copy_of(frame, sighting->filter);
}

void sightings_report_water(const frame_t *frame, double cubic_metres)
{
    if (!sightings_wanted() || !isfinite(cubic_metres))
        return;
    news_of(frame)->has_water = true;
    news_of(frame)->water = cubic_metres;
}

void readings_report(const frame_t *frame, const reading_row_t *reading)
{
    if (!frame->intact || !isfinite(reading->value) || !readings_wanted())
        return;

    reading_row_t *copy = append(frame, &news_of(frame)->readings, reading, sizeof *reading);

    copy->protocol = protocol_of(frame, reading->protocol);
    copy->device = copy_of(frame, reading->device);
    copy->name = copy_of(frame, reading->name);
    copy->quantity = copy_of(frame, reading->quantity);
    copy->unit = copy_of(frame, reading->unit);
    copy->date = copy_of(frame, reading->date);
}

void news_add_warning(const frame_t *frame, const warning_t *warning)
{
    if (!sightings_wanted())
        return;

    warning_t *copy = append(frame, &news_of(frame)->warnings, warning, sizeof *warning);

    copy->trouble.protocol = protocol_of(frame, warning->trouble.protocol);
    copy->trouble.device = copy_of(frame, warning->trouble.device);
    copy->trouble.detail = copy_of(frame, warning->trouble.detail);
}

/* Each frame has its own place in the queue, behind its expert items, which tells whose those are. */
static void queue(packet_info *pinfo, news_t *news)
{
    queued_t *queued = p_get_proto_data(pinfo->pool, pinfo, fieldtap_fields.proto, (uint32_t)-news_tap);

    if (!queued) {
        queued = wmem_new0(pinfo->pool, queued_t);
        p_add_proto_data(pinfo->pool, pinfo, fieldtap_fields.proto, (uint32_t)-news_tap, queued);
    }
    if (queued->count++ < MAX_QUEUED_FRAMES) {
        tap_queue_packet(news_tap, pinfo, news);
        tap_queue_packet(sightings_tap, pinfo, news);
        tap_queue_packet(readings_tap, pinfo, news);
    } else {
        queued->last->next = news;
    }
    queued->last = news;
}

void news_send(const frame_t *frame)
{
    if (!frame->news && !sightings_wanted())
        return;

    news_t *news = news_of(frame);

    news->protocol = frame->fields->filter_name;
    news->device = frame->device;
    news->link = link_number(frame->link);
    news->intact = frame->intact && !frame->info->bad_checksum;
    news->is_noise = frame->outcome.noise > 0;
    news->from_host = frame->direction == DIRECTION_TO_DEVICE;
    news->response = frame->outcome.response;
    news->rssi = frame->info->has_rssi ? frame->info->rssi_dbm : NAN;
    queue(frame->pinfo, news);
}

void news_register(void)
{
    news_tap = register_tap(NEWS_TAP);
    sightings_tap = register_tap(SIGHTINGS_TAP);
    readings_tap = register_tap(READINGS_TAP);
}
