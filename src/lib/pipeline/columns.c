#include "pipeline/columns.h"

#include "pipeline/neighbour_columns.h"

#include <string.h>

#define POINT(type, member, needs) type, QK_PER_POINT, offsetof(qk_record, member), needs
#define GRID(type, member, needs)                                                                  \
  type, QK_PER_POINT, offsetof(qk_driver, grid.member), QK_NEEDS_TIME | (needs)
#define ALWAYS(member) POINT(QK_FLOAT64, member, 0)
#define WITH_MASS(member) POINT(QK_FLOAT64, diagnostics.member, QK_NEEDS_MASS)
#define REFERENCE(member) POINT(QK_FLOAT64, reference.member, QK_NEEDS_REFERENCE)
#define SPECTRUM(type, member, needs) POINT(type, spectrum.member, QK_NEEDS_SPECTRUM | (needs))
#define INSPIRAL(member, needs) POINT(QK_FLOAT64, inspiral.member, QK_NEEDS_DECAY | (needs))
#define MERGER(member, needs) POINT(QK_FLOAT64, merger.member, QK_NEEDS_MERGER | (needs))
#define MARK(member, needs)                                                                        \
  QK_FLOAT64, QK_PER_MARK, offsetof(qk_record, inspiral.member), QK_NEEDS_MARKS | (needs)
#define NODE(member, needs)                                                                        \
  QK_FLOAT64, QK_PER_NODE, offsetof(qk_track_node, member), QK_NEEDS_TRACK | (needs)
#define FREQUENCY(polarisation) QK_COMPLEX128, QK_PER_FREQUENCY, polarisation, QK_NEEDS_FREQUENCIES
#define DETECTION(type, member, needs)                                                             \
  type, QK_PER_INSTRUMENT, offsetof(qk_detection, member), QK_NEEDS_INSTRUMENTS | (needs)
#define NETWORK(type, member, needs)                                                               \
  type, QK_PER_NETWORK, offsetof(qk_network_detection, member),                                    \
      QK_NEEDS_INSTRUMENTS | QK_NEEDS_NETWORKS | (needs)
#define DRIVER(type, member, needs) type, QK_PER_POINT, offsetof(qk_driver, member), needs
/* The group `detector` is the first of the list of detectors. */
#define SINGLE(type, member, needs) DRIVER(type, detections[0].member, QK_NEEDS_DETECTOR | (needs))
#define EFFECTIVE(member) DRIVER(QK_FLOAT64, effective_spins.member, QK_NEEDS_PRECESSION)
#define TILTS (QK_NEEDS_PRECESSION | QK_NEEDS_TILTS)
#define AT_END(member) DRIVER(QK_FLOAT64, end_spins.member, TILTS | QK_NEEDS_DECAY)
#define STABILITY(type, member, needs) DRIVER(type, stability.member, QK_NEEDS_STABILITY | (needs))
#define STATIONARY (QK_NEEDS_SPECTRUM | QK_NEEDS_FIXED_ORBIT)
#define SAMPLE(member, needs) QK_FLOAT64, QK_PER_SAMPLE, offsetof(qk_samples, member), needs
#define LINE(type, member, needs)                                                                  \
  type, QK_PER_LINE, offsetof(qk_line, member), QK_NEEDS_SPECTRUM | (needs)

_Static_assert(offsetof(qk_driver, binary.record) == 0,
               "offsets into the record are used as offsets into the driver");

