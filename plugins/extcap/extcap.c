/* Wireshark's extcap interface: each live subcommand is a capture interface.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "extcap.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "options.h"
#include "os.h"
#include "report.h"

#define PREFIX "fieldtap-"

/* NULL if the argument is absent; else its value, which may be "". */
static const char *argument(int argc, char **argv, const char *name)
{
    size_t length = strlen(name);

    for (int i = 1; i < argc && argv[i]; i++) {
        if (strncmp(argv[i], name, length) == 0 && argv[i][length] == '=')
            return argv[i] + length + 1;
        if (g_str_equal(argv[i], name))
            return i + 1 < argc ? argv[i + 1] : "";
    }
    return NULL;
}

bool extcap_is_caller(int argc, char **argv)
{
    return argument(argc, argv, "--extcap-interfaces") || argument(argc, argv, "--extcap-interface") ||
           argument(argc, argv, "--extcap-version");
}

static void print_interfaces(void)
{
    printf("extcap {version=%s}\n", FIELDTAP_VERSION);
    for (const command_t *command = all_commands; command->name; command++) {
        if (command->live && command_is_available(command))
            printf("interface {value=" PREFIX "%s}{display=%s}\n", command->name, command->summary);
    }
}

static void print_port(void *number, const char *path, const char *name)
{
    if (!strpbrk(path, "{}\n") && !strpbrk(name, "{}\n"))
        printf("value {arg=%u}{value=%s}{display=%s}\n", *(option_id_t *)number, path, name);
}

static void print_values(const command_t *command, option_id_t id)
{
    if (all_options[id].kind == KIND_PORT)
        os_list_ports(print_port, &id);
    if (all_options[id].kind != KIND_CHOICE)
        return;

    g_auto(GStrv) choices = option_choices(id, command);

    for (char **choice = choices; *choice; choice++)
        printf("value {arg=%u}{value=%s}{display=%s}{default=%s}\n", id, *choice, *choice,
               choice == choices ? "true" : "false");
}

static void print_option(option_id_t id)
{
    static const char *const types[] = {
        [KIND_TEXT] = "string",     [KIND_FLAG] = "boolflag",      [KIND_PORT] = "selector",
        [KIND_CHOICE] = "selector", [KIND_DIALOG_TEXT] = "string",
    };
    const option_t *option = &all_options[id];

    printf("arg {number=%u}{call=--%s}{display=%s}{type=%s}{tooltip=%s}", id, option->name, option->label,
           types[option->kind], option->help);
    if (option->kind == KIND_PORT)
        printf("{reload=true}{placeholder=Look again}");
    else if (id == OPTION_BAUD)
        printf("{placeholder=The protocol's}{validation=^[0-9]*$}");
    else if (option->kind == KIND_TEXT || option->kind == KIND_DIALOG_TEXT)
        printf("{placeholder=%s}", option->placeholder);
    /* A port may come from either of two fields, so the dialog can demand neither. */
    puts(option->required && option->kind != KIND_PORT ? "{required=true}" : "");
}

/* With `reloaded`, only that option's values. */
static void print_config(const command_t *command, const char *reloaded)
{
    for (option_id_t id = 0; id < OPTION_COUNT; id++) {
        if (!(command->options >> id & 1) || !all_options[id].label)
            continue;
        if (!reloaded)
            print_option(id);
        if (!reloaded || g_str_equal(reloaded + strspn(reloaded, "-"), all_options[id].name))
            print_values(command, id);
    }
}

static bool capture(const command_t *command, int argc, char **argv)
{
    const char *filter = argument(argc, argv, "--extcap-capture-filter");
    options_t options = {0};

    report_only_problems();
    if (filter && *filter)
        report("capture filters are not supported, and everything is recorded. Use a display filter.");

    bool done = options_parse(&options, command, argv, true) && command->run(&options);

    options_clear(&options);
    return done;
}

bool extcap_run(int argc, char **argv)
{
    const char *name = argument(argc, argv, "--extcap-interface");
    const command_t *command = name && g_str_has_prefix(name, PREFIX) ? command_find(name + strlen(PREFIX)) : NULL;

    if (!name)
        print_interfaces();
    else if (!command || !command->live)
        return fail("there is no interface \"%s\"", name);
    else if (argument(argc, argv, "--capture"))
        return capture(command, argc, argv);
    else if (argument(argc, argv, "--extcap-dlts"))
        puts(command->link_type == LINK_SOCKETCAN ? "dlt {number=227}{name=CAN_SOCKETCAN}{display=SocketCAN}"
                                                  : "dlt {number=252}{name=WIRESHARK_UPPER_PDU}{display=Exported PDU}");
    else if (argument(argc, argv, "--extcap-config"))
        print_config(command, argument(argc, argv, "--extcap-reload-option"));
    return true;
}
