/* The user's tables of variables and functions, and the choice of a built-in device.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-device.h"

#include "kit/user-table.h"

/* Of both tables. */
enum {
    CELL_NODE,
    CELL_ID,
    CELL_NAME,
    CELL_ORDER,
    CELL_TYPE,
    CELL_UNIT,
    CELL_INPUT,
    CELL_OUTPUT,
};

typedef struct {
    user_table_t user;
    wmem_allocator_t *scope; /* Holds the map and all that it leads to. */
    wmem_map_t *entries;     /* NULL without rows. */
} table_t;

/* What the parsers allocate from, and their first complaint, which is the caller's to free. */
typedef struct {
    wmem_allocator_t *scope;
    char *error;
} parser_t;

typedef void *(*row_parser_fn)(parser_t *parser, const user_row_t *row);

static int device_choice = BSMP_DEVICE_AUTO;
static table_t variables;
static table_t functions;

/* `int` and `long` are left out: their sizes differ from device to device. */
static const struct {
    const char *names;
    bsmp_kind_t kind;
    unsigned width;
} types[] = {
    {.names = "uint8|uint8_t|u8|unsigned char", .kind = BSMP_UNSIGNED, .width = 1},
    {.names = "int8|int8_t|i8|s8|signed char", .kind = BSMP_SIGNED, .width = 1},
    {.names = "uint16|uint16_t|u16|unsigned short", .kind = BSMP_UNSIGNED, .width = 2},
    {.names = "int16|int16_t|i16|s16|short|signed short", .kind = BSMP_SIGNED, .width = 2},
    {.names = "uint24|uint24_t|u24", .kind = BSMP_UNSIGNED, .width = 3},
    {.names = "int24|int24_t|i24|s24", .kind = BSMP_SIGNED, .width = 3},
    {.names = "uint32|uint32_t|u32", .kind = BSMP_UNSIGNED, .width = 4},
    {.names = "int32|int32_t|i32|s32", .kind = BSMP_SIGNED, .width = 4},
    {.names = "uint64|uint64_t|u64", .kind = BSMP_UNSIGNED, .width = 8},
    {.names = "int64|int64_t|i64|s64", .kind = BSMP_SIGNED, .width = 8},
    {.names = "float|float32|float32_t|f32|single", .kind = BSMP_FLOAT, .width = 4},
    {.names = "double|float64|float64_t|f64", .kind = BSMP_FLOAT, .width = 8},
    {.names = "char|text|string", .kind = BSMP_TEXT, .width = 1},
    {.names = "bytes|byte", .kind = BSMP_BYTES, .width = 1},
};

static void complain(parser_t *parser, const char *word, const char *complaint)
{
    if (!parser->error)
        parser->error = g_strdup_printf("\"%s\" %s", word, complaint);
}

static char *trimmed(parser_t *parser, const char *text)
{
    if (text && !g_utf8_validate(text, -1, NULL) && !parser->error)
        parser->error = g_strdup("The row is not in UTF-8");
    return g_strstrip(wmem_strdup(parser->scope, text ? text : ""));
}

/* `words` have a | between them. */
static bool is_one_of(const char *text, const char *words)
{
    char **each = g_strsplit(words, "|", -1);
    bool found = false;

    for (size_t i = 0; each[i] && !found; i++)
        found = settings_same_word(text, each[i]);
    g_strfreev(each);
    return found;
}

static bool read_number(const char *text, uint32_t least, uint32_t most, uint32_t *number)
{
    char *error = settings_parse_uint(text, "number", most, number);
    bool valid = !error && *number >= least;

    g_free(error);
    return valid;
}

static void *key_of(unsigned node, unsigned id)
{
    return GUINT_TO_POINTER(node << 8 | id);
}

static void *parse_key(parser_t *parser, const user_row_t *row)
{
    const char *node_text = trimmed(parser, row->cells[CELL_NODE]);
    const char *id_text = trimmed(parser, row->cells[CELL_ID]);
    uint32_t node = BSMP_UNKNOWN_NODE;
    uint32_t id = 0;

    if (*node_text && !is_one_of(node_text, "*|all|any") && !read_number(node_text, 1, UINT8_MAX, &node))
        complain(parser, node_text, "is no node: give an address from 1 to 255, or nothing for every node");
    if (!read_number(id_text, 0, BSMP_MAX_ENTITIES - 1, &id))
        complain(parser, id_text, "is no id: give a number from 0 to 127");
    return key_of(node, id);
}

