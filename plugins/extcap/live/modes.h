/* The live subcommands. Each runs until it is stopped, and reports its own failure.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LIVE_MODES_H
#define FIELDTAP_LIVE_MODES_H

#include "options.h"

bool run_listen(const options_t *options);
bool run_tap(const options_t *options);
bool run_tcp(const options_t *options);
bool run_slcan(const options_t *options);

#endif
