/* A serial line inside Telnet (RFC 854 and RFC 2217). Wireshark's own dissector passes no data on.
 *
 *     FF FB 2C  55 00 05 01 02 DB 00 FF FF 80 ...
 *     `command' `-- data, in which FF is doubled
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "carriers/telnet.h"

#include <epan/exceptions.h>
#include <epan/show_exception.h>
#include <string.h>

enum {
    SE = 240,
    SB = 250,
    WILL = 251,
    DONT = 254,
    IAC = 255
};
enum {
    COM_PORT_OPTION = 44,
    LAST_USUAL_OPTION = 49
};

/* How much of a segment is searched for signs of escaping. */
#define SAMPLE_LENGTH 128

typedef enum {
    IN_DATA,
    AFTER_IAC,
    AFTER_VERB,
    IN_SUBOPTION,
    AFTER_SUBOPTION_IAC
} telnet_state_t;

typedef struct {
    uint32_t telnet_from; /* The packet; 0 while the connection seems raw. */
    bool raw;             /* It has had an intact frame with a 0xFF that was not doubled. */
    bool begun;
    telnet_state_t states[LINK_SIDES];
} telnet_connection_t;

static int hf_command_part = -1;
static dissector_handle_t telnet_handle;

static telnet_state_t state_after(telnet_state_t state, uint8_t byte)
{
    switch (state) {
    case IN_DATA:
        return byte == IAC ? AFTER_IAC : IN_DATA;
    case AFTER_IAC:
        if (byte == SB)
            return IN_SUBOPTION;
        return byte >= WILL && byte <= DONT ? AFTER_VERB : IN_DATA;
    case IN_SUBOPTION:
        return byte == IAC ? AFTER_SUBOPTION_IAC : IN_SUBOPTION;
    case AFTER_SUBOPTION_IAC:
        return byte == IAC ? IN_SUBOPTION : IN_DATA;
    default:
        return IN_DATA;
    }
}

/* Returns whether the byte is data. */
static bool take_byte(telnet_state_t *state, uint8_t byte)
{
    bool is_data = (*state == IN_DATA && byte != IAC) || (*state == AFTER_IAC && byte == IAC);

    *state = state_after(*state, byte);
    return is_data;
}

static size_t unescape(telnet_state_t *state, const uint8_t *bytes, size_t length, uint8_t *data)
{
    size_t count = 0;

    for (size_t i = 0; i < length; i++) {
        if (take_byte(state, bytes[i]))
            data[count++] = bytes[i];
    }
    return count;
}

static bool is_negotiation(const uint8_t *bytes, size_t length)
{
    return length >= 3 && bytes[0] == IAC && bytes[1] >= SB && bytes[1] <= DONT && bytes[2] <= LAST_USUAL_OPTION;
}

/* A capture that begins after the negotiation: a frame that is only intact without the escapes. */
static bool is_escaped_frame(const uint8_t *bytes, size_t length)
{
    uint8_t data[SAMPLE_LENGTH];
    telnet_state_t state = IN_DATA;

    length = MIN(length, SAMPLE_LENGTH);

    const uint8_t *first = memchr(bytes, IAC, length);
    bool has_escape = first && first + 1 < bytes + length && first[1] == IAC;

    return has_escape && stream_starts_with_frame(data, unescape(&state, bytes, length, data)) &&
           !stream_starts_with_frame(bytes, length);
}

bool telnet_may_be_spoken(captured_t record)
{
    size_t length = (size_t)record.length;

    return length > 0 && (is_negotiation(record.bytes, length) || is_escaped_frame(record.bytes, length));
}

/* Later in a connection, raw data may look like a negotiation. Only one about the serial port counts there. */
static bool proves_telnet(const uint8_t *bytes, size_t length, bool has_begun)
{
    bool negotiates = is_negotiation(bytes, length);
    bool is_about_port = negotiates && bytes[1] == SB && bytes[2] == COM_PORT_OPTION;

    return (negotiates && !has_begun) || is_about_port || is_escaped_frame(bytes, length);
}

static bool proves_raw(const uint8_t *bytes, size_t length)
{
    const uint8_t *first = memchr(bytes, IAC, MIN(length, SAMPLE_LENGTH));

    return first && stream_starts_with_frame(bytes, length) &&
           !stream_starts_with_frame(bytes, (size_t)(first - bytes));
}

