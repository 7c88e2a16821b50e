/* At each node of the stretch, an FFT sums the tails' lines at evenly spaced mean anomalies ℓ. The
 * sum is interpolated to evenly spaced eccentric anomalies u, and a second FFT gives its harmonics
 * d_k. */
#include "series/tails.h"

#include "physics/constants.h"

#include <string.h>

/* The harmonics that are dropped at each end of a series sum to at most this fraction of the
 * signal. */
#define TOLERANCE 2e-6
/* Single modes need more lines than the strain does, as weak modes have wider spectra. */
#define MODE_LINE_TOLERANCE 1e-8

/* One of the evenly spaced u, with the stencil that interpolates to it from evenly spaced ℓ. */
typedef struct {
  size_t first;
  double weight[QK_STENCIL];
  double complex lead, turn; /* exp(i (φ − λ)), and its m-th power over the number of samples */
} u_sample;

/* Working memory for one node. */
typedef struct {
  qk_workspace *work;
  const qk_lines *lines;
  size_t width; /* the number of samples in u, and so of harmonics */
  u_sample *samples;
  double *times, *phi;
  double complex *over_u, *over_l; /* the inputs and outputs of the FFTs over u and over ℓ */
} resampler;

/* The number of harmonics of u to find, a power of two. They fall as exp(−|k| acosh(1/e)), after a
 * rise that grows with the PN order. At the band's ends, that factor is under exp(−22). */
static size_t harmonics_needed(const qk_line_table *table) {
  double e = 1e-9;
  for (int node = 0; node < table->fit.count; node++)
    e = fmax(e, fmax(table->lines[node].elements.e_phi, table->lines[node].elements.e_r));
  size_t width = 16;
  while (width < 4096 && (double)width * acosh(1 / e) < 44)
    width *= 2;
  return width;
}

/* Lays the resampler's arrays out in the workspace. Returns false when out of memory. */
static bool allocate(resampler *w) {
  const size_t per_u = sizeof(u_sample) + 2 * sizeof(double) + sizeof(double complex);
  w->samples = qk_scratch_for(&w->work->scratch[QK_FOR_VALUES],
                              w->width * per_u + 2 * w->lines->count * sizeof(double complex), 1);
  if (!w->samples)
    return false;
  w->over_u = (double complex *)(w->samples + w->width);
  w->times = (double *)(w->over_u + w->width);
  w->phi = w->times + w->width;
  w->over_l = (double complex *)(w->phi + w->width);
  return true;
}

/* Finds ℓ and φ at each evenly spaced u, and from them the samples' stencils and phase factors, for
 * m = 0. The second half of the period mirrors the first. */
static void lay_samples(resampler *w) {
  const qk_elements *el = &w->lines->elements;
  const size_t points = 2 * w->lines->count;
  for (size_t k = 0; k < w->width; k++)
    w->times[k] = 2 * k <= w->width
                      ? qk_mean_anomaly_at(el, QK_TWO_PI * (double)k / (double)w->width) / el->n
                      : QK_TWO_PI / el->n - w->times[w->width - k];
  w->work->kernel->sample(&(qk_orbit){el, 0, 0}, NULL,
                          &(qk_times){.count = w->width, .values = w->times},
                          &(qk_samples){.phi = w->phi});
  for (size_t k = 0; k < w->width; k++) {
    u_sample *s = &w->samples[k];
    const double anomaly = w->times[k] * el->n;
    const double position = anomaly * ((double)points / QK_TWO_PI);
    s->first = (size_t)position + points - (QK_STENCIL / 2 - 1);
    qk_stencil_weights(position - (double)(size_t)position, s->weight);
    s->lead = 2 * k <= w->width ? cexp(I * (w->phi[k] - (1 + el->advance) * anomaly))
                                : conj(w->samples[w->width - k].lead);
    s->turn = 1.0 / (double)w->width;
  }
}

/* Converts the lines of one sum of modes to its harmonics of u, which are left in `over_u`. Returns
 * false when out of memory. */
static bool resum(resampler *w, const qk_line_set *set, const double complex *lines) {
  const size_t count = w->lines->count;
  /* Twice as many samples as lines, so that a short stencil interpolates them. */
  memset(w->over_l, 0, 2 * count * sizeof *w->over_l);
  for (int k = 0; k < set->count; k++)
    w->over_l[qk_slot_of(set->first + k, 2 * count)] = lines[k];
  if (!qk_fourier_transform(&w->work->fourier, w->over_l, 2 * count, -1))
    return false;
  for (size_t k = 0; k < w->width; k++) {
    const u_sample *s = &w->samples[k];
    double complex sum = 0;
    for (size_t point = 0; point < QK_STENCIL; point++)
      sum += s->weight[point] * w->over_l[(s->first + point) & (2 * count - 1)];
    w->over_u[k] = qk_product(sum, s->turn);
  }
  return qk_fourier_transform(&w->work->fourier, w->over_u, w->width, +1);
}

