/* Exports each MyTooliT stream as a CSV and a WAV file. Both have one row for each set, received or not:
 *
 *     time,"ch1 (g)"
 *     0.000000000,0.001526        in the WAV: the raw sample less half the ADC's range
 *     0.000105000,                in the WAV: the channel's mean so far
 *
 * Both files are whole after every frame. When the fitted rate changes, the times are rewritten in place, for which
 * each has the same number of digits.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-export.h"

#include <math.h>
#include <string.h>

#include "kit/csv.h"
#include "kit/export-file.h"
#include "kit/taps.h"

#define TIME_DIGITS 10
#define TIME_LENGTH (TIME_DIGITS + 1)
#define VALUE_DECIMALS 6

#define WAV_HEADER_LENGTH 44
#define WAV_PCM 1

/* A stream goes on in a new pair of files where its CSV would pass this size. */
#define MAX_FILE_SIZE (1U << 30)

/* It does so too where a few frames, far apart, would fill the memory with empty rows. */
#define FREE_EMPTY_ROWS (1U << 22)
#define EMPTY_ROWS_PER_ROW 4

/* Once those rows are used up, each frame of a stream that is nearly all gaps would begin two files, and Wireshark's
 * list takes quadratic time for them. So after this many files with hardly any rows, the rest of the stream is left
 * out. */
#define MAX_SCRAPS 100
#define SCRAP_ROWS 1024

/* The files of one node and command, in one list of objects. */
typedef struct {
    const export_object_list_t *list;
    const mytoolit_stream_t *stream;
    uint32_t run;
    double channel_rate;
    mytoolit_rate_source_t rate_source;
    uint64_t first_set; /* Counted from the stream's first. */
    uint64_t next_set;
    uint64_t received_sets;
    unsigned scraps; /* Among the run's files before these. */
    bool is_cut_short;
    uint64_t raw_sums[MYTOOLIT_CHANNELS];
    export_file_t csv;
    export_file_t wav;
    size_t csv_header_length;
} export_t;

static int export_tap;
static GSList *exports;
static uint64_t empty_rows_left = FREE_EMPTY_ROWS;

static void forget_exports(void)
{
    g_slist_free_full(g_steal_pointer(&exports), g_free);
    empty_rows_left = FREE_EMPTY_ROWS;
}

/* Ten digits with a point among them: 0.000105000, 599.9998950. */
static void write_time(uint8_t *cell, double seconds)
{
    double scaled = seconds * 1e9;
    int point = 1;

    for (; scaled + 0.5 >= 1e10 && point < TIME_DIGITS; point++)
        scaled /= 10;

    uint64_t digits = (uint64_t)MIN(scaled + 0.5, 1e10 - 1);

    cell[point] = '.';
    for (int at = TIME_LENGTH - 1; at >= 0; at--) {
        if (at != point) {
            cell[at] = (uint8_t)('0' + digits % 10);
            digits /= 10;
        }
    }
}

static void rewrite_times(const export_t *export)
{
    uint8_t *row = export->csv.entry->payload_data + export->csv_header_length;

    for (uint64_t set = export->first_set; set < export->next_set; set++) {
        write_time(row, (double)set / export->channel_rate);
        for (row += TIME_LENGTH; *row != '\n';)
            row++;
        row++;
    }
}

static uint8_t *put_little_endian(uint8_t *at, uint32_t value, int size)
{
    for (int i = 0; i < size; i++)
        at[i] = (uint8_t)(value >> 8 * i);
    return at + size;
}

static uint8_t *put_bytes(uint8_t *at, const void *bytes, size_t length)
{
    memcpy(at, bytes, length);
    return at + length;
}

static size_t wav_data_length(const export_t *export, const mytoolit_format_t *format)
{
    return (size_t)(export->next_set - export->first_set) * format->channel_count * format->width;
}

