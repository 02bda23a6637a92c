/* The list of all formats.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/formats.h"

const char no_packet[] = "no packet";

extern const format_t socat_format;
extern const format_t python_enocean_format;
extern const format_t enocean_async_format;
extern const format_t openhab_format;
extern const format_t fhem_format;
extern const format_t domoticz_format;
extern const format_t iobroker_format;
extern const format_t dolphinview_format;
extern const format_t node_enocean_format;
extern const format_t eltako_format;
extern const format_t wmbusmeters_format;
extern const format_t iobroker_wmbus_format;
extern const format_t rtl_wmbus_format;
extern const format_t rtl_433_format;
extern const format_t esphome_format;
extern const format_t cul_format;
extern const format_t libmbus_format;
extern const format_t candump_format;
extern const format_t trc_format;
extern const format_t asc_format;
extern const format_t busmaster_format;
extern const format_t icotronic_format;
extern const format_t csv_format;
extern const format_t savvycan_format;
extern const format_t python_can_format;
extern const format_t slcan_format;

const format_t *const all_formats[] = {
    &socat_format,
    &python_enocean_format,
    &enocean_async_format,
    &openhab_format,
    &fhem_format,
    &domoticz_format,
    &iobroker_format,
    &dolphinview_format,
    &node_enocean_format,
    &eltako_format,
    &wmbusmeters_format,
    &iobroker_wmbus_format,
    &rtl_wmbus_format,
    &rtl_433_format,
    &esphome_format,
    &cul_format,
    &libmbus_format,
    &candump_format,
    &trc_format,
    &asc_format,
    &busmaster_format,
    &icotronic_format,
    &csv_format,
    &savvycan_format,
    &python_can_format,
    &slcan_format,
    &hex_format,
    &packets_format,
    NULL,
};

void import_list_formats(GString *names)
{
    g_string_append(names, " raw");
    for (const format_t *const *format = all_formats; *format; format++)
        g_string_append_printf(names, " %s", (*format)->name);
}