/* clang-format off */
static const qk_column results[] = {
  {"elements", "binding_energy", "1", "binding energy per reduced mass", ALWAYS(elements.binding_energy)},
  {"elements", "angular_momentum", "M", "orbital angular momentum per reduced mass", ALWAYS(elements.angular_momentum)},
  {"elements", "a_r", "M", "semi-major axis", ALWAYS(elements.a_r)},
  {"elements", "e_r", "1", "radial eccentricity", ALWAYS(elements.e_r)},
  {"elements", "e_t", "1", "time eccentricity", ALWAYS(elements.e_t)},
  {"elements", "e_phi", "1", "angular eccentricity", ALWAYS(elements.e_phi)},
  {"elements", "n", "1/M", "mean motion", ALWAYS(elements.n)},
  {"elements", "f_v_u", "1", "coefficient of v - u in the Kepler equation", ALWAYS(elements.f_v_u)},
  {"elements", "f_v", "1", "coefficient of sin v in the Kepler equation", ALWAYS(elements.f_v)},
  {"elements", "g_2v", "1", "coefficient of sin 2v in the phase", ALWAYS(elements.g_2v)},
  {"elements", "g_3v", "1", "coefficient of sin 3v in the phase", ALWAYS(elements.g_3v)},

  {"diagnostics", "phi_over_2pi", "1", "turns in one radial period", ALWAYS(diagnostics.phi_over_2pi)},
  {"diagnostics", "periastron_advance", "1", "periastron advance k = Phi/2pi - 1", ALWAYS(elements.advance)},
  {"diagnostics", "advance_1pn", "1", "1PN part of k", ALWAYS(elements.advance_parts.pn1)},
  {"diagnostics", "advance_2pn", "1", "2PN point-mass part of k", ALWAYS(elements.advance_parts.pn2)},
  {"diagnostics", "advance_so_lo", "1", "leading spin-orbit part of k", ALWAYS(elements.advance_parts.so_lo)},
  {"diagnostics", "advance_so_nlo", "1", "next-to-leading spin-orbit part of k", ALWAYS(elements.advance_parts.so_nlo)},
  {"diagnostics", "advance_ss", "1", "spin-spin part of k", ALWAYS(elements.advance_parts.ss)},
  {"diagnostics", "advance_higher", "1", "the rest of k, beyond the paper's order", POINT(QK_FLOAT64, elements.advance_higher, QK_NEEDS_RESUMMED)},
  {"diagnostics", "e_r_over_e_t", "1", "radial over time eccentricity", ALWAYS(elements.e_r_over_e_t)},
  {"diagnostics", "e_phi_over_e_t", "1", "angular over time eccentricity", ALWAYS(elements.e_phi_over_e_t)},
  {"diagnostics", "x", "1", "frequency parameter (M Omega)^(2/3)", ALWAYS(elements.x)},
  {"diagnostics", "periastron", "M", "periastron a_r (1 - e_r)", ALWAYS(elements.periastron)},
  {"diagnostics", "apastron", "M", "apastron a_r (1 + e_r)", ALWAYS(diagnostics.apastron)},
  {"diagnostics", "semilatus_rectum", "M", "semilatus rectum a_r (1 - e_r^2)", ALWAYS(elements.semilatus_rectum)},
  {"diagnostics", "chi_eff", "1", "mass-weighted aligned spin", ALWAYS(diagnostics.chi_eff)},
  {"diagnostics", "dephasing_orbits", "1", "radial periods until the neglected decay is 1 rad", ALWAYS(diagnostics.dephasing_orbits)},
  {"diagnostics", "radial_period", "s", "time from periastron to periastron", WITH_MASS(radial_period)},
  {"diagnostics", "orbital_frequency", "Hz", "mean azimuthal frequency Omega/2pi", WITH_MASS(orbital_frequency)},
  {"diagnostics", "advance_rate", "deg/yr", "rate of periastron advance", WITH_MASS(advance_rate)},

  {"inspiral", "time_to_end", "M", "time from t = 0 to the end of the inspiral", INSPIRAL(end.t, 0)},
  {"inspiral", "time_to_end_seconds", "s", "time from t = 0 to the end of the inspiral", INSPIRAL(time_to_end_seconds, QK_NEEDS_MASS)},
  {"inspiral", "orbits", "1", "turns from t = 0 to the end", INSPIRAL(orbits, 0)},
  {"inspiral", "radial_periods", "1", "radial periods from t = 0 to the end", INSPIRAL(radial_periods, 0)},
  {"inspiral", "end_x", "1", "x at the end", INSPIRAL(end.orbit.x, 0)},
  {"inspiral", "end_frequency", "Hz", "gw_frequency at the end", INSPIRAL(end_frequency, QK_NEEDS_MASS)},
  {"inspiral", "end_eccentricity", "1", "e_t at the end", INSPIRAL(end.orbit.e, 0)},
  {"inspiral", "end_reason", "1", "what ends the inspiral", POINT(QK_END_REASON, end_reason, QK_NEEDS_DECAY)},
  {"inspiral", "decay_per_orbit", "1", "growth of ln x in one radial period at t = 0", INSPIRAL(decay_per_orbit, 0)},
  {"inspiral", "snr", "1", "signal-to-noise ratio along the track, averaged over sky and orientation", SINGLE(QK_FLOAT64, snr, QK_NEEDS_DECAY)},
  {"inspiral", "snr_status", "1", "status of the signal-to-noise ratio", SINGLE(QK_PART_STATUS, snr_status, QK_NEEDS_DECAY)},
  {"inspiral", "snr_is_lower_bound", "1", "whether the signal ends, without a merger, where the detector is still sensitive", SINGLE(QK_FLAG, snr_is_lower_bound, QK_NEEDS_DECAY | QK_ADDED_LATER)},
  {"inspiral", "starts_in_band", "1", "whether the signal's start cuts off over 1% of the square of the signal-to-noise ratio", SINGLE(QK_FLAG, starts_in_band, QK_NEEDS_DECAY | QK_ADDED_LATER)},
  {"inspiral", "long_observation", "1", "whether the signal is observed in the band for over 20 years", SINGLE(QK_FLAG, long_observation, QK_NEEDS_DECAY | QK_ADDED_LATER)},
  {"inspiral", "mark_eccentricity", "1", "e_t at each mark", MARK(mark_eccentricity, 0)},
  {"inspiral", "mark_time", "M", "t at each mark", MARK(mark_time, 0)},
  {"inspiral", "mark_time_seconds", "s", "t at each mark", MARK(mark_time_seconds, QK_NEEDS_MASS)},
  {"inspiral", "mark_status", "1", "status of the values at each mark", QK_PART_STATUS, QK_PER_MARK, offsetof(qk_record, mark_status), QK_NEEDS_MARKS | QK_ADDED_LATER},

  {"merger", "merger_status", "1", "whether the binary has a merger, or why not", POINT(QK_PART_STATUS, merger_status, QK_NEEDS_MERGER)},
  {"merger", "time_to_peak", "M", "time from t = 0 to the merger's peak", MERGER(time_to_peak, 0)},
  {"merger", "time_to_peak_seconds", "s", "time from t = 0 to the merger's peak", MERGER(time_to_peak_seconds, QK_NEEDS_MASS)},
  {"merger", "final_mass", "1", "mass of the remnant, as a share of the total", MERGER(final_mass, 0)},
  {"merger", "final_spin", "1", "spin of the remnant, negative if against the orbit; with precession, its size", MERGER(final_spin, QK_NEEDS_TILTS)},
  {"merger", "ringdown_frequency", "Hz", "frequency of the remnant's (2,2) tone", MERGER(ringdown_frequency, QK_NEEDS_MASS)},
  {"merger", "damping_time_seconds", "s", "time in which that tone falls by a factor of e", MERGER(damping_time_seconds, QK_NEEDS_MASS)},

  {"precession", "precession_status", "1", "whether the spins could be followed to the track's end", DRIVER(QK_PART_STATUS, end_spins.status, TILTS)},
  {"precession", "chi_eff", "1", "mass-weighted aligned spin, where the spins are given", EFFECTIVE(chi_eff)},
  {"precession", "chi_p", "1", "effective precessing spin, where the spins are given", EFFECTIVE(chi_p)},
  {"precession", "mean_chi_1", "1", "aligned spin of body 1, averaged over precession", EFFECTIVE(mean_chi_1)},
  {"precession", "mean_chi_2", "1", "aligned spin of body 2, averaged over precession", EFFECTIVE(mean_chi_2)},
  {"precession", "end_tilt_1", "rad", "tilt of spin 1 at the track's end", AT_END(tilt_1)},
  {"precession", "end_tilt_2", "rad", "tilt of spin 2 at the track's end", AT_END(tilt_2)},
  {"precession", "end_phi_12", "rad", "azimuth of spin 2 less that of spin 1 at the track's end", AT_END(phi_12)},

  {"stability", "growth_rate", "1/M", "rate at which small tilts of the aligned spins grow at t = 0", STABILITY(QK_FLOAT64, growth_rate, 0)},
  {"stability", "unstable_from", "M", "(1 - e_t^2)/x below which small tilts grow; NaN if they never do", STABILITY(QK_FLOAT64, unstable_from, 0)},
  {"stability", "unstable_until", "M", "(1 - e_t^2)/x below which they stop growing", STABILITY(QK_FLOAT64, unstable_until, 0)},
  {"stability", "e_foldings", "1", "e-foldings of small tilts from t = 0 to the end of the inspiral", STABILITY(QK_FLOAT64, e_foldings, QK_NEEDS_DECAY)},
  {"stability", "unstable", "1", "whether small tilts grow at t = 0, or later in the inspiral", STABILITY(QK_FLAG, unstable, 0)},

  {"detection", "detector_snr", "1", "signal-to-noise ratio in each detector, averaged over sky and orientation", DETECTION(QK_FLOAT64, snr, 0)},
  {"detection", "reach_redshift", "1", "largest redshift at which the source has the reach's snr in each detector", DETECTION(QK_FLOAT64, reach_redshift, QK_NEEDS_REACH)},
  {"detection", "detection_status", "1", "status of the values of each detector", DETECTION(QK_DETECTION_STATUS, status, 0)},
  {"detection", "starts_in_band", "1", "whether the signal's start cuts off over 1% of the square of each detector's signal-to-noise ratio", DETECTION(QK_FLAG, starts_in_band, QK_ADDED_LATER)},
  {"detection", "long_observation", "1", "whether each detector observes the signal in its band for over 20 years", DETECTION(QK_FLAG, long_observation, QK_ADDED_LATER)},
  {"detection", "network_snr", "1", "sum in quadrature of all detectors' signal-to-noise ratios", DRIVER(QK_FLOAT64, network_snr, QK_NEEDS_INSTRUMENTS)},
  {"detection", "detector_drifting", "1", "whether a fixed orbit's lines would drift by more than a frequency bin in each detector", DETECTION(QK_FLAG, drifting, QK_NEEDS_FIXED_ORBIT)},
  {"detection", "optimal_snr", "1", "signal-to-noise ratio in each detector, at the source's position and orientation", DETECTION(QK_FLOAT64, optimal_snr, QK_NEEDS_POSITION)},
  {"detection", "optimal_status", "1", "status of each detector's optimal_snr", DETECTION(QK_DETECTION_STATUS, optimal_status, QK_NEEDS_POSITION)},

  {"networks", "network_optimal_snr", "1", "signal-to-noise ratio in each network, at the source's position and orientation", NETWORK(QK_FLOAT64, optimal_snr, QK_NEEDS_POSITION)},
  {"networks", "network_average_snr", "1", "signal-to-noise ratio in each network, averaged over sky and orientation", NETWORK(QK_FLOAT64, average_snr, 0)},
  {"networks", "network_reach_redshift", "1", "largest redshift at which the source has the reach's averaged snr in each network", NETWORK(QK_FLOAT64, reach_redshift, QK_NEEDS_REACH)},
  {"networks", "detection_probability", "1", "probability that each network detects the source, over all views and duty cycles", NETWORK(QK_FLOAT64, probability, QK_NEEDS_PROBABILITY)},
  {"networks", "probability_status", "1", "status of the detection probability in each network", NETWORK(QK_DETECTION_STATUS, probability_status, QK_NEEDS_PROBABILITY)},
  {"networks", "network_status", "1", "gravest status among each network's detectors and its reach", NETWORK(QK_DETECTION_STATUS, status, 0)},

  {"strain", "strain", "1", "strain in each channel of the detectors", QK_FLOAT64, QK_PER_SAMPLE, 0, QK_NEEDS_STRAIN | QK_NEEDS_TIME},
  {"strain", "strain_start", "s", "time of the strain's sample 0 since geocent_time", GRID(QK_FLOAT64, start_since_epoch, QK_NEEDS_STRAIN)},
  {"strain", "frequency_strain", "1/Hz", "Fourier transform of each channel's strain, over the time since geocent_time", QK_COMPLEX128, QK_PER_FREQUENCY, 0, QK_NEEDS_STRAIN | QK_NEEDS_FREQUENCIES},

  {"track", "x", "1", "frequency parameter along the track", NODE(moment.orbit.x, 0)},
  {"track", "gw_frequency", "Hz", "mean frequency of the (2,2) mode along the track", NODE(gw_frequency, QK_NEEDS_MASS)},
  {"track", "t", "M", "time along the track", NODE(moment.t, 0)},
  {"track", "e_t", "1", "time eccentricity along the track", NODE(moment.orbit.e, 0)},
  {"track", "periastron_advance", "1", "periastron advance along the track", NODE(periastron_advance, 0)},
  {"track", "periastron", "M", "periastron along the track", NODE(periastron, 0)},
  {"track", "mean_phase", "rad", "mean orbital phase lambda along the track", NODE(moment.mean_phase, 0)},
  {"track", "mean_anomaly", "rad", "mean anomaly along the track", NODE(moment.mean_anomaly, 0)},
  {"track", "tilt_1", "rad", "tilt of spin 1 along the track", NODE(tilts[0], TILTS)},
  {"track", "tilt_2", "rad", "tilt of spin 2 along the track", NODE(tilts[1], TILTS)},

  {"time", "step", "M", "time between samples", GRID(QK_FLOAT64, step, 0)},
  {"time", "step_seconds", "s", "time between samples", GRID(QK_FLOAT64, step_seconds, QK_NEEDS_MASS)},
  {"time", "start", "M", "t of sample 0", GRID(QK_FLOAT64, start, QK_NEEDS_DECAY)},
  {"time", "start_seconds", "s", "t of sample 0", GRID(QK_FLOAT64, start_seconds, QK_NEEDS_DECAY | QK_NEEDS_MASS)},
  {"time", "first", "1", "first sample inside the signal", GRID(QK_INT64, first, QK_NEEDS_DECAY)},
  {"time", "count", "1", "number of samples inside the signal", GRID(QK_INT64, count, QK_NEEDS_DECAY)},
  {"time", "cut_short", "1", "whether the series stops before the signal ends", GRID(QK_FLAG, cut_short, QK_NEEDS_DECAY)},
  {"time", "above_nyquist", "1", "whether the (2,2) frequency at periastron passes the Nyquist frequency", GRID(QK_FLAG, above_nyquist, QK_NEEDS_DECAY)},
  {"phasing", "r", "M", "separation", SAMPLE(r, QK_NEEDS_PHASING)},
  {"phasing", "r_dot", "c", "radial velocity", SAMPLE(r_dot, QK_NEEDS_PHASING)},
  {"phasing", "phi", "rad", "orbital phase", SAMPLE(phi, QK_NEEDS_PHASING)},
  {"phasing", "phi_dot", "1/M", "angular velocity", SAMPLE(phi_dot, QK_NEEDS_PHASING)},
  {"waveform", "h_plus", NULL, "plus polarisation", SAMPLE(h_plus, QK_NEEDS_WAVEFORM)},
  {"waveform", "h_cross", NULL, "cross polarisation", SAMPLE(h_cross, QK_NEEDS_WAVEFORM)},
  {"frequency_series", "h_plus", "1/Hz", "Fourier transform of the plus polarisation", FREQUENCY(0)},
  {"frequency_series", "h_cross", "1/Hz", "Fourier transform of the cross polarisation", FREQUENCY(1)},

  {"energy_spectrum", "power", "1/Hz^2", "|h_plus|^2 + |h_cross|^2 of the Fourier transform, averaged over orientation and over each bin", QK_FLOAT64, QK_PER_BIN, 0, QK_NEEDS_ENERGY_SPECTRUM},

  {"reference", "binding_energy", "1", "binding energy of the exact orbit", REFERENCE(binding_energy)},
  {"reference", "angular_momentum", "M", "angular momentum of the exact orbit", REFERENCE(angular_momentum)},
  {"reference", "a_r", "M", "semi-major axis of the exact orbit", REFERENCE(a_r)},
  {"reference", "n", "1/M", "mean motion of the exact orbit", REFERENCE(n)},
  {"reference", "periastron_advance", "1", "periastron advance of the exact orbit", REFERENCE(advance)},
  {"reference", "advance_error", "1", "relative error of the series, k/k_exact - 1", REFERENCE(advance_error)},
  {"reference", "status", "1", "status of the exact orbit", POINT(QK_PART_STATUS, reference_status, QK_NEEDS_REFERENCE)},

  {"spectrum", "l", "1", "mode l of the line; 0 where there is no line", LINE(QK_INT32, l, 0)},
  {"spectrum", "m", "1", "mode m of the line", LINE(QK_INT32, m, 0)},
  {"spectrum", "j", "1", "radial harmonic of the line", LINE(QK_INT32, j, 0)},
  {"spectrum", "frequency", "1/M", "line frequency (m Omega + j n)/2pi", LINE(QK_FLOAT64, frequency, 0)},
  {"spectrum", "frequency_hz", "Hz", "line frequency (m Omega + j n)/2pi", LINE(QK_FLOAT64, frequency_hz, QK_NEEDS_MASS)},
  {"spectrum", "amplitude", NULL, "modulus of the line in h_lm", LINE(QK_FLOAT64, amplitude, 0)},
  {"spectrum", "phase", "rad", "phase of the line in h_lm at t = 0", LINE(QK_FLOAT64, phase, 0)},
  {"spectrum", "power", "c^5/G", "power of the line, both signs of m", LINE(QK_FLOAT64, power, 0)},
  {"spectrum", "luminosity", "c^5/G", "power of all lines", SPECTRUM(QK_FLOAT64, luminosity, 0)},
  {"spectrum", "captured_fraction", "1", "share of the luminosity in the stored lines", SPECTRUM(QK_FLOAT64, captured_fraction, 0)},
  {"spectrum", "peak_frequency", "1/M", "frequency of the most powerful line", SPECTRUM(QK_FLOAT64, peak_frequency, 0)},
  {"spectrum", "peak_frequency_hz", "Hz", "frequency of the most powerful line", SPECTRUM(QK_FLOAT64, peak_frequency_hz, QK_NEEDS_MASS)},
  {"spectrum", "e_gw", "1", "eccentricity from the (2,2) mode's frequency at periastron and apastron", SPECTRUM(QK_FLOAT64, e_gw, QK_ADDED_LATER)},
  {"spectrum", "snr", "1", "signal-to-noise ratio, averaged over sky and orientation", SINGLE(QK_FLOAT64, snr, STATIONARY)},
  {"spectrum", "drift_bins", "1", "frequency bins that the lines would drift while observed", SINGLE(QK_FLOAT64, drift_bins, STATIONARY)},
  {"spectrum", "drifting", "1", "whether the lines would drift by more than a bin", SINGLE(QK_FLAG, drifting, STATIONARY)},
  {"spectrum", "status", "1", "status of the spectrum", SPECTRUM(QK_PART_STATUS, status, 0)},
};
/* clang-format on */

