/* Knows files that are no log by their first bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_SIGNATURES_H
#define FIELDTAP_IMPORT_SIGNATURES_H

#include <stddef.h>
#include <stdint.h>

/* What to say after the file's name, such as "is an HDF5 file, not a log". NULL if it may be a log or a dump. */
const char *signature_advice(const uint8_t *bytes, size_t length);

#endif
