/* The payload of a telegram, by its R-ORG. Those that have no file of their own:
 *
 *     MSC       D1  00 D2 03 4A    manufacturer 00D in 12 bits; the rest is that manufacturer's own
 *     Reclaim   A7  84             Smart Ack: a set top bit asks for the data in a mailbox, here number 4
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/enocean-payload.h"

#include "enocean/enocean-chain.h"
#include "enocean/enocean-eltako.h"
#include "enocean/enocean-profile.h"
#include "enocean/enocean-secure.h"
#include "enocean/enocean-signal.h"
#include "enocean/enocean-teach-in.h"
#include "reman/packet-reman.h"

#define LEARN_BIT 0x08 /* In the last byte of 1BS and 4BS: clear in a teach-in. */
#define SYS_EX_PART_LENGTH 9

static int hf_inner_rorg = -1;
static int hf_msc_data = -1;
static int hf_reclaim = -1;
static int hf_reclaim_kind = -1;
static int hf_reclaim_mailbox = -1;

static expert_field ei_nested = EI_INIT;

static const topic_t awaited_topic = {"whether a chain awaits the telegram"};

static void say_rorg(const cursor_t *data, uint8_t rorg)
{
    const char *name = try_val_to_str(rorg, enocean_rorg_names);

    if (name)
        info_add(data->frame->info, "", name);
    else
        info_hex(data->frame->info, "R-ORG 0x", rorg, 2);
}

static int size_of_data(uint8_t rorg, int left)
{
    if (rorg == RORG_VLD)
        return MAX(left, 1);
    return rorg == RORG_4BS ? 4 : 1;
}

static void dissect_data(cursor_t *data, telegram_t *telegram, uint8_t rorg)
{
    int size = size_of_data(rorg, cursor_left(data));
    cursor_t own = *data;

    if (cursor_left(data) < size) {
        say_rorg(data, rorg);
        cursor_need(data, size, "the payload");
        return;
    }
    data->offset += size;
    own.end = data->offset;
    if ((rorg == RORG_4BS || rorg == RORG_1BS) && !(cursor_peek(&own, size) & LEARN_BIT))
        teach_in_dissect(&own, telegram, rorg);
    else
        profile_apply(&own, telegram, rorg, profile_choose(data->frame, telegram, profile_kind(rorg)));
}

static void dissect_msc(cursor_t *data, telegram_t *telegram)
{
    say_rorg(data, RORG_MSC);
    if (!cursor_need(data, 2, "Manufacturer"))
        return;
    telegram_add_manufacturer(data, data->offset, 2, cursor_peek(data, 2) >> 4);

    bool is_known = eltako_dissect_msc(*data, telegram);

    /* The second byte's low nibble is already the manufacturer's own. */
    data->offset++;
    if (!is_known)
        info_bytes(data->frame->info, ", data ", data->tvb, data->offset, cursor_left(data), MAX_BYTES_SAID);
    cursor_add(data, hf_msc_data, LAYOUT_REST);
}

/* The Smart Ack reclaim asks for the answer to a learn request, or for the data in a mailbox. */
static void dissect_reclaim(cursor_t *data)
{
    static int *const bits[] = {&hf_reclaim_kind, &hf_reclaim_mailbox, NULL};
    uint32_t byte;

    say_rorg(data, RORG_SMART_ACK_RECLAIM);
    if (!cursor_add_bits(data, hf_reclaim, 1, bits, &byte))
        return;
    if (byte & 0x80)
        info_uint(data->frame->info, ", mailbox ", byte & 0x7F);
    else
        info_add(data->frame->info, ", ", "learn answer");
}

/* By what the first part of CDM or SYS_EX begins with. */
static secrecy_t foresee_secrecy(const cursor_t *data, uint8_t rorg)
{
    if (rorg == RORG_SYS_EX)
        return reman_may_hold_key(cursor_peek(data, REMAN_HEADER_LENGTH)) ? SECRECY_POSSIBLE : SECRECY_NONE;
    if (rorg != RORG_CDM)
        return SECRECY_NONE;

    uint32_t inner = cursor_left(data) > 0 ? cursor_peek(data, 1) : RORG_SECURE_TEACH_IN;

    return inner == RORG_SECURE_TEACH_IN || inner == RORG_SYS_EX ? SECRECY_POSSIBLE : SECRECY_NONE;
}

/* Secure ReMan 3.1 has SYS_EX without parts. Homegear encrypts the older parts of 9 bytes instead. Those begin with 40
 * or more, but from 80 on so does a message of 3.1 that names a manufacturer. */
static bool is_reman_3_1(const cursor_t *data, const telegram_t *telegram)
{
    if (!(telegram->secured || (telegram->wrappers & WRAPPER_CIPHER)) || cursor_left(data) == 0)
        return false;

    const frame_t *frame = data->frame;
    uint8_t first = (uint8_t)cursor_peek(data, 1);

    if (first < 0x80)
        return first < 0x10;
    if (cursor_left(data) != SYS_EX_PART_LENGTH || (telegram->wrappers & WRAPPER_CHAIN))
        return true;
    if ((first & 0x3F) == 0)
        return !reman_is_known_header(tvb_get_ntohl(data->tvb, data->offset + 1));

    bool awaited = frame->learn && chain_awaits(frame, telegram, RORG_SYS_EX, first);

    return !frame_remember(frame, &awaited_topic, GUINT_TO_POINTER(awaited));
}

