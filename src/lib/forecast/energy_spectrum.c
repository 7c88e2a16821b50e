/* Takes the power that the averaged SNR tabulates in cells of ln ω, before any noise weights it,
 * and shares it among the bins. A cell is 1/QK_CELLS_PER_E_FOLD wide, and ω is in 1/M. */
#include "forecast/energy_spectrum.h"

#include "forecast/cut_merger.h"
#include "forecast/observation.h"
#include "physics/constants.h"

/* In ln f. Narrower bins resolve the harmonics that a passage's continuous spectrum smooths over.
 */
#define NARROWEST_SMOOTH_BIN 0.05
/* In ln ω, of the bands in which a merger is cut at the signal's start. */
#define CUT_BAND_WIDTH 0.25
/* S_n rises by this factor within an e-fold on either side of such a band's centre. */
#define CUT_BAND_CONTRAST 1e6

/* The bins, measured in the cells of ln ω. */
typedef struct {
  double first, width;
  size_t count;
  double *sums;
} bins_in_cells;

/* Adds to the bins the part between `from` and `to` of a sweep's power, which is spread evenly
 * from its `low` to its `high`. All four are in cells. */
static void spread(const bins_in_cells *bins, qk_sweep sweep, double from, double to) {
  const double width = fmax(sweep.high - sweep.low, 1e-9);
  const double low = (fmax(sweep.low, from) - bins->first) / bins->width;
  const double high =
      fmin((fmin(sweep.low + width, to) - bins->first) / bins->width, (double)bins->count);
  if (!(high > fmax(0, low)))
    return;
  for (size_t k = (size_t)fmax(0, low); (double)k < high; k++)
    bins->sums[k] +=
        sweep.power * (fmin(high, (double)k + 1) - fmax(low, (double)k)) * bins->width / width;
}

/* Adds a share of the power that lies between two values of ln ω. */
static void add_power(const bins_in_cells *bins, const qk_power *power, double share, double from,
                      double to) {
  const double *cells = power->cells.data;
  for (int k = 0; k < power->count; k++)
    if (cells[k] > 0)
      spread(bins, (qk_sweep){power->first + k, power->first + k + 1, .power = share * cells[k]},
             from, to);
  const qk_sweep *narrow = power->narrow.data;
  for (size_t k = 0; k < power->narrow_count; k++)
    spread(bins, (qk_sweep){narrow[k].low, narrow[k].high, .power = share * narrow[k].power}, from,
           to);
}

/* A signal that starts among the samples of its merger's FFT has only what comes after. That share
 * is found band by band, as for a detector, since a cut in time would spread power to all bins. */
static bool add_cut_merger(const bins_in_cells *bins, const qk_track_power *power, double start,
                           qk_workspace *work) {
  const qk_merger_spectra *ffts = &power->merger_ffts;
  const double lowest = log(QK_PI / ((double)ffts->size * ffts->step));
  const int count = (int)ceil(log((double)ffts->size) / CUT_BAND_WIDTH);
  for (int band = 0; band < count; band++) {
    const double from = lowest + band * CUT_BAND_WIDTH;
    const double f = exp(from + CUT_BAND_WIDTH / 2) / QK_TWO_PI;
    const double curve[] = {f / M_E, CUT_BAND_CONTRAST, f, 1, f * M_E, CUT_BAND_CONTRAST};
    double share = 0;
    if (!qk_observed_share(ffts, start, INFINITY, work,
                           &(qk_noise){.curve = curve, .curve_rows = 3}, 1, &share))
      return false;
    add_power(bins, &power->merger, share, QK_CELLS_PER_E_FOLD * from,
              QK_CELLS_PER_E_FOLD * (from + CUT_BAND_WIDTH));
  }
  return true;
}

bool qk_find_energy_spectrum(qk_signal *signal, qk_workspace *work, qk_power_store *powers,
                             double scale, const qk_frequency_bins *bins, double *spectrum) {
  const double seconds = signal->source.mass_seconds;
  qk_noise_cells band = {.band = {bins->min, bins->max}};
  const qk_observed_signal observed = {.signal = signal,
                                       .work = work,
                                       .powers = powers,
                                       .noise = &band,
                                       .observation.duration = INFINITY,
                                       .least_seconds = seconds};
  qk_observed_part whole;
  if (!qk_observed_part_of(&observed, seconds, &whole))
    return false;
  const double width = log(bins->max / bins->min) / (double)bins->count;
  qk_power_request request = qk_power_request_of(&observed, &whole);
  request.prefers_passages &= width > NARROWEST_SMOOTH_BIN;
  const qk_track_power *power = qk_power_of(powers, signal, work, &request);
  if (!power)
    return false;
  const bins_in_cells cells = {QK_CELLS_PER_E_FOLD * log(request.lowest),
                               QK_CELLS_PER_E_FOLD * width, bins->count,
                               memset(spectrum, 0, bins->count * sizeof *spectrum)};
  add_power(&cells, &power->strong, 1, -INFINITY, INFINITY);
  add_power(&cells, &power->faint, 1, -INFINITY, INFINITY);
  if (whole.has_merger && whole.from <= power->merger_ffts.start)
    add_power(&cells, &power->merger, 1, -INFINITY, INFINITY);
  else if (whole.has_merger && !add_cut_merger(&cells, power, whole.from, work))
    return false;
  for (size_t k = 0; k < bins->count; k++)
    spectrum[k] *=
        scale * scale * seconds / (8 * QK_PI * qk_bin_frequency(bins, (double)k) * expm1(width));
  return true;
}
