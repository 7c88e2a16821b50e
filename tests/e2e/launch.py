"""Starts the real program, with real MPI, and reads what it writes."""

import contextlib
import os
import signal
import subprocess
import time
from pathlib import Path

import h5py

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("QKEP_PROGRAM", ROOT / "build/qkep")).resolve()
ENVIRONMENT = {
    **os.environ,
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    # Tests run side by side: ranks must not spin, nor all bind to the first core.
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}
HANG = 180  # seconds after which a process counts as hung
SMALL = "parameters = { mass_ratio = 1; x = [0.01, 0.02]; chi_1 = [0, 0.5]; };"
SLOW = """parameters = { mass_ratio = 1; x = { min = 1e-4; max = 1e-3; count = 1e5; };
    eccentricity = 0.9; }; output = { store = ["spectrum"]; lines = 1; sync_interval = 0; };"""


def command(arguments, ranks):
    launcher = ["mpirun", "-n", str(ranks)] if ranks else []
    return [*launcher, str(PROGRAM), *map(str, arguments)]


def execute(words, status=0, env=None, **options):
    environment = {**ENVIRONMENT, **(env or {})}
    done = subprocess.run(
        words, capture_output=True, text=True, env=environment, timeout=HANG, check=False, **options
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done


def qkep(*arguments, ranks=0, **options):
    return execute(command(arguments, ranks), **options)


def study(text, name="study.cfg"):
    Path(name).write_text(text)
    return name


def descendants(pid):
    found = []
    for task in Path(f"/proc/{pid}/task").glob("*"):
        with contextlib.suppress(OSError):
            for child in map(int, (task / "children").read_text().split()):
                found += [child, *descendants(child)]
    return found


def kill_all(process):
    for pid in [*descendants(process.pid), process.pid]:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    process.wait()


@contextlib.contextmanager
def running(*arguments, ranks=0, env=None):
    """A job in the background, with its output in job.log."""
    with Path("job.log").open("w") as log:
        process = subprocess.Popen(
            command(arguments, ranks), stdout=log, stderr=log, env={**ENVIRONMENT, **(env or {})}
        )
    try:
        yield process
    finally:
        if process.poll() is None:
            kill_all(process)


def wait_for(process, condition):
    deadline = time.monotonic() + HANG
    while not condition():
        assert process.poll() is None, Path("job.log").read_text()
        assert time.monotonic() < deadline
        time.sleep(0.005)


def column(path, name):
    with h5py.File(path) as file:
        return file[name][:]


def points_done(path):
    return int((column(path, "status") > 0).sum()) if Path(path).exists() else 0


def datasets(path):
    found = {}

    def keep(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = item[:]

    with h5py.File(path) as file:
        file.visititems(keep)
    return found


def assert_identical(path, expected):
    actual = datasets(path)
    assert actual.keys() == expected.keys()
    assert [name for name in actual if actual[name].tobytes() != expected[name].tobytes()] == []
