/* A transform of length N is four of length M = N/4, of the samples 4k + r for r = 0 to 3. These
 * are done side by side in the lanes of a vector, by Stockham's method, and then joined:
 *
 *   X[k + qM] = Σ_r Y_r[k] exp(−2πi rk / N) (−i)^(rq).
 *
 * No multiplication is fused with an addition, so wider instructions change no bit. */
#include "base/fourier.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

enum { LANES = 4, SHORTEST = LANES * LANES };

typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));

typedef struct {
  lanes re, im;
} vector;

struct qk_fourier_plan {
  vector *joins;         /* exp(−2πi rk / N) in lane r, for each k < M */
  vector *buffers[2];    /* of M vectors each */
  double complex *roots; /* exp(−2πi k / M), for each k < M */
};

static double complex root_of_unity(size_t k, size_t count) {
  const double angle = -2 * M_PI * (double)k / (double)count;
  return CMPLX(cos(angle), sin(angle));
}

/* In one block, for `free`. NULL when out of memory. */
static struct qk_fourier_plan *plan_for(size_t count) {
  const size_t length = count / LANES;
  _Static_assert(sizeof(struct qk_fourier_plan) <= sizeof(vector), "it takes one vector's room");
  /* The odd vectors between the arrays keep them from evicting each other from the cache. */
  vector *memory = aligned_alloc(sizeof(vector), (3 * length + length / 4 + 19) * sizeof(vector));
  if (!memory)
    return NULL;
  struct qk_fourier_plan *plan = (struct qk_fourier_plan *)memory;
  *plan = (struct qk_fourier_plan){memory + 1,
                                   {memory + length + 2, memory + 2 * length + 19},
                                   (double complex *)(memory + 3 * length + 19)};
  for (size_t k = 0; k < length; k++) {
    plan->roots[k] = root_of_unity(k, length);
    for (size_t lane = 0; lane < LANES; lane++) {
      const double complex root = root_of_unity(lane * k, count);
      plan->joins[k].re[lane] = creal(root);
      plan->joins[k].im[lane] = cimag(root);
    }
  }
  return plan;
}

/* The transform of length 4, in place. */
INLINE void butterfly(vector v[4]) {
  const vector sum[2] = {{v[0].re + v[2].re, v[0].im + v[2].im},
                         {v[1].re + v[3].re, v[1].im + v[3].im}};
  const vector difference[2] = {{v[0].re - v[2].re, v[0].im - v[2].im},
                                {v[1].re - v[3].re, v[1].im - v[3].im}};
  v[0] = (vector){sum[0].re + sum[1].re, sum[0].im + sum[1].im};
  v[1] = (vector){difference[0].re + difference[1].im, difference[0].im - difference[1].re};
  v[2] = (vector){sum[0].re - sum[1].re, sum[0].im - sum[1].im};
  v[3] = (vector){difference[0].re - difference[1].im, difference[0].im + difference[1].re};
}

/* Turns `stride` interleaved transforms of length 4 × `quarter` into four times as many of length
 * `quarter`. */
INLINE void split_in_four(const double complex *roots, size_t quarter, size_t stride,
                          const vector *restrict from, vector *restrict to) {
  const size_t far = quarter * stride;
  for (size_t p = 0; p < quarter; p++, from += stride, to += 4 * stride)
    for (size_t q = 0; q < stride; q++) {
      vector v[4] = {from[q], from[q + far], from[q + 2 * far], from[q + 3 * far]};
      butterfly(v);
      to[q] = v[0];
#pragma GCC unroll 3
      for (size_t k = 1; k < 4; k++) {
        const double re = creal(roots[k * p * stride]);
        const double im = cimag(roots[k * p * stride]);
        to[q + k * stride] =
            quarter == 1 ? v[k]
                         : (vector){v[k].re * re - v[k].im * im, v[k].re * im + v[k].im * re};
      }
    }
}

/* Exchanges the roles of the four vectors and of their lanes. */
INLINE void transpose(lanes *a, lanes *b, lanes *c, lanes *d) {
  const lanes even[2] = {{(*a)[0], (*b)[0], (*a)[2], (*b)[2]},
                         {(*c)[0], (*d)[0], (*c)[2], (*d)[2]}};
  const lanes odd[2] = {{(*a)[1], (*b)[1], (*a)[3], (*b)[3]}, {(*c)[1], (*d)[1], (*c)[3], (*d)[3]}};
  *a = (lanes){even[0][0], even[0][1], even[1][0], even[1][1]};
  *b = (lanes){odd[0][0], odd[0][1], odd[1][0], odd[1][1]};
  *c = (lanes){even[0][2], even[0][3], even[1][2], even[1][3]};
  *d = (lanes){odd[0][2], odd[0][3], odd[1][2], odd[1][3]};
}

