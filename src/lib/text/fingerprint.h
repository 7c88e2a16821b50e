/* A 64-bit digest that tells accidental changes apart. Result files hold these digests and sampled
 * points depend on the mixer, so neither may change. */
#ifndef QK_FINGERPRINT_H
#define QK_FINGERPRINT_H

#include <stdint.h>
#include <string.h>

/* The SplitMix64 step: a bijection in which every bit of input reaches every bit of output. */
static inline uint64_t qk_mix(uint64_t word) {
  word += 0x9e3779b97f4a7c15U;
  word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9U;
  word = (word ^ word >> 27) * 0x94d049bb133111ebU;
  return word ^ word >> 31;
}

static inline uint64_t qk_fingerprint_numbers(uint64_t digest, const double *values, size_t count) {
  for (size_t i = 0; i < count; i++) {
    uint64_t bits;
    memcpy(&bits, &values[i], sizeof bits);
    digest = qk_mix(digest ^ bits);
  }
  return digest;
}

static inline uint64_t qk_fingerprint_text(uint64_t digest, const char *text, size_t size) {
  digest = qk_mix(digest ^ size);
  for (size_t start = 0; start < size; start += 8) {
    uint64_t word = 0;
    for (size_t i = start; i < size && i < start + 8; i++)
      word = word << 8 | (unsigned char)text[i];
    digest = qk_mix(digest ^ word);
  }
  return digest;
}

/* The digest of one sequence followed by another of `count` items, from the digests of the two.
 * It is a polynomial in the items' own digests, so it does not depend on where they are parted. */
static inline uint64_t qk_digest_join(uint64_t first, uint64_t second, uint64_t count) {
  for (uint64_t power = 0xd1342543de82ef95U; count; count >>= 1, power *= power)
    first *= count & 1 ? power : 1;
  return first + second;
}

#endif