/* The size of a sum of modes along the stretch, as Σ |weight| × the mode's size. */
typedef struct {
  double unit;  /* at the first node; the coefficients are stored as floats in this unit */
  double least; /* the least at any node */
} extent;

/* Adds one node's harmonics, times its Lagrange polynomial `basis`, to the polynomials in `series`.
 * Each sum of modes has `width` harmonics there, from k = −width/2 up. Returns false when out of
 * memory. */
static bool add_node(resampler *w, const qk_tail_request *request, const double *basis,
                     qk_harmonic_pair *series, extent *extents) {
  lay_samples(w);
  qk_line_set set = {.m = -1};
  for (size_t b = 0; b < request->count; b++, series += w->width / 2) {
    const qk_mode_sum *mode_sum = &request->sums[b];
    for (int m = set.m < 0 ? 0 : set.m; m < mode_sum->m; m++)
      for (u_sample *s = w->samples; s < w->samples + w->width; s++)
        s->turn = qk_product(s->turn, s->lead);
    /* Both polarisations of an m come at once. */
    const size_t which = request->are_modes ? 0 : b % 2;
    if (which == 0 && !qk_sum_mode_lines(w->work, w->lines, mode_sum, request->are_modes ? 1 : 2,
                                         QK_ONLY_TAILS, &set))
      return false;
    double size = 0;
    for (int l = qk_lowest_l(set.m); l <= QK_MAX_L; l++)
      size += (fabs(creal(mode_sum->weight[l])) + fabs(cimag(mode_sum->weight[l]))) *
              w->lines->size[qk_mode_index(l, set.m)];
    extents[b] = extents[b].unit ? (extent){extents[b].unit, fmin(extents[b].least, size)}
                                 : (extent){size, size};
    if (!isnormal(size))
      continue;
    if (!resum(w, &set, set.of[which]))
      return false;
    const double inverse_unit = 1 / extents[b].unit;
    for (size_t k = 0; k < w->width; k += 2) {
      const double *values = (double *)&w->over_u[k ^ (w->width / 2)];
      float parts[4];
      for (int part = 0; part < 4; part++)
        parts[part] = (float)(values[part] * inverse_unit);
      for (int term = 0; term < QK_LINE_NODES; term++)
        for (int part = 0; part < 4; part++)
          series[k / 2].terms[term][part] += (float)basis[term] * parts[part];
    }
  }
  return true;
}

/* An upper bound on the size of a pair of harmonics anywhere in the stretch. */
static double bound_of(const qk_harmonic_pair *pair) {
  double sum = 0;
  for (int term = 0; term < QK_LINE_NODES; term++)
    for (int part = 0; part < 4; part++)
      sum += fabsf(pair->terms[term][part]);
  return sum;
}

/* Drops harmonics from both ends while their sum stays under `allowed`. The kernel may also cut
 * each pair's polynomials short, which over all pairs adds less error than that. */
static qk_tail trimmed(const qk_harmonic_pair *series, int width, double allowed) {
  int first = 0;
  int end = width / 2;
  for (double sum = 0; first < end && (sum += bound_of(&series[first])) <= allowed;)
    first++;
  for (double sum = 0; first < end && (sum += bound_of(&series[end - 1])) <= allowed;)
    end--;
  return (qk_tail){.lowest_k = 2 * first - width / 2,
                   .pair_count = end - first,
                   .pairs = series + first,
                   .negligible = (float)(allowed / 32)};
}

bool qk_tails_find(qk_signal *signal, qk_workspace *work, int stretch, qk_interval part,
                   const qk_tail_request *request, qk_tails *out) {
  qk_line_table table;
  if (!qk_line_table_of(signal, work, stretch, part,
                        request->is_each_accurate ? MODE_LINE_TOLERANCE : QK_LINE_TOLERANCE,
                        &table))
    return false;
  resampler w = {.work = work, .width = harmonics_needed(&table)};
  const size_t pairs = w.width / 2;
  qk_harmonic_pair *series =
      qk_scratch_for(&out->coefficients, request->count * pairs, sizeof *series);
  if (!series)
    return false;
  memset(series, 0, request->count * pairs * sizeof *series);
  extent extents[QK_MODE_COUNT] = {0};
  for (int node = 0; node < table.fit.count; node++) {
    w.lines = &table.lines[node];
    if (!allocate(&w) || !add_node(&w, request, table.fit.basis[node], series, extents))
      return false;
  }
  double largest = 0;
  for (size_t b = 0; b < request->count; b++)
    largest = fmax(largest, extents[b].least);
  out->count = 0;
  out->middle = table.middle;
  out->scale = table.scale;
  for (size_t b = 0; b < request->count; b++) {
    if (!isnormal(extents[b].unit))
      continue;
    qk_tail tail = trimmed(series + b * pairs, (int)w.width,
                           TOLERANCE * (request->is_each_accurate ? extents[b].least : largest) /
                               extents[b].unit);
    tail.unit = extents[b].unit;
    tail.m = request->sums[b].m;
    tail.output = request->outputs[b];
    if (tail.pair_count)
      out->tails[out->count++] = tail;
  }
  return true;
}
