/* A channel is a weighted sum of h₊ and h× at a few shifted times, here called taps. Sampling the
 * signal anew for every tap is exact, but slow. So on the ground, wherever the grid resolves the
 * signal well, the taps are interpolated from one series of h₊ and h× that serves all sites. */
#include "series/channel_samples.h"

#include "base/fit.h"
#include "base/gauss.h"
#include "physics/constants.h"

/* With a step under this, in seconds, the Earth turns by under 4e-5 rad in half a block. */
#define LONGEST_STILL_STEP (1.0 / 256)
/* Eight-point interpolation misses by about 1e-3 of the samples' eighth difference. This bound on
 * that difference, over the samples' size, keeps the error under 5e-5. */
#define MOST_ROUGHNESS 0.05

/* The roughness is judged for each GROUP of samples. The shared series is made a CHUNK at a time.
 */
enum { GROUP = 32, CHUNK = 64 * QK_BLOCK, MOST_ARM_NODES = 128 };

/* h₊ and h× at the origin, from sample `first` of the grid on, which may be negative. */
typedef struct {
  int64_t first;
  double *values[2];
  bool *is_rough; /* of each group */
} shared_series;

/* One site over a block of samples. */
typedef struct {
  const qk_channel_sampler *all;
  const qk_site *site;
  int64_t first;
  size_t count, stride;
  double *channels;
  int node_count; /* of Gauss's rule along an arm; 0 for long waves */
  qk_gauss_node nodes[MOST_ARM_NODES];
  /* The geometry at each sample, or if `is_still` at the block's middle alone. */
  bool is_still;
  qk_antenna antennas[QK_BLOCK];
  double advances[QK_BLOCK];
} site_block;

typedef struct {
  double shift; /* s, from the detector's centre */
  double weights[2];
} tap;

double qk_longest_advance(const qk_site *site) {
  return (qk_is_in_space(site) ? 1000 : 0.025) + 2 * site->arm;
}

static int tap_count(const site_block *b) {
  return b->node_count ? 4 * b->node_count : 1;
}

/* With finite arms there is a tap for each arm, each node along it and each way that light goes. */
static tap tap_of(const site_block *b, const qk_antenna *antenna, int michelson, int number) {
  tap result = {antenna->michelsons[michelson].advance, {0}};
  for (int side = 0; side < 2; side++) {
    if (b->node_count && side != number % 2)
      continue;
    double weight = side ? -0.5 : 0.5;
    if (b->node_count) {
      const qk_gauss_node node = b->nodes[number / 4];
      const double along = b->site->arm * (1 + node.position) / 2;
      result.shift += along * antenna->michelsons[michelson].arms[side].cosine +
                      (number & 2 ? 1 : -1) * (b->site->arm - along);
      weight *= node.weight / 4;
    }
    for (int p = 0; p < 2; p++)
      result.weights[p] += weight * antenna->michelsons[michelson].arms[side].pattern[p];
  }
  return result;
}

/* In the sampler's own time, in M. */
static double own_time(const qk_channel_sampler *s, int64_t sample) {
  const double anchor = s->sampler->signal->source.model->decay ? s->sampler->anchor : 0;
  return anchor + ((double)sample - s->anchor_sample) * s->grid->step;
}

/* For the block's samples from `from` up to `end`. */
static bool sample_taps(const site_block *b, size_t from, size_t end) {
  const double per_second = 1 / b->all->sampler->signal->source.mass_seconds;
  double times[QK_BLOCK];
  double plus[QK_BLOCK];
  double cross[QK_BLOCK];
  tap taps[QK_BLOCK];
  for (size_t channel = 0; channel < (size_t)b->site->channel_count; channel++)
    memset(b->channels + channel * b->stride + from, 0, (end - from) * sizeof(double));
  for (int michelson = 0; michelson < qk_michelson_count(b->site); michelson++)
    for (int number = 0; number < tap_count(b); number++) {
      for (size_t j = from; j < end; j++) {
        const size_t at = b->is_still ? 0 : j;
        taps[j] =
            b->is_still && j > from ? taps[from] : tap_of(b, &b->antennas[at], michelson, number);
        times[j] = own_time(b->all, b->first + (int64_t)j) +
                   (b->advances[at] + taps[j].shift) * per_second;
      }
      const bool has_same_times = michelson > 0 && !b->node_count && !qk_is_in_space(b->site);
      if (!has_same_times &&
          !qk_sampler_fill_own(
              b->all->sampler, end - from, times + from,
              &(qk_series_out){.of = {.h_plus = plus + from, .h_cross = cross + from}}))
        return false;
      for (int channel = 0; channel < b->site->channel_count; channel++) {
        const double weight = qk_channel_weight(b->site, channel, michelson);
        double *out = b->channels + (size_t)channel * b->stride;
        for (size_t j = from; weight != 0 && j < end; j++)
          out[j] += weight * (taps[j].weights[0] * plus[j] + taps[j].weights[1] * cross[j]);
      }
    }
  return true;
}

