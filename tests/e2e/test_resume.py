"""Stopping, killing and failing a real job, and finishing it afterwards."""

import os
import resource
import shutil
import signal
import time
from pathlib import Path

import h5py
import pytest
from launch import (
    HANG,
    ROOT,
    SMALL,
    assert_identical,
    column,
    datasets,
    descendants,
    kill_all,
    points_done,
    qkep,
    running,
    study,
    wait_for,
)

POINTS = 150_000
TEXT = """table = "rows.csv";
parameters = { eccentricity = { min = 0; max = 0.9; }; chi_1 = { min = -1; max = 1; }; };
sampling = { method = "random"; points = 1500; seed = 7; };
time = { orbits = 1; samples_per_orbit = 8; };
output = { store = ["waveform", "reference"]; sync_interval = 0; };
"""
ROWS = "name,mass_ratio,x\n" + "".join(f"b{k},{k / 100},0.01\n" for k in range(1, 101))


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    (folder / "rows.csv").write_text(ROWS)
    qkep("run", study(TEXT, folder / "study.cfg"), cwd=folder)
    return datasets(folder / "study.h5")


@pytest.fixture(autouse=True)
def inputs(in_own_folder):
    Path("rows.csv").write_text(ROWS)
    study(TEXT)


def under_way():
    return points_done("study.h5") > 0


def assert_marked_points_are_right(expected):
    data = datasets("study.h5")
    done = data["status"] > 0
    for name, values in data.items():
        if len(values) == POINTS:
            assert values[done].tobytes() == expected[name][done].tobytes(), name


def finish(expected, ranks):
    qkep("run", "study.cfg", "--resume", ranks=ranks)
    assert_identical("study.h5", expected)
    assert not list(Path().glob("study.h5.*"))


def test_each_way_to_stop_keeps_the_work(unbroken):
    done = 0
    for number, ranks in [(signal.SIGUSR1, 2), (signal.SIGTERM, 0), (signal.SIGINT, 0)]:
        with running("run", "study.cfg", "--resume", ranks=ranks) as job:
            wait_for(job, lambda before=done: points_done("study.h5") > before)
            job.send_signal(number)
            assert job.wait(HANG) == 75
        done = points_done("study.h5")
        assert f"stopped by {number.name} with {done} of" in Path("job.log").read_text()
    qkep("run", "study.cfg", "--resume", "--max-time", "0.001s", ranks=3, status=75)
    assert done < points_done("study.h5") < POINTS
    assert_marked_points_are_right(unbroken)
    finish(unbroken, 2)


def test_a_signal_to_one_rank_stops_them_all():
    study(TEXT.replace("points = 1500", "points = 15000").replace("interval = 0", "interval = 1e6"))
    with running("run", "study.cfg", ranks=3) as job:
        wait_for(job, lambda: Path("study.h5").exists() and column("study.h5", "point").any())
        assert points_done("study.h5") == 0  # written, but not yet synced
        os.kill(descendants(job.pid)[-1], signal.SIGTERM)
        assert job.wait(HANG) == 75
    assert under_way()


def test_kill_at_any_moment(unbroken):
    """From before MPI is up, through the creation of the file, into the rounds."""
    for moment in ("start", "study.h5.lock", "study.h5.partial", "study.h5", 0, 0.003, 0.02, 0.05):
        with running("run", "study.cfg", "--resume", ranks=2) as job:
            if moment == "start":
                time.sleep(0.05)
            elif isinstance(moment, str):
                while not Path(moment).exists() and not Path("study.h5").exists():
                    assert job.poll() is None
            else:
                before = points_done("study.h5")
                wait_for(job, lambda before=before: points_done("study.h5") > before)
                time.sleep(moment)
            kill_all(job)
        if Path("study.h5").exists():
            assert_marked_points_are_right(unbroken)
    assert 0 < points_done("study.h5") < POINTS
    finish(unbroken, 3)


def test_a_long_series_is_marked_only_when_whole():
    study("""parameters = { mass_ratio = 1; x = [0.01, 0.02]; };
        time = { orbits = 1000; samples_per_orbit = 600; }; output = { store = ["waveform"]; };""")
    qkep("run", "study.cfg", "-o", "whole.h5")
    qkep("run", "study.cfg", "--max-time", "0.001s", ranks=4, status=75)
    assert list(column("study.h5", "status")) == [1, 0]
    finish(datasets("whole.h5"), 0)


@pytest.mark.parametrize(("number", "status"), [(signal.SIGUSR1, 1), (signal.SIGTERM, 75)])
def test_a_run_that_finishes_no_point_says_why(number, status):
    study("""parameters = { mass_ratio = 1; x = 0.01; }; output = { store = ["waveform"]; };
        time = { orbits = 10000; samples_per_orbit = 1000; };""")
    with running("run", "study.cfg", env={"QKEP_SIMD": "scalar"}) as job:
        wait_for(job, Path("study.h5").exists)
        job.send_signal(number)
        assert job.wait(HANG) == status
    log = Path("job.log").read_text()
    assert "finished no point" in log
    assert "one series of 10000000 samples takes about" in log


