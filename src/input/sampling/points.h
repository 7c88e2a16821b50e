/* The parameters of point number i. Any rank can make any run of points, at a cost that does not
 * depend on where the run starts. */
#ifndef QK_POINTS_H
#define QK_POINTS_H

#include "study/plan.h"

typedef struct qk_points qk_points;

/* Both arguments must outlive the result. NULL on failure. */
qk_points *qk_points_new(const qk_space *space, const double *list_values, qk_error *error);
void qk_points_free(qk_points *points);

/* Makes point `index`; quickest when the last call made index − 1. `row` is the record of table
 * row index / qk_points_per_row(), or NULL without a table. What is not given has its default. */
void qk_points_make(qk_points *points, uint64_t index, const void *row, qk_point *point);

/* What a point's draws stand for. */
typedef struct {
  double densities[QK_PARAMETER_COUNT]; /* of each parameter that is drawn */
  double sampling_pdf;                  /* their product */
  double merger_rate;                   /* per observer's year; 0 without a population */
} qk_draw_weights;

/* Of a point that qk_points_make has made. */
void qk_points_weigh(const qk_points *points, const qk_point *point, qk_draw_weights *weights);

/* The points that share one table row; all of them without a table. */
uint64_t qk_points_per_row(const qk_space *space);

/* Value `index` of an axis whose count is not 0. The ends of a range are exact. */
double qk_axis_value(const qk_axis *axis, const double *list_values, uint64_t index);

#endif
