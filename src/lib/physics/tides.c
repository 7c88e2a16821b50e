/* The tidal terms of the resummed orbit. With X the mass fractions, a row is in proportion to
 *
 *   ta = η (Λ1 X1³ + Λ2 X2³)   or   tb = Λ1 X1⁵ + Λ2 X2⁵. */
#include "physics/tides.h"

#include "physics/constants.h"
#include "physics/resummed_table.h"

#include <gsl/gsl_poly.h>

enum { TA, TB };

/* clang-format off */
/* y¹⁰ × function × (c₀ + c₁ e² + …). They solve the potential −1/r − 3 ta / 2r⁶ to first order, for
 * any e. The rates and k are those of arXiv:2512.06489 and of Henry (2601.01794). */
static const struct {
  uint8_t series, strength, function;
  double c[QK_TIDAL_E2_POWERS];
} leading_rows[] = {
  {QK_SERIES_W, TA, ONE, {-45, -135./2, -45./8}},
  {QK_SERIES_ENERGY, TA, ONE, {-15, -45./2, -15./8}},
  {QK_SERIES_ENERGY, TA, W, {6, -9./2, -3./2}},
  {QK_SERIES_ANGULAR_MOMENTUM, TA, ONE, {9, 81./4, 39./16}},
  {QK_SERIES_ANGULAR_MOMENTUM, TA, W, {-3, -27./4, -3./2}},
  {QK_SERIES_A_R, TA, ONE, {9, 45./2, 63./8}},
  {QK_SERIES_A_R, TA, W, {-6, 9./2, 3./2}},
  {QK_SERIES_E_R, TA, ONE, {6, 6}},
  {QK_SERIES_E_R, TA, W, {9, 9./4}},
  {QK_SERIES_E_PHI, TA, ONE, {36, 87./4}},
  {QK_SERIES_E_PHI, TA, W, {9, 9./4}},
  {QK_SERIES_F_V_U, TA, ONE, {9, 9./4}},
  {QK_SERIES_F_V, TA, ONE, {6}},
  {QK_SERIES_G_2V, TA, ONE, {45./8, 3./4}},
  {QK_SERIES_G_3V, TA, ONE, {3./4}},
  {QK_SERIES_X_RATE, TA, ONE, {5568./5, 7296, 98852./5, 133027./10, 163459./80, 135./4}},
  {QK_SERIES_X_RATE, TA, W, {-192, 9896./5, 11607./5, 1813./5, -87./10}},
  {QK_SERIES_X_RATE, TB, ONE, {384./5, 10128./5, 40428./5, 7530, 6213./4, 135./4}},
  {QK_SERIES_E_RATE, TA, ONE, {16392./5, 90286./5, 186103./10, 283703./80, 135./2}},
  {QK_SERIES_E_RATE, TA, W, {1760, 14782./5, 4057./10, -221./10}},
  {QK_SERIES_E_RATE, TB, ONE, {4896./5, 35064./5, 8964, 4581./2, 117./2}},
};

/* T of a circular orbit, 6PN to 7.5PN: y^power × constant × (c₀ + c₁ η + c₂ η²). From
 * arXiv:2412.14249v2, as collected in PNpedia. LALSimulation's TaylorF2 differs by 0.3% at 7PN. */
static const struct {
  uint8_t power, strength;
  double constant, c[3];
} circular_rows[] = {
  {12, TA, 1, {-3179./8, -1013./4}},
  {12, TB, 1, {-117./4, -883./4}},
  {13, TA, QK_PI, {288}},
  {13, TB, QK_PI, {24}},
  {14, TA, 1, {-193986935./84672, -425335./224, -533./8}},
  {14, TB, 1, {-27238027./169344, -42781./16, -317./8}},
  {15, TA, QK_PI, {27719./16, 1461./8}},
  {15, TB, QK_PI, {1191./8, 6721./8}},
};
/* clang-format on */

/* A body's compactness m/R, by Yagi and Yunes's fit (arXiv:1608.02582). Below Λ = 1 it is joined to
 * a black hole's 1/2, as in LALSuite. */
static double compactness(double lambda) {
  if (lambda < 1)
    return 0.5 + lambda * lambda * (0.2445 * lambda - 0.3845);
  return gsl_poly_eval((const double[]){0.360, -0.0355, 0.000705}, 3, log(lambda));
}

double qk_kappa_of_lambda(double lambda) {
  static const double fit[] = {0.194, 0.0936, 0.0474, -0.00421, 0.000123};
  return lambda < 0.5 ? 1 : exp(gsl_poly_eval(fit, 5, log(lambda)));
}

void qk_fold_tides(const qk_bodies *b, qk_tides *tides) {
  const double x_1 = (1 + b->delta) / 2;
  const double x_2 = (1 - b->delta) / 2;
  const double strength[] = {
      [TA] = qk_tidal_coupling(b), [TB] = b->lambda_1 * pow(x_1, 5) + b->lambda_2 * pow(x_2, 5)};
  *tides = (qk_tides){.contact = x_1 / compactness(b->lambda_1) + x_2 / compactness(b->lambda_2)};
  for (size_t r = 0; r < sizeof leading_rows / sizeof *leading_rows; r++)
    for (int k = 0; k < QK_TIDAL_E2_POWERS; k++)
      tides->leading[leading_rows[r].series][k][leading_rows[r].function] +=
          strength[leading_rows[r].strength] * leading_rows[r].c[k];
  for (size_t r = 0; r < sizeof circular_rows / sizeof *circular_rows; r++)
    tides->circular_time[circular_rows[r].power - 12] +=
        strength[circular_rows[r].strength] * circular_rows[r].constant *
        gsl_poly_eval(circular_rows[r].c, 3, b->eta);
}
