/* A point's number is read like an odometer: the draw changes fastest, then the axes from the last
 * to the first, and the table's row slowest. */
#include "sampling/points.h"

#include "sampling/draws.h"
#include "sampling/range.h"
#include "text/buffer.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CACHED_VALUES = 4096 };

/* An axis with several values: one wheel of the odometer that counts the points. */
typedef struct {
  qk_parameter parameter;
  uint64_t count, position;
  const double *values; /* NULL for a range too long to cache */
  double *cache;
  qk_range range;
} wheel;

typedef struct {
  qk_parameter parameter;
  qk_range range;
  bool is_drawn; /* it has more than one value, and so a density */
  qk_density density;
} sampled_range;

struct qk_points {
  const qk_space *space;
  wheel wheels[QK_PARAMETER_COUNT];
  sampled_range sampled[QK_PARAMETER_COUNT];
  int wheel_count, sampled_count;
  qk_draws *draws; /* NULL for a grid */
  uint64_t draw;
  uint64_t next_index; /* what one step of the odometer leads to */
  qk_point current;    /* with the wheels' values */
};

uint64_t qk_points_per_row(const qk_space *space) {
  return space->table_rows ? space->point_count / space->table_rows : space->point_count;
}

double qk_axis_value(const qk_axis *axis, const double *list_values, uint64_t index) {
  if (axis->kind == QK_AXIS_VALUE)
    return axis->min;
  if (axis->kind == QK_AXIS_LIST)
    return list_values[axis->list_start + index];
  const qk_range range = qk_range_of(axis);
  return qk_range_step(&range, index);
}

static bool add_wheel(qk_points *points, const qk_axis *axis, const double *list_values) {
  wheel *added = &points->wheels[points->wheel_count++];
  *added = (wheel){.parameter = axis->parameter, .count = axis->count};
  if (axis->kind == QK_AXIS_LIST) {
    added->values = list_values + axis->list_start;
    return true;
  }
  added->range = qk_range_of(axis);
  if (axis->count > MOST_CACHED_VALUES)
    return true;
  added->values = added->cache = malloc(axis->count * sizeof *added->cache);
  for (uint64_t i = 0; added->cache && i < axis->count; i++)
    added->cache[i] = qk_range_step(&added->range, i);
  return added->cache != NULL;
}

static bool start(qk_points *points, const qk_space *space, const double *list_values,
                  qk_error *error) {
  points->space = space;
  points->next_index = UINT64_MAX;
  points->current = qk_default_point();
  points->current.given = space->given;
  for (const qk_axis *axis = space->axes; axis < space->axes + space->axis_count; axis++) {
    if (axis->count == 0)
      points->sampled[points->sampled_count++] =
          (sampled_range){axis->parameter, qk_range_of(axis), qk_is_drawn(axis),
                          qk_density_of(&axis->distribution, axis->min, axis->max, list_values)};
    else if (axis->count == 1)
      points->current.value[axis->parameter] = qk_axis_value(axis, list_values, 0);
    else if (!add_wheel(points, axis, list_values))
      return QK_OUT_OF_MEMORY(error);
  }
  if (points->sampled_count)
    points->draws = qk_draws_new(space, points->sampled_count, error);
  return !points->sampled_count || points->draws;
}

qk_points *qk_points_new(const qk_space *space, const double *list_values, qk_error *error) {
  qk_points *points = calloc(1, sizeof *points);
  if (points ? start(points, space, list_values, error) : QK_OUT_OF_MEMORY(error))
    return points;
  qk_points_free(points);
  return NULL;
}

void qk_points_free(qk_points *points) {
  if (!points)
    return;
  for (int w = 0; w < points->wheel_count; w++)
    free(points->wheels[w].cache);
  qk_draws_free(points->draws);
  free(points);
}

static void turn(qk_points *points, wheel *turned, uint64_t position) {
  turned->position = position;
  points->current.value[turned->parameter] =
      turned->values ? turned->values[position] : qk_range_step(&turned->range, position);
}

static void seek(qk_points *points, uint64_t index) {
  points->draw = index % points->space->draws;
  index /= points->space->draws;
  for (int w = points->wheel_count - 1; w >= 0; w--) {
    turn(points, &points->wheels[w], index % points->wheels[w].count);
    index /= points->wheels[w].count;
  }
}

static void step(qk_points *points) {
  if (++points->draw < points->space->draws)
    return;
  points->draw = 0;
  for (int w = points->wheel_count - 1; w >= 0; w--) {
    wheel *turned = &points->wheels[w];
    turn(points, turned, turned->position + 1 < turned->count ? turned->position + 1 : 0);
    if (turned->position)
      return;
  }
}

/* A uniform distribution gives the same values as a range that names none. */
static double value_at(const sampled_range *sampled, double fraction) {
  return sampled->density.of.kind == QK_UNIFORM || sampled->range.log_scale
             ? qk_range_at(&sampled->range, fraction)
             : qk_quantile(&sampled->density, fraction);
}

void qk_points_weigh(const qk_points *points, const qk_point *point, qk_draw_weights *weights) {
  weights->sampling_pdf = 1;
  for (int d = 0; d < points->sampled_count; d++) {
    const sampled_range *sampled = &points->sampled[d];
    const qk_parameter p = sampled->parameter;
    weights->densities[p] =
        sampled->is_drawn ? qk_density_at(&sampled->density, point->value[p]) : 1;
    weights->sampling_pdf *= weights->densities[p];
  }
  const qk_population *population = &points->space->population;
  const double mergers =
      population->rate > 0 ? qk_mergers_per_redshift(population, point->value[QK_REDSHIFT]) : 0;
  weights->merger_rate =
      mergers > 0 ? mergers / ((double)points->space->draws * weights->densities[QK_REDSHIFT]) : 0;
}

void qk_points_make(qk_points *points, uint64_t index, const void *row, qk_point *point) {
  if (index == points->next_index)
    step(points);
  else
    seek(points, index);
  points->next_index = index + 1;
  *point = points->current;
  if (points->draws) {
    const double *fractions = qk_draws_at(points->draws, points->draw);
    for (int d = 0; d < points->sampled_count; d++)
      point->value[points->sampled[d].parameter] = value_at(&points->sampled[d], fractions[d]);
  }
  const char *cell = row;
  for (qk_parameter_set left = points->space->table_columns; cell && left; left &= left - 1) {
    memcpy(&point->value[qk_first_parameter(left)], cell, sizeof(double));
    cell += sizeof(double);
  }
}
