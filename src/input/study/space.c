/* The axes and the table together. */
#include "study/draft.h"

#include "binary/masses.h"
#include "table/inspect.h"

#include <math.h>
#include <stdlib.h>

static qk_node place_of(const qk_draft *draft, qk_parameter parameter) {
  if (parameter != QK_PARAMETER_COUNT && draft->parameters[parameter].setting)
    return draft->parameters[parameter];
  const qk_value *group = &draft->values[QK_KEY_PARAMETERS];
  return parameter == QK_PARAMETER_COUNT && qk_is_given(group) ? group->node
                                                               : draft->values[QK_KEY_TABLE].node;
}

/* `ignored` lists the table's other columns, among which a missing parameter may be; or is NULL. */
static bool check_given(const qk_draft *draft, const char *ignored, qk_error *error) {
  const qk_parameter_set given = draft->study->plan.space.given;
  qk_parameter culprit;
  qk_error cause;
  if (!qk_parameter_set_check(given, &culprit, &cause))
    return QK_REFUSE(place_of(draft, culprit), error, "%s%s%s", cause.message,
                     ignored ? "; these columns of the table are not parameters: " : "",
                     ignored ? ignored : "");
  const qk_value *duration = &draft->values[QK_KEY_DURATION];
  if (qk_is_given(duration) && !(given & QK_PHYSICAL_MASSES))
    return QK_REFUSE(duration->node, error,
                     "is in seconds, which needs a mass: add one, or give orbits and "
                     "samples_per_orbit");
  const qk_node detector = draft->groups[QK_KEY_NOISE];
  return !detector.setting || (given & QK_BIT(QK_LUMINOSITY_DISTANCE)) ||
         QK_REFUSE(detector, error, "needs %sluminosity_distance among the parameters",
                   given & QK_PHYSICAL_MASSES ? "" : "a mass and ");
}

static bool read_catalogue(qk_draft *draft, const char *path, qk_extremes *extremes,
                           qk_error *error) {
  qk_space *space = &draft->study->plan.space;
  qk_catalogue catalogue;
  bool valid = qk_catalogue_open(&catalogue, path, space->given, error);
  space->table_columns = catalogue.header.parameters;
  space->given |= space->table_columns;
  valid = valid && check_given(draft, catalogue.header.ignored.data, error) &&
          qk_inspect_catalogue(&catalogue, draft->study, extremes, &draft->notes, error);
  qk_catalogue_close(&catalogue);
  return valid;
}

static bool read_table(qk_draft *draft, qk_extremes *extremes, qk_error *error) {
  char *path = NULL;
  const bool valid =
      qk_draft_find_file(draft, QK_KEY_TABLE, &path, &draft->study->table_path, error) &&
      read_catalogue(draft, path, extremes, error);
  free(path);
  draft->values[QK_KEY_TABLE].text = draft->study->table_path;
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
static bool check_some_masses_fit(const qk_draft *draft, qk_extremes *extremes, qk_error *error) {
  const qk_space *space = &draft->study->plan.space;
  const qk_parameter_set others = space->given & QK_PHYSICAL_MASSES & ~QK_BIT(QK_TOTAL_MASS);
  if (!(space->given & QK_BIT(QK_TOTAL_MASS)) || !others)
    return true;
  for (int a = 0; a < space->axis_count; a++)
    add_extremes(&space->axes[a], draft->study->list_values, extremes);
  const qk_parameter other = (qk_parameter)__builtin_ctz(others);
  qk_point best = qk_default_point();
  best.given = others | QK_BIT(QK_TOTAL_MASS);
  best.value[QK_TOTAL_MASS] = extremes->most[QK_TOTAL_MASS];
  best.value[other] = extremes->least[other];
  return qk_complete_masses(&best) ||
         QK_REFUSE(place_of(draft, draft->parameters[other].setting ? other : QK_TOTAL_MASS), error,
                   "no binary has these masses: total_mass is at most %.15g, and %s at least %.15g",
                   best.value[QK_TOTAL_MASS], qk_parameters[other].name, best.value[other]);
}

/* Whole numbers up to the limit are exact as doubles, and a product past it cannot wrap. */
static bool count_points(qk_draft *draft, qk_error *error) {
  qk_plan *plan = &draft->study->plan;
  qk_space *space = &plan->space;
  double points = (double)space->draws * fmax(1, (double)space->table_rows);
  for (int a = 0; a < space->axis_count; a++)
    points *= fmax(1, (double)space->axes[a].count);
  if (points > QK_MOST_POINTS)
    return QK_REFUSE(place_of(draft, QK_PARAMETER_COUNT), error,
                     "%.3g points are past the limit of %g", points, QK_MOST_POINTS);
  space->point_count = (uint64_t)points;
  const double longest =
      fmax((double)plan->time.samples, plan->store & QK_STORE_SPECTRUM ? (double)plan->lines : 0);
  return points * longest <= QK_MOST_SERIES_VALUES ||
         QK_REFUSE(place_of(draft, QK_PARAMETER_COUNT), error,
                   "%.3g points of %.3g samples or lines are past the limit of %g in all", points,
                   longest, QK_MOST_SERIES_VALUES);
}

bool qk_draft_complete_space(qk_draft *draft, qk_error *error) {
  qk_extremes extremes = {0};
  if (qk_is_given(&draft->values[QK_KEY_TABLE])
          ? !count_points(draft, error) || !read_table(draft, &extremes, error)
          : !check_given(draft, NULL, error))
    return false;
  return check_some_masses_fit(draft, &extremes, error) && count_points(draft, error);
}
