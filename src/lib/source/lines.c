/* Samples each mode over half a radial period, and takes its Fourier transform in the mean
 * anomaly. */
#include "source/lines.h"

#include "physics/constants.h"

/* The round-off in a line, in units of 1/a_r, which is about the size of the (2,2) mode. */
#define ROUND_OFF 5e-15

enum { FEWEST_LINES = 32 };

/* The Bessel functions J_j(je) fall at the rate atanh w − w, with w = √(1 − e²). Near e = 1 that
 * difference loses its digits, and its leading term is used. */
double qk_line_decay(double eccentricity) {
  const double w2 = (1 - eccentricity) * (1 + eccentricity);
  return w2 < 1e-3 ? w2 * sqrt(w2) / 3 : atanh(sqrt(w2)) - sqrt(w2);
}

size_t qk_lines_expected(double eccentricity, double tolerance) {
  /* The band has two sides, and a margin of a tenth. */
  const double needed = -2.2 * log(tolerance) / qk_line_decay(eccentricity);
  size_t count = FEWEST_LINES;
  while (count < QK_MOST_LINES && (double)count < needed)
    count *= 2;
  return count;
}

/* Samples the orbit at `count` evenly spaced times over half a period, from half a step after
 * periastron. The mean phase λ is subtracted from φ, so that the modes are periodic. `memory` must
 * hold 4 × count values. */
static qk_states sample_half_period(const qk_kernel *kernel, const qk_elements *el, size_t count,
                                    double *memory) {
  const double spacing = QK_PI / (double)count;
  double *inverse_r = memory;
  double *r_dot = memory + count;
  double *r_phi_dot = memory + 2 * count;
  double *phase = memory + 3 * count;
  kernel->sample(&(qk_orbit){el, spacing / 2, -(1 + el->advance) * spacing / 2}, NULL,
                 &(qk_times){.count = count, .step = spacing / el->n},
                 &(qk_samples){.r = inverse_r, .r_dot = r_dot, .phi = phase, .phi_dot = r_phi_dot});
  for (size_t k = 0; k < count; k++) {
    r_phi_dot[k] *= inverse_r[k];
    inverse_r[k] = 1 / inverse_r[k];
    phase[k] -= (1 + el->advance) * spacing * (double)k;
  }
  return (qk_states){count, inverse_r, r_dot, r_phi_dot, phase};
}

/* The trigonometric factors for finding `count` lines, computed once for each count. Up to
 * QK_LONGEST_DIRECT, they are the table of the kernel's transform_row. Beyond it, they are the
 * factors exp(iπj / count) that correct an FFT for the samples' offset of half a step. Returns NULL
 * when out of memory. */
static const void *table_for(qk_workspace *work, size_t count) {
  qk_scratch *kept = &work->twiddles[__builtin_ctzl(count)];
  const size_t half = count / 2;
  if (kept->data)
    return kept->data;
  double *table =
      qk_scratch_for(kept, count <= QK_LONGEST_DIRECT ? half * half : 2 * count, sizeof *table);
  for (size_t k = 0; table && count > QK_LONGEST_DIRECT && k < count; k++)
    sincos(QK_PI * ((double)k / (double)count - 0.5), &table[2 * k + 1], &table[2 * k]);
  for (size_t k = 0; table && count <= QK_LONGEST_DIRECT && k < half * half; k++) {
    const size_t angle = (k % half * (k / count * 2 + 1)) % (2 * count);
    table[k] = 2 * (k / half % 2 ? sin : cos)(QK_PI * (double)angle / (double)count);
  }
  return table;
}

typedef struct {
  int row, m;
  double *values;
} mode_row;

/* Sample k of a mode, divided by i if m is odd. Its value at −ℓ is then its conjugate. */
static inline double complex made_even(mode_row row, size_t k) {
  const double *value = row.values + 2 * k;
  return row.m % 2 ? CMPLX(value[1], -value[0]) : CMPLX(value[0], value[1]);
}

/* Replaces two modes' half periods of complex samples by their real lines, in the same memory. One
 * FFT of a + ib serves both. The two may be the same mode. Returns false when out of memory. */
