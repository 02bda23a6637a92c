/* File > Export Objects > BSMP. A transfer is the blocks of one curve that went one way, until a block comes again. It
 * gives a file of bytes, and where the samples' type is known a CSV file:
 *
 *     packet7-node1-curve0-wfmref_data_0-written.bin
 *     packet7-node1-curve0-wfmref_data_0-written.csv
 *     packet31-node2-curve1-read-missing-2-blocks.bin
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

#include "kit/csv.h"
#include "kit/export-file.h"
#include "kit/requests.h"
#include "kit/taps.h"

#define CSV_HEADING "sample,value,unit\n"

/* A block that comes out of order moves those behind it in the files. Past these, it begins another transfer instead.
 */
#define MAX_REORDERED_BLOCKS 64
#define MAX_REORDERED_BYTES (1 << 20)

typedef enum {
    BLOCK_DONE, /* Read, or written and confirmed. */
    BLOCK_UNCONFIRMED,
    BLOCK_REFUSED,
    BLOCK_STATES,
} block_state_t;

/* What the tap receives: a block, or the answer to a written one. */
typedef struct {
    unsigned link;
    unsigned node;
    uint8_t curve;
    uint16_t block_index;
    bool written;
    bool has_data;
    block_state_t state;
    const uint8_t *data;
    unsigned size;
    bsmp_curve_t description;
    unsigned used_blocks; /* The curve is whole with these, although it has room for more. Or 0. */
} block_event_t;

typedef struct {
    GBytes *data;
    size_t csv_length; /* Of its rows. */
    uint32_t packet;
    uint16_t block_index;
    block_state_t state;
} exported_block_t;

typedef struct {
    block_event_t first; /* Its `data` is not kept. */
    GArray *blocks;      /* Of exported_block_t, in the order of their arrival. */
    unsigned highest;    /* The position in `blocks` of the highest index. */
    unsigned max_size;
    unsigned counts[BLOCK_STATES];
    export_file_t bytes;
    export_file_t csv; /* Without an entry if the type is unknown. */
} transfer_t;

static int export_tap;

/* For each listener's export_object_list_t, a table of its latest transfers by transfer_key(). */
static GHashTable *listeners;

static exported_block_t *block_at(const transfer_t *transfer, unsigned position)
{
    return &g_array_index(transfer->blocks, exported_block_t, position);
}

static exported_block_t *last_block(const transfer_t *transfer)
{
    return block_at(transfer, transfer->blocks->len - 1);
}

static void free_block(void *block)
{
    g_bytes_unref(((exported_block_t *)block)->data);
}

static void free_transfer(void *data)
{
    transfer_t *transfer = data;

    g_array_unref(transfer->blocks);
    g_free(transfer);
}

static void forget_listeners(void)
{
    g_clear_pointer(&listeners, g_hash_table_unref);
}

static GHashTable *transfers_of(export_object_list_t *list)
{
    if (!listeners)
        listeners = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_hash_table_unref);

    GHashTable *transfers = g_hash_table_lookup(listeners, list);

    /* sharkd empties its list without a reset, and the entries are then gone. */
    if (!transfers || !list->get_entry(list->gui_data, 0)) {
        transfers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_transfer);
        g_hash_table_insert(listeners, list, transfers);
    }
    return transfers;
}

static char *transfer_key(const block_event_t *event)
{
    return g_strdup_printf("%u %u %u %d", event->link, event->node, event->curve, event->written);
}

/* The files. */

static void insert_bytes(export_file_t *file, size_t from_end, const void *bytes, size_t length)
{
    if (length == 0)
        return;

    uint8_t *place = export_file_extend(file, length) - from_end;

    memmove(place + length, place, from_end);
    memcpy(place, bytes, length);
}

static void insert_samples(transfer_t *transfer, exported_block_t *block, size_t from_end)
{
    const bsmp_curve_t *curve = &transfer->first.description;
    unsigned width = curve->sample.width;
    size_t size;
    const uint8_t *bytes = g_bytes_get_data(block->data, &size);
    GString *csv = g_string_new(NULL);

    for (unsigned i = 0; i < size / width; i++) {
        double number = bsmp_read_number(bytes + i * width, &curve->sample);

        g_string_append_printf(csv, "%u,", block->block_index * (curve->block_size / width) + i);
        csv_append_number(csv, bsmp_shorten_number(number, &curve->sample));
        g_string_append_c(csv, ',');
        csv_append_text(csv, curve->sample.unit);
        g_string_append_c(csv, '\n');
    }
    insert_bytes(&transfer->csv, from_end, csv->str, csv->len);
    block->csv_length = csv->len;
    g_string_free(csv, TRUE);
}

