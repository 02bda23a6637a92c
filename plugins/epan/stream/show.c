/* Shows one record.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "stream/show.h"

#include "kit/dependencies.h"
#include "kit/kit.h"
#include "kit/warnings.h"
#include "stream/echo.h"
#include "stream/export.h"

/* More links than this help nobody, and a frame may have 65,000 fragments. */
#define MAX_FRAGMENTS_SHOWN 200

typedef struct {
    const shown_record_t *record;
    tvbuff_t *tvb;
    packet_info *pinfo;
    proto_tree *tree;
    unsigned said; /* How many pieces the Info column names so far. */
    bool has_several_frames;
    bool after_frame;
    proto_tree *frame_tree; /* The latest frame's, which also takes the filler behind it. */
    info_line_t *info;
} view_t;

/* The numbers of the packets whose tail became part of a frame with a key. */
static wmem_map_t *tails_with_keys;

void show_register(void)
{
    tails_with_keys = wmem_map_new_autoreset(wmem_epan_scope(), wmem_file_scope(), g_direct_hash, g_direct_equal);
    export_register();
}

bool show_tail_holds_key(uint32_t packet)
{
    return wmem_map_contains(tails_with_keys, GUINT_TO_POINTER(packet));
}

static void note_tails_with_key(const cut_t *piece)
{
    uint32_t left = piece->length - piece->from_record;

    for (const segment_t *segment = piece->first; left > 0; segment = segment->next) {
        wmem_map_insert(tails_with_keys, GUINT_TO_POINTER(segment->packet), NULL);
        left -= MIN(left, segment == piece->first ? piece->from_first : segment->length);
    }
}

static void begin_piece(view_t *view, frame_t *frame, tvbuff_t *tvb, bool intact)
{
    frame_begin(frame, view->record->fields, tvb, view->pinfo, view->tree, view->record->origin, view->info, intact);
    view->after_frame = false;
}

static void separate(view_t *view)
{
    if (view->said++) {
        col_append_str(view->pinfo->cinfo, COL_INFO, " | ");
        col_set_fence(view->pinfo->cinfo, COL_INFO);
    }
}

static void show_fragments(const frame_t *frame, tvbuff_t *tvb, const cut_t *piece)
{
    if (!piece || !piece->joined)
        return;

    const shared_fields_t *fields = frame->fields;
    proto_item *item = add_generated_uint(frame->tree, fields->hf_reassembled_length, tvb, 0, 0, piece->length);
    proto_tree *tree = proto_item_add_subtree(item, fields->ett_fragments);
    uint32_t earlier = piece->length - piece->from_record;
    uint32_t offset = 0;
    unsigned count = 0;

    for (const segment_t *segment = piece->first; offset < earlier; segment = segment->next) {
        uint32_t share = offset ? MIN(segment->length, earlier - offset) : piece->from_first;

        compat_depend_on_frame(frame->pinfo, segment->packet);
        if (count++ < MAX_FRAGMENTS_SHOWN)
            add_generated_uint(tree, fields->hf_fragment, tvb, offset, share, segment->packet);
        offset += share;
    }
    if (piece->from_record)
        add_generated_uint(tree, fields->hf_fragment, tvb, offset, piece->from_record, frame->pinfo->num);
    dependencies_keep(frame);
}

static void call_protocol(tvbuff_t *tvb, frame_t *frame, void *protocol)
{
    ((const wire_protocol_t *)protocol)->dissect(tvb, frame);
}

static void show_frame(view_t *view, tvbuff_t *tvb, piece_kind_t kind, const cut_t *piece)
{
    const wire_protocol_t *protocol = view->record->protocol;
    bool may_echo = kind == PIECE_FRAME && protocol->framer && protocol->framer->baud;
    frame_t frame;

    separate(view);
    begin_piece(view, &frame, tvb, kind == PIECE_FRAME);
    frame.shares_record = view->has_several_frames;
    show_fragments(&frame, tvb, piece);
    if (!may_echo || !echo_show(&frame)) {
        frame_dissect(&frame, call_protocol, (void *)protocol);
        if (may_echo)
            echo_expect(&frame);
    }
    if (kind == PIECE_BAD_FRAME)
        warn_bad_checksum(&frame);
    if (frame.holds_key && piece && !PINFO_FD_VISITED(view->pinfo))
        note_tails_with_key(piece);
    export_frame(&frame, protocol->name);
    kit_finish_frame(&frame);
    view->after_frame = true;
    view->frame_tree = frame.tree;
}

static void say_size(view_t *view, frame_t *frame, const char *what, unsigned length)
{
    info_add(frame->info, "[", what);
    info_uint(frame->info, ", ", length);
    info_add(frame->info, plurality(length, " byte", " bytes"), "]");
    separate(view);
    kit_finish_frame(frame);
}

static void explain_noise(const view_t *view, tvbuff_t *tvb, proto_item *item)
{
    const wire_protocol_t *const known[] = {view->record->protocol, NULL};

    for (const wire_protocol_t *const *protocol = known[0] ? known : wire_protocols(); *protocol; protocol++) {
        if ((*protocol)->explain_noise)
            (*protocol)->explain_noise(tvb, view->pinfo, item);
    }
}

static bool may_hold_key(const view_t *view, const frame_t *skipped)
{
    const wire_protocol_t *protocol = view->record->protocol;

    return protocol && protocol->may_hold_key && protocol->may_hold_key(skipped->captured);
}

