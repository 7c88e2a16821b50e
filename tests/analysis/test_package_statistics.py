"""Streamed statistics against numpy, pandas, scipy and closed forms."""

import shutil

import h5py
import numpy as np
import pytest
import scipy.stats
import xarray as xr

import qkep
from qkep.stats.quantiles import order_statistics

ADVANCE = "diagnostics/periastron_advance"
RANDOM = np.random.default_rng(2)


def with_column(results, name, tmp_path, values):
    """The study's file, with chosen values in place of `n`."""
    path = shutil.copy(results[name], tmp_path)
    with h5py.File(path, "r+") as file:
        file["elements/n"][:] = values
    return qkep.open(path)


@pytest.mark.parametrize("column", [ADVANCE, "reference/advance_error", "parameters/x"])
def test_summary_and_quantiles(in_blocks, stored, column):
    survey, raw = in_blocks("holes"), stored("holes")
    values = raw[column][raw["status"] <= 2].dropna()
    expected = values.agg(["count", "mean", "std", "min", "max"])
    np.testing.assert_allclose(survey.describe(column).iloc[0], expected, rtol=1e-13)
    q = [0, 0.013, 0.5, 0.9, 1]
    np.testing.assert_array_equal(survey.quantiles(column, q), np.quantile(values, q))


@pytest.mark.parametrize("most_held", [0, 40, 10**6])
def test_selection_over_several_passes_is_exact(awkward, most_held):
    ranks = np.array([0, 2999, 1500, 1501, 1500, 7, 2200])
    found = order_statistics(lambda: np.array_split(awkward, 7), 3000, ranks, most_held)
    np.testing.assert_array_equal(found, np.sort(awkward)[ranks])


def test_a_small_spread_about_one_survives(results, tmp_path):
    values = 1 + RANDOM.normal(size=20000) * 1e-11
    survey = with_column(results, "sample", tmp_path, values)
    expected = pytest.approx(np.std(values - 1, ddof=1), rel=1e-9, abs=0)
    assert survey.describe("n")["std"].item() == expected
    assert survey.binned("n", "chi_1", 1)["std"].item() == expected


def test_grid_bins_are_a_groupby(in_blocks, stored):
    table = in_blocks("holes").binned(ADVANCE, ["x", "eccentricity"])
    groups = stored("holes").groupby(["parameters/x", "parameters/eccentricity"])[ADVANCE]
    assert (table["count"] == 0).any()
    for statistic in ("count", "mean", "std", "min", "max", "median"):
        np.testing.assert_allclose(
            table[statistic], groups.agg(statistic).unstack(), rtol=1e-12, equal_nan=True
        )


def test_sample_bins_are_scipys(in_blocks, stored):
    raw, edges = stored("sample"), [-0.5, 0, 0.1, 0.7]
    table = in_blocks("sample", 3001).binned("n", ["semilatus_rectum", "chi_1"], {"chi_1": edges})
    p, chi = raw["parameters/semilatus_rectum"], raw["parameters/chi_1"]
    bins = [np.geomspace(p.min(), p.max(), 21), edges]
    np.testing.assert_allclose(table["semilatus_rectum_low"], bins[0][:-1])
    for statistic in ("count", "mean", "max", "median"):
        expected = scipy.stats.binned_statistic_2d(p, chi, raw["elements/n"], statistic, bins)
        np.testing.assert_allclose(table[statistic], expected.statistic, rtol=1e-12)


@pytest.mark.parametrize("bins", [6, 12, [-0.9, -0.3, 0, 0.6]])
def test_values_on_edges_fall_as_in_a_histogram(results, stored, bins):
    counts = qkep.open(results["grid"]).binned("n", "chi_1", bins)["count"]
    np.testing.assert_array_equal(counts, np.histogram(stored("grid")["parameters/chi_1"], bins)[0])


