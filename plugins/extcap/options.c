/* The subcommands and their options.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "options.h"

#include <string.h>

#include "import-command.h"
#include "import/import.h"
#include "live/modes.h"
#include "os.h"
#include "report.h"

#define MAX_BAUD 100000000

const option_t all_options[OPTION_COUNT] = {
    [OPTION_PORT] = {.name = "port",
                     .kind = KIND_PORT,
                     .required = true,
                     .placeholder = "DEV",
                     .label = "Port",
                     .help = "The serial port on which the device's bytes arrive"},
    [OPTION_OTHER_PORT] = {.name = "other-port",
                           .kind = KIND_LEGACY,
                           .placeholder = "Leave empty",
                           .label = "Override the port",
                           .help = "Is used in place of the port"},
    [OPTION_HOST_PORT] = {.name = "host-port",
                          .kind = KIND_PORT,
                          .required = true,
                          .placeholder = "DEV",
                          .label = "Host's port",
                          .help = "The serial port on which the host's bytes arrive"},
    [OPTION_OTHER_HOST_PORT] = {.name = "other-host-port",
                                .kind = KIND_LEGACY,
                                .placeholder = "Leave empty",
                                .label = "Override the host's port",
                                .help = "Is used in place of the host's port"},
    [OPTION_LINK] = {.name = "link",
                     .kind = KIND_TEXT,
                     .required = true,
                     .placeholder = "PATH",
                     .label = "Link",
                     .help = "The path that the application opens instead of the port"},
    [OPTION_CONNECT] = {.name = "connect",
                        .kind = KIND_TEXT,
                        .required = true,
                        .placeholder = "HOST:PORT",
                        .label = "Server",
                        .help = "The raw serial server"},
    [OPTION_RECONNECT] = {.name = "reconnect",
                          .kind = KIND_FLAG,
                          .label = "Reconnect",
                          .help = "Connect again when the server closes, rather than stop"},
    [OPTION_BITRATE] = {.name = "bitrate",
                        .kind = KIND_CHOICE,
                        .required = true,
                        .placeholder = "N",
                        .label = "CAN bit rate",
                        .help = "The bus's rate in bit/s",
                        .choices = "1000000 800000 750000 500000 250000 125000 100000 83300 50000 20000 10000"},
    [OPTION_DATA_BITRATE] = {.name = "data-bitrate",
                             .kind = KIND_CHOICE,
                             .placeholder = "N",
                             .label = "CAN FD data rate",
                             .help = "The rate of CAN FD's data phase in bit/s",
                             .choices = "auto 2000000 5000000"},
    [OPTION_LISTEN_ONLY] = {.name = "listen-only",
                            .kind = KIND_FLAG,
                            .label = "Listen only",
                            .help = "Do not acknowledge frames (not all adapters can)"},
    [OPTION_PROTOCOL] = {.name = "protocol",
                         .kind = KIND_CHOICE,
                         .placeholder = "NAME",
                         .label = "Protocol",
                         .help = "What the line speaks",
                         .choices = "auto"},
    [OPTION_BAUD] =
        {.name = "baud",
         .kind = KIND_TEXT,
         .placeholder = "RATE",
         .label = "Baud rate",
         .help =
             "Any rate; by default the protocol's or the stick's. listen also takes auto, which tries the usual ones"},
    [OPTION_PARITY] = {.name = "parity",
                       .kind = KIND_CHOICE,
                       .placeholder = "KIND",
                       .label = "Parity",
                       .help = "The line's parity bit, by default the protocol's",
                       .choices = "auto none even odd"},
    [OPTION_SENDER] = {.name = "sender",
                       .kind = KIND_CHOICE,
                       .placeholder = "WHO",
                       .label = "Sender",
                       .help = "Who sends on this line",
                       .choices = "either device host"},
    [OPTION_FORMAT] =
        {.name = "format", .kind = KIND_CHOICE, .placeholder = "NAME", .help = "The file's format", .choices = "auto"},
    [OPTION_SWAP] = {.name = "swap", .kind = KIND_FLAG, .help = "Exchange the two directions"},
    [OPTION_OUTPUT] = {.name = "output",
                       .letter = 'o',
                       .kind = KIND_TEXT,
                       .required = true,
                       .placeholder = "FILE",
                       .help = "The pcapng file to write, or - for standard output"},
    [OPTION_RING] = {.name = "ring-buffer",
                     .letter = 'b',
                     .kind = KIND_LIST,
                     .placeholder = "KEY:N",
                     .help = "filesize:KB begins a new file at that size; files:N keeps only the latest N"},
};

static bool run_proxy(const options_t *options)
{
    return os_proxy(options);
}

#define TAKES(name) (1U << OPTION_##name)
#define LIVE (TAKES(OUTPUT) | TAKES(RING))
#define PORT (LIVE | TAKES(PORT) | TAKES(OTHER_PORT) | TAKES(BAUD))
#define SERIAL (PORT | TAKES(PARITY) | TAKES(PROTOCOL))

const command_t all_commands[] = {
    {.name = "listen",
     .title = "Serial port",
     .summary = "Listen to one serial port, without writing to it",
     .options = SERIAL | TAKES(SENDER),
     .link_type = LINK_EXPORTED_PDU,
     .live = true,
     .run = run_listen},
    {.name = "proxy",
     .title = "Serial proxy",
     .summary = "Stand between an application and its serial device",
     .options = SERIAL | TAKES(LINK),
     .link_type = LINK_EXPORTED_PDU,
     .live = true,
     .run = run_proxy},
    {.name = "tap",
     .title = "Serial tap",
     .summary = "Listen to both lines of a serial link on two ports",
     .options = SERIAL | TAKES(HOST_PORT) | TAKES(OTHER_HOST_PORT),
     .link_type = LINK_EXPORTED_PDU,
     .live = true,
     .run = run_tap},
    {.name = "tcp",
     .title = "Serial server",
     .summary = "Listen to a raw serial server",
     .options = LIVE | TAKES(CONNECT) | TAKES(RECONNECT) | TAKES(PROTOCOL),
     .link_type = LINK_EXPORTED_PDU,
     .live = true,
     .run = run_tcp},
    {.name = "slcan",
     .title = "CAN adapter",
     .summary = "Listen to a CAN bus through a serial adapter",
     .options = PORT | TAKES(BITRATE) | TAKES(DATA_BITRATE) | TAKES(LISTEN_ONLY),
     .link_type = LINK_SOCKETCAN,
     .live = true,
     .run = run_slcan},
    {.name = "import",
     .summary = "Turn a dump, a log or a folder of logs into a capture",
     .options = TAKES(PROTOCOL) | TAKES(FORMAT) | TAKES(SWAP) | TAKES(OUTPUT),
     .link_type = LINK_EXPORTED_PDU,
     .run = run_import},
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

bool command_searches_baud(const command_t *command)
{
    return command->run == run_listen;
}

char **option_choices(option_id_t id, const command_t *command)
{
    g_autoptr(GString) choices = g_string_new(all_options[id].choices);

    for (const framer_t *const *framer = all_framers; id == OPTION_PROTOCOL && *framer; framer++)
        g_string_append_printf(choices, " %s", (*framer)->name);
    if (id == OPTION_PROTOCOL && !command->live)
        g_string_append_printf(choices, " %s", line_protocol);
    if (id == OPTION_FORMAT)
        import_list_formats(choices);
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

        bool is_form_of_it = g_str_has_prefix(framer->name, name) && framer->name[strlen(name)] == '.';
        bool is_serial = framer->baud != 0;

        if (is_form_of_it && (is_serial || !best))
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

    if (!value && option->required && option->letter)
        return fail("%s needs -%c %s (%s)", command->name, option->letter, option->placeholder, option->help);
    if (!value && option->required)
        return fail("%s needs --%s %s (%s)", command->name, option->name, option->placeholder, option->help);
    if (!value || option->kind != KIND_CHOICE || (id == OPTION_PROTOCOL && options->framer))
        return true;

    g_auto(GStrv) choices = option_choices(id, command);
    g_autofree char *list = list_choices(id, command);

    return g_strv_contains((const char *const *)choices, value) ||
           fail("--%s cannot be \"%s\". Choose one of: %s", option->name, value, list);
}

static void take_override(char **values, option_id_t legacy, option_id_t id)
{
    if (!values[legacy])
        return;
    if (values[id] && !g_str_equal(values[id], values[legacy]))
        report_warning("%s is used, and not %s, because --%s is set: in Wireshark's dialog, under Older settings",
                       values[legacy], values[id], all_options[legacy].name);
    g_free(values[id]);
    values[id] = g_steal_pointer(&values[legacy]);
}

static bool read_setting(const char *text, const char *key, guint64 *number)
{
    return g_str_has_prefix(text, key) && g_ascii_string_to_unsigned(text + strlen(key), 10, 1, G_MAXINT, number, NULL);
}

/* The words and the kilobyte of 1000 bytes are dumpcap's. */
static bool interpret_ring(options_t *options)
{
    g_auto(GStrv) settings = g_strsplit(options->values[OPTION_RING], ",", 0);
    guint64 kilobytes = 0;
    guint64 files = 0;

    for (char **each = settings; *each; each++) {
        if (!read_setting(*each, "filesize:", &kilobytes) && !read_setting(*each, "files:", &files))
            return fail("-b cannot be \"%s\". Give filesize:KB or files:N, as in -b filesize:10000 -b files:20", *each);
    }
    options->ring_size = kilobytes * 1000;
    options->ring_files = (unsigned)files;
    return kilobytes || fail("a ring needs the size of its files, as in -b filesize:10000");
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
    take_override(values, OPTION_OTHER_PORT, OPTION_PORT);
    take_override(values, OPTION_OTHER_HOST_PORT, OPTION_HOST_PORT);
    if (!command->live && g_strcmp0(values[OPTION_PROTOCOL], line_protocol) == 0)
        options->line_dissector = line_protocol;
    else if (values[OPTION_PROTOCOL])
        options->framer = find_framer(values[OPTION_PROTOCOL]);
    for (option_id_t id = 0; id < OPTION_COUNT; id++) {
        if ((command->options >> id & 1) && !check_option(options, command, id))
            return false;
    }
    options->search_baud = g_strcmp0(values[OPTION_BAUD], "auto") == 0;
    if (options->search_baud && !command_searches_baud(command))
        return fail("only listen takes --baud auto. Find the rate with that, and give it to %s", command->name);
    if (values[OPTION_BAUD] && !options->search_baud &&
        !g_ascii_string_to_unsigned(values[OPTION_BAUD], 10, 1, MAX_BAUD, &baud, NULL))
        return fail("--baud cannot be \"%s\". Give a whole number of bit/s, such as 57600", values[OPTION_BAUD]);
    options->baud = (unsigned)baud;
    if (g_strcmp0(values[OPTION_DATA_BITRATE], "auto") == 0)
        g_clear_pointer(&values[OPTION_DATA_BITRATE], g_free);
    return !values[OPTION_RING] || interpret_ring(options);
}

