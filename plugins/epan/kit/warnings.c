/* The fields that hold for all protocols.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/warnings.h"

#include "kit/news.h"

static int hf_common[COMMON_FLAGS] = {-1, -1, -1, -1};
static int hf_response_time = -1;
static int hf_rssi = -1;
static int hf_command = -1;

static void add_hidden(const frame_t *frame, int hf)
{
    if (field_is_wanted(frame->tree, hf))
        proto_item_set_hidden(as_generated(proto_tree_add_item(frame->tree, hf, frame->tvb, 0, 0, ENC_NA)));
}

void warn_in_common(const frame_t *frame, common_flag_t flag)
{
    add_hidden(frame, hf_common[flag]);
}

void common_add_response_time(const frame_t *frame, const nstime_t *elapsed)
{
    if (field_is_wanted(frame->tree, hf_response_time))
        proto_item_set_hidden(
            as_generated(proto_tree_add_time(frame->tree, hf_response_time, frame->tvb, 0, 0, elapsed)));
}

void common_add_rssi(const frame_t *frame, double dbm)
{
    if (field_is_wanted(frame->tree, hf_rssi))
        proto_item_set_hidden(as_generated(proto_tree_add_double(frame->tree, hf_rssi, frame->tvb, 0, 0, dbm)));
}

void common_add_command(const frame_t *frame, const char *command)
{
    if (command && field_is_wanted(frame->tree, hf_command))
        proto_item_set_hidden(add_generated_string(frame->tree, hf_command, frame->tvb, 0, 0, command));
}

/* Until the protocol knows whom the frame is about, that is its sender. */
static const char *device_of(const frame_t *frame)
{
    if (!frame->intact) /* It may name a device that does not exist. */
        return NULL;
    return frame->outermost->device ? frame->outermost->device : frame->outermost->source_id;
}

static void add_named(const frame_t *frame, proto_item *item, expert_field *expert, const char *device,
                      const char *text)
{
    if (device && !g_str_equal(device, GATEWAY))
        expert_add_info_format(frame->pinfo, item, expert, "%s: %s", device, text);
    else
        expert_add_info_format(frame->pinfo, item, expert, "%s", text);
}

void warn_expert(const frame_t *frame, proto_item *item, expert_field *expert, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    const char *text = format ? wmem_strdup_vprintf(frame->pinfo->pool, format, arguments) : expert_get_summary(expert);

    va_end(arguments);
    add_named(frame, item, expert, device_of(frame), text);
}

static void add_trouble(const frame_t *frame, proto_item *item, expert_field *expert, const trouble_t *trouble,
                        const char *text)
{
    add_named(frame, item, expert, trouble->device ? trouble->device : device_of(frame), text);
    news_add_warning(frame, &(warning_t){.trouble = *trouble, .hf = expert->hf, .severity = PI_WARN, .text = text});
}

void warn_trouble(const frame_t *frame, proto_item *item, expert_field *expert, const trouble_t *trouble,
                  const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    const char *text = format ? wmem_strdup_vprintf(frame->pinfo->pool, format, arguments) : expert_get_summary(expert);

    va_end(arguments);
    add_trouble(frame, item, expert, trouble, text);
}

void warn_fault_as(const frame_t *frame, proto_item *item, const trouble_t *trouble, const char *text)
{
    add_trouble(frame, item, &frame->fields->ei_fault, trouble, text);
    add_hidden(frame, fieldtap_fields.ei_fault.hf);
}

void warn_fault(const frame_t *frame, proto_item *item, const char *format, ...)
{
    static const trouble_t alarm = {.kind = "alarm", .grouping = GROUP_BY_TEXT, .advice = "Check the device."};
    va_list arguments;

    va_start(arguments, format);

    const char *text = wmem_strdup_vprintf(frame->pinfo->pool, format, arguments);

    va_end(arguments);
    warn_fault_as(frame, item, &alarm, text);
}

static void flag_key(const frame_t *frame)
{
    frame->outermost->holds_key = true;
    if (frame->fields != &fieldtap_fields)
        add_hidden(frame, fieldtap_fields.ei_key_exposed.hf);
}

void warn_key_exposed(const frame_t *frame, proto_item *item)
{
    warn_trouble(frame, item, &frame->fields->ei_key_exposed, &(trouble_t){.kind = "key_exposed"}, NULL);
    flag_key(frame);
}

void warn_key_possible(const frame_t *frame, proto_item *item)
{
    warn_trouble(frame, item, &frame->fields->ei_key_exposed, &(trouble_t){.kind = "key_exposed"},
                 "These bytes may hold a secret key: take care when sharing this capture");
    flag_key(frame);
}

void warn_bad_checksum(frame_t *frame)
{
    if (!frame->outcome.bad_checksum)
        warn_in_common(frame, COMMON_BAD_CHECKSUM);
    frame->outcome.bad_checksum = true;
    frame->intact = false;
    frame->learn = false;
    frame->info->bad_checksum = true;
}

void warnings_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_common[COMMON_BAD_CHECKSUM],
         {"Bad checksum", "fieldtap.checksum.bad", FT_NONE, BASE_NONE, NULL, 0x0,
          "In any protocol, a checksum or CRC fails", HFILL}},
        {&hf_common[COMMON_ERROR_REPLY],
         {"Error reply", "fieldtap.error_reply", FT_NONE, BASE_NONE, NULL, 0x0, "In any protocol, a request is refused",
          HFILL}},
        {&hf_common[COMMON_NO_RESPONSE],
         {"No response", "fieldtap.no_response", FT_NONE, BASE_NONE, NULL, 0x0,
          "In any protocol, a request that got no response. tshark needs -2 for it.", HFILL}},
        {&hf_common[COMMON_UNANSWERED],
         {"An earlier request is unanswered", "fieldtap.unanswered", FT_NONE, BASE_NONE, NULL, 0x0,
          "In any protocol, the packet that shows a request to have timed out", HFILL}},
        {&hf_response_time,
         {"Response time", "fieldtap.response_time", FT_RELATIVE_TIME, BASE_NONE, NULL, 0x0,
          "In any protocol, the time from a request to this response", HFILL}},
        {&hf_rssi,
         {"RSSI (dBm)", "fieldtap.rssi", FT_DOUBLE, BASE_NONE, NULL, 0x0,
          "In any protocol, the strength with which a radio received the frame", HFILL}},
        {&hf_command,
         {"Command", "fieldtap.command", FT_STRING, BASE_NONE, NULL, 0x0,
          "In any protocol, the name of the command or message. A response has that of its request.", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
