"""What a run must not destroy, and what must not destroy a run."""

import os
import resource
import shutil
import signal
import stat
import subprocess
from pathlib import Path

import h5py
import pytest
from launch import (
    HANG,
    SLOW,
    SMALL,
    command,
    execute,
    kill_all,
    points_done,
    qkep,
    running,
    study,
    wait_for,
)

WITH_INPUTS = """@include "{include}"
table = "{table}"; parameters = {{ total_mass = 60; luminosity_distance = 1; }};
detector = {{ noise = "{noise}"; density = "amplitude"; observing_time = 10; }};
"""
INPUTS = {
    "include": 'output = { store = ["spectrum"]; };\n',
    "table": "mass_ratio,x\n1,0.01\n",
    "noise": "0.001 1e-22\n1e5 1e-22\n",
}


def study_with_inputs(**names):
    names = {role: role for role in INPUTS} | names
    for role, text in INPUTS.items():
        Path(names[role]).write_text(text)
    return study(WITH_INPUTS.format(**names))


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize("name", [*INPUTS, "study.cfg"])
def test_no_output_replaces_an_input(name):
    study_with_inputs()
    Path("soft.h5").symlink_to(name)
    Path("hard.h5").hardlink_to(name)
    before = contents()
    for output in (name, "soft.h5", "hard.h5"):
        refusal = qkep("run", "study.cfg", "-o", output, "--overwrite", status=2)
        assert f"{name}, an input of this study" in refusal.stderr
    assert contents() == before


@pytest.mark.parametrize("ending", ["lock", "partial", "journal"])
def test_no_side_file_replaces_an_input(ending):
    study_with_inputs(noise=f"study.h5.{ending}")
    before = contents()
    assert "an input of this study" in qkep("run", "study.cfg", status=2).stderr
    assert contents() == before


@pytest.mark.parametrize(
    ("mode", "hints"), [(0o600, ""), (0o664, "output = { hints = { cb_nodes = 1; }; };")]
)
def test_overwrite_keeps_the_permissions(mode, hints):
    result = Path("study.h5")
    result.write_text("old")
    result.chmod(mode)
    if os.geteuid() == 0:
        os.chown(result, 1234, 5678)
    before = result.stat()
    qkep("run", study(SMALL + hints), "--overwrite")
    after = result.stat()
    assert stat.S_IMODE(after.st_mode) == mode
    assert (after.st_uid, after.st_gid) == (before.st_uid, before.st_gid)
    assert points_done(result) == 4


def test_a_link_to_a_new_file_is_followed():
    Path("scratch").mkdir()
    Path("study.h5").symlink_to("scratch/latest.h5")
    Path("scratch/latest.h5").symlink_to("first.h5")
    qkep("run", study(SMALL))
    assert Path("study.h5").is_symlink()
    assert not Path("scratch/first.h5").is_symlink()
    assert points_done("scratch/first.h5") == 4

    Path("lost.h5").symlink_to("unmounted/a.h5")
    assert "link to unmounted/a.h5" in qkep("run", "study.cfg", "-o", "lost.h5", status=2).stderr
    Path("loop.h5").symlink_to("loop.h5")
    assert "symbolic links" in qkep("run", "study.cfg", "-o", "loop.h5", status=2).stderr


def test_h5py_may_read_a_running_job_but_not_write():
    for _ in ("new", "resumed"):
        before = points_done("study.h5")
        with running("run", study(SLOW), "--resume", ranks=2) as job:
            wait_for(job, lambda before=before: points_done("study.h5") > before)
            for mode in ("a", "r+"):
                with pytest.raises(OSError, match="lock"):
                    h5py.File("study.h5", mode)
            job.send_signal(signal.SIGUSR1)
            assert job.wait(HANG) == 75
    with h5py.File("study.h5", "a") as file:
        file.attrs["comment"] = "mine"
        assert "open for writing" in qkep("run", "study.cfg", "--resume", status=2).stderr


def test_a_job_whose_file_is_emptied_ends_at_once():
    with running("run", study(SLOW)) as job:
        wait_for(job, lambda: points_done("study.h5") > 0)
        os.truncate("study.h5", 0)
        assert job.wait(HANG) == 1
    assert "another program has cut" in Path("job.log").read_text()


def test_ranks_make_no_files_of_their_own():
    with running("run", study(SLOW), ranks=3) as job:
        wait_for(job, lambda: points_done("study.h5") > 0)
        kill_all(job)
    assert sorted(contents()) == ["job.log", "study.cfg", "study.h5", "study.h5.lock"]


def test_a_file_size_limit_is_a_plain_refusal():
    """Between the size of the data and that of the file, HDF5 is the one to meet the limit."""

    def run(option, limit, status):
        return qkep(
            *("run", "study.cfg", option, "--max-time", "0.001s"),
            status=status,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        )

    study(SLOW)
    run("--overwrite", resource.RLIM_INFINITY, 75)
    before = contents()
    size = len(before["study.h5"])
    for option, short in [("--overwrite", 1), ("--overwrite", 30_000), ("--resume", 1)]:
        (message,) = run(option, size - short, 2).stderr.splitlines()
        assert "ulimit -f" in message
        assert contents() == before
    run("--resume", size, 75)


def test_a_finished_file_resumes_in_a_read_only_folder():
    Path("archive").mkdir()
    qkep("run", study(SMALL), "-o", "archive/done.h5")
    qkep("run", study(SLOW, "slow.cfg"), "-o", "archive/half.h5", "--max-time", "0.001s", status=75)
    Path("archive").chmod(0o555)
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    if as_user and (not shutil.which("setpriv") or subprocess.call([*as_user, "true"])):
        pytest.skip("root cannot give up its right to write here")
    done = execute(as_user + command(["run", "study.cfg", "-o", "archive/done.h5", "--resume"], 0))
    assert "4 of 4 points are done" in done.stdout
    half = command(["run", "slow.cfg", "-o", "archive/half.h5", "--resume"], 0)
    assert "Permission denied" in execute(as_user + half, status=2).stderr


def test_text_from_a_file_cannot_command_the_terminal():
    qkep("run", study(SLOW), "--max-time", "0.001s", status=75)
    nasty = "Böhm\x1b[2J\x9b1m\r\x07\x7f"
    with h5py.File("study.h5", "r+") as file:
        for name in ("name", "notes", "study_resolved", "kernel", "commit"):
            file.attrs[name] = nasty
        file.attrs.create("sampling", b"raw\x9b1m", dtype=h5py.string_dtype(length=6))
        file.create_dataset(nasty, (1,), "f8").attrs["units"] = nasty
    shown = qkep("info", "study.h5").stdout
    assert shown.count("Böhm?[2J?1m???") == 7
    assert "raw?1m" in shown
    shown += qkep("run", "study.cfg", "--resume", "--max-time", "0.001s", status=75).stderr
    with h5py.File("study.h5", "r+") as file:
        file.attrs["study_identity"] = nasty
    shown += qkep("run", "study.cfg", "--resume", status=2).stderr
    assert shown.count("Böhm") == 10
    assert shown.replace("\n", "").isprintable()
