"""Neutron stars, through the real PyCBC and bilby, and against the real LALSimulation."""

from pathlib import Path

import bilby
import numpy as np
import pytest
from bilby.gw import conversion
from pycbc.filter import optimized_match
from pycbc.psd import from_txt
from pycbc.waveform import NoWaveformError, get_fd_waveform

import qkep
from qkep.bilby import convert_parameters, eccentric_black_holes, eccentric_inspiral

NOISE = Path(__file__).resolve().parents[3] / "configs/ground-noise.txt"
STARS = {"mass1": 1.4, "mass2": 1.35, "lambda1": 400, "lambda2": 500}
LATE = STARS | {"spin1z": 0.2, "eccentricity": 0.1, "f_lower": 200, "delta_f": 1, "f_final": 1024}
BINARY = {"mass_1": 1.4, "mass_2": 1.35, "chi_1": 0.2, "chi_2": 0.0, "eccentricity": 0.1}
BINARY |= {"luminosity_distance": 1.0, "theta_jn": 0.0, "phase": 0.0, "mean_per_ano": 0.0}
TIDES = {"lambda_1": 400.0, "lambda_2": 500.0}


def of_pycbc(**p):
    return get_fd_waveform(**{"approximant": "QKEP", **LATE, **p})[0].numpy()


def of_bilby(tides, model=eccentric_inspiral, **arguments):
    return bilby.gw.WaveformGenerator(
        duration=1,
        sampling_frequency=2048,
        frequency_domain_source_model=model,
        parameter_conversion=convert_parameters,
        waveform_arguments={"minimum_frequency": 200, "reference_frequency": 0, **arguments},
    ).frequency_domain_strain(BINARY | tides)["plus"]


def test_the_mismatch_with_nrtidal_is_small_and_large_without_tides():
    p = STARS | {"f_lower": 20, "delta_f": 1 / 256, "f_final": 2048}
    theirs = get_fd_waveform(approximant="IMRPhenomXAS_NRTidalv3", **p)[0]
    noise = from_txt(str(NOISE), len(theirs), p["delta_f"], 15, is_asd_file=False)
    own = {"mass_1": 1.4, "mass_2": 1.35, **TIDES}
    end = float(qkep.solve(**own, gw_frequency=20, inspiral=True).end_frequency)
    assert end == pytest.approx(1144, abs=1)

    def mismatch(**change):
        ours = get_fd_waveform(approximant="QKEP", **p | change)[0]
        return 1 - optimized_match(ours, theirs, noise, 20, end)[0]

    found = mismatch(), mismatch(lambda1=0, lambda2=0)
    print(f"mismatch {found[0]:.2e} with tides, and {found[1]:.2e} without")
    assert found[0] < 1e-3
    assert found[1] > 5e-3


def test_kappa_follows_from_lambda_unless_pycbc_gives_it():
    kappa = float(qkep.solve(mass_ratio=1, x=0.01, lambda_1=400, orbit="resummed").kappa_1)
    for same in ({"dquad_mon1": 0}, {"kappa_1": kappa}, {"dquad_mon1": kappa - 1}):
        np.testing.assert_allclose(of_pycbc(**same), of_pycbc(), rtol=1e-9)
    assert np.max(abs(of_pycbc(kappa_1=1) - of_pycbc()) - 1e-3 * abs(of_pycbc())) > 0


def test_pycbc_refuses_what_is_out_of_range_or_would_be_ignored():
    tilde = conversion.lambda_1_lambda_2_to_lambda_tilde(400, 500, 1.4, 1.35)
    repeated = {"lambda_1": 400, "lambda_tilde": tilde}
    np.testing.assert_array_equal(of_pycbc(**repeated), of_pycbc())
    for keywords, message in (
        ({"lambda1": -1}, "never negative"),
        ({"lambda2": 2e5}, "not white dwarfs"),
        ({"lambda_tilde": 300}, "lambda_tilde: would be ignored"),
        ({"lambda_2": 300}, "lambda_2: would be ignored.*as lambda2"),
        ({"tidal_order": 10}, "tidal_order: qkep has no"),
    ):
        with pytest.raises(qkep.Error, match=message):
            of_pycbc(**keywords)
    with pytest.raises(NoWaveformError, match="not_black_holes"):
        of_pycbc(approximant="QKEPIMR")


def test_bilbys_tidal_parameters_reach_the_model():
    expected = of_pycbc()
    assert np.max(abs(of_bilby({}) - expected) - 0.1 * abs(expected)) > 0
    np.testing.assert_array_equal(of_bilby(TIDES), expected)
    np.testing.assert_array_equal(of_bilby({}, **TIDES), expected)
    both = (400, 500, 1.4, 1.35)
    tildes = {
        "lambda_tilde": conversion.lambda_1_lambda_2_to_lambda_tilde(*both),
        "delta_lambda_tilde": conversion.lambda_1_lambda_2_to_delta_lambda_tilde(*both),
    }
    np.testing.assert_allclose(of_bilby(tildes), expected, rtol=1e-8)
    one, two = conversion.lambda_tilde_to_lambda_1_lambda_2(300, 1.4, 1.35)
    np.testing.assert_array_equal(
        of_bilby({"lambda_tilde": 300}), of_pycbc(lambda1=one, lambda2=two)
    )


def test_bilbys_models_refuse_tides_that_they_would_ignore():
    with pytest.raises(qkep.Error, match="lambda_1: black holes have no tides"):
        of_bilby(TIDES, eccentric_black_holes)
    with pytest.raises(qkep.Error, match="lambda_tilde: give it among the parameters"):
        of_bilby({}, lambda_tilde=300)
    with pytest.raises(qkep.Error, match="needs lambda_tilde"):
        of_bilby({"delta_lambda_tilde": 30})
    with pytest.raises(qkep.Error, match="pn_tidal_order: qkep has no"):
        of_bilby(TIDES, pn_tidal_order=10)
