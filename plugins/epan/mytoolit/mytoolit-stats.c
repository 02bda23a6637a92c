/* The statistics of MyTooliT's streams: frames received and missing, and each channel's mean, RMS, peak and clipping.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-stats.h"

#include <math.h>

#include <epan/stats_tree_priv.h>

#include "kit/stats.h"
#include "mytoolit/mytoolit-samples.h"

static const char streamed_frames[] = "Streamed frames";
static const char all_samples[] = "Samples";

/* Wireshark's calls can only count and average. An RMS is neither, so these rows are written directly. */
static stat_node *figure_row(stats_tree *tree, const char *name, int parent_id)
{
    const stat_node *parent = g_ptr_array_index(tree->parents, parent_id);
    stat_node *row = g_hash_table_lookup(parent->hash, name);

    if (!row) {
        int id = stats_tree_create_node(tree, name, parent_id, STAT_DT_FLOAT, true);

        row = g_ptr_array_index(tree->parents, id);
        row->st_flags |= ST_FLG_AVERAGE;
    }
    return row;
}

static double get_figure(const stat_node *row)
{
    return row->counter > 0 ? row->total.float_total / row->counter : 0;
}

static void set_figure(stat_node *row, int count, double figure)
{
    row->counter = count;
    row->total.float_total = figure * count;
    row->minvalue.float_min = (float)figure;
    row->maxvalue.float_max = (float)figure;
}

/* `position` counts the active channels. */
static void count_channel(stats_tree *tree, packet_info *pinfo, int stream, const mytoolit_samples_t *samples,
                          int position)
{
    const mytoolit_scale_t *scale = &samples->scales[position];
    int stride = samples->format.channel_count;
    /* The table has two decimals, which is too coarse for volts. */
    bool in_millivolts = g_str_equal(scale->unit, "V");
    const char *name = wmem_strdup_printf(pinfo->pool, "Channel %d (%s)", samples->format.channels[position] + 1,
                                          in_millivolts ? "mV" : scale->unit);
    int channel = increase_stat_node(tree, name, stream, true, (samples->count - position + stride - 1) / stride);
    stat_node *mean = figure_row(tree, "Mean", channel);
    stat_node *rms = figure_row(tree, "RMS about the mean", channel);
    double squares = get_figure(rms) * get_figure(rms) * rms->counter;
    int clipped = 0;

    for (int sample = position; sample < samples->count; sample += stride) {
        uint32_t raw = mytoolit_raw_sample(samples, sample);
        double value = mytoolit_scaled_sample(samples, sample) * (in_millivolts ? 1000 : 1);
        double mean_before = mean->counter > 0 ? get_figure(mean) : value;

        if (mean->counter == 0 || value < mean->minvalue.float_min)
            mean->minvalue.float_min = (float)value;
        if (mean->counter == 0 || value > mean->maxvalue.float_max)
            mean->maxvalue.float_max = (float)value;
        mean->counter++;
        mean->total.float_total += value;
        squares += (value - mean_before) * (value - get_figure(mean));
        if (raw == 0 || raw == mytoolit_full_scale(samples))
            clipped++;
    }
    set_figure(rms, mean->counter, sqrt(fmax(squares, 0) / mean->counter));
    set_figure(figure_row(tree, "Peak about the mean", channel), mean->counter,
               fmax(mean->maxvalue.float_max - get_figure(mean), get_figure(mean) - mean->minvalue.float_min));
    increase_stat_node(tree, "Clipped", channel, false, clipped);
}

static void count_samples(stats_tree *tree, packet_info *pinfo, const char *name, const mytoolit_samples_t *samples)
{
    int all = increase_stat_node(tree, all_samples, 0, true, samples->count);
    int stream = stats_increase_one_of_many(tree, name, all, samples->count);

    for (int position = 0; position < MIN(samples->format.channel_count, samples->count); position++)
        count_channel(tree, pinfo, stream, samples, position);
    if (samples->place.fitted_rate > 0)
        set_figure(figure_row(tree, "Fitted rate of each channel (Hz)", stream), 1,
                   samples->place.fitted_rate * samples->format.sets);
}

/* A stream counts all that was sent, so that the percentage beside "Lost" is its loss ratio. */
static void count_stream(stats_tree *tree, packet_info *pinfo, const mytoolit_samples_t *samples)
{
    const mytoolit_place_t *place = &samples->place;
    int lost = (int)place->missing;
    int received = !place->repeat;
    const char *name =
        wmem_strdup_printf(pinfo->pool, "%s %s from frame %u", samples->sender, samples->command, place->began_in);
    int all = increase_stat_node(tree, streamed_frames, 0, true, received + lost);
    int stream = stats_increase_one_of_many(tree, name, all, received + lost);

    increase_stat_node(tree, "Received", stream, false, received);
    increase_stat_node(tree, "Lost", stream, false, lost);
    if (place->lost)
        avg_stat_node_add_value_int(tree, "Gaps (frames)", stream, false, (int)place->lost);
    if (place->paused)
        avg_stat_node_add_value_int(tree, "Pauses (frames)", stream, false, (int)place->paused);
    if (place->repeat)
        tick_stat_node(tree, "Repeated", stream, false);
    else if (samples->count > 0)
        count_samples(tree, pinfo, name, samples);
}

static tap_packet_status count_outcome(stats_tree *tree, packet_info *pinfo, epan_dissect_t *dissection _U_,
                                       const void *data, tap_flags_t flags _U_)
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
    stats_tree_create_node(tree, all_samples, 0, STAT_DT_INT, true);
    stats_init_commands(tree);
}

void mytoolit_register_stats(const shared_fields_t *fields)
{
    stats_register(fields, "MyTooliT Streams and Commands", count_outcome, begin_counting);
}
