/* jsmn makes the tokens. Where it stops, at a bracket that closes what an earlier line has opened or for want of room,
 * it is started again. It gives no token for the end of an object, so those are found between the tokens.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/json.h"

#include <string.h>

#define JSMN_STATIC
#include <jsmn.h>

#define MAX_TOKENS 64

typedef struct {
    json_fn visit;
    void *context;
    const char *done; /* All before this has been passed on. */
    part_t latest;    /* The latest string or number. */
    part_t name;      /* The same, once a colon has followed it. */
} walk_t;

static void pass_punctuation(walk_t *walk, const char *end)
{
    for (; walk->done < end; walk->done++) {
        char mark = *walk->done;

        if (mark == '{' || mark == '}')
            walk->visit(walk->context, mark == '{' ? JSON_OPEN : JSON_CLOSE, walk->name, (part_t){0});
        if (mark != ' ' && mark != '"')
            walk->name = mark == ':' ? walk->latest : (part_t){0};
    }
}

static void pass_word(walk_t *walk, part_t word)
{
    pass_punctuation(walk, word.start);
    walk->done = word.start + word.length;
    if (word.length >= 2 && word.start[0] == '\'' && word.start[word.length - 1] == '\'')
        word = (part_t){word.start + 1, word.length - 2};
    if (walk->name.start)
        walk->visit(walk->context, JSON_MEMBER, walk->name, word);
    walk->name = (part_t){0};
    walk->latest = word;
}

void json_walk(const char *text, json_fn visit, void *context)
{
    const char *end = text + strlen(text);
    walk_t walk = {.visit = visit, .context = context, .done = text};

    while (walk.done < end) {
        const char *start = walk.done;
        jsmntok_t tokens[MAX_TOKENS];
        jsmn_parser parser;

        jsmn_init(&parser);

        int result = jsmn_parse(&parser, start, (size_t)(end - start), tokens, MAX_TOKENS);
        const char *stop = start + parser.pos;

        for (const jsmntok_t *token = tokens; token < tokens + parser.toknext; token++) {
            if (token->type == JSMN_STRING || token->type == JSMN_PRIMITIVE)
                pass_word(&walk, (part_t){start + token->start, (size_t)(token->end - token->start)});
        }
        pass_punctuation(&walk, MIN(stop, end));
        if (result == JSMN_ERROR_PART && stop < end) {
            visit(context, JSON_CUT, walk.name, (part_t){end, 0});
            return;
        }
        /* Of a word with a character that JSON does not allow, nothing is wanted. */
        if (result == JSMN_ERROR_INVAL)
            pass_punctuation(&walk, stop + 1 + (strchr("}]", *stop) ? 0 : strcspn(stop + 1, " ,{}")));
    }
}
