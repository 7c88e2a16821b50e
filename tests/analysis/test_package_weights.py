"""Quantiles in bins, histograms, fractions and weights, against numpy, pandas and scipy."""

import numpy as np
import pytest
import scipy.stats

import qkep
from qkep.stats.binned_quantiles import QuantileSearch
from qkep.stats.moments import Tally

Q = np.array([0, 0.05, 0.5, 0.777, 1])


def weighted_quantiles(values, weights, q):
    order = np.argsort(np.asarray(values))
    running = np.asarray(weights)[order].cumsum()
    found = np.searchsorted(running, np.multiply(q, running[-1]))
    return np.asarray(values)[order][found]


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("most_held", [0, 200, 10**6])
@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # the squares of 1e300 overflow
def test_quantiles_of_groups_over_several_passes_are_exact(awkward, most_held, weighted):
    values, random = awkward, np.random.default_rng(4)
    groups = np.append(random.integers(-1, 4, 2999), 5)
    weights = random.lognormal(0, 2, 3000) * 1e6**groups if weighted else None
    tally = Tally(6)
    tally.add(groups, values, weights)
    search = QuantileSearch(tally, Q, weighted, most_held)
    while not search.done:
        for part in np.array_split(np.arange(3000), 3):
            search.add(groups[part], values[part], weights[part] if weighted else None)
        search.end_pass()
    for group, found in enumerate(search.quantiles().T):
        own = groups == group
        if not own.any():
            assert np.isnan(found).all()
        elif weighted:
            np.testing.assert_array_equal(found, weighted_quantiles(values[own], weights[own], Q))
        else:
            np.testing.assert_array_equal(found, np.quantile(values[own], Q))


def test_quantile_bands_are_a_groupby(in_blocks, stored):
    table = in_blocks("holes").binned("n", "eccentricity", q=[0.9, 0.16])
    groups = stored("holes").groupby("parameters/eccentricity")["elements/n"]
    expected = [groups.quantile(0.9), groups.quantile(0.16)]
    np.testing.assert_allclose(table["quantiles"], expected, rtol=1e-14)


@pytest.fixture
def weighted(with_parameters, stored):
    """A survey with weights of which some are 0 or missing, and the rows that count."""
    weights = np.random.default_rng(5).lognormal(size=20000)
    weights[::7], weights[1::7] = 0, np.nan
    survey = qkep.open(with_parameters("sample", w=weights)).weighted("w")
    raw = stored("sample").assign(w=weights).rename(columns=lambda path: path.split("/")[-1])
    return survey, raw.loc[raw["w"] > 0, ["n", "chi_1", "w"]]


def test_weighted_summary_and_quantiles(weighted):
    survey, raw = weighted
    n, w = raw["n"], raw["w"]
    expected = [len(n), np.average(n, weights=w), np.cov(n, aweights=w) ** 0.5, n.min(), n.max()]
    expected += [w.sum(), w.sum() ** 2 / (w**2).sum()]
    np.testing.assert_allclose(survey.describe("n").iloc[0], expected, rtol=1e-12)
    np.testing.assert_array_equal(survey.quantiles("n", Q), weighted_quantiles(n, w, Q))
    table = survey.select(chi_1=slice(-0.5, None)).binned("n", "chi_1", [-1, 0, 1])
    part = raw[raw["chi_1"].between(-0.5, 0)]
    assert table["mean"][0] == pytest.approx(np.average(part["n"], weights=part["w"]), rel=1e-12)
    assert table["median"][0] == weighted_quantiles(part["n"], part["w"], 0.5)


def test_histograms_are_numpys(weighted):
    survey, raw = weighted
    edges = np.geomspace(1e-4, 1e-3, 9)
    table, sums = survey.histogram("n", edges), np.histogram(raw["n"], edges, weights=raw["w"])[0]
    np.testing.assert_array_equal(table["count"], np.histogram(raw["n"], edges)[0])
    np.testing.assert_allclose(table["weight_sum"], sums, rtol=1e-10)
    np.testing.assert_allclose(table["fraction"], sums / raw["w"].sum(), rtol=1e-10)


