/* Completes a study's space of points, which is every combination of its axes' values, its
 * table's rows and its draws. It checks that they can describe binaries, and counts them. */
#include "study/builder.h"

#include "catalogue/inspect.h"
#include "source/masses.h"

#include <math.h>
#include <stdlib.h>

/* The setting at which to report a fault in a parameter: its own, or else `table`.
 * QK_PARAMETER_COUNT stands for a fault of the parameters as a whole. */
static qk_node node_of(const qk_builder *builder, qk_parameter parameter) {
  if (parameter != QK_PARAMETER_COUNT && builder->parameters[parameter].setting)
    return builder->parameters[parameter];
  const qk_value *group = &builder->values[QK_KEY_PARAMETERS];
  return parameter == QK_PARAMETER_COUNT && qk_is_given(group) ? group->node
                                                               : builder->values[QK_KEY_TABLE].node;
}

/* Checks that the set of given parameters describes a binary, and fits the settings. */
static bool check_given(qk_builder *builder, qk_error *error) {
  const qk_parameter_set given = builder->study->plan.space.given;
  qk_parameter culprit;
  if (!qk_parameter_set_check(given, &culprit, error))
    return QK_FAIL_AT(node_of(builder, culprit), error);
  if (!qk_builder_check(builder, given, error))
    return false;
  const qk_plan *plan = &builder->study->plan;
  if ((plan->store & QK_STORE_STRAIN) &&
      !(qk_has_position(given) && plan->setup.detectors.instrument_count))
    return QK_REFUSE(builder->values[QK_KEY_STORE].node, error,
                     "\"strain\" needs detectors, and ra and dec among the parameters");
  if (qk_has_position(given) || plan->setup.detectors.has_named_networks)
    qk_builder_note_shared_sites(builder);
  return true;
}

/* Reads the table's headings, checks the parameters that they add, and only then goes through
 * the rows. `extremes` gains the least and the greatest value of each of those parameters. */
static bool read_catalogue(qk_builder *builder, const char *path, qk_extremes *extremes,
                           qk_error *error) {
  qk_space *space = &builder->study->plan.space;
  qk_table *table = &builder->study->table;
  table->path = builder->study->table_path;
  qk_catalogue catalogue;
  bool valid = qk_catalogue_open(&catalogue, path, &table->request, error);
  space->table_columns = catalogue.selection.parameters;
  space->given |= space->table_columns;
  valid =
      valid && check_given(builder, error) &&
      qk_inspect_catalogue(&catalogue, builder->readers, table, extremes, &builder->notes, error);
  space->table_rows = table->rows;
  space->row = table->format;
  qk_catalogue_close(&catalogue);
  return valid;
}

static bool read_table(qk_builder *builder, qk_extremes *extremes, qk_error *error) {
  char *path = NULL;
  const bool valid = qk_builder_find_file(builder, &builder->values[QK_KEY_TABLE], &path,
                                          &builder->study->table_path, error) &&
                     read_catalogue(builder, path, extremes, error);
  free(path);
  return valid;
}

/* Records the least and the greatest value of an axis. */
static void add_extremes(const qk_axis *axis, const double *list_values, qk_extremes *extremes) {
  const bool listed = axis->kind == QK_AXIS_LIST;
  double least = listed ? INFINITY : axis->min;
  double most = listed ? -INFINITY : axis->max;
  for (uint64_t i = 0; listed && i < axis->count; i++) {
    least = fmin(least, list_values[axis->list_start + i]);
    most = fmax(most, list_values[axis->list_start + i]);
  }
  extremes->least[axis->parameter] = least;
  extremes->most[axis->parameter] = most;
}

/* Refuses masses that no point can have, by trying the greatest total mass with the least other
 * mass. Only a total mass can contradict another mass of its frame, by being too small for it. */
