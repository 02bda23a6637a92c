/* A power supply's interlocks and alarms. Each is one bit of a little-endian word, and the model decides which:
 *
 *     11 00 04  10 00 00 00     as the value of variable 32, bit 4: "Relay open" on an FBP, "Contactor welded" on a FAP
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

#define WORD_BITS 32

/* A word that the message has shown with a bit set. */
struct bsmp_fault {
    bsmp_fault_t *next;
    const bsmp_datum_t *datum;
    proto_item *item;
    uint32_t bits;
    uint32_t new_bits;
};

static int hf_soft_interlocks = -1;
static int hf_overtemperature = -1;
static int hf_hard_interlocks = -1;
static int hf_load_overcurrent = -1;
static int hf_load_overvoltage = -1;
static int hf_dclink_overvoltage = -1;
static int hf_dclink_undervoltage = -1;
static int hf_relay_open = -1;
static int hf_dclink_fuse = -1;
static int hf_mosfet_driver = -1;
static int hf_relay_welded = -1;
static int hf_alarms = -1;
static int hf_fast_sync = -1;
static int hf_board_interlocks = -1;
static int hf_board_alarms = -1;
static int hf_interlock = -1;
static int hf_alarm = -1;

static int ett_word = -1;

static expert_field ei_new_interlock = EI_INIT;

static int *const fbp_soft_fields[] = {&hf_overtemperature, NULL};
static int *const fbp_hard_fields[] = {
    &hf_load_overcurrent,    &hf_load_overvoltage, &hf_dclink_overvoltage,
    &hf_dclink_undervoltage, &hf_relay_open,       &hf_dclink_fuse,
    &hf_mosfet_driver,       &hf_relay_welded,     NULL,
};
static int *const alarm_fields[] = {&hf_fast_sync, NULL};

typedef struct {
    const int *hf;
    int *const *fbp_fields; /* Only the FBP has a field for each bit. */
    const char *unnamed;    /* Stands before the number of a bit without a name. */
    bool is_alarm;
} word_kind_t;

static const word_kind_t word_kinds[] = {
    [BSMP_MEANS_SOFT_INTERLOCKS] = {.hf = &hf_soft_interlocks, .fbp_fields = fbp_soft_fields, .unnamed = "Soft bit "},
    [BSMP_MEANS_HARD_INTERLOCKS] = {.hf = &hf_hard_interlocks, .fbp_fields = fbp_hard_fields, .unnamed = "Hard bit "},
    [BSMP_MEANS_BOARD_INTERLOCKS] = {.hf = &hf_board_interlocks, .unnamed = "Bit "},
    [BSMP_MEANS_ALARMS] = {.hf = &hf_alarms, .fbp_fields = alarm_fields, .unnamed = "Bit ", .is_alarm = true},
    [BSMP_MEANS_BOARD_ALARMS] = {.hf = &hf_board_alarms, .unnamed = "Bit ", .is_alarm = true},
};

static const char *bit_name(const bsmp_datum_t *datum, unsigned bit)
{
    for (unsigned i = 0; datum->bits && datum->bits[i]; i++) {
        if (i == bit)
            return datum->bits[i];
    }
    return NULL;
}

/* "Load overcurrent + Hard bit 30 (module 2)". */
static void say_bits(info_line_t *text, const bsmp_datum_t *datum, uint32_t bits, const char *place)
{
    const char *before = "";

    for (unsigned bit = 0; bit < WORD_BITS; bit++) {
        if (!(bits >> bit & 1))
            continue;
        info_put(text, before);
        if (bit_name(datum, bit))
            info_put(text, bit_name(datum, bit));
        else
            info_uint(text, word_kinds[datum->meaning].unnamed, bit);
        before = " + ";
    }
    if (place) {
        info_add(text, " (", place);
        info_put(text, ")");
    }
}

