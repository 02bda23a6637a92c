/* Follows the sequence counters of MyTooliT's streams: where a stream begins, and which of its frames are missing.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-loss.h"

#include "mytoolit/mytoolit-heuristic.h"
#include "mytoolit/mytoolit-pairing.h"
#include "mytoolit/mytoolit-values.h"

/* How long frames that were on their way when the host asked again may still arrive. */
#define IN_FLIGHT_NS NS_PER_S

/* A logger has this many times the length of its stall to catch up. */
#define CATCH_UP_TIMES 4

/* What sets a frame apart. An ordinary one has none of this, and nothing is kept for it. */
enum {
    EVENT_LOST = 0xFF, /* How many frames are missing before it. */
    EVENT_REPEAT = 1 << 8,
    EVENT_ANSWER = 1 << 9,
    EVENT_PAUSE = 1 << 10,
    EVENT_PAUSE_IS_LOSS = 1 << 11, /* From here on the latest pause counts as lost frames. */
};

/* A logger that stamps the frames itself may stall. That looks like a pause without a gap in the counter, but the
 * frames that follow come fast until they are on time again. */
typedef struct {
    uint32_t frames;
    uint32_t stalled_before; /* The frames of the run's earlier stalls. */
    bool is_stall;
} pause_t;

/* One stream of a node and command. */
typedef struct {
    uint32_t began_in;
    double fitted_rate;
} run_t;

static int hf_lost = -1;
static int hf_began_in = -1;
static int hf_paused = -1;

static expert_field ei_gap = EI_INIT;
static expert_field ei_repeat = EI_INIT;
static expert_field ei_pause = EI_INIT;

static const topic_t events_topic = {"losses, repeats and pauses"};

void mytoolit_stream_requested(mytoolit_stream_t *stream, uint8_t format)
{
    stream->requested_format = format;
}

/* It is not published whether a single reading takes its counter from the running stream. Either is allowed for. */
void mytoolit_stream_interrupted(mytoolit_stream_t *stream, uint8_t counter)
{
    if (counter == (uint8_t)(stream->counter + stream->borrowed + 1))
        stream->borrowed++;
}

static run_t *run_of(const mytoolit_stream_t *stream, uint32_t number)
{
    return wmem_array_index(stream->runs, number);
}

/* NULL if the run has had none. */
static pause_t *latest_pause(const mytoolit_stream_t *stream, const frame_t *frame)
{
    uint32_t number = history_get(&stream->pause, frame);

    return number ? wmem_array_index(stream->pauses, number - 1) : NULL;
}

static uint32_t stalled_frames(const pause_t *latest)
{
    return latest ? latest->stalled_before + latest->is_stall * latest->frames : 0;
}

static void add_pause(mytoolit_stream_t *stream, const frame_t *frame, uint32_t frames)
{
    pause_t pause = {.frames = frames, .stalled_before = stalled_frames(latest_pause(stream, frame))};

    if (!stream->pauses)
        stream->pauses = wmem_array_new(wmem_file_scope(), sizeof pause);
    wmem_array_append_one(stream->pauses, pause);
    history_set(&stream->pause, frame, wmem_array_get_count(stream->pauses));
}

/* For each frame while the latest pause is in doubt. Returns its events. */
static unsigned judge_pause(mytoolit_stream_t *stream, const frame_t *frame)
{
    pause_t *pause = latest_pause(stream, frame);
    uint32_t frames_since = stream->clock.index - stream->before_pause.index - pause->frames;
    bool is_overdue = frames_since / CATCH_UP_TIMES >= pause->frames;

    pause->is_stall = mytoolit_clock_has_caught_up(&stream->clock, &stream->before_pause, pause->frames);
    stream->in_doubt = !pause->is_stall && !is_overdue;
    return is_overdue && !pause->is_stall ? EVENT_PAUSE_IS_LOSS : 0;
}

