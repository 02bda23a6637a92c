/* `fieldtap import`: turns dumps and logs into one capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_IMPORT_COMMAND_H
#define FIELDTAP_EXTCAP_IMPORT_COMMAND_H

#include "options.h"

bool run_import(const options_t *options);

#endif
