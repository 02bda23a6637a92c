/* USB serial adapters: CDC-ACM, CP210x and CH340 send the line's bytes as they are, and FTDI adds status bytes.
 * They begin each packet of a transfer to the host, which is every 64 or 512 bytes:
 *
 *     01 60 55 00 01 ...
 *     |  |  `-- the line's bytes
 *     |  `-- line status: 02 overrun, 04 parity error, 08 framing error, 10 break, 60 transmitter empty
 *     `-- modem lines in the high half; the low half is 1 for packets of 64 bytes, and 2 for 512
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "carriers/carrier.h"

#include <epan/dissectors/packet-usb.h>
#include <stdlib.h>
#include <string.h>

#define FTDI_VENDOR 0x0403U
#define FTDI_STATUS_LENGTH 2
#define FTDI_OVERRUN 0x02
#define FTDI_PARITY_ERROR 0x04
#define FTDI_FRAMING_ERROR 0x08
#define FTDI_BREAK 0x10
#define ENDPOINTS 16

/* WCH, Silicon Labs and Prolific. Other makers may well sell an FTDI chip under their own id. */
static const uint16_t vendors_without_status[] = {0x1A86, 0x10C4, 0x067B};

typedef struct {
    uint8_t port; /* 0 until the endpoint is seen. */
    bool paired;
    uint32_t plain_from;  /* The first packet that showed it to have no status bytes. */
    uint32_t status_from; /* The first packet that was taken to have them. */
} endpoint_t;

typedef struct device {
    struct device *earlier; /* The one that had this address before. */
    uint32_t from_packet;
    uint32_t product;                   /* Vendor and product id; 0 while unknown. */
    uint8_t generation;                 /* How many had the address before. */
    endpoint_t endpoints[2][ENDPOINTS]; /* Out, in. */
    uint8_t ports;
} usb_device_t;

/* One transfer's share of the serial line. */
typedef struct {
    link_origin_t origin;
    tvbuff_t *payload;
    unsigned packet_size; /* With status bytes; else 0. */
} usb_transfer_t;

static int proto_usb = -1;
static int hf_status = -1;
static expert_field ei_line_error = EI_INIT;
static dissector_handle_t ftdi_handle;

static unsigned class_of(const compat_usb_info_t *info)
{
    return compat_usb_endpoint(info) ? compat_usb_endpoint(info)->interfaceClass : IF_CLASS_UNKNOWN;
}

static bool is_bulk(const compat_usb_info_t *info)
{
    if (!info)
        return false;
    if (info->transfer_type == URB_UNKNOWN && compat_usb_endpoint(info))
        return compat_usb_endpoint(info)->descriptor_transfer_type == URB_BULK;
    return info->transfer_type == URB_BULK;
}

/* An adapter may have several ports. Without descriptors, an endpoint joins the nearest one that runs the other way. */
static void assign_port(usb_device_t *device, bool in, int number)
{
    endpoint_t *own = &device->endpoints[in][number];
    endpoint_t *others = device->endpoints[!in];
    int best = -1;

    for (int other = 0; other < ENDPOINTS; other++) {
        bool is_free = others[other].port && !others[other].paired;
        /* Of two that are as near, an IN endpoint takes the higher. */
        bool is_nearer = best < 0 || abs(other - number) < abs(best - number) + in;

        if (is_free && is_nearer)
            best = other;
    }
    if (best < 0) {
        own->port = ++device->ports;
    } else {
        own->port = others[best].port;
        own->paired = others[best].paired = true;
    }
}

static uint32_t product_of(const compat_usb_info_t *info)
{
    if (!compat_usb_endpoint(info) || compat_usb_endpoint(info)->deviceVendor == DEV_VENDOR_UNKNOWN)
        return 0;
    return (uint32_t)compat_usb_endpoint(info)->deviceVendor << 16 | (uint16_t)compat_usb_endpoint(info)->deviceProduct;
}

static bool may_be_ftdi(const compat_usb_info_t *info)
{
    for (size_t i = 0; i < G_N_ELEMENTS(vendors_without_status); i++) {
        if (product_of(info) >> 16 == vendors_without_status[i])
            return false;
    }
    return class_of(info) != IF_CLASS_CDC_DATA;
}

static unsigned ftdi_packet_size(const compat_usb_info_t *info, uint8_t modem_status)
{
    unsigned described = compat_usb_endpoint(info) ? compat_usb_endpoint(info)->max_packet_size : 0;

    if (described > FTDI_STATUS_LENGTH)
        return described;
    return (modem_status & 0x0F) == 2 ? 512 : 64;
}

/* Whether every packet of a transfer begins like an FTDI chip's. OpenMotics' "RT" would read as a break with a parity
 * error, so a break does not count until the endpoint is `known` to have status bytes. */
