/* Sums the matrix over the merger and then back along the track, in coarse steps. It also
 * records how the SNR² is spread over time, for detectors that move. Times are in M and ω in
 * 1/M. */
#include "forecast/gram.h"

#include "forecast/cut_merger.h"
#include "physics/constants.h"
#include "source/passage.h"

/* A line is left out if it cannot add this share to the SNR² that has been found so far. */
#define NEGLIGIBLE_SHARE 1e-6
/* In ln ω, of the groups of a merger's harmonics that share one value of the noise. */
#define MERGER_GROUP_WIDTH 0.03

/* The noise is sampled at this many frequencies across a line's sweep. */
enum { NOISE_SAMPLES = 4, MOST_SPANS = 1024 };

/* A span of time, in M, with its noise-weighted power and that power's moment in ln ω. */
typedef struct {
  double from, to, power, moment;
} span;

/* The signal is summed from its end backwards, so that its loudest part usually comes first. */
typedef struct {
  const qk_observed_signal *observed;
  qk_gram *gram;
  double shift;   /* from ln ω to ln f over the band's lowest frequency */
  double loudest; /* the largest 1/S_n */
  double total;
  span spans[MOST_SPANS];
  size_t span_count;
} summation;

/* Begins the next span, to which power is then added. Once the list is full, its last span is
 * extended back in time instead. */
static void begin_span(summation *s, double from, double to) {
  span *last = &s->spans[s->span_count ? s->span_count - 1 : 0];
  if (s->span_count == MOST_SPANS)
    last->from = from;
  else
    s->spans[s->span_count++] = (span){.from = from, .to = to};
}

/* The mean of 1/S_n between two values of ln ω. */
static double mean_inverse_noise(const summation *s, double from, double to) {
  const qk_noise_cells *noise = s->observed->noise;
  double sum = 0;
  for (int k = 0; k < NOISE_SAMPLES; k++) {
    const double cell =
        QK_CELLS_PER_E_FOLD * (s->shift + from + (to - from) * (k + 0.5) / NOISE_SAMPLES);
    sum += cell >= 0 && cell < noise->count ? noise->inverse[(int)cell + 1] : 0;
  }
  return sum / NOISE_SAMPLES;
}

/* Adds noise-weighted power at this ln ω to the total, and to the current span. */
static void count_power(summation *s, double power, double log_omega) {
  s->total += power;
  s->spans[s->span_count - 1].power += power;
  s->spans[s->span_count - 1].moment += power * log_omega;
}

/* The amplitudes, by l, of the modes of one m at one frequency. */
typedef struct {
  int m;
  bool is_negative;
  double complex of[QK_L_COUNT];
} amplitudes;

static double power_of(const amplitudes *a) {
  double power = 0;
  for (int l = qk_lowest_l(a->m); l <= QK_MAX_L; l++)
    power += qk_norm(a->of[l]);
  return power;
}

/* Adds weight × conj(c_l) c_l′ to the matrix, for l ≤ l′. The weight includes 1/S_n. */
static void add_outer_product(summation *s, const amplitudes *a, double weight, double log_omega) {
  if (!(weight > 0))
    return;
  for (int l = qk_lowest_l(a->m); l <= QK_MAX_L; l++) {
    const double complex left = weight * conj(a->of[l]);
    for (int other = l; other <= QK_MAX_L; other++)
      s->gram->of[a->is_negative][a->m][l][other] += qk_product(left, a->of[other]);
  }
  count_power(s, weight * power_of(a), log_omega);
}

/* A part of the track for which the lines keep the amplitudes of one node. */
typedef struct {
  double time;
  double omega[2], n[2]; /* at its ends */
  double fade[2];        /* of the amplitudes of the modes that have no merger, and that have */
} step;

/* Adds the lines of one step. It leaves out those that are negligible, and those whose frequency
 * changes sign within the step. */
