/* The handlers only record the signal; the ranks act on it between points. */
#include "run/stop.h"

#include "run/options.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

volatile sig_atomic_t qk_stop_signal;

static volatile sig_atomic_t at_once;

static void on_signal(int number) {
  static const char message[] =
      "qkep: stopped by SIGINT while reading the study; nothing was written\n";
  qk_stop_signal = number;
  if (at_once && number == SIGINT) {
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    _exit(QK_EXIT_STOPPED);
  }
}

void qk_stop_at_once(bool is_set) {
  at_once = is_set;
  if (is_set && qk_stop_signal == SIGINT)
    on_signal(SIGINT);
}

static bool handle(int number, void (*handler)(int)) {
  /* A second Ctrl-C kills at once, which the file survives. */
  struct sigaction action = {.sa_handler = handler,
                             .sa_flags = SA_RESTART | (number == SIGINT ? (int)SA_RESETHAND : 0)};
  return sigemptyset(&action.sa_mask) == 0 && sigaction(number, &action, NULL) == 0;
}

bool qk_stop_arm(double max_seconds, qk_error *error) {
  /* Ignored, SIGXFSZ becomes a write error that can be reported, and a closed log harms nothing. */
  bool ok = handle(SIGUSR1, on_signal) && handle(SIGTERM, on_signal) && handle(SIGINT, on_signal) &&
            handle(SIGALRM, on_signal) && handle(SIGXFSZ, SIG_IGN) && handle(SIGPIPE, SIG_IGN);
  if (ok && max_seconds < 1e9) {
    const long long microseconds = llround(max_seconds * 1e6) + 1;
    const struct itimerval timer = {.it_value = {microseconds / 1000000, microseconds % 1000000}};
    ok = setitimer(ITIMER_REAL, &timer, NULL) == 0;
  }
  return ok || QK_FAIL(error, "cannot set up signals: %s", strerror(errno));
}

const char *qk_stop_reason(int signal_number) {
  switch (signal_number) {
  case SIGALRM:
    return "--max-time";
  case SIGUSR1:
    return "SIGUSR1";
  case SIGINT:
    return "SIGINT";
  default:
    return "SIGTERM";
  }
}

double qk_seconds_now(void) {
  struct timespec now = {0};
  (void)clock_gettime(CLOCK_MONOTONIC, &now); /* cannot fail for this clock */
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
