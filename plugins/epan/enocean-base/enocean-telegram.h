/* One radio telegram, as the parts of the `enocean` dissector hand it to each other.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_TELEGRAM_H
#define FIELDTAP_ENOCEAN_TELEGRAM_H

#include "framing/log-notes.h"
#include "kit/layout.h"

#define ENOCEAN_BROADCAST 0xFFFFFFFF
#define ENOCEAN_OWN_ID 0 /* As a sender: the module puts in its chip ID. */
#define ENOCEAN_MASKED_NAME "masked ID"

enum {
    RORG_SECURE = 0x30,
    RORG_SECURE_WITH_RORG = 0x31,
    RORG_DECRYPTED = 0x32,
    RORG_SECURE_CHAIN = 0x33,
    RORG_SECURE_REMAN = 0x34,
    RORG_SECURE_TEACH_IN = 0x35,
    RORG_CDM = 0x40,
    RORG_4BS = 0xA5,
    RORG_ADT = 0xA6,
    RORG_SMART_ACK_RECLAIM = 0xA7,
    RORG_GP_TEACH_IN = 0xB0,
    RORG_GP_RESPONSE = 0xB1,
    RORG_GP_COMPLETE = 0xB2,
    RORG_GP_SELECTIVE = 0xB3,
    RORG_SYS_EX = 0xC5,
    RORG_SMART_ACK_REQUEST = 0xC6,
    RORG_SMART_ACK_ANSWER = 0xC7,
    RORG_SIGNAL = 0xD0,
    RORG_MSC = 0xD1,
    RORG_VLD = 0xD2,
    RORG_UTE = 0xD4,
    RORG_1BS = 0xD5,
    RORG_RPS = 0xF6,
};

#define LOWEST_BASE_ID 0xFF800000
#define MAX_BUS_ID 0xFFFF /* Such IDs are used on the Eltako bus, and never go on the air. */
#define MANUFACTURER_MASK 0x7FF
#define MAX_BYTES_SAID 14 /* The longest payload of ERP1. */

extern const value_string enocean_rorg_names[];
extern const value_string enocean_confirm_codes[]; /* Smart Ack's. */
extern value_string_ext enocean_manufacturers;

void enocean_say_manufacturer(info_line_t *text, uint32_t manufacturer);

void telegram_register(int proto);

/* Adds and says a manufacturer ID that lies somewhere in `length` bytes at `offset`. */
void telegram_add_manufacturer(const cursor_t *data, int offset, int length, uint32_t manufacturer);

/* Shows and says the rest as bytes. */
void telegram_undecoded(cursor_t *data);

/* A custom layout field: bytes as a dotted version. */
void enocean_add_version(const cursor_t *at, const layout_t *field);

/* What may carry another telegram. Each is opened once at most, which bounds the nesting. */
typedef enum {
    WRAPPER_CHAIN = 1 << 0,
    WRAPPER_CIPHER = 1 << 1,
} wrapper_t;

typedef struct {
    /* What the radio headers say, whichever packet type has carried them. */
    uint8_t packet_type; /* ESP3's, or 0 under ESP2. */
    bool has_rorg, has_payload, has_sender, has_destination, has_status, has_rssi;
    bool looks_sent; /* No signal strength is given. */
    bool secured;    /* The module has decrypted or authenticated it. */
    uint8_t rorg;
    uint8_t status;
    uint8_t repeats;      /* How many repeaters it has passed. */
    uint32_t sender;      /* Of a 48-bit ID, the low 32 bits. */
    uint32_t destination; /* Broadcast unless one is given. */
    int rssi;
    int offset;
    int data_length; /* ESP3's optional data follows. */
    int payload_offset;
    int payload_length;

    /* What follows from them. */
    bool sent;                     /* By the host. */
    bool certainly_sent;           /* That is no guess from a missing signal strength. */
    bool echo;                     /* The host's own, back from a repeater. */
    bool copy;                     /* A device's, which has been heard before this repeater's turn. */
    const char *sender_name;       /* Or NULL. */
    const struct profile *implied; /* By the sender's model on the Eltako bus, or NULL. */

    /* What the payload has turned out to be. */
    unsigned wrappers;            /* The wrapper_t that have been opened. */
    uint32_t profile;             /* The sender's, if it was announced or applied. */
    uint32_t destination_profile; /* If that was applied. */
    bool teach_in;
    bool wants_status; /* It is a command that an actuator confirms at once. */
} telegram_t;

/* Whether it is one device, of which something can be learned. A masked ID may stand for many. */
static inline bool enocean_is_device_id(uint32_t id)
{
    return id != ENOCEAN_OWN_ID && id != ENOCEAN_BROADCAST && id != ENOCEAN_MASKED_ID;
}

static inline bool telegram_is_in_esp2(const telegram_t *telegram)
{
    return telegram->packet_type == 0;
}

static inline bool telegram_is_hosts(const telegram_t *telegram)
{
    return telegram->sent || telegram->echo;
}

/* Its values are a device's own, and belong in the export of readings. */
static inline bool telegram_is_report(const telegram_t *telegram)
{
    return telegram->has_sender && !telegram->certainly_sent && !telegram->echo && !telegram->copy;
}

/* The signal strength of a repeated telegram is the repeater's. */
static inline bool telegram_has_senders_rssi(const telegram_t *telegram)
{
    return telegram->has_rssi && !telegram->repeats;
}

#endif
