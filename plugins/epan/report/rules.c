/* Turns the evidence into findings. A false alarm costs more than a missed one: in doubt, a finding is a note.
 * docs/findings.md explains the limits.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <math.h>

#include "kit/devices.h"
#include "kit/numbers.h"
#include "report/evidence.h"

#define WEAK_DBM (-88)
#define MIN_RSSI_COUNT 5
#define MIN_COUNTED 20
#define SOME_LOSS 0.1
#define HEAVY_LOSS 0.25
#define PACE_TOLERANCE 0.25
#define LASTING_COUNT 3   /* So many failures in a row are no chance. */
#define CHANCE_SHARE 0.02 /* Of the frames, damaged or unanswered. */
#define UNCONFIRMED_SHARE 0.2
#define LONG_PAUSE_NS (6 * NS_PER_HOUR)
#define WEEKEND_NS (72 * NS_PER_HOUR)
#define EARLIEST_START_HOUR 5 /* Of a working day. */
#define EARLIEST_END_HOUR 15
#define LATEST_END_HOUR 21
#define MIN_FLOW_NS (20 * NS_PER_HOUR)
#define MIN_ABSENCE_NS (2 * NS_PER_HOUR)
#define ABSENCE_IN_RHYTHMS 8
#define ABSENCE_WITHOUT_RHYTHM_NS (12 * NS_PER_HOUR)

/* The devices of one protocol, which follow each other in the survey. */
typedef struct {
    survey_t *survey;
    surveyed_device_t **devices;
    unsigned count;
    unsigned listed;
    unsigned heard;
    bool others_heard;   /* Counts only where none of these was. */
    int64_t listened_ns; /* By the gateway that did so longest. */
    int64_t rhythm_ns;   /* The mean of the devices that have one. */
} fleet_t;

typedef struct {
    char chars[sizeof "-2147483648 days"];
} duration_t;

static const char *duration(duration_t *text, int64_t ns)
{
    static const struct {
        int64_t ns;
        const char *name;
    } units[] = {{24 * NS_PER_HOUR, "days"}, {NS_PER_HOUR, "h"}, {NS_PER_MINUTE, "min"}, {NS_PER_S, "s"}};
    size_t unit = 0;

    while (unit + 1 < G_N_ELEMENTS(units) && ns < 2 * units[unit].ns)
        unit++;
    g_snprintf(text->chars, sizeof text->chars, "%d %s", (int)((ns + units[unit].ns / 2) / units[unit].ns),
               units[unit].name);
    return text->chars;
}

/* For the arguments of a format. The text lasts to the end of the block. */
#define DURATION(ns) duration(&(duration_t){{0}}, ns)
#define COUNTED(count, noun) (unsigned)(count), (noun), (count) == 1 ? "" : "s"

const char *severity_name(severity_t severity)
{
    static const char *const names[] = {"", "note", "warning", "error"};

    return names[severity];
}

char *filter_with_text(const char *test, const char *text)
{
    char *escaped = g_strescape(text, NULL);
    char *filter = g_strdup_printf("%s \"%s\"", test, escaped);

    g_free(escaped);
    return filter;
}

char *filter_with_both(const char *test, const char *filter)
{
    return g_strdup_printf(strstr(filter, "||") ? "%s && (%s)" : "%s && %s", test, filter);
}

static severity_t warning_if(bool condition)
{
    return condition ? SEVERITY_WARNING : SEVERITY_NOTE;
}

/* The finding's filter is the device's, if it has packets. */
static finding_t *G_GNUC_PRINTF(6, 7) find(const survey_t *survey, surveyed_device_t *device, severity_t severity,
                                           const char *kind, period_t packets, const char *format, ...)
{
    finding_t *finding = g_new(finding_t, 1);
    va_list arguments;

    va_start(arguments, format);
    *finding = (finding_t){severity, kind, device, .packets = packets, .text = g_strdup_vprintf(format, arguments)};
    va_end(arguments);
    g_ptr_array_add(survey->findings, finding);
    if (!device)
        return finding;
    finding->protocol = device->protocol;
    finding->filter = packets.count ? g_strdup(device->filter) : NULL;
    if (severity > device->severity) {
        device->severity = severity;
        device->state = kind;
    }
    return finding;
}

