/* What is known of each radio device: from the user's table and list, and from the capture so far. An ID means the same
 * device at every gateway, so this belongs to the capture and not to a link.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_DEVICES_H
#define FIELDTAP_ENOCEAN_DEVICES_H

#include "eep/eep.h"
#include "enocean-base/enocean-crypto.h"
#include "kit/devices.h"
#include "kit/sightings.h"

/* The values of enocean.profile.origin, the most trusted first. */
typedef enum {
    ORIGIN_TABLE = 1,
    ORIGIN_LIST,
    ORIGIN_TEACH_IN,
    ORIGIN_LOG,
    ORIGIN_MODEL, /* A discovery on the Eltako bus implies it. */
    ORIGIN_ASSUMED,
} profile_origin_t;

/* A device's profile, and where that is known from. */
typedef struct profile {
    uint32_t code;                 /* R-ORG, FUNC and TYPE, a byte each. */
    uint16_t manufacturer;         /* Or EEP_ANY_MANUFACTURER. */
    char model[DEVICE_MODEL_SIZE]; /* Or empty. */
    profile_origin_t origin;
    uint32_t device;                 /* One that is implied or assumed is the sender's, whatever this says. */
    uint32_t taught_in;              /* Or 0. */
    const eep_decoder_t *decoder;    /* May be NULL. */
    const struct profile *companion; /* For what such a device also sends, or NULL. */
} profile_t;

#define MANUFACTURER_ELTAKO 0x00D

#define PROFILE_CODE(rorg, func, type) ((uint32_t)(rorg) << 16 | (uint32_t)(func) << 8 | (type))
#define PROFILE_ONLY_1BS PROFILE_CODE(0xD5, 0x00, 0x01)
#define PROFILE_SECURE_SWITCH PROFILE_CODE(0xD2, 0x03, 0x00)

/* A device has a profile for each R-ORG that it uses. */
typedef enum {
    KIND_RPS,
    KIND_1BS,
    KIND_4BS,
    KIND_VLD,
    KIND_LATEST, /* For secure data, which may come without its R-ORG. */
    KIND_COUNT
} profile_kind_t;

/* One direction of a secure link. */
typedef struct {
    uint8_t key[KEY_LENGTH];
    uint8_t slf;
    bool has_slf;
    bool no_switch;      /* It is known not to be a PTM switch, whose data is one nibble. */
    uint32_t learned_in; /* 0 for one from the table or the list. */

    /* The rest moves on during the first pass. */
    bool has_rlc;
    uint32_t rlc;       /* The lowest that has not been used. */
    uint32_t telegrams; /* That it has been tried on. */
    uint32_t far_searches;
    struct {
        uint32_t packet; /* 0 if there is none. */
        uint8_t repeats;
        int64_t time_ns;
        const link_t *link;
    } latest; /* The telegram that used the one before. */
} secret_t;

typedef struct {
    secret_t *learned;
    secret_t *listed;
} secrets_t;

/* What is listed stays as it is: the user's list gives it, and the table overrides that. Of the rest, all but
 * `first_taught` and `is_no_switch` is only right during the first pass. */
typedef struct {
    char digits[sizeof "FFFFFFFF"];
    bool is_listed;
    bool is_no_switch; /* It has taught in as something else. */
    const char *table_name;
    const profile_t *listed[KIND_COUNT];
    const profile_t *taught[KIND_COUNT];
    const profile_t *first_taught[KIND_COUNT];
    secrets_t from, to;
    const secret_t *psk;
} device_t;

void devices_register(int proto);

/* NULL if nothing is known of it. */
device_t *device_find(uint32_t id);

/* What the log's text says of it, in packet scope: only `listed` is filled in. NULL if it says nothing. */
const device_t *device_from_log(packet_info *pinfo, uint32_t id);

/* From the table, the list or the log, or else that of a masked ID; or NULL. */
const char *device_name(packet_info *pinfo, uint32_t id);

/* One end of a frame, as frame_name_ends() and ends_identify() take it. */
typedef struct {
    const char *label; /* The name, or else the ID in hex. */
    const char *identity;
} device_end_t;

device_end_t device_end(packet_info *pinfo, uint32_t id);
void device_name_ends(const frame_t *frame, device_end_t source, device_end_t destination);

/* Whether it sends at intervals, also while nothing changes. Occupancy sensors need not. */
bool device_has_heartbeat(uint32_t id, uint32_t profile);

/* Completes `sighting` with who the device is, and reports it. */
void device_report(const frame_t *frame, uint32_t id, sighting_t sighting);

/* These two are for the first pass only. `code` is 0 for a teach-in that names no profile, and `model` may be NULL. */
device_t *device_get(uint32_t id);
void device_teach(const frame_t *frame, uint32_t id, uint32_t code, uint16_t manufacturer, const char *model);

/* KIND_COUNT if this R-ORG has no profiles. */
profile_kind_t profile_kind(uint8_t rorg);

/* A teach-in and remote management have 6 bits for FUNC, and 7 for TYPE. */
static inline bool profile_fits_teach_in(uint32_t code)
{
    return (code >> 8 & 0xFF) <= 0x3F && (code & 0xFF) <= 0x7F;
}

/* A copy of `pattern` in file scope, with its decoder and companion filled in. */
const profile_t *profile_make(const profile_t *pattern);

#endif
