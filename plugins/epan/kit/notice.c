/* Finds out who would see an expert item.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/notice.h"

#include <epan/tap.h>
#include <string.h>

static int expert_tap;

/* By id: items that have been added in this capture, and so count towards the severity in Wireshark's status bar. */
static const expert_field *added[512];

static void begin_capture(void)
{
    expert_tap = find_tap_id("expert");
    memset((void *)added, 0, sizeof added);
}

void notice_register(void)
{
    register_init_routine(begin_capture);
}

bool notice_matters(packet_info *pinfo, const expert_field *ei)
{
    const expert_field **slot = &added[(unsigned)ei->ei % G_N_ELEMENTS(added)];

    if (*slot == ei && !COMPAT_PACKETS_KEEP_SEVERITY)
        return have_tap_listener(expert_tap) || col_get_text(pinfo->cinfo, COL_EXPERT);
    *slot = ei;
    return true;
}