def test_a_running_job_can_be_read_but_not_written_twice(unbroken):
    with running("run", "study.cfg") as job:
        wait_for(job, under_way)
        job.send_signal(signal.SIGSTOP)
        assert f"of {POINTS} points are done; " in qkep("info", "study.h5").stdout
        Path("alias.h5").symlink_to("study.h5")
        refusal = qkep("run", "study.cfg", "-o", "alias.h5", "--overwrite", status=2)
        assert "being written by another" in refusal.stderr
        with h5py.File("study.h5"):  # a reader holds nothing up
            job.send_signal(signal.SIGCONT)
            assert job.wait(HANG) == 0
    assert_identical("study.h5", unbroken)


@pytest.mark.parametrize("library", ["ompio", "^ompio"])
def test_a_write_error_on_one_rank_ends_the_job_and_resumes(unbroken, library):
    with running("run", "study.cfg", ranks=2, env={"OMPI_MCA_io": library}) as job:
        wait_for(job, under_way)
        resource.prlimit(descendants(job.pid)[-1], resource.RLIMIT_FSIZE, (10**7, 10**7))
        assert job.wait(HANG) == 1
    assert "cannot write to" in Path("job.log").read_text()
    assert_marked_points_are_right(unbroken)
    finish(unbroken, 2)


def test_a_table_edited_under_a_job_is_noticed():
    rows = "mass_ratio,x\n" + "0.5,0.01\n" * 400_000
    Path("rows.csv").write_text(rows)
    study('table = "rows.csv"; output = { store = ["reference"]; sync_interval = 0; };')
    with running("run", "study.cfg", ranks=2) as job:
        wait_for(job, under_way)
        with Path("rows.csv").open("r+") as file:
            file.write(rows.replace("0.5", "0.6"))
        assert job.wait(HANG) == 1
    assert "changed" in Path("job.log").read_text()
    done = column("study.h5", "status") > 0
    assert (column("study.h5", "parameters/mass_ratio")[done] == 0.5).all()


def test_resume_says_what_differs():
    qkep("run", "study.cfg", "--max-time", "0.001s", status=75)
    before = Path("study.h5").read_bytes()
    study(TEXT.replace("seed = 7", "seed = 8"))
    message = qkep("run", "study.cfg", "--resume", status=2).stderr
    assert "seed = 7" in message
    assert "seed = 8" in message
    study(TEXT)
    Path("rows.csv").write_text(ROWS.replace("b100,1.0", "b100,1.5"))
    assert "table" in qkep("run", "study.cfg", "--resume", status=2).stderr
    assert Path("study.h5").read_bytes() == before

    Path("rows.csv").write_text(ROWS.replace(",", " , "))
    study("# A comment\n" + TEXT.replace("; ", ";\n\t").replace("interval = 0", "interval = 9"))
    qkep("run", "study.cfg", "--resume", "--max-time", "0.001s", status=75)
    with h5py.File("study.h5", "r+") as file:
        file.attrs["format_version"] = 2
    assert "format version 2" in qkep("run", "study.cfg", "--resume", status=2).stderr


def test_a_resume_keeps_the_kernel():
    qkep("run", "study.cfg", "-o", "whole.h5", env={"QKEP_SIMD": "scalar"})
    qkep("run", "study.cfg", "--max-time", "0.001s", status=75, env={"QKEP_SIMD": "scalar"})
    finish(datasets("whole.h5"), 2)


def test_an_older_file_is_left_as_it_was():
    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2 * 10**7, 2 * 10**7))

    Path("study.h5").write_text("precious")
    assert "--overwrite" in qkep("run", "study.cfg", status=2).stderr
    assert "not a qkep result" in qkep("run", "study.cfg", "--resume", status=2).stderr
    assert (
        "ulimit" in qkep("run", "study.cfg", "--overwrite", status=2, preexec_fn=small_files).stderr
    )
    study(TEXT.replace("points = 1500", "points = 1e11"), "huge.cfg")
    refusal = qkep("run", "huge.cfg", "-o", "study.h5", "--overwrite", ranks=2, status=2)
    assert "too little disk space" in refusal.stderr
    Path("study.h5.partial").mkdir()
    assert "cannot create" in qkep("run", "study.cfg", "--overwrite", status=2).stderr
    assert Path("study.h5").read_text() == "precious"
    assert "input" in qkep("run", "study.cfg", "-o", "rows.csv", "--overwrite", status=2).stderr
    assert "No such file" in qkep("run", "study.cfg", "-o", "no/where.h5", status=2).stderr


def test_a_finished_file_is_not_touched():
    qkep("run", study(SMALL), "--resume")
    before = Path("study.h5").read_bytes()
    assert "4 of 4 points are done" in qkep("run", "study.cfg", "--resume", ranks=2).stdout
    assert Path("study.h5").read_bytes() == before


def test_a_file_of_format_1_still_opens_and_resumes():
    shutil.copy(ROOT / "tests/data/format-1.h5", "study.h5")
    with h5py.File("study.h5") as file:
        study(file.attrs["study"])
    assert "1 of 2 points are done" in qkep("info", "study.h5").stdout
    qkep("run", "study.cfg", "--resume")
    advance = column("study.h5", "diagnostics/periastron_advance")
    assert advance == pytest.approx([0.031048946062246122, 0.04231922346464164], rel=1e-11)
