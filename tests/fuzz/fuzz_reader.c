/* A libFuzzer target for the import format that FIELDTAP_FUZZ names, or for the lines of an slcan adapter.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "../logs/memory-input.h"
#include "logs/gzip.h"
#include "records/slcan.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_source(void *context G_GNUC_UNUSED, const char *source)
{
    g_assert_nonnull(source);
}

static void check_interface(void *context G_GNUC_UNUSED, link_type_t type G_GNUC_UNUSED, const char *name)
{
    g_assert_nonnull(name);
}

static void encode_record(void *context G_GNUC_UNUSED, const record_t *record, GError **error G_GNUC_UNUSED)
{
    g_autoptr(GByteArray) block = g_byte_array_new();

    pcapng_record(block, record);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const import_settings_t settings = {.name = "the input", .format = g_getenv("FIELDTAP_FUZZ")};
    slcan_line_t line;
    uint8_t record[SOCKETCAN_MAX_LENGTH];

    if (g_strcmp0(settings.format, "slcan-line") == 0) {
        if (slcan_parse((const char *)data, size, size % 3 * 4, &line))
            g_assert_true(can_encode(&line.frame, record) >= 8U + line.frame.length);
    } else if (size > 0) {
        input_t input = {data, size};
        const import_callbacks_t callbacks = {NULL, check_source, check_interface, encode_record};
        g_autoptr(GString) summary = g_string_new(NULL);
        g_autoptr(GError) error = NULL;

        g_assert_true(gzip_import(&settings, (import_input_t){&input, read_input}, &callbacks, summary, &error) ==
                      !error);
    }
    return 0;
}
