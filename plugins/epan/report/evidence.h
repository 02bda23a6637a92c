/* What survey.c notes of each device and gateway as the packets come, for rules.c to judge.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_REPORT_EVIDENCE_H
#define FIELDTAP_REPORT_EVIDENCE_H

#include "report/survey.h"

#define NS_PER_MINUTE (60 * NS_PER_S)
#define NS_PER_HOUR (60 * NS_PER_MINUTE)

#define KEPT_INTERVALS 31
#define CONFIRMATION_NS (2 * NS_PER_S)

/* The warnings that make one finding. */
typedef struct {
    int hf;
    severity_t severity;
    const char *kind;
    const char *advice;
    char *text;
    char *detail;
    bool in_other_frames; /* Than the device's own. */
    period_t packets;
    period_t in_doubt; /* Unanswered requests for which the gateway may be to blame. */
    uint64_t in_a_row; /* Since the device was last heard. */
    uint64_t lost;
} complaint_t;

/* A stretch in which a water meter never stood still. */
typedef struct {
    period_t readings;
    double least; /* In m³/h. */
} flow_t;

typedef struct {
    uint64_t count; /* Of frames, */
    uint64_t steps; /* how far they moved the device's counter, */
    double ns;      /* and how long that took. */
} counted_t;

/* Where "node 3" is one device: a link, or all connections to one server, as a host may connect anew for each poll. */
typedef struct bus {
    char *filter; /* Also tells it from the others. */
    char *place;  /* "on link 2", or "at 10.0.0.5:5000" */
} bus_t;

/* One for each link. */
typedef struct {
    surveyed_device_t *device;
    bus_t bus;
    period_t frames;
    bool has_responded;
    period_t heard;    /* The frames of its devices. */
    int64_t outage_ns; /* The sum of the gaps in which it missed what was due. They count for no device. */
    period_t deaf;     /* Those of the gaps that are worth a finding, */
    int64_t deaf_ns;   /* and their sum. */

    /* Since the last frame that came from the line: the requests that got no response, and their devices. */
    period_t unanswered;
    GPtrArray *asked;
    bool asked_all;
    period_t dead; /* The requests of earlier such stretches in which all were asked. */

    GPtrArray *debtors; /* The devices that owe a confirmation. */
    surveyed_device_t *last_commanded;
} gateway_t;

typedef struct evidence {
    gateway_t *gateway; /* That last heard it. */
    uint64_t frames;    /* From it or for it. */
    uint64_t addressed;
    period_t copies;
    uint64_t relayed;
    double rssi_sum;
    uint64_t rssi_count;

    bool by_the_clock;
    int64_t outage_then_ns; /* The gateway's, when the device was last heard. */
    uint64_t intervals;
    int64_t latest_ns[KEPT_INTERVALS];
    int64_t longest_ns;

    uint32_t counter;
    counted_t single;   /* The counter went up by one, */
    counted_t skipping; /* or by more. */

    uint64_t commands;
    period_t owed;
    period_t unconfirmed;
    uint64_t unconfirmed_in_a_row;

    int64_t volume_ns;
    double volume;
    flow_t flow;
    flow_t longest_flow;

    GArray *complaints; /* Of complaint_t. */
    unsigned next_quantity;
} evidence_t;

typedef enum {
    SURVEY_FINDINGS,
    SURVEY_QUANTITIES,
    SURVEY_HISTORIES
} survey_depth_t;

typedef struct survey_state {
    survey_depth_t depth;
    GHashTable *by_id;   /* The set of the survey's devices. */
    GPtrArray *gateways; /* By link number, with gaps. */
    GArray *experts;     /* The expert_info_t that wait for the end of their frame. */
} survey_state_t;

static inline void period_join(period_t *period, period_t other)
{
    if (!other.count)
        return;
    period->first_ns = period->count ? MIN(period->first_ns, other.first_ns) : other.first_ns;
    period->last_ns = period->count ? MAX(period->last_ns, other.last_ns) : other.last_ns;
    period->count += other.count;
}

static inline void period_add(period_t *period, int64_t ns)
{
    period_join(period, (period_t){1, ns, ns});
}

static inline int64_t period_length(period_t period)
{
    return period.last_ns - period.first_ns;
}

/* survey.c */

static inline const char *survey_tap(survey_depth_t depth)
{
    return depth == SURVEY_FINDINGS ? SIGHTINGS_TAP : NEWS_TAP;
}

survey_t *survey_new(survey_depth_t depth);
void survey_free(survey_t *survey);

/* For the taps "expert" and survey_tap(). */
void survey_take_expert(survey_t *survey, const expert_info_t *expert);
void survey_take_news(survey_t *survey, const packet_info *pinfo, const news_t *news);

/* Brings the devices and the findings up to date. More packets may follow. */
void survey_conclude(survey_t *survey);

/* quantities.c */

void history_note_time(survey_t *survey, int64_t now);
void history_note_heard(const survey_t *survey, surveyed_device_t *device, int64_t now);
void history_note_reading(const survey_t *survey, surveyed_device_t *device, const reading_row_t *reading, int64_t now);

/* evidence.c */

void evidence_end_frame(gateway_t *gateway, const surveyed_device_t *own, const news_t *news, int64_t now);
void evidence_note_heard(const survey_t *survey, gateway_t *gateway, surveyed_device_t *device,
                         const sighting_t *sighting, int64_t now);
void evidence_note_command(gateway_t *gateway, surveyed_device_t *device, int64_t now);
void evidence_note_warning(gateway_t *gateway, surveyed_device_t *device, const warning_t *warning, bool in_own_frame,
                           int64_t now);
void evidence_note_volume(evidence_t *evidence, double volume, int64_t now);

/* The median of the latest intervals; 0 if the device does not send by the clock, or too few were seen. */
int64_t evidence_rhythm(const evidence_t *evidence);

/* Whether a silence of this length is too long for the device. */
bool evidence_is_overdue(const evidence_t *evidence, int64_t silence_ns);

/* For how long the device's gateway has heard others, but not the device. */
int64_t evidence_silence(const surveyed_device_t *device);

typedef enum {
    GAP_ORDINARY,
    GAP_OUTAGE, /* Much was due. */
    GAP_DEAF,   /* And several devices were overdue. */
} gap_t;

/* What it means that a gateway has heard nothing from its last frame until `now`. */
gap_t evidence_judge_gap(const survey_t *survey, const gateway_t *gateway, int64_t now);

/* rules.c */

void rules_apply(survey_t *survey);

/* `test`, and behind it `text` as a string of the filter language. For the caller to g_free(). */
char *filter_with_text(const char *test, const char *text);

/* The packets that pass both. Only `filter` may hold an "or". For the caller to g_free(). */
char *filter_with_both(const char *test, const char *filter);

#endif
