"""Precessing binaries through the package's own functions."""

from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import factorial

import qkep

ALIGNED: dict[str, Any] = {
    **{"mass_1": 24, "mass_2": 9, "chi_1": 0.3, "chi_2": -0.2, "luminosity_distance": 500},
    **{"eccentricity": 0.2, "gw_frequency": 18, "mean_anomaly": 1, "inclination": 1.1},
    "merger": True,
}
TILTED = ALIGNED | {"precession": True, "chi_1_x": 0.5, "chi_1_y": -0.5, "chi_2_y": 0.6}
FREQUENCIES = np.geomspace(20, 600, 150)


def without(keywords: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in keywords.items() if name not in names}


def strain(series: Any) -> np.ndarray:
    return np.array([series["h_plus"], series["h_cross"]])


def mismatch(a: np.ndarray, b: np.ndarray) -> float:
    return float(1 - np.vdot(a, b).real / np.linalg.norm(a) / np.linalg.norm(b))


def assert_close(a: np.ndarray, b: np.ndarray, share: float) -> None:
    assert_allclose(a, b, rtol=0, atol=share * abs(b).max())


@pytest.mark.parametrize(
    "spins", [{"chi_1": 0.3, "chi_2": -0.2}, {"a_1": 0.3, "tilt_1": 0, "a_2": 0.2, "tilt_2": np.pi}]
)
def test_without_in_plane_spins_the_result_is_the_aligned_one(spins: dict[str, float]) -> None:
    own = without(ALIGNED, "chi_1", "chi_2") | spins | {"precession": True}
    assert_array_equal(strain(qkep.waveform(**own)), strain(qkep.waveform(**ALIGNED)))
    series = [strain(qkep.frequency_series(FREQUENCIES, **b)) for b in (own, ALIGNED)]
    assert_array_equal(*series)
    modes, plain = qkep.modes(**own), qkep.modes(**ALIGNED)
    assert_close(modes["h_3_2"].values, plain["h_3_2"].values, 1e-13)
    assert_close(modes["h_3_m2"].values, -plain["h_3_2"].values.conj(), 1e-13)


def test_a_tiny_tilt_changes_little() -> None:
    tiny = ALIGNED | {"precession": True, "chi_1_x": 1e-9}
    assert_close(strain(qkep.waveform(**tiny)), strain(qkep.waveform(**ALIGNED)), 2e-5)
    series = [
        strain(qkep.frequency_series(FREQUENCIES, **b, power_loss=0)) for b in (tiny, ALIGNED)
    ]
    assert_close(*series, 2e-4)


def harmonic(ell: int, m: int, inclination: float) -> complex:
    """₋₂Y_lm at an azimuth of π/2, by Wigner's sum."""
    k = np.arange(max(0, m - 2), min(ell + m, ell - 2) + 1)
    terms = np.cos(inclination / 2) ** (2 * (ell - k) + m - 2) * np.sin(inclination / 2) ** (
        2 * k + 2 - m
    )
    below = factorial([k, ell + m - k, ell - 2 - k, k + 2 - m]).prod(axis=0)
    norm = (2 * ell + 1) / (4 * np.pi) * factorial([ell + m, ell - m, ell + 2, ell - 2]).prod()
    return complex(np.sqrt(norm) * ((-1.0) ** k * terms / below).sum() * 1j**m)


@pytest.mark.parametrize(
    "orbit", [{}, {"merger": False, "inspiral": False, "orbits": 60, "samples_per_orbit": 32}]
)
def test_the_inertial_modes_sum_to_the_polarisations(orbit: dict[str, Any]) -> None:
    modes, (plus, cross) = qkep.modes(**TILTED | orbit), strain(qkep.waveform(**TILTED | orbit))
    total = sum(
        harmonic(ell, m, TILTED["inclination"]) * modes[f"h_{ell}_{m}".replace("-", "m")].values
        for ell in range(2, 7)
        for m in range(-ell, ell + 1)
    )
    assert_close(-total, plus - 1j * cross, 2e-5)
    assert abs(modes["h_2_1"]).max() > 0.2 * abs(modes["h_2_2"]).max()


