/* The comments are those of the file. One that the user edits counts once the capture is saved and read again.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/log-notes.h"

#include <epan/proto_data.h>
#include <string.h>
#include <wiretap/wtap.h>

/* Among the packet's data of our protocol. */
#define KEY_HAS_WARNED 0x4C4F47

static int proto_fieldtap = -1;

static expert_field ei_skipped = EI_INIT;

bool log_notes_say(const packet_info *pinfo, const char *note)
{
    wtap_block_t block = pinfo->rec->block;
    unsigned count = block ? wtap_block_count_option(block, OPT_COMMENT) : 0;

    for (unsigned i = 0; i < count; i++) {
        char *comment;
        bool is_there = wtap_block_get_nth_string_option_value(block, OPT_COMMENT, i, &comment) == WTAP_OPTTYPE_SUCCESS;

        if (is_there && comment && strstr(comment, note))
            return true;
    }
    return false;
}

void log_notes_show(const frame_t *frame)
{
    packet_info *pinfo = frame->pinfo;

    if (!log_notes_say(pinfo, LOG_NOTE_SKIPPED) || p_get_proto_data(pinfo->pool, pinfo, proto_fieldtap, KEY_HAS_WARNED))
        return;
    p_add_proto_data(pinfo->pool, pinfo, proto_fieldtap, KEY_HAS_WARNED, GUINT_TO_POINTER(true));
    expert_add_info(pinfo, frame->item, &ei_skipped);
    /* Otherwise the row would be coloured as a warning for no visible reason. */
    info_mark(frame->info, "[log lines skipped]");
}

void log_notes_register(int proto)
{
    static ei_register_info ei[] = {
        {&ei_skipped,
         {"fieldtap.log.skipped", PI_UNDECODED, PI_WARN,
          "Lines of the log that seem to hold frames were skipped here: run \"fieldtap import\" on it for the reasons",
          EXPFILL}},
    };

    proto_fieldtap = proto;
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
