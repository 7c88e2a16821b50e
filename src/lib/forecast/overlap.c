/* With the template delayed by τ and its periastron rotated by φ, the overlap is
 *
 *   Re Σ_m z_m(τ) exp(−imφ) / (|signal| |template(φ)|),   z_m(τ) = Σ_f product_m(f) exp(2πifτ),
 *
 * where product_m is the quadrature's weight times the signal times the conjugate of the template's
 * part m. A scan finds the peaks in τ by an FFT, and each peak is then climbed with the exact sums.
 * Delays are in seconds. */
#include "forecast/overlap.h"

#include "base/root.h"
#include "physics/constants.h"

#include <gsl/gsl_sort_double.h>

/* If the best overlap so far is under this, a more distant peak may be higher, and a wider scan is
 * made. */
#define GOOD_OVERLAP 0.8
/* A scan misses a peak's top by less than this factor. */
#define SCAN_LOSS 1.15
/* A scan leaves out the m that hold less than this share of the products. */
#define FAINT_TURN 0.01

/* The numbers of delays in a near scan and in the longest far one, of far scans, of peaks that are
 * climbed in each scan, and of angles that are tried. */
enum { NEAR_SCAN = 256, FAR_SCAN = 16384, FAR_WINDOWS = 3, PEAKS = 6, ANGLES = 32 };

/* Indices of frequencies, from `first` up to but not including `end`. */
typedef struct {
  size_t first, end;
} range;

/* In the arrays over m, index k stands for m = k − QK_MAX_L. A last row of `products` holds
 * exp(2πifτ) for the latest delay. */
typedef struct {
  const qk_pair *pair;
  qk_overlap_memory *memory;
  const double *frequency;
  size_t count;
  double complex *products;    /* QK_SPLIT_PARTS rows, over |signal| and the mean |template| */
  range used[QK_SPLIT_PARTS];  /* where a row is not 0 */
  double size[QK_SPLIT_PARTS]; /* Σ |product| */
  double complex
      square[QK_SPLIT_PARTS]; /* |template(φ)|² = Re Σ_d square_d exp(idφ), over its mean */
  range within;               /* the frequencies that are summed at present */
  /* z_m and dz_m/dτ at the latest delay */
  double complex z[QK_SPLIT_PARTS], z_rate[QK_SPLIT_PARTS];
  double best, best_delay;
} search;

void qk_overlap_release(qk_overlap_memory *memory) {
  free(memory->products.data);
  free(memory->scan.data);
  qk_fourier_release(&memory->fourier);
}

/* The intersection of two ranges. */
static range meet(range a, range b) {
  return (range){a.first > b.first ? a.first : b.first, a.end < b.end ? a.end : b.end};
}

/* The range outside which a series is zero. */
static range range_of(qk_polarisations h, size_t count) {
  range r = {0, count};
  while (r.first < r.end && h.plus[r.first] == 0 && h.cross[r.first] == 0)
    r.first++;
  while (r.end > r.first && h.plus[r.end - 1] == 0 && h.cross[r.end - 1] == 0)
    r.end--;
  return r;
}

static inline double complex product_at(const qk_quadrature *q, qk_polarisations a,
                                        qk_polarisations b, size_t k) {
  return q->weight[k] *
         (qk_product(a.plus[k], conj(b.plus[k])) + qk_product(a.cross[k], conj(b.cross[k])));
}

static double complex product_of(const qk_quadrature *q, qk_polarisations a, qk_polarisations b,
                                 range r) {
  double complex sum = 0;
  for (size_t k = r.first; k < r.end; k++)
    sum += product_at(q, a, b, k);
  return sum;
}

static qk_polarisations part_of(const search *s, size_t m) {
  const qk_polarisations all = s->pair->template;
  return (qk_polarisations){all.plus + m * s->count, all.cross + m * s->count};
}

/* Finds the normalised products, and the template's norm as a function of φ. Returns false if
 * either series has no power in the band. */
