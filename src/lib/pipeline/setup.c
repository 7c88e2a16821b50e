#include "pipeline/setup.h"

#include "forecast/probability.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define OF(key) qk_setting(keys, QK_KEY_##key)

enum { ALIGN_PEAK = 2 }; /* among the words of time.align */

static qk_time time_of(const qk_key_values *keys) {
  const double asked =
      OF(SAMPLES) + OF(DURATION) * OF(SAMPLE_RATE) + OF(ORBITS) * OF(SAMPLES_PER_ORBIT);
  const bool has_length = OF(SAMPLES) + OF(DURATION) + OF(ORBITS) > 0;
  /* 1.1 × 100 is a little over 110 in binary, but means 110. */
  const double samples =
      fabs(asked - rint(asked)) <= 4 * DBL_EPSILON * asked ? rint(asked) : ceil(asked);
  return (qk_time){has_length ? (uint64_t)fmax(1, fmin(samples, 0x1p63)) : 0,
                   OF(SAMPLES_PER_ORBIT),
                   OF(SAMPLE_RATE),
                   OF(ALIGN) != 0,
                   OF(ALIGN) == ALIGN_PEAK,
                   OF(AFTER_PEAK)};
}

/* The end is included, though (0.3 − 0.1) / 0.1 is a little under 2 in binary. */
static double frequency_count(const qk_key_values *keys) {
  const double max = OF(MAX_FREQUENCY);
  return floor((max - OF(MIN_FREQUENCY) + 4 * DBL_EPSILON * max) / OF(FREQUENCY_STEP)) + 1;
}

static qk_frequency_grid frequencies_of(const qk_key_values *keys) {
  if (!keys->given[QK_KEY_MAX_FREQUENCY])
    return (qk_frequency_grid){0};
  return (qk_frequency_grid){(uint64_t)fmax(1, fmin(frequency_count(keys), 0x1p63)),
                             OF(MIN_FREQUENCY), OF(FREQUENCY_STEP)};
}

static bool is_lisa(const qk_noise *noise) {
  return !noise->curve && noise->built_in == QK_LISA;
}

static qk_detector detector_of(const char *name, const qk_key_values *keys,
                               const qk_stored_curve *curve, const qk_survey_settings *survey) {
  const double duration = keys->given[QK_KEY_OBSERVING_TIME] ? OF(OBSERVING_TIME) : INFINITY;
  qk_detector detector = {.noise = {.limits = {OF(MINIMUM_FREQUENCY), OF(MAXIMUM_FREQUENCY)},

                                    .foreground_time = duration},
                          .observation = {duration, OF(DETECTOR_ALIGN) != 0}};
  memcpy(detector.name, name, strnlen(name, sizeof detector.name - 1));
  if (curve->is_in_use) {
    detector.noise.curve = curve->values.data;
    detector.noise.curve_rows = curve->rows;
    detector.noise.curve_revision = curve->revision;
  } else {
    detector.noise.built_in =
        keys->given[QK_KEY_NOISE] ? (int)OF(NOISE) : (int)fmax(0, qk_site_curve(name, keys));
  }
  detector.noise.confusion = is_lisa(&detector.noise) && OF(CONFUSION) != 0;
  qk_place_detector(keys, survey, &detector);
  return detector;
}

/* The name under which the group `detector` is shown, where it is the one instrument. */
static const char *single_name(const qk_settings *settings) {
  return settings->curve.is_in_use ? "detector"
                                   : qk_built_in_names[(int)settings->keys.value[QK_KEY_NOISE]];
}

/* Without `detectors`, a reach is that of the group `detector`. */
static size_t instrument_count(const qk_settings *settings) {
  const bool *given = settings->keys.given;
  return settings->detector_count ? settings->detector_count
                                  : given[QK_KEY_NOISE] && given[QK_KEY_REACH_SNR];
}

const char *qk_instrument_name(const qk_settings *settings, size_t index) {
  if (index >= instrument_count(settings))
    return NULL;
  return settings->detector_count ? settings->detectors[index].name : single_name(settings);
}

static void list_detectors(const qk_settings *settings, qk_detector_list *list) {
  const qk_key_values *keys = &settings->keys;
  list->count = 0;
  list->has_single = keys->given[QK_KEY_NOISE];
  if (list->has_single)
    list->of[list->count++] =
        detector_of(single_name(settings), keys, &settings->curve, &(qk_survey_settings){0});
  for (size_t k = 0; k < settings->detector_count; k++) {
    const qk_detector_settings *own = &settings->detectors[k];
    list->of[list->count++] = detector_of(own->name, &own->keys, &own->curve, &own->survey);
  }
  list->instrument_count = instrument_count(settings);
  qk_error unused; /* check_networks reports it */
  (void)qk_list_networks(&settings->networks, list, &unused);
}

