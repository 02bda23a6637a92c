/* Keeps the evidence as the packets come. Whatever happens while a gateway is deaf or dead is held against no device.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report/evidence.h"

#include <stdlib.h>

/* docs/findings.md explains the limits. */
#define BURST_NS (2 * NS_PER_S) /* Frames that are closer belong to one event. */
#define MIN_INTERVALS 8
#define MIN_SILENCE_NS (30 * NS_PER_MINUTE)
#define SILENCE_IN_MEDIANS 5
#define SILENCE_IN_LONGEST 2
#define MIN_OUTAGE_NS (10 * NS_PER_MINUTE)
#define MIN_FRAMES_DUE 10
#define MAX_COUNTER_STEP 16 /* More is a restart, or another counter. */
#define FLOW_WINDOW_NS NS_PER_HOUR
#define MAX_FLOW_WINDOW_NS (3 * NS_PER_HOUR) /* A longer one may hide a standstill. */
#define MAX_TEXTS 16                         /* For one device and expert item. */

static int compare_intervals(const void *one, const void *other)
{
    return (*(const int64_t *)one > *(const int64_t *)other) - (*(const int64_t *)one < *(const int64_t *)other);
}

int64_t evidence_rhythm(const evidence_t *evidence)
{
    size_t count = MIN(evidence->intervals, KEPT_INTERVALS);
    int64_t sorted[KEPT_INTERVALS];

    if (!evidence->by_the_clock || count < MIN_INTERVALS)
        return 0;
    memcpy(sorted, evidence->latest_ns, sizeof sorted);
    qsort(sorted, count, sizeof *sorted, compare_intervals);
    return sorted[count / 2];
}

bool evidence_is_overdue(const evidence_t *evidence, int64_t silence_ns)
{
    if (silence_ns < MIN_SILENCE_NS || silence_ns / SILENCE_IN_LONGEST < evidence->longest_ns)
        return false;

    int64_t rhythm = evidence_rhythm(evidence);

    return rhythm && silence_ns / SILENCE_IN_MEDIANS >= rhythm;
}

int64_t evidence_silence(const surveyed_device_t *device)
{
    const evidence_t *evidence = device->evidence;
    const gateway_t *gateway = evidence->gateway;

    if (!device->heard.count)
        return 0;
    return gateway->heard.last_ns - device->heard.last_ns - (gateway->outage_ns - evidence->outage_then_ns);
}

gap_t evidence_judge_gap(const survey_t *survey, const gateway_t *gateway, int64_t now)
{
    int64_t gap = now - gateway->heard.last_ns;
    double due = 0;
    unsigned overdue = 0;

    if (!gateway->heard.count || gap < MIN_OUTAGE_NS)
        return GAP_ORDINARY;
    for (unsigned i = 0; i < survey->devices->len; i++) {
        const surveyed_device_t *device = survey->devices->pdata[i];
        const evidence_t *evidence = device->evidence;
        bool is_expected = evidence->gateway == gateway && evidence->by_the_clock && evidence->intervals;

        if (is_expected && !evidence_is_overdue(evidence, evidence_silence(device))) {
            due += (double)gap / (double)evidence->longest_ns;
            overdue += evidence_is_overdue(evidence, gap);
        }
    }
    if (overdue > 1)
        return GAP_DEAF;
    return due >= MIN_FRAMES_DUE ? GAP_OUTAGE : GAP_ORDINARY;
}

/* Something has come from the line. If every device was asked in vain before, it was dead. Else they are to blame. */
static void settle_requests(gateway_t *gateway)
{
    for (unsigned i = 0; i < gateway->asked->len; i++) {
        GArray *complaints = ((surveyed_device_t *)gateway->asked->pdata[i])->evidence->complaints;

        for (unsigned k = 0; k < complaints->len; k++) {
            complaint_t *complaint = &g_array_index(complaints, complaint_t, k);

            if (!gateway->asked_all) {
                period_join(&complaint->packets, complaint->in_doubt);
                complaint->in_a_row += complaint->in_doubt.count;
            }
            complaint->in_doubt = (period_t){0};
        }
    }
    if (gateway->asked_all)
        period_join(&gateway->dead, gateway->unanswered);
    g_ptr_array_set_size(gateway->asked, 0);
    gateway->asked_all = false;
    gateway->unanswered = (period_t){0};
}

