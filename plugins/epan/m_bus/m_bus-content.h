/* What the files of the wired M-Bus dissector share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_M_BUS_CONTENT_H
#define FIELDTAP_M_BUS_CONTENT_H

#include "framing/m_bus.h"
#include "wm_bus/packet-wm_bus.h"

/* The secondary address by which the master has selected a slave. */
typedef struct {
    uint8_t address[WM_BUS_ADDRESS_LENGTH]; /* In the radio's order, as wm_bus_name() takes it. */
    char id[sizeof "1234****"];             /* With * for each wildcard. */
    uint32_t packet;
} selection_t;

/* m_bus-selection.c */

void m_bus_register_selection(int proto);

/* Reads the secondary address that stands at the cursor, behind a CI of selection. False if it is not all there. */
bool m_bus_read_selection(const cursor_t *cursor, bool msb_first, selection_t *selection);

/* Whether it has no wildcard in its id, and so means one slave. */
bool m_bus_selection_is_exact(const selection_t *selection);

/* As in "1234**** KAM version 27 Cold water", without the parts that match anything. */
void m_bus_say_selection(info_line_t *text, const char *before, const selection_t *selection);

/* Adds the selection as generated fields, with a link if it was made in another packet. */
void m_bus_show_selection(const frame_t *frame, const selection_t *selection);

/* Warns if the slave that has answered is not one that was selected. */
void m_bus_check_selection(const frame_t *frame, const selection_t *selection, const wm_bus_address_t *slave);

/* These two and m_bus_dissect_fixed() are for wm_bus_outer_link_t. `msb_first` points to a bool. */
void m_bus_dissect_selection(wm_bus_packet_t *packet, cursor_t *cursor, void *msb_first);
void m_bus_dissect_records_msb_first(wm_bus_packet_t *packet, cursor_t *cursor, void *msb_first);

/* m_bus-fixed.c */

void m_bus_register_fixed(int proto);
void m_bus_dissect_fixed(wm_bus_packet_t *packet, cursor_t *cursor, void *msb_first);

/* m_bus-dlms.c */

void m_bus_register_dlms(int proto);
/* `content` begins at the CI. */
bool m_bus_is_dlms(const cursor_t *content);
void m_bus_dissect_dlms(cursor_t content);

#endif
