/* Follows the sequence counters of MyTooliT's streams, and counts what is lost.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_MYTOOLIT_LOSS_H
#define FIELDTAP_MYTOOLIT_LOSS_H

#include "mytoolit/mytoolit-message.h"
#include "mytoolit/mytoolit-samples.h"

void mytoolit_register_loss(int proto);

/* First pass only: the host has asked for a stream in this format, or for the end of the one that has it. */
void mytoolit_stream_requested(mytoolit_stream_t *stream, uint8_t format);

/* First pass only: the node has sent a single reading with this counter. */
void mytoolit_stream_interrupted(mytoolit_stream_t *stream, uint8_t counter);

/* Call in every pass for a frame of a stream, with the item of its counter. Sets `samples->place`, and pairs the first
 * frame with its request. */
void mytoolit_stream_follow(mytoolit_stream_t *stream, mytoolit_message_t *message, proto_item *counter,
                            mytoolit_samples_t *samples);

#endif
