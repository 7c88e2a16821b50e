"""Nearly full disks of several kinds, on loop devices."""

import os
import shutil
from pathlib import Path

import h5py
import pytest
from launch import assert_identical, datasets, execute, points_done, qkep, running, study, wait_for

TEXT = """parameters = { mass_ratio = 1; x = { min = 1e-3; max = 1e-2; count = 3000; }; };
time = { orbits = 2; samples_per_orbit = 1024; };
output = { store = ["waveform"]; sync_interval = 0; };"""
MB = 2**20
RESULT = "disk/study.h5"


@pytest.fixture(params=["xfs", "ext4", "ext3", "btrfs"])
def kind(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Path("image").open("w") as image:
        image.truncate(320 * MB)
    execute([f"mkfs.{request.param}", "-q", "image"])
    Path("disk").mkdir()
    execute(["mount", "-o", "loop", "image", "disk"])
    qkep("run", study(TEXT), "-o", "whole.h5")
    yield request.param
    execute(["umount", "disk"])
    Path("image").unlink()


def leave_free(size):
    os.sync()
    with Path("disk/filler").open("wb", buffering=0) as filler:
        while shutil.disk_usage("disk").free > size:
            filler.write(bytes(MB))
            os.fsync(filler.fileno())


def begin():
    qkep("run", "study.cfg", "-o", RESULT, "--max-time", "0.001s", status=75)


def finish():
    qkep("run", "study.cfg", "-o", RESULT, "--resume", ranks=2)
    assert_identical(RESULT, datasets("whole.h5"))


def test_a_disk_that_fills_up_loses_nothing(kind):
    begin()
    leave_free(20 * MB)
    if kind == "ext3":  # it has no reservations
        failed = qkep("run", "study.cfg", "-o", RESULT, "--resume", status=1)
        assert "no space left" in failed.stderr.lower()
    if kind in ("ext3", "btrfs"):
        Path("disk/filler").unlink()
        os.sync()
    finish()


def test_a_copy_with_holes_needs_room_only_for_those(kind):
    begin()
    finish()
    with h5py.File(RESULT, "r+") as file:
        file["status"][2900:] = 0
        start = file["waveform/h_plus"].id.get_offset() + 2900 * 2048 * 8
    execute(["fallocate", "--punch-hole", "--offset", str(start), "--length", str(MB), RESULT])
    leave_free(40 * MB)
    finish()


def test_h5py_is_kept_from_writing(kind):
    with running("run", "study.cfg", "-o", RESULT, env={"QKEP_SIMD": "scalar"}) as job:
        wait_for(job, lambda: points_done(RESULT) > 0)
        with pytest.raises(OSError, match="lock"):
            h5py.File(RESULT, "a")