static bool transform_pair(qk_workspace *work, size_t count, mode_row a, mode_row b) {
  const double complex *twiddles = table_for(work, count);
  double complex *both = work->scratch[QK_FOR_STATES].data;
  for (size_t k = 0; k < count / 2; k++) {
    const double complex p = made_even(a, k);
    const double complex q = made_even(b, k);
    both[k] = CMPLX(creal(p) - cimag(q), cimag(p) + creal(q));
    both[count - 1 - k] = CMPLX(creal(p) + cimag(q), creal(q) - cimag(p));
  }
  if (!qk_fourier_transform(&work->fourier, both, count, +1))
    return false;
  for (size_t k = 0; k < count; k++) {
    const double complex pair = qk_product(both[k ^ count / 2], twiddles[k]);
    a.values[k] = creal(pair);
    b.values[k] = cimag(pair);
  }
  return true;
}

static const double *row_of(const qk_lines *lines, int row) {
  return (const double *)lines->store->data + lines->offset + (size_t)row * lines->count;
}

/* Whether a row must be computed: its polynomial is not zero, or its mode has a calibration
 * term. */
static bool is_present(const qk_modes *modes, const qk_lines *lines, int row) {
  return modes->rows[row].parts[0].count || modes->rows[row].parts[1].count ||
         lines->calibration_row[modes->rows[row].mode];
}

/* Sets `size`, `outer`, `least` and `kept`. `sizes` is working space for `count` values. */
static void measure(const qk_kernel *kernel, const qk_modes *modes, double tolerance, double *sizes,
                    qk_lines *lines) {
  const int count = (int)lines->count;
  lines->outer = 0;
  for (int turn = 0; turn <= QK_MAX_L; turn++) {
    const int m = (turn + 2) % (QK_MAX_L + 1); /* m = 2 comes first, as it sets `least` */
    memset(sizes, 0, lines->count * sizeof *sizes);
    for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++) {
      const int mode = qk_mode_index(l, m);
      lines->size[mode] = is_present(modes, lines, mode)
                              ? kernel->measure_row(row_of(lines, mode), lines->count, sizes)
                              : 0;
      if (l == 2 && m == 2)
        lines->least = fmax(tolerance * lines->size[mode] / count, ROUND_OFF / lines->elements.a_r);
      if (lines->calibration_row[mode])
        lines->size[mode] +=
            kernel->measure_row(row_of(lines, lines->calibration_row[mode]), lines->count, sizes);
    }
    for (int k = 0; k < count / 16; k++)
      lines->outer += sizes[k] + sizes[count - 1 - k];
    int low = 0;
    int high = count;
    while (low < high && !(sizes[low] > lines->least))
      low++;
    while (high > low && !(sizes[high - 1] > lines->least))
      high--;
    lines->kept[m] = (qk_harmonics){high > low ? low - count / 2 : 0, high - low};
  }
}

/* Sets `calibration_row`, and lists the rows that must be computed. Returns their number. */
static int list_rows(const qk_modes *modes, double *values, qk_lines *lines, mode_row *present) {
  int count = 0;
  memset(lines->calibration_row, 0, sizeof lines->calibration_row);
  for (int row = modes->row_count - 1; row >= 0; row--) {
    const int mode = modes->rows[row].mode;
    if (row != mode)
      lines->calibration_row[mode] = (uint8_t)row;
    double *own = values + (size_t)row * lines->count;
    if (is_present(modes, lines, row))
      present[count++] = (mode_row){row, modes->rows[row].m, own};
  }
  return count;
}

bool qk_lines_find(qk_workspace *work, const qk_modes *modes, double tolerance, qk_scratch *store,
                   qk_lines *lines) {
  const size_t count = lines->count;
  const void *table = table_for(work, count);
  double *memory = qk_scratch_for(&work->scratch[QK_FOR_STATES], 2 * count, sizeof *memory);
  double *rows = qk_scratch_for(
      store, lines->offset + (size_t)modes->row_count * count + QK_MOST_LANES, sizeof *rows);
  if (!table || !memory || !rows)
    return false;
  lines->store = store;
  mode_row present[QK_MOST_MODE_ROWS];
  const int present_count = list_rows(modes, rows + lines->offset, lines, present);
  double complex *samples[QK_MOST_MODE_ROWS] = {0};
  for (int k = 0; k < present_count; k++)
    samples[present[k].row] = (double complex *)present[k].values;
  const qk_states states = sample_half_period(work->kernel, &lines->elements, count / 2, memory);
  work->kernel->modes(modes, modes->row_count, 1 / (double)count, &states, samples);
  for (int k = 0; count <= QK_LONGEST_DIRECT && k < present_count; k++)
    work->kernel->transform_row(table, count / 2, present[k].m % 2, present[k].values);
  for (int k = 0; count > QK_LONGEST_DIRECT && k < present_count; k += 2)
    if (!transform_pair(work, count, present[k], present[k + 1 < present_count ? k + 1 : k]))
      return false;
  measure(work->kernel, modes, tolerance, memory, lines);
  return true;
}

