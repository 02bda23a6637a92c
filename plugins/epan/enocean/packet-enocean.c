/* The EnOcean radio telegram: the headers of ERP1, ERP2 and ESP2, and what ESP3's optional data says about the
 * reception. The same telegram in each form:
 *
 *     ERP1   A5     00 6A 94 0A   01 90 A4 D7   00
 *            R-ORG  payload       sender        status: T21, NU, times repeated
 *
 *     ERP2   22     01 90 A4 D7   00 6A 94 0A   43
 *            |      sender        payload       CRC
 *            header: a 32-bit sender (3 bits), no extended header (1), 4BS (4)
 *
 *     ESP2   07     00 6A 94 0A   01 90 A4 D7   00
 *            ORG    always 4      sender        status
 *
 * ESP3's optional data for ERP1:  03  FF FF FF FF  3C  00    3 subtelegrams, broadcast, -60 dBm, not processed
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/packet-enocean.h"

#include "enocean/enocean-chain.h"
#include "enocean/enocean-eltako.h"
#include "enocean/enocean-gateway.h"
#include "enocean/enocean-payload.h"
#include "enocean/enocean-profile.h"
#include "enocean/enocean-rocker.h"
#include "enocean/enocean-secure.h"
#include "enocean/enocean-signal.h"
#include "enocean/enocean-stats.h"
#include "enocean/enocean-teach-in.h"
#include "framing/esp2.h"
#include "framing/esp3.h"
#include "reman/packet-reman.h"

void proto_register_enocean(void);

static shared_fields_t fields;

static int hf_rorg = -1;
static int hf_payload = -1;
static int hf_unused = -1;
static int hf_sender = -1;
static int hf_sender_48 = -1;
static int hf_destination = -1;
static int hf_id = -1;
static int hf_status = -1;
static int hf_status_hash = -1;
static int hf_status_t21 = -1;
static int hf_status_nu = -1;
static int hf_repeats = -1;
static int hf_erp2_header = -1;
static int hf_erp2_address_form = -1;
static int hf_erp2_is_extended = -1;
static int hf_erp2_type = -1;
static int hf_erp2_extended_header = -1;
static int hf_erp2_repeats = -1;
static int hf_erp2_optional_length = -1;
static int hf_erp2_extended_type = -1;
static int hf_erp2_optional = -1;
static int hf_erp2_short = -1;
static int hf_crc = -1;
static int hf_crc_status = -1;
static int hf_subtelegrams = -1;
static int hf_dbm = -1;
static int hf_rssi = -1;
static int hf_security_level = -1;
static int hf_delay = -1;
static int hf_timestamp = -1;
static int hf_subtelegram_tick = -1;
static int hf_subtelegram_rssi = -1;
static int hf_subtelegram_status = -1;

static expert_field ei_crc = EI_INIT;

enum {
    DBM_SENT = 0xFF,
    NEVER_REPEAT = 15,
    LOWEST_SECURED_LEVEL = 2,
    ERP1_TRAILER_LENGTH = 5, /* Sender and status. */
    ESP2_DATA_LENGTH = 4,
    MAX_DATA_WITHOUT_KEY = 12, /* 4BS with its longest usual headers. Each part of a secure teach-in has more. */
    ERP2_MAX_SHORT_FORM = 6,
    ERP2_EXTENDED_HEADER = 0x10,
    ERP2_EXTENDED_TYPE = 0x0F,
};

