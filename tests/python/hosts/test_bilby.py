"""The source model, through the real bilby and against the real LALSimulation."""

import re
from contextlib import suppress
from functools import partial

import bilby
import numpy as np
import pytest
from bilby.core.prior import LogUniform, PriorDict, Sine, Uniform

import qkep
from qkep.bilby import convert_parameters, eccentric_inspiral
from qkep.library.keywords import inputs

BINARY = {
    **{"mass_1": 30.0, "mass_2": 10.0, "chi_1": 0.3, "chi_2": -0.2, "luminosity_distance": 300.0},
    **{"theta_jn": 1.0, "phase": 0.7, "eccentricity": 0.2, "mean_per_ano": 1.0},
}
ARGUMENTS = {"minimum_frequency": 20, "reference_frequency": 25, "maximum_frequency": 200}


def generator(model=eccentric_inspiral, conversion=None, duration=4, **arguments):
    return bilby.gw.WaveformGenerator(
        duration=duration,
        sampling_frequency=512,
        frequency_domain_source_model=model,
        parameter_conversion=conversion,
        waveform_arguments=ARGUMENTS | arguments,
    )


def strain(parameters=BINARY, **arguments):
    return generator(**arguments).frequency_domain_strain(parameters)


def test_circular_limit_meets_lalsimulation():
    """TaylorF2 has the leading amplitude, and at the reference frequency the phase of a signal that
    is there at t = 0."""
    p = BINARY | {"eccentricity": 0.0}
    band = {"minimum_frequency": 10, "reference_frequency": 12}
    ours = strain(p, **band, amplitude_order=0, tails=False)
    model = bilby.gw.source.lal_binary_black_hole
    theirs = strain(p, **band, model=model, waveform_approximant="TaylorF2")
    own = {name: p[name] for name in ("mass_1", "mass_2", "chi_1", "chi_2")}
    to_end = float(qkep.solve(**own, gw_frequency=12, inspiral=True).time_to_end_seconds)
    for name in ("plus", "cross"):
        np.testing.assert_array_equal(ours[name][:200] != 0, theirs[name][:200] != 0)
        ratio = ours[name][48] * np.exp(-2j * np.pi * 12 * to_end) / theirs[name][48]
        assert abs(np.angle(ratio)) < 1e-6
        assert abs(ratio) == pytest.approx(1, abs=0.03)


def test_it_is_the_approximant_of_pycbc():
    from pycbc.waveform import get_fd_waveform

    names = ("mass1", "mass2", "spin1z", "spin2z", "distance", "inclination", "coa_phase")
    p = dict(zip((*names, "eccentricity", "mean_per_ano"), BINARY.values(), strict=True))
    expected = get_fd_waveform(
        approximant="QKEP", f_lower=20, f_ref=25, delta_f=0.25, f_final=200, **p
    )
    for found, series in zip(strain().values(), expected, strict=True):
        np.testing.assert_array_equal(found[:801], series.numpy())
        assert not found[801:].any()


def test_the_inspiral_ends_at_time_zero():
    """The series wraps round, so the loudest sample is among its last."""
    plus = generator().time_domain_strain(BINARY | {"eccentricity": 0.0})["plus"]
    assert -0.05 < np.abs(plus).argmax() / 512 - 4 < 0


def test_each_argument_changes_the_result():
    before = strain()
    changed = [strain(BINARY | {name: value * 1.1}) for name, value in BINARY.items()]
    arguments = {name: value * 0.7 for name, value in ARGUMENTS.items()}
    arguments |= {"pn_phase_order": 6, "pn_amplitude_order": 2, "start_frequency": 15, "kappa_1": 4}
    arguments |= {"data_duration": 2}
    for after in changed + [strain(**{name: value}) for name, value in arguments.items()]:
        for name in ("plus", "cross"):
            assert np.linalg.norm(after[name] - before[name]) > 1e-4 * np.linalg.norm(before[name])


def test_what_the_model_lacks_is_refused():
    unspun = {name: value for name, value in BINARY.items() if not name.startswith("chi")}
    aligned = unspun | {"a_1": 0.3, "tilt_1": 0.0, "a_2": 0.2, "tilt_2": np.pi}
    np.testing.assert_array_equal(strain(aligned)["plus"], strain()["plus"])
    for parameters in (aligned | {"tilt_2": 3.0}, BINARY | {"chi_1_in_plane": 0.1}):
        with pytest.raises(qkep.Error, match="no precession"):
            strain(parameters)
    with pytest.raises(qkep.Error, match="did you mean reference_frequency"):
        strain(refernce_frequency=20)
    with pytest.raises(qkep.Error, match="eccentricity: 1 is out of range"):
        strain(BINARY | {"eccentricity": 1.0})


