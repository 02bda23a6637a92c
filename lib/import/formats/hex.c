/* Hex text as people paste it, with whatever a log puts around it. docs/import.md gives the rules.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/hex-runs.h"
#include "import/sink.h"

/* Among words, fewer bytes than the shortest frame has are a number or an ID. */
#define SHORTEST_FRAME 5

typedef struct {
    direction_t direction; /* Of the latest line that had one, while lines of bare hex may continue it. */
    bool under_heading;    /* That line had no bytes. */
    bool hex_lists;        /* The latest list that could be told was in hex. */
    uint64_t next_offset;  /* In a dump. */
} state_t;

/* What stands around the bytes. */
typedef struct {
    direction_t word;
    direction_t arrow;
    bool prose;
} context_t;

static bool is_listed(const char *word, size_t length, const char *const *list)
{
    while (*list && !(strlen(*list) == length && g_ascii_strncasecmp(word, *list, length) == 0))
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

/* The mark nearest to the end counts. The brackets of "<info>" are no arrows. */
static void read_context(context_t *context, const char *at, const char *end)
{
    bool in_brackets = false;

    while (at < end) {
        size_t length = strspn(at, G_CSET_a_2_z G_CSET_A_2_Z);

        length = MIN(length, (size_t)(end - at));
        if (length > 0) {
            bool last = at + length + strspn(at + length, " :=<>-[]") >= end;
            direction_t direction = word_direction(at, length, last);

            context->word = direction ? direction : context->word;
            context->prose = context->prose || !direction;
        } else if (*at == '<' && at + 1 < end && g_ascii_isalpha(at[1])) {
            in_brackets = true;
        } else if (*at == '>' && in_brackets) {
            in_brackets = false;
        } else if (*at == '>' || g_str_has_prefix(at, "→") || g_str_has_prefix(at, "»")) {
            context->arrow = DIRECTION_TO_DEVICE;
        } else if (*at == '<' || g_str_has_prefix(at, "←") || g_str_has_prefix(at, "«")) {
            context->arrow = DIRECTION_TO_HOST;
        }
        at += MAX(length, 1);
    }
}

static direction_t direction_of(const context_t *context)
{
    return context->word ? context->word : context->arrow;
}

static piece_kind_t judge(const sink_t *sink, const GByteArray *bytes)
{
    return bytes->len ? recorder_judge(&sink->recorder, bytes->data, bytes->len) : PIECE_NOISE;
}

/* [85, 0, 1] is Python's, and [55, 0, 1] may be Rust's. The reading that gives a frame is right. */
static void choose_base(state_t *state, const sink_t *sink, const hex_run_t *run, GByteArray *bytes)
{
    g_autoptr(GByteArray) decimal = g_byte_array_new();

    hex_run_decimal(run, decimal);
    if (judge(sink, decimal) == PIECE_FRAME || judge(sink, bytes) == PIECE_FRAME)
        state->hex_lists = judge(sink, decimal) != PIECE_FRAME;
    if (!state->hex_lists)
        hex_run_decimal(run, bytes);
}

/* "RX 8 55 00 ..." gives the length first. */
static void drop_count(const sink_t *sink, hex_run_t *run, GByteArray *bytes)
{
    char *end;
    uint64_t count = g_ascii_strtoull(run->start, &end, 10);

    if (*end == ' ' && end - run->start <= 2 && count > 0 && count == bytes->len - 1 &&
        judge(sink, bytes) != PIECE_FRAME && recorder_judge(&sink->recorder, bytes->data + 1, count) == PIECE_FRAME)
        g_byte_array_remove_index(bytes, 0);
}

static bool next_run(state_t *state, const sink_t *sink, const char *line, const char *from, hex_run_t *run,
                     GByteArray *bytes)
{
    if (!hex_run_next(line, from, run, bytes))
        return false;
    if (run->must_be_decimal)
        state->hex_lists = false;
    else if (run->may_be_decimal)
        choose_base(state, sink, run, bytes);
    else
        drop_count(sink, run, bytes);
    return true;
}

/* Of hexdump -C, xxd, od and Wireshark, leaves only the bytes. Each line begins with the count of those before it. */
static bool strip_dump(state_t *state, char *line)
{
    char *at;
    uint64_t offset = g_ascii_strtoull(line, &at, 16);
    size_t width = strspn(line, "0123456789abcdefABCDEF");
    size_t digits = 0;

    if (width < 4 || width > 16 || at != line + width || (offset != 0 && offset != state->next_offset) ||
        !strchr(": ", *at) || (!*at && !offset))
        return false;
    /* After a single space, 0000 may just as well be two bytes. */
    if (width == 4 && *at == ' ' && at[1] != ' ')
        return false;
    at += *at == ':';
    for (size_t gap, length; (gap = strspn(at, " ")) > 0; at += gap + length, digits += length) {
        length = strspn(at + gap, "0123456789abcdefABCDEF");
        /* A wide gap ends the bytes, except in the middle of sixteen. */
        if (length == 0 || length % 2 || !strchr(" ", at[gap + length]) ||
            (digits && gap > 1 && !(gap == 2 && digits == 16 && length == 2)))
            break;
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

static bool is_believable(const sink_t *sink, const context_t *context, const hex_run_t *run, const GByteArray *bytes,
                          direction_t direction)
{
    bool continues = recorder_holds(&sink->recorder, direction);
    bool starts = judge(sink, bytes) != PIECE_NOISE;
    bool ends_line = !run->end[strspn(run->end, " ,;'\")]}>")];

    if (!context->prose)
        return true;
    if (bytes->len >= SHORTEST_FRAME)
        return direction_of(context) || starts || continues || sink->settings->line_dissector;
    return direction_of(context) && ends_line && (starts || continues) && run->end - run->start >= 2;
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    hex_run_t best = {0};
    hex_run_t run;
    size_t best_score = 0;
    int64_t time_us;

    if (g_str_equal(line, "*") && state->next_offset)
        return "a dump's mark for repeated lines (make the dump with -v)";

    bool is_dump = strip_dump(state, line);
    bool stamped = !is_dump && timestamp_take(&sink->clock, line, &time_us);

    /* The bytes are the longest run, where one that begins with a frame beats all that do not. */
    for (const char *at = line; next_run(state, sink, line, at, &run, bytes); at = run.end) {
        size_t score = bytes->len + (judge(sink, bytes) == PIECE_FRAME ? (size_t)1 << 24 : 0);

        if (score > best_score) {
            best = run;
            best_score = score;
        }
    }

    const char *end = line + strlen(line);
    context_t context = {0};
    context_t after = {0};

    read_context(&context, line, best.start ? best.start : end);
    if (best.start) {
        next_run(state, sink, line, best.start, &best, bytes);
        read_context(&after, best.end, best.end + strcspn(best.end, "#;/"));
        context.prose = context.prose || after.prose;
        context.word = direction_of(&context) ? context.word : after.word;
    }

    direction_t direction = direction_of(&context);
    bool bare = !direction && !context.prose;

    if (bare && (state->under_heading || recorder_holds(&sink->recorder, state->direction)))
        direction = state->direction;
    if (!best.start || !is_believable(sink, &context, &best, bytes, direction)) {
        /* A heading such as "TX 8 bytes:" speaks for the lines of bare hex under it. */
        if (!bare) {
            state->direction = direction;
            state->under_heading = true;
        }
        if (stamped && direction)
            sink_set_time(sink, time_us);
        return is_dump || (!best.start && !bare && !context.prose) ? NULL : "no bytes in hex";
    }
    if (judge(sink, bytes) != PIECE_FRAME && has_damage(line, &best))
        return "a slip in its hex digits";
    state->under_heading = state->under_heading && bare;
    state->direction = direction;
    if (stamped)
        sink_set_time(sink, time_us);
    /* Other runs count if they begin with a frame, or go on with one, each under the mark before it. */
    bool past_best = false;

    for (const char *at = line; next_run(state, sink, line, at, &run, bytes); at = run.end) {
        context_t own = {0};

        read_context(&own, at, run.start);
        if (run.start == best.start)
            sink_serial(sink, direction, bytes->data, bytes->len);
        else if (judge(sink, bytes) == PIECE_FRAME ||
                 (past_best && bytes->len && !own.prose && !after.prose && recorder_holds(&sink->recorder, direction)))
            sink_serial(sink, own.word ? own.word : direction, bytes->data, bytes->len);
        past_best = past_best || run.start == best.start;
    }
    return NULL;
}

const format_t hex_format = {"hex", "hex text", false, sizeof(state_t), NULL, read_line};
