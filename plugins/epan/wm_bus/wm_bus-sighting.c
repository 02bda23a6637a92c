/* What the findings learn of a packet: which meter was heard, whether through a repeater, and what is wrong with it.
 *
 * A repeater sets the hop bit, in the ELL's control byte or in the TPL's configuration, and leaves the access number
 * and the content as they are:
 *
 *     7A 2A 00 10 05 ...    the meter's packet
 *     7A 2A 00 11 05 ...    the repeater's copy, some seconds later
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/pint.h>

#include "kit/dependencies.h"
#include "kit/devices.h"
#include "kit/sightings.h"
#include "wm_bus/wm_bus-packet.h"

#define COPY_WINDOW_S 30
/* A meter may send again before the copy comes. */
#define PACKETS_KEPT 4
#define ACCESS_NUMBERS 256

typedef struct {
    uint32_t packet; /* 0 in an empty place. */
    uint32_t fingerprint;
    time_t seconds;
} original_t;

typedef struct {
    original_t packets[PACKETS_KEPT];
    unsigned count;
} history_t;

const trouble_t wm_bus_cut_short = {.kind = "damaged", .advice = "Check that the receiver passes on whole packets."};

static const topic_t copy_topic = {"the packet that a repeater has copied"};

/* Meter id to history_t. */
static wmem_map_t *histories;

static int hf_copy_of = -1;

const char *wm_bus_listed_name(const uint8_t address[WM_BUS_ADDRESS_LENGTH])
{
    const known_device_t *listed = known_from_list(DEVICE_METER, pletohu32(address + ADDRESS_ID));

    return listed ? listed->name : NULL;
}

void wm_bus_warn(const packet_t *packet, proto_item *item, expert_field *expert, const trouble_t *trouble,
                 const char *text)
{
    packet_info *pinfo = packet->frame->pinfo;
    wm_bus_name_t name = wm_bus_name(packet->meter);

    if (!text)
        text = expert_get_summary(expert);
    if (trouble) {
        trouble_t its = *trouble;

        its.device = packet->has_meter ? name.id : NULL;
        warn_trouble(packet->frame, item, expert, &its, "%s", text);
    } else if (packet->has_meter) {
        expert_add_info_format(pinfo, item, expert, "%s: %s", name.id, text);
    } else {
        expert_add_info_format(pinfo, item, expert, "%s", text);
    }
}

static uint32_t find_original(const packet_t *packet)
{
    const history_t *history = wmem_map_lookup(histories, GUINT_TO_POINTER(packet->relay.id));

    for (unsigned i = 0; history && i < PACKETS_KEPT; i++) {
        const original_t *original = &history->packets[i];
        double age = difftime(packet->frame->pinfo->abs_ts.secs, original->seconds);

        if (original->packet && original->fingerprint == packet->relay.fingerprint && age >= 0 && age <= COPY_WINDOW_S)
            return original->packet;
    }
    return 0;
}

void wm_bus_check_for_copy(packet_t *packet, const cursor_t *content)
{
    frame_t *frame = packet->frame;
    relay_t *relay = &packet->relay;
    int length = cursor_left(content);

    if (packet->outer_link || packet->tpl.to_meter || relay->is_checked || !relay->has_access_number ||
        !cursor_is_captured(content, content->offset, length))
        return;
    relay->is_checked = true;
    relay->id = pletohu32(packet->meter + ADDRESS_ID);
    relay->fingerprint =
        (uint32_t)relay->access_number << 16 | wm_bus_crc16(cursor_bytes(content, content->offset, length), length);
    if (!relay->has_hopped)
        return;
    relay->copy_of = GPOINTER_TO_UINT(
        frame_remember(frame, &copy_topic, GUINT_TO_POINTER(frame->learn ? find_original(packet) : 0)));
    if (relay->copy_of) {
        add_generated_uint(frame->tree, hf_copy_of, NULL, 0, 0, relay->copy_of);
        dependencies_mark(frame, relay->copy_of);
        info_mark(frame->info, "[repeater's copy]");
    }
}

static void keep_as_original(const packet_t *packet)
{
    const packet_info *pinfo = packet->frame->pinfo;
    void *id = GUINT_TO_POINTER(packet->relay.id);
    history_t *history = wmem_map_lookup(histories, id);

    if (!history) {
        history = wmem_new0(wmem_file_scope(), history_t);
        wmem_map_insert(histories, id, history);
    }
    history->packets[history->count % PACKETS_KEPT] =
        (original_t){.packet = pinfo->num, .fingerprint = packet->relay.fingerprint, .seconds = pinfo->abs_ts.secs};
    history->count++;
}

static sighting_role_t role_of(const packet_t *packet)
{
    if (packet->tpl.to_meter || packet->frame->direction == DIRECTION_TO_DEVICE)
        return SIGHTING_ADDRESSED;
    if (packet->relay.copy_of)
        return SIGHTING_COPY;
    return packet->relay.has_hopped && !packet->outer_link ? SIGHTING_RELAYED : SIGHTING_HEARD;
}

void wm_bus_report_sighting(const packet_t *packet)
{
    const frame_t *frame = packet->frame;

    if (frame->learn && packet->relay.is_checked && !packet->relay.copy_of)
        keep_as_original(packet);
    if (!sightings_wanted())
        return;

    uint32_t id = pletohu32(packet->meter + ADDRESS_ID);
    wm_bus_name_t name = wm_bus_name(packet->meter);
    bool counts = packet->is_unasked && packet->relay.has_access_number;
    info_line_t kind;

    info_init(&kind, true);
    wm_bus_say_kind(&kind, "", packet);
    sightings_report(frame, &(sighting_t){
                                .role = role_of(packet),
                                .device = name.id,
                                .name = wm_bus_listed_name(packet->meter),
                                .kind = kind.chars,
                                .filter = wmem_strconcat(frame->pinfo->pool, "wm_bus.meter == \"", name.id, "\"", NULL),
                                .listed = known_from_list(DEVICE_METER, id) || wm_bus_keys_of(frame->pinfo->pool, id),
                                .by_the_clock = packet->is_unasked,
                                .counter = counts ? packet->relay.access_number : 0,
                                .counter_wrap = counts ? ACCESS_NUMBERS : 0,
                            });
}

static void call_roll(listed_fn take, void *context)
{
    uint32_t id;

    for (unsigned i = 0; wm_bus_nth_listed_id(i, &id); i++) {
        const known_device_t *known = known_from_list(DEVICE_METER, id);
        char digits[sizeof "12345678"] = "";

        if (!known && !wm_bus_keys_of(NULL, id)) /* The list has it as an EnOcean device. */
            continue;
        info_format_hex(digits, id, 8);
        take(
            &(sighting_t){
                .protocol = "wm_bus", .device = digits, .name = known ? known->name : NULL, .by_the_clock = true},
            context);
    }
}

void wm_bus_register_sighting(int proto)
{
    static hf_register_info hf[] = {
        {&hf_copy_of,
         {"Repeater's copy of", "wm_bus.copy_of", FT_FRAMENUM, BASE_NONE, NULL, 0x0,
          "The packet in which this one was heard before. The copy is left out of the readings and the statistics",
          HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    histories = wmem_map_new_autoreset(wmem_epan_scope(), wmem_file_scope(), g_direct_hash, g_direct_equal);
    sightings_add_list(call_roll);
}
