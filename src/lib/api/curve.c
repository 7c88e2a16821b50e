/* Noise curves and units, read as a study reads them. */
#include "api/qkep.h"

#include "detector/noise_file.h"
#include "pipeline/keys.h"
#include "text/units.h"

#include <inttypes.h>
#include <stdlib.h>

struct qkep_curve {
  qk_curve_maker maker;
  bool is_made;
  qk_buffer name, notes;
  size_t own_notes; /* their bytes, without those that depend on a band */
  qk_error error;
};

qkep_curve *qkep_curve_new(void) {
  return calloc(1, sizeof(qkep_curve));
}

static void empty(qkep_curve *curve) {
  qk_buffer_free(&curve->maker.rows);
  qk_buffer_free(&curve->name);
  qk_buffer_free(&curve->notes);
  *curve = (qkep_curve){0};
}

void qkep_curve_free(qkep_curve *curve) {
  if (curve)
    empty(curve);
  free(curve);
}

static bool read_choice(qk_key key, const char *word, bool *choice, qk_error *error) {
  double value = 0;
  if (!qk_key_word(&qk_keys[key], word ? word : "", &value, error))
    return QK_FAIL_WITHIN(error, "%s: ", qk_keys[key].name);
  *choice = value != 0;
  return true;
}

static bool start(qkep_curve *curve, const char *name, const char *density, const char *response) {
  empty(curve);
  qk_buffer_print(&curve->name, "%s", name ? name : "");
  return !curve->name.failed &&
         read_choice(QK_KEY_DENSITY, density, &curve->maker.kind.amplitude, &curve->error) &&
         read_choice(QK_KEY_RESPONSE, response, &curve->maker.kind.right_angle, &curve->error);
}

static int conclude(qkep_curve *curve, bool valid) {
  curve->is_made = valid;
  curve->own_notes = curve->notes.size;
  if (valid)
    curve->error.message[0] = '\0';
  else if (curve->name.failed)
    (void)QK_OUT_OF_MEMORY(&curve->error);
  qk_make_printable(curve->error.message);
  return valid ? QKEP_OK
         : curve->name.failed || curve->notes.failed || curve->maker.rows.failed
             ? QKEP_OUT_OF_MEMORY
             : QKEP_BAD_INPUT;
}

int qkep_curve_read(qkep_curve *curve, const char *path, size_t column, const char *heading,
                    const char *density, const char *response) {
  return conclude(curve, start(curve, path, density, response) &&
                             qk_noise_read(curve->name.data,
                                           (qk_noise_column){column, heading ? heading : ""},
                                           &curve->maker, &curve->notes, &curve->error));
}

int qkep_curve_set(qkep_curve *curve, const char *name, size_t count, const double *frequencies,
                   const double *densities, const char *density, const char *response) {
  qk_error *error = &curve->error;
  bool valid = start(curve, name, density, response);
  for (size_t k = 0; valid && k < count; k++) {
    uint64_t number = k + 1;
    valid = qk_curve_add(&curve->maker, frequencies[k], densities[k], &number, error) ||
            QK_FAIL_WITHIN(error, "%s: at index %" PRIu64 ", ", curve->name.data, number - 1);
  }
  return conclude(curve, valid && (qk_curve_finish(&curve->maker, 1, 1, curve->name.data,
                                                   &curve->notes, error) ||
                                   QK_FAIL_WITHIN(error, "%s: ", curve->name.data)));
}

size_t qkep_curve_length(const qkep_curve *curve) {
  return curve->is_made ? curve->maker.rows.size / (2 * sizeof(double)) : 0;
}

void qkep_curve_get(const qkep_curve *curve, double *frequencies, double *densities) {
  const double *rows = (const void *)curve->maker.rows.data;
  for (size_t k = 0; k < qkep_curve_length(curve); k++) {
    frequencies[k] = rows[2 * k];
    densities[k] = rows[2 * k + 1];
  }
}

const char *qkep_curve_notes(qkep_curve *curve, double minimum_frequency,
                             double maximum_frequency) {
  const qk_noise noise = {.curve = (const void *)curve->maker.rows.data,
                          .curve_rows = qkep_curve_length(curve),
                          .limits = {minimum_frequency, maximum_frequency}};
  curve->notes.size = curve->own_notes;
  qk_buffer_add(&curve->notes, "", 0);
  if (curve->is_made && qk_noise_check(&noise, &(qk_error){0}))
    qk_curve_note_floor(&noise, curve->name.data, &curve->notes);
  if (curve->notes.failed)
    return "out of memory\n";
  qk_make_printable(curve->notes.data);
  return curve->notes.data;
}

const char *qkep_curve_error(const qkep_curve *curve) {
  return curve->error.message;
}

double qkep_unit_factor(const char *from, const char *to) {
  qk_unit given;
  qk_unit wanted;
  return qk_unit_named(qk_span_of(from), &given) && qk_unit_named(qk_span_of(to), &wanted) &&
                 given.kind == wanted.kind
             ? given.size / wanted.size
             : NAN;
}