static void G_GNUC_PRINTF(2, 3) add_sentence(finding_t *finding, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    char *sentence = g_strdup_vprintf(format, arguments);
    char *text = g_strconcat(finding->text, " ", sentence, NULL);

    va_end(arguments);
    g_free(sentence);
    g_free(finding->text);
    finding->text = text;
}

static bool is_gateway(const surveyed_device_t *device)
{
    return device->evidence->gateway && device->evidence->gateway->device == device;
}

/* Gateways */

static bool gateway_has_died(const gateway_t *gateway)
{
    return gateway->asked_all || gateway->unanswered.count >= LASTING_COUNT;
}

static void judge_gateway(const survey_t *survey, const gateway_t *gateway)
{
    period_t dead = gateway->dead;
    period_t deaf = gateway->deaf;
    int64_t deaf_ns = gateway->deaf_ns;

    if (gateway->asked_all)
        period_join(&dead, gateway->unanswered);
    if (dead.count)
        find(survey, gateway->device, SEVERITY_ERROR, "unanswered", dead,
             "No device answered %u %s%s. Check the adapter, the cable and the power of the bus.",
             COUNTED(dead.count, "request"));
    if (!gateway_has_died(gateway) && evidence_judge_gap(survey, gateway, survey->frames.last_ns) == GAP_DEAF) {
        period_join(&deaf, (period_t){1, gateway->heard.last_ns, survey->frames.last_ns});
        deaf_ns += survey->frames.last_ns - gateway->heard.last_ns;
    }
    if (deaf.count)
        find(survey, gateway->device, SEVERITY_WARNING, "silent", deaf,
             "No device was heard for %s, although several were due. Check the gateway and its antenna, and whether "
             "the capture was running.",
             DURATION(deaf_ns));
}

/* Warnings */

static char *filter_of_complaint(const surveyed_device_t *device, const complaint_t *complaint)
{
    const char *field = proto_registrar_get_abbrev(complaint->hf);

    if (g_str_equal(device->id, GATEWAY) || (!device->filter && !complaint->in_other_frames))
        return g_strdup(field);
    if (device->filter && (is_gateway(device) || !complaint->in_other_frames))
        return filter_with_both(field, device->filter);

    char *start = g_strconcat(device->id, ": ", NULL);
    char *test = filter_with_text("_ws.expert.message contains", start);
    char *filter = g_strjoin(" && ", field, test, device->has_namesake ? device->bus->filter : NULL, NULL);

    g_free(start);
    g_free(test);
    return filter;
}

static void name_most_commanded(const survey_t *survey, finding_t *finding)
{
    const surveyed_device_t *most = NULL;

    for (unsigned i = 0; i < survey->devices->len; i++) {
        const surveyed_device_t *device = survey->devices->pdata[i];

        if (device->evidence->addressed > (most ? most->evidence->addressed : 0))
            most = device;
    }
    if (most)
        add_sentence(finding, "The host sent most to %s%s%s: %u %s%s.", most->id, most->name ? ", " : "",
                     most->name ? most->name : "", COUNTED(most->evidence->addressed, "frame"));
}

static bool is_more_than_chance(const surveyed_device_t *device, uint64_t count)
{
    return count > 1 && (double)count >= CHANCE_SHARE * (double)device->evidence->frames;
}

/* Whether the device was asked while its whole line was dead, up to the end. */
static bool is_cut_off(const survey_t *survey, const surveyed_device_t *device)
{
    for (unsigned i = 0; i < survey->state->gateways->len; i++) {
        const gateway_t *gateway = survey->state->gateways->pdata[i];

        if (gateway && gateway->asked_all && g_ptr_array_find(gateway->asked, device, NULL))
            return true;
    }
    return false;
}

