"""Writes gw_eccentricity.csv: what that package measures on qkep's (2,2) mode of an inspiral.

Usage: make_gw_eccentricity.py build/qkep. Needs gw_eccentricity and h5py; the tests need only the
CSV. The signal starts well before t = 0, where the eccentricity is measured.
"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import gw_eccentricity
import h5py
import numpy as np

NAMES = ["mass_ratio", "chi_1", "chi_2", "x", "eccentricity"]
BINARIES = [
    (1, 0, 0, 0.03, 0.02),
    (1, 0, 0, 0.04, 0.15),
    (0.5, 0.6, -0.3, 0.03, 0.3),
    (0.2, -0.7, 0, 0.015, 0.5),
    (0.1, 0.9, 0.5, 0.01, 0.7),
    (0.3, 0, 0, 0.002, 0.85),
]


def measured(binary, folder):
    parameters = " ".join(f"{name} = {value};" for name, value in zip(NAMES, binary, strict=True))
    study, result = folder / "study.cfg", folder / "result.h5"

    def run(inspiral, rest):
        study.write_text(f"parameters = {{ {parameters} }}; inspiral = {{ {inspiral} }}; {rest}")
        subprocess.run([sys.argv[1], "run", study, "-o", result, "--overwrite", "-q"], check=True)
        return h5py.File(result)

    with run("", "") as file:
        start = binary[3] * np.exp(-8 * file["inspiral/decay_per_orbit"][0])
    series = 'time = { orbits = 18; samples_per_orbit = 4096; }; output = { store = "modes"; };'
    with run(f"start_x = {start};", series) as file:
        count = file["time/count"][0]
        t = file["time/start"][0] + file["time/step"][0] * np.arange(count)
        mode = file["modes/h_2_2"][0, :count]
    found = gw_eccentricity.measure_eccentricity(
        tref_in=0.0,
        method="Amplitude",
        dataDict={"t": t, "hlm": {(2, 2): mode}},
        num_orbits_to_exclude_before_merger=None,
        # Its default width would pass over the narrow peaks of an eccentric orbit.
        extra_kwargs={"extrema_finding_kwargs": {"width": 1}},
    )
    return float(found["eccentricity"])


with (
    Path(__file__).with_name("gw_eccentricity.csv").open("w", newline="") as output,
    tempfile.TemporaryDirectory() as scratch,
):
    table = csv.writer(output, lineterminator="\n")
    table.writerow([*NAMES, "e_gw"])
    table.writerows([*binary, measured(binary, Path(scratch))] for binary in BINARIES)
