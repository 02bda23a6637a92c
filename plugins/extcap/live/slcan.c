/* `slcan`: records a CAN bus through a serial adapter.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <inttypes.h>

#include "live/modes.h"
#include "live/slcan-clock.h"
#include "live/slcan-setup.h"
#include "report.h"

#define ADAPTER_BAUD 115200
#define BITS_FOR_A_CHARACTER 10

/* An extended frame of 8 bytes, with its carriage return and without a time stamp. */
#define FULL_FRAME_CHARACTERS 27
#define MYTOOLIT_FRAMES_A_SECOND 3175

/* A UART that is this busy for a second is at its limit. Far above 100, the port is USB alone and has no such limit. */
#define MIN_FULL_PERCENT 85
#define MAX_FULL_PERCENT 125

#define SILENT_SECONDS 3

typedef struct {
    session_t session;
    port_t port;
    slcan_setup_t setup;
    slcan_clock_t clock;

    char text[160];
    size_t length;         /* May be more than `text` holds. */
    GArray *lines;         /* The frames of the current read. */
    unsigned stamp_digits; /* Of the latest data frame. */
    uint64_t frames;
    uint64_t unreadable;

    int64_t second_us;   /* Since this time, */
    uint64_t characters; /* this many have come. */
    unsigned open_seconds;
    bool frames_arrive; /* Since the port was opened. */
    bool warned_full, warned_stamps;
} adapter_t;

static void take_line(adapter_t *adapter)
{
    size_t kept = MIN(adapter->length, sizeof adapter->text);
    unsigned stamp_digits = adapter->stamp_digits;
    slcan_line_t line;

    if (!stamp_digits && adapter->setup.stamps)
        stamp_digits = 4;
    if (kept == adapter->length && slcan_parse(adapter->text, kept, stamp_digits, &line)) {
        g_array_append_val(adapter->lines, line);
        if (!line.frame.remote)
            adapter->stamp_digits = line.stamp_digits;
        return;
    }
    if (slcan_setup_take_line(&adapter->setup, adapter->text, kept))
        return;
    adapter->unreadable++;
    if (adapter->unreadable == 1)
        session_note(&adapter->session,
                     "%s sent a line that is no CAN frame. If that goes on, check the baud rate, now %u, and that it "
                     "is an slcan adapter",
                     adapter->port.path, adapter->port.line.baud);
}

static void take_character(adapter_t *adapter, char character)
{
    if (character != '\r' && character != '\n' && character != '\a') {
        if (adapter->length < sizeof adapter->text)
            adapter->text[adapter->length] = character;
        adapter->length++;
        /* At a wrong baud rate a line may never end. */
        if (adapter->length < 2 * sizeof adapter->text)
            return;
    }
    if (adapter->length)
        take_line(adapter);
    else if (character != '\n')
        slcan_setup_take_reply(&adapter->setup, character == '\r');
    adapter->length = 0;
}

static void record_frames(adapter_t *adapter)
{
    const slcan_line_t *lines = &g_array_index(adapter->lines, slcan_line_t, 0);
    size_t count = adapter->lines->len;
    g_autofree int64_t *times_us = g_new(int64_t, count);
    bool steady = slcan_clock_times(&adapter->clock, lines, count, g_get_monotonic_time(), times_us);

    if (!steady && !adapter->warned_stamps) {
        session_note(
            &adapter->session,
            "the adapter's time stamps have left the computer's clock, and are set by it again whenever they do");
        adapter->warned_stamps = true;
    }
    for (size_t i = 0; i < count; i++) {
        uint8_t bytes[SOCKETCAN_MAX_LENGTH];
        size_t length = can_encode(&lines[i].frame, bytes);

        session_record(&adapter->session, times_us[i], bytes, length);
    }
    if (!adapter->frames_arrive)
        inform("CAN frames arrive");
    adapter->frames_arrive = true;
    adapter->frames += count;
    g_array_set_size(adapter->lines, 0);
}

static void on_bytes(port_t *port, const uint8_t *bytes, size_t length)
{
    adapter_t *adapter = port->context;

    adapter->characters += length;
    for (size_t i = 0; i < length; i++)
        take_character(adapter, (char)bytes[i]);
    if (adapter->lines->len)
        record_frames(adapter);
}

