#include "forecast/steady_snr.h"

#include "physics/constants.h"
#include "response/precession.h"
#include "source/passage.h"

/* In ln x. Over such a slice, each line is taken at its middle. */
#define LONGEST_SLICE 0.02
/* Harmonics under this share of a detector's whole SNR² are left out of a slice. */
#define LEAST_SHARE 1e-8
/* In radians. Tilted spins that precess by less than this are taken to stand still. */
#define MOST_PRECESSION 0.02
/* Very eccentric stretches are left out once all that remains is under this share of the SNR². */
#define BURST_SHARE 0.005
/* The squared response has harmonics of a site's turn up to about the eighth. */
#define STEPS_PER_TURN 32
enum { TURN_HARMONICS = 8, FEWEST_STEPS = 16, MOST_STEPS = 1024 };
/* Above this harmonic the lines are smooth, and each one that is taken stands for several. */
enum { DENSE_HARMONICS = 100 };

/* The table's rows: the parts of c₊ and c×, and √Σ_l |c_lmj|². */
enum { SIZE = QK_LINE_PARTS, WIDTH, NODES = QK_LINE_NODES, BEATS = 2 * QK_MAX_L + 1 };

/* A time over which the lines are taken to be steady. */
typedef struct {
  const qk_line_table *table;
  double weights[NODES];
  double radial_frequency, advance; /* Hz, and the periastron's k */
  double start, duration;           /* s; the start is since the epoch */
  double angle, turn;               /* λ − ℓ at the start, and its change */
} slice;

/* A line as Re c exp(+2πift), with f > 0. Its phase holds `m` times λ − ℓ. */
typedef struct {
  int m;
  double frequency, inverse_noise;
  double complex amplitude[2];
} line;

/* Adds line k of a set, at one node. At m = 0, line −j joins line j as its complex conjugate. */
static void tabulate_line(const qk_line_set *set, int k, const qk_mode_sum sums[2], double scale,
                          const qk_line_table *table, int node) {
  const int m = set->m;
  const bool is_mirror = m == 0 && set->first + k < 0;
  const int j = is_mirror ? -(set->first + k) : set->first + k;
  if (j < table->all[m].first || j >= table->all[m].first + table->all[m].count)
    return;
  double *values = qk_line_values(table, m, j) + node;
  double power = 0;
  for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++) {
    const double complex mode = set->of[l] ? set->of[l][k] : 0;
    power += qk_norm(mode);
    for (size_t p = 0; p < 2; p++) {
      const double complex term = qk_product(sums[p].weight[l], mode);
      values[2 * p * NODES] += creal(term);
      values[(2 * p + 1) * NODES] += is_mirror ? -cimag(term) : cimag(term);
    }
  }
  if (!is_mirror)
    values[(size_t)SIZE * NODES] = scale * sqrt(power);
}

/* Whether the orbital plane stands still over an interval, which is of time on a fixed orbit. */
static bool keeps_its_plane(const qk_signal *signal, qk_interval part) {
  const double end = part.from + part.length;
  return !signal->is_tilted ||
         (qk_can_follow_rotation(signal, part.from, end) &&
          qk_spin_steps_between(&signal->spins, part.from, end) < MOST_PRECESSION);
}

static bool fill_table(const qk_steady_task *task, int stretch, qk_interval part,
                       qk_line_table *table) {
  qk_signal *signal = &task->binary->signal;
  const qk_response view = qk_response_of(&task->binary->record);
  qk_mode_sum sums[QK_MAX_L + 1][2];
  if (!qk_polarisation_sums_at(signal, task->work->kernel, view.inclination, view.scale,
                               part.from + part.length / 2, sums) ||
      !qk_line_table_of(signal, task->work, stretch, part, QK_LINE_TOLERANCE, table) ||
      !qk_line_table_clear(table, task->work, WIDTH))
    return false;
  for (int node = 0; node < table->fit.count; node++)
    for (int m = 0; m <= QK_MAX_L; m++) {
      qk_line_set set;
      if (!qk_line_set_of(task->work, &table->lines[node], m, qk_signal_tails(signal), &set))
        return false;
      for (int k = 0; k < set.count; k++)
        tabulate_line(&set, k, sums[m], view.scale, table, node);
    }
  return true;
}

/* Lists the lines of one harmonic that are in a detector's band, and returns their averaged SNR²
 * per second. A negative m is a line that runs against the orbit, seen as its mirror image. */
