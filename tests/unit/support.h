/* What the library's tests share: cmocka, comparisons, the data files, and binaries to work on. */
#ifndef QK_TEST_SUPPORT_H
#define QK_TEST_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "physics/constants.h"
#include "pipeline/columns.h"

#include <gsl/gsl_rng.h>
#include <stdio.h>

#define TEST(name) static void name(void **state __attribute__((unused)))
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Both fail on NaN, and on a bound that is not finite. */
#define assert_within(value, expected, bound)                                                      \
  check_within(value, expected, bound, #value, __FILE__, __LINE__)
#define assert_relative(value, expected, tolerance)                                                \
  assert_within(value, expected, fabs((double)(expected)) * (tolerance))
void check_within(double value, double expected, double bound, const char *what, const char *file,
                  int line);

/* Tests use this and never fmax, which drops a NaN: a worst error that has met a NaN stays NaN. */
static inline double larger(double a, double b) {
  return a > b || isnan(a) ? a : b;
}

/* Two arrays of doubles have the same bits, and hold something other than NaNs and zeros. */
#define assert_same_numbers(a, b, bytes)                                                           \
  (assert_memory_equal(a, b, bytes), assert_true(has_a_number(a, bytes)))
bool has_a_number(const void *doubles, size_t bytes);

/* Runs the body for each kernel that this processor has. */
#define EACH_KERNEL(kernel)                                                                        \
  for (const qk_kernel *(kernel) = next_kernel(NULL); (kernel); (kernel) = next_kernel(kernel))
const qk_kernel *next_kernel(const qk_kernel *kernel);
const qk_kernel *best_kernel(void);

typedef struct {
  FILE *file;
  char header[1024], line[1024];
} csv;

csv csv_open(const char *name);
bool csv_next(csv *table);                                  /* closes it at the end */
const char *csv_cell(const csv *table, const char *column); /* ends at a comma; NULL if none */
double csv_number(const csv *table, const char *column);

typedef struct {
  qk_parameter parameter;
  double value;
} setting;

/* BINARY(&model, {QK_MASS_RATIO, 1}, {QK_X, 0.01}) is a solved record, with or without an orbit. */
#define BINARY(model, ...)                                                                         \
  binary_with(model, (setting[]){__VA_ARGS__}, COUNT(((setting[]){__VA_ARGS__})))
qk_record binary_with(const qk_model *model, const setting *settings, size_t count);

/* From every column of the row that is named as a parameter, up to `last`. */
qk_record binary_of_row(const qk_model *model, const csv *table, qk_parameter last);

/* Case `number` of elements.csv. */
qk_record reference_case(const qk_model *model, int number);

/* The record's binary, solved again with one value changed. */
qk_record changed(const qk_model *model, qk_record record, qk_parameter parameter, double value);

/* Any masses, spins and angles; a third have e_t within 1e-1 to 1e-15 of 1. */
qk_record random_binary(const qk_model *model, gsl_rng *random, double least_p, double most_p);
gsl_rng *seeded(unsigned long seed);

typedef struct {
  double u, r, r_dot, phi, phi_dot, h_plus, h_cross;
} sample;

sample sample_at(const qk_kernel *kernel, const qk_model *model, const qk_record *record, double t);

/* The paper's orbit with the complete amplitude and all spin terms. */
#define PAPER_MODEL(pn, amplitude, reference)                                                      \
  {                                                                                                \
    .pn_order = (pn), .amplitude_order = (amplitude), .reference_order = (reference),              \
    .spin_orbit = true, .spin1_spin2 = true, .spin_squared = true, .complete_amplitude = true      \
  }
extern const qk_model full_model;

/* The resummed orbit, with an inspiral. */
qk_model decaying_model(double pn_order, bool tails);

/* A driver that has solved the record's point, to end with driver_free. */
qk_driver *driver_for(const qk_kernel *kernel, const qk_model *model, const qk_record *record);
void driver_free(qk_driver *driver);

/* A detector that observes for this many seconds from the start, then members of its qk_noise. */
#define OBSERVING(seconds, ...)                                                                    \
  ((qk_detector){.noise = {.foreground_time = (seconds), __VA_ARGS__},                             \
                 .observation.duration = (seconds)})

/* Gives the driver this as its group `detector`, until the next call for any driver. */
void use_detector(qk_driver *driver, const qk_detector *detector);

/* The SNR and its flags, of an inspiral or a fixed orbit. */
qk_detection detected(const qk_model *model, qk_record record, const qk_detector *detector);

/* The record with its spectrum, if there are lines to fill or a fixed orbit has a detector. */
qk_record analysed(const qk_model *model, qk_record record, const qk_detector *detector,
                   qk_line *lines, size_t line_count);

/* The record with its inspiral, and with the model's nodes in `nodes`. */
qk_record with_nodes(const qk_model *model, qk_record record, qk_track_node *nodes);

/* The record with its inspiral. */
qk_record followed(const qk_model *model, qk_record record);

/* Case `number` of resummed_points.csv, with its inspiral, and its model. */
qk_record resummed_case(int number, qk_model *model);

#endif
