/* Whether bytes are taken for M-Bus records: the examples at the top of wm_bus-verdict.c, and their neighbours.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glib.h>

#include "wm_bus/wm_bus-record.h"

#define TYPICAL "\x04\x13\x9F\x38\x07\x00"
#define ODD "\x0C\x1F\x01\x51\x03\xB1"
#define EMPTY "\x00\x13"
#define POWER "\x02\x2B\x10\x27"
#define MAKERS_DATA "\x0F\x55"
#define THREE(bytes) bytes bytes bytes

// clang-format off
#define EXAMPLE(text, expected) {.name = #text, .bytes = (text), .length = sizeof(text) - 1, .verdict = (expected)}
// clang-format on

typedef struct {
    const char *name;
    const char *bytes;
    int length;
    records_verdict_t verdict;
} example_t;

static const example_t examples[] = {
    EXAMPLE(TYPICAL TYPICAL, RECORDS_FLAWLESS),
    EXAMPLE(TYPICAL POWER, RECORDS_FLAWLESS),
    EXAMPLE(TYPICAL TYPICAL MAKERS_DATA, RECORDS_TYPICAL),
    EXAMPLE(TYPICAL, RECORDS_TYPICAL),
    EXAMPLE(TYPICAL ODD, RECORDS_TYPICAL),
    EXAMPLE(POWER POWER, RECORDS_PLAUSIBLE),
    EXAMPLE(ODD, RECORDS_PLAUSIBLE),
    EXAMPLE(TYPICAL ODD ODD, RECORDS_PLAUSIBLE),
    EXAMPLE(ODD ODD POWER POWER, RECORDS_PLAUSIBLE),
    EXAMPLE(ODD ODD POWER POWER MAKERS_DATA, RECORDS_IMPLAUSIBLE),
    EXAMPLE(ODD ODD POWER THREE(POWER) MAKERS_DATA, RECORDS_IMPLAUSIBLE),
    EXAMPLE(ODD ODD POWER POWER THREE(POWER) MAKERS_DATA, RECORDS_PLAUSIBLE),
    EXAMPLE(ODD ODD POWER, RECORDS_IMPLAUSIBLE),
    EXAMPLE(ODD ODD, RECORDS_IMPLAUSIBLE),
    EXAMPLE(TYPICAL THREE(ODD), RECORDS_IMPLAUSIBLE),
    EXAMPLE(THREE(EMPTY), RECORDS_IMPLAUSIBLE),
    EXAMPLE(TYPICAL THREE(THREE(EMPTY)), RECORDS_PLAUSIBLE),
};

static void test_examples(void)
{
    for (const example_t *example = examples; example < examples + G_N_ELEMENTS(examples); example++) {
        g_test_message("%s", example->name);
        g_assert_cmpint(wm_bus_judge_records((const uint8_t *)example->bytes, example->length), ==, example->verdict);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/wm_bus/verdict", test_examples);
    return g_test_run();
}
