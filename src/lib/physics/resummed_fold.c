/* Folds the table of physics/resummed_table.h for one binary: the rows of a series that share a
 * power of y and a function of e are summed into one term. */
#include "physics/resummed_table.h"
#include "physics/tides.h"

/* Evaluates each qk_spin_product. */
static void find_spin_products(const qk_bodies *b, double product[SPIN_PRODUCTS]) {
  const double s = (b->chi_1 + b->chi_2) / 2;
  const double a = (b->chi_1 - b->chi_2) / 2;
  const double d = b->delta * a;
  const double a2 = a * a;
  const double excess_1 = (b->kappa_1 - 1) * b->chi_1 * b->chi_1 / 2;
  const double excess_2 = (b->kappa_2 - 1) * b->chi_2 * b->chi_2 / 2;
  product[NO_SPIN] = 1;
  product[S] = s;
  product[D] = d;
  product[S_S] = s * s;
  product[S_D] = s * d;
  product[A2] = a2;
  product[KS] = excess_1 + excess_2;
  product[KD] = b->delta * (excess_1 - excess_2);
  product[S_S_S] = s * s * s;
  product[S_S_D] = s * s * d;
  product[S_A2] = s * a2;
  product[D_A2] = d * a2;
  product[S_S_S_S] = s * s * s * s;
  product[S_S_S_D] = s * s * s * d;
  product[S_S_A2] = s * s * a2;
  product[S_D_A2] = s * d * a2;
  product[A2_A2] = a2 * a2;
}

/* The series' term for this row, which is added if it is new. */
static qk_folded_term *term_for(qk_resummed *orbit, qk_series series, const qk_series_row *row) {
  int *end = &orbit->first[series + 1];
  for (int t = *end - 1; t >= orbit->first[series] && orbit->terms[t].power == row->power; t--)
    if (orbit->terms[t].function == row->function)
      return &orbit->terms[t];
  orbit->terms[*end] = (qk_folded_term){.power = row->power, .function = row->function};
  return &orbit->terms[(*end)++];
}

void qk_resummed_fold(double pn_order, const qk_bodies *bodies, qk_resummed *orbit) {
  const double eta = bodies->eta;
  const double eta_power[] = {1, eta, eta * eta, eta * eta * eta, eta * eta * eta * eta};
  double spin[SPIN_PRODUCTS];
  find_spin_products(bodies, spin);
  orbit->calibration = (qk_calibration){0};
  orbit->eta = eta;
  orbit->highest_power = (int)(2 * pn_order);
  orbit->first[0] = 0;
  orbit->tides.contact = 0;
  if (qk_has_tides(bodies))
    qk_fold_tides(bodies, &orbit->tides);
  orbit->point_mass_advance[0] = orbit->point_mass_advance[1] = 0;
  for (qk_series series = 0; series < QK_SERIES_COUNT; series++) {
    const qk_series_rows table = qk_series_table[series];
    orbit->first[series + 1] = orbit->first[series];
    for (const qk_series_row *row = table.rows;
         row < table.rows + table.count && row->power <= orbit->highest_power; row++) {
      const double factor = spin[row->spin] * eta_power[row->eta] * row->constant;
      if (factor == 0)
        continue;
      double *restrict c = term_for(orbit, series, row)->c;
      for (int k = 0; k < QK_E2_POWERS; k++)
        c[k] += factor * row->c[k];
      if (series == QK_SERIES_ADVANCE && row->power == 4 && row->spin == NO_SPIN)
        for (int k = 0; k < 2; k++)
          orbit->point_mass_advance[k] += factor * row->c[k];
    }
  }
  orbit->in_plane_quadrupole = orbit->highest_power >= 4 ? bodies->in_plane_quadrupole : 0;
  for (int t = orbit->first[QK_SERIES_W]; t < orbit->first[QK_SERIES_W + 1]; t++)
    if (orbit->terms[t].power == 4 && orbit->terms[t].function == ONE)
      orbit->terms[t].c[0] += 3 * orbit->in_plane_quadrupole;
  for (qk_folded_term *term = orbit->terms; term < orbit->terms + orbit->first[QK_SERIES_COUNT];
       term++)
    for (term->degree = QK_E2_POWERS - 1; term->degree && term->c[term->degree] == 0;)
      term->degree--;
}
