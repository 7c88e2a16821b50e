#include "api/gsl_guard.h"

#include <gsl/gsl_errno.h>
#include <stdlib.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static qk_gsl_guard *guards;
static gsl_error_handler_t *host_handler; /* NULL for GSL's own */

/* A default mutex that is used in pairs cannot fail. */
static void lock(void) {
  (void)pthread_mutex_lock(&mutex);
}

static void unlock(void) {
  (void)pthread_mutex_unlock(&mutex);
}

static void handle_error(const char *reason, const char *file, int line, int code) {
  lock();
  const qk_gsl_guard *guard = guards;
  while (guard && !pthread_equal(guard->thread, pthread_self()))
    guard = guard->next;
  gsl_error_handler_t *handler = host_handler;
  unlock();
  if (guard)
    return;
  if (!handler) { /* the host's own use of GSL, which expects the default */
    gsl_stream_printf("ERROR", file, line, reason);
    abort();
  }
  handler(reason, file, line, code);
}

static void give_back(void) {
  gsl_error_handler_t *current = gsl_set_error_handler(host_handler);
  if (current != handle_error) /* the host has set another meanwhile */
    (void)gsl_set_error_handler(current);
}

/* Resets the guards in a forked child, in which the guarded threads do not exist. */
static void after_fork(void) {
  if (guards)
    give_back();
  guards = NULL;
  unlock();
}

__attribute__((constructor)) static void watch_forks(void) {
  (void)pthread_atfork(lock, unlock, after_fork); /* only a fork during a call depends on it */
}

void qk_gsl_guard_begin(qk_gsl_guard *guard) {
  lock();
  *guard = (qk_gsl_guard){pthread_self(), guards};
  guards = guard;
  gsl_error_handler_t *previous = gsl_set_error_handler(handle_error);
  if (previous != handle_error)
    host_handler = previous;
  unlock();
}

void qk_gsl_guard_end(qk_gsl_guard *guard) {
  lock();
  qk_gsl_guard **link = &guards;
  while (*link != guard)
    link = &(*link)->next;
  *link = guard->next;
  if (!guards)
    give_back();
  unlock();
}