enum { RESULT_COUNT = sizeof results / sizeof results[0] };
_Static_assert(QK_PARAMETER_COUNT + RESULT_COUNT + QK_MOST_NEIGHBOUR_COLUMNS <= QK_MAX_COLUMNS,
               "raise QK_MAX_COLUMNS");

static const char *strain_unit(qk_parameter_set given) {
  return given & QK_DISTANCES ? "1" : "M/R";
}

qk_column qk_mode_column(qk_parameter_set given, int l, int m) {
#define SIGNED(l, sign)                                                                            \
  "h_" #l sign "1", "h_" #l sign "2", "h_" #l sign "3", "h_" #l sign "4", "h_" #l sign "5",        \
      "h_" #l sign "6"
#define NAMES(l)                                                                                   \
  { "h_" #l "_0", SIGNED(l, "_"), SIGNED(l, "_m") }
  static const char *const names[][2 * QK_MAX_L + 1] = {NAMES(2), NAMES(3), NAMES(4), NAMES(5),
                                                        NAMES(6)};
  return (qk_column){"modes",
                     names[l - 2][m < 0 ? QK_MAX_L - m : m],
                     strain_unit(given),
                     "spherical-harmonic mode h_l_m",
                     QK_COMPLEX128,
                     QK_PER_SAMPLE,
                     (size_t)qk_mode_index(l, m),
                     0};
}

/* Decides which columns there are, by the needs that this setup meets. */
static unsigned needs_met(const qk_setup *setup, qk_parameter_set given, unsigned wanted) {
  const qk_model *model = &setup->model;
  const bool has_mass = given & QK_PHYSICAL_MASSES;
  if (!model->decay)
    wanted &= ~(unsigned)QK_NEEDS_TRACK;
  if (!model->decay || !has_mass)
    wanted &= ~(unsigned)(QK_NEEDS_FREQUENCIES);
  const bool has_position = qk_has_position(given) && setup->detectors.instrument_count;
  if (!has_position)
    wanted &= ~(unsigned)QK_NEEDS_STRAIN;
  if (!model->decay && setup->detectors.has_single) /* its SNR is a column of the spectrum */
    wanted |= QK_NEEDS_SPECTRUM;
  return wanted | (has_mass ? QK_NEEDS_MASS : 0) |
         (model->orbit == QK_RESUMMED_ORBIT ? QK_NEEDS_RESUMMED : 0) |
         (model->merger ? QK_NEEDS_MERGER : 0) | (model->precession ? QK_NEEDS_PRECESSION : 0) |
         QK_NEEDS_TILTS | (model->decay ? QK_NEEDS_DECAY : QK_NEEDS_FIXED_ORBIT) |
         (qk_mark_count(&model->inspiral) ? QK_NEEDS_MARKS : 0) |
         (qk_has_time_grid(setup) ? QK_NEEDS_TIME : 0) |
         (setup->detectors.has_single ? QK_NEEDS_DETECTOR : 0) |
         (setup->detectors.instrument_count ? QK_NEEDS_INSTRUMENTS : 0) |
         (setup->detection_snr > 0 ? QK_NEEDS_NETWORKS | QK_NEEDS_PROBABILITY : 0) |
         (setup->energy_bins.count ? QK_NEEDS_ENERGY_SPECTRUM : 0) |
         (has_position ? QK_NEEDS_POSITION : 0) |
         (has_position || setup->detectors.has_named_networks ? QK_NEEDS_NETWORKS : 0) |
         (setup->reach_snr > 0 ? QK_NEEDS_REACH : 0);
}

const char *const qk_dimension_names[QK_SHAPE_COUNT] = {[QK_PER_POINT] = "",
                                                        [QK_PER_SAMPLE] = "sample",
                                                        [QK_PER_LINE] = "line",
                                                        [QK_PER_MARK] = "mark",
                                                        [QK_PER_NODE] = "node",
                                                        [QK_PER_FREQUENCY] = "frequency",
                                                        [QK_PER_INSTRUMENT] = "instrument",
                                                        [QK_PER_BIN] = "energy_frequency",
                                                        [QK_PER_NETWORK] = "network",
                                                        [QK_PER_PAIR] = "pair"};

uint64_t qk_length_along(const qk_setup *setup, qk_shape shape) {
  const size_t varied = setup->requests.fisher.parameters.count;
  switch (shape) {
  case QK_PER_SAMPLE:
    return setup->time.samples;
  case QK_PER_LINE:
    return setup->lines;
  case QK_PER_MARK:
    return qk_mark_count(&setup->model.inspiral);
  case QK_PER_NODE:
    return setup->model.inspiral.nodes;
  case QK_PER_FREQUENCY:
    return setup->frequencies.count;
  case QK_PER_INSTRUMENT:
    return setup->detectors.instrument_count;
  case QK_PER_BIN:
    return setup->energy_bins.count;
  case QK_PER_NETWORK:
    return setup->detectors.network_count;
  case QK_PER_PAIR:
    return varied * varied;
  case QK_PER_POINT:
  case QK_SHAPE_COUNT:
    break;
  }
  return 1;
}

const char *qk_label_along(const qk_setup *setup, qk_shape shape, size_t index) {
  return shape == QK_PER_INSTRUMENT ? qk_instrument(&setup->detectors, index)->name
         : shape == QK_PER_NETWORK  ? setup->detectors.networks[index].name
                                    : NULL;
}

size_t qk_columns_of(const qk_setup *setup, qk_parameter_set given, unsigned wanted,
                     qk_column columns[QK_MAX_COLUMNS]) {
  const size_t count = qk_columns_for(given, needs_met(setup, given, wanted), columns);
  return count + qk_neighbour_columns(&setup->requests, columns + count);
}

size_t qk_columns_for(qk_parameter_set given, unsigned available,
                      qk_column columns[QK_MAX_COLUMNS]) {
  const qk_parameter_set stored = qk_parameters_stored(given);
  size_t count = 0;
  for (int p = 0; p < QK_PARAMETER_COUNT; p++)
    if (stored & QK_BIT(p))
      columns[count++] = (qk_column){"parameters",
                                     qk_parameters[p].name,
                                     qk_parameters[p].unit,
                                     qk_parameters[p].description,
                                     QK_FLOAT64,
                                     QK_PER_POINT,
                                     offsetof(qk_record, point.value) + p * sizeof(double),
                                     0};
  for (size_t k = 0; k < RESULT_COUNT; k++) {
    if (results[k].needs & ~(available | QK_ADDED_LATER))
      continue;
    columns[count] = results[k];
    if (!results[k].unit)
      columns[count].unit = strain_unit(given);
    if (results[k].shape == QK_PER_FREQUENCY && !(given & QK_DISTANCES))
      columns[count].unit = "M/(R Hz)";
    count++;
  }
  return count;
}

double qk_column_value(const qk_column *column, const void *values) {
  const void *at = (const char *)values + column->offset;
  switch (column->type) {
  case QK_FLOAT64:
    return *(const double *)at;
  case QK_INT64:
    return (double)*(const int64_t *)at;
  case QK_INT32:
    return *(const int32_t *)at;
  default:
    return *(const uint8_t *)at;
  }
}

const qk_status_info *qk_names_of_values(qk_type type, int *count) {
  static const qk_status_info no_yes[] = {{"no", ""}, {"yes", ""}};
  static const struct {
    const qk_status_info *names;
    int count;
  } of_type[QK_TEXT + 1] = {
      [QK_POINT_STATUS] = {qk_statuses, QK_STATUS_COUNT},
      [QK_PART_STATUS] = {qk_part_statuses, QK_PART_STATUS_COUNT},
      [QK_END_REASON] = {qk_end_reasons, QK_END_COUNT},
      [QK_DETECTION_STATUS] = {qk_detection_statuses, QK_DETECTION_STATUS_COUNT},
      [QK_TEMPLATE_STATUS] = {qk_template_statuses, QK_TEMPLATE_STATUS_COUNT},
      [QK_FISHER_STATUS] = {qk_fisher_statuses, QK_FISHER_STATUS_COUNT},
      [QK_FLAG] = {no_yes, 2}};
  *count = of_type[type].count;
  return of_type[type].names;
}
