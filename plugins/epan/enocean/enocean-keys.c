/* Finds the key and the rolling code of a secure telegram.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/enocean-keys.h"

#include "kit/dependencies.h"

#define COPY_DELAY_NS NS_PER_S

/* A far search tries this many codes past the window, so a CMAC of 3 bytes fits by chance once in 4096 searches. A key
 * has a few, and earns more so slowly that they cost no more than a telegram's ordinary search. */
#define FAR_CODES 4096
#define FREE_FAR_SEARCHES 8
#define TELEGRAMS_PER_FAR_SEARCH 16

/* A secure payload, divided as one secret's SLF says. */
typedef struct {
    const secret_t *secret;
    slf_t format;
    uint8_t rorg;
    const uint8_t *text;
    size_t length;
} attempt_t;

secret_t *keys_make(const frame_t *frame, const uint8_t *key, uint8_t slf, uint32_t rlc)
{
    secret_t *secret = wmem_new(wmem_file_scope(), secret_t);

    *secret = (secret_t){.slf = slf,
                         .has_slf = true,
                         .learned_in = frame->pinfo->num,
                         .has_rlc = true,
                         .rlc = rlc & slf_parse(slf).rlc_mask};
    memcpy(secret->key, key, KEY_LENGTH);
    dependencies_keep(frame);
    return secret;
}

void keys_learn(const frame_t *frame, uint32_t id, secret_t *secret, bool is_switch)
{
    if (enocean_is_device_id(id))
        device_get(id)->from.learned = secret;
    if (is_switch)
        device_teach(frame, id, PROFILE_SECURE_SWITCH, EEP_ANY_MANUFACTURER, NULL);
}

void keys_learn_psk(const frame_t *frame, uint32_t id, const uint8_t *key)
{
    if (enocean_is_device_id(id))
        device_get(id)->psk = keys_make(frame, key, 0, 0);
}

const secret_t *keys_psk(uint32_t id)
{
    const device_t *device = device_find(id);

    if (!device)
        return NULL;
    return device->psk ? device->psk : device->from.listed;
}

static bool cmac_holds(const attempt_t *attempt, uint32_t rlc)
{
    const slf_t *format = &attempt->format;

    return !format->cmac_length ||
           crypto_cmac_holds(attempt->secret->key, format, attempt->rorg, attempt->text, attempt->length, rlc,
                             attempt->text + attempt->length + format->rlc_sent);
}

/* Tries `count` codes, `step` apart. */
static bool search_rlc(const attempt_t *attempt, uint32_t first, int32_t step, unsigned count, uint32_t *rlc)
{
    for (uint32_t code = first; count > 0; count--, code += (uint32_t)step) {
        if (cmac_holds(attempt, code)) {
            *rlc = code & attempt->format.rlc_mask;
            return true;
        }
    }
    return false;
}

static bool find_rlc(const attempt_t *attempt, bool may_be_copy, uint32_t *rlc)
{
    const slf_t *format = &attempt->format;
    uint32_t next = attempt->secret->rlc;
    uint32_t sent = 0;

    for (int i = 0; i < format->rlc_sent; i++)
        sent = sent << 8 | attempt->text[attempt->length + i];
    *rlc = format->rlc_sent ? sent : next;
    if (format->rlc_sent == format->rlc_length)
        return cmac_holds(attempt, sent);
    if (format->rlc_sent) {
        /* The top byte is hidden. Begin with the one that gives the nearest code. */
        uint32_t half = 1U << 23;

        return search_rlc(attempt, attempt->secret->has_rlc ? next - half + ((sent - next + half) & 0xFFFFFF) : sent,
                          1 << 24, 256, rlc);
    }
    /* Looking back tells a replay from a wrong key. */
    return search_rlc(attempt, next - 1, 1, may_be_copy, rlc) || search_rlc(attempt, next, 1, RLC_WINDOW + 1, rlc) ||
           search_rlc(attempt, next - 1, -1, RLC_WINDOW, rlc);
}

/* A switch that is pressed out of range counts on. Only a key that is known to be right is worth the search. */
static bool find_far_rlc(const attempt_t *attempt, secret_t *secret, uint32_t *rlc)
{
    bool is_hidden = attempt->format.rlc_length && !attempt->format.rlc_sent;
    bool is_proven = secret->learned_in || secret->latest.packet;
    bool is_affordable = secret->far_searches < FREE_FAR_SEARCHES + secret->telegrams / TELEGRAMS_PER_FAR_SEARCH;

    if (!is_hidden || !is_proven || !is_affordable)
        return false;
    secret->far_searches++;
    return search_rlc(attempt, secret->rlc + RLC_WINDOW + 1, 1, FAR_CODES, rlc);
}

