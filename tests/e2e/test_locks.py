"""The two locks on FILE.lock. A job on another node of GPFS shows only by its fcntl lock, and a job
of release 0.3.0 only by its flock."""

import fcntl
import signal
from pathlib import Path

import pytest
from launch import HANG, SLOW, SMALL, points_done, qkep, running, study, wait_for

AT_ONCE = fcntl.LOCK_EX | fcntl.LOCK_NB


@pytest.mark.parametrize("lock", [fcntl.lockf, fcntl.flock])
def test_either_lock_alone_keeps_a_job_out(lock):
    with Path("study.h5.lock").open("w") as held:
        lock(held, AT_ONCE)
        assert "another qkep run" in qkep("run", study(SMALL), status=2).stderr
        assert Path("study.h5.lock").exists()
        assert not Path("study.h5").exists()


def test_a_job_holds_both_locks_when_it_begins_a_file_and_when_it_resumes_one():
    for _ in range(2):
        before = points_done("study.h5")
        with running("run", study(SLOW), "--resume") as job:
            wait_for(job, lambda before=before: points_done("study.h5") > before)
            for lock in (fcntl.lockf, fcntl.flock):
                with Path("study.h5.lock").open("r+") as other, pytest.raises(BlockingIOError):
                    lock(other, AT_ONCE)
            job.send_signal(signal.SIGUSR1)
            assert job.wait(HANG) == 75
