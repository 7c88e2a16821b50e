"""What statistics, figures and commands say of the points that have no value."""

import itertools
import re
import shutil
import warnings

import h5py
import numpy as np
import pyarrow.parquet
import pytest
import xarray as xr

import qkep
from qkep.reading.source import Source
from qkep.reading.view import View
from qkep.survey import Survey

pytestmark = pytest.mark.filterwarnings("ignore::qkep.UnfinishedWarning")

ECCENTRICITY = "mark_eccentricity_10Hz"
STUDY = """parameters = { mass_1_source = [10, 20, 30, 40, 50, 60]; mass_2_source = 10;
    redshift = 0.2; gw_frequency = 8; eccentricity = [0, 0.2]; };
    inspiral = { mark_frequencies = [10]; }; detectors = ["aligo", "et"];"""
# Point k weighs 2^k, so a sum of weights tells which points are in it.
WEIGHTS = 2.0 ** np.arange(12)


def set_status(dataset, where, name):
    names = dataset.attrs["flag_meanings"]
    names = (names.decode() if isinstance(names, bytes) else names).split()
    dataset[where] = dataset.attrs["flag_values"][names.index(name)]


@pytest.fixture(scope="module")
def complete(results, tmp_path_factory):
    path = results.run(tmp_path_factory.mktemp("missing") / "study.cfg", STUDY)
    with h5py.File(path, "r+") as file:
        file["parameters/weight"] = WEIGHTS
    return path


@pytest.fixture
def gappy(complete, tmp_path):
    """Point 0 has no orbit, 1 and 2 have no SNR in ET, and 2 and 3 have no mark."""
    path = shutil.copy(complete, tmp_path)
    with h5py.File(path, "r+") as file:
        set_status(file["status"], 0, "beyond_model")
        file["detection/detector_snr"][1:3, 1] = file["detection/network_snr"][1:3] = np.nan
        set_status(file["detection/detection_status"], np.s_[1:3, 1], "not_converged")
        file["inspiral/mark_eccentricity"][2:4] = np.nan
        set_status(file["inspiral/mark_status"], np.s_[2:4], "born_above")
    return path


def detections(path):
    return qkep.open(path).weighted("weight").select(detector_snr_et=slice(1, None))


def rows(table):
    return list(table.itertuples(index=False, name=None))


def test_each_point_is_listed_once_under_the_status_that_explains_it(gappy):
    assert rows(detections(gappy).missing(ECCENTRICITY)) == [
        (ECCENTRICITY, "mark_status_10Hz", "born_above", False, 1, 8),
        ("any result", "status", "beyond_model", True, 1, 1),
        ("detector_snr_et", "detection_status_et", "not_converged", True, 2, 6),
    ]
    survey = qkep.open(gappy).select(status=["ok", "strong_field"])
    assert rows(survey.missing("network_snr")) == [
        ("network_snr", "detection_status_et", "not_converged", False, 2)
    ]
    assert survey.missing("detector_snr_aligo").empty


def test_a_point_that_another_condition_rejects_is_not_undecided(gappy):
    table = detections(gappy).select(eccentricity=0.2).missing()
    assert rows(table[["reason", "weight"]]) == [("not_converged", 2)]


def test_a_file_without_a_status_for_a_nan_still_counts_it(gappy):
    with h5py.File(gappy, "r+") as file:
        del file["inspiral/mark_status"]
    table = qkep.open(gappy).missing(ECCENTRICITY)
    assert rows(table[["reason", "count"]]) == [("beyond_model", 1), ("undefined", 2)]


def test_a_derived_column_takes_the_reason_of_what_it_is_made_from(results, stored):
    raw, table = stored("holes"), qkep.open(results["holes"]).missing("abs_advance_error")
    assert table["count"].sum() == raw["reference/advance_error"].isna().sum()
    of_exact_orbit = table[table["status"] == "reference_status"].set_index("reason")["count"]
    assert of_exact_orbit["no_stable_orbit"] == (raw["reference/status"] == 4).sum() > 0
    assert "undefined" not in table["reason"].tolist()


@pytest.mark.parametrize(
    ("group", "column", "reason"),
    [("fisher", "eccentricity_significance", "singular"), ("template", "mismatch", "no_template")],
)
def test_forecasts_are_explained_by_their_own_status(results, tmp_path, group, column, reason):
    study = """parameters = { mass_1 = 30; mass_2 = 20; gw_frequency = 20; eccentricity = 0.1;
        luminosity_distance = 400; }; detector = { noise = "aligo"; }; inspiral = {};
        fisher = { parameters = ["eccentricity"]; }; template = { eccentricity = 0; };"""
    path = results.run(tmp_path / "study.cfg", study)
    with h5py.File(path, "r+") as file:
        file["fisher/sigma_eccentricity"][0] = file["template/mismatch"][0] = np.nan
        set_status(file[f"{group}/{group}_status"], 0, reason)
    assert rows(qkep.open(path).missing(column)) == [(column, f"{group}_status", reason, False, 1)]