static void begin_run(mytoolit_stream_t *stream, const mytoolit_message_t *message, const mytoolit_samples_t *samples)
{
    const frame_t *frame = message->frame;
    const mytoolit_node_t *node = mytoolit_device(message);
    run_t run = {.began_in = frame->pinfo->num};
    int per_frame = MAX(samples->format.sets * samples->format.channel_count, 1);
    double configured = samples->voltage ? 0 : mytoolit_sample_rate(history_get(&node->adc, frame));

    if (!stream->runs)
        stream->runs = wmem_array_new(wmem_file_scope(), sizeof run);
    history_set(&stream->run, frame, wmem_array_get_count(stream->runs));
    wmem_array_append_one(stream->runs, run);
    history_set(&stream->pause, frame, 0);
    stream->in_doubt = false;
    stream->settings_changes = node->settings_changes;
    mytoolit_clock_start(&stream->clock, link_time_ns(frame->pinfo), configured / per_frame,
                         mytoolit_sample_rate(MYTOOLIT_ADC_AFTER_RESET) / per_frame);
}

/* Gives a frame that is no repeat its index. Returns the events of its pauses. */
static unsigned place_frame(mytoolit_stream_t *stream, const mytoolit_message_t *message,
                            const mytoolit_samples_t *samples, bool begins, unsigned lost)
{
    const frame_t *frame = message->frame;
    /* Samples at another rate or in another unit cannot share a file or a mean with those before. */
    bool goes_on = !begins && stream->settings_changes == mytoolit_device(message)->settings_changes;
    mytoolit_clock_t before = stream->clock;
    uint32_t paused = 0;

    if (goes_on)
        goes_on = mytoolit_clock_advance(&stream->clock, link_time_ns(frame->pinfo), lost, &paused);
    if (goes_on)
        run_of(stream, history_get(&stream->run, frame))->fitted_rate = stream->clock.fitted_rate;
    else
        begin_run(stream, message, samples);
    history_set(&stream->index_base, frame, stream->clock.index - message->head.bytes[1]);
    if (!paused)
        return stream->in_doubt ? judge_pause(stream, frame) : 0;
    add_pause(stream, frame, paused);
    stream->before_pause = before;
    stream->in_doubt = goes_on && !lost;
    return goes_on && lost ? EVENT_PAUSE | EVENT_PAUSE_IS_LOSS : EVENT_PAUSE;
}

/* First pass only. Returns the frame's events. */
static unsigned advance_stream(mytoolit_stream_t *stream, const mytoolit_message_t *message,
                               const mytoolit_samples_t *samples, request_t **request)
{
    const frame_t *frame = message->frame;
    uint8_t format = message->head.bytes[0];
    uint8_t counter = message->head.bytes[1];
    uint8_t skipped = counter - stream->counter - 1;
    bool repeat = counter == stream->counter;
    bool requested = format == stream->requested_format;

    if (!repeat && skipped >= stream->borrowed)
        skipped -= stream->borrowed;

    bool counts_anew = counter <= 1 && link_time_ns(frame->pinfo) < stream->may_restart_until_ns;
    bool restarted = skipped && (requested || counts_anew);
    bool begins = !stream->running || format != stream->format || restarted;
    unsigned events = begins ? 0 : skipped;

    if (begins || requested)
        *request = mytoolit_find_request(message);
    if (requested) {
        stream->requested_format = 0;
        stream->may_restart_until_ns = link_time_ns(frame->pinfo) + IN_FLIGHT_NS;
    }
    if (begins)
        stream->may_restart_until_ns = 0;
    else if (!skipped)
        mytoolit_prove(message);
    if (repeat && !begins && !mytoolit_clock_has_turned(&stream->clock, link_time_ns(frame->pinfo)))
        events = EVENT_REPEAT;
    else
        events |= place_frame(stream, message, samples, begins, events);
    stream->running = true;
    stream->format = format;
    stream->counter = counter;
    stream->borrowed = 0;
    return *request ? events | EVENT_ANSWER : events;
}