static bool find_products(search *s) {
  const qk_quadrature *q = s->pair->quadrature;
  const qk_polarisations signal = s->pair->signal;
  for (size_t m = 0; m < QK_SPLIT_PARTS; m++) {
    s->used[m] = range_of(part_of(s, m), s->count);
    for (size_t lower = 0; lower <= m; lower++)
      s->square[m - lower] += (lower < m ? 2 : 1) * product_of(q, part_of(s, m), part_of(s, lower),
                                                               meet(s->used[m], s->used[lower]));
  }
  const double mean = creal(s->square[0]);
  const double scale =
      1 / (sqrt(mean) * sqrt(creal(product_of(q, signal, signal, (range){0, s->count}))));
  for (size_t m = 0; m < QK_SPLIT_PARTS; m++) {
    s->square[m] /= mean;
    for (size_t k = s->used[m].first; k < s->used[m].end; k++) {
      s->products[m * s->count + k] = scale * product_at(q, signal, part_of(s, m), k);
      s->size[m] += sqrt(qk_norm(s->products[m * s->count + k]));
    }
  }
  return isfinite(scale) && scale > 0;
}

typedef struct {
  double value, by_angle, by_delay;
} slopes;

/* The overlap and its derivatives in φ and τ, at an angle and the latest delay. */
static slopes overlap_at(const search *s, double angle) {
  const double complex turn = CMPLX(cos(angle), sin(angle));
  double complex forward = 1;
  double complex back = turn;
  for (int m = 1; m < QK_MAX_L; m++)
    back = qk_product(back, turn);
  slopes sum = {0};
  slopes square = {0};
  for (int k = 0; k < QK_SPLIT_PARTS; k++) {
    const double complex z = qk_product(s->z[k], back);
    const double complex term = qk_product(s->square[k], forward);
    sum.value += creal(z);
    sum.by_angle += (k - QK_MAX_L) * cimag(z);
    sum.by_delay += creal(qk_product(s->z_rate[k], back));
    square.value += creal(term);
    square.by_angle -= k * cimag(term);
    forward = qk_product(forward, turn);
    back = qk_product(back, conj(turn));
  }
  const double norm = sqrt(square.value);
  return (slopes){sum.value / norm,
                  (sum.by_angle - sum.value * square.by_angle / (2 * square.value)) / norm,
                  sum.by_delay / norm};
}

static double slope_by_angle(double angle, void *context) {
  return overlap_at(context, angle).by_angle;
}

/* The same at the best angle. Each maximum that a grid of angles brackets is refined as a root of
 * the slope. */
static slopes at_best_angle(search *s) {
  slopes best = overlap_at(s, 0);
  qk_trial last = {0, best.by_angle};
  for (int k = 1; k <= ANGLES; k++) {
    const double angle = QK_TWO_PI * k / ANGLES;
    const qk_trial next = {angle, k < ANGLES ? slope_by_angle(angle, s) : slope_by_angle(0, s)};
    if (last.value > 0 && next.value <= 0) {
      const slopes top = overlap_at(s, qk_root_between(slope_by_angle, s, last, next, 1e-9));
      best = top.value > best.value ? top : best;
    }
    last = next;
  }
  return best;
}

/* Returns the derivative in τ of the overlap at its best angle. It also sets z_m for this delay,
 * and keeps the best overlap so far. */
static double slope_by_delay(double delay, void *context) {
  search *s = context;
  double complex *shift = s->products + QK_SPLIT_PARTS * s->count;
  for (size_t first = s->within.first; first < s->within.end; first += QK_BLOCK) {
    const size_t count = s->within.end - first < QK_BLOCK ? s->within.end - first : QK_BLOCK;
    double angles[QK_BLOCK];
    for (size_t k = 0; k < count; k++) {
      angles[k] = -QK_TWO_PI * s->frequency[first + k] * delay;
      shift[first + k] = 1;
    }
    s->pair->kernel->turn(angles, NULL, count, (double *)(shift + first));
  }
  for (size_t m = 0; m < QK_SPLIT_PARTS; m++) {
    const range r = meet(s->used[m], s->within);
    double complex z = 0;
    double complex moment = 0;
    for (size_t k = r.first; k < r.end; k++) {
      const double complex term = qk_product(s->products[m * s->count + k], shift[k]);
      z += term;
      moment += s->frequency[k] * term;
    }
    s->z[m] = z;
    s->z_rate[m] = QK_TWO_PI * CMPLX(-cimag(moment), creal(moment));
  }
  const slopes top = at_best_angle(s);
  if (top.value > s->best) {
    s->best = top.value;
    s->best_delay = delay;
  }
  return top.by_delay;
}

