/* What goes wrong with a MyTooliT holder: its stream dies, its radio link is lost, or its battery runs down.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-health.h"

#include <math.h>

#include "kit/readings.h"
#include "kit/warnings.h"
#include "mytoolit/mytoolit-values.h"

/* A stream is dead after both. The vendor's host gives up after 5 s. */
#define DEAD_AFTER_NS NS_PER_S
#define DEAD_AFTER_FRAMES 8

/* The vendor's production test accepts 3.6 ± 0.6 V. */
#define LOW_BATTERY_VOLTS 3.0
#define MICROVOLTS_PER_VOLT 1e6

static expert_field ei_stream_died = EI_INIT;

static const topic_t died_topic = {"the nodes whose stream has died, a bit for each"};
static const topic_t link_topic = {"whether the link has been lost"};
static const topic_t battery_topic = {"the battery's earlier reading"};

/* When a stream that sends no more counts as dead; INT64_MAX if it is not expected to go on, or its pace is unknown. */
static int64_t deadline_of(const mytoolit_stream_t *stream)
{
    const mytoolit_clock_t *clock = &stream->clock;
    double frame_ns;

    if (!stream->running || stream->may_end)
        return INT64_MAX;
    if (clock->nominal_rate > 0)
        frame_ns = NS_PER_S / clock->nominal_rate;
    else if (clock->index > 0)
        frame_ns = (double)(clock->latest_ns - clock->first_ns) / clock->index;
    else
        return INT64_MAX;
    return clock->latest_ns + (int64_t)CLAMP(DEAD_AFTER_FRAMES * frame_ns, DEAD_AFTER_NS, 3600.0 * NS_PER_S);
}

/* First pass only. A node that streams again has only paused. */
static uint32_t find_dead_streams(const mytoolit_message_t *message)
{
    mytoolit_bus_t *bus = message->bus;
    int64_t now_ns = link_time_ns(message->frame->pinfo);
    uint32_t dead = 0;

    if (now_ns < bus->next_check_ns)
        return 0;
    bus->next_check_ns = now_ns + DEAD_AFTER_NS;
    for (unsigned number = 0; number < MYTOOLIT_NODES; number++) {
        mytoolit_node_t *node = bus->nodes[number];

        for (int which = 0; node && which < 2; which++) {
            mytoolit_stream_t *stream = which ? &node->voltage : &node->data;
            int64_t deadline_ns = deadline_of(stream);

            if (now_ns < deadline_ns) {
                bus->next_check_ns = MIN(bus->next_check_ns, deadline_ns);
            } else if (!mytoolit_is_streamed(message) || number != message->id.sender) {
                stream->may_end = true;
                dead |= 1U << number;
            }
        }
    }
    return dead;
}

void mytoolit_check_streams(const mytoolit_message_t *message)
{
    frame_t *frame = message->frame;
    uint32_t dead = frame->learn ? find_dead_streams(message) : 0;

    dead = GPOINTER_TO_UINT(frame_remember(frame, &died_topic, GUINT_TO_POINTER(dead)));
    for (unsigned number = 0; dead; number++, dead >>= 1) {
        trouble_t trouble = {
            .kind = "silent",
            .advice = "Check the holder's battery, and its distance from the transceiver.",
            .device = mytoolit_node_names[number].strptr,
        };

        if (!(dead & 1))
            continue;
        warn_trouble(frame, frame->item, &ei_stream_died, &trouble, NULL);
        info_mark(frame->info, "[stream died]");
    }
}

void mytoolit_expect_silence(const mytoolit_message_t *message)
{
    if (!message->frame->learn)
        return;
    for (unsigned number = 0; number < MYTOOLIT_NODES; number++) {
        mytoolit_node_t *node = message->bus->nodes[number];

        if (!node)
            continue;
        /* The capture does not say which transceiver serves which holder. */
        node->connected = false;
        if (number == message->device || !mytoolit_is_sth(message->device)) {
            node->data.may_end = true;
            node->voltage.may_end = true;
        }
    }
}

void mytoolit_check_link(const mytoolit_message_t *message, bool connected)
{
    frame_t *frame = message->frame;
    mytoolit_node_t *node = mytoolit_device(message);

    if (frame_remember(frame, &link_topic, GUINT_TO_POINTER(node->connected && !connected))) {
        warn_fault(frame, frame->item, "The Bluetooth link is lost");
        info_mark(frame->info, "[link lost]");
    }
    if (frame->learn)
        node->connected = connected;
}

static void report_battery(const mytoolit_message_t *message, const char *quantity, double volts)
{
    reading_row_t reading = {
        .device = mytoolit_node_names[message->device].strptr,
        .quantity = quantity,
        .value = round(volts * 1000) / 1000,
        .unit = "V",
    };

    readings_report(message->frame, &reading);
}

static void judge_battery(const mytoolit_message_t *message, double volts)
{
    report_battery(message, "Battery voltage", volts);
    if (volts < LOW_BATTERY_VOLTS) {
        warn_fault(message->frame, message->frame->item, "The battery is low, under %.1f V", LOW_BATTERY_VOLTS);
        info_mark(message->frame->info, "[battery low]");
    }
}

void mytoolit_check_battery(const mytoolit_message_t *message, const mytoolit_samples_t *samples)
{
    double sum = 0;
    int count = 0;

    if (samples->count == 0 || samples->scales[0].quantity != MYTOOLIT_BATTERY || samples->place.repeat)
        return;
    for (int nth = 0; nth < samples->count; nth += samples->format.channel_count, count++)
        sum += mytoolit_scaled_sample(samples, nth);
    if (!samples->reference_is_assumed) {
        judge_battery(message, sum / count);
        return;
    }
    /* The vendor's library reads the voltage first, and asks for the reference afterwards. */
    report_battery(message, "Battery voltage, reference assumed", sum / count);
    if (message->frame->learn)
        mytoolit_device(message)->assumed_battery_uv = (uint32_t)(sum / count * MICROVOLTS_PER_VOLT);
}

void mytoolit_settle_battery(const mytoolit_message_t *message, double reference, bool changed)
{
    frame_t *frame = message->frame;
    mytoolit_node_t *node = mytoolit_device(message);
    uint32_t assumed_uv = changed ? 0 : node->assumed_battery_uv;

    assumed_uv = GPOINTER_TO_UINT(frame_remember(frame, &battery_topic, GUINT_TO_POINTER(assumed_uv)));
    if (frame->learn)
        node->assumed_battery_uv = 0;
    if (!assumed_uv)
        return;

    double volts = assumed_uv / MICROVOLTS_PER_VOLT * reference / mytoolit_reference(0);

    info_quantity(frame->info, ", so the battery had ", volts, 3, "V");
    judge_battery(message, volts);
}

void mytoolit_register_health(int proto)
{
    static ei_register_info ei[] = {
        {&ei_stream_died,
         {"mytoolit.stream_died", PI_SEQUENCE, PI_WARN, "The stream has ended without a stop", EXPFILL}},
    };

    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
