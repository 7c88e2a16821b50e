"""A resume warns if it would mix corrected values with the wrong ones of release 0.3.0."""

import re
import tarfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from launch import ROOT, column, points_done, qkep, study

MIXES = "will mix corrected values with wrong ones"


def unpack(name):
    """An unfinished file of the release as study.h5, with its study and its noise file."""
    with tarfile.open(ROOT / "tests/data/format-1-0.3.0-unfinished.tar.xz") as archive:
        Path("study.h5").write_bytes(archive.extractfile(f"{name}.h5").read())
        Path("noise.txt").write_bytes(archive.extractfile("noise.txt").read())
    with h5py.File("study.h5") as file:
        study(file.attrs["study"])


def resume(*options, status=0):
    return qkep("run", "study.cfg", "--resume", *options, status=status).stderr


def corrected(warning):
    return re.findall(r"^  - (\w+)", warning, re.MULTILINE)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("forecasts", ["SNRs", "Fisher", "mismatches"]),
        ("reach", ["SNRs"]),
        ("kilohertz", ["all"]),
        ("after-join", ["times"]),
        ("before-join", []),
    ],
)
def test_every_resume_names_just_the_corrections_that_concern_its_study(name, expected):
    unpack(name)
    for warning in (resume("--max-time", "0.001s", status=75), resume()):
        assert corrected(warning) == expected
        assert (MIXES in warning) == ("--overwrite" in warning) == bool(expected)
    assert points_done("study.h5") == 4
    assert MIXES not in resume()  # nothing is added to a finished file


def test_a_file_that_is_begun_again_gets_no_warning_until_it_lacks_a_correction():
    unpack("forecasts")
    qkep("run", "study.cfg", "--overwrite", "--max-time", "0.001s", status=75)
    assert MIXES not in resume("--max-time", "0.001s", status=75)
    with h5py.File("study.h5", "r+") as file:
        file.attrs["corrections"] = file.attrs["corrections"].replace("fisher_errors", "fisher")
    assert corrected(resume()) == ["Fisher"]


def test_a_misread_noise_file_goes_on_in_its_stated_unit():
    unpack("kilohertz")
    resume()
    qkep("run", "study.cfg", "-o", "fresh.h5")
    mixed, fresh = column("study.h5", "spectrum/snr"), column("fresh.h5", "spectrum/snr")
    assert mixed[0] < 1e-6 * fresh[0]  # the release took the curve to end at 1 Hz
    np.testing.assert_allclose(mixed[1:], fresh[1:], rtol=1e-9)


def test_a_noise_file_that_has_really_changed_is_still_refused():
    unpack("kilohertz")
    noise = Path("noise.txt")
    original = noise.read_text()
    noise.write_text(original.replace("1e-47", "2e-47"))
    assert "different study" in resume(status=2)
    noise.write_text(original.replace("kHz", "Hz"))
    qkep("run", "study.cfg", "--overwrite", "--max-time", "0.001s", status=75)
    noise.write_text(original)
    assert "different study" in resume(status=2)
