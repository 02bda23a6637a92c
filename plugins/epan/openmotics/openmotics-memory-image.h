/* What the capture has shown of an OpenMotics master's memory. All of this is for the first pass only.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_MEMORY_IMAGE_H
#define FIELDTAP_OPENMOTICS_MEMORY_IMAGE_H

#include "openmotics/openmotics-memory-map.h"

/* The most that one MR or MW carries. */
#define OM_MAX_ACCESS 32

/* A read or a write. It has at most OM_MAX_ACCESS bytes, and ends within its page. */
typedef struct {
    om_range_t range;
    const uint8_t *bytes;
} om_access_t;

/* Takes in the reply to a read. */
void om_image_read(const frame_t *frame, const om_access_t *access);

/* A write counts once the master has confirmed it. */
void om_image_write_requested(const frame_t *frame, uint8_t cid, const om_access_t *access);
void om_image_write_answered(const frame_t *frame, uint8_t cid, const om_range_t *range, bool succeeded);

/* The master has erased its memory. */
void om_image_forget(const frame_t *frame);

/* The cell's value with the access laid over it. False if some of its bytes are unknown. */
bool om_image_join(const frame_t *frame, const om_cell_t *cell, const om_access_t *access, om_stored_t *value);

#endif