static const char *parse_name(parser_t *parser, const user_row_t *row)
{
    const char *name = trimmed(parser, row->cells[CELL_NAME]);

    if (!*name && !parser->error)
        parser->error = g_strdup("The row needs a name");
    return name;
}

static bool parse_order(parser_t *parser, const user_row_t *row)
{
    const char *order = trimmed(parser, row->cells[CELL_ORDER]);
    bool big = is_one_of(order, "big|big endian|BE|MSB|MSB first|network|>");

    if (!big && *order && !is_one_of(order, "little|little endian|LE|LSB|LSB first|<"))
        complain(parser, order, "is no byte order: give little or big");
    return big;
}

/* As in "uint16" or "float[4]". */
static void parse_type(parser_t *parser, const char *text, bsmp_datum_t *datum)
{
    char *base = trimmed(parser, text);
    char *bracket = strchr(base, '[');
    uint32_t count = 1;

    if (bracket && g_str_has_suffix(bracket, "]")) {
        base[strlen(base) - 1] = '\0';
        *bracket = '\0';
        if (!read_number(bracket + 1, 1, BSMP_MAX_VALUE, &count))
            complain(parser, text, "needs a count from 1 to 128");
    }
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
        if (is_one_of(base, types[i].names)) {
            datum->kind = types[i].kind;
            datum->width = types[i].width;
            datum->count = count;
        }
    }
    if (!datum->width)
        complain(parser, text,
                 "is no type: give uint or int with 8, 16, 24, 32 or 64, or float, double, char or bytes, and [N] "
                 "after it for an array");
    else if (bsmp_datum_size(datum) > BSMP_MAX_VALUE)
        complain(parser, text, "is longer than 128 bytes");
}

static const char *parse_unit(parser_t *parser, const char *text)
{
    const char *unit = trimmed(parser, text);

    return *unit ? unit : NULL;
}

static void *parse_variable(parser_t *parser, const user_row_t *row)
{
    bsmp_datum_t *variable = wmem_new0(parser->scope, bsmp_datum_t);

    variable->name = parse_name(parser, row);
    variable->big_endian = parse_order(parser, row);
    variable->unit = parse_unit(parser, row->cells[CELL_UNIT]);
    if (*trimmed(parser, row->cells[CELL_TYPE]))
        parse_type(parser, row->cells[CELL_TYPE], variable);
    return variable;
}

/* Ends the first word of `text`, and returns what follows it. */
static char *split_word(char *text)
{
    char *rest = text + strcspn(text, " \t");

    if (*rest)
        *rest++ = '\0';
    return g_strchug(rest);
}

/* The same for a type, which may have two words. */
static char *split_type(char *text)
{
    size_t length = strcspn(text, " \t");
    const char *const signs[] = {"unsigned", "signed"};

    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
        if (length == strlen(signs[i]) && g_ascii_strncasecmp(text, signs[i], length) == 0)
            return split_word(text + length + strspn(text + length, " \t"));
    }
    return split_word(text);
}

/* As in "uint16 channel, float level V" or "float aux[4]". */
static const bsmp_datum_t *parse_list(parser_t *parser, const char *text, bool big_endian)
{
    const char *list = trimmed(parser, text);

    if (!*list)
        return NULL;

    char **parts = g_strsplit(is_one_of(list, "none|void") ? "" : list, ",", -1);
    bsmp_datum_t *data = wmem_alloc0_array(parser->scope, bsmp_datum_t, g_strv_length(parts) + 1);

    for (size_t i = 0; parts[i]; i++) {
        char *type = trimmed(parser, parts[i]);
        char *name = split_type(type);

        data[i].unit = parse_unit(parser, split_word(name));

        /* C puts an array's size behind the name. */
        char *bracket = strchr(name, '[');

        if (bracket) {
            type = wmem_strconcat(parser->scope, type, bracket, NULL);
            *bracket = '\0';
        }
        data[i].name = *name ? name : "value";
        data[i].big_endian = big_endian;
        parse_type(parser, type, &data[i]);
    }
    g_strfreev(parts);
    return data;
}

static void *parse_function(parser_t *parser, const user_row_t *row)
{
    bsmp_function_t *function = wmem_new0(parser->scope, bsmp_function_t);
    bool big_endian = parse_order(parser, row);

    function->name = parse_name(parser, row);
    function->input = parse_list(parser, row->cells[CELL_INPUT], big_endian);
    function->output = parse_list(parser, row->cells[CELL_OUTPUT], big_endian);
    return function;
}

static char *check_row(const user_row_t *row, row_parser_fn parse)
{
    parser_t parser = {.scope = wmem_allocator_new(WMEM_ALLOCATOR_SIMPLE)};

    parse_key(&parser, row);
    parse(&parser, row);
    wmem_destroy_allocator(parser.scope);
    return parser.error;
}

