/* Frames inside another container would be found, but without their times and directions. And a program or a database
 * holds enough small numbers to pass for frames here and there.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/signatures.h"

#include <glib.h>
#include <string.h>

#define CAPTURE "is a capture already: open it in Wireshark as it is"
#define ARCHIVE "is compressed or an archive: unpack it first"
#define DOCUMENT "is a document or a zip archive: unpack it, or save its text as a plain text file"
#define NO_LOG(what) "is " what ", not a log or a dump of a serial line"

#define SIGNATURE(at, text, advice)                                                                                    \
    {                                                                                                                  \
        at, text, sizeof(text) - 1, advice                                                                             \
    }

static const struct {
    size_t offset;
    const char *bytes;
    size_t length;
    const char *advice;
} signatures[] = {
    SIGNATURE(0, "\x0A\x0D\x0D\x0A", CAPTURE),
    SIGNATURE(0, "\xD4\xC3\xB2\xA1", CAPTURE),
    SIGNATURE(0, "\xA1\xB2\xC3\xD4", CAPTURE),
    SIGNATURE(0, "\x4D\x3C\xB2\xA1", CAPTURE),
    SIGNATURE(0, "\xA1\xB2\x3C\x4D", CAPTURE),
    SIGNATURE(0, "LOGG\x90", CAPTURE),
    SIGNATURE(0, "btsnoop\0", CAPTURE),
    SIGNATURE(0, "\x1F\x8B\x08", ARCHIVE),
    SIGNATURE(0, "\xFD\x37zXZ", ARCHIVE),
    SIGNATURE(0, "\x28\xB5\x2F\xFD", ARCHIVE),
    SIGNATURE(0, "\x04\x22\x4D\x18", ARCHIVE),
    SIGNATURE(0, "7z\xBC\xAF", ARCHIVE),
    SIGNATURE(0, "Rar!\x1A", ARCHIVE),
    SIGNATURE(0, "!<arch>\n", ARCHIVE),
    SIGNATURE(4, "1AY&SY", ARCHIVE), /* bzip2 */
    SIGNATURE(257, "ustar", ARCHIVE),
    SIGNATURE(0, "PK\x03\x04", DOCUMENT),
    SIGNATURE(0, "\xD0\xCF\x11\xE0", DOCUMENT),
    SIGNATURE(0, "{\\rtf", "is rich text: save it as plain text"),
    SIGNATURE(0, "%PDF-", NO_LOG("a PDF document")),
    SIGNATURE(0, "\177ELF", NO_LOG("an ELF program")),
    SIGNATURE(0, "MZ\x90\x00", NO_LOG("a Windows program")),
    SIGNATURE(0, "\x89HDF\r\n", NO_LOG("an HDF5 file")),
    SIGNATURE(0, "MDF     ", NO_LOG("an MDF measurement file")),
    SIGNATURE(0, "SQLite format 3", NO_LOG("an SQLite database")),
    SIGNATURE(0, "LPKSHHRH", "is a systemd journal: save its text with journalctl"),
    SIGNATURE(0, "\x89PNG", NO_LOG("a picture")),
    SIGNATURE(0, "\xFF\xD8\xFF\xE0", NO_LOG("a picture")),
    SIGNATURE(0, "\xFF\xD8\xFF\xE1", NO_LOG("a picture")),
    SIGNATURE(0, "GIF8", NO_LOG("a picture")),
    SIGNATURE(0, "RIFF", NO_LOG("a sound, picture or video file")),
};

const char *signature_advice(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < G_N_ELEMENTS(signatures); i++) {
        size_t offset = signatures[i].offset;

        if (length >= offset + signatures[i].length &&
            memcmp(bytes + offset, signatures[i].bytes, signatures[i].length) == 0)
            return signatures[i].advice;
    }
    return NULL;
}
