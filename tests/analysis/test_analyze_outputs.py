"""What report, plot and export write."""

import csv
import re
from xml.etree import ElementTree

import h5py
import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest
from matplotlib.mathtext import MathTextParser

import qkep
from qkep.commands.export import export
from qkep.commands.plot import relation_figure
from qkep.commands.report_figures import profile_of
from qkep.figures.labels import SYMBOLS
from qkep.figures.relation import Look
from qkep.reading.source import Source
from qkep.reading.view import View


@pytest.fixture
def report(results, analyze, tmp_path):
    def page(name, *options):
        assert analyze("report", results[name], "-o", tmp_path / "r.html", *options) == (0, "")
        return (tmp_path / "r.html").read_text(encoding="utf-8")

    return page


def test_report_of_a_selection_has_its_numbers(report, stored):
    page, raw = report("holes", "--where", "chi_1=0.9"), stored("holes")
    raw = raw[raw["parameters/chi_1"] == 0.9]
    assert f"<td>{raw['diagnostics/periastron_advance'].median():.5g}</td>" in page
    assert f"left out of every statistic: {(raw['status'] > 2).sum()}." in page
    assert "where chi_1 = 0.9" in page
    for column in ("phi_over_2pi", "spin_share", "e_phi_over_e_t", "abs_advance_error"):
        assert f"{column} against x and eccentricity" in page


def test_report_is_self_contained_and_text_stays_text(report):
    page = report("single")
    assert "<script" not in page
    assert "<h1>&lt;script&gt;alert(1)&lt;/script&gt; &amp; $x^$</h1>" in page
    assert re.findall(r'(?:src|href)="(\w+)', page) == ["data"]


def test_report_of_a_catalogue(report):
    assert "phi_over_2pi by catalogue row" in report("catalogue", "--where", "chi_1=0")


def test_report_with_no_good_point(report):
    page = report("hopeless")
    assert "No point has an orbit" in page
    assert "<img" not in page


def test_a_profile_taken_from_a_map_is_the_direct_one(results):
    survey = qkep.open(results["holes"])
    pooled = profile_of(survey.binned("advance_error", ["x", "eccentricity"]), "eccentricity")
    direct = survey.binned("advance_error", "eccentricity")
    for statistic in ("count", "mean", "min", "max"):
        np.testing.assert_allclose(pooled[statistic], direct[statistic], rtol=1e-13)


def test_a_map_puts_each_value_at_its_parameters(results, stored):
    view = View(Source(str(results["grid"]))).narrowed({"eccentricity": 0.5})
    figure = relation_figure(view, "a_r", ["mass_ratio", "chi_1"], None, Look("max"))
    axes, raw = figure.axes[0], stored("grid")
    groups = raw[raw["parameters/eccentricity"] == 0.5].groupby(
        ["parameters/chi_1", "parameters/mass_ratio"]
    )
    mesh = axes.collections[0]
    np.testing.assert_array_equal(mesh.get_array(), groups["elements/a_r"].max().unstack())
    np.testing.assert_allclose(mesh.get_coordinates()[0, :, 0], [0.125, 0.375, 0.75, 1.25])
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$q$", r"$\chi_1$")
    assert figure.axes[1].get_ylabel() == "max $a_r$  [$M$]"
    assert "Maximum of the 6 points in each bin. Where eccentricity = 0.5" in figure.get_supxlabel()


@pytest.mark.parametrize(
    ("name", "options", "ending", "signature"),
    [
        ("grid", "n --against semilatus_rectum mass_ratio --curves", "pdf", b"%PDF"),
        ("sample", "spin_share --against chi_1 semilatus_rectum", "png", b"\x89PNG"),
        ("population", "periastron_advance --against x mass_ratio", "svg", b"<?xml"),
        ("single", "--point --where status=ok", "png", b"\x89PNG"),
    ],
)
def test_plot_formats(results, analyze, tmp_path, name, options, ending, signature):
    output = tmp_path / f"figure.{ending}"
    assert analyze("plot", results[name], *options.split(), "-o", output) == (0, "")
    assert output.read_bytes().startswith(signature)


def test_a_plot_of_snr_counts_the_points_that_drift(results):
    with h5py.File(results["lisa"]) as file:
        drifting = file["spectrum/drifting"][:].sum()
    view = View(Source(str(results["lisa"])))
    figure = relation_figure(view, "snr", ["orbital_frequency"], None, Look())
    assert 0 < drifting < 6
    assert f"frequency bin: {drifting}." in " ".join(figure.get_supxlabel().split())


def test_names_and_titles_are_not_mathtext(results, analyze, tmp_path):
    output = tmp_path / "names.svg"
    options = ["n", "--against", "name", "--title", "$\\bad{$ -- \x01", "-o", output]
    assert analyze("plot", results["catalogue"], *options) == (0, "")
    assert ElementTree.parse(output).getroot().tag.endswith("svg")
    assert "&lt;b&gt;$x^$ é" in output.read_text(encoding="utf-8")


def test_every_symbol_can_be_typeset():
    assert MathTextParser("path").parse(f"${' '.join(SYMBOLS.values())}$").width > 0


@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_export_in_blocks_keeps_every_bit(results, stored, tmp_path, ending):
    output, raw = tmp_path / "table", stored("holes")
    view = View(Source(str(results["holes"])), block_size=37)
    with output.open("wb") as stream:
        export(view, ["x", "n", "reference/n"], ending, stream)
    if ending == "csv":
        table = pd.read_csv(output, engine="pyarrow")
    else:
        table = pd.read_parquet(output)
        assert pyarrow.parquet.read_schema(output).field("n").metadata[b"units"] == b"1/M"
    assert list(table) == ["point", "status", "x", "n", "reference_n"]
    assert ((table["status"] == "strong_field") == (raw["status"] == 2)).all()
    expected = raw[["parameters/x", "elements/n", "reference/n"]].reset_index()
    np.testing.assert_array_equal(table.drop(columns="status"), expected)


def test_names_are_not_formulas_in_csv_and_are_exact_in_parquet(results, analyze, tmp_path):
    for output in ("t.csv", "t.parquet"):
        options = ["--where", "chi_1=0", "-o", tmp_path / output]
        assert analyze("export", results["catalogue"], *options) == (0, "")
    with (tmp_path / "t.csv").open(encoding="utf-8", newline="") as file:
        names = [row["name"] for row in csv.DictReader(file)]
    assert names == ["'=1+1", "'-2", "'@sum", "<b>$x^$ é", 'a "b", c', "plain"]
    exact = pd.read_parquet(tmp_path / "t.parquet")["name"].tolist()
    assert exact == [name.lstrip("'") for name in names]
