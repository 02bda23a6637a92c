/* Each protocol of a log, and each CAN channel, gets an interface, and so is a link of its own to the dissectors.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/output.h"

#include <inttypes.h>

#include "framing/log-notes.h"
#include "framing/wm_bus.h"
#include "import/keys.h"
#include "import/meters.h"

/* Records without a time follow each other well inside every protocol's time-outs. */
#define UNTIMED_STEP_US 1000

void output_init(output_t *output, const import_settings_t *settings, const import_callbacks_t *callbacks)
{
    *output = (output_t){
        .settings = settings,
        .callbacks = callbacks,
        .with_header = g_byte_array_new(),
        .sources = g_ptr_array_new(),
        .protocols = g_ptr_array_new(),
    };
}

void output_clear(output_t *output)
{
    for (unsigned n = 0; n < output->interface_count; n++)
        g_free(output->interfaces[n].name);
    g_byte_array_unref(output->with_header);
    g_ptr_array_unref(output->sources);
    g_ptr_array_unref(output->protocols);
}

static void announce(output_t *output, const sighting_t *sighting)
{
    const import_callbacks_t *callbacks = output->callbacks;
    g_autofree char *file = g_path_get_basename(output->settings->name);
    g_autofree char *further = g_strdup_printf("%s (%s)", file, sighting->protocol ? sighting->protocol : "noise");

    if (output->interface_count == 0)
        callbacks->begin(callbacks->context, sighting->from.format->description);
    if (sighting->channel)
        callbacks->interface(callbacks->context, LINK_SOCKETCAN, sighting->channel);
    else
        callbacks->interface(callbacks->context, LINK_EXPORTED_PDU, output->interface_count ? further : file);
}

/* NULL if there is no room for another. */
static interface_t *interface_of(output_t *output, const sighting_t *sighting)
{
    bool is_can = sighting->channel != NULL;
    const char *name = is_can ? sighting->channel : sighting->protocol;
    interface_t *end = output->interfaces + output->interface_count;

    for (interface_t *interface = output->interfaces; interface < end; interface++) {
        /* The noise at the start of a dump belongs to the protocol that follows it. */
        if (!interface->name && !is_can)
            interface->name = g_strdup(name);
        if (interface->is_can == is_can && g_strcmp0(interface->name, name) == 0)
            return interface;
    }
    if (output->interface_count == MAX_INTERFACES)
        return NULL;
    announce(output, sighting);
    output->interface_count++;
    *end = (interface_t){.name = g_strdup(name), .is_can = is_can};
    return end;
}

