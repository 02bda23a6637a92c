/* BSMP curves: keeps the blocks that go either way, and checks the node's MD5 against them (sections 3.2.3 and 3.8).
 *
 *     40 00 03  01  00 02                  Request Curve Block: curve 1, block 2
 *     41 00 07  01  00 02  00 00 80 3E     that block, from the node or to it; on a supply one sample, 0.25
 *     42 00 01  01                         Recalculate Curve Checksum, which 0B 00 10 and 16 bytes answer
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

#include <epan/to_str.h>
#include <wsutil/pint.h>
#include <wsutil/wsgcrypt.h>

/* A curve may have 4 GB. This much is kept of all curves together, each block counting a little more than its data. */
#define MAX_KEPT_MB 64
#define BLOCK_OVERHEAD 64

/* Each changed block may be followed by a digest of the whole curve. So that this cannot take quadratic time, each kept
 * byte pays for hashing this many. */
#define HASHED_PER_BYTE 256

#define MAX_SAMPLES_SHOWN 1024

/* In an entry of the list of curves, behind its type. */
#define ENTRY_BLOCK_SIZE_OFFSET 1
#define ENTRY_BLOCKS_OFFSET 3

typedef struct {
    unsigned blocks; /* How many were seen, from block 0 on without a gap. */
    bool ends;       /* The node has sent the last of these short, so no more follow. */
    bool limited;
    uint8_t all[HASH_MD5_LENGTH];
    uint8_t first[HASH_MD5_LENGTH];
} digest_t;

typedef struct {
    bsmp_list_t *data;
    bool ends;
} block_t;

typedef struct {
    wmem_map_t *blocks;
    const digest_t *digest; /* NULL since the blocks last changed. */
    bool limited;           /* A block was not kept. */
} content_t;

struct bsmp_transfer {
    content_t *content;
    uint16_t block_index;
    block_t *old;
    block_t *new;
};

static int hf_data = -1;
static int hf_sample = -1;
static int hf_md5 = -1;
static int hf_md5_status = -1;
static int hf_md5_blocks = -1;

static int ett_samples = -1;

static expert_field ei_md5_bad = EI_INIT;
static expert_field ei_limit = EI_INIT;

static size_t bytes_kept;
static uint64_t hashing_credit;

static const topic_t digest_topic = {"the digest of the curve's blocks"};

static void begin_capture(void)
{
    bytes_kept = 0;
    hashing_credit = 0;
}

static bool is_listed(const bsmp_facts_t *facts, uint8_t id)
{
    return facts->curves && (id + 1U) * BSMP_CURVE_ENTRY_LENGTH <= facts->curves->length;
}

/* What the node has listed, else the supply's. All zeros if neither knows the curve. */
static bsmp_curve_t describe_curve(const bsmp_message_t *message, uint8_t id)
{
    const bsmp_curve_t *built_in = bsmp_supply_curve(message->supply, id);
    bsmp_curve_t curve = built_in ? *built_in : (bsmp_curve_t){0};

    curve.sample.unit = bsmp_unit_of(message->facts, &curve.sample);
    if (is_listed(message->facts, id)) {
        const uint8_t *entry = message->facts->curves->bytes + id * BSMP_CURVE_ENTRY_LENGTH;
        unsigned blocks = pntohu16(entry + ENTRY_BLOCKS_OFFSET);

        curve.writable = entry[0];
        curve.block_size = pntohu16(entry + ENTRY_BLOCK_SIZE_OFFSET);
        curve.blocks = blocks ? blocks : UINT16_MAX + 1;
    }
    return curve;
}

static content_t *content_of(bsmp_node_t *node, uint8_t curve)
{
    if (!node->contents)
        node->contents = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);

    content_t *content = wmem_map_lookup(node->contents, GUINT_TO_POINTER(curve));

    if (!content) {
        content = wmem_new0(wmem_file_scope(), content_t);
        content->blocks = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);
        wmem_map_insert(node->contents, GUINT_TO_POINTER(curve), content);
    }
    return content;
}

