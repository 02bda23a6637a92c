/* What the layers of one Wireless M-Bus packet share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WM_BUS_PACKET_H
#define FIELDTAP_WM_BUS_PACKET_H

#include <epan/prefs.h>

#include "framing/wm_bus.h"
#include "kit/warnings.h"
#include "wm_bus/packet-wm_bus.h"
#include "wm_bus/wm_bus-ci.h"
#include "wm_bus/wm_bus-date.h"
#include "wm_bus/wm_bus-keys.h"
#include "wm_bus/wm_bus-record.h"

/* Offsets in an address. */
enum {
    ADDRESS_ID = 2,
    ADDRESS_VERSION = 6,
    ADDRESS_TYPE = 7,
};

/* Security modes. */
enum {
    MODE_NONE = 0,
    MODE_CBC = 5,
    MODE_DERIVED_CBC = 7,
    MODE_FIRST_RESERVED = 16,
};

/* The values of wm_bus.decryption. */
typedef enum {
    DECRYPTION_NOT_ENCRYPTED,
    DECRYPTION_DONE,
    DECRYPTION_NO_KEY,
    DECRYPTION_WRONG_KEY,
    DECRYPTION_ASSUMED,
    DECRYPTION_BY_RECEIVER,
    DECRYPTION_IMPOSSIBLE,
    DECRYPTION_UNKNOWN,
} decryption_t;

/* What the six bytes behind the manufacturer are in the link header. */
typedef enum {
    ADDRESS_STANDARD, /* Id, version, device type. */
    ADDRESS_ID_LAST,  /* Version, device type, id. */
    ADDRESS_SERIAL,   /* A packed serial number, whose first four bytes serve as the id. */
} address_form_t;

/* The fields of the authentication and fragmentation layer that the MAC needs. NULL where they are absent. */
typedef struct {
    const uint8_t *control;
    const uint8_t *key_info;
    const uint8_t *counter;
    const uint8_t *message_length;
} afl_fields_t;

typedef struct {
    afl_fields_t fields;
    cursor_t mac;    /* Over the MAC, until its status is added. */
    bool is_partial; /* What follows is only the beginning of a message. */
} afl_t;

/* The transport layer's header. */
typedef struct {
    int start; /* The offset of its CI. */
    content_t content;
    bool to_meter;
    uint8_t access_number;
    uint16_t configuration;
    unsigned mode;
    int blocks;
    unsigned key_derivation;
} tpl_t;

/* What tells a repeater's copy from a new packet. */
typedef struct {
    bool has_hopped;
    bool has_access_number;
    uint8_t access_number; /* The ELL's, or else the TPL's. */
    bool is_checked;       /* wm_bus_check_for_copy() has filled in the rest. */
    uint32_t id;
    uint32_t fingerprint;
    uint32_t copy_of; /* A packet's number, or 0. */
} relay_t;

typedef struct wm_bus_packet {
    frame_t *frame;
    const wm_bus_outer_link_t *outer_link; /* NULL behind the radio's link header. */
    wm_bus_reception_t reception;

    address_form_t address_form;
    uint8_t sender[WM_BUS_ADDRESS_LENGTH];    /* The link header's address, in the standard order. */
    uint8_t addressee[WM_BUS_ADDRESS_LENGTH]; /* From the extended link layer, or zeros. */
    uint8_t meter[WM_BUS_ADDRESS_LENGTH];     /* The sender, until a long header names another. */
    bool has_meter;
    bool has_only_id;          /* And a device type. */
    const struct maker *maker; /* The meter's; never NULL. */
    bool introduced;           /* The Info line names the meter. */

    bool is_unasked; /* SND_NR, which meters send by the clock. */
    relay_t relay;
    afl_t afl;
    tpl_t tpl;
    decryption_t decryption;
    const char *key_hint; /* From wm_bus_try_other_keys(). */

    bool ends_early;        /* Inside a header, an encrypted block or a record. */
    bool lacks_records;     /* The bytes are unlike records, so they give no reading. */
    bool assumes_records;   /* They may be none, so their readings are marked. */
    wmem_map_t *labels;     /* For wm_bus_tell_apart(). */
    unsigned readings_said; /* In the Info line. */
    unsigned latest;        /* Bit n: measure n has had its latest value. */
    unsigned profiles;      /* How many compact profiles have been expanded. */
} packet_t;

/* What the tap gets as outcome_t.detail. */
typedef struct {
    uint8_t meter[WM_BUS_ADDRESS_LENGTH];
    wm_bus_reception_t reception;
    decryption_t decryption;
} meter_sighting_t;

/* wm_bus-link.c: a radio packet from its L field on. */
void wm_bus_dissect_link(packet_t *packet, tvbuff_t *tvb);
void wm_bus_register_link(int proto);

