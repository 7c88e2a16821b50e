"""The program answers in seconds, however long a point or a table takes."""

import os
import signal
import time
from pathlib import Path

from launch import HANG, points_done, qkep, running, study, wait_for

# Each fit takes minutes.
SLOW_FIT = """parameters = { mass_1 = 1.4; mass_2 = 1.4; eccentricity = [0.98, 0.985];
    wen_frequency = 5; luminosity_distance = 400; };
    inspiral = {}; detector = { noise = "et"; }; output = { store = []; };
    template = { parameters = { eccentricity = 0.979; }; fit = ["chirp_mass", "gw_frequency"]; };"""
PATIENCE = 15  # seconds, on a busy machine


def test_check_gives_up_a_slow_point_and_says_that_its_time_is_a_bound():
    started = time.monotonic()
    report = qkep("check", study(SLOW_FIT)).stdout
    assert time.monotonic() - started < PATIENCE
    assert "points     2\n" in report
    assert "time       over " in report


def test_ctrl_c_stops_a_run_inside_a_fit():
    with running("run", study(SLOW_FIT)) as job:
        wait_for(job, lambda: "2 points" in Path("job.log").read_text())
        time.sleep(0.5)
        job.send_signal(signal.SIGINT)
        assert job.wait(PATIENCE) == 75
    assert points_done("study.h5") == 0


def test_ctrl_c_stops_a_run_that_is_still_reading():
    os.mkfifo("study.cfg")
    with running("run", "study.cfg") as job, Path("study.cfg").open("w"):
        job.send_signal(signal.SIGINT)
        assert job.wait(HANG) == 75
    assert "nothing was written" in Path("job.log").read_text()
    assert not Path("study.h5").exists()
