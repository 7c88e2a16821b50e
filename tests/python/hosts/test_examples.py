"""Runs every script in docs/examples at a small size, with made-up input in place of others'."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from pycbc.noise import noise_from_psd
from pycbc.psd import aLIGOZeroDetHighPower
from pycbc.waveform import get_td_waveform

import qkep

ROOT = Path(__file__).resolve().parents[3]
EXAMPLES = ROOT / "docs/examples"


@pytest.fixture
def run(request, tmp_path, monkeypatch, capsys):
    """Runs the script that the test is named for, and returns what it printed."""
    script = EXAMPLES / f"{request.node.name.removeprefix('test_')}.py"
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "pyseobnr", None)

    def run_script(*arguments):
        monkeypatch.setattr("sys.argv", [str(script), *map(str, arguments)])
        runpy.run_path(str(script), run_name="__main__")
        return capsys.readouterr().out

    return run_script


def numbers(pattern, printed):
    return [float(word) for word in re.search(pattern, printed).groups()]


def compute(study, *changes):
    """Runs a shipped study, after replacing each pattern in it."""
    text = (ROOT / "configs" / study).read_text()
    for pattern, replacement in changes:
        text = re.sub(pattern, replacement, text)
    Path(study).write_text(text)
    subprocess.run([os.environ["QKEP_PROGRAM"], "run", study, "--quiet"], check=True)


def test_every_example_has_a_test():
    assert [
        path.name for path in EXAMPLES.glob("*.py") if f"test_{path.stem}" not in globals()
    ] == []


def test_accuracy_table(run):
    compute("accuracy.cfg", ("count = 46", "count = 2"))  # the ends of the eccentricity's range
    rows = run("accuracy.h5").splitlines()
    assert len(rows) == 6
    manual = (ROOT / "docs/accuracy.md").read_text().splitlines()
    assert [row for row in rows if row not in manual] == []


def test_fit_simulation(run):
    orbit = {"mass_ratio": 1, "x": 0.065, "eccentricity": 0.15, "mean_anomaly": 2}
    t = np.arange(0, float(qkep.solve(**orbit, merger=True).time_to_peak) + 100)
    mode = qkep.modes(t=t, modes=[(2, 2)], **orbit, merger=True).h_2_2.values * np.exp(0.7j)
    np.savetxt("mode.csv", np.c_[t + 500, mode.real, mode.imag], delimiter=",", header="t,re,im")
    printed = run("mode.csv", "--merger", "--total-mass", 20, 60, "--plot", "fit.png")
    found = numbers(r"x = (\S+), e_t = (\S+), mean anomaly = (\S+)", printed)
    np.testing.assert_allclose(found, [0.065, 0.15, 2], rtol=0.01)
    assert numbers(r"at 60 M☉: (\S+)", printed)[0] < 1e-5
    assert Path("fit.png").stat().st_size > 10_000


def test_matched_filter(run):
    rate, seconds, start, merger = 1024, 32, 10**9, 20
    noise = aLIGOZeroDetHighPower(seconds * rate // 2 + 1, 1 / seconds, 10)
    strain = noise_from_psd(seconds * rate, 1 / rate, noise, seed=1).numpy()
    signal, _ = get_td_waveform(
        approximant="IMRPhenomD", mass1=35, mass2=35, distance=1500, f_lower=15, delta_t=1 / rate
    )
    first = merger * rate + round(float(signal.start_time) * rate)
    strain[first : first + len(signal)] += signal.numpy()
    with h5py.File("strain.hdf5", "w") as file:
        file["meta/Detector"] = "H1"
        file["strain/Strain"] = strain
        file["strain/Strain"].attrs.update(Xspacing=1 / rate, Xstart=start)
    printed = run("strain.hdf5", "--gps", start + merger, "--chirp-mass", 28)
    assert numbers(r"chirp mass (\S+),", printed)[0] == pytest.approx(35 / 2**0.2, rel=0.1)
    snr, time = numbers(r"H1: SNR (\S+) at GPS (\S+)", printed)
    assert snr > 12
    assert time == pytest.approx(start + merger, abs=0.02)


def test_recover_eccentricity(run):
    """A faint signal is quick to sample, since its posterior is nearly the prior."""
    printed = run("--live-points", 20, "--distance", 20000)
    median, low, high = numbers(r"eccentricity (\S+), 90% in \[(\S+), (\S+)\]", printed)
    assert 0 <= low < 0.15 < high <= 0.3
    assert low < median < high
    assert list(Path("eccentricity").glob("*corner.png"))


def test_recover_precession(run):
    median, low, high = numbers(r"tilt_1 (\S+), 90% in \[(\S+), (\S+)\]", run("--small"))
    assert low < median < high
    assert median == pytest.approx(1.3, abs=0.1)


def test_precession_mismatches(run):
    printed = run("--phenom", "--binaries", 1, "--masses", 200)
    assert 0 < numbers(r"200 Msun \| (\S+) ", printed)[0] < 0.02
