/* Expert items that cost nothing where nobody can see them. Wireshark formats each one even then.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_NOTICE_H
#define FIELDTAP_KIT_NOTICE_H

#include "kit/compat.h"

void notice_register(void);

/* Whether an expert item outside any tree still has an effect: on a tap, a column or the capture's severity. */
bool notice_matters(packet_info *pinfo, const expert_field *ei);

/* As expert_add_info(). */
static inline void add_expert(packet_info *pinfo, proto_item *item, expert_field *ei)
{
    if (item || notice_matters(pinfo, ei))
        expert_add_info(pinfo, item, ei);
}

/* As expert_add_info_format(). The format's arguments may go unevaluated. */
#define add_expert_format(pinfo, item, ei, ...)                                                                        \
    do {                                                                                                               \
        proto_item *noticed_item = (item);                                                                             \
        if (noticed_item || notice_matters(pinfo, ei))                                                                 \
            expert_add_info_format(pinfo, noticed_item, ei, __VA_ARGS__);                                              \
    } while (0)

#endif
