/* Who is who: the name, profiles and keys of each device, from the user's list or from the text of a log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_DEVICES_DEVICES_H
#define FIELDTAP_DEVICES_DEVICES_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#define DEVICE_KEY_LENGTH 16
#define DEVICE_MAX_NAME 64 /* In characters. */
#define DEVICE_NAME_SIZE (DEVICE_MAX_NAME * 4 + 1)
#define DEVICE_MAX_ID_SHOWN 14 /* What is longer may be a key in the wrong place. */
#define DEVICE_MAX_PROFILES 4  /* One for each of RPS, 1BS, 4BS and VLD. */
#define DEVICE_MODEL_SIZE 16
#define DEVICE_ANY_MAKER 0xFFFF
#define DEVICE_BROADCAST 0xFFFFFFFF
#define DEVICE_MAKER_ELTAKO 0x00D

typedef enum {
    DEVICE_ENOCEAN,
    DEVICE_METER,
    DEVICE_EITHER, /* The list does not say. It is found as both. */
} device_kind_t;

typedef struct {
    uint32_t code;                 /* 0xA50205 */
    uint16_t maker;                /* EnOcean's manufacturer ID, or DEVICE_ANY_MAKER. */
    char model[DEVICE_MODEL_SIZE]; /* One of Eltako's in capitals, such as "FBH55SB", or empty. */
} device_profile_t;

typedef struct device_key {
    uint8_t bytes[DEVICE_KEY_LENGTH];
    const struct device_key *next; /* Meters of two makers may have one id. */
} device_key_t;

typedef struct {
    device_kind_t kind;
    uint32_t id;                                    /* Its digits read as hex, also a meter's: 0x71234568. */
    const char *name;                               /* UTF-8 without control characters, or NULL. */
    const device_key_t *key;                        /* Or NULL. */
    device_profile_t profiles[DEVICE_MAX_PROFILES]; /* In the list's order. No two have the same R-ORG. */
    unsigned profile_count;
    bool has_slf, has_rlc; /* For a secure EnOcean device's key. */
    uint32_t slf, rlc;
    bool is_sender; /* It is only an id with which the user's program sends, so it need never be heard. */
    bool from_log;  /* And not from the user's list. */
} known_device_t;

/* Reads one profile in any program's spelling. Returns NULL, or what is wrong for the caller to g_free().
 *
 *     A5-02-05    a5 2 5    A5_38_08_02              without a maker
 *     A5-38-08/00D    M5-38-08    A5-08-01.ELTAKO    Eltako's
 *     A5-08-01/FBH55SB    A5_3F_7F_EltakoFSB         Eltako's, with a model
 */
char *device_profile_parse(const char *text, device_profile_t *profile);

/* The same for an id in hex, a 48-bit EnOcean ID, or a meter's number of 14 characters such as 1ESY1160123456. */
char *device_id_parse(const char *text, uint32_t *id);

/* "00D", "Eltako" or "Eltako_FRM60" sets the maker, and the model if there is one. Other text changes nothing. */
bool device_maker_parse(const char *text, device_profile_t *profile);

/* Makes a name of any bytes: one line of UTF-8, cut to DEVICE_MAX_NAME. Returns `name`, or NULL if nothing is left. */
const char *device_name_tidy(const char *text, size_t length, char name[DEVICE_NAME_SIZE]);

typedef struct device_list device_list_t;

device_list_t *device_list_new(void);
void device_list_free(device_list_t *list);

/* Entries with one id add up, and all is copied. Two profiles of one R-ORG cancel each other: that returns false. */
bool device_list_add(device_list_t *list, const known_device_t *entry);

/* In constant time. Returns NULL for a device that is not listed. */
const known_device_t *device_list_find(const device_list_t *list, device_kind_t kind, uint32_t id);

/* In the list's order, from 0. Returns NULL behind the last. */
const known_device_t *device_list_nth(const device_list_t *list, unsigned index);

#endif
