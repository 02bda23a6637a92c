/* Hex text as people paste it, with whatever a log puts around it. docs/logs.md gives the rules.
 *
 *   55 00 01 00 05 70 08 38
 *   2026-03-14 09:26:53.100 DEBUG ttyUSB0 sent: 5500010005700838
 *   00000000  55 00 01 00 05 70 08 38                           |U....p.8|
 *
 * Which run of a line is its bytes, and whether it has any, often shows only by what a protocol makes of them. So this
 * reader follows the frames as well as it can. It only chooses by that: serial.c tells the protocol, and cuts.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "framing/weighing.h"
#include "framing/wm_bus.h"
#include "import/enocean.h"
#include "import/hex-context.h"
#include "import/keys.h"
#include "import/packets.h"

/* A run, and what a protocol makes of its start. */
typedef struct {
    hex_run_t run;
    piece_t piece;
    const framer_t *framer;
} finding_t;

typedef struct {
    const framer_t *framer; /* Of the latest intact frame. */
    struct {
        GByteArray *bytes; /* The start of a frame that has not ended, */
        size_t needed;     /* which is at least so long. */
        const framer_t *framer;
    } open[DIRECTIONS];
    direction_t direction; /* Of the latest line that had one, while lines of bare hex may continue it. */
    bool is_under_heading; /* That line had no bytes. */
    bool is_under_key;     /* That line speaks of a key. */
    size_t latest_length;  /* Of the line before. */
    bool has_hex_lists;    /* The latest list that could be told was in hex. */
    uint64_t dump_offset;
    packets_state_t packets;
} hex_state_t;

/* One line. */
typedef struct {
    const char *text;
    finding_t best; /* Its `run.start` is NULL if the line has no run. */
    unsigned run_count;
    hex_context_t context;
    bool prose_follows;
    bool is_dump;
    bool is_typed; /* Python code at its prompt. Its arrow, names and numbers say nothing of any traffic. */
    bool is_near_key;
    direction_t direction;
} hex_line_t;

/* The present protocol may see any frame of its own. Another one must prove itself by an intact frame. */
static void judge(const hex_state_t *state, const line_t *line, const uint8_t *bytes, size_t length, finding_t *found)
{
    const framer_t *told = line->settings->framer;
    const framer_t *present = told ? told : state->framer;

    found->framer = present;
    found->piece = present ? present->cut(bytes, length, DIRECTION_UNKNOWN) : piece(PIECE_NOISE, length);
    for (const framer_t *const *other = all_framers; *other && !told && found->piece.kind != PIECE_FRAME; other++) {
        bool can_prove = (*other)->detect && weighing_bits(*other, 1, 0) >= WEIGHING_ENOUGH;
        piece_t own = can_prove ? (*other)->detect(bytes, length, DIRECTION_UNKNOWN) : piece(PIECE_NOISE, 1);
        bool is_more_hopeful = !present && own.kind != PIECE_NOISE && !(found->framer && found->framer->marked);

        if (own.kind == PIECE_FRAME || is_more_hopeful) {
            found->piece = own;
            found->framer = *other;
        }
    }
}

static bool begins_with_frame(const finding_t *found)
{
    return found->piece.kind == PIECE_FRAME && found->run.length >= SHORTEST_FRAME - 1;
}

/* [85, 0, 1] is Python's, and [55, 0, 1] may be Rust's. The reading that gives a frame is right. */
static void choose_base(hex_state_t *state, const line_t *line, finding_t *found)
{
    finding_t decimal = *found;

    decimal.run.bytes = found->run.as_decimal;
    judge(state, line, decimal.run.bytes, decimal.run.length, &decimal);
    if (decimal.piece.kind == PIECE_FRAME || found->piece.kind == PIECE_FRAME)
        state->has_hex_lists = decimal.piece.kind != PIECE_FRAME;
    if (!state->has_hex_lists)
        *found = decimal;
}

/* "RX 8 55 00 ..." gives the length first. */
static void drop_count(const hex_state_t *state, const line_t *line, finding_t *found)
{
    finding_t rest = *found;
    size_t digits = strspn(found->run.start, G_CSET_DIGITS);

    rest.run.bytes++;
    rest.run.length--;
    if (digits > 2 || found->run.start[digits] != ' ' || rest.run.length == 0 ||
        g_ascii_strtoull(found->run.start, NULL, 10) != rest.run.length)
        return;
    judge(state, line, rest.run.bytes, rest.run.length, &rest);
    if (rest.piece.kind == PIECE_FRAME)
        *found = rest;
}