static void add_once(GPtrArray *names, const char *name)
{
    if (!g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
        g_ptr_array_add(names, (gpointer)name);
}

static void count(output_t *output, const sighting_t *sighting)
{
    if (sighting->piece == PIECE_NOISE)
        output->stray_bytes += sighting->length;
    if (!sighting_is_frame(sighting))
        return;
    output->frames++;
    output->bad_frames += sighting->piece == PIECE_BAD_FRAME;
    output->accounts.counts[COUNT_REBUILT] += sighting->is_rebuilt;
    output->accounts.counts[COUNT_ERROR_FRAMES] += sighting->is_error_frame;
    add_once(output->sources, sighting->from.format->description);
    add_once(output->protocols, sighting->channel ? "CAN" : sighting->protocol);
}

/* What the receiver says of a meter's packet goes into a header before it. */
static void add_reception(output_t *output, const sighting_t *packet, record_t *record)
{
    uint8_t flags = (packet->rssi_tenths ? WM_BUS_RECEIVED_HAS_RSSI : 0) |
                    (packet->piece == PIECE_BAD_FRAME ? WM_BUS_RECEIVED_DAMAGED : 0);
    const uint8_t header[WM_BUS_RECEIVED_HEADER_LENGTH] = {flags, 0, (uint8_t)((unsigned)packet->rssi_tenths >> 8),
                                                           (uint8_t)packet->rssi_tenths};

    if (!flags)
        return;
    g_byte_array_set_size(output->with_header, 0);
    g_byte_array_append(output->with_header, header, sizeof header);
    g_byte_array_append(output->with_header, packet->bytes, (guint)packet->length);
    record->dissector = "wm_bus.received";
    record->bytes = output->with_header->data;
    record->length = output->with_header->len;
}

/* The record's comment with a note of the lines lost since the record before, for g_free(). NULL if there are none. */
static char *tell_of_lost_lines(output_t *output, const sighting_t *sighting)
{
    const provenance_t *from = &sighting->from;
    const char *own = sighting->comment ? sighting->comment : "";

    if (from->lost_lines <= output->lost_lines)
        return NULL;

    uint64_t lost = from->lost_lines - output->lost_lines;

    output->lost_lines = from->lost_lines;
    if (lost == 1)
        return g_strdup_printf("%s%s" LOG_NOTE_SKIPPED "line %" PRIu64 ", which seems to hold a frame", own,
                               *own ? ". " : "", from->lost_line);
    return g_strdup_printf("%s%s" LOG_NOTE_SKIPPED "%" PRIu64 " lines that seem to hold frames, up to line %" PRIu64,
                           own, *own ? ". " : "", lost, from->lost_line);
}

static void write_record(output_t *output, interface_t *interface, const sighting_t *sighting)
{
    g_autofree char *with_note = tell_of_lost_lines(output, sighting);
    record_t record = {
        .interface = (unsigned)(interface - output->interfaces),
        .time_us = sighting->time_us,
        .direction = sighting->direction,
        .dissector = sighting->protocol,
        .bytes = sighting->bytes,
        .length = sighting->length,
        .dropped_before = interface->dropped,
        .comment = with_note ? with_note : sighting->comment,
    };

    interface->dropped = 0;
    if (record.time_us == NO_TIME) {
        record.time_us = output->untimed_us;
        output->untimed_us += UNTIMED_STEP_US;
    }
    if (output->settings->swap && record.direction)
        record.direction = record.direction == DIRECTION_TO_HOST ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST;
    if (!sighting->protocol && !sighting->channel)
        record.dissector = "fieldtap";
    if (meters_is_packet(sighting))
        add_reception(output, sighting, &record);
    count(output, sighting);
    output->callbacks->record(output->callbacks->context, &record, &output->error);
}

static void write_latest(output_t *output)
{
    g_autofree sighting_t *sighting = g_steal_pointer(&output->latest);

    if (sighting && !output->error)
        write_record(output, interface_of(output, sighting), sighting);
}

void output_add(output_t *output, sighting_t *sighting)
{
    interface_t *interface = interface_of(output, sighting);

    output->accounts.counts[COUNT_KEY_BYTES] += keys_remove(sighting);
    output->accounts.counts[COUNT_DROPPED] += sighting->dropped;
    if (!interface) {
        accounts_skip(&output->accounts, SKIP_CHANNELS, sighting->from.line);
    } else if (sighting->kind == SIGHTING_DROPS) {
        write_latest(output);
        interface->dropped += sighting->dropped;
    } else if (sighting->length > 0) {
        write_latest(output);
        output->latest = g_steal_pointer(&sighting);
    }
    g_free(sighting);
}

static void append_list(GString *summary, const GPtrArray *names, const char *separator)
{
    for (guint i = 0; i < names->len; i++)
        g_string_append_printf(summary, "%s%s", i ? separator : "", (const char *)names->pdata[i]);
}

void output_finish(output_t *output, GString *summary)
{
    if (output->latest) {
        output->latest->from.lost_lines = output->accounts.lost_lines;
        output->latest->from.lost_line = output->accounts.lost_line;
    }
    write_latest(output);
    if (output->error)
        return;
    accounts_list(&output->accounts, summary);
    if (output->frames == 0)
        return;
    g_string_append_printf(summary, "read %" PRIu64 " frame%s (", output->frames, output->frames == 1 ? "" : "s");
    append_list(summary, output->protocols, ", ");
    g_string_append(summary, ") from ");
    append_list(summary, output->sources, " and ");
    if (output->bad_frames)
        g_string_append_printf(summary, "; with a bad checksum: %" PRIu64, output->bad_frames);
    if (output->stray_bytes)
        g_string_append_printf(summary, "; bytes outside any frame: %" PRIu64, output->stray_bytes);
    g_string_append_c(summary, '\n');
}
