/* The cache of fields, where the plugin's field ids are not one short run.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/shortcuts.h"

#define SHARERS 3

static header_field_info fields[SHARERS];
static wmem_allocator_t *scope;

/* These two stand in for a running Wireshark. */
header_field_info *proto_registrar_get_nth(unsigned hf)
{
    return &fields[hf / FIELD_CACHE_SLOTS];
}

wmem_allocator_t *wmem_epan_scope(void)
{
    return scope;
}

static void test_fields_that_share_a_slot(void)
{
    const cached_field_t *answers[SHARERS];

    fields[1].type = FT_INT8;
    for (int i = 0; i < SHARERS; i++)
        answers[i] = field_cache_get(i * FIELD_CACHE_SLOTS);
    for (int i = 0; i < SHARERS; i++) {
        g_assert_true(answers[i]->info == &fields[i]);
        g_assert_cmpint(answers[i]->is_signed, ==, i == 1);
        g_assert_true(field_cache_get(i * FIELD_CACHE_SLOTS) == answers[i]);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    scope = wmem_allocator_new(WMEM_ALLOCATOR_SIMPLE);
    shortcuts_register();
    g_test_add_func("/shortcuts/fields_that_share_a_slot", test_fields_that_share_a_slot);

    int result = g_test_run();

    wmem_destroy_allocator(scope);
    return result;
}
