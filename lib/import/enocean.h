/* For the logs of EnOcean gateways: makes frames of the parts that they print. Each function takes the line's
 * `form` (echoes.h), and returns why the line is skipped, or NULL.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_ENOCEAN_H
#define FIELDTAP_IMPORT_ENOCEAN_H

#include "framing/esp2.h"
#include "framing/esp3.h"
#include "import/echoes.h"
#include "import/formats.h"
#include "import/pattern.h"

enum {
    ERP1_OPTIONAL_LENGTH = 7,
    ERP1_TRAILER_LENGTH = 5, /* The sender's ID and the status. */
};

typedef struct {
    unsigned form;
    direction_t direction;
} origin_t;

typedef struct {
    int type;               /* -1 for one that is unknown. */
    bytes_t body;           /* The data, and then the optional data. */
    size_t optional_length; /* Of the body's bytes. */
    bool damaged;           /* The gateway says that the CRC of the data failed. */
} enocean_packet_t;

/* From a name such as RADIO_ERP1; -1 if it is unknown. */
int enocean_type(part_t name);

/* Fills the body. False if either part has half a byte. */
bool enocean_set_body(enocean_packet_t *packet, part_t data, part_t optional);

/* An ESP3 packet whose header and CRCs the log leaves out. */
const char *enocean_add_packet(sink_t *sink, origin_t origin, const enocean_packet_t *packet);

/* A response of which the log has only the name of the return code, such as OK. */
const char *enocean_add_return_code(sink_t *sink, unsigned form, part_t name);

/* An ESP2 frame without sync bytes and sum. */
const char *enocean_add_esp2(sink_t *sink, origin_t origin, const uint8_t body[ESP2_BODY_LENGTH]);

/* The ESP2 body for the data of a RADIO_ERP1 packet. False if ESP2 has no such telegram. */
bool enocean_esp2_of(uint8_t header, const uint8_t *data, size_t length, uint8_t body[ESP2_BODY_LENGTH]);

/* What begins the bytes, as ESP3 or as ESP2. */
piece_t enocean_cut(const uint8_t *bytes, size_t length);

/* Bytes as they were on the wire: one frame of either protocol, intact or not, or a fragment. */
const char *enocean_add_wire(sink_t *sink, origin_t origin, const uint8_t *bytes, size_t length);

/* The same from a %h part. */
const char *enocean_add_wire_part(sink_t *sink, origin_t origin, part_t hex);

#endif
