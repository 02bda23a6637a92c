/* The subcommands and their options.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "options.h"

#include <string.h>

#include "import-command.h"
#include "live/modes.h"
#include "os.h"
#include "report.h"

#define FASTEST_BAUD 100000000

const option_t all_options[OPTION_COUNT] = {
    [OPTION_PORT] = {"port", KIND_PORT, true, "DEV", "Port", "The serial port on which the device's bytes arrive",
                     NULL},
    [OPTION_OTHER_PORT] = {"other-port", KIND_DIALOG_TEXT, false, "/dev/...", "Or this port",
                           "A port that the list lacks", NULL},
    [OPTION_HOST_PORT] = {"host-port", KIND_PORT, true, "DEV", "Host's port",
                          "The serial port on which the host's bytes arrive", NULL},
    [OPTION_OTHER_HOST_PORT] = {"other-host-port", KIND_DIALOG_TEXT, false, "/dev/...", "Or this host's port",
                                "A port that the list lacks", NULL},
    [OPTION_LINK] = {"link", KIND_TEXT, true, "PATH", "Link", "The path that the application opens instead of the port",
                     NULL},
    [OPTION_CONNECT] = {"connect", KIND_TEXT, true, "HOST:PORT", "Server", "The raw serial server", NULL},
    [OPTION_RECONNECT] = {"reconnect", KIND_FLAG, false, NULL, "Reconnect",
                          "Connect again when the server closes, rather than stop", NULL},
    [OPTION_BITRATE] = {"bitrate", KIND_CHOICE, true, "N", "CAN bit rate", "The bus's rate in bit/s",
                        "1000000 800000 500000 250000 125000 100000 50000 20000 10000"},
    [OPTION_LISTEN_ONLY] = {"listen-only", KIND_FLAG, false, NULL, "Listen only",
                            "Do not acknowledge frames (not all adapters can)", NULL},
    [OPTION_PROTOCOL] = {"protocol", KIND_CHOICE, false, "NAME", "Protocol", "What the line speaks", "auto"},
    [OPTION_BAUD] = {"baud", KIND_TEXT, false, "RATE", "Baud rate", "Any rate; by default the protocol's", NULL},
    [OPTION_SENDER] = {"sender", KIND_CHOICE, false, "WHO", "Sender", "Who sends on this line", "either device host"},
    [OPTION_FORMAT] = {"format", KIND_CHOICE, false, "NAME", NULL, "The file's format",
                       "auto raw hex socat candump trc asc icotronic csv"},
    [OPTION_SWAP] = {"swap", KIND_FLAG, false, NULL, NULL, "Exchange the two directions", NULL},
    [OPTION_OUTPUT] = {"output", KIND_TEXT, true, "FILE", NULL, "The pcapng file to write, or - for standard output",
                       NULL},
};

static bool run_proxy(const options_t *options)
{
    return os_proxy(options);
}

#define TAKES(name) (1U << OPTION_##name)
#define PORT (TAKES(PORT) | TAKES(OTHER_PORT) | TAKES(BAUD) | TAKES(OUTPUT))

const command_t all_commands[] = {
    {"listen", "Listen to one serial port, without writing to it", PORT | TAKES(PROTOCOL) | TAKES(SENDER),
     LINK_EXPORTED_PDU, true, run_listen},
    {"proxy", "Stand between an application and its serial device", PORT | TAKES(PROTOCOL) | TAKES(LINK),
     LINK_EXPORTED_PDU, true, run_proxy},
    {"tap", "Listen to both lines of a serial link on two ports",
     PORT | TAKES(PROTOCOL) | TAKES(HOST_PORT) | TAKES(OTHER_HOST_PORT), LINK_EXPORTED_PDU, true, run_tap},
    {"tcp", "Listen to a raw serial server", TAKES(CONNECT) | TAKES(RECONNECT) | TAKES(PROTOCOL) | TAKES(OUTPUT),
     LINK_EXPORTED_PDU, true, run_tcp},
    {"slcan", "Listen to a CAN bus through a serial adapter", PORT | TAKES(BITRATE) | TAKES(LISTEN_ONLY),
     LINK_SOCKETCAN, true, run_slcan},
    {"import", "Turn a dump or a log into a capture", TAKES(PROTOCOL) | TAKES(FORMAT) | TAKES(SWAP) | TAKES(OUTPUT),
     LINK_EXPORTED_PDU, false, run_import},
    {0},
};

/* Its packets have no framing of their own. */
static const char line_protocol[] = "wm_bus";

const command_t *command_find(const char *name)
{
    const command_t *command = all_commands;

    while (command->name && strcmp(command->name, name) != 0)
        command++;
    return command->name ? command : NULL;
}

bool command_is_available(const command_t *command)
{
    return command->run != run_proxy || os_proxy;
}

char **option_choices(option_id_t id, const command_t *command)
{
    g_autoptr(GString) choices = g_string_new(all_options[id].choices);

    for (const framer_t *const *framer = all_framers; id == OPTION_PROTOCOL && *framer; framer++)
        g_string_append_printf(choices, " %s", (*framer)->name);
    if (id == OPTION_PROTOCOL && !command->live)
        g_string_append_printf(choices, " %s", line_protocol);
    return g_strsplit(choices->str, " ", 0);
}

/* "bsmp" stands for the form that a serial line carries. */
static const framer_t *find_framer(const char *name)
{
    const framer_t *best = NULL;

    for (const framer_t *const *each = all_framers; *each; each++) {
        const framer_t *framer = *each;

        if (g_str_equal(framer->name, name))
            return framer;
        if (g_str_has_prefix(framer->name, name) && framer->name[strlen(name)] == '.' && (!best || framer->baud))
            best = framer;
    }
    return best;
}