void qk_setup_of(const qk_settings *settings, qk_setup *setup) {
  const qk_key_values *keys = &settings->keys;
  const qk_neighbour_requests *requests = &settings->requests;
  setup->model = qk_model_of(keys);
  setup->time = time_of(keys);
  setup->times_in_seconds = OF(TIME_UNIT) != 0;
  setup->frequencies = frequencies_of(keys);
  setup->lines = (size_t)OF(LINES);
  list_detectors(settings, &setup->detectors);
  setup->reach_snr = OF(REACH_SNR);
  setup->detection_snr = OF(DETECTION_SNR);
  setup->energy_bins =
      (qk_frequency_bins){OF(ENERGY_MIN), OF(ENERGY_MAX), (size_t)OF(ENERGY_COUNT)};
  /* The requests are large, and the C interface comes here for every binary. */
  if (requests->has_template || requests->has_fisher || setup->requests.has_template ||
      setup->requests.has_fisher)
    setup->requests = *requests;
}

/* What each check below is given. */
typedef struct {
  const qk_settings *settings;
  const qk_key_values *keys;
  qk_parameter_set parameters; /* those that are given */
  qk_setup *setup;
  qk_fault *fault;
} context;

#define REFUSE(key, ...) QK_FAULT(c->fault, key, __VA_ARGS__)

static bool check_model(const context *c) {
  return qk_model_check(c->keys, c->parameters, c->fault);
}

static bool check_time(const context *c) {
  const bool *given = c->keys->given;
  const bool has_mass = c->parameters & QK_PHYSICAL_MASSES;
  const bool in_seconds = given[QK_KEY_DURATION] || given[QK_KEY_SAMPLE_RATE];
  const bool in_orbits = given[QK_KEY_ORBITS] || given[QK_KEY_SAMPLES_PER_ORBIT];
  const qk_key length = in_seconds ? QK_KEY_DURATION : QK_KEY_ORBITS;
  const qk_key rate = in_seconds ? QK_KEY_SAMPLE_RATE : QK_KEY_SAMPLES_PER_ORBIT;
  const qk_key either = given[length] ? length : rate;
  if (in_seconds && in_orbits)
    return REFUSE(either, "orbits and seconds cannot be mixed: give orbits and samples_per_orbit, "
                          "or duration and sample_rate");
  if (c->setup->times_in_seconds && !has_mass)
    return REFUSE(QK_KEY_TIME_UNIT, "times in seconds need a mass: add one, or give them in M");
  if (given[length] && !given[rate])
    return REFUSE(length, "needs %s beside it", qk_keys[rate].name);
  if (given[QK_KEY_AFTER_PEAK] && c->setup->time.after_peak != 0 && !c->setup->time.align_peak)
    return REFUSE(QK_KEY_AFTER_PEAK, "needs align = \"peak\" beside it");
  if (c->setup->time.align_peak && !has_mass)
    return REFUSE(QK_KEY_ALIGN, "\"peak\" counts in seconds, which needs a mass");
  if (!given[rate])
    return !(given[QK_KEY_SAMPLES] || given[QK_KEY_ALIGN]) ||
           REFUSE(given[QK_KEY_SAMPLES] ? QK_KEY_SAMPLES : QK_KEY_ALIGN,
                  "needs sample_rate or samples_per_orbit beside it");
  if (in_seconds && !has_mass)
    return REFUSE(either,
                  "is in %s, which needs a mass: add one, or give orbits and samples_per_orbit",
                  given[length] ? "seconds" : "Hz");
  if (given[length] && given[QK_KEY_SAMPLES])
    return REFUSE(QK_KEY_SAMPLES, "cannot go with duration or orbits: give one of them");
  if (c->setup->model.decay)
    return true;
  if (c->setup->time.align_end)
    return REFUSE(QK_KEY_ALIGN, "\"%s\" " QK_NEEDS_INSPIRAL_TEXT ": a fixed orbit has no end",
                  c->setup->time.align_peak ? "peak" : "end");
  return given[length] || given[QK_KEY_SAMPLES] ||
         QK_MISSING(c->fault, length, "an orbit that does not decay has no end");
}

