/* What the benchmark's workloads share. */
#ifndef QK_WORKLOADS_H
#define QK_WORKLOADS_H

#include "pipeline/driver.h"

#define EXPORT __attribute__((visibility("default")))

/* The one that QKEP_SIMD names, or the best. */
const qk_kernel *chosen_kernel(void);

#endif
