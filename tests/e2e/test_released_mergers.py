"""Results of mergers that 0.3.0 wrote."""

from pathlib import Path

import numpy as np
from launch import qkep
from released import assert_resumes_as_released, unpack

import qkep as package
from qkep.commands.main import run

# As documented, over the largest value. SNRs have been corrected since, within their accuracy.
ACCURACY = {"inspiral/snr": 3e-3, "detection/detector_snr": 3e-3, "detection/network_snr": 3e-3}
ACCURACY |= {"frequency_series": 1e-5**0.5, "waveform": 1e-5, "modes": 1e-5, "": 1e-10}


def test_a_finished_file_opens_whole_and_is_not_touched():
    stored = unpack("mergers", "finished")
    before = Path("study.h5").read_bytes()
    report = qkep("info", "study.h5").stdout
    assert [name for name in stored if name not in report] == []
    with package.open("study.h5") as survey:
        assert survey.counts("merger_status")[["ok", "not_black_holes"]].tolist() == [4, 4]
        columns = survey._view.source.columns
        points = [survey.point(index) for index in range(8)]
        scales = ("grid/", "detector/", "detectors/")
        for path in (path for path in stored if "/" in path and not path.startswith(scales)):
            column, expected = columns[path], stored[path]
            if column.codes:
                expected = np.vectorize(column.codes.get)(expected)
            values = [point[column.name].to_numpy() for point in points]
            np.testing.assert_array_equal(values, expected, path)
        for name in ("aplus", "et"):
            expected = stored[f"detectors/{name}/sensitivity"]
            np.testing.assert_array_equal(survey.noise(name)["sensitivity"], expected)
    assert run(["plot", "study.h5", "--point", "0", "-o", "point.png", "--dpi", "30"]) == 0
    assert run(["plot", "study.h5", "network_snr", "--histogram", "-o", "snr.svg"]) == 0
    assert "8 of 8 points are done" in qkep("run", "study.cfg", "--resume", ranks=2).stdout
    assert Path("study.h5").read_bytes() == before


def test_an_unfinished_file_resumes_to_what_its_release_would_have_written():
    assert "  - SNRs" in assert_resumes_as_released("mergers", ACCURACY)
