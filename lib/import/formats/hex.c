/* Hex text as people paste it, with whatever a log puts around it. docs/import.md gives the rules.
 *
 *   55 00 01 00 05 70 08 38
 *   2026-03-14 09:26:53.100 DEBUG ttyUSB0 sent: 5500010005700838
 *   00000000  55 00 01 00 05 70 08 38                           |U....p.8|
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/formats.h"
#include "import/hex-runs.h"

/* Among words, fewer bytes than the shortest frame has are a number or an ID. */
#define SHORTEST_FRAME 5

typedef struct {
    direction_t direction; /* Of the latest line that had one, while lines of bare hex may continue it. */
    bool under_heading;    /* That line had no bytes. */
    bool after_key;        /* The line before speaks of a key. */
    size_t latest_length;  /* Of the line before. */
    bool hex_lists;        /* The latest list that could be told was in hex. */
    uint64_t next_offset;  /* In a dump. */
} state_t;

/* What stands around the bytes. */
typedef struct {
    direction_t word;
    direction_t arrow;
    bool prose;
    bool mark_is_last; /* No other word stands between the direction and the bytes. */
} context_t;

static bool is_listed(const char *word, size_t length, const char *const *list)
{
    while (*list &&
           !((word[0] | 0x20) == **list && strlen(*list) == length && g_ascii_strncasecmp(word, *list, length) == 0))
        list++;
    return *list != NULL;
}

static direction_t word_direction(const char *word, size_t length, bool last)
{
    static const char *const sent[] = {"tx",       "txd",         "send",         "sends",    "sent",
                                       "sending",  "write",       "wrote",        "written",  "writing",
                                       "transmit", "transmitted", "transmitting", "outgoing", NULL};
    static const char *const received[] = {"rx",       "rxd",       "recv", "rcv",      "rcvd", "receive",
                                           "received", "receiving", "read", "incoming", NULL};

    /* "in" and "out" are ordinary words anywhere but just before the bytes. */
    if (is_listed(word, length, sent) || (last && is_listed(word, length, (const char *const[]){"out", NULL})))
        return DIRECTION_TO_DEVICE;
    if (is_listed(word, length, received) || (last && is_listed(word, length, (const char *const[]){"in", NULL})))
        return DIRECTION_TO_HOST;
    return DIRECTION_UNKNOWN;
}

static bool is_arrow(const char *at, char ascii, const char *arrow, const char *quote)
{
    return *at == ascii || ((uint8_t)*at >= 0x80 && (g_str_has_prefix(at, arrow) || g_str_has_prefix(at, quote)));
}

/* The mark nearest to the end counts. The brackets of "<info>" are no arrows. */
static void read_context(context_t *context, const char *at, const char *end)
{
    bool in_brackets = false;

    while (at < end) {
        size_t length = 0;

        while (at + length < end && g_ascii_isalpha(at[length]))
            length++;
        if (length > 0) {
            bool last = at + length + strspn(at + length, " :=<>-[]") >= end;
            direction_t direction = word_direction(at, length, last);

            context->word = direction ? direction : context->word;
            context->prose = context->prose || !direction;
            context->mark_is_last = direction != DIRECTION_UNKNOWN;
        } else if (*at == '<' && at + 1 < end && g_ascii_isalpha(at[1])) {
            in_brackets = true;
        } else if (*at == '>' && in_brackets) {
            in_brackets = false;
        } else if (is_arrow(at, '>', "→", "»")) {
            context->arrow = DIRECTION_TO_DEVICE;
        } else if (is_arrow(at, '<', "←", "«")) {
            context->arrow = DIRECTION_TO_HOST;
        }
        at += MAX(length, 1);
    }
}

static direction_t direction_of(const context_t *context)
{
    return context->word ? context->word : context->arrow;
}

/* A run, and what the protocol makes of its start. */
typedef struct {
    hex_run_t run;
    piece_kind_t kind;
} finding_t;

/* [85, 0, 1] is Python's, and [55, 0, 1] may be Rust's. The reading that gives a frame is right. */
static void choose_base(state_t *state, const sink_t *sink, finding_t *found)
{
    piece_kind_t as_decimal = sink_judge(sink, found->run.as_decimal, found->run.length);

    if (as_decimal == PIECE_FRAME || found->kind == PIECE_FRAME)
        state->hex_lists = as_decimal != PIECE_FRAME;
    if (!state->hex_lists) {
        found->run.bytes = found->run.as_decimal;
        found->kind = as_decimal;
    }
}

/* "RX 8 55 00 ..." gives the length first. */
static void drop_count(const sink_t *sink, finding_t *found)
{
    hex_run_t *run = &found->run;
    char *end;
    uint64_t count = g_ascii_strtoull(run->start, &end, 10);

    if (*end == ' ' && end - run->start <= 2 && count > 0 && count == run->length - 1 &&
        sink_judge(sink, run->bytes + 1, count) == PIECE_FRAME) {
        run->bytes++;
        run->length--;
        found->kind = PIECE_FRAME;
    }
}

