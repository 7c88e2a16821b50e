#include "pipeline/site_settings.h"

#include "response/mean_response.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

const qk_survey_field qk_survey_fields[QK_SURVEY_FIELDS] = {
    {"latitude", -90, 90, true},    {"longitude", -360, 360, true}, {"elevation", -2e4, 2e4, false},
    {"x_azimuth", -360, 360, true}, {"y_azimuth", -360, 360, true}, {"x_tilt", -90, 90, false},
    {"y_tilt", -90, 90, false},     {"arm", 1, 1e6, false}};

enum { ARM_FIELD = 7 };

bool qk_set_survey_field(qk_survey_settings *survey, const char *name, double value,
                         qk_error *error) {
  for (int k = 0; k < QK_SURVEY_FIELDS; k++) {
    const qk_survey_field *field = &qk_survey_fields[k];
    if (strcmp(name, field->name) != 0)
      continue;
    if (!(value >= field->min && value <= field->max))
      return QK_FAIL(error,
                     "%.15g is out of range [%g, %g]: a site's angles are in degrees, and its "
                     "lengths in metres",
                     value, field->min, field->max);
    survey->given |= 1U << k;
    survey->values[k] = value;
    return true;
  }
  return QK_FAIL(error, "a site's keys are latitude, longitude, elevation, x_azimuth, y_azimuth, "
                        "x_tilt, y_tilt and arm");
}

static const qk_known_site *site_of_curve(int built_in) {
  static const char *const sites[][2] = {
      {"aligo", "H1"}, {"aplus", "H1"}, {"virgo", "V1"}, {"kagra", "K1"}, {"et", "ETS"}};
  if (built_in < 0)
    return NULL;
  for (size_t k = 0; k < sizeof sites / sizeof sites[0]; k++)
    if (strcmp(qk_built_in_names[built_in], sites[k][0]) == 0)
      return qk_known_site_named(sites[k][1]);
  return qk_known_site_named(qk_built_in_names[built_in]);
}

const qk_known_site *qk_default_site(const char *name, const qk_key_values *keys, int built_in) {
  if (keys->given[QK_KEY_SITE])
    return qk_known_site_named(qk_keys[QK_KEY_SITE].choices[(int)keys->value[QK_KEY_SITE]]);
  const qk_known_site *site = qk_known_site_named(name);
  site = site ? site : site_of_curve(qk_built_in_named(qk_span_of(name)));
  return site ? site : site_of_curve(built_in);
}

const char *qk_known_detector_name(const char *name) {
  const int built_in = qk_built_in_named(qk_span_trim(qk_span_of(name)));
  const qk_known_site *site = qk_known_site_named(name);
  return built_in >= 0 ? qk_built_in_names[built_in] : site ? site->name : NULL;
}

int qk_site_curve(const char *name, const qk_key_values *keys) {
  const qk_known_site *site = qk_default_site(name, keys, -1);
  return site && site->curve ? qk_built_in_named(qk_span_of(site->curve)) : -1;
}

void qk_place_detector(const qk_key_values *keys, const qk_survey_settings *survey,
                       qk_detector *detector) {
  qk_noise *noise = &detector->noise;
  const qk_known_site *known =
      qk_default_site(detector->name, keys, noise->curve ? -1 : noise->built_in);
  const double *v = survey->values;
  if (survey->given)
    detector->site =
        qk_ground_site(&(qk_site_survey){v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]}, false);
  else if (known)
    detector->site = qk_site_of(known);
  if (keys->given[QK_KEY_FINITE_ARMS])
    detector->site.finite_arms = keys->value[QK_KEY_FINITE_ARMS] != 0;
  detector->duty = qk_setting(keys, QK_KEY_DUTY);
  if (detector->site.kind == QK_NO_SITE)
    return;
  /* Where the curve of one L is known, that is each channel's noise. Otherwise the noise is what
   * makes the site's average the detector's S_n. */
  detector->noise_factor = qk_long_wave_response(&detector->site);
  if (detector->site.kind != QK_ON_GROUND)
    return;
  if (!keys->given[QK_KEY_NOISE])
    noise->response = detector->noise_factor;
  else if (!noise->curve && qk_built_ins[noise->built_in].response < 1)
    detector->noise_factor = qk_built_ins[noise->built_in].response;
  else if (noise->curve && keys->value[QK_KEY_RESPONSE] + keys->value[QK_KEY_OF_ONE_L] != 0)
    detector->noise_factor = 1 / QK_RIGHT_ANGLE_FACTOR;
}

bool qk_site_check(const qk_detector *detector, const qk_key_values *keys,
                   const qk_survey_settings *survey, qk_fault *fault) {
  for (int k = 0; survey->given && k < QK_SURVEY_FIELDS; k++)
    if (qk_survey_fields[k].is_required && !(survey->given >> k & 1))
      return QK_FAULT(
          fault, QK_KEY_SITE,
          "%s is missing: a site needs latitude, longitude, x_azimuth and y_azimuth, in "
          "degrees",
          qk_survey_fields[k].name);
  if (survey->given && keys->given[QK_KEY_SITE])
    return QK_FAULT(fault, QK_KEY_SITE, "is given twice: give a name, or the site's numbers");
  if (survey->given && qk_long_wave_response(&detector->site) < 1e-6)
    return QK_FAULT(fault, QK_KEY_SITE, "the two arms are parallel, so they measure no strain");
  if (keys->given[QK_KEY_FINITE_ARMS] && detector->site.kind == QK_NO_SITE)
    return QK_FAULT(fault, QK_KEY_FINITE_ARMS, "needs a site");
  return !(survey->given && detector->site.finite_arms && !(survey->given >> ARM_FIELD & 1)) ||
         QK_FAULT(fault, QK_KEY_FINITE_ARMS, "needs the site's arm, in metres");
}

