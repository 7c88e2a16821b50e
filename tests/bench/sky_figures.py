"""A merger in three ground sites, beside its polarisations and beside one averaged detector."""

from typing import Any

import numpy as np
from inspiral_figures import Binary
from merger_figures import BINARIES, CHI_1, CHI_2, HIGHEST, INCLINATION, RATE, sampled
from timing import compare, show

import qkep
from qkep.arrays import Floats

SITES: dict[str, Any] = {"detectors": ["H1", "L1", "V1"], "ra": 1.2, "dec": -0.4, "psi": 0.7}
SIX = ["chirp_mass", "mass_ratio", "chi_1", "chi_2", "eccentricity", "mean_anomaly"]


def keywords(b: Binary) -> dict[str, Any]:
    bodies = {"mass_1": b.mass_1, "mass_2": b.mass_2, "chi_1": CHI_1, "chi_2": CHI_2}
    orbit = {"eccentricity": b.eccentricity, "gw_frequency": b.frequency, "merger": True}
    return bodies | orbit | {"luminosity_distance": 100, "inclination": INCLINATION}


def in_time(b: Binary, has_sites: bool) -> object:
    if has_sites:
        return qkep.strain(RATE, **keywords(b), **SITES)
    return qkep.waveform(RATE, **keywords(b))


def in_frequency(b: Binary, has_sites: bool, grid: Floats) -> object:
    if has_sites:
        return qkep.strain(frequencies=grid, **keywords(b), **SITES)
    return qkep.frequency_series(grid, **keywords(b))


def errors(b: Binary, has_sites: bool) -> object:
    """The network's call also finds each site's averaged and optimal SNR."""
    if has_sites:
        return qkep.solve(**keywords(b), **SITES, fisher={"parameters": SIX, "network": "all"})
    return qkep.solve(**keywords(b), noise="aplus", fisher=SIX)


def measure() -> None:
    for b, step in BINARIES:
        grid = np.arange(HIGHEST / step + 1) * step
        rows: list[tuple[str, Any, tuple[Floats, ...], str]] = [
            ("strain in 3 sites / waveform", in_time, (), "≤ 1.5"),
            ("strain in 3 sites / frequency series", in_frequency, (grid,), "≤ 1.5"),
            ("Fisher, 3 sites / 1 detector", errors, (), "≤ 3"),
        ]
        for label, call, more, target in rows:
            first, second = (sampled(call, b, sites, *more, calls=3) for sites in (True, False))
            show(f"{label}, {b}", compare(first, second, 15), target)
