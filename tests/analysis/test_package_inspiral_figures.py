"""The figures and the report of inspirals, read back from their axes."""

import re
import tracemalloc

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure

import qkep
from qkep.figures import portrait
from qkep.figures.notes import notes_of
from qkep.reading.source import Source

SUN_SECONDS = 4.925490947641267e-6


@pytest.fixture
def decaying(results):
    with h5py.File(results["decaying"]) as file:
        paths = (
            "track/gw_frequency",
            "track/e_t",
            "inspiral/mark_eccentricity",
            "parameters/mass_1",
        )
        whole = np.isin(file["status"][:], (1, 2))
        return [file[path][:][whole] for path in paths]


def test_each_track_is_a_line_in_its_points_colour(in_blocks, decaying, ax):
    hertz, e_t, _, mass = decaying
    qkep.plot.tracks(in_blocks("decaying", 200), ax=ax, colour="mass_1")
    drawn = np.array([path.vertices for path in ax.collections[0].get_paths()])
    np.testing.assert_array_equal(drawn, np.stack([hertz, np.where(e_t, e_t, np.nan)], axis=-1))
    np.testing.assert_array_equal(ax.collections[0].get_array(), mass)
    assert "Tracks at 0, which the scale cannot show: 6." in qkep.plot.small_print(ax)


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_the_density_of_tracks_is_a_weighted_histogram_at_each_frequency(
    in_blocks, decaying, ax, scale
):
    hertz, e_t, _, mass = decaying
    qkep.plot.tracks(in_blocks("decaying", 200).weighted("mass_1"), ax=ax, bins=12, scale=scale)
    corners, scaled = ax.collections[0].get_coordinates(), np.log if scale == "log" else np.array
    x, y = np.log(corners[0, :, 0]), scaled(corners[:, 0, 1])
    shown = e_t.all(axis=1) | (scale == "linear")
    tracks = list(zip(np.log(hertz[shown]), scaled(e_t[shown]), strict=True))
    for middle, drawn in zip((x[1:] + x[:-1]) / 2, ax.collections[0].get_array().T, strict=True):
        heights = [np.interp(middle, *track, left=np.inf, right=np.inf) for track in tracks]
        expected = np.histogram(heights, y, weights=mass[shown])[0] / mass.sum()
        np.testing.assert_allclose(drawn.filled(0), expected, atol=1e-15)


def test_a_marks_curve_is_the_fraction_at_or_above(results, decaying, ax):
    *_, marks, mass = decaying
    qkep.plot.marks(qkep.open(results["decaying"]).weighted("mass_1"), ax=ax)
    assert [line.get_label() for line in ax.lines] == ["0.5 Hz", "10 Hz", "80 Hz"]
    for line, e_t in zip(ax.lines, marks.T, strict=True):
        above = (e_t >= line.get_xdata()[:, None]) @ mass / mass[np.isfinite(e_t)].sum()
        np.testing.assert_allclose(line.get_ydata(), above, atol=1e-15)
    assert (
        f"At 80 Hz, {np.isfinite(marks[:, 2]).sum()} of {len(marks)} do."
        in qkep.plot.small_print(ax)
    )


def test_circular_orbits_do_not_flatten_a_map(results, ax):
    survey = qkep.open(results["decaying"]).select(chi_1=0.5)
    qkep.plot.relation(survey, "mark_eccentricity_80Hz", ["eccentricity", "mass_1"], ax=ax)
    bar = ax.figure.axes[1]
    assert (bar.get_ylabel(), bar.get_yscale()) == ("$e_t$ at 80 Hz", "log")
    assert "Bins at 0 have the lowest colour." in qkep.plot.small_print(ax)


def test_a_circular_chirp_starts_on_the_quadrupole_law(results, ax):
    qkep.plot.chirp(qkep.open(results["decaying"]).point(0), ax=ax)
    (left, hertz), chirp_mass = ax.lines[0].get_xydata()[0], 20 * 0.25**0.6 * SUN_SECONDS
    assert hertz == pytest.approx(
        (5 / 256 / left) ** (3 / 8) * chirp_mass ** (-5 / 8) / np.pi, rel=0.03
    )
    assert ax.xaxis_inverted()


