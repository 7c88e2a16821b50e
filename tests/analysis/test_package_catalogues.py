"""Kept columns, skipped rows, units and untrusted orbits, in files that the program wrote."""

import h5py
import numpy as np
import pandas as pd
import pytest

import qkep


def test_a_kept_column_weighs_the_rows_that_are_not_skipped(results, analyze, tmp_path):
    weight, e_t = np.random.default_rng(3).random((2, 40))
    rows = pd.DataFrame({"m": 20, "e": e_t / 2, "weight": weight, "snr": 1, "track_e_t": 2, "f": 3})
    rows.loc[[4, 9], "e"] = np.nan
    rows.to_csv(tmp_path / "rows.csv", index=False)
    path = results.run(
        tmp_path / "rows.cfg",
        """table = { file = "rows.csv"; columns = { mass_1 = "m"; eccentricity = "e"; };
        keep = ["weight", "snr", "track_e_t", "f"]; missing = "skip"; };
        parameters = { mass_2 = 10; gw_frequency = 20; luminosity_distance = 1; };
        inspiral = {}; detector = { noise = "lisa"; }; output = { store = ["track"]; };""",
    )
    survey, whole = qkep.open(path), rows.dropna()
    assert survey.counts()["missing_input"] == 2
    mean = survey.weighted("weight").describe("eccentricity")["mean"].item()
    assert mean == pytest.approx(np.average(whole["e"], weights=whole["weight"]))
    paths = survey.columns["path"]
    assert list(paths[["snr", "track_e_t", "parameters_f"]]) == [
        "inspiral/snr",
        "track/e_t",
        "parameters/f",
    ]
    assert (
        analyze("plot", path, "--tracks", "--weights", "weight", "-o", tmp_path / "a.svg")[0] == 0
    )
    assert "Weighted by weight. Points" in (tmp_path / "a.svg").read_text()


def test_a_range_with_a_unit_is_binned_in_the_files_units(results, tmp_path):
    path = results.run(
        tmp_path / "days.cfg",
        """parameters = { mass_1 = 30; mass_2 = 20;
        inclination = { min = 0; max = 90; unit = "deg"; };
        radial_period = { min = 1; max = 100; scale = "log"; unit = "day"; }; };
        sampling = { method = "sobol"; points = 256; };""",
    )
    survey = qkep.open(path)
    table = survey.binned("a_r", "radial_period", 2)
    assert list(table["count"]) == pytest.approx([128, 128], abs=1)
    assert table["radial_period_high"][0] == pytest.approx(864000, rel=0.02)
    assert survey.sensitivity("a_r")["first_order"]["radial_period"] == pytest.approx(1, abs=0.01)


def test_an_untrusted_exact_orbit_has_values_but_no_error(results, tmp_path):
    path = results.run(
        tmp_path / "exact.cfg",
        """parameters = { mass_ratio = 0.5; chi_1 = [-0.9, 0.9]; eccentricity = [0.1, 0.6];
        semilatus_rectum = { min = 8; max = 200; count = 12; scale = "log"; }; };
        output = { store = ["reference"]; };""",
    )
    with h5py.File(path) as file:
        untrusted, n = file["reference/status"][:] == 2, file["reference/n"][:]
    rows = qkep.open(path).select(reference_status="untrusted").dataframe()
    assert len(rows) == untrusted.sum() > 0
    np.testing.assert_array_equal(rows["reference_n"], n[untrusted])
    assert rows["reference_n"].notna().all()
    assert rows["abs_advance_error"].isna().all()
