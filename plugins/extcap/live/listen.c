/* `listen` and `tap`: ports that are only read.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/baud-search.h"
#include "live/modes.h"

typedef struct {
    direction_t direction;
    baud_search_t search;
} listener_t;

static void on_bytes(port_t *port, const uint8_t *bytes, size_t length)
{
    listener_t *listener = port->context;

    session_feed(port->session, listener->direction, bytes, length, NULL);
    baud_search_feed(&listener->search, bytes, length);
}

static bool record_ports(const options_t *options, size_t count, const char *const paths[], listener_t listeners[])
{
    session_t session;
    port_t ports[2];
    size_t opened = 0;

    session_init(&session, options);
    for (; opened < count; opened++) {
        ports[opened] = (port_t){
            .session = &session,
            .path = paths[opened],
            .baud = opened ? ports[0].line.baud : 0,
            .on_bytes = on_bytes,
            .context = &listeners[opened],
        };
        if (!port_open(&ports[opened]))
            break;
    }
    if (opened == count && session_start(&session, LINK_EXPORTED_PDU, paths[0])) {
        if (options->search_baud)
            baud_search_begin(&listeners[0].search, &ports[0]);
        for (size_t i = count; i-- > 0;)
            port_pause(&ports[i], false);
        session_run(&session);
        for (size_t i = count; i-- > 0;)
            port_drain(&ports[i]);
        baud_search_end(&listeners[0].search);
    }
    while (opened > 0)
        port_close(&ports[--opened]);
    return session_end(&session);
}

bool run_listen(const options_t *options)
{
    const char *sender = options->values[OPTION_SENDER];
    direction_t direction = DIRECTION_UNKNOWN;

    if (g_strcmp0(sender, "device") == 0)
        direction = DIRECTION_TO_HOST;
    else if (g_strcmp0(sender, "host") == 0)
        direction = DIRECTION_TO_DEVICE;
    return record_ports(options, 1, (const char *[]){options->values[OPTION_PORT]},
                        &(listener_t){.direction = direction});
}

/* The host's port is watched first, so that a request and its response that arrive together keep their order. */
bool run_tap(const options_t *options)
{
    return record_ports(options, 2, (const char *[]){options->values[OPTION_PORT], options->values[OPTION_HOST_PORT]},
                        (listener_t[]){{.direction = DIRECTION_TO_HOST}, {.direction = DIRECTION_TO_DEVICE}});
}
