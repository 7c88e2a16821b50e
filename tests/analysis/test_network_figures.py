"""What figures say of networks, and the panels of a precessing binary on the sky."""

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure

import qkep

# Without a merger the signal ends in the ground detectors' bands, and it starts in ET's alone.
NETWORKS = """parameters = { mass_1 = 30; mass_2 = 20; eccentricity = 0.1; redshift = 0.05; ra = 1;
    dec = 0.3; gw_frequency = [4, 4.5]; }; inspiral = {}; detectors = ["lisa", "et", "H1"];
    networks = { ground = ["et", "H1"]; h = ["H1"]; third = ["et"]; again = ["H1"]; };"""
PRECESSING = """parameters = { mass_1 = 40; mass_2 = 15; eccentricity = 0.05; gw_frequency = 14;
    a_1 = 0.9; tilt_1 = 1.5; a_2 = 0.5; tilt_2 = 2; phi_12 = 1; phi_jl = 2; theta_jn = 1.3;
    redshift = 0.1; ra = 1; dec = 0.3; }; model = { merger = true; precession = true; };
    inspiral = { start = "earliest"; }; detectors = ["H1", "V1"];
    time = { duration = 0.25; sample_rate = 1024; align = "peak"; after_peak = 0.05; };
    output = { store = ["track", "strain"]; };"""


@pytest.fixture(scope="module")
def precessing(results, tmp_path_factory):
    return results.run(tmp_path_factory.mktemp("precessing") / "study.cfg", PRECESSING)


def test_a_network_has_the_notes_of_its_own_detectors(results, tmp_path):
    path = results.run(tmp_path / "networks.cfg", NETWORKS)
    with h5py.File(path) as file:
        assert file["detection/starts_in_band"][:, 1:].sum(axis=0).tolist() == [2, 0]

    def notes(column):
        ax = Figure().add_subplot()
        return qkep.plot.small_print(qkep.plot.relation(qkep.open(path), column, "x", ax=ax))

    assert "what came before: 2 in et." in notes("network_optimal_snr_ground")
    assert "what came before" not in notes("network_optimal_snr_h")
    for network in ("ground", "h", "third", "again"):
        assert f"Values of {network} that are lower bounds: 2." in notes("network_average_snr")


def test_the_panels_of_channels_and_tilts_show_the_stored_values(precessing):
    point = qkep.open(precessing).point(0)
    channels = qkep.plot.channels(point, ax=Figure().add_subplot())
    tilts = qkep.plot.tilts(point, ax=Figure().add_subplot())
    assert [line.get_label() for line in channels.lines] == ["H1", "V1"]
    assert r"\chi_\mathrm{p}$ = 0.89" in tilts.get_title()
    with h5py.File(precessing) as file:
        inside = point["in_signal"].to_numpy()
        expected = file["strain/strain"][0][:, inside]
        np.testing.assert_array_equal([line.get_ydata() for line in channels.lines], expected)
        np.testing.assert_array_equal(tilts.lines[1].get_ydata(), file["track/tilt_2"][0])


def test_a_recomputed_strain_precesses_and_starts_as_the_study_says(precessing, ax):
    qkep.plot.strain(qkep.open(precessing).point(0), ax=ax)
    f, drawn = ax.lines[0].get_xydata().T
    f, drawn = f[(f > 11) & (f < 200)], drawn[(f > 11) & (f < 200)]
    series = qkep.frequency_series(
        f,
        **{"mass_1": 40, "mass_2": 15, "eccentricity": 0.05, "gw_frequency": 14, "redshift": 0.1},
        **{"a_1": 0.9, "tilt_1": 1.5, "a_2": 0.5, "tilt_2": 2, "phi_12": 1, "phi_jl": 2},
        **{"theta_jn": 1.3, "merger": True, "precession": True, "start_frequency": 4},
    )
    expected = 2 * f * np.hypot(abs(series["h_plus"]), abs(series["h_cross"]))
    # The figure is smoothed over the beats of the harmonics, which are fast at low frequencies.
    assert np.median(abs(drawn / expected - 1)) < 0.01
    before_start = np.sqrt(np.mean(drawn[f < 13] ** 2) / np.mean(expected[f < 13] ** 2))
    assert float(before_start) == pytest.approx(1, abs=0.05)
