/* The data that the kernel is given for a decaying orbit, for tails, and for frequency series. λ is
 * the mean orbital phase, ℓ the mean anomaly, u the eccentric anomaly, and w² = 1 − e². A line is a
 * term c exp(−i (mλ + jℓ)) of a mode. G = c = M = 1. */
#ifndef QK_EVOLVING_H
#define QK_EVOLVING_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

enum { QK_MOST_LANES = 8 }; /* the most doubles in any kernel's vector */

/* The quantities that are integrated over ln x along a track: the shape ln(e²/w²), t, λ and ℓ. The
 * shape's rate is regular both at e = 0 and as e nears 1. */
typedef enum { QK_SHAPE, QK_TIME, QK_MEAN_PHASE, QK_RADIAL_PHASE, QK_UNKNOWNS } qk_unknown;

/* A panel is an interval of the track that is held as one Chebyshev series, on this many nodes. */
enum { QK_PANEL_NODES = 16 };

typedef struct {
  double rows[QK_PANEL_NODES][QK_PANEL_NODES];
} qk_series_matrix;

/* The orbit at a panel's nodes, and the unknowns' derivatives in ln x that the kernel finds
 * there. */
typedef struct {
  double x[QK_PANEL_NODES];
  double shape[QK_PANEL_NODES]; /* the change of ln(e²/w²) since the panel's start */
  double first_ratio;           /* e²/w² at that start */
  /* The kernel finds these. */
  double e2_over_w2[QK_PANEL_NODES], rates[QK_UNKNOWNS][QK_PANEL_NODES];
} qk_panel_nodes;

/* The elements, which change slowly along a track. Both e and 1 − e are listed, so that each keeps
 * its digits where it is small. */
typedef enum {
  QK_SLOW_E_T,
  QK_SLOW_ONE_MINUS_E_T,
  QK_SLOW_E_PHI,
  QK_SLOW_ONE_MINUS_E_PHI,
  QK_SLOW_ROOT, /* √(1 − e_φ²) */
  QK_SLOW_F_V_U,
  QK_SLOW_F_V,
  QK_SLOW_G_2V,
  QK_SLOW_G_3V,
  QK_SLOW_PERIASTRON,
  QK_SLOW_SWING, /* a_r e_r */
  QK_SLOW_N,
  QK_SLOW_ADVANCE,
  QK_SLOW_LOG_X, /* the track's log_x */
  QK_SLOW_COUNT
} qk_slow;

/* The numbers of terms in a segment's polynomials, and of nodes in a stretch of the track. */
enum { QK_SLOW_TERMS = 7, QK_PHASE_TERMS = 2 * QK_SLOW_TERMS, QK_LINE_NODES = 6 };

/* A segment is a span of time over which the phases and the elements are polynomials in
 * (t − middle) / half, which runs from −1 to 1. */
typedef struct {
  double middle, half;
  double mean_anomaly[QK_PHASE_TERMS], mean_phase[QK_PHASE_TERMS];
  double slow[QK_SLOW_COUNT][QK_SLOW_TERMS];
  int stretch; /* the stretch of the track that it lies in */
} qk_segment;

/* Two neighbouring coefficients of a tail, as polynomials in the position along a stretch. Each
 * term has the real and the imaginary part of d_k, and then those of d_{k+1}. */
typedef struct {
  float terms[QK_LINE_NODES][4];
} qk_harmonic_pair;

/* What tails add to one mode, or to one polarisation at one m: unit × Σ d_k exp(−i (mφ + ku)). */
typedef struct {
  int m, lowest_k, pair_count;
  const qk_harmonic_pair *pairs;
  double unit;
  float negligible; /* in that unit, what the sum may lose of each pair */
  int output;       /* which array it is added to */
} qk_tail;

/* Up to QK_BLOCK samples at which tails are evaluated. A sample's position along the stretch is
 * (log_x − middle) × scale, or 0 if `log_x` is NULL. */
typedef struct {
  size_t count;
  const double *eccentric_anomaly, *phi, *log_x;
  double middle, scale;
} qk_tail_samples;

/* Consecutive lines of one m, with ω/n = first + shift + k for k from 0 to count − 1. Waves scatter
 * off the binary's mass, and that tail multiplies a line of mode (l, m) by
 *
 *   1 + π|ω| + 2iω [ln(|ω| / 2Ω) + 11/12 − c_lm].
 *
 * The scale in the logarithm amounts to a shift of time. It is chosen so that a circular (2,2) mode
 * keeps its phase. */