/* Goes uphill from a delay in doubling steps until the slope changes sign, and then finds the peak
 * between. */
static void climb(search *s, double delay, double step) {
  qk_trial from = {delay, slope_by_delay(delay, s)};
  for (int k = 0; k < 8 && from.value != 0; k++) {
    const double at = from.at + copysign(ldexp(step, k - 1), from.value);
    const qk_trial to = {at, slope_by_delay(at, s)};
    if ((to.value < 0) != (from.value < 0)) {
      (void)qk_root_between(slope_by_delay, s, from, to, 1e-3 * step);
      return;
    }
    from = to;
  }
}

/* A step in τ that resolves the peaks: 1 / (8σ), where σ is the standard deviation of the
 * frequency, weighted by |product|. */
static double step_for(const search *s) {
  double sums[3] = {0};
  for (size_t m = 0; m < QK_SPLIT_PARTS; m++) {
    const range r = meet(s->used[m], s->within);
    for (size_t k = r.first; k < r.end; k++) {
      const double size = sqrt(qk_norm(s->products[m * s->count + k]));
      const double f = s->frequency[k] - s->frequency[s->within.first];
      sums[0] += size;
      sums[1] += size * f;
      sums[2] += size * f * f;
    }
  }
  return sums[0] / (8 * sqrt(sums[2] * sums[0] - sums[1] * sums[1]));
}

/* Adds |z_m| at `count` delays, `step` apart around the latest one, to `heights`. The uneven
 * frequencies are shared linearly between the bins of an FFT of twice that length. That damps the
 * outer delays by sinc² x, which 1 + x²/3 undoes. Returns false when out of memory. */
static bool add_heights(search *s, size_t m, double step, size_t count, double *heights) {
  const double complex *shift = s->products + QK_SPLIT_PARTS * s->count;
  double complex *bins = memset(heights + count, 0, 2 * count * sizeof *bins);
  const range r = meet(s->used[m], s->within);
  for (size_t k = r.first; k < r.end; k++) {
    const double complex term = qk_product(s->products[m * s->count + k], shift[k]);
    const double position = (s->frequency[k] - s->frequency[r.first]) * step * 2 * (double)count;
    const size_t bin = (size_t)position;
    bins[bin & (2 * count - 1)] += ((double)bin + 1 - position) * term;
    bins[(bin + 1) & (2 * count - 1)] += (position - (double)bin) * term;
  }
  if (!qk_fourier_transform(&s->memory->fourier, bins, 2 * count, 1))
    return false;
  for (size_t k = 0; k < count; k++) {
    const int offset = (int)k - (int)(count / 2);
    const double x = QK_PI * offset / (2 * (double)count);
    heights[k] += sqrt(qk_norm(bins[qk_slot_of(offset, 2 * count)])) * (1 + x * x / 3);
  }
  return true;
}

/* Scans `count` delays around `centre`. Σ |z_m| bounds the overlap, so its peaks are climbed,
 * highest first, until none can beat the best so far. Returns false when out of memory. */
