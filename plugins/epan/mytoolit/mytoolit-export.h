/* File > Export Objects > MyTooliT, and `tshark --export-objects mytoolit,DIR`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_MYTOOLIT_EXPORT_H
#define FIELDTAP_MYTOOLIT_EXPORT_H

#include "mytoolit/mytoolit-samples.h"

void mytoolit_register_export(int proto);

/* Call in every pass for a frame of a stream. */
void mytoolit_export_samples(packet_info *pinfo, const mytoolit_samples_t *samples);

#endif
