/* The terms through 2PN and those of the spins are from section 2 of Tessmer, Hartung and
 * Schäfer (2010, arXiv:1003.2735). To them are added the 3PN term of point masses and the leading
 * tide. */
#include "physics/hamiltonian.h"

#include "physics/constants.h"

/* Adds a term, and merges it with any that has the same powers. */
static void add_monomial(qk_hamiltonian *H, qk_monomial term) {
  for (int t = 0; t < H->count; t++) {
    qk_monomial *like = &H->terms[t];
    if (like->radial == term.radial && like->h == term.h && like->inverse_r == term.inverse_r) {
      like->coefficient += term.coefficient;
      return;
    }
  }
  H->terms[H->count++] = term;
}

/* Adds coefficient × (p²)^p2 (p_r²)^pr2 h^h / r^inverse_r, expanding p² = p_r² + h²/r². */
static void add(qk_hamiltonian *H, int p2, int pr2, int h, int inverse_r, double coefficient) {
  int binomial = 1;
  for (int k = 0; k <= p2; k++) {
    add_monomial(H,
                 (qk_monomial){binomial * coefficient, pr2 + p2 - k, h + 2 * k, inverse_r + 2 * k});
    binomial = binomial * (p2 - k) / (k + 1);
  }
}

/* The terms of point masses, with η the symmetric mass ratio. In each call of `add`, the four
 * integers are the powers of p², p_r², h and 1/r. */
static void add_1pn_and_2pn(qk_hamiltonian *H, double eta) {
  add(H, 2, 0, 0, 0, (3 * eta - 1) / 8);
  add(H, 1, 0, 0, 1, -(3 + eta) / 2);
  add(H, 0, 1, 0, 1, -eta / 2);
  add(H, 0, 0, 0, 2, 1.0 / 2);

  add(H, 3, 0, 0, 0, (1 - 5 * eta + 5 * eta * eta) / 16);
  add(H, 2, 0, 0, 1, (5 - 20 * eta - 3 * eta * eta) / 8);
  add(H, 1, 1, 0, 1, -2 * eta * eta / 8);
  add(H, 0, 2, 0, 1, -3 * eta * eta / 8);
  add(H, 1, 0, 0, 2, (5 + 8 * eta) / 2);
  add(H, 0, 1, 0, 2, 3 * eta / 2);
  add(H, 0, 0, 0, 3, -(1 + 3 * eta) / 4);
}

static void add_3pn(qk_hamiltonian *H, double eta) {
  const double eta2 = eta * eta;
  const double eta3 = eta * eta2;
  const double pi2 = QK_PI * QK_PI;
  add(H, 4, 0, 0, 0, (-5 + 35 * eta - 70 * eta2 + 35 * eta3) / 128);
  add(H, 3, 0, 0, 1, (-7 + 42 * eta - 53 * eta2 - 5 * eta3) / 16);
  add(H, 2, 1, 0, 1, (2 - 3 * eta) * eta2 / 16);
  add(H, 1, 2, 0, 1, 3 * (1 - eta) * eta2 / 16);
  add(H, 0, 3, 0, 1, -5 * eta3 / 16);
  add(H, 2, 0, 0, 2, (-27 + 136 * eta + 109 * eta2) / 16);
  add(H, 1, 1, 0, 2, (17 + 30 * eta) * eta / 16);
  add(H, 0, 2, 0, 2, (5 + 43 * eta) * eta / 12);
  add(H, 1, 0, 0, 3, -25.0 / 8 + (pi2 / 64 - 335.0 / 48) * eta - 23 * eta2 / 8);
  add(H, 0, 1, 0, 3, -(85.0 / 16 + 3 * pi2 / 64 + 7 * eta / 4) * eta);
  add(H, 0, 0, 0, 4, 1.0 / 8 + (109.0 / 12 - 21 * pi2 / 32) * eta);
}

/* The spin-orbit coupling at leading order (1.5PN), and then at the next (2.5PN). χ₁ and χ₂ are
 * the dimensionless spins, and δ = (m₁ − m₂)/M. */
static void add_spin_orbit(qk_hamiltonian *H, const qk_bodies *b) {
  const double eta = b->eta;
  const double sum = b->chi_1 + b->chi_2;
  const double diff = b->delta * (b->chi_1 - b->chi_2);
  add(H, 0, 0, 1, 3, (1 - eta / 2) * sum + diff);

  add(H, 0, 1, 1, 3, 12 * eta * ((1 - eta) * sum + diff) / 16);
  add(H, 1, 0, 1, 3, eta * ((9 - 6 * eta) * sum + 19 * diff) / 16);
  add(H, 0, 0, 1, 4, -(3 * sum + (eta + 3) * diff));
}

void qk_hamiltonian_of(const qk_model *model, const qk_bodies *bodies, qk_hamiltonian *H) {
  H->count = 0;
  add_1pn_and_2pn(H, bodies->eta);
  if (model->reference_order >= 3)
    add_3pn(H, bodies->eta);
  if (model->spin_orbit)
    add_spin_orbit(H, bodies);
  add(H, 0, 0, 0, 3, -qk_spin_spin(model, bodies));
  if (qk_has_tides(bodies))
    add(H, 0, 0, 0, 6, -3 * qk_tidal_coupling(bodies) / 2);
}
