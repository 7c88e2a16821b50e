"""Injects an eccentric merger into the noise of two LIGO detectors, and recovers it with bilby.

To take minutes on one core, it varies five parameters and holds the rest at their true values.
It writes its samples and a corner plot to eccentricity/.
"""

import argparse

import bilby
import numpy as np
from bilby.core.prior import PriorDict, Uniform

import qkep.bilby

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--distance", type=float, default=900.0, help="in Mpc; default 900")
parser.add_argument("--live-points", type=int, default=100, help="of the sampler; default 100")
options = parser.parse_args()

TRUE = {
    **{"chirp_mass": 15.0, "mass_ratio": 0.8, "chi_1": 0.2, "chi_2": 0.0},
    **{"eccentricity": 0.15, "mean_per_ano": 2.0, "phase": 1.3},  # at the reference frequency
    "luminosity_distance": options.distance,
    **{"theta_jn": 0.4, "psi": 2.7, "ra": 1.4, "dec": -1.2},
    "geocent_time": 1126259642.4,
}
DURATION, SAMPLE_RATE = 4, 2048
BEFORE_MERGER = 3  # s of the data

bilby.core.utils.random.seed(1)
generator = bilby.gw.WaveformGenerator(
    duration=DURATION,
    sampling_frequency=SAMPLE_RATE,
    frequency_domain_source_model=qkep.bilby.eccentric_black_holes,
    parameter_conversion=qkep.bilby.convert_parameters,
    waveform_arguments={
        "minimum_frequency": 20,
        "reference_frequency": 30,
        "data_duration": BEFORE_MERGER,
    },
)
detectors = bilby.gw.detector.InterferometerList(["H1", "L1"])
detectors.set_strain_data_from_power_spectral_densities(
    SAMPLE_RATE, DURATION, start_time=TRUE["geocent_time"] - BEFORE_MERGER
)
detectors.inject_signal(waveform_generator=generator, parameters=TRUE)

priors = PriorDict(dict(TRUE))
priors["eccentricity"] = Uniform(0, 0.3)
priors["chirp_mass"] = Uniform(14.5, 15.5)
priors["mean_per_ano"] = Uniform(0, 2 * np.pi, boundary="periodic")
priors["phase"] = Uniform(0, 2 * np.pi, boundary="periodic")
priors["geocent_time"] = Uniform(TRUE["geocent_time"] - 0.01, TRUE["geocent_time"] + 0.01)

result = bilby.run_sampler(
    bilby.gw.GravitationalWaveTransient(
        detectors, generator, priors=priors, time_marginalization=True, jitter_time=False
    ),
    priors,
    sampler="dynesty",
    nlive=options.live_points,
    sample="acceptance-walk",
    naccept=5,
    dlogz=0.5,
    injection_parameters=TRUE,
    outdir="eccentricity",
    resume=False,
    check_point_plot=False,
)
result.plot_corner({name: TRUE[name] for name in result.search_parameter_keys})
low, median, high = result.posterior["eccentricity"].quantile([0.05, 0.5, 0.95])
print(f"eccentricity {median:.3f}, 90% in [{low:.3f}, {high:.3f}]; injected {TRUE['eccentricity']}")