static unsigned uart_frames_a_second(const adapter_t *adapter)
{
    return adapter->port.line.baud / BITS_FOR_A_CHARACTER / FULL_FRAME_CHARACTERS;
}

static void check_uart(adapter_t *adapter)
{
    int64_t now = g_get_monotonic_time();
    double seconds = (double)(now - adapter->second_us) / G_USEC_PER_SEC;
    double percent = 100.0 * (double)adapter->characters * BITS_FOR_A_CHARACTER / (seconds * adapter->port.line.baud);
    bool line_is_full = percent >= MIN_FULL_PERCENT && percent <= MAX_FULL_PERCENT;
    bool may_have_uart = !adapter->setup.canable;
    bool likely_loses_frames = may_have_uart && line_is_full && adapter->frames_arrive;

    adapter->second_us = now;
    adapter->characters = 0;
    if (!likely_loses_frames || adapter->warned_full)
        return;
    session_note(&adapter->session,
                 "the serial line is too slow for this bus, and the adapter is likely losing frames: %u baud carries "
                 "%u frames a second. Raise the adapter's rate and --baud",
                 adapter->port.line.baud, uart_frames_a_second(adapter));
    adapter->warned_full = true;
}

static gboolean on_second(void *data)
{
    adapter_t *adapter = data;

    check_uart(adapter);
    if (adapter->setup.state != SETUP_OPEN)
        return G_SOURCE_CONTINUE;
    adapter->open_seconds++;
    if (adapter->open_seconds == 1 && !adapter->setup.canable &&
        uart_frames_a_second(adapter) < MYTOOLIT_FRAMES_A_SECOND)
        inform("a UART at %u baud carries %u frames a second, which is too slow for the %u of a MyTooliT stream",
               adapter->port.line.baud, uart_frames_a_second(adapter), MYTOOLIT_FRAMES_A_SECOND);
    if (adapter->open_seconds == SILENT_SECONDS && !adapter->frames_arrive)
        session_note(&adapter->session,
                     "no frame yet: check the bit rate, now %s, the wiring, and that something sends",
                     adapter->session.options->values[OPTION_BITRATE]);
    return G_SOURCE_CONTINUE;
}

static void start_over(port_t *port)
{
    adapter_t *adapter = port->context;

    adapter->length = 0;
    adapter->stamp_digits = 0;
    adapter->open_seconds = 0;
    adapter->frames_arrive = false;
    adapter->clock = (slcan_clock_t){0};
    slcan_setup_begin(&adapter->setup, port);
}

static void record_bus(adapter_t *adapter)
{
    guint timer = g_timeout_add(1000, on_second, adapter);

    adapter->second_us = g_get_monotonic_time();
    start_over(&adapter->port);
    port_pause(&adapter->port, false);
    session_run(&adapter->session);
    port_drain(&adapter->port);
    slcan_setup_end(&adapter->setup);
    g_source_remove(timer);
    if (adapter->unreadable)
        session_note(&adapter->session, "%" PRIu64 " of the adapter's %" PRIu64 " lines were no CAN frames",
                     adapter->unreadable, adapter->unreadable + adapter->frames);
}

bool run_slcan(const options_t *options)
{
    g_autoptr(GArray) lines = g_array_new(FALSE, FALSE, sizeof(slcan_line_t));
    adapter_t adapter = {.lines = lines};

    session_init(&adapter.session, options);
    adapter.port = (port_t){
        .session = &adapter.session,
        .path = options->values[OPTION_PORT],
        .writable = true,
        .baud = ADAPTER_BAUD,
        .on_bytes = on_bytes,
        .on_change = start_over,
        .context = &adapter,
    };
    if (port_open(&adapter.port)) {
        if (session_start(&adapter.session, LINK_SOCKETCAN, adapter.port.path))
            record_bus(&adapter);
        port_close(&adapter.port);
    }

    bool written = session_end(&adapter.session);

    return written && adapter.setup.state != SETUP_FAILED;
}
