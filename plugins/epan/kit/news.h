/* What one frame has to tell report/. Protocols do not use this file, but sightings.h, readings.h and warnings.h.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_NEWS_H
#define FIELDTAP_KIT_NEWS_H

#include "kit/readings.h"
#include "kit/sightings.h"
#include "kit/taps.h"
#include "kit/warnings.h"

/* Listeners of each receive a chain of news_t. The frames collect only what some listener needs. */
#define NEWS_TAP "fieldtap_news"           /* All of it. */
#define SIGHTINGS_TAP "fieldtap_sightings" /* And the warnings. */
#define READINGS_TAP "fieldtap_readings"

typedef struct {
    trouble_t trouble;
    int hf;           /* Of its expert item. */
    int severity;     /* PI_NOTE, PI_WARN or PI_ERROR. */
    const char *text; /* Without the device. */
} warning_t;

typedef struct {
    tap_item_t *first;
    tap_item_t *last;
} news_list_t;

/* All of it is in packet scope. */
typedef struct news {
    struct news *next;
    const char *protocol; /* The outermost. */
    const char *device;   /* As frame_name_device() was told, or NULL. */
    unsigned link;
    bool intact;
    bool is_noise;
    bool from_host;
    bool response;
    bool has_water;
    double water;          /* In m³. */
    double rssi;           /* NAN without one. */
    news_list_t sightings; /* Of sighting_t, */
    news_list_t readings;  /* reading_row_t */
    news_list_t warnings;  /* and warning_t. */
} news_t;

void news_register(void);

/* Tell our protocols' expert items from those of Wireshark's own. */
void news_add_protocol(int proto);
bool news_has_protocol(int proto);

/* Calls `take` for each listed device of each protocol. */
void news_list_devices(listed_fn take, void *context);

/* Copies a warning, if anybody listens. */
void news_add_warning(const frame_t *frame, const warning_t *warning);

/* For the end of each outermost frame. */
void news_send(const frame_t *frame);

#endif
