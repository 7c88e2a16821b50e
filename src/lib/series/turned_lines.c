#include "series/turned_lines.h"

#include "physics/constants.h"
#include "response/precession.h"

enum { NODES = QK_LINE_NODES };

bool qk_take_mode_lines(qk_workspace *work, qk_tail_choice tails, const bool *chosen,
                        const qk_line_table *table, int node) {
  const size_t stride = table->width * NODES;
  for (int m = 0; m <= QK_MAX_L; m++) {
    qk_line_set set;
    if (!qk_line_set_of(work, &table->lines[node], m, tails, &set))
      return false;
    /* At m = 0 the table has only j > 0, which the weights count twice. */
    const int first = set.first < table->all[m].first ? table->all[m].first - set.first : 0;
    for (int l = qk_lowest_l(m); l <= QK_MAX_L && first < set.count; l++) {
      if (!set.of[l] || (chosen && !chosen[qk_mode_index(l, m)]))
        continue;
      double *values =
          qk_line_values(table, m, set.first + first) + qk_mode_part_of(l) * NODES + node;
      for (int k = first; k < set.count; k++, values += stride) {
        values[0] = creal(set.of[l][k]);
        values[NODES] = cimag(set.of[l][k]);
      }
    }
  }
  return true;
}

bool qk_turned_merger_open(const qk_merger_samples *samples, qk_workspace *work,
                           qk_turned_merger *turned) {
  const size_t count = samples->join / samples->skip;
  *turned =
      (qk_turned_merger){samples, count,
                         .memory = qk_scratch_for(&work->scratch[QK_FOR_TURNED_MERGER],
                                                  QK_MODE_COUNT * count, sizeof(double complex))};
  return turned->memory;
}

void qk_turned_merger_add_lines(qk_turned_merger *turned, int stretch, const qk_line_table *table) {
  qk_line_sum sums[QK_MODE_COUNT];
  size_t count = 0;
  for (int m = 0; m <= QK_MAX_L; m++) {
    /* The modes of one m share a range of j, so that the kernel finds its first phase once. */
    const qk_line_sum all = qk_line_sum_of(table, m, QK_MODE_PARTS, 1, 0);
    for (int l = qk_lowest_l(m); all.count && l <= QK_MAX_L; l++) {
      const int mode = qk_mode_index(l, m);
      if (!qk_line_sum_of(table, m, qk_mode_part_of(l), 2, 0).count)
        continue;
      if (!turned->modes[mode])
        turned->modes[mode] = memset(turned->memory + (size_t)mode * turned->count, 0,
                                     turned->count * sizeof *turned->memory);
      sums[count] = all;
      sums[count].values = qk_line_values(table, m, all.first) + qk_mode_part_of(l) * NODES;
      sums[count++].out = (double *)turned->modes[mode];
    }
  }
  qk_merger_samples_add_lines(turned->samples, stretch, table, sums, count);
}

/* Adds the polarisations of a block of modes, at times since the join, to complex samples. */
static bool add_polarisations(const qk_merger_samples *samples, qk_signal *signal,
                              const qk_line_of_sight *sight, size_t count, const double *times,
                              double complex *const *modes, double complex *const out[2]) {
  double positions[QK_BLOCK];
  qk_spinor rotations[QK_BLOCK];
  double strain[2][QK_BLOCK];
  for (size_t j = 0; j < count; j++)
    positions[j] = times[j] < 0 ? qk_spline_log_x(&samples->spline, times[j])
                                : qk_position_after_join(signal, times[j]);
  if (!qk_rotations_at(&signal->spins, count, positions, rotations))
    return false;
  samples->kernel->polarise(sight, count, rotations, modes, strain[0], strain[1]);
  for (int p = 0; p < 2; p++)
    for (size_t j = 0; j < count; j++)
      out[p][j] += strain[p][j];
  return true;
}

