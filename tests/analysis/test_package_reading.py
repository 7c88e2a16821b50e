import io
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import qkep
from qkep.reading.columns import text_of


def test_grid_values_lie_at_their_parameters(in_blocks, stored):
    grid = in_blocks("grid").dataset()
    assert grid["a_r"].dims == ("mass_ratio", "chi_1", "eccentricity", "semilatus_rectum")
    assert grid["a_r"].attrs["units"] == grid["semilatus_rectum"].attrs["units"] == "M"
    for index, row in stored("grid").iloc[::41].iterrows():
        found = grid.sel({axis: row[f"parameters/{axis}"] for axis in grid.dims})
        assert (found["point"], found["a_r"]) == (index, row["elements/a_r"])


@pytest.mark.parametrize(
    "key",
    [np.s_[1], np.s_[:, ::-2, 1], np.s_[..., [5, 0, 0]], np.s_[-1, 2:5, :, -2], np.s_[:, 3:3]],
)
def test_lazy_indexing_is_numpys(in_blocks, stored, key):
    expected = stored("grid")["elements/n"].to_numpy().reshape(3, 7, 4, 6)
    np.testing.assert_array_equal(in_blocks("grid").dataset()["n"][key], expected[key])


def test_dataset_reads_only_what_is_indexed(results, monkeypatch):
    survey, read, sizes = qkep.open(results["sample"]), h5py.Dataset.__getitem__, []

    def counted(dataset, key):
        sizes.append(read(dataset, key).size)
        return read(dataset, key)

    monkeypatch.setattr(h5py.Dataset, "__getitem__", counted)
    assert survey.dataset()["x"][100:110].to_numpy().shape == (10,)
    assert max(sizes) == 10


@pytest.mark.parametrize("name", ["grid", "catalogue", "crossed", "single"])
def test_dataset_can_be_copied_and_saved(results, tmp_path, name):
    dataset = qkep.open(results[name]).dataset().copy(deep=True)
    dataset.to_netcdf(tmp_path / "saved.nc", engine="h5netcdf")
    with xr.open_dataset(tmp_path / "saved.nc", engine="h5netcdf") as saved:
        np.testing.assert_array_equal(saved["x"], dataset["x"])


def test_shared_names_are_told_apart(results, stored):
    survey, raw = qkep.open(results["holes"]), stored("holes")
    paths = {
        "x": "parameters/x",
        "diagnostics_x": "diagnostics/x",
        "n": "elements/n",
        "reference_n": "reference/n",
        "periastron_advance": "diagnostics/periastron_advance",
        "advance_error": "reference/advance_error",
    }
    frame = survey.dataframe(list(paths.values()))
    assert list(frame) == ["status", *paths]
    np.testing.assert_array_equal(frame[list(paths)], raw[list(paths.values())])
    assert set(raw) <= set(survey.columns["path"])


def test_a_finished_file_of_the_first_release_opens_whole():
    path = Path(__file__).parents[1] / "data/format-1-finished.h5"
    survey = qkep.open(path)
    point, names = survey.point(1), {at: name for name, at in survey.columns["path"].items()}
    with h5py.File(path) as file:
        groups = [file[name] for name in file if isinstance(file[name], h5py.Group)]
        found = {item.name[1:]: item[1] for group in groups for item in group.values()}
    found = {at: row for at, row in found.items() if not re.search("^grid/|/status$", at)}
    assert len(found) == 72
    for at, row in found.items():
        np.testing.assert_array_equal(point[names[at]], row, err_msg=at)
    statuses = [point[name] for name in ("status", "reference_status", "spectrum_status")]
    assert statuses == ["strong_field", "ok", "ok"]


def test_counts_of_each_status(in_blocks, stored):
    survey, raw = in_blocks("holes"), stored("holes")
    for name, path in (("status", "status"), ("reference_status", "reference/status")):
        counts = survey.counts(name)
        assert counts[counts > 0].tolist() == raw[path].value_counts().sort_index().tolist()
    assert survey.counts()["strong_field"] == (raw["status"] == 2).sum() > 0
    assert (raw["status"] > 2).any()


def test_spin_share_is_what_the_point_mass_terms_leave(results):
    frame = qkep.open(results["grid"]).dataframe()
    rest = (frame["advance_1pn"] + frame["advance_2pn"]) / frame["periastron_advance"]
    np.testing.assert_allclose(frame["spin_share"], 1 - rest, atol=1e-14)


def test_selections_combine(in_blocks, stored):
    raw = stored("holes")
    chosen = in_blocks("holes").select(status="ok", chi_1=[0, 0.9])
    chosen = chosen.select(eccentricity=slice(0.15, 0.6))
    expected = (raw["status"] == 1) & (raw["parameters/chi_1"] >= 0)
    expected &= raw["parameters/eccentricity"].between(0.15, 0.6)
    assert chosen.dataframe().index.tolist() == raw.index[expected].tolist()
    np.testing.assert_array_equal(chosen.dataset(grid=False)["n"].notnull(), expected)
    assert chosen.select(n=slice(1, None)).dataframe("n").shape == (0, 2)


def test_a_logarithmic_step_is_named_by_six_digits(results):
    survey = qkep.open(results["grid"])
    assert survey.select(semilatus_rectum=75.3566).counts()["ok"] == 84
    assert survey.select(semilatus_rectum=slice(75.3566, 189.287)).counts()["ok"] == 168
    with pytest.raises(qkep.Error, match=r"nearest value is 75\.3565"):
        survey.select(semilatus_rectum=75)
    with pytest.raises(qkep.Error, match="not as a tuple"):
        survey.select(chi_1=(0, 0.3))


