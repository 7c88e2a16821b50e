"""Whole signals from Python, beside LALSimulation's circular models and SEOBNRv5EHM.

qkep is called through its public functions, with all their checks, and with a mean anomaly of 1.
A frequency series holds all that the data would. The peers are called directly.
"""

import itertools
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import lal
import lalsimulation
import numpy as np
from inspiral_figures import DISTANCE, Binary
from timing import Workload, compare, show

import qkep
from qkep.arrays import Floats
from qkep.bilby import eccentric_black_holes

CHI_1, CHI_2, INCLINATION, MEAN_ANOMALY = 0.5, -0.3, 1.0, 1.0
RATE, HIGHEST = 4096, 1024  # Hz
# With the step of a grid that holds the signal.
BINARIES = [
    (Binary(36, 29, 0.2, 10), 1 / 8),
    (Binary(12, 8, 0.3, 20), 1 / 8),
    (Binary(5, 3, 0.1, 20), 1 / 32),
]


def sampled(model: Callable[..., object], binary: Binary, *more: object, calls: int) -> Workload:
    """With new masses at every call, as in a sampler."""
    serial = itertools.count()

    def workload() -> int:
        for n in itertools.islice(serial, calls):
            if model(binary._replace(mass_1=binary.mass_1 * (1 + 1e-6 * n)), *more) is None:
                return 0
        return calls

    workload()
    return workload


def in_time(b: Binary) -> object:
    bodies = {"mass_1": b.mass_1, "mass_2": b.mass_2, "chi_1": CHI_1, "chi_2": CHI_2}
    orbit = {"eccentricity": b.eccentricity, "gw_frequency": b.frequency}
    view = {"luminosity_distance": 100, "inclination": INCLINATION, "mean_anomaly": MEAN_ANOMALY}
    return qkep.waveform(RATE, **bodies, **orbit, **view, merger=True)


def in_frequency(b: Binary, frequencies: Floats, step: float) -> object:
    bodies = b.mass_1, b.mass_2, 100, CHI_1, 0, -CHI_2, np.pi
    orbit = INCLINATION, 0, b.eccentricity, MEAN_ANOMALY
    band: dict[str, Any] = {"reference_frequency": b.frequency, "minimum_frequency": b.frequency}
    return eccentric_black_holes(frequencies, *bodies, *orbit, **band, data_duration=1 / step)


def lal_bodies(b: Binary) -> tuple[float, ...]:
    return b.mass_1 * lal.MSUN_SI, b.mass_2 * lal.MSUN_SI, 0, 0, CHI_1, 0, 0, CHI_2


def thm(b: Binary) -> object:
    orbit, grid = (DISTANCE, INCLINATION, 0, 0, 0, 0), (1 / RATE, b.frequency, b.frequency)
    return lalsimulation.SimInspiralChooseTDWaveform(
        *lal_bodies(b), *orbit, *grid, None, lalsimulation.IMRPhenomTHM
    )


def xhm_on_grid(b: Binary, step: float) -> object:
    orbit, grid = (DISTANCE, INCLINATION, 0, 0, 0, 0), (step, b.frequency, HIGHEST, b.frequency)
    return lalsimulation.SimInspiralChooseFDWaveform(
        *lal_bodies(b), *orbit, *grid, None, lalsimulation.IMRPhenomXHM
    )


def xhm_at(b: Binary, frequencies: object) -> object:
    source = 0, *lal_bodies(b), b.frequency, DISTANCE, INCLINATION
    return lalsimulation.SimInspiralChooseFDWaveformSequence(
        *source, None, lalsimulation.IMRPhenomXHM, frequencies
    )


def seobnr(b: Binary) -> object:
    from pyseobnr.generate_waveform import GenerateWaveform

    bodies = {"mass1": b.mass_1, "mass2": b.mass_2, "spin1z": CHI_1, "spin2z": CHI_2}
    orbit = {"eccentricity": b.eccentricity, "f22_start": b.frequency, "f_ref": b.frequency}
    view = {"distance": 100.0, "inclination": INCLINATION, "deltaT": 1 / RATE}
    model = {"approximant": "SEOBNRv5EHM", "lmax_nyquist": 1}
    return GenerateWaveform(bodies | orbit | view | model).generate_td_polarizations()


def measure() -> None:
    for b, step in BINARIES:
        grid = np.arange(HIGHEST / step + 1) * step
        pair = sampled(in_frequency, b, grid, step, calls=5), sampled(xhm_on_grid, b, step, calls=5)
        show(f"full grid / IMRPhenomXHM, {b}", compare(*pair, 21), "≤ 0.2")
    for b, step in BINARIES:
        few = lal.CreateREAL8Vector(300)
        few.data = np.geomspace(b.frequency, HIGHEST, 300)
        pair = sampled(in_frequency, b, few.data, step, calls=20), sampled(xhm_at, b, few, calls=20)
        show(f"300 frequencies / IMRPhenomXHM, {b}", compare(*pair, 21), "≤ 2")
    for b, _ in BINARIES:
        pair = sampled(thm, b, calls=1), sampled(in_time, b, calls=5)
        show(f"IMRPhenomTHM / qkep.waveform, {b}", compare(*pair, 21), "≥ 7")
    for b, _ in BINARIES if find_spec("pyseobnr") else ():
        pair = sampled(seobnr, b, calls=1), sampled(in_time, b, calls=5)
        show(f"SEOBNRv5EHM / qkep.waveform, {b}", compare(*pair, 5), "≥ 100")
