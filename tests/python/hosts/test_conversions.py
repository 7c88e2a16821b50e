"""What the hosts' own conversions drop, or leave just outside a range."""

import bilby
import numpy as np
import pytest
from bilby.gw import conversion
from pycbc.coordinates import spherical_to_cartesian
from pycbc.waveform import get_fd_waveform

import qkep
from qkep.bilby import convert_parameters, eccentric_inspiral

STARS = {"mass_1": 1.5, "mass_2": 1.3, "chi_1": 0.0, "chi_2": 0.0, "eccentricity": 0.0}
STARS |= {"mean_per_ano": 0.0, "luminosity_distance": 100.0, "theta_jn": 0.6, "phase": 0.3}
GENERATOR = bilby.gw.WaveformGenerator(
    duration=1,
    sampling_frequency=1024,
    frequency_domain_source_model=eccentric_inspiral,
    parameter_conversion=convert_parameters,
    waveform_arguments={"minimum_frequency": 100, "reference_frequency": 100},
)


def of_bilby(**p):
    return GENERATOR.frequency_domain_strain(STARS | p)["plus"]


def of_pycbc(**p):
    grid = {"approximant": "QKEP", "f_lower": 100, "delta_f": 1, "f_final": 512}
    return get_fd_waveform(mass1=1.5, mass2=1.3, **grid, **p)[0].numpy()


def assert_same(a, b):
    assert np.linalg.norm(a - b) < 1e-7 * np.linalg.norm(b)


def test_symmetric_tides_are_used():
    expected = of_bilby(lambda_1=300.0, lambda_2=500.0)
    assert_same(of_bilby(lambda_symmetric=400, lambda_antisymmetric=100), expected)
    assert_same(of_bilby(lambda_symmetric=400, lambda_1=300.0, lambda_2=500.0), expected)
    love = {"binary_love_uniform": 0.4, "lambda_symmetric": 400.0, "mass_ratio": 1.3 / 1.5}
    one, two = conversion.binary_love_lambda_symmetric_to_lambda_1_lambda_2_manual_marginalisation(
        **love
    )
    assert_same(of_bilby(**love), of_bilby(lambda_1=one, lambda_2=two))
    tides = {"lambda1": 300, "lambda2": 500}
    assert_same(of_pycbc(**tides, lambda_symmetric=400), of_pycbc(**tides))


@pytest.mark.parametrize(
    "dropped",
    [
        {"lambda_symmetric": 400},
        {"lambda_symmetric": 400, "mass_ratio": 1.3 / 1.5},
        {"lambda_symmetric": 400, "binary_love_uniform": 0.4},
        {"lambda_symmetric": 400, "lambda_1": 100},
        {"lambda_antisymmetric": 100},
        {"lambda_tilde": 100, "lambda_symmetric": 400, "lambda_antisymmetric": 100},
        {"eos_spectral_gamma_0": 0.9},
        {"long_asc_nodes": 0.3},
    ],
)
def test_what_bilby_would_drop_is_refused(dropped):
    with pytest.raises(qkep.Error, match=f"{next(iter(dropped))}: would be ignored"):
        of_bilby(**dropped)


@pytest.mark.parametrize("name", ["lambda_symmetric", "lambda_antisymmetric"])
def test_what_pycbc_would_drop_is_refused(name):
    with pytest.raises(qkep.Error, match=f"{name}: would be ignored"):
        of_pycbc(**{name: 400})


def test_a_black_holes_tide_survives_the_effective_tides():
    random, negative = np.random.default_rng(2), 0
    for _ in range(20):
        row = {"mass_1": random.uniform(3, 6), "mass_2": random.uniform(1, 2)}
        row |= {"lambda_1": 0.0, "lambda_2": random.uniform(10, 2000)}
        effective = conversion.generate_tidal_parameters(row)
        negative += convert_parameters(effective)[0]["lambda_1"] < 0
        assert_same(of_bilby(**effective), of_bilby(**row))
    assert negative > 2
    assert_same(of_pycbc(lambda1=-1e-14, lambda2=700), of_pycbc(lambda2=700))
    with pytest.raises(qkep.Error, match="never negative"):
        of_bilby(lambda_1=-0.1, lambda_2=700.0)


def test_aligned_spins_survive_a_rotation():
    x, y, z = spherical_to_cartesian(0.3, 1.0, np.pi)
    assert x != 0
    assert_same(of_pycbc(spin1x=x, spin1y=y, spin1z=z), of_pycbc(spin1z=-0.3))
    assert_same(of_pycbc(spin1z=np.nextafter(1, 2)), of_pycbc(spin1z=1))
    expected = of_bilby(chi_1=-0.3)
    assert_same(of_bilby(chi_1=-0.3, spin_1x=x, spin_1y=y, chi_p=abs(x)), expected)
    assert_same(of_bilby(chi_1=-0.3, a_1=np.nextafter(0.3, 0)), expected)
    with pytest.raises(qkep.Error, match=r"chi_1: .* out of range"):
        of_pycbc(spin1z=1.001)
