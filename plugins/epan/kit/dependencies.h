/* Keeps the packets that a frame's meaning rests on when filtered packets are exported. A teach-in may itself have come
 * in pieces, and Wireshark 4.0 does not follow a marked packet on to those.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_DEPENDENCIES_H
#define FIELDTAP_KIT_DEPENDENCIES_H

#include "kit/frame.h"

void dependencies_register(void);

/* For a frame that teaches something after it has marked packets itself, as the last part of a chain does: notes the
 * packets that this one depends on so far. The stream does so for the records of a reassembled frame. */
void dependencies_keep(const frame_t *frame);

/* Marks an earlier packet as depended upon, with all that dependencies_keep() has noted for it. */
void dependencies_mark(const frame_t *frame, uint32_t packet);

#endif
