/* Opens the bus of a serial CAN adapter. Each command ends with a carriage return. C closes the bus and V asks for the
 * version; the two are repeated until something answers, because some boards restart when their port opens. Then, at
 * 500 kbit/s:
 *
 *   it answers                                    ordinary    listen only
 *   each command (Lawicel and its copies)         S6 Z1 O     S6 Z1 L
 *   only V, with the name of a CANable            S6 M0 O     S6 M1 O
 *   nothing (the first CANable firmwares)         S6 M0 O     S6 L M1 O
 *
 * O alone acknowledges frames, and to a Lawicel M is the acceptance code. So in listen-only mode an adapter that
 * answers commands never gets O, not even after it has refused L.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/slcan-setup.h"

#include <string.h>

#include "report.h"

#define PROBE_MS 250
#define MAX_PROBES 10 /* An Arduino's boot loader takes up to 2 s. */

/* Probes that have piled up are all answered within this time of each other. */
#define SETTLE_MS 250
#define REPLY_MS 1000

static const struct {
    const char *bitrate;
    const char *command;
} bitrates[] = {
    {"10000", "S0\r"},  {"20000", "S1\r"},  {"50000", "S2\r"},   {"100000", "S3\r"},
    {"125000", "S4\r"}, {"250000", "S5\r"}, {"500000", "S6\r"},  {"750000", "S7\r"},
    {"800000", "S7\r"}, {"83300", "S9\r"},  {"1000000", "S8\r"},
};

static const char *option(const slcan_setup_t *setup, option_id_t id)
{
    return setup->port->session->options->values[id];
}

static void send_commands(const slcan_setup_t *setup, const char *commands)
{
    port_t *port = setup->port;
    g_autoptr(GError) error = NULL;

    if (port->stream && !os_stream_write(port->stream, commands, strlen(commands), &error))
        session_note(port->session, "cannot write to %s: %s", port->path, error->message);
}

static void set_timer(slcan_setup_t *setup, guint ms, GSourceFunc expired)
{
    g_clear_handle_id(&setup->timer, g_source_remove);
    setup->timer = g_timeout_add(ms, expired, setup);
}

/* A bus is never opened at another rate or in another mode than was asked for: that would disturb it. */
static void give_up(slcan_setup_t *setup, const char *problem)
{
    report("%s %s", setup->port->path, problem);
    g_clear_handle_id(&setup->timer, g_source_remove);
    setup->state = SETUP_FAILED;
    session_stop(setup->port->session);
}

/* NULL if the adapter may have the rates that are asked for. */
static const char *check_rates(const slcan_setup_t *setup)
{
    const char *bitrate = option(setup, OPTION_BITRATE);

    if (setup->canable && !setup->replies && g_str_equal(bitrate, "800000"))
        return "is a CANable, which has 750000 bit/s in place of 800000";
    if (setup->replies && !setup->canable && g_str_equal(bitrate, "750000"))
        return "is no CANable, and has 800000 bit/s in place of 750000";
    if (setup->canable_1 && g_str_equal(bitrate, "83300"))
        return "is a CANable 1, which cannot do 83300 bit/s";
    if (setup->canable_1 && option(setup, OPTION_DATA_BITRATE))
        return "is a CANable 1, which cannot do CAN FD";
    return NULL;
}

static const char *bitrate_command(const char *bitrate)
{
    for (size_t i = 0; i < G_N_ELEMENTS(bitrates); i++) {
        if (g_str_equal(bitrates[i].bitrate, bitrate))
            return bitrates[i].command;
    }
    g_return_val_if_reached(NULL);
}

/* NULL for a step that this adapter goes without. */
static const char *step_command(const slcan_setup_t *setup)
{
    const char *data_bitrate = option(setup, OPTION_DATA_BITRATE);
    bool listen_only = option(setup, OPTION_LISTEN_ONLY) != NULL;

    switch (setup->step) {
    case STEP_BITRATE:
        return bitrate_command(option(setup, OPTION_BITRATE));
    case STEP_DATA_BITRATE:
        if (!data_bitrate)
            return NULL;
        return g_str_equal(data_bitrate, "5000000") ? "Y5\r" : "Y2\r";
    case STEP_STAMPS:
        return setup->replies ? "Z1\r" : NULL;
    case STEP_MODE:
        if (setup->replies)
            return setup->canable && !listen_only ? "M0\r" : NULL;
        return listen_only && !setup->canable ? "L\r" : NULL;
    case STEP_OPEN:
        if (setup->replies)
            return listen_only ? "L\r" : "O\r";
        /* In one write, so that an adapter that is just waking up does not get the O alone. */
        return listen_only ? "M1\rO\r" : "M0\rO\r";
    }
    return NULL;
}

static gboolean probe_again(void *data)
{
    slcan_setup_t *setup = data;

    send_commands(setup, "V\r");
    setup->probes++;
    if (setup->probes < 4 * MAX_PROBES)
        return G_SOURCE_CONTINUE;
    setup->timer = 0;
    return G_SOURCE_REMOVE;
}

