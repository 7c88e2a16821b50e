/* Chooses the kernel for this processor, or the one that the variable QKEP_SIMD names. */
#include "kernel/kernel.h"

#include <stdlib.h>
#include <strings.h>

extern const qk_kernel qk_kernel_scalar, qk_kernel_portable, qk_kernel_avx2, qk_kernel_avx512;

const qk_kernel *qk_kernel_for(qk_simd simd) {
#ifdef __x86_64__
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (simd == QK_AVX2 && avx2)
    return &qk_kernel_avx2;
  if (simd == QK_AVX512 && avx2 && __builtin_cpu_supports("avx512f") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
    return &qk_kernel_avx512;
#endif
  if (simd == QK_PORTABLE)
    return &qk_kernel_portable;
  return simd == QK_SCALAR ? &qk_kernel_scalar : NULL;
}

qk_simd qk_simd_named(const char *name) {
  static const char *const names[QK_SIMD_COUNT] = {"scalar", "portable", "avx2", "avx512"};
  qk_simd simd = 0;
  while (simd < QK_SIMD_COUNT && strcasecmp(name, names[simd]) != 0)
    simd++;
  return simd;
}

bool qk_simd_choose(qk_simd *simd, bool *forced, qk_error *error) {
  const char *name = getenv("QKEP_SIMD");
  *forced = name && *name;
  if (!*forced) {
    *simd = QK_AVX512;
    while (!qk_kernel_for(*simd))
      --*simd;
    return true;
  }
  *simd = qk_simd_named(name);
  if (*simd == QK_SIMD_COUNT)
    return QK_FAIL(error, "QKEP_SIMD=%s: expected scalar, portable, avx2 or avx512", name);
  return qk_kernel_for(*simd) ||
         QK_FAIL(error, "QKEP_SIMD=%s: this processor lacks those instructions", name);
}
