/* Makes a time series one block at a time. The kernel gives the phasing and the instantaneous
 * strain; the modes, the tails and the merger are then added in that order. */
#include "series/sampler.h"

#include "base/nan.h"
#include "physics/constants.h"

/* The tails over one stretch of the track, or of a fixed orbit. */
typedef struct {
  bool found[QK_TAIL_KINDS];
  qk_tails of[QK_TAIL_KINDS];
} stretch_tails;

/* Working arrays for one block of samples. u is the eccentric anomaly. */
typedef struct {
  double times[QK_BLOCK], u[QK_BLOCK], log_x[QK_BLOCK];
  double r[QK_BLOCK], r_dot[QK_BLOCK], phi[QK_BLOCK], phi_dot[QK_BLOCK];
} block;

void qk_sampler_release(qk_sampler *s) {
  stretch_tails *tails = s->tails.data;
  for (size_t k = 0; k < s->tails_made; k++)
    for (qk_tail_kind kind = 0; kind < QK_TAIL_KINDS; kind++)
      free(tails[k].of[kind].coefficients.data);
  free(tails);
  free(s->spline.memory.data);
  free(s->periods.memory.data);
  free(s->turned.memory.data);
}

/* Asks for the tail of one sum of modes, to be added to output number `output`. */
static void request(qk_tail_request *tails, qk_mode_sum sum, int output) {
  tails->sums[tails->count] = sum;
  tails->outputs[tails->count++] = output;
}

/* Lists the sums of modes whose tails are needed: both polarisations of each m, and each wanted
 * mode. */
static void request_tails(qk_sampler *s, const qk_wanted *wanted) {
  qk_polarisation_sums(s->observer.cos_i, s->observer.scale, s->polarisations);
  s->requests[QK_OF_MODES].are_modes = true;
  for (int m = 0; m <= QK_MAX_L; m++) {
    for (int polarisation = 0; wanted->strain && polarisation < 2; polarisation++)
      request(&s->requests[QK_OF_STRAIN], s->polarisations[m][polarisation], 2 * m + polarisation);
    for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++) {
      qk_mode_sum mode = {.m = m};
      mode.weight[l] = s->observer.scale;
      if (wanted->modes[qk_mode_index(l, m)])
        request(&s->requests[QK_OF_MODES], mode, qk_mode_index(l, m));
    }
  }
}

/* Makes room for the tails of `count` stretches and marks them as not yet found. Their memory is
 * kept from the last binary. */
static bool forget_tails(qk_sampler *s, size_t count) {
  stretch_tails *tails = qk_scratch_for(&s->tails, count, sizeof *tails);
  for (size_t k = 0; tails && k < count; k++) {
    if (k == s->tails_made)
      memset(&tails[s->tails_made++], 0, sizeof *tails);
    memset(tails[k].found, 0, sizeof tails[k].found);
  }
  return tails;
}

/* Sets the times of the signal's beginning and end, the join and the grid's anchor. The spline has
 * no segments if the series lies wholly after the join. */
static void set_times(qk_sampler *s, bool from_end) {
  const qk_signal *signal = s->signal;
  const double to_join = signal->track.end - signal->start;
  s->join = from_end || s->interval.length >= to_join
                ? s->spline.end
                : qk_track_time_left(&signal->track, signal->start);
  s->begin = s->spline.count           ? s->spline.begin
             : from_end && to_join > 0 ? 0
                                       : signal->start_after_join;
  s->end = signal->merges ? s->join + signal->merger.duration : s->spline.end;
  s->anchor = from_end ? s->end + s->end_shift : s->begin;
}

/* For a series that is to be turned: asks for the co-precessing modes in place of what comes of
 * them. */
static void want_unturned(const qk_sampler *s, qk_wanted *wanted, qk_status *status) {
  const bool decay = s->signal->source.model->decay;
  const double from = decay ? s->interval.from : 0;
  wanted->strain &= !s->turned.makes_strain;
  for (int mode = 0; mode < QK_SIGNED_MODE_COUNT; mode++)
    wanted->modes[mode] = mode < QK_MODE_COUNT && s->turned.modes[mode];
  if (!qk_can_follow_rotation(s->signal, from, from + (decay ? s->interval.length : s->duration)))
    *status = QK_PRECESSES_TOO_LONG;
}

