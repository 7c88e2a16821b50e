"""Tilted spins mean in qkep what they mean in LALSuite, PyCBC and bilby."""

from typing import Any

import bilby
import lal
import lalsimulation
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pycbc.waveform import get_fd_waveform, get_td_waveform, get_td_waveform_modes
from pycbc.waveform.waveform_modes import sum_modes

import qkep
import qkep.bilby

SPINS = {
    "spin1x": 0.5,
    "spin1y": -0.4,
    "spin1z": 0.2,
    "spin2x": -0.3,
    "spin2y": 0.5,
    "spin2z": -0.4,
}
BINARY: dict[str, Any] = {
    **{"mass1": 30, "mass2": 12, "distance": 400, "inclination": 1.1, "coa_phase": 0.7},
    **{"f_lower": 16, "f_ref": 20, **SPINS},
}
ANGLES: dict[str, Any] = {
    **{"a_1": 0.7, "tilt_1": 1.2, "phi_12": 2.0, "a_2": 0.5, "tilt_2": 2.1, "phi_jl": 4.0},
    "theta_jn": 0.9,
}


def overlap(a: np.ndarray, b: np.ndarray) -> complex:
    return complex(np.vdot(a, b) / np.linalg.norm(a) / np.linalg.norm(b))


def components(p: dict[str, Any], frequency: float) -> list[float]:
    """The inclination and the six components, by bilby's own conversion."""
    names = ("theta_jn", "phi_jl", "tilt_1", "tilt_2", "phi_12", "a_1", "a_2")
    masses = p["mass_1"] * lal.MSUN_SI, p["mass_2"] * lal.MSUN_SI
    found = bilby.gw.conversion.bilby_to_lalsimulation_spins(
        *(p[name] for name in names), *masses, frequency, p["phase"]
    )
    return [float(value) for value in found]


def test_bilbys_angles_convert_as_bilby_converts_them() -> None:
    random = np.random.default_rng(38)
    names = ("inclination", "chi_1_x", "chi_1_y", "chi_1", "chi_2_x", "chi_2_y", "chi_2")
    for _ in range(40):
        p = {name: random.uniform(0, np.pi) for name in ("tilt_1", "tilt_2", "theta_jn")}
        p |= {name: random.uniform(0, 2 * np.pi) for name in ("phi_12", "phi_jl")}
        p |= {f"a_{k}": random.uniform() for k in (1, 2)}
        p |= {f"mass_{k}": random.uniform(2, 40) for k in (1, 2)}
        phase = random.uniform(0, 2 * np.pi)
        found = qkep.solve(**p, gw_frequency=20, periastron_angle=phase, precession=True)
        expected = components(p | {"phase": phase}, 20)
        assert_allclose([found[name] for name in names], expected, atol=1e-7)


@pytest.mark.parametrize(("mass_1", "mass_2"), [(14, 6), (8, 12)])
def test_a_circular_inspiral_is_spin_taylor_t4s(mass_1: float, mass_2: float) -> None:
    """Some 300 orbits from y = 0.11, with nothing maximised."""
    frequency, step = 4.3, 1 / 64
    p = BINARY | {"mass1": mass_1, "mass2": mass_2, "f_lower": frequency, "f_ref": frequency}
    masses = mass_1 * lal.MSUN_SI, mass_2 * lal.MSUN_SI
    view = 400e6 * lal.PC_SI, p["inclination"], p["coa_phase"], 0, 0, 0
    theirs = lalsimulation.SimInspiralChooseTDWaveform(
        *masses,
        *SPINS.values(),
        *view,
        step,
        frequency,
        frequency,
        None,
        lalsimulation.SpinTaylorT4,
    )
    spins = {f"chi_{name[4]}_{name[5]}".removesuffix("_z"): value for name, value in SPINS.items()}
    own = {
        "mass_1": mass_1,
        "mass_2": mass_2,
        "gw_frequency": frequency,
        "luminosity_distance": 400,
    }
    own |= {"inclination": p["inclination"], "periastron_angle": p["coa_phase"], **spins}
    found = []
    for precession in (True, False):
        ours = qkep.waveform(1 / step, duration=130, precession=precession, **own)
        h = (ours["h_plus"] - 1j * ours["h_cross"]).values
        found.append(
            1 - overlap(h, (theirs[0].data.data - 1j * theirs[1].data.data)[: len(h)]).real
        )
    assert found[0] < 3e-5
    assert found[1] > 1000 * found[0]