static bool looks_like_ftdi(captured_t transfer, unsigned size, bool known)
{
    const uint8_t *bytes = transfer.bytes;
    unsigned length = (unsigned)transfer.length;
    unsigned kind = bytes[0] & 0x0F;

    if ((kind != 1 && kind != 2) || stream_starts_with_frame(bytes, length))
        return false;
    for (unsigned at = 0; at < length; at += size) {
        if ((bytes[at] & 0x0F) != kind || at + 1 == length)
            return false;
    }
    return known || !(bytes[1] & FTDI_BREAK);
}

/* The size of the transfer's packets if they have status bytes, else 0. Without a descriptor that says so, an endpoint
 * is taken for an FTDI chip's until a transfer does not fit that. */
static unsigned guess_packet_size(tvbuff_t *tvb, const packet_info *pinfo, const compat_usb_info_t *info,
                                  endpoint_t *endpoint)
{
    captured_t transfer = captured_of(tvb);
    unsigned size = ftdi_packet_size(info, transfer.bytes[0]);
    bool known = endpoint->status_from && endpoint->status_from < pinfo->num;

    if (endpoint->plain_from && pinfo->num >= endpoint->plain_from)
        return 0;
    if (looks_like_ftdi(transfer, size, known)) {
        if (!endpoint->status_from)
            endpoint->status_from = pinfo->num;
        return size;
    }
    if (!PINFO_FD_VISITED(pinfo) && tvb_captured_length(tvb) == tvb_reported_length(tvb))
        endpoint->plain_from = pinfo->num;
    return 0;
}

static tvbuff_t *without_status(tvbuff_t *tvb, packet_info *pinfo, unsigned size)
{
    unsigned length = tvb_captured_length(tvb);

    if (length <= size)
        return tvb_new_subset_remaining(tvb, (int)MIN(length, FTDI_STATUS_LENGTH));

    uint8_t *data = wmem_alloc(pinfo->pool, length);
    unsigned count = 0;

    for (unsigned at = FTDI_STATUS_LENGTH; at < length; at += size) {
        unsigned share = MIN(size - FTDI_STATUS_LENGTH, length - at);

        tvb_memcpy(tvb, data + count, (int)at, share);
        count += share;
    }
    return tvb_new_child_real_data(tvb, data, count, (int)(count + tvb_reported_length(tvb) - length));
}

static const link_slot_t device_slot = LINK_SLOT(usb_device_t *);

/* An address is free again when its device is unplugged. Another vendor or product there is another device. */
static usb_device_t *device_at(const packet_info *pinfo, const compat_usb_info_t *info, uint64_t address_id)
{
    usb_device_t **latest = link_state(link_get(pinfo, proto_usb, address_id), &device_slot);
    usb_device_t *device = *latest;
    uint32_t product = product_of(info);

    if (PINFO_FD_VISITED(pinfo) && device) {
        while (device->earlier && device->from_packet > pinfo->num)
            device = device->earlier;
        return device;
    }

    bool is_other_product = device && device->product && product && product != device->product;

    if (!device || is_other_product) {
        device = wmem_new(wmem_file_scope(), usb_device_t);
        *device = (usb_device_t){
            .earlier = *latest, .from_packet = pinfo->num, .generation = *latest ? (*latest)->generation + 1 : 0};
        *latest = device;
    }
    if (product)
        device->product = product;
    return device;
}

static usb_transfer_t locate(tvbuff_t *tvb, packet_info *pinfo, const compat_usb_info_t *info, bool is_ftdi)
{
    /* Not pinfo->p2p_dir, which tells a submission from its completion: macOS has the host's bytes in the completion.
     */
    bool in = info->direction == P2P_DIR_RECV;
    int number = info->endpoint % ENDPOINTS;
    uint64_t id = (uint64_t)info->bus_id << 32 | (uint64_t)info->device_address << 16;
    usb_device_t *device = device_at(pinfo, info, id);
    endpoint_t *endpoint = &device->endpoints[in][number];
    usb_transfer_t transfer = {.payload = tvb};

    if (!endpoint->port && is_ftdi)
        endpoint->port = (uint8_t)((number + 1) / 2);
    else if (!endpoint->port && class_of(info) != IF_CLASS_UNKNOWN)
        endpoint->port = (uint8_t)(0x80 | compat_usb_endpoint(info)->interfaceNum);
    else if (!endpoint->port)
        assign_port(device, in, number);
    id |= (uint64_t)device->generation << 8 | (uint8_t)(endpoint->port - 1);
    transfer.origin = carrier_origin(pinfo, proto_usb, id, in ? DIRECTION_TO_HOST : DIRECTION_TO_DEVICE);
    transfer.origin.has_addresses = true;

    if (in && is_ftdi)
        transfer.packet_size = ftdi_packet_size(info, tvb_get_uint8(tvb, 0));
    else if (in && may_be_ftdi(info))
        transfer.packet_size = guess_packet_size(tvb, pinfo, info, endpoint);
    if (transfer.packet_size)
        transfer.payload = without_status(tvb, pinfo, transfer.packet_size);
    return transfer;
}