def test_points_that_are_not_computed_have_unknown_weights(complete, tmp_path):
    path = shutil.copy(complete, tmp_path)
    with h5py.File(path, "r+") as file:
        file["status"][:3] = 0
    survey = qkep.open(path)
    share = survey.fraction("eccentricity", above=0.1)
    assert [share[name] for name in ("fraction", "at_least", "at_most")] == [5 / 9, 5 / 12, 8 / 12]
    share = survey.weighted("weight").fraction("eccentricity", above=0.1)
    assert (share["at_least"], share["at_most"], share["missing_count"]) == (0, 1, 3)
    assert np.isnan(share["missing_weight"])
    assert "3, of unknown weight (not_computed)" in share.attrs["missing"]
    assert survey.select(status="ok").counts().attrs["undecided_count"] == 3


STATISTICS = {
    "describe": lambda survey: survey.describe(ECCENTRICITY),
    "quantiles": lambda survey: survey.quantiles(ECCENTRICITY),
    "sensitivity": lambda survey: survey.sensitivity(ECCENTRICITY),
    "binned": lambda survey: survey.binned(ECCENTRICITY, "eccentricity"),
    "histogram": lambda survey: survey.histogram(ECCENTRICITY),
    "fraction": lambda survey: survey.fraction(ECCENTRICITY, above=0.05),
}
WORDS = [
    f"left out for lack of {ECCENTRICITY}: 1, of weight 8, or 0.2% (born_above).",
    "neither take nor reject, for lack of detector_snr_et: 2, of weight 6, or 0.1% (not_converged)",
    "neither take nor reject, for lack of any result: 1, of weight 1, or <0.1% (beyond_model).",
]


@pytest.mark.parametrize("name", STATISTICS)
def test_every_statistic_says_what_it_leaves_out(gappy, complete, name):
    with pytest.warns(qkep.MissingWarning) as caught:
        table = STATISTICS[name](detections(gappy))
    assert [warning.filename for warning in caught] == [__file__]
    about = {k: v[ECCENTRICITY] if name == "describe" else v for k, v in table.attrs.items()}
    assert about["missing"] == str(caught[0].message)
    assert all(words in about["missing"] for words in WORDS)
    totals = table if isinstance(table, xr.Dataset) else about
    names = ("missing_count", "missing_weight", "undecided_count", "undecided_weight")
    assert [np.sum(totals[key]) for key in names] == [1, 8, 3, 7]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        STATISTICS[name](detections(complete))


def test_results_keep_their_shapes_and_can_be_saved(gappy, tmp_path):
    survey = qkep.open(gappy)
    assert list(survey.describe(ECCENTRICITY)) == ["count", "mean", "std", "min", "max"]
    assert len(survey.quantiles(ECCENTRICITY)) == 3
    share = survey.fraction(ECCENTRICITY, above=0.05, by="eccentricity")
    assert list(share)[:5] == ["count", "passing", "fraction", "low", "high"]
    share.to_netcdf(tmp_path / "share.nc", engine="h5netcdf")
    survey.describe(ECCENTRICITY).to_parquet(tmp_path / "described.parquet")
    with xr.open_dataset(tmp_path / "share.nc", engine="h5netcdf") as saved:
        assert "born_above" in saved.attrs["missing"]


def completions(columns):
    """Every way to fill the gaps of columns whose values are 0 or 1."""
    gaps = np.isnan(columns)
    for filling in itertools.product((0, 1), repeat=gaps.sum()):
        filled = columns.copy()
        filled[gaps] = filling
        yield filled


@pytest.mark.parametrize("seed", range(8))
def test_bounds_are_the_extremes_over_every_way_to_fill_the_gaps(complete, tmp_path, ax, seed):
    random, path = np.random.default_rng(seed), shutil.copy(complete, tmp_path)
    columns = random.integers(0, 2, (4, 12)).astype(float)
    columns[:, :4] = [[1, 1, 1, 1], [0, 1, 0, 1], [0, 0, 1, 1], [0, 1, 1, 0]]
    columns[random.integers(0, 4, 9), random.integers(4, 12, 9)] = np.nan
    weights = random.lognormal(size=12)
    with h5py.File(path, "r+") as file:
        for name, values in zip(("cut", "y", "a", "b", "w"), (*columns, weights), strict=True):
            file[f"parameters/{name}"] = values
    survey = Survey(View(Source(str(path)), block_size=5)).weighted("w").select(cut=1)

    def extremes(is_in):
        shares = [
            np.average(y, weights=chosen)
            for cut, y, a, b in completions(columns)
            if (chosen := weights * cut * is_in(a, b)).any()
        ]
        return pytest.approx([min(shares), max(shares)], abs=1e-14)

    def bounds(table):
        return [table["at_least"].item(), table["at_most"].item()]

    whole = extremes(lambda a, b: 1)
    assert bounds(survey.fraction("y", above=0.5)) == whole
    assert bounds(survey.histogram("y", [0.5, 2])) == whole
    assert bounds(survey.histogram("y", [-1, 0.5, 2]).isel(y=1)) == whole
    table = survey.fraction("y", above=0.5, by=["a", "b"], bins=[-0.5, 0.5, 1.5])
    for i, j in itertools.product((0, 1), repeat=2):
        assert bounds(table.isel(a=i, b=j)) == extremes(lambda a, b, i=i, j=j: (a == i) & (b == j))
    qkep.plot.fraction(survey, "y", above=0.5, ax=ax)
    x, y = ax.collections[0].get_paths()[0].vertices.T
    assert [y[x == 0.5].min(), y[x == 0.5].max()] == whole