/* Where GLib puts the options that are not one string. */
typedef struct {
    gboolean flag;
    char **list;
} parsed_t;

static GOptionEntry entry_for(option_id_t id, const command_t *command, char **value, parsed_t *parsed,
                              GPtrArray *texts)
{
    const option_t *option = &all_options[id];
    GOptionEntry entry = {
        .long_name = option->name,
        .short_name = option->letter,
        .arg = G_OPTION_ARG_FILENAME,
        .arg_data = value,
        .description = option->help,
        .arg_description = option->placeholder,
    };

    if (option->kind == KIND_FLAG) {
        entry.arg = G_OPTION_ARG_NONE;
        entry.arg_data = &parsed->flag;
    } else if (option->kind == KIND_LIST) {
        entry.arg = G_OPTION_ARG_FILENAME_ARRAY;
        entry.arg_data = &parsed->list;
    } else if (option->kind == KIND_LEGACY) {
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
    g_autofree char *usage_name = g_strconcat("fieldtap ", command->name, NULL);
    g_autoptr(GOptionContext) context = g_option_context_new(command->live ? NULL : "FILE|FOLDER...");
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    GOptionEntry entries[OPTION_COUNT + 1] = {0};
    parsed_t parsed[OPTION_COUNT] = {0};
    size_t count = 0;

    if (!command_is_available(command))
        return fail("the proxy runs only on Linux. To watch a USB stick that another program uses, capture its USB "
                    "traffic, on Windows with USBPcap");
    for (option_id_t id = 0; id < OPTION_COUNT; id++) {
        if (command->options >> id & 1)
            entries[count++] = entry_for(id, command, &options->values[id], &parsed[id], texts);
        if (extcap && id == OPTION_OUTPUT)
            entries[count - 1].long_name = "fifo";
    }
    g_set_prgname(usage_name);
    g_option_context_set_summary(context, command->summary);
    g_option_context_add_main_entries(context, entries, NULL);
    g_option_context_set_ignore_unknown_options(context, extcap);
    if (!g_option_context_parse_strv(context, &argv, &error))
        return fail("%s. See fieldtap %s --help", error->message, command->name);
    for (option_id_t id = 0; id < OPTION_COUNT; id++) {
        if (parsed[id].flag)
            options->values[id] = g_strdup("yes");
        if (parsed[id].list)
            options->values[id] = g_strjoinv(",", parsed[id].list);
        g_strfreev(parsed[id].list);
    }

    int argc = (int)g_strv_length(argv);
    int next = argc > 1 && g_str_equal(argv[1], "--") ? 2 : 1;

    if (!command->live && next == argc)
        return fail("%s needs a FILE to read, or - for standard input", command->name);
    if (!command->live)
        options->inputs = g_strdupv(argv + next);
    else if (!extcap && next < argc)
        return fail("unexpected argument \"%s\". See fieldtap %s --help", argv[next], command->name);
    return interpret(options, command);
}

void options_clear(options_t *options)
{
    for (option_id_t id = 0; id < OPTION_COUNT; id++)
        g_clear_pointer(&options->values[id], g_free);
    g_clear_pointer(&options->inputs, g_strfreev);
}
