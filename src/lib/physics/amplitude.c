/* The terms ξ of Tessmer, Hartung and Schäfer (2010), section 7.1, one function each and one line
 * to a bracket, in the paper's order. amplitude.h says which factors of 1/r and ṙ are understood.
 */
#include "physics/amplitude.h"

static inline void add_bracket(qk_bracket *sum, double factor, qk_bracket b) {
  sum->one += factor * b.one;
  sum->v2 += factor * b.v2;
  sum->rd2 += factor * b.rd2;
  sum->z += factor * b.z;
  sum->v4 += factor * b.v4;
  sum->v2_rd2 += factor * b.v2_rd2;
  sum->rd4 += factor * b.rd4;
  sum->v2_z += factor * b.v2_z;
  sum->rd2_z += factor * b.rd2_z;
  sum->z2 += factor * b.z2;
}

#define ADD(slot, factor, ...) add_bracket(&xi->slot, factor, (qk_bracket){__VA_ARGS__})
#define ETA(c0, c1, c2) ((c0) + ((c1) + (c2)*b->eta) * b->eta) /* c0 + c1 η + c2 η² */

static void pp0(qk_amplitude *xi, const qk_bodies *b) {
  (void)b;
  ADD(vv[0][0], 2, .one = 1);
  ADD(nn[0][0], 2, .one = -1);
}

static void pp05(qk_amplitude *xi, const qk_bodies *b) {
  ADD(nv[1][0], 3 * b->delta, .one = 2);
  ADD(nn[1][0], 3 * b->delta, .one = -1);
  ADD(nn[0][1], b->delta, .one = 1);
  ADD(vv[0][1], b->delta, .one = -2);
}

static void pp1(qk_amplitude *xi, const qk_bodies *b) {
  const double eta = b->eta;
  const double c = (1 - 3 * eta) / 3;
  ADD(nn[2][0], c, .v2 = 3, .rd2 = -15, .z = 7);
  ADD(nv[2][0], c, .one = 30);
  ADD(vv[2][0], c, .one = -14);
  ADD(nn[1][1], c, .one = 12);
  ADD(nv[1][1], c, .one = -32);
  ADD(vv[0][2], c, .one = 6);
  ADD(nn[0][2], c, .one = -2);
  ADD(vv[0][0], 1.0 / 3, .v2 = 3 * (1 - 3 * eta), .z = -2 * (2 - 3 * eta));
  ADD(nv[0][0], 1.0 / 3, .one = 4 * (5 + 3 * eta));
  ADD(nn[0][0], 1.0 / 3, .rd2 = 3 * (1 - 3 * eta), .v2 = -(10 + 3 * eta), .z = 29);
}

static void pp15(qk_amplitude *xi, const qk_bodies *b) {
  const double eta = b->eta;
  const double d = b->delta / 12;
  const double c = d * (1 - 2 * eta);
  ADD(nn[3][0], c, .v2 = 45, .rd2 = -105, .z = 90);
  ADD(vv[3][0], c, .one = -96);
  ADD(nv[3][0], -c, .v2 = 42, .rd2 = -210, .z = 88);
  ADD(nn[2][1], -c, .v2 = 27, .rd2 = -135, .z = 84);
  ADD(nv[2][1], -c, .one = 336);
  ADD(vv[2][1], -c, .one = -172);
  ADD(nn[1][2], -c, .one = 48);
  ADD(nv[1][2], -c, .one = -184);
  ADD(nn[0][3], c, .one = 4);
  ADD(vv[0][3], c, .one = -24);
  ADD(nn[1][0], -d, .v2 = 69 - 66 * eta, .rd2 = -(15 - 90 * eta), .z = -(242 - 24 * eta));
  ADD(nv[1][0], d, .v2 = 66 - 36 * eta, .rd2 = 138 + 84 * eta, .z = -(256 - 72 * eta));
  ADD(vv[1][0], -d, .one = 192 + 12 * eta);
  ADD(nn[0][1], d, .v2 = 23 - 10 * eta, .rd2 = -(9 - 18 * eta), .z = -(104 - 12 * eta));
  ADD(nv[0][1], -d, .one = 88 + 40 * eta);
  ADD(vv[0][1], -d, .v2 = 12 - 60 * eta, .z = -(20 - 52 * eta));
}

