/* What a meter says is wrong: in the status byte of the transport header, in the error flags, or in a record of its
 * maker's. Most meters use a record, and leave the status 00.
 *
 *     02 FD 17  04 20    error flags 0x2004: "low battery, leak" by Zenner's table, and in hex where there is none
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

enum {
    STATUS_APPLICATION = 0x03,
    APPLICATION_ERROR = 2,
    APPLICATION_ALARM = 3,
};

static const alarms_t standard_status = {
    .bits = BITS({0x04, "low power"}, {0x08, "permanent error"}, {0x10, "temporary error"})};

void wm_bus_report_fault(const packet_t *packet, proto_item *item, const char *words)
{
    warn_fault(packet->frame, item, "The meter reports: %s", words);
    info_add(packet->frame->info, ", ", words);
}

/* Returns the set bits that the table does not explain. */
static uint64_t report_bits(const packet_t *packet, proto_item *item, const alarms_t *alarms, uint64_t bits)
{
    for (const value_string *alarm = alarms->bits; alarm && alarm->strptr; alarm++) {
        if (bits & alarm->value)
            wm_bus_report_fault(packet, item, alarm->strptr);
        bits &= ~(uint64_t)alarm->value;
    }
    return bits & ~alarms->ignored;
}

/* A command's bits mean other things. */
static bool speaks_for_meter(const packet_t *packet)
{
    return packet->frame->intact && !packet->tpl.to_meter;
}

void wm_bus_report_status(const packet_t *packet, proto_item *item, unsigned status)
{
    unsigned state = status & STATUS_APPLICATION;

    if (!status || !speaks_for_meter(packet))
        return;
    if (state >= APPLICATION_ERROR)
        wm_bus_report_fault(packet, item, state == APPLICATION_ALARM ? "alarm" : "application error");
    report_bits(packet, item, &standard_status, status);
    for (const alarms_t *alarms = packet->maker->alarms; alarms && alarms->types; alarms++) {
        if (alarms->is_status_byte && wm_bus_is_among(packet, alarms->versions, alarms->types))
            report_bits(packet, item, alarms, status);
    }
}

static const alarms_t *find_alarms(const packet_t *packet, const mbus_record_t *record, bool is_error_flags)
{
    for (const alarms_t *alarms = packet->maker->alarms; alarms && alarms->types; alarms++) {
        bool is_its_record = alarms->codes ? wm_bus_has_codes(record, alarms->codes) : is_error_flags;

        if (is_its_record && !alarms->is_status_byte && wm_bus_is_among(packet, alarms->versions, alarms->types))
            return alarms;
    }
    return NULL;
}

void wm_bus_report_record_alarms(const packet_t *packet, proto_item *item, const mbus_record_t *record,
                                 const meaning_t *meaning, const value_t *value)
{
    /* A storage holds past alarms, and the records of a first fragment come again with the whole message. */
    bool is_present = record->storage == 0 && !meaning->qualified && !packet->afl.is_partial;

    if (!is_present || !wm_bus_is_numeric(value) || !value->bits || !speaks_for_meter(packet))
        return;

    bool is_error_flags = meaning->quantity.shape == SHAPE_ERROR_FLAGS;
    const alarms_t *alarms = find_alarms(packet, record, is_error_flags);
    uint64_t unexplained = alarms ? report_bits(packet, item, alarms, value->bits) : value->bits;

    if (is_error_flags && unexplained) {
        info_line_t words;

        info_init(&words, true);
        info_hex(&words, "error flags 0x", unexplained, 2 * MIN(record->length - record->data, 8));
        wm_bus_report_fault(packet, item, words.chars);
    }
}
