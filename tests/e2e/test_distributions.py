"""Parameters that are drawn from distributions, and the rates that their points stand for."""

import h5py
import numpy as np
import pytest
from launch import assert_identical, datasets, qkep, study
from scipy import stats

POINTS = 4096
TRIANGLE = "values = [1, 2, 5]; densities = [0, 7, 0];"
# The parameter, its range, its distribution, and SciPy's before it is cut to that range.
CASES = [
    ("kappa_1", -2, 5, '"uniform";', stats.uniform(-2, 7)),
    ("x", 1e-4, 1e-2, '"log_uniform";', stats.loguniform(1e-4, 1e-2)),
    ("mass_1", 5, 80, '"power_law"; index = -2.3;', stats.pareto(1.3)),
    ("mass_2", 5, 80, '"power_law"; index = -1;', stats.loguniform(5, 80)),
    ("eccentricity", 0, 0.9, '"power_law"; index = 1;', stats.powerlaw(2)),
    ("chi_1", -1, 1, '"normal"; mean = 0.05; width = 0.15;', stats.norm(0.05, 0.15)),
    ("kappa_2", 12, 13, '"normal"; mean = 0; width = 1;', stats.truncnorm(12, 13)),
    ("luminosity_distance", 1, 90, '"log_normal"; mean = 2; width = 0.7;',
     stats.lognorm(0.7, 0, np.e**2)),
    ("a_2", 0.1, 1, '"beta"; alpha = 1.6; beta = 4.1;', stats.beta(1.6, 4.1)),
    ("cos_tilt_2", 0, 1, '"beta"; alpha = 0.1; beta = 0.7;', stats.beta(0.1, 0.7)),
    ("mean_anomaly", 1.5, 4, f'"table"; {TRIANGLE}', stats.triang(0.25, 1, 4)),
]  # fmt: skip
LINES = [f"{p} = {{ min = {a}; max = {b}; distribution = {d} }};" for p, a, b, d, _ in CASES]
EVERY = f"""parameters = {{ {" ".join(LINES)} inclination = "isotropic";
    periastron_angle = "uniform"; }}; sampling = {{ method = "sobol"; points = {POINTS}; }};"""


def test_each_distribution_is_scipys_on_any_number_of_ranks_and_after_a_resume():
    qkep("run", study(EVERY), "-o", "one.h5")
    found, joint = datasets("one.h5"), 1
    angles = [("periastron_angle", 0, 2 * np.pi, "", stats.uniform(0, 2 * np.pi))]
    angles += [("inclination", 0, np.pi, "", stats.anglit(np.pi / 2, 2))]  # sin(x) / 2
    for name, low, high, _, peer in CASES + angles:
        values, mass = found[f"parameters/{name}"], peer.cdf(high) - peer.cdf(low)
        # A Sobol sample has one point in each of its equal shares of a distribution.
        shares = np.sort(peer.cdf(values) - peer.cdf(low)) / mass
        np.testing.assert_array_equal(np.floor(shares * POINTS), np.arange(POINTS), name)
        np.testing.assert_allclose(found[f"densities/{name}"], peer.pdf(values) / mass, 1e-9)
        joint = joint * peer.pdf(values) / mass
    np.testing.assert_allclose(found["parameters/sampling_pdf"], joint, 1e-9)

    with h5py.File("one.h5") as file:
        resolved = file.attrs["study_resolved"]
    qkep("run", study(resolved, "again.cfg"), "-o", "two.h5", ranks=2)
    assert_identical("two.h5", found)
    with h5py.File("one.h5", "r+") as file:
        file["status"][1000:3000] = file["parameters/sampling_pdf"][1000:3000] = 0
    qkep("run", "study.cfg", "-o", "one.h5", "--resume")
    assert_identical("one.h5", found)
    other = study(EVERY.replace("[0, 7, 0]", "[0, 7, 1]"))
    assert "mean_anomaly" in qkep("run", other, "-o", "one.h5", "--resume", status=2).stderr


