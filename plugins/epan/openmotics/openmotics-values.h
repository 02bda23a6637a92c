/* Fields and values that occur in several OpenMotics instructions and in the tunnelled protocols.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_VALUES_H
#define FIELDTAP_OPENMOTICS_VALUES_H

#include "kit/layout.h"

/* Inputs, outputs and sensors are numbered through, eight to a module. */
#define OM_PER_MODULE 8

extern int hf_om_address;
extern int hf_om_board_temperature;
extern int hf_om_brightness;
extern int hf_om_bus_state;
extern int hf_om_co2;
extern int hf_om_device;
extern int hf_om_extra;
extern int hf_om_extra_value;
extern int hf_om_group_action;
extern int hf_om_humidity;
extern int hf_om_input;
extern int hf_om_level;
extern int hf_om_lock;
extern int hf_om_modbus_address;
extern int hf_om_modbus_model;
extern int hf_om_modbus_speed;
extern int hf_om_modbus_type;
extern int hf_om_module;
extern int hf_om_module_kind;
extern int hf_om_output;
extern int hf_om_pulse_counter;
extern int hf_om_pulses;
extern int hf_om_second_temperature;
extern int hf_om_sensor;
extern int hf_om_shutter;
extern int hf_om_shutter_group;
extern int hf_om_temperature;
extern int hf_om_thermostat_mode;
extern int hf_om_thermostat_setpoint;
extern int hf_om_timer;
extern int hf_om_timer_seconds;
extern int hf_om_timer_type;
extern int hf_om_ucan_address;
extern int hf_om_unused;
extern int hf_om_validation_bit;
extern int hf_om_value;
extern int hf_om_version;
extern int hf_om_voc;
extern int hf_om_voltage;

extern const layout_scale_t om_celsius;
extern const layout_scale_t om_percent;
extern const layout_scale_t om_lux;
extern int *const om_modbus_type_bits[];
extern const value_string om_absent_byte[];
extern const value_string om_absent_word[];
extern const value_string om_off_on[];
extern const value_string om_timer_types[];

void om_register_values(int proto);

/* For layout_t.custom. An address has three digits to a byte, as in 073.157.108.015; a version reads 6.2.26. */
void om_address(const cursor_t *at, const layout_t *field);
void om_module_address(const cursor_t *at, const layout_t *field);
void om_version(const cursor_t *at, const layout_t *field);
void om_level(const cursor_t *at, const layout_t *field);

/* For layout_t.custom: a field with `bits`, which reads as the names of those that are set. */
void om_flags(const cursor_t *at, const layout_t *field);

/* Appends ", Light + Sound", or ", none". */
void om_say_flags(info_line_t *text, int *const *bits, uint32_t value);

/* Adds a version whose parts do not lie together, as a generated field over `field`. */
void om_version_of(const cursor_t *at, const layout_t *field, const uint8_t *parts, int count);

/* Adds the timer at `at`, and its duration as `hf_seconds` unless `type` says that there is none. */
void om_timer(const cursor_t *at, const layout_t *field, int hf_seconds, uint8_t type);

/* Starts a field's part of the Info line, as a layout does. False if nothing is to be said. */
bool om_say_label(const cursor_t *at, const layout_t *field);

/* Adds a field that has `say`, and returns what it would have put into the Info line, if that is `wanted`. */
const char *om_field_words(cursor_t *cursor, const layout_t *field, info_line_t *scratch, bool wanted);

/* Shows the rest as bytes, with a note that `what` has no known layout. */
void om_unknown_rest(cursor_t *cursor, const char *what);

/* Call before the values that a failing inner checksum covers: none of them then becomes a reading or a word. */
void om_mark_damaged(frame_t *frame);

/* Adds a checksum with its status, and moves on. Returns whether it is `right`. */
bool om_checksum(cursor_t *cursor, int size, uint32_t right, int hf, int hf_status, expert_field *ei);

#endif
