/* Shows each line to all sources, and lists the entries that they make.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <inttypes.h>

#include "devices/entry.h"
#include "devices/settings.h"

#define MAX_PROBLEMS 20
#define MAX_TITLE_LINES 100 /* A spreadsheet that is longer by more than these is refused unread. */

struct device_reader {
    bool is_log;
    bool is_full;
    device_list_t *list;
    entry_t *entries; /* One for each of all_device_sources, and one for the spreadsheet. */
    size_t source_count;

    /* Of the present file. */
    bool has_ids;
    GString *problems;
    uint64_t problem_count;
};

device_reader_t *device_reader_new(bool is_log)
{
    device_reader_t *reader = g_new(device_reader_t, 1);

    *reader = (device_reader_t){.is_log = is_log, .list = device_list_new(), .problems = g_string_new(NULL)};
    while (all_device_sources[reader->source_count])
        reader->source_count++;
    reader->entries = g_new0(entry_t, reader->source_count + 1);
    for (size_t i = 0; i <= reader->source_count; i++)
        reader->entries[i].reader = reader;
    return reader;
}

void device_reader_free(device_reader_t *reader)
{
    for (size_t i = 0; i <= reader->source_count; i++)
        g_free(reader->entries[i].fault);
    device_list_free(reader->list);
    g_string_free(reader->problems, TRUE);
    g_free(reader->entries);
    g_free(reader);
}

bool device_reader_is_full(const device_reader_t *reader)
{
    return reader->is_full;
}

const device_list_t *device_reader_list(const device_reader_t *reader)
{
    return reader->list;
}

/* Entries */

void entry_report(const entry_t *entry, const char *format, ...)
{
    device_reader_t *reader = entry->reader;
    va_list arguments;

    reader->problem_count++;
    if (reader->problem_count > MAX_PROBLEMS)
        return;
    va_start(arguments, format);
    g_string_append_vprintf(reader->problems, format, arguments);
    va_end(arguments);
    g_string_append_c(reader->problems, '\n');
}

static void list_device(const entry_t *entry, const known_device_t *device)
{
    device_reader_t *reader = entry->reader;
    uint64_t line = entry->id_line ? entry->id_line : entry->line;
    unsigned limit = reader->is_log ? DEVICES_MAX_LOGGED : DEVICES_MAX_LISTED;

    if (device_list_nth(reader->list, limit - 1) && !device_list_find(reader->list, device->kind, device->id)) {
        if (!reader->is_full)
            entry_report(entry, "line %" PRIu64 ": more than %u devices are named", line, limit);
        reader->is_full = true;
    } else if (!device_list_add(reader->list, device)) {
        entry_report(entry, "line %" PRIu64 ", id %08X: It has two profiles of one R-ORG, so neither is used", line,
                     device->id);
    }
}

static device_profile_t with_maker(const entry_t *entry, device_profile_t profile)
{
    if (profile.maker == DEVICE_ANY_MAKER)
        profile.maker = entry->maker.maker;
    if (profile.maker == entry->maker.maker && !profile.model[0])
        memcpy(profile.model, entry->maker.model, sizeof profile.model);
    return profile;
}

void entry_list_sender(entry_t *entry, const device_profile_t *profile)
{
    known_device_t sender = {
        .kind = DEVICE_ENOCEAN,
        .id = entry->sender,
        .profiles = {with_maker(entry, *profile)},
        .profile_count = 1,
        .from_log = entry->device.from_log,
        .is_sender = true,
    };

    /* The program switches all relays alike. With the model of one that has a meter, its commands would read as kWh. */
    if (profile->code == 0xA53808)
        sender.profiles[0].model[0] = '\0';
    if (entry->has_sender)
        list_device(entry, &sender);
    entry->has_sender = false;
}

