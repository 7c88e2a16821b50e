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
from qkep.bilby import eccentric_black_holes, precessing_black_holes

CHI_1, CHI_2, INCLINATION, MEAN_ANOMALY = 0.5, -0.3, 1.0, 1.0
RATE, HIGHEST = 4096, 1024  # Hz
# Tilted spins, in bilby's order: a_1, tilt_1, phi_12, a_2, tilt_2 and phi_jl. The peers and
# qkep.waveform take the same sizes and tilts as components.
ANGLES = 0.7, 0.8, 2.0, 0.5, 2.2, 1.0
ALIGNED = 0, 0, CHI_1, 0, 0, CHI_2
TILTED = 0.502, 0, 0.488, -0.168, 0.368, -0.294
COMPONENTS = "chi_1_x", "chi_1_y", "chi_1", "chi_2_x", "chi_2_y", "chi_2"
PHENOM = {False: ("IMRPhenomXHM", "IMRPhenomTHM"), True: ("IMRPhenomXPHM", "IMRPhenomTPHM")}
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


def in_time(b: Binary, tilted: bool = False) -> object:
    bodies = {"mass_1": b.mass_1, "mass_2": b.mass_2, "chi_1": CHI_1, "chi_2": CHI_2}
    if tilted:
        bodies |= dict(zip(COMPONENTS, TILTED, strict=True), precession=True)
    orbit = {"eccentricity": b.eccentricity, "gw_frequency": b.frequency}
    view = {"luminosity_distance": 100, "inclination": INCLINATION, "mean_anomaly": MEAN_ANOMALY}
    return qkep.waveform(RATE, **bodies, **orbit, **view, merger=True)


def in_frequency(b: Binary, frequencies: Floats, step: float, tilted: bool) -> object:
    model: Callable[..., object] = precessing_black_holes if tilted else eccentric_black_holes
    bodies = b.mass_1, b.mass_2, 100, *(ANGLES if tilted else (CHI_1, 0, -CHI_2, np.pi))
    orbit = INCLINATION, 0, b.eccentricity, MEAN_ANOMALY
    band: dict[str, Any] = {"reference_frequency": b.frequency, "minimum_frequency": b.frequency}
    return model(frequencies, *bodies, *orbit, **band, data_duration=1 / step)


def lal_bodies(b: Binary, tilted: bool) -> tuple[float, ...]:
    return b.mass_1 * lal.MSUN_SI, b.mass_2 * lal.MSUN_SI, *(TILTED if tilted else ALIGNED)


def phenom_in_time(b: Binary, tilted: bool) -> object:
    orbit, grid = (DISTANCE, INCLINATION, 0, 0, 0, 0), (1 / RATE, b.frequency, b.frequency)
    return lalsimulation.SimInspiralChooseTDWaveform(
        *lal_bodies(b, tilted), *orbit, *grid, None, getattr(lalsimulation, PHENOM[tilted][1])
    )


def phenom_on_grid(b: Binary, step: float, tilted: bool) -> object:
    orbit, grid = (DISTANCE, INCLINATION, 0, 0, 0, 0), (step, b.frequency, HIGHEST, b.frequency)
    return lalsimulation.SimInspiralChooseFDWaveform(
        *lal_bodies(b, tilted), *orbit, *grid, None, getattr(lalsimulation, PHENOM[tilted][0])
    )


def phenom_at(b: Binary, frequencies: object, tilted: bool) -> object:
    source = 0, *lal_bodies(b, tilted), b.frequency, DISTANCE, INCLINATION
    return lalsimulation.SimInspiralChooseFDWaveformSequence(
        *source, None, getattr(lalsimulation, PHENOM[tilted][0]), frequencies
    )


def seobnr(b: Binary) -> object:
    from pyseobnr.generate_waveform import GenerateWaveform

    bodies = {"mass1": b.mass_1, "mass2": b.mass_2, "spin1z": CHI_1, "spin2z": CHI_2}
    orbit = {"eccentricity": b.eccentricity, "f22_start": b.frequency, "f_ref": b.frequency}
    view = {"distance": 100.0, "inclination": INCLINATION, "deltaT": 1 / RATE}
    model = {"approximant": "SEOBNRv5EHM", "lmax_nyquist": 1}
    return GenerateWaveform(bodies | orbit | view | model).generate_td_polarizations()


def measure_beside_phenom(tilted: bool) -> None:
    spectral, timed = PHENOM[tilted]
    for b, step in BINARIES:
        grid = np.arange(HIGHEST / step + 1) * step
        own = sampled(in_frequency, b, grid, step, tilted, calls=5)
        peer = sampled(phenom_on_grid, b, step, tilted, calls=5)
        show(f"full grid / {spectral}, {b}", compare(own, peer, 21), "≤ 0.2")
    for b, step in BINARIES:
        few = lal.CreateREAL8Vector(300)
        few.data = np.geomspace(b.frequency, HIGHEST, 300)
        own = sampled(in_frequency, b, few.data, step, tilted, calls=20)
        peer = sampled(phenom_at, b, few, tilted, calls=20)
        show(f"300 frequencies / {spectral}, {b}", compare(own, peer, 21), "≤ 2")
    for b, _ in BINARIES:
        pair = sampled(phenom_in_time, b, tilted, calls=1), sampled(in_time, b, tilted, calls=5)
        show(f"{timed} / qkep.waveform, {b}", compare(*pair, 21), "≥ 10" if tilted else "≥ 7")


def measure() -> None:
    for tilted in (False, True):
        measure_beside_phenom(tilted)
    for b, _ in BINARIES if find_spec("pyseobnr") else ():
        pair = sampled(seobnr, b, calls=1), sampled(in_time, b, calls=5)
        show(f"SEOBNRv5EHM / qkep.waveform, {b}", compare(*pair, 5), "≥ 100")