static finding_t *judge_unanswered(const survey_t *survey, surveyed_device_t *device, const complaint_t *complaint,
                                   severity_t ceiling)
{
    period_t in_doubt = is_cut_off(survey, device) ? (period_t){0} : complaint->in_doubt;
    period_t packets = complaint->packets;
    uint64_t in_a_row = complaint->in_a_row + in_doubt.count;

    period_join(&packets, in_doubt);
    if (!packets.count)
        return NULL;
    if (is_gateway(device) && device->evidence->gateway->heard.count && !device->evidence->gateway->has_responded &&
        !gateway_has_died(device->evidence->gateway))
        return find(survey, device, SEVERITY_NOTE, "unanswered", packets,
                    "It passes frames on, but answered none of %u %s%s. A log may leave the responses out.",
                    COUNTED(packets.count, "request"));
    /* A search of the bus tries each address a few times. */
    if (!device->heard.count && !is_gateway(device))
        return find(survey, device, MIN(ceiling, warning_if(packets.count > LASTING_COUNT)), "unanswered", packets,
                    "Answered none of %u %s%s. Check its address, power and cable.", COUNTED(packets.count, "request"));
    if (in_a_row >= LASTING_COUNT)
        return find(survey, device, ceiling, "unanswered", packets,
                    "Did not answer the last %u %s%s. Check its power and cable.", COUNTED(in_a_row, "request"));
    return find(survey, device, MIN(ceiling, warning_if(is_more_than_chance(device, packets.count))), "unanswered",
                packets, "Did not answer %u %s%s. If that is often, check the line and the host's time-out.",
                COUNTED(packets.count, "request"));
}

/* A missed turn is one trouble, whether or not its answer came after all. */
static void tell_of_late_answers(const surveyed_device_t *device, finding_t *finding)
{
    const GArray *complaints = device->evidence->complaints;

    for (unsigned i = 0; i < complaints->len; i++) {
        const complaint_t *late = &g_array_index(complaints, complaint_t, i);

        if (g_str_equal(late->kind, "late"))
            add_sentence(finding, "It may have answered late, so %u %s%s to the next request gave no reading.",
                         COUNTED(late->packets.count, "answer"));
    }
}

static void judge_complaint(const survey_t *survey, surveyed_device_t *device, const complaint_t *complaint,
                            severity_t ceiling)
{
    severity_t severity = MIN(complaint->severity, ceiling);
    const char *advice = complaint->advice;
    finding_t *finding;

    if (g_str_equal(complaint->kind, "damaged")) {
        severity = MIN(severity, warning_if(is_more_than_chance(device, complaint->packets.count)));
        if (!advice && severity > SEVERITY_NOTE)
            advice = "Check the line or the reception, and the port's settings.";
    }
    /* A key that fits all other frames is right. */
    if (g_str_equal(complaint->kind, "wrong_key") &&
        (double)complaint->packets.count < CHANCE_SHARE * (double)device->heard.count)
        severity = SEVERITY_NOTE;
    if (g_str_equal(complaint->kind, "late"))
        return;
    if (g_str_equal(complaint->kind, "unanswered"))
        finding = judge_unanswered(survey, device, complaint, severity);
    else if (complaint->lost)
        finding = find(survey, device, severity, complaint->kind, complaint->packets, "Lost %u %s%s in %u %s%s.",
                       COUNTED(complaint->lost, "frame"), COUNTED(complaint->packets.count, "gap"));
    else
        finding = find(survey, device, severity, complaint->kind, complaint->packets, "%s.", complaint->text);
    if (!finding)
        return;
    g_free(finding->filter);
    finding->filter = filter_of_complaint(device, complaint);
    if (complaint->detail)
        add_sentence(finding, "%s", complaint->detail);
    if (g_str_equal(complaint->kind, "duty_cycle"))
        name_most_commanded(survey, finding);
    if (g_str_equal(complaint->kind, "unanswered"))
        tell_of_late_answers(device, finding);
    if (advice)
        add_sentence(finding, "%s", advice);
}

/* Devices */

/* Whether all its frames fell into one working day, up to the end of that, in the computer's time zone. */
static bool may_keep_working_hours(const surveyed_device_t *device)
{
    GDateTime *last = g_date_time_new_from_unix_local(device->heard.last_ns / NS_PER_S);
    int hour = g_date_time_get_hour(last);
    int64_t since_start = (hour - EARLIEST_START_HOUR) * NS_PER_HOUR + g_date_time_get_minute(last) * NS_PER_MINUTE;

    g_date_time_unref(last);
    return hour >= EARLIEST_END_HOUR && hour < LATEST_END_HOUR && period_length(device->heard) <= since_start;
}