static bool check_frequencies(const context *c) {
  const qk_key_values *keys = c->keys;
  if (!keys->given[QK_KEY_MAX_FREQUENCY])
    return true;
  if (!c->setup->model.decay)
    return REFUSE(QK_KEY_MAX_FREQUENCY, QK_NEEDS_INSPIRAL_TEXT
                  ": a fixed orbit has only lines, which \"spectrum\" stores");
  if (OF(MIN_FREQUENCY) > OF(MAX_FREQUENCY))
    return REFUSE(QK_KEY_MIN_FREQUENCY, "%.15g is above max, %.15g", OF(MIN_FREQUENCY),
                  OF(MAX_FREQUENCY));
  if (!(frequency_count(keys) <= QK_MOST_FREQUENCIES))
    return REFUSE(QK_KEY_FREQUENCY_STEP, "%.3g frequencies are past the limit of %g",
                  frequency_count(keys), QK_MOST_FREQUENCIES);
  return (c->parameters & QK_PHYSICAL_MASSES) ||
         REFUSE(QK_KEY_MAX_FREQUENCY, "is in Hz, which needs a mass");
}

/* The rules of any one detector, which was made from these keys. */
static bool check_detector(const context *c, const qk_detector *detector,
                           const qk_key_values *keys) {
  if (!keys->given[QK_KEY_NOISE] && qk_site_curve(detector->name, keys) < 0)
    return REFUSE(QK_KEY_NOISE, "needs a curve, or one of %s",
                  qk_key_range(&qk_keys[QK_KEY_NOISE]).text);
  if (!c->setup->model.decay && !keys->given[QK_KEY_OBSERVING_TIME])
    return QK_MISSING(c->fault, QK_KEY_OBSERVING_TIME,
                      "an orbit that does not decay has no end, so give it in seconds");
  if (!c->setup->model.decay && detector->observation.align_end)
    return REFUSE(QK_KEY_DETECTOR_ALIGN,
                  "\"end\" " QK_NEEDS_INSPIRAL_TEXT ": a fixed orbit has no end");
  if (!is_lisa(&detector->noise) && keys->value[QK_KEY_CONFUSION] != 0)
    return REFUSE(QK_KEY_CONFUSION,
                  "applies only to noise = \"lisa\": any other curve is used as it is");
  if (qk_noise_check(&detector->noise, c->fault->error))
    return true;
  c->fault->key = QK_KEY_MINIMUM_FREQUENCY;
  c->fault->names_key = true;
  return false;
}

static bool check_detectors(const context *c) {
  const qk_settings *settings = c->settings;
  const qk_detector_list *list = &c->setup->detectors;
  const qk_key stray = list->has_single ? QK_KEY_COUNT : qk_first_given(c->keys, "detector");
  if (stray != QK_KEY_COUNT)
    return REFUSE(stray, "needs noise: give a name or a curve%s",
                  list->count ? ". Each of detectors has its own" : "");
  if (list->count && !(c->parameters & QK_DISTANCES))
    return REFUSE(list->has_single ? QK_KEY_NOISE : QK_KEY_DETECTORS,
                  "needs a mass, and luminosity_distance or redshift, among the parameters");
  static const qk_key of_sites[] = {QK_KEY_SITE, QK_KEY_FINITE_ARMS, QK_KEY_DUTY};
  for (size_t k = 0; k < sizeof of_sites / sizeof of_sites[0]; k++)
    if (c->keys->given[of_sites[k]])
      return REFUSE(
          of_sites[k],
          "applies to a member of detectors: the group detector is averaged over the sky");
  if (list->has_single && !check_detector(c, &list->of[0], c->keys))
    return false;
  for (size_t k = 0; k < settings->detector_count; k++) {
    const qk_detector_settings *own = &settings->detectors[k];
    if (!check_detector(c, qk_instrument(list, k), &own->keys) ||
        !qk_site_check(qk_instrument(list, k), &own->keys, &own->survey, c->fault)) {
      c->fault->detector = own->name;
      return false;
    }
  }
  return true;
}

static bool check_networks(const context *c) {
  qk_detector_list *list = &c->setup->detectors;
  c->fault->key = QK_KEY_NETWORKS;
  if (!qk_list_networks(&c->settings->networks, list, c->fault->error))
    return false;
  c->fault->key = c->settings->detector_count ? QK_KEY_DETECTORS : QK_KEY_NOISE;
  return !qk_has_position(c->parameters) ||
         (qk_require_sites(list, ~(qk_members)0, "a position on the sky", c->fault->error) &&
          qk_channel_names_check(list, c->fault->error));
}

static bool check_reach(const context *c) {
  if (!c->keys->given[QK_KEY_REACH_SNR])
    return true;
  if (!c->setup->detectors.count)
    return REFUSE(QK_KEY_REACH_SNR, "needs noise or detectors, as in detectors = [\"et\", \"ce\"]");
  return c->setup->model.decay || REFUSE(QK_KEY_REACH_SNR, QK_NEEDS_INSPIRAL_TEXT);
}