/* Joins the four transforms, for four k at a time. `re` is as in `transform`. */
INLINE void join(const vector *joins, size_t length, const vector *from, int re, double *data) {
  for (size_t k = 0; k < length; k += LANES) {
    vector v[LANES];
#pragma GCC unroll 4
    for (size_t j = 0; j < LANES; j++)
      v[j] = (vector){from[k + j].re * joins[k + j].re - from[k + j].im * joins[k + j].im,
                      from[k + j].re * joins[k + j].im + from[k + j].im * joins[k + j].re};
    transpose(&v[0].re, &v[1].re, &v[2].re, &v[3].re);
    transpose(&v[0].im, &v[1].im, &v[2].im, &v[3].im);
    butterfly(v);
#pragma GCC unroll 4
    for (size_t q = 0; q < LANES; q++) {
      const lanes first = re ? v[q].im : v[q].re;
      const lanes second = re ? v[q].re : v[q].im;
      const lanes low = {first[0], second[0], first[1], second[1]};
      const lanes high = {first[2], second[2], first[3], second[3]};
      memcpy(data + 2 * (k + q * length), &low, sizeof low);
      memcpy(data + 2 * (k + q * length) + LANES, &high, sizeof high);
    }
  }
}

/* `re` is the index in each pair of the part that is taken as real. Exchanging the two parts
 * reverses the sign of the transform. */
INLINE void transform(const struct qk_fourier_plan *plan, size_t length, int re, double *data) {
  vector *from = plan->buffers[0];
  vector *to = plan->buffers[1];
  for (size_t k = 0; k < length; k++) {
    lanes low;
    lanes high;
    memcpy(&low, data + 2 * k * LANES, sizeof low);
    memcpy(&high, data + 2 * k * LANES + LANES, sizeof high);
    const lanes first = {low[0], low[2], high[0], high[2]};
    const lanes second = {low[1], low[3], high[1], high[3]};
    from[k] = (vector){re ? second : first, re ? first : second};
  }
  size_t stride = 1;
  for (; 4 * stride <= length; stride *= 4) {
    split_in_four(plan->roots, length / (4 * stride), stride, from, to);
    vector *const done = to;
    to = from;
    from = done;
  }
  for (size_t q = 0; stride < length && q < stride; q++) {
    const vector a = from[q];
    const vector b = from[q + stride];
    from[q] = (vector){a.re + b.re, a.im + b.im};
    from[q + stride] = (vector){a.re - b.re, a.im - b.im};
  }
  join(plan->joins, length, from, re, data);
}

#ifdef __x86_64__
__attribute__((target("avx2"))) static void
transform_with_avx2(const struct qk_fourier_plan *plan, size_t length, int re, double *data) {
  transform(plan, length, re, data);
}
#endif

static void sum_directly(double complex *data, size_t count, int sign) {
  double complex sums[SHORTEST] = {0};
  for (size_t j = 0; j < count; j++)
    for (size_t k = 0; k < count; k++)
      sums[j] += qk_product(data[k], root_of_unity((sign > 0 ? count - j : j) * k % count, count));
  memcpy(data, sums, count * sizeof *data);
}

bool qk_fourier_transform(qk_fourier *fourier, double complex *data, size_t count, int sign) {
  if (count < SHORTEST) {
    sum_directly(data, count, sign);
    return true;
  }
  struct qk_fourier_plan **plan = &fourier->plans[__builtin_ctzl(count)];
  if (!*plan)
    *plan = plan_for(count);
  if (!*plan)
    return false;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) {
    transform_with_avx2(*plan, count / LANES, sign > 0, (double *)data);
    return true;
  }
#endif
  transform(*plan, count / LANES, sign > 0, (double *)data);
  return true;
}

void qk_fourier_release(qk_fourier *fourier) {
  for (size_t level = 0; level < sizeof fourier->plans / sizeof fourier->plans[0]; level++)
    free(fourier->plans[level]);
  *fourier = (qk_fourier){0};
}
