/* libqkep: orbits and waveforms of eccentric compact binaries with aligned spins.
 *
 * Values go in and come out by name, under the names of the study file and the result file, so the
 * library can grow without changing a type or a signature. Units are G = c = M = 1, with M the
 * total mass, except where `qkep --help` lists another. It needs no MPI, prints nothing, and keeps
 * no global state: threads may work on different binaries at once.
 *
 *   qkep_binary *binary = qkep_binary_new();
 *   qkep_binary_set(binary, "mass_ratio", 0.5);
 *   qkep_binary_set(binary, "x", 0.01);
 *   double advance;
 *   if (qkep_binary_solve(binary) || qkep_binary_get(binary, "periastron_advance", &advance))
 *     fprintf(stderr, "%s\n", qkep_binary_error(binary));
 *   qkep_binary_free(binary);
 */
#ifndef QKEP_H
#define QKEP_H

#include <stddef.h>

#define QKEP_API __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C" {
#endif

/* What the functions below return. Later versions may add failures: treat all but 0 as one. */
enum {
  QKEP_OK = 0,
  QKEP_BAD_INPUT = 1, /* an unknown name, a value out of range, or a call out of order */
  QKEP_NO_ORBIT = 2   /* the input is valid, but the model has no orbit for it */
};

typedef struct qkep_binary qkep_binary;

/* The library's version, such as "0.1.0". */
QKEP_API const char *qkep_version(void);

/* A binary with the default model and no parameters. NULL when out of memory. */
QKEP_API qkep_binary *qkep_binary_new(void);

/* Accepts NULL. */
QKEP_API void qkep_binary_free(qkep_binary *binary);

/* Sets a study parameter, such as "chi_1", or a key of the model, such as "pn_order"; `qkep --help`
 * lists both. A switch is 0 or 1, and a word its place in the key's list, from 0. The binary must
 * then be solved again. A name or value that is refused also fails the next solve, so checking that
 * one result is enough. */
QKEP_API int qkep_binary_set(qkep_binary *binary, const char *name, double value);

/* The same for a key that takes a word, as ("amplitude_terms", "paper"), or "true" or "false". */
QKEP_API int qkep_binary_set_word(qkep_binary *binary, const char *name, const char *word);

/* Finds the orbit from what has been set: two masses or one ratio, and one size. */
QKEP_API int qkep_binary_solve(qkep_binary *binary);

/* The status of the last solve, as result files name it: "ok", "strong_field", "no_solution", ...
 */
QKEP_API const char *qkep_binary_status(const qkep_binary *binary);

/* A parameter, element, diagnostic or value of the exact orbit, as "elements/n" or "reference/n".
 * The group may be left out, except for "reference". On failure the value is NaN. */
QKEP_API int qkep_binary_get(qkep_binary *binary, const char *name, double *value);

/* Fills `series_count` arrays of `count` values, at the given times (in M, in any order). Each of
 * `names` is "r", "r_dot", "phi", "phi_dot", "h_plus" or "h_cross", and names the matching array of
 * `series`. Without a distance or redshift the strain is R h / M. QKEP_SIMD picks the kernel. */
QKEP_API int qkep_binary_series(qkep_binary *binary, size_t count, const double *times,
                                size_t series_count, const char *const *names,
                                double *const *series);

/* Why the last call on this binary failed. Valid until the next one. */
QKEP_API const char *qkep_binary_error(const qkep_binary *binary);

#ifdef __cplusplus
}
#endif
#endif
