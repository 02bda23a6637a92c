/* Wired M-Bus: the DLMS messages that Austria's electricity meters push to address FF. They are shown as segments, and
 * give no reading.
 *
 *     11  01      67           ...
 *     CI  source  destination  a part of the message, which is encrypted
 *
 * Bits 3-0 of the CI number the segment, and bit 4 marks the last.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "m_bus/m_bus-content.h"

enum {
    CI_SEGMENT = 0x0F,
    CI_LAST = 0x10,
    HEADER_LENGTH = 3,
};

static int hf_segment = -1;
static int hf_last = -1;
static int hf_source = -1;
static int hf_destination = -1;
static int hf_data = -1;

bool m_bus_is_dlms(const cursor_t *content)
{
    if (cursor_left(content) < HEADER_LENGTH)
        return false;

    const uint8_t *bytes = cursor_bytes(content, content->offset, HEADER_LENGTH);

    return bytes[0] <= (CI_LAST | CI_SEGMENT) && m_bus_has_dlms_access_points(bytes + 1);
}

void m_bus_dissect_dlms(cursor_t content)
{
    uint32_t ci = cursor_peek(&content, 1);

    info_uint(content.frame->info, ci & CI_LAST ? ", DLMS push, last segment " : ", DLMS push, segment ",
              ci & CI_SEGMENT);
    proto_tree_add_item(content.tree, hf_last, content.tvb, content.offset, 1, ENC_NA);
    cursor_add(&content, hf_segment, 1);
    cursor_add(&content, hf_source, 1);
    cursor_add(&content, hf_destination, 1);
    cursor_add_rest(&content, hf_data);
}

void m_bus_register_dlms(int proto)
{
    static hf_register_info hf[] = {
        {&hf_last, {"Last DLMS segment", "m_bus.dlms.last", FT_BOOLEAN, 8, TFS(&tfs_yes_no), CI_LAST, NULL, HFILL}},
        {&hf_segment, {"DLMS segment", "m_bus.dlms.segment", FT_UINT8, BASE_DEC, NULL, CI_SEGMENT, NULL, HFILL}},
        {&hf_source, {"Source access point", "m_bus.dlms.source", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_destination,
         {"Destination access point", "m_bus.dlms.destination", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_data, {"DLMS data", "m_bus.dlms.data", FT_BYTES, BASE_NONE, NULL, 0x0, "It is not decoded", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
