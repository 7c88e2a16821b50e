#include "table/heading.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

qk_heading qk_heading_of(qk_span text) {
  qk_heading heading = {.unit = {text.end, text.end}};
  const size_t size = qk_span_size(text);
  if (size > 2 && (text.end[-1] == ')' || text.end[-1] == ']')) {
    const char *opening = memchr(text.start + 1, text.end[-1] == ')' ? '(' : '[', size - 1);
    if (opening) {
      heading.unit = qk_span_trim((qk_span){opening + 1, text.end - 1});
      text.end = opening;
    }
  }
  heading.word = qk_word_of(text);
  heading.parameter = qk_parameter_named(heading.word.text);
  heading.is_name = strcmp(heading.word.text, "name") == 0;
  return heading;
}

bool qk_unit_fits(qk_parameter parameter, qk_span unit) {
  static const struct {
    const char *unit, *spellings;
  } units[] = {
      {"Msun", "msun|m_sun|msol|m_sol|solmass|solar mass|solar masses|m☉|m⊙"},
      {"1", "1|-|none|dimensionless|''"},
      {"rad", "rad|radian|radians"},
      {"s", "s|sec|second|seconds"},
      {"Hz", "hz|1/s|1 / s"},
  };
  const char *expected = qk_parameters[parameter].unit;
  const size_t size = qk_span_size(unit);
  for (size_t i = 0; i < sizeof units / sizeof *units; i++)
    if (strcmp(units[i].unit, expected) == 0)
      return !size || qk_span_is_any(unit, units[i].spellings);
  /* M and Mpc, whose first letter matters: m is metres. */
  return !size || (qk_span_is(unit, expected) && (size > 1 || *unit.start == 'M'));
}

bool qk_unit_check(qk_parameter parameter, qk_span unit, qk_error *error) {
  const qk_parameter_info *info = &qk_parameters[parameter];
  if (qk_unit_fits(parameter, unit))
    return true;
  if (strcmp(info->unit, "1") == 0)
    return QK_FAIL(error, "%s is given in '%s', but is a pure number", info->name,
                   qk_excerpt_of(unit).text);
  return QK_FAIL(error, "%s is given in '%s', but must be in %s: convert the column", info->name,
                 qk_excerpt_of(unit).text, info->unit);
}

static qk_parameter nearest_absent(const qk_word *word, qk_parameter_set columns) {
  qk_parameter nearest = QK_PARAMETER_COUNT;
  int least = 3;
  for (qk_parameter p = 0; p < QK_PARAMETER_COUNT; p++) {
    const size_t size = strlen(qk_parameters[p].name);
    const int slips = size > 7 ? 2 : size > 1;
    if ((columns & QK_BIT(p)) || abs((int)size - (int)strlen(word->text)) > slips)
      continue;
    const int distance = qk_edit_distance(word, qk_parameters[p].name);
    if (distance <= slips && distance < least) {
      nearest = p;
      least = distance;
    }
  }
  return nearest;
}

/* Such as ecc or inclination_deg. */
static bool stands_for(const qk_word *word, qk_parameter parameter) {
  const char *name = qk_parameters[parameter].name;
  return qk_parameter_also_called(word) == parameter || strstr(word->text, name);
}

qk_parameter qk_heading_mistaken_for(const qk_heading *heading, qk_parameter_set columns,
                                     qk_parameter_set given) {
  if (strcmp(heading->word.text, "chi_p") == 0) /* the precessing spin: a quantity of its own */
    return QK_PARAMETER_COUNT;
  /* A missing mass or size is noticed anyway; these would quietly take their defaults. */
  for (qk_parameter p = 0; p < QK_PARAMETER_COUNT; p++) {
    const bool shape_is_fixed = p == QK_ECCENTRICITY && (given & QK_BIT(QK_BINDING_ENERGY));
    if (!isnan(qk_parameters[p].fallback) && !(given & QK_BIT(p)) && !shape_is_fixed &&
        stands_for(&heading->word, p))
      return p;
  }
  return nearest_absent(&heading->word, columns);
}
