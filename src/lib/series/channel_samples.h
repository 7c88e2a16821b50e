/* A binary's time series in a detector's channels: h = F₊ h₊(t + n·r) + F× h×(t + n·r). With finite
 * arms, each arm's term is its mean over the light's way out and back. */
#ifndef QK_CHANNEL_SAMPLES_H
#define QK_CHANNEL_SAMPLES_H

#include "response/antenna.h"
#include "series/time_grid.h"

typedef struct {
  qk_sampler *sampler; /* open for h₊ and h×, over the grid and qk_longest_advance beyond it */
  const qk_time_grid *grid;
  double anchor_sample; /* as for qk_sampler_fill */
  qk_epoch epoch;
  qk_wave_frame frame;
  size_t site_count;
  const qk_site *const *sites;
  qk_scratch *memory;
} qk_channel_sampler;

/* The most by which a site sees a wave before or after the origin does, in seconds. */
double qk_longest_advance(const qk_site *site);

/* `count` samples of the grid from `first` on, which must be a multiple of QK_BLOCK. Each channel
 * of each site in turn gets a row, `stride` values after the last. False when out of memory. */
bool qk_sample_channels(const qk_channel_sampler *sampler, uint64_t first, size_t count,
                        double *channels, size_t stride);

#endif