void entry_end(entry_t *entry)
{
    if (!entry->is_open)
        return;

    device_reader_t *reader = entry->reader;
    const device_source_t *source = all_device_sources[entry - reader->entries];

    if (source && source->end)
        source->end(entry);
    reader->has_ids = reader->has_ids || entry->id_line;
    /* A log's writer may have masked the ids, and its reader cannot mend it. */
    if (entry->id_line && entry->fault && !reader->is_log)
        entry_report(entry, "line %" PRIu64 "%s%s: %s", entry->id_line, entry->id_text[0] ? ", id " : "",
                     entry->id_text, entry->fault);
    for (unsigned i = 0; i < entry->device.profile_count; i++)
        entry->device.profiles[i] = with_maker(entry, entry->device.profiles[i]);
    if (entry->has_id && entry->device.id != DEVICE_BROADCAST)
        list_device(entry, &entry->device);
    g_clear_pointer(&entry->fault, g_free);
    entry->is_open = false;
}

void entry_begin(entry_t *entry, device_kind_t kind)
{
    entry_end(entry);
    *entry = (entry_t){
        .reader = entry->reader,
        .line = entry->line,
        .is_open = true,
        .device = {.kind = kind, .from_log = entry->reader->is_log},
        .maker = {.maker = DEVICE_ANY_MAKER},
    };
}

bool entry_check(entry_t *entry, char *fault)
{
    bool is_good = !fault;

    if (entry->fault)
        g_free(fault);
    else
        entry->fault = fault;
    return is_good;
}

void entry_set_id(entry_t *entry, const char *text)
{
    entry->id_line = entry->line;
    entry->has_id = entry_check(entry, device_id_parse(text, &entry->device.id));
    g_strlcpy(entry->id_text, strlen(text) <= DEVICE_MAX_ID_SHOWN ? text : "", sizeof entry->id_text);
    for (char *at = entry->id_text; *at; at++)
        *at = g_ascii_isprint(*at) ? *at : '?';
}

void entry_set_sender(entry_t *entry, const char *text)
{
    g_autofree char *fault = device_id_parse(text, &entry->sender);

    entry->has_sender = !fault;
}

/* Names are shown, and those of a log are passed on with the capture. */
static bool may_hold_key(const char *text)
{
    unsigned digits = 0;

    for (; *text && digits < 2 * DEVICE_KEY_LENGTH - 2; text++) {
        if (g_ascii_isxdigit(*text))
            digits++;
        else if (!strchr(" :,-x", *text))
            digits = 0;
    }
    return digits == 2 * DEVICE_KEY_LENGTH - 2;
}

void entry_set_name(entry_t *entry, const char *text)
{
    if (!entry->device.name && !may_hold_key(text))
        entry->device.name = device_name_tidy(text, strlen(text), entry->name);
}

static bool is_nothing(const char *text)
{
    return settings_same_word(text, "") || settings_same_word(text, "NOKEY") || settings_same_word(text, "none") ||
           settings_same_word(text, "n/a");
}

void entry_set_key(entry_t *entry, const char *text)
{
    if (!is_nothing(text) && entry_check(entry, settings_parse_bytes(text, "key", entry->key.bytes, DEVICE_KEY_LENGTH)))
        entry->device.key = &entry->key;
}

void entry_add_profiles(entry_t *entry, const char *text)
{
    if (is_nothing(text))
        return;

    known_device_t *device = &entry->device;
    g_auto(GStrv) words = g_strsplit_set(text, ",;", DEVICE_MAX_PROFILES + 1);

    for (char **word = words; *word && device->profile_count < DEVICE_MAX_PROFILES; word++) {
        /* openHAB's names for an actuator's confirmation, and for what the user's own script decodes. */
        bool is_no_profile = strstr(*word, "F6_00_00") || strstr(*word, "_FF_FF") || settings_is_blank(*word);

        if (!is_no_profile && entry_check(entry, device_profile_parse(*word, &device->profiles[device->profile_count])))
            device->profile_count++;
    }
}

void entry_add_profile_of(entry_t *entry, const uint32_t parts[3])
{
    g_autofree char *text = g_strdup_printf("%02X-%02X-%02X", parts[0], parts[1], parts[2]);

    entry_add_profiles(entry, text);
}

/* Files */

