/* The amplitude Σ ξ of one binary, with its masses and spins folded into the coefficients.
 * amplitude.c has the formulas, and kernel/strain.h evaluates the result. Notation: z = 1/r,
 * rd = ṙ, w = r φ̇, v2 = ṙ² + w²; n is radial, l = ẑ × n, and Nn, Nv, Nl are N·n, N·v, N·l. */
#ifndef QK_AMPLITUDE_H
#define QK_AMPLITUDE_H

#include "physics/model.h"

/* A polynomial in v², ṙ² and 1/r: one of the paper's square brackets. */
typedef struct {
  double one;
  double v2, rd2, z;
  double v4, v2_rd2, rd4, v2_z, rd2_z, z2;
} qk_bracket;

/* A spin-orbit bracket: a polynomial in 1/r, ṙ² and w². */
typedef struct {
  double one, z, rd2, w2;
} qk_spin_bracket;

typedef struct {
  /* [a][b] multiplies Nn^a Nv^b and a projection, with these factors understood:
   *   nn: P_nn / r,                 times ṙ if a is odd
   *   nv: P_nv / r,                 times ṙ if a is even
   *   vv: P_vv, over r unless a = 0, times ṙ if a is odd */
  qk_bracket nn[5][4], nv[5][4], vv[5][5];
  /* Spin-orbit: each multiplies what its name says, over r². */
  struct {
    double w, w_Nl2, rd_Nn_Nl, rd_w_Nn;
    qk_spin_bracket Nl;
  } so_nn;
  struct {
    double rd, rd_Nn2, rd_w_Nl;
    qk_spin_bracket Nn;
  } so_nl;
  struct {
    double w, w_Nn2, rd_w_Nn, w2_Nl;
  } so_ll;
  double so_cubic; /* B, the common factor of the terms that are cubic in N */
} qk_amplitude;

typedef enum { QK_ALWAYS, QK_IF_SPIN_ORBIT, QK_IF_SPIN1_SPIN2, QK_IF_SPIN_SQUARED } qk_term_switch;

/* One of the post-Newtonian terms ξ. `add` adds its coefficients for these bodies to an
 * amplitude. */
typedef struct {
  const char *name;
  void (*add)(qk_amplitude *xi, const qk_bodies *bodies);
  double order; /* its PN order */
  qk_term_switch when;
  int min_z_power; /* the lowest power of 1/r in it */
  int max_l;       /* the highest l of its modes */
  bool odd_m;      /* its modes all have odd m; otherwise all have even m */
  bool in_paper;
} qk_amplitude_term;

enum { QK_TERM_COUNT = 13 };
extern const qk_amplitude_term qk_amplitude_terms[QK_TERM_COUNT];

bool qk_term_is_on(const qk_amplitude_term *term, const qk_model *model);

/* The sum of the terms that are on. */
void qk_amplitude_of(const qk_model *model, const qk_bodies *bodies, qk_amplitude *xi);

#endif
