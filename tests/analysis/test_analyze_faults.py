"""Bad input gets one line and exit status 2, and loses nothing."""

import errno
import os
import shutil

import h5py
import numpy as np
import pytest

import qkep
from qkep.reading.columns import text_of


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
        ("grid", "plot n --against x --band 0.9 0.1", "two rising quantiles"),
        ("grid", "plot n --against x chi_1 --band 0.1 0.9", "not a map"),
        ("grid", "plot n --against x --above 0 --statistic max", "does not apply to a fraction"),
        ("grid", "plot n --against x --above 2 --below 1", "no value is above 2"),
        ("grid", "plot n --against x --clim 0 1", "needs a map"),
        ("grid", "plot n --against x --ylim -1 1", "must be positive"),
        ("grid", "plot n --against x --xlim nan 1", "finite"),
        ("grid", "plot n --against x --xlabel $x^$", "not valid mathtext"),
        ("grid", "plot n --against x --size 0 1", "not from 1 to 100"),
        ("grid", "plot n --against x --weights chi_1", "cannot be a weight"),
        ("grid", "plot n --histogram --above 0", "does not apply to --histogram"),
        ("single", "plot --point 0 --xlim 0 1", "needs --panel"),
        ("lisa", "plot --point 0 --panel orbit", "holds no phasing"),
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


@pytest.fixture
def events(results, tmp_path):
    """A result whose every input has a name that an export could have."""
    (tmp_path / 'é "vents.csv').write_text("mass_1,mass_2,orbital_frequency\n10,5,0.001\n")
    (tmp_path / "noise.csv").write_text("1e-4,1e-20\n1,1e-20\n")
    (tmp_path / "part.csv").write_text("parameters = { luminosity_distance = 1; };\n")
    text = """table = "é \\"vents.csv";\n@include "part.csv"
        detector = { noise = "noise.csv"; density = "amplitude"; response = "averaged";
        observing_time = 1e7; };"""
    return results.run(tmp_path / "study.csv", text)


@pytest.mark.parametrize(
    ("name", "role"),
    [
        ('é "vents.csv', "catalogue"),
        ("noise.csv", "noise curve"),
        ("study.csv", "study"),
        ("part.csv", "study"),
    ],
)
def test_no_input_is_overwritten(events, refused, tmp_path, name, role):
    (tmp_path / "soft.png").symlink_to(name)
    (tmp_path / "hard.html").hardlink_to(tmp_path / name)
    cause = f"it is the {role} of"
    refused(cause, "export", events, "-o", tmp_path / name)
    refused(cause, "plot", events, "--point", 0, "-o", tmp_path / "soft.png")
    refused(cause, "report", events, "-o", tmp_path / "hard.html")


def test_inputs_are_known_in_a_copied_folder(events, analyze, tmp_path_factory):
    copy = shutil.copytree(events.parent, tmp_path_factory.mktemp("copy"), dirs_exist_ok=True)
    assert analyze("export", copy / events.name, "-o", copy / "noise.csv")[0] == 2
    for _ in range(2):
        assert analyze("export", copy / events.name, "-o", copy / "table.csv") == (0, "")


def test_control_characters_do_not_reach_the_terminal(results, analyze, tmp_path):
    path = shutil.copy(results["hopeless"], tmp_path / "a\x1b[2J.h5")
    with h5py.File(path, "r+") as file:
        flags = file["status"].attrs
        names = text_of(flags["flag_meanings"]).replace("periastron_", "\x1b[31m\x9b\x07")
        flags["flag_meanings"] = names
        file.attrs["name"] = "\x1b]0;title\x9c"
        file["parameters/weigh\x9bt"] = np.ones(2)
        file["status"][1] = 0
    with pytest.warns(qkep.UnfinishedWarning) as caught:
        printed = [repr(qkep.open(path).select(**{"weigh\x9bt": 1})), str(caught[0].message)]
    for options in ("--point 0", "n --against x --where status=a", "weight --histogram"):
        printed.append(analyze("plot", path, *options.split(), "-o", tmp_path / "a.png")[1])
    assert all(text.rstrip("\n").isprintable() and "\\x" in text for text in printed)
    assert analyze("report", path, "-o", tmp_path / "a.html")[0] == 0
    assert not {"\x1b", "\x9b", "\x9c"} & set((tmp_path / "a.html").read_text(encoding="utf-8"))


def test_a_full_disk_keeps_the_older_output(results, analyze, tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    output = tmp_path / "old.csv"
    output.write_text("older")
    monkeypatch.setattr(os, "fsync", fail)
    status, message = analyze("export", results["grid"], "-o", output)
    assert (status, output.read_text(), list(tmp_path.iterdir())) == (1, "older", [output])
    assert "No space left" in message