static bool add_lines(summation *s, const qk_lines *lines, const step *at) {
  const qk_signal *signal = s->observed->signal;
  for (int turn = 0; turn <= QK_MAX_L; turn++) {
    const int m = (turn + 2) % (QK_MAX_L + 1); /* the loudest first */
    qk_line_set set;
    if (!qk_line_set_of(s->observed->work, lines, m, qk_signal_tails(signal), &set))
      return false;
    double fades[QK_L_COUNT];
    for (int l = 0; l <= QK_MAX_L; l++)
      fades[l] = at->fade[0];
    for (int k = 0; signal->merges && k < QK_MERGER_MODES; k++)
      if (signal->merger.modes[k].m == m)
        fades[signal->merger.modes[k].l] = at->fade[1];
    /* Each line has a mirror at −m, −j. For m = 0 that is another line of the set. */
    for (int k = m || set.first > 0 ? 0 : 1 - set.first; k < set.count; k++) {
      const double before = m * at->omega[0] + (set.first + k) * at->n[0];
      const double after = m * at->omega[1] + (set.first + k) * at->n[1];
      amplitudes a = {.m = m, .is_negative = before + after < 0};
      for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++)
        a.of[l] = set.of[l] ? fades[l] * set.of[l][k] : 0;
      if (!(2 * at->time * power_of(&a) * s->loudest > NEGLIGIBLE_SHARE * s->total) ||
          !(before * after > 0))
        continue;
      const double from = log(fabs(before));
      const double to = log(fabs(after));
      add_outer_product(s, &a, 2 * at->time * mean_inverse_noise(s, from, to), (from + to) / 2);
    }
  }
  return true;
}

/* Begins the span of a part of the track, and returns how long it lasts. */
static double begin_span_of(summation *s, qk_interval part) {
  const qk_track *track = &s->observed->signal->track;
  const double from = -qk_track_time_left(track, part.from);
  const double time = qk_track_across(track, part).of[QK_TIME];
  begin_span(s, from, from + time);
  return time;
}

/* Each node of the stretch's table stands for the part of the track that is nearest to it. */
static bool add_stretch(summation *s, int stretch, qk_interval part, qk_interval tabled,
                        bool fades) {
  qk_signal *signal = s->observed->signal;
  qk_line_table table;
  if (!qk_line_table_of(signal, s->observed->work, stretch, tabled, QK_LINE_TOLERANCE, &table))
    return false;
  const int count = table.fit.count;
  double to = part.length; /* these are measured from the part's start, which keeps their digits */
  for (int node = count - 1; node >= 0; node--) {
    const double between =
        node ? (qk_lobatto_node(node - 1, count) + qk_lobatto_node(node, count)) / 2 : 0;
    const double from = node ? fmax(0, table.middle - part.from + between / table.scale) : 0;
    if (!(from < to))
      continue;
    step at = {begin_span_of(s, (qk_interval){part.from + from, to - from}), .fade = {1, 1}};
    for (int end = 0; end < 2; end++) {
      const qk_motion motion = qk_track_motion(&signal->track, part.from + (end ? to : from));
      at.omega[end] = motion.mean_phase[0];
      at.n[end] = motion.mean_anomaly[0];
    }
    if (fades) {
      const double middle = part.from + (from + to) / 2;
      at.fade[0] = 1 - qk_merger_share(-qk_track_time_left(&signal->track, middle));
      at.fade[1] = sqrt(qk_line_share(signal, middle));
    }
    if (!add_lines(s, &table.lines[node], &at))
      return false;
    to = from;
  }
  return true;
}

static amplitudes amplitudes_in(const qk_passage_amplitudes *passage, int side, int m) {
  amplitudes a = {.m = m, .is_negative = side};
  for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++)
    a.of[l] = passage->of[side][qk_mode_index(l, m)];
  return a;
}

/* Adds the periastron passages of a part of the track. The passage at its mean x stands for all
 * of them. `lowest` is the lowest ω of the band, in 1/M. */