void device_reader_line(device_reader_t *reader, uint64_t number, const char *line)
{
    /* What is commented out is no device. */
    if (line[0] == '\0' || line[0] == '#' || line[0] == ';' || (line[0] == '/' && line[1] == '/'))
        return;
    for (size_t i = 0; i < reader->source_count; i++) {
        reader->entries[i].line = number;
        if (!reader->is_log || !all_device_sources[i]->only_in_lists)
            all_device_sources[i]->read(&reader->entries[i], line);
    }
}

static void end_entries(device_reader_t *reader)
{
    for (size_t i = 0; i <= reader->source_count; i++)
        entry_end(&reader->entries[i]);
}

void device_reader_end(device_reader_t *reader, GString *problems)
{
    end_entries(reader);
    g_string_append(problems, reader->problems->str);
    if (reader->problem_count > MAX_PROBLEMS)
        g_string_append_printf(problems, "more devices with a fault: %" PRIu64 "\n",
                               reader->problem_count - MAX_PROBLEMS);
    g_string_truncate(reader->problems, 0);
    reader->problem_count = 0;
    reader->has_ids = false;
}

/* Windows saves in UTF-16, with a mark or without, or in its own code page. */
static const char *encoding_of(const char *bytes, size_t length)
{
    if (length >= 4 && (memcmp(bytes, "\xFF\xFE\0\0", 4) == 0 || memcmp(bytes, "\0\0\xFE\xFF", 4) == 0))
        return bytes[0] ? "UTF-32LE" : "UTF-32BE";
    if (length >= 2 && (bytes[1] == '\0' || memcmp(bytes, "\xFF\xFE", 2) == 0))
        return "UTF-16LE";
    if (length >= 2 && (bytes[0] == '\0' || memcmp(bytes, "\xFE\xFF", 2) == 0))
        return "UTF-16BE";
    return g_utf8_validate(bytes, (gssize)strnlen(bytes, length), NULL) ? "UTF-8" : "WINDOWS-1252";
}

/* UTF-8 with line feeds, and without byte order marks and odd spaces. NULL for what is no text. */
static char *decode(const char *bytes, size_t length)
{
    gsize size = 0;
    char *text = g_convert(bytes, (gssize)length, "UTF-8", encoding_of(bytes, length), NULL, &size, NULL);
    char *end = text;

    if (!text)
        return NULL;
    while (size > 0 && (text[size - 1] == '\0' || text[size - 1] == '\x1A'))
        text[--size] = '\0';
    if (!g_utf8_validate(text, (gssize)size, NULL)) {
        g_free(text);
        return NULL;
    }
    for (const char *at = text, *next; *at; at = next) {
        gunichar character = g_utf8_get_char(at);

        next = g_utf8_next_char(at);
        if (character == '\r' && *next != '\n')
            *end++ = '\n';
        else if (character >= 0x80 && g_unichar_isspace(character))
            *end++ = ' ';
        else if (character != '\r' && (character < 0x80 || g_unichar_type(character) != G_UNICODE_FORMAT))
            end += g_unichar_to_utf8(character, end);
    }
    *end = '\0';
    return text;
}

void device_reader_file(device_reader_t *reader, const char *bytes, size_t length, GString *problems)
{
    g_autofree char *text = decode(bytes, length);
    g_autoptr(GString) line = g_string_new(NULL);
    entry_t *spreadsheet = &reader->entries[reader->source_count];
    uint64_t number = 1;

    for (const char *at = text; at && *at && !reader->is_full; number++) {
        size_t size = strcspn(at, "\n");

        g_string_append_len(g_string_truncate(line, 0), at, (gssize)size);
        device_reader_line(reader, number, g_strstrip(line->str));
        at += size + (at[size] == '\n');
    }
    end_entries(reader);
    if (!text)
        entry_report(spreadsheet, "It is not text. Save a spreadsheet as CSV");
    else if (!reader->has_ids && number > DEVICES_MAX_LISTED + MAX_TITLE_LINES)
        reader->is_full = true;
    else if (!reader->has_ids)
        spreadsheet_read(spreadsheet, text);
    device_reader_end(reader, problems);
}