static bool check_some_masses_fit(const qk_builder *builder, const qk_extremes *extremes,
                                  qk_error *error) {
  const qk_parameter_set given = builder->study->plan.space.given;
  const bool source = given & QK_BIT(QK_TOTAL_MASS_SOURCE);
  const qk_parameter total = source ? QK_TOTAL_MASS_SOURCE : QK_TOTAL_MASS;
  const qk_parameter_set others =
      given & (source ? QK_SOURCE_MASSES : QK_DETECTOR_MASSES) & ~QK_BIT(total);
  if (!(given & QK_BIT(total)) || !others)
    return true;
  const qk_parameter other = qk_first_parameter(others);
  const qk_parameter like_other = source ? qk_parameters[other].stands_for : other;
  qk_point best = {.given = QK_BIT(like_other) | QK_BIT(QK_TOTAL_MASS)};
  best.value[QK_TOTAL_MASS] = extremes->most[total];
  best.value[like_other] = extremes->least[other];
  return isnan(extremes->most[total] + extremes->least[other]) || qk_complete_masses(&best) ||
         QK_REFUSE(node_of(builder, builder->parameters[other].setting ? other : total), error,
                   "no binary has these masses: %s is at most %.15g, and %s at least %.15g",
                   qk_parameters[total].name, extremes->most[total], qk_parameters[other].name,
                   extremes->least[other]);
}

/* Refuses a redshift of 0 among the axes. A sampled range may start at 0, which is never drawn
 * in practice. */
static bool check_redshift(const qk_builder *builder, const qk_extremes *extremes,
                           qk_error *error) {
  const qk_space *space = &builder->study->plan.space;
  for (const qk_axis *axis = space->axes; axis < space->axes + space->axis_count; axis++)
    if (axis->parameter == QK_REDSHIFT &&
        !qk_redshift_check(space->given,
                           (axis->count ? extremes->least : extremes->most)[QK_REDSHIFT], error))
      return QK_FAIL_AT(builder->parameters[QK_REDSHIFT], error);
  return true;
}

/* Counts the points, and checks the limits. It counts in doubles, which are exact up to the
 * limit and cannot wrap past it. */
static bool count_points(qk_builder *builder, qk_error *error) {
  qk_plan *plan = &builder->study->plan;
  qk_space *space = &plan->space;
  double points = (double)space->draws * fmax(1, (double)space->table_rows);
  for (int a = 0; a < space->axis_count; a++)
    points *= fmax(1, (double)space->axes[a].count);
  if (points > QK_MOST_POINTS)
    return QK_REFUSE(node_of(builder, QK_PARAMETER_COUNT), error,
                     "%.3g points are past the limit of %g", points, QK_MOST_POINTS);
  space->point_count = (uint64_t)points;
  const double longest =
      fmax(fmax(fmax((double)plan->setup.time.samples, (double)plan->setup.frequencies.count),
                (double)plan->setup.energy_bins.count),
           fmax(plan->store & QK_STORE_SPECTRUM ? (double)plan->setup.lines : 0,
                plan->store & QK_STORE_TRACK ? (double)plan->setup.model.inspiral.nodes : 0));
  return points * longest <= QK_MOST_SERIES_VALUES ||
         QK_REFUSE(node_of(builder, QK_PARAMETER_COUNT), error,
                   "%.3g points of %.3g samples or lines are past the limit of %g in all", points,
                   longest, QK_MOST_SERIES_VALUES);
}

bool qk_builder_complete_space(qk_builder *builder, qk_error *error) {
  qk_extremes extremes = {0};
  /* The axes alone are counted first, so that too many points are refused before a table is
   * read. */
  if (qk_is_given(&builder->values[QK_KEY_TABLE])
          ? !count_points(builder, error) || !read_table(builder, &extremes, error)
          : !check_given(builder, error))
    return false;
  const qk_space *space = &builder->study->plan.space;
  for (int a = 0; a < space->axis_count; a++)
    add_extremes(&space->axes[a], builder->study->list_values, &extremes);
  qk_add_parameter_notes(space->given, builder->study->plan.setup.model.precession,
                         &builder->notes);
  return check_some_masses_fit(builder, &extremes, error) &&
         check_redshift(builder, &extremes, error) && count_points(builder, error);
}
