/* The user's tables of variables and functions, and the choice of a built-in device.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-device.h"

#include <epan/uat.h>
#include <wsutil/strtoi.h>

typedef struct {
    char *node;
    char *id;
    char *name;
    char *type; /* A function's input. */
    char *order;
    char *unit;
    char *output;
} row_t;

typedef struct {
    row_t *rows;
    unsigned count;
    wmem_allocator_t *scope; /* Holds the map and all that it leads to. */
    wmem_map_t *entries;     /* NULL without rows. */
} table_t;

/* What the parsers allocate from, and their first complaint, which is the caller's to free. */
typedef struct {
    wmem_allocator_t *scope;
    char *error;
} parser_t;

typedef void *(*row_parser_fn)(parser_t *parser, const row_t *row);

enum {
    DEVICE_NONE,
    DEVICE_FBP
};

static int device_choice = DEVICE_NONE;
static table_t variables;
static table_t functions;

static const struct {
    const char *name;
    bsmp_kind_t kind;
    unsigned width;
} types[] = {
    {"uint8", BSMP_UNSIGNED, 1},  {"uint16", BSMP_UNSIGNED, 2}, {"uint24", BSMP_UNSIGNED, 3},
    {"uint32", BSMP_UNSIGNED, 4}, {"uint64", BSMP_UNSIGNED, 8}, {"int8", BSMP_SIGNED, 1},
    {"int16", BSMP_SIGNED, 2},    {"int24", BSMP_SIGNED, 3},    {"int32", BSMP_SIGNED, 4},
    {"int64", BSMP_SIGNED, 8},    {"float", BSMP_FLOAT, 4},     {"double", BSMP_FLOAT, 8},
    {"char", BSMP_TEXT, 1},       {"bytes", BSMP_BYTES, 1},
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

static bool read_number(const char *text, uint32_t least, uint32_t most, uint32_t *number)
{
    bool hex = g_ascii_strncasecmp(text, "0x", 2) == 0;

    return ws_basestrtou32(text, NULL, number, hex ? 16 : 10) && *number >= least && *number <= most;
}

static void *key_of(unsigned node, unsigned id)
{
    return GUINT_TO_POINTER(node << 8 | id);
}

static void *parse_key(parser_t *parser, const row_t *row)
{
    const char *node_text = trimmed(parser, row->node);
    const char *id_text = trimmed(parser, row->id);
    uint32_t node = BSMP_UNKNOWN_NODE;
    uint32_t id = 0;

    if (*node_text && !g_str_equal(node_text, "*") && !read_number(node_text, 1, UINT8_MAX, &node))
        complain(parser, node_text, "is no node: give an address from 1 to 255, or nothing for every node");
    if (!read_number(id_text, 0, BSMP_MAX_ENTITIES - 1, &id))
        complain(parser, id_text, "is no id: give a number from 0 to 127");
    return key_of(node, id);
}

static const char *parse_name(parser_t *parser, const row_t *row)
{
    const char *name = trimmed(parser, row->name);

    if (!*name && !parser->error)
        parser->error = g_strdup("The row needs a name");
    return name;
}

static bool parse_order(parser_t *parser, const row_t *row)
{
    const char *order = trimmed(parser, row->order);
    bool big = g_ascii_strcasecmp(order, "big") == 0;

    if (!big && *order && g_ascii_strcasecmp(order, "little") != 0)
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
        if (g_ascii_strcasecmp(base, types[i].name) == 0) {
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

static void *parse_variable(parser_t *parser, const row_t *row)
{
    bsmp_datum_t *variable = wmem_new0(parser->scope, bsmp_datum_t);

    variable->name = parse_name(parser, row);
    variable->big_endian = parse_order(parser, row);
    variable->unit = parse_unit(parser, row->unit);
    if (*trimmed(parser, row->type))
        parse_type(parser, row->type, variable);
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

/* As in "uint16 channel, float level V". */
static const bsmp_datum_t *parse_list(parser_t *parser, const char *text, bool big_endian)
{
    const char *list = trimmed(parser, text);

    if (!*list)
        return NULL;

    char **parts = g_strsplit(g_ascii_strcasecmp(list, "none") == 0 ? "" : list, ",", -1);
    bsmp_datum_t *data = wmem_alloc0_array(parser->scope, bsmp_datum_t, g_strv_length(parts) + 1);

    for (size_t i = 0; parts[i]; i++) {
        char *type = trimmed(parser, parts[i]);
        char *name = split_word(type);

        data[i].unit = parse_unit(parser, split_word(name));
        data[i].name = *name ? name : "value";
        data[i].big_endian = big_endian;
        parse_type(parser, type, &data[i]);
    }
    g_strfreev(parts);
    return data;
}

static void *parse_function(parser_t *parser, const row_t *row)
{
    bsmp_function_t *function = wmem_new0(parser->scope, bsmp_function_t);
    bool big_endian = parse_order(parser, row);

    function->name = parse_name(parser, row);
    function->input = parse_list(parser, row->type, big_endian);
    function->output = parse_list(parser, row->output, big_endian);
    return function;
}

static bool check_row(const row_t *row, row_parser_fn parse, char **error)
{
    parser_t parser = {wmem_allocator_new(WMEM_ALLOCATOR_SIMPLE), NULL};

    parse_key(&parser, row);
    parse(&parser, row);
    wmem_destroy_allocator(parser.scope);
    *error = parser.error;
    return !parser.error;
}

static void forget(table_t *table)
{
    g_clear_pointer(&table->scope, wmem_destroy_allocator);
    table->entries = NULL;
}

static void rebuild(table_t *table, row_parser_fn parse)
{
    forget(table);
    if (table->count == 0)
        return;
    table->scope = wmem_allocator_new(WMEM_ALLOCATOR_SIMPLE);
    table->entries = wmem_map_new(table->scope, g_direct_hash, g_direct_equal);
    for (unsigned i = 0; i < table->count; i++) {
        parser_t parser = {table->scope, NULL};
        void *key = parse_key(&parser, &table->rows[i]);
        void *entry = parse(&parser, &table->rows[i]);

        if (!parser.error)
            wmem_map_insert(table->entries, key, entry);
        g_free(parser.error);
    }
}

static compat_uat_bool check_variable(void *row, char **error)
{
    return check_row(row, parse_variable, error);
}

static compat_uat_bool check_function(void *row, char **error)
{
    return check_row(row, parse_function, error);
}

static void rebuild_variables(void)
{
    rebuild(&variables, parse_variable);
}

static void rebuild_functions(void)
{
    rebuild(&functions, parse_function);
}

static void forget_variables(void)
{
    forget(&variables);
}

static void forget_functions(void)
{
    forget(&functions);
}

static void *copy_row(void *to, const void *from, size_t size _U_)
{
    const row_t *row = from;

    *(row_t *)to = (row_t){
        .node = g_strdup(row->node),
        .id = g_strdup(row->id),
        .name = g_strdup(row->name),
        .type = g_strdup(row->type),
        .order = g_strdup(row->order),
        .unit = g_strdup(row->unit),
        .output = g_strdup(row->output),
    };
    return to;
}

static void free_row(void *record)
{
    row_t *row = record;

    g_free(row->node);
    g_free(row->id);
    g_free(row->name);
    g_free(row->type);
    g_free(row->order);
    g_free(row->unit);
    g_free(row->output);
}

static const void *look_up(const table_t *table, unsigned node, uint8_t id)
{
    if (!table->entries)
        return NULL;

    const void *own = wmem_map_lookup(table->entries, key_of(node, id));

    return own ? own : wmem_map_lookup(table->entries, key_of(BSMP_UNKNOWN_NODE, id));
}

const bsmp_device_t *bsmp_device(void)
{
    static const bsmp_device_t none;

    return device_choice == DEVICE_FBP ? &bsmp_fbp : &none;
}

const bsmp_datum_t *bsmp_variable(unsigned node, uint8_t id)
{
    const bsmp_datum_t *own = look_up(&variables, node, id);

    return own || id >= bsmp_device()->variable_count ? own : &bsmp_device()->variables[id];
}

const bsmp_function_t *bsmp_function(unsigned node, uint8_t id)
{
    const bsmp_function_t *own = look_up(&functions, node, id);

    return own || id >= bsmp_device()->function_count ? own : &bsmp_device()->functions[id];
}

const bsmp_curve_t *bsmp_curve(uint8_t id)
{
    return id < bsmp_device()->curve_count ? &bsmp_device()->curves[id] : NULL;
}

UAT_CSTRING_CB_DEF(rows, node, row_t)
UAT_CSTRING_CB_DEF(rows, id, row_t)
UAT_CSTRING_CB_DEF(rows, name, row_t)
UAT_CSTRING_CB_DEF(rows, type, row_t)
UAT_CSTRING_CB_DEF(rows, order, row_t)
UAT_CSTRING_CB_DEF(rows, unit, row_t)
UAT_CSTRING_CB_DEF(rows, output, row_t)

#define NODE_COLUMN UAT_FLD_CSTRING(rows, node, "Node", "The node's address. Empty for every node.")
#define ORDER_COLUMN UAT_FLD_CSTRING(rows, order, "Byte order", "little (the default) or big")

void bsmp_register_tables(module_t *preferences)
{
    static const enum_val_t devices[] = {
        {"none", "None", DEVICE_NONE},
        {"fbp", "FBP power supply, firmware 0.44 and 0.45", DEVICE_FBP},
        {NULL, NULL, 0},
    };
    static uat_field_t variable_columns[] = {
        NODE_COLUMN,
        UAT_FLD_CSTRING(rows, id, "ID", "0 to 127"),
        UAT_FLD_CSTRING(rows, name, "Name", "What to call the variable"),
        UAT_FLD_CSTRING(rows, type, "Type",
                        "Such as uint16, int32, float, double, float[4], char[16] or bytes[3]. May be empty."),
        ORDER_COLUMN,
        UAT_FLD_CSTRING(rows, unit, "Unit", "May be empty"),
        UAT_END_FIELDS,
    };
    static uat_field_t function_columns[] = {
        NODE_COLUMN,
        UAT_FLD_CSTRING(rows, id, "ID", "0 to 127"),
        UAT_FLD_CSTRING(rows, name, "Name", "What to call the function"),
        UAT_FLD_CSTRING(rows, type, "Input",
                        "Type, name and unit of each argument, as in: uint16 channel, float level V. Or none, or empty "
                        "if unknown."),
        UAT_FLD_CSTRING(rows, output, "Output", "The results, written like the input"),
        ORDER_COLUMN,
        UAT_END_FIELDS,
    };

    prefs_register_enum_preference(preferences, "device", "Device",
                                   "Names and types for all nodes. The tables go before it.", &device_choice, devices,
                                   false);
    prefs_register_uat_preference(preferences, "variables", "Variables",
                                  "Names, types and units of the nodes' variables",
                                  uat_new("BSMP variables", sizeof(row_t), "bsmp_variables", true, &variables.rows,
                                          &variables.count, UAT_AFFECTS_DISSECTION, NULL, copy_row, check_variable,
                                          free_row, rebuild_variables, forget_variables, variable_columns));
    prefs_register_uat_preference(preferences, "functions", "Functions",
                                  "Names, arguments and results of the nodes' functions",
                                  uat_new("BSMP functions", sizeof(row_t), "bsmp_functions", true, &functions.rows,
                                          &functions.count, UAT_AFFECTS_DISSECTION, NULL, copy_row, check_function,
                                          free_row, rebuild_functions, forget_functions, function_columns));
}