/* NULL past the limit. */
static block_t *new_block(content_t *content, const cursor_t *data, bool ends)
{
    size_t cost = (size_t)cursor_left(data) + BLOCK_OVERHEAD;

    if (bytes_kept + cost > (size_t)MAX_KEPT_MB << 20) {
        content->limited = true;
        return NULL;
    }

    block_t *block = wmem_new(wmem_file_scope(), block_t);

    *block = (block_t){.data = bsmp_list_new(bsmp_rest(data), cursor_left(data)), .ends = ends};
    bytes_kept += cost;
    hashing_credit += cost * HASHED_PER_BYTE;
    return block;
}

static void free_block(block_t *block)
{
    if (!block)
        return;
    bytes_kept -= block->data->length + BLOCK_OVERHEAD;
    wmem_free(wmem_file_scope(), block->data);
    wmem_free(wmem_file_scope(), block);
}

/* Returns the one that was there. Either may be NULL. */
static block_t *swap_block(content_t *content, uint16_t block_index, block_t *block)
{
    content->digest = NULL;
    return wmem_map_insert(content->blocks, GUINT_TO_POINTER(block_index), block);
}

bsmp_transfer_t *bsmp_write_begin(bsmp_node_t *node, uint8_t curve, uint16_t block, const cursor_t *data)
{
    if (!data) {
        if (node->contents)
            free_block(swap_block(content_of(node, curve), block, NULL));
        return NULL;
    }

    content_t *content = content_of(node, curve);
    bsmp_transfer_t *transfer = wmem_new(wmem_file_scope(), bsmp_transfer_t);

    *transfer = (bsmp_transfer_t){.content = content, .block_index = block, .old = swap_block(content, block, NULL)};
    transfer->new = new_block(content, data, false);
    return transfer;
}

void bsmp_write_end(bsmp_transfer_t *transfer, bsmp_result_t result)
{
    if (result == BSMP_DONE)
        free_block(swap_block(transfer->content, transfer->block_index, g_steal_pointer(&transfer->new)));
    else if (result == BSMP_REFUSED &&
             !wmem_map_lookup(transfer->content->blocks, GUINT_TO_POINTER(transfer->block_index)))
        swap_block(transfer->content, transfer->block_index, g_steal_pointer(&transfer->old));
    free_block(transfer->old);
    free_block(transfer->new);
    wmem_free(wmem_file_scope(), transfer);
}

static void keep_read_block(content_t *content, uint16_t block_index, const cursor_t *data, bool ends)
{
    const block_t *known = wmem_map_lookup(content->blocks, GUINT_TO_POINTER(block_index));

    if (known && known->ends == ends && bsmp_list_equals(known->data, bsmp_rest(data), cursor_left(data)))
        return;
    free_block(swap_block(content, block_index, NULL));
    swap_block(content, block_index, new_block(content, data, ends));
}

void bsmp_check_block(const bsmp_message_t *message, proto_item *item, uint8_t curve, uint16_t block)
{
    unsigned blocks = describe_curve(message, curve).blocks;

    if (blocks && block >= blocks)
        warn_expert(message->frame, item, &message->frame->fields->ei_out_of_range, "The last block of curve %u is %u",
                    curve, blocks - 1);
}

static void add_samples(const cursor_t *data, const bsmp_curve_t *curve, uint16_t block)
{
    const bsmp_datum_t *sample = &curve->sample;
    unsigned count = MIN(cursor_left(data) / sample->width, MAX_SAMPLES_SHOWN);
    unsigned first = block * (curve->block_size / sample->width);
    proto_tree *tree =
        proto_tree_add_subtree_format(data->tree, data->tvb, data->offset, cursor_left(data), ett_samples, NULL,
                                      "%u sample%s", count, plurality(count, "", "s"));

    for (unsigned i = 0; i < count; i++) {
        int offset = data->offset + (int)(i * sample->width);
        double number = bsmp_read_number(cursor_bytes(data, offset, (int)sample->width), sample);
        proto_item *item = proto_tree_add_double(tree, hf_sample, data->tvb, offset, (int)sample->width, number);
        info_line_t label;

        if (!shows_labels(tree))
            continue;
        info_init(&label, true);
        info_uint(&label, "Sample ", first + i);
        bsmp_label_number(item, &label, number, sample, sample->unit);
    }
}

