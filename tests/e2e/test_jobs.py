"""The job scripts, with the real program and stand-ins for the scheduler's commands."""

import os
import shutil
from pathlib import Path

import pytest
from launch import PROGRAM, ROOT, SLOW, SMALL, execute, points_done, study


def scheduler(**commands):
    """Each command logs its arguments to a file of its name, then runs its body."""
    Path("bin").mkdir()
    for name, body in commands.items():
        path = Path("bin", name)
        path.write_text(f'#!/bin/sh\nprintf "%s\\n" "$*" >> {name}.log\n{body}\n')
        path.chmod(0o755)
    return {"PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}", "QKEP": str(PROGRAM)}


def slurm(*arguments, status, **commands):
    environment = {**scheduler(scontrol="", **commands), "SLURM_JOB_ID": "12"}
    execute([ROOT / "jobs/slurm.sbatch", *arguments], status=status, env=environment)


@pytest.mark.parametrize("limit", ["OMP_NUM_THREADS", "OMP_THREAD_LIMIT"])
def test_local_job_builds_and_runs_on_every_core_whatever_openmp_is_told(limit):
    shutil.copytree(ROOT / "jobs", "jobs")
    # With modules loaded, nothing is installed.
    environment = scheduler(mpirun="", cmake="") | {limit: "1", "LOADEDMODULES": "mpi", "RANKS": ""}
    cores = int(execute(["env", "-i", shutil.which("nproc")]).stdout)
    execute(["jobs/local.sh", "study.cfg"], env=environment)
    assert Path("mpirun.log").read_text().splitlines()[-1].startswith(f"-n {cores} ")
    assert Path("cmake.log").read_text().endswith(f"--parallel {min(cores, 8)}\n")


def test_slurm_job_stops_in_time_and_requeues():
    slurm(study(SLOW, "my study.cfg"), "-o", "my file.h5", status=75, squeue="echo 0:01")
    assert Path("scontrol.log").read_text() == "requeue 12\n"
    assert points_done("my file.h5") > 0


@pytest.mark.parametrize(("text", "status"), [(SMALL, 0), ("nonsense", 2)])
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


def test_a_task_of_a_slurm_array_asks_about_and_requeues_only_itself():
    """The last task has the array's own id, for which squeue would give a line for each task."""
    squeue = 'case "$*" in *--jobs=36_3\\ *) echo 59:08;; *) echo 4:00; echo 59:08;; esac'
    environment = scheduler(squeue=squeue, mpirun="exit 75", scontrol="")
    environment |= {"SLURM_JOB_ID": "36", "SLURM_ARRAY_JOB_ID": "36", "SLURM_ARRAY_TASK_ID": "3"}
    execute([ROOT / "jobs/slurm.sbatch", "my %a.cfg", "-o", "%a.h5"], status=75, env=environment)
    assert Path("mpirun.log").read_text().endswith("my 3.cfg -o 3.h5 --resume --max-time 3428s\n")
    assert Path("scontrol.log").read_text() == "requeue 36_3\n"


@pytest.mark.parametrize("index", ["PBS_ARRAY_INDEX", "PBS_ARRAYID"])
def test_a_task_of_a_pbs_array_goes_on_as_a_plain_job_with_its_own_study(index):
    qsub = f'echo "$STUDY $OUTPUT ${{{index}-none}}" > inherited.txt'
    environment = scheduler(mpirun="exit 75", qsub=qsub, qstat="")
    environment |= {"PBS_O_WORKDIR": ".", "PBS_JOBID": "7[3].a", "PBS_O_QUEUE": "long", index: "3"}
    execute([ROOT / "jobs/pbs.sh"], env=environment | {"STUDY": "s%a.cfg", "OUTPUT": "%a.h5"})
    assert " run s3.cfg -o 3.h5 --resume " in Path("mpirun.log").read_text()
    assert Path("qsub.log").read_text() == f"-q long {ROOT / 'jobs/pbs.sh'}\n"
    assert Path("inherited.txt").read_text() == "s3.cfg 3.h5 none\n"


@pytest.mark.parametrize("script", ["slurm.sbatch", "pbs.sh"])
def test_a_series_longer_than_a_job_is_not_submitted_again(script):
    study("""parameters = { mass_ratio = 1; x = 0.01; }; output = { store = ["waveform"]; };
        time = { orbits = 1000; samples_per_orbit = 1000; };""")
    short_of_time = 'exec "$@" --max-time 0.001s'
    environment = scheduler(mpirun=short_of_time, squeue="echo 9:00", scontrol="", qsub="")
    environment |= {"SLURM_JOB_ID": "12", "PBS_O_WORKDIR": ".", "STUDY": "study.cfg"}
    job = execute([ROOT / "jobs" / script, "study.cfg"], status=1, env=environment)
    assert "finished no point" in job.stderr
    assert not Path("scontrol.log").exists()
    assert not Path("qsub.log").exists()
