/* Finds a line's rate. Silence says nothing, so a rate is on trial from its first bytes on. They are held back, and
 * then weighed as the import weighs a dump:
 *
 *   enough evidence for a protocol    the rate is found, and the bytes are cut into frames
 *   only frames, but too few          the trial goes on
 *   anything else                     the bytes are recorded as plain data, and the next rate is tried
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/baud-search.h"

#include "report.h"

/* A trial lasts this long, and as long as two long frames take: it may begin inside one. */
#define TRIAL_MS 500
#define TRIAL_BITS (2 * 300 * 11)

/* A USB adapter holds bytes back for up to 16 ms. */
#define SETTLING_US 30000

/* The shortest frame at the highest rate gives a byte for each so many baud. Fewer are a glitch, and start no trial. */
#define BAUD_FOR_A_BYTE 28800

#define MAX_SAMPLE (16 << 10)

/* Earlier trials' bytes count against a frame, but one with a marker and a CRC is always enough by itself. */
#define MAX_COUNTED_GARBLED 511

static const unsigned usual_rates[] = {57600, 115200, 9600, 19200, 38400, 2400};

/* Going round, the first rate comes first, and then the other usual ones. */
static unsigned rate_after(const baud_search_t *search, unsigned baud)
{
    bool passed = baud == search->first_baud;

    for (size_t i = 0; i < G_N_ELEMENTS(usual_rates); i++) {
        if (passed && usual_rates[i] != search->first_baud)
            return usual_rates[i];
        passed = passed || usual_rates[i] == baud;
    }
    return search->first_baud;
}

static void begin_trial(baud_search_t *search)
{
    weighing_init(&search->sample, MIN(search->garbled, MAX_COUNTED_GARBLED));
    search->clean = 0;
    cutter_hold(search->port->session->cutter);
}

static void end_trial(baud_search_t *search, const char *note, bool garbled)
{
    cutter_release(search->port->session->cutter, note, garbled);
    weighing_clear(&search->sample);
}

static bool end_if_found(baud_search_t *search)
{
    if (!weighing_verdict(&search->sample).framer)
        return false;

    g_autofree char *line = port_describe_line(search->port);
    g_autofree char *note = g_strdup_printf("found the rate: %s", line);

    inform("%s", note);
    end_trial(search, note, false);
    search->port = NULL;
    return true;
}

/* Whether more frames have come, and nothing else. The last may be unfinished. */
static bool has_only_frames(baud_search_t *search)
{
    const weighing_side_t *sample = &search->sample.sides[DIRECTION_UNKNOWN];
    bool has_frame = false;

    while (search->clean < sample->length) {
        piece_t found = weighing_judge(sample->bytes + search->clean, sample->length - search->clean);

        if (found.kind == PIECE_MORE)
            break;
        if (found.kind != PIECE_FRAME && found.kind != PIECE_FILLER)
            return false;
        has_frame = has_frame || found.kind == PIECE_FRAME;
        search->clean += found.length;
    }
    return has_frame;
}

static void try_next_rate(baud_search_t *search)
{
    unsigned next = rate_after(search, search->port->line.baud);
    g_autofree char *note = g_strdup_printf("no frame at %u baud. Trying %u", search->port->line.baud, next);

    search->garbled += search->sample.sides[DIRECTION_UNKNOWN].length;
    end_trial(search, note, true);
    if (!search->has_gone_round && next == search->first_baud) {
        report_warning("no frame at any usual rate. They are tried again: check the wiring, or give --baud the rate");
        search->has_gone_round = true;
    } else if (!search->has_gone_round) {
        inform("%s", note);
    }
    port_set_rate(search->port, next);
    search->settled_us = g_get_monotonic_time() + SETTLING_US;
    begin_trial(search);
}

static gboolean judge_trial(void *data)
{
    baud_search_t *search = data;

    port_drain(search->port);
    search->timer = 0;
    if (!end_if_found(search) && !has_only_frames(search))
        try_next_rate(search);
    return G_SOURCE_REMOVE;
}

void baud_search_begin(baud_search_t *search, port_t *port)
{
    *search = (baud_search_t){.port = port, .first_baud = port->line.baud};
    begin_trial(search);
}

void baud_search_feed(baud_search_t *search, const uint8_t *bytes, size_t length)
{
    if (!search->port || g_get_monotonic_time() < search->settled_us)
        return;

    const weighing_side_t *sample = &search->sample.sides[DIRECTION_UNKNOWN];
    unsigned baud = search->port->line.baud;

    if (sample->length < MAX_SAMPLE)
        weighing_add(&search->sample, DIRECTION_UNKNOWN, bytes, length);
    if (!search->timer && sample->length >= baud / BAUD_FOR_A_BYTE)
        search->timer = g_timeout_add(TRIAL_MS + TRIAL_BITS * 1000 / baud, judge_trial, search);
}

void baud_search_end(baud_search_t *search)
{
    g_clear_handle_id(&search->timer, g_source_remove);
    if (!search->port || end_if_found(search))
        return;

    g_autofree char *note = g_strdup_printf("no rate was found. The last one tried was %u", search->port->line.baud);

    report_warning("%s", note);
    search->clean = 0;
    end_trial(search, note, !has_only_frames(search));
}