static void finish(slcan_setup_t *setup)
{
    const char *bitrate = option(setup, OPTION_BITRATE);
    bool listen_only = option(setup, OPTION_LISTEN_ONLY) != NULL;

    setup->state = SETUP_OPEN;
    g_clear_handle_id(&setup->timer, g_source_remove);
    inform("the bus is open at %s bit/s%s", bitrate, listen_only ? ", listen only" : "");
    if (setup->replies || setup->canable)
        return;
    session_note(setup->port->session, "%s does not answer, and is taken for an early CANable%s%s", setup->port->path,
                 listen_only ? ". It cannot confirm listen-only mode" : "",
                 g_str_equal(bitrate, "800000") ? ". That has 750000 bit/s in place of 800000" : "");
    /* It may only be slow to start. */
    set_timer(setup, PROBE_MS, probe_again);
}

static gboolean on_no_reply(void *data);

/* Sends the commands from `step` on, up to one whose reply must be waited for. */
static void send_steps(slcan_setup_t *setup, unsigned step)
{
    setup->state = SETUP_COMMANDING;
    for (; step <= STEP_OPEN; step++) {
        setup->step = step;

        const char *command = step_command(setup);

        if (command)
            send_commands(setup, command);
        if (command && setup->replies) {
            set_timer(setup, REPLY_MS, on_no_reply);
            return;
        }
    }
    finish(setup);
}

/* Some copies pass over the commands that they do not know. */
static gboolean on_no_reply(void *data)
{
    slcan_setup_t *setup = data;

    setup->timer = 0;
    send_steps(setup, setup->step + 1);
    return G_SOURCE_REMOVE;
}

static gboolean end_probing(void *data)
{
    slcan_setup_t *setup = data;
    const char *problem = check_rates(setup);

    setup->timer = 0;
    if (problem)
        give_up(setup, problem);
    else
        send_steps(setup, STEP_BITRATE);
    return G_SOURCE_REMOVE;
}

static gboolean probe(void *data)
{
    slcan_setup_t *setup = data;

    if (setup->probes >= MAX_PROBES)
        return end_probing(setup);
    send_commands(setup, "C\rV\r");
    setup->probes++;
    return G_SOURCE_CONTINUE;
}

void slcan_setup_begin(slcan_setup_t *setup, port_t *port)
{
    g_clear_handle_id(&setup->timer, g_source_remove);
    *setup = (slcan_setup_t){.port = port, .state = SETUP_PROBING};
    if (!port->stream)
        return;
    probe(setup);
    set_timer(setup, PROBE_MS, probe);
}

/* The adapter has spoken. If it was taken for one that never does, it was still starting. */
static void note_sign_of_life(slcan_setup_t *setup)
{
    if (setup->state == SETUP_OPEN && !setup->replies && !setup->canable)
        slcan_setup_begin(setup, setup->port);
    if (setup->state == SETUP_PROBING)
        set_timer(setup, SETTLE_MS, end_probing);
}

static void take_refusal(slcan_setup_t *setup)
{
    bool listen_only = option(setup, OPTION_LISTEN_ONLY) != NULL;

    if (setup->step == STEP_BITRATE)
        give_up(setup, "has refused to set this bit rate");
    else if (setup->step == STEP_DATA_BITRATE)
        give_up(setup, "has refused to set this data bit rate");
    else if (setup->step != STEP_OPEN)
        send_steps(setup, setup->step + 1);
    else if (listen_only)
        give_up(setup, "has refused to open the bus in listen-only mode. Without --listen-only it acknowledges frames");
    else
        give_up(setup, "has refused to open the bus");
}

void slcan_setup_take_reply(slcan_setup_t *setup, bool accepted)
{
    note_sign_of_life(setup);
    if (setup->state == SETUP_PROBING)
        setup->replies = true;
    if (setup->state != SETUP_COMMANDING)
        return;
    if (setup->step == STEP_STAMPS)
        setup->stamps = accepted;
    if (accepted)
        send_steps(setup, setup->step + 1);
    else
        take_refusal(setup);
}

/* A Lawicel answers V with "V1013", and a CANable with "16e7497 github.com/normaldotcom/canable2.git". */
bool slcan_setup_take_line(slcan_setup_t *setup, const char *text, size_t length)
{
    g_autofree char *line = g_ascii_strdown(text, (gssize)length);
    bool canable = strstr(line, "canable") || strstr(line, "cantact");

    if (!canable && line[0] != 'v')
        return false;
    note_sign_of_life(setup);
    if (setup->state != SETUP_PROBING)
        return true;
    setup->canable = canable;
    setup->canable_1 = strstr(line, "canable-fw") || strstr(line, "cantact-fw");
    setup->replies |= !canable;
    return true;
}

void slcan_setup_end(slcan_setup_t *setup)
{
    g_clear_handle_id(&setup->timer, g_source_remove);
    send_commands(setup, "C\r");
}