def test_a_fractions_interval_allows_for_weights_that_favour_passing(with_parameters, stored):
    n = stored("sample")["elements/n"]
    table = qkep.open(with_parameters("sample", w=n**2)).weighted("w").fraction("n", below=1e-3)
    draws = np.random.default_rng(7).choice(n, (300, len(n)))
    bootstrap = np.average(draws <= 1e-3, axis=1, weights=draws**2).std()
    assert (table["high"] - table["low"]) / 2 == pytest.approx(bootstrap, rel=0.15)


def test_a_histogram_of_a_few_results_pools_them(results, stored):
    counts = qkep.open(results["catalogue"]).histogram("x")["count"]
    np.testing.assert_array_equal(counts, np.histogram(stored("catalogue")["parameters/x"], 20)[0])


def test_weighted_fraction(weighted):
    survey, raw = weighted
    table, passes = survey.fraction("n", above=2e-4, below=1e-3), raw["n"].between(2e-4, 1e-3)
    assert table["passing"] == pytest.approx(raw["w"][passes].sum())
    assert table["fraction"] == pytest.approx(np.average(passes, weights=raw["w"]))
    terms = raw["w"] * (passes - table["fraction"].item()) / raw["w"].sum()
    assert (table["high"] - table["low"]) / 2 == pytest.approx(np.linalg.norm(terms), rel=1e-3)


def test_fractions_have_wilsons_interval(in_blocks, stored):
    raw, edges = stored("sample"), [30, 40, 100, 300]
    table = in_blocks("sample", 3001).fraction("n", above=2e-3, by="semilatus_rectum", bins=edges)
    groups = (raw["elements/n"] >= 2e-3).groupby(
        np.digitize(raw["parameters/semilatus_rectum"], edges)
    )
    for k, (_, passes) in enumerate(groups):
        test = scipy.stats.binomtest(passes.sum(), len(passes))
        interval = test.proportion_ci(scipy.stats.norm.cdf(1) * 2 - 1, "wilson")
        found = [table[name][k] for name in ("passing", "fraction", "low", "high")]
        np.testing.assert_allclose(found, [test.k, test.statistic, *interval], atol=1e-12)


def test_a_grids_fraction_leaves_out_failed_points_and_has_no_interval(results, stored):
    table = qkep.open(results["holes"]).fraction("eccentricity", below=0.3)
    raw = stored("holes").query("status <= 2")
    assert table["fraction"] == pytest.approx((raw["parameters/eccentricity"] <= 0.3).mean())
    assert np.isnan(table["low"])


def test_whole_weights_rank_as_repeated_points(with_parameters, stored):
    weights = np.random.default_rng(6).integers(0, 4, 504)
    table = qkep.open(with_parameters("grid", w=weights)).weighted("w").sensitivity("n")
    raw = stored("grid").loc[np.repeat(np.arange(504), weights)]
    for axis in table.index:
        given_it = raw.groupby(f"parameters/{axis}")["elements/n"].transform("mean")
        expected = given_it.var() / raw["elements/n"].var()
        assert table.loc[axis, "first_order"] == pytest.approx(expected, abs=1e-13)


def test_weights_change_a_sampled_share_as_a_density_does(with_parameters, stored):
    """Under the density 2u the variance of u is 1/18, beside a uniform v's 1/12."""
    raw = stored("sample")
    u, v = raw["parameters/eccentricity"] / 0.9, raw["parameters/inclination"] / 3
    survey = qkep.open(with_parameters("sample", w=u, y=u + v)).weighted("w")
    share = survey.sensitivity("y").loc["eccentricity"]
    assert abs(share["first_order"] - 0.4) < 3 * share["error"] < 0.03
