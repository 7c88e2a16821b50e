"""Populations against LALSuite's detectors, astropy's cosmologies and gwpopulation."""

import os
import subprocess

import lal
import numpy as np
import pytest
from astropy import cosmology
from gwpopulation.models.redshift import PowerLawRedshift
from gwpopulation.utils import powerlaw
from gwpopulation.vt import ResamplingVT
from scipy.integrate import cumulative_trapezoid

import qkep

SITES = ("H1", "L1", "V1")


def run(folder, text):
    (folder / "study.cfg").write_text(text)
    program = os.environ["QKEP_PROGRAM"]
    subprocess.run([program, "run", "study.cfg", "--quiet", "-o", "a.h5"], cwd=folder, check=True)
    return qkep.open(folder / "a.h5")


@pytest.mark.parametrize(
    ("name", "evolution", "shape"),
    [
        ("Planck15", '"madau_dickinson"', lambda z: (1 + z) ** 2.7 / (1 + ((1 + z) / 2.9) ** 5.6)),
        ("Planck18", "1.5", lambda z: (1 + z) ** 1.5),
    ],
)
def test_the_total_rate_and_the_redshifts_follow_astropys_volume(tmp_path, name, evolution, shape):
    found = run(tmp_path, f"""parameters = {{ mass_1_source = 10; mass_2_source = 10; x = 0.01;
        redshift = {{ min = 0; max = 10; distribution = "comoving"; }}; }};
        sampling = {{ method = "sobol"; points = 4096; }}; model = {{ cosmology = "{name}"; }};
        population = {{ rate = 20; evolution = {evolution}; }};""").dataframe()  # fmt: skip
    z = np.linspace(0, 10, 4001)
    shell = getattr(cosmology, name).differential_comoving_volume(z).to_value("Gpc3/sr")
    shell *= 4 * np.pi / (1 + z)
    total = 20 * np.trapezoid(shell * shape(z) / shape(0), z)
    # A Sobol sum of this many points is itself off by up to 5e-4.
    np.testing.assert_allclose(found["merger_rate"].sum(), total, 1e-3)
    volume = cumulative_trapezoid(shell, z, initial=0)
    shares = np.interp(np.sort(found["redshift"]), z, volume / volume[-1])
    np.testing.assert_allclose(shares, (np.arange(4096) + 0.5) / 4096, atol=0.6 / 4096)


def brute_force_squares(binary, sensitivity, f):
    """Each site's SNR² in 250,000 views. Inclinations past 90° mirror those before it."""
    random = np.random.default_rng(1)
    cos_i, azimuth = np.meshgrid((np.arange(10) + 0.5) / 10, np.arange(5) * 2 * np.pi / 5)
    h = qkep.frequency_series(
        f, **binary, cos_inclination=cos_i.ravel(), periastron_angle=azimuth.ravel()
    )
    plus, cross = h["h_plus"].values, h["h_cross"].values
    products = np.real([plus * plus.conj(), cross * cross.conj(), 2 * plus * cross.conj()])
    sky = random.uniform([0, -1, 0], [2 * np.pi, 1, np.pi], (5000, 3))
    squares = []
    for site in SITES:
        tensor = lal.cached_detector_by_prefix[site].response
        patterns = [lal.ComputeDetAMResponse(tensor, a, np.arcsin(s), t, 0) for a, s, t in sky]
        p, c = np.transpose(patterns)
        inner = 4 * (f[1] - f[0]) * (products / (sensitivity[site] / 5)).sum(-1)
        squares.append((inner.T @ [p * p, c * c, p * c]).ravel())
    return np.array(squares)


@pytest.mark.parametrize(
    "binary",
    [
        {"mass_1": 60, "mass_2": 8, "chi_1": 0.4, "eccentricity": 0.5, "gw_frequency": 6},
        {"mass_1": 40, "mass_2": 10, "eccentricity": 0.98, "periastron": 16, "mean_anomaly": -3},
    ],
    ids=["eccentric and unequal", "capture"],
)
def test_a_probability_is_the_share_of_brute_force_views(tmp_path, binary):
    binary = binary | {"luminosity_distance": 1000}
    lines = " ".join(f"{name} = {value};" for name, value in binary.items())
    survey = run(tmp_path, f"""parameters = {{ {lines} }}; model = {{ merger = true; }};
        detectors = {{ H1 = {{}}; L1 = {{}}; V1 = {{}}; }};""")  # fmt: skip
    f = np.arange(10, 800, 0.25)
    curves = {site: survey.noise(site)["sensitivity"] for site in SITES}
    noise = {
        s: np.exp(np.interp(np.log(f), np.log(c.f_noise), np.log(c))) for s, c in curves.items()
    }
    binary |= {"merger": True}
    squares = brute_force_squares(binary, noise, f)
    networks = {"h": ["H1"], "hlv": list(SITES)}
    for network, square in zip(networks, (squares[0], squares.sum(0)), strict=True):
        for ratio in (0.4, 0.7, 1, 1.4, 1.9):
            threshold = ratio * np.sqrt(square.mean())
            found = qkep.solve(
                **binary,
                detectors={s: {} for s in SITES},
                networks=networks,
                detection_snr=threshold,
            )
            found, share = (
                found["detection_probability"].sel(network=network),
                np.mean(square > threshold**2),
            )
            np.testing.assert_allclose(found, share, atol=0.015)


def population(masses, redshift, seed):
    return f"""parameters = {{ {masses}
        redshift = {{ min = 0; max = 1; distribution = {redshift} }};
        x = 0.04; inclination = "isotropic"; }}; model = {{ merger = true; }};
        sampling = {{ method = "sobol"; points = 2048; seed = {seed}; }};
        detectors = {{ H1 = {{ duty = 0.8; }}; L1 = {{}}; }}; detection = {{ snr = 10; }};
        output = {{ store = []; }};"""


def test_gwpopulation_finds_the_detected_fraction_of_another_distribution(tmp_path_factory):
    # Either body can be the heavier in these draws, and the two differ in their distributions.
    masses = """mass_1_source = { min = 10; max = 60; distribution = "power_law"; index = -1; };
        mass_2_source = { min = 5; max = 60; distribution = "normal"; mean = 15; width = 20; };"""
    broad = run(tmp_path_factory.mktemp("broad"), population(masses, '"power_law"; index = 1;', 1))
    masses = """mass_1_source = { min = 10; max = 50; distribution = "power_law"; index = -2; };
        mass_ratio = { min = 0.5; max = 1; distribution = "power_law"; index = 2; };"""
    direct = run(
        tmp_path_factory.mktemp("direct"), population(masses, '"comoving";', 2)
    ).selection()

    def mass_model(dataset, alpha, beta):
        heavier = powerlaw(dataset["mass_1"], alpha=alpha, low=10, high=50)
        return heavier * powerlaw(dataset["mass_ratio"], alpha=beta, low=0.5, high=1)

    vt = ResamplingVT([mass_model, PowerLawRedshift(z_max=1)], broad.selection())
    fraction, variance = vt.detection_efficiency({"alpha": -2, "beta": 2, "lamb": 0})
    error = np.hypot(np.sqrt(variance), direct["detected_fraction_error"])
    assert error < 0.1 * fraction
    # The errors are those of independent draws, which Sobol samples beat.
    assert abs(fraction - direct["detected_fraction"]) < error
