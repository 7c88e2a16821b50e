/* Spreads lines' power over cells of ln ω, and sums the cells against a noise curve. */
#include "forecast/power_cells.h"

#include "physics/constants.h"

#include <math.h>

void qk_power_release(qk_power *power) {
  free(power->cells.data);
  free(power->narrow.data);
}

double *qk_power_cells(qk_power *p, int first, int end) {
  const int old_first = p->count ? p->first : first;
  if (first < old_first || end > old_first + p->count) {
    const int before = first < old_first ? old_first - first + QK_CELLS_PER_E_FOLD : 0;
    const int after =
        end > old_first + p->count ? end - old_first - p->count + QK_CELLS_PER_E_FOLD : 0;
    double *cells =
        qk_scratch_for(&p->cells, (size_t)before + (size_t)p->count + (size_t)after, sizeof *cells);
    if (!cells)
      return NULL;
    memmove(cells + before, cells, (size_t)p->count * sizeof *cells);
    memset(cells, 0, (size_t)before * sizeof *cells);
    memset(cells + before + p->count, 0, (size_t)after * sizeof *cells);
    p->first = old_first - before;
    p->count += before + after;
  }
  return (double *)p->cells.data + (first - p->first);
}

bool qk_power_add_sweep(qk_power *p, qk_sweep s) {
  const double width = s.high - s.low;
  if (width < QK_FEWEST_CELLS) {
    qk_sweep *narrow = qk_scratch_for(&p->narrow, p->narrow_count + 1, sizeof s);
    if (narrow)
      narrow[p->narrow_count++] = s;
    return narrow;
  }
  const int first = (int)floor(s.low);
  const int last = (int)floor(s.high) - first;
  double *cells = qk_power_cells(p, first, first + last + 1);
  if (!cells)
    return false;
  /* The density is linear, with the sweep's centre as far as it can stay positive. */
  const double middle = (s.low + s.high) / 2 - first;
  const double inverse = 1 / width;
  const double density = s.power * inverse;
  const double tilt = 6 * (s.centre - first - middle) * inverse;
  const double slope = (tilt > 1 ? 1 : tilt < -1 ? -1 : tilt) * 2 * density * inverse;
  for (int k = 1; k < last; k++)
    cells[k] += density + slope * (k + 0.5 - middle);
  cells[0] += (first + 1 - s.low) * (density + slope * ((s.low - first + 1) / 2 - middle));
  cells[last] +=
      (s.high - first - last) * (density + slope * ((s.high - first + last) / 2 - middle));
  return true;
}

double qk_noise_weighted_power(const qk_power *power, const qk_noise_cells *noise,
                               double mass_seconds) {
  /* Converts ln ω, counted in cells, to a position among the noise's cells. */
  const double shift = -QK_CELLS_PER_E_FOLD * log(QK_TWO_PI * mass_seconds * noise->band.lowest);
  const double *cells = power->cells.data;
  const double *inverse = noise->inverse;
  const int offset = power->first + (int)floor(shift);
  const int end = noise->count - offset < power->count ? noise->count - offset : power->count;
  double sums[2] = {0};
  for (int k = offset < -1 ? -1 - offset : 0; k < end; k++) {
    sums[0] += cells[k] * inverse[k + offset + 1];
    sums[1] += cells[k] * inverse[k + offset + 2];
  }
  double sum = sums[0] + (shift - floor(shift)) * (sums[1] - sums[0]);
  const double top = QK_CELLS_PER_E_FOLD * log(noise->band.highest / noise->band.lowest);
  for (size_t k = 0; k < power->narrow_count; k++) {
    const qk_sweep *s = (const qk_sweep *)power->narrow.data + k;
    const double low = fmax(0, s->low + shift);
    const double high = fmin(top, s->high + shift);
    const bool is_whole = low > 0 && high < top;
    if (is_whole || high > low)
      sum += s->power * (is_whole ? 1 : (high - low) / (s->high - s->low)) /
             qk_sensitivity(&noise->noise, noise->band.lowest * exp((is_whole ? s->centre + shift
                                                                              : (low + high) / 2) /
                                                                    QK_CELLS_PER_E_FOLD));
  }
  return sum;
}
