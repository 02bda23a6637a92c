/* TCP and UDP.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_CARRIERS_NETWORK_H
#define FIELDTAP_CARRIERS_NETWORK_H

#include "carriers/carrier.h"

/* With TCP, `data` is its struct tcpinfo, or NULL if `tvb` is not the segment's payload as such. */
origin_t network_locate(tvbuff_t *tvb, packet_info *pinfo, void *data);

#endif
