/* Each role goes to the column with the most points. Its content counts for more than its heading: "ID" may stand
 * above 1, 2, 3, and "Address" above streets.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/columns.h"

#include "devices/settings.h"

#define MAX_HEADING 60
#define MIN_ID_DIGITS 6 /* A spreadsheet drops zeros, but seldom more than two. */
#define CONTENT_POINTS 10

typedef struct {
    const char *pattern;
    role_t role;
    int points;
    device_kind_t kind;
} heading_t;

/* The first that matches counts. */
static const heading_t headings[] = {
    {"sender|sending|base|gateway|order|auftrag|customer|kunde|arti[ck]|date|datum|pass|\\bpin\\b|reading|stand\\b|"
     "primär|"
     "primary",
     ROLE_NONE, 0, DEVICE_EITHER},
    {"key|schl(ü|ue)ssel|\\baes|\\bcl[eé]f?\\b", ROLE_KEY, 1, DEVICE_EITHER},
    {"\\beep|profil", ROLE_PROFILE, 1, DEVICE_EITHER},
    {"\\bslf\\b", ROLE_SLF, 1, DEVICE_EITHER},
    {"\\brlc\\b|rolling", ROLE_RLC, 1, DEVICE_EITHER},
    {"manuf|maker|hersteller|vendor", ROLE_MAKER, 1, DEVICE_EITHER},
    {"name", ROLE_NAME, 3, DEVICE_EITHER},
    {"label|descr|bezeichnung|beschreibung", ROLE_NAME, 2, DEVICE_EITHER},
    {"location|room|raum|ort\\b|flat|wohnung", ROLE_NAME, 1, DEVICE_EITHER},
    {"enocean|eurid", ROLE_ID, 3, DEVICE_ENOCEAN},
    {"secondary|sekundär|m-?bus", ROLE_ID, 3, DEVICE_METER},
    {"radio|funk", ROLE_ID, 3, DEVICE_EITHER},
    {"(meter|z(ä|ae)hler)[ _-]?(id|n|$)", ROLE_ID, 2, DEVICE_METER},
    {"(\\b|_|device)id\\b|ident|add?ress", ROLE_ID, 2, DEVICE_EITHER},
    {"seri[ae]|\\bs/?n\\b|num[bm]er", ROLE_ID, 1, DEVICE_EITHER},
};

static const heading_t *heading_of(const char *cell)
{
    static GRegex *compiled[G_N_ELEMENTS(headings)];

    /* "Flat 3" is no heading, but "AES-128 key" is. */
    if (!cell[0] || strlen(cell) > MAX_HEADING || g_ascii_isdigit(cell[0]))
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++) {
        if (!compiled[i])
            compiled[i] = g_regex_new(headings[i].pattern, G_REGEX_CASELESS, 0, NULL);
        if (g_regex_match(compiled[i], cell, 0, NULL))
            return &headings[i];
    }
    return NULL;
}

const char *columns_cell(const GPtrArray *row, unsigned column)
{
    return row && column < row->len ? row->pdata[column] : "";
}

static bool is_good(char *fault)
{
    bool good = !fault;

    g_free(fault);
    return good;
}

/* 2026-03-14 and 164.915 would pass as ids too. */
static bool looks_like_id(const char *cell)
{
    const char *digits = cell + strspn(cell, "'");
    size_t length = strlen(digits);
    bool is_bytes = length == strlen("05:A1:B2:C3") && !g_ascii_isalnum(digits[2]) && digits[2] == digits[8];
    uint32_t id;

    if (!is_bytes && strspn(digits, G_CSET_DIGITS G_CSET_A_2_Z "abcdefx") < MIN_ID_DIGITS)
        return false;
    return is_good(device_id_parse(cell, &id));
}

role_t columns_role_of_content(const char *cell)
{
    uint8_t key[DEVICE_KEY_LENGTH];
    device_profile_t profile;

    if (looks_like_id(cell))
        return ROLE_ID;
    if (is_good(settings_parse_bytes(cell, "key", key, sizeof key)))
        return ROLE_KEY;

    g_autofree char *first = g_strndup(cell, strcspn(cell, ",;"));

    return is_good(device_profile_parse(first, &profile)) ? ROLE_PROFILE : ROLE_NONE;
}

static unsigned count_content(const GPtrArray *row)
{
    unsigned count = 0;

    for (guint i = 0; i < row->len; i++) {
        const char *cell = row->pdata[i];

        /* With the wrong separator, a whole row may be one cell. */
        count += columns_role_of_content(cell) != ROLE_NONE && (row->len > 1 || looks_like_id(cell));
    }
    return count;
}

static unsigned count_headings(const GPtrArray *row)
{
    unsigned count = 0;

    for (guint i = 0; i < row->len; i++)
        count += heading_of(row->pdata[i]) != NULL;
    return count;
}

unsigned columns_count_known(const GPtrArray *sample)
{
    unsigned count = 0;

    for (guint i = 0; i < sample->len; i++) {
        const GPtrArray *row = sample->pdata[i];

        count += count_content(row) + (i == 0 && row->len > 1 ? count_headings(row) : 0);
    }
    return count;
}

/* The row with the most headings, or NULL. A title may hold a number, but behind one a single heading proves nothing.
 */