static bool find_next(state_t *state, const sink_t *sink, hex_scan_t *scan, finding_t *found)
{
    if (!hex_scan_next(scan, &found->run))
        return false;
    found->kind = sink_judge(sink, found->run.bytes, found->run.length);
    if (found->run.is_decimal)
        state->hex_lists = false;
    else if (found->run.as_decimal)
        choose_base(state, sink, found);
    else if (found->kind != PIECE_FRAME)
        drop_count(sink, found);
    return true;
}

/* Of hexdump -C, xxd, od and Wireshark, leaves only the bytes. Each line begins with the count of those before it. */
static bool strip_dump(state_t *state, char *line)
{
    size_t width = hex_digit_count(line);
    char *at = line + width;
    size_t digits = 0;

    if (width < 4 || width > 16 || !strchr(": ", *at))
        return false;

    uint64_t offset = g_ascii_strtoull(line, NULL, 16);

    if ((offset != 0 && offset != state->next_offset) || (!*at && !offset))
        return false;
    /* After a single space, 0000 may just as well be two bytes. */
    if (width == 4 && *at == ' ' && at[1] != ' ')
        return false;
    at += *at == ':';
    while (*at == ' ') {
        size_t gap = strspn(at, " ");
        size_t length = hex_digit_count(at + gap);

        /* A wide gap ends the bytes, except in the middle of sixteen. */
        if (length == 0 || length % 2 || !strchr(" ", at[gap + length]) ||
            (digits && gap > 1 && !(gap == 2 && digits == 16 && length == 2)))
            break;
        at += gap + length;
        digits += length;
    }
    *at = '\0';
    memset(line, ' ', width + (line[width] == ':'));
    state->next_offset = offset + digits / 2;
    return true;
}

/* A word beside the bytes that is nearly hex: reading the rest would silently lose some. */
static bool is_damaged(const char *word, size_t length, bool beside_more)
{
    size_t digits = 0;

    for (size_t i = 0; i < length; i++)
        digits += g_ascii_isxdigit(word[i]) != 0;
    if (length > 2 * SHORTEST_FRAME)
        return digits + 1 >= length;
    return beside_more && length >= 2 && length <= 4 && digits + 1 >= length && digits > 0 &&
           !word_direction(word, length, true);
}

static bool is_pair_at(const char *line, const char *at)
{
    return at >= line && g_ascii_isxdigit(at[0]) && g_ascii_isxdigit(at[1]) && !g_ascii_isalnum(at[2]) &&
           (at == line || !g_ascii_isalnum(at[-1]) || at[-1] == 'x');
}

static bool has_damage(const char *line, const hex_run_t *run)
{
    const char *after = run->end + strspn(run->end, " ,");
    size_t length = strspn(after, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS);
    const char *beyond = after + length + strspn(after + length, " ,");
    const char *end = run->start;

    if (is_damaged(after, length,
                   is_pair_at(line, g_str_has_prefix(beyond, "0x") ? beyond + 2 : beyond) ||
                       (!*beyond && g_ascii_isdigit(*after))))
        return true;
    while (end > line && strchr(" ,", end[-1]))
        end--;

    const char *start = end;

    while (start > line && g_ascii_isalnum(start[-1]))
        start--;
    beyond = start;
    while (beyond > line && strchr(" ,", beyond[-1]))
        beyond--;
    return is_damaged(start, (size_t)(end - start), beyond - line >= 2 && is_pair_at(line, beyond - 2));
}

/* One line. */
typedef struct {
    const char *text;
    finding_t best; /* Its `run.start` is NULL if the line has no run. */
    unsigned run_count;
    context_t context;
    bool prose_follows;
    bool near_key;           /* It speaks of a key, or the line before does. */
    bool is_lone_key_length; /* It has 16 bytes that fit no frame, and is no row of a dump. */
    direction_t direction;
} line_t;

static bool is_believable(const sink_t *sink, const line_t *line)
{
    const hex_run_t *run = &line->best.run;
    bool in_frame = line->best.kind != PIECE_NOISE || sink_is_inside_frame(sink, line->direction);

    if (!line->context.prose)
        return true;
    if (run->length >= SHORTEST_FRAME)
        return direction_of(&line->context) || in_frame;
    return direction_of(&line->context) && in_frame && run->end - run->start >= 2 &&
           !run->end[strspn(run->end, " ,;'\")]}>")];
}

/* The bytes are the longest run, where one that begins with a frame beats all that do not. */
static void find_best(state_t *state, const sink_t *sink, hex_scan_t *scan, line_t *line)
{
    size_t best_score = 0;
    finding_t found;

    while (find_next(state, sink, scan, &found)) {
        bool is_frame = found.kind == PIECE_FRAME && found.run.length >= SHORTEST_FRAME - 1;
        size_t score = found.run.length + (is_frame ? (size_t)1 << 24 : 0);

        line->run_count++;
        if (score > best_score || (score == best_score && found.kind == PIECE_FRAME && !is_frame)) {
            line->best = found;
            best_score = score;
        }
    }
}