/* A packet without data only repeats the status of the one before. */
static void report_line_errors(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const usb_transfer_t *transfer)
{
    static const value_string errors[] = {
        {FTDI_OVERRUN, "Overrun: the adapter has lost bytes, because the host did not fetch them in time"},
        {FTDI_PARITY_ERROR, "Parity error: check the parity setting and the wiring"},
        {FTDI_FRAMING_ERROR, "Framing error: check the baud rate and the wiring"},
        {0, NULL},
    };

    for (unsigned at = 0; transfer->packet_size && at + FTDI_STATUS_LENGTH < tvb_captured_length(tvb);
         at += transfer->packet_size) {
        uint8_t status = tvb_get_uint8(tvb, (int)at + 1);

        for (const value_string *error = errors; error->strptr; error++) {
            if (status & error->value)
                proto_tree_add_expert_format(tree, pinfo, &ei_line_error, tvb, (int)at + 1, 1, "%s", error->strptr);
        }
    }
}

static void show_status(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const usb_transfer_t *transfer)
{
    for (unsigned at = 0; transfer->packet_size && at + 1 < tvb_captured_length(tvb); at += transfer->packet_size)
        proto_tree_add_item(tree, hf_status, tvb, (int)at, FTDI_STATUS_LENGTH, ENC_BIG_ENDIAN);
    if (tvb_reported_length(transfer->payload) == 0)
        col_set_str(pinfo->cinfo, COL_INFO, "[FTDI status only]");
}

static int show(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const usb_transfer_t *transfer,
                const wire_protocol_t *protocol)
{
    if (transfer->packet_size && tvb_captured_length(tvb) > transfer->packet_size)
        add_new_data_source(pinfo, transfer->payload, "Serial data");
    report_line_errors(tvb, pinfo, tree, transfer);
    stream_dissect(transfer->payload, pinfo, tree, &transfer->origin, protocol);
    return (int)tvb_reported_length(tvb);
}

static int dissect_named(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data,
                         const wire_protocol_t *protocol)
{
    if (!is_bulk(data) || tvb_captured_length(tvb) == 0)
        return 0;

    usb_transfer_t transfer = locate(tvb, pinfo, data, false);

    show_status(tvb, pinfo, tree, &transfer);
    return show(tvb, pinfo, tree, &transfer, protocol);
}

static compat_bool dissect_heuristic(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    unsigned class = class_of(data);
    bool may_be_serial = class == IF_CLASS_UNKNOWN || class == IF_CLASS_CDC_DATA || class == IF_CLASS_VENDOR_SPECIFIC;

    if (!may_be_serial || tvb_captured_length(tvb) == 0)
        return false;

    usb_transfer_t transfer = locate(tvb, pinfo, data, false);

    if (!stream_recognise(transfer.payload, pinfo, tree, &transfer.origin))
        return false;
    show_status(tvb, pinfo, tree, &transfer);
    return show(tvb, pinfo, tree, &transfer, NULL) > 0;
}

/* Wireshark's FTDI dissector passes nothing on, so this stands in for it: it has its say first. */
static int dissect_ftdi(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    int taken = carrier_pass_on(ftdi_handle, tvb, pinfo, tree, data);

    if (taken && is_bulk(data) && tvb_captured_length(tvb) > 0 && carrier_heuristic_is_on("fieldtap_usb")) {
        usb_transfer_t transfer = locate(tvb, pinfo, data, true);

        if (stream_recognise(transfer.payload, pinfo, tree, &transfer.origin))
            show(tvb, pinfo, tree, &transfer, NULL);
    }
    return taken;
}

static void stand_in_for_ftdi(void)
{
    static const uint16_t products[] = {0x6001, 0x6010, 0x6011, 0x6014, 0x6015};

    ftdi_handle = dissector_get_uint_handle(find_dissector_table("usb.product"), FTDI_VENDOR << 16 | products[0]);
    if (!ftdi_handle)
        return;

    dissector_handle_t stand_in = carrier_stand_in(ftdi_handle, dissect_ftdi);

    for (size_t i = 0; i < G_N_ELEMENTS(products); i++)
        dissector_add_uint("usb.product", FTDI_VENDOR << 16 | products[i], stand_in);
}

void proto_register_fieldtap_usb(void)
{
    static hf_register_info hf[] = {
        {&hf_status,
         {"FTDI status", "fieldtap.ftdi_status", FT_UINT16, BASE_HEX, NULL, 0x0,
          "The modem and line status in front of each packet", HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_line_error,
         {"fieldtap.line_error", PI_SEQUENCE, PI_WARN, "The adapter reports an error on the serial line", EXPFILL}},
    };

    proto_register_field_array(proto_fieldtap, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto_fieldtap), ei, G_N_ELEMENTS(ei));
}

void proto_reg_handoff_fieldtap_usb(void)
{
    proto_usb = carrier_add("usb", dissect_named);
    carrier_offer("usb.device", false);
    carrier_offer("usb.product", false);
    heur_dissector_add("usb.bulk", dissect_heuristic, "fieldtap serial protocols over USB", "fieldtap_usb",
                       proto_fieldtap, HEURISTIC_ENABLE);
    stand_in_for_ftdi();
}