void bsmp_dissect_block(bsmp_message_t *message, uint8_t curve, uint16_t block)
{
    frame_t *frame = message->frame;
    cursor_t *data = &message->payload;
    int size = cursor_left(data);
    bsmp_curve_t known = describe_curve(message, curve);
    bsmp_authority_t authority = is_listed(message->facts, curve) ? BSMP_AS_LISTED : BSMP_AS_DESCRIBED;
    proto_item *item = size ? proto_tree_add_item(data->tree, hf_data, data->tvb, data->offset, size, ENC_NA) : NULL;

    bsmp_say_size(frame->info, bsmp_separator(message), size);
    if (size && known.sample.width && frame->intact && field_is_wanted(data->tree, hf_sample))
        add_samples(data, &known, block);
    bsmp_export_block(message, curve, block, &known);
    if (known.blocks && size > (int)known.block_size)
        bsmp_warn_size(message, item, "The block", size, (int)known.block_size, authority);
    if (known.blocks && !known.writable && !message->answer)
        bsmp_warn_read_only(message, "Curve", curve);
    if (message->answer && frame->learn)
        keep_read_block(content_of(bsmp_node(frame->link, message->node), curve), block, data,
                        size == 0 || size < (int)known.block_size);
    data->offset = data->end;
}

static void hash_blocks(const content_t *content, digest_t *digest)
{
    gcry_md_hd_t md5;

    if (gcry_md_open(&md5, GCRY_MD_MD5, 0) != 0)
        return;
    for (;;) {
        const block_t *block = wmem_map_lookup(content->blocks, GUINT_TO_POINTER(digest->blocks));

        if (!block)
            break;
        if (hashing_credit < block->data->length + BLOCK_OVERHEAD) {
            *digest = (digest_t){.limited = true};
            break;
        }
        hashing_credit -= block->data->length + BLOCK_OVERHEAD;
        gcry_md_write(md5, block->data->bytes, block->data->length);
        if (digest->blocks == 0)
            gcry_md_hash_buffer(GCRY_MD_MD5, digest->first, block->data->bytes, block->data->length);
        digest->blocks++;
        digest->ends = block->ends;
    }
    memcpy(digest->all, gcry_md_read(md5, 0), HASH_MD5_LENGTH);
    gcry_md_close(md5);
}

/* Of the blocks that were seen before this answer. NULL if there is nothing to compare it with. */
static const digest_t *own_digest(const bsmp_message_t *message)
{
    const frame_t *frame = message->frame;

    if (PINFO_FD_VISITED(frame->pinfo))
        return first_pass_recall(frame->key, &digest_topic);
    if (!frame->learn || !message->request)
        return NULL;

    const bsmp_node_t *node = bsmp_node(frame->link, message->node);
    content_t *content =
        node->contents ? wmem_map_lookup(node->contents, GUINT_TO_POINTER(message->request->id)) : NULL;

    if (!content)
        return NULL;
    if (!content->digest) {
        digest_t *digest = wmem_new0(wmem_file_scope(), digest_t);

        digest->limited = content->limited;
        hash_blocks(content, digest);
        content->digest = digest;
    }
    first_pass_keep(frame->key, &digest_topic, (void *)content->digest);
    return content->digest;
}