static void pp2_quartic_in_n(qk_amplitude *xi, const qk_bodies *b) {
  const double c = ETA(1, -5, 5) / 120;
  ADD(vv[0][4], c, .one = 240);
  ADD(nn[4][0], -c, .v4 = 90, .v2_z = 318, .v2_rd2 = -1260, .z2 = 344, .rd4 = 1890, .rd2_z = -2310);
  ADD(nv[4][0], -c, .v2 = 1620, .z = 3000, .rd2 = -3780);
  ADD(vv[4][0], c, .v2 = 336, .rd2 = -1680, .z = 688);
  ADD(nn[3][1], -c, .v2 = 1440, .rd2 = -3360, .z = 3600);
  ADD(nv[3][1], c, .v2 = 1608, .rd2 = -8040, .z = 3864);
  ADD(vv[3][1], c, .one = 3960);
  ADD(nn[1][3], 120 * c, .one = 3);
  ADD(nv[1][3], 120 * c, .one = -20);
  ADD(nn[2][2], c, .v2 = 396, .rd2 = -1980, .z = 1668);
  ADD(nv[2][2], c, .one = 6480);
  ADD(vv[2][2], c, .one = -3600);
}

static void pp2_quadratic_in_n(qk_amplitude *xi, const qk_bodies *b) {
  ADD(nn[0][2], -1.0 / 30, .v2 = ETA(87, -315, 145), .rd2 = -ETA(135, -465, 75),
      .z = -ETA(289, -905, 115));
  ADD(nv[0][2], 1.0 / 30, .one = ETA(240, -660, -240)); /* misprinted without its 1/r */
  ADD(vv[0][2], 1.0 / 30, .v2 = ETA(30, -270, 630), .z = -60 * ETA(1, -6, 10));
  ADD(nn[1][1], 1.0 / 30, .v2 = ETA(270, -1140, 1170), .rd2 = -ETA(60, -450, 900),
      .z = -ETA(1270, -3920, 360));
  ADD(nv[1][1], -1.0 / 30, .v2 = ETA(186, -810, 1450), .rd2 = ETA(990, -2910, -930),
      .z = -ETA(1242, -4170, 1930));
  ADD(vv[1][1], 1.0 / 30, .one = ETA(1230, -3810, -90));
  ADD(nn[2][0], 1.0 / 60, .v4 = ETA(117, -480, 540), .v2_rd2 = -ETA(630, -2850, 4050),
      .v2_z = -ETA(125, -740, 900), .rd4 = ETA(105, -1050, 3150), .rd2_z = ETA(2715, -8580, 1260),
      .z2 = -ETA(1048, -3120, 240));
  ADD(nv[2][0], 1.0 / 60, .v2 = ETA(216, -1380, 4320), .rd2 = ETA(1260, -3300, -3600),
      .z = -ETA(3952, -12860, 3660));
  ADD(vv[2][0], -1.0 / 60, .v2 = ETA(12, -180, 1160), .rd2 = ETA(1260, -3840, -780),
      .z = -ETA(664, -2360, 1700));
}