static const value_string sender_names[] = {
    {ENOCEAN_MASKED_ID, ENOCEAN_MASKED_NAME},
    {0, NULL},
};
static const value_string destination_names[] = {
    {ENOCEAN_MASKED_ID, ENOCEAN_MASKED_NAME},
    {ENOCEAN_BROADCAST, "Broadcast"},
    {0, NULL},
};
static const value_string repeat_names[] = {
    {0, "Original"},
    {NEVER_REPEAT, "Never repeat"},
    {0, NULL},
};
static const value_string sent_name[] = {
    {DBM_SENT, "None (sent)"},
    {0, NULL},
};
static const value_string security_levels[] = {
    {0, "Not processed"},
    {1, "Obsolete"},
    {2, "Decrypted"},
    {3, "Authenticated"},
    {4, "Decrypted and authenticated"},
    {0, NULL},
};
static const value_string delay_names[] = {
    {0, "None"},
    {1, "Random"},
    {0, NULL},
};
static const value_string address_forms[] = {
    {0, "24-bit sender"}, {1, "32-bit sender"}, {2, "32-bit sender and destination"}, {3, "48-bit sender"}, {0, NULL},
};
static const value_string erp2_types[] = {
    {0, "RPS"},
    {1, "1BS"},
    {2, "4BS"},
    {3, "Signal"},
    {4, "VLD"},
    {5, "UTE"},
    {6, "MSC"},
    {7, "Secure"},
    {8, "Secure with R-ORG"},
    {9, "Secure teach-in"},
    {10, "GP selective data"},
    {15, "Extended"},
    {0, NULL},
};

static const true_false_string hash_names = {"CRC8", "Sum"};

static int *const status_bits[] = {&hf_status_hash, &hf_status_t21, &hf_status_nu, &hf_repeats, NULL};

/* Returns whether the ID is there. */
static bool add_id(cursor_t *cursor, int hf, int size, uint32_t *id)
{
    if (!cursor_add_uint(cursor, hf, size, id))
        return false;
    if (field_is_wanted(cursor->tree, hf_id))
        proto_item_set_hidden(proto_tree_add_uint(cursor->tree, hf_id, cursor->tvb, cursor->offset - size, size, *id));
    return true;
}

static void add_sender(cursor_t *cursor, telegram_t *telegram, int size)
{
    telegram->has_sender = add_id(cursor, hf_sender, size, &telegram->sender);
}

static void add_destination(cursor_t *cursor, telegram_t *telegram)
{
    telegram->has_destination = add_id(cursor, hf_destination, 4, &telegram->destination);
}

static void add_rorg(cursor_t *data, telegram_t *telegram)
{
    uint32_t rorg;

    telegram->has_rorg = cursor_add_uint(data, hf_rorg, 1, &rorg);
    telegram->rorg = (uint8_t)rorg;
}

static void add_payload(cursor_t *data, telegram_t *telegram, int length)
{
    telegram->has_payload = true;
    telegram->payload_offset = data->offset;
    telegram->payload_length = length;
    cursor_add(data, hf_payload, length);
}

static void set_repeats(telegram_t *telegram, uint32_t count)
{
    telegram->repeats = count == NEVER_REPEAT ? 0 : (uint8_t)count;
}

static void add_sender_and_status(cursor_t *data, telegram_t *telegram)
{
    uint32_t status;

    add_sender(data, telegram, 4);
    telegram->has_status = cursor_add_bits(data, hf_status, 1, status_bits, &status);
    telegram->status = (uint8_t)status;
    set_repeats(telegram, status & 0x0F);
}

static void dissect_erp1(cursor_t *data, telegram_t *telegram)
{
    add_rorg(data, telegram);
    if (!cursor_need(data, ERP1_TRAILER_LENGTH, "Sender with status"))
        return;
    add_payload(data, telegram, cursor_left(data) - ERP1_TRAILER_LENGTH);
    add_sender_and_status(data, telegram);
}

static void add_erp2_rorg(cursor_t *data, telegram_t *telegram, unsigned type)
{
    static const uint8_t by_type[] = {0xF6, 0xD5, 0xA5, 0xD0, 0xD2, 0xD4, 0xD1, 0x30, 0x31, 0x35, 0xB3};
    static const uint8_t by_extended_type[] = {0xC5, 0xC6, 0xC7, 0x40, 0x32, 0xB0, 0xB1, 0xB2};
    uint32_t extended;

    if (type < G_N_ELEMENTS(by_type)) {
        telegram->rorg = by_type[type];
    } else if (type != ERP2_EXTENDED_TYPE) {
        warn_expert(data->frame, data->frame->item, &fields.ei_unknown_code, "Unknown telegram type %u", type);
        return;
    } else if (cursor_add_uint(data, hf_erp2_extended_type, 1, &extended)) {
        telegram->rorg = extended < G_N_ELEMENTS(by_extended_type) ? by_extended_type[extended] : (uint8_t)extended;
    } else {
        return;
    }
    telegram->has_rorg = true;
    add_generated_uint(data->tree, hf_rorg, data->tvb, type == ERP2_EXTENDED_TYPE ? data->offset - 1 : telegram->offset,
                       1, telegram->rorg);
}

