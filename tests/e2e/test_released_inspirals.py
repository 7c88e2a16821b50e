"""Results of decaying orbits that 0.2.0 wrote."""

import lzma
from pathlib import Path

import h5py
import numpy as np
from launch import ROOT, datasets, qkep, study

import qkep as package

# As documented, over the largest value. The dropped lines hold 1e-5 of the power.
ACCURACY = {
    "frequency_series": 1e-5**0.5,
    "inspiral/snr": 3e-3,
    **dict.fromkeys(("waveform", "modes"), 1e-5),
    "phasing": 1e-6,
    "": 1e-10,
}


def unpack(state, name="study.h5"):
    packed = ROOT / f"tests/data/format-1-inspirals-{state}.h5.xz"
    Path(name).write_bytes(lzma.decompress(packed.read_bytes()))
    with h5py.File(name) as file:
        study(file.attrs["study"])
    return datasets(name)


def test_a_finished_file_opens_whole_and_is_not_touched():
    stored = unpack("finished")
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
    released, begun = unpack("finished", "released.h5"), unpack("unfinished")
    done = begun["status"] > 0
    assert 0 < done.sum() < len(done)
    qkep("run", "study.cfg", "--resume", ranks=2)
    qkep("run", "study.cfg", "-o", "fresh.h5", env={"QKEP_SIMD": "portable"})
    resumed, fresh = datasets("study.h5"), datasets("fresh.h5")
    assert resumed.keys() == released.keys()
    for name in resumed:
        values = resumed[name]
        if len(values) == len(done):
            assert values[done].tobytes() == begun[name][done].tobytes(), name
            assert values[~done].tobytes() == fresh[name][~done].tobytes(), name
        expected = released[name]
        if name == "spectrum/phase":  # where π is −π
            values, expected = np.exp(1j * values), np.exp(1j * expected)
        accuracy = next(size for start, size in ACCURACY.items() if name.startswith(start))
        peak = np.nanmax(abs(expected))
        np.testing.assert_allclose(
            values, expected, rtol=0, atol=accuracy * peak, err_msg=name, equal_nan=True
        )