def test_pycbc_takes_in_plane_spins_as_phenom_does() -> None:
    """Only the time of the merger is fitted. Without the spins' signs right, the match is poor."""
    grid = {"delta_f": 1 / 8, "f_final": 60}

    def series(approximant: str, **changes: float) -> np.ndarray:
        both = get_fd_waveform(approximant=approximant, **BINARY | grid | changes)
        return np.array([h.numpy()[8 * 18 : 8 * 40] for h in both])

    def match(a: np.ndarray, b: np.ndarray) -> float:
        products = np.fft.fft((a.conj() * b).sum(axis=0), 1 << 14)
        return float(abs(products).max() / np.linalg.norm(a) / np.linalg.norm(b))

    phenom = series("IMRPhenomXPHM")
    flipped = {name: -SPINS[name] for name in ("spin1y", "spin2y")}
    assert match(series("QKEPIMR"), phenom) > 0.995
    assert match(series("QKEPIMR", **flipped), phenom) < 0.97


def test_pycbcs_modes_sum_to_its_polarisations() -> None:
    p = BINARY | {"approximant": "QKEPIMR", "delta_t": 1 / 2048, "eccentricity": 0.1}
    plus, cross = get_td_waveform(**p)
    modes = {
        key: re.numpy() + 1j * im.numpy() for key, (re, im) in get_td_waveform_modes(**p).items()
    }
    total = sum_modes(modes, p["inclination"], np.pi / 2 - p["coa_phase"])
    assert len(modes) == 45
    assert_allclose(total, plus.numpy() - 1j * cross.numpy(), rtol=0, atol=3e-5 * max(abs(plus)))


def test_a_mode_array_chooses_co_precessing_modes_in_both_domains() -> None:
    p = BINARY | {"approximant": "QKEPIMR", "delta_t": 1 / 2048, "delta_f": 1 / 8, "f_final": 512}
    groups = [
        [(2, 2)],
        [(ell, m) for ell in range(2, 7) for m in range(ell + 1) if (ell, m) != (2, 2)],
    ]
    for get in (get_td_waveform, get_fd_waveform):
        whole = get(**p, power_loss=0)[0].numpy()
        main, rest = (get(**p, power_loss=0, mode_array=group)[0].numpy() for group in groups)
        assert_allclose(main + rest, whole, rtol=0, atol=3e-4 * abs(whole).max())
        assert 0.03 < np.linalg.norm(rest) / np.linalg.norm(main) < 0.3


def test_pycbc_refuses_a_spin_over_one() -> None:
    with pytest.raises(qkep.Error, match=r"spin1z: the size 1\.10"):
        get_td_waveform(approximant="QKEP", delta_t=1 / 2048, **BINARY | {"spin1z": 0.9})


@pytest.mark.parametrize(
    ("model", "approximant"),
    [(qkep.bilby.precessing_black_holes, "QKEPIMR"), (qkep.bilby.precessing_inspiral, "QKEP")],
)
def test_bilbys_models_are_pycbcs_at_the_converted_spins(model: Any, approximant: str) -> None:
    p = ANGLES | {"mass_1": 30.0, "mass_2": 12.0, "luminosity_distance": 400.0, "phase": 1.3}
    orbit = {"eccentricity": 0.15, "mean_per_ano": 2.0}
    generator = bilby.gw.WaveformGenerator(
        duration=8,
        sampling_frequency=1024,
        frequency_domain_source_model=model,
        parameter_conversion=qkep.bilby.convert_parameters,
        waveform_arguments={"minimum_frequency": 16, "reference_frequency": 20},
    )
    ours = generator.frequency_domain_strain(p | orbit)
    converted = dict(zip(("inclination", *SPINS), components(p, 20), strict=True))
    grid = {"delta_f": 1 / 8, "f_final": 512, "coa_phase": p["phase"]}
    theirs = get_fd_waveform(approximant=approximant, **BINARY | converted | grid | orbit)
    for name, series in zip(("plus", "cross"), theirs, strict=True):
        assert_allclose(ours[name], series.numpy(), rtol=0, atol=1e-5 * abs(ours[name]).max())


def test_bilbys_conversion_keeps_in_plane_spins_only_for_a_model_that_has_them() -> None:
    p = {"mass_1": 30.0, "mass_2": 12.0, "chi_1": 0.3, "chi_1_in_plane": 0.4, "chi_2": 0.0}
    p |= {"luminosity_distance": 400.0, "theta_jn": 0.9, "phi_jl": 1.0, "phi_12": 0.0, "phase": 0.0}
    assert_allclose(qkep.bilby.convert_parameters(p)[0]["a_1"], 0.5)
    generator = bilby.gw.WaveformGenerator(
        duration=4,
        sampling_frequency=1024,
        frequency_domain_source_model=qkep.bilby.eccentric_black_holes,
        parameter_conversion=qkep.bilby.convert_parameters,
    )
    with pytest.raises(qkep.Error, match="precessing_black_holes"):
        generator.frequency_domain_strain(p | {"eccentricity": 0.0, "mean_per_ano": 0.0})
