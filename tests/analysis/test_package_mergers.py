"""The figures and the report of mergers, and of the signals that lack one."""

import html
import re

import numpy as np
import pytest

import qkep
from qkep.figures.notes import notes_of
from qkep.figures.portrait import portrait
from qkep.reading.source import Source

# The second plunges while eccentric, the third is given after its join, and the last has no merger.
ROWS = "mass_2,eccentricity,gw_frequency\n29,0.2,15\n29,0.15,40\n29,0,70\n1,0.1,20\n"
STUDY = """table = "rows.csv"; parameters = { mass_1 = 36; luminosity_distance = 400; };
    model = { merger = %s; }; inspiral = {}; detector = { noise = "aligo"; }; detectors = ["et"];
    time = { duration = 0.5; sample_rate = 8192; align = "end"; };
    output = { store = ["track", "phasing", "waveform"]; };"""


@pytest.fixture(scope="module")
def files(results, tmp_path_factory):
    folder = tmp_path_factory.mktemp("mergers")
    (folder / "rows.csv").write_text(ROWS)
    return {key: results.run(folder / f"{key}.cfg", STUDY % key) for key in ("true", "false")}


def test_the_merger_is_drawn_against_the_time_from_its_peak(files, ax):
    point = qkep.open(files["true"]).point(0)
    qkep.plot.merger(point, ax=ax)
    plus, cross, join = ax.lines
    assert ax.get_xlabel() == "time from the peak  [ms]"
    assert abs(plus.get_xdata()[np.hypot(plus.get_ydata(), cross.get_ydata()).argmax()]) < 1
    to_join = float(point.time_to_end_seconds - point.time_to_peak_seconds)
    assert join.get_xdata()[0] == pytest.approx(1000 * to_join)
    assert "has 95.3% of the mass and a spin of 0.68" in qkep.plot.small_print(ax)
    with pytest.raises(qkep.Error, match="no waveform through a merger of point 3"):
        qkep.plot.merger(qkep.open(files["true"]).point(3), ax=ax)


def test_a_chirp_counts_down_to_the_peak(files, ax):
    point = qkep.open(files["true"]).point(0)
    qkep.plot.chirp(point, ax=ax)
    assert ax.lines[0].get_xdata()[0] == pytest.approx(float(point.time_to_peak_seconds))


@pytest.mark.parametrize(
    ("index", "panels", "said"),
    [(0, 6, "rings at"), (2, 4, "rings at"), (3, 5, "It has no merger: mass_ratio_too_small.")],
)
def test_a_portrait_has_the_panels_that_its_point_can_fill(files, index, panels, said):
    figure = portrait(Source(files["true"]), index)
    assert len(figure.axes) == panels
    assert "nan" not in figure.get_suptitle()
    notes = " ".join(notes_of(figure.axes))
    assert said in notes
    assert ("its SNR is a lower bound" in notes) == (index == 3)
    (strain,) = (axes for axes in figure.axes if axes.get_ylabel() == "$h_c$")
    frequencies = np.asarray(strain.lines[0].get_xdata())
    assert frequencies.max() > 300 or index == 3


def test_the_report_says_which_ratios_are_lower_bounds_and_what_to_add(
    files, analyze, tmp_path, ax
):
    pages = {}
    for key, path in files.items():
        assert analyze("report", path, "-o", tmp_path / f"{key}.html") == (0, "")
        pages[key] = html.unescape((tmp_path / f"{key}.html").read_text())
    without, merging = (
        " ".join(re.findall('class="warning">(.*)</p>', pages[key])) for key in ("false", "true")
    )
    assert re.search(r" snr is a lower bound, .*: 3\. .* add model = \{ merger = true; \}", without)
    assert "network_snr is a lower bound" in without
    assert "without a merger: 1. Their merger_status says why." in merging
    assert "computed without one: 1." in merging
    assert "over 0.08, where it is less accurate: 1." in merging
    for text in ("<h2>The remnant's spin", "<th>Mergers", "ringdown_frequency", "The remnant has"):
        assert text in pages["true"]
        assert text not in pages["false"]
    qkep.plot.histogram(qkep.open(files["false"]), "snr", ax=ax)
    assert "snr is a lower bound" in qkep.plot.small_print(ax)