static bool add_passages(summation *s, qk_interval part, double lowest) {
  qk_signal *signal = s->observed->signal;
  const double log_x = part.from + part.length + log1p(expm1(-part.length) / 2);
  qk_elements elements;
  qk_track_elements(&signal->track, log_x, &elements);
  qk_passage p;
  if (!qk_find_passage(signal, s->observed->work, log_x, lowest,
                       qk_passage_has_lines(&elements, lowest), &p))
    return false;
  begin_span_of(s, part);
  const double passages = qk_track_across(&signal->track, part).of[QK_RADIAL_PHASE] / QK_TWO_PI;
  const double width = 1.0 / QK_PASSAGE_STEPS_PER_E_FOLD;
  const double sweep = 1.5 * fmin(part.length, 1);
  const double n = p.elements.n;
  for (int m = 0; m <= QK_MAX_L; m++)
    for (int side = 0; side < 2; side++) {
      const double weight = passages * (m ? 2 : 1) / QK_TWO_PI;
      for (int k = 0; k < p.count; k++) {
        const double omega = qk_passage_omega(p.first + k);
        const double at = (p.first + k) * width;
        const amplitudes a = amplitudes_in(&p.continuum[k], side, m);
        add_outer_product(s, &a,
                          weight * omega * width * qk_continuous_share(omega / n) *
                              mean_inverse_noise(s, at - width / 2, at + width / 2),
                          at);
      }
      for (int j = 1; p.harmonics && j <= QK_PASSAGE_HARMONICS; j++) {
        const double harmonic = (side ? -j : j) + m * p.elements.advance;
        const double at = log(fabs(harmonic) * n);
        const amplitudes a = amplitudes_in(&p.harmonics[j], side, m);
        add_outer_product(s, &a,
                          weight * n * (1 - qk_continuous_share(harmonic)) *
                              mean_inverse_noise(s, at - sweep / 2, at + sweep / 2),
                          at);
      }
    }
  return true;
}

/* A line exp(−iωt) with ω > 0 lies in the upper half of an FFT. A merger has next to no power in
 * the other half. */
static void add_merger_harmonics(summation *s, const qk_merger_spectra *ffts, size_t first,
                                 size_t end, double weight, double log_omega) {
  const qk_merger_mode *modes = s->observed->signal->merger.modes;
  const double complex *spectra = ffts->spectra.data;
  for (size_t row = 0; row < ffts->modes; row++)
    for (size_t other = 0; other < ffts->modes; other++) {
      const qk_merger_mode *left = &modes[ffts->mode_of[row]];
      const qk_merger_mode *right = &modes[ffts->mode_of[other]];
      if (left->m != right->m || left->l > right->l)
        continue;
      const double complex *a = spectra + row * ffts->size + ffts->size + 1 - end;
      const double complex *b = spectra + other * ffts->size + ffts->size + 1 - end;
      double complex sum = 0;
      for (size_t j = 0; j < end - first; j++)
        sum += qk_product(conj(a[j]), b[j]);
      s->gram->of[0][left->m][left->l][right->l] += weight * sum;
      if (row == other)
        count_power(s, weight * creal(sum), log_omega);
    }
}

/* About when the (2,2) mode has this ln ω, within the observation: on the track, and then evenly
 * in ln ω up to the peak, where it has the ringdown's. */
static double time_in_merger(const qk_signal *signal, const qk_observed_part *o, double log_omega) {
  const qk_track *track = &signal->track;
  const double at_join = M_LN2 + 1.5 * log(signal->merger.elements.x);
  const double ringing = log(creal(signal->merger.modes[0].ringing));
  const double time =
      log_omega > at_join
          ? signal->merger.to_peak * fmin(1, (log_omega - at_join) / (ringing - at_join))
          : -qk_track_time_left(track,
                                fmax(signal->fade.from, track->end + (log_omega - at_join) / 1.5));
  return fmax(o->from, fmin(o->to, time));
}