static void add_erp2_addresses(cursor_t *data, telegram_t *telegram, unsigned form)
{
    if (form == 3 && cursor_need(data, 6, "Sender")) {
        proto_tree_add_item(data->tree, hf_sender_48, data->tvb, data->offset, 6, ENC_BIG_ENDIAN);
        data->offset += 2;
    }
    add_sender(data, telegram, form == 0 ? 3 : 4);
    if (form == 2)
        add_destination(data, telegram);
}

/* The module computes the CRC of a telegram that the host sends, so the host may put anything there. */
static void add_erp2_crc(cursor_t *data, telegram_t *telegram, bool sent)
{
    int length = data->offset - telegram->offset;
    uint8_t crc = esp3_crc8(cursor_bytes(data, telegram->offset, length), length);
    bool wrong = crc != cursor_peek(data, 1);

    if (wrong && !sent)
        warn_bad_checksum(data->frame);
    proto_tree_add_checksum(data->tree, data->tvb, data->offset, hf_crc, hf_crc_status, &ei_crc, data->frame->pinfo,
                            crc, ENC_BIG_ENDIAN, wrong && sent ? PROTO_CHECKSUM_NO_FLAGS : PROTO_CHECKSUM_VERIFY);
}

static void dissect_erp2(cursor_t *data, telegram_t *telegram, bool sent)
{
    static int *const header_bits[] = {&hf_erp2_address_form, &hf_erp2_is_extended, &hf_erp2_type, NULL};
    static int *const extended_bits[] = {&hf_erp2_repeats, &hf_erp2_optional_length, NULL};
    static const layout_t header_field = {.hf = &hf_erp2_header, .size = 1, .bits = header_bits};
    uint32_t header;
    uint32_t extended = 0;
    proto_item *item;

    if (cursor_left(data) > 0 && cursor_left(data) <= ERP2_MAX_SHORT_FORM) {
        cursor_add(data, hf_erp2_short, LAYOUT_REST);
        telegram->payload_length = telegram->data_length;
        return;
    }
    if (!layout_field(data, &header_field, &header, &item))
        return;
    if (header & ERP2_EXTENDED_HEADER)
        cursor_add_bits(data, hf_erp2_extended_header, 1, extended_bits, &extended);
    set_repeats(telegram, extended >> 4);
    add_erp2_rorg(data, telegram, header & 0x0F);
    if (try_val_to_str(header >> 5, address_forms))
        add_erp2_addresses(data, telegram, header >> 5);
    else
        warn_expert(data->frame, item, &fields.ei_unknown_code, "Unknown address form %u", header >> 5);

    int optional_length = (int)(extended & 0x0F);

    if (!cursor_need(data, optional_length + 1, optional_length ? "Optional data with CRC" : "CRC"))
        return;
    add_payload(data, telegram, cursor_left(data) - optional_length - 1);
    cursor_add(data, hf_erp2_optional, optional_length);
    add_erp2_crc(data, telegram, sent);
}

static void add_rssi(cursor_t *optional, telegram_t *telegram)
{
    uint32_t dbm;

    if (!cursor_add_uint(optional, hf_dbm, 1, &dbm) || dbm == DBM_SENT)
        return;
    telegram->looks_sent = false;
    /* Hosts copy these bytes from a received telegram into one that they send. */
    telegram->has_rssi = optional->frame->direction != DIRECTION_TO_DEVICE && optional->frame->intact;
    telegram->rssi = -(int)dbm;
    if (telegram->has_rssi)
        add_generated_int(optional->tree, hf_rssi, optional->tvb, optional->offset - 1, 1, telegram->rssi);
}

