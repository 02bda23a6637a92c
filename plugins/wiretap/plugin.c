/* The wiretap plugin: File > Open and tshark -r take the logs that the import takes.
 *
 * Some of Wireshark's readers claim a log and then fail on it, or show it as one blob. So there are two openers. The
 * first runs before all others, lets them try the file, and takes it only if they make nothing of it. The last gets
 * what cannot be opened twice, a pipe, and is the one to name in -X read_format:fieldtap.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <gmodule.h>
#include <ws_version.h>

#include "reader.h"

/* WS_PLUGIN_DESC_FILE_TYPE, from a header that Debian does not ship. */
#define PLUGIN_DESCRIPTION 2

/* Another reader that gets this far reads the file properly. */
#define TRIAL_RECORDS 10000

/* A file that ends inside a record after this many is a capture that was cut short. */
#define MIN_RECORDS_OF_CUT_CAPTURE 8

/* No file has it, so with it the opener is tried after all that name none. */
#define UNUSED_EXTENSION "fieldtap-log"

G_MODULE_EXPORT const char plugin_version[] = FIELDTAP_VERSION;
G_MODULE_EXPORT const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
G_MODULE_EXPORT const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

static int file_type;

/* Set while Wireshark's own readers try a file, which calls the openers here again. */
static bool others_are_trying;

/* Readers that never read a log of ours properly. Most show a file of their syntax as one blob or as lines of text. The
 * PEAK reader of 4.6.9 gives zeros for the data of version 3.0, a wrong date for 1.0, and is a second early for others.
 */
static bool is_unfit(int type)
{
    static const char *const names[] = {"json", "jsonlog", "mime", "ber", "mp4", "peak-trc", NULL};
    const char *name = wtap_file_type_subtype_name(type);

    return name && (g_strv_contains(names, name) || g_str_has_prefix(name, "logcat-"));
}

static bool reads_properly(wtap *other)
{
    int type = wtap_file_type_subtype(other);
    int err;

    if (type == wtap_pcapng_file_type_subtype() || type == wtap_pcap_file_type_subtype())
        return true;
    if (is_unfit(type))
        return false;

    unsigned count = host_count_records(other, TRIAL_RECORDS, &err);

    return err == 0 ? count > 0 : err == WTAP_ERR_SHORT_READ && count >= MIN_RECORDS_OF_CUT_CAPTURE;
}

static bool another_reads_properly(wtap *file)
{
    g_autofree char *err_info = NULL;
    int err;

    others_are_trying = true;

    wtap *other = wtap_open_offline(host_path(file), WTAP_TYPE_AUTO, &err, &err_info, false);

    others_are_trying = false;
    if (!other)
        return false;

    bool properly = reads_properly(other);

    wtap_close(other);
    return properly;
}

/* Asking the others first spares their files the import. But a small packed file may keep them busy for minutes. */
static wtap_open_return_val open_first(wtap *file, int *err, char **err_info)
{
    if (others_are_trying || !host_fits(file) || !host_path(file))
        return WTAP_OPEN_NOT_MINE;
    if (host_is_packed(file))
        return reader_open(file, file_type, another_reads_properly, err, err_info);
    return another_reads_properly(file) ? WTAP_OPEN_NOT_MINE : reader_open(file, file_type, NULL, err, err_info);
}

static wtap_open_return_val open_last(wtap *file, int *err, char **err_info)
{
    if (others_are_trying || !host_fits(file))
        return WTAP_OPEN_NOT_MINE;
    return reader_open(file, file_type, NULL, err, err_info);
}

static void register_reader(void)
{
    static const struct supported_option_type section_options[] = {
        {OPT_COMMENT, MULTIPLE_OPTIONS_SUPPORTED},
        {OPT_SHB_USERAPPL, ONE_OPTION_SUPPORTED},
    };
    static const struct supported_option_type interface_options[] = {{OPT_IDB_NAME, ONE_OPTION_SUPPORTED}};
    static const struct supported_option_type packet_options[] = {
        {OPT_COMMENT, MULTIPLE_OPTIONS_SUPPORTED},
        {OPT_PKT_FLAGS, ONE_OPTION_SUPPORTED},
        {OPT_PKT_DROPCOUNT, ONE_OPTION_SUPPORTED},
    };
    static const struct supported_block_type blocks[] = {
        {WTAP_BLOCK_SECTION, ONE_BLOCK_SUPPORTED, G_N_ELEMENTS(section_options), section_options},
        {WTAP_BLOCK_IF_ID_AND_INFO, MULTIPLE_BLOCKS_SUPPORTED, G_N_ELEMENTS(interface_options), interface_options},
        {WTAP_BLOCK_PACKET, MULTIPLE_BLOCKS_SUPPORTED, G_N_ELEMENTS(packet_options), packet_options},
    };
    static const struct file_type_subtype_info type = {
        .description = "Log or dump, read by fieldtap",
        .name = "fieldtap",
        .default_file_extension = "log",
        .num_supported_blocks = G_N_ELEMENTS(blocks),
        .supported_blocks = blocks,
    };
    static struct open_info first = {
        .name = "fieldtap, unless another reader fits",
        .type = OPEN_INFO_MAGIC,
        .open_routine = open_first,
    };
    static struct open_info last = {
        .name = "fieldtap",
        .type = OPEN_INFO_HEURISTIC,
        .open_routine = open_last,
        .extensions = UNUSED_EXTENSION,
    };

    /* A second opener of the same name would abort the program. */
    if (wtap_has_open_info(last.name))
        return;
    file_type = wtap_register_file_type_subtype(&type);
    wtap_register_open_info(&first, true);
    wtap_register_open_info(&last, false);
}

G_MODULE_EXPORT void plugin_register(void)
{
    static const wtap_plugin plugin = {register_reader};

    wtap_register_plugin(&plugin);
}

/* Read by Wireshark 4.4 and later. */
G_MODULE_EXPORT uint32_t plugin_describe(void)
{
    return PLUGIN_DESCRIPTION;
}
