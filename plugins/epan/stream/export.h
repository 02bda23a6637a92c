/* File > Export PDUs to File, and `tshark -U`: a capture reduced to our frames.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_STREAM_EXPORT_H
#define FIELDTAP_STREAM_EXPORT_H

#include "kit/registry.h"

void export_register(void);

/* Offers a whole frame for export, as a record for the dissector of this name. */
void export_frame(const frame_t *frame, const char *dissector);

#endif
