/* Reads text. It takes turns at two things:
 *
 *   examine    reads a sample ahead, and tells from it the format and, by a trial run of the reader, the protocol
 *   read on    gives lines to the reader, for as long as nothing is in doubt
 *
 * So a log may begin with any amount of other lines, and memory stays constant.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/echoes.h"
#include "import/hex-runs.h"
#include "import/reading.h"
#include "import/sample.h"

/* A log that has its newest line first must be held whole. Web pages show some thousands of lines; this is 250,000. */
#define MAX_REVERSED_MB 32

/* Fewer recognised lines are worth a larger sample: they show little of the log's order and dates. */
#define AMPLE_LINES 20

typedef struct {
    sink_t *sink;
    backlog_t backlog;
    example_t *example;
    const format_t *format;
    bool format_is_final;
    bool quoted;
    bool reversed;
    GPtrArray *states; /* One for each of all_formats. */
    void *state;       /* That of `format`. */
} text_t;

static GPtrArray *copy_states(const GPtrArray *states)
{
    GPtrArray *copy = g_ptr_array_new_with_free_func(g_free);

    for (guint i = 0; all_formats[i]; i++) {
        void *state = g_malloc0(all_formats[i]->state_size);

        if (states && state)
            memcpy(state, states->pdata[i], all_formats[i]->state_size);
        g_ptr_array_add(copy, state);
    }
    return copy;
}

static void *state_of(const GPtrArray *states, const format_t *format)
{
    guint i = 0;

    while (all_formats[i] != format)
        i++;
    return states->pdata[i];
}

/* A report often has lines of several programs, such as a receiver's and a decoder's. */
static const char *read_line(const text_t *text, char *whole_line)
{
    const format_t *format = text->format;
    char *line = whole_line + (sample_unquote(format, text->quoted, whole_line) - whole_line);
    const char *problem = *line ? format->read(text->state, text->sink, line) : NULL;

    for (guint i = 0; problem == no_packet && all_formats[i]; i++) {
        const format_t *other = all_formats[i];

        if (other != format && other->family == format->family && other->recognises(line))
            problem = other->read(text->states->pdata[i], text->sink, line);
    }
    return problem;
}

/* Keeps the first line with bytes, or else the first line, as printable ASCII and without what may be a key. */
static void offer_example(example_t *example, const char *line, uint64_t number, bool has_bytes)
{
    size_t length = 0;

    if (example->number > 0 && (example->has_bytes || !has_bytes))
        return;
    *example = (example_t){.number = number, .has_bytes = has_bytes};
    while (*line && length + sizeof "..." < sizeof example->text) {
        if (hex_digit_count(line) == KEY_DIGITS && (length == 0 || !g_ascii_isalnum(example->text[length - 1]))) {
            example->text[length++] = '*';
            line += KEY_DIGITS;
        } else {
            example->text[length++] = g_ascii_isprint(*line) ? *line : '?';
            line++;
        }
    }
    if (*line)
        g_strlcat(example->text, "...", sizeof example->text);
}

/* False at the end of the input. */
static bool take_line(text_t *text)
{
    backlog_t *backlog = &text->backlog;
    /* The reader may change its line, and the example wants it as it was. */
    const char *held = backlog_count(backlog) > 0 ? backlog_line(backlog, 0) : NULL;

    if (text->sink->error || !backlog_take(backlog))
        return false;

    const char *problem = backlog->taken.too_long ? "more than 1 MB" : read_line(text, backlog->line->str);

    if (problem)
        remarks_skip(&text->sink->remarks, problem, backlog->taken.number);
    if (problem && held && *held)
        offer_example(text->example, held, backlog->taken.number, !g_str_has_prefix(problem, "no "));
    return true;
}

static void reverse(text_t *text)
{
    backlog_fill(&text->backlog, MAX_REVERSED_MB << 20);
    if (!text->backlog.ended) {
        g_set_error(&text->sink->error, IMPORT_ERROR, IMPORT_ERROR_TOO_LARGE,
                    "%s has its newest line first, and more than the %d MB that can be turned round in memory. Reverse "
                    "it first, as with tac",
                    text->sink->settings->name, MAX_REVERSED_MB);
        return;
    }
    backlog_reverse(&text->backlog);
    text->reversed = true;
    remarks_count(&text->sink->remarks, "lines read from the last to the first, as the newest is on top",
                  backlog_count(&text->backlog));
}

/* Runs the reader over the sample, with copies of all state, and weighs the serial bytes that it finds. */
static weighing_verdict_t run_trial(const text_t *text, const format_t *format)
{
    g_autoptr(GPtrArray) states = copy_states(text->states);
    g_autoptr(GString) line = g_string_new(NULL);
    text_t trial = *text;
    weighing_t weighing;
    sink_t sink;

    weighing_init(&weighing, text->sink->serial_bytes);
    sink_init(&sink, text->sink->settings, NULL);
    sink.trial = &weighing;
    trial.sink = &sink;
    trial.states = states;
    trial.format = format;
    trial.state = state_of(states, format);
    for (guint i = 0; i < backlog_count(&text->backlog); i++)
        read_line(&trial, g_string_assign(line, backlog_line(&text->backlog, i))->str);

    weighing_verdict_t verdict = weighing_verdict(&weighing);

    sink_finish(&sink);
    sink_clear(&sink);
    weighing_clear(&weighing);
    return verdict;
}

