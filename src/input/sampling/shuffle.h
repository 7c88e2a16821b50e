/* A pseudo-random permutation of 0 … size − 1 that needs no table. */
#ifndef QK_SHUFFLE_H
#define QK_SHUFFLE_H

#include <stddef.h>
#include <stdint.h>

enum { QK_SHUFFLE_ROUNDS = 8, QK_LONGEST_SHUFFLE_RUN = 256 };

typedef struct {
  uint64_t size;
  int low_bits, high_bits;
  uint64_t keys[QK_SHUFFLE_ROUNDS];
} qk_shuffle;

/* `size` is from 1 to 2⁶². Each seed and stream has a permutation of its own. */
qk_shuffle qk_shuffle_of(uint64_t size, uint64_t seed, uint64_t stream);

/* The images of `count` numbers from `first`, up to QK_LONGEST_SHUFFLE_RUN of them. */
void qk_shuffle_run(const qk_shuffle *shuffle, uint64_t first, size_t count, uint64_t *shuffled);

#endif