static proto_item *add_word(const bsmp_message_t *message, const bsmp_part_t *part, uint32_t bits)
{
    const word_kind_t *kind = &word_kinds[part->datum->meaning];
    const cursor_t *at = &part->at;
    proto_item *item = proto_tree_add_uint(at->tree, *kind->hf, at->tvb, at->offset, part->size, bits);
    proto_tree *tree = proto_item_add_subtree(item, ett_word);
    info_line_t name;

    if (kind->fbp_fields && message->supply->model == SUPPLY_MODEL_FBP)
        proto_tree_add_bitmask_list(tree, at->tvb, at->offset, part->size, kind->fbp_fields, ENC_LITTLE_ENDIAN);
    for (unsigned bit = 0; bit < WORD_BITS && bits >> bit; bit++) {
        if (!(bits >> bit & 1))
            continue;
        info_init(&name, true);
        say_bits(&name, part->datum, 1U << bit, NULL);
        add_generated_string(tree, kind->is_alarm ? hf_alarm : hf_interlock, at->tvb, at->offset, part->size,
                             name.chars);
    }
    return item;
}

void bsmp_warn_new_interlock(const bsmp_message_t *message, proto_item *item, const char *what)
{
    warn_trouble(message->frame, item, &ei_new_interlock, &(trouble_t){.kind = NULL}, "New interlock: %s", what);
}

/* A trip shows in the status and in several words, but is one fault. False if no word of this kind has a bit set. */
static bool warn_of_words(const bsmp_message_t *message, bool alarms)
{
    proto_item *item = NULL;
    info_line_t names;

    info_init(&names, true);
    for (const bsmp_fault_t *fault = message->faults; fault; fault = fault->next) {
        const word_kind_t *kind = &word_kinds[fault->datum->meaning];

        if (kind->is_alarm != alarms)
            continue;
        item = fault->item;
        info_add(&names, names.length ? "; " : "", proto_registrar_get_name(*kind->hf));
        info_put(&names, ": ");
        say_bits(&names, fault->datum, fault->bits, fault->datum->place);
    }
    if (names.length)
        warn_fault(message->frame, item, "%s", names.chars);
    return names.length > 0;
}

void bsmp_warn_of_faults(const bsmp_message_t *message)
{
    if (message->doubtful)
        return;
    if (!warn_of_words(message, false) && message->is_interlocked)
        warn_fault(message->frame, message->frame->item, "The power supply is interlocked");
    warn_of_words(message, true);
}

void bsmp_dissect_faults(bsmp_message_t *message, bsmp_part_t *part, uint32_t bits)
{
    proto_item *item = add_word(message, part, bits);

    part->in_words = true;
    if (bits == 0) {
        info_put(&part->text, "none");
        return;
    }
    say_bits(&part->text, part->datum, bits, NULL);
    if (!message->answer)
        return;

    bsmp_fault_t *fault = wmem_new(message->frame->pinfo->pool, bsmp_fault_t);

    *fault = (bsmp_fault_t){
        .datum = part->datum, .item = item, .bits = bits, .new_bits = bsmp_new_faults(message, part->variable)};
    if (message->last_fault)
        message->last_fault->next = fault;
    else
        message->faults = fault;
    message->last_fault = fault;
    if (fault->new_bits && !word_kinds[part->datum->meaning].is_alarm) {
        info_line_t names;

        info_init(&names, true);
        say_bits(&names, fault->datum, fault->new_bits, fault->datum->place);
        bsmp_warn_new_interlock(message, item, names.chars);
    }
}

void bsmp_say_faults(const bsmp_message_t *message, const char *before)
{
    /* The most urgent first, because a long line is cut. */
    static const struct {
        const char *label;
        bool is_alarm;
        bool is_new;
    } sections[] = {
        {.label = "new interlock: ", .is_new = true},
        {.label = "interlock: "},
        {.label = "new alarm: ", .is_alarm = true, .is_new = true},
        {.label = "alarm: ", .is_alarm = true},
    };
    info_line_t *info = message->frame->info;

    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++) {
        const char *label = sections[i].label;

        for (const bsmp_fault_t *fault = message->faults; fault; fault = fault->next) {
            uint32_t bits = sections[i].is_new ? fault->new_bits : fault->bits & ~fault->new_bits;

            if (!bits || word_kinds[fault->datum->meaning].is_alarm != sections[i].is_alarm)
                continue;
            info_add(info, before, label);
            say_bits(info, fault->datum, bits, fault->datum->place);
            before = ", ";
            label = "";
        }
    }
}

