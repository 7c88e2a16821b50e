"""Results of mergers that 0.3.0 wrote."""

import lzma
from pathlib import Path

import h5py
import numpy as np
from launch import ROOT, datasets, qkep, study

import qkep as package
from qkep.commands.main import run

# As documented, over the largest value. SNRs have been corrected since, within their accuracy.
ACCURACY = {"inspiral/snr": 3e-3, "detection/detector_snr": 3e-3, "detection/network_snr": 3e-3}
ACCURACY |= {"frequency_series": 1e-5**0.5, "waveform": 1e-5, "modes": 1e-5, "": 1e-10}


def unpack(state, name="study.h5"):
    packed = ROOT / f"tests/data/format-1-mergers-{state}.h5.xz"
    Path(name).write_bytes(lzma.decompress(packed.read_bytes()))
    with h5py.File(name) as file:
        study(file.attrs["study"])
    return datasets(name)


def test_a_finished_file_opens_whole_and_is_not_touched():
    stored = unpack("finished")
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
    released, begun = unpack("finished", "released.h5"), unpack("unfinished")
    done = begun["status"] > 0
    assert 0 < done.sum() < len(done)
    assert "  - SNRs" in qkep("run", "study.cfg", "--resume", ranks=2).stderr
    qkep("run", "study.cfg", "-o", "fresh.h5", env={"QKEP_SIMD": "portable"})
    resumed, fresh = datasets("study.h5"), datasets("fresh.h5")
    assert resumed.keys() == released.keys()
    for name, values in resumed.items():
        if len(values) == len(done):
            assert values[done].tobytes() == begun[name][done].tobytes(), name
            assert values[~done].tobytes() == fresh[name][~done].tobytes(), name
        expected = released[name]
        if values.dtype.kind not in "fc":
            np.testing.assert_array_equal(values, expected, name)
            continue
        accuracy = next(size for start, size in ACCURACY.items() if name.startswith(start))
        peak = np.nanmax(abs(expected))
        np.testing.assert_allclose(
            values, expected, rtol=0, atol=accuracy * peak, err_msg=name, equal_nan=True
        )
