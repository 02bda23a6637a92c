/* The programs of libmbus, with -d, and pyMeterBus. The count is decimal. The line's words settle the protocol, which
 * requests that no meter answers would not.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/m_bus.h"
#include "import/formats.h"

#define COUNT "(?<length>\\d{3})\\):? ?"
#define OF_M_BUS "(?=10|68|[Ee]5)"

static skip_t read_transfer(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    bytes_t bytes;

    if (!part_bytes(match_part(match, "bytes"), &bytes) ||
        bytes.length != (size_t)part_number(match_part(match, "length"), 10))
        return SKIP_CUT;
    return line_add_bytes(line, match->row->direction, &bytes, &m_bus_framer);
}

static const row_t rows[] = {
    {.words = "SEND (",
     .regex = COUNT OF_M_BUS SPACED("bytes"),
     .direction = DIRECTION_TO_DEVICE,
     .read = read_transfer,
     .sample = "INFO:meterbus.serial:SEND (005) 10 40 FD 3D 16",
     .frame = "1040FD3D16"},
    {.words = "RECV (",
     .regex = COUNT OF_M_BUS SPACED("bytes"),
     .direction = DIRECTION_TO_HOST,
     .read = read_transfer,
     .sample = "[2026-03-14 09:26:53Z] RECV (001): E5",
     .frame = "E5"},
    /* Several meters that answer at once give any bytes. */
    {.words = "RECV (",
     .regex = COUNT SPACED("bytes"),
     .direction = DIRECTION_TO_HOST,
     .read = read_transfer,
     .is_common = true},
    {0},
};

const format_t libmbus_format = {.name = "libmbus", .description = "libmbus or pyMeterBus output", .rows = rows};
