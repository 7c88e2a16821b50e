/* Each term ξ of the amplitude has modes up to some L ≤ 6, with m of one parity. So L + 1
 * Gauss-Legendre nodes in cos i, and L + 1 phases over half a turn, project it exactly. With
 * z = 1/r and w = r φ̇, a term is also homogeneous in (√z, ṙ, w), so its values at no more than 16
 * states with w = 1 fix its polynomial.
 *
 * The terms are taken one at a time, which keeps the round-off of a large one out of the modes of a
 * small one. The modes are linear in the numbers of a qk_amplitude. So the response to each number
 * is found once, and a binary's modes are a weighted sum of those responses. */
#include "source/projection.h"

#include "base/scratch.h"
#include "physics/constants.h"

#include <gsl/gsl_integration.h>
#include <gsl/gsl_linalg.h>

/* A smaller response is round-off: the true ones are about 1e-3 or more. */
#define LEAST_WEIGHT 1e-9

/* The monomials of the highest weight, QK_MAX_L, each need a state. */
enum { MAX_STATES = (QK_MAX_L + 2) * (QK_MAX_L + 2) / 4 };
enum { MAX_NODES = QK_MAX_L + 1, MAX_SAMPLES = MAX_STATES * MAX_NODES };

/* The states and the quadrature that project one term. */
typedef struct {
  int nodes, states;
  int monomial[MAX_STATES], r_dot_power[MAX_STATES];
  double fit[MAX_STATES][MAX_STATES]; /* from values at the states to coefficients */
  double z[MAX_SAMPLES], r_dot[MAX_SAMPLES], w[MAX_SAMPLES], phi[MAX_SAMPLES]; /* state × phase */
  double cos_i[MAX_NODES];
  double polar_weight[MAX_NODES][QK_MODE_COUNT];
  double complex phase_weight[QK_MAX_L + 1][MAX_NODES];
} term_rule;

/* What a unit value of one of the amplitude's numbers adds to one coefficient of one mode. */
typedef struct {
  uint16_t number, coefficient;
  double weight;
} response;

struct qk_projection {
  qk_scratch responses;
  size_t first[QK_TERM_COUNT + 1]; /* the index of each term's first response */
  /* The last modes that were found, and what they were for. No term is on at first, so the first
   * call finds new ones. */
  qk_bodies bodies;
  bool is_on[QK_TERM_COUNT];
  qk_modes modes;
};

/* An amplitude, as the numbers in which it is linear. */
typedef union {
  qk_amplitude xi;
  double numbers[sizeof(qk_amplitude) / sizeof(double)];
} amplitude;

/* Sets the nodes and the weights of the integral below. Returns false when out of memory.
 *
 *   h_lm e^(imφ) = −∫ (h₊ − i h×) e^(im(φ − π/2)) ₋₂Y_lm(i, 0) dφ d cos i
 */
static bool set_angles(const qk_amplitude_term *term, term_rule *rule) {
  rule->nodes = term->max_l + 1;
  gsl_integration_glfixed_table *gauss = gsl_integration_glfixed_table_alloc((size_t)rule->nodes);
  if (!gauss)
    return false;
  for (int node = 0; node < rule->nodes; node++) {
    double weight = 0;
    (void)gsl_integration_glfixed_point(-1, 1, (size_t)node, &rule->cos_i[node], &weight, gauss);
    for (int m = term->odd_m; m <= term->max_l; m += 2) {
      const double angle = m * (QK_PI * node / rule->nodes - QK_PI / 2);
      rule->phase_weight[m][node] = -QK_TWO_PI / rule->nodes * cexp(I * angle);
      for (int l = qk_lowest_l(m); l <= term->max_l; l++)
        rule->polar_weight[node][qk_mode_index(l, m)] =
            weight * qk_harmonic(l, m, rule->cos_i[node]);
    }
  }
  gsl_integration_glfixed_table_free(gauss);
  return true;
}

/* One state for each monomial z^a ṙ^b, at the a-th value of z and the b-th of ṙ: on such a
 * staircase, interpolation is unique. The states need not be physical. */