static void forget_table(table_t *table)
{
    g_clear_pointer(&table->scope, wmem_destroy_allocator);
    table->entries = NULL;
}

static void rebuild_table(table_t *table, row_parser_fn parse)
{
    forget_table(table);
    if (table->user.count == 0)
        return;
    table->scope = wmem_allocator_new(WMEM_ALLOCATOR_SIMPLE);
    table->entries = wmem_map_new(table->scope, g_direct_hash, g_direct_equal);
    for (unsigned i = 0; i < table->user.count; i++) {
        parser_t parser = {.scope = table->scope};
        void *key = parse_key(&parser, &table->user.rows[i]);
        void *entry = parse(&parser, &table->user.rows[i]);

        if (!parser.error)
            wmem_map_insert(table->entries, key, entry);
        g_free(parser.error);
    }
}

static char *check_variable(const user_row_t *row)
{
    return check_row(row, parse_variable);
}

static char *check_function(const user_row_t *row)
{
    return check_row(row, parse_function);
}

static void rebuild_variables(void)
{
    rebuild_table(&variables, parse_variable);
}

static void rebuild_functions(void)
{
    rebuild_table(&functions, parse_function);
}

static void forget_variables(void)
{
    forget_table(&variables);
}

static void forget_functions(void)
{
    forget_table(&functions);
}

static const void *find_entry(const table_t *table, unsigned node, uint8_t id)
{
    if (!table->entries)
        return NULL;

    const void *own = wmem_map_lookup(table->entries, key_of(node, id));

    return own ? own : wmem_map_lookup(table->entries, key_of(BSMP_UNKNOWN_NODE, id));
}

bsmp_device_setting_t bsmp_device_setting(void)
{
    return (bsmp_device_setting_t)device_choice;
}

const bsmp_datum_t *bsmp_table_variable(unsigned node, uint8_t id)
{
    return find_entry(&variables, node, id);
}

const bsmp_function_t *bsmp_table_function(unsigned node, uint8_t id)
{
    return find_entry(&functions, node, id);
}

void bsmp_register_tables(module_t *preferences)
{
    static const enum_val_t devices[] = {
        {"auto", "Recognise Sirius power supplies", BSMP_DEVICE_AUTO},
        {"none", "None", BSMP_DEVICE_NONE},
        {"fbp", "Every node is a supply: an FBP, until it names another model", BSMP_DEVICE_FBP},
        {NULL, NULL, 0},
    };
    static const char node_help[] = "The node's address. Empty for every node.";
    static const char order_help[] = "little or LE (the default); big or BE";
    static const user_column_t variable_columns[] = {
        {CELL_NODE, "Node", node_help},
        {CELL_ID, "ID", "0 to 127"},
        {CELL_NAME, "Name", "What to call the variable"},
        {CELL_TYPE, "Type", "Such as uint16, int32, float, double, float[4], char[16] or bytes[3]. May be empty."},
        {CELL_ORDER, "Byte order", order_help},
        {CELL_UNIT, "Unit", "May be empty"},
        {0},
    };
    static const user_column_t function_columns[] = {
        {CELL_NODE, "Node", node_help},
        {CELL_ID, "ID", "0 to 127"},
        {CELL_NAME, "Name", "What to call the function"},
        {CELL_INPUT, "Input",
         "Type, name and unit of each argument, as in: uint16 channel, float level V. Or none, or empty "
         "if unknown."},
        {CELL_OUTPUT, "Output", "The results, written like the input"},
        {CELL_ORDER, "Byte order", order_help},
        {0},
    };

    prefs_register_enum_preference(
        preferences, "device", "Device",
        "Which nodes get the names, types and units of a power supply. The tables go before these.", &device_choice,
        devices, false);
    variables.user = (user_table_t){
        .name = "BSMP variables",
        .file = "bsmp_variables",
        .columns = variable_columns,
        .check = check_variable,
        .load = rebuild_variables,
        .forget = forget_variables,
    };
    user_table_register(&variables.user, preferences, "variables", "Variables",
                        "Names, types and units of the nodes' variables");
    functions.user = (user_table_t){
        .name = "BSMP functions",
        .file = "bsmp_functions",
        .columns = function_columns,
        .check = check_function,
        .load = rebuild_functions,
        .forget = forget_functions,
    };
    user_table_register(&functions.user, preferences, "functions", "Functions",
                        "Names, arguments and results of the nodes' functions");
}
