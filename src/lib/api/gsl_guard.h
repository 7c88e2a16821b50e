/* GSL reports a failed allocation to one handler for the whole process, which by default aborts.
 * Between these two calls, this thread's errors are only returned. Other threads' still reach the
 * host's handler, which is put back when no thread is between them. */
#ifndef QK_GSL_GUARD_H
#define QK_GSL_GUARD_H

#include <pthread.h>

/* A guard lives on the caller's stack. Thread-local storage would not do: a loaded library's is
 * allocated on first use, and a failure there aborts. */
typedef struct qk_gsl_guard {
  pthread_t thread;
  struct qk_gsl_guard *next;
} qk_gsl_guard;

void qk_gsl_guard_begin(qk_gsl_guard *guard);
void qk_gsl_guard_end(qk_gsl_guard *guard);

#endif