static double list_lines(const qk_steady_task *task, const slice *s, const qk_detector *detector,
                         int harmonic, qk_noise_piece *piece, line lines[BEATS], int *count) {
  double rate = 0;
  *count = 0;
  for (int m = -QK_MAX_L; m <= QK_MAX_L; m++) {
    const int j = (m < 0 ? -harmonic : harmonic) - abs(m);
    const qk_harmonics all = s->table->all[abs(m)];
    const double frequency = s->radial_frequency * (harmonic + m * s->advance);
    if (j < all.first || j >= all.first + all.count || !(frequency > 0))
      continue;
    const double averaged = qk_sensitivity_near(&detector->noise, frequency, piece);
    double values[WIDTH];
    for (size_t row = 0; row < WIDTH; row++)
      values[row] = qk_interpolated(qk_line_values(s->table, abs(m), j) + row * NODES, s->weights);
    const double own_rate = values[SIZE] * values[SIZE] * (1 / averaged) / QK_PI;
    if (!(own_rate > 0))
      continue;
    rate += own_rate;
    const double sign = m < 0 ? 1 : -1;
    lines[(*count)++] =
        (line){m,
               frequency,
               1 / qk_channel_noise(detector, frequency, averaged, task->responses),
               {CMPLX(values[0], sign * values[1]), CMPLX(values[2], sign * values[3])}};
  }
  return rate;
}

/* Enough steps to follow the site's turns. If those are too many for a part with this share of the
 * SNR², it is fewer steps, of a length that keeps in step with no harmonic of the turn. */
static int count_steps(const qk_site *site, double duration, double share) {
  const double turns = duration * qk_site_turn_rate(site) / QK_TWO_PI;
  const int most = (int)fmin(MOST_STEPS, FEWEST_STEPS + 4 * MOST_STEPS * share);
  if (turns * STEPS_PER_TURN <= most)
    return 1 + (int)(turns * STEPS_PER_TURN);
  int best = most;
  double widest = 0;
  for (int steps = most; steps < 2 * most && widest < 0.05; steps++) {
    double gap = 1;
    for (int harmonic = 1; harmonic <= TURN_HARMONICS; harmonic++)
      gap = fmin(gap, fabs(remainder(harmonic * turns / steps, 1)));
    best = gap > widest ? steps : best;
    widest = fmax(widest, gap);
  }
  return best;
}

/* The mean over the slice of Σ_channels |Σ_lines R c / √N|². Within a step, the beat of two lines
 * averages to a sinc. */
static double mean_power(const qk_steady_task *task, const slice *s, const qk_site *site,
                         const line *lines, int count, int steps) {
  double coherence[BEATS] = {1};
  for (int apart = 1; apart < BEATS; apart++) {
    const double half = apart * s->turn / (2 * steps);
    coherence[apart] = half == 0 ? 1 : sin(half) / half;
  }
  double sum = 0;
  for (int step = 0; step < steps; step++) {
    const double share = (step + 0.5) / steps;
    const double angle = s->angle + share * s->turn;
    double complex whitened[BEATS][QK_MOST_MICHELSONS];
    qk_antenna antenna;
    qk_antenna_at(site, &task->frame, task->epoch, s->start + share * s->duration, &antenna);
    for (int a = 0; a < count; a++) {
      const double complex factor =
          sqrt(lines[a].inverse_noise) * CMPLX(cos(lines[a].m * angle), sin(lines[a].m * angle));
      qk_channel_responses r;
      qk_antenna_response(&antenna, lines[a].frequency, &r);
      for (int c = 0; c < site->channel_count; c++) {
        whitened[a][c] = qk_product(factor, qk_product(r.of[c][0], lines[a].amplitude[0]) +
                                                qk_product(r.of[c][1], lines[a].amplitude[1]));
        sum += qk_norm(whitened[a][c]);
        for (int b = 0; b < a; b++)
          sum += 2 * coherence[lines[a].m - lines[b].m] *
                 creal(qk_product(whitened[a][c], conj(whitened[b][c])));
      }
    }
  }
  return sum / steps;
}

/* Drops the lines that are too faint to matter even where they beat with the strongest. */
static int keep_strong_lines(line *lines, int count) {
  double powers[BEATS];
  double strongest = 0;
  for (int k = 0; k < count; k++) {
    powers[k] =
        (qk_norm(lines[k].amplitude[0]) + qk_norm(lines[k].amplitude[1])) * lines[k].inverse_noise;
    strongest = fmax(strongest, powers[k]);
  }
  int kept = 0;
  for (int k = 0; k < count; k++)
    if (powers[k] > LEAST_SHARE * strongest)
      lines[kept++] = lines[k];
  return kept;
}

