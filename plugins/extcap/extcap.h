/* Answers Wireshark's questions to an external capture program.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_EXTCAP_H
#define FIELDTAP_EXTCAP_EXTCAP_H

#include <stdbool.h>

bool extcap_is_caller(int argc, char **argv);
bool extcap_run(int argc, char **argv);

#endif
