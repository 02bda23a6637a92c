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

static const struct {
    size_t offset;
    const char *bytes;
    const char *advice;
} signatures[] = {
    {0, "\x0A\x0D\x0D\x0A", CAPTURE},
    {0, "\xD4\xC3\xB2\xA1", CAPTURE},
    {0, "\xA1\xB2\xC3\xD4", CAPTURE},
    {0, "\x4D\x3C\xB2\xA1", CAPTURE},
    {0, "\xA1\xB2\x3C\x4D", CAPTURE},
    {0, "LOGG\x90", CAPTURE},
    {0, "btsnoop", CAPTURE},
    {0, "\x1F\x8B\x08", ARCHIVE},
    {0, "\xFD\x37zXZ", ARCHIVE},
    {0, "\x28\xB5\x2F\xFD", ARCHIVE},
    {0, "\x04\x22\x4D\x18", ARCHIVE},
    {0, "7z\xBC\xAF", ARCHIVE},
    {0, "Rar!\x1A", ARCHIVE},
    {0, "!<arch>\n", ARCHIVE},
    {4, "1AY&SY", ARCHIVE}, /* bzip2 */
    {257, "ustar", ARCHIVE},
    {0, "PK\x03\x04", DOCUMENT},
    {0, "\xD0\xCF\x11\xE0", DOCUMENT},
    {0, "{\\rtf", "is rich text: save it as plain text"},
    {0, "%PDF-", NO_LOG("a PDF document")},
    {0, "\177ELF", NO_LOG("an ELF program")},
    {0, "MZ\x90", NO_LOG("a Windows program")},
    {0, "\x89HDF\r\n", NO_LOG("an HDF5 file")},
    {0, "MDF     ", NO_LOG("an MDF measurement file")},
    {0, "SQLite format 3", NO_LOG("an SQLite database")},
    {0, "LPKSHHRH", "is a systemd journal: save its text with journalctl"},
    {0, "\x89PNG", NO_LOG("a picture")},
    {0, "\xFF\xD8\xFF\xE0", NO_LOG("a picture")},
    {0, "\xFF\xD8\xFF\xE1", NO_LOG("a picture")},
    {0, "GIF8", NO_LOG("a picture")},
    {0, "RIFF", NO_LOG("a sound, picture or video file")},
};

const char *signature_advice(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < G_N_ELEMENTS(signatures); i++) {
        size_t offset = signatures[i].offset;
        size_t size = strlen(signatures[i].bytes);

        if (length >= offset + size && memcmp(bytes + offset, signatures[i].bytes, size) == 0)
            return signatures[i].advice;
    }
    return NULL;
}