def test_the_marks_lie_on_the_track(results, ax):
    qkep.plot.track(qkep.open(results["decaying"]).point(4), ax=ax)
    track, marks = (np.log(line.get_xydata()) for line in ax.lines)
    np.testing.assert_allclose(np.interp(marks[1:, 0], *track.T), marks[1:, 1], atol=1e-3)


def test_the_strain_is_drawn_over_the_noise(results, ax):
    point = qkep.open(results["chirps"]).point(3)
    signal, noise = qkep.plot.strain(point, ax=ax).lines
    drawn = point["characteristic_strain"].sel(f=signal.get_xdata())
    np.testing.assert_array_equal(np.nan_to_num(signal.get_ydata()), drawn)
    hertz, amplitude = np.loadtxt(results.folder / "noise.txt").T
    np.testing.assert_allclose(noise.get_ydata(), np.sqrt(5 * hertz) * amplitude)


def test_a_long_chirp_is_drawn_up_to_its_end(results, monkeypatch):
    monkeypatch.setattr(portrait, "MOST_SAMPLES", 1000)
    figure = portrait.portrait(Source(str(results["chirps"])), 0)
    end = qkep.open(results["chirps"]).point(0)["time_to_end_seconds"].item()
    assert figure.axes[1].lines[0].get_xdata()[[0, -1]] == pytest.approx(
        end - np.array([1000, 1]) / 1024
    )
    assert re.search("The last 1,000 of .*One frequency in 8", " ".join(notes_of(figure.axes)))


def test_memory_does_not_grow_with_the_tracks(results, tmp_path):
    def peak(count):
        path = results.run(
            tmp_path / f"{count}.cfg",
            f"""parameters = {{ mass_ratio = 1; x = 0.1;
            eccentricity = {{ min = 0.1; max = 0.2; count = {count}; }}; }};
            inspiral = {{ nodes = 1024; mark_x = [0.11]; }}; output = {{ store = ["track"]; }};""",
        )
        survey, ax = qkep.open(path), Figure().add_subplot()
        tracemalloc.start()
        qkep.plot.tracks(survey, ax=ax, bins=20)
        assert sum(map(len, survey.chunks("track_e_t"))) == 1024 * count
        assert survey.describe("mark_eccentricity_x0.11")["count"].item() == count
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    small, large = peak(128), peak(384)
    assert large - small < 8 * 1024 * (384 - 128) / 4  # a quarter of one column of the added tracks


def test_the_report_of_merger_times_leads_with_them(results, analyze, tmp_path):
    assert analyze(
        "report",
        results["decaying"],
        "--where",
        "chi_1=0.5",
        "--where",
        "mass_1=60",
        "-o",
        tmp_path / "r.html",
    ) == (0, "")
    page = (tmp_path / "r.html").read_text()
    headings = re.findall("<h2>(.*)</h2>", page)
    assert headings[:2] == ["Time to the end", "Inspirals"]
    assert {"Eccentricity at 10 Hz", "Examples"} <= set(headings)
    for text in ("along each track", "at the marks", "Inspirals end by", "mark_eccentricity_0.5Hz"):
        assert text in page


@pytest.mark.parametrize(
    ("study", "arguments", "message"),
    [
        ("decaying", "periastron --tracks --colour chi_1 --clim -1 1 --ylim 1 100", ""),
        ("decaying", "--marks --scale linear", ""),
        ("grid", "--tracks", "no tracks"),
        ("grid", "--marks", "no marks"),
        ("decaying", "chi_1 --tracks", "not a column of the track"),
        ("decaying", "--tracks --bins 9 --colour chi_1", "a colour needs lines"),
        ("decaying", "--tracks --bins 0", "from 1 to"),
        ("decaying", "--tracks --where eccentricity=0.99", "no selected point has a track"),
        ("decaying", "--marks --against chi_1", "does not apply"),
        ("decaying", "--point 0 --panel strain", "no frequency_series"),
    ],
)
def test_the_command_draws_or_says_why_not(results, analyze, tmp_path, study, arguments, message):
    status, said = analyze("plot", results[study], *arguments.split(), "-o", tmp_path / "a.pdf")
    assert (status, (tmp_path / "a.pdf").exists()) == ((2, False) if message else (0, True))
    assert message in said