static void dissect_chain(cursor_t *data, telegram_t *telegram, uint8_t rorg)
{
    chain_head_t head;
    cursor_t message;
    bool has_head = chain_read_head(data, rorg, &head);
    bool begins_reman = has_head && rorg == RORG_SYS_EX && head.part_index == 0;

    if (!has_head || (begins_reman && !cursor_need(data, REMAN_HEADER_LENGTH, "the header"))) {
        say_rorg(data, rorg);
        return;
    }
    if (begins_reman)
        head.length = REMAN_HEADER_LENGTH + (int)(cursor_peek(data, 2) >> 7);
    if (head.part_index == 0)
        head.secrecy = foresee_secrecy(data, rorg);
    if (!chain_join(data, telegram, &head, &message))
        return;
    if (rorg == RORG_SYS_EX)
        reman_dissect(&message, telegram, REMAN_IN_SYS_EX);
    else if (rorg == RORG_CDM)
        payload_dissect_inner(&message, telegram);
    else
        payload_dissect(&message, telegram, RORG_SECURE_WITH_RORG);
}

static unsigned wrapper_of(uint8_t rorg)
{
    if (rorg == RORG_CDM || rorg == RORG_SECURE_CHAIN || rorg == RORG_SYS_EX)
        return WRAPPER_CHAIN;
    return rorg == RORG_SECURE || rorg == RORG_SECURE_WITH_RORG ? WRAPPER_CIPHER : 0;
}

void payload_dissect(cursor_t *data, telegram_t *telegram, uint8_t rorg)
{
    if (rorg == RORG_SYS_EX && is_reman_3_1(data, telegram)) {
        reman_dissect(data, telegram, REMAN_EDITION_3_1);
        return;
    }
    /* The outermost ADT has been unwrapped with the headers. */
    if (rorg == RORG_ADT || (telegram->wrappers & wrapper_of(rorg))) {
        say_rorg(data, rorg);
        warn_trouble(data->frame, data->frame->item, &ei_nested, &(trouble_t){.kind = "damaged"}, NULL);
        if (wrapper_of(rorg) != WRAPPER_CIPHER)
            warn_key_possible(data->frame, data->frame->item);
        telegram_undecoded(data);
        return;
    }
    telegram->wrappers |= wrapper_of(rorg);
    switch (rorg) {
    case RORG_RPS:
    case RORG_1BS:
    case RORG_4BS:
    case RORG_VLD:
        dissect_data(data, telegram, rorg);
        break;
    case RORG_UTE:
    case RORG_SMART_ACK_REQUEST:
    case RORG_SMART_ACK_ANSWER:
    case RORG_GP_TEACH_IN:
    case RORG_GP_RESPONSE:
        teach_in_dissect(data, telegram, rorg);
        break;
    case RORG_SECURE:
    case RORG_SECURE_WITH_RORG:
    case RORG_DECRYPTED:
    case RORG_SECURE_REMAN:
    case RORG_SECURE_TEACH_IN:
        secure_dissect(data, telegram, rorg);
        break;
    case RORG_CDM:
    case RORG_SYS_EX:
    case RORG_SECURE_CHAIN:
        dissect_chain(data, telegram, rorg);
        break;
    case RORG_MSC:
        dissect_msc(data, telegram);
        break;
    case RORG_SIGNAL:
        signal_dissect(data, telegram);
        break;
    case RORG_SMART_ACK_RECLAIM:
        dissect_reclaim(data);
        break;
    default:
        say_rorg(data, rorg);
        telegram_undecoded(data);
    }
    cursor_finish(data);
}

bool payload_read_rorg(cursor_t *data, uint8_t *rorg)
{
    uint32_t value;
    bool present = cursor_add_uint(data, hf_inner_rorg, 1, &value);

    *rorg = (uint8_t)value;
    return present;
}

void payload_dissect_inner(cursor_t *data, telegram_t *telegram)
{
    uint8_t rorg;

    if (payload_read_rorg(data, &rorg))
        payload_dissect(data, telegram, rorg);
    else
        say_rorg(data, telegram->rorg);
}

void payload_register(int proto)
{
    static const true_false_string reclaim_kinds = {"Data", "Learn answer"};
    static hf_register_info hf[] = {
        {&hf_inner_rorg,
         {"Inner R-ORG", "enocean.rorg", FT_UINT8, BASE_HEX, VALS(enocean_rorg_names), 0x0, NULL, HFILL}},
        {&hf_msc_data,
         {"Manufacturer's data", "enocean.msc.data", FT_BYTES, BASE_NONE, NULL, 0x0,
          "The first nibble is the end of the manufacturer ID", HFILL}},
        {&hf_reclaim, {"Reclaim", "enocean.smart_ack.reclaim", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_reclaim_kind,
         {"Asks for", "enocean.smart_ack.reclaim.data", FT_BOOLEAN, 8, TFS(&reclaim_kinds), 0x80, NULL, HFILL}},
        {&hf_reclaim_mailbox,
         {"Mailbox index", "enocean.smart_ack.mailbox", FT_UINT8, BASE_DEC, NULL, 0x7F, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_nested,
         {"enocean.nested", PI_UNDECODED, PI_WARN,
          "A second address, chain or encryption inside the first is not unwrapped", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
