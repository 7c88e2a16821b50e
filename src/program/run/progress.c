/* Draws the progress bar or line, with the time left estimated from this run's rate so far. */
#include "run/progress.h"

#include "run/stop.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Open MPI 5 holds text back until a newline comes. The cursor goes up first, so it stays put. */
#define END_OF_BAR "\033[K\033[A\n"

qk_duration_text qk_format_duration(double seconds) {
  qk_duration_text duration;
  char *text = duration.text;
  const size_t size = sizeof duration.text;
  if (seconds < 60)
    (void)snprintf(text, size, "%.*f s", seconds < 1 ? 2 : 1, seconds);
  else if (seconds < 3600)
    (void)snprintf(text, size, "%.0f min %.0f s", floor(seconds / 60), floor(fmod(seconds, 60)));
  else if (seconds < 2 * 86400)
    (void)snprintf(text, size, "%.0f h %.0f min", floor(seconds / 3600),
                   floor(fmod(seconds, 3600) / 60));
  else
    (void)snprintf(text, size, "%.3g days", seconds / 86400);
  return duration;
}

/* mpirun gives its ranks a pipe for standard error, so look at where its own goes. */
static bool on_terminal(void) {
  const char *type = getenv("TERM");
  if (type && strcmp(type, "dumb") == 0)
    return false;
  if (isatty(STDERR_FILENO) || !getenv("OMPI_COMM_WORLD_SIZE"))
    return isatty(STDERR_FILENO);
  char link[64];
  char target[64] = "";
  (void)snprintf(link, sizeof link, "/proc/%ld/fd/2", (long)getppid());
  return readlink(link, target, sizeof target - 1) > 0 &&
         (strncmp(target, "/dev/pts/", 9) == 0 || strncmp(target, "/dev/tty", 8) == 0);
}

qk_progress qk_progress_start(uint64_t first, uint64_t total, bool silent) {
  const bool terminal = on_terminal();
  const double now = qk_seconds_now();
  return (qk_progress){
      silent, terminal, false, total, (double)first, now, now + (terminal ? 0.5 : 5)};
}

void qk_progress_update(qk_progress *p, double done) {
  const double now = qk_seconds_now();
  if (p->silent || now < p->next_report || done <= p->first)
    return;
  const double elapsed = now - p->started;
  const double share = done / (double)p->total;
  const qk_duration_text left =
      qk_format_duration(elapsed * ((double)p->total - done) / (done - p->first));
  if (p->terminal) {
    static const char full[] = "##############################";
    const int width = sizeof full - 1;
    (void)fprintf(stderr, "\r[%-*.*s] %5.1f%%  %s left" END_OF_BAR, width, (int)(share * width),
                  full, 100 * share, left.text);
    p->bar_shown = true;
  } else {
    (void)fprintf(stderr, "qkep: %.0f of %" PRIu64 " points (%.1f%%), %s left\n", floor(done),
                  p->total, 100 * share, left.text);
  }
  p->next_report = now + (p->terminal ? 0.2 : fmin(elapsed, 600));
}

void qk_progress_end(qk_progress *p) {
  if (p->bar_shown)
    (void)fputs("\r" END_OF_BAR, stderr);
  p->bar_shown = false;
}
