/* What Wireshark's own readers make of a file.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WIRETAP_RIVALS_H
#define FIELDTAP_WIRETAP_RIVALS_H

#include "host.h"

typedef enum {
    RIVAL_NONE,  /* No reader knows the file, or one mistakes text for its binary format. */
    RIVAL_FAILS, /* One takes it, and stops with an error or finds nothing. */
    RIVAL_UNFIT, /* One gets through it, but would do so with a log of ours too, and show nothing of use. */
    RIVAL_OWNS,
} rival_t;

/* Opens the file again, so it cannot be a pipe. Readers from `own_type` on are not built into Wireshark. */
rival_t rivals_try(wtap *file, int own_type);

/* True inside rivals_try(), which calls all openers, ours too. */
bool rivals_are_trying(void);

#endif
