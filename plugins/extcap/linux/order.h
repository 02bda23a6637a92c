/* Tells which an application did first on its pseudo-terminal: write, or change the settings. The terminal itself
 * keeps no order between the two, and draining it returns at once.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LINUX_ORDER_H
#define FIELDTAP_LINUX_ORDER_H

#include <stdbool.h>

typedef struct {
    int bell;   /* Readable when either has happened; -1 if the kernel will not tell. */
    int events; /* The same, but nobody may poll it. */
    int writes;
} order_t;

#define ORDER_CLOSED ((order_t){.bell = -1, .events = -1, .writes = -1})

/* Repeats are not seen: "write, set, write" looks like "write, set". */
typedef struct {
    bool wrote;
    bool set;         /* May be missing, so a write alone says nothing about the order. */
    bool wrote_first; /* Both were seen, and the write before the setting. */
} order_news_t;

void order_open(order_t *order, int slave, const char *slave_name);
void order_close(order_t *order);

/* Adds to `news` what has happened since the last look. A look during a write loses the news of the settings before
 * it, so read the settings after each look. */
void order_look(const order_t *order, order_news_t *news);

#endif
