/* What the carriers need of the kit as a whole.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_KIT_H
#define FIELDTAP_KIT_KIT_H

#include "kit/frame.h"

/* Registers the protocol `fieldtap` and all of the kit. Call it after the protocols have registered. Returns the
 * protocol's id. */
int kit_register(void);

/* Those of the protocol `fieldtap`, once it is registered. */
struct pref_module *kit_preferences(void);

/* The counterpart of frame_begin(): shows the ends and any time-outs, writes the Info line, and feeds the statistics.
 */
void kit_finish_frame(frame_t *frame);

#endif