static bool find_next(hex_state_t *state, const line_t *line, hex_scan_t *scan, finding_t *found)
{
    if (!hex_scan_next(scan, &found->run))
        return false;
    judge(state, line, found->run.bytes, found->run.length, found);
    if (found->run.is_decimal)
        state->has_hex_lists = false;
    else if (found->run.as_decimal)
        choose_base(state, line, found);
    else if (found->piece.kind != PIECE_FRAME)
        drop_count(state, line, found);
    return true;
}

/* The bytes are the longest run, where one that begins with a frame beats all that do not. */
static void find_best(hex_state_t *state, const line_t *line, hex_scan_t *scan, hex_line_t *own)
{
    finding_t found;

    while (find_next(state, line, scan, &found)) {
        int more_frame = begins_with_frame(&found) - begins_with_frame(&own->best);
        bool wins_tie = found.piece.kind == PIECE_FRAME && !begins_with_frame(&found);
        bool is_longer = found.run.length + wins_tie > own->best.run.length;

        own->run_count++;
        if (more_frame > 0 || (more_frame == 0 && is_longer))
            own->best = found;
    }
}

static bool is_inside_frame(const hex_state_t *state, direction_t direction)
{
    return state->open[direction].needed > 0;
}

/* Keeps the start of the frame, if any, inside which these bytes end. */
static void follow(hex_state_t *state, const line_t *line, direction_t direction, const finding_t *found)
{
    GByteArray **open = &state->open[direction].bytes;
    size_t *needed = &state->open[direction].needed;
    finding_t next = *found;
    size_t at = 0;

    if (!*open)
        *open = g_byte_array_new();
    if (begins_with_frame(found)) {
        state->framer = found->framer;
        g_byte_array_set_size(*open, 0);
        at = found->piece.length;
        *needed = 0;
    }
    g_byte_array_append(*open, found->run.bytes + at, (guint)(found->run.length - at));
    if ((*open)->len == 0 || (*open)->len < *needed)
        return;
    for (at = 0; at < (*open)->len; at += next.piece.length) {
        judge(state, line, (*open)->data + at, MIN((*open)->len - at, PCAPNG_MAX_RECORD), &next);
        if (next.piece.kind == PIECE_MORE)
            break;
        if (next.piece.kind == PIECE_FRAME && next.piece.length >= SHORTEST_FRAME)
            state->framer = next.framer;
        /* What follows noise or a damaged frame is not searched, as that is serial.c's work. */
        if (next.piece.kind != PIECE_FRAME && next.piece.kind != PIECE_FILLER)
            next.piece.length = (*open)->len - at;
    }
    g_byte_array_remove_range(*open, 0, (guint)at);
    *needed = (*open)->len > 0 ? next.piece.length : 0;
    state->open[direction].framer = next.framer;
}

/* As in ">>> drs.connect('COM3', 115200)". */
static bool is_python_prompt(const char *text)
{
    return g_str_has_prefix(text + strspn(text, " "), ">>> ") && strpbrk(text, "(=");
}

static void read_surroundings(const hex_state_t *state, hex_line_t *own)
{
    const hex_run_t *run = &own->best.run;
    hex_context_t after = {0};

    hex_read_context(&own->context, own->text, run->start ? run->start : own->text + strlen(own->text));
    if (run->start)
        hex_read_context(&after, run->end, run->end + strcspn(run->end, "#;/"));
    own->prose_follows = after.prose;
    own->context.prose = own->context.prose || after.prose;
    own->is_typed = own->context.prose && is_python_prompt(own->text);
    if (own->is_typed)
        own->context.arrow = DIRECTION_UNKNOWN;
    if (!hex_direction(&own->context))
        own->context.word = after.word;
    own->direction = hex_direction(&own->context);

    bool is_bare = !own->direction && !own->context.prose;

    if (is_bare && (state->is_under_heading || is_inside_frame(state, state->direction)))
        own->direction = state->direction;
}

/* Whether the run begins or continues a frame. Without a marker, almost any bytes may. */
static bool is_part_of_frame(const hex_state_t *state, const hex_line_t *own, bool needs_marker)
{
    const finding_t *best = &own->best;

    if (is_inside_frame(state, own->direction) && (!needs_marker || state->open[own->direction].framer->marked))
        return true;
    return best->piece.kind != PIECE_NOISE && (!needs_marker || best->framer->marked || begins_with_frame(best));
}

