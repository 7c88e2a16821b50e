/* GSL reports a failed allocation to one handler for the whole process, which by default aborts.
 * Between these two calls, this thread's errors are only returned. Other threads' still reach the
 * host's handler, which is put back when no thread is between them. */
#ifndef QK_GSL_GUARD_H
#define QK_GSL_GUARD_H

#include <pthread.h>

/* On the caller's stack: a loaded library's thread-local storage is allocated, and that can abort.
 */
typedef struct qk_gsl_guard {
  pthread_t thread;
  struct qk_gsl_guard *next;
} qk_gsl_guard;

void qk_gsl_guard_begin(qk_gsl_guard *guard);
void qk_gsl_guard_end(qk_gsl_guard *guard);

#endif