/* A repeater or a second gateway brings a telegram again, soon after. */
static bool may_be_copy(const frame_t *frame, const telegram_t *telegram, const secret_t *secret)
{
    bool is_soon = secret->latest.packet && link_time_ns(frame->pinfo) - secret->latest.time_ns <= COPY_DELAY_NS;
    bool came_another_way = telegram->repeats || secret->latest.repeats || frame->link != secret->latest.link;

    return is_soon && came_another_way;
}

static cmac_verdict_t try_secret(const cursor_t *data, const telegram_t *telegram, uint8_t rorg, secret_t *secret,
                                 bool meant)
{
    const frame_t *frame = data->frame;
    cmac_verdict_t verdict = {
        .secret = secret, .kind = VERDICT_UNREADABLE, .next_rlc = secret->rlc, .latest_in = secret->latest.packet};
    slf_t format = slf_parse(secret->slf);
    int length = cursor_left(data) - format.rlc_sent - format.cmac_length;
    bool soon = may_be_copy(frame, telegram, secret);

    if (!secret->has_slf || !format.defined || length < 1)
        return verdict;

    attempt_t attempt = {
        .secret = secret,
        .format = format,
        .rorg = rorg,
        .text = tvb_get_ptr(data->tvb, data->offset, cursor_left(data)),
        .length = (size_t)length,
    };

    bool is_near = find_rlc(&attempt, soon, &verdict.rlc);
    bool is_far = !is_near && meant && frame->learn && find_far_rlc(&attempt, secret, &verdict.rlc);

    if (frame->learn)
        secret->telegrams++;
    if (!is_near && !is_far) {
        verdict.kind = VERDICT_BAD_CMAC;
        return verdict;
    }

    /* The code wraps, so the nearer way round tells whether it went back. */
    uint32_t ahead = (verdict.rlc - secret->rlc) & format.rlc_mask;

    if (secret->has_rlc && ahead > format.rlc_mask / 2) {
        verdict.kind = soon && ahead == format.rlc_mask ? VERDICT_COPY : VERDICT_WENT_BACK;
        return verdict;
    }
    verdict.kind = is_far ? VERDICT_JUMPED : VERDICT_FRESH;
    if (frame->learn) {
        secret->has_rlc = true;
        secret->rlc = (verdict.rlc + 1) & format.rlc_mask;
        secret->latest.packet = frame->pinfo->num;
        secret->latest.repeats = telegram->repeats;
        secret->latest.time_ns = link_time_ns(frame->pinfo);
        secret->latest.link = frame->link;
    }
    return verdict;
}

const cmac_verdict_t *keys_judge(const cursor_t *data, const telegram_t *telegram, uint8_t rorg)
{
    static const secrets_t none;
    const device_t *sender = telegram->has_sender ? device_find(telegram->sender) : NULL;
    const device_t *destination = device_find(telegram->destination);
    const secrets_t *from = sender ? &sender->from : &none;
    const secrets_t *to = destination ? &destination->to : &none;
    bool hosts = telegram_is_hosts(telegram);
    /* The host has a key for each device that it addresses. */
    secret_t *const candidates[] = {hosts ? to->learned : NULL, from->learned, from->listed, hosts ? NULL : to->learned,
                                    to->listed};
    cmac_verdict_t best = {0};

    for (size_t i = 0; i < G_N_ELEMENTS(candidates) && best.kind <= VERDICT_BAD_CMAC; i++) {
        if (!candidates[i])
            continue;

        /* Others send to that destination too, under keys of their own. */
        bool meant = hosts || candidates[i] == from->learned || candidates[i] == from->listed;
        cmac_verdict_t verdict = try_secret(data, telegram, rorg, candidates[i], meant);
        bool key_fits = verdict.kind > VERDICT_BAD_CMAC;
        bool says_more = !best.secret || verdict.kind > best.kind;

        if (key_fits || (meant && says_more))
            best = verdict;
    }
    return best.secret ? wmem_memdup(wmem_file_scope(), &best, sizeof best) : NULL;
}
