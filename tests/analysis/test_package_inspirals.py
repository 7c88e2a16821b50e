"""Marks, tracks, decaying series and the noise curve, against h5py and closed forms."""

import shutil
import subprocess

import h5py
import numpy as np
import pandas as pd
import pytest

import qkep

SUN_SECONDS = 4.925490947641267e-6


def read(path, *names):
    with h5py.File(path) as file:
        return [file[name][:] for name in names]


def test_a_mark_is_a_column_like_any_other(results, in_blocks):
    marks, mass = read(results["decaying"], "inspiral/mark_eccentricity", "parameters/mass_1")
    survey, at_10, at_80 = in_blocks("decaying", 7), marks[:, 1], marks[:, 2]
    assert 0 < np.isfinite(at_80).sum() < np.isfinite(at_10).sum() < len(marks)
    assert survey.quantiles("mark_eccentricity_80Hz", 0.5).item() == np.nanmedian(at_80)
    means = survey.binned("mark_eccentricity_10Hz", "mass_1")["mean"]
    np.testing.assert_allclose(means, [np.nanmean(at_10[mass == m]) for m in (10, 30, 60)])
    chosen = survey.select(mark_eccentricity_10Hz=slice(0.05, None)).dataframe("mass_1")
    assert list(chosen.index) == list(np.flatnonzero(at_10 >= 0.05))
    np.testing.assert_array_equal(survey.dataframe()["mark_eccentricity_0.5Hz"], marks[:, 0])
    assert survey.sensitivity("mark_eccentricity_10Hz").index[0] == "eccentricity"
    with pytest.raises(qkep.Error, match=r"take mark_eccentricity_0\.5Hz or"):
        survey.quantiles("mark_eccentricity")


def test_the_reasons_for_the_end_are_named_and_hide_no_value(results):
    survey = qkep.open(results["decaying"])
    reasons, times = read(results["decaying"], "inspiral/end_reason", "inspiral/time_to_end")
    assert {0, 2, 5} <= set(reasons)
    counts = survey.counts("end_reason")
    assert list(counts) == list(np.bincount(reasons, minlength=len(counts)))
    rows = survey.select(end_reason="last_stable_orbit").dataframe("time_to_end")
    np.testing.assert_array_equal(rows["time_to_end"], times[reasons == 2])
    np.testing.assert_array_equal(survey.dataframe()["time_to_end"], times)


def test_tracks_keep_their_own_names_and_shape(results, in_blocks):
    e_t, along, t, mass = read(
        results["decaying"], "elements/e_t", "track/e_t", "track/t", "parameters/total_mass"
    )
    survey = in_blocks("decaying", 200)
    flat = survey.dataset(["e_t", "track_e_t", "track_t_seconds"], grid=False)
    np.testing.assert_array_equal(flat["e_t"], e_t)
    np.testing.assert_array_equal(flat["track_e_t"][[20, 3], -2:], along[[20, 3], -2:])
    np.testing.assert_allclose(
        flat["track_t_seconds"], t * mass[:, None] * SUN_SECONDS, rtol=1e-9, equal_nan=True
    )
    grid = survey.dataset(["track_e_t", "mark_eccentricity"])
    np.testing.assert_array_equal(grid["track_e_t"].isel(node=5).values.ravel(), along[:, 5])
    assert list(grid["mark"]) == [0.5, 10, 80]
    np.testing.assert_array_equal(survey.point(2)["track_e_t"], along[2])
    with pytest.raises(qkep.Error, match="not both"):
        survey.dataframe(["track_e_t", "mark_time"])


