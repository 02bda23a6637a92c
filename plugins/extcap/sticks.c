/* Knows a stick by its USB name, as in usb-EnOcean_GmbH_EnOcean_USB_300_DC_FT123456-if00-port0.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "sticks.h"

#include "os.h"

typedef struct {
    const char *path;
    const framer_t *framer;
} search_t;

/* udev writes a space as an underscore. */
static bool name_matches(const char *name, const char *patterns)
{
    g_autofree char *plain = g_strdelimit(g_ascii_strdown(name, -1), "_", ' ');
    g_auto(GStrv) choices = g_strsplit(patterns ? patterns : "", "|", 0);

    for (char **each = choices; *each; each++) {
        if (g_pattern_match_simple(*each, plain))
            return true;
    }
    return false;
}

const framer_t *stick_protocol(const char *name)
{
    for (const framer_t *const *each = all_framers; *each; each++) {
        if (name_matches(name, (*each)->usb_name))
            return *each;
    }
    return NULL;
}

bool stick_speaks_slcan(const char *name)
{
    return name_matches(name, "*canable*");
}

static void check_port(void *context, const char *path, const char *name)
{
    search_t *search = context;
    g_autofree char *listed = os_port_device(path);
    g_autofree char *wanted = os_port_device(search->path);

    if (g_str_equal(listed, wanted))
        search->framer = stick_protocol(name);
}

const framer_t *stick_protocol_at(const char *path)
{
    search_t search = {.path = path};

    os_list_ports(check_port, &search);
    return search.framer;
}
