/* The spins and the rotation of the orbit's plane along a track, or on a fixed orbit. They are
 * integrated only as far as they are asked for, in steps that do not depend on what is asked.
 *
 * A position is ln x on a track, as in orbit/track.h, and the time on a fixed orbit. Past a track's
 * end, if a merger follows, the couplings stay as they are there, and the position grows by the
 * time that the same precession would take at that end. */
#ifndef QK_SPIN_TRACK_H
#define QK_SPIN_TRACK_H

#include "orbit/track.h"
#include "physics/rotation.h"
#include "physics/spin_equations.h"

/* The couplings over one of the track's panels, per unit of the position. */
typedef struct {
  double middle, half; /* they are polynomials in (position − middle) / half */
  int count;
  qk_spin_couplings terms[QK_PANEL_NODES];
} qk_spin_span;

/* Starts as zeros, and can be begun again. */
typedef struct {
  const qk_track *track; /* NULL on a fixed orbit */
  const qk_bodies *bodies;
  bool outlasts_track;
  double origin; /* the position at which the spins are given, and the rotation is none */
  qk_spin_constants constants;
  qk_spin_span steady; /* of a fixed orbit, or past the track's end */
  qk_scratch spans[2]; /* as the track's panels */
  size_t span_count[2];
  struct {
    qk_scratch steps;
    size_t count;
    double edge;         /* where they end, */
    qk_spin_state state; /* and the solution there */
  } sides[2];            /* after the origin, and before it */
  qk_scratch recent;     /* the series of the steps that were last used */
  size_t recent_count;
} qk_spin_track;

/* For a spin track whose members are set up to `origin`. `last` is the fixed orbit, or the track's
 * end. The track may be run further back afterwards. */
void qk_spin_track_begin(qk_spin_track *spins, const qk_resummed *orbit, qk_shape_and_size last,
                         const qk_spin_state *state);
void qk_spin_track_release(qk_spin_track *spins);

/* About how many steps lie between two positions, found without taking them. Those past a track's
 * end are few, and are not counted. */
double qk_spin_steps_between(const qk_spin_track *spins, double from, double to);

/* Whether the positions, and the way to them from the origin, take at most QK_MOST_SPIN_STEPS. */
bool qk_spins_can_reach(const qk_spin_track *spins, double from, double to);

/* The rest take only positions that can be reached, and are false only when out of memory. */
bool qk_spins_at(qk_spin_track *spins, double position, qk_spin_state *state);

/* It is quickest if neighbours in the list are near each other. */
bool qk_rotations_at(qk_spin_track *spins, size_t count, const double *positions,
                     qk_spinor *rotations);

/* What differences of the rotation need, at a position on the track. */
typedef struct {
  double spacing;         /* of the positions, which is a small part of a step */
  qk_spinor rotations[3]; /* before the position, at it, and after it */
  double rate_squared;    /* of the precession about J, per unit of the position */
} qk_rotation_stencil;

bool qk_rotation_around(qk_spin_track *spins, double position, qk_rotation_stencil *stencil);

#endif