/* wm_bus-link-crcs.c */

typedef struct {
    proto_item *item;
    int announced; /* By L, with L itself. */
    int found;
    bool matches;
    bool may_count_crcs; /* Just the CRCs of format B are missing. */
    cursor_t excess;     /* Over the bytes that lie behind the packet. */
} length_field_t;

/* Adds the L field, and any CRCs that the receiver has left in. Afterwards the cursor is behind L in the bare packet,
 * and ends where that does. */
length_field_t wm_bus_dissect_length(const packet_t *packet, cursor_t *cursor);
/* Takes the last byte off the cursor, and shows it as the receiver's. */
void wm_bus_take_appended_byte(cursor_t *cursor);
/* Says what is wrong with L, once the packet's content has shown whether it is cut short. */
void wm_bus_check_length(const packet_t *packet, const length_field_t *length);
void wm_bus_register_link_crcs(int proto);

/* wm_bus-name.c */

/* The address that a long header has as id, manufacturer, version and device type. */
void wm_bus_reorder_secondary_address(const uint8_t *secondary, uint8_t address[WM_BUS_ADDRESS_LENGTH]);
/* As in "KAM Cold water". */
void wm_bus_say_kind(info_line_t *text, const char *before, const packet_t *packet);

/* wm_bus-address.c */

/* Adds the fields of the link header's address, and makes it the packet's sender and meter. */
bool wm_bus_add_link_address(packet_t *packet, cursor_t *cursor);
/* Adds an id alone, and makes it the packet's meter. */
bool wm_bus_add_lone_id(packet_t *packet, cursor_t *cursor, uint8_t device_type);
/* Names the sender and the addressee, which may be NULL, for the columns. */
void wm_bus_name_ends(const packet_t *packet, const uint8_t *addressee);
/* Names the meter in the Info line and the tree, if that has not been done. */
void wm_bus_introduce(packet_t *packet);
void wm_bus_register_address(int proto);

/* wm_bus-sighting.c */

extern const trouble_t wm_bus_cut_short;

/* An expert item that begins with the meter's id. With a `trouble` it is a finding even as a note. A NULL `text` takes
 * the item's summary. */
void wm_bus_warn(const packet_t *packet, proto_item *item, expert_field *expert, const trouble_t *trouble,
                 const char *text);
/* Call behind a header with an access number, before any reading. Only a packet's first call counts. */
void wm_bus_check_for_copy(packet_t *packet, const cursor_t *content);
/* For the end of a packet that has a meter. */
void wm_bus_report_sighting(const packet_t *packet);
void wm_bus_register_sighting(int proto);

/* wm_bus-transport.c: everything from the first CI on. */

void wm_bus_dissect_layers(packet_t *packet, cursor_t *cursor);
void wm_bus_dissect_behind_outer_link(packet_t *packet, cursor_t *cursor);
void wm_bus_register_transport(int proto);

/* wm_bus-ell.c and wm_bus-afl.c. Each returns whether a further layer can be read at the cursor. */

bool wm_bus_dissect_ell(packet_t *packet, cursor_t *cursor);
/* The length of the layer that this CI opens, up to any payload CRC. */
int wm_bus_ell_length(uint8_t ci);
/* Whether the bytes, from L on, have a payload CRC that holds over all of them: as they stand, or under a key. */
bool wm_bus_ell_holds(const packet_t *packet, const uint8_t *bytes, int length);
void wm_bus_register_ell(int proto);
bool wm_bus_dissect_afl(packet_t *packet, cursor_t *cursor);
void wm_bus_register_afl(int proto);

/* wm_bus-reassembly.c */

/* The cursor is over the data of fragment `number`. If that completes a message, returns true, with the cursor over the
 * message, and with the AFL fields of all its fragments in the packet. */
bool wm_bus_reassemble(packet_t *packet, cursor_t *cursor, unsigned number, bool is_last);
void wm_bus_register_reassembly(int proto);

/* wm_bus-decryption.c: the keys to try, and what has come of them. */

extern const value_string wm_bus_decryption_names[];

typedef bool (*key_test_fn)(const packet_t *packet, const meter_key_t *key, const void *context);