/* Folds a channel's taps into one filter of QK_TURNS samples for each polarisation. The filter
 * begins `*lead` samples after the one that it gives. False if the taps lie too far apart. */
static bool find_filter(const site_block *b, int channel, double filter[2][QK_TURNS],
                        int64_t *lead) {
  const double rate = 1 / b->all->grid->step_seconds;
  const double earliest = floor((b->advances[0] - qk_effective_arm(b->site)) * rate);
  *lead = (int64_t)earliest + 1 - QK_STENCIL / 2;
  memset(filter, 0, 2 * sizeof filter[0]);
  for (int number = 0; number < tap_count(b); number++) {
    const tap t = tap_of(b, &b->antennas[0], channel, number);
    const double position = fmax(0, (b->advances[0] + t.shift) * rate - earliest);
    if (position >= QK_TURNS - QK_STENCIL + 1)
      return false;
    double stencil[QK_STENCIL];
    qk_stencil_weights(position - floor(position), stencil);
    for (int p = 0; p < 2; p++)
      for (int k = 0; k < QK_STENCIL; k++)
        filter[p][(int)position + k] += t.weights[p] * stencil[k];
  }
  return true;
}

/* Interpolates the whole block, and then samples its rough groups anew. */
static bool interpolate_taps(const site_block *b, const shared_series *shared) {
  const qk_kernel *kernel = b->all->sampler->work->kernel;
  size_t at = 0;
  for (int channel = 0; channel < b->site->channel_count; channel++) {
    double filter[2][QK_TURNS];
    double cross[QK_BLOCK];
    int64_t lead = 0;
    if (!find_filter(b, channel, filter, &lead))
      return sample_taps(b, 0, b->count);
    double *out = b->channels + (size_t)channel * b->stride;
    at = (size_t)(b->first + lead - shared->first);
    kernel->combine(shared->values[0] + at, 1, filter[0], b->count, out);
    kernel->combine(shared->values[1] + at, 1, filter[1], b->count, cross);
    for (size_t j = 0; j < b->count; j++)
      out[j] += cross[j];
  }
  for (size_t from = 0; from < b->count; from += GROUP) {
    const bool *is_rough = shared->is_rough;
    if ((is_rough[(at + from) / GROUP] || is_rough[(at + from) / GROUP + 1] ||
         is_rough[(at + from + GROUP + QK_TURNS - QK_STENCIL) / GROUP]) &&
        !sample_taps(b, from, from + GROUP < b->count ? from + GROUP : b->count))
      return false;
  }
  return true;
}

/* The angular frequency of the (2,2) mode at periastron, in 1/M, at its highest in a block. */
static double fastest_in(const site_block *b) {
  const qk_sampler *sampler = b->all->sampler;
  const qk_source *source = &sampler->signal->source;
  if (!source->model->decay) {
    const qk_elements *el = source->orbit.elements;
    return 2 * el->n * (1 + el->advance) * sqrt(1 + el->e_t) * pow(1 - el->e_t, -1.5);
  }
  const double margin = qk_longest_advance(b->site) / source->mass_seconds;
  const double ends[] = {fmax(own_time(b->all, b->first) - margin, sampler->begin),
                         fmin(own_time(b->all, b->first + QK_BLOCK) + margin, sampler->end)};
  return ends[0] < ends[1]
             ? fmax(qk_peak_frequency(sampler, ends[0]), qk_peak_frequency(sampler, ends[1]))
             : 0;
}

/* `shared` is NULL if the site cannot use it. */
static bool fill_block(site_block *b, const shared_series *shared) {
  const qk_channel_sampler *s = b->all;
  const bool has_arms = qk_effective_arm(b->site) > 0;
  const double fastest = has_arms || s->grid->above_nyquist ? fastest_in(b) : 0;
  /* This is 2πfL of the highest harmonics that matter. */
  const double a = 3 * fastest * b->site->arm / s->sampler->signal->source.mass_seconds;
  const int node_count = !has_arms ? 0 : a < 0.3 ? 2 : (int)fmin(MOST_ARM_NODES, 3 + a);
  for (int k = 0; node_count != b->node_count && k < node_count; k++)
    b->nodes[k] = qk_gauss_node_of(k, node_count);
  b->node_count = node_count;
  const qk_time_advance advance = qk_advance_of(b->site, &s->frame, s->epoch);
  b->is_still = shared;
  for (size_t j = 0; j < (b->is_still ? 1 : b->count); j++) {
    const double sample = (double)b->first + (b->is_still ? QK_BLOCK / 2.0 : (double)j);
    const double time = s->grid->start_since_epoch + sample * s->grid->step_seconds;
    qk_antenna_at(b->site, &s->frame, s->epoch, time, &b->antennas[j]);
    b->advances[j] = qk_advance_at(&advance, time);
  }
  /* A signal above the Nyquist frequency can look smooth. */
  return shared && fastest * s->grid->step < QK_PI ? interpolate_taps(b, shared)
                                                   : sample_taps(b, 0, b->count);
}