static bool has_bytes(const hex_state_t *state, const line_t *line, const hex_line_t *own)
{
    const hex_run_t *run = &own->best.run;
    bool needs_marker = line->is_among_known || own->is_typed;

    if (!run->start || (needs_marker && !is_part_of_frame(state, own, true)))
        return false;
    if (!own->context.prose)
        return true;

    bool has_direction = hex_direction(&own->context) != DIRECTION_UNKNOWN;
    bool ends_line = !run->end[strspn(run->end, " ,;'\")]}>")];

    if (run->length >= SHORTEST_FRAME)
        return has_direction || is_part_of_frame(state, own, false);
    return has_direction && is_part_of_frame(state, own, false) && run->end - run->start >= 2 && ends_line;
}

static bool may_be_key(const hex_state_t *state, const hex_line_t *own, const finding_t *found)
{
    bool is_whole_frame = found->piece.kind == PIECE_BAD_FRAME && found->piece.length == found->run.length;
    bool begins_frame = found->piece.kind == PIECE_MORE && found->framer->marked;
    bool is_row_of_frame = is_inside_frame(state, own->direction) && state->latest_length == found->run.length;
    bool is_called_traffic = own->context.word && found->run.start == own->best.run.start;

    if (is_whole_frame || own->is_near_key)
        return !is_whole_frame;
    return keys_have_shape(&found->run) && !is_called_traffic && !own->is_dump &&
           (found->run.like_key || !(begins_frame || is_row_of_frame));
}

static void add_run(hex_state_t *state, line_t *line, const hex_line_t *own, const finding_t *found,
                    direction_t direction)
{
    bool is_key = may_be_key(state, own, found);
    bool is_in_frame = is_inside_frame(state, direction) || (found->piece.kind != PIECE_NOISE && found->framer->marked);

    line_add(line, &(sighting_t){
                       .kind = SIGHTING_BYTES,
                       .direction = direction,
                       .bytes = found->run.bytes,
                       .length = found->run.length,
                       .piece = is_in_frame || begins_with_frame(found) ? PIECE_MORE : PIECE_NOISE,
                       .key_end = is_key ? found->run.length : 0,
                   });
    follow(state, line, direction, found);
}

/* Other runs than the best count if they begin with a frame, or go on with one, each under the mark before it. */
static void add_all_runs(hex_state_t *state, line_t *line, const hex_line_t *own)
{
    g_auto(hex_scan_t) scan = {0};
    const char *at = own->text;
    finding_t found;

    hex_scan_init(&scan, own->text);
    while (find_next(state, line, &scan, &found)) {
        hex_context_t before = {0};

        hex_read_context(&before, at, found.run.start);
        at = found.run.end;

        bool goes_on = found.run.start > own->best.run.start && !before.prose && !own->prose_follows &&
                       is_inside_frame(state, own->direction);

        if (found.run.start == own->best.run.start)
            add_run(state, line, own, &own->best, own->direction);
        else if (begins_with_frame(&found) || goes_on)
            add_run(state, line, own, &found, before.word ? before.word : own->direction);
    }
}

/* People type a radio packet's data and optional data alone. It is known by its R-ORG, length and broadcast address. */
static skip_t read_bare_telegram(line_t *line, const hex_line_t *own)
{
    const hex_run_t *run = &own->best.run;
    size_t payload_length = run->length - 1 - ERP1_TRAILER_LENGTH - ERP1_OPTIONAL_LENGTH;
    bool has_its_length = payload_length == 1 ? run->bytes[0] == 0xF6 || run->bytes[0] == 0xD5
                                              : payload_length == 4 && run->bytes[0] == 0xA5;

    if (!has_its_length || memcmp(run->bytes + run->length - 6, "\xFF\xFF\xFF\xFF", ERP1_ID_LENGTH) != 0)
        return SKIP_FOREIGN;

    enocean_packet_t packet = {.type = ESP3_RADIO_ERP1, .body = {.length = run->length}};

    memcpy(packet.body.data, run->bytes, run->length);
    packet.direction = run->bytes[run->length - 2] == 0xFF ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST;
    return enocean_find_optional(&packet) ? enocean_add_packet(line, &packet) : SKIP_FOREIGN;
}

