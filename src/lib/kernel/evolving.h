/* What the kernel needs for a decaying orbit, for tails, and for frequency series. */
#ifndef QK_EVOLVING_H
#define QK_EVOLVING_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

enum { QK_MOST_LANES = 8 }; /* of any kernel's vectors */

/* What is integrated along a track, over ln x. The shape is ln(e²/w²), which is regular at e = 0
 * and as e nears 1. */
typedef enum { QK_SHAPE, QK_TIME, QK_MEAN_PHASE, QK_RADIAL_PHASE, QK_UNKNOWNS } qk_unknown;

enum { QK_PANEL_NODES = 16 };

typedef struct {
  double rows[QK_PANEL_NODES][QK_PANEL_NODES];
} qk_series_matrix;

typedef struct {
  double x[QK_PANEL_NODES], e2_over_w2[QK_PANEL_NODES];
  double rates[QK_UNKNOWNS][QK_PANEL_NODES]; /* found from those */
} qk_panel_nodes;

/* What changes slowly along a track. Each of e and 1 − e keeps its digits where it is small. */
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
  QK_SLOW_LOG_X, /* less any constant */
  QK_SLOW_COUNT
} qk_slow;

enum { QK_SLOW_TERMS = 7, QK_PHASE_TERMS = 2 * QK_SLOW_TERMS, QK_LINE_NODES = 6 };

/* A short part of a track, as polynomials in (t − middle) / half, which runs from −1 to 1. */
typedef struct {
  double middle, half;
  double mean_anomaly[QK_PHASE_TERMS], mean_phase[QK_PHASE_TERMS];
  double slow[QK_SLOW_COUNT][QK_SLOW_TERMS];
  int stretch; /* of the track, that it lies in */
} qk_segment;

/* Polynomials in the position, for the real and the imaginary part of d_k and then of d_{k+1}. */
typedef struct {
  float terms[QK_LINE_NODES][4];
} qk_harmonic_pair;

/* What tails add to one mode, or to one polarisation at one m: unit × Σ d_k exp(−i (mφ + ku)). */
typedef struct {
  int m, lowest_k, pair_count;
  const qk_harmonic_pair *pairs;
  double unit;
  int output; /* which array it is added to */
} qk_tail;

/* At most QK_BLOCK samples. The position is (log_x − middle) × scale; 0 if `log_x` is NULL. */
typedef struct {
  size_t count;
  const double *eccentric_anomaly, *phi, *log_x;
  double middle, scale;
} qk_tail_samples;

/* Neighbouring lines of one m, whose ω/n are `first` + `shift`, and then higher by 1 each. Waves
 * scatter off the binary's mass, and that tail multiplies a line of mode (l, m) by
 * 1 + π|ω| + 2iω [ln(|ω| / 2Ω) + 11/12 − c_lm]. The logarithm's scale is a shift of time, chosen so
 * that a circular (2,2) mode keeps its phase. */
typedef struct {
  size_t count; /* rows are read, and blends written, up to the next multiple of QK_MOST_LANES */
  double first, shift;
  double untailed;  /* the 1, or 0 to leave it out */
  double tail_n;    /* n, or 0 to leave the rest out */
  double log_scale; /* n / 2Ω */
  double round_off; /* weaker lines are taken as 0 */
} qk_line_band;

typedef struct {
  const double *lines;
  double tailed, by_constant; /* a mode's weight, and that times c_lm; or else */
  double gained;              /* the weight of lines that have no tail */
} qk_weighted_row;

typedef struct {
  int count;
  bool is_imaginary;       /* the sum is then multiplied by i */
  qk_weighted_row rows[7]; /* five modes have one m, and two of them can have gains */
  double complex *out;
} qk_row_sum;

/* Σ_j c_j exp(−i (mλ + jℓ)), from j = `first` on. Each c_j has its real parts at the nodes of a
 * stretch and then its imaginary ones, `stride` doubles after the last one's. */
typedef struct {
  int m, first, count;
  size_t stride;
  const double *values;
  double *out; /* complex samples, which it is added to */
} qk_line_sum;

/* At most QK_BLOCK rising times, in consecutive segments. The position is (log_x − middle) × scale,
 * and `basis` has the polynomial of each node, in rows of `basis_stride`, and can be read for a row
 * more. */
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

/* What all lines share over a piece of a track. */
typedef struct {
  double scale;    /* from the lines' values to the strain */
  bool next_order; /* of the stationary-phase expansion, which a merger's accuracy needs */
  double by_fade;  /* a fade's squared rate, which damps that order */
  double first[QK_UNKNOWNS]; /* the time and the phases at its start */
  struct {
    double change[QK_UNKNOWNS];            /* since then */
    double mean_phase[4], mean_anomaly[4]; /* the first to the fourth time derivatives */
    double weights[3][QK_LINE_NODES];      /* with their first and second ones */
  } nodes[QK_CHIRP_NODES];
} qk_chirp_piece;

/* Lines with the phase mλ + jℓ, and their stationary-phase terms over a piece: amplitude × exp(i
 * phase), as polynomials in ω − middle. The sign is −1 for a mirror image, whose m and j have it
 * too. */
typedef struct {
  size_t count;
  double m[QK_MOST_LANES], j[QK_MOST_LANES], sign[QK_MOST_LANES];
  const double *values[QK_MOST_LANES];
  /* The fit sets these. The errors are the last terms: in radians, and over the amplitude. */
  double middle[QK_MOST_LANES];
  double phase[2 * QK_CHIRP_NODES][QK_MOST_LANES];
  double amplitude[QK_LINE_PARTS][QK_CHIRP_NODES][QK_MOST_LANES];
  double phase_error[QK_MOST_LANES], amplitude_error[QK_MOST_LANES];
} qk_chirps;

enum { QK_SPLINE_TAPS = 7 };

/* exp(−iω delay) × the sum of B-splines, with QK_SPLINE_TAPS pieces, on evenly spaced ω. */
typedef struct {
  double spacing, delay;
  int first;                 /* the harmonic of the first value */
  const double (*values)[4]; /* the real and the imaginary part of h₊, then of h× */
} qk_spectrum_grid;

#endif
