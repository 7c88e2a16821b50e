"""Results of decaying orbits that 0.2.0 wrote."""

from pathlib import Path

import numpy as np
from launch import qkep
from released import assert_resumes_as_released, unpack

import qkep as package

# As documented, over the largest value. The dropped lines hold 1e-5 of the power.
ACCURACY = {
    "frequency_series": 1e-5**0.5,
    "inspiral/snr": 3e-3,
    **dict.fromkeys(("waveform", "modes"), 1e-5),
    "phasing": 1e-6,
    "": 1e-10,
}


def test_a_finished_file_opens_whole_and_is_not_touched():
    stored = unpack("inspirals", "finished")
    before = Path("study.h5").read_bytes()
    report = qkep("info", "study.h5").stdout
    assert "c2f8371" in report
    assert [name for name in stored if name not in report] == []
    with package.open("study.h5") as survey:
        rows = survey.dataframe(["time_to_end", "snr"])
    for name in ("time_to_end", "snr"):
        np.testing.assert_array_equal(rows[name], stored[f"inspiral/{name}"])
    assert "12 of 12 points are done" in qkep("run", "study.cfg", "--resume", ranks=2).stdout
    assert Path("study.h5").read_bytes() == before


def test_an_unfinished_file_resumes_to_what_its_release_would_have_written():
    assert_resumes_as_released("inspirals", ACCURACY)
