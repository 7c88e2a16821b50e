#include "pipeline/settings.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define DETECTORS "detectors"
#define NETWORKS "networks."
#define SITE ".site."

void qk_settings_clear(qk_settings *settings) {
  settings->keys = (qk_key_values){0};
  settings->curve.is_in_use = false;
  settings->detector_count = settings->networks.count = 0;
  if (settings->requests.has_template || settings->requests.has_fisher)
    settings->requests = (qk_neighbour_requests){0};
}

void qk_settings_release(qk_settings *settings) {
  free(settings->curve.values.data);
  for (size_t k = 0; k < QK_MOST_INSTRUMENTS; k++)
    free(settings->detectors[k].curve.values.data);
}

/* The index of the detector of this name, in any letter case; `detector_count` if there is none. */
static size_t find_detector(const qk_settings *settings, const char *name, size_t size) {
  size_t k = 0;
  while (k < settings->detector_count &&
         (strncasecmp(settings->detectors[k].name, name, size) != 0 ||
          settings->detectors[k].name[size]))
    k++;
  return k;
}

bool qk_settings_add_detector(qk_settings *settings, const char *name, size_t size,
                              qk_error *error) {
  if (!qk_detector_name_check(name, size, error))
    return false;
  if (find_detector(settings, name, size) < settings->detector_count)
    return QK_FAIL(error,
                   "\"%.*s\" is named twice. Give each its own name and its noise, as in "
                   "detectors = { H1 = { noise = \"aligo\"; }; L1 = { noise = \"aligo\"; }; };",
                   (int)size, name);
  if (settings->detector_count == QK_MOST_INSTRUMENTS)
    return QK_FAIL(error, "the most detectors is %d", QK_MOST_INSTRUMENTS);
  qk_detector_settings *detector = &settings->detectors[settings->detector_count++];
  memcpy(detector->name, name, size);
  detector->name[size] = '\0';
  detector->keys = (qk_key_values){0};
  detector->curve.is_in_use = false;
  detector->survey = (qk_survey_settings){0};
  /* One that is named for a built-in curve has that curve by default. */
  const int built_in = qk_built_in_named(qk_span_of(detector->name));
  if (built_in >= 0)
    qk_set(&detector->keys, QK_KEY_NOISE, built_in);
  return true;
}

/* NULL if it is new, and cannot be added. */
static qk_detector_settings *find_or_add_detector(qk_settings *settings, const char *name,
                                                  size_t size, qk_error *error) {
  const size_t k = find_detector(settings, name, size);
  return k < settings->detector_count || qk_settings_add_detector(settings, name, size, error)
             ? &settings->detectors[k]
             : NULL;
}

static bool set_detectors(qk_settings *settings, const qk_given *value, qk_error *error) {
  if (value->kind != QK_GIVEN_WORD)
    return QK_FAIL(error, "it takes a word, such as \"et,ce\"");
  settings->detector_count = 0;
  for (const char *name = value->word + strspn(value->word, ", "); *name;
       name += strspn(name, ", ")) {
    const size_t size = strcspn(name, ", ");
    if (!qk_settings_add_detector(settings, name, size, error))
      return false;
    name += size;
  }
  return true;
}

/* What a path leads to: a key, and the values and curve of its owner. */
typedef struct {
  qk_key key;
  qk_key_values *keys;
  qk_stored_curve *curve;
} target;

static bool refuse_detector_key(unsigned taker, qk_error *error) {
  char names[512] = "";
  QK_FOR_EACH_KEY(key, "detector") {
    const size_t used = strlen(names);
    if (qk_keys[key].taken & taker)
      (void)snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "",
                     qk_keys[key].name);
  }
  return QK_FAIL(error, "a detector's keys are %s", names);
}

/* Follows "NAME.key" within `detectors`, and adds the detector if it is new. */
static bool find_in_detectors(qk_settings *settings, const char *path, target *found,
                              qk_error *error) {
  const size_t size = strcspn(path, ".");
  QK_FOR_EACH_KEY(key, "detector") {
    if (!path[size] || !(qk_keys[key].taken & settings->taker) ||
        strcmp(path + size + 1, qk_keys[key].name) != 0)
      continue;
    qk_detector_settings *detector = find_or_add_detector(settings, path, size, error);
    if (!detector)
      return false;
    *found = (target){key, &detector->keys, &detector->curve};
    return true;
  }
  return refuse_detector_key(settings->taker, error);
}

/* Sets "NAME.site.field" within `detectors`, and adds the detector if it is new. */
static bool set_site_number(qk_settings *settings, const char *path, const qk_given *value,
                            qk_error *error) {
  const size_t size = strcspn(path, ".");
  if (value->kind != QK_GIVEN_NUMBER)
    return QK_FAIL(error, "it takes one number");
  qk_detector_settings *detector = find_or_add_detector(settings, path, size, error);
  return detector &&
         qk_set_survey_field(&detector->survey, path + size + strlen(SITE), value->number, error);
}

