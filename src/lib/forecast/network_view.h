/* Several detectors that observe one source at its position: their channels, each channel's noise,
 * and one stand-in for them all, by which a quadrature is laid. */
#ifndef QK_NETWORK_VIEW_H
#define QK_NETWORK_VIEW_H

#include "detector/detector.h"
#include "forecast/quadrature.h"
#include "response/mean_response.h"
#include "series/channel_series.h"

/* Starts as zeros. */
typedef struct {
  qk_channel_series series;
  const qk_detector *members[QK_MOST_INSTRUMENTS]; /* one for each station of the series */
  /* Its 1/S_n is about the sum of the members', and its observation covers all of theirs. */
  qk_detector combined;
  qk_scratch rows;
  qk_response_table responses;
} qk_network_view;

void qk_network_view_release(qk_network_view *view);

/* Turns some of the list's instruments, which have sites, to a decaying binary with a position.
 * False when out of memory. */
bool qk_view_network(qk_network_view *view, const qk_detector_list *list, qk_members members,
                     const qk_binary *binary);

/* Tells a quadrature that is being laid where the members' bands end. False when out of memory. */
bool qk_add_band_edges(const qk_network_view *view, qk_quadrature *quadrature);

/* The noise N of each of a detector's channels, in 1/Hz, where the averaged sensitivity is
 * `averaged`. */
double qk_channel_noise(const qk_detector *detector, double frequency, double averaged,
                        qk_response_table *responses);

/* 4 Δf / N of one member, at the frequencies of a quadrature that was laid for `combined`. */
void qk_member_weights(qk_network_view *view, size_t member, const qk_quadrature *quadrature,
                       double *weights);

#endif
