/* Evaluates the merger's fitted coefficients for one binary. Each is a row of merger_table.csv,
 * which tests/data/fit_merger_table.py makes, times a basis of functions of the mass ratio and the
 * spins. docs/merger.md has the symbols. */
#include "source/merger.h"

#include "base/fourier.h"

#define LEAST_MASS_RATIO (1.0 / 20)

enum { CHEBYSHEV_TERMS = 9 };

/* Each column of the table multiplies the basis function δ^p b^r C_i(U) C_j(V). */
static const struct {
  int p, r, i, j;
} columns[] = {
#include "merger_columns.inc"
};

enum { COLUMNS = sizeof columns / sizeof columns[0] };

/* The kinds of row, under the names that the table gives them. */
enum {
  fit_join,
  fit_time,
  fit_remnant,
  fit_phase,
  fit_ringing,
  fit_gain,
  fit_mode,
  fit_mode_imaginary
};

/* A row is coefficient k of its kind, for mode (l, m). l is 0 in a row that belongs to no mode. */
static const struct {
  int function, l, m, k;
  double cells[COLUMNS];
} rows[] = {
#include "merger_rows.inc"
};

/* Evaluates each column's function. U maps the mass ratio, and V a mass-weighted spin, to about
 * [−1, 1]. */
static void find_basis(const qk_bodies *bodies, double basis[COLUMNS]) {
  const double square_1 = (1 + bodies->delta) * (1 + bodies->delta);
  const double square_2 = (1 - bodies->delta) * (1 - bodies->delta);
  const double b = 2 * bodies->eta * (bodies->chi_1 - bodies->chi_2);
  const double b_power[] = {1, b, b * b};
  double u[CHEBYSHEV_TERMS] = {1, 1 + 2 * log(4 * bodies->eta) / log(5.6)};
  double v[CHEBYSHEV_TERMS] = {
      1, 2 - sqrt(5 - 4 * (square_1 * bodies->chi_1 + square_2 * bodies->chi_2) /
                          (square_1 + square_2))};
  for (int k = 2; k < CHEBYSHEV_TERMS; k++) {
    u[k] = 2 * u[1] * u[k - 1] - u[k - 2];
    v[k] = 2 * v[1] * v[k - 1] - v[k - 2];
  }
  for (size_t c = 0; c < COLUMNS; c++)
    basis[c] = (columns[c].p ? bodies->delta : 1) * b_power[columns[c].r] * u[columns[c].i] *
               v[columns[c].j];
}

/* The dot product of a row and the basis. Four partial sums let the compiler vectorise it. */
static double row_value(const double *cells, const double *basis) {
  enum { LANES = 4 };
  double sums[LANES] = {0};
  for (size_t c = 0; c < COLUMNS - COLUMNS % LANES; c += LANES)
    for (size_t lane = 0; lane < LANES; lane++)
      sums[lane] += cells[c + lane] * basis[c + lane];
  for (size_t c = COLUMNS - COLUMNS % LANES; c < COLUMNS; c++)
    sums[0] += cells[c] * basis[c];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Stores a row's value in the merger or its mode. The table holds times and frequencies as
 * logarithms, and the final mass as the radiated energy over η. */
static void take_value(int function, int k, double value, double eta, qk_merger *merger,
                       qk_merger_mode *mode) {
  if (function == fit_join)
    merger->plunge_time = exp(value);
  else if (function == fit_time)
    merger->calibration.time[k] = value;
  else if (function == fit_remnant)
    *(k ? &merger->final_spin : &merger->final_mass) = k ? value : 1 - eta * value;
  else if (function == fit_phase)
    merger->phase[k] = value;
  else if (function == fit_ringing)
    mode->ringing += k ? CMPLX(0, -exp(value)) : exp(value);
  else if (function == fit_gain)
    mode->calibration[k] = value;
  else
    mode->terms[k] += function == fit_mode ? value : CMPLX(0, value);
}

qk_part_status qk_merger_of(const qk_bodies *bodies, qk_merger *merger) {
  if (bodies->kappa_1 != 1 || bodies->kappa_2 != 1 || qk_has_tides(bodies))
    return QK_PART_NOT_BLACK_HOLES;
  if (bodies->eta <
      (1 - 1e-12) * LEAST_MASS_RATIO / ((1 + LEAST_MASS_RATIO) * (1 + LEAST_MASS_RATIO)))
    return QK_PART_MASS_RATIO_TOO_SMALL;
  const double a = ((1 + bodies->delta) * bodies->chi_1 + (1 - bodies->delta) * bodies->chi_2) / 2;
  const double delta2 = bodies->delta * bodies->delta;
  /* These decimals were fitted to eccentric simulations and to SEOBNRv5EHM. */
  *merger = (qk_merger){.calibration = {sqrt((0.124 + 0.088 * bodies->eta) * (1 + 0.33 * a)),
                                        .time_e2 = 2.2 - 1.3 * a,
                                        .shape = -0.35 + 0.26 * delta2 + 0.33 * a,
                                        .w = -0.015 + 0.026 * delta2, .w_e2 = 0.52 - 0.5 * a},
                        .wobble_loss = 0.41 + 0.32 * a,
                        .modes = {{2, 2, .calibration_power = 5},
                                  {2, 1, .calibration_power = 5},
                                  {3, 3, .calibration_power = 5},
                                  {3, 2, .calibration_power = 4},
                                  {4, 4, .calibration_power = 4},
                                  {4, 3, .calibration_power = 4},
                                  {5, 5, .calibration_power = 2}}};
  double basis[COLUMNS];
  find_basis(bodies, basis);
  for (size_t r = 0; r < sizeof rows / sizeof rows[0]; r++) {
    qk_merger_mode *mode = merger->modes;
    while (rows[r].l && (mode->l != rows[r].l || mode->m != rows[r].m))
      mode++;
    take_value(rows[r].function, rows[r].k, row_value(rows[r].cells, basis), bodies->eta, merger,
               mode);
  }
  merger->damping_time = -1 / cimag(merger->modes[0].ringing);
  return QK_PART_OK;
}