typedef struct {
  size_t count; /* rows are read, and sums written, up to the next multiple of QK_MOST_LANES */
  double first, shift;
  double untailed;  /* 1, or 0 to leave out the factor's leading 1 */
  double tail_n;    /* n, or 0 to leave out the rest of the factor */
  double log_scale; /* n / 2Ω */
  double round_off; /* weaker lines are taken as 0 */
} qk_line_band;

/* One row of real lines in a sum. A mode's row gets the tail's factor, and a merger's calibration
 * term does not. */
typedef struct {
  const double *lines;
  double tailed, by_constant; /* a mode's weight, and that times c_lm; 0 for a calibration term */
  double calibration;         /* a calibration term's weight; 0 for a mode */
} qk_weighted_row;

/* A weighted sum of rows, and the array for its complex lines. */
typedef struct {
  int count;
  bool is_imaginary;       /* the sum is then multiplied by i */
  qk_weighted_row rows[7]; /* up to five modes share an m, and two can have calibration terms */
  double complex *out;
} qk_row_sum;

/* The sum Σ_j c_j exp(−i (mλ + jℓ)) over `count` harmonics, from j = `first` up. `values` has the
 * first c_j's real parts at the nodes of a stretch, and then its imaginary parts. Each later c_j is
 * `stride` doubles further on. */
typedef struct {
  int m, first, count;
  size_t stride;
  const double *values;
  double *out; /* the complex samples that the sum is added to */
} qk_line_sum;

/* Up to QK_BLOCK rising times, which lie in the segments from `first` to `last`. The position along
 * the stretch is (log_x − middle) × scale. `basis` has each node's Lagrange polynomial in that
 * position, in rows of `basis_stride` doubles; one further row must be readable. */
typedef struct {
  const qk_segment *first, *last;
  size_t count;
  const double *times;
  double middle, scale;
  const double *basis;
  size_t basis_stride;
} qk_line_samples;

/* A line's values are the real and the imaginary part of h₊, then of h×, each at a stretch's nodes.
 */
enum { QK_LINE_PARTS = 4, QK_CHIRP_NODES = 5 };

/* What all lines share over one piece, an interval of the track on which their chirps are
 * fitted. */
typedef struct {
  double scale;    /* from A / √|ω̇| to strain/Hz */
  bool next_order; /* add the next order of stationary phase, which a merger's accuracy needs */
  double by_fade;  /* in the fade, 3 / its duration², which damps that order; else 0 */
  double first[QK_UNKNOWNS]; /* the time and the phases at its start */
  struct {
    double change[QK_UNKNOWNS];            /* of the time and the phases, since the piece's start */
    double mean_phase[4], mean_anomaly[4]; /* the first to the fourth time derivatives */
    double weights[3][QK_LINE_NODES];      /* interpolate A, Ȧ and Ä from the stretch's nodes */
  } nodes[QK_CHIRP_NODES];
} qk_chirp_piece;

/* A batch of lines with the phases mλ + jℓ, and their stationary-phase terms over a piece. Each
 * term is amplitude × exp(i phase), with both as polynomials in ω − middle. Where mΩ + jn is
 * negative, the line's complex conjugate, or mirror image, has the positive frequency. Its `sign`
 * is −1, and its m and j are negated. */
typedef struct {
  size_t count;
  double m[QK_MOST_LANES], j[QK_MOST_LANES], sign[QK_MOST_LANES];
  const double *values[QK_MOST_LANES];
  /* The fit sets the rest. The errors are the sizes of the polynomials' last terms: in radians for
   * the phase, and relative for the amplitude. */
  double middle[QK_MOST_LANES];
  double phase[2 * QK_CHIRP_NODES][QK_MOST_LANES];
  double amplitude[QK_LINE_PARTS][QK_CHIRP_NODES][QK_MOST_LANES];
  double phase_error[QK_MOST_LANES], amplitude_error[QK_MOST_LANES];
} qk_chirps;

enum { QK_SPLINE_TAPS = 7 };

/* A spectrum exp(−iω delay) Σ_k values_k B(ω / spacing − k), where B is the B-spline that is
 * QK_SPLINE_TAPS cells wide. */
typedef struct {
  double spacing, delay;
  int first;                 /* the k of the first value */
  const double (*values)[4]; /* the real and the imaginary part of h₊, then of h× */
} qk_spectrum_grid;

#endif
