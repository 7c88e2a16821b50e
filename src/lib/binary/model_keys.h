/* The keys of the model: the one table that the study reader, `qkep point`, the help and the C
 * interface come from. */
#ifndef QK_MODEL_KEYS_H
#define QK_MODEL_KEYS_H

#include "binary/key.h"
#include "physics/model.h"

#include <stdint.h>

/* ROW(identifier, member of qk_model, then the members of its qk_key_info). Words are in the order
 * of the member's values, and rows in the order of the resolved study. */
/* clang-format off */
#define QK_MODEL_KEYS(ROW) \
  ROW(PN_ORDER, pn_order, "model", "pn_order", QK_TYPE_HALVES, QK_DEFAULT(2.5), .max = 2.5, \
      .description = "post-Newtonian order of the orbit") \
  ROW(AMPLITUDE_ORDER, amplitude_order, "model", "amplitude_order", QK_TYPE_HALVES, QK_DEFAULT(2), \
      .max = 2, .description = "post-Newtonian order of the amplitude") \
  ROW(SPIN_ORBIT, spin_orbit, "model", "spin_orbit", QK_TYPE_SWITCH, QK_DEFAULT(1), \
      .description = "spin-orbit terms") \
  ROW(SPIN1_SPIN2, spin1_spin2, "model", "spin1_spin2", QK_TYPE_SWITCH, QK_DEFAULT(1), \
      .description = "terms in the product of the spins") \
  ROW(SPIN_SQUARED, spin_squared, "model", "spin_squared", QK_TYPE_SWITCH, QK_DEFAULT(1), \
      .description = "terms in the square of a spin") \
  ROW(AMPLITUDE_TERMS, complete_amplitude, "model", "amplitude_terms", QK_TYPE_CHOICE, \
      QK_DEFAULT(1), .choices = {"paper", "complete"}, \
      .description = "whether to add the two 2PN spin terms that the paper lacks") \
  ROW(REFERENCE_ORDER, reference_order, "model", "reference_order", QK_TYPE_HALVES, QK_DEFAULT(3), \
      .min = 2.5, .max = 3, .description = "order of the exact orbit's Hamiltonian") \
  ROW(COSMOLOGY, cosmology, "model", "cosmology", QK_TYPE_CHOICE, QK_DEFAULT(0), \
      .choices = {"Planck15", "Planck18"}, .added_later = true, \
      .description = "what relates redshift and distance")
/* clang-format on */

#define QK_MODEL_KEY_ENUMERATOR(identifier, ...) QK_MODEL_##identifier,
typedef enum { QK_MODEL_KEYS(QK_MODEL_KEY_ENUMERATOR) QK_MODEL_KEY_COUNT } qk_model_key;

extern const qk_key_info qk_model_keys[QK_MODEL_KEY_COUNT];

/* What a user has set. Starts as zeros. */
typedef struct {
  bool given[QK_MODEL_KEY_COUNT];
  double value[QK_MODEL_KEY_COUNT];
} qk_model_settings;

/* From "name" or "group.name"; QK_MODEL_KEY_COUNT if there is none. */
qk_model_key qk_model_key_named(const char *name);

/* For a value that has passed qk_key_check. */
static inline void qk_model_set(qk_model_settings *settings, qk_model_key key, double value) {
  settings->given[key] = true;
  settings->value[key] = value;
}

/* Fills in the defaults. */
qk_model qk_model_of(const qk_model_settings *settings);

#define QK_DEFAULT_MODEL qk_model_of(&(qk_model_settings){0})

#endif
