/* libqkep: orbits and waveforms of eccentric compact binaries.
 *
 * Values go in and come out by name, under the names of the study file and the result file, so the
 * library can grow without changing a type or a signature. Units are G = c = M = 1, with M the
 * total mass, except where `qkep --help` lists another. It needs no MPI, prints nothing and never
 * aborts. Threads may work on different binaries at once. GSL's error handler is set aside for the
 * calling thread during a call, and is the host's again after it.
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
  QKEP_NO_ORBIT = 2, /* the input is valid, but the model has no orbit, or no such result, for it */
  QKEP_OUT_OF_MEMORY = 3,
  QKEP_INTERRUPTED = 4 /* by the function given to qkep_binary_set_interrupt */
};

typedef struct qkep_binary qkep_binary;

/* The library's version, such as "0.4.0". */
QKEP_API const char *qkep_version(void);

/* A binary with the default model and no parameters. NULL when out of memory. */
QKEP_API qkep_binary *qkep_binary_new(void);

/* Accepts NULL. */
QKEP_API void qkep_binary_free(qkep_binary *binary);

/* Forgets all that was set. The binary keeps its tables, so the next one costs less than a new one.
 */
QKEP_API void qkep_binary_clear(qkep_binary *binary);

/* During long work the library calls `must_stop`, on the caller's thread and at most ten times a
 * second. If that returns anything but 0, the call gives up with QKEP_INTERRUPTED, and its outputs
 * mean nothing. The function must not use this binary. It stays through qkep_binary_clear, and NULL
 * removes it. */
QKEP_API void qkep_binary_set_interrupt(qkep_binary *binary, int (*must_stop)(void *context),
                                        void *context);

/* Sets a study parameter, such as "chi_1", or a key, such as "pn_order" or "inspiral";
 * qkep_describe_input lists both. Where two groups have one name, say which, as in
 * "detector.align". A switch is 0 or 1, and a word its index in the key's list, from 0. The binary
 * must then be solved again. A name or value that is refused also fails the next solve, so checking
 * that one result is enough. */
QKEP_API int qkep_binary_set(qkep_binary *binary, const char *name, double value);

/* The same for a key that takes a word, as ("amplitude_terms", "paper"), or "true" or "false". */
QKEP_API int qkep_binary_set_word(qkep_binary *binary, const char *name, const char *word);

/* The same for a key that takes a list: "mark_frequencies" or "mark_x". */
QKEP_API int qkep_binary_set_list(qkep_binary *binary, const char *name, size_t count,
                                  const double *values);

/* A detector, in place of ("noise", "lisa"): rising frequencies in Hz, and at each S_n in 1/Hz, the
 * noise power over the averaged response. Both are copied. */
QKEP_API int qkep_binary_set_noise(qkep_binary *binary, size_t count, const double *frequencies,
                                   const double *densities);

/* Several detectors at once are set by ("detectors", "aplus,et,ce"), which replaces all that were,
 * and by paths such as "detectors.lisa.observing_time", which add one that is new. A name that is
 * not that of a built-in detector needs "detectors.NAME.noise": a word, or a curve from this. */
QKEP_API int qkep_binary_set_curve(qkep_binary *binary, const char *name, size_t count,
                                   const double *frequencies, const double *densities);

/* Reads and checks a noise curve as a study does, and gives the arrays that the two functions above
 * take. `density` is "power" or "amplitude", and `response` is "averaged" or "right_angle". */
typedef struct qkep_curve qkep_curve;

/* NULL when out of memory, which qkep_curve_free accepts. */
QKEP_API qkep_curve *qkep_curve_new(void);
QKEP_API void qkep_curve_free(qkep_curve *curve);

/* From a text file. If that has several densities, either `column` is the number of one, from 1, or
 * `heading` is its heading; otherwise they are 0 and NULL. */
QKEP_API int qkep_curve_read(qkep_curve *curve, const char *path, size_t column,
                             const char *heading, const char *density, const char *response);

/* From arrays in Hz and in 1/Hz or 1/√Hz, which may be padded as PyCBC's and bilby's are. `name`
 * stands for them in messages. */
QKEP_API int qkep_curve_set(qkep_curve *curve, const char *name, size_t count,
                            const double *frequencies, const double *densities, const char *density,
                            const char *response);

/* The number of its rows, which is 0 after a failure, and a copy of them in two arrays. */
QKEP_API size_t qkep_curve_length(const qkep_curve *curve);
QKEP_API void qkep_curve_get(const qkep_curve *curve, double *frequencies, double *densities);

/* What its user should know, a line for each thing, if it is used between these frequencies in Hz;
 * 0 stands for no limit. This text and the error last until the next call on the curve. */
QKEP_API const char *qkep_curve_notes(qkep_curve *curve, double minimum_frequency,
                                      double maximum_frequency);
QKEP_API const char *qkep_curve_error(const qkep_curve *curve);

/* What takes a value from one unit to another, as from "day" to "s", with the spellings that a
 * study takes. NaN if either is unknown, or they are of different kinds. */
QKEP_API double qkep_unit_factor(const char *from, const char *to);

/* With a noise, a template is set by names such as "template.eccentricity" and "template.merger",
 * and by the word ("fit", "chirp_mass,mass_ratio"). A Fisher matrix is set by the word ("fisher",
 * "chirp_mass,chi_1"), and by names such as "prior.chi_1". "template.at_frequency" and
 * "fisher.at_frequency" say where the binary is varied. Their columns are "mismatch", "sigma_chi_1"
 * and so on. "covariance" is an array along "pair": its rows, one after another. */