/* What has no frame around it. But a stick's frame carries a packet, and a line may happen to begin with that. */
static skip_t read_unframed(hex_state_t *state, line_t *line, const hex_line_t *own)
{
    const finding_t *best = &own->best;
    bool continues_frame = is_inside_frame(state, own->direction) && state->open[own->direction].framer->marked;
    bool opens_frame = best->run.start && best->piece.kind == PIECE_MORE && best->framer->marked &&
                       (own->direction || best->framer == state->framer) &&
                       wm_bus_packet_at(best->run.bytes, best->run.length).bits == 0;

    if (continues_frame || opens_frame || line->settings->framer || (begins_with_frame(best) && best->framer->marked))
        return SKIP_FOREIGN;
    if (best->run.length < SHORTEST_FRAME && !strchr(own->text, '_'))
        return SKIP_FOREIGN;

    skip_t skip = best->run.start ? read_bare_telegram(line, own) : SKIP_FOREIGN;

    return skip == SKIP_FOREIGN ? packets_read(&state->packets, line, false) : skip;
}

/* A heading such as "TX 8 bytes:" speaks for the lines of bare hex under it. */
static skip_t read_heading(hex_state_t *state, const hex_line_t *own)
{
    bool is_bare = !hex_direction(&own->context) && !own->context.prose;

    if (!is_bare) {
        state->direction = own->is_typed ? DIRECTION_UNKNOWN : own->direction;
        state->is_under_heading = true;
    }
    return own->is_dump ? SKIP_NONE : SKIP_FOREIGN;
}

static skip_t read_bytes(hex_state_t *state, line_t *line, const hex_line_t *own)
{
    if (own->best.piece.kind != PIECE_FRAME && hex_has_slip(own->text, &own->best.run))
        return SKIP_SLIP;
    if (own->run_count == 1)
        add_run(state, line, own, &own->best, own->direction);
    else
        add_all_runs(state, line, own);
    state->latest_length = own->best.run.length;
    state->is_under_heading = state->is_under_heading && !hex_direction(&own->context) && !own->context.prose;
    state->direction = own->direction;
    return SKIP_NONE;
}

static skip_t read_line(void *data, line_t *line)
{
    hex_state_t *state = data;
    g_autofree char *text = g_strdup(line->marked);
    g_auto(hex_scan_t) scan = {0};
    hex_line_t own = {.text = text};
    int64_t time_before = line->time_us;

    if (g_str_equal(text, "*") && state->dump_offset)
        return SKIP_DUMP_REPEATS;
    own.is_dump = hex_strip_dump(text, line_ahead(line, 0), &state->dump_offset);
    if (!own.is_dump && !hex_is_bare(text))
        timestamp_take(&line->clock, text, &line->time_us);
    hex_scan_init(&scan, text);
    find_best(state, line, &scan, &own);
    read_surroundings(state, &own);
    if (own.context.prose || own.context.word || begins_with_frame(&own.best))
        state->is_under_key = own.context.prose && keys_are_named(text);
    own.is_near_key = state->is_under_key;

    skip_t skip = read_unframed(state, line, &own);

    if (skip != SKIP_FOREIGN)
        return skip;
    if (has_bytes(state, line, &own))
        return read_bytes(state, line, &own);
    if (!own.direction)
        line->time_us = time_before;
    return read_heading(state, &own);
}

/* The protocol of the line's first intact frame, or NULL. */
static const framer_t *find_protocol(const char *text)
{
    const line_t line = {.settings = &(import_settings_t){0}};
    hex_state_t state = {0};
    g_auto(hex_scan_t) scan = {0};
    finding_t found;

    hex_scan_init(&scan, text);
    while (find_next(&state, &line, &scan, &found)) {
        if (found.piece.kind == PIECE_FRAME && found.run.length >= SHORTEST_FRAME)
            return found.framer;
    }
    return NULL;
}

static bool recognises(const char *text)
{
    return hex_may_be_frame(text, strlen(text)) && find_protocol(text);
}

static void survey(void *data, const char *text)
{
    hex_state_t *state = data;

    if (!state->framer && hex_may_be_frame(text, strlen(text)))
        state->framer = find_protocol(text);
    packets_format.survey(&state->packets, text);
}

static void finish(void *data, line_t *line G_GNUC_UNUSED)
{
    hex_state_t *state = data;

    for (direction_t direction = 0; direction < DIRECTIONS; direction++)
        g_clear_pointer(&state->open[direction].bytes, g_byte_array_unref);
}

const format_t hex_format = {
    .name = "hex",
    .description = "hex text",
    .recognises = recognises,
    .read = read_line,
    .state_size = sizeof(hex_state_t),
    .survey = survey,
    .finish = finish,
};
