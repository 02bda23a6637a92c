/* Bytes whose protocol is unknown, or contradicted by a run of stray bytes, are held until they make a sample. The
 * sample grows while it leaves doubt. If it shows no protocol, its first half is given up: frames may begin at its end.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/serial.h"

#include "framing/weighing.h"
#include "records/recorder.h"

#define MIN_SAMPLE (256 << 10)
#define MAX_SAMPLE (4 << 20)

/* The protocol is weighed anew when this many stray bytes have come without a frame. */
#define MAX_STRAY_IN_A_ROW 512

/* How far an input, and a serial line's bytes in it, are searched for their first frame. */
#define DEFAULT_SEARCH_LIMIT_MB 1024
#define MAX_SEARCH_MB 16

typedef struct {
    serial_t *serial;
    provenance_t from; /* Of the latest bytes. */
    const framer_t *framer;
    const framer_t *told; /* By the latest line that names one. A decoder may try several, so frames count for more. */
    bool is_weighed;      /* In the present sample. */
    recorder_t recorder;
    uint64_t given_up;
    uint64_t stray_in_a_row;
} port_t;

void serial_init(serial_t *serial, merger_t *merger)
{
    *serial = (serial_t){.merger = merger, .ports = g_ptr_array_new_with_free_func(g_free), .sample_size = MIN_SAMPLE};
}

static void pass_on(serial_t *serial, sighting_t *sighting)
{
    serial->has_frames = serial->has_frames || sighting_is_frame(sighting);
    merger_add(serial->merger, sighting);
}

static void take_record(void *context, const record_t *record)
{
    port_t *port = context;
    sighting_t frame = {
        .kind = SIGHTING_FRAME,
        .from = port->from,
        .time_us = record->time_us,
        .direction = record->direction,
        .bytes = record->bytes,
        .length = record->length,
        .protocol = record->dissector,
        .piece = record->piece,
        .detail = DETAIL_WIRE,
        .key_start = record->marked_start,
        .key_end = record->marked_end,
    };

    frame.from.form = port;
    if (frame.piece == PIECE_FRAME)
        port->stray_in_a_row = 0;
    else if (frame.piece == PIECE_NOISE)
        port->stray_in_a_row += frame.length;
    pass_on(port->serial, sighting_copy(&frame));
}

/* With NULL, it records what the port still holds. */
static void use_framer(port_t *port, const framer_t *framer)
{
    port->stray_in_a_row = 0;
    if (framer == port->framer)
        return;
    if (port->framer)
        recorder_finish(&port->recorder);
    port->framer = framer;
    if (framer)
        recorder_init(&port->recorder, framer, true, take_record, port);
}

static port_t *port_of(serial_t *serial, const sighting_t *bytes)
{
    for (guint i = 0; i < serial->ports->len; i++) {
        port_t *port = serial->ports->pdata[i];

        if (port->from.format == bytes->from.format)
            return port;
    }

    port_t *port = g_new0(port_t, 1);

    port->serial = serial;
    port->from = bytes->from;
    use_framer(port, serial->merger->output->settings->framer);
    g_ptr_array_add(serial->ports, port);
    return port;
}

static bool is_in_doubt(const port_t *port)
{
    bool is_told = port->serial->merger->output->settings->framer != NULL;

    return !is_told && (!port->framer || port->stray_in_a_row > MAX_STRAY_IN_A_ROW);
}

/* A raw dump, which has no lines, keeps all its bytes. */
static void give_up(port_t *port, sighting_t *bytes)
{
    port->given_up += bytes->length;
    if (bytes->from.line > 0) {
        accounts_skip(&port->serial->merger->output->accounts, SKIP_UNKNOWN_BYTES, bytes->from.line);
        g_free(bytes);
        return;
    }
    bytes->kind = SIGHTING_FRAME;
    bytes->piece = PIECE_NOISE;
    pass_on(port->serial, bytes);
}

static void feed(port_t *port, sighting_t *bytes)
{
    if (!port->framer) {
        give_up(port, bytes);
        return;
    }
    port->from = bytes->from;
    recorder_feed(&port->recorder, bytes->direction, bytes->time_us, bytes->bytes, bytes->length,
                  bytes->key_end > 0 ? "key" : NULL);
    if (bytes->from.line > 0)
        recorder_flush_noise(&port->recorder, bytes->direction);
    g_free(bytes);
}

