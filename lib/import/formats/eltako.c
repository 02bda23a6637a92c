/* The Eltako integration of Home Assistant, which speaks ESP2. Only what it sends is printed whole.
 *
 *   ... Received message: <RPSMessage from 01-02-03-04, db0 = 30, status = 0x30 (T2, N, 0 repetitions)>
 *   ... Received message: <EltakoWrapped4BS from 00-00-00-05, status 00, data 02-64-00-09>
 *   ... Send message: <RPSMessage from 00-00-B0-01, ...> - Serialized: a55a6b05300000000000b0013081
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/enocean.h"

#define SENT "Send message: <%*Serialized: %h"
#define RECEIVED "Received message: <%w from %b,"
#define FORWARDED "Forwared message (<%w from %b," /* So the integration spells it. */

enum {
    FORM_PORT,
    FORM_FORWARDED,
};

enum {
    DATA_AT = 2,
    DATA_LENGTH = 4,
    ID_LENGTH = 4,
};

static const struct {
    const char *name;
    uint8_t header, org;
} classes[] = {
    {.name = "RPSMessage", .header = ESP2_RECEIVED, .org = ESP2_ORG_RPS},
    {.name = "Regular1BSMessage", .header = ESP2_RECEIVED, .org = ESP2_ORG_1BS},
    {.name = "Regular4BSMessage", .header = ESP2_RECEIVED, .org = ESP2_ORG_4BS},
    {.name = "EltakoWrappedRPS", .header = ESP2_MESSAGE, .org = ESP2_ORG_RPS},
    {.name = "EltakoWrapped4BS", .header = ESP2_MESSAGE, .org = ESP2_ORG_4BS},
};

/* Appends the data, the ID and the status. */
static bool read_fields(const match_t *head, bytes_t *body)
{
    match_t data;
    match_t status;

    if (!(pattern_find(head->end, "db0 = %b", &data) || pattern_find(head->end, "data %b", &data)) ||
        !(pattern_find(head->end, "status = 0x%h", &status) || pattern_find(head->end, "status %h", &status)) ||
        !part_more_bytes(data.part[0], body))
        return false;
    if (body->length != DATA_AT + DATA_LENGTH && (body->length != DATA_AT + 1 || body->data[1] == ESP2_ORG_4BS))
        return false;
    while (body->length < DATA_AT + DATA_LENGTH)
        bytes_add(body, 0);
    return part_more_bytes(head->part[1], body) && body->length == DATA_AT + DATA_LENGTH + ID_LENGTH &&
           part_more_bytes(status.part[0], body) && body->length == ESP2_BODY_LENGTH;
}

static const char *read_received(sink_t *sink, unsigned form, const match_t *head)
{
    for (size_t i = 0; i < G_N_ELEMENTS(classes); i++) {
        if (part_is(head->part[0], classes[i].name)) {
            bytes_t body = {.length = DATA_AT, .data = {classes[i].header, classes[i].org}};

            if (!read_fields(head, &body))
                return BROKEN_PACKET;
            return enocean_add_esp2(sink, (origin_t){.form = form, .direction = DIRECTION_TO_HOST}, body.data);
        }
    }
    return "a message whose bytes the log does not give";
}

static bool recognises(const char *line)
{
    return pattern_occurs(line, SENT) || pattern_occurs(line, RECEIVED) || pattern_occurs(line, FORWARDED);
}

static const char *read_line(void *state G_GNUC_UNUSED, sink_t *sink, char *line)
{
    match_t match;

    if (recognises(line))
        sink_set_time_from(sink, line);
    if (pattern_find(line, SENT, &match))
        return enocean_add_wire_part(sink, (origin_t){.form = FORM_PORT, .direction = DIRECTION_TO_DEVICE},
                                     match.part[0]);
    if (pattern_find(line, RECEIVED, &match))
        return read_received(sink, FORM_PORT, &match);
    return pattern_find(line, FORWARDED, &match) ? read_received(sink, FORM_FORWARDED, &match) : no_packet;
}

const format_t eltako_format = {
    .name = "eltako",
    .description = "an Eltako integration's log",
    .family = FAMILY_ENOCEAN,
    .recognises = recognises,
    .read = read_line,
};
