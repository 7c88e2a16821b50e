/* The work done for each sample. kernel.c is compiled once for each instruction set. */
#ifndef QK_KERNEL_H
#define QK_KERNEL_H

#include "base/error.h"
#include "kernel/evolving.h"
#include "physics/amplitude.h"
#include "physics/modes.h"
#include "physics/resummed.h"

#include <stddef.h>
#include <stdint.h>

/* Samples are worked on this many at a time. A series made in pieces has the same bits as one made
 * whole if every piece starts on a multiple of this. */
enum { QK_BLOCK = 256 };

/* A count, rounded up to fill any kernel's vectors. */
static inline size_t qk_whole_lanes(size_t count) {
  return (count + QK_MOST_LANES - 1) / QK_MOST_LANES * QK_MOST_LANES;
}

/* The strain has this many real harmonics of the angle by which an orbit is turned. */
enum { QK_TURNS = 2 * QK_MAX_L + 1 };

/* Up to this many lines, a plain sum is quicker than an FFT. */
enum { QK_LONGEST_DIRECT = 128 };

/* The mean anomaly must stay below this, at which a double resolves 1e-4 rad. */
#define QK_MAX_PHASE 1e12

typedef struct {
  const qk_elements *elements;
  double mean_anomaly, periastron_angle; /* rad, at t = 0 */
} qk_orbit;

/* h₊ and h× are `scale` times the projections of Σ ξ. */
typedef struct {
  const qk_amplitude *amplitude;
  double sin_i, cos_i;
  double scale;
} qk_observer;

/* Sample j is at values[j] or, when that is NULL, at (first + j) × step. */
typedef struct {
  size_t count;
  const double *values;
  uint64_t first;
  double step;
} qk_times;

/* Where results go. Any may be NULL. */
typedef struct {
  double *eccentric_anomaly;
  double *r, *r_dot, *phi, *phi_dot;
  double *h_plus, *h_cross;
} qk_samples;

/* States that need not lie on an orbit. */
typedef struct {
  size_t count;
  const double *inverse_r, *r_dot, *r_phi_dot, *phi;
} qk_states;

typedef struct {
  const char *name;
  /* The observer may be NULL if no strain is asked for. */
  void (*sample)(const qk_orbit *orbit, const qk_observer *observer, const qk_times *times,
                 const qk_samples *out);
  void (*strain)(const qk_observer *observer, const qk_states *states, double *h_plus,
                 double *h_cross);
  /* A decaying orbit at up to QK_BLOCK times, all in the segment. `log_x` may be NULL. */
  void (*sample_segment)(const qk_segment *segment, const qk_observer *observer, size_t count,
                         const double *times, const qk_samples *out, double *log_x);
  /* Writes scale × the polynomial at each state, for those of the first `rows` whose `out` is not
   * NULL. */
  void (*modes)(const qk_modes *modes, int rows, double scale, const qk_states *states,
                double complex *const *out);
  /* Turns a mode's complex samples over half a period into its real lines from j = −half on, the
   * first of which is left 0. The table has 2 cos jℓ and then 2 sin jℓ for j < `half`, for each of
   * the first half of the samples. */
  void (*transform_row)(const double *table, size_t half, bool odd_m, double *values);
  /* For each of `row_count` rows of pairs, which lie `stride` pairs apart: the sum over `count`
   * pairs of the first parts times the weights' first parts, and likewise of the second parts.
   * `count` must be a multiple of QK_MOST_LANES. */
  void (*weigh_pairs)(const double *rows, size_t row_count, size_t stride, const double *weights,
                      size_t count, double *sums);
  /* Adds the size of each line to `sizes`, and returns their sum. */
  double (*measure_row)(const double *row, size_t count, double *sizes);
  void (*sum_rows)(const qk_line_band *band, const qk_row_sum *blends, size_t sum_count);
  /* Adds each tail, or only its real part, to its output, unless that is NULL. They must be in
   * order of m. */
  void (*add_tails)(const qk_tail *tails, size_t tail_count, const qk_tail_samples *at,
                    bool is_complex, double *const *outputs);
  void (*add_lines)(const qk_line_sum *sums, size_t sum_count, const qk_line_samples *at);
  /* Its lines must be set in every lane. */
  void (*fit_chirps)(const qk_chirp_piece *piece, qk_chirps *chirps);
  /* Adds one of them, at angular frequencies within its range, to two complex arrays. */
  void (*add_chirp)(const qk_chirps *chirps, size_t which, size_t count, const double *omega,
                    double *h_plus, double *h_cross);
  void (*add_spectrum)(const qk_spectrum_grid *grid, size_t count, const double *omega,
                       double *h_plus, double *h_cross);
  /* Σ weights[k] × row k, of QK_TURNS rows, which can be read up to the next multiple of 16. */
  void (*combine)(const double *rows, size_t stride, const double *weights, size_t count,
                  double *out);
  /* Multiplies complex values by exp(growth − i angle), for up to QK_BLOCK of them. `growths` may
   * be NULL. */
  void (*turn)(const double *angles, const double *growths, size_t count, double *values);
  /* In place. They write up to the next multiple of QK_MOST_LANES. */
  void (*exponentials)(size_t count, double *values);
  void (*logarithms)(size_t count, double *values);
  qk_paper_solver *solve_paper;
  void (*rates)(const qk_resummed *orbit, bool only_shape, qk_panel_nodes *nodes);
  /* Σ values[k] × row k. */
  void (*apply)(const qk_series_matrix *matrix, const double *values, double *out);
} qk_kernel;

/* From slowest to fastest. A processor that runs one runs all before it. */
typedef enum { QK_SCALAR, QK_PORTABLE, QK_AVX2, QK_AVX512, QK_SIMD_COUNT } qk_simd;

/* NULL if this processor cannot run it. */
const qk_kernel *qk_kernel_for(qk_simd simd);

/* QK_SIMD_COUNT if there is none of this name. */
qk_simd qk_simd_named(const char *name);

/* The one that QKEP_SIMD names or, without it, the fastest here. `forced` says which it was. */
bool qk_simd_choose(qk_simd *simd, bool *forced, qk_error *error);

#endif
