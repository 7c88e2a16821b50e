/* Evaluates one fitted chirp, amplitude(ω) × exp(i phase(ω)), and adds it to h₊ and h× of a
 * frequency series. kernel/chirp_fit.h makes the polynomials. */
#ifndef QK_CHIRP_SUM_H
#define QK_CHIRP_SUM_H

#include "kernel/block.h"
#include "kernel/lanes.h"

/* NOLINTBEGIN(clang-analyzer-core.*): as in stages.h */
static void add_chirp(const qk_chirps *restrict chirps, size_t which, size_t total,
                      const double *omega, double *h_plus, double *h_cross) {
  alignas(64) double offset[QK_BLOCK];
  alignas(64) double sines[QK_BLOCK];
  alignas(64) double cosines[QK_BLOCK];
  for (size_t start = 0; start < total; start += QK_BLOCK) {
    const size_t count = block_size(total - start);
    for (size_t j = 0; j < count; j += QK_LANES) {
      const real x = lanes_up_to(omega + start + j, count - j) - chirps->middle[which];
      put_lanes(offset + j, x);
      put_lanes(sines + j,
                polynomial_lanes(chirps->phase[0] + which, QK_MOST_LANES, 2 * QK_CHIRP_NODES, x));
    }
    for (size_t j = 0; j < count; j += QK_LANES)
#pragma GCC unroll 1 /* so that it makes one vector */
      for (size_t lane = 0; lane < QK_LANES; lane++) {
        const sine_cosine turn = sine_and_cosine(sines[j + lane]);
        sines[j + lane] = turn.sin;
        cosines[j + lane] = turn.cos;
      }
    for (size_t j = 0; j < count; j += QK_LANES)
#pragma GCC unroll 2
      for (int part = 0; part < QK_LINE_PARTS; part += 2) {
        const real re = polynomial_lanes(chirps->amplitude[part][0] + which, QK_MOST_LANES,
                                         QK_CHIRP_NODES, lanes_at(offset + j));
        const real im = polynomial_lanes(chirps->amplitude[part + 1][0] + which, QK_MOST_LANES,
                                         QK_CHIRP_NODES, lanes_at(offset + j));
        add_pairs((part ? h_cross : h_plus) + 2 * (start + j), count - j,
                  re * lanes_at(cosines + j) - im * lanes_at(sines + j),
                  re * lanes_at(sines + j) + im * lanes_at(cosines + j));
      }
  }
}

/* NOLINTEND(clang-analyzer-core.*) */

#endif
