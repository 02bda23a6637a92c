/* fieldtap: live serial capture and log import, as a command and as Wireshark's extcap.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdio.h>
#include <stdlib.h>

#include "extcap.h"
#include "options.h"
#include "os.h"
#include "report.h"

#define EXIT_USAGE 2

static void print_usage(FILE *to)
{
    fputs("Usage: fieldtap COMMAND [OPTION...] -o FILE\n\n", to);
    for (const command_t *command = all_commands; command->name; command++) {
        if (command_is_available(command))
            fprintf(to, "  %-8s%s\n", command->name, command->summary);
    }
    fputs("\nfieldtap COMMAND --help lists a command's options.\n", to);
}

static int run(int argc, char **argv)
{
    const command_t *command = argc > 1 ? command_find(argv[1]) : NULL;
    options_t options = {0};

    if (!command && extcap_is_caller(argc, argv))
        return extcap_run(argc, argv) ? EXIT_SUCCESS : EXIT_FAILURE;
    if (argc > 1 && g_str_equal(argv[1], "--version")) {
        puts("fieldtap " FIELDTAP_VERSION);
        return EXIT_SUCCESS;
    }
    if (argc > 1 && (g_str_equal(argv[1], "--help") || g_str_equal(argv[1], "-h"))) {
        print_usage(stdout);
        return EXIT_SUCCESS;
    }
    if (!command) {
        if (argc > 1)
            report("there is no command \"%s\"", argv[1]);
        print_usage(stderr);
        return EXIT_USAGE;
    }

    int status = EXIT_USAGE;

    if (options_parse(&options, command, argv + 1, false))
        status = command->run(&options) ? EXIT_SUCCESS : EXIT_FAILURE;
    options_clear(&options);
    return status;
}

int main(int argc G_GNUC_UNUSED, char **argv)
{
    g_auto(GStrv) arguments = os_init(argv);
    int status = run((int)g_strv_length(arguments), arguments);

    report_flush();
    return status;
}
