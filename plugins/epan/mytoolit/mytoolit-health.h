/* What goes wrong with a MyTooliT holder: its stream dies, its radio link is lost, or its battery runs down.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_MYTOOLIT_HEALTH_H
#define FIELDTAP_MYTOOLIT_HEALTH_H

#include "mytoolit/mytoolit-message.h"
#include "mytoolit/mytoolit-samples.h"

void mytoolit_register_health(int proto);

/* Call for every message before its payload is dissected. */
void mytoolit_check_streams(const mytoolit_message_t *message);

/* For a reset, a deactivation or a new connection: the streams and links that end now do so on purpose. */
void mytoolit_expect_silence(const mytoolit_message_t *message);

/* For the reply to Check Connection. */
void mytoolit_check_link(const mytoolit_message_t *message, bool connected);

/* For the samples of the Voltage command. */
void mytoolit_check_battery(const mytoolit_message_t *message, const mytoolit_samples_t *samples);

/* For the reply to an ADC Configuration. One that has `changed` the reference says nothing of an earlier reading. */
void mytoolit_settle_battery(const mytoolit_message_t *message, double reference, bool changed);

#endif
