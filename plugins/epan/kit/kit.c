/* The kit as a whole.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/kit.h"

#include "kit/aes.h"
#include "kit/dependencies.h"
#include "kit/devices.h"
#include "kit/ends.h"
#include "kit/layout.h"
#include "kit/log-notes.h"
#include "kit/news.h"
#include "kit/registry.h"
#include "kit/requests.h"

static module_t *preferences;

module_t *kit_preferences(void)
{
    return preferences;
}

int kit_register(void)
{
    int proto =
        shared_fields_register(&fieldtap_fields, "fieldtap serial stream", "fieldtap", "fieldtap", FIELDS_STREAM);

    preferences = prefs_register_protocol(proto, NULL);
    aes_register();
    dependencies_register();
    ends_register(proto);
    first_pass_register();
    known_devices_register(preferences);
    layout_register();
    link_register();
    log_notes_register(proto);
    news_register();
    shortcuts_register();
    warnings_register(proto);
    return proto;
}

void kit_finish_frame(frame_t *frame)
{
    requests_show_unanswered(frame);
    log_notes_show(frame);
    ends_show(frame);
    common_add_command(frame, frame->outcome.command);
    if (frame->further_command != frame->outcome.command)
        common_add_command(frame, frame->further_command);
    if (frame->info->has_rssi && frame->intact)
        common_add_rssi(frame, frame->info->rssi_dbm);
    frame_write_info(frame);
    news_send(frame);
    /* The tap of `fieldtap` itself carries the ends. */
    if (frame->fields != &fieldtap_fields)
        registry_report(frame->fields, frame->pinfo, &frame->outcome);
}
