/* Builds a density of frequencies in ln f, with f in Hz, and places the frequencies at equal steps
 * of its integral. */
#include "forecast/quadrature.h"

#include "physics/constants.h"

#include <gsl/gsl_sort_double.h>

/* Up to this many cells of a power are merged, as the density need not be sharp. */
enum { CELLS_IN_A_BAND = 8 };

/* Power that is spread evenly between two values of ln f. */
typedef struct {
  double low, high, density;
} spread;

/* A density of frequencies that is constant between neighbouring values of `log_f`, and its
 * integral up to each. */
typedef struct {
  size_t count; /* of those values */
  double *log_f, *density, *sum;
} steps;

void qk_quadrature_release(qk_quadrature *q) {
  free(q->bands.data);
  free(q->edges.data);
  free(q->memory.data);
  free(q->steps.data);
}

void qk_quadrature_begin(qk_quadrature *q) {
  q->count = q->band_count = q->edge_count = 0;
}

static bool add_spread(qk_quadrature *q, double low, double high, double power) {
  if (!(power > 0 && high > low))
    return true;
  spread *bands = qk_scratch_for(&q->bands, q->band_count + 1, sizeof *bands);
  if (bands)
    bands[q->band_count++] = (spread){low, high, power / (high - low)};
  return bands;
}

bool qk_quadrature_add_power(qk_quadrature *q, const qk_power *power, double mass_seconds) {
  const double shift = -log(QK_TWO_PI * mass_seconds);
  const double cell = 1.0 / QK_CELLS_PER_E_FOLD;
  const double *cells = power->cells.data;
  for (int first = 0, end = 0; first < power->count; first = first < end ? end : first + 1) {
    double sum = 0;
    for (end = first; end < power->count && end < first + CELLS_IN_A_BAND && cells[end] > 0; end++)
      sum += cells[end];
    if (!add_spread(q, shift + cell * (power->first + first), shift + cell * (power->first + end),
                    sum))
      return false;
  }
  for (size_t k = 0; k < power->narrow_count; k++) {
    const qk_sweep *s = (const qk_sweep *)power->narrow.data + k;
    if (!add_spread(q, shift + cell * s->low, shift + cell * s->high, s->power))
      return false;
  }
  return true;
}

bool qk_quadrature_add_edge(qk_quadrature *q, double frequency) {
  double *edges = qk_scratch_for(&q->edges, q->edge_count + 1, sizeof *edges);
  if (edges && frequency > 0)
    edges[q->edge_count++] = log(frequency);
  return edges;
}

/* The index of the first value in a sorted array that is at least `value`, or `count`. */
static size_t first_from(const double *rising, size_t count, double value) {
  size_t low = 0;
  for (size_t high = count; low < high;) {
    const size_t middle = (low + high) / 2;
    if (rising[middle] < value)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Builds the density, which is √(power / S_n). The root is taken because a signal's faint ends hold
 * little of its power, but much of its information. */
static bool find_steps(qk_quadrature *q, const qk_noise *noise, steps *s) {
  const qk_band band = qk_band_of(noise);
  const double ends[] = {log(band.lowest), log(band.highest)};
  const spread *bands = q->bands.data;
  const size_t most = 2 * q->band_count + 1;
  s->log_f = qk_scratch_for(&q->steps, 3 * most, sizeof(double));
  if (!s->log_f)
    return false;
  s->density = memset(s->log_f + most, 0, most * sizeof(double));
  s->sum = s->density + most;
  s->count = 0;
  for (size_t k = 0; k < q->band_count; k++)
    if (bands[k].high > ends[0] && bands[k].low < ends[1]) {
      s->log_f[s->count++] = fmax(bands[k].low, ends[0]);
      s->log_f[s->count++] = fmin(bands[k].high, ends[1]);
    }
  gsl_sort(s->log_f, 1, s->count);
  for (size_t k = 0; k < q->band_count; k++)
    for (size_t at = first_from(s->log_f, s->count, bands[k].low);
         at + 1 < s->count && s->log_f[at + 1] <= bands[k].high; at++)
      s->density[at] += bands[k].density;
  s->sum[0] = 0;
  for (size_t at = 0; at + 1 < s->count; at++) {
    const double width = s->log_f[at + 1] - s->log_f[at];
    double quietest = INFINITY; /* of three, as one may fall on a line of the noise */
    for (int k = 1; k < 6 && width > 0; k += 2)
      quietest = fmin(quietest, qk_sensitivity(noise, exp(s->log_f[at] + width * k / 6)));
    s->density[at] = sqrt(s->density[at]) / sqrt(quietest);
    s->sum[at + 1] = s->sum[at] + width * s->density[at];
  }
  return true;
}

/* The density's integral up to a value of ln f. */
static double sum_up_to(const steps *s, double log_f) {
  const size_t next = first_from(s->log_f, s->count, log_f);
  if (next == 0 || next == s->count)
    return next ? s->sum[s->count - 1] : 0;
  return fmin(s->sum[next], s->sum[next - 1] + (log_f - s->log_f[next - 1]) * s->density[next - 1]);
}

/* Between each pair of edges, this is the midpoint rule in the density's integral. */
bool qk_quadrature_lay(qk_quadrature *q, const qk_noise *noise, size_t wanted) {
  const size_t most = wanted + q->edge_count + 2;
  steps s;
  q->count = 0;
  q->frequency = qk_scratch_for(&q->memory, 3 * most, sizeof(double));
  if (!q->frequency || !find_steps(q, noise, &s))
    return false;
  q->weight = q->frequency + most;
  q->width = q->weight + most;
  const double total = s.count ? s.sum[s.count - 1] : 0;
  if (!(total > 0 && total < INFINITY))
    return true;
  double *edges = q->edges.data;
  if (q->edge_count)
    gsl_sort(edges, 1, q->edge_count);
  double from = 0;
  for (size_t edge = 0, at = 0; edge <= q->edge_count; edge++) {
    const double to = edge < q->edge_count ? sum_up_to(&s, edges[edge]) : total;
    if (!(to - from > 1e-10 * total)) /* a line's very end may fall on either side */
      continue;
    const size_t count = (size_t)ceil((to - from) / total * (double)wanted);
    const double step = (to - from) / (double)count;
    for (size_t k = 0; k < count; k++) {
      const double middle = from + step * ((double)k + 0.5);
      while (s.sum[at + 1] < middle)
        at++;
      const double f =
          exp(fmin(s.log_f[at + 1], s.log_f[at] + (middle - s.sum[at]) / s.density[at]));
      q->frequency[q->count] = f;
      q->width[q->count] = f * (step / s.density[at]);
      q->weight[q->count++] = 4 * f * (step / s.density[at]) / qk_sensitivity(noise, f);
    }
    from = to;
  }
  return true;
}
