"""Damaged files, and the files of other builds."""

import lzma
import shutil
import signal
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from launch import ROOT, assert_identical, column, command, datasets, execute, qkep, study

TEXT = """table = "rows.csv"; parameters = { eccentricity = { min = 0; max = 0.9; count = 70; }; };
time = { orbits = 1; samples_per_orbit = 4; }; output = { store = ["waveform", "reference"]; };"""
ROWS = "mass_ratio,periastron\n" + "".join(f"{k / 1000},{k}\n" for k in range(1, 1001))
POINTS = 70_000


@pytest.fixture
def whole():
    Path("rows.csv").write_text(ROWS)
    qkep("run", study(TEXT))
    return datasets("study.h5")


def test_damaged_statuses_are_reported_and_only_those_points_computed_again(whole):
    assert (whole["status"][0], whole["status"][9000]) == (6, 1)
    with h5py.File("study.h5", "r+") as file:
        damage = {0: 1, 9000: 6, 9001: 200, 65535: 255, 65536: 99, POINTS - 1: 128}
        for point, status in damage.items():
            file["status"][point] = status
        file["status"][30_000] = 0
        file["reference/status"][40_000] = 77
        file["elements/a_r"][50_000] = 0  # as if a status had appeared on a point never written
        for point in [*damage, 30_000, 40_000, 50_000]:
            file["waveform/h_plus"][point] = 7
        file["waveform/h_cross"][20_000] = whole["waveform/h_cross"][20_000] = 7  # a witness
    report = qkep("info", "study.h5").stdout
    assert f"{POINTS - 9} of {POINTS} points are done; " in report
    assert ["damaged", "8"] in [line.split()[:2] for line in report.splitlines()]
    resumed = qkep("run", "study.cfg", "--resume", ranks=3)
    assert "damaged: 8 points" in resumed.stderr
    assert f"{POINTS} of {POINTS} points are done." in resumed.stdout
    assert_identical("study.h5", whole)


def test_widespread_damage_is_mended_over_several_runs(whole):
    random = np.random.default_rng(1)
    points = np.sort(random.choice(POINTS, 500, replace=False))
    with h5py.File("study.h5", "r+") as file:
        file["status"][points] = random.integers(100, 256, len(points))
        file["waveform/h_plus"][points] = np.full((len(points), 4), 7)
    assert (
        "500 points"
        in qkep("run", "study.cfg", "--resume", "--max-time", "1e-3s", status=75).stderr
    )
    assert "damaged" not in qkep("run", "study.cfg", "--resume", ranks=2).stderr
    assert_identical("study.h5", whole)


@pytest.fixture
def released(in_own_folder):
    """An unfinished file of the first release, and its study."""
    shutil.copy(ROOT / "tests/data/format-1-unfinished.h5", "study.h5")
    with h5py.File("study.h5") as file:
        study(file.attrs["study"])


def cut_short(path):
    path.write_bytes(path.read_bytes()[:-5000])


def garble_header(path):
    data = path.read_bytes()
    path.write_bytes(data[:100] + bytes(20) + data[120:])


def drop_dataset(path):
    with h5py.File(path, "r+") as file:
        del file["waveform/h_plus"]


def compress(path):
    execute(["h5repack", "-f", "GZIP=1", "-m", "1", path, "packed.h5"])
    Path("packed.h5").replace(path)


@pytest.mark.parametrize("harm", [cut_short, garble_header, drop_dataset, compress])
def test_a_file_beyond_repair_is_kept_and_the_message_says_what_to_do(released, harm):
    harm(Path("study.h5"))
    before = Path("study.h5").read_bytes()
    assert "put back a whole copy" in qkep("run", "study.cfg", "--resume", status=2).stderr
    assert Path("study.h5").read_bytes() == before


def attributes(path):
    with h5py.File(path) as file:
        return {
            name: {key: str(value) for key, value in file[name].attrs.items() if "flag" in key}
            for name in ("status", "reference/status", "spectrum/status")
        }


def forget_statuses():
    """As if the file's build had known fewer."""
    with h5py.File("study.h5", "r+", libver=("v108", "v108")) as file:
        for name in ("status", "reference/status"):
            file[name].attrs["flag_values"] = np.array([0, 1], np.uint8)
            file[name].attrs["flag_meanings"] = "not_computed ok"


def assert_resumed_as_fresh(begun):
    """Another C library may differ in last bits, so the points of the release are only close."""
    fresh, resumed = datasets("fresh.h5"), datasets("study.h5")
    del fresh["spectrum/e_gw"]  # a resume adds no dataset
    assert resumed.keys() == fresh.keys()
    done = begun["status"] > 0
    assert 0 < done.sum() < len(done)
    for name, values in fresh.items():
        if name.startswith("grid/") or name in ("sample", "line"):
            assert np.array_equal(resumed[name], values)
            continue
        assert resumed[name][~done].tobytes() == values[~done].tobytes(), name
        assert resumed[name][done].tobytes() == begun[name][done].tobytes(), name
        if name == "spectrum/phase":  # where π is −π
            resumed[name] -= 2 * np.pi * np.round((resumed[name] - values) / (2 * np.pi))
        np.testing.assert_allclose(
            resumed[name], values, rtol=1e-11, atol=1e-14, err_msg=name, equal_nan=True
        )
    assert attributes("study.h5") == attributes("fresh.h5")
    with h5py.File("study.h5") as file:
        (build,) = file.attrs["later_builds"].splitlines()
    assert qkep("--version").stdout.splitlines()[0] in build
    assert not list(Path().glob("study.h5.*"))


