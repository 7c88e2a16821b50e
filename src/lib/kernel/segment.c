/* Samples a decaying orbit. It runs the same stages as kernel.c, compiled for elements that differ
 * from sample to sample. */
#define QK_EVOLVING
#include "kernel/stages.h"

/* Evaluates a segment's polynomials for the phases and the elements, at the times that the block
 * holds in `step`. */
static void interpolate(const qk_segment *restrict segment, size_t groups,
                        sample_block *restrict b) {
  const double middle = segment->middle;
  const double scale = 1 / segment->half;
  EACH_SAMPLE(j, groups) {
    const double position = (b->step[j] - middle) * scale;
    b->step[j] = position;
    b->periastron_angle[j] = polynomial(segment->mean_phase, QK_PHASE_TERMS, position);
    reduce_anomaly(polynomial(segment->mean_anomaly, QK_PHASE_TERMS, position), j, b);
  }
  for (int slow = 0; slow < QK_SLOW_COUNT; slow += 2)
    EACH_SAMPLE(j, groups) {
      b->slow[slow][j] = polynomial(segment->slow[slow], QK_SLOW_TERMS, b->step[j]);
      b->slow[slow + 1][j] = polynomial(segment->slow[slow + 1], QK_SLOW_TERMS, b->step[j]);
    }
  /* φ = λ + (1 + k)(v − ℓ + …) is a fixed orbit's φ, measured from the nearest periastron. */
  EACH_SAMPLE(j, groups) {
    b->periastron_angle[j] -= (1 + b->slow[QK_SLOW_ADVANCE][j]) * b->mean_anomaly[j];
    b->turns[j] = 0;
  }
}

_Static_assert(QK_SLOW_COUNT % 2 == 0, "they are interpolated in pairs");

void SAMPLE_SEGMENT(const qk_segment *segment, const qk_observer *observer, size_t count,
                    const double *times, const qk_samples *out, double *log_x) {
  sample_block b;
  load(b.step, times, count);
  interpolate(segment, groups_for(count), &b);
  run_stages((kepler_equation){0}, &(orbit_shape){0}, observer, 0, count, &b, out);
  store(log_x, 0, b.slow[QK_SLOW_LOG_X], count);
}