void bsmp_register_faults(int proto)
{
    static hf_register_info hf[] = {
        {&hf_soft_interlocks,
         {"Soft interlocks", "bsmp.fbp.soft_interlocks", FT_UINT32, BASE_HEX, NULL, 0x0,
          "Of a power supply of any model", HFILL}},
        {&hf_overtemperature,
         {"Heat sink too hot", "bsmp.fbp.soft_interlocks.overtemperature", FT_BOOLEAN, 32, NULL, 0x00000001, NULL,
          HFILL}},
        {&hf_hard_interlocks,
         {"Hard interlocks", "bsmp.fbp.hard_interlocks", FT_UINT32, BASE_HEX, NULL, 0x0,
          "Of a power supply of any model", HFILL}},
        {&hf_load_overcurrent,
         {"Load overcurrent", "bsmp.fbp.hard_interlocks.load_overcurrent", FT_BOOLEAN, 32, NULL, 0x00000001, NULL,
          HFILL}},
        {&hf_load_overvoltage,
         {"Load overvoltage", "bsmp.fbp.hard_interlocks.load_overvoltage", FT_BOOLEAN, 32, NULL, 0x00000002, NULL,
          HFILL}},
        {&hf_dclink_overvoltage,
         {"DC link overvoltage", "bsmp.fbp.hard_interlocks.dclink_overvoltage", FT_BOOLEAN, 32, NULL, 0x00000004, NULL,
          HFILL}},
        {&hf_dclink_undervoltage,
         {"DC link undervoltage", "bsmp.fbp.hard_interlocks.dclink_undervoltage", FT_BOOLEAN, 32, NULL, 0x00000008,
          NULL, HFILL}},
        {&hf_relay_open,
         {"Relay open", "bsmp.fbp.hard_interlocks.relay_open", FT_BOOLEAN, 32, NULL, 0x00000010, NULL, HFILL}},
        {&hf_dclink_fuse,
         {"DC link fuse", "bsmp.fbp.hard_interlocks.dclink_fuse", FT_BOOLEAN, 32, NULL, 0x00000020, NULL, HFILL}},
        {&hf_mosfet_driver,
         {"MOSFET driver", "bsmp.fbp.hard_interlocks.mosfet_driver", FT_BOOLEAN, 32, NULL, 0x00000040, NULL, HFILL}},
        {&hf_relay_welded,
         {"Relay welded", "bsmp.fbp.hard_interlocks.relay_welded", FT_BOOLEAN, 32, NULL, 0x00000080, NULL, HFILL}},
        {&hf_alarms,
         {"Alarms", "bsmp.fbp.alarms", FT_UINT32, BASE_HEX, NULL, 0x0, "Warnings that leave the supply running",
          HFILL}},
        {&hf_fast_sync,
         {"Sync pulses too fast", "bsmp.fbp.alarms.fast_sync", FT_BOOLEAN, 32, NULL, 0x00000001, NULL, HFILL}},
        {&hf_board_interlocks,
         {"Board interlocks", "bsmp.supply.board_interlocks", FT_UINT32, BASE_HEX, NULL, 0x0,
          "Of one of the supply's interlock boards (IIB)", HFILL}},
        {&hf_board_alarms,
         {"Board alarms", "bsmp.supply.board_alarms", FT_UINT32, BASE_HEX, NULL, 0x0,
          "Of one of the supply's interlock boards (IIB)", HFILL}},
        {&hf_interlock,
         {"Interlock", "bsmp.supply.interlock", FT_STRING, BASE_NONE, NULL, 0x0,
          "The name of an interlock bit that is set, in a supply or one of its boards", HFILL}},
        {&hf_alarm,
         {"Alarm", "bsmp.supply.alarm", FT_STRING, BASE_NONE, NULL, 0x0,
          "The name of an alarm bit that is set, in a supply or one of its boards", HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_new_interlock,
         {"bsmp.supply.new_interlock", PI_RESPONSE_CODE, PI_WARN,
          "An interlock appears that the node's last answer did not have", EXPFILL}},
    };
    static int *ett[] = {&ett_word};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
