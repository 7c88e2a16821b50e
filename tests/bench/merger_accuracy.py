"""Prints the table of mismatches with SEOBNRv5HM and SEOBNRv5EHM in docs/merger.md.

It needs scipy and pyseobnr 0.3.7, and docs/examples on PYTHONPATH.
"""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from fit_simulation import ROOT, SOLAR_SECONDS, Comparison, Mode, Reals, best_fit, resampled
from pyseobnr.generate_waveform import generate_modes_opt

import qkep

MASSES = (20, 60, 200)  # M☉; the orbit is fitted at the first
CIRCULAR, ECCENTRIC = 20, 40  # the numbers of random binaries
LENGTH = 8000  # M: a circular binary's Newtonian time to merge, which sets the first x
JOIN_ECCENTRICITIES = (0, 0.02, 0.04, 0.08, 1)
CURVE = np.loadtxt(ROOT / "configs/ground-noise.txt")
NOISES = [CURVE * [mass * SOLAR_SECONDS, 1] for mass in MASSES]
SETTINGS = {"return_modes": [(2, 2)], "M": 50, "dt": 50 * SOLAR_SECONDS, "lmax_nyquist": 1}


def reference(bodies: dict[str, Any], **orbit: Any) -> tuple[Comparison, float]:
    """The (2,2) mode of SEOBNRv5, and the x from which it starts."""
    q, chi_1, chi_2 = bodies.values()
    x = (5 * (1 + q) ** 2 / (256 * q * LENGTH)) ** 0.25
    t, modes = generate_modes_opt(1 / q, chi_1, chi_2, x**1.5, settings=dict(SETTINGS), **orbit)
    mode: Mode = modes["2,2"]
    kept = t < t[np.abs(mode).argmax()] + 200
    return Comparison(*resampled(t[kept], mode[kept]), bodies, NOISES[0], merger=True), x


def worst(whole: Comparison, orbit: Reals) -> float:
    return max(replace(whole, noise=noise).mismatch_over_time(orbit) for noise in NOISES)


def circular(bodies: dict[str, Any]) -> float:
    """Only a time and a phase are fitted."""
    whole, x = reference(bodies)
    to_peak = float(qkep.solve(**bodies, x=x, merger=True).time_to_peak)
    shift = to_peak - whole.t[np.abs(whole.simulated).argmax()]
    return worst(whole, np.array([x, 0, 0, shift]))


def eccentric(bodies: dict[str, Any], eccentricity: float, anomaly: float) -> tuple[float, float]:
    """The eccentricity at the join, and the mismatch."""
    whole, _ = reference(
        bodies, eccentricity=eccentricity, rel_anomaly=anomaly, approximant="SEOBNRv5EHM"
    )
    _, orbit, _ = best_fit(whole, until_x=0.1)
    fitted: dict[str, Any] = {**bodies, "x": orbit[0], "eccentricity": abs(orbit[1])}
    return float(qkep.solve(**fitted, merger=True).end_eccentricity), worst(whole, orbit)


def random_bodies(rng: np.random.Generator, least_ratio: float) -> dict[str, Any]:
    chi_1, chi_2 = rng.uniform(-0.9, 0.9, 2)
    return {"mass_ratio": least_ratio ** rng.uniform(), "chi_1": chi_1, "chi_2": chi_2}


def print_row(name: str, mismatches: list[float]) -> None:
    figures = f"{np.median(mismatches):.1e} | {max(mismatches):.1e}" if mismatches else " | "
    print(f"| {name} | {len(mismatches)} | {figures} |", flush=True)


def main() -> None:
    rng = np.random.default_rng(1)
    print_row("circular", [circular(random_bodies(rng, 1 / 20)) for _ in range(CIRCULAR)])
    found = []
    for _ in range(ECCENTRIC):
        case = random_bodies(rng, 1 / 10), rng.uniform(0.02, 0.4), rng.uniform(0, 2 * np.pi)
        try:
            found.append(eccentric(*case))
        except ValueError as error:  # either model can refuse a binary
            print(f"no mismatch for {case}: {error}", flush=True)
    for low, high in pairwise(JOIN_ECCENTRICITIES):
        print_row(f"{low} to {high}", [mismatch for e, mismatch in found if low <= e < high])


if __name__ == "__main__":
    main()
