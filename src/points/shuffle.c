#include "points/shuffle.h"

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

/* A Feistel network permutes the next power of two; walking its cycle leads back below `size`. */
uint64_t qk_shuffled(const qk_shuffle *shuffle, uint64_t index) {
  const uint64_t low_mask = ((uint64_t)1 << shuffle->low_bits) - 1;
  const uint64_t high_mask = ((uint64_t)1 << shuffle->high_bits) - 1;
  uint64_t low = index & low_mask;
  uint64_t high = index >> shuffle->low_bits;
  do {
    for (int round = 0; round < QK_SHUFFLE_ROUNDS; round += 2) {
      high = (high + qk_mix(low ^ shuffle->keys[round])) & high_mask;
      low = (low + qk_mix(high ^ shuffle->keys[round + 1])) & low_mask;
    }
    index = high << shuffle->low_bits | low;
  } while (index >= shuffle->size);
  return index;
}