static void read_surroundings(line_t *line)
{
    const hex_run_t *run = &line->best.run;
    context_t after = {0};

    read_context(&line->context, line->text, run->start ? run->start : line->text + strlen(line->text));
    if (run->start)
        read_context(&after, run->end, run->end + strcspn(run->end, "#;/"));
    line->prose_follows = after.prose;
    line->context.prose = line->context.prose || after.prose;
    if (!direction_of(&line->context))
        line->context.word = after.word;
    line->direction = direction_of(&line->context);
}

/* Bytes right behind TX or RX are traffic. Others may be a key, by their shape or by the words around them. */
static const char *deliver(sink_t *sink, const line_t *line, const hex_run_t *run, direction_t direction)
{
    bool is_marked = line->context.mark_is_last && run->start == line->best.run.start;

    if (!is_marked && (run->like_key || (run->length >= KEY_LENGTH && (line->near_key || line->is_lone_key_length))))
        return sink_serial_secret(sink, direction, run->bytes, run->length);
    return sink_serial(sink, direction, run->bytes, run->length);
}

/* Other runs than the best count if they begin with a frame, or go on with one, each under the mark before it. */
static const char *deliver_all(state_t *state, sink_t *sink, const line_t *line)
{
    g_auto(hex_scan_t) scan = {0};
    const char *problem = NULL;
    const char *at = line->text;
    finding_t found;

    hex_scan_init(&scan, line->text);
    while (find_next(state, sink, &scan, &found)) {
        context_t own = {0};

        read_context(&own, at, found.run.start);
        at = found.run.end;

        bool goes_on = found.run.start > line->best.run.start && !own.prose && !line->prose_follows &&
                       sink_is_inside_frame(sink, line->direction);

        if (found.run.start == line->best.run.start)
            problem = deliver(sink, line, &line->best.run, line->direction);
        else if ((found.kind == PIECE_FRAME && found.run.length >= SHORTEST_FRAME - 1) || goes_on)
            deliver(sink, line, &found.run, own.word ? own.word : line->direction);
    }
    return problem;
}

static const char *read_line(void *data, sink_t *sink, char *text)
{
    state_t *state = data;
    g_auto(hex_scan_t) scan = {0};
    line_t line = {.text = text};
    int64_t time_us = 0;

    if (g_str_equal(text, "*") && state->next_offset)
        return "a dump's mark for repeated lines (make the dump with -v)";

    bool is_dump = strip_dump(state, text);
    bool stamped = !is_dump && timestamp_take(&sink->clock, text, &time_us);

    hex_scan_init(&scan, text);
    find_best(state, sink, &scan, &line);
    read_surroundings(&line);

    bool bare = !line.direction && !line.context.prose;
    bool names_key = line.context.prose && text_names_key(text);

    line.near_key = names_key || state->after_key;
    state->after_key = names_key && line.best.run.length < KEY_LENGTH;
    if (bare && (state->under_heading || sink_is_inside_frame(sink, state->direction)))
        line.direction = state->direction;
    if (!line.best.run.start || !is_believable(sink, &line)) {
        /* A heading such as "TX 8 bytes:" speaks for the lines of bare hex under it. */
        if (!bare) {
            state->direction = line.direction;
            state->under_heading = true;
        }
        if (stamped && line.direction)
            sink_set_time(sink, time_us);
        return is_dump || (!line.best.run.start && !bare && !line.context.prose) ? NULL : "no bytes in hex";
    }
    if (line.best.kind != PIECE_FRAME && has_damage(text, &line.best.run))
        return "a slip in its hex digits";
    line.is_lone_key_length = line.best.run.length == KEY_LENGTH && line.best.kind == PIECE_NOISE && !is_dump &&
                              !line.direction && state->latest_length != KEY_LENGTH;
    state->latest_length = line.best.run.length;
    state->under_heading = state->under_heading && bare;
    state->direction = line.direction;
    if (stamped)
        sink_set_time(sink, time_us);
    return line.run_count == 1 ? deliver(sink, &line, &line.best.run, line.direction) : deliver_all(state, sink, &line);
}

/* A line that has an intact frame. */
static bool recognises(const char *text)
{
    g_auto(hex_scan_t) scan = {0};
    hex_run_t run;

    hex_scan_init(&scan, text);
    while (hex_scan_next(&scan, &run)) {
        if (run.length >= SHORTEST_FRAME && weighing_judge(run.bytes, run.length).kind == PIECE_FRAME)
            return true;
    }
    return false;
}

const format_t hex_format = {
    .name = "hex",
    .description = "hex text",
    .family = FAMILY_SERIAL,
    .generic = true,
    .state_size = sizeof(state_t),
    .recognises = recognises,
    .read = read_line,
};