static void pp2(qk_amplitude *xi, const qk_bodies *b) {
  pp2_quartic_in_n(xi, b);
  pp2_quadratic_in_n(xi, b);
  ADD(nn[0][0], -1.0 / 60, .v4 = ETA(66, -15, -125), .v2_rd2 = ETA(90, -180, -480),
      .v2_z = -ETA(389, 1030, -110), .rd4 = ETA(45, -225, 225), .rd2_z = ETA(915, -1440, 720),
      .z2 = ETA(1284, 1090, 0));
  ADD(nv[0][0], 1.0 / 60, .v2 = ETA(132, 540, -580), .rd2 = ETA(300, -1140, 300),
      .z = ETA(856, 400, 700));
  ADD(vv[0][0], 1.0 / 60, .v4 = ETA(45, -315, 585), .v2_z = ETA(354, -210, -550),
      .rd2_z = -ETA(270, -30, 270), .z2 = -ETA(638, 1400, -130));
}

/* From ADM to harmonic coordinates at 2PN. 5η + 1 is misprinted as 5η − 1. */
static void g02(qk_amplitude *xi, const qk_bodies *b) {
  const double eta = b->eta;
  ADD(nv[0][0], 1, .rd2 = 3 * eta / 2, .v2 = -7 * eta / 2, .z = -2 * (5 * eta + 1));
  ADD(nn[0][0], 1, .v2_z = 5 * eta / 4, .rd2_z = -55 * eta / 4, .z2 = (12 * eta + 1) / 2);
  ADD(vv[0][0], 1, .rd2_z = 17 * eta / 2, .v2_z = -13 * eta / 2, .z2 = 21 * eta + 1);
}

static void s1s2(qk_amplitude *xi, const qk_bodies *b) {
  ADD(nn[0][0], -6, .z2 = qk_spin1_spin2(b));
}

/* Not in the paper: the partner of s1s2, from the bodies' quadrupoles. */
static void s2(qk_amplitude *xi, const qk_bodies *b) {
  ADD(nn[0][0], -6, .z2 = qk_spin_squared(b));
}

/* The spin-orbit terms are the paper's with its cross products written out, for S = χ1 + χ2 and
 * Δ = χ1 − χ2 along the orbital axis: S × n = S l, S × v = S (ṙ l − w n), S × N = S (Nn l − Nl n).
 */
static void so1(qk_amplitude *xi, const qk_bodies *b) {
  const double spin = b->chi_1 - b->chi_2 + b->delta * (b->chi_1 + b->chi_2);
  xi->so_nn.Nl.one += spin;
  xi->so_nl.Nn.one -= spin;
}

static void so15(qk_amplitude *xi, const qk_bodies *b) {
  const double spin = b->chi_1 + b->chi_2 + b->delta * (b->chi_1 - b->chi_2);
  const double eta_s = b->eta * (b->chi_1 + b->chi_2);
  xi->so_nn.w += 2 * spin - 2 * eta_s;
  xi->so_nn.w_Nl2 += 4 * eta_s;
  xi->so_nn.rd_Nn_Nl += 2 * eta_s;
  xi->so_nl.rd += -2 * spin + 6 * eta_s;
  xi->so_nl.rd_Nn2 += -2 * eta_s;
  xi->so_ll.w += 4 * eta_s;
  xi->so_ll.w_Nn2 += -4 * eta_s;
}

/* The spin-orbit shift from ADM to harmonic coordinates, applied to pp0. */
static void g01(qk_amplitude *xi, const qk_bodies *b) {
  const double c = -b->eta * (b->chi_1 + b->chi_2);
  xi->so_nn.w += c;
  xi->so_nl.rd += 4 * c;
  xi->so_ll.w += 2 * c;
}

/* The same shift, applied to pp05. */
static void g051(qk_amplitude *xi, const qk_bodies *b) {
  const double c = b->delta * b->eta * (b->chi_1 + b->chi_2) / 2;
  xi->so_nn.rd_w_Nn += c;
  xi->so_nn.Nl.z -= c;
  xi->so_nn.Nl.rd2 += 5 * c;
  xi->so_nn.Nl.w2 += c;
  xi->so_nl.rd_w_Nl += 16 * c;
  xi->so_nl.Nn.z -= 6 * c;
  xi->so_nl.Nn.rd2 += 6 * c;
  xi->so_nl.Nn.w2 += 6 * c;
  xi->so_ll.rd_w_Nn += 10 * c;
  xi->so_ll.w2_Nl += 6 * c;
}

