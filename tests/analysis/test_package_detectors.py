"""The columns, curves and figures of several detectors, against h5py and the stored ratios."""

import re

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import qkep

NAMES = ["lisa", "aligo", "et"]
STUDY = """parameters = { total_mass_source = { min = 20; max = 2000; count = 3; scale = "log"; };
  eccentricity = [0, 0.3]; mass_ratio = 0.5; x = [0.001, 0.9]; redshift = 0.1; inclination = 1.0; };
  model = { merger = true; }; detectors = ["lisa", "aligo", "et"]; reach = { snr = 8; };"""


@pytest.fixture(scope="module")
def path(results):
    return results.run(results.folder / "network.cfg", STUDY)


@pytest.fixture(scope="module")
def reach(path):
    with h5py.File(path) as file:
        return file["detection/reach_redshift"][:]


def test_a_column_runs_along_instrument_and_has_a_name_for_each(path, reach):
    survey = qkep.open(path)
    found = survey.dataset(["reach_redshift", "reach_redshift_et"])
    assert found["reach_redshift"].dims == ("total_mass_source", "eccentricity", "x", "instrument")
    np.testing.assert_array_equal(found["reach_redshift"].values.reshape(-1, 3), reach)
    np.testing.assert_array_equal(
        found["reach_redshift"].sel(instrument="et"), found["reach_redshift_et"]
    )
    assert survey.describe("reach_redshift_aligo")["max"].item() == np.nanmax(reach[:, 1])
    assert survey.select(detection_status_et="no_orbit").counts()["ok"] == 0
    frame = survey.dataframe(["reach_redshift", "detection_status"])
    assert frame.loc[(2, "et")].tolist() == ["ok", reach[2, 2], "ok"]
    assert survey.point(2)["detection_status"].sel(instrument="lisa") == "ok"
    assert "T1800044" in survey.noise("aligo")["sensitivity"].attrs["source"]
    with pytest.raises(qkep.Error, match="take detector_snr_lisa or detector_snr_aligo"):
        survey.describe("detector_snr")
    with pytest.raises(qkep.Error, match="detectors: lisa, aligo, et"):
        survey.noise()
    with xr.open_dataset(path, group="detection", engine="h5netcdf") as plain:
        assert plain["reach_redshift"].dims == ("point", "instrument")


def test_export_has_a_column_or_a_row_for_each_detector(path, reach, analyze, tmp_path):
    for words, output in [
        ([], "a.csv"),
        (["reach_redshift"], "b.parquet"),
        (["detection_status", "--point", 2], "c.csv"),
    ]:
        assert analyze("export", path, *words, "-o", tmp_path / output) == (0, "")
    np.testing.assert_allclose(
        pd.read_csv(tmp_path / "a.csv")["reach_redshift_et"], reach[:, 2], equal_nan=True
    )
    rows = pd.read_parquet(tmp_path / "b.parquet")
    assert rows["instrument"].tolist() == NAMES * 12
    np.testing.assert_array_equal(rows["reach_redshift"], reach.ravel())
    assert pd.read_csv(tmp_path / "c.csv").values.tolist() == [[name, "ok"] for name in NAMES]


def test_the_reach_has_a_curve_for_each_detector(path, reach, ax):
    qkep.plot.reach(qkep.open(path).select(x=0.001), ["total_mass_source", "eccentricity"], ax=ax)
    expected = reach[::2].reshape(3, 2, 3).transpose(2, 1, 0).reshape(6, 3)
    np.testing.assert_array_equal([line.get_ydata() for line in ax.lines], expected)
    np.testing.assert_allclose(ax.lines[0].get_xdata(), [20, 200, 2000])
    assert [text.get_text() for text in ax.get_legend().texts][:3] == ["LISA", "aLIGO", "ET"]
    assert "is 8." in qkep.plot.small_print(ax)


def test_the_area_between_the_strain_and_each_noise_is_its_ratio(path, ax):
    """At an inclination of 1 rad, the (2,2) mode has 0.709 / 0.8 of its mean power."""
    point = qkep.open(path).point(4)
    signal, *noises = qkep.plot.strain(point, ax=ax).lines
    f, strain = np.log(signal.get_xdata()), np.nan_to_num(signal.get_ydata())
    for noise, snr in zip(noises, point["detector_snr"].values, strict=True):
        floor = np.interp(f, *np.log(noise.get_data()), left=np.inf, right=np.inf)
        area = np.sum((strain / np.exp(floor)) ** 2) * (f[1] - f[0])
        assert np.sqrt(area) == pytest.approx(snr * (0.709 / 0.8) ** 0.5, rel=0.03)


def test_the_commands_draw_them(path, results, analyze, tmp_path):
    for words in (["--reach"], ["detector_snr", "--against", "total_mass", "--above", 8]):
        assert analyze("plot", path, *words, "-o", tmp_path / "figure.svg") == (0, "")
    status, message = analyze("plot", results["grid"], "--reach", "-o", tmp_path / "none.png")
    assert (status, "holds no reach" in message) == (2, True)
    assert analyze("report", path, "--where", "x=0.001", "-o", tmp_path / "report.html")[0] == 0
    page = (tmp_path / "report.html").read_text()
    assert re.findall("<h2>(.*?)</h2>", page)[:2] == [
        "Signal-to-noise ratio of all detectors",
        "Detectors",
    ]
    assert "reach_redshift against total_mass_source and eccentricity" in page
    assert "computed again from the point" in page