static void note_answer(const evidence_t *evidence)
{
    for (unsigned i = 0; i < evidence->complaints->len; i++)
        g_array_index(evidence->complaints, complaint_t, i).in_a_row = 0;
}

void evidence_end_frame(gateway_t *gateway, const surveyed_device_t *own, const news_t *news, int64_t now)
{
    period_add(&gateway->frames, now);
    if (!news->intact || news->from_host)
        return;
    if (gateway->unanswered.count)
        settle_requests(gateway);
    if (own)
        note_answer(own->evidence);
    if (news->response) {
        note_answer(gateway->device->evidence);
        gateway->has_responded = true;
    }
}

/* The gateway has heard `sender`, so it would have heard the others' confirmations too. */
static void settle_commands(gateway_t *gateway, const surveyed_device_t *sender, gap_t gap, int64_t now)
{
    for (unsigned i = gateway->debtors->len; i-- > 0;) {
        const surveyed_device_t *debtor = gateway->debtors->pdata[i];
        evidence_t *evidence = debtor->evidence;
        bool is_late = now - evidence->owed.last_ns > CONFIRMATION_NS;

        if (!is_late && debtor != sender)
            continue;
        if (is_late && gap == GAP_ORDINARY) {
            period_join(&evidence->unconfirmed, evidence->owed);
            evidence->unconfirmed_in_a_row += evidence->owed.count;
        }
        evidence->owed = (period_t){0};
        g_ptr_array_remove_index_fast(gateway->debtors, i);
    }
}

static void note_counter(evidence_t *evidence, const sighting_t *sighting, int64_t interval)
{
    uint32_t step = (sighting->counter + sighting->counter_wrap - evidence->counter) % sighting->counter_wrap;

    if (step == 0 || step > MAX_COUNTER_STEP)
        return;

    counted_t *counted = step == 1 ? &evidence->single : &evidence->skipping;

    counted->count++;
    counted->steps += step;
    counted->ns += (double)interval;
}

static void note_interval(const surveyed_device_t *device, const sighting_t *sighting, int64_t now)
{
    evidence_t *evidence = device->evidence;
    int64_t interval = now - device->heard.last_ns;

    if (evidence->gateway->outage_ns != evidence->outage_then_ns || interval < BURST_NS)
        return;
    evidence->latest_ns[evidence->intervals++ % KEPT_INTERVALS] = interval;
    evidence->longest_ns = MAX(evidence->longest_ns, interval);
    if (sighting->counter_wrap)
        note_counter(evidence, sighting, interval);
}

void evidence_note_heard(const survey_t *survey, gateway_t *gateway, surveyed_device_t *device,
                         const sighting_t *sighting, int64_t now)
{
    evidence_t *evidence = device->evidence;
    gap_t gap = evidence_judge_gap(survey, gateway, now);

    if (gap != GAP_ORDINARY)
        gateway->outage_ns += now - gateway->heard.last_ns;
    if (gap == GAP_DEAF) {
        period_join(&gateway->deaf, (period_t){1, gateway->heard.last_ns, now});
        gateway->deaf_ns += now - gateway->heard.last_ns;
    }
    period_add(&gateway->heard, now);
    settle_commands(gateway, device, gap, now);
    if (device->heard.count)
        note_interval(device, sighting, now);
    period_add(&device->heard, now);
    evidence->gateway = gateway;
    evidence->outage_then_ns = gateway->outage_ns;
    evidence->by_the_clock |= sighting->by_the_clock;
    evidence->counter = sighting->counter;
    evidence->unconfirmed_in_a_row = 0;
}

void evidence_note_command(gateway_t *gateway, surveyed_device_t *device, int64_t now)
{
    if (!g_ptr_array_find(gateway->debtors, device, NULL))
        g_ptr_array_add(gateway->debtors, device);
    period_add(&device->evidence->owed, now);
    device->evidence->commands++;
    gateway->last_commanded = device;
}