static bool set_states(const qk_amplitude_term *term, term_rule *rule) {
  static const double z_values[] = {1, -1, 0.25, -2};
  static const double r_dot_values[] = {0, 1, -1, 0.5, -0.5, 1.25, -1.25};
  const int weight = (int)(2 + 2 * term->order);
  int z_power[MAX_STATES] = {0};
  for (int a = term->min_z_power; 2 * a <= weight; a++)
    for (int b = 0; 2 * a + b <= weight; b++) {
      const int state = rule->states++;
      rule->monomial[state] = qk_monomial_index(weight, a, b);
      rule->r_dot_power[state] = b;
      z_power[state] = a;
      for (int node = 0; node < rule->nodes; node++) {
        const int at = state * rule->nodes + node;
        rule->z[at] = z_values[a - term->min_z_power];
        rule->r_dot[at] = r_dot_values[b];
        rule->w[at] = 1;
        rule->phi[at] = QK_PI * node / rule->nodes;
      }
    }
  const size_t size = (size_t)rule->states;
  double values[MAX_STATES * MAX_STATES];
  for (size_t state = 0; state < size; state++)
    for (size_t k = 0; k < size; k++)
      values[state * size + k] = pow(rule->z[state * rule->nodes], z_power[k]) *
                                 pow(rule->r_dot[state * rule->nodes], rule->r_dot_power[k]);
  size_t order[MAX_STATES];
  gsl_permutation pivots = {size, order};
  gsl_matrix_view lu = gsl_matrix_view_array(values, size, size);
  gsl_matrix_view fit = gsl_matrix_view_array_with_tda(rule->fit[0], size, size, MAX_STATES);
  int sign = 0;
  return gsl_linalg_LU_decomp(&lu.matrix, &pivots, &sign) == GSL_SUCCESS &&
         gsl_linalg_LU_invert(&lu.matrix, &pivots, &fit.matrix) == GSL_SUCCESS;
}

/* The term's h_lm e^(imφ) at each state of its rule. */
static void integrate(const qk_kernel *kernel, const qk_amplitude_term *term, const term_rule *rule,
                      const qk_amplitude *xi, double complex values[QK_MODE_COUNT][MAX_STATES]) {
  const qk_states states = {(size_t)rule->states * rule->nodes, rule->z, rule->r_dot, rule->w,
                            rule->phi};
  for (int node = 0; node < rule->nodes; node++) {
    const double cos_i = rule->cos_i[node];
    double plus[MAX_SAMPLES];
    double cross[MAX_SAMPLES];
    kernel->strain(&(qk_observer){xi, sqrt(1 - cos_i * cos_i), cos_i, 1}, &states, plus, cross);
    for (int state = 0; state < rule->states; state++)
      for (int m = term->odd_m; m <= term->max_l; m += 2) {
        double complex of_plus = 0;
        double complex of_cross = 0;
        for (int phase = 0; phase < rule->nodes; phase++) {
          of_plus += rule->phase_weight[m][phase] * plus[state * rule->nodes + phase];
          of_cross += rule->phase_weight[m][phase] * cross[state * rule->nodes + phase];
        }
        const double complex ring = of_plus - I * of_cross;
        for (int l = qk_lowest_l(m); l <= term->max_l; l++)
          values[qk_mode_index(l, m)][state] +=
              rule->polar_weight[node][qk_mode_index(l, m)] * ring;
      }
  }
}

/* Appends the responses to one of the numbers of term t. Returns false when out of memory. */
static bool add_responses(const qk_kernel *kernel, int t, const term_rule *rule, size_t number,
                          qk_projection *projection) {
  const qk_amplitude_term *term = &qk_amplitude_terms[t];
  amplitude unit = {0};
  unit.numbers[number] = 1;
  double complex values[QK_MODE_COUNT][MAX_STATES] = {0};
  integrate(kernel, term, rule, &unit.xi, values);
  size_t *end = &projection->first[t + 1];
  response *all = qk_scratch_for(&projection->responses, *end + (size_t)QK_MODE_COUNT * MAX_STATES,
                                 sizeof *all);
  for (int m = term->odd_m; all && m <= term->max_l; m += 2)
    for (int l = qk_lowest_l(m); l <= term->max_l; l++)
      for (int k = 0; k < rule->states; k++) {
        double complex sum = 0;
        for (int state = 0; state < rule->states; state++)
          sum += rule->fit[k][state] * values[qk_mode_index(l, m)][state];
        const double weight = (rule->r_dot_power[k] + m) % 2 ? cimag(sum) : creal(sum);
        if (fabs(weight) > LEAST_WEIGHT)
          all[(*end)++] = (response){
              (uint16_t)number,
              (uint16_t)(qk_mode_index(l, m) * QK_MONOMIAL_COUNT + rule->monomial[k]), weight};
      }
  return all;
}

/* Appends the responses to all the numbers that term t uses. */
static bool add_term(int t, qk_projection *projection) {
  /* Bodies for which none of a term's numbers vanishes by accident. */
  static const qk_bodies general = {.eta = 0.1 * M_SQRT2,
                                    .delta = M_LN2,
                                    .chi_1 = M_1_PI,
                                    .chi_2 = M_SQRT1_2,
                                    .kappa_1 = 1,
                                    .kappa_2 = 1};
  const qk_amplitude_term *term = &qk_amplitude_terms[t];
  term_rule rule = {0};
  amplitude used = {0};
  term->add(&used.xi, &general);
  projection->first[t + 1] = projection->first[t];
  bool ok = set_angles(term, &rule) && set_states(term, &rule);
  for (size_t k = 0; ok && k < sizeof used.numbers / sizeof(double); k++)
    ok = used.numbers[k] == 0 || add_responses(qk_kernel_for(QK_PORTABLE), t, &rule, k, projection);
  return ok;
}

