/* A value through the capture. It is kept as a list of changes, so that a frame that only uses it stores nothing.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_HISTORY_H
#define FIELDTAP_KIT_HISTORY_H

#include "kit/frame.h"

/* Zeroed, it has the value 0 throughout. */
typedef struct {
    wmem_array_t *changes;
} history_t;

/* First pass only. The value holds from this frame on, so a frame that sets it does so before it asks for it. */
void history_set(history_t *history, const frame_t *frame, uint32_t value);

uint32_t history_get(const history_t *history, const frame_t *frame);

#endif
