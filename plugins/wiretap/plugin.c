/* The wiretap plugin: File > Open and tshark -r take the logs that the import takes.
 *
 * Some of Wireshark's readers claim a log and then fail on it, or show it as one blob. So there are two openers. The
 * first runs before all others, lets them try the file, and takes it unless one owns it (rivals.c). The last gets
 * what cannot be opened twice, a pipe, and is the one to name in -X read_format:fieldtap.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <gmodule.h>
#include <ws_version.h>

#include "reader.h"
#include "rivals.h"

/* WS_PLUGIN_DESC_FILE_TYPE, from a header that Debian does not ship. */
#define PLUGIN_DESCRIPTION 2

/* No file has it, so with it the opener is tried after all that name none. */
#define UNUSED_EXTENSION "fieldtap-log"

G_MODULE_EXPORT const char plugin_version[] = FIELDTAP_VERSION;
G_MODULE_EXPORT const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
G_MODULE_EXPORT const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

static int file_type;

/* Whether we have the last word on a file that no other reader owns. If none knows it, ending the search here spares
 * the file a second import by the last opener. */
static bool prevails(reader_outcome_t outcome, rival_t rival)
{
    switch (outcome) {
    case READER_DECLINED:
        return rival == RIVAL_NONE;
    case READER_GAVE_UP:
        return rival == RIVAL_NONE || rival == RIVAL_FAILS;
    default:
        return rival != RIVAL_OWNS;
    }
}

static wtap_open_return_val open_first(wtap *file, int *err, char **err_info)
{
    if (rivals_are_trying() || !host_fits(file) || !host_path(file))
        return WTAP_OPEN_NOT_MINE;

    /* Asking the others first spares their files the import. But some search a file to its end, which may take minutes
     * for a small packed one. */
    bool others_go_first = !host_is_packed(file);
    rival_t rival = others_go_first ? rivals_try(file, file_type) : RIVAL_NONE;
    reader_outcome_t outcome;

    if (rival == RIVAL_OWNS)
        return WTAP_OPEN_NOT_MINE;

    opening_t *opening = reader_read(file, &outcome);

    if (!others_go_first && outcome != READER_TOO_LARGE)
        rival = rivals_try(file, file_type);
    return prevails(outcome, rival) ? reader_take(opening, file_type, err, err_info) : reader_leave(opening);
}

static wtap_open_return_val open_last(wtap *file, int *err, char **err_info)
{
    if (rivals_are_trying() || !host_fits(file))
        return WTAP_OPEN_NOT_MINE;

    reader_outcome_t outcome;
    opening_t *opening = reader_read(file, &outcome);

    return outcome == READER_DECLINED ? reader_leave(opening) : reader_take(opening, file_type, err, err_info);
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