static void add_subtelegram_rssi(const cursor_t *at, const layout_t *field)
{
    if (at->frame->intact)
        proto_tree_add_int(at->tree, *field->hf, at->tvb, at->offset, 1, -(int)cursor_peek(at, 1));
    else
        proto_tree_add_item(at->tree, hf_dbm, at->tvb, at->offset, 1, ENC_NA);
}

/* What the optional data of each packet type holds. It may end after any part. */
typedef enum {
    END,
    COUNT,
    DESTINATION,
    SENDER,
    RSSI,
    SECURITY,
    DELAY,
    TIMESTAMP,
    SUBTELEGRAMS
} optional_part_t;

static const optional_part_t optional_parts[][7] = {
    [ESP3_RADIO_ERP1] = {COUNT, DESTINATION, RSSI, SECURITY},
    [ESP3_RADIO_SUB_TEL] = {COUNT, DESTINATION, RSSI, SECURITY, TIMESTAMP, SUBTELEGRAMS},
    [ESP3_REMOTE_MAN_COMMAND] = {DESTINATION, SENDER, RSSI, DELAY},
    [ESP3_RADIO_MESSAGE] = {DESTINATION, SENDER, RSSI, SECURITY},
    [ESP3_RADIO_ERP2] = {COUNT, RSSI, SECURITY},
};

static void dissect_optional(cursor_t *optional, telegram_t *telegram)
{
    static const layout_t layouts[] = {
        [COUNT] = {.hf = &hf_subtelegrams, .size = 1},
        [DESTINATION] = {.hf = &hf_destination, .size = 4},
        [SENDER] = {.hf = &hf_sender, .size = 4},
        [RSSI] = {.hf = &hf_dbm, .size = 1},
        [SECURITY] = {.hf = &hf_security_level, .size = 1, .flags = LAYOUT_OPEN},
        [DELAY] = {.hf = &hf_delay, .size = 1},
        [TIMESTAMP] = {.hf = &hf_timestamp, .size = 2},
        [SUBTELEGRAMS] = {.hf = &hf_subtelegram_tick, .size = 1},
    };
    static const layout_t subtelegram[] = {
        {.hf = &hf_subtelegram_tick, .size = 1},
        {.hf = &hf_subtelegram_rssi, .size = 1, .custom = add_subtelegram_rssi},
        {.hf = &hf_subtelegram_status, .size = 1},
        {0},
    };

    for (const optional_part_t *part = optional_parts[telegram->packet_type]; *part != END && cursor_left(optional) > 0;
         part++) {
        int size = layouts[*part].size;

        if (cursor_left(optional) < size)
            break;
        if (*part == SECURITY)
            telegram->secured = cursor_peek(optional, 1) >= LOWEST_SECURED_LEVEL;
        if (*part == DESTINATION)
            add_destination(optional, telegram);
        else if (*part == SENDER)
            add_sender(optional, telegram, size);
        else if (*part == RSSI)
            add_rssi(optional, telegram);
        else if (*part == SUBTELEGRAMS)
            layout_repeat(optional, subtelegram, "Subtelegram");
        else
            layout_field(optional, &layouts[*part], NULL, NULL);
    }
    cursor_finish(optional);
}

/* ADT holds an R-ORG, its payload and the destination. Modules unwrap it themselves as a rule. */
static void unwrap_adt(frame_t *frame, tvbuff_t *tvb, telegram_t *telegram)
{
    cursor_t data = cursor_over(frame, tvb, telegram->payload_offset, telegram->payload_length, ENC_BIG_ENDIAN);

    telegram->has_payload =
        cursor_need(&data, 1 + 4, "Inner R-ORG with destination") && payload_read_rorg(&data, &telegram->rorg);
    if (!telegram->has_payload)
        return;
    telegram->payload_offset = data.offset;
    telegram->payload_length = cursor_left(&data) - 4;
    data.offset += telegram->payload_length;
    add_destination(&data, telegram);
}

