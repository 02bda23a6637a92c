/* A libFuzzer target for the import format that FIELDTAP_FUZZ names, or for the lines of an slcan adapter.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/import.h"
#include "live/slcan.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    options_t options = {.values[OPTION_FORMAT] = (char *)g_getenv("FIELDTAP_FUZZ"), .input = "-"};
    can_frame_t frame;
    uint8_t record[SOCKETCAN_LONGEST];

    if (g_strcmp0(options.values[OPTION_FORMAT], "slcan") == 0) {
        if (slcan_parse((const char *)data, size, &frame))
            g_assert_true(can_encode(&frame, record) >= 8U + frame.length);
    } else if (size > 0) {
        FILE *in = fmemopen((void *)data, size, "rb");
        FILE *out = fopen("/dev/null", "wb");

        import_stream(&options, in, out);
        fclose(in);
        fclose(out);
    }
    return 0;
}
