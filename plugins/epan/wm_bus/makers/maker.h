/* What a maker does outside the standard. docs/adding-a-meter.md says how to add one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WM_BUS_MAKERS_MAKER_H
#define FIELDTAP_WM_BUS_MAKERS_MAKER_H

#include "wm_bus/wm_bus-date.h"
#include "wm_bus/wm_bus-packet.h"

/* Where in a packet a model's own bytes begin. They reach to its end. */
typedef enum {
    PLACE_BEHIND_CI,      /* Behind a CI from A0 to B7. */
    PLACE_BEHIND_HEADER,  /* Behind the transport header, whose security mode then means nothing. */
    PLACE_PAYLOAD,        /* Where records belong: decrypted, and behind 2F 2F. */
    PLACE_BEHIND_RECORDS, /* Behind DIF 0F or 1F. */
} place_t;

/* A maker's bytes. All offsets below count from their start, and the caller keeps within `length`. */
typedef struct {
    packet_t *packet;
    cursor_t cursor; /* Over all of them, under the model's item. */
    const uint8_t *bytes;
    int length;
} block_t;

typedef enum {
    CODING_UNSIGNED, /* LSB first, as is the next. */
    CODING_SIGNED,
    CODING_MSB_FIRST,
} coding_t;

/* One value in a block, of up to 4 bytes. A row that the block does not reach is left out. */
typedef struct row {
    int at, size;
    void (*add)(const block_t *block,
                const struct row *row); /* One of row_...(), or the maker's own. NULL: a reading. */
    coding_t coding;
    uint32_t mask;  /* Optional: the bits that count. */
    uint32_t none;  /* Optional: the raw value that stands for no reading, */
    uint32_t limit; /* or the least of those that do. */
    measure_t measure;
    double steps;                     /* In one unit of the measure: 1000 for litres. Optional. */
    const char *name, *detail, *unit; /* As in wm_bus_reading_t. A reading without a detail is the present one. */
    const char *fault;
    const int *hf;
    int *const *bits;
} row_t;

/* A list of bytes, of which 0 may be one. */
#define ONE_OF(...) ((const int[]){__VA_ARGS__, END_OF_CHOICES})
#define END_OF_CHOICES (-1)

typedef struct {
    const char *name;
    place_t place;
    /* Each is ONE_OF(...), or NULL for any. */
    const int *versions, *types;
    const int *cis; /* With PLACE_BEHIND_CI. */
    const int *first_bytes;
    /* Optional: a further test. `bytes` are `length` long, which may be less than the model's. */
    bool (*fits)(const packet_t *packet, const uint8_t *bytes, int length);
    int length; /* The least that it needs. 0 for all of its rows. */
    /* Either rows, or a function for ciphers and odd packing. A damaged packet gets neither. */
    const row_t *rows;
    void (*dissect)(const block_t *block);
} model_t;

#define BEHIND_CI(...) PLACE_BEHIND_CI, .cis = ONE_OF(__VA_ARGS__)

/* The bits in which some meters say what is wrong. */
typedef struct {
    const int *versions, *types;
    const char *codes;        /* The VIF and VIFEs of the record, as "\xFF\x20". NULL for the error flags, FD 17. */
    bool is_status_byte;      /* That of the transport header, in place of a record. */
    const value_string *bits; /* BITS({mask, words}, ...): the present alarms. */
    uint64_t ignored;         /* Past alarms and harmless states. Any other bit of the error flags is shown in hex. */
} alarms_t;

#define BITS(...) ((const value_string[]){__VA_ARGS__, {0, NULL}})

/* A record that means more, or something else, than the standard says. */
typedef struct {
    const int *versions, *types;
    /* Optional conditions. */
    const char *codes; /* How the VIF and VIFEs begin. */
    measure_t measure; /* By the standard, and in that measure's own unit. */
    uint32_t subunit;

    /* Either the words for each code behind VIFE FF, */
    const char *behind_ff[16];
    /* or any of these. With a name the value becomes a wm_bus.number. */
    const char *name, *unit, *words;
    bool is_plain; /* Despite the words, it is the meter's plain reading. */
} quirk_t;

#define ELECTRICITY .types = ONE_OF(0x02)
#define PHASES [1] = "phase L1", "phase L2", "phase L3"
#define BETWEEN_PHASES "L1-L2", "L2-L3", "L3-L1"
#define REACTIVE_ENERGY .measure = MEASURE_ENERGY, .name = "Reactive energy", .unit = "kvarh"
#define APPARENT_ENERGY .measure = MEASURE_ENERGY, .name = "Apparent energy", .unit = "kVAh"
#define REACTIVE_POWER .measure = MEASURE_POWER, .name = "Reactive power", .unit = "kvar"
#define APPARENT_POWER .measure = MEASURE_POWER, .name = "Apparent power", .unit = "kVA"