static char *list_choices(option_id_t id, const command_t *command)
{
    g_auto(GStrv) choices = option_choices(id, command);

    return g_strjoinv(", ", choices);
}

static bool check_option(const options_t *options, const command_t *command, option_id_t id)
{
    const option_t *option = &all_options[id];
    const char *value = options->values[id];

    if (!value && option->required)
        return fail("%s needs %s%s %s (%s)", command->name, id == OPTION_OUTPUT ? "-" : "--",
                    id == OPTION_OUTPUT ? "o" : option->name, option->placeholder, option->help);
    if (!value || option->kind != KIND_CHOICE || (id == OPTION_PROTOCOL && options->framer))
        return true;

    g_auto(GStrv) choices = option_choices(id, command);
    g_autofree char *list = list_choices(id, command);

    return g_strv_contains((const char *const *)choices, value) ||
           fail("--%s cannot be \"%s\". Choose one of: %s", option->name, value, list);
}

static void prefer(char **values, option_id_t other, option_id_t id)
{
    if (values[other]) {
        g_free(values[id]);
        values[id] = g_steal_pointer(&values[other]);
    }
}

static bool interpret(options_t *options, const command_t *command)
{
    char **values = options->values;
    guint64 baud = 0;

    /* Wireshark passes empty values for fields that were left alone. */
    for (option_id_t id = 0; id < OPTION_COUNT; id++) {
        if (values[id] && !values[id][0])
            g_clear_pointer(&values[id], g_free);
    }
    prefer(values, OPTION_OTHER_PORT, OPTION_PORT);
    prefer(values, OPTION_OTHER_HOST_PORT, OPTION_HOST_PORT);
    options->framer = values[OPTION_PROTOCOL] ? find_framer(values[OPTION_PROTOCOL]) : NULL;
    options->line_dissector = g_strcmp0(values[OPTION_PROTOCOL], line_protocol) == 0 ? line_protocol : NULL;
    for (option_id_t id = 0; id < OPTION_COUNT; id++) {
        if ((command->options >> id & 1) && !check_option(options, command, id))
            return false;
    }
    if (values[OPTION_BAUD] && !g_ascii_string_to_unsigned(values[OPTION_BAUD], 10, 1, FASTEST_BAUD, &baud, NULL))
        return fail("--baud cannot be \"%s\". Give a whole number of bit/s, such as 57600", values[OPTION_BAUD]);
    options->baud = (unsigned)baud;
    return true;
}

static GOptionEntry entry_for(option_id_t id, const command_t *command, char **value, gboolean *flag, GPtrArray *texts)
{
    const option_t *option = &all_options[id];
    GOptionEntry entry = {
        option->name,       id == OPTION_OUTPUT ? 'o' : 0, 0, G_OPTION_ARG_FILENAME, value, option->help,
        option->placeholder};

    if (option->kind == KIND_FLAG) {
        entry.arg = G_OPTION_ARG_NONE;
        entry.arg_data = flag;
    } else if (option->kind == KIND_DIALOG_TEXT) {
        entry.flags = G_OPTION_FLAG_HIDDEN;
    } else if (option->kind == KIND_CHOICE) {
        g_autofree char *list = list_choices(id, command);
        char *help = g_strconcat(option->help, ": ", list, NULL);

        g_ptr_array_add(texts, help);
        entry.description = help;
    }
    return entry;
}

bool options_parse(options_t *options, const command_t *command, char **arguments, bool extcap)
{
    g_auto(GStrv) argv = g_strdupv(arguments);
    g_autofree char *usage = g_strconcat(command->name, command->live ? "" : " FILE", NULL);
    g_autoptr(GOptionContext) context = g_option_context_new(usage);
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    GOptionEntry entries[OPTION_COUNT + 1] = {0};
    gboolean flags[OPTION_COUNT] = {0};
    size_t count = 0;

    if (!command_is_available(command))
        return fail("there is no proxy on this system, which has no pseudo-terminals. To watch a USB stick that "
                    "another program uses, capture it with USBPcap");
    for (option_id_t id = 0; id < OPTION_COUNT; id++) {
        if (command->options >> id & 1)
            entries[count++] = entry_for(id, command, &options->values[id], &flags[id], texts);
        if (extcap && id == OPTION_OUTPUT)
            entries[count - 1].long_name = "fifo";
    }
    g_option_context_set_summary(context, command->summary);
    g_option_context_add_main_entries(context, entries, NULL);
    g_option_context_set_ignore_unknown_options(context, extcap);
    if (!g_option_context_parse_strv(context, &argv, &error))
        return fail("%s. See fieldtap %s --help", error->message, command->name);
    for (option_id_t id = 0; id < OPTION_COUNT; id++) {
        if (flags[id])
            options->values[id] = g_strdup("yes");
    }

    int argc = (int)g_strv_length(argv);
    int next = argc > 1 && g_str_equal(argv[1], "--") ? 2 : 1;

    if (!command->live && next == argc)
        return fail("%s needs a FILE to read, or - for standard input", command->name);
    if (!command->live)
        options->input = g_strdup(argv[next++]);
    if (!extcap && next < argc)
        return fail("unexpected argument \"%s\". See fieldtap %s --help", argv[next], command->name);
    return interpret(options, command);
}

void options_clear(options_t *options)
{
    for (option_id_t id = 0; id < OPTION_COUNT; id++)
        g_clear_pointer(&options->values[id], g_free);
    g_clear_pointer(&options->input, g_free);
}
