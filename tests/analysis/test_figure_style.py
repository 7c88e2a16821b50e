"""The user's style, the small print and one point's figure, in Python and in qkep-analyze."""

import re
import subprocess
import sys

import h5py
import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure

import qkep
from qkep.figures.labels import literal

FLAGGED = """parameters = { mass_1 = 30; mass_2 = 20; eccentricity = 0.1; redshift = 0.05;
    gw_frequency = [0.01, 0.1, 8, 16]; }; inspiral = {}; detector = { noise = "aligo"; };
    detectors = { et = {}; ce = {}; lisa = { observing_time = { value = 50; unit = "yr"; }; }; };"""


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    plt.close("all")


def test_the_house_style_gives_way_to_the_users():
    own = {"lines.linewidth": 4, "font.size": 8, "xtick.labelsize": 6, "image.cmap": "magma"}
    with matplotlib.rc_context(own):
        before = dict(matplotlib.rcParams)
        with qkep.plot.style():
            assert {key: matplotlib.rcParams[key] for key in own} == own
            assert matplotlib.rcParams["pdf.fonttype"] == 42
        with qkep.plot.style(font_size=16):
            sizes = [matplotlib.rcParams[k] for k in ("xtick.labelsize", "axes.labelsize")]
            np.testing.assert_allclose(sizes, [12, 17.6])
        assert dict(matplotlib.rcParams) == before
    with pytest.raises(qkep.Error, match="font_size"), qkep.plot.style(0):
        pass


def test_maps_and_levels_take_the_users_colours(results):
    with matplotlib.rc_context({"image.cmap": "magma", "text.color": "white"}):
        against = ["chi_1", "semilatus_rectum"]
        ax = qkep.plot.relation(qkep.open(results["grid"]), "a_r", against, contours=300)
    assert (ax.collections[0].get_cmap().name, ax.lines[0].get_color()) == ("magma", "white")


def test_the_command_reads_a_matplotlibrc_and_does_without_a_missing_tex(results, tmp_path):
    (tmp_path / "matplotlibrc").write_text(
        "font.family: serif\nfont.size: 20\nfigure.figsize: 8, 5\nsvg.fonttype: none\n"
        "axes.labelsize: medium\ntext.usetex: True\n"
    )
    script = "import sys; from qkep.commands.main import main; sys.exit(main())"
    words = ["plot", results["grid"], "n", "--against", "chi_1", "--xlabel", "spin", "-o", "f.svg"]
    environment = {"PYTHONPATH": ":".join(sys.path), "PATH": "", "HOME": str(tmp_path)}
    environment["MPLCONFIGDIR"] = matplotlib.get_cachedir()
    done = subprocess.run(
        [sys.executable, "-c", script, *words],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    assert "drawn without text.usetex" in done.stderr
    page = (tmp_path / "f.svg").read_text()
    assert 'width="576pt"' in page
    assert re.search(r"20px[^>]*DejaVu Serif[^>]*>spin<", page)
    assert re.search(r"14px[^>]*>Median", page)


def test_a_users_names_stay_text_under_tex():
    with matplotlib.rc_context({"text.usetex": True}):
        assert literal(r"5% a_b \input{x} <$") == r"5\% a\_b  input\{x\} $<$ "


@pytest.mark.parametrize("layout", ["constrained", "tight", None])
@pytest.mark.parametrize("font_size", [8, 16])
def test_notes_scale_with_the_font_and_clear_the_axes(results, layout, font_size):
    with qkep.plot.style(font_size):
        figure = Figure(figsize=(5, 6), layout=layout)
        ax = qkep.plot.relation(qkep.open(results["holes"]), "n", "chi_1", ax=figure.add_subplot())
        qkep.plot.add_notes(figure)
        figure.draw_without_rendering()
        (text,) = figure.texts
        box = text.get_window_extent()
        assert 0 <= box.x0 < box.x1 <= figure.bbox.x1
        assert 0 <= box.y0 < box.y1 <= ax.get_tightbbox().y0
    assert text.get_fontsize() == pytest.approx(0.7 * font_size)
    assert text.get_text().replace("-\n", "-").replace("\n", " ") == qkep.plot.small_print(ax)


def test_a_points_figure_has_the_panels_that_are_asked_for(results):
    survey = qkep.open(results["single"])
    figure = qkep.plot.point(survey, 0)
    assert len(figure.axes) == 4
    assert "$e_t$ = 0.3" in figure.get_suptitle()
    assert "lines hold" in figure.texts[-1].get_text().replace("\n", " ")
    bare = qkep.plot.point(
        survey, 0, ["waveform", "spectrum"], size=(3, 4), named=False, notes=False
    )
    assert [ax.get_ylabel() for ax in bare.axes] == ["$h$  [$M/R$]", "power  [$c^5/G$]"]
    assert (bare.texts, bare.get_size_inches().tolist()) == ([], [3, 4])
    np.testing.assert_array_equal(bare.axes[0].lines[0].get_ydata(), survey.point(0)["h_plus"])
    with pytest.raises(qkep.Error, match="a panel is one of orbit"):
        qkep.plot.point(survey, 0, "orbits")


def test_figures_and_the_report_count_the_flags_beside_an_snr(results, analyze, tmp_path):
    path = results.run(tmp_path / "flagged.cfg", FLAGGED)
    with h5py.File(path) as file:
        early = file["inspiral/starts_in_band"][:].sum()
        et, ce, _ = file["detection/starts_in_band"][:].sum(axis=0)
        in_et, _, long = file["detection/long_observation"][:].sum(axis=0)
    assert min(early, et, ce, long) > 0 == in_et
    survey = qkep.open(path)

    def notes(column, points=survey):
        return qkep.plot.small_print(qkep.plot.relation(points, column, "gw_frequency"))

    of_both = (f"what came before: {et} in et, {ce} in ce.", f"in the band: {long} in lisa.")
    assert f"what came before: {early}. " in notes("snr")
    assert f"what came before: {et} in et. " in notes("detector_snr_et")
    assert "20 years" not in notes("snr") + notes("detector_snr_et")
    assert "band" not in notes("time_to_end")
    assert "what came before" in notes("time_to_end", survey.select(snr=slice(1, None)))
    for column in ("detector_snr", "network_snr"):
        assert [notes(column).count(words) for words in of_both] == [1, 1]
    of_point = qkep.plot.small_print(qkep.plot.strain(survey.point(0)))
    assert "Its SNR is that of over 20 years in the band of lisa." in of_point
    assert analyze("report", path, "-o", tmp_path / "r.html") == (0, "")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert f"what came before: {early}, {et} in et, {ce} in ce." in page