bool qk_set_network(qk_network_settings *networks, const char *name, const char *members,
                    qk_error *error) {
  if (!qk_detector_name_check(name, strlen(name), error))
    return QK_FAIL(error,
                   "a network's name is a letter, then up to %d letters, digits or underscores",
                   QK_INSTRUMENT_NAME_SIZE - 2);
  if (!members || !members[strspn(members, ", ")])
    return QK_FAIL(error, "it takes the names of detectors, such as H1 and L1");
  if (strlen(members) >= sizeof networks->of[0].members)
    return QK_FAIL(error, "it names too many detectors");
  size_t k = 0;
  while (k < networks->count && strcasecmp(networks->of[k].name, name) != 0)
    k++;
  if (k == QK_MOST_NETWORKS)
    return QK_FAIL(error, "the most networks is %d", QK_MOST_NETWORKS);
  networks->count += k == networks->count;
  (void)snprintf(networks->of[k].name, sizeof networks->of[k].name, "%s", name);
  (void)snprintf(networks->of[k].members, sizeof networks->of[k].members, "%s", members);
  return true;
}

static bool add_member(const qk_detector_list *list, const char *name, size_t size,
                       qk_network *network, qk_error *error) {
  char names[512] = "";
  for (size_t k = 0; k < list->instrument_count; k++) {
    const char *own = qk_instrument(list, k)->name;
    if (strlen(own) == size && strncasecmp(own, name, size) == 0) {
      if (qk_is_member(network->members, k))
        return QK_FAIL(error, "%s names %s twice", network->name, own);
      network->members |= qk_member(k);
      return true;
    }
    (void)snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", k ? ", " : "", own);
  }
  return QK_FAIL(error, "%s names \"%.*s\", which is not among the detectors (%s)", network->name,
                 (int)(size < 60 ? size : 60), name, *names ? names : "there are none");
}

bool qk_list_networks(const qk_network_settings *networks, qk_detector_list *list,
                      qk_error *error) {
  list->has_named_networks = networks->count > 0;
  list->network_count = networks->count ? networks->count : list->instrument_count > 0;
  list->networks[0] =
      (qk_network){"all", (qk_members)(((uint64_t)1 << list->instrument_count) - 1)};
  for (size_t k = 0; k < networks->count; k++) {
    list->networks[k] = (qk_network){0};
    memcpy(list->networks[k].name, networks->of[k].name, strlen(networks->of[k].name));
  }
  for (size_t k = 0; k < networks->count; k++)
    for (const char *name = networks->of[k].members; *(name += strspn(name, ", "));
         name += strcspn(name, ", "))
      if (!add_member(list, name, strcspn(name, ", "), &list->networks[k], error))
        return false;
  return true;
}

bool qk_require_sites(const qk_detector_list *list, qk_members members, const char *purpose,
                      qk_error *error) {
  for (size_t k = 0; k < list->instrument_count; k++)
    if (qk_is_member(members, k) && qk_instrument(list, k)->site.kind == QK_NO_SITE)
      return QK_FAIL(error,
                     "%s has no site, which %s needs: give it one, such as site = \"H1\", or "
                     "leave it out",
                     qk_instrument(list, k)->name, purpose);
  return true;
}

size_t qk_channel_count(const qk_detector_list *list) {
  size_t count = 0;
  for (size_t k = 0; k < list->instrument_count; k++)
    count += (size_t)qk_instrument(list, k)->site.channel_count;
  return count;
}

qk_channel_name qk_channel_name_of(const qk_detector_list *list, size_t channel) {
  const qk_detector *detector = qk_instrument(list, 0);
  for (; channel >= (size_t)detector->site.channel_count; detector++)
    channel -= (size_t)detector->site.channel_count;
  qk_channel_name name = {""};
  (void)snprintf(name.text, sizeof name.text, detector->site.channel_count > 1 ? "%s_%c" : "%s",
                 detector->name, (qk_is_in_space(&detector->site) ? "AE" : "123")[channel]);
  return name;
}

bool qk_channel_names_check(const qk_detector_list *list, qk_error *error) {
  for (size_t k = 0, count = qk_channel_count(list); k < count; k++) {
    const qk_channel_name name = qk_channel_name_of(list, k);
    if (strlen(name.text) >= QK_INSTRUMENT_NAME_SIZE)
      return QK_FAIL(error, "the channel %s has too long a name: shorten its detector's",
                     name.text);
    for (size_t other = 0; other < k; other++)
      if (strcasecmp(name.text, qk_channel_name_of(list, other).text) == 0)
        return QK_FAIL(error, "two channels are named %s: rename one of the detectors", name.text);
  }
  return true;
}
