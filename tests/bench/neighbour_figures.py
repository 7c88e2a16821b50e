"""Mismatches and Fisher matrices, beside one frequency series; and those of two long signals."""

import ctypes
import json
from functools import partial
from pathlib import Path

from inspiral_figures import call
from timing import compare, show, usage_of

SIX = "fisher=chirp_mass,mass_ratio,chi_1,chi_2,eccentricity,mean_anomaly"
LONG = {
    "1.5 + 1.3 in ET from 3 Hz": "mass_1=1.5 mass_2=1.3 gw_frequency=3 noise=et",
    "36 + 29, 4 years in LISA": "mass_1=36 mass_2=29 gw_frequency=15mHz noise=lisa "
    "observing_time=4yr",
}
SHARED = "inspiral=true eccentricity=0.1 inclination=1 luminosity_distance=100 --json"


def measure(library: ctypes.CDLL, program: Path) -> None:
    library.inspiral_answer.restype = library.inspiral_frequencies.restype = ctypes.c_long
    series = call(library.inspiral_frequencies, 12, 8, 0.1, 20, 1 / 8)
    for label, is_fisher, most in ("Fisher matrix of six", True, 15), ("mismatch", False, 5):
        forecast = partial(library.inspiral_answer, is_fisher)
        show(f"{label} / frequency series, 12 + 8", compare(forecast, series, 31), f"≤ {most}")
    for label, source in LONG.items():
        for kind, request in ("fisher", SIX), ("template", "template.eccentricity=0"):
            used = usage_of([str(program), "point", *f"{source} {SHARED} {request}".split()])
            status = json.loads(used.output)[kind][f"{kind}_status"]
            cost = f"{used.cpu_seconds:.2f} s, {used.megabytes:.0f} MB"
            print(f"{f'{kind}, {label}':52} {cost:20} {status:25} ≤ 2 s, 200 MB", flush=True)
