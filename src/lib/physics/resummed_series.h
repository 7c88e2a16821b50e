/* The series of the resummed orbit, with their coefficients summed for one binary. Each is a power
 * series in y = √x / w, where w = √(1 − e²) and e = e_t. docs/inspiral.md defines them, with W = (1
 * + k)⁻², the factor T in dt/dx, and the shape's rate S. */
#ifndef QK_RESUMMED_SERIES_H
#define QK_RESUMMED_SERIES_H

#include "physics/elements.h"

#include <stdint.h>

typedef enum {
  QK_SERIES_W,
  QK_SERIES_ADVANCE,
  QK_SERIES_ENERGY,
  QK_SERIES_ANGULAR_MOMENTUM,
  QK_SERIES_A_R,
  QK_SERIES_E_R,
  QK_SERIES_E_PHI,
  QK_SERIES_F_V_U,
  QK_SERIES_F_V,
  QK_SERIES_G_2V,
  QK_SERIES_G_3V,
  QK_SERIES_X_RATE,
  QK_SERIES_E_RATE,
  QK_SERIES_CIRCULAR_TIME, /* the terms of dt/dx that are known only for circular orbits */
  QK_SERIES_COUNT
} qk_series;

#define QK_RESUMMED_ORDER 4.5
enum { QK_E2_POWERS = 8, QK_Y_POWERS = 10, QK_FOLDED_TERMS = 96 };

/* One term of a series: y^power × function × (c₀ + c₁ e² + …), where `function` is a
 * qk_series_function. */
typedef struct {
  double c[QK_E2_POWERS];
  int power, function, degree; /* the last is that of c, as a polynomial in e² */
} qk_folded_term;

enum { QK_TIDAL_E2_POWERS = 6 };

/* The tidal rows, summed for one binary. */
typedef struct {
  double contact; /* the sum of the bodies' radii; 0 without tides, and the rest is then not set */
  double leading[QK_SERIES_COUNT][QK_TIDAL_E2_POWERS][2]; /* of y¹⁰, and of w y¹⁰ */
  double circular_time[4]; /* the coefficients of y¹² to y¹⁵ in T */
} qk_tides;

/* The calibration terms that a merger adds to the orbit, in powers of ρ = y / y_join. Without a
 * merger, all are 0. */
typedef struct {
  double y_join;
  double time[5], time_e2; /* T gains ρ⁹ Σ time_i (1 − ρ)^i + ρ⁸ e² time_e2, */
  double shape;            /* S gains ρ⁸ shape × the leading term of [e_rate], */
  double w, w_e2;          /* and W gains ρ¹⁰ (w + e² w_e2) */
} qk_calibration;

typedef struct {
  qk_calibration calibration; /* for the caller to set after folding */
  double eta;
  int highest_power;
  int first[QK_SERIES_COUNT + 1]; /* where each series' terms begin */
  qk_folded_term terms[QK_FOLDED_TERMS];
  double point_mass_advance[2]; /* c₀ and c₁ of k's 2PN term without spins */
  double in_plane_quadrupole;   /* Q, which W's terms already hold; 0 below 2PN */
  qk_tides tides;
} qk_resummed;

#endif
