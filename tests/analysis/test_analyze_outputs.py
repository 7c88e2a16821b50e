"""What report, plot and export write."""

import csv
import re
from xml.etree import ElementTree

import h5py
import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser

import qkep
from qkep.commands.export import export, export_point
from qkep.figures.labels import SYMBOLS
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


@pytest.mark.parametrize(
    "ranges",
    [
        'inclination = { min = 0; max = 3; }; }; sampling = { method = "sobol"; points = 256; };',
        'inclination = { min = 0; max = 3; }; }; sampling = { method = "random"; points = 256; };',
        'inclination = [0, 1, 2]; }; sampling = { method = "sobol"; points = 256; };',
    ],
)
def test_report_ranks_and_plots_only_what_matters(results, analyze, tmp_path, ranges):
    """No orbit depends on where it is seen from."""
    study = "parameters = { mass_ratio = 1; x = { min = 0.001; max = 0.01; }; " + ranges
    assert (
        analyze("report", results.run(tmp_path / "s.cfg", study), "-o", tmp_path / "r.html")[0] == 0
    )
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert set(re.findall(r'alt="\w+ against (.*?)"', page)) == {"x"}
    assert set(re.findall(r"<tr>\s+<td><code>(\w+)</code>", page)) == {"x"}
    assert "No share is measured for inclination." in page


def test_report_of_a_catalogue(report):
    assert "phi_over_2pi by catalogue row" in report("catalogue", "--where", "chi_1=0")


def test_report_with_no_good_point(report):
    page = report("hopeless")
    assert "No point has an orbit" in page
    assert "<img" not in page


def test_a_report_leads_with_the_snr_and_points_drifting_sources_to_inspiral(report, results):
    page = " ".join(report("with_snr", "--weights", "mass_1").split())
    with h5py.File(results["with_snr"]) as file:
        snr, weights = file["spectrum/snr"][:], file["parameters/mass_1"][:]
    assert re.findall("<h2>(.*?)</h2>", page)[0] == "Signal-to-noise ratio"
    assert f"<strong>{np.average(snr >= 8, weights=weights):.2%}" in page
    assert "add the group inspiral" in page
    assert "drifting=0" not in page


def test_a_map_puts_each_value_at_its_parameters(results, stored):
    survey, figure = qkep.open(results["grid"]).select(eccentricity=0.5), Figure()
    axes, raw = figure.add_subplot(), stored("grid")
    qkep.plot.relation(survey, "a_r", ["mass_ratio", "chi_1"], ax=axes, statistic="max")
    groups = raw[raw["parameters/eccentricity"] == 0.5].groupby(
        ["parameters/chi_1", "parameters/mass_ratio"]
    )
    mesh = axes.collections[0]
    np.testing.assert_array_equal(mesh.get_array(), groups["elements/a_r"].max().unstack())
    np.testing.assert_allclose(mesh.get_coordinates()[0, :, 0], [0.125, 0.375, 0.75, 1.25])
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$q$", r"$\chi_1$")
    assert figure.axes[1].get_ylabel() == "max $a_r$  [$M$]"
    notes = qkep.plot.small_print(axes)
    assert "Maximum of the 6 points in each bin. Where eccentricity = 0.5" in notes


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
    axes = Figure().add_subplot()
    qkep.plot.relation(qkep.open(results["lisa"]), "snr", "orbital_frequency", ax=axes)
    assert 0 < drifting < 6
    assert f"frequency bin: {drifting}." in qkep.plot.small_print(axes)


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


def test_export_of_a_points_series_and_lines(results, analyze, tmp_path):
    with (tmp_path / "series.csv").open("wb") as stream:
        export_point(View(Source(str(results["single"])), block_size=37), 0, [], "csv", stream)
    output = tmp_path / "lines.parquet"
    assert analyze("export", results["single"], "power", "--point", 0, "-o", output) == (0, "")
    series = pd.read_csv(tmp_path / "series.csv", engine="pyarrow")
    with h5py.File(results["single"]) as file:
        np.testing.assert_array_equal(series["t"], file["sample"][:] * file["time/step"][0])
        np.testing.assert_array_equal(series["h_plus"], file["waveform/h_plus"][0])
        mode = series["h_2_2_real"] + 1j * series["h_2_2_imag"]
        np.testing.assert_array_equal(mode, file["modes/h_2_2"][0])
        power = file["spectrum/power"][0][file["spectrum/l"][0] > 0]
    np.testing.assert_array_equal(pd.read_parquet(output)["power"], power)


def test_the_command_sets_size_labels_and_limits(results, analyze, tmp_path):
    output = tmp_path / "small.svg"
    line = (
        "n --against chi_1 semilatus_rectum --size 3 2 --xlabel spin --clabel motion --clim 1e-6 1"
    )
    options = [*line.split(), "--xlim", "-7e-1", "3", "-o", output]
    assert analyze("plot", results["grid"], *options) == (0, "")
    assert "points in each bin" in output.read_text()
    assert analyze("plot", results["grid"], *options, "--no-notes") == (0, "")
    texts = re.findall("<!-- (.*?) -->", output.read_text())
    assert {"spin", "motion", "2", r"$\mathdefault{10^{0}}$"} <= set(texts)
    assert "points in each bin" not in " ".join(texts)
    assert 'width="216pt" height="144pt"' in output.read_text()


def test_names_are_not_formulas_in_csv_and_are_exact_in_parquet(results, analyze, tmp_path):
    for output in ("t.csv", "t.parquet"):
        options = ["--where", "chi_1=0", "-o", tmp_path / output]
        assert analyze("export", results["catalogue"], *options) == (0, "")
    with (tmp_path / "t.csv").open(encoding="utf-8", newline="") as file:
        names = [row["name"] for row in csv.DictReader(file)]
    assert names == ["'=1+1", "'-2", "'@sum", "<b>$x^$ é", 'a "b", c', "plain"]
    exact = pd.read_parquet(tmp_path / "t.parquet")["name"].tolist()
    assert exact == [name.lstrip("'") for name in names]
