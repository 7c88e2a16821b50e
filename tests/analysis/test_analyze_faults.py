"""Bad input gets one line and exit status 2, and loses nothing."""

import errno
import os
import shutil

import h5py
import pytest


@pytest.fixture
def refused(analyze, tmp_path):
    def check(cause, *arguments):
        def contents():
            return {path: path.is_file() and path.read_bytes() for path in tmp_path.iterdir()}

        before = contents()
        status, message = analyze(*arguments)
        assert (status, message.count("\n")) == (2, 1)
        assert cause in message
        assert contents() == before

    return check


@pytest.mark.parametrize(
    ("name", "line", "cause"),
    [
        ("grid", "plot eccentrcity --against x", "did you mean eccentricity?"),
        ("grid", "plot n", "--against"),
        ("grid", "plot n --against x x", "different columns"),
        ("grid", "plot n --against x --bins 0", "number of bins"),
        ("grid", "plot n --against x --frobnicate", "--frobnicate"),
        ("grid", "plot spin_share --against chi_1 --scale log", "logarithmic"),
        ("grid", "plot n --against x --where chi_1>=0", "--where takes"),
        ("grid", "plot n --against x --where chi_1=0.31", "nearest value is 0.3"),
        ("grid", "plot n --against x --where chi_1=a:b", "not 'a'"),
        ("grid", "plot n --against x --where chi_1=1:0", "ends before"),
        ("grid", "plot n --against x --where status=good", "one of not_computed, ok"),
        ("grid", "plot n --against x --where n=5:", "no point has 5 ≤ n"),
        ("grid", "plot --point 504", "from 0 to 503"),
        ("grid", "plot --point 3", "holds no phasing"),
        ("grid", "plot --point", "it leaves 504"),
        ("single", "plot h_plus --against x", "for each sample"),
        ("hopeless", "plot n --against periastron", "no selected point has a value"),
    ],
)
def test_bad_plots_keep_the_older_figure(results, refused, tmp_path, name, line, cause):
    (tmp_path / "old.png").write_text("older")
    command, *options = line.split()
    refused(cause, command, results[name], *options, "-o", tmp_path / "old.png")


def test_files_that_are_not_results(results, refused, tmp_path):
    (tmp_path / "text").write_text("parameters = {};")
    (tmp_path / "empty").touch()
    (tmp_path / "short").write_bytes(results["grid"].read_bytes()[:-1000])
    h5py.File(tmp_path / "other", "w").close()
    with h5py.File(shutil.copy(results["grid"], tmp_path / "later"), "r+") as file:
        file.attrs["format_version"] = 2
    with h5py.File(shutil.copy(results["grid"], tmp_path / "broken"), "r+") as file:
        del file["grid/chi_1"]
    causes = dict.fromkeys(("text", "empty", "other"), "not a qkep result")
    causes |= {"short": "cut short", "later": "format version 2", "broken": "damaged"}
    causes |= {"absent": "No such file", ".": "not a regular file"}
    for name, cause in causes.items():
        refused(cause, "report", tmp_path / name, "-o", tmp_path / "report.html")


def test_a_result_is_never_overwritten(results, refused, tmp_path):
    result = shutil.copy(results["grid"], tmp_path / "result.csv")
    (tmp_path / "link.csv").symlink_to(result)
    refused("it is an HDF5 file", "export", result, "-o", result)
    refused("it is an HDF5 file", "export", result, "-o", tmp_path / "link.csv")
    refused("must end in .csv or .parquet", "export", result, "-o", tmp_path / "result.h5")
    refused("No such file", "export", result, "-o", tmp_path / "absent/table.csv")


def test_a_full_disk_keeps_the_older_output(results, analyze, tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    output = tmp_path / "old.csv"
    output.write_text("older")
    monkeypatch.setattr(os, "fsync", fail)
    status, message = analyze("export", results["grid"], "-o", output)
    assert (status, output.read_text(), list(tmp_path.iterdir())) == (1, "older", [output])
    assert "No space left" in message
