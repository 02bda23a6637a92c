/* USB serial adapters: CDC-ACM, CP210x and CH340 send the line's bytes as they are, and FTDI adds status bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "carriers/carrier.h"

#include <epan/dissectors/packet-usb.h>
#include <stdlib.h>
#include <string.h>

#define FTDI_VENDOR 0x0403U
#define FTDI_STATUS_LENGTH 2
#define ENDPOINTS 16

typedef struct {
    uint8_t port; /* 0 until the endpoint is seen. */
    bool paired;
    uint32_t plain_from; /* The first packet that showed it to have no status bytes. */
} endpoint_t;

typedef struct {
    endpoint_t endpoints[2][ENDPOINTS]; /* Out, in. */
    uint8_t ports;
} device_t;

/* One transfer's share of the serial line. */
typedef struct {
    origin_t origin;
    tvbuff_t *payload;
    unsigned packet_size; /* With status bytes; else 0. */
} transfer_t;

static int proto_usb = -1;
static int hf_status = -1;
static dissector_handle_t ftdi_handle;

static unsigned class_of(const compat_usb_info_t *info)
{
    return compat_usb_endpoint(info) ? compat_usb_endpoint(info)->interfaceClass : IF_CLASS_UNKNOWN;
}

static bool is_bulk(const compat_usb_info_t *info)
{
    return info &&
           (info->transfer_type == URB_BULK || (info->transfer_type == URB_UNKNOWN && compat_usb_endpoint(info) &&
                                                compat_usb_endpoint(info)->descriptor_transfer_type == URB_BULK));
}

/* An adapter may have several ports. Without descriptors, an endpoint joins the nearest one that runs the other way. */
static void assign_port(device_t *device, bool in, int number)
{
    endpoint_t *own = &device->endpoints[in][number];
    endpoint_t *others = device->endpoints[!in];
    int best = -1;

    for (int other = 0; other < ENDPOINTS; other++) {
        if (others[other].port && !others[other].paired && (best < 0 || abs(other - number) < abs(best - number) + in))
            best = other;
    }
    if (best < 0) {
        own->port = ++device->ports;
    } else {
        own->port = others[best].port;
        own->paired = others[best].paired = true;
    }
}

/* The low bits of an FTDI chip's first status byte give the size of its packets. 0 if these are not such packets. */
static unsigned ftdi_packet_size(const compat_usb_info_t *info, const uint8_t *bytes, unsigned length, bool certain)
{
    unsigned described = compat_usb_endpoint(info) ? compat_usb_endpoint(info)->max_packet_size : 0;
    unsigned kind = bytes[0] & 0x0F;
    unsigned size = described > FTDI_STATUS_LENGTH ? described : kind == 2 ? 512 : 64;

    if (certain)
        return size;
    if ((kind != 1 && kind != 2) || class_of(info) == IF_CLASS_CDC_DATA || stream_starts_with_frame(bytes, length))
        return 0;
    for (unsigned at = 0; at < length; at += size) {
        if ((bytes[at] & 0x0F) != kind || at + 1 == length)
            return 0;
    }
    return size;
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

static const link_slot_t device_slot = LINK_SLOT(device_t);

static transfer_t locate(tvbuff_t *tvb, packet_info *pinfo, const compat_usb_info_t *info, bool is_ftdi)
{
    bool in = pinfo->p2p_dir == P2P_DIR_RECV;
    int number = info->endpoint % ENDPOINTS;
    uint64_t id = (uint64_t)info->bus_id << 32 | (uint64_t)info->device_address << 16;
    device_t *device = link_state(link_get(pinfo, proto_usb, id), &device_slot);
    endpoint_t *endpoint = &device->endpoints[in][number];
    unsigned length = tvb_captured_length(tvb);
    transfer_t transfer = {.payload = tvb};

    if (!endpoint->port && is_ftdi)
        endpoint->port = (uint8_t)((number + 1) / 2);
    else if (!endpoint->port && class_of(info) != IF_CLASS_UNKNOWN)
        endpoint->port = (uint8_t)(0x80 | compat_usb_endpoint(info)->interfaceNum);
    else if (!endpoint->port)
        assign_port(device, in, number);
    transfer.origin = carrier_origin(pinfo, proto_usb, id | (uint8_t)(endpoint->port - 1),
                                     in ? DIRECTION_TO_HOST : DIRECTION_TO_DEVICE);

    /* An endpoint is taken for an FTDI chip's until a transfer does not fit that. */
    if (in && length > 0 && (is_ftdi || !endpoint->plain_from || pinfo->num < endpoint->plain_from)) {
        transfer.packet_size = ftdi_packet_size(info, tvb_get_ptr(tvb, 0, (int)length), length, is_ftdi);
        if (transfer.packet_size)
            transfer.payload = without_status(tvb, pinfo, transfer.packet_size);
        else if (!PINFO_FD_VISITED(pinfo) && length == tvb_reported_length(tvb))
            endpoint->plain_from = pinfo->num;
    }
    return transfer;
}

static void show_status(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const transfer_t *transfer)
{
    for (unsigned at = 0; transfer->packet_size && at + 1 < tvb_captured_length(tvb); at += transfer->packet_size)
        proto_tree_add_item(tree, hf_status, tvb, (int)at, FTDI_STATUS_LENGTH, ENC_BIG_ENDIAN);
    if (tvb_reported_length(transfer->payload) == 0)
        col_set_str(pinfo->cinfo, COL_INFO, "[FTDI status only]");
}

static int show(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const transfer_t *transfer,
                const wire_protocol_t *protocol)
{
    if (transfer->packet_size && tvb_captured_length(tvb) > transfer->packet_size)
        add_new_data_source(pinfo, transfer->payload, "Serial data");
    stream_dissect(transfer->payload, pinfo, tree, &transfer->origin, protocol);
    return (int)tvb_reported_length(tvb);
}

static int dissect_named(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data,
                         const wire_protocol_t *protocol)
{
    if (!is_bulk(data) || tvb_captured_length(tvb) == 0)
        return 0;

    transfer_t transfer = locate(tvb, pinfo, data, false);

    show_status(tvb, pinfo, tree, &transfer);
    return show(tvb, pinfo, tree, &transfer, protocol);
}

static compat_bool dissect_heuristic(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    unsigned class = class_of(data);

    if ((class != IF_CLASS_UNKNOWN && class != IF_CLASS_CDC_DATA && class != IF_CLASS_VENDOR_SPECIFIC) ||
        tvb_captured_length(tvb) == 0)
        return false;

    transfer_t transfer = locate(tvb, pinfo, data, false);

    if (!stream_recognise(transfer.payload, pinfo, &transfer.origin))
        return false;
    show_status(tvb, pinfo, tree, &transfer);
    return show(tvb, pinfo, tree, &transfer, NULL) > 0;
}

/* Wireshark's FTDI dissector passes nothing on, so this stands in for it: it has its say first. */
static int dissect_ftdi(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    int taken = carrier_pass_on(ftdi_handle, tvb, pinfo, tree, data);

    if (taken && is_bulk(data) && tvb_captured_length(tvb) > 0 && carrier_heuristic_is_on("fieldtap_usb")) {
        transfer_t transfer = locate(tvb, pinfo, data, true);

        if (stream_recognise(transfer.payload, pinfo, &transfer.origin))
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

    proto_register_field_array(proto_fieldtap, hf, G_N_ELEMENTS(hf));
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