/* Adds the observed share of the merger's FFT, in groups of harmonics. `seconds` is GM/c³. */
static bool add_merger(summation *s, const qk_observed_part *o, double seconds) {
  const qk_observed_signal *observed = s->observed;
  const qk_power_request request = qk_power_request_of(observed, o);
  const qk_merger_spectra *ffts =
      qk_merger_spectra_of(observed->powers, observed->signal, observed->work, &request);
  double share = 1;
  if (!ffts || !qk_observed_share(ffts, o->from, o->to, observed->work, &observed->noise->noise,
                                  seconds, &share))
    return false;
  const qk_signal *signal = observed->signal;
  if (!signal->is_tilted) /* no detector turns much within a merger */
    begin_span(s, fmax(o->from, -QK_FADE_LEAD), fmax(-QK_FADE_LEAD, fmin(o->to, 0)));
  const double spacing = QK_TWO_PI / ((double)ffts->size * ffts->step);
  double from = log(spacing / 2);
  for (size_t first = 1, end = 1; first < ffts->size / 2; first = end) {
    end = (size_t)fmin((double)ffts->size / 2, (double)first * (1 + MERGER_GROUP_WIDTH) + 1);
    const double to = log(spacing * ((double)end - 0.5));
    const double weight =
        2 * share * ffts->step / (double)ffts->size * mean_inverse_noise(s, from, to);
    if (weight > 0 && signal->is_tilted)
      begin_span(s, time_in_merger(signal, o, from), time_in_merger(signal, o, to));
    if (weight > 0)
      add_merger_harmonics(s, ffts, first, end, weight, (from + to) / 2);
    from = to;
  }
  return true;
}

/* Adds the observed part of the track, as lines or, where it is very eccentric, as passages. */
static bool add_track(summation *s, const qk_observed_part *o, double lowest) {
  qk_signal *signal = s->observed->signal;
  const qk_track *track = &signal->track;
  const int earliest = qk_stretch_at(track, o->interval.from);
  const qk_interval with_fade = {fmin(o->interval.from, signal->fade.from), INFINITY};
  for (int stretch = 0; stretch <= earliest; stretch++) {
    qk_interval part = qk_part_in_stretch(track, o->interval, stretch);
    if (!(part.length > 0) ||
        qk_line_bounds_of(track, part, QK_LINE_TOLERANCE).highest_omega < lowest)
      continue;
    const bool fades = o->has_merger && qk_stretch_edge(track, stretch) > signal->fade.from;
    qk_elements last;
    qk_track_elements(track, part.from + part.length, &last);
    if (fades || !(last.e_t > QK_LEAST_PASSAGE_E ||
                   qk_is_too_eccentric(qk_track_orbit(track, part.from).e))) {
      if (!add_stretch(s, stretch, part,
                       fades ? qk_part_in_stretch(track, with_fade, stretch) : part, fades))
        return false;
      continue;
    }
    /* Bursts hardly change while e is near 1, so all that come before are taken together. */
    const bool takes_rest = qk_is_too_eccentric(last.e_t) && !qk_passage_has_lines(&last, lowest);
    if (takes_rest)
      part = (qk_interval){o->interval.from, part.length + (part.from - o->interval.from)};
    if (!add_passages(s, part, lowest))
      return false;
    if (takes_rest)
      break;
  }
  return true;
}

static bool add_fixed_orbit(summation *s, double seconds) {
  const qk_observed_signal *observed = s->observed;
  const double time = observed->observation.duration / seconds;
  qk_lines lines;
  if (!qk_signal_lines(observed->signal, observed->work, QK_LINE_TOLERANCE, 1, &(double){0},
                       &lines))
    return false;
  const double omega = qk_line_omega(&lines.elements, 1, 0);
  begin_span(s, 0, time);
  return add_lines(s, &lines,
                   &(step){time, {omega, omega}, {lines.elements.n, lines.elements.n}, {1, 1}});
}