qk_projection *qk_projection_new(void) {
  qk_projection *projection = calloc(1, sizeof *projection);
  for (int t = 0; projection && t < QK_TERM_COUNT; t++)
    if (!add_term(t, projection)) {
      qk_projection_free(projection);
      return NULL;
    }
  return projection;
}

void qk_projection_free(qk_projection *projection) {
  if (projection)
    free(projection->responses.data);
  free(projection);
}

/* Stores the coefficients that are not zero as one row of `modes`. That of a monomial in ṙ^b is
 * real where b + `parity` is even, and imaginary where it is odd. */
static void list_monomials(const double *coefficients, int row, int m, int parity,
                           qk_modes *modes) {
  qk_mode_part *parts = modes->rows[row].parts;
  modes->rows[row].mode = row;
  modes->rows[row].m = m;
  parts[0].count = parts[1].count = 0;
  for (int weight = 2; weight <= QK_MAX_L; weight++)
    for (int a = 0; 2 * a <= weight; a++)
      for (int b = 0; 2 * a + b <= weight; b++) {
        const int monomial = qk_monomial_index(weight, a, b);
        qk_mode_part *part = &parts[(b + parity) % 2];
        if (coefficients[monomial] != 0) {
          part->monomial[part->count] = (uint8_t)monomial;
          part->coefficient[part->count++] = coefficients[monomial];
        }
      }
}

const qk_modes *qk_project(qk_projection *projection, const qk_model *model,
                           const qk_bodies *bodies) {
  const qk_bodies *last = &projection->bodies;
  qk_modes *modes = &projection->modes;
  bool is_same = last->eta == bodies->eta && last->delta == bodies->delta &&
                 last->chi_1 == bodies->chi_1 && last->chi_2 == bodies->chi_2 &&
                 last->kappa_1 == bodies->kappa_1 && last->kappa_2 == bodies->kappa_2;
  for (int t = 0; t < QK_TERM_COUNT; t++) {
    const bool is_on = qk_term_is_on(&qk_amplitude_terms[t], model);
    is_same &= is_on == projection->is_on[t];
    projection->is_on[t] = is_on;
  }
  if (is_same)
    return modes;
  projection->bodies = *bodies;
  const response *all = projection->responses.data;
  double coefficients[QK_MODE_COUNT * QK_MONOMIAL_COUNT] = {0};
  for (int t = 0; t < QK_TERM_COUNT; t++) {
    if (!projection->is_on[t])
      continue;
    amplitude own = {0};
    qk_amplitude_terms[t].add(&own.xi, bodies);
    for (const response *r = all + projection->first[t]; r < all + projection->first[t + 1]; r++)
      coefficients[r->coefficient] += r->weight * own.numbers[r->number];
  }
  modes->row_count = QK_MODE_COUNT;
  for (int l = 2; l <= QK_MAX_L; l++)
    for (int m = 0; m <= l; m++)
      list_monomials(coefficients + (size_t)qk_mode_index(l, m) * QK_MONOMIAL_COUNT,
                     qk_mode_index(l, m), m, m, modes);
  return modes;
}

void qk_project_strain(const qk_modes *modes, qk_mode_sum mode_sums[QK_MAX_L + 1][2],
                       qk_modes *parts) {
  parts->row_count = QK_STRAIN_PARTS;
  for (int row = 0; row < QK_STRAIN_PARTS; row++) {
    const qk_mode_sum *sum = &mode_sums[row / 2][row % 2];
    double coefficients[QK_MONOMIAL_COUNT] = {0};
    for (int l = qk_lowest_l(sum->m); l <= QK_MAX_L; l++)
      for (int is_imaginary = 0; is_imaginary < 2; is_imaginary++) {
        const qk_mode_part *part = &modes->rows[qk_mode_index(l, sum->m)].parts[is_imaginary];
        const double weight =
            creal(sum->weight[l]) + (is_imaginary ? -1 : 1) * cimag(sum->weight[l]);
        for (int t = 0; t < part->count; t++)
          coefficients[part->monomial[t]] += weight * part->coefficient[t];
      }
    /* The weights are real times i^m for h₊, and times one more i for h×. */
    list_monomials(coefficients, row, sum->m, row % 2, parts);
  }
}