/* A command that the gateway has refused, or never taken, was not sent. */
static void withdraw_command(gateway_t *gateway)
{
    evidence_t *evidence = gateway->last_commanded ? gateway->last_commanded->evidence : NULL;

    if (evidence && evidence->owed.count) {
        evidence->owed.count--;
        evidence->commands--;
    }
    gateway->last_commanded = NULL;
}

static severity_t severity_of(int expert_severity)
{
    if (expert_severity >= PI_ERROR)
        return SEVERITY_ERROR;
    return expert_severity >= PI_WARN ? SEVERITY_WARNING : SEVERITY_NOTE;
}

static complaint_t *complaint_for(GArray *complaints, const warning_t *warning)
{
    const trouble_t *trouble = &warning->trouble;
    unsigned texts = 0;

    for (unsigned i = 0; i < complaints->len; i++) {
        complaint_t *complaint = &g_array_index(complaints, complaint_t, i);
        bool is_other_item = complaint->hf != warning->hf && trouble->grouping != GROUP_BY_KIND;

        if (is_other_item || !g_str_equal(complaint->kind, trouble->kind))
            continue;
        texts++;
        if (trouble->grouping != GROUP_BY_TEXT || g_str_equal(complaint->text, warning->text))
            return complaint;
        if (texts == MAX_TEXTS) {
            if (!complaint->detail)
                complaint->detail = g_strdup("Further ones are counted here too.");
            return complaint;
        }
    }

    complaint_t first = {
        .hf = warning->hf,
        .severity = severity_of(warning->severity),
        .kind = trouble->kind,
        .advice = trouble->advice,
        .text = g_strdup(warning->text),
    };

    g_array_append_val(complaints, first);
    return &g_array_index(complaints, complaint_t, complaints->len - 1);
}

/* The host has asked all devices when it comes back to one. A retry does not show that. */
static void note_unanswered(gateway_t *gateway, surveyed_device_t *device, int64_t now)
{
    GPtrArray *asked = gateway->asked;

    period_add(&gateway->unanswered, now);
    if (!g_ptr_array_find(asked, device, NULL))
        g_ptr_array_add(asked, device);
    else if (asked->pdata[asked->len - 1] != device)
        gateway->asked_all = true;
}

void evidence_note_warning(gateway_t *gateway, surveyed_device_t *device, const warning_t *warning, bool in_own_frame,
                           int64_t now)
{
    const trouble_t *trouble = &warning->trouble;
    complaint_t *complaint = complaint_for(device->evidence->complaints, warning);
    bool is_unanswered = g_str_equal(trouble->kind, "unanswered");
    period_t *packets = is_unanswered ? &complaint->in_doubt : &complaint->packets;

    period_add(packets, now);
    complaint->lost += trouble->lost;
    complaint->in_other_frames |= !in_own_frame;
    if (!complaint->detail)
        complaint->detail = g_strdup(trouble->detail);
    if (is_unanswered)
        note_unanswered(gateway, device, now);
    if (g_str_equal(trouble->kind, "error_reply") || g_str_equal(trouble->kind, "duty_cycle"))
        withdraw_command(gateway);
}

/* The flow is taken over windows, as a meter may send more often than it updates its total. */
void evidence_note_volume(evidence_t *evidence, double volume, int64_t now)
{
    flow_t *flow = &evidence->flow;
    int64_t window = now - evidence->volume_ns;

    if (!flow->readings.count || window >= FLOW_WINDOW_NS) {
        bool goes_on = flow->readings.count && window <= MAX_FLOW_WINDOW_NS && volume > evidence->volume;

        if (goes_on)
            flow->least = MIN(flow->least, (volume - evidence->volume) * NS_PER_HOUR / (double)window);
        else
            *flow = (flow_t){.least = G_MAXDOUBLE};
        evidence->volume = volume;
        evidence->volume_ns = now;
    }
    period_add(&flow->readings, now);
    if (period_length(flow->readings) > period_length(evidence->longest_flow.readings))
        evidence->longest_flow = *flow;
}