@pytest.mark.parametrize(
    ("changes", "most"),
    [
        ({"eccentricity": 0, "gw_frequency": 12}, 3e-4),
        ({"eccentricity": 0.3, "gw_frequency": 11}, 3e-4),
        ({"eccentricity": 0.6, "gw_frequency": 5.5}, 3e-4),
        ({"eccentricity": 0.4, "gw_frequency": 12, "mass_2": 24 / 7}, 3e-4),
        ({"eccentricity": 0.2, "gw_frequency": 25, "mass_2": 24 / 20}, 2e-3),
        ({"eccentricity": 0.5, "gw_frequency": 7, "merger": False, "spins_at": 20}, 3e-4),
    ],
)
def test_the_frequency_series_is_the_transform_of_the_time_series(
    changes: dict[str, Any], most: float
) -> None:
    """Stationary phase gives an abrupt start a sharp edge in frequency, which rings through all of
    time. So both signals get one window in time, and are compared above the main line's edge."""
    binary, rate = TILTED | changes, 4096
    direct = strain(qkep.waveform(rate, **binary))
    count = direct.shape[1]
    frequencies = np.fft.rfftfreq(size := 1 << int(np.log2(count) + 1.2), 1 / rate)
    spectra = strain(qkep.frequency_series(frequencies, **binary))
    window = np.sin(np.pi / 2 * np.clip(np.linspace(-0.2, 3, count), 0, 1)) ** 2
    if not binary["merger"]:
        window *= window[::-1]
    summed, direct = (
        np.fft.rfft(window * h, size)[:, frequencies > 1.1 * binary["gw_frequency"]]
        for h in (rate * np.fft.irfft(spectra)[:, :count], direct)
    )
    assert mismatch(summed, direct) < most
    assert_allclose(np.linalg.norm(summed), np.linalg.norm(direct), rtol=3e-3)


def test_a_value_does_not_depend_on_the_other_frequencies() -> None:
    binary = TILTED | {"mass_1": 3, "mass_2": 1.5, "gw_frequency": 15}
    whole = strain(qkep.frequency_series(FREQUENCIES, **binary))
    assert_array_equal(strain(qkep.frequency_series(FREQUENCIES[60::7], **binary)), whole[:, 60::7])


def test_angles_give_the_same_spin_as_components() -> None:
    angles = {"a_1": 0.7, "tilt_1": 2.0, "phi_1": 4.0, "a_2": 0.5, "cos_tilt_2": 0.6}
    bare = without(ALIGNED, "chi_1", "chi_2") | {"precession": True}
    across = 0.7 * np.sin(2.0) * np.exp(4j)
    parts = {"chi_1_x": across.real, "chi_1_y": across.imag, "chi_1": 0.7 * np.cos(2.0)}
    parts |= {"chi_2_x": 0.4, "chi_2": 0.3}
    assert_close(
        strain(qkep.waveform(**bare, **angles)), strain(qkep.waveform(**bare, **parts)), 1e-9
    )
    solved = qkep.solve(**bare, **angles)
    assert_allclose(solved["chi_1_y"], across.imag)
    assert_allclose(solved["chi_p"], abs(across))


@pytest.mark.parametrize("spins_at", [10, 40])
def test_spins_hold_where_they_are_given(spins_at: float) -> None:
    """The same circular binary, given once at spins_at and once elsewhere."""
    circular = TILTED | {"eccentricity": 0, "mean_anomaly": 0, "start_frequency": 9}
    there = circular | {"gw_frequency": spins_at}
    stretch = qkep.track(
        **there | {"start_frequency": min(spins_at, 18)}, stop_frequency=max(spins_at, 18)
    )
    whole = qkep.track(**there, nodes=4000)
    phase = np.interp(np.log(18), np.log(whole["gw_frequency"]), whole["mean_phase"])
    here = circular | {"spins_at": spins_at, "periastron_angle": phase}
    a, b = (strain(qkep.waveform(**binary, align="end")) for binary in (here, there))
    assert mismatch(a, b) < 1e-6
    assert_allclose(stretch["tilt_1"][0 if spins_at < 18 else -1], np.arctan2(0.5**0.5, 0.3))


