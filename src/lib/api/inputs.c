/* Setting a binary's parameters and keys. */
#include "api/handle.h"

#include <string.h>

/* A refusal also fails the next solve. */
static int conclude(qkep_binary *binary, const char *name, int code) {
  binary->driver.binary.record.status = QK_NOT_COMPUTED;
  if (code == QKEP_OK)
    return code;
  qk_error_prefix(&binary->error, "%s: ", name);
  if (binary->refusal_code == QKEP_OK) {
    binary->refusal = binary->error;
    binary->refusal_code = code;
  }
  return code;
}

static int set_parameter(qkep_binary *binary, qk_parameter parameter, double value) {
  if (!qk_parameter_check(parameter, value, &binary->error))
    return QKEP_BAD_INPUT;
  binary->point.given |= QK_BIT(parameter);
  binary->point.value[parameter] = value;
  return QKEP_OK;
}

static int set_list(qkep_binary *binary, qk_key key, size_t count, const double *values) {
  if (key == QK_KEY_COUNT || qk_keys[key].type != QK_TYPE_REALS)
    return QK_REFUSED(binary, "there is no such key that takes a list");
  return qk_set_list(&binary->settings, key, values, count, &binary->error) ? QKEP_OK
                                                                            : QKEP_BAD_INPUT;
}

#define DETECTORS "detectors"

/* Whose key a name is: the binary's own, or, as in "detectors.et.align", one of its detectors'. */
typedef struct {
  qk_key key;
  qk_settings *settings;
  qk_curve *curve;
} owned_key;

static int find_key(qkep_binary *binary, const char *name, owned_key *found) {
  if (strncmp(name, DETECTORS ".", sizeof DETECTORS) != 0) {
    *found =
        (owned_key){qk_key_for(QK_IN_LIBRARY, name), &binary->settings, &binary->detectors.curve};
    if (found->key != QK_KEY_COUNT)
      return QKEP_OK;
    return QK_REFUSED(
        binary, qk_parameter_named(name) != QK_PARAMETER_COUNT ? "it takes a number, not a word"
                : strcmp(name, DETECTORS) == 0 ? "it takes a word, such as \"et,ce\""
                                               : "there is no such parameter or model key");
  }
  name += sizeof DETECTORS;
  const size_t size = strcspn(name, ".");
  qk_key key = QK_KEY_NOISE;
  while (key <= QK_KEY_CONFUSION &&
         (!name[size] || strcmp(name + size + 1, qk_keys[key].name) != 0))
    key++;
  if (key > QK_KEY_CONFUSION)
    return QK_REFUSED(binary,
                      "a detector's keys are noise, observing_time, align, minimum_frequency, "
                      "maximum_frequency and confusion");
  qk_instrument *instrument = qk_instrument_named(&binary->detectors, name, size, &binary->error);
  if (!instrument)
    return QKEP_BAD_INPUT;
  *found = (owned_key){key, &instrument->settings, &instrument->curve};
  return QKEP_OK;
}

/* To the word, unless that is NULL. */
static int set_key(qkep_binary *binary, const char *name, double value, const char *word) {
  if (qk_is_neighbour_key(name))
    return qk_set_neighbour_key(&binary->requests, name, value, word, &binary->error)
               ? QKEP_OK
               : QKEP_BAD_INPUT;
  owned_key to;
  if (find_key(binary, name, &to) != QKEP_OK)
    return QKEP_BAD_INPUT;
  const qk_key_info *info = &qk_keys[to.key];
  if (word ? !qk_key_word(info, word, &value, &binary->error)
           : !qk_key_check(info, value, &binary->error))
    return QKEP_BAD_INPUT;
  if (info->type == QK_TYPE_REALS)
    return set_list(binary, to.key, 1, &value);
  qk_set(to.settings, to.key, value);
  to.curve->is_noise &= to.key != QK_KEY_NOISE;
  return QKEP_OK;
}