bool qk_sampler_open(qk_sampler *s, qk_signal *signal, qk_workspace *work, qk_interval interval,
                     bool from_end, qk_response view, const qk_wanted *wanted, qk_status *status) {
  const qk_model *model = signal->source.model;
  s->signal = signal;
  s->work = work;
  s->interval = (qk_interval){interval.from + fmin(0, interval.length), fabs(interval.length)};
  if (model->decay && !qk_spline_lay(&s->spline, &signal->track, interval))
    return false;
  if (model->decay && s->spline.status != QK_OK)
    *status = s->spline.status;
  if (model->decay)
    set_times(s, from_end);
  if (!qk_turned_samples_open(&s->turned, signal, work, view.inclination, wanted->strain,
                              wanted->strain_modes, wanted->modes))
    return false;
  s->requests[QK_OF_MODES].is_each_accurate = memchr(wanted->modes, true, sizeof wanted->modes);
  qk_wanted unturned = *wanted;
  if (s->turned.is_on)
    want_unturned(s, &unturned, status);
  wanted = &unturned;
  if (wanted->strain)
    qk_amplitude_of(model, signal->source.bodies, &s->amplitude);
  s->observer = qk_observer_of(view, &s->amplitude);
  s->periods.length = 0;
  s->has_strain = wanted->strain;
  s->has_modes = memchr(wanted->modes, true, sizeof wanted->modes);
  s->requests[QK_OF_STRAIN].count = s->requests[QK_OF_MODES].count = 0;
  if (!model->tails || !(wanted->strain || s->has_modes) || !qk_has_orbit(*status))
    return true;
  if (model->decay ? qk_line_bounds_of(&signal->track, s->interval, QK_LINE_TOLERANCE).too_eccentric
                   : qk_is_too_eccentric(signal->source.orbit.elements->e_t))
    *status = QK_TOO_ECCENTRIC;
  request_tails(s, wanted);
  return forget_tails(s, model->decay ? (size_t)qk_stretch_at(&signal->track, s->interval.from) + 2
                                      : 1);
}

/* Returns array + by, or `otherwise` if the array is NULL. */
static double *shifted(double *array, size_t by, double *otherwise) {
  return array ? array + by : otherwise;
}

/* The caller's arrays from sample `at` on. Where the modes or the tails need a quantity that the
 * caller did not ask for, the block's own array is used. */
static qk_series_out out_at(const qk_sampler *s, block *b, const qk_series_out *out, size_t at) {
  const bool tails = s->signal->source.model->tails;
  qk_series_out t = {
      .of = {.eccentric_anomaly = tails ? b->u : NULL,
             .r = shifted(out->of.r, at, s->has_modes ? b->r : NULL),
             .r_dot = shifted(out->of.r_dot, at, s->has_modes ? b->r_dot : NULL),
             .phi = shifted(out->of.phi, at, s->has_modes || tails ? b->phi : NULL),
             .phi_dot = shifted(out->of.phi_dot, at, s->has_modes ? b->phi_dot : NULL),
             .h_plus = shifted(out->of.h_plus, at, NULL),
             .h_cross = shifted(out->of.h_cross, at, NULL)}};
  for (int mode = 0; s->has_modes && mode < QK_MODE_COUNT; mode++)
    t.modes[mode] = out->modes[mode] ? out->modes[mode] + at : NULL;
  return t;
}

void qk_fill_blank(const qk_series_out *t, size_t count, double value) {
  double *const phasing[] = {t->of.r, t->of.r_dot, t->of.phi, t->of.phi_dot};
  for (size_t k = 0; k < sizeof phasing / sizeof phasing[0]; k++)
    if (phasing[k])
      qk_fill_with_nan(phasing[k], count * sizeof(double));
  for (size_t j = 0; t->of.h_plus && j < count; j++)
    t->of.h_plus[j] = value;
  for (size_t j = 0; t->of.h_cross && j < count; j++)
    t->of.h_cross[j] = value;
  for (int mode = 0; mode < QK_SIGNED_MODE_COUNT; mode++)
    for (size_t j = 0; t->modes[mode] && j < count; j++)
      t->modes[mode][j] = CMPLX(value, value);
}

/* Converts samples to the variables of the modes' polynomials, filling `inverse_r` and
 * `r_phi_dot`. */
static qk_states states_of(const qk_samples *of, size_t count, double *inverse_r, double *r_phi_dot,
                           const double *phi) {
  for (size_t j = 0; j < count; j++) {
    inverse_r[j] = 1 / of->r[j];
    r_phi_dot[j] = of->r[j] * of->phi_dot[j];
  }
  return (qk_states){count, inverse_r, of->r_dot, r_phi_dot, phi};
}