/* The line is about the sender, unless the host addresses a device. */
static void name_ends(const frame_t *frame, telegram_t *telegram)
{
    bool addressed = telegram->destination != ENOCEAN_BROADCAST;
    device_end_t destination = {.label = "broadcast"};
    device_end_t sender = {.label = "host"};

    if (addressed)
        destination = device_end(frame->pinfo, telegram->destination);
    telegram->sender_name = device_name(frame->pinfo, telegram->sender);
    if (telegram->sender_name || !telegram->sent || telegram->sender != ENOCEAN_OWN_ID)
        sender = device_end(frame->pinfo, telegram->sender);
    device_name_ends(frame, sender, destination);
    frame_name_device(frame, telegram->sent && addressed ? destination.label : sender.label);
}

static void dissect_payload(frame_t *frame, tvbuff_t *tvb, telegram_t *telegram)
{
    cursor_t data = cursor_over(frame, tvb, telegram->payload_offset, telegram->payload_length, ENC_BIG_ENDIAN);

    if (telegram->packet_type == ESP3_REMOTE_MAN_COMMAND) {
        reman_dissect(&data, telegram, REMAN_IN_ESP3);
    } else if (telegram->has_rorg && telegram->has_payload) {
        payload_dissect(&data, telegram, telegram->rorg);
    } else {
        info_add(frame->info, "",
                 telegram->has_rorg ? val_to_str_const(telegram->rorg, enocean_rorg_names, "Telegram") : "Telegram");
        if (telegram->payload_length > 0)
            info_bytes(frame->info, ", data ", tvb, data.offset, telegram->payload_length, MAX_BYTES_SAID);
    }
}

/* For a telegram whose headers have been read. */
static void interpret_telegram(frame_t *frame, tvbuff_t *tvb, telegram_t *telegram)
{
    if (telegram->has_sender)
        name_ends(frame, telegram);
    if (telegram->has_rssi)
        info_rssi(frame->info, telegram->rssi);
    gateway_check(frame, tvb, telegram);
    dissect_payload(frame, tvb, telegram);
    enocean_stats_report(frame, telegram);
}

static bool is_sent(const frame_t *frame, bool looks_sent)
{
    return frame->direction == DIRECTION_UNKNOWN ? looks_sent : frame->direction == DIRECTION_TO_DEVICE;
}

static void dissect_esp3_telegram(cursor_t *whole, void *context)
{
    frame_t *frame = whole->frame;
    tvbuff_t *tvb = whole->tvb;
    telegram_t *telegram = context;
    uint8_t packet_type = telegram->packet_type;
    int data_length = telegram->data_length;
    int optional_length = cursor_left(whole) - data_length;
    cursor_t data = cursor_over(frame, tvb, whole->offset, data_length, ENC_BIG_ENDIAN);
    cursor_t optional = cursor_over(frame, tvb, data.end, optional_length, ENC_BIG_ENDIAN);

    telegram->offset = whole->offset;
    telegram->payload_offset = whole->offset;
    if (packet_type == ESP3_RADIO_ERP2) {
        bool no_rssi = optional_length < 2 || tvb_get_uint8(tvb, data.end + 1) == DBM_SENT;

        dissect_erp2(&data, telegram, is_sent(frame, no_rssi));
    } else if (packet_type == ESP3_RADIO_MESSAGE) {
        add_rorg(&data, telegram);
        if (telegram->has_rorg)
            add_payload(&data, telegram, cursor_left(&data));
    } else if (packet_type == ESP3_REMOTE_MAN_COMMAND) {
        telegram->payload_length = data_length;
    } else {
        dissect_erp1(&data, telegram);
    }
    dissect_optional(&optional, telegram);
    if (telegram->rorg == RORG_ADT && telegram->has_payload)
        unwrap_adt(frame, tvb, telegram);
    telegram->sent = is_sent(frame, telegram->looks_sent);
    telegram->certainly_sent = is_sent(frame, false);
    interpret_telegram(frame, tvb, telegram);
    /* Damage may have changed what the telegram seems to be. */
    if (!frame->intact && !frame->outermost->holds_key && data_length > MAX_DATA_WITHOUT_KEY)
        warn_key_possible(frame, frame->item);
}

