#include "pipeline/neighbour_columns.h"

#define ABOUT(with, identifier, name, ...)                                                         \
  {{"fitted_" name, "the best template's " name},                                                  \
   {"sigma_" name, "standard error of " name ", by the Fisher matrix"}},

/* The name and the description of a parameter's fitted value, and of its error. */
static const char *const about[QK_PARAMETER_COUNT][2][2] = {QK_PARAMETERS(ABOUT, 0)};

#define TEMPLATE(type, member)                                                                     \
  type, QK_PER_POINT, offsetof(qk_driver, template.member), QK_NEEDS_TEMPLATE
#define FISHER(type, shape, member) type, shape, offsetof(qk_driver, fisher.member), QK_NEEDS_FISHER

/* Copies the rows to `next`, and returns their end. A row without a name becomes one column for
 * each parameter of the list: its fitted value if `kind` is 0, and its error if that is 1. */
static qk_column *add_table(const qk_column *rows, size_t count, const qk_parameter_list *list,
                            int kind, qk_column *next) {
  for (const qk_column *row = rows; row < rows + count; row++) {
    if (row->name)
      *next++ = *row;
    for (size_t k = 0; !row->name && k < list->count; k++, next++) {
      *next = *row;
      next->name = about[list->of[k]][kind][0];
      next->description = about[list->of[k]][kind][1];
      next->unit = qk_parameters[list->of[k]].unit;
      next->offset += k * sizeof(double);
    }
  }
  return next;
}

/* clang-format off */
/* In each table, a column without a name stands for one column for each parameter. */
static const qk_column template_columns[] = {
  {"template", "mismatch", "1", "1 - overlap with the template, at the best time and phase", TEMPLATE(QK_FLOAT64, mismatch)},
  {"template", "residual_snr", "1", "signal-to-noise ratio that the template leaves: the root of delta chi^2", TEMPLATE(QK_FLOAT64, residual_snr) | QK_ADDED_LATER},
  {"template", NULL, NULL, NULL, TEMPLATE(QK_FLOAT64, fitted)},
  {"template", "template_frequency", "Hz", "gw_frequency at which the template differs from the point", TEMPLATE(QK_FLOAT64, frequency) | QK_ADDED_LATER},
  {"template", "template_status", "1", "status of the mismatch", TEMPLATE(QK_TEMPLATE_STATUS, status)},
};
static const qk_column fisher_columns[] = {
  {"fisher", NULL, NULL, NULL, FISHER(QK_FLOAT64, QK_PER_POINT, sigma)},
  {"fisher", "covariance", "1", "covariance, in the units of its two parameters", FISHER(QK_FLOAT64, QK_PER_PAIR, covariance)},
  {"fisher", "fisher_snr", "1", "signal-to-noise ratio at this inclination: in the network, or else averaged over the sky", FISHER(QK_FLOAT64, QK_PER_POINT, snr)},
  {"fisher", "fisher_frequency", "Hz", "gw_frequency at which the parameters are varied", FISHER(QK_FLOAT64, QK_PER_POINT, frequency) | QK_ADDED_LATER},
  {"fisher", "fisher_eccentricity", "1", "time eccentricity e_t at fisher_frequency", FISHER(QK_FLOAT64, QK_PER_POINT, eccentricity) | QK_ADDED_LATER},
  {"fisher", "fisher_start_frequency", "Hz", "gw_frequency from which the Fisher matrix counts the signal", FISHER(QK_FLOAT64, QK_PER_POINT, start_frequency) | QK_ADDED_LATER},
  {"fisher", "fisher_status", "1", "status of the errors", FISHER(QK_FISHER_STATUS, QK_PER_POINT, status)},
};
static const qk_column sky_area = {"fisher", "sky_area_90", "deg^2", "area of the sky that holds the source with 90% probability, by the Fisher matrix", FISHER(QK_FLOAT64, QK_PER_POINT, sky_area)};
static const qk_column chi_eff = {"fisher", "sigma_chi_eff", "1", "standard error of chi_eff, by the Fisher matrix", FISHER(QK_FLOAT64, QK_PER_POINT, sigma_chi_eff) | QK_ADDED_LATER};
static const qk_column lambda_tilde = {"fisher", "sigma_lambda_tilde", "1", "standard error of the combined tidal deformability, by the Fisher matrix", FISHER(QK_FLOAT64, QK_PER_POINT, sigma_lambda_tilde) | QK_ADDED_LATER};
/* clang-format on */

enum {
  TEMPLATE_ROWS = sizeof template_columns / sizeof template_columns[0],
  FISHER_ROWS = sizeof fisher_columns / sizeof fisher_columns[0]
};
_Static_assert(TEMPLATE_ROWS + FISHER_ROWS + 3 + 2 * (QK_MOST_VARIED - 1) <=
                   QK_MOST_NEIGHBOUR_COLUMNS,
               "raise QK_MOST_NEIGHBOUR_COLUMNS");

size_t qk_neighbour_columns(const qk_neighbour_requests *requests, qk_column *columns) {
  qk_column *next = columns;
  if (requests->has_template)
    next = add_table(template_columns, TEMPLATE_ROWS, &requests->template.fit, 0, next);
  if (requests->has_fisher)
    next = add_table(fisher_columns, FISHER_ROWS, &requests->fisher.parameters, 1, next);
  const qk_parameter_set named = requests->has_fisher ? requests->fisher.parameters.set : 0;
  if (named && *requests->fisher.network.name)
    *next++ = sky_area;
  if ((named & QK_ALIGNED_SPINS) == QK_ALIGNED_SPINS)
    *next++ = chi_eff;
  if ((named & QK_TIDES) == QK_TIDES)
    *next++ = lambda_tilde;
  return (size_t)(next - columns);
}