/* The user's keys for `address`, then the factory keys of the packet's maker, then the all-zero key. */
const meter_key_t *wm_bus_first_key(const packet_t *packet, const uint8_t address[WM_BUS_ADDRESS_LENGTH]);
const meter_key_t *wm_bus_next_key(const packet_t *packet, const meter_key_t *key);
/* Before wm_bus_note_no_key_fits(): looks for another meter's key that fits, so that the finding can name it. */
void wm_bus_try_other_keys(packet_t *packet, key_test_fn fits, const void *context);
/* The IV of security mode 5, which some makers' formats use too. */
void wm_bus_make_iv(const uint8_t *address, uint8_t access_number, uint8_t iv[AES_BLOCK]);
/* These two show the next `length` bytes as ciphertext, and move on. */
void wm_bus_note_decrypted(packet_t *packet, cursor_t *cursor, int length, const meter_key_t *key);
void wm_bus_note_no_key_fits(packet_t *packet, cursor_t *cursor, int length);
/* The same, where no key could help. */
void wm_bus_note_cannot_decrypt(packet_t *packet, cursor_t *cursor, int length, const char *reason);
/* A header announces encryption, but the bytes are clear. */
void wm_bus_note_already_clear(packet_t *packet);
void wm_bus_add_decryption(const packet_t *packet);
void wm_bus_register_decryption(int proto);

/* wm_bus-security.c: the transport layer's security modes. */

/* The cursor is behind the header. If the payload can be read, the cursor is left over its clear form; if not, over
 * what follows the encrypted blocks. */
bool wm_bus_open_tpl(packet_t *packet, cursor_t *cursor);
/* Adds what has come of the packet's encryption and MAC. */
void wm_bus_finish_security(packet_t *packet);
void wm_bus_register_security(int proto);

/* wm_bus-values.c: the fields that records, profiles and makers' formats share. */

extern const value_string wm_bus_functions[];

static inline bool wm_bus_gives_readings(const packet_t *packet)
{
    return packet->frame->intact && !packet->lacks_records;
}

/* Whether a present value is the packet's first of its measure. Only one call for each measure returns true. */
bool wm_bus_claim_latest(packet_t *packet, measure_t measure);
/* Whether a latest value goes into the Info line, which takes only a few. */
bool wm_bus_claim_info(packet_t *packet, measure_t measure);
/* These add an item over `size` bytes at the cursor, which stays. The first makes a subtree of wm_bus.record. */
proto_tree *wm_bus_add_line(const cursor_t *at, int size, const char *line);
void wm_bus_add_typed(const cursor_t *at, int size, measure_t measure, double value, bool latest);
proto_item *wm_bus_add_date_text(const cursor_t *at, int size, const char *text);
/* Appends the record's header to its label, if an earlier record with another header has that label. */
void wm_bus_tell_apart(packet_t *packet, info_line_t *label, const mbus_record_t *record);
/* The present total, for the finding of a continuous flow. */
void wm_bus_report_volume(const packet_t *packet, double cubic_metres);
/* A row for `-z fieldtap,readings`, of the reading's value, unit and date. */
void wm_bus_export(const packet_t *packet, const char *label, const wm_bus_reading_t *reading, bool latest);
void wm_bus_register_values(int proto);

/* wm_bus-alarms.c: the meter says that something is wrong. Each alarm gives wm_bus.fault, and its words in Info. */

void wm_bus_report_fault(const packet_t *packet, proto_item *item, const char *words);
/* These find the alarms in the transport header's status byte, and in any data record. */
void wm_bus_report_status(const packet_t *packet, proto_item *item, unsigned status);
void wm_bus_report_record_alarms(const packet_t *packet, proto_item *item, const mbus_record_t *record,
                                 const meaning_t *meaning, const value_t *value);

/* wm_bus-readings.c */

/* All records of a payload. */
typedef struct {
    const uint8_t *bytes;
    int length;
    wmem_array_t *marks; /* For wm_bus-storage.c. */
} records_t;

void wm_bus_dissect_records(packet_t *packet, cursor_t *cursor);
void wm_bus_register_readings(int proto, module_t *preferences);

/* wm_bus-storage.c */

bool wm_bus_is_storage_interval(const mbus_record_t *record);
/* The date of a value's storage. False if the records do not say. */
bool wm_bus_find_storage_date(const packet_t *packet, records_t *records, const mbus_record_t *value,
                              civil_date_t *date);

/* wm_bus-profile.c: adds the values of a compact profile, over whose data the cursor is. */
void wm_bus_dissect_profile(packet_t *packet, const cursor_t *data, const mbus_record_t *record,
                            const meaning_t *meaning, records_t *others);
void wm_bus_register_profile(int proto);

/* wm_bus-compact.c */

/* Keeps the format of the records at the cursor, for compact frames to come. */
void wm_bus_learn_format(const packet_t *packet, const cursor_t *cursor);
void wm_bus_dissect_format(packet_t *packet, cursor_t *cursor);
void wm_bus_dissect_compact(packet_t *packet, cursor_t *cursor);
void wm_bus_register_compact(int proto);

/* wm_bus-known-formats.c: the record headers of well-known compact frames, in hex. Ends with NULL. */
extern const char *const wm_bus_known_formats[];

/* wm_bus-stats.c */
void wm_bus_register_stats(const shared_fields_t *fields);

#endif
