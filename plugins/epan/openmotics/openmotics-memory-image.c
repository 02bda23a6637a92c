/* An image of an OpenMotics master's memory. The gateway reads a page in eight parts and writes only the bytes that
 * change, so a frame often has only a part of a value:
 *
 *     MR  50 6F 72 63 68 FF FF ...     "Porch"
 *     MW     61 74 69 6F               "Patio"
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-memory-image.h"

#include <string.h>

#define ERASED 0xFF

typedef struct {
    uint8_t value;
    uint32_t shown_in;     /* The packet with the byte; 0 while it is unknown. */
    uint32_t confirmed_in; /* The reply, if that packet is a write. */
} known_byte_t;

typedef struct {
    om_range_t range;
    uint8_t bytes[OM_MAX_ACCESS];
    uint32_t packet; /* 0 once it has been answered. */
} write_t;

typedef struct {
    known_byte_t *pages[OM_EEPROM_PAGES + OM_FRAM_PAGES]; /* NULL until needed. */
    write_t *writes[UINT8_MAX + 1];                       /* The latest with each CID. */
} image_t;

static const link_slot_t image_slot = LINK_SLOT(image_t);

/* The range must have a cell, which shows that its page exists. */
static known_byte_t *page_of(const frame_t *frame, const om_range_t *range)
{
    image_t *image = link_state(frame->link, &image_slot);
    known_byte_t **page = &image->pages[range->page + (range->memory == OM_FRAM ? OM_EEPROM_PAGES : 0)];

    if (!*page)
        *page = wmem_alloc0_array(wmem_file_scope(), known_byte_t, OM_PAGE_LENGTH);
    return *page;
}

static bool holds_offset(const om_range_t *range, int offset)
{
    return offset >= range->offset && offset < range->offset + range->length;
}

static void note_packet(om_stored_t *value, uint32_t packet)
{
    for (unsigned i = 0; i < value->packet_count; i++) {
        if (value->packets[i] == packet)
            return;
    }
    if (packet)
        value->packets[value->packet_count++] = packet;
}

bool om_image_join(const frame_t *frame, const om_cell_t *cell, const om_access_t *access, om_stored_t *value)
{
    const known_byte_t *page = page_of(frame, &cell->range);

    *value = (om_stored_t){0};
    for (int i = 0; i < cell->range.length; i++) {
        int offset = cell->range.offset + i;

        if (access && holds_offset(&access->range, offset)) {
            value->bytes[i] = access->bytes[offset - access->range.offset];
        } else if (page[offset].shown_in) {
            value->bytes[i] = page[offset].value;
            note_packet(value, page[offset].shown_in);
            note_packet(value, page[offset].confirmed_in);
        } else if (cell->is_name && i > 0 && value->bytes[i - 1] == ERASED) {
            /* Only padding follows padding. */
            value->bytes[i] = ERASED;
        } else {
            return false;
        }
    }
    return true;
}

static void forget_cell(known_byte_t *page, const om_cell_t *cell)
{
    memset(page + cell->range.offset, 0, cell->range.length * sizeof *page);
}

static bool contradicts(const known_byte_t *page, const om_cell_t *cell, const om_access_t *access)
{
    for (int i = 0; i < access->range.length; i++) {
        const known_byte_t *known = &page[access->range.offset + i];

        if (holds_offset(&cell->range, access->range.offset + i) && known->shown_in && known->value != access->bytes[i])
            return true;
    }
    return false;
}

/* `written_in` is the request of a write, and 0 for a read. */
static void take_in(const frame_t *frame, const om_access_t *access, uint32_t written_in)
{
    om_cell_t cells[OM_MAX_ACCESS];
    int count = om_find_cells(&access->range, cells);
    known_byte_t origin = {.shown_in = frame->pinfo->num};

    if (count == 0)
        return;

    known_byte_t *page = page_of(frame, &access->range);

    if (written_in)
        origin = (known_byte_t){.shown_in = written_in, .confirmed_in = frame->pinfo->num};
    /* A value that reads differently has changed unseen, and so may have its other bytes. */
    for (int i = 0; i < count && !written_in; i++) {
        if (contradicts(page, &cells[i], access))
            forget_cell(page, &cells[i]);
    }
    for (int i = 0; i < access->range.length; i++) {
        origin.value = access->bytes[i];
        page[access->range.offset + i] = origin;
    }
    for (int i = 0; i < count; i++) {
        om_stored_t name;

        if (cells[i].is_name)
            om_learn_name(frame, cells[i].owner, om_image_join(frame, &cells[i], NULL, &name) ? &name : NULL);
    }
}

void om_image_read(const frame_t *frame, const om_access_t *access)
{
    take_in(frame, access, 0);
}

void om_image_write_requested(const frame_t *frame, uint8_t cid, const om_access_t *access)
{
    image_t *image = link_state(frame->link, &image_slot);

    if (!image->writes[cid])
        image->writes[cid] = wmem_new(wmem_file_scope(), write_t);
    *image->writes[cid] = (write_t){.range = access->range, .packet = frame->pinfo->num};
    memcpy(image->writes[cid]->bytes, access->bytes, access->range.length);
}

static bool is_same_range(const om_range_t *first, const om_range_t *second)
{
    return first->memory == second->memory && first->page == second->page && first->offset == second->offset &&
           first->length == second->length;
}

static void forget_range(const frame_t *frame, const om_range_t *range)
{
    om_cell_t cells[OM_MAX_ACCESS];
    int count = om_find_cells(range, cells);

    for (int i = 0; i < count; i++) {
        forget_cell(page_of(frame, range), &cells[i]);
        if (cells[i].is_name)
            om_learn_name(frame, cells[i].owner, NULL);
    }
}

void om_image_write_answered(const frame_t *frame, uint8_t cid, const om_range_t *range, bool succeeded)
{
    image_t *image = link_state(frame->link, &image_slot);
    write_t *write = image->writes[cid];
    /* A write that was refused or has timed out takes no reply, so an unpaired one is to a write that was not seen. */
    bool is_known = !frame->outcome.unpaired && write && write->packet && is_same_range(&write->range, range);

    if (succeeded && is_known)
        take_in(frame, &(om_access_t){.range = *range, .bytes = write->bytes}, write->packet);
    else if (succeeded)
        forget_range(frame, range);
    if (write)
        write->packet = 0;
}

void om_image_forget(const frame_t *frame)
{
    image_t *image = link_state(frame->link, &image_slot);

    for (size_t i = 0; i < G_N_ELEMENTS(image->pages); i++) {
        if (image->pages[i])
            memset(image->pages[i], 0, OM_PAGE_LENGTH * sizeof(known_byte_t));
    }
    om_forget_names(frame);
}
