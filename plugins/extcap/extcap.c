/* Wireshark's extcap interface: each live subcommand is a capture interface, and so is each stick that its USB name
 * identifies.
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
#include "sticks.h"
#include "toolbar.h"

#define PREFIX "fieldtap-"

/* Wireshark sorts interfaces by name, so fieldtap-at-ttyUSB0 comes first. */
#define STICK_PREFIX PREFIX "at-"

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

typedef struct {
    char *path;
    char *name;
    const framer_t *framer; /* NULL unless it is a known stick. */
} listed_port_t;

static void free_port(void *data)
{
    listed_port_t *port = data;

    g_free(port->path);
    g_free(port->name);
    g_free(port);
}

/* A brace or a line end would break the sentence that names the port. */
static void add_port(void *ports, const char *path, const char *name)
{
    if (strpbrk(path, "{}\n"))
        return;

    listed_port_t *port = g_new(listed_port_t, 1);

    *port = (listed_port_t){
        .path = g_strdup(path), .name = g_strdelimit(g_strdup(name), "{}\n", ' '), .framer = stick_protocol(name)};
    g_ptr_array_add(ports, port);
}

static GPtrArray *list_ports(void)
{
    GPtrArray *ports = g_ptr_array_new_with_free_func(free_port);

    os_list_ports(add_port, ports);
    return ports;
}

