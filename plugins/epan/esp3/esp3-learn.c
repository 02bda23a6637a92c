/* What ESP3's commands and responses tell the radio dissector.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "esp3/esp3-learn.h"

#include "enocean/enocean-gateway.h"
#include "enocean/enocean-keys.h"
#include "enocean/enocean-secure.h"

enum {
    SA_CONFIRM_LEARN = 0x02,
    CO_RD_VERSION = 0x03,
    CO_WR_IDBASE = 0x07,
    CO_RD_IDBASE = 0x08,
    CO_WR_SECUREDEVICE_ADD = 0x19,
    CO_RD_SECUREDEVICE_BY_INDEX = 0x1B,
    CO_WR_SECUREDEVICE_ADD_PSK = 0x1F,
    CO_RD_SECUREDEVICE_PSK = 0x22,
    CO_WR_SECUREDEVICEV2_ADD = 0x38,
    CO_RD_SECUREDEVICEV2_BY_INDEX = 0x39,
};

enum {
    TABLE_INBOUND,
    TABLE_OUTBOUND
};

/* Where the fields of a link table entry begin. The SLF is first. */
enum {
    AT_ID = 1,
    AT_KEY = 5,
    AT_RLC = AT_KEY + KEY_LENGTH
};

/* 0 if the message ends before it. */
static uint32_t number_at(const cursor_t *cursor, int offset, int size)
{
    cursor_t at = *cursor;

    at.offset += offset;
    return cursor_left(&at) >= size ? cursor_peek(&at, size) : 0;
}

/* NULL if it is not there, or all zeros. */
static const uint8_t *key_at(const cursor_t *cursor, int offset)
{
    static const uint8_t none[KEY_LENGTH];
    const uint8_t *key = cursor_left(cursor) >= offset + KEY_LENGTH
                             ? tvb_get_ptr(cursor->tvb, cursor->offset + offset, KEY_LENGTH)
                             : none;

    return memcmp(key, none, KEY_LENGTH) != 0 ? key : NULL;
}

static void learn_psk(const cursor_t *data, uint32_t id, const uint8_t *psk)
{
    if (psk)
        keys_learn_psk(data->frame, id, psk);
}

/* The ID in the outbound table is a destination. In the others it is a sender. */
static void learn_entry(const cursor_t *entry, int rlc_size, uint32_t table, bool is_switch)
{
    const uint8_t *key = key_at(entry, AT_KEY);
    uint32_t id = number_at(entry, AT_ID, 4);

    if (!key || cursor_left(entry) < AT_RLC + rlc_size || !enocean_is_device_id(id))
        return;

    secret_t *secret = keys_make(entry->frame, key, (uint8_t)cursor_peek(entry, 1), number_at(entry, AT_RLC, rlc_size));

    if (table == TABLE_OUTBOUND)
        device_get(id)->to.learned = secret;
    else
        keys_learn(entry->frame, id, secret, is_switch);
}

static void learn_entry_v2(const cursor_t *entry, uint32_t table)
{
    learn_entry(entry, 4, table, number_at(entry, AT_RLC + 4, 1) & TEACH_INFO_SWITCH);
}

/* The older response has the same fields in a row, but most of them as optional data, and the PSK only if it is set. */
static void learn_read_entry(const cursor_t *data, const cursor_t *optional, uint32_t table)
{
    cursor_t entry = *data;
    int at_psk = AT_RLC + 3;

    entry.end = optional->end;

    int at_info = cursor_left(&entry) >= at_psk + KEY_LENGTH ? at_psk + KEY_LENGTH : at_psk;

    learn_entry(&entry, 3, table, number_at(&entry, at_info, 1) & TEACH_INFO_SWITCH);
    learn_psk(data, number_at(&entry, AT_ID, 4), key_at(&entry, at_psk));
}

/* A key counts even if the module refuses it: the host has it from the device. */
uint32_t esp3_learn_request(const esp3_message_t *message, const cursor_t *data, const cursor_t *optional)
{
    if (message->type == ESP3_EVENT && message->code == SA_CONFIRM_LEARN)
        device_teach(data->frame, number_at(data, 11, 4), number_at(data, 3, 3),
                     number_at(data, 1, 2) & MANUFACTURER_MASK, NULL);
    if (message->type != ESP3_COMMON_COMMAND)
        return 0;
    switch (message->code) {
    case CO_WR_IDBASE:
    case CO_RD_SECUREDEVICE_PSK:
        return number_at(data, 0, 4);
    case CO_RD_SECUREDEVICE_BY_INDEX:
    case CO_RD_SECUREDEVICEV2_BY_INDEX:
        return number_at(optional, 0, 1);
    case CO_WR_SECUREDEVICE_ADD:
        learn_entry(data, 3, number_at(optional, 0, 1), number_at(optional, 1, 1) == 1);
        return 0;
    case CO_WR_SECUREDEVICEV2_ADD:
        learn_entry_v2(data, number_at(optional, 0, 1));
        return 0;
    case CO_WR_SECUREDEVICE_ADD_PSK:
        learn_psk(data, number_at(data, 0, 4), key_at(data, 4));
        return 0;
    default:
        return 0;
    }
}

void esp3_learn_success(const esp3_message_t *request, uint32_t asked, const cursor_t *data, const cursor_t *optional)
{
    if (request->type != ESP3_COMMON_COMMAND)
        return;
    switch (request->code) {
    case CO_RD_VERSION:
        gateway_set_chip_id(data->frame, number_at(data, 8, 4));
        break;
    case CO_WR_IDBASE:
        gateway_set_base_id(data->frame, asked);
        break;
    case CO_RD_IDBASE:
        gateway_set_base_id(data->frame, number_at(data, 0, 4));
        break;
    case CO_RD_SECUREDEVICE_BY_INDEX:
        learn_read_entry(data, optional, asked);
        break;
    case CO_RD_SECUREDEVICEV2_BY_INDEX:
        learn_entry_v2(data, asked);
        learn_psk(data, number_at(data, AT_ID, 4), key_at(optional, 0));
        break;
    case CO_RD_SECUREDEVICE_PSK:
        learn_psk(data, asked, key_at(data, 0));
        break;
    default:
        break;
    }
}
