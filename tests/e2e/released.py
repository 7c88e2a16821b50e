"""The steps that the tests of released result files share."""

import lzma
from pathlib import Path

import h5py
import numpy as np
from launch import ROOT, datasets, qkep, study


def unpack(kind, state, name="study.h5"):
    packed = ROOT / f"tests/data/format-1-{kind}-{state}.h5.xz"
    Path(name).write_bytes(lzma.decompress(packed.read_bytes()))
    with h5py.File(name) as file:
        study(file.attrs["study"])
    return datasets(name)


def assert_resumes_as_released(kind, accuracies):
    """`accuracies` go by the start of a name, over the largest value. Returns the warnings."""
    released, begun = unpack(kind, "finished", "released.h5"), unpack(kind, "unfinished")
    done = begun["status"] > 0
    assert 0 < done.sum() < len(done)
    warnings = qkep("run", "study.cfg", "--resume", ranks=2).stderr
    qkep("run", "study.cfg", "-o", "fresh.h5", env={"QKEP_SIMD": "portable"})
    resumed, fresh = datasets("study.h5"), datasets("fresh.h5")
    assert resumed.keys() == released.keys()
    for name in resumed:
        values, expected = resumed[name], released[name]
        if len(values) == len(done):
            assert values[done].tobytes() == begun[name][done].tobytes(), name
            assert values[~done].tobytes() == fresh[name][~done].tobytes(), name
        if values.dtype.kind not in "fc":
            np.testing.assert_array_equal(values, expected, name)
            continue
        if name == "spectrum/phase":  # where π is −π
            values, expected = np.exp(1j * values), np.exp(1j * expected)
        accuracy = next(size for start, size in accuracies.items() if name.startswith(start))
        peak = np.nanmax(abs(expected))
        np.testing.assert_allclose(
            values, expected, rtol=0, atol=accuracy * peak, err_msg=name, equal_nan=True
        )
    return warnings
