/* Which device a frame is from, or for. report/ makes the table of devices from this, and finds those that are silent,
 * weak, repeated, lose frames or confirm nothing. For a sensor that was heard:
 *
 *     if (sightings_wanted())
 *         sightings_report(frame, &(sighting_t){.device = "0181B2C4", .name = "Kitchen", .kind = "A5-02-05",
 *                                               .filter = "enocean.id == 0x0181B2C4", .by_the_clock = true});
 *
 * The RSSI is the one that info_rssi() is given for the frame, before or after this call. What is wrong with a device
 * goes through warnings.h, and what it has measured through readings.h.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_SIGHTINGS_H
#define FIELDTAP_KIT_SIGHTINGS_H

#include "kit/frame.h"

typedef enum {
    SIGHTING_HEARD,     /* The device sent the frame. */
    SIGHTING_RELAYED,   /* The same, but it came only through a repeater, whose RSSI this is. */
    SIGHTING_COPY,      /* A repeater's copy of a frame that was heard already. Report no readings for it. */
    SIGHTING_ADDRESSED, /* The frame is for the device. */
    /* The same, and the device should confirm it: it must be heard within 2 s. A command that the gateway refuses with
     * requests_error_reply() does not count. Not for the requests of requests.h, which tell of their own fate. */
    SIGHTING_COMMANDED,
} sighting_role_t;

typedef struct {
    sighting_role_t role;
    const char *protocol; /* NULL for the frame's. This and `device` are spelt as in the device's readings. */
    const char *device;   /* Hex digits alone are one device on all links. Any other id is an address on a bus. */
    const char *name;     /* What the user or the capture calls it, or NULL. */
    const char *kind;     /* Its profile or model, as "A5-02-05" or "KAM Cold water", or NULL. */
    const char *filter;   /* Selects its packets. NULL stands for `fieldtap.addr == "DEVICE"`. */
    bool listed;          /* It is in the user's list or table. */
    /* It is known to send unasked, at intervals, so that a long silence is a fault. Not so a rocker, a handle, an
     * actuator, a device that is polled, or one of unknown kind. */
    bool by_the_clock;
    /* A number that goes up by one with each frame that the device sends, as a meter's access number, and the number at
     * which it wraps to 0, as 256. Both are 0 without one. report/ checks that it does count before it goes by it. */
    uint32_t counter;
    uint32_t counter_wrap;
} sighting_t;

/* Whether anybody listens. Ask before making the strings. */
bool sightings_wanted(void);

/* Call in every pass, once for each device of the frame. Copies the strings. A frame that is not intact in the end
 * yields none. The last device of a frame is the one that its warnings are about. */
void sightings_report(const frame_t *frame, const sighting_t *sighting);

/* The present total of the water meter that the frame is from. One that never stands still is a finding. This is apart
 * from the reading, which costs more and which the findings do not need. */
void sightings_report_water(const frame_t *frame, double cubic_metres);

/* For a protocol whose devices the user can list, so that those that are never heard get their rows. `list` calls
 * `take` for each, with `protocol`, `device`, `name`, `kind` and `by_the_clock`. Call this from proto_register_...().
 */
typedef void (*listed_fn)(const sighting_t *device, void *context);
typedef void (*list_fn)(listed_fn take, void *context);
void sightings_add_list(list_fn list);

#endif