static void show_place(const frame_t *frame, const mytoolit_place_t *place, proto_item *counter)
{
    trouble_t loss = {
        .kind = "lost",
        .advice = "Move the transceiver closer to the holder, or lower the sample rate.",
        .lost = place->missing,
    };

    if (place->lost) {
        warn_trouble(frame, add_generated_uint(frame->tree, hf_lost, NULL, 0, 0, place->lost), &ei_gap, &loss, NULL);
        info_uint(frame->info, " [", place->lost);
        info_add(frame->info, "", " lost]");
    } else if (place->missing) {
        warn_trouble(frame, counter, &ei_gap, &loss, "The stream has not caught up, so the pause was a loss");
    }
    if (place->paused) {
        warn_trouble(frame, add_generated_uint(frame->tree, hf_paused, NULL, 0, 0, place->paused), &ei_pause,
                     &(trouble_t){.kind = NULL}, NULL);
        info_uint(frame->info, " [pause of ", place->paused);
        info_add(frame->info, "", " frames]");
    }
    if (place->repeat) {
        expert_add_info(frame->pinfo, counter, &ei_repeat);
        info_add(frame->info, "", " [repeat]");
    }
    add_generated_uint(frame->tree, hf_began_in, NULL, 0, 0, place->began_in);
}

void mytoolit_stream_follow(mytoolit_stream_t *stream, mytoolit_message_t *message, proto_item *counter,
                            mytoolit_samples_t *samples)
{
    frame_t *frame = message->frame;
    request_t *request = NULL;
    unsigned events = PINFO_FD_VISITED(frame->pinfo) ? 0 : advance_stream(stream, message, samples, &request);

    events = GPOINTER_TO_UINT(frame_remember(frame, &events_topic, GUINT_TO_POINTER(events)));
    /* Only a frame that the first pass did not take for MyTooliT finds no stream. */
    if (!stream->runs)
        return;

    uint32_t number = history_get(&stream->run, frame);
    const run_t *run = run_of(stream, number);
    const pause_t *pause = latest_pause(stream, frame);
    /* The first pass has shown the pause before it could know better, and keeps to that. */
    uint32_t stalled = PINFO_FD_VISITED(frame->pinfo) ? stalled_frames(pause) : 0;

    samples->place = (mytoolit_place_t){
        .stream = stream,
        .run = number,
        .began_in = run->began_in,
        .index = history_get(&stream->index_base, frame) + message->head.bytes[1] - stalled,
        .lost = events & EVENT_LOST,
        .paused = (events & EVENT_PAUSE) && !pause->is_stall ? pause->frames : 0,
        .missing = (events & EVENT_LOST) + (events & EVENT_PAUSE_IS_LOSS ? pause->frames : 0),
        .repeat = events & EVENT_REPEAT,
        .fitted_rate = run->fitted_rate,
    };
    show_place(frame, &samples->place, counter);
    if (events & EVENT_ANSWER) {
        frame->outcome.command = message->command->name;
        mytoolit_pair_reply(message, request);
    }
}

void mytoolit_register_loss(int proto)
{
    static hf_register_info hf[] = {
        {&hf_lost,
         {"Lost frames", "mytoolit.lost", FT_UINT8, BASE_DEC, NULL, 0x0,
          "How many frames of the stream are missing before this one", HFILL}},
        {&hf_paused,
         {"Frames in the pause", "mytoolit.pause.frames", FT_UINT32, BASE_DEC, NULL, 0x0,
          "How many more frames are missing by the time that has passed than by the counter", HFILL}},
        {&hf_began_in, {"Stream began in", "mytoolit.stream_began_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_gap, {"mytoolit.gap", PI_SEQUENCE, PI_WARN, "Frames were lost before this one", EXPFILL}},
        {&ei_pause,
         {"mytoolit.pause", PI_SEQUENCE, PI_WARN, "A pause that is too long for the counter to tell the loss",
          EXPFILL}},
        {&ei_repeat,
         {"mytoolit.repeat", PI_SEQUENCE, PI_NOTE, "The sequence counter repeats that of the frame before", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