def test_a_unit_applies_to_the_distribution_too():
    qkep("run", study("""parameters = { mass_ratio = 1; x = 0.01;
        inclination = { min = 0; max = 180; unit = "deg";
            distribution = "normal"; mean = 60; width = 5; };
        mean_anomaly = { min = 0; max = 1e4; unit = "deg";
            distribution = "log_normal"; mean = 3; width = 0.1; };
        periastron_angle = { unit = "deg";
            distribution = "table"; values = [0, 90]; densities = [0, 1]; };
        }; sampling = { method = "sobol"; points = 1024; };"""), "-o", "a.h5")  # fmt: skip
    found = {name[11:]: np.degrees(values) for name, values in datasets("a.h5").items()}
    means = found["inclination"], np.log(found["mean_anomaly"]), found["periastron_angle"]
    np.testing.assert_allclose(np.mean(means, axis=1), [60, 3, 60], 1e-3)
    np.testing.assert_allclose(np.std(means[:2], axis=1), [5, 0.1], 1e-2)


def drawn(line, rest=""):
    return f"""parameters = {{ mass_1 = 10; mass_2 = 10; x = 0.01; {line} }};
        sampling = {{ method = "random"; points = 8; }}; {rest}"""


def ranged(text, ends="min = 0; max = 1;"):
    return drawn(f"chi_1 = {{ {ends} distribution = {text} }};")


REDSHIFT = "redshift = { min = 0; max = 1; };"
FAULTS = [
    (ranged('"table"; values = [0, 1]; densities = [1, -1];'), "chi_1.densities", "negative"),
    (ranged('"table"; values = [0, 1]; densities = [0, 0];'), "chi_1", "cannot be normalised"),
    (ranged('"table"; values = [2, 3]; densities = [1, 1];'), "chi_1", "cannot be normalised"),
    (ranged('"table"; values = [1, 0]; densities = [1, 1];'), "chi_1.values", "must rise"),
    (ranged('"table"; values = [0, 1]; densities = [1];'), "chi_1.densities", "one for each"),
    (ranged('"power_law"; index = -1;'), "chi_1", "cannot be normalised"),
    (ranged('"log_uniform";'), "chi_1", "cannot be normalised"),
    (ranged('"normal"; mean = 9; width = 0.01;'), "chi_1", "cannot be normalised"),
    (ranged('"normal"; mean = 0; width = -1;'), "chi_1.width", "out of range"),
    (ranged('"normal"; mean = 0;'), "chi_1", "needs width"),
    (ranged('"uniform"; index = 2;'), "chi_1.index", "power_law"),
    (ranged('"uniform"; scale = "log";'), "chi_1.scale", "log_uniform"),
    (ranged('"beta"; alpha = 2; beta = 2;', "min = -1; max = 1;"), "chi_1", "from 0 to 1"),
    (ranged('"comoving";'), "chi_1", "only for redshift"),
    (ranged('"uniform";').replace('"random"', '"grid"'), "chi_1", "needs draws"),
    (drawn('inclination = "uniform";'), "inclination", "isotropic"),
    (drawn('chi_1 = "isotropic";'), "chi_1", "not an angle"),
    (drawn('redshift = 1; inclination = "isotropic";', "population = { rate = 1; };"),
     "population", "sampled redshift"),
    (drawn(REDSHIFT, "population = { evolution = 1; };"), "population", "rate is missing"),
    (drawn(REDSHIFT, 'population = { rate = 1; evolution = "md"; };'),
     "population.evolution", "madau_dickinson"),
    (drawn(REDSHIFT, 'population = { rate = 1; }; table = "a.csv";'), "population", "own weights"),
    (drawn(REDSHIFT, "detection = { snr = 8; };"), "detection.snr", "needs detectors"),
    (drawn(REDSHIFT, 'inspiral = {}; detectors = ["decigo"]; detection = { snr = 8; };'),
     "decigo", "site"),
    (drawn(REDSHIFT, "energy_spectrum = { min = 1; max = 2; count = 3; };"),
     "energy_spectrum", "inspiral"),
    (drawn(REDSHIFT, "inspiral = {}; energy_spectrum = { min = 2; max = 1; count = 3; };"),
     "energy_spectrum.max", "above min"),
]  # fmt: skip


@pytest.mark.parametrize(("text", "key", "cause"), FAULTS, ids=[f"{k} {c}" for _, k, c in FAULTS])
def test_a_fault_names_its_key(text, key, cause):
    message = qkep("check", study(text), status=2).stderr
    assert key in message
    assert cause in message
