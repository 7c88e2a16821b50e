#include "api/interrupt.h"

#include <time.h>

/* The host is asked seldom, since Python must take its global lock to reply, which can take 5
 * ms. */
#define SECONDS_BETWEEN_ASKING 0.1

/* The exact clock would cost a twentieth of the cheapest binary. */
#ifdef CLOCK_MONOTONIC_COARSE
#define QUICK_CLOCK CLOCK_MONOTONIC_COARSE
#else
#define QUICK_CLOCK CLOCK_MONOTONIC
#endif

bool qk_host_interrupts(void *interrupt) {
  qk_host_interrupt *host = interrupt;
  struct timespec time;
  if (!host->must_stop || host->has_stopped || clock_gettime(QUICK_CLOCK, &time) != 0)
    return host->has_stopped;
  const double now = (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
  if (now - host->last_asked >= SECONDS_BETWEEN_ASKING) {
    host->last_asked = now;
    host->has_stopped = host->must_stop(host->context) != 0;
  }
  return host->has_stopped;
}