bool enocean_dissect_esp3(frame_t *outer, uint8_t packet_type, const cursor_t *data, const cursor_t *optional)
{
    telegram_t telegram = {.packet_type = packet_type,
                           .data_length = cursor_left(data),
                           .destination = ENOCEAN_BROADCAST,
                           .looks_sent = true};
    cursor_t whole = cursor_over(outer, data->tvb, data->offset, optional->end - data->offset, ENC_BIG_ENDIAN);

    cursor_nest(&whole, &fields, dissect_esp3_telegram, &telegram);
    return telegram.looks_sent;
}

bool enocean_may_hold_key(uint8_t packet_type, const uint8_t *data, int data_length)
{
    if (packet_type == ESP3_REMOTE_MAN_COMMAND)
        return reman_may_hold_key(read_unsigned(data, 2, ENC_BIG_ENDIAN));
    if (packet_type == ESP3_RADIO_ERP2)
        return data_length > MAX_DATA_WITHOUT_KEY;
    return data[0] == RORG_SECURE_TEACH_IN || data[0] == RORG_CDM || data[0] == RORG_SYS_EX || data[0] == RORG_ADT;
}

static void dissect_esp2_telegram(cursor_t *data, void *context)
{
    static const uint8_t rorg_by_org[] = {
        [ESP2_ORG_RPS] = RORG_RPS,
        [ESP2_ORG_1BS] = RORG_1BS,
        [ESP2_ORG_4BS] = RORG_4BS,
    };
    telegram_t *telegram = context;
    uint8_t org = (uint8_t)cursor_peek(data, 1);

    DISSECTOR_ASSERT(esp2_is_telegram_org(org));
    telegram->has_rorg = true;
    telegram->rorg = rorg_by_org[org];
    add_generated_uint(data->tree, hf_rorg, data->tvb, data->offset, 1, telegram->rorg);
    data->offset++;
    add_payload(data, telegram, telegram->rorg == RORG_4BS ? ESP2_DATA_LENGTH : 1);
    cursor_add(data, hf_unused, ESP2_DATA_LENGTH - telegram->payload_length);
    add_sender_and_status(data, telegram);
    interpret_telegram(data->frame, data->tvb, telegram);
}

void enocean_dissect_esp2(cursor_t *body, bool sent, const profile_t *implied)
{
    telegram_t telegram = {.destination = ENOCEAN_BROADCAST, .sent = sent, .certainly_sent = sent, .implied = implied};

    cursor_nest(body, &fields, dissect_esp2_telegram, &telegram);
    body->offset = body->end;
}