static void judge_silence(const fleet_t *fleet, surveyed_device_t *device)
{
    const evidence_t *evidence = device->evidence;
    int64_t silence = evidence_silence(device);
    int64_t last = device->heard.last_ns;

    /* With no other device, only the gateway's own frames show that time has passed. */
    if (fleet->heard == 1 && device->heard.count)
        silence += evidence->gateway->device->heard.last_ns - evidence->gateway->heard.last_ns;
    if (!evidence_is_overdue(evidence, silence))
        return;

    /* Some meters rest at night, and longer at weekends. */
    bool takes_rests = evidence->longest_ns >= LONG_PAUSE_NS && evidence->longest_ns / 8 > device->interval_ns;
    bool may_rest = silence < WEEKEND_NS && may_keep_working_hours(device);
    finding_t *finding =
        find(fleet->survey, device, warning_if(!takes_rests && !may_rest), "silent", (period_t){1, last, last},
             "Silent for %s; it sent every %s.", DURATION(silence), DURATION(device->interval_ns));

    if (takes_rests)
        add_sentence(finding, "It has come back after %s before.", DURATION(evidence->longest_ns));
    else if (may_rest)
        add_sentence(finding, "It may send only during working hours.");
    add_sentence(finding, "Check its battery or power, and whether it was moved.");
}

/* The share of its frames that a device's counter shows to be lost, or NAN. A counter that also counts other things
 * skips without taking longer. */
static double loss_of(const evidence_t *evidence)
{
    const counted_t *single = &evidence->single;
    const counted_t *skipping = &evidence->skipping;
    uint64_t count = single->count + skipping->count;

    if (count < MIN_COUNTED || single->count < count / 4)
        return NAN;
    if (!skipping->count)
        return 0;

    double pace = (skipping->ns / (double)skipping->steps) / (single->ns / (double)single->steps);

    return fabs(pace - 1) > PACE_TOLERANCE ? NAN : 1 - (double)count / (double)(single->steps + skipping->steps);
}

static void judge_reception(const survey_t *survey, surveyed_device_t *device)
{
    const evidence_t *evidence = device->evidence;
    double loss = loss_of(evidence);

    if (evidence->rssi_count >= MIN_RSSI_COUNT && device->rssi < WEAK_DBM) {
        bool gets_through = loss < SOME_LOSS || (evidence->relayed + device->copies) * 2 > device->heard.count;
        finding_t *finding = find(survey, device, warning_if(!gets_through), "weak", device->heard,
                                  "Barely heard, at %.0f dBm on average.", device->rssi);

        if (!isnan(loss))
            add_sentence(finding, "%.0f %% of its frames were lost.", 100 * loss);
        if (!gets_through)
            add_sentence(finding, "Move it or the antenna, or add a repeater.");
    } else if (loss >= HEAVY_LOSS) {
        find(survey, device, SEVERITY_WARNING, "lost", device->heard,
             "Its counter shows that %.0f %% of its frames were lost. Look for interference, or move the antenna.",
             100 * loss);
    }
    if (evidence->relayed)
        find(survey, device, SEVERITY_NOTE, "repeated", device->heard, "%u of %u %s%s came only through a repeater.",
             (unsigned)evidence->relayed, COUNTED(device->heard.count, "frame"));
    else if (device->copies)
        find(survey, device, SEVERITY_NOTE, "repeated", evidence->copies,
             "Heard directly, and another %u %s%s through a repeater.", COUNTED(device->copies, "time"));
}

