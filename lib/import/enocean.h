/* For the logs of EnOcean gateways: makes frames of the parts that they print.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_ENOCEAN_H
#define FIELDTAP_IMPORT_ENOCEAN_H

#include "framing/esp2.h"
#include "framing/esp3.h"
#include "import/formats.h"

enum {
    ERP1_OPTIONAL_LENGTH = 7,
    ERP1_ID_LENGTH = 4,
    ERP1_TRAILER_LENGTH = 5, /* The sender's ID and the status. */
};

/* The frames of the rows' samples: a rocker is heard, also without optional data; the host asks; the stick answers. */
#define SAMPLE_HEARD "55000707017AF630010203043001FFFFFFFF4A0062"
#define SAMPLE_HEARD_BARE "550007000111F6300102030430E3"
#define SAMPLE_SENT "55000707017AF630FF8000013003FFFFFFFFFF007E"
#define SAMPLE_COMMAND "5500010005700838"
#define SAMPLE_OK "5500010002650000"

/* These three are a row's `read`. This one takes the group `frame`: ESP3 or ESP2 as it was on the wire. */
skip_t enocean_read_frame(void *state, const match_t *match, line_t *line);

/* An ESP3 packet without its header and CRCs, from whichever of these groups the row has:
 *
 *   type                      a name such as RESPONSE, or hex. Without it, RADIO_ERP1
 *   rorg, data, id, status    make the data, in this order. The R-ORG may be a name, such as RPS
 *   optional                  the optional data
 *   length, optional_length   in hex, to be checked. Without `optional`, the second says how much of `data` is that */
skip_t enocean_read_packet(void *state, const match_t *match, line_t *line);

/* A response of which the log has only the group `code`: a name such as OK. */
skip_t enocean_read_return_code(void *state, const match_t *match, line_t *line);

typedef struct {
    int type; /* -1 for one that is unknown. */
    direction_t direction;
    bytes_t body;           /* The data, and then the optional data. */
    size_t optional_length; /* Of the body's bytes. */
    bool is_damaged;        /* The gateway says that the CRC of the data failed. */
} enocean_packet_t;

/* What enocean_read_packet() reads, for a row that has more to do before enocean_add_packet(). */
skip_t enocean_parse_packet(const match_t *match, enocean_packet_t *packet);
skip_t enocean_add_packet(line_t *line, enocean_packet_t *packet);

/* Finds the optional data at the end of a radio packet's body. False if the body seems to be cut. */
bool enocean_find_optional(enocean_packet_t *packet);

/* The data of a RADIO_ERP1 packet as an ESP2 frame with this header. */
skip_t enocean_add_as_esp2(line_t *line, esp2_header_t header, enocean_packet_t *packet);

/* An ESP2 frame without sync bytes and sum. */
skip_t enocean_add_esp2(line_t *line, direction_t direction, const uint8_t body[ESP2_BODY_LENGTH]);

/* Bytes as they were on the wire: one frame of either protocol, intact or not, or a fragment. */
skip_t enocean_add_wire(line_t *line, direction_t direction, const uint8_t *bytes, size_t length);

/* What begins the bytes, as ESP3 or as ESP2. */
piece_t enocean_cut(const uint8_t *bytes, size_t length);

/* Writes the data of the RADIO_ERP1 packet for an ESP2 body, and returns its length. 0 if that is no telegram. */
size_t enocean_erp1_of(const uint8_t body[ESP2_BODY_LENGTH], uint8_t data[ESP2_BODY_LENGTH]);

/* Whether both are EnOcean's, and agree in all that both have. */
bool enocean_agree(const sighting_t *first, const sighting_t *second);

#endif
