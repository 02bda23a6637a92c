/* Opens a log as a capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WIRETAP_READER_H
#define FIELDTAP_WIRETAP_READER_H

#include "host.h"

typedef enum {
    READER_DECLINED,  /* The file is no log. */
    READER_GAVE_UP,   /* A limit ended the search for the first frame. */
    READER_FAILED,    /* It is a log, but cannot be opened. */
    READER_TOO_LARGE, /* The same, and none of Wireshark's readers could do better. */
    READER_READY,
} reader_outcome_t;

typedef struct opening opening_t;

/* Whether the file is text, in any encoding. Not for a pipe. */
bool reader_sees_text(wtap *file);

/* Imports a file whose layout fits. End with one of the other two functions. */
opening_t *reader_read(wtap *file, reader_outcome_t *outcome);

/* Has the file served, or else says why not. The results are those of libwiretap's open routines. */
wtap_open_return_val reader_take(opening_t *opening, int file_type, int *err, char **err_info);
wtap_open_return_val reader_leave(opening_t *opening);

#endif