static double group_square(const double *a, const double *b) {
  double sums[4] = {0};
  for (int j = 0; j < GROUP; j += 4)
    for (int lane = 0; lane < 4; lane++)
      sums[lane] += a[j + lane] * a[j + lane] + b[j + lane] * b[j + lane];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* A group is rough if the stencils that begin in it are. `count` is a multiple of QK_BLOCK, and the
 * series can be read a group beyond it. */
static void find_rough_groups(const qk_kernel *kernel, const shared_series *shared, size_t count) {
  static const double eighth_difference[QK_TURNS] = {1, -8, 28, -56, 70, -56, 28, -8, 1};
  for (size_t start = 0; start < count; start += QK_BLOCK) {
    double differences[2][QK_BLOCK];
    for (int p = 0; p < 2; p++)
      kernel->combine(shared->values[p] + start, 1, eighth_difference, QK_BLOCK, differences[p]);
    for (size_t j = 0; j < QK_BLOCK; j += GROUP)
      shared->is_rough[(start + j) / GROUP] =
          group_square(differences[0] + j, differences[1] + j) >
          MOST_ROUGHNESS * MOST_ROUGHNESS / GROUP *
              group_square(shared->values[0] + start + j, shared->values[1] + start + j);
  }
}

static bool shares_series(const qk_channel_sampler *s, const qk_site *site) {
  return site->kind == QK_ON_GROUND && s->sampler->signal->source.model->decay &&
         s->grid->step_seconds <= LONGEST_STILL_STEP &&
         qk_longest_advance(site) < CHUNK * s->grid->step_seconds;
}

/* For the samples from `first` on, and `margin` seconds to each side. */
static bool make_shared_series(const qk_channel_sampler *s, int64_t first, size_t count,
                               double margin, shared_series *shared) {
  const size_t spare =
      ((size_t)(margin / s->grid->step_seconds + 4 * GROUP) / QK_BLOCK + 1) * QK_BLOCK;
  const size_t total = (count + QK_BLOCK - 1) / QK_BLOCK * QK_BLOCK + 2 * spare;
  shared->first = first - (int64_t)spare;
  shared->values[0] = qk_scratch_for(s->memory, 3 * (total + GROUP), sizeof(double));
  if (!shared->values[0])
    return false;
  shared->values[1] = shared->values[0] + total + GROUP;
  shared->is_rough = (bool *)(shared->values[1] + total + GROUP);
  for (int p = 0; p < 2; p++)
    memset(shared->values[p] + total, 0, GROUP * sizeof(double));
  if (!qk_sampler_fill(
          s->sampler, &(qk_times){total, .step = s->grid->step},
          s->anchor_sample - (double)shared->first,
          &(qk_series_out){.of = {.h_plus = shared->values[0], .h_cross = shared->values[1]}}))
    return false;
  find_rough_groups(s->sampler->work->kernel, shared, total);
  return true;
}

bool qk_sample_channels(const qk_channel_sampler *s, uint64_t first, size_t count, double *channels,
                        size_t stride) {
  double margin = 0;
  for (size_t k = 0; k < s->site_count; k++)
    margin = shares_series(s, s->sites[k]) ? fmax(margin, qk_longest_advance(s->sites[k])) : margin;
  site_block b;
  b.all = s;
  b.stride = stride;
  b.node_count = 0;
  for (size_t chunk = 0; chunk < count; chunk += CHUNK) {
    const size_t end = count - chunk < CHUNK ? count : chunk + CHUNK;
    shared_series shared = {0};
    if (margin > 0 &&
        !make_shared_series(s, (int64_t)(first + chunk), end - chunk, margin, &shared))
      return false;
    double *rows = channels;
    for (size_t k = 0; k < s->site_count; k++) {
      b.site = s->sites[k];
      for (size_t at = chunk; at < end; at += QK_BLOCK) {
        b.first = (int64_t)(first + at);
        b.count = end - at < QK_BLOCK ? end - at : QK_BLOCK;
        b.channels = rows + at;
        if (!fill_block(&b, shared.values[0] && shares_series(s, b.site) ? &shared : NULL))
          return false;
      }
      rows += (size_t)b.site->channel_count * stride;
    }
  }
  return true;
}
