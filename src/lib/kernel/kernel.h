/* The kernel is the vectorised work that is done for each sample, frequency and node. It is
 * compiled once for each instruction set, and called through a table of functions. Complex arrays
 * that are passed as doubles hold real and imaginary parts in turn. G = c = M = 1. */
#ifndef QK_KERNEL_H
#define QK_KERNEL_H

#include "base/error.h"
#include "kernel/evolving.h"
#include "kernel/turning_frame.h"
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

/* As a function of the angle α by which the orbit is rotated, the strain has this many real
 * harmonics: 1, cos α, sin α, …, sin 6α. */
enum { QK_TURNS = 2 * QK_MAX_L + 1 };

/* Up to this many lines, a plain sum is quicker than an FFT. */
enum { QK_LONGEST_DIRECT = 128 };

/* The mean anomaly must stay below this, at which a double resolves 1e-4 rad. */
#define QK_MAX_PHASE 1e12

/* An orbit that does not decay. */
typedef struct {
  const qk_elements *elements;
  double mean_anomaly, periastron_angle; /* rad, at t = 0 */
} qk_orbit;

/* An observer at the inclination i. h₊ and h× are `scale` times the projections of the amplitude Σ
 * ξ, so a scale of 2ηM/R gives the strain. */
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

/* Positions and velocities at which to evaluate the amplitude. They need not lie on an orbit. */
typedef struct {
  size_t count;
  const double *inverse_r, *r_dot, *r_phi_dot, *phi;
} qk_states;

/* Points on one panel of a track, as many as any kernel has lanes. */
typedef struct {
  double first_ratio;          /* e / √(1 − e²) at the panel's start */
  double width[QK_MOST_LANES]; /* from there to each point, where the whole panel is 2 */
  double x[QK_MOST_LANES];
  /* The kernel sets the rest: the unknowns' changes since the panel's start, and the orbit. */
  double change[QK_UNKNOWNS][QK_MOST_LANES];
  double e[QK_MOST_LANES], w2[QK_MOST_LANES];
  double advance[QK_MOST_LANES], periastron[QK_MOST_LANES];
} qk_panel_readings;