/* Adds mode (l, m) to a sum, with this weight on its stored real lines, and its calibration term if
 * it has one. */
static void add_mode(const qk_lines *lines, int l, int m, double weight, qk_row_sum *sum) {
  const int mode = qk_mode_index(l, m);
  const size_t first = lines->count / 2 + (size_t)lines->kept[m].first;
  if (weight == 0 || lines->size[mode] == 0)
    return;
  sum->rows[sum->count++] =
      (qk_weighted_row){row_of(lines, mode) + first, weight, weight * qk_tail_constant(l, m), 0};
  if (lines->calibration_row[mode])
    sum->rows[sum->count++] = (qk_weighted_row){row_of(lines, lines->calibration_row[mode]) + first,
                                                .calibration = weight};
}

/* Evaluates `count` sums over the kept lines of one m, into the workspace's memory, and sets the
 * range of `set`. Returns false when out of memory. */
static bool fill_row_sums(qk_workspace *work, const qk_lines *lines, int m, qk_tail_choice tails,
                          qk_row_sum *sums, size_t count, qk_line_set *set) {
  const qk_elements *el = &lines->elements;
  *set = (qk_line_set){m, lines->kept[m].first, .count = lines->kept[m].count};
  const size_t stride = (size_t)set->count + QK_MOST_LANES;
  double complex *memory =
      qk_scratch_for(&work->scratch[QK_FOR_LINE_SET], count * stride, sizeof *memory);
  if (!memory)
    return false;
  for (size_t b = 0; b < count; b++)
    sums[b].out = memory + b * stride;
  work->kernel->sum_rows(&(qk_line_band){(size_t)set->count, m + set->first, m * el->advance,
                                         tails != QK_ONLY_TAILS,
                                         tails == QK_WITHOUT_TAILS ? 0 : el->n,
                                         0.5 / (1 + el->advance), ROUND_OFF / el->a_r},
                         sums, count);
  return true;
}

bool qk_line_set_of(qk_workspace *work, const qk_lines *lines, int m, qk_tail_choice tails,
                    qk_line_set *set) {
  qk_row_sum modes[QK_MAX_L + 1];
  const int lowest = qk_lowest_l(m);
  for (int l = lowest; l <= QK_MAX_L; l++) {
    modes[l].count = 0;
    modes[l].is_imaginary = m % 2;
    add_mode(lines, l, m, 1, &modes[l]);
  }
  if (!fill_row_sums(work, lines, m, tails, modes + lowest, (size_t)(QK_MAX_L + 1 - lowest), set))
    return false;
  for (int l = lowest; l <= QK_MAX_L; l++)
    set->of[l] = modes[l].count ? modes[l].out : NULL;
  return true;
}

bool qk_sum_mode_lines(qk_workspace *work, const qk_lines *lines, const qk_mode_sum *mode_sums,
                       int count, qk_tail_choice tails, qk_line_set *set) {
  const int m = mode_sums->m;
  qk_row_sum sums[2];
  for (int b = 0; b < count; b++) {
    sums[b].count = 0;
    sums[b].is_imaginary = false;
    for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++) {
      const double complex w = mode_sums[b].weight[l];
      const double complex weight =
          m % 2 ? CMPLX(-cimag(w), creal(w)) : w; /* restores the i of an odd m */
      sums[b].is_imaginary |= cimag(weight) != 0;
      add_mode(lines, l, m, creal(weight) + cimag(weight), &sums[b]);
    }
  }
  if (!fill_row_sums(work, lines, m, tails, sums, (size_t)count, set))
    return false;
  for (int b = 0; b < count; b++)
    set->of[b] = sums[b].out;
  return true;
}
