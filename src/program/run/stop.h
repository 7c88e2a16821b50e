/* Requests to stop: SIGUSR1, SIGTERM, SIGINT, and the end of the time allowed. */
#ifndef QK_STOP_H
#define QK_STOP_H

#include "base/error.h"

#include <signal.h>

/* The signal that asked, SIGALRM for the time limit, or 0. */
extern volatile sig_atomic_t qk_stop_signal;

/* Installs the signal handlers, and a timer for `max_seconds`, which may be infinite. */
bool qk_stop_arm(double max_seconds, qk_error *error);

/* While set, Ctrl-C ends the process at once, as a stopped run. For long work that has written
 * nothing. */
void qk_stop_at_once(bool is_set);

const char *qk_stop_reason(int signal_number);

/* Whether the signal means that the allotted time ran out, so that the next run would be stopped
 * just as early. SIGUSR1 is a batch scheduler's warning of that. */
static inline bool qk_stop_is_time_limit(int signal_number) {
  return signal_number == SIGALRM || signal_number == SIGUSR1;
}

/* Seconds on a clock that never jumps. */
double qk_seconds_now(void);

#endif