static void add_slice(const qk_steady_task *task, const slice *s, qk_steady_member *member) {
  const qk_detector *detector = member->detector;
  int last = 0;
  for (int m = 0; m <= QK_MAX_L; m++)
    last = (int)fmax(last, m + s->table->all[m].first + s->table->all[m].count);
  qk_noise_piece piece = {0};
  for (int harmonic = -QK_MAX_L, width = 1; harmonic < last; harmonic += width) {
    width = 1 + 2 * (abs(harmonic) / DENSE_HARMONICS);
    line lines[BEATS];
    int count = 0;
    const double averaged =
        width * s->duration *
        list_lines(task, s, detector, harmonic + width / 2, &piece, lines, &count);
    if (!(averaged > LEAST_SHARE * member->whole))
      continue;
    const int steps = count_steps(&detector->site, s->duration, averaged / member->whole);
    count = keep_strong_lines(lines, count);
    member->sum.averaged += averaged;
    member->sum.optimal +=
        width * s->duration * mean_power(task, s, &detector->site, lines, count, steps);
  }
}

bool qk_add_fixed_orbit_power(qk_steady_task *task) {
  const qk_source *source = &task->binary->signal.source;
  const qk_elements *el = source->orbit.elements;
  qk_line_table table;
  qk_interval longest = {0};
  for (size_t k = 0; k < task->count; k++)
    longest.length = fmax(longest.length,
                          task->members[k].detector->observation.duration / source->mass_seconds);
  if (qk_is_too_eccentric(el->e_t) || !keeps_its_plane(&task->binary->signal, longest))
    return true;
  if (!fill_table(task, 0, longest, &table))
    return false;
  for (qk_steady_member *member = task->members; member < task->members + task->count; member++) {
    const double duration = member->detector->observation.duration;
    const slice s = {&table,
                     {1},
                     el->n / (QK_TWO_PI * source->mass_seconds),
                     el->advance,
                     0,
                     duration,
                     el->advance * source->orbit.mean_anomaly + source->orbit.periastron_angle,
                     el->advance * el->n * duration / source->mass_seconds};
    add_slice(task, &s, member);
  }
  return true;
}

static slice slice_of(const qk_steady_task *task, const qk_line_table *table, qk_interval part) {
  const qk_signal *signal = &task->binary->signal;
  const qk_track *track = &signal->track;
  const double seconds = signal->source.mass_seconds;
  const qk_moment first = qk_track_moment(track, part.from);
  const qk_change change = qk_track_across(track, part);
  const double left = qk_track_time_left(track, part.from);
  qk_elements middle;
  qk_track_elements(track, part.from + part.length / 2, &middle);
  slice s = {table,
             {0},
             middle.n / (QK_TWO_PI * seconds),
             middle.advance,
             task->end_time - seconds * left,
             seconds * change.of[QK_TIME],
             remainder(first.mean_phase - first.mean_anomaly, QK_TWO_PI),
             change.of[QK_MEAN_PHASE] - change.of[QK_RADIAL_PHASE]};
  qk_line_weights(table, part.from + part.length / 2, s.weights);
  return s;
}

static bool is_nearly_whole(const qk_steady_task *task) {
  for (size_t k = 0; k < task->count; k++)
    if (task->members[k].sum.averaged < (1 - BURST_SHARE) * task->members[k].whole)
      return false;
  return true;
}

/* From the end backwards, so that the dearest lines, which are the earliest, can be spared. */
bool qk_add_track_power(qk_steady_task *task, qk_interval interval) {
  const qk_signal *signal = &task->binary->signal;
  double lowest = INFINITY;
  for (size_t k = 0; k < task->count; k++)
    lowest = fmin(lowest, qk_band_of(&task->members[k].detector->noise).lowest);
  for (int stretch = 0; stretch <= qk_stretch_at(&signal->track, interval.from); stretch++) {
    const qk_interval part = qk_part_in_stretch(&signal->track, interval, stretch);
    if (!(part.length > 0))
      continue;
    if (is_nearly_whole(task) && qk_track_orbit(&signal->track, part.from).e > QK_LEAST_PASSAGE_E)
      break;
    const qk_line_bounds bounds = qk_line_bounds_of(&signal->track, part, QK_LINE_TOLERANCE);
    if (bounds.too_eccentric || !keeps_its_plane(signal, part) ||
        bounds.highest_omega < QK_TWO_PI * lowest * signal->source.mass_seconds)
      continue;
    qk_line_table table;
    if (!fill_table(task, stretch, part, &table))
      return false;
    const int count = (int)ceil(part.length / LONGEST_SLICE);
    for (int k = 0; k < count; k++) {
      const double length = part.length / count;
      const slice s = slice_of(task, &table, (qk_interval){part.from + k * length, length});
      for (size_t member = 0; member < task->count; member++)
        add_slice(task, &s, &task->members[member]);
    }
  }
  return true;
}