@pytest.mark.parametrize("block_size", [5, 30, 100, 10**5])
@pytest.mark.parametrize("name", ["grid", "holes"])
def test_grid_sensitivity_is_the_definition(in_blocks, stored, name, block_size):
    survey, raw = in_blocks(name, block_size), stored(name).dropna(subset=ADVANCE)
    axes = list(survey.dataset().dims)
    table = survey.sensitivity(ADVANCE)
    assert sorted(table.index) == sorted(axes)
    assert table["first_order"].is_monotonic_decreasing
    for axis in axes:
        others = [f"parameters/{other}" for other in axes if other != axis]
        given_it = raw.groupby(f"parameters/{axis}")[ADVANCE].transform("mean")
        given_others = raw.groupby(others)[ADVANCE].transform("mean")
        expected = np.array([given_it.var(), (raw[ADVANCE] - given_others).var()])
        found = table.loc[axis, ["first_order", "total"]].astype(float)
        np.testing.assert_allclose(found, expected / raw[ADVANCE].var(), atol=1e-13)


def test_draws_that_a_list_repeats_count_once(in_blocks, stored):
    table, raw = in_blocks("crossed", 999).sensitivity(ADVANCE), stored("crossed")
    given_spin = raw.groupby("parameters/chi_1")[ADVANCE].transform("mean")
    assert table.loc["chi_1", "first_order"] == pytest.approx(given_spin.var() / raw[ADVANCE].var())
    # Chance alone would give 19/399 of the variance to the inclination.
    assert table.loc["inclination", "first_order"] < 0.025
    assert table.loc["inclination", "error"] > 0.01


def test_catalogue_columns_are_ranked_without_copies(results):
    table = qkep.open(results["population"]).sensitivity(ADVANCE)
    assert set(table.index) == {"row", "x", "mass_ratio", "inclination"}
    assert table.loc["x", "first_order"] > 0.99
    assert table.loc["inclination", "first_order"] < 0.02
    few = qkep.open(results["catalogue"]).sensitivity(ADVANCE)
    assert few.dropna(subset="first_order").index.tolist() == ["row", "chi_1"]


def test_what_does_not_vary_is_not_ranked(results):
    survey = qkep.open(results["grid"])
    assert survey.sensitivity("total_mass").empty
    assert "chi_1" not in survey.select(chi_1=0.3).sensitivity(ADVANCE).index


def test_no_good_point_gives_no_number(results):
    survey = qkep.open(results["hopeless"])
    assert survey.quantiles("n").isna().all()
    assert survey.describe("n").drop(columns="count").isna().all(axis=None)
    assert survey.binned("n", ["periastron", "x"])["mean"].isnull().all()
    assert survey.sensitivity("n").empty


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda survey: survey.quantiles("n", 50), "from 0 to 1"),
        (lambda survey: survey.quantiles("status"), "not a numeric"),
        (lambda survey: survey.binned("n", "x", [2, 1]), "edges that rise"),
        (lambda survey: survey.binned("n", "x", {"e_t": 3}), "not in by"),
        (lambda survey: survey.binned("n", ["x", "e_r"], 10**4), "limit"),
        (lambda survey: survey.sensitivity("spin_share", log=True), "not positive"),
    ],
)
def test_bad_arguments_are_named(results, call, cause):
    with pytest.raises(qkep.Error, match=cause):
        call(qkep.open(results["grid"]))


def test_conditions_bins_and_thresholds_are_converted(results):
    survey, name = qkep.open(results["lisa"]), "orbital_frequency"

    def in_millihertz(values):
        return xr.DataArray(values, attrs={"units": "mHz"})

    for wanted in (in_millihertz([0.1]), [in_millihertz(0.1)], slice(in_millihertz(1), None)):
        assert len(survey.select(orbital_frequency=wanted).dataframe()) == 2
    assert survey.fraction(name, above=in_millihertz(1))["passing"] == 2
    assert survey.histogram(name, in_millihertz([0, 1, 20]))["count"].values.tolist() == [4, 2]
    with pytest.raises(qkep.Error, match="is given in 'mHz'"):
        qkep.plot.histogram(survey, "snr", contours=in_millihertz(8))
    with pytest.raises(qkep.Error, match="no gaps"):
        survey.select(eccentricity=np.ma.masked_equal([0.1, 0.5], 0.5))
