/* Ids and EnOcean's equipment profiles, as people and programs spell them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "devices/devices.h"
#include "devices/settings.h"

#define CODE_LENGTH (sizeof "A5-02-05" - 1)
#define MAX_MAKER 0x7FF

/* Eltako's models begin with F or TF. No list of them is complete, so they are known by their look: a digit or
 * capitals tell one from a maker's name. What follows a slash or a blank, as in FUD14/800W, is left out. */
static bool read_model(const char *text, device_profile_t *profile)
{
    size_t length = strcspn(text, "/ ");
    bool has_prefix = g_ascii_toupper(text[0]) == 'F' || g_ascii_strncasecmp(text, "TF", 2) == 0;
    bool is_word = strspn(text, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "-") == length;
    bool is_name = strpbrk(text, G_CSET_a_2_z) && !strpbrk(text, G_CSET_DIGITS);
    bool is_number = length <= strlen("FFFF") && strspn(text, G_CSET_DIGITS "ABCDEFabcdef") == length;

    if (!has_prefix || !is_word || is_name || is_number || length >= DEVICE_MODEL_SIZE)
        return false;
    profile->maker = DEVICE_MAKER_ELTAKO;
    for (size_t i = 0; i < length; i++)
        profile->model[i] = g_ascii_toupper(text[i]);
    profile->model[length] = '\0';
    return true;
}

/* What openHAB and enocean-async put behind a profile. Eltako's may go on with a model. */
static bool read_maker_name(const char *word, device_profile_t *profile)
{
    static const struct {
        const char *start;
        uint16_t maker;
    } names[] = {{"eltako", DEVICE_MAKER_ELTAKO}, {"fxbh", DEVICE_MAKER_ELTAKO}, {"permundo", 0x033}, {"nodon", 0x046}};

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        if (g_ascii_strncasecmp(word, names[i].start, strlen(names[i].start)) == 0) {
            const char *rest = word + strlen(names[i].start);

            profile->maker = names[i].maker;
            if (profile->maker == DEVICE_MAKER_ELTAKO)
                read_model(rest + strspn(rest, "_./ "), profile);
            return true;
        }
    }
    return false;
}

/* Cuts off a suffix that is known. */
static void take_suffix(char *text, device_profile_t *profile)
{
    if (strlen(text) <= CODE_LENGTH || !strchr("_.", text[CODE_LENGTH]))
        return;

    const char *suffix = text + CODE_LENGTH + 1;
    bool is_command = g_ascii_strncasecmp(text, "A5_38_08_0", strlen("A5_38_08_0")) == 0 && strlen(suffix) == 2;

    if (is_command || read_maker_name(suffix, profile))
        text[CODE_LENGTH] = '\0';
}

bool device_maker_parse(const char *text, device_profile_t *profile)
{
    uint32_t number = 0;
    g_autofree char *error = settings_parse_hex(text, "manufacturer", sizeof profile->maker, &number);

    if (error || number > MAX_MAKER)
        return read_maker_name(text, profile);
    profile->maker = (uint16_t)number;
    return true;
}

static char *take_maker(char *text, device_profile_t *profile)
{
    char *slash = strchr(text, '/');

    if (!slash)
        return NULL;
    *slash = '\0';

    const char *word = g_strchug(slash + 1);

    if (device_maker_parse(word, profile) || read_model(word, profile))
        return NULL;
    return g_strdup("The manufacturer after the slash must be a hex ID, as in A5-38-08/00D, or one of Eltako's models, "
                    "as in A5-08-01/FBH55SB");
}

static char *read_code(char *text, device_profile_t *profile)
{
    uint8_t bytes[3];
    char letter = g_ascii_toupper(text[0]);

    /* FHEM and the Eltako integration tell Eltako's variants of a 4BS profile by the first letter. */
    if (letter >= 'G' && letter <= 'P' && text[1] == '5') {
        text[0] = 'A';
        if (profile->maker == DEVICE_ANY_MAKER)
            profile->maker = DEVICE_MAKER_ELTAKO;
        if (letter == 'P' && !profile->model[0])
            read_model("FSR14M", profile);
    }

    char *error = settings_parse_bytes(text, "profile", bytes, sizeof bytes);

    if (error) {
        g_free(error);
        return g_strdup("The profile must be three hex bytes, such as A5-02-05");
    }
    profile->code = (uint32_t)bytes[0] << 16 | (uint32_t)bytes[1] << 8 | bytes[2];
    if (bytes[0] != 0xF6 && bytes[0] != 0xD5 && bytes[0] != 0xA5 && bytes[0] != 0xD2)
        return g_strdup("The profile must begin with F6, D5, A5 or D2");
    /* enocean-async so spells Eltako's shutters. */
    if (profile->code == 0xA57F3F && profile->maker == DEVICE_MAKER_ELTAKO)
        profile->code = 0xA53F7F;
    else if (bytes[0] == 0xA5 && (bytes[1] > 0x3F || bytes[2] > 0x7F))
        return g_strdup("The profile is out of range: those that begin with A5 end at A5-3F-7F");
    return NULL;
}

char *device_profile_parse(const char *text, device_profile_t *profile)
{
    char *bare = g_strstrip(g_strdup(text));

    *profile = (device_profile_t){.maker = DEVICE_ANY_MAKER};

    char *error = take_maker(bare, profile);

    take_suffix(bare, profile);
    if (!error)
        error = read_code(bare, profile);
    g_free(bare);
    return error;
}

/* 5,30E+07 and 5.2953425E7 */
static bool has_exponent(const char *text)
{
    if (!g_ascii_isdigit(text[0]) || (text[1] != '.' && text[1] != ','))
        return false;

    const char *letter = text + 2 + strspn(text + 2, G_CSET_DIGITS);

    return g_ascii_toupper(*letter) == 'E' && !strpbrk(letter, ".,");
}

char *device_id_parse(const char *text, uint32_t *id)
{
    uint8_t long_id[6];

    /* The medium, the maker's three letters, two digits for its factory, and the id (DIN 43863-5). */
    if (strlen(text) == strlen("1ESY1160123456") && strspn(text + 1, G_CSET_A_2_Z) == 3)
        text += strlen("1ESY11");
    if (has_exponent(text))
        return g_strdup("The id has become a number with an exponent. Give its column the format Text");

    g_autofree char *error = settings_parse_hex(text, "id", sizeof *id, id);

    if (!error)
        return NULL;

    g_autofree char *as_long = settings_parse_bytes(text, "id", long_id, sizeof long_id);

    /* Twelve decimal digits are rather some other number. */
    if (as_long || !text[strspn(text, G_CSET_DIGITS)])
        return g_steal_pointer(&error);
    *id = (uint32_t)long_id[2] << 24 | (uint32_t)long_id[3] << 16 | (uint32_t)long_id[4] << 8 | long_id[5];
    return NULL;
}