/* Finds the orbit from what has been set: two masses or one ratio, and one size. An inspiral is
 * followed to its end. All other results are computed when they are asked for. */
QKEP_API int qkep_binary_solve(qkep_binary *binary);

/* The status of the last solve, as result files name it: "ok", "strong_field", "no_solution", ...
 */
QKEP_API const char *qkep_binary_status(const qkep_binary *binary);

/* A column with one value, as "elements/n", "inspiral/snr" or "reference/n". The group may be left
 * out, except for "reference". A status or a flag is its number. On failure the value is NaN. */
QKEP_API int qkep_binary_get(qkep_binary *binary, const char *name, double *value);

/* The name of a status, a flag or "end_reason". It is never freed, and is "" on failure. */
QKEP_API int qkep_binary_get_word(qkep_binary *binary, const char *name, const char **word);

/* The number of values along "mark", "node", "line", "instrument" or "pair", with what is set now;
 * 0 for any other word.
 */
QKEP_API size_t qkep_binary_length(const qkep_binary *binary, const char *along);

/* Copies the name at `index` along "instrument", "network" or "strain_channel" into `label`, cut to
 * `size` bytes, and returns its whole length; 0 past the last. The columns "strain/strain" and
 * "strain/frequency_strain" hold one series after another, one for each strain_channel. */
QKEP_API size_t qkep_binary_label(const qkep_binary *binary, const char *along, size_t index,
                                  char *label, size_t size);

/* Fills `array_count` arrays, each with the column of the matching name. `count` must be their
 * length: the number of marks or detectors, the key "nodes" for "track/", the key "lines" for
 * "spectrum/", or the value "time/samples" for a series on the grid that "sample_rate" or
 * "samples_per_orbit" sets.
 */
QKEP_API int qkep_binary_get_arrays(qkep_binary *binary, size_t count, size_t array_count,
                                    const char *const *names, double *const *arrays);

/* Fills `series_count` arrays of `count` values, at the given times (in any order; in M, or as
 * "time_unit" says). Each of `names` is "r", "r_dot", "phi", "phi_dot", "h_plus", "h_cross" or a
 * mode such as "h_2_2", and names the matching array of `series`. A mode is complex: two doubles a
 * value. Without a distance or redshift the strain is R h / M. Outside an inspiral's signal the
 * strain and the modes are 0, and the rest NaN. QKEP_SIMD picks the kernel. */
QKEP_API int qkep_binary_series(qkep_binary *binary, size_t count, const double *times,
                                size_t series_count, const char *const *names,
                                double *const *series);

/* The Fourier transforms of an inspiral with masses, in strain/Hz, at frequencies in Hz of either
 * sign and in any order. Each array takes `count` complex values: 2 × `count` doubles. */
QKEP_API int qkep_binary_frequency_series(qkep_binary *binary, size_t count,
                                          const double *frequencies, double *h_plus,
                                          double *h_cross);

/* The same of some modes alone. Each is named as "h_2_2" is, and comes with its mirror at −m. */
QKEP_API int qkep_binary_frequency_series_of_modes(qkep_binary *binary, size_t mode_count,
                                                   const char *const *modes, size_t count,
                                                   const double *frequencies, double *h_plus,
                                                   double *h_cross);

/* h₊ and h× in time of some modes alone, named in the same way. They are at `times` or, if that is
 * NULL, on the grid of `count` samples. With precession, both functions choose among the modes of
 * the co-precessing frame. */
QKEP_API int qkep_binary_waveform_of_modes(qkep_binary *binary, size_t mode_count,
                                           const char *const *modes, size_t count,
                                           const double *times, double *h_plus, double *h_cross);

/* Solves `count` binaries, which differ from this one in the parameters or real keys that `inputs`
 * hold, `count` values each. Each of `outputs` takes the named column of one binary after another.
 * A binary with no orbit is no failure: it has NaN, and the column "status" says why.
 * Series have `length` values: at `axis`, which is times or else frequencies, or on the grid if
 * that is NULL. Afterwards the inputs have their last values, and the binary must be solved again.
 */
QKEP_API int qkep_binary_loop(qkep_binary *binary, size_t count, size_t input_count,
                              const char *const *input_names, const double *const *inputs,
                              size_t length, const double *axis, size_t output_count,
                              const char *const *output_names, double *const *outputs);

/* The library's tables, a row and a field at a time. The text is never freed. It is NULL past the
 * last row, and for an unknown field. */

/* What can be set. Fields: "group", "name", "unit", "description", and "type", which is "real",
 * "whole", "list", "switch" or "word". */
QKEP_API const char *qkep_describe_input(size_t row, const char *field);

/* The columns of a binary with what is set now. Fields: "group", "name", "unit", "description";
 * "along", which is "", "sample", "line", "mark", "node", "instrument", "pair" or "frequency"; and
 * "type", which is "real", "complex", "whole", or a kind of code: "status", "part_status",
 * "detection_status", "template_status", "fisher_status", "end_reason" or "flag".
 */
QKEP_API const char *qkep_describe_column(const qkep_binary *binary, size_t row, const char *field);

/* The detectors along "instrument". The one field is "name", which lasts until the next set. */
QKEP_API const char *qkep_describe_instrument(const qkep_binary *binary, size_t row,
                                              const char *field);

/* A value of a kind of code. Fields: "name" and "description". */
QKEP_API const char *qkep_describe_code(const char *kind, size_t code, const char *field);

/* Why the last call on this binary failed. Valid until the next one. */
QKEP_API const char *qkep_binary_error(const qkep_binary *binary);

#ifdef __cplusplus
}
#endif
#endif