static weighing_verdict_t weigh(const port_t *port)
{
    weighing_t weighing;

    weighing_init(&weighing, port->given_up);
    for (const GList *link = port->serial->held.head; link; link = link->next) {
        const sighting_t *held = link->data;
        /* A key beside a short log does not count against it. */
        bool is_lone_key = held->key_end > 0 && held->piece == PIECE_NOISE;

        if (held->kind == SIGHTING_BYTES && held->from.format == port->from.format && !is_lone_key)
            weighing_add(&weighing, held->direction, held->bytes, held->length);
    }

    weighing_verdict_t verdict = weighing_verdict(&weighing);

    weighing_clear(&weighing);
    return verdict;
}

/* False if a larger sample would tell more. */
static bool settle(port_t *port, bool is_final)
{
    weighing_verdict_t verdict = weigh(port);
    bool is_ample = verdict.bits >= WEIGHING_AMPLE;

    if (verdict.framer && !is_ample && !is_final && port->serial->sample_size < MAX_SAMPLE)
        return false;
    /* What has no marker may be the payload of the frames that the lines tell of. */
    if (port->told && !(verdict.framer && verdict.framer->marked))
        verdict.framer = port->told;
    if (verdict.framer && (is_ample || !port->framer))
        use_framer(port, verdict.framer);
    port->is_weighed = true;
    return true;
}

static size_t size_of(const sighting_t *sighting)
{
    return sizeof *sighting + sighting->length;
}

static void release(serial_t *serial, bool is_final)
{
    size_t half = serial->held_size / 2;

    for (guint i = 0; i < serial->ports->len; i++)
        ((port_t *)serial->ports->pdata[i])->is_weighed = false;
    for (sighting_t *next = g_queue_peek_head(&serial->held); next; next = g_queue_peek_head(&serial->held)) {
        port_t *port = next->kind == SIGHTING_BYTES ? port_of(serial, next) : NULL;

        if (port && is_in_doubt(port) && !port->is_weighed && !settle(port, is_final)) {
            serial->sample_size *= 4;
            return;
        }
        if (port && !port->framer && !is_final && serial->held_size <= half)
            break;
        serial->held_size -= size_of(g_queue_pop_head(&serial->held));
        if (port)
            feed(port, next);
        else
            pass_on(serial, next);
    }
    serial->sample_size = MIN_SAMPLE;
}

void serial_add(serial_t *serial, sighting_t *sighting)
{
    port_t *port = sighting->kind == SIGHTING_BYTES ? port_of(serial, sighting) : NULL;

    serial->bytes += port ? sighting->length : 0;
    serial->has_frames = serial->has_frames || !port;
    if (port && sighting->framer)
        port->told = sighting->framer;
    if (serial->held.length > 0 || (port && is_in_doubt(port))) {
        g_queue_push_tail(&serial->held, sighting);
        serial->held_size += size_of(sighting);
        if (serial->held_size >= serial->sample_size)
            release(serial, false);
    } else if (port) {
        feed(port, sighting);
    } else {
        pass_on(serial, sighting);
    }
}

void serial_finish(serial_t *serial)
{
    release(serial, true);
    for (guint i = 0; i < serial->ports->len; i++)
        use_framer(serial->ports->pdata[i], NULL);
    g_ptr_array_unref(serial->ports);
}

bool serial_gives_up(serial_t *serial, uint64_t bytes_read)
{
    output_t *output = serial->merger->output;
    const import_settings_t *settings = output->settings;
    unsigned limit_mb = settings->search_limit_mb ? settings->search_limit_mb : DEFAULT_SEARCH_LIMIT_MB;

    if (!settings->framer && serial->bytes >> 20 >= MAX_SEARCH_MB)
        limit_mb = MAX_SEARCH_MB;
    if (!output->error && !serial->has_frames && bytes_read >> 20 >= limit_mb)
        g_set_error(&output->error, IMPORT_ERROR, IMPORT_ERROR_NO_FRAMES,
                    "%s has no frame of a known protocol in its first %u MB", settings->name, limit_mb);
    return output->error != NULL;
}
