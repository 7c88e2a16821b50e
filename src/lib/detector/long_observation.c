#include "detector/long_observation.h"

#include "orbit/wen_marks.h"
#include "physics/constants.h"

#define LONGEST_MISSION (20 * QK_YEAR)

bool qk_observation_is_long(const qk_hearing *hearing, double seconds, bool *is_long) {
  const qk_track *track = &hearing->signal->track;
  const qk_band band = hearing->noise->band;
  qk_observation observed;
  *is_long = false;
  if (hearing->noise->noise.observing_time <= LONGEST_MISSION)
    return true;
  if (!qk_observation_of(hearing, seconds, &observed))
    return false;
  if (-observed.from * seconds <= LONGEST_MISSION)
    return true;
  const qk_interval in_band =
      qk_between(observed.interval, qk_place_of_wen(track, QK_TWO_PI * band.lowest * seconds),
                 qk_place_of_wen(track, QK_TWO_PI * band.highest * seconds));
  *is_long =
      in_band.length > 0 && qk_track_across(track, in_band).of[QK_TIME] * seconds > LONGEST_MISSION;
  return true;
}