void proto_register_enocean(void)
{
    static hf_register_info hf[] = {
        {&hf_rorg,
         {"R-ORG", "enocean.rorg", FT_UINT8, BASE_HEX, VALS(enocean_rorg_names), 0x0, "The kind of telegram", HFILL}},
        {&hf_payload, {"Payload", "enocean.payload", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_unused,
         {"Unused", "enocean.unused", FT_BYTES, BASE_NONE, NULL, 0x0, "ESP2 pads the payload to four bytes", HFILL}},
        {&hf_sender,
         {"Sender", "enocean.sender", FT_UINT32, BASE_HEX | BASE_SPECIAL_VALS, VALS(sender_names), 0x0, NULL, HFILL}},
        {&hf_sender_48, {"Sender (48 bits)", "enocean.sender_48", FT_UINT48, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_destination,
         {"Destination", "enocean.destination", FT_UINT32, BASE_HEX | BASE_SPECIAL_VALS, VALS(destination_names), 0x0,
          NULL, HFILL}},
        {&hf_id, {"Sender or destination", "enocean.id", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_status, {"Status", "enocean.status", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_status_hash,
         {"Radio hash", "enocean.status.hash", FT_BOOLEAN, 8, TFS(&hash_names), 0x80,
          "The check that the telegram had on the air", HFILL}},
        {&hf_status_t21,
         {"T21", "enocean.status.t21", FT_BOOLEAN, 8, TFS(&tfs_set_notset), 0x20,
          "In RPS: the switch has two rockers, and not four", HFILL}},
        {&hf_status_nu,
         {"NU", "enocean.status.nu", FT_BOOLEAN, 8, TFS(&tfs_set_notset), 0x10,
          "In RPS: the telegram names its buttons, and does not only count them", HFILL}},
        {&hf_repeats,
         {"Times repeated", "enocean.repeats", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(repeat_names), 0x0F, NULL,
          HFILL}},
        {&hf_erp2_header, {"ERP2 header", "enocean.erp2.header", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_erp2_address_form,
         {"Addresses", "enocean.erp2.address_form", FT_UINT8, BASE_DEC, VALS(address_forms), 0xE0, NULL, HFILL}},
        {&hf_erp2_is_extended,
         {"Extended header", "enocean.erp2.extended", FT_BOOLEAN, 8, TFS(&tfs_present_absent), ERP2_EXTENDED_HEADER,
          NULL, HFILL}},
        {&hf_erp2_type,
         {"Telegram type", "enocean.erp2.type", FT_UINT8, BASE_DEC, VALS(erp2_types), 0x0F, NULL, HFILL}},
        {&hf_erp2_extended_header,
         {"Extended header", "enocean.erp2.extended_header", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_erp2_repeats,
         {"Times repeated", "enocean.repeats", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(repeat_names), 0xF0, NULL,
          HFILL}},
        {&hf_erp2_optional_length,
         {"Optional length", "enocean.erp2.optional_length", FT_UINT8, BASE_DEC, NULL, 0x0F, NULL, HFILL}},
        {&hf_erp2_extended_type,
         {"Extended type", "enocean.erp2.extended_type", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_erp2_optional, {"Optional data", "enocean.erp2.optional", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_erp2_short,
         {"Short telegram", "enocean.erp2.short", FT_BYTES, BASE_NONE, NULL, 0x0, "An ERP2 telegram without a header",
          HFILL}},
        {&hf_crc, {"Radio CRC", "enocean.crc", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_crc_status,
         {"Radio CRC status", "enocean.crc.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL, HFILL}},
        {&hf_subtelegrams,
         {"Subtelegrams", "enocean.subtelegrams", FT_UINT8, BASE_DEC, NULL, 0x0,
          "How many copies were heard, or are to be sent", HFILL}},
        {&hf_dbm,
         {"dBm byte", "enocean.dbm", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(sent_name), 0x0,
          "The signal strength without its minus sign", HFILL}},
        {&hf_rssi,
         {"RSSI", "enocean.rssi", FT_INT16, BASE_DEC | BASE_UNIT_STRING, &units_dbm, 0x0,
          "The signal strength at the gateway", HFILL}},
        {&hf_security_level,
         {"Security level", "enocean.security_level", FT_UINT8, BASE_DEC, VALS(security_levels), 0x0,
          "What the module has done with a secure telegram", HFILL}},
        {&hf_delay, {"Send delay", "enocean.send_delay", FT_UINT8, BASE_DEC, VALS(delay_names), 0x0, NULL, HFILL}},
        {&hf_timestamp,
         {"Time stamp", "enocean.timestamp", FT_UINT16, BASE_CUSTOM, CF_FUNC(label_milliseconds), 0x0, NULL, HFILL}},
        {&hf_subtelegram_tick,
         {"Time after the stamp", "enocean.subtelegram.tick", FT_UINT8, BASE_CUSTOM, CF_FUNC(label_milliseconds), 0x0,
          NULL, HFILL}},
        {&hf_subtelegram_rssi,
         {"RSSI", "enocean.subtelegram.rssi", FT_INT16, BASE_DEC | BASE_UNIT_STRING, &units_dbm, 0x0, NULL, HFILL}},
        {&hf_subtelegram_status, {"Status", "enocean.subtelegram.status", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_crc, {"enocean.crc.bad", PI_CHECKSUM, PI_ERROR, "Bad radio CRC", EXPFILL}},
    };
    int proto = shared_fields_register(&fields, "EnOcean radio telegram", "EnOcean", "enocean", FIELDS_REQUESTS);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    devices_register(proto);
    profile_register(proto);
    eltako_register(proto);
    rocker_register(proto);
    telegram_register(proto);
    payload_register(proto);
    teach_in_register(proto);
    signal_register(proto);
    chain_register(proto);
    secure_register(proto);
    gateway_register(proto);
    enocean_stats_register(&fields);
}
