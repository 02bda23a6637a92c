/* wmbusmeters, with --logtelegrams, --debug or --analyze. N in +N is seconds since its start.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/hex-runs.h"
#include "import/stick.h"

#define PORT "[^()]{0,80}+\\) "
/* Old versions have no quotes. */
#define QUOTED(inside) " *+(?<open>\")?" inside "(?<close>\")?"
#define TEXT "(?<text>[^\"]*+)"

typedef struct {
    stick_t stick;
    bool has_reads;
    bool counts_seconds; /* The log has no other times than +N. */
    uint32_t announced;  /* The id in the lines that announce a telegram, */
    int rssi_tenths;     /* and their level. */
} wmbusmeters_state_t;

/* TEXT<0D><0A> */
static bool read_text(part_t text, bytes_t *bytes)
{
    bytes->length = 0;
    for (const char *at = text.start; at < text.start + text.length;) {
        bool is_escape = at[0] == '<' && hex_digit_count(at + 1) == 2 && at[3] == '>';

        if (!bytes_add(bytes, is_escape ? hex_pair(at + 1) : (uint8_t)*at))
            return false;
        at += is_escape ? strlen("<0A>") : 1;
    }
    return true;
}

static skip_t read_transfer(void *data, const match_t *match, line_t *line)
{
    wmbusmeters_state_t *state = data;
    part_t text = match_part(match, "text");
    bytes_t bytes;
    bool is_read = text.start ? read_text(text, &bytes) : part_bytes(match_part(match, "bytes"), &bytes);

    if (!is_read || (match_part(match, "open").start && !match_part(match, "close").start)) {
        state->stick.line_length = 0; /* Joined to the next read, it would be a packet that nobody sent. */
        return SKIP_CUT;
    }
    state->has_reads = state->has_reads || match->row->direction == DIRECTION_TO_HOST;
    return stick_transfer(&state->stick, line, match->row->direction, &bytes);
}

static skip_t read_buffer(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    const char *next = line_ahead(line, 0);
    part_t text = match_part(match, "text");
    bytes_t bytes;

    if (text.length == 0 && next[0] == '"') {
        text = (part_t){next + 1, strcspn(next + 1, "\"")};
        line->taken_ahead = 1;
    }
    return part_bytes(text, &bytes) || read_text(text, &bytes) ? stick_buffer(line, &bytes) : SKIP_NO_FRAME;
}

/* Joins the parts between bars, underscores or what were tabs. A key behind them is no part. Returns what follows. */
static const char *read_parts(const char *at, bytes_t *bytes)
{
    for (;;) {
        size_t gap = strspn(at, "|_ \\");
        size_t count = hex_digit_count(at + gap);
        bool is_word = g_ascii_isalpha(at[gap + count]);
        bool is_complete = bytes->length >= WM_BUS_HEADER_LENGTH && bytes->length + WM_BUS_CRC_LENGTH > bytes->data[0];
        bool may_be_key = count == KEY_DIGITS && bytes->length > 0 && bytes->length + KEY_LENGTH != bytes->data[0] + 1U;

        if (count == 0 || (memchr(at, ' ', gap) && (is_complete || is_word || may_be_key)))
            return at + gap;
        if (is_word || !part_more_bytes((part_t){at + gap, count}, bytes))
            return NULL;
        at += gap + count;
    }
}

static skip_t read_telegram(void *data, const match_t *match, line_t *line)
{
    wmbusmeters_state_t *state = data;
    bytes_t packet = {0};
    const char *rest = read_parts(match_part(match, "parts").start, &packet);

    if (!rest)
        return SKIP_CUT;

    reception_t reception = {.detail = DETAIL_DECODER};
    const char *seconds = rest[0] == '+' ? rest + 1 : "";
    bool has_no_other_time = line->time_us == NO_TIME && !state->has_reads;

    if (memcmp(packet.data + WM_BUS_AT_ID, &(uint32_t){GUINT32_TO_LE(state->announced)}, WM_BUS_ID_LENGTH) == 0)
        reception.rssi_tenths = state->rssi_tenths;
    state->rssi_tenths = 0;
    state->counts_seconds = !match->has_time && (state->counts_seconds || has_no_other_time);
    if (state->counts_seconds)
        timestamp_decimal(&seconds, &line->time_us);
    return meters_add(line, reception, packet.data, packet.length);
}

static skip_t read_packet(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    return meters_read_packet(NULL, match, line);
}

static skip_t read_announcement(void *data, const match_t *match, line_t *line G_GNUC_UNUSED)
{
    wmbusmeters_state_t *state = data;
    part_t id = match_part(match, "id");

    if (id.start)
        state->announced = (uint32_t)g_ascii_strtoull(id.start, NULL, 16);
    state->rssi_tenths = meters_rssi(match_part(match, "rssi"));
    return SKIP_NONE;
}