/* Not in the paper: next-to-leading spin-orbit, in the notation of docs/model.md. */
static void so2(qk_amplitude *xi, const qk_bodies *b) {
  const double eta = b->eta;
  const double a = b->chi_1 - b->chi_2;
  const double s = b->delta * (b->chi_1 + b->chi_2);
  const double A = a + s;
  const double B = eta * (a - s);
  xi->so_cubic += B;
  xi->so_nn.rd_w_Nn += eta * (16 * a - 2 * s) - 3 * A;
  xi->so_nn.Nl.z -= 4 * A + B;
  xi->so_nn.Nl.rd2 -= 3 * A / 2 + eta * (3 * a + s);
  xi->so_nn.Nl.w2 += eta * (9 * a - s) / 2;
  xi->so_nl.rd_w_Nl -= 3 * A + eta * (12 * a + 14 * s);
  xi->so_nl.Nn.z += A * (3 + 5 * eta);
  xi->so_nl.Nn.rd2 += 9 * A / 2 - eta * (9 * a + 7 * s);
  xi->so_nl.Nn.w2 += eta * (45 * a + 11 * s) / 2 - 6 * A;
  xi->so_ll.rd_w_Nn += 9 * A - eta * (8 * a + 10 * s);
  xi->so_ll.w2_Nl += 3 * eta * (a - 3 * s);
}

const qk_amplitude_term qk_amplitude_terms[QK_TERM_COUNT] = {
    /* name, formula, order, switch, power of 1/r, largest l, odd m, in the paper */
    {"pp0", pp0, 0, QK_ALWAYS, 0, 2, false, true},
    {"pp05", pp05, 0.5, QK_ALWAYS, 0, 3, true, true},
    {"pp1", pp1, 1, QK_ALWAYS, 0, 4, false, true},
    {"so1", so1, 1, QK_IF_SPIN_ORBIT, 2, 2, true, true},
    {"pp15", pp15, 1.5, QK_ALWAYS, 0, 5, true, true},
    {"so15", so15, 1.5, QK_IF_SPIN_ORBIT, 2, 3, false, true},
    {"g01", g01, 1.5, QK_IF_SPIN_ORBIT, 2, 2, false, true},
    {"pp2", pp2, 2, QK_ALWAYS, 0, 6, false, true},
    {"g02", g02, 2, QK_ALWAYS, 1, 2, false, true},
    {"g051", g051, 2, QK_IF_SPIN_ORBIT, 2, 3, true, true},
    {"s1s2", s1s2, 2, QK_IF_SPIN1_SPIN2, 3, 2, false, true},
    {"s2", s2, 2, QK_IF_SPIN_SQUARED, 3, 2, false, false},
    {"so2", so2, 2, QK_IF_SPIN_ORBIT, 2, 4, true, false},
};

bool qk_term_is_on(const qk_amplitude_term *term, const qk_model *model) {
  const bool switches[] = {[QK_ALWAYS] = true,
                           [QK_IF_SPIN_ORBIT] = model->spin_orbit,
                           [QK_IF_SPIN1_SPIN2] = model->spin1_spin2,
                           [QK_IF_SPIN_SQUARED] = model->spin_squared};
  return term->order <= model->amplitude_order && switches[term->when] &&
         (term->in_paper || model->complete_amplitude);
}

void qk_amplitude_of(const qk_model *model, const qk_bodies *bodies, qk_amplitude *xi) {
  *xi = (qk_amplitude){0};
  for (int t = 0; t < QK_TERM_COUNT; t++)
    if (qk_term_is_on(&qk_amplitude_terms[t], model))
      qk_amplitude_terms[t].add(xi, bodies);
}