static const GPtrArray *find_headings(const GPtrArray *sample, unsigned *first_row)
{
    const GPtrArray *best = NULL;
    unsigned most = 1;
    unsigned first_content = sample->len;

    for (guint i = 0; i < sample->len && i < first_content + 5; i++) {
        const GPtrArray *row = sample->pdata[i];
        bool has_content = count_content(row) > 0;
        unsigned count = has_content ? 0 : count_headings(row);

        if (has_content)
            first_content = MIN(first_content, i);
        if (i < first_content ? count >= most : count > most) {
            best = row;
            most = count;
            *first_row = i + 1;
        }
    }
    if (!best)
        *first_row = first_content;
    return best;
}

typedef struct {
    const char *title;
    const heading_t *heading; /* Or NULL. */
    role_t content;           /* Of at least half its cells. */
    unsigned words;           /* How many different cells are text that might be a name. */
    bool has_codes;           /* Of three letters, as meters' makers have. */
    bool is_taken;
} column_t;

static column_t survey(const GPtrArray *sample, unsigned first_row, const GPtrArray *titles, unsigned index)
{
    column_t column = {.title = columns_cell(titles, index), .content = ROLE_NONE};
    g_autoptr(GHashTable) words = g_hash_table_new(g_str_hash, g_str_equal);
    unsigned counts[ROLE_NONE + 1] = {0};
    unsigned filled = 0;
    unsigned codes = 0;

    for (guint i = first_row; i < sample->len; i++) {
        const char *cell = columns_cell(sample->pdata[i], index);

        if (settings_same_word(cell, ""))
            continue;

        role_t role = columns_role_of_content(cell);

        filled++;
        codes += strlen(cell) == 3 && strspn(cell, G_CSET_A_2_Z G_CSET_a_2_z) == 3;
        counts[role]++;
        if (role == ROLE_NONE && cell[strspn(cell, G_CSET_DIGITS " .,:/-")])
            g_hash_table_add(words, (char *)cell);
    }
    for (role_t role = 0; role < ROLE_NONE; role++) {
        if (counts[role] > 0 && 2 * counts[role] >= filled)
            column.content = role;
    }
    column.has_codes = 2 * codes > filled;
    column.heading = heading_of(column.title);
    column.words = g_hash_table_size(words);
    return column;
}

static int points_for(const column_t *column, role_t role)
{
    const heading_t *heading = column->heading;
    int points = heading && heading->role == role ? heading->points : 0;

    if (column->is_taken)
        return 0;
    /* Without a heading that says so, the names are the text that differs most. */
    if (role == ROLE_NAME && points > 0)
        return points * 1000;
    if (role == ROLE_NAME)
        return column->content == ROLE_NONE && (!heading || heading->role == ROLE_ID) ? (int)column->words : 0;
    if (column->content != role)
        return points;
    return CONTENT_POINTS + (heading && points == 0 ? -1 : points);
}

/* Of two columns of names the first will do. For the rest, a guess would give wrong values. */
static bool choose(const entry_t *entry, column_t *all, role_t role, unsigned *chosen)
{
    static const char *const what[] = {"keys", "profiles", "SLFs", "rolling codes", "makers", "ids"};
    static const char *const wanted[] = {"Key", "EEP", "SLF", "RLC", "Maker", "ID"};
    unsigned rival = NO_COLUMN;
    int most = 0;

    *chosen = NO_COLUMN;
    for (unsigned i = 0; i < MAX_COLUMNS; i++) {
        int points = points_for(&all[i], role);

        if (points > most) {
            most = points;
            *chosen = i;
            rival = NO_COLUMN;
        } else if (points == most && points > 0) {
            rival = MIN(rival, i);
        }
    }
    if (rival != NO_COLUMN && most >= CONTENT_POINTS - 1 && role != ROLE_NAME) {
        entry_report(entry, "Columns %u and %u both look like %s. Head only the right one \"%s\", or delete the other",
                     *chosen + 1, rival + 1, what[role], wanted[role]);
        return false;
    }
    if (*chosen != NO_COLUMN)
        all[*chosen].is_taken = true;
    return true;
}

static device_kind_t kind_of(const column_t *all, const columns_t *columns)
{
    const heading_t *heading = all[columns->of[ROLE_ID]].heading;
    unsigned maker = columns->of[ROLE_MAKER];

    if (columns->of[ROLE_PROFILE] != NO_COLUMN)
        return DEVICE_EITHER;
    if (heading && heading->kind != DEVICE_EITHER)
        return heading->kind;
    return maker != NO_COLUMN && all[maker].has_codes ? DEVICE_METER : DEVICE_EITHER;
}

bool columns_find(const entry_t *entry, const GPtrArray *sample, columns_t *columns)
{
    const GPtrArray *titles = find_headings(sample, &columns->first_row);
    column_t all[MAX_COLUMNS];

    for (unsigned i = 0; i < MAX_COLUMNS; i++)
        all[i] = survey(sample, columns->first_row, titles, i);
    for (role_t role = 0; role < ROLE_NONE; role++) {
        if (!choose(entry, all, role, &columns->of[role]))
            return false;
    }
    if (columns->of[ROLE_ID] == NO_COLUMN)
        return false;
    columns->kind = kind_of(all, columns);
    return true;
}
