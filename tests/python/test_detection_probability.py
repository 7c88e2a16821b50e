"""Detection probabilities and energy spectra of single binaries, against other codes' values."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import qmc

import qkep

DATA = Path(__file__).resolve().parents[1] / "data"
PROBABILITIES = pd.read_csv(DATA / "detection_probabilities.csv")
SPECTRA = pd.read_csv(DATA / "background_spectra.csv")
QUADRUPOLE = {"mass_1": 10, "mass_2": 10, "amplitude_order": 0, "luminosity_distance": 100}
CAPTURE = {"mass_1": 30, "mass_2": 10, "periastron": 25, "eccentricity": 0.9995, "mean_anomaly": -3}


@pytest.mark.parametrize("row", PROBABILITIES.itertuples(), ids=lambda r: f"{r.peer}-{r.Index}")
def test_probabilities_meet_the_table(row):
    keys = {"duty": row.duty}
    if row.waveform == "merger":
        names = ("mass_1", "mass_2", "eccentricity", "gw_frequency", "luminosity_distance")
        binary = {name: getattr(row, name) for name in names} | {"merger": True}
    elif row.sites == "lisa":
        binary = QUADRUPOLE | {"gw_frequency": row.gw_frequency}
        keys["observing_time"] = row.observing_time
    else:
        binary = QUADRUPOLE | {"gw_frequency": 10, "inspiral": True}
    binary["detectors"] = dict.fromkeys(row.sites.split(), keys)
    snr = qkep.solve(**binary)["network_snr"].item()
    if row.waveform == "merger":
        np.testing.assert_allclose(snr, row.averaged_snr, 0.01)
    found = qkep.solve(**binary, detection_snr=row.threshold * snr / row.averaged_snr)
    np.testing.assert_allclose(found["detection_probability"], row.probability, atol=0.015)


def test_duty_cycles_weigh_each_set_of_detectors_that_is_on():
    binary = {"mass_1": 30, "mass_2": 20, "gw_frequency": 10, "redshift": 0.25, "merger": True}
    networks = {"h": ["H1"], "v": ["V1"], "both": ["H1", "V1"]}
    always, sometimes = (
        qkep.solve(
            **binary, detectors=detectors, networks=networks, detection_snr=8
        ).detection_probability.values
        for detectors in ({"H1": {}, "V1": {}}, {"H1": {"duty": 0.6}, "V1": {"duty": 0.9}})
    )
    assert 0.05 < always[1] < always[0] < always[2] < 0.95
    expected = [0.6 * always[0], 0.9 * always[1], always @ [0.6 * 0.1, 0.4 * 0.9, 0.6 * 0.9]]
    np.testing.assert_allclose(sometimes, expected, 1e-12)


def test_a_probability_says_when_it_is_a_bound_or_has_no_value():
    found = qkep.solve(
        mass_1=30, mass_2=20, redshift=0.2, x=[0.01, 0.9], inspiral=True, detectors=["H1"],
        detection_snr=8,
    ).squeeze()  # fmt: skip
    assert found["probability_status"].values.tolist() == ["lower_bound", "no_orbit"]
    assert found["detection_probability"][0] > 0
    assert np.isnan(found["detection_probability"][1])


MOVING = {
    "steady and eccentric in LISA": (
        {"mass_1": 30, "mass_2": 10, "eccentricity": 0.6, "gw_frequency": 0.004},
        {"lisa": {"observing_time": 1e7}},
    ),
    "steady for 17 days on the ground": (
        {"mass_1": 0.01, "mass_2": 0.01, "gw_frequency": 30},
        {"H1": {"observing_time": 17 * 86164.1}},
    ),
}


@pytest.mark.parametrize("case", MOVING)
def test_a_moving_detector_agrees_with_the_snrs_of_single_views(case):
    binary, detectors = MOVING[case]
    binary = binary | {"luminosity_distance": 1, "detectors": detectors}
    u = qmc.Sobol(4, seed=1).random(1024).T
    views = {"cos_inclination": 2 * u[0] - 1, "sin_dec": 2 * u[1] - 1, "ra": 2 * np.pi * u[2]}
    found = qkep.solve(**binary, **views, psi=np.pi * u[3])
    for threshold in found["network_snr"][0].item() * np.array([0.6, 1, 1.4]):
        probability = qkep.solve(**binary, detection_snr=threshold)["detection_probability"]
        np.testing.assert_allclose(
            probability, (found["optimal_snr"] > threshold).mean(), atol=0.015
        )


@pytest.mark.parametrize(
    "row", SPECTRA.itertuples(), ids=lambda r: f"{r.eccentricity}-{r.frequency}"
)
def test_energy_spectra_meet_the_table(row):
    names = ("mass_1", "mass_2", "eccentricity", "gw_frequency", "luminosity_distance")
    bins = {"min": row.frequency / 1.002, "max": row.frequency * 1.002, "count": 1}
    binary = {name: getattr(row, name) for name in names}
    found = qkep.solve(**binary, inspiral=True, energy_spectrum=bins)
    np.testing.assert_allclose(found["energy_frequency"], row.frequency, 1e-12)
    np.testing.assert_allclose(found["energy_spectrum_power"], row.power, 0.005)


@pytest.mark.parametrize(
    "binary",
    [
        {"mass_1": 36, "mass_2": 12, "eccentricity": 0.3, "gw_frequency": 2},
        CAPTURE | {"periastron": 40},
        {"mass_1": 100, "mass_2": 80, "gw_frequency": 12},  # it starts within the merger's FFT
    ],
)
def test_the_spectrum_gives_the_averaged_snr(binary):
    f = np.geomspace(5, 2000, 200)
    noise = 1e-46 * (1 + (30 / f) ** 4 + (f / 200) ** 2)
    found = qkep.solve(
        **binary, luminosity_distance=1000, merger=True, noise=(f, noise), response="averaged",
        energy_spectrum={"min": 5, "max": 2000, "count": 199},
    )  # fmt: skip
    square = 4 * np.sum(
        found["energy_spectrum_power"] * np.diff(f) / np.sqrt(noise[1:] * noise[:-1])
    )
    np.testing.assert_allclose(np.sqrt(square), found["snr"], 0.01)


def test_the_spectrum_of_a_capture_holds_the_energy_that_the_orbit_loses():
    binary = CAPTURE | {"periastron": 300, "luminosity_distance": 1, "stop_x": 0.005}
    found = qkep.solve(**binary, energy_spectrum={"min": 1e-8, "max": 100, "count": 200})
    f, seconds = found["energy_frequency"], 40 * 4.925491e-6
    widths = f * 2 * np.sinh(np.log(1e10) / 400)
    # dE/df = 2 pi^2 d^2 f^2 <|h+|^2 + |hx|^2>, and E = -mu x / 2 to leading order.
    energy = 2 * np.pi**2 * 1.02927e14**2 * (f**2 * widths * found["energy_spectrum_power"]).sum()
    np.testing.assert_allclose(energy, 3 / 16 * seconds * 0.005 / 2, 0.02)


def test_a_precessing_binary_agrees_with_the_snrs_of_single_views():
    binary = {"mass_1": 40, "mass_2": 8, "chi_1_x": 0.8, "gw_frequency": 8, "precession": True}
    binary |= {"luminosity_distance": 1000, "merger": True, "detectors": ["H1", "L1", "V1"]}
    u = qmc.Sobol(5, seed=1).random(512).T
    views = {"cos_inclination": 2 * u[0] - 1, "sin_dec": 2 * u[1] - 1, "ra": 2 * np.pi * u[2]}
    found = qkep.solve(**binary, **views, psi=np.pi * u[3], periastron_angle=2 * np.pi * u[4])
    # The share of so few views is uncertain by 0.015. A plane that did not turn would be 0.16 off.
    for threshold in found["network_snr"][0].item() * np.array([0.4, 0.7, 1, 1.4]):
        own = qkep.solve(**binary, detection_snr=threshold)
        assert own["probability_status"].item() == "ok"
        share = (found["network_optimal_snr"] > threshold).mean()
        np.testing.assert_allclose(own["detection_probability"], share, atol=0.03)


def test_a_precession_that_is_too_long_to_follow_makes_the_probability_approximate():
    found = qkep.solve(
        mass_1=30, mass_2=10, chi_1_x=0.5, gw_frequency=20, luminosity_distance=1e6,
        precession=True, detectors={"H1": {"observing_time": 1e8}}, detection_snr=8,
    )  # fmt: skip
    assert found["probability_status"].item() == "approximate"
    assert 0 < found["detection_probability"].item() <= 1
