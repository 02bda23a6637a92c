/* Follows the sequence counters of MyTooliT's streams. Time stamps do not show a loss: real gaps come without a pause.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-loss.h"

#include <epan/tap.h>

#include "kit/stats.h"
#include "mytoolit/mytoolit-heuristic.h"
#include "mytoolit/mytoolit-pairing.h"
#include "mytoolit/mytoolit-values.h"

/* How long frames that were on their way when the host asked again may still arrive. */
#define IN_FLIGHT_NS NS_PER_S

/* What sets a frame apart. An ordinary one has none of this, and nothing is kept for it. */
enum {
    EVENT_LOST = 0xFF, /* How many frames are missing before it. */
    EVENT_REPEAT = 1 << 8,
    EVENT_ANSWER = 1 << 9,
};

/* For the statistics. */
typedef struct {
    const char *command;
    uint8_t sender;
    uint32_t began_in;
    unsigned events;
} sighting_t;

static int hf_lost = -1;
static int hf_began_in = -1;

static expert_field ei_gap = EI_INIT;
static expert_field ei_repeat = EI_INIT;

static const char streamed_frames[] = "Streamed frames";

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

static unsigned advance(mytoolit_stream_t *stream, const mytoolit_message_t *message, request_t **request)
{
    const frame_t *frame = message->frame;
    uint8_t format = message->head.bytes[0];
    uint8_t counter = message->head.bytes[1];
    uint8_t skipped = counter - stream->counter - 1;
    bool repeat = counter == stream->counter;
    bool requested = format == stream->requested_format;

    if (!repeat && skipped >= stream->borrowed)
        skipped -= stream->borrowed;

    bool restarted =
        skipped && (requested || (counter <= 1 && link_time_ns(frame->pinfo) < stream->may_restart_until_ns));
    bool begins = !stream->running || format != stream->format || restarted;

    if (begins || requested)
        *request = mytoolit_find_request(message);
    if (requested) {
        stream->requested_format = 0;
        stream->may_restart_until_ns = link_time_ns(frame->pinfo) + IN_FLIGHT_NS;
    }
    if (begins) {
        stream->may_restart_until_ns = 0;
        mytoolit_history_set(&stream->began_in, frame, frame->pinfo->num);
    } else if (!skipped) {
        mytoolit_prove(message);
    }
    stream->running = true;
    stream->format = format;
    stream->counter = counter;
    stream->borrowed = 0;
    return (begins ? 0 : repeat ? EVENT_REPEAT : skipped) | (*request ? EVENT_ANSWER : 0);
}

void mytoolit_stream_follow(mytoolit_stream_t *stream, mytoolit_message_t *message, proto_item *counter)
{
    frame_t *frame = message->frame;
    request_t *request = NULL;
    unsigned events;

    if (PINFO_FD_VISITED(frame->pinfo))
        events = GPOINTER_TO_UINT(first_pass_recall(frame->key, hf_lost));
    else if ((events = advance(stream, message, &request)))
        first_pass_keep(frame->key, hf_lost, GUINT_TO_POINTER(events));

    unsigned lost = events & EVENT_LOST;
    uint32_t began_in = mytoolit_history_get(&stream->began_in, frame);

    if (lost) {
        expert_add_info_format(frame->pinfo, add_generated_uint(frame->tree, hf_lost, NULL, 0, 0, lost), &ei_gap,
                               "%u frame%s lost before this one", lost, plurality(lost, " was", "s were"));
        info_uint(frame->info, " [", lost);
        info_add(frame->info, "", " lost]");
    } else if (events & EVENT_REPEAT) {
        expert_add_info(frame->pinfo, counter, &ei_repeat);
        info_add(frame->info, "", " [repeat]");
    }
    add_generated_uint(frame->tree, hf_began_in, NULL, 0, 0, began_in);
    if (events & EVENT_ANSWER) {
        frame->outcome.command = message->command->name;
        mytoolit_pair_reply(message, request);
    }
    if (have_tap_listener(frame->fields->tap)) {
        sighting_t sighting = {message->command->name, message->id.sender, began_in, events};

        frame->outcome.detail = wmem_memdup(frame->pinfo->pool, &sighting, sizeof sighting);
    }
}

/* A stream counts all that was sent, so that the percentage beside "Lost" is its loss ratio. */
static void count_stream(stats_tree *tree, packet_info *pinfo, const sighting_t *sighting)
{
    int lost = (int)(sighting->events & EVENT_LOST);
    int received = !(sighting->events & EVENT_REPEAT);
    const char *name =
        wmem_strdup_printf(pinfo->pool, "%s %s from frame %u", mytoolit_node_names[sighting->sender].strptr,
                           sighting->command, sighting->began_in);
    int all = increase_stat_node(tree, streamed_frames, 0, true, received + lost);
    int stream = increase_stat_node(tree, name, all, true, received + lost);

    increase_stat_node(tree, "Received", stream, false, received);
    increase_stat_node(tree, "Lost", stream, false, lost);
    if (lost)
        avg_stat_node_add_value_int(tree, "Gaps (frames)", stream, false, lost);
    if (!received)
        tick_stat_node(tree, "Repeated", stream, false);
}

static tap_packet_status count(stats_tree *tree, packet_info *pinfo, epan_dissect_t *dissection _U_, const void *data,
                               tap_flags_t flags _U_)
{
    const outcome_t *outcome = data;

    if (outcome->detail)
        count_stream(tree, pinfo, outcome->detail);
    stats_count_command(tree, outcome);
    return TAP_PACKET_REDRAW;
}

static void begin_counting(stats_tree *tree)
{
    stats_tree_create_node(tree, streamed_frames, 0, STAT_DT_INT, true);
    stats_init_commands(tree);
}

void mytoolit_register_loss(const shared_fields_t *fields)
{
    static hf_register_info hf[] = {
        {&hf_lost,
         {"Lost frames", "mytoolit.lost", FT_UINT8, BASE_DEC, NULL, 0x0,
          "How many frames of the stream are missing before this one", HFILL}},
        {&hf_began_in, {"Stream began in", "mytoolit.stream_began_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_gap, {"mytoolit.gap", PI_SEQUENCE, PI_WARN, "Frames were lost before this one", EXPFILL}},
        {&ei_repeat,
         {"mytoolit.repeat", PI_SEQUENCE, PI_NOTE, "The sequence counter repeats that of the frame before", EXPFILL}},
    };

    proto_register_field_array(fields->proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(fields->proto), ei, G_N_ELEMENTS(ei));
    stats_register(fields, "MyTooliT Streams and Commands", count, begin_counting);
}
