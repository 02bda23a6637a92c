/* Records stand in the order of the line, and have the time of their last byte, however long they were held.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/esp3.h"
#include "records/recorder.h"

#define SND_NKE "1040054516"
#define ACK "e5"
#define REQ_UD2 "105b056016"
#define RSP_UD "68040468080570088516"

#define PING_WITHOUT_CRC "a5010100"
#define PING_RESPONSE "a58102004ca3"

#define READ_ID_BASE "5500010005700838"
#define NOT_SUPPORTED "550001000265020e"

/* As "2 > esp3 5500...": the time, the direction, the dissector and the bytes. */
static void describe(void *lines, const record_t *record)
{
    g_string_append_printf(lines, "%d %c %s ", (int)record->time_us,
                           record->direction == DIRECTION_TO_DEVICE ? '>' : '<', record->dissector);
    for (size_t i = 0; i < record->length; i++)
        g_string_append_printf(lines, "%02x", record->bytes[i]);
    g_string_append_c(lines, '\n');
}

/* Each word of `reads` is a direction and hex digits. A read's time is its place, from 1. */
static void assert_records(const framer_t *framer, const char *reads, const char *want)
{
    g_auto(GStrv) words = g_strsplit(reads, " ", -1);
    g_autoptr(GString) lines = g_string_new(NULL);
    recorder_t recorder;

    recorder_init(&recorder, framer, false, describe, lines);
    for (int n = 0; words[n]; n++) {
        g_autoptr(GByteArray) bytes = g_byte_array_new();

        for (const char *pair = words[n] + 1; *pair; pair += 2) {
            uint8_t byte = (uint8_t)(g_ascii_xdigit_value(pair[0]) * 16 + g_ascii_xdigit_value(pair[1]));

            g_byte_array_append(bytes, &byte, 1);
        }
        recorder_feed(&recorder, words[n][0] == '>' ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST, n + 1, bytes->data,
                      bytes->len, NULL);
    }
    recorder_finish(&recorder);
    g_assert_cmpstr(lines->str, ==, want);
}

static void test_the_answer_shows_the_protocol(void)
{
    assert_records(NULL, ">" PING_WITHOUT_CRC " <" PING_RESPONSE " >" PING_WITHOUT_CRC,
                   "1 > im871a " PING_WITHOUT_CRC "\n"
                   "2 < im871a " PING_RESPONSE "\n"
                   "3 > im871a " PING_WITHOUT_CRC "\n");
}

static void test_several_exchanges_before_the_protocol_is_known(void)
{
    assert_records(NULL, ">1040 >054516 <" ACK " >" REQ_UD2 " <" RSP_UD,
                   "2 > m_bus " SND_NKE "\n"
                   "3 < m_bus " ACK "\n"
                   "4 > m_bus " REQ_UD2 "\n"
                   "5 < m_bus " RSP_UD "\n");
}

static void test_a_frame_under_way_stays_whole_when_the_protocol_is_found(void)
{
    assert_records(NULL, ">55000100 <" NOT_SUPPORTED " >05700838",
                   "2 < esp3 " NOT_SUPPORTED "\n"
                   "3 > esp3 " READ_ID_BASE "\n");
}

static void test_noise_keeps_its_place(void)
{
    assert_records(&esp3_framer, ">01 >02 <03 >04 <" NOT_SUPPORTED " >05 >" READ_ID_BASE,
                   "2 > esp3 0102\n"
                   "3 < esp3 03\n"
                   "4 > esp3 04\n"
                   "5 < esp3 " NOT_SUPPORTED "\n"
                   "6 > esp3 05\n"
                   "7 > esp3 " READ_ID_BASE "\n");
}

static void test_a_cut_off_frame_keeps_its_time(void)
{
    assert_records(&esp3_framer, ">55000a0701eba5 >" READ_ID_BASE,
                   "1 > esp3 55000a0701eba5\n"
                   "2 > esp3 " READ_ID_BASE "\n");
}

static void test_earlier_noise_does_not_count_against_the_protocol(void)
{
    g_autofree char *noise = g_strnfill(6000, '7');
    g_autofree char *reads = g_strdup_printf(">%s <" NOT_SUPPORTED " >01", noise);
    g_autofree char *want = g_strdup_printf("1 > esp3 %s\n2 < esp3 " NOT_SUPPORTED "\n3 > esp3 01\n", noise);

    assert_records(NULL, reads, want);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/recorder/answer", test_the_answer_shows_the_protocol);
    g_test_add_func("/recorder/exchanges", test_several_exchanges_before_the_protocol_is_known);
    g_test_add_func("/recorder/under-way", test_a_frame_under_way_stays_whole_when_the_protocol_is_found);
    g_test_add_func("/recorder/noise", test_noise_keeps_its_place);
    g_test_add_func("/recorder/cut-off", test_a_cut_off_frame_keeps_its_time);
    g_test_add_func("/recorder/earlier-noise", test_earlier_noise_does_not_count_against_the_protocol);
    return g_test_run();
}