/* Writes the instantaneous modes, from the phasing that `t` already holds. */
static bool add_modes(const qk_sampler *s, const qk_series_out *t, size_t count) {
  const qk_modes *modes = qk_signal_modes(s->signal, s->work);
  double inverse_r[QK_BLOCK];
  double r_phi_dot[QK_BLOCK];
  const qk_states states = states_of(&t->of, count, inverse_r, r_phi_dot, t->of.phi);
  if (modes)
    s->work->kernel->modes(modes, QK_MODE_COUNT, s->observer.scale, &states, t->modes);
  return modes;
}

/* Adds the tails of one kind to samples that lie in one stretch, finding them first if need be.
 * `outputs` is indexed by mode, or by 2m + polarisation. Unless `is_complex`, only real parts are
 * added. */
static bool add_tails(qk_sampler *s, qk_tail_kind kind, int stretch, qk_tail_samples at,
                      bool is_complex, double *const *outputs) {
  if (!s->requests[kind].count)
    return true;
  stretch_tails *here = (stretch_tails *)s->tails.data + stretch;
  qk_tails *tails = &here->of[kind];
  if (!here->found[kind] &&
      !qk_tails_find(s->signal, s->work, stretch,
                     qk_part_in_stretch(&s->signal->track, s->interval, stretch),
                     &s->requests[kind], tails))
    return false;
  here->found[kind] = true;
  at.middle = tails->middle;
  at.scale = tails->scale;
  s->work->kernel->add_tails(tails->tails, tails->count, &at, is_complex, outputs);
  return true;
}

/* Given the phasing and the instantaneous strain, computes the modes and adds the tails to both. */
static bool add_modes_and_tails(qk_sampler *s, const block *b, const qk_series_out *t, size_t count,
                                int stretch) {
  const qk_tail_samples at = {count, b->u, t->of.phi,
                              .log_x = s->signal->source.model->decay ? b->log_x : NULL};
  double *modes[QK_MODE_COUNT];
  double *parts[QK_STRAIN_PARTS];
  for (int mode = 0; mode < QK_MODE_COUNT; mode++)
    modes[mode] = (double *)t->modes[mode];
  for (int part = 0; part < QK_STRAIN_PARTS; part++)
    parts[part] = part % 2 ? t->of.h_cross : t->of.h_plus;
  return (!s->has_modes || add_modes(s, t, count)) &&
         add_tails(s, QK_OF_STRAIN, stretch, at, false, parts) &&
         add_tails(s, QK_OF_MODES, stretch, at, true, modes);
}

/* Returns the segment that holds a time, or NULL outside the spline. `range` is set to the times
 * for which the answer is the same. */
static const qk_segment *find_range(const qk_spline *spline, double time, double range[2]) {
  const bool inside = time >= spline->begin && time < spline->end;
  range[0] = inside ? spline->begin : time < spline->begin ? -INFINITY : spline->end;
  range[1] = inside ? spline->end : time < spline->begin ? spline->begin : INFINITY;
  if (!inside)
    return NULL;
  const qk_segment *here = qk_segment_at(spline, time);
  range[0] = here > spline->segments ? here->middle - here->half : range[0];
  range[1] = here + 1 < spline->segments + spline->count ? here[1].middle - here[1].half : range[1];
  return here;
}

/* Cross-fades the inspiral into the merger, at those of a block's times that reach it: h → (1 − B)
 * h + B h_merger. The block begins at sample `at` of `out`. */
static void add_merger(const qk_sampler *s, const double *times, size_t total,
                       const qk_series_out *out, size_t at) {
  const qk_merger *merger = &s->signal->merger;
  double since_join[QK_BLOCK];
  size_t indices[QK_BLOCK];
  size_t count = 0;
  for (size_t j = 0; j < total; j++)
    if (times[j] > s->join - QK_CROSS_FADE_TIME && times[j] >= s->begin && times[j] < s->end) {
      since_join[count] = times[j] - s->join;
      indices[count++] = at + j;
    }
  if (count == 0 || !(s->has_strain || s->has_modes))
    return;
  double complex modes[QK_MERGER_MODES][QK_BLOCK];
  qk_merger_modes(merger, s->work->kernel, count, since_join, modes);
  double *const strains[] = {out->of.h_plus, out->of.h_cross};
  for (size_t j = 0; j < count; j++) {
    const double kept = 1 - qk_merger_share(since_join[j]);
    for (int p = 0; p < 2; p++)
      if (strains[p])
        strains[p][indices[j]] *= kept;
    for (int mode = 0; s->has_modes && mode < QK_MODE_COUNT; mode++)
      if (out->modes[mode])
        out->modes[mode][indices[j]] *= kept;
  }
  for (int k = 0; k < QK_MERGER_MODES; k++) {
    const qk_merger_mode *mode = &merger->modes[k];
    double complex *series = out->modes[qk_mode_index(mode->l, mode->m)];
    for (size_t j = 0; series && j < count; j++)
      series[indices[j]] += s->observer.scale * modes[k][j];
    for (int p = 0; p < 2; p++)
      for (size_t j = 0; strains[p] && j < count; j++)
        strains[p][indices[j]] +=
            creal(qk_product(s->polarisations[mode->m][p].weight[mode->l], modes[k][j]));
  }
}