def test_an_unfinished_file_of_the_first_release_resumes_as_a_fresh_run(released):
    begun = datasets("study.h5")
    qkep("run", "study.cfg", "-o", "fresh.h5", env={"QKEP_SIMD": "portable"})
    assert "15f0a66" in qkep("info", "study.h5").stdout
    stopped = qkep("run", "study.cfg", "--resume", "--max-time", "0.001s", status=75)
    assert "begun by another build" in stopped.stderr
    qkep("run", "study.cfg", "--resume", ranks=2)
    assert_resumed_as_fresh(begun)
    assert "later_builds" in qkep("info", "study.h5").stdout


def test_a_finished_file_of_the_first_release_opens_and_is_not_touched():
    finished = ROOT / "tests/data/format-1-finished.h5"
    shutil.copy(finished, "study.h5")
    with h5py.File("study.h5") as file:
        study(file.attrs["study"])
    report = qkep("info", "study.h5").stdout
    assert "15f0a66" in report
    assert "|advance_error|: median 0.0638, worst 0.184" in report  # as the release printed it
    assert [name for name in datasets("study.h5") if name not in report] == []
    assert "12 of 12 points are done" in qkep("run", "study.cfg", "--resume", ranks=2).stdout
    assert Path("study.h5").read_bytes() == finished.read_bytes()


def test_the_same_build_resumes_without_a_word():
    Path("rows.csv").write_text(ROWS)
    qkep("run", study(TEXT), "--max-time", "0.001s", status=75)
    assert "build" not in qkep("run", "study.cfg", "--resume").stderr
    assert "later_builds" not in qkep("info", "study.h5").stdout


def run_until_write(number):
    """Kills a resume as it is about to write to the result for that time."""
    if subprocess.call(["strace", "-o", "trace", "true"]):
        pytest.skip("strace cannot trace here")
    strace = ["strace", "-o", "trace", "-P", Path("study.h5").resolve()]
    strace += ["-e", f"inject=pwrite64:signal=KILL:when={number}"]
    execute(strace + command(["run", "study.cfg", "--resume"], 0), status=-signal.SIGKILL)


def test_a_kill_while_attributes_are_added_harms_nothing(released):
    forget_statuses()
    begun, original = datasets("study.h5"), Path("study.h5").read_bytes()
    qkep("run", "study.cfg", "-o", "fresh.h5", env={"QKEP_SIMD": "portable"})
    for number in range(1, 20):
        Path("study.h5").write_bytes(original)
        run_until_write(number)
        updating = Path("study.h5.journal").exists()
        assert np.array_equal(datasets("study.h5")["status"], begun["status"])
        qkep("run", "study.cfg", "--resume")
        assert_resumed_as_fresh(begun)
        if not updating:
            break
    assert number > 2
    assert not updating


def test_a_journal_mends_a_torn_write_and_spares_another_file(released):
    result, journal = Path("study.h5"), Path("study.h5.journal")
    original = result.read_bytes()
    run_until_write(1)
    changes = journal.read_bytes()
    qkep("run", "study.cfg", "--resume")
    expected = datasets(result)
    result.write_bytes(result.read_bytes()[:40] + original[40:])  # within the superblock
    journal.write_bytes(changes)
    assert "`qkep run --resume` mends it" in qkep("info", result, status=2).stderr
    qkep("run", "study.cfg", "--resume")
    assert_identical(result, expected)

    qkep("run", "study.cfg", "--overwrite")
    other = result.read_bytes()
    journal.write_bytes(changes)
    qkep("run", "study.cfg", "--resume")
    assert result.read_bytes() == other
    assert not journal.exists()


def test_the_first_release_s_snrs_are_not_mixed_with_another_foreground():
    """The points differ only in their inclination, over which the SNR is averaged."""
    packed = ROOT / "tests/data/format-1-lisa.h5.xz"
    Path("study.h5").write_bytes(lzma.decompress(packed.read_bytes()))
    with h5py.File("study.h5") as file:
        study(file.attrs["study"])
        first = file["spectrum/snr"][0]
    done = qkep("run", "study.cfg", "--resume", ranks=2)
    assert "Resuming after 1 " in done.stdout
    assert "Galactic foreground" in done.stderr
    assert column("study.h5", "spectrum/snr") == pytest.approx([first] * 4, rel=1e-12)
    qkep("run", "study.cfg", "--overwrite", "--max-time", "1e-3s", status=75)
    assert "foreground" not in qkep("run", "study.cfg", "--resume").stderr
    assert (column("study.h5", "spectrum/snr") > 1.1 * first).all()
