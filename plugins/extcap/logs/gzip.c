/* Unpacks an input that is packed with gzip, in constant memory. Any other input passes through.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "logs/gzip.h"

#include <string.h>
#include <zlib.h>

/* Tells zlib to expect gzip's header and trailer. */
#define GZIP_WINDOW_BITS (MAX_WBITS + 16)

static const uint8_t gzip_magic[] = {0x1F, 0x8B, 0x08};

typedef struct {
    const char *name;
    import_input_t input;
    uint8_t buffer[1 << 16];
    z_stream stream; /* Its `next_in` and `avail_in` are the unread part of the buffer, packed or not. */
    bool packed;
    bool input_ended;
    bool in_member;
    bool cut_short;
} unpacker_t;

static void refill(unpacker_t *unpacker, GError **error)
{
    size_t length = unpacker->input.read(unpacker->input.context, unpacker->buffer, sizeof unpacker->buffer, error);

    unpacker->stream.next_in = unpacker->buffer;
    unpacker->stream.avail_in = (uInt)length;
    unpacker->input_ended = length < sizeof unpacker->buffer;
}

static void copy_some(z_stream *stream)
{
    uInt length = MIN(stream->avail_in, stream->avail_out);

    memcpy(stream->next_out, stream->next_in, length);
    stream->next_in += length;
    stream->avail_in -= length;
    stream->next_out += length;
    stream->avail_out -= length;
}

/* A file may hold several members, as `cat a.gz b.gz` makes it, and end with zeros. */
static void unpack_some(unpacker_t *unpacker, GError **error)
{
    z_stream *stream = &unpacker->stream;

    if (!unpacker->in_member && stream->next_in[0] == 0) {
        stream->next_in++;
        stream->avail_in--;
        return;
    }

    int result = inflate(stream, Z_NO_FLUSH);

    unpacker->in_member = result != Z_STREAM_END;
    if (result == Z_STREAM_END)
        inflateReset(stream);
    else if (result != Z_OK && result != Z_BUF_ERROR)
        g_set_error(error, IMPORT_ERROR, IMPORT_ERROR_FAILED, "%s is a damaged gzip file: %s", unpacker->name,
                    stream->msg ? stream->msg : zError(result));
}

static size_t read_unpacked(void *context, uint8_t *buffer, size_t size, GError **error)
{
    unpacker_t *unpacker = context;
    z_stream *stream = &unpacker->stream;

    stream->next_out = buffer;
    stream->avail_out = (uInt)size;
    while (stream->avail_out > 0 && !*error) {
        if (stream->avail_in == 0 && unpacker->input_ended) {
            /* zlib may still hold output of the bytes that it has taken. */
            if (unpacker->in_member)
                unpack_some(unpacker, error);
            unpacker->cut_short = unpacker->in_member;
            break;
        }
        if (stream->avail_in == 0)
            refill(unpacker, error);
        else if (unpacker->packed)
            unpack_some(unpacker, error);
        else
            copy_some(stream);
    }
    return size - stream->avail_out;
}

bool gzip_import(const import_settings_t *settings, import_input_t input, const import_callbacks_t *callbacks,
                 GString *summary, GError **error)
{
    g_autofree unpacker_t *unpacker = g_new0(unpacker_t, 1);

    unpacker->name = settings->name;
    unpacker->input = input;
    refill(unpacker, error);
    if (*error)
        return false;
    unpacker->packed =
        unpacker->stream.avail_in >= sizeof gzip_magic && memcmp(unpacker->buffer, gzip_magic, sizeof gzip_magic) == 0;
    if (unpacker->packed && inflateInit2(&unpacker->stream, GZIP_WINDOW_BITS) != Z_OK) {
        g_set_error(error, IMPORT_ERROR, IMPORT_ERROR_FAILED, "there is not enough memory to unpack %s",
                    settings->name);
        return false;
    }

    bool done = import_run(settings, (import_input_t){unpacker, read_unpacked}, callbacks, summary, error);

    if (unpacker->cut_short)
        g_string_append(summary, "the gzip file is cut short: its end is missing\n");
    if (unpacker->packed)
        inflateEnd(&unpacker->stream);
    return done;
}
