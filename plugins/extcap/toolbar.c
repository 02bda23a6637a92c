/* Wireshark's interface toolbar. Each message on a control pipe is:
 *
 *   | 'T' | length (3, big-endian) | control | command | payload (length - 2) |
 *
 *   54 00 00 04 00 01 4F 4B    sets control 0, the status, to "OK"
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "toolbar.h"

#include <string.h>

#include "os.h"
#include "outbox.h"

enum {
    CONTROL_STATUS,
    CONTROL_LOG,
};

enum {
    COMMAND_SET = 1,
    COMMAND_ADD = 2,
    COMMAND_STATUS_BAR = 6,
};

#define MAX_PAYLOAD 4096

static outbox_t outbox;

void toolbar_print_controls(void)
{
    printf("control {number=%d}{type=string}{display=Status}{tooltip=The latest message}\n", CONTROL_STATUS);
    printf("control {number=%d}{type=button}{role=logger}{display=Log}{tooltip=All messages}\n", CONTROL_LOG);
}

/* No control takes input, but Wireshark's window stands still until this pipe has a reader. */
static void *discard_input(void *path)
{
    os_file_t *pipe = os_file_open_control(path, false, NULL);
    uint8_t bytes[256];

    if (!pipe)
        return NULL;
    while (os_file_read(pipe, bytes, sizeof bytes) > 0)
        continue;
    os_file_close(pipe, NULL);
    return NULL;
}

static void say(const char *message)
{
    toolbar_say(message, false);
}

static void *write_messages(void *path)
{
    os_file_t *pipe = os_file_open_control(path, true, NULL);
    bool works = pipe != NULL;

    while (works) {
        g_autoptr(GByteArray) messages = outbox_take(&outbox, say);

        works = os_file_write(pipe, messages->data, messages->len, NULL);
    }
    if (pipe)
        os_file_close(pipe, NULL);
    outbox_close(&outbox);
    return NULL;
}

void toolbar_open(const char *from_wireshark, const char *to_wireshark)
{
    if (from_wireshark && *from_wireshark)
        g_thread_unref(g_thread_new("toolbar in", discard_input, (char *)g_intern_string(from_wireshark)));
    if (to_wireshark && *to_wireshark)
        outbox_open(&outbox, write_messages, (char *)g_intern_string(to_wireshark));
}

static void add_command(GByteArray *commands, uint8_t control, uint8_t command, const char *text)
{
    g_autofree char *payload = g_utf8_make_valid(text, (gssize)MIN(strlen(text), MAX_PAYLOAD));
    guint length = (guint)strlen(payload) + 2;
    const uint8_t header[] = {'T', 0, (uint8_t)(length >> 8), (uint8_t)length, control, command};

    g_byte_array_append(commands, header, sizeof header);
    g_byte_array_append(commands, (const uint8_t *)payload, length - 2);
}

static size_t first_sentence_length(const char *text)
{
    const char *end = strstr(text, ". ");

    return end ? (size_t)(end - text) : strlen(text);
}

bool toolbar_say(const char *message, bool warning)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_local();
    g_autofree char *time = g_date_time_format(now, "%F %T");
    g_autofree char *line = g_strdup_printf("%s  %s\n", time, message);
    /* The field shows only the end of a text that is too long. */
    g_autofree char *status = g_strndup(message, first_sentence_length(message));
    g_autoptr(GByteArray) commands = g_byte_array_new();

    add_command(commands, CONTROL_STATUS, COMMAND_SET, status);
    if (warning)
        add_command(commands, CONTROL_STATUS, COMMAND_STATUS_BAR, status);
    add_command(commands, CONTROL_LOG, COMMAND_ADD, line);
    return outbox_put(&outbox, commands->data, commands->len);
}

void toolbar_close(void)
{
    outbox_flush(&outbox);
}