/* Brings the header up to date, and pads the samples to an even length. */
static void finish_wav(export_t *export, const mytoolit_format_t *format)
{
    uint32_t length = (uint32_t)wav_data_length(export, format);
    uint32_t set_size = format->channel_count * format->width;
    uint32_t rate = (uint32_t)CLAMP(export->channel_rate + 0.5, 1, UINT32_MAX / set_size);

    if (length % 2)
        *export_file_extend(&export->wav, 1) = 0;

    uint8_t *at = put_bytes(export->wav.entry->payload_data, "RIFF", 4);

    at = put_little_endian(at, (uint32_t)export_file_length(&export->wav) - 8, 4);
    at = put_bytes(at, "WAVEfmt ", 8);
    at = put_little_endian(at, 16, 4); /* The length of the next six. */
    at = put_little_endian(at, WAV_PCM, 2);
    at = put_little_endian(at, format->channel_count, 2);
    at = put_little_endian(at, rate, 4);
    at = put_little_endian(at, rate * set_size, 4);
    at = put_little_endian(at, set_size, 2);
    at = put_little_endian(at, 8 * format->width, 2);
    at = put_bytes(at, "data", 4);
    put_little_endian(at, length, 4);
}

/* `first` is the index of the set's first sample in the frame, or negative for a set that is missing. */
static void append_csv_row(export_t *export, const mytoolit_samples_t *samples, int first)
{
    info_line_t cells;

    /* By callgrind, printf in place of these calls adds a third to exporting a signal. */
    info_init(&cells, true);
    for (int i = 0; i < samples->format.channel_count; i++) {
        info_put(&cells, ",");
        if (first >= 0)
            info_number(&cells, "", mytoolit_scaled_sample(samples, first + i), VALUE_DECIMALS);
    }
    info_put(&cells, "\n");
    write_time(export_file_extend(&export->csv, TIME_LENGTH), (double)export->next_set / export->channel_rate);
    export_file_append(&export->csv, cells.chars, cells.length);
}

static void append_wav_row(export_t *export, const mytoolit_samples_t *samples, int first)
{
    const mytoolit_format_t *format = &samples->format;
    uint32_t middle = mytoolit_full_scale(samples) / 2 + 1;
    uint8_t *at = export_file_extend(&export->wav, (size_t)format->channel_count * format->width);

    for (int i = 0; i < format->channel_count; i++) {
        uint32_t raw;

        if (first >= 0) {
            raw = mytoolit_raw_sample(samples, first + i);
            export->raw_sums[i] += raw;
        } else {
            raw = (uint32_t)(export->raw_sums[i] / MAX(export->received_sets, 1));
        }
        at = put_little_endian(at, raw - middle, format->width);
    }
}

static void append_row(export_t *export, const mytoolit_samples_t *samples, int first)
{
    append_csv_row(export, samples, first);
    append_wav_row(export, samples, first);
    export->next_set++;
}

/* "STH1-Data-frame12-fitted-rate.csv" */
static void name_files(const export_t *export, const mytoolit_samples_t *samples)
{
    static const char *const rate_notes[] = {
        [MYTOOLIT_RATE_ASSUMED] = "-assumed-rate",
        [MYTOOLIT_RATE_FITTED] = "-fitted-rate",
        [MYTOOLIT_RATE_CONFIGURED] = "",
    };
    GString *name = g_string_new(NULL);

    for (const char *at = samples->sender; *at; at++) {
        if (g_ascii_isalnum(*at))
            g_string_append_c(name, *at);
    }
    g_string_append_printf(name, "-%s-frame%u%s%s", samples->command, export->csv.entry->pkt_num,
                           rate_notes[export->rate_source], export->is_cut_short ? "-rest-left-out" : "");
    export_file_name(&export->csv, name->str, "csv");
    export_file_name(&export->wav, name->str, "wav");
    g_string_free(name, TRUE);
}

static void adopt_rate(export_t *export, const mytoolit_samples_t *samples)
{
    export->channel_rate = samples->channel_rate;
    export->rate_source = samples->rate_source;
    name_files(export, samples);
    rewrite_times(export);
}

static void write_csv_header(export_t *export, const packet_info *pinfo, const mytoolit_samples_t *samples)
{
    GString *header = g_string_new("time");

    for (int i = 0; i < samples->format.channel_count; i++) {
        g_string_append_c(header, ',');
        csv_append_text(header, wmem_strdup_printf(pinfo->pool, "ch%d (%s)", samples->format.channels[i] + 1,
                                                   samples->scales[i].unit));
    }
    g_string_append_c(header, '\n');
    export_file_append(&export->csv, header->str, header->len);
    export->csv_header_length = header->len;
    g_string_free(header, TRUE);
}

