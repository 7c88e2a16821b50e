#include "pipeline/strain.h"

#include "base/nan.h"
#include "series/channel_samples.h"

/* The error allowed in the time at which a line has a frequency, in seconds. In that time the
 * Earth's turn changes a pattern by 4e-4 at the most. */
#define TIME_TOLERANCE 3.0

bool qk_driver_strain_samples(qk_driver *d, const qk_request *request, uint64_t first, size_t count,
                              double *channels, size_t stride) {
  const qk_detector_list *list = &d->setup->detectors;
  const double *v = d->binary.record.point.value;
  if (!qk_has_orbit(d->binary.record.status)) {
    for (size_t k = 0; k < qk_channel_count(list); k++)
      qk_fill_with_nan(channels + k * stride, count * sizeof *channels);
    return true;
  }
  const qk_site *sites[QK_MOST_INSTRUMENTS];
  for (size_t k = 0; k < list->instrument_count; k++)
    sites[k] = &qk_instrument(list, k)->site;
  const qk_channel_sampler sampler = {&d->sampler,
                                      &d->grid,
                                      request->time.align_end ? d->grid.samples : 0,
                                      qk_epoch_at(v[QK_GEOCENT_TIME]),
                                      qk_wave_frame_at(v[QK_RA], v[QK_DEC], v[QK_PSI]),
                                      list->instrument_count,
                                      sites,
                                      &d->strain.memory};
  return qk_sample_channels(&sampler, first, count, channels, stride);
}

bool qk_driver_strain_frequencies(qk_driver *d, const qk_request *request, size_t count,
                                  const double *frequencies, double complex *channels) {
  const qk_detector_list *list = &d->setup->detectors;
  if (!qk_has_orbit(d->binary.record.status)) {
    qk_fill_with_nan(channels, qk_channel_count(list) * count * sizeof *channels);
    return true;
  }
  qk_channel_series_aim(&d->strain, &d->binary, TIME_TOLERANCE);
  d->strain.sum.station_count = list->instrument_count;
  for (size_t k = 0; k < list->instrument_count; k++)
    d->strain.sum.stations[k] = (qk_station){&qk_instrument(list, k)->site, -INFINITY, INFINITY};
  return qk_binary_strain(&d->binary, &d->work, &d->strain, count, frequencies, &request->transform,
                          channels);
}
