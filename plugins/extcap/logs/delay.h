/* Holds back the records of one log from its first EnOcean frame on, as it may name the devices behind them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_LOGS_DELAY_H
#define FIELDTAP_EXTCAP_LOGS_DELAY_H

#include "logs/spool.h"

typedef struct {
    import_callbacks_t receiver;
    spool_t spool; /* Without a file until a record is held. */
    import_callbacks_t spooler;
} delay_t;

/* Returns the callbacks that stand in for `receiver`. */
import_callbacks_t delay_begin(delay_t *delay, import_callbacks_t receiver);

/* With `keep`, passes on what is held. False if that fails. */
bool delay_end(delay_t *delay, bool keep, GError **error);

#endif
