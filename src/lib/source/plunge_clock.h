/* How far precession has gone at a time after the join. The spins' equations keep their couplings
 * of the join, and all their slopes are multiplied by (Ω/Ω_join)^(5/3), with the circular merger's
 * Ω. So they need only the integral of that factor over time, which this clock reads. */
#ifndef QK_PLUNGE_CLOCK_H
#define QK_PLUNGE_CLOCK_H

#include "source/merger.h"

enum { QK_PLUNGE_PANELS = 8 };

typedef struct {
  double edges[QK_PLUNGE_PANELS + 1];                 /* times since the join */
  double terms[QK_PLUNGE_PANELS][QK_PANEL_NODES + 1]; /* Chebyshev's series between them */
} qk_plunge_clock;

/* For a merger that has been joined to the track. */
void qk_plunge_clock_of(const qk_merger *merger, const qk_track *track, qk_plunge_clock *clock);

/* The integral from the join to a time since then, which is at most the merger's duration. */
double qk_plunge_clock_at(const qk_plunge_clock *clock, double time);

#endif