def test_catalogue_rows_and_names(results):
    survey = qkep.open(results["catalogue"])
    names = pd.read_csv(results.folder / "catalogue.csv")["name"].tolist()
    assert survey.dataset()["name"].sel(chi_1=0).values.tolist() == names
    assert survey.select(name=names[3]).dataframe()["row"].tolist() == [3, 3]


def test_a_point_has_its_time_axis(results):
    survey = qkep.open(results["single"])
    point = survey.point(0)
    with h5py.File(results["single"]) as file:
        np.testing.assert_array_equal(point["h_plus"], file["waveform/h_plus"][0])
    assert point["t"][64] == pytest.approx(2 * np.pi / point["n"].item())
    assert point["t_seconds"][64] == pytest.approx(point["radial_period"].item())
    xr.testing.assert_equal(survey.point(0, samples=slice(5, 50, 3)), point.isel(t=slice(5, 50, 3)))


def test_lines_sum_to_their_mode(results):
    point = qkep.open(results["single"]).point(0)
    assert point.sizes["line"] < 2000
    assert (point["l"] >= 2).all()
    lines = point.isel(line=(point["l"] == 2) & (point["m"] == 2))
    angle = lines["phase"] - 2 * np.pi * lines["frequency"] * point["t"]
    total = (lines["amplitude"] * np.exp(1j * angle)).sum("line")
    np.testing.assert_allclose(total, point["h_2_2"], rtol=1e-3)


def test_points_that_cannot_be_given(results):
    with qkep.open(results["hopeless"]) as survey:
        with pytest.raises(qkep.Error, match="point 0 has no orbit"):
            survey.point(0)
        with pytest.raises(qkep.Error, match="no point -1"):
            survey.point(-1)
    with pytest.raises(qkep.Error, match="closed"):
        survey.counts()


def test_a_compressed_archive_reads_the_same(results, tmp_path):
    image = io.BytesIO(results["grid"].read_bytes())
    with h5py.File(image, "r+") as file:
        old = file.pop("elements/n")
        file.create_dataset("elements/n", data=old[:], compression="gzip").attrs["units"] = "1/M"
    (tmp_path / "packed.h5").write_bytes(image.getvalue())
    packed, plain = (qkep.open(path) for path in (tmp_path / "packed.h5", results["grid"]))
    pd.testing.assert_frame_equal(packed.dataframe(), plain.dataframe())


def test_derived_columns(results, with_parameters):
    frame = qkep.open(with_parameters("lisa", redshift=0.25)).dataframe()
    chirp_mass = (30 * 20) ** 0.6 / 50**0.2
    expected = {"chirp_mass": chirp_mass, "chirp_mass_source": chirp_mass / 1.25}
    expected |= {"reduced_mass": 12, "mass_2_source": 16, "total_mass_source": 40}
    for name, value in expected.items():
        np.testing.assert_allclose(frame[name], value, rtol=1e-14)
    np.testing.assert_allclose(frame["gw_frequency"], 2 * frame["orbital_frequency"], rtol=1e-12)
    assert qkep.open(results["single"]).point(0)["cos_inclination"] == np.cos(1)
    assert "chirp_mass" not in qkep.open(results["holes"]).columns.index


def test_a_kept_column_may_have_any_name(results, with_parameters):
    names = ["status", "point", "t", "count", "periastron_advance", "step", "my weight"]
    names += ["frequency", "r", "name", "q"]
    survey = qkep.open(with_parameters("single", **dict.fromkeys(names, 7)))
    point, plain = survey.point(0), qkep.open(results["single"]).point(0)
    for name in ("t", "spin_share", "status", "frequency", "r"):
        np.testing.assert_array_equal(point[name], plain[name])
    for name in names:
        assert survey.binned("n", f"parameters/{name}")["count"].item() == 1
        assert survey.quantiles(f"parameters/{name}", 0.5).item() == 7


def test_statuses_groups_and_units_of_later_versions(results, stored, tmp_path):
    path, raw = shutil.copy(results["holes"], tmp_path), stored("holes")
    skipped, unknown = raw.index[raw["reference/status"] == 1][:2]
    with h5py.File(path, "r+") as file:
        for name, point, code in (("status", skipped, 99), ("reference/status", unknown, 98)):
            flags = file[name].attrs
            known = dict(
                zip(flags["flag_values"], text_of(flags["flag_meanings"]).split(), strict=True)
            )
            known[code] = "novel"
            flags["flag_values"], flags["flag_meanings"] = list(known), " ".join(known.values())
            file[name][point] = code
        file["parameters/x"][skipped] = np.nan
        file["node"] = np.arange(3)
        file.create_dataset("path/length", (len(raw), 3), "f8").dims[1].attach_scale(file["node"])
    survey = qkep.open(path)
    assert survey.counts()["novel"] == survey.counts("reference_status")["novel"] == 1
    frame = survey.dataframe()
    assert frame.loc[skipped, ["x", "n"]].isna().all()
    assert frame.loc[unknown, ["reference_n", "advance_error"]].isna().all()
    assert survey.describe("abs_advance_error")["count"].item() == frame["advance_error"].count()
    assert survey.columns.loc["length", "along"] == "node"


def test_a_samples_ranges_may_have_units(results, tmp_path):
    path = shutil.copy(results["sample"], tmp_path)
    with h5py.File(path, "r+") as file:
        study = text_of(file.attrs["study_resolved"]).replace("max = 3", 'unit = "deg"; max = 17')
        fixed = '  mean_anomaly = { value = 30; unit = "deg"; };\n  chi_1 ='
        file.attrs["study_resolved"] = study.replace("  chi_1 =", fixed)
    tables = [qkep.open(name).sensitivity("n") for name in (path, results["sample"])]
    pd.testing.assert_frame_equal(*tables)