/* The span in which the spans before it in the list, and a part of itself, make up this share of
 * the SNR². `time` is where that part ends. */
static const span *span_at_share(const summation *s, double share, double *time) {
  const span *at = s->spans;
  double left = share * s->total;
  while (at->power < left && at + 1 < s->spans + s->span_count)
    left -= at++->power;
  *time = at->to - (at->to - at->from) * left / at->power;
  return at;
}

/* Sets the times and the frequencies at which equal shares of the SNR² arrive. */
static void find_shares(const summation *s, double seconds) {
  for (int k = 0; k < QK_SNR_SHARES; k++) {
    double time = 0;
    const span *at = span_at_share(s, (k + 0.5) / QK_SNR_SHARES, &time);
    s->gram->shares[k].time = seconds * time;
    s->gram->shares[k].frequency = exp(at->moment / at->power) / (QK_TWO_PI * seconds);
  }
  for (int k = 0; s->observed->signal->is_tilted && k < QK_FINE_SHARES; k++)
    span_at_share(s, (k + fmod(0.5 + k * k * QK_GOLDEN_SHARE, 1)) / QK_FINE_SHARES,
                  &s->gram->fine_times[k]);
}

bool qk_find_gram(const qk_observed_signal *observed, double seconds, qk_gram *gram) {
  const qk_noise_cells *noise = observed->noise;
  if (!qk_noise_cells_find(observed->noise))
    return false;
  memset(gram, 0, sizeof *gram);
  const double lowest = QK_TWO_PI * noise->band.lowest * seconds;
  summation s = {.observed = observed, .gram = gram, .shift = -log(lowest)};
  for (int cell = 1; cell <= noise->count; cell++)
    s.loudest = noise->inverse[cell] > s.loudest ? noise->inverse[cell] : s.loudest;
  qk_observed_part o;
  if (observed->signal->source.model->decay
          ? !qk_observed_part_of(observed, seconds, &o) ||
                (o.has_merger && !add_merger(&s, &o, seconds)) || !add_track(&s, &o, lowest)
          : !add_fixed_orbit(&s, seconds))
    return false;
  if (s.total > 0 && isfinite(s.total)) {
    find_shares(&s, seconds);
  } else {
    memset(gram, 0, sizeof *gram);
    gram->of[0][2][2][2] = 1;
  }
  return true;
}

void qk_mode_factors_at(double cos_i, qk_mode_factors *factors) {
  for (int m = 0; m <= QK_MAX_L; m++)
    for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++) {
      const double own = qk_harmonic(l, m, cos_i);
      const double mirror = (l % 2 ? -1 : 1) * qk_harmonic(l, -m, cos_i);
      factors->plus[m][l] = (own + mirror) / 2;
      factors->cross[m][l] = (own - mirror) / 2;
    }
}

/* A line of positive frequency gives a channel |Σ_l conj(c_l) (R₊ p_l − i R× q_l)|². One of
 * negative frequency gives the same with the conjugates of R, which turns the sign of the circular
 * part. */
qk_polarised_power qk_gram_power(const qk_gram *gram, const qk_mode_factors *factors) {
  qk_polarised_power power = {0};
  for (int m = 0; m <= QK_MAX_L; m++) {
    const double *p = factors->plus[m];
    const double *q = factors->cross[m];
    for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++)
      for (int k = l; k <= QK_MAX_L; k++) {
        const double copies = k == l ? 1 : 2;
        const double complex both = gram->of[0][m][l][k] + gram->of[1][m][l][k];
        const double excess = creal(gram->of[0][m][l][k] - gram->of[1][m][l][k]);
        power.plus += copies * creal(both) * p[l] * p[k];
        power.cross += copies * creal(both) * q[l] * q[k];
        power.linear += copies * cimag(both) * (q[l] * p[k] - p[l] * q[k]);
        power.circular -= copies * excess * (p[l] * q[k] + q[l] * p[k]);
      }
  }
  return power;
}