static bool scan(search *s, double centre, double step, size_t count) {
  double *heights = qk_scratch_for(&s->memory->scan, 5 * count, sizeof *heights);
  if (!heights)
    return false;
  memset(heights, 0, count * sizeof *heights);
  (void)slope_by_delay(centre, s); /* it leaves the shifts to the centre */
  double all = 0;
  for (size_t m = 0; m < QK_SPLIT_PARTS; m++)
    all += s->size[m];
  for (size_t m = 0; m < QK_SPLIT_PARTS; m++)
    if (s->size[m] > FAINT_TURN * all && !add_heights(s, m, step, count, heights))
      return false;
  double *peaks = heights + count;
  for (size_t k = 0; k < count; k++)
    peaks[k] =
        (k == 0 || heights[k] >= heights[k - 1]) && (k == count - 1 || heights[k] > heights[k + 1])
            ? heights[k]
            : 0;
  size_t highest[PEAKS];
  (void)gsl_sort_largest_index(highest, PEAKS, peaks, 1, count);
  for (size_t k = 0; k < (s->pair->is_rough ? 1 : PEAKS) && peaks[highest[k]] * SCAN_LOSS > s->best;
       k++)
    climb(s, centre + step * ((double)highest[k] - (double)count / 2), step);
  return true;
}

/* Finds the window of this width that holds the most of the sorted delays, removes those from the
 * list, and returns their median. */
static double take_densest(double *delays, size_t *count, double width) {
  range most = {0, 0};
  for (size_t first = 0, end = 0; first < *count; first++) {
    while (end < *count && delays[end] - delays[first] <= width)
      end++;
    most = end - first > most.end - most.first ? (range){first, end} : most;
  }
  const double centre = *count ? delays[(most.first + most.end) / 2] : 0;
  memmove(delays + most.first, delays + most.end, (*count - most.end) * sizeof *delays);
  *count -= most.end - most.first;
  return centre;
}

/* Scans around the likeliest delay and then, if the overlap is still poor, over wider windows.
 * Returns false when out of memory. */
static bool scan_near_and_far(search *s, double step) {
  double delays[QK_MOST_DELAYS];
  size_t length = NEAR_SCAN;
  for (int is_far = 0; is_far <= !s->pair->is_rough && s->best < GOOD_OVERLAP; is_far++) {
    size_t left = s->pair->delay_count;
    gsl_sort(memcpy(delays, s->pair->delays, sizeof delays), 1, left);
    while (is_far && length < FAR_SCAN && step * (double)length < 2 * s->pair->reach)
      length *= 2;
    for (int window = 0; window == 0 || (is_far && left && window < FAR_WINDOWS); window++)
      if (!scan(s, take_densest(delays, &left, step * (double)length / 2), step, length))
        return false;
  }
  return true;
}

bool qk_best_overlap(const qk_pair *pair, qk_overlap_memory *memory, double *overlap) {
  const size_t count = pair->quadrature->count;
  search s = {pair, memory, pair->quadrature->frequency, count,
              .products = qk_scratch_for(&memory->products, (QK_SPLIT_PARTS + 1) * count,
                                         sizeof *s.products)};
  *overlap = NAN;
  if (!s.products || !find_products(&s))
    return s.products;
  s.within = (range){0, count};
  const double step = step_for(&s);
  while (s.within.first < count && s.frequency[s.within.first] < pair->main_line.lowest)
    s.within.first++;
  while (s.within.end > s.within.first && s.frequency[s.within.end - 1] > pair->main_line.highest)
    s.within.end--;
  /* Several narrow lines beat, and give many peaks of nearly the same height. The main line alone
   * has a broad peak, which says where the highest of them lies. */
  const double main_step = step_for(&s);
  const bool beats = main_step > 4 * step && main_step < INFINITY;
  if (beats && !scan_near_and_far(&s, main_step))
    return false;
  s.within = (range){0, count};
  s.best = 0;
  if (beats) {
    const double centre = s.best_delay;
    climb(&s, centre, step);
    if (!scan(&s, centre, step, NEAR_SCAN))
      return false;
  }
  if (!(step < INFINITY)) /* they share one frequency, or none */
    (void)slope_by_delay(0, &s);
  else if (!scan_near_and_far(&s, step))
    return false;
  *overlap = fmin(1, s.best);
  return true;
}
