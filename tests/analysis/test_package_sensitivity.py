"""Sampled shares and their errors, on functions whose Sobol indices are known."""

import h5py
import numpy as np
import pytest

import qkep

NAMES = ["chi_1", "chi_2", "kappa_1", "kappa_2"]
SEEDS = range(1, 7)
G_WEIGHTS = np.array([0, 1, 4.5, 99])
RATES = np.array([4, 2, 0.4, 0.1])


def ishigami(u):
    """With a weak fourth parameter, of 0.6% of the variance."""
    a, b, c = np.pi * (2 * u[:3] - 1)
    parts = np.array([(1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0, 1 / 12])
    values = np.sin(a) * (1 + 0.1 * c**4) + 7 * np.sin(b) ** 2 + u[3]
    return values, parts / (parts.sum() + 0.01 * np.pi**8 * 8 / 225)


def sobols_g(u):
    parts = 1 / (3 * (1 + G_WEIGHTS) ** 2)
    values = np.prod((abs(4 * u.T - 2) + G_WEIGHTS) / (1 + G_WEIGHTS), axis=1)
    return values, parts / (np.prod(1 + parts) - 1)


def exponential(u):
    parts = RATES / 2 / np.tanh(RATES / 2) - 1
    return np.exp(RATES @ u), parts / (np.prod(1 + parts) - 1)


FUNCTIONS = {"n": ishigami, "a_r": sobols_g, "e_r": exponential}


def misses_and_errors(results, folder, method, points):
    """Each by seed, function and parameter."""
    ranges = "".join(f"{name} = {{ min = 0; max = 1; }};" for name in NAMES)
    found = []
    for seed in SEEDS:
        path = results.run(
            folder / f"{seed}.cfg",
            f"""parameters = {{ mass_ratio = 1; x = 0.001; {ranges} }};
            sampling = {{ method = "{method}"; points = {points}; seed = {seed}; }};""",
        )
        with h5py.File(path, "r+") as file:
            u, truths = np.array([file["parameters"][name][:] for name in NAMES]), {}
            for column, function in FUNCTIONS.items():
                file["elements"][column][:], truths[column] = function(u)
        for column, truth in truths.items():
            table = qkep.open(path).sensitivity(column).loc[NAMES]
            found.append((table["first_order"] - truth, table["error"]))
    return np.moveaxis(np.reshape(found, (len(SEEDS), len(FUNCTIONS), 2, len(NAMES))), 2, 0)


@pytest.mark.parametrize("method", ["random", "latin_hypercube"])
def test_errors_of_random_samples_are_the_scatter_about_the_truth(results, tmp_path, method):
    misses, errors = misses_and_errors(results, tmp_path, method, 4096)
    pulls = misses / errors
    assert abs(pulls).max() < 4
    assert 0.7 < pulls[..., :2].std() < 1.4
    assert abs(pulls.mean()) < 0.5
    assert errors.max() < 0.025


@pytest.mark.parametrize("points", [3000, 4096])
def test_a_sobol_sample_resolves_weak_parameters(results, tmp_path, points):
    misses, errors = misses_and_errors(results, tmp_path, "sobol", points)
    assert (abs(misses) < 2 * errors).all()
    assert abs(misses[:, 0, 3]).max() < 0.001
    assert errors[:, 0, 3].max() < 0.002


def test_the_mass_ratios_share_of_the_advance(results, tmp_path):
    """At leading order k ∝ (m1 (1 + q) f)^(2/3): a product, whose indices follow from moments."""
    path = results.run(
        tmp_path / "share.cfg",
        """parameters = { mass_1 = { min = 5; max = 50; scale = "log"; };
        mass_ratio = { min = 0.2; max = 1; };
        orbital_frequency = { min = 1e-5; max = 1e-3; scale = "log"; }; };
        sampling = { method = "sobol"; points = 4096; };""",
    )
    u = (np.arange(10**5) + 0.5) / 10**5
    factors = np.array([10**u, 1.2 + 0.8 * u, 100**u]) ** (2 / 3)
    parts = factors.var(1) / factors.mean(1) ** 2
    truth = parts / (np.prod(1 + parts) - 1)
    table = qkep.open(path).sensitivity("periastron_advance")
    table = table.loc[["mass_1", "mass_ratio", "orbital_frequency"]]
    assert (abs(table["first_order"] - truth) < 2 * table["error"]).all()
    assert table.loc["mass_ratio", "first_order"] == pytest.approx(0.0092, abs=2e-4)
    assert table.loc["mass_ratio", "error"] < 0.001


def test_the_logarithm_of_a_product_is_a_sum(results):
    """a_r = p / (1 - e_r²)."""
    survey = qkep.open(results["sample"])
    frame = survey.dataframe()
    parts = np.log([frame["semilatus_rectum"], 1 - frame["e_r"] ** 2]).var(1)
    share = survey.sensitivity("a_r", log=True).loc["semilatus_rectum"]
    assert share["first_order"] == pytest.approx(parts[0] / parts.sum(), abs=3 * share["error"])