static const link_slot_t connection_slot = LINK_SLOT(telnet_connection_t);
static const topic_t state_topic = {"the parser's state before the record"};

bool telnet_is_spoken(tvbuff_t *tvb, const packet_info *pinfo, const link_origin_t *origin)
{
    telnet_connection_t *connection = link_state(origin->link, &connection_slot);
    unsigned length = tvb_captured_length(tvb);

    if (!PINFO_FD_VISITED(pinfo) && !connection->telnet_from && !connection->raw && length > 0) {
        const uint8_t *bytes = tvb_get_ptr(tvb, 0, (int)length);

        if (proves_telnet(bytes, length, connection->begun))
            connection->telnet_from = pinfo->num;
        else
            connection->raw = proves_raw(bytes, length);
        connection->begun = true;
    }
    return connection->telnet_from && pinfo->num >= connection->telnet_from;
}

/* A damaged command must not hide the frames beside it. */
static void show_whole_command(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    TRY
    {
        call_dissector(telnet_handle, tvb, pinfo, tree);
    }
    CATCH_NONFATAL_ERRORS
    {
        show_exception(tvb, pinfo, tree, EXCEPT_CODE, GET_MESSAGE);
    }
    ENDTRY;
}

static void show_commands(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, telnet_state_t state)
{
    int length = (int)tvb_captured_length(tvb);
    const uint8_t *bytes = tvb_get_ptr(tvb, 0, length);
    bool continued = state != IN_DATA;
    int start = 0;

    for (int at = 0; at < length; at++) {
        bool is_data = take_byte(&state, bytes[at]);

        if (state != IN_DATA && at + 1 < length)
            continue;
        if (!is_data && !continued && state == IN_DATA)
            show_whole_command(tvb_new_subset_length(tvb, start, at + 1 - start), pinfo, tree);
        else if (!is_data)
            proto_tree_add_item(tree, hf_command_part, tvb, start, at + 1 - start, ENC_NA);
        continued = false;
        start = at + 1;
    }
}

/* The end of a command may lie in a segment that was lost. */
static telnet_state_t state_before(const telnet_connection_t *connection, const link_origin_t *origin)
{
    return origin->gap ? IN_DATA : connection->states[origin->side];
}

int telnet_dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const link_origin_t *origin,
                   const wire_protocol_t *protocol, bool heuristic)
{
    telnet_connection_t *connection = link_state(origin->link, &connection_slot);
    message_key_t key = first_pass_next_key(pinfo);
    bool visited = PINFO_FD_VISITED(pinfo);
    telnet_state_t first =
        visited ? GPOINTER_TO_UINT(first_pass_recall(key, &state_topic)) : state_before(connection, origin);
    telnet_state_t last = first;
    unsigned length = tvb_captured_length(tvb);
    uint8_t *data = wmem_alloc(pinfo->pool, length + 1);
    unsigned count = (unsigned)unescape(&last, tvb_get_ptr(tvb, 0, (int)length), length, data);
    tvbuff_t *payload =
        count == length ? tvb
                        : tvb_new_child_real_data(tvb, data, count, (int)(count + tvb_reported_length(tvb) - length));

    if (!visited && first != IN_DATA)
        first_pass_keep(key, &state_topic, GUINT_TO_POINTER(first));
    if (!visited)
        connection->states[origin->side] = last;
    if (heuristic && !stream_recognise(payload, pinfo, tree, origin))
        return 0;
    if (payload != tvb)
        show_commands(tvb, pinfo, tree, first);
    if (payload != tvb && count > 0)
        add_new_data_source(pinfo, payload, "Serial data");
    stream_dissect(payload, pinfo, tree, origin, protocol);
    return (int)tvb_reported_length(tvb);
}

void proto_register_fieldtap_telnet(void)
{
    static hf_register_info hf[] = {
        {&hf_command_part,
         {"Part of a Telnet command or escape", "fieldtap.telnet_part", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto_fieldtap, hf, G_N_ELEMENTS(hf));
}

void proto_reg_handoff_fieldtap_telnet(void)
{
    telnet_handle = find_dissector("telnet");
}
