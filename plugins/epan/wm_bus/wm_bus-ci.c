/* The CI byte (control information), which says what layer follows, and the subtree that each layer gets.
 *
 *     8C 20 2A     90 0F 00 2C ...     7A 2A 00 10 07 ...
 *     extended     authentication      transport layer: records, behind a short header
 *     link layer   and fragmentation
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/wm_bus-ci.h"

static const ci_t cis[CI_AFL + 1] = {
    [0x50] = {.name = "Application reset", .header = HEADER_NONE, .content = CONTENT_OTHER, .to_meter = true},
    [0x51] = {.name = "Command", .header = HEADER_NONE, .content = CONTENT_RECORDS, .to_meter = true},
    [0x53] = {.name = "Application select, long header",
              .header = HEADER_LONG,
              .content = CONTENT_OTHER,
              .to_meter = true},
    [0x5A] = {.name = "Command, short header", .header = HEADER_SHORT, .content = CONTENT_RECORDS, .to_meter = true},
    [0x5B] = {.name = "Command, long header", .header = HEADER_LONG, .content = CONTENT_RECORDS, .to_meter = true},
    [0x60] = {.name = "DLMS to meter, long header", .header = HEADER_LONG, .content = CONTENT_OTHER, .to_meter = true},
    [0x61] = {.name = "DLMS to meter, short header",
              .header = HEADER_SHORT,
              .content = CONTENT_OTHER,
              .to_meter = true},
    [0x69] = {.name = "Format frame", .header = HEADER_NONE, .content = CONTENT_FORMAT},
    [0x6A] = {.name = "Format frame, short header", .header = HEADER_SHORT, .content = CONTENT_FORMAT},
    [0x6B] = {.name = "Format frame, long header", .header = HEADER_LONG, .content = CONTENT_FORMAT},
    [0x6C] = {.name = "Set clock", .header = HEADER_LONG, .content = CONTENT_OTHER, .to_meter = true},
    [0x6D] = {.name = "Adjust clock", .header = HEADER_LONG, .content = CONTENT_OTHER, .to_meter = true},
    [0x6E] = {.name = "Application error, short header", .header = HEADER_SHORT, .content = CONTENT_ERROR},
    [0x6F] = {.name = "Application error, long header", .header = HEADER_LONG, .content = CONTENT_ERROR},
    [0x70] = {.name = "Application error", .header = HEADER_NONE, .content = CONTENT_ERROR},
    [0x71] = {.name = "Alarm", .header = HEADER_NONE, .content = CONTENT_ALARM},
    [0x72] = {.name = "Records, long header", .header = HEADER_LONG, .content = CONTENT_RECORDS},
    [0x73] = {.name = "Compact frame, long header", .header = HEADER_LONG, .content = CONTENT_COMPACT},
    [0x74] = {.name = "Alarm, short header", .header = HEADER_SHORT, .content = CONTENT_ALARM},
    [0x75] = {.name = "Alarm, long header", .header = HEADER_LONG, .content = CONTENT_ALARM},
    [0x78] = {.name = "Records", .header = HEADER_NONE, .content = CONTENT_RECORDS},
    [0x79] = {.name = "Compact frame", .header = HEADER_NONE, .content = CONTENT_COMPACT},
    [0x7A] = {.name = "Records, short header", .header = HEADER_SHORT, .content = CONTENT_RECORDS},
    [0x7B] = {.name = "Compact frame, short header", .header = HEADER_SHORT, .content = CONTENT_COMPACT},
    [0x7C] = {.name = "DLMS from meter, long header", .header = HEADER_LONG, .content = CONTENT_OTHER},
    [0x7D] = {.name = "DLMS from meter, short header", .header = HEADER_SHORT, .content = CONTENT_OTHER},
    [0x80] = {.name = "Long header to meter", .header = HEADER_LONG, .content = CONTENT_NONE, .to_meter = true},
    [0x81] = {.name = "Network layer"},
    [0x86] = {.name = "Extended link layer, variable"},
    [0x8A] = {.name = "Short header from meter", .header = HEADER_SHORT, .content = CONTENT_NONE},
    [0x8B] = {.name = "Long header from meter", .header = HEADER_LONG, .content = CONTENT_NONE},
    [CI_ELL_SHORT] = {.name = "Extended link layer"},
    [CI_ELL_SESSION] = {.name = "Extended link layer with session"},
    [CI_ELL_RECEIVER] = {.name = "Extended link layer with receiver"},
    [CI_ELL_FULL] = {.name = "Extended link layer with receiver and session"},
    [CI_AFL] = {.name = "Authentication and fragmentation layer"},
};

/* Filled in from `cis`. */
static range_string ci_names[G_N_ELEMENTS(cis) + 2];

static int hf_ci = -1;

static int ett_layer = -1;

const ci_t *wm_bus_transport_ci(uint8_t ci)
{
    return ci < G_N_ELEMENTS(cis) && cis[ci].header != HEADER_OTHER ? &cis[ci] : NULL;
}

void wm_bus_add_ci(cursor_t *cursor, const char *name)
{
    if (!name) {
        cursor_add(cursor, hf_ci, 1);
        return;
    }

    uint32_t ci = cursor_peek(cursor, 1);

    proto_tree_add_uint_format_value(cursor->tree, hf_ci, cursor->tvb, cursor->offset, 1, ci, "%s (0x%02x)", name, ci);
    cursor->offset++;
}

int wm_bus_begin_layer(cursor_t *cursor, const char *label)
{
    int start = cursor->offset;

    if (cursor->tree)
        cursor->tree = proto_tree_add_subtree(cursor->tree, cursor->tvb, cursor->offset, 1, ett_layer, NULL, label);
    cursor_add(cursor, hf_ci, 1);
    return start;
}

void wm_bus_end_layer(cursor_t *cursor, int start)
{
    if (cursor->tree)
        proto_item_set_len(proto_tree_get_parent(cursor->tree), cursor->offset - start);
    cursor->tree = cursor->frame->tree;
}

void wm_bus_register_ci(int proto)
{
    static hf_register_info hf[] = {
        {&hf_ci,
         {"CI", "wm_bus.ci", FT_UINT8, BASE_HEX | BASE_RANGE_STRING, RVALS(ci_names), 0x0,
          "Control information: which layer follows", HFILL}},
    };
    static int *ett[] = {&ett_layer};
    range_string *name = ci_names;

    for (unsigned ci = 0; ci < G_N_ELEMENTS(cis); ci++) {
        if (cis[ci].name)
            *name++ = (range_string){ci, ci, cis[ci].name};
    }
    *name = (range_string){CI_MANUFACTURER_FIRST, CI_MANUFACTURER_LAST, "Manufacturer-specific"};
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
}
