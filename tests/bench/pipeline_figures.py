"""Whole runs of the program, start-up included."""

import os
import re
import subprocess
from functools import partial
from pathlib import Path

from timing import Workload, compare, show, usage_of

GRID = """parameters = {{ total_mass = 60; mass_ratio = 0.5; inclination = 1;
  chi_1 = {{ min = -0.9; max = 0.9; count = {0}; }};
  eccentricity = {{ min = 0; max = 0.9; count = 50; }};
  semilatus_rectum = {{ min = 30; max = 3000; count = 20; scale = "log"; }}; }};"""
WAVEFORMS = 'time = { orbits = 16; samples_per_orbit = 256; }; output = { store = ["waveform"]; };'
SPECTRA = 'output = { store = ["spectrum"]; lines = 4; };'
# From points that are past the end, at microseconds, to SNRs at e = 0.95, at tens of milliseconds.
OBSERVED = """parameters = {{ eccentricity = {{ min = 0; max = 0.95; count = 40; }};
  semilatus_rectum = {{ min = 5; max = 100; count = 20; scale = "log"; }};
  total_mass = 1e6; mass_ratio = {{ min = 0.1; max = 1; count = 6; }}; redshift = 1; }};
  inspiral = {{}}; detector = {{ noise = "lisa"; }}; {}"""
UNEVEN = {
    "along the slowest axis": OBSERVED.format(""),
    "at random": re.sub(r" count = \d+;", "", OBSERVED).format(
        'sampling = { method = "random"; points = 4800; };'
    ),
}
TRACKS = """parameters = { mass_1 = { min = 2; max = 66; scale = "log"; }; mass_ratio = 0.5;
  chi_1 = 0.6; chi_2 = -0.3; eccentricity = { min = 0; max = 0.7; }; gw_frequency = 5; };
  sampling = { method = "sobol"; points = 100000; }; inspiral = {};"""
OUTPUT = Path("bench.h5")


def command(program: Path, text: str, ranks: int) -> list[str]:
    study = Path(f"{abs(hash(text))}.cfg")
    study.write_text(text)
    return ["mpirun", "-n", str(ranks), str(program), "run", str(study), "-o", str(OUTPUT), "-q"]


def fresh() -> None:
    OUTPUT.unlink(missing_ok=True)
    os.sync()


def run(program: Path, text: str, ranks: int) -> Workload:
    words = command(program, text, ranks)
    return lambda: 1 + subprocess.run(words, check=True).returncode


def run_two_apart(program: Path, text: str) -> int:
    Path("half.cfg").write_text(text)
    words = [str(program), "run", "half.cfg", "--overwrite", "-q", "-o"]
    jobs = [subprocess.Popen([*words, name]) for name in ("first.h5", "second.h5")]
    return int([job.wait() for job in jobs] == [0, 0])


def write_plainly(size: int) -> int:
    block = memoryview(os.urandom(1 << 23))
    with OUTPUT.open("wb", buffering=0) as file:
        while file.tell() < size:
            file.write(block[: size - file.tell()])
        os.fsync(file.fileno())
    return 1


def peak_megabytes(program: Path, text: str) -> float:
    fresh()
    return usage_of(command(program, text, 2)).megabytes


def measure_tracks(program: Path, sincos: Workload) -> None:
    whole_run = run(program, TRACKS, 1)
    result = compare(lambda: whole_run() * 100_000, sincos, 5, fresh)
    show("a point of a run that stores 64 nodes / sincos", result, "≤ 2500")


def measure(program: Path) -> None:
    waveforms = run(program, GRID.format(31) + WAVEFORMS, 2)
    fresh()
    waveforms()
    size = OUTPUT.stat().st_size
    result = compare(waveforms, partial(write_plainly, size), 15, fresh)  # disks vary
    show(f"{size / 1e9:.2f} GB of waveforms, 2 ranks / plain write", result, "≤ 1.25")

    heavy = GRID.format(30) + SPECTRA
    result = compare(run(program, heavy, 1), run(program, heavy, 2), 7, fresh)
    show("30,000 spectra, 1 rank / 2 ranks", result, "≥ 1.85")
    half = GRID.format(15) + SPECTRA
    result = compare(run(program, heavy, 2), partial(run_two_apart, program, half), 5, fresh)
    show("the same, 2 ranks / two separate half-size jobs", result)

    large, small = GRID.format(10_000), GRID.format(1000)
    result = compare(run(program, large, 2), run(program, small, 2), 3, fresh)
    show("ten million points / one million", result, "≤ 11")
    peaks = [peak_megabytes(program, text) for text in (large, small, GRID.format(31) + WAVEFORMS)]
    print(
        "peak memory of a rank: {:.0f} MB and {:.0f} MB for those, {:.0f} MB for waveforms".format(
            *peaks
        )
    )


def estimate(program: Path, text: str) -> float:
    """In seconds, by `qkep check`."""
    Path("check.cfg").write_text(text)
    words = [str(program), "check", "check.cfg"]
    report = subprocess.run(words, check=True, capture_output=True, text=True).stdout
    parts = re.findall(r"([\d.]+) (h|min|s)\b", report.partition("about")[2])
    return sum(float(number) * {"h": 3600, "min": 60, "s": 1}[unit] for number, unit in parts)


def measure_uneven(program: Path) -> None:
    for name, text in UNEVEN.items():
        result = compare(run(program, text, 1), run(program, text, 2), 9, fresh)
        show(f"cost varies {name}, 1 rank / 2 ranks", result, "≥ 1.8")
        share = estimate(program, text) / result.first
        print(f"  the estimate of `qkep check` / 1 rank: {share:.2f} (target 0.5 to 2)", flush=True)