def test_a_circular_binary_can_be_given_after_the_join() -> None:
    heavy = TILTED | {"mass_1": 240, "mass_2": 90, "eccentricity": 0, "start_frequency": 6}
    join = float(qkep.solve(**heavy | {"gw_frequency": 6})["end_frequency"])
    before, after = (
        strain(qkep.waveform(**heavy | {"gw_frequency": join * f}, align="end"))
        for f in (0.998, 1.002)
    )
    late = qkep.solve(**heavy | {"gw_frequency": 1.3 * join})
    assert mismatch(before, after) < 0.02
    assert late["status"] == "strong_field"
    assert 0.7 < late["final_spin"] < 0.9


def test_the_averaged_snr_is_the_mean_over_directions() -> None:
    """It uses no rotation, whereas a Fisher matrix's SNR is that of the precessing series."""
    cosines, weights = np.polynomial.legendre.leggauss(5)
    views = {"cos_inclination": cosines[:, None], "periastron_angle": np.arange(5) * 2 * np.pi / 5}
    found = qkep.solve(
        **without(TILTED, "inclination"), **views, noise="aligo", fisher=["luminosity_distance"]
    )
    mean = weights @ (found["fisher_snr"].values ** 2).mean(axis=1) / 2
    assert_allclose(np.sqrt(mean), found["snr"][0, 0], rtol=3e-3)


def test_an_aligned_template_loses_much() -> None:
    same = qkep.solve(**TILTED, noise="aligo", template={"mean_anomaly": 1 + 1e-7})
    aligned = qkep.solve(**TILTED, noise="aligo", template={"precession": False})
    assert abs(same["mismatch"]) < 1e-7
    assert 0.03 < aligned["mismatch"] < 0.6


def test_wide_binaries_are_integrated_only_as_far_as_is_asked() -> None:
    wide = TILTED | {"gw_frequency": 1e-4, "eccentricity": 0.5}
    found = qkep.solve(**wide, noise="aligo")
    assert (found["status"], found["precession_status"]) == ("ok", "precesses_too_long")
    assert found["snr"] > 1
    assert np.isnan(found["final_spin"])
    assert np.isnan(found["end_tilt_1"])
    assert np.isfinite(strain(qkep.waveform(1e-3, **wide, duration=1e6))).all()
    with pytest.raises(qkep.NoOrbitError, match="spins_at"):
        qkep.frequency_series(FREQUENCIES, **wide)
    assert (
        abs(
            strain(qkep.frequency_series(FREQUENCIES, **wide, spins_at=20, phase_origin="peak"))
        ).min()
        > 0
    )
    assert qkep.solve(**wide, spins_at=20)["precession_status"] == "ok"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"chi_1": 0.9}, "size over 1"),
        ({"a_1": 0.5, "tilt_1": 1}, "a spin is given twice"),
        ({"phi_2": 1}, "a spin is given twice"),
        ({"theta_jn": 1}, "take the place of the inclination"),
        ({"precession": None}, "chi_1_x needs precession = true"),
        ({"merger": False, "inspiral": False, "orbit": "paper"}, "whose spins are aligned"),
        ({"spins_at": 2000}, "never has the gw_frequency spins_at"),
        ({"mass_2": 1, "merger": False}, "mass ratio from 1/20 to 20"),
    ],
)
def test_what_cannot_be_had_is_refused(changes: dict[str, Any], message: str) -> None:
    with pytest.raises(qkep.Error, match=message):
        qkep.frequency_series(FREQUENCIES, **TILTED | changes)


def test_stability_needs_no_precession() -> None:
    up, down = {"chi_1": 0.8, "chi_2": -0.8}, {"chi_1": -0.8, "chi_2": 0.8}
    orbit = {"mass_ratio": 0.7, "x": 0.003, "eccentricity": 0.5, "inspiral": True}
    unstable, stable = (qkep.solve(**orbit, **spins, store="stability") for spins in (up, down))
    assert (unstable["unstable"], stable["unstable"]) == (True, False)
    assert unstable["growth_rate"] == 0 < unstable["e_foldings"]
    assert_allclose(unstable["unstable_from"], 80.91938261640325)
    assert np.isnan(stable["unstable_from"])