/* Outside the signal the modes are 0, so any position that can be reached will do. */
static double position_off_track(const qk_sampler *s, double time) {
  return s->signal->merges && time >= s->join && time >= s->begin && time < s->end
             ? qk_position_after_join(s->signal, time - s->join)
             : s->interval.from;
}

/* Writes one block of a decaying orbit, from sample `at` of `out` on. The block is split into runs
 * of samples that share a segment. `positions` is NULL, or gets each sample's position in
 * orbit/spin_track.h. */
static bool fill_decaying(qk_sampler *s, const qk_times *times, double anchor_sample,
                          const qk_series_out *out, size_t at, double *positions) {
  const double first = (double)times->first - anchor_sample;
  const int count = (int)times->count;
  block b;
  for (int j = 0; !times->values && j < count; j++)
    b.times[j] = s->anchor + (first + j) * times->step;
  for (int j = 0; times->values && j < count; j++)
    b.times[j] = times->values[j] - (s->has_own_times ? 0 : s->spline.anchor.t);
  for (size_t start = 0, end = 0; start < times->count; start = end) {
    double range[2];
    const qk_segment *segment = find_range(&s->spline, b.times[start], range);
    end = !times->values && b.times[count - 1] < range[1] ? times->count : start + 1;
    while (end < times->count && b.times[end] >= range[0] && b.times[end] < range[1])
      end++;
    const qk_series_out t = out_at(s, &b, out, at + start);
    if (!segment) {
      qk_fill_blank(&t, end - start, 0);
      for (size_t j = start; positions && j < end; j++)
        positions[j] = position_off_track(s, b.times[j]);
      continue;
    }
    s->work->kernel->sample_segment(segment, &s->observer, end - start, b.times + start, &t.of,
                                    b.log_x);
    if (positions)
      memcpy(positions + start, b.log_x, (end - start) * sizeof *positions);
    if (!add_modes_and_tails(s, &b, &t, end - start, segment->stretch))
      return false;
    for (size_t j = 0; out->of.phi && j < end - start; j++)
      t.of.phi[j] += s->spline.phase_offset;
  }
  if (s->signal->merges)
    add_merger(s, b.times, times->count, out, at);
  return true;
}

/* Writes samples of an orbit that does not decay, from sample `at` of `out` on. */
static bool fill_fixed(qk_sampler *s, const qk_times *times, const qk_series_out *out, size_t at) {
  block b;
  const qk_series_out t = out_at(s, &b, out, at);
  s->work->kernel->sample(&s->signal->source.orbit, &s->observer, times, &t.of);
  return add_modes_and_tails(s, &b, &t, times->count, 0);
}

/* Writes one block of a series whose modes are turned, from sample `at` of `out` on. */
static bool fill_turned(qk_sampler *s, const qk_times *times, double anchor_sample,
                        const qk_series_out *out, size_t at) {
  double *const strain[] = {shifted(out->of.h_plus, at, NULL), shifted(out->of.h_cross, at, NULL)};
  qk_series_out unturned = {.of = {.r = shifted(out->of.r, at, NULL),
                                   .r_dot = shifted(out->of.r_dot, at, NULL),
                                   .phi = shifted(out->of.phi, at, NULL),
                                   .phi_dot = shifted(out->of.phi_dot, at, NULL),
                                   .h_plus = s->has_strain ? strain[0] : NULL,
                                   .h_cross = s->has_strain ? strain[1] : NULL}};
  double complex *inertial[QK_SIGNED_MODE_COUNT];
  double positions[QK_BLOCK];
  const bool decay = s->signal->source.model->decay;
  memcpy(unturned.modes, s->turned.modes, sizeof s->turned.modes);
  for (int mode = 0; mode < QK_SIGNED_MODE_COUNT; mode++)
    inertial[mode] = out->modes[mode] ? out->modes[mode] + at : NULL;
  for (size_t j = 0; !decay && j < times->count; j++)
    positions[j] = times->values ? times->values[j] : (double)(times->first + j) * times->step;
  return (decay ? fill_decaying(s, times, anchor_sample, &unturned, 0,
                                s->signal->is_tilted ? positions : NULL)
                : fill_fixed(s, times, &unturned, 0)) &&
         qk_turn_samples(&s->turned, s->signal, s->work->kernel, times->count, positions, strain,
                         inertial);
}