/* The commands behind the last frame that was heard count only if the gateway was still at work. */
static period_t still_owed(const survey_t *survey, const surveyed_device_t *device)
{
    for (unsigned i = 0; device->evidence->owed.count && i < survey->state->gateways->len; i++) {
        const gateway_t *gateway = survey->state->gateways->pdata[i];

        if (!gateway || !g_ptr_array_find(gateway->debtors, device, NULL))
            continue;

        period_t owed = device->evidence->owed;
        bool may_be_deaf =
            gateway->debtors->len > 1 || evidence_judge_gap(survey, gateway, gateway->frames.last_ns) != GAP_ORDINARY;

        if (may_be_deaf || gateway->unanswered.count || !gateway->device->heard.count)
            break;
        if (gateway->frames.last_ns - owed.last_ns <= CONFIRMATION_NS)
            owed.count = period_length(owed) > CONFIRMATION_NS ? owed.count - 1 : 0;
        return owed;
    }
    return (period_t){0};
}

static void judge_commands(const survey_t *survey, surveyed_device_t *device)
{
    const evidence_t *evidence = device->evidence;
    period_t owed = still_owed(survey, device);
    period_t unconfirmed = evidence->unconfirmed;

    period_join(&unconfirmed, owed);

    bool is_lasting = evidence->unconfirmed_in_a_row + owed.count >= LASTING_COUNT;
    bool is_frequent = unconfirmed.count >= LASTING_COUNT &&
                       (double)unconfirmed.count >= UNCONFIRMED_SHARE * (double)evidence->commands;

    if (unconfirmed.count)
        find(survey, device, warning_if(is_lasting || is_frequent), "unconfirmed", unconfirmed,
             "Did not confirm %u of %u %s%s%s. Check its power and range, and that it is taught in and set to report.",
             (unsigned)unconfirmed.count, COUNTED(evidence->commands, "command"),
             device->heard.count ? "" : ", and was never heard");
}

static void judge_flow(const survey_t *survey, surveyed_device_t *device)
{
    const flow_t *flow = &device->evidence->longest_flow;
    number_text_t litres;

    if (period_length(flow->readings) >= MIN_FLOW_NS)
        find(survey, device, SEVERITY_NOTE, "continuous_flow", flow->readings,
             "Never stood still in %s: %s l/h or more. Look for a running toilet or a leak.",
             DURATION(period_length(flow->readings)), number_with_decimals(&litres, 1000 * flow->least, 1));
}

static void judge_absence(const fleet_t *fleet, surveyed_device_t *device)
{
    int64_t enough_ns = ABSENCE_WITHOUT_RHYTHM_NS;

    if (fleet->rhythm_ns)
        enough_ns = MAX(MIN_ABSENCE_NS, ABSENCE_IN_RHYTHMS * MIN(fleet->rhythm_ns, INT64_MAX / ABSENCE_IN_RHYTHMS));
    /* A table in the preferences may serve many sites. */
    if (!known_list_is_set())
        find(fleet->survey, device, SEVERITY_NOTE, "never_heard", device->heard, "In your table, but not heard.");
    else if (!device->evidence->by_the_clock)
        find(fleet->survey, device, SEVERITY_NOTE, "never_heard", device->heard,
             "Listed, but not heard. It may send only when it is used.");
    else if (fleet->listened_ns < enough_ns)
        find(fleet->survey, device, SEVERITY_NOTE, "never_heard", device->heard,
             "Listed, but not heard. The capture is too short to tell why.");
    else
        find(fleet->survey, device, SEVERITY_WARNING, "never_heard", device->heard,
             "Listed, but not heard in %s. Check its id in the list, its battery and its range.",
             DURATION(fleet->listened_ns));
}

