/* Statistics > Service Response Time, and `tshark -z NAME,srt`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_RESPONSE_TIMES_H
#define FIELDTAP_KIT_RESPONSE_TIMES_H

#include "kit/compat.h"

/* Returns the tap that feeds the protocol's table. */
int response_times_register(int proto);

/* `command` names the row, and is a constant string. */
void response_times_report(int tap, packet_info *pinfo, const char *command, int64_t elapsed_ns);

#endif