static void report_bad_digest(const bsmp_message_t *message, proto_item *item, const digest_t *own, const uint8_t *sent)
{
    packet_info *pinfo = message->frame->pinfo;
    bool first_only = memcmp(sent, own->first, HASH_MD5_LENGTH) == 0;

    expert_add_info_format(pinfo, item, &ei_md5_bad, "Bad MD5 [should be %s]%s",
                           bytes_to_str(pinfo->pool, own->all, HASH_MD5_LENGTH),
                           first_only ? ": it covers block 0 only, a defect of libbsmp from 2.20" : "");
    info_mark(message->frame->info, "[bad MD5]");
}

/* A match proves itself. A mismatch only counts if no block is missing. */
static proto_checksum_enum_e check_digest(const bsmp_message_t *message, proto_item *item, const uint8_t *sent)
{
    const digest_t *own = own_digest(message);

    if (!own)
        return PROTO_CHECKSUM_E_UNVERIFIED;
    add_generated_uint(message->payload.tree, hf_md5_blocks, NULL, 0, 0, own->blocks);
    if (own->blocks && memcmp(sent, own->all, HASH_MD5_LENGTH) == 0) {
        info_put(message->frame->info, ", correct");
        return PROTO_CHECKSUM_E_GOOD;
    }
    if (own->blocks && (own->ends || own->blocks == describe_curve(message, message->request->id).blocks)) {
        report_bad_digest(message, item, own, sent);
        return PROTO_CHECKSUM_E_BAD;
    }
    if (own->limited)
        expert_add_info(message->frame->pinfo, item, &ei_limit);
    return PROTO_CHECKSUM_E_UNVERIFIED;
}

/* proto_tree_add_checksum() ends at 32 bits. */
void bsmp_dissect_digest(bsmp_message_t *message)
{
    static const uint8_t zeros[HASH_MD5_LENGTH];
    cursor_t *payload = &message->payload;
    info_line_t *info = message->frame->info;
    int offset = payload->offset;
    proto_checksum_enum_e status = PROTO_CHECKSUM_E_NOT_PRESENT;
    proto_item *item;

    info_put(info, message->request ? "" : "MD5 ");
    if (!cursor_add_field(payload, hf_md5, HASH_MD5_LENGTH, NULL, &item))
        return;

    const uint8_t *sent = tvb_get_ptr(payload->tvb, offset, HASH_MD5_LENGTH);

    /* Section 3.8.2: a write zeroes it. */
    if (memcmp(sent, zeros, sizeof zeros) == 0) {
        info_put(info, "not computed");
    } else {
        info_bytes(info, "", payload->tvb, offset, HASH_MD5_LENGTH, HASH_MD5_LENGTH);
        status = check_digest(message, item, sent);
    }
    add_generated_uint(payload->tree, hf_md5_status, payload->tvb, offset, HASH_MD5_LENGTH, status);
}

void bsmp_register_curves(int proto)
{
    static hf_register_info hf[] = {
        {&hf_data, {"Block data", "bsmp.curve.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_sample,
         {"Sample", "bsmp.curve.sample", FT_DOUBLE, BASE_NONE, NULL, 0x0, "One number of a curve whose type is known",
          HFILL}},
        {&hf_md5,
         {"MD5", "bsmp.curve.md5", FT_BYTES, BASE_NONE, NULL, 0x0, "The node's checksum of the whole curve", HFILL}},
        {&hf_md5_status,
         {"MD5 status", "bsmp.curve.md5.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL, HFILL}},
        {&hf_md5_blocks,
         {"Blocks seen", "bsmp.curve.md5.blocks", FT_UINT32, BASE_DEC, NULL, 0x0, "From block 0 on, without a gap",
          HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_md5_bad, {"bsmp.curve.md5.bad", PI_CHECKSUM, PI_ERROR, "Bad MD5", EXPFILL}},
        {&ei_limit,
         {"bsmp.curve.limit", PI_UNDECODED, PI_NOTE,
          "Not checked: the capture has too much curve data to keep or to hash", EXPFILL}},
    };
    static int *ett[] = {&ett_samples};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    register_init_routine(begin_capture);
}