def test_export_has_a_row_for_each_node_mark_or_frequency(results, analyze, tmp_path):
    def exported(study, *arguments):
        assert analyze("export", results[study], *arguments, "-o", tmp_path / "a.parquet")[0] == 0
        return pd.read_parquet(tmp_path / "a.parquet")

    e_t, marks, mass = read(
        results["decaying"], "track/e_t", "inspiral/mark_eccentricity", "parameters/mass_1"
    )
    table = exported("decaying", "mass_1", "track_e_t", "--where", "mass_1=30")
    assert list(table) == ["point", "status", "node", "mass_1", "track_e_t"]
    np.testing.assert_array_equal(table["track_e_t"], e_t[mass == 30].ravel())
    np.testing.assert_array_equal(table["track_e_t"], e_t[table["point"], table["node"]])
    table = exported("decaying", "mark_eccentricity")
    np.testing.assert_array_equal(
        table.pivot(index="point", columns="mark").iloc[:, 3:].astype(float), marks
    )
    np.testing.assert_array_equal(exported("decaying", "--point", 2)["track_e_t"], e_t[2])
    hertz, plus = read(results["chirps"], "frequency", "frequency_series/h_plus")
    table = exported("chirps", "--point", 1, "frequency_series_h_plus", "characteristic_strain")
    np.testing.assert_array_equal(table["f"], hertz)
    np.testing.assert_array_equal(table["frequency_series_h_plus_imag"], plus[1].imag)


def test_a_series_that_is_aligned_at_the_end_ends_with_the_inspiral(results):
    point = qkep.open(results["chirps"]).point(0)
    assert point["t_seconds"][-1] + 1 / 1024 == pytest.approx(point["time_to_end_seconds"].item())
    assert point["t"][-1] + point["step"] == pytest.approx(point["time_to_end"].item())
    assert 0 < point["in_signal"].sum() < 8192
    np.testing.assert_array_equal(point["in_signal"], np.isfinite(point["r"]))
    assert point["frequency"].dims == ("line",)


def test_the_area_between_strain_and_noise_is_the_signal_to_noise_ratio(results):
    survey, squares = qkep.open(results["chirps"]), []
    for point in map(survey.point, range(9)):
        f, noise = np.log(point["f"].values), np.log(point["noise_strain"].values)
        ratio = point["characteristic_strain"] / np.exp(
            np.interp(f, np.log(point["f_noise"]), noise)
        )
        squares.append(np.sum(ratio.values**2 * 0.125 / point["f"].values))
    over_inclination = np.dot(squares, [1, 4, 2, 4, 2, 4, 2, 4, 1]) / 24  # Simpson's rule
    assert np.sqrt(over_inclination) == pytest.approx(point["snr"].item(), rel=2e-3)


def test_the_file_carries_the_noise_file_as_it_was_used(results):
    survey, (hertz, amplitude) = (
        qkep.open(results["chirps"]),
        np.loadtxt(results.folder / "noise.txt").T,
    )
    np.testing.assert_array_equal(survey.noise()["f_noise"], hertz)
    np.testing.assert_allclose(survey.noise()["sensitivity"], 5 * amplitude**2, rtol=1e-14)
    assert "sensitivity" not in survey.columns.index
    assert survey.counts("snr_status")["ok"] == 9


def test_the_file_carries_lisas_curve_and_resumes_without_it(results, tmp_path):
    path = results.run(
        tmp_path / "lisa.cfg",
        """parameters = { mass_1 = 30; mass_2 = 20; gw_frequency = 0.02; luminosity_distance = 1;
        eccentricity = [0.1, 0.2]; }; inspiral = {};
        detector = { noise = "lisa"; confusion = false; };""",
    )
    noise = qkep.open(path).noise().sel(f_noise=slice(1e-4, 1))
    # Robson, Cornish and Liu (2019), equation 1, which takes cos² as 1.
    f = noise["f_noise"].values
    metrology = 1.5e-11**2 * (1 + (2e-3 / f) ** 4)
    acceleration = 3e-15**2 * (1 + (4e-4 / f) ** 2) * (1 + (f / 8e-3) ** 4)
    expected = (metrology + 4 * acceleration / (2 * np.pi * f) ** 4) * (
        1 + 0.6 * (f / 0.01909) ** 2
    )
    np.testing.assert_allclose(noise["sensitivity"], 10 / 3 / 2.5e9**2 * expected, rtol=0.02)
    assert len(f) >= 400

    older = shutil.copy(path, tmp_path / "older.h5")
    with h5py.File(older, "r+", libver=("v108", "v108")) as file:
        del file["detector"]
        file["status"][1] = 0
    command = [results.program, "run", tmp_path / "lisa.cfg", "--resume", "--quiet", "-o", older]
    subprocess.run(command, check=True)
    assert qkep.open(older).dataframe("snr").equals(qkep.open(path).dataframe("snr"))
    with pytest.raises(qkep.Error, match="no noise curve"):
        qkep.open(older).noise()
