/* The commands of a TCM 120 module, and its messages.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ESP2_MODULE_H
#define FIELDTAP_ESP2_MODULE_H

#include "esp2/esp2-shared.h"

void esp2_module_register(int proto);

/* `body` runs from ORG to the byte before the checksum. These two leave the bytes that have no meaning. */
void esp2_module_dissect_command(cursor_t *body);
void esp2_module_dissect_message(cursor_t *body);

/* Lets a telegram to send wait for the module's verdict. */
void esp2_module_await_verdict(frame_t *frame);

#endif
