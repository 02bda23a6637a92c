/* An adapter for two-wire RS-485 hears its own sending, so the host reads every request back before the response.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_STREAM_ECHO_H
#define FIELDTAP_STREAM_ECHO_H

#include "kit/registry.h"

/* Call for each intact frame, before it is dissected. If it only repeats what the host has just sent, shows it as an
 * echo and returns true. */
bool echo_show(frame_t *frame);

/* Call for each intact frame after it was dissected. */
void echo_expect(const frame_t *frame);

#endif