/* Counts a block, and puts it into the files, which hold those before `position`. */
static void file_block(transfer_t *transfer, unsigned position)
{
    exported_block_t *block = block_at(transfer, position);
    bool is_highest = block->block_index >= block_at(transfer, transfer->highest)->block_index;
    size_t size;
    const char *bytes = g_bytes_get_data(block->data, &size);
    size_t bytes_behind = 0;
    size_t csv_behind = 0;

    for (unsigned i = 0; !is_highest && i < position; i++) {
        const exported_block_t *other = block_at(transfer, i);

        if (other->block_index > block->block_index) {
            bytes_behind += g_bytes_get_size(other->data);
            csv_behind += other->csv_length;
        }
    }
    insert_bytes(&transfer->bytes, bytes_behind, bytes, size);
    if (transfer->csv.entry)
        insert_samples(transfer, block, csv_behind);
    transfer->counts[block->state]++;
    transfer->max_size = MAX(transfer->max_size, (unsigned)size);
    if (is_highest)
        transfer->highest = position;
}

static void rewrite_files(transfer_t *transfer)
{
    memset(transfer->counts, 0, sizeof transfer->counts);
    transfer->highest = 0;
    transfer->max_size = 0;
    export_file_truncate(&transfer->bytes, 0);
    if (transfer->csv.entry)
        export_file_truncate(&transfer->csv, strlen(CSV_HEADING));
    for (unsigned i = 0; i < transfer->blocks->len; i++)
        file_block(transfer, i);
}

static void append_gaps(GString *name, const transfer_t *transfer)
{
    const bsmp_curve_t *curve = &transfer->first.description;
    const exported_block_t *highest = block_at(transfer, transfer->highest);
    size_t size = g_bytes_get_size(highest->data);
    bool ends = size == 0 || size < MAX(curve->block_size, transfer->max_size);
    unsigned expected = highest->block_index + 1U;

    if (!ends && expected <= transfer->first.used_blocks)
        expected = transfer->first.used_blocks;
    else if (!ends)
        expected = MAX(expected, curve->blocks);

    unsigned missing = expected - transfer->blocks->len;

    if (missing)
        g_string_append_printf(name, "-missing-%u-block%s", missing, plurality(missing, "", "s"));
    if (!ends && !curve->blocks)
        g_string_append(name, "-end-unknown");
}

static void update_entry(const export_file_t *file, uint32_t packet, const char *stem, const char *extension)
{
    if (!file->entry)
        return;
    export_file_name(file, stem, extension);
    /* A transfer may take over earlier blocks. */
    file->entry->pkt_num = packet;
}

static void update_entries(const transfer_t *transfer)
{
    const block_event_t *first = &transfer->first;
    uint32_t packet = block_at(transfer, 0)->packet;
    GString *name = g_string_new(NULL);

    g_string_printf(name, "packet%u", packet);
    if (first->node <= UINT8_MAX)
        g_string_append_printf(name, "-node%u", first->node);
    g_string_append_printf(name, "-curve%u", first->curve);
    if (first->description.sample.name)
        g_string_append_printf(name, "-%s", first->description.sample.name);
    g_string_append(name, first->written ? "-written" : "-read");
    append_gaps(name, transfer);
    if (transfer->counts[BLOCK_REFUSED])
        g_string_append(name, "-refused");
    if (transfer->counts[BLOCK_UNCONFIRMED])
        g_string_append(name, "-unconfirmed");
    update_entry(&transfer->bytes, packet, name->str, "bin");
    update_entry(&transfer->csv, packet, name->str, "csv");
    g_string_free(name, TRUE);
}

/* The transfers. */

static bool is_ascending(const transfer_t *transfer)
{
    return transfer->highest == transfer->blocks->len - 1;
}

/* A capture that begins inside a transfer shows, say, the blocks 2 3 0 1 2 3. Only the second 2 reveals that 0 and 1
 * were no stragglers of the first transfer. Moves such blocks to the new one. */
static void take_over_blocks(transfer_t *transfer, transfer_t *earlier, uint16_t block_index)
{
    unsigned start = earlier->blocks->len - 1;

    if (is_ascending(earlier) || block_index <= last_block(earlier)->block_index)
        return;
    while (start > 0 && block_at(earlier, start - 1)->block_index < block_at(earlier, start)->block_index)
        start--;
    if (start == 0 || block_at(earlier, start)->block_index != 0)
        return;
    for (unsigned i = start; i < earlier->blocks->len; i++) {
        g_bytes_ref(block_at(earlier, i)->data);
        g_array_append_vals(transfer->blocks, block_at(earlier, i), 1);
    }
    g_array_set_size(earlier->blocks, start);
    rewrite_files(earlier);
    update_entries(earlier);
}

/* `earlier` may be NULL. */
static transfer_t *begin_transfer(export_object_list_t *list, const block_event_t *event, const exported_block_t *block,
                                  transfer_t *earlier)
{
    transfer_t *transfer = g_new0(transfer_t, 1);

    transfer->first = *event;
    transfer->first.data = NULL;
    transfer->blocks = g_array_new(FALSE, FALSE, sizeof(exported_block_t));
    g_array_set_clear_func(transfer->blocks, free_block);
    transfer->bytes = export_file_new(block->packet, bsmp_node_name(event->node), "application/octet-stream");
    if (event->description.sample.width) {
        transfer->csv = export_file_new(block->packet, bsmp_node_name(event->node), "text/csv");
        export_file_append(&transfer->csv, CSV_HEADING, strlen(CSV_HEADING));
    }
    if (earlier)
        take_over_blocks(transfer, earlier, block->block_index);
    g_array_append_vals(transfer->blocks, block, 1);
    rewrite_files(transfer);
    update_entries(transfer);
    export_file_publish(&transfer->bytes, list);
    if (transfer->csv.entry)
        export_file_publish(&transfer->csv, list);
    return transfer;
}

