/* The axes and the table together. */
#include "study/builder.h"

#include "binary/masses.h"
#include "table/inspect.h"

#include <math.h>
#include <stdlib.h>

static qk_node place_of(const qk_builder *builder, qk_parameter parameter) {
  if (parameter != QK_PARAMETER_COUNT && builder->parameters[parameter].setting)
    return builder->parameters[parameter];
  const qk_value *group = &builder->values[QK_KEY_PARAMETERS];
  return parameter == QK_PARAMETER_COUNT && qk_is_given(group) ? group->node
                                                               : builder->values[QK_KEY_TABLE].node;
}

/* `ignored` lists the table's other columns, among which a missing parameter may be; or is NULL. */
static bool check_given(const qk_builder *builder, const char *ignored, qk_error *error) {
  const qk_parameter_set given = builder->study->plan.space.given;
  qk_parameter culprit;
  qk_error cause;
  if (!qk_parameter_set_check(given, &culprit, &cause))
    return QK_REFUSE(place_of(builder, culprit), error, "%s%s%s", cause.message,
                     ignored ? "; these columns of the table are not parameters: " : "",
                     ignored ? ignored : "");
  const qk_value *duration = &builder->values[QK_KEY_DURATION];
  if (qk_is_given(duration) && !(given & QK_PHYSICAL_MASSES))
    return QK_REFUSE(duration->node, error,
                     "is in seconds, which needs a mass: add one, or give orbits and "
                     "samples_per_orbit");
  const qk_node detector = builder->groups[QK_KEY_NOISE];
  return !detector.setting || (given & QK_DISTANCES) ||
         QK_REFUSE(detector, error, "needs %sluminosity_distance among the parameters",
                   given & QK_PHYSICAL_MASSES ? "" : "a mass and ");
}

static bool read_catalogue(qk_builder *builder, const char *path, qk_extremes *extremes,
                           qk_error *error) {
  qk_space *space = &builder->study->plan.space;
  qk_table *table = &builder->study->table;
  *table = (qk_table){.path = builder->study->table_path, .elsewhere = space->given};
  qk_catalogue catalogue;
  bool valid = qk_catalogue_open(&catalogue, path, space->given, error);
  space->table_columns = catalogue.header.parameters;
  space->given |= space->table_columns;
  valid = valid && check_given(builder, catalogue.header.ignored.data, error) &&
          qk_inspect_catalogue(&catalogue, table, extremes, &builder->notes, error);
  space->table_rows = table->rows;
  space->row = table->format;
  qk_catalogue_close(&catalogue);
  return valid;
}

static bool read_table(qk_builder *builder, qk_extremes *extremes, qk_error *error) {
  char *path = NULL;
  const bool valid =
      qk_builder_find_file(builder, QK_KEY_TABLE, &path, &builder->study->table_path, error) &&
      read_catalogue(builder, path, extremes, error);
  free(path);
  builder->values[QK_KEY_TABLE].text = builder->study->table_path;
  return valid;
}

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

/* Only a total mass can contradict another mass, by being too small for it. */
static bool check_some_masses_fit(const qk_builder *builder, qk_extremes *extremes,
                                  qk_error *error) {
  const qk_space *space = &builder->study->plan.space;
  const qk_parameter_set others = space->given & QK_DETECTOR_MASSES & ~QK_BIT(QK_TOTAL_MASS);
  if (!(space->given & QK_BIT(QK_TOTAL_MASS)) || !others)
    return true;
  for (int a = 0; a < space->axis_count; a++)
    add_extremes(&space->axes[a], builder->study->list_values, extremes);
  const qk_parameter other = qk_first_parameter(others);
  qk_point best = qk_default_point();
  best.given = others | QK_BIT(QK_TOTAL_MASS);
  best.value[QK_TOTAL_MASS] = extremes->most[QK_TOTAL_MASS];
  best.value[other] = extremes->least[other];
  return qk_complete_masses(&best) ||
         QK_REFUSE(place_of(builder, builder->parameters[other].setting ? other : QK_TOTAL_MASS),
                   error,
                   "no binary has these masses: total_mass is at most %.15g, and %s at least %.15g",
                   best.value[QK_TOTAL_MASS], qk_parameters[other].name, best.value[other]);
}

/* Whole numbers up to the limit are exact as doubles, and a product past it cannot wrap. */
static bool count_points(qk_builder *builder, qk_error *error) {
  qk_plan *plan = &builder->study->plan;
  qk_space *space = &plan->space;
  double points = (double)space->draws * fmax(1, (double)space->table_rows);
  for (int a = 0; a < space->axis_count; a++)
    points *= fmax(1, (double)space->axes[a].count);
  if (points > QK_MOST_POINTS)
    return QK_REFUSE(place_of(builder, QK_PARAMETER_COUNT), error,
                     "%.3g points are past the limit of %g", points, QK_MOST_POINTS);
  space->point_count = (uint64_t)points;
  const double longest =
      fmax((double)plan->time.samples, plan->store & QK_STORE_SPECTRUM ? (double)plan->lines : 0);
  return points * longest <= QK_MOST_SERIES_VALUES ||
         QK_REFUSE(place_of(builder, QK_PARAMETER_COUNT), error,
                   "%.3g points of %.3g samples or lines are past the limit of %g in all", points,
                   longest, QK_MOST_SERIES_VALUES);
}

bool qk_builder_complete_space(qk_builder *builder, qk_error *error) {
  qk_extremes extremes = {0};
  if (qk_is_given(&builder->values[QK_KEY_TABLE])
          ? !count_points(builder, error) || !read_table(builder, &extremes, error)
          : !check_given(builder, NULL, error))
    return false;
  return check_some_masses_fit(builder, &extremes, error) && count_points(builder, error);
}
