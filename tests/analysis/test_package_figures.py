"""The public figure functions, read back from their axes."""

import h5py
import numpy as np
import pytest

import qkep
from qkep.figures.ticks import tick_labels


@pytest.fixture
def with_snr(results):
    with h5py.File(results["with_snr"]) as file:
        return (
            qkep.open(results["with_snr"]),
            file["spectrum/snr"][:],
            file["parameters/eccentricity"][:],
        )


def labels_of(axis):
    axis.figure.draw_without_rendering()
    assert not axis.get_offset_text().get_text()
    texts = [text.get_text() for text in axis.get_ticklabels(which="both")]
    return [text for text in texts if text]


def test_a_column_over_decades_shows_its_median_and_band(with_snr, ax):
    (survey, snr, e), edges = with_snr, [0, 0.2, 0.5]
    assert (
        qkep.plot.relation(survey, "snr", "eccentricity", ax=ax, bins=edges, band=(0.1, 0.9)) is ax
    )
    expected = np.array([np.quantile(snr[part], [0.1, 0.5, 0.9]) for part in (e < 0.2, e >= 0.2)])
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), expected[:, 1])
    assert set(ax.collections[0].get_paths()[0].vertices[:, 1]) == set(expected[:, ::2].flat)
    assert ax.get_yscale() == "log"


@pytest.mark.parametrize(
    ("column", "start"), [("n", "Median and 5% to 95%"), ("e_r_over_e_t", "Mean")]
)
def test_the_default_statistic_follows_the_column(results, ax, column, start):
    qkep.plot.relation(qkep.open(results["grid"]), column, "chi_1", ax=ax)
    assert qkep.plot.small_print(ax).startswith(start)


def test_a_contour_lies_where_the_column_has_its_level(with_parameters, stored, ax):
    raw = stored("grid")
    power_law = raw["parameters/semilatus_rectum"] ** 2 * np.exp(5 * raw["parameters/chi_1"])
    survey = qkep.open(with_parameters("grid", y=power_law))
    qkep.plot.contours(survey, "y", ["semilatus_rectum", "chi_1"], [1e5, 1e30], ax=ax)
    ((p, chi),) = (line.get_xydata()[:-1].T for line in ax.lines)
    assert len(p) > 7
    np.testing.assert_allclose(p**2 * np.exp(5 * chi), 1e5, rtol=1e-10)
    assert "no contour at 1e+30" in qkep.plot.small_print(ax)


def test_fraction_and_histogram_show_the_counts(with_snr, ax):
    survey, snr, e = with_snr
    qkep.plot.fraction(survey, "snr", "eccentricity", above=8, bins=[0, 0.2, 0.5], ax=ax)
    expected = [np.mean(snr[part] >= 8) for part in (e < 0.2, e >= 0.2)]
    np.testing.assert_allclose(ax.lines[0].get_ydata(), expected)
    ax.clear()
    qkep.plot.histogram(survey, "snr", ax=ax)
    heights, edges, _ = ax.patches[-1].get_data()
    np.testing.assert_array_equal(heights, np.histogram(snr, edges)[0])
    qkep.plot.histogram(survey, "snr", bins=[1, 8, 100], cumulative=True, ax=ax)
    assert ax.patches[-1].get_data()[0].tolist() == [(snr >= 1).sum(), (snr >= 8).sum()]


@pytest.mark.parametrize("name", ["orbit", "separation", "waveform", "modes", "spectrum"])
def test_a_points_figure_names_its_binary(results, ax, name):
    assert getattr(qkep.plot, name)(qkep.open(results["single"]).point(0), ax=ax) is ax
    assert ax.lines
    assert r"$m_1$ = 30 $M_\odot$,  $m_2$ = 20" in ax.get_title()
    assert "$e_t$ = 0.3" in ax.get_title()


def test_the_command_names_a_catalogues_binary(results, analyze, tmp_path):
    (tmp_path / "one.csv").write_text("name,mass_1,mass_2,x\nA $x^$,10,5,0.01\n")
    study = 'table = "one.csv"; time = { orbits = 1; samples_per_orbit = 32; };'
    path = results.run(tmp_path / "one.cfg", study)
    assert analyze("plot", path, "--point", "-o", tmp_path / "one.svg") == (0, "")
    assert "A $x^$ (point 0)" in (tmp_path / "one.svg").read_text()


def test_no_axis_has_an_offset_or_two_notations(with_snr, ax):
    qkep.plot.relation(with_snr[0], "phi_over_2pi", "orbital_frequency", ax=ax, statistic="mean")
    assert all(text.startswith("1.000") for text in labels_of(ax.yaxis))
    for limits in ((1e-4, 3e-3), (3e-4, 5e-4), (2e-4, 0.02), (1e-9, 1), (0.002, 0.3), (3e4, 3e5)):
        ax.set_xlim(limits)
        texts = labels_of(ax.xaxis)
        assert len(set(texts)) == len(texts) >= 2
        assert len({"10^" in text for text in texts}) == 1


@pytest.mark.parametrize(
    ("values", "log", "expected"),
    [
        ([3e-4, 1e-3], True, "3×10^-4 1×10^-3"),
        ([0.001, 0.003, 0.01], True, "0.001 0.003 0.01"),
        ([1e-2, 1, 1e2], True, "10^-2 10^0 10^2"),
        ([1, 1 + 5e-9, 1 + 1e-8], False, "1.000000000 1.000000005 1.000000010"),
        ([-0.1, 1e-17, 0.1], False, "−0.1 0.0 0.1"),
        ([-5e-22, 0, 5e-22, 1e-21], False, "-0.5×10^-21 0 0.5×10^-21 1.0×10^-21"),
    ],
)
def test_tick_labels(values, log, expected):
    text = " ".join(tick_labels(values, log)).replace(r"\mathdefault", "").replace(r"\times", "×")
    assert text.translate(dict.fromkeys(map(ord, "${}"))) == expected
