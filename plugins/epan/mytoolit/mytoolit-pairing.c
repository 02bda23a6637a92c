/* A reply has its request's identifier with the nodes swapped, and often repeats the start of its payload.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-pairing.h"

#include <string.h>

#include "mytoolit/mytoolit-heuristic.h"
#include "mytoolit/mytoolit-values.h"

/* The vendor's library asks again after 1.5 s at the latest. */
#define TIMEOUT_MS 5000

/* Subcommand and device, or page and offset. */
#define BYTES_COMPARED 2

typedef struct {
    mytoolit_head_t head;
    uint32_t retry_of; /* The attempt before this one; 0 for the first. */
    uint32_t retries;
} asked_t;

static int hf_retry_of = -1;
static int hf_retries = -1;

static expert_field ei_retry = EI_INIT;

static uint32_t key_of(mytoolit_id_t id, uint8_t asker, uint8_t asked)
{
    return (uint32_t)id.block << 24 | id.command << 16 | asker << 8 | asked;
}

static asked_t *note_request(const mytoolit_message_t *message, uint32_t key)
{
    asked_t *request = wmem_new(wmem_file_scope(), asked_t);

    *request = (asked_t){.head = message->head};
    for (request_t *earlier = requests_pending(message->frame); earlier; earlier = earlier->next) {
        const asked_t *before = earlier->detail;

        if (earlier->key != key || memcmp(&before->head, &request->head, sizeof request->head) != 0)
            continue;
        if (!earlier->response_in) {
            request->retry_of = earlier->request_in;
            request->retries = before->retries + 1;
        }
        requests_close(message->frame, earlier);
        break;
    }
    return request;
}

void mytoolit_pair_request(const mytoolit_message_t *message)
{
    frame_t *frame = message->frame;
    request_t pending = {
        .key = key_of(message->id, message->id.sender, message->id.receiver),
        .timeout_ms = TIMEOUT_MS,
        .device = mytoolit_is_broadcast(message->device) ? NULL : mytoolit_node_names[message->device].strptr,
    };

    if (message->id.receiver == MYTOOLIT_SILENT_BROADCAST)
        return;
    if (!PINFO_FD_VISITED(frame->pinfo))
        pending.detail = note_request(message, pending.key);

    const request_t *tracked = requests_add(frame, &pending);
    const asked_t *request = tracked ? tracked->detail : NULL;

    if (request && request->retry_of) {
        add_generated_uint(frame->tree, hf_retry_of, NULL, 0, 0, request->retry_of);
        expert_add_info(frame->pinfo, add_generated_uint(frame->tree, hf_retries, NULL, 0, 0, request->retries),
                        &ei_retry);
        info_mark(frame->info, "[retry]");
    }
}

/* 0 if the reply cannot answer this request, and the higher the more of it the reply repeats. */
static unsigned likeness(const mytoolit_message_t *reply, const mytoolit_head_t *asked)
{
    const mytoolit_command_t *command = reply->command;
    unsigned same = 0;

    if (reply->id.error || !command->echo || reply->length == 0)
        return 1;
    while (same < BYTES_COMPARED && asked->bytes[same] == reply->head.bytes[same])
        same++;
    if (same >= command->echo)
        return 1 + same;
    return command->tolerates && command->tolerates(asked->bytes[0], reply->head.bytes[0]);
}

request_t *mytoolit_find_request(const mytoolit_message_t *message)
{
    uint32_t direct = key_of(message->id, message->id.receiver, message->id.sender);
    uint32_t broadcast = key_of(message->id, message->id.receiver, MYTOOLIT_BROADCAST);
    request_t *best = NULL;
    unsigned best_rank = 0;

    if (PINFO_FD_VISITED(message->frame->pinfo))
        return NULL;
    for (request_t *each = requests_pending(message->frame); each; each = each->next) {
        if (each->key != direct && each->key != broadcast)
            continue;

        unsigned rank = likeness(message, &((const asked_t *)each->detail)->head);

        /* A request without a reply comes before any that has one. */
        if (rank && !each->response_in)
            rank += 1 + BYTES_COMPARED;
        if (rank > best_rank) {
            best = each;
            best_rank = rank;
        }
    }
    return best;
}

void mytoolit_pair_reply(mytoolit_message_t *message, request_t *found)
{
    /* Every node answers a broadcast, and a slow node answers every attempt. */
    bool more = found && ((found->key & 0xFF) == MYTOOLIT_BROADCAST || ((const asked_t *)found->detail)->retry_of);
    const request_t *tracked = requests_answer(message->frame, found, more ? ANSWER_REPEATS : ANSWER_FINAL);

    if (found)
        mytoolit_prove(message);
    if (tracked)
        message->asked = &((const asked_t *)tracked->detail)->head;
}

void mytoolit_register_pairing(int proto)
{
    static hf_register_info hf[] = {
        {&hf_retry_of,
         {"Retry of", "mytoolit.retry_of", FT_FRAMENUM, BASE_NONE, NULL, 0x0, "The same request, which had no reply",
          HFILL}},
        {&hf_retries, {"Retries so far", "mytoolit.retries", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_retry, {"mytoolit.retry", PI_SEQUENCE, PI_NOTE, "Retry of a request that had no reply", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
