/* Tools > fieldtap > Watch Findings. Unlike the table, a text window can follow a live capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report/rows.h"

#include <epan/funnel.h>

void proto_register_watch(void);

typedef struct {
    funnel_text_window_t *window;
    survey_t *survey;
    uint32_t last_packet;
} watch_t;

static void reset(void *data)
{
    watch_t *watch = data;

    survey_free(watch->survey);
    watch->survey = survey_new(SURVEY_FINDINGS);
    watch->last_packet = 0;
}

static tap_packet_status take_news(void *data, packet_info *pinfo, epan_dissect_t *dissection _U_, const void *news,
                                   tap_flags_t flags _U_)
{
    watch_t *watch = data;

    if (pinfo->num < watch->last_packet) /* Another capture has begun. */
        reset(watch);
    watch->last_packet = pinfo->num;
    survey_take_news(watch->survey, pinfo, news);
    return TAP_PACKET_REDRAW;
}

static void draw(void *data)
{
    const watch_t *watch = data;
    GString *text = g_string_new(NULL);

    survey_conclude(watch->survey);
    for (unsigned i = 0; i < watch->survey->findings->len; i++) {
        const finding_t *finding = watch->survey->findings->pdata[i];
        const surveyed_device_t *device = finding->device;

        g_string_append_printf(text, "%-8s %s  %s\n         %s\n", severity_name(finding->severity),
                               device ? device->id : "", device && device->name ? device->name : "", finding->text);
    }
    funnel_get_funnel_ops()->set_text(watch->window, text->str);
    g_string_free(text, TRUE);
}

static void close_watch(void *data)
{
    watch_t *watch = data;

    remove_tap_listener(&watch->survey);
    remove_tap_listener(watch);
    survey_free(watch->survey);
    g_free(watch);
}

static void open_watch(void *data _U_)
{
    const funnel_ops_t *ops = funnel_get_funnel_ops();
    watch_t *watch = g_new0(watch_t, 1);

    reset(watch);
    watch->window = ops->new_text_window(ops->ops_id, "fieldtap Findings");
    ops->set_close_cb(watch->window, close_watch, watch);
    output_listen(SIGHTINGS_TAP, watch, TL_REQUIRES_NOTHING, reset, take_news, draw);
    output_listen_to_experts(&watch->survey);
    ops->retap_packets(ops->ops_id);
}

void proto_register_watch(void)
{
    funnel_register_menu("fieldtap/Watch Findings", REGISTER_TOOLS_GROUP_UNSORTED, open_watch, NULL, NULL, false);
}
