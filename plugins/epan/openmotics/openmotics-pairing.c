/* Pairs OpenMotics requests with their replies, and with the errors that refuse them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-pairing.h"

#include "kit/requests.h"
#include "openmotics/openmotics-message.h"

#define GATEWAY_TIMEOUT_MS 2000

/* The master takes requests in order. One that it has left alone for this long is not the one that it now refuses. */
#define STALE_MS 250

/* A key is the CID and the instruction. With this bit no reply matches it: only an ER answers a damaged request. */
#define DAMAGED (1U << 24)

static int hf_refused_cid = -1;

static expert_field ei_late = EI_INIT;

static uint32_t key_of(uint8_t cid, uint16_t code)
{
    return (uint32_t)cid << 16 | code;
}

static const link_slot_t latest_answered_slot = LINK_SLOT(uint32_t);
static const topic_t refused_topic = {"the request that is refused"};

/* The packet of the youngest request that has had its reply. */
static uint32_t *latest_answered(const frame_t *frame)
{
    return link_state(frame->link, &latest_answered_slot);
}

/* Early gateways sent requests with CID 2, and the specification allows CID 1 in all but FM. */
bool om_can_be_reply(uint8_t cid, uint16_t code)
{
    return cid != OM_CID_UNASKED && !(cid == OM_CID_FROM_UCAN && code == OM_CODE('F', 'M'));
}

void om_pair_request(frame_t *frame, uint8_t cid, uint16_t code, bool optional)
{
    uint32_t key = key_of(cid, code) | (frame->intact ? 0 : DAMAGED);
    request_t *earlier = requests_find(frame, key);

    /* The CIDs have wrapped around, or the request is repeated: the earlier one has lost its reply. */
    if (earlier)
        requests_close(frame, earlier);
    requests_add(frame, &(request_t){.key = key,
                                     .command = frame->outcome.command,
                                     .timeout_ms = OM_WAIT_MS,
                                     .optional = optional || !frame->intact || !om_can_be_reply(cid, code)});
}

void om_pair_reply(frame_t *frame, uint8_t cid, uint16_t code)
{
    request_t *request = frame->learn ? requests_find(frame, key_of(cid, code)) : NULL;

    if (request) {
        uint32_t *latest = latest_answered(frame);

        *latest = MAX(*latest, request->request_in);
    }
    if (requests_answer(frame, request, ANSWER_FINAL) && frame->outcome.response_ns > GATEWAY_TIMEOUT_MS * NS_PER_MS)
        warn_expert(frame, frame->item, &ei_late, NULL);
}

static bool could_be_refused(const request_t *request, const om_refusal_t *refusal)
{
    bool code_fits = !refusal->code || (uint16_t)request->key == refusal->code;
    bool cid_fits = refusal->cid == OM_CID_UNASKED || (uint8_t)(request->key >> 16) == refusal->cid;
    bool reason_fits = !(request->key & DAMAGED) || refusal->for_checksum;

    return code_fits && cid_fits && reason_fits;
}

static bool is_likelier(const request_t *younger, const request_t *older, uint32_t answered)
{
    if (younger->sent_ns - older->sent_ns > STALE_MS * NS_PER_MS)
        return true;
    if ((younger->key ^ older->key) & DAMAGED)
        return younger->key & DAMAGED;
    return older->request_in < answered;
}

static request_t *find_refused(const frame_t *frame, const om_refusal_t *refusal)
{
    uint32_t answered = *latest_answered(frame);
    request_t *best = NULL;

    for (request_t *each = requests_pending(frame); each; each = each->next) {
        if (could_be_refused(each, refusal) && !each->response_in && (!best || is_likelier(each, best, answered)))
            best = each;
    }
    return best;
}

bool om_pair_refusal(frame_t *frame, const om_refusal_t *refusal)
{
    bool hinted = refusal->code || refusal->cid != OM_CID_UNASKED;
    request_t *found = frame->learn && hinted ? find_refused(frame, refusal) : NULL;

    if (hinted)
        found = frame_remember(frame, &refused_topic, found);
    if (found)
        frame->outcome.command = found->command;
    if (found || refusal->certain)
        requests_answer(frame, found, refusal->certain ? ANSWER_FINAL : ANSWER_REPEATS);
    if (found)
        add_generated_uint(frame->tree, hf_refused_cid, NULL, 0, 0, (uint8_t)(found->key >> 16));
    return found != NULL;
}

void om_register_pairing(int proto)
{
    static hf_register_info hf[] = {
        {&hf_refused_cid,
         {"CID of the refused request", "openmotics.refused.cid", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_late,
         {"openmotics.late_response", PI_SEQUENCE, PI_WARN,
          "The reply took more than 2 s, after which the gateway usually gives up", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