/* All but `codes` is optional. A table ends with {0}, and so each row of alarms and quirks needs `types`. */
typedef struct maker {
    const char *codes; /* As in "QDS LSE". */
    const model_t *models;
    const alarms_t *alarms;
    const quirk_t *quirks;
    const meter_key_t *factory_keys; /* Published ones, tried after the user's. */
    /* `bytes` begin at L, and reach at least to the first CI. */
    address_form_t (*find_address_form)(const uint8_t *bytes, int length);
    /* With ADDRESS_ID_LAST, behind a short header: if the records can be read, leaves the cursor over their clear form
     * and returns true. */
    bool (*unscramble)(packet_t *packet, cursor_t *cursor);
    /* May name another meter than the sender. The cursor is at the transport layer's CI. */
    void (*find_meter)(packet_t *packet, const cursor_t *cursor);
    /* May give a meaning to a record with VIF FF. */
    void (*interpret)(const packet_t *packet, const mbus_record_t *record, meaning_t *meaning);
    /* Whether the meters send this value when they have none, although it could be a true one. */
    bool (*may_be_no_reading)(measure_t measure, double value);
    /* Called behind each data record, with a cursor over its data. */
    void (*dissect_record)(packet_t *packet, const cursor_t *data, const mbus_record_t *record);
    void (*register_fields)(int proto);
} maker_t;

extern const maker_t wm_bus_any_maker; /* One that keeps to the standard. */

/* The build collects each `const maker_t NAME =`. Ends with NULL. */
extern const maker_t *const wm_bus_makers[];

/* makers.c */

bool wm_bus_is_among(const packet_t *packet, const int *versions, const int *types);
/* Whether the record's VIF and VIFEs begin with these bytes. */
bool wm_bus_has_codes(const mbus_record_t *record, const char *codes);
const maker_t *wm_bus_find_maker(const uint8_t *address);
/* Whether a model may have its own bytes at this place, as far as the address tells. */
bool wm_bus_has_model(const packet_t *packet, place_t place);
/* If the rest of the cursor is some model's own, dissects it and returns true. */
bool wm_bus_dissect_model(packet_t *packet, cursor_t *cursor, place_t place);
/* Shows the rest of the cursor as wm_bus.manufacturer_data. */
proto_item *wm_bus_add_manufacturer_data(cursor_t *cursor);
void wm_bus_register_makers(int proto);

/* wm_bus-quirks.c: what a record means in this meter. */
void wm_bus_interpret_for(const packet_t *packet, const mbus_record_t *record, meaning_t *meaning);

/* block.c: for the makers' files. */

/* The rest of a cursor. */
block_t block_over(packet_t *packet, cursor_t cursor);
/* The same, under a new item wm_bus.model. */
block_t block_open(packet_t *packet, const cursor_t *cursor, const char *model);
/* The same block from `at` on. */
block_t block_from(const block_t *block, int at);
/* Tries AES-CBC on the first `length` bytes, with the keys for `owner`. If one fits, the block becomes the clear bytes.
 */
bool block_decrypt(block_t *block, int length, const uint8_t *owner, const uint8_t *iv,
                   bool (*is_clear)(const uint8_t *));

/* LSB first, up to 4 bytes. */
static inline uint32_t block_uint(const block_t *block, int at, int size)
{
    return read_unsigned(block->bytes + at, size, ENC_LITTLE_ENDIAN);
}

/* One byte of BCD, or -1. */
int block_bcd(const block_t *block, int at);

/* A date that several makers have: the day in bits 4-0, the month in 8-5, and years since 2000 above them. */
static inline civil_date_t block_unpack_date(uint32_t bits)
{
    return (civil_date_t){.year = 2000 + (int)(bits >> 9), .month = (int)(bits >> 5 & 0x0F), .day = (int)(bits & 0x1F)};
}

/* Ends with {0}. */
void block_add_rows(const block_t *block, const row_t *rows);
void block_add_row(const block_t *block, row_t row);
void block_add_reading(const block_t *block, int at, int size, wm_bus_reading_t reading);
/* Adds nothing if it is no date. With the row's `fault`, which the date is that of, reports "<fault> on <date>". */
void block_add_date(const block_t *block, const row_t *row, civil_date_t date);

/* What a row may be, besides a reading. */
void row_field(const block_t *block, const row_t *row);       /* `hf`. */
void row_status(const block_t *block, const row_t *row);      /* In hex. Unless it is 0, reports `fault`. */
void row_date(const block_t *block, const row_t *row);        /* Of type G. It takes `name` or `fault`. */
void row_packed_date(const block_t *block, const row_t *row); /* The same, for block_unpack_date(). */
void row_alarms(const block_t *block, const row_t *row); /* `hf` and its `bits`. Those in `mask` are present alarms. */

void block_register(int proto);

#endif