def test_a_posterior_sample_that_bilby_has_completed_is_taken_back():
    sky = {"ra": 1.0, "dec": 0.2, "psi": 0.3, "geocent_time": 1e9, "reference_frequency": 25.0}
    sample = bilby.gw.conversion.generate_all_bbh_parameters(BINARY | sky)
    assert {"phi_1", "minimum_frequency"} <= sample.keys()
    found = strain(sample, conversion=convert_parameters)["plus"]
    np.testing.assert_allclose(found, strain()["plus"], rtol=0, atol=1e-9 * abs(found).max())


def test_each_name_of_qkeps_among_the_parameters_is_bilbys_or_refused():
    accepted = set()
    for name in [*inputs(), "rel_anomaly", "ecc", "dQuadMon1"]:
        with suppress(qkep.Error):
            convert_parameters(BINARY | {name: 0.123})
            accepted.add(name)
    bilbys = r"(\w+_)?mass(_\w+)?|(chi|a|tilt|cos_tilt|lambda)_[12]|redshift"
    bilbys += r"|phi_(1|2|12|jl)|theta_jn|ra|(sin_)?dec|psi|geocent_time|m(in|ax)imum_frequency"
    bilbys += r"|start|site|duty|detection_snr|time_origin"  # which a user's model may sample
    assert {name for name in accepted if not re.fullmatch(bilbys, name)} == {
        "eccentricity",
        "luminosity_distance",
    }
    with pytest.raises(qkep.Error, match="kappa_1: would be ignored; fix it in waveform_arguments"):
        strain(BINARY | {"kappa_1": 20.0}, conversion=convert_parameters)
    repeated = BINARY | {"kappa_1": 1, "mean_anomaly": 1, "inclination": 1, "ra": 2}
    np.testing.assert_array_equal(
        strain(repeated, conversion=convert_parameters)["plus"], strain()["plus"]
    )
    with pytest.raises(qkep.Error, match="amplitude_order: is 2, but"):
        strain(amplitude_order=2, pn_amplitude_order=2)


def test_a_model_of_ones_own_samples_kappa():
    def model(frequencies, kappa_1, **arguments):
        return eccentric_inspiral(frequencies, **BINARY, kappa_1=kappa_1, **arguments)

    conversion = partial(convert_parameters, passed_on=["kappa_1"])
    sampled = strain(BINARY | {"kappa_1": 20.0}, model=model, conversion=conversion)
    np.testing.assert_array_equal(sampled["plus"], strain(kappa_1=20)["plus"])


def test_an_inspiral_between_two_frequencies_is_none():
    brief = BINARY | {"mass_1": 90.0, "mass_2": 90.0, "chi_1": 0, "chi_2": 0, "eccentricity": 0}
    assert strain(brief, minimum_frequency=20, reference_frequency=0)["plus"].any()
    late = {"minimum_frequency": 20.01, "reference_frequency": 0}
    assert strain(brief, **late, start_frequency=20.01) is None
    assert strain(brief, **late)["plus"].any()  # the higher modes of the last 4 s


def test_no_orbit_has_no_likelihood():
    detectors = bilby.gw.detector.InterferometerList(["H1"])
    detectors.set_strain_data_from_zero_noise(512, 4, start_time=0)
    p = BINARY | {"ra": 1.0, "dec": 0.5, "psi": 0.2, "geocent_time": 3.0}
    detectors.inject_signal(waveform_generator=generator(), parameters=p)
    likelihood = bilby.gw.GravitationalWaveTransient(detectors, generator())
    assert likelihood.log_likelihood(p) == pytest.approx(0, abs=1e-6)
    assert likelihood.log_likelihood(p | {"eccentricity": 0.21}) < -10
    assert strain(p | {"mass_1": 3000.0}) is None
    assert likelihood.log_likelihood(p | {"mass_1": 3000.0}) < -1e300


def test_draws_from_a_broad_prior_are_finite_or_none():
    bilby.core.utils.random.seed(15)
    prior = PriorDict(
        {
            **{f"mass_{k}": LogUniform(1, 200) for k in (1, 2)},
            **{f"chi_{k}": Uniform(-1, 1) for k in (1, 2)},
            **{name: Uniform(0, 2 * np.pi) for name in ("phase", "mean_per_ano")},
            "eccentricity": Uniform(0, 0.9),
            "theta_jn": Sine(),
            "luminosity_distance": LogUniform(1, 1e5),
        }
    )
    draws, waveforms, computed = prior.sample(10_000), generator(duration=0.25), 0
    for k in range(10_000):
        p = {name: values[k] for name, values in draws.items()}
        if (found := waveforms.frequency_domain_strain(p)) is not None:
            assert np.isfinite([found["plus"], found["cross"]]).all(), p
            assert found["plus"].any(), p
            computed += 1
    print(f"{computed} of the draws have a waveform")
    assert 4000 < computed < 9000