static void show_skipped(view_t *view, tvbuff_t *tvb, const cut_t *piece)
{
    shared_fields_t *fields = view->record->fields;
    bool cut_off = piece->kind == PIECE_CUT_OFF;
    frame_t frame;

    begin_piece(view, &frame, tvb, false);
    show_fragments(&frame, tvb, piece);

    proto_item *item = proto_tree_add_item(frame.tree, fields->hf_noise, tvb, 0, -1, ENC_NA);

    if (!cut_off)
        expert_add_info(view->pinfo, item, &fields->ei_noise);
    if (piece->has_cut_off)
        expert_add_info(view->pinfo, item, &fields->ei_cut_off);
    explain_noise(view, tvb, item);
    if (may_hold_key(view, &frame))
        warn_key_possible(&frame, item);
    if (frame.holds_key && !PINFO_FD_VISITED(view->pinfo))
        note_tails_with_key(piece);
    frame.outcome.noise = piece->length;
    say_size(view, &frame, cut_off ? "Cut-off frame" : "Noise", piece->length);
}

static void show_filler(view_t *view, tvbuff_t *tvb, const cut_t *piece)
{
    const wire_protocol_t *protocol = view->record->protocol;
    frame_t frame;

    if (protocol && protocol->note_filler && !PINFO_FD_VISITED(view->pinfo))
        protocol->note_filler(view->record->origin, view->pinfo->num);
    if (view->after_frame) {
        proto_tree_add_item(view->frame_tree, view->record->fields->hf_filler, tvb, 0, -1, ENC_NA);
        return;
    }

    begin_piece(view, &frame, tvb, false);
    show_fragments(&frame, tvb, piece);
    proto_tree_add_item(frame.tree, frame.fields->hf_filler, tvb, 0, -1, ENC_NA);
    /* Beside a frame it is not worth a word. */
    if (tvb_captured_length(tvb) >= tvb_captured_length(view->tvb))
        say_size(view, &frame, proto_registrar_get_name(frame.fields->hf_filler), tvb_captured_length(tvb));
}

static void show_tail(view_t *view, int offset, const segment_t *tail)
{
    shared_fields_t *fields = view->record->fields;
    tvbuff_t *tvb = tvb_new_subset_length(view->tvb, offset, (int)tail->length);
    frame_t frame;

    begin_piece(view, &frame, tvb, false);

    proto_item *item = proto_tree_add_item(frame.tree, fields->hf_segment, tvb, 0, -1, ENC_NA);

    if (tail->settled_in)
        add_generated_uint(frame.tree, fields->hf_reassembled_in, tvb, 0, 0, tail->settled_in);
    if (show_tail_holds_key(view->pinfo->num))
        warn_key_exposed(&frame, item);
    else if (may_hold_key(view, &frame))
        warn_key_possible(&frame, item);
    say_size(view, &frame, "Part of a frame", tail->length);
    if (PINFO_FD_VISITED(view->pinfo) && !(tail->settled_in && tail->used)) {
        expert_add_info(view->pinfo, item, &fields->ei_unfinished);
        explain_noise(view, tvb, item);
    }
}

static tvbuff_t *piece_tvb(view_t *view, int offset, const cut_t *piece)
{
    int length = (int)piece->length;
    int reported = length;

    if (piece->kind == PIECE_MORE)
        reported += (int)(tvb_reported_length(view->tvb) - tvb_captured_length(view->tvb));
    if (!piece->joined && reported == (int)tvb_reported_length(view->tvb))
        return view->tvb;
    if (!piece->joined)
        return tvb_new_subset_length(view->tvb, offset, reported);

    tvbuff_t *tvb = tvb_new_child_real_data(view->tvb, piece->joined, length, reported);

    add_new_data_source(view->pinfo, tvb, "Reassembled frame");
    return tvb;
}

static unsigned count_named_pieces(const cuts_t *cuts)
{
    unsigned count = cuts->tail.length > 0;

    for (const cut_t *piece = cuts->pieces; piece; piece = piece->next)
        count += piece->kind != PIECE_FILLER;
    return count;
}

static void show_cuts(view_t *view, const cuts_t *cuts)
{
    int offset = 0;

    /* Noise and tails have ends of their own, "host" and "device", which may be the last to reach the columns. */
    view->has_several_frames = count_named_pieces(cuts) > 1;
    for (const cut_t *piece = cuts->pieces; piece; piece = piece->next) {
        tvbuff_t *tvb = piece_tvb(view, offset, piece);

        if (piece->kind == PIECE_NOISE || piece->kind == PIECE_CUT_OFF)
            show_skipped(view, tvb, piece);
        else if (piece->kind == PIECE_FILLER)
            show_filler(view, tvb, piece);
        else
            show_frame(view, tvb, piece->kind, piece);
        offset += (int)piece->from_record;
    }
    if (cuts->tail.length)
        show_tail(view, offset, &cuts->tail);
}

void show_record(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const shown_record_t *record)
{
    info_line_t info;
    view_t view = {
        .record = record,
        .tvb = tvb,
        .pinfo = pinfo,
        .tree = tree,
        .info = &info,
    };

    col_set_str(pinfo->cinfo, COL_PROTOCOL, record->fields->short_name);
    if (record->cuts)
        show_cuts(&view, record->cuts);
    else
        show_frame(&view, tvb, tvb_captured_length(tvb) < tvb_reported_length(tvb) ? PIECE_MORE : PIECE_FRAME, NULL);
    if (!view.said)
        col_clear(pinfo->cinfo, COL_INFO);
}