static bool check_curve(const qk_given *curve, qk_error *error) {
  if (curve->count < 2)
    return QK_FAIL(error, "a curve needs two rows or more, not %zu", curve->count);
  for (size_t k = 0; k < curve->count; k++) {
    const double frequency = curve->values[k * curve->stride];
    const double density = curve->densities[k * curve->stride];
    if (!(frequency > (k ? curve->values[(k - 1) * curve->stride] : 0) && isfinite(frequency)))
      return QK_FAIL(error, "frequencies must be positive, finite and rising, but number %zu is %g",
                     k, frequency);
    if (!(density > 0 && isfinite(density)))
      return QK_FAIL(error, "densities must be positive and finite, but that at %g Hz is %g",
                     frequency, density);
  }
  return true;
}

/* Copies a checked curve, unless it is the one that is stored already. False when out of memory. */
static bool store_curve(const qk_given *curve, qk_stored_curve *stored, unsigned *revisions) {
  double *rows = stored->values.data;
  bool is_same = curve->count == stored->rows;
  for (size_t k = 0; is_same && k < curve->count; k++)
    is_same = rows[2 * k] == curve->values[k * curve->stride] &&
              rows[2 * k + 1] == curve->densities[k * curve->stride];
  if (is_same)
    return true;
  rows = qk_scratch_for(&stored->values, curve->count, 2 * sizeof *rows);
  stored->rows = rows ? curve->count : 0;
  stored->revision = ++*revisions;
  for (size_t k = 0; k < stored->rows; k++) {
    rows[2 * k] = curve->values[k * curve->stride];
    rows[2 * k + 1] = curve->densities[k * curve->stride];
  }
  return rows;
}

static bool set_curve(qk_settings *settings, target to, const qk_given *curve, qk_error *error) {
  if (to.key != QK_KEY_NOISE)
    return QK_FAIL(error, "only a noise takes a curve");
  if (!check_curve(curve, error))
    return false;
  settings->out_of_memory = !store_curve(curve, to.curve, &settings->curve_revisions);
  to.keys->given[QK_KEY_NOISE] = to.curve->is_in_use = !settings->out_of_memory;
  return !settings->out_of_memory || QK_OUT_OF_MEMORY(error);
}

/* Sets a key to a number or a word. For a key that takes a list, a number is a list of one. */
static bool set_value(target to, const qk_given *value, qk_error *error) {
  const qk_key_info *info = &qk_keys[to.key];
  double number = value->number;
  if (value->kind == QK_GIVEN_WORD ? !qk_key_word(info, value->word, &number, error)
                                   : !qk_key_check(info, number, error))
    return false;
  if (info->type == QK_TYPE_REALS)
    return qk_set_list(to.keys, to.key, &number, 1, error);
  qk_set(to.keys, to.key, number);
  to.curve->is_in_use &= to.key != QK_KEY_NOISE;
  return true;
}

bool qk_settings_set(qk_settings *settings, const char *path, const qk_given *value,
                     qk_error *error) {
  const char *word = value->kind == QK_GIVEN_WORD ? value->word : NULL;
  settings->out_of_memory = false;
  if (strcmp(path, DETECTORS) == 0)
    return set_detectors(settings, value, error);
  if (strncmp(path, NETWORKS, strlen(NETWORKS)) == 0)
    return qk_set_network(&settings->networks, path + strlen(NETWORKS), word, error);
  const char *member =
      strncmp(path, DETECTORS ".", sizeof DETECTORS) ? "" : path + sizeof DETECTORS;
  if (strncmp(member + strcspn(member, "."), SITE, strlen(SITE)) == 0)
    return set_site_number(settings, member, value, error);
  if ((word || value->kind == QK_GIVEN_NUMBER) && qk_is_neighbour_key(path))
    return qk_set_neighbour_key(&settings->requests, path, value->number, word, error);
  target to = {QK_KEY_COUNT, &settings->keys, &settings->curve};
  if (strncmp(path, DETECTORS ".", sizeof DETECTORS) != 0)
    to.key = qk_key_for(settings->taker, path);
  else if (!find_in_detectors(settings, path + sizeof DETECTORS, &to, error))
    return false;
  if (value->kind == QK_GIVEN_LIST)
    return to.key != QK_KEY_COUNT && qk_keys[to.key].type == QK_TYPE_REALS
               ? qk_set_list(to.keys, to.key, value->values, value->count, error)
               : QK_FAIL(error, "there is no such key that takes a list");
  if (to.key == QK_KEY_COUNT)
    return QK_FAIL(error, qk_parameter_named(path) != QK_PARAMETER_COUNT
                              ? "it takes a number, not a word"
                              : "there is no such parameter or model key");
  return value->kind == QK_GIVEN_CURVE ? set_curve(settings, to, value, error)
                                       : set_value(to, value, error);
}