typedef struct {
  const char *name;
  /* Samples an orbit that does not decay. The observer may be NULL if no strain is asked for. */
  void (*sample)(const qk_orbit *orbit, const qk_observer *observer, const qk_times *times,
                 const qk_samples *out);
  /* Writes h₊ and h× at each state. */
  void (*strain)(const qk_observer *observer, const qk_states *states, double *h_plus,
                 double *h_cross);
  /* Samples a decaying orbit at up to QK_BLOCK times, all within the segment. `log_x`, if not NULL,
   * gets each sample's point on the track. */
  void (*sample_segment)(const qk_segment *segment, const qk_observer *observer, size_t count,
                         const double *times, const qk_samples *out, double *log_x);
  /* Writes scale × h_lm at each state, for each of the first `rows` rows whose `out` is not
   * NULL. */
  void (*modes)(const qk_modes *modes, int rows, double scale, const qk_states *states,
                double complex *const *out);
  /* A direct Fourier sum. It replaces a mode's `half` complex samples, over half a period, by its 2
   * × half real lines from j = −half up; the first is set to 0. For each sample in the first
   * quarter of the period, the table has 2 cos jℓ and then 2 sin jℓ, for 0 ≤ j < half. */
  void (*transform_row)(const double *table, size_t half, bool odd_m, double *values);
  /* For each of `row_count` rows of pairs, which lie `stride` pairs apart: the sum over `count`
   * pairs of the first parts times the weights' first parts, and likewise of the second parts.
   * `count` must be a multiple of QK_MOST_LANES. */
  void (*weigh_pairs)(const double *rows, size_t row_count, size_t stride, const double *weights,
                      size_t count, double *sums);
  /* Adds the absolute value of each line in a row to `sizes`, and returns their sum. */
  double (*measure_row)(const double *row, size_t count, double *sizes);
  /* Evaluates weighted sums of rows of real lines, with the tails' factor of the band. */
  void (*sum_rows)(const qk_line_band *band, const qk_row_sum *sums, size_t sum_count);
  /* Adds each tail to its array in `outputs`, unless that is NULL. If not `is_complex`, the arrays
   * are real and get the real part. The tails must be in order of m. */
  void (*add_tails)(const qk_tail *tails, size_t tail_count, const qk_tail_samples *at,
                    bool is_complex, double *const *outputs);
  /* Evaluates sums of lines at the given times, and adds each to its `out`. */
  void (*add_lines)(const qk_line_sum *sums, size_t sum_count, const qk_line_samples *at);
  /* Fits the chirps of a batch of lines. All QK_MOST_LANES lines must be set, even those beyond its
   * count. */
  void (*fit_chirps)(const qk_chirp_piece *piece, qk_chirps *chirps);
  /* Adds fitted chirp number `which` to two complex arrays, at angular frequencies within its
   * range. */
  void (*add_chirp)(const qk_chirps *chirps, size_t which, size_t count, const double *omega,
                    double *h_plus, double *h_cross);
  /* Adds an interpolated spectrum to two complex arrays. The grid must have QK_SPLINE_TAPS values
   * around each ω. */
  void (*add_spectrum)(const qk_spectrum_grid *grid, size_t count, const double *omega,
                       double *h_plus, double *h_cross);
  /* Writes Σ weights[k] × row k, for QK_TURNS rows that lie `stride` apart. The rows must be
   * readable up to the next multiple of 16 after `count`. */
  void (*combine)(const double *rows, size_t stride, const double *weights, size_t count,
                  double *out);
  /* Multiplies complex values by exp(growth − i angle), for up to QK_BLOCK of them. `growths` may
   * be NULL. */
  void (*turn)(const double *angles, const double *growths, size_t count, double *values);
  /* Replace each value by its exponential, or its logarithm. They write up to the next multiple of
   * QK_MOST_LANES. */
  void (*exponentials)(size_t count, double *values);
  void (*logarithms)(size_t count, double *values);
  qk_paper_solver *solve_paper;
  /* Finds the derivatives in ln x of a track's unknowns at a panel's nodes, or only that of the
   * shape. */
  void (*rates)(const qk_resummed *orbit, bool only_shape, qk_panel_nodes *nodes);
  /* Reads a track's panel, whose Chebyshev series are `terms`, at several points at once. */
  void (*read_panel)(const qk_resummed *orbit, const double terms[][QK_UNKNOWNS],
                     qk_panel_readings *readings);
  /* Writes Σ values[k] × row k of the matrix. */
  void (*apply)(const qk_series_matrix *matrix, const double *values, double *out);
  /* Writes h₊ and h× from co-precessing modes, of which any may be NULL, and each sample's
   * rotation. */
  void (*polarise)(const qk_line_of_sight *sight, size_t count, const qk_spinor *rotations,
                   double complex *const *modes, double *h_plus, double *h_cross);
  /* Writes the inertial modes of one l whose arrays are not NULL, from all its co-precessing ones.
   */
  void (*rotate_modes)(int l, size_t count, const qk_spinor *rotations,
                       double complex *const *modes, double complex *const *inertial);
  /* Sets a frame's weights from its rotations. */
  void (*weigh_modes)(const qk_line_of_sight *sight, qk_turning_frame *frame);
  /* As `fit_chirps`, for lines of one |m| whose values are by mode. */
  void (*fit_turning_chirps)(const qk_chirp_piece *piece, const qk_turning_frame *frame,
                             qk_chirps *chirps);
} qk_kernel;

/* From slowest to fastest. A processor that runs one runs all before it. */
typedef enum { QK_SCALAR, QK_PORTABLE, QK_AVX2, QK_AVX512, QK_SIMD_COUNT } qk_simd;

/* NULL if this processor cannot run it. */
const qk_kernel *qk_kernel_for(qk_simd simd);

/* The instruction set of this name, in any case, or QK_SIMD_COUNT if there is none. */
qk_simd qk_simd_named(const char *name);

/* Chooses the instruction set that the environment's QKEP_SIMD names, and sets `forced`; without
 * it, chooses the fastest that this processor has. Fails if the name is unknown or the processor
 * lacks that set. */
bool qk_simd_choose(qk_simd *simd, bool *forced, qk_error *error);

#endif
