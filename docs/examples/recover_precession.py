"""Injects an eccentric, precessing merger into two LIGO detectors, and recovers it with bilby.

To take minutes on one core, it varies four parameters and holds the rest at their true values.
It writes its samples and a corner plot to precession/.
"""

import argparse

import bilby
from bilby.core.prior import PriorDict, Sine, Uniform

import qkep.bilby

TRUE = {
    **{"chirp_mass": 15.0, "mass_ratio": 0.4, "a_1": 0.7, "tilt_1": 1.3, "a_2": 0.3, "tilt_2": 2.0},
    **{"phi_12": 1.0, "phi_jl": 2.5, "theta_jn": 1.0},  # all at the reference frequency
    **{"eccentricity": 0.12, "mean_per_ano": 2.0, "phase": 1.3},
    **{"luminosity_distance": 600.0, "psi": 2.7, "ra": 1.4, "dec": -1.2},
    "geocent_time": 1126259642.4,
}
VARIED = {
    "eccentricity": Uniform(0, 0.25),
    "a_1": Uniform(0, 0.99),
    "tilt_1": Sine(),
    "chirp_mass": Uniform(14.7, 15.3),
}
DURATION, SAMPLE_RATE = 4, 1024
BEFORE_MERGER = 3  # s of the data

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--small", action="store_true", help="vary tilt_1 alone, which takes seconds")
small = parser.parse_args().small

bilby.core.utils.random.seed(1)
generator = bilby.gw.WaveformGenerator(
    duration=DURATION,
    sampling_frequency=SAMPLE_RATE,
    frequency_domain_source_model=qkep.bilby.precessing_black_holes,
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

varied = {"tilt_1": Sine(minimum=1, maximum=1.6)} if small else VARIED
priors = PriorDict(TRUE | varied)
result = bilby.run_sampler(
    bilby.gw.GravitationalWaveTransient(detectors, generator),
    priors,
    sampler="dynesty",
    nlive=20 if small else 100,
    sample="acceptance-walk",
    naccept=2 if small else 5,
    dlogz=0.5,
    injection_parameters=TRUE,
    outdir="precession",
    resume=False,
    check_point_plot=False,
)
if not small:
    result.plot_corner({name: TRUE[name] for name in varied})
for name in varied:
    low, median, high = result.posterior[name].quantile([0.05, 0.5, 0.95])
    print(f"{name} {median:.3f}, 90% in [{low:.3f}, {high:.3f}]; injected {TRUE[name]}")