/* The rotation is slow beside the lines, so it too is applied before they are interpolated. */
static bool add_inspiral(const qk_turned_merger *turned, qk_signal *signal,
                         const qk_line_of_sight *sight) {
  const qk_merger_samples *samples = turned->samples;
  for (size_t first = 0; first < turned->count; first += QK_BLOCK) {
    const size_t count = turned->count - first < QK_BLOCK ? turned->count - first : QK_BLOCK;
    double times[QK_BLOCK];
    double complex *modes[QK_MODE_COUNT];
    for (size_t j = 0; j < count; j++)
      times[j] = qk_merger_sparse_time(samples, first + j);
    for (int mode = 0; mode < QK_MODE_COUNT; mode++)
      modes[mode] = turned->modes[mode] ? turned->modes[mode] + first : NULL;
    /* A mode with m = 0 has only the lines with j > 0, and those with j < 0 mirror them. */
    for (int l = 2; l <= QK_MAX_L; l++) {
      double complex *mode = modes[qk_mode_index(l, 0)];
      for (size_t j = 0; mode && j < count; j++)
        mode[j] += l % 2 ? -conj(mode[j]) : conj(mode[j]);
    }
    double complex *const out[] = {(double complex *)qk_merger_channel_lines(samples, 0) + first,
                                   (double complex *)qk_merger_channel_lines(samples, 1) + first};
    if (!add_polarisations(samples, signal, sight, count, times, modes, out))
      return false;
  }
  return true;
}

bool qk_turned_merger_finish(const qk_turned_merger *turned, qk_signal *signal,
                             const qk_line_of_sight *sight, const bool *chosen) {
  const qk_merger_samples *samples = turned->samples;
  double complex values[QK_MERGER_MODES][QK_BLOCK];
  double complex *modes[QK_MODE_COUNT] = {0};
  for (int k = 0; k < QK_MERGER_MODES; k++) {
    const int mode = qk_mode_index(signal->merger.modes[k].l, signal->merger.modes[k].m);
    modes[mode] = !chosen || chosen[mode] ? values[k] : NULL;
  }
  if (!add_inspiral(turned, signal, sight))
    return false;
  qk_merger_samples_fill_in(samples);
  for (size_t first = samples->join - (size_t)(QK_CROSS_FADE_TIME / samples->step);
       first < samples->count; first += QK_BLOCK) {
    const size_t count = samples->count - first < QK_BLOCK ? samples->count - first : QK_BLOCK;
    double times[QK_BLOCK];
    for (size_t j = 0; j < count; j++)
      times[j] = qk_merger_sample_time(samples, first + j);
    qk_merger_modes(&signal->merger, samples->kernel, count, times, values);
    double complex *const out[] = {qk_merger_channel(samples, 0) + first,
                                   qk_merger_channel(samples, 1) + first};
    if (!add_polarisations(samples, signal, sight, count, times, modes, out))
      return false;
  }
  return true;
}

double qk_split_angle(int k) {
  return QK_TWO_PI * k / QK_SPLIT_PARTS;
}

void qk_split_by_angles(double complex *series, size_t count) {
  enum { PARTS = QK_SPLIT_PARTS };
  double cosines[PARTS];
  double sines[PARTS];
  for (int k = 0; k < PARTS; k++) {
    cosines[k] = cos(qk_split_angle(k)) / PARTS;
    sines[k] = sin(qk_split_angle(k)) / PARTS;
  }
  for (double complex *at = series; at < series + count; at++) {
    double complex values[PARTS];
    for (size_t k = 0; k < PARTS; k++)
      values[k] = at[k * count];
    for (size_t n = 0; n <= QK_MAX_L; n++) {
      double complex even = 0;
      double complex odd = 0;
      for (size_t k = 0; k < PARTS; k++) {
        even += cosines[n * k % PARTS] * values[k];
        odd += sines[n * k % PARTS] * values[k];
      }
      at[(QK_MAX_L + n) * count] = even + CMPLX(cimag(odd), -creal(odd));
      at[(QK_MAX_L - n) * count] = even - CMPLX(cimag(odd), -creal(odd));
    }
  }
}