/* "017 C!: D4310A00 (...)": the bytes of a line of the listing, if it has this decimal offset. */
static part_t listed_at(const char *text, size_t offset)
{
    const char *colon = strchr(text, ':');

    if (strspn(text, G_CSET_DIGITS) != 3 || !colon || colon > text + 7 || g_ascii_strtoull(text, NULL, 10) != offset)
        return (part_t){0};
    return (part_t){colon + 2, colon[1] == ' ' ? hex_digit_count(colon + 2) : 0};
}

static skip_t read_listing(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    bytes_t packet;

    part_bytes(match_part(match, "l_field"), &packet);
    /* Lines with other offsets are remarks. */
    while (packet.length <= packet.data[0] && strspn(line_ahead(line, line->taken_ahead), G_CSET_DIGITS) == 3) {
        if (!part_more_bytes(listed_at(line_ahead(line, line->taken_ahead++), packet.length), &packet))
            return SKIP_CUT;
    }
    return meters_add(line, (reception_t){.detail = DETAIL_DATA}, packet.data, packet.length);
}

/* Other debug lines begin with a module's name, as "(meter) ...". They print keys, and parts of a packet. */
static skip_t read_debug_line(void *state G_GNUC_UNUSED, line_t *line)
{
    const char *open = strchr(line->text, '(');
    size_t letters = open ? strspn(open + 1, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_") : 0;
    bool begins_message = open && (open == line->text || (open > line->text + 1 && strchr("]:", open[-2])));

    if (!begins_message || letters < 3 || !g_ascii_isalpha(open[1]) || !g_str_has_prefix(open + 1 + letters, ") "))
        return SKIP_FOREIGN;
    return SKIP_NO_FRAME;
}

static const row_t rows[] = {
    {.words = "telegram=",
     .regex = "(?<parts>[|_ \\\\]*+[[:xdigit:]]{10}[[:xdigit:]|_ \\\\]*+)",
     .read = read_telegram,
     .sample = "telegram=|14442D2C785634121B167A2A000000_041388130000|+84",
     .frame = SAMPLE_PACKET},
    {.words = "Received telegram from: ",
     .regex = "(?<id>[[:xdigit:]]{8})",
     .read = read_announcement,
     .is_common = true},
    {.words = "rssi: ", .regex = NUMBER("rssi") " dBm", .read = read_announcement, .is_common = true},
    {.words = "(serial",
     .regex = PORT "sent *+\"?(?<bytes>[[:xdigit:]]++)(?:\"|$)",
     .direction = DIRECTION_TO_DEVICE,
     .read = read_transfer,
     .sample = "(serial /dev/ttyUSB0) sent \"1040FD3D16\"",
     .frame = "1040FD3D16"},
    {.words = "(serial",
     .regex = PORT "received binary" QUOTED(PACKED("bytes")),
     .direction = DIRECTION_TO_HOST,
     .read = read_transfer,
     .sample = "(serial) received binary \"A58104009CF7\"",
     .frame = "A58104009CF7"},
    {.words = "(serial",
     .regex = PORT "received ascii" QUOTED(TEXT),
     .direction = DIRECTION_TO_HOST,
     .read = read_transfer,
     .sample = "(serial) received ascii \"T1;1;1;2026-03-14 09:26:53.000;97;148;12345678;0x" SAMPLE_PACKET "<0A>\"",
     .frame = SAMPLE_PACKET},
    {.words = ") check",
     .regex = "\\w{0,40}Frame(?= *+(?:\"|$|[[:xdigit:]]++$))" QUOTED(TEXT),
     .read = read_buffer,
     .may_recur = true,
     .sample = "(cul) checkCULFrame \"b" SAMPLE_FORMAT_A "<0D><0A>\"",
     .frame = SAMPLE_FORMAT_A},
    {.words = "(wmbus) frame ",
     .regex = "\"" PACKED("packet"),
     .read = read_packet,
     .detail = DETAIL_DECODER,
     .sample = "(wmbus) frame \"" SAMPLE_PACKET "\"",
     .frame = SAMPLE_PACKET},
    {.words = "000 ",
     .regex = "(?<![^ ]000 )(?<!\\) 000 ) {0,4}: (?<l_field>[[:xdigit:]]{2}) length \\(",
     .read = read_listing,
     .sample = "000   : 0a length (10 bytes)\n001   : 44 dll-c\n002   : 2d2c785634121b16\n010 C?: 78",
     .frame = "0A442D2C785634121B1678"},
    {0},
};

const format_t wmbusmeters_format = {
    .name = "wmbusmeters",
    .description = "a wmbusmeters log",
    .rows = rows,
    .clues = {"(wmbus) "},
    .read = read_debug_line,
    .state_size = sizeof(wmbusmeters_state_t),
    .finish = stick_finish,
};
