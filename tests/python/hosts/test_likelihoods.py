"""The hosts' likelihoods that assume one harmonic are refused, and are right where they are not."""

import bilby
import numpy as np
import pytest
from pycbc.inference import models
from pycbc.psd import aLIGOZeroDetHighPower
from pycbc.waveform.generator import FDomainCBCGenerator, FDomainDetFrameGenerator
from scipy.special import logsumexp

import qkep
from qkep.bilby import eccentric_black_holes

pytestmark = pytest.mark.filterwarnings("ignore:.*encountered in (divide|multiply)")

FIXED = {"approximant": "QKEPIMR", "mass1": 30.0, "mass2": 10.0, "f_lower": 20.0, "f_ref": 20.0}
FIXED |= {"eccentricity": 0.2, "mean_per_ano": 1.0, "ra": 1.4, "dec": -1.2}
TRUE = {"tc": 1126259642.4, "distance": 200.0, "inclination": 1.0, "polarization": 2.7}
PHASES = np.linspace(0, np.pi, 120, endpoint=False)  # a period, for m = 2


def pycbc_model(kind, fixed, varied=TRUE | {"coa_phase": 1.3}, **options):
    source = FIXED | fixed | TRUE | {"coa_phase": 1.3}
    data = FDomainDetFrameGenerator(
        FDomainCBCGenerator, TRUE["tc"] - 3, detectors=["H1"], delta_f=0.25, **source
    ).generate()
    data["H1"].resize(2049)
    psds = {"H1": aLIGOZeroDetHighPower(2049, 0.25, 15)}
    model = kind(
        list(varied), data, {"H1": 20.0}, psds=psds, static_params=FIXED | fixed, **options
    )
    model.update(**varied)
    return model


@pytest.mark.parametrize("eccentricity", [0, 0.2])
@pytest.mark.parametrize(
    ("kind", "options"),
    [
        (models.SingleTemplate, {"marginalize_phase": False}),
        (models.MarginalizedPhaseGaussianNoise, {}),
        (models.MarginalizedPolarization, {"marginalize_phase": True}),
        (models.MarginalizedTime, {"marginalize_phase": True}),
        (models.GatedGaussianMargPhase, {"ref_phase": "coa_phase", "phase_samples": 10}),
    ],
)
def test_pycbcs_shortcuts_are_refused(kind, options, eccentricity):
    def evaluate():
        fixed, varied = {"eccentricity": eccentricity}, TRUE | {"coa_phase": 0}
        model = pycbc_model(kind, fixed, varied, **options)
        return model.get_waveforms() if "gated" in kind.name else model.loglr

    with pytest.raises(qkep.Error, match=kind.name):
        evaluate()


def test_pycbcs_shortcuts_are_right_for_an_eccentric_dominant_mode():
    fixed = {"mode_array": "22"}
    plain = pycbc_model(models.GaussianNoise, fixed)
    single = pycbc_model(models.SingleTemplate, fixed, marginalize_phase=False)
    assert plain.loglr > 200
    assert single.loglr == pytest.approx(plain.loglr, abs=0.05)
    values = []
    for phase in PHASES:
        plain.update(**TRUE, coa_phase=phase)
        values.append(plain.loglr)
    marginal = pycbc_model(models.MarginalizedPhaseGaussianNoise, fixed, TRUE)
    assert marginal.loglr == pytest.approx(logsumexp(values) - np.log(len(values)), abs=0.05)


def test_pycbcs_other_marginalisations_take_every_mode():
    varied = {name: TRUE[name] for name in ("tc", "distance", "inclination")} | {"coa_phase": 1.3}
    marginal = pycbc_model(models.MarginalizedPolarization, {}, varied).loglr
    best = pycbc_model(models.GaussianNoise, {}).loglr
    assert best - 7 < marginal < best


BILBYS = {"mass_1": 30.0, "mass_2": 10.0, "chi_1": 0.0, "chi_2": 0.0, "theta_jn": 1.0}
BILBYS |= {"eccentricity": 0.2, "mean_per_ano": 1.0, "luminosity_distance": 400.0, "phase": 1.3}
BILBYS |= {"ra": 1.4, "dec": -1.2, "psi": 2.7, "geocent_time": TRUE["tc"]}


def bilby_likelihood(kind, arguments, **options):
    def generator():
        return bilby.gw.WaveformGenerator(
            duration=8,
            sampling_frequency=1024,
            frequency_domain_source_model=eccentric_black_holes,
            waveform_arguments={"reference_frequency": 20, **arguments},
        )

    detectors = bilby.gw.detector.InterferometerList(["H1"])
    detectors.set_strain_data_from_zero_noise(1024, 8, TRUE["tc"] - 6)
    detectors.inject_signal(waveform_generator=generator(), parameters=dict(BILBYS))
    priors = bilby.core.prior.PriorDict(dict(BILBYS))
    priors["phase"] = bilby.core.prior.Uniform(0, 2 * np.pi)
    priors["geocent_time"] = bilby.core.prior.Uniform(TRUE["tc"] - 0.1, TRUE["tc"] + 0.1)
    return kind(detectors, generator(), priors=priors, **options)


def test_bilby_marginalises_over_the_phase_of_m_2_only():
    kind, at_zero = bilby.gw.GravitationalWaveTransient, BILBYS | {"phase": 0.0}
    with pytest.raises(qkep.Error, match=r"phase_marginalization: .* sample phase"):
        bilby_likelihood(kind, {}, phase_marginalization=True).log_likelihood_ratio(at_zero)
    modes = {"mode_array": [(2, 2), (3, 2)]}
    plain = bilby_likelihood(kind, modes)
    values = [plain.log_likelihood_ratio(BILBYS | {"phase": phase}) for phase in PHASES]
    assert max(values) > 100
    marginal = bilby_likelihood(kind, modes, phase_marginalization=True)
    expected = logsumexp(values) - np.log(len(values))
    assert marginal.log_likelihood_ratio(at_zero) == pytest.approx(expected, abs=0.05)


@pytest.mark.filterwarnings("error:highest_mode")
def test_bilbys_multibanding_is_warned_of_too_few_modes():
    kind = bilby.gw.likelihood.MBGravitationalWaveTransient
    default = bilby_likelihood(kind, {}, reference_chirp_mass=14)
    for eccentricity, needed in ((0.0, 4), (0.21, 7)):
        with pytest.raises(RuntimeWarning, match=f"highest_mode: 2 .* needs {needed}"):
            default.log_likelihood_ratio(BILBYS | {"eccentricity": eccentricity})
    enough = bilby_likelihood(kind, {}, reference_chirp_mass=14, highest_mode=7)
    plain = bilby_likelihood(bilby.gw.GravitationalWaveTransient, {})
    expected = plain.log_likelihood_ratio(dict(BILBYS))
    assert enough.log_likelihood_ratio(dict(BILBYS)) == pytest.approx(expected, abs=0.1)
