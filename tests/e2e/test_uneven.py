"""Surveys whose points differ in cost by thousands, so that ranks keep work and pass it on."""

import re
import signal
from pathlib import Path

from launch import (
    assert_identical,
    column,
    datasets,
    points_done,
    qkep,
    running,
    study,
    wait_for,
)

# Cheap rows, then dear ones in the middle of a share sized for the cheap, then cheap again.
ECCENTRICITIES = [0.0] * 900 + [0.97] * 12 + [0.1] * 300 + [0.97] * 4
TEXT = """table = "rows.csv"; parameters = { chi_1 = [0, 0.3, 0.6]; };
output = { store = ["spectrum"]; lines = 2; sync_interval = 0; };"""


def write_rows():
    rows = (f"row{k},{(k + 1) / 2000},{e},{100 + k}\n" for k, e in enumerate(ECCENTRICITIES))
    Path("rows.csv").write_text("name,mass_ratio,eccentricity,periastron\n" + "".join(rows))


def test_work_that_changes_hands_keeps_its_rows_and_a_stop_loses_none():
    write_rows()
    qkep("run", study(TEXT), "-o", "one.h5")
    expected = datasets("one.h5")
    qkep("run", "study.cfg", "-o", "five.h5", ranks=5)
    assert_identical("five.h5", expected)

    with running("run", "study.cfg", "-o", "stopped.h5", ranks=3) as job:
        wait_for(job, lambda: points_done("stopped.h5") > 100)
        job.send_signal(signal.SIGUSR1)
        assert job.wait() == 75
    reported = int(re.search(r"with (\d+) of", Path("job.log").read_text())[1])
    done = column("stopped.h5", "status") > 0
    assert done.sum() == reported
    resumed = qkep("run", "study.cfg", "-o", "stopped.h5", "--resume", ranks=2)
    assert f"Resuming after {reported} points" in resumed.stdout
    assert_identical("stopped.h5", expected)


def test_check_looks_at_the_whole_of_a_sorted_catalogue():
    rows = "1,100\n" * 3000 + "1,1\n" * 1000  # the last quarter has no orbit
    Path("rows.csv").write_text("mass_ratio,periastron\n" + rows)
    report = qkep("check", study('table = "rows.csv";')).stdout
    failed, tried = map(int, re.search(r"no orbit +(\d+) of (\d+)", report).groups())
    assert 0.23 < failed / tried < 0.27
