/* Says what came of many files, in about as many lines as one file takes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_LOGS_DIGEST_H
#define FIELDTAP_EXTCAP_LOGS_DIGEST_H

#include "logs/listing.h"

typedef struct digest digest_t;

digest_t *digest_new(void);
void digest_free(digest_t *digest);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(digest_t, digest_free)

/* Call it once for each file, with what import_run() has said. With an `error`, the file is passed over. */
void digest_add_file(digest_t *digest, const listed_t *file, const char *summary, const GError *error);

/* One more thing that holds for a file. */
void digest_add_remark(digest_t *digest, const listed_t *file, const char *text);

void digest_report(const digest_t *digest, unsigned link_count);

#endif