static bool check_detection(const context *c) {
  const qk_detector_list *list = &c->setup->detectors;
  if (!c->keys->given[QK_KEY_DETECTION_SNR])
    return true;
  if (!c->settings->detector_count)
    return REFUSE(QK_KEY_DETECTION_SNR, "needs detectors, as in detectors = [\"H1\", \"L1\"]");
  c->fault->key = QK_KEY_DETECTION_SNR;
  for (const qk_network *network = list->networks; network < list->networks + list->network_count;
       network++) {
    int intermittent = 0;
    for (size_t k = 0; k < list->instrument_count; k++)
      intermittent += qk_is_member(network->members, k) && qk_instrument(list, k)->duty < 1;
    if (intermittent > QK_MOST_INTERMITTENT)
      return REFUSE(QK_KEY_DETECTION_SNR,
                    "the network %s has %d detectors with a duty under 1, and the limit is %d",
                    network->name, intermittent, QK_MOST_INTERMITTENT);
    if (!qk_require_sites(list, network->members, "a detection probability", c->fault->error))
      return false;
  }
  return true;
}

static bool check_energy_spectrum(const context *c) {
  const qk_key first = qk_first_given(c->keys, "energy_spectrum");
  const qk_frequency_bins *bins = &c->setup->energy_bins;
  if (first == QK_KEY_COUNT)
    return true;
  QK_FOR_EACH_KEY(key, "energy_spectrum")
    if (!c->keys->given[key])
      return QK_MISSING(c->fault, key, "an energy spectrum needs min, max and count");
  if (!(bins->max > bins->min))
    return REFUSE(QK_KEY_ENERGY_MAX, "%.15g is not above min, %.15g", bins->max, bins->min);
  if (!c->setup->model.decay)
    return REFUSE(first, QK_NEEDS_INSPIRAL_TEXT ": a fixed orbit radiates for ever");
  return ((c->parameters & QK_PHYSICAL_MASSES) && (c->parameters & QK_DISTANCES)) ||
         REFUSE(first, "needs a mass, and a redshift or luminosity_distance");
}

/* A template and a Fisher matrix are both for the detector of the group `detector`. */
static bool check_has_single(const context *c, qk_key group) {
  return c->setup->detectors.has_single ||
         REFUSE(group,
                "needs the %sdetector that it is for: give noise, which a study writes as detector "
                "= { noise = \"aligo\"; };",
                c->setup->detectors.count ? "one " : "");
}

static bool check_template(const context *c) {
  qk_neighbour_requests *requests = &c->setup->requests;
  c->fault->key = QK_KEY_TEMPLATE;
  return !requests->has_template ||
         (qk_template_check(&requests->template, &requests->template_keys, c->keys,
                            c->fault->error) &&
          check_has_single(c, QK_KEY_TEMPLATE));
}

/* Finds the members of a Fisher matrix's network. */
static bool check_fisher_network(const context *c, qk_network *wanted) {
  const qk_detector_list *list = &c->setup->detectors;
  char names[QK_MOST_NETWORKS * (QK_INSTRUMENT_NAME_SIZE + 2)] = "";
  for (size_t k = 0; k < list->network_count; k++) {
    if (strcasecmp(list->networks[k].name, wanted->name) == 0) {
      *wanted = list->networks[k];
      return (c->parameters & QK_BIT(QK_RA)) ||
             REFUSE(QK_KEY_FISHER, "a network needs the source's position: give ra and dec");
    }
    (void)snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", k ? ", " : "",
                   list->networks[k].name);
  }
  return REFUSE(QK_KEY_FISHER, "there is no network \"%s\": %s%s", wanted->name,
                *names ? "those here are " : "give detectors", names);
}

static bool check_fisher(const context *c) {
  qk_neighbour_requests *requests = &c->setup->requests;
  c->fault->key = QK_KEY_FISHER;
  return !requests->has_fisher ||
         (qk_fisher_check(&requests->fisher, c->keys, c->fault->error) &&
          (*requests->fisher.network.name ? check_fisher_network(c, &requests->fisher.network)
           : c->setup->detectors.has_single || !c->setup->detectors.count
               ? check_has_single(c, QK_KEY_FISHER)
               : REFUSE(QK_KEY_FISHER,
                        "needs the one detector that it is for, as in detector = { noise = "
                        "\"aligo\"; }; or a position and a network, as in network = \"%s\"",
                        c->setup->detectors.networks[0].name)));
}

bool qk_settings_check(const qk_settings *settings, qk_parameter_set given, qk_setup *setup,
                       qk_fault *fault) {
  const context c = {settings, &settings->keys, given, setup, fault};
  qk_setup_of(settings, setup);
  return check_model(&c) && check_time(&c) && check_frequencies(&c) && check_detectors(&c) &&
         check_networks(&c) && check_reach(&c) && check_detection(&c) &&
         check_energy_spectrum(&c) && check_template(&c) && check_fisher(&c);
}