static void judge_fleet(const fleet_t *fleet)
{
    const survey_t *survey = fleet->survey;
    unsigned neighbours = 0;
    period_t of_neighbours = {0};

    for (unsigned i = 0; i < fleet->count; i++) {
        surveyed_device_t *device = fleet->devices[i];
        const GArray *complaints = device->evidence->complaints;
        /* What the host itself talks to is its own. */
        bool is_neighbour = known_list_is_set() && fleet->listed && !device->listed && device->heard.count &&
                            !device->evidence->addressed && !is_gateway(device);

        for (unsigned k = 0; k < complaints->len; k++) {
            const complaint_t *complaint = &g_array_index(complaints, complaint_t, k);

            if (!is_neighbour || !g_str_has_prefix(complaint->kind, "no_"))
                judge_complaint(survey, device, complaint, is_neighbour ? SEVERITY_NOTE : SEVERITY_ERROR);
        }
        if (is_neighbour) {
            neighbours++;
            period_join(&of_neighbours, device->heard);
            device->state = "not_listed";
            device->severity = SEVERITY_NOTE;
        } else if (!is_gateway(device)) {
            judge_silence(fleet, device);
            judge_reception(survey, device);
            judge_commands(survey, device);
            judge_flow(survey, device);
        }
        if (device->listed && !device->heard.count && !device->state && fleet->heard)
            judge_absence(fleet, device);
    }
    if (neighbours)
        find(survey, NULL, SEVERITY_NOTE, "not_listed", of_neighbours,
             "Heard, but not listed: %u %s%s. Look in the table of devices for one of yours.",
             COUNTED(neighbours, "device"))
            ->protocol = fleet->devices[0]->protocol;
    if (known_list_is_set() && fleet->listed && !fleet->heard) {
        bool is_deaf = !fleet->others_heard && period_length(survey->frames) >= MIN_ABSENCE_NS;

        find(survey, NULL, warning_if(is_deaf), "never_heard", (period_t){0},
             "None of %u listed %s%s was heard. Check the gateway, its antenna and its radio mode.",
             COUNTED(fleet->listed, "device"))
            ->protocol = fleet->devices[0]->protocol;
    }
}

static bool was_heard(const surveyed_device_t *device)
{
    return device->heard.count && !is_gateway(device);
}

static fleet_t fleet_from(survey_t *survey, unsigned first)
{
    fleet_t fleet = {survey, (surveyed_device_t **)survey->devices->pdata + first, .count = 0};
    unsigned rhythms = 0;
    double rhythm_sum = 0;

    for (; first + fleet.count < survey->devices->len; fleet.count++) {
        const surveyed_device_t *device = fleet.devices[fleet.count];
        const gateway_t *gateway = device->evidence->gateway;

        if (!g_str_equal(device->protocol, fleet.devices[0]->protocol))
            break;
        fleet.listed += device->listed;
        if (!was_heard(device))
            continue;
        fleet.heard++;
        fleet.listened_ns = MAX(fleet.listened_ns, period_length(gateway->heard) - gateway->outage_ns);
        rhythms += device->interval_ns > 0;
        rhythm_sum += (double)device->interval_ns;
    }
    fleet.rhythm_ns = rhythms ? (int64_t)(rhythm_sum / rhythms) : 0;
    return fleet;
}

/* By severity and kind, which puts the alarms first. The sort is stable, so equals stay in the order of their devices.
 */
static int sort_findings(const void *one, const void *other)
{
    const finding_t *a = *(finding_t *const *)one;
    const finding_t *b = *(finding_t *const *)other;

    if (a->severity != b->severity)
        return (int)b->severity - (int)a->severity;
    return strcmp(a->kind, b->kind);
}

static void say_if_all_is_well(const survey_t *survey)
{
    const finding_t *worst = survey->findings->len ? survey->findings->pdata[0] : NULL;

    if (worst && worst->severity > SEVERITY_NOTE)
        return;
    if (survey->frames.count)
        find(survey, NULL, SEVERITY_NOTE, "ok", survey->frames, "No fault was found in %u %s%s.",
             COUNTED(survey->frames.count, "frame"));
    else
        find(survey, NULL, SEVERITY_NOTE, "empty", survey->frames,
             "There is no frame of a protocol that fieldtap knows.");
    g_ptr_array_insert(survey->findings, 0, g_ptr_array_steal_index(survey->findings, survey->findings->len - 1));
}

void rules_apply(survey_t *survey)
{
    bool any_heard = false;

    for (unsigned i = 0; i < survey->state->gateways->len; i++) {
        const gateway_t *gateway = survey->state->gateways->pdata[i];

        if (gateway) {
            judge_gateway(survey, gateway);
            any_heard |= gateway->heard.count > 0;
        }
    }
    for (unsigned first = 0; first < survey->devices->len;) {
        fleet_t fleet = fleet_from(survey, first);

        fleet.others_heard = any_heard;
        judge_fleet(&fleet);
        first += fleet.count;
    }
    g_ptr_array_sort(survey->findings, sort_findings);
    say_if_all_is_well(survey);
}