def test_a_fisher_matrix_is_the_same_in_components_and_in_angles() -> None:
    names = ["chi_1_x", "chi_1_y", "chi_1"], ["a_1", "tilt_1", "phi_1"]
    parts, angles = (
        qkep.solve(**TILTED, noise="aligo", fisher=["chirp_mass", *spin]) for spin in names
    )
    spin = np.array([0.5, -0.5, 0.3])
    covariance = parts["covariance"].values.reshape(4, 4)[1:, 1:]
    assert_allclose(angles["sigma_chirp_mass"], parts["sigma_chirp_mass"], rtol=5e-3)
    assert_allclose(angles["sigma_a_1"] ** 2, spin @ covariance @ spin / (spin @ spin), rtol=1e-2)


def test_a_fisher_error_is_that_of_differences_of_the_series() -> None:
    frequencies = np.arange(20, 700, 1 / 8)
    noise = {"noise": (np.array([20.0, 700]), np.array([1e-46, 1e-46])), "density": "power"}
    found = qkep.solve(**TILTED, **noise, response="averaged", fisher=["chi_1_x"])

    def series(**changes: float) -> np.ndarray:
        return strain(qkep.frequency_series(frequencies, **TILTED | changes, power_loss=0))

    h = series()
    columns = [
        (series(**{name: at + 1e-4}) - series(**{name: at - 1e-4})) / 2e-4
        for name, at in (("chi_1_x", 0.5), ("periastron_angle", 0))
    ]
    matrix = np.array([*columns, h, 1j * frequencies * h]).reshape(4, -1) / np.linalg.norm(h)
    sigma = np.sqrt(np.linalg.inv((matrix.conj() @ matrix.T).real)[0, 0])
    assert_allclose(found["sigma_chi_1_x"] * found["fisher_snr"], sigma, rtol=0.02)


def test_a_fit_finds_a_spins_azimuth() -> None:
    found = qkep.solve(**TILTED, noise="aligo", template={"phi_1": -0.6}, fit=["phi_1"])
    assert_allclose(found["fitted_phi_1"], -np.pi / 4, atol=0.01)
    assert found["mismatch"] < 1e-5


def test_varying_a_binary_elsewhere_leaves_its_spins_where_they_were() -> None:
    snrs = [
        qkep.solve(**TILTED, noise="aligo", fisher={"parameters": ["chirp_mass"], **where})
        for where in ({}, {"at_frequency": 40})
    ]
    assert_allclose(snrs[1]["fisher_snr"], snrs[0]["fisher_snr"], rtol=1e-3)


def test_a_detectors_strain_and_snr_have_the_precession() -> None:
    sky = {"detectors": ["H1"], "ra": 1.2, "dec": -0.4, "psi": 0.7}
    frequencies = np.arange(25, 700, 1 / 8)
    channel = qkep.strain(**TILTED, **sky, frequencies=frequencies)["strain"].values.ravel()
    both = strain(qkep.frequency_series(frequencies, **TILTED, phase_origin="peak"))
    sizes = np.array([abs(both[0]) ** 2, abs(both[1]) ** 2, (both[0] * both[1].conj()).real]).T
    factors = np.linalg.lstsq(sizes, abs(channel) ** 2, rcond=None)[0]
    assert_close(sizes @ factors, abs(channel) ** 2, 2e-3)
    tilted, aligned = (qkep.solve(**b, **sky)["optimal_snr"].item() for b in (TILTED, ALIGNED))
    assert abs(tilted / aligned - 1) > 0.01
    fisher = qkep.solve(**TILTED, **sky, fisher={"parameters": ["chi_1_x"], "network": "all"})
    assert_allclose(fisher["fisher_snr"], tilted, rtol=3e-3)