/* Wireshark makes the names of preferences from it. */
static char *stick_interface(const listed_port_t *port)
{
    g_autofree char *device = os_port_device(port->path);
    g_autofree char *base = g_path_get_basename(device);

    return g_strconcat(STICK_PREFIX, g_strcanon(base, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-", '_'), NULL);
}

/* The port behind a stick's interface, to be freed; or NULL if it is not plugged in. */
static char *find_stick(const char *interface)
{
    g_autoptr(GPtrArray) ports = list_ports();

    for (guint i = 0; i < ports->len; i++) {
        const listed_port_t *port = ports->pdata[i];
        g_autofree char *name = stick_interface(port);

        if (port->framer && g_str_equal(name, interface))
            return g_strdup(port->path);
    }
    return NULL;
}

static void print_interfaces(void)
{
    g_autoptr(GPtrArray) ports = list_ports();

    printf("extcap {version=%s}{display=fieldtap}\n", FIELDTAP_VERSION);
    for (guint i = 0; i < ports->len; i++) {
        const listed_port_t *port = ports->pdata[i];
        g_autofree char *name = stick_interface(port);

        if (port->framer)
            printf("interface {value=%s}{display=%s stick, %u baud}\n", name, port->framer->name, port->framer->baud);
    }
    for (const command_t *command = all_commands; command->name; command++) {
        if (command->live && command_is_available(command))
            printf("interface {value=" PREFIX "%s}{display=%s}\n", command->name, command->title);
    }
    toolbar_print_controls();
}

static bool suits(const listed_port_t *port, const command_t *command)
{
    return command->link_type == LINK_SOCKETCAN ? stick_speaks_slcan(port->name) : port->framer != NULL;
}

/* The ports that suit the command, and then the others. */
static GPtrArray *rank_ports(const GPtrArray *ports, const command_t *command)
{
    GPtrArray *ranked = g_ptr_array_new();
    int suitable = 0;

    for (guint i = 0; i < ports->len; i++) {
        if (suits(ports->pdata[i], command))
            g_ptr_array_insert(ranked, suitable++, ports->pdata[i]);
        else
            g_ptr_array_add(ranked, ports->pdata[i]);
    }
    return ranked;
}

/* Wireshark 4.0 has no list that can also be typed in. So a port is text, and its tooltip lists the ports. A known
 * stick is filled in; a CAN adapter is not, because opening it at a wrong rate disturbs its bus. */
static void print_port_details(const command_t *command, option_id_t id)
{
    g_autoptr(GPtrArray) ports = list_ports();
    g_autoptr(GPtrArray) ranked = rank_ports(ports, command);

    printf("{tooltip=%s. %s", all_options[id].help, ranked->len ? "Found: " : "None has been found");
    for (guint i = 0; i < ranked->len; i++) {
        const listed_port_t *port = ranked->pdata[i];

        printf("%s%s", i ? ", " : "", port->path);
        if (!strstr(port->path, port->name))
            printf(" (%s)", port->name);
    }
    printf("}");
    if (!ranked->len)
        return;

    const listed_port_t *first = ranked->pdata[0];

    printf("{placeholder=Such as %s}", first->path);
    if (first->framer && id == OPTION_PORT && command->link_type != LINK_SOCKETCAN)
        printf("{default=%s}", first->path);
}

static void print_choices(const command_t *command, option_id_t id)
{
    g_auto(GStrv) choices = option_choices(id, command);

    for (char **choice = choices; *choice; choice++)
        printf("value {arg=%u}{value=%s}{display=%s}{default=%s}\n", id, *choice, *choice,
               choice == choices ? "true" : "false");
}

static void print_option(const command_t *command, option_id_t id)
{
    static const char *const types[] = {
        [KIND_TEXT] = "string",     [KIND_FLAG] = "boolflag", [KIND_PORT] = "string",
        [KIND_CHOICE] = "selector", [KIND_LEGACY] = "string",
    };
    const option_t *option = &all_options[id];

    printf("arg {number=%u}{call=--%s}{display=%s}{type=%s}", id, option->name, option->label, types[option->kind]);
    if (option->kind == KIND_PORT)
        print_port_details(command, id);
    else
        printf("{tooltip=%s}", option->help);
    if (id == OPTION_BAUD && command_searches_baud(command))
        printf("{placeholder=The protocol's or the stick's. Type auto to find it}{validation=^([0-9]*|auto)$}");
    else if (id == OPTION_BAUD)
        printf("{placeholder=The protocol's or the stick's}{validation=^[0-9]*$}");
    else if (option->kind == KIND_TEXT || option->kind == KIND_LEGACY)
        printf("{placeholder=%s}", option->placeholder);
    printf("{group=%s}", option->kind == KIND_LEGACY ? "Older settings" : "Capture");
    puts(option->required ? "{required=true}" : "");
    if (option->kind == KIND_CHOICE)
        print_choices(command, id);
}

static void print_config(const command_t *command, bool is_stick)
{
    for (option_id_t id = 0; id < OPTION_COUNT; id++) {
        bool settled = is_stick && (id == OPTION_PORT || id == OPTION_OTHER_PORT);

        if ((command->options >> id & 1) && all_options[id].label && !settled)
            print_option(command, id);
    }
}

/* `stick` is the name of the interface if that is a stick's, and else NULL. */
static bool capture(const command_t *command, const char *stick, int argc, char **argv)
{
    const char *filter = argument(argc, argv, "--extcap-capture-filter");
    options_t options = {.values[OPTION_PORT] = stick ? find_stick(stick) : NULL};

    if (stick && !options.values[OPTION_PORT])
        return fail("the stick at %s is not plugged in", stick + strlen(STICK_PREFIX));
    report_only_problems();
    toolbar_open(argument(argc, argv, "--extcap-control-in"), argument(argc, argv, "--extcap-control-out"));
    if (filter && *filter)
        report_warning("capture filters are not supported, and everything is recorded. Use a display filter.");

    bool done = options_parse(&options, command, argv, true) && command->run(&options);

    toolbar_close();
    options_clear(&options);
    return done;
}

bool extcap_run(int argc, char **argv)
{
    const char *name = argument(argc, argv, "--extcap-interface");

    if (!name) {
        print_interfaces();
        return true;
    }

    bool is_stick = g_str_has_prefix(name, STICK_PREFIX);
    const command_t *command = NULL;

    if (g_str_has_prefix(name, PREFIX))
        command = command_find(is_stick ? "listen" : name + strlen(PREFIX));
    if (!command || !command->live)
        return fail("there is no interface \"%s\"", name);
    if (argument(argc, argv, "--capture"))
        return capture(command, is_stick ? name : NULL, argc, argv);
    if (argument(argc, argv, "--extcap-dlts"))
        puts(command->link_type == LINK_SOCKETCAN ? "dlt {number=227}{name=CAN_SOCKETCAN}{display=SocketCAN}"
                                                  : "dlt {number=252}{name=WIRESHARK_UPPER_PDU}{display=Exported PDU}");
    else if (argument(argc, argv, "--extcap-config"))
        print_config(command, is_stick);
    return true;
}