static int set_detectors(qkep_binary *binary, const char *names) {
  binary->detectors.count = 0;
  for (names += strspn(names, ", "); *names; names += strspn(names, ", ")) {
    const size_t size = strcspn(names, ", ");
    const size_t before = binary->detectors.count;
    if (!qk_instrument_named(&binary->detectors, names, size, &binary->error))
      return QKEP_BAD_INPUT;
    if (binary->detectors.count == before)
      return QK_REFUSED(binary,
                        "%.*s is given twice. Give each its own name, as in \"detectors.H1.noise\" "
                        "and \"detectors.L1.noise\"",
                        (int)size, names);
    names += size;
  }
  return QKEP_OK;
}

int qkep_binary_set(qkep_binary *binary, const char *name, double value) {
  const qk_parameter parameter = qk_parameter_named(name);
  return conclude(binary, name,
                  parameter == QK_PARAMETER_COUNT ? set_key(binary, name, value, NULL)
                                                  : set_parameter(binary, parameter, value));
}

int qkep_binary_set_word(qkep_binary *binary, const char *name, const char *word) {
  word = word ? word : "";
  return conclude(binary, name,
                  strcmp(name, DETECTORS) == 0 ? set_detectors(binary, word)
                                               : set_key(binary, name, 0, word));
}

int qkep_binary_set_list(qkep_binary *binary, const char *name, size_t count,
                         const double *values) {
  return conclude(binary, name, set_list(binary, qk_key_for(QK_IN_LIBRARY, name), count, values));
}

/* What the driver has made of a curve is stale once that is overwritten. */
static void forget_curve(qk_driver *driver, const double *curve) {
  for (size_t k = 0; k <= QK_MOST_INSTRUMENTS; k++) {
    qk_noise_cells *cells = k ? &driver->network.noises[k - 1] : &driver->noise;
    if (cells->noise.curve == curve)
      qk_noise_cells_release(cells);
  }
}

static int set_curve(qkep_binary *binary, const char *name, size_t count, const double *frequencies,
                     const double *densities) {
  owned_key to;
  if (find_key(binary, name, &to) != QKEP_OK)
    return QKEP_BAD_INPUT;
  if (to.key != QK_KEY_NOISE)
    return QK_REFUSED(binary, "only a noise takes a curve");
  const double *last = to.curve->values.data;
  bool same = count == to.curve->rows;
  if (count < 2)
    return QK_REFUSED(binary, "a curve needs two rows or more, not %zu", count);
  for (size_t k = 0; k < count; k++) {
    if (!(frequencies[k] > (k ? frequencies[k - 1] : 0) && isfinite(frequencies[k])))
      return QK_REFUSED(binary,
                        "frequencies must be positive, finite and rising, but number %zu is %g", k,
                        frequencies[k]);
    if (!(densities[k] > 0 && isfinite(densities[k])))
      return QK_REFUSED(binary, "densities must be positive and finite, but that at %g Hz is %g",
                        frequencies[k], densities[k]);
    same = same && last[2 * k] == frequencies[k] && last[2 * k + 1] == densities[k];
  }
  if (!same) {
    forget_curve(&binary->driver, last);
    double *curve = qk_scratch_for(&to.curve->values, count, 2 * sizeof *curve);
    if (!curve)
      return qk_no_memory(binary);
    for (size_t k = 0; k < count; k++) {
      curve[2 * k] = frequencies[k];
      curve[2 * k + 1] = densities[k];
    }
    to.curve->rows = count;
  }
  to.settings->given[QK_KEY_NOISE] = to.curve->is_noise = true;
  return QKEP_OK;
}

int qkep_binary_set_noise(qkep_binary *binary, size_t count, const double *frequencies,
                          const double *densities) {
  return qkep_binary_set_curve(binary, "noise", count, frequencies, densities);
}

int qkep_binary_set_curve(qkep_binary *binary, const char *name, size_t count,
                          const double *frequencies, const double *densities) {
  return conclude(binary, name, set_curve(binary, name, count, frequencies, densities));
}
