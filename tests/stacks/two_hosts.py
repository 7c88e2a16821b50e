"""Two hosts joined by TCP: network namespaces with names of their own, which share the disk."""

import contextlib
import os
import signal
import subprocess
from pathlib import Path

import pytest
from launch import (
    ENVIRONMENT,
    HANG,
    PROGRAM,
    assert_identical,
    column,
    datasets,
    execute,
    points_done,
    qkep,
    study,
    wait_for,
)

POINTS = 100_000
TEXT = """table = "rows.csv";
parameters = { eccentricity = { min = 0; max = 0.8; }; chi_1 = { min = -1; max = 1; }; };
sampling = { method = "sobol"; points = 1000; seed = 7; };
time = { orbits = 1; samples_per_orbit = 8; };
output = { store = ["waveform", "reference", "spectrum"]; lines = 2; sync_interval = 0.5; };
"""
ROWS = "name,mass_ratio,x\n" + "".join(f"b{k},{k / 100},0.01\n" for k in range(1, 101))
ADDRESSES = ["10.77.0.1", "10.77.0.2"]
HOSTS = [f"qkep-{os.getpid()}-{address[-1]}" for address in ADDRESSES]
# Stands in for ssh: `login ADDRESS COMMAND...`
LOGIN = f"""#!/bin/sh
host=qkep-{os.getpid()}-${{1##*.}}
shift
exec ip netns exec "$host" unshare --uts sh -c "hostname $host; $*"
"""


def processes_on(host):
    return [int(pid) for pid in execute(["ip", "netns", "pids", host]).stdout.split()]


def kill(pids):
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)


@pytest.fixture(autouse=True)
def hosts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("login").write_text(LOGIN)
    Path("login").chmod(0o755)
    Path("rows.csv").write_text(ROWS)
    study(TEXT)
    for host in HOSTS:
        execute(["ip", "netns", "add", host])
    execute(f"ip -n {HOSTS[0]} link add wire type veth peer name wire netns {HOSTS[1]}".split())
    for host, address in zip(HOSTS, ADDRESSES, strict=True):
        for step in (f"address add {address}/24 dev wire", "link set wire up", "link set lo up"):
            execute(["ip", "-n", host, *step.split()])
    yield
    for host in HOSTS:
        kill(processes_on(host))
        execute(["ip", "netns", "delete", host])


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    (folder / "rows.csv").write_text(ROWS)
    qkep("run", study(TEXT, folder / "study.cfg"), cwd=folder)
    return datasets(folder / "study.h5")


def start():
    """Two ranks on each host."""
    login = str(Path("login").resolve())
    settings = {"OMPI_MCA_plm_rsh_agent": login, "PRTE_MCA_plm_ssh_agent": login}
    settings |= {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "tcp,self"}
    places = ",".join(f"{address}:2" for address in ADDRESSES)
    line = f"exec mpirun --host {places} --bind-to none '{PROGRAM}' run study.cfg --resume"
    with Path("job.log").open("w") as log:
        return subprocess.Popen(
            [login, ADDRESSES[0], line], stdout=log, stderr=log, env=ENVIRONMENT | settings
        )


def ranks_on(host):
    return [pid for pid in processes_on(host) if Path(f"/proc/{pid}/exe").resolve() == PROGRAM]


def assert_finishes(job, expected):
    assert job.wait(HANG) == 0, Path("job.log").read_text()
    assert_identical("study.h5", expected)
    assert not list(Path().glob("study.h5.*"))


def test_two_hosts_give_the_datasets_of_one_process(alone):
    job = start()
    wait_for(job, lambda: points_done("study.h5") > 0)
    assert [len(ranks_on(host)) for host in HOSTS] == [2, 2]
    sockets = execute(["ip", "netns", "exec", HOSTS[1], "ss", "-tpH", "dst", ADDRESSES[0]]).stdout
    assert '"qkep"' in sockets
    assert_finishes(job, alone)


@pytest.mark.parametrize("elsewhere", ["the same", "none", "another"])
def test_a_long_catalogue_may_be_on_the_root_s_own_disk(elsewhere):
    """The second host mounts a disk of its own over the catalogue's folder."""
    ratios = [(k + 1) / 2**17 for k in range(100_000)]
    rows = "mass_ratio\n" + "".join(f"{ratio}\n" for ratio in ratios)
    local = Path("local").resolve()
    local.mkdir()
    (local / "rows.csv").write_text(rows)
    Path("other.csv").write_text(rows.replace("5\n", "6\n"))
    study('table = "local/rows.csv"; parameters = { x = 0.01; };')
    mount = f"mount -t tmpfs tmpfs {local};"
    copy = f"cp {local.parent}/other.csv {local}/rows.csv;"
    steps = {"the same": "", "none": mount, "another": mount + copy}[elsewhere]
    second = f"if [ $host = {HOSTS[1]} ]; then {steps} true; fi;"
    Path("login").write_text(LOGIN.replace("hostname $host;", f"hostname $host; {second}"))
    assert start().wait(HANG) == 0, Path("job.log").read_text()
    assert ("one rank reads all of it" in Path("job.log").read_text()) == bool(steps)
    assert column("study.h5", "parameters/mass_ratio").tolist() == ratios


def test_two_hosts_resume_after_the_ranks_of_either_are_killed(alone):
    for host in reversed(HOSTS):
        before = points_done("study.h5")
        job = start()
        wait_for(job, lambda before=before: points_done("study.h5") > before)
        kill(ranks_on(host))
        assert job.wait(HANG) != 0
        assert points_done("study.h5") < POINTS
    assert_finishes(start(), alone)
