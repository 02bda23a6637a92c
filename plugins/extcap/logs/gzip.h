/* Unpacks a log for the import. The wiretap reader needs none of this, as Wireshark unpacks files for it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_LOGS_GZIP_H
#define FIELDTAP_EXTCAP_LOGS_GZIP_H

#include "import/import.h"

/* As import_run(), for an input that may be packed with gzip. */
bool gzip_import(const import_settings_t *settings, import_input_t input, const import_callbacks_t *callbacks,
                 GString *summary, GError **error);

#endif