/* Stores the strain of a block of the first radial period, split by m and with its tails. */
static bool add_first_strain(qk_sampler *s, const qk_modes *polynomials, const qk_samples *of,
                             size_t first, size_t count) {
  double inverse_r[QK_BLOCK];
  double r_phi_dot[QK_BLOCK];
  double complex values[QK_STRAIN_PARTS][QK_BLOCK];
  double complex *parts[QK_STRAIN_PARTS];
  double *outputs[QK_STRAIN_PARTS];
  for (int part = 0; part < QK_STRAIN_PARTS; part++)
    outputs[part] = (double *)(parts[part] = values[part]);
  const qk_states states = states_of(of, count, inverse_r, r_phi_dot, of->phi);
  s->work->kernel->modes(polynomials, QK_STRAIN_PARTS, 1, &states, parts);
  if (!add_tails(s, QK_OF_STRAIN, 0,
                 (qk_tail_samples){count, of->eccentric_anomaly, .phi = of->phi}, true, outputs))
    return false;
  qk_periods_take(&s->periods, first, count, parts);
  return true;
}

/* Samples and stores the first radial period, for the shortcut of series/periods.h. The shortcut is
 * not used when modes are wanted. */
static bool find_first_period(qk_sampler *s, size_t length, double step) {
  const qk_orbit *orbit = &s->signal->source.orbit;
  qk_modes polynomials;
  if (s->has_strain) {
    const qk_modes *modes = qk_signal_modes(s->signal, s->work);
    if (!modes)
      return false;
    qk_polarisation_sums(s->observer.cos_i, s->observer.scale, s->polarisations);
    qk_project_strain(modes, s->polarisations, &polynomials);
  }
  if (!qk_periods_allocate(&s->periods, length, orbit->elements->advance))
    return false;
  for (size_t first = 0; first < length; first += QK_BLOCK) {
    const size_t count = length - first < QK_BLOCK ? length - first : QK_BLOCK;
    double u[QK_BLOCK];
    qk_samples of = qk_first_period(&s->periods, first);
    of.eccentric_anomaly = u;
    s->work->kernel->sample(orbit, NULL, &(qk_times){count, NULL, first, step}, &of);
    if (s->has_strain && !add_first_strain(s, &polynomials, &of, first, count))
      return false;
  }
  return true;
}

bool qk_sampler_fill(qk_sampler *s, const qk_times *times, double anchor_sample,
                     const qk_series_out *out) {
  const qk_model *model = s->signal->source.model;
  const size_t count = times->count;
  const size_t length =
      model->decay || s->has_modes || s->turned.is_on || times->values
          ? 0
          : qk_period_length(s->signal->source.orbit.elements, times->step, s->duration);
  if (length) {
    if (!s->periods.length && !find_first_period(s, length, times->step))
      return false;
    qk_periods_fill(&s->periods, s->work->kernel, times->first, count, &out->of);
    return true;
  }
  const size_t per_call =
      model->decay || model->tails || s->has_modes || s->turned.is_on ? QK_BLOCK : count;
  for (size_t at = 0; at < count; at += per_call) {
    const qk_times some = {count - at < per_call ? count - at : per_call,
                           times->values ? times->values + at : NULL, times->first + at,
                           times->step};
    if (s->turned.is_on ? !fill_turned(s, &some, anchor_sample, out, at)
        : model->decay  ? !fill_decaying(s, &some, anchor_sample, out, at, NULL)
                        : !fill_fixed(s, &some, out, at))
      return false;
  }
  return true;
}

bool qk_sampler_fill_own(qk_sampler *s, size_t count, const double *times,
                         const qk_series_out *out) {
  s->has_own_times = true;
  const bool ok = qk_sampler_fill(s, &(qk_times){.count = count, .values = times}, 0, out);
  s->has_own_times = false;
  return ok;
}