FIGURES = {
    "histogram": lambda s, ax: qkep.plot.histogram(s, ECCENTRICITY, ax=ax),
    "line": lambda s, ax: qkep.plot.relation(s, ECCENTRICITY, "mass_1_source", ax=ax),
    "against": lambda s, ax: qkep.plot.relation(s, "mass_1", ECCENTRICITY, ax=ax),
    "detectors": lambda s, ax: qkep.plot.fraction(s, "detector_snr", ECCENTRICITY, above=8, ax=ax),
    "share": lambda s, ax: qkep.plot.fraction(s, ECCENTRICITY, below=0.05, ax=ax),
    "marks": lambda s, ax: qkep.plot.marks(s, ax=ax),
    "contours": lambda s, ax: qkep.plot.contours(
        s, ECCENTRICITY, ["mass_1_source", "eccentricity"], 0.1, ax=ax
    ),
}


@pytest.mark.parametrize("name", FIGURES)
def test_every_figure_says_what_it_leaves_out(gappy, ax, name):
    with pytest.warns(qkep.MissingWarning, match="born_above"):
        FIGURES[name](detections(gappy), ax)
    assert all(words in qkep.plot.small_print(ax) for words in WORDS)


def test_a_figure_of_tracks_counts_the_points_without_one(results, stored, ax):
    qkep.plot.tracks(qkep.open(results["decaying"]), ax=ax)
    failed = (stored("decaying")["status"] > 2).sum()
    assert f"left out for lack of any result: {failed}, or" in qkep.plot.small_print(ax)


def test_a_fraction_in_bins_is_drawn_with_its_bounds(gappy, ax):
    qkep.plot.fraction(qkep.open(gappy), ECCENTRICITY, "eccentricity", above=0.05, ax=ax)
    x, y = ax.collections[0].get_paths()[0].vertices.T
    assert (set(y[x == 0]), set(y[x == 0.2])) == ({0, 2 / 6}, {5 / 6, 1})
    assert "by up to 0.33." in qkep.plot.small_print(ax)


def test_points_outside_the_bins_are_not_called_missing(complete, ax):
    qkep.plot.histogram(qkep.open(complete), "mass_1_source", bins=[0, 25], ax=ax)
    assert "Points outside the bins: 8." in qkep.plot.small_print(ax)
    assert "lack" not in qkep.plot.small_print(ax)


def test_a_report_leads_with_bounds_where_values_are_missing(gappy, analyze, tmp_path):
    output = tmp_path / "report.html"
    assert analyze("report", gappy, "--weights", "weight", "-o", output) == (0, "")
    page = " ".join(output.read_text(encoding="utf-8").split())
    lead = re.search(r'<p class="lead">(.*?)</p>', page)[1]
    assert re.findall(r"at (?:least|most) ([\d.]+)%", lead) == [
        f"{100 * 4088 / 4095:.2f}",
        "100.00",
    ]
    assert "lack of network_snr: 2, of weight 6, or 0.1% (not_converged)" in lead
    assert '<td>3</td> <td>13</td> <td class="why">beyond_model: 1; born_above: 2</td>' in page
    captions = re.findall(r"<figcaption>(?!Point \d)(.*?)</figcaption>", page)
    assert len(captions) > 5
    assert all("beyond_model" in caption for caption in captions)


def test_tables_and_bare_figures_name_what_they_lack(gappy, analyze, tmp_path):
    where, words = ("--where", "detector_snr_et=1:"), "for lack of detector_snr_et: 2, or 16.7%"
    with pytest.warns(qkep.MissingWarning, match=words):
        assert len(detections(gappy).dataframe()) == 9
    status, message = analyze("export", gappy, *where, "-o", tmp_path / "table.parquet")
    assert (status, words in message) == (0, True)
    assert (
        words
        in pyarrow.parquet.read_schema(tmp_path / "table.parquet").metadata[b"missing"].decode()
    )
    plot = ("plot", gappy, "mass_1", "--histogram", "-o", tmp_path / "figure.svg")
    assert analyze(*plot, *where) == (0, "")
    assert words in analyze(*plot, *where, "--no-notes")[1]
    assert words in analyze(*plot, *where, "--size", 1.5, 4)[1]  # the small print does not fit
    status, message = analyze(*plot, "--where", "detector_snr_et=1e9:")
    assert (status, "(not_converged)" in message) == (2, True)


@pytest.mark.parametrize("option", ["--bins 3", "--cumulative", "--clim 0 1", "--band 0.1 0.9"])
def test_one_share_refuses_the_options_of_other_figures(complete, analyze, tmp_path, option):
    words = [ECCENTRICITY, "--above", 0.05, *option.split(), "-o", tmp_path / "figure.png"]
    status, message = analyze("plot", complete, *words)
    assert (status, "without --against" in message) == (2, True)
