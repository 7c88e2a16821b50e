/* Tests whether an SNR rests on a longer observation than any mission could make. */
#include "forecast/long_observation.h"

#include "orbit/wen_marks.h"
#include "physics/constants.h"

#define LONGEST_MISSION (20 * QK_YEAR)

bool qk_observation_is_long(const qk_observed_signal *observed, double seconds, bool *is_long) {
  const qk_track *track = &observed->signal->track;
  const qk_band band = observed->noise->band;
  qk_observed_part part;
  *is_long = false;
  if (observed->observation.duration <= LONGEST_MISSION)
    return true;
  if (!qk_observed_part_of(observed, seconds, &part))
    return false;
  if (-part.from * seconds <= LONGEST_MISSION)
    return true;
  const qk_interval in_band =
      qk_between(part.interval, qk_log_x_of_wen(track, QK_TWO_PI * band.lowest * seconds),
                 qk_log_x_of_wen(track, QK_TWO_PI * band.highest * seconds));
  *is_long =
      in_band.length > 0 && qk_track_across(track, in_band).of[QK_TIME] * seconds > LONGEST_MISSION;
  return true;
}
