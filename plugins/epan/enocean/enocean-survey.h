/* The `enocean` statistics tree.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_SURVEY_H
#define FIELDTAP_ENOCEAN_SURVEY_H

#include "enocean/enocean-telegram.h"

void survey_register(common_fields_t *fields);
void survey_report(const frame_t *frame, const telegram_t *telegram);

#endif
