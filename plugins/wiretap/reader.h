/* Opens a log as a capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WIRETAP_READER_H
#define FIELDTAP_WIRETAP_READER_H

#include "host.h"

/* An open routine of libwiretap, for a file whose layout fits. The file is ours if the import takes it. */
wtap_open_return_val reader_open(wtap *file, int file_type, int *err, char **err_info);

#endif
