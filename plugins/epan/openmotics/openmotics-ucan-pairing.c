/* Pairs the requests to a uCAN with its answers, by its address. The reply to FM only says that the master has taken
 * the message. Like the gateway, this ignores the SID of an answer.
 *
 *     request                    answer
 *     a pallet of even type t    a pallet of type t + 1
 *     94, 96, 123, 125           the same instruction
 *     198 for part n             199 with n as its first byte
 *     199                        the same for each of the 13 parts
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-ucan-pairing.h"

#include "kit/requests.h"
#include "openmotics/packet-openmotics-ucan.h"

/* In a command. */
enum {
    INSTRUCTION_AT = 1,
    ADDRESS_AT = 2,
    WANTED_PART_AT = 5,
};

#define ALL_PARTS ((2U << UCAN_LAST_PART) - 2)

/* To learn whether a uCAN is in its bootloader, the gateway pings the application this often, and then the bootloader.
 */
#define PROBING_PINGS 4

static expert_field ei_probe = EI_INIT;

/* By address, how often the application was pinged since the uCAN was last heard. */
static const link_slot_t pings_slot = LINK_SLOT(wmem_map_t *);
static const topic_t incomplete_topic = {"the request that waits for more parts"};

/* As long as the gateway waits. `code` is an instruction or a type of pallet, which have no number in common. */
static uint32_t timeout_ms(uint8_t code)
{
    if (code == UCAN_RESET || code == UCAN_RESET_PALLET)
        return 15000;
    return code == UCAN_FLASH_WRITE ? 10000 : 2000;
}

static uint32_t key_of(om_module_t ucan, uint8_t code)
{
    return ucan.address << 8 | code;
}

/* A request's `marks` are the part that it asks for, and its `detail` has a bit for each part that has come. */
static request_t *find_request(const frame_t *frame, om_module_t ucan, uint8_t code, uint8_t part)
{
    request_t *request = frame->learn ? requests_pending(frame) : NULL;

    while (request && (request->key != key_of(ucan, code) || request->marks != part))
        request = request->next;
    return request;
}

static wmem_map_t *pings_of(const frame_t *frame)
{
    wmem_map_t **pings = link_state(frame->link, &pings_slot);

    if (!*pings)
        *pings = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);
    return *pings;
}

static unsigned count_ping(const frame_t *frame, om_module_t ucan)
{
    void *address = GUINT_TO_POINTER(ucan.address);
    unsigned count = GPOINTER_TO_UINT(wmem_map_lookup(pings_of(frame), address)) + 1;

    wmem_map_insert(pings_of(frame), address, GUINT_TO_POINTER(count));
    return count;
}

static void ask(frame_t *frame, om_module_t ucan, uint8_t code, request_t request)
{
    request_t *earlier = find_request(frame, ucan, code, request.marks);

    if (earlier)
        requests_close(frame, earlier);
    request.key = key_of(ucan, code);
    request.timeout_ms = timeout_ms(code);
    request.protocol = "openmotics";
    if (frame->learn)
        request.device = om_module_name(wmem_file_scope(), ucan);
    requests_add(frame, &request);
}

static void report_ucan(const frame_t *frame, om_module_t ucan, bool sent)
{
    om_report_module(frame, ucan, sent ? SIGHTING_ADDRESSED : SIGHTING_HEARD);
    if (frame->learn && !sent)
        wmem_map_remove(pings_of(frame), GUINT_TO_POINTER(ucan.address));
}

static void answer_with_part(frame_t *frame, om_module_t ucan, uint8_t part)
{
    request_t *single = find_request(frame, ucan, UCAN_CONFIGURATION_PART, part);
    request_t *whole = single ? NULL : find_request(frame, ucan, UCAN_CONFIGURATION, 0);

    if (whole && part <= UCAN_LAST_PART)
        whole->detail = GUINT_TO_POINTER(GPOINTER_TO_UINT(whole->detail) | 1U << part);

    bool is_incomplete = whole && GPOINTER_TO_UINT(whole->detail) != ALL_PARTS;
    const request_t *waiting = frame_remember(frame, &incomplete_topic, is_incomplete ? whole : NULL);

    /* Only the part that completes the answer has a response time. */
    if (waiting) {
        add_generated_uint(frame->tree, frame->fields->hf_request_in, NULL, 0, 0, waiting->request_in);
        return;
    }

    const request_t *answered = requests_answer(frame, single ? single : whole, ANSWER_FINAL);

    if (answered)
        frame->outcome.command = answered->command;
}

void ucan_pair_command(frame_t *frame, uint32_t sid)
{
    uint8_t lead = tvb_get_uint8(frame->tvb, 0);
    uint8_t code = tvb_get_uint8(frame->tvb, INSTRUCTION_AT);
    om_module_t ucan = om_module_at(frame->tvb, ADDRESS_AT, OM_UCAN_ADDRESS_SIZE);
    bool sent = lead == 0;
    bool is_setting = code > UCAN_CONFIGURATION; /* Those of the LED get no answer. */
    request_t request = {0};

    if (!frame->intact)
        return;
    report_ucan(frame, ucan, sent);
    if (code == UCAN_CONFIGURATION_PART)
        request.marks = tvb_get_uint8(frame->tvb, WANTED_PART_AT);
    if (frame->learn && sent && code == UCAN_PING && sid == UCAN_SID_TUNNELLED)
        request.excuse = count_ping(frame, ucan) <= PROBING_PINGS ? &ei_probe : NULL;
    if (sent && !is_setting)
        ask(frame, ucan, code, request);
    else if (code == UCAN_CONFIGURATION)
        answer_with_part(frame, ucan, lead);
    else if (!sent)
        requests_answer(frame, find_request(frame, ucan, code, 0), ANSWER_FINAL);
}

void ucan_pair_pallet(frame_t *frame, om_module_t ucan, bool sent, uint8_t type, const char *type_name)
{
    if (!frame->intact)
        return;
    report_ucan(frame, ucan, sent);
    if (type >= UCAN_INVALID_TYPE)
        return;
    if (sent && type % 2 == 0)
        ask(frame, ucan, type, (request_t){.command = type_name});
    else if (!sent && type % 2 == 1)
        requests_answer(frame, find_request(frame, ucan, type - 1, 0), ANSWER_FINAL);
}

void ucan_register_pairing(int proto)
{
    static ei_register_info ei[] = {
        {&ei_probe,
         {"openmotics.ucan.probe", PI_SEQUENCE, PI_NOTE,
          "The application did not answer a ping, as is usual while the bootloader runs", EXPFILL}},
    };

    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