static void set_state(transfer_t *transfer, exported_block_t *block, block_state_t state)
{
    transfer->counts[block->state]--;
    transfer->counts[state]++;
    block->state = state;
}

static bool takes_straggler(const transfer_t *transfer, uint16_t block_index)
{
    if (transfer->blocks->len >= MAX_REORDERED_BLOCKS || export_file_length(&transfer->bytes) >= MAX_REORDERED_BYTES)
        return false;
    for (unsigned i = 0; i < transfer->blocks->len; i++) {
        if (block_at(transfer, i)->block_index == block_index)
            return false;
    }
    return true;
}

/* Takes the block, unless it begins another transfer. */
static bool continue_transfer(transfer_t *transfer, exported_block_t *block)
{
    exported_block_t *last = last_block(transfer);
    bool is_highest = block->block_index > block_at(transfer, transfer->highest)->block_index;

    if (block->block_index == last->block_index && g_bytes_equal(block->data, last->data)) {
        /* The master has tried again. */
        if (last->state != BLOCK_DONE)
            set_state(transfer, last, block->state);
        free_block(block);
    } else if (is_highest || takes_straggler(transfer, block->block_index)) {
        g_array_append_vals(transfer->blocks, block, 1);
        file_block(transfer, transfer->blocks->len - 1);
    } else {
        return false;
    }
    update_entries(transfer);
    return true;
}

static void settle_write(transfer_t *transfer, const block_event_t *answer)
{
    /* No more requests than this can wait at once. */
    unsigned count = MIN(transfer->blocks->len, MAX_PENDING_REQUESTS);

    for (unsigned back = 1; back <= count; back++) {
        exported_block_t *block = block_at(transfer, transfer->blocks->len - back);

        if (block->block_index == answer->block_index && block->state == BLOCK_UNCONFIRMED) {
            set_state(transfer, block, answer->state);
            update_entries(transfer);
            return;
        }
    }
}

static void take_event(export_object_list_t *list, const packet_info *pinfo, const block_event_t *event)
{
    GHashTable *transfers = transfers_of(list);
    char *key = transfer_key(event);
    transfer_t *transfer = g_hash_table_lookup(transfers, key);

    if (event->has_data) {
        exported_block_t block = {
            .data = g_bytes_new(event->data, event->size),
            .packet = pinfo->num,
            .block_index = event->block_index,
            .state = event->state,
        };

        if (!transfer || !continue_transfer(transfer, &block))
            g_hash_table_insert(transfers, g_steal_pointer(&key), begin_transfer(list, event, &block, transfer));
    } else if (transfer) {
        settle_write(transfer, event);
    }
    g_free(key);
}

static tap_packet_status export_blocks(void *list, packet_info *pinfo, epan_dissect_t *dissection _U_,
                                       const void *items, tap_flags_t flags _U_)
{
    for (const tap_item_t *item = items; item; item = item->next)
        take_event(list, pinfo, item->record);
    return TAP_PACKET_REDRAW;
}

/* The dissector's side. */

void bsmp_export_block(const bsmp_message_t *message, uint8_t curve, uint16_t block_index,
                       const bsmp_curve_t *description)
{
    const frame_t *frame = message->frame;
    unsigned size = cursor_left(&message->payload);

    if (!frame->intact || message->doubtful || !have_tap_listener(export_tap))
        return;

    block_event_t event = {
        .link = link_number(frame->link),
        .node = message->node,
        .curve = curve,
        .block_index = block_index,
        .written = !message->answer,
        .has_data = true,
        .state = message->answer ? BLOCK_DONE : BLOCK_UNCONFIRMED,
        .data = size ? wmem_memdup(frame->pinfo->pool, bsmp_rest(&message->payload), size) : NULL,
        .size = size,
        .description = *description,
        .used_blocks = description->sample.name ? message->supply->used_blocks : 0,
    };

    taps_append(export_tap, frame->pinfo, &event, sizeof event);
}

void bsmp_export_write_result(const bsmp_message_t *message)
{
    const frame_t *frame = message->frame;

    if (!message->readable || message->doubtful || bsmp_is_multicast(message->node) || !have_tap_listener(export_tap))
        return;

    block_event_t event = {
        .link = link_number(frame->link),
        .node = message->node,
        .curve = message->request->id,
        .block_index = message->request->block,
        .written = true,
        .state = message->command == BSMP_OK ? BLOCK_DONE : BLOCK_REFUSED,
    };

    taps_append(export_tap, frame->pinfo, &event, sizeof event);
}

void bsmp_register_export(int proto)
{
    export_tap = register_export_object(proto, export_blocks, forget_listeners);
    register_cleanup_routine(forget_listeners);
}
