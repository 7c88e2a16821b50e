/* A keyed Feistel network on the next power of two, with cycle walking to stay under the size. */
#include "sampling/shuffle.h"

#include "text/fingerprint.h"

/* Narrower halves mix badly. */
enum { FEWEST_BITS = 6 };

qk_shuffle qk_shuffle_of(uint64_t size, uint64_t seed, uint64_t stream) {
  int bits = FEWEST_BITS;
  while (((uint64_t)1 << bits) < size)
    bits++;
  qk_shuffle shuffle = {.size = size, .low_bits = bits / 2, .high_bits = bits - bits / 2};
  const uint64_t key = qk_mix(qk_mix(seed) ^ stream);
  for (uint64_t round = 0; round < QK_SHUFFLE_ROUNDS; round++)
    shuffle.keys[round] = qk_mix(key ^ qk_mix(round));
  return shuffle;
}

/* A Feistel network, which permutes the next power of two. Each round is applied to all the values
 * before the next, so that the processor can overlap them. */
static void permute(const qk_shuffle *shuffle, uint64_t *values, size_t count) {
  const int low_bits = shuffle->low_bits;
  const uint64_t low_mask = ((uint64_t)1 << low_bits) - 1;
  const uint64_t high_mask = ((uint64_t)1 << shuffle->high_bits) - 1;
  for (int round = 0; round < QK_SHUFFLE_ROUNDS; round += 2)
    for (size_t i = 0; i < count; i++) {
      const uint64_t low = values[i] & low_mask;
      const uint64_t high =
          ((values[i] >> low_bits) + qk_mix(low ^ shuffle->keys[round])) & high_mask;
      values[i] = high << low_bits | ((low + qk_mix(high ^ shuffle->keys[round + 1])) & low_mask);
    }
}

/* A value that lands at or past `size` is permuted again: its cycle leads back below. */
void qk_shuffle_run(const qk_shuffle *shuffle, uint64_t first, size_t count, uint64_t *shuffled) {
  uint64_t walking[QK_LONGEST_SHUFFLE_RUN];
  size_t indices[QK_LONGEST_SHUFFLE_RUN];
  for (size_t i = 0; i < count; i++) {
    walking[i] = first + i;
    indices[i] = i;
  }
  while (count) {
    permute(shuffle, walking, count);
    size_t left = 0;
    for (size_t i = 0; i < count; i++) {
      const uint64_t value = walking[i];
      shuffled[indices[i]] = walking[left] = value;
      indices[left] = indices[i];
      left += value >= shuffle->size;
    }
    count = left;
  }
}