/* An earlier set means that the capture is being read again. */
static bool continues_run(const export_t *export, const mytoolit_place_t *place, uint64_t set)
{
    return export->stream && export->run == place->run && set >= export->next_set;
}

static void begin_files(export_t *export, const packet_info *pinfo, const mytoolit_samples_t *samples, uint64_t set)
{
    const export_object_list_t *list = export->list;
    bool is_scrap = export->received_sets < SCRAP_ROWS;
    unsigned scraps = continues_run(export, &samples->place, set) ? export->scraps + is_scrap : 0;

    *export = (export_t){
        .list = list,
        .stream = samples->place.stream,
        .run = samples->place.run,
        .scraps = scraps,
        .first_set = set,
        .next_set = set,
        .csv = export_file_new(pinfo->num, samples->sender, "text/csv"),
        .wav = export_file_new(pinfo->num, samples->sender, "audio/wav"),
    };
    write_csv_header(export, pinfo, samples);
    export_file_extend(&export->wav, WAV_HEADER_LENGTH);
    adopt_rate(export, samples);
    export_file_publish(&export->csv, list);
    export_file_publish(&export->wav, list);
}

static export_t *export_of(const export_object_list_t *list, const mytoolit_stream_t *stream)
{
    for (const GSList *each = exports; each; each = each->next) {
        export_t *export = each->data;

        if (export->list == list && export->stream == stream)
            return export;
    }

    export_t *export = g_new0(export_t, 1);

    export->list = list;
    exports = g_slist_prepend(exports, export);
    return export;
}

/* Whether the files can take this set next. */
static bool continues_files(const export_t *export, const mytoolit_place_t *place, uint64_t set)
{
    if (!continues_run(export, place, set))
        return false;

    uint64_t empty_rows = set - export->next_set;
    uint64_t size_with_them = export_file_length(&export->csv) + empty_rows * (TIME_LENGTH + MYTOOLIT_CHANNELS + 1);

    return empty_rows <= empty_rows_left && size_with_them < MAX_FILE_SIZE;
}

static void export_frame(const export_object_list_t *list, const packet_info *pinfo, const mytoolit_samples_t *samples)
{
    const mytoolit_format_t *format = &samples->format;
    export_t *export = export_of(list, samples->place.stream);
    uint64_t set = (uint64_t)samples->place.index * format->sets;
    bool continues = !export->is_cut_short && continues_files(export, &samples->place, set);

    if (!continues && export->scraps == MAX_SCRAPS && continues_run(export, &samples->place, set)) {
        export->is_cut_short = true;
        name_files(export, samples);
        return;
    }
    if (!continues)
        begin_files(export, pinfo, samples, set);
    else if (export->channel_rate != samples->channel_rate || export->rate_source != samples->rate_source)
        adopt_rate(export, samples);
    /* Drops the padding. */
    export_file_truncate(&export->wav, WAV_HEADER_LENGTH + wav_data_length(export, format));
    empty_rows_left -= set - export->next_set;
    while (export->next_set < set)
        append_row(export, samples, -1);
    for (int first = 0; first + format->channel_count <= samples->count; first += format->channel_count) {
        append_row(export, samples, first);
        export->received_sets++;
        empty_rows_left += EMPTY_ROWS_PER_ROW;
    }
    finish_wav(export, format);
}

static tap_packet_status export_packet(void *list, packet_info *pinfo, epan_dissect_t *dissection _U_,
                                       const void *items, tap_flags_t flags _U_)
{
    for (const tap_item_t *item = items; item; item = item->next)
        export_frame(list, pinfo, item->record);
    return TAP_PACKET_REDRAW;
}

void mytoolit_export_samples(packet_info *pinfo, const mytoolit_samples_t *samples)
{
    bool has_whole_set = samples->count > 0 && samples->count >= samples->format.channel_count;

    if (has_whole_set && samples->place.stream && !samples->place.repeat)
        taps_append(export_tap, pinfo, samples, sizeof *samples);
}

void mytoolit_register_export(int proto)
{
    export_tap = register_export_object(proto, export_packet, forget_exports);
    register_cleanup_routine(forget_exports);
}