/* A serial line's frames may carry meters' packets, and a line of the log may happen to begin with one. */
static bool are_packets_inside_frames(const text_t *text, vote_t vote)
{
    const import_settings_t *settings = text->sink->settings;
    bool is_free = !settings->line_dissector && (!settings->format || g_str_equal(settings->format, "auto"));

    return vote.format == &packets_format && is_free &&
           (unsigned)run_trial(text, &hex_format).bits / WEIGHING_ENOUGH >= vote.lines;
}

static void choose_format(text_t *text)
{
    backlog_t *sample = &text->backlog;
    timestamp_clock_t *clock = &text->sink->clock;
    vote_t vote = sample_vote(sample, text->sink->settings);

    for (size_t size = 4 * MIN_SAMPLE; size <= MAX_SAMPLE; size *= 4) {
        if (vote.lines == 0 || vote.lines >= AMPLE_LINES || sample->ended)
            break;
        backlog_fill(sample, size);
        vote = sample_vote(sample, text->sink->settings);
    }
    text->quoted = sample_is_quoted(sample);
    if (are_packets_inside_frames(text, vote))
        vote.format = &hex_format;
    text->format = vote.format;
    text->state = state_of(text->states, vote.format);
    text->format_is_final = vote.lines > 0 && vote.format != &hex_format;
    text->sink->source = vote.format->description;
    if (clock->date_order == DATE_ORDER_UNKNOWN)
        clock->date_order = sample_date_order(sample);
    if (vote.lines > 0 && !text->reversed && sample_is_newest_first(sample, vote.format, clock->date_order))
        reverse(text);
    for (guint i = 0; i < backlog_count(sample) && vote.format->survey; i++)
        vote.format->survey(text->state, sample_unquote(vote.format, text->quoted, backlog_line(sample, i)));
}

static void choose_protocol(text_t *text)
{
    weighing_verdict_t verdict = run_trial(text, text->format);

    for (size_t size = 4 * MIN_SAMPLE; size <= MAX_SAMPLE; size *= 4) {
        if (!verdict.framer || verdict.bits >= WEIGHING_AMPLE || text->backlog.ended)
            break;
        backlog_fill(&text->backlog, size);
        verdict = run_trial(text, text->format);
    }
    if (verdict.framer && (!text->sink->framer || verdict.bits >= WEIGHING_AMPLE))
        sink_use_framer(text->sink, verdict.framer);
}

static bool has_serial_bytes(const format_t *format)
{
    return format->family == FAMILY_SERIAL || format->family == FAMILY_METERS;
}

static void examine(text_t *text)
{
    const sink_t *sink = text->sink;

    backlog_fill(&text->backlog, MIN_SAMPLE);
    /* A capture has one kind of link, so the format stays once something is written. */
    if (!text->format_is_final && sink->channel_count == 0)
        choose_format(text);
    if (has_serial_bytes(text->format) && !sink->settings->framer && !sink->error)
        choose_protocol(text);
}

static bool is_in_doubt(const text_t *text, watch_t *watch)
{
    const sink_t *sink = text->sink;

    if (!text->format_is_final && sink->channel_count == 0)
        return true;
    return has_serial_bytes(text->format) && (!sink->framer || reading_is_contradicted(watch, sink));
}

/* False at the end of the input. */
static bool read_on(text_t *text, watch_t *watch)
{
    backlog_t *backlog = &text->backlog;
    guint count = backlog_count(backlog);

    /* Frames may begin at the end of a sample that has too few of them, so its second half is weighed again. */
    if (!backlog->ended && !text->sink->framer && text->format->family == FAMILY_SERIAL)
        count -= count / 2;
    for (; count > 0; count--) {
        if (!take_line(text))
            return false;
    }
    while (!is_in_doubt(text, watch)) {
        if (!take_line(text) || reading_gives_up(text->sink, backlog->lines))
            return false;
    }
    return !backlog->ended && !reading_gives_up(text->sink, backlog->lines);
}

const format_t *read_text(sink_t *sink, lines_t *lines, example_t *example)
{
    g_autoptr(GPtrArray) states = copy_states(NULL);
    text_t text = {.sink = sink, .example = example, .states = states};
    watch_t watch = {0};
    bool more = true;

    backlog_init(&text.backlog, lines);
    while (more) {
        examine(&text);
        more = read_on(&text, &watch);
    }
    for (guint i = 0; all_formats[i]; i++) {
        if (all_formats[i]->finish)
            all_formats[i]->finish(states->pdata[i], sink);
    }
    echoes_flush(sink);
    backlog_clear(&text.backlog);
    return text.format;
}
