/* Opens a log as a capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WIRETAP_READER_H
#define FIELDTAP_WIRETAP_READER_H

#include "host.h"

/* Whether one of Wireshark's own readers should have the file. */
typedef bool (*rival_fn)(wtap *file);

/* An open routine of libwiretap, for a file whose layout fits. The file is ours if the import takes it, and `rival`,
 * which may be NULL, does not. */
wtap_open_return_val reader_open(wtap *file, int file_type, rival_fn rival, int *err, char **err_info);

#endif
