/* The fields and units that several of MyTooliT's blocks have.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_MYTOOLIT_VALUES_H
#define FIELDTAP_MYTOOLIT_VALUES_H

#include "kit/layout.h"

#define MYTOOLIT_ADC_MAXIMUM 65535
/* Bytes 1 to 4 of the ADC Configuration that a holder starts with: 9523.8 Hz and 3.3 V. */
#define MYTOOLIT_ADC_AFTER_RESET 0x42060402
#define MYTOOLIT_REFERENCE_STEPS_PER_VOLT 20.0

extern int hf_mytoolit_reserved;
extern int hf_mytoolit_padding;
extern int hf_mytoolit_set;
extern int hf_mytoolit_name;
extern int hf_mytoolit_text_part;
extern int hf_mytoolit_sleep_time;
extern int hf_mytoolit_advertisement_steps;
extern int hf_mytoolit_slope;
extern int hf_mytoolit_offset;
extern int hf_mytoolit_voltage;
extern int hf_mytoolit_temperature;
extern int hf_mytoolit_sample_rate;

extern const layout_scale_t mytoolit_advertisement_scale;

/* Indexed by the node's number. */
extern const value_string mytoolit_node_names[];

void mytoolit_register_values(int proto);

/* For layout_t.custom: UTF-8 up to a NUL, a little-endian float, and a big-endian counter of 6 bytes. */
void mytoolit_add_text(const cursor_t *at, const layout_t *field);
void mytoolit_add_float(const cursor_t *at, const layout_t *field);
void mytoolit_add_counter(const cursor_t *at, const layout_t *field);

/* Begins a custom field's part of the Info line, as a layout does. False if it has none. */
bool mytoolit_say(const cursor_t *at, const layout_t *field);

/* Adds the rest of a payload as padding, whatever it holds. */
void mytoolit_add_padding(cursor_t *cursor);

/* From bytes 1 to 4 of an ADC Configuration: the sample rate in Hz, or 0 if they give none; the reference in V. */
double mytoolit_sample_rate(uint32_t adc);
double mytoolit_reference(uint32_t adc);

#define MYTOOLIT_MAX_ACQUISITION_CODE 9
#define MYTOOLIT_MAX_OVERSAMPLING_CODE 12

unsigned mytoolit_acquisition_cycles(uint8_t code);

#endif
