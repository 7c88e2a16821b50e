"""The job scripts, with the real program and stand-ins for the scheduler's commands."""

import os
from pathlib import Path

import pytest
from launch import PROGRAM, ROOT, execute, points_done, study

SHORT = "parameters = { mass_ratio = 1; x = 0.01; };"
LONG = """parameters = { mass_ratio = 1; x = { min = 1e-4; max = 1e-3; count = 1e5; };
    eccentricity = 0.9; }; output = { store = ["spectrum"]; lines = 1; };"""


def scheduler(**commands):
    """Each command logs its arguments to a file of its name, then runs its body."""
    Path("bin").mkdir()
    for name, body in commands.items():
        path = Path("bin", name)
        path.write_text(f'#!/bin/sh\necho "$@" >> {name}.log\n{body}\n')
        path.chmod(0o755)
    return {"PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}", "QKEP": str(PROGRAM)}


def slurm(*arguments, status, **commands):
    environment = {**scheduler(scontrol="", **commands), "SLURM_JOB_ID": "12"}
    execute([ROOT / "jobs/slurm.sbatch", *arguments], status=status, env=environment)


def test_slurm_job_stops_in_time_and_requeues():
    slurm(study(LONG, "my study.cfg"), "-o", "my file.h5", status=75, squeue="echo 0:01")
    assert Path("scontrol.log").read_text() == "requeue 12\n"
    assert points_done("my file.h5") > 0


@pytest.mark.parametrize(("text", "status"), [(SHORT, 0), ("nonsense", 2)])
def test_slurm_job_does_not_requeue_when_done_or_refused(text, status):
    slurm(study(text), status=status, squeue="echo UNLIMITED")
    assert not Path("scontrol.log").exists()


@pytest.mark.parametrize(("left", "limit"), [("1-02:08:09", 93969), ("59:08", 3428), ("4:00", 180)])
def test_slurm_job_reads_its_time_left(left, limit):
    slurm("study.cfg", status=0, squeue=f"echo {left}", mpirun="")
    assert Path("mpirun.log").read_text().endswith(f"--resume --max-time {limit}s\n")


@pytest.mark.parametrize("status", [75, 1])
def test_pbs_job_submits_its_successor_only_when_stopped(status):
    environment = scheduler(mpirun=f"exit {status}", qsub="", qstat="echo '  Account_Name = gw'")
    environment |= {
        "PBS_O_WORKDIR": ".",
        "PBS_JOBID": "7.a",
        "PBS_O_QUEUE": "long",
        "STUDY": "s.cfg",
    }
    execute([ROOT / "jobs/pbs.sh"], status=0 if status == 75 else 1, env=environment)
    assert Path("qsub.log").exists() == (status == 75)
    if status == 75:
        assert Path("qsub.log").read_text().startswith("-A gw -q long -W depend=afterany:7.a ")
