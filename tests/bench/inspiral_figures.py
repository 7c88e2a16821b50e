"""Tracks, inspiral waveforms and chirp SNRs, beside libm, the fixed orbit and LALSimulation."""

import ctypes
import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import lal
import lalsimulation
from timing import Workload, compare, show

YEAR = 365.25 * 86400
DISTANCE = 1e8 * lal.PC_SI


class Binary(NamedTuple):
    mass_1: float
    mass_2: float
    eccentricity: float
    frequency: float

    def __str__(self) -> str:
        return f"{self.mass_1:g} + {self.mass_2:g}, e = {self.eccentricity:g}"


# With the least speed-up in time, and the step in frequency.
BINARIES = [
    (Binary(10, 10, 0.3, 20), 50, 1 / 8),
    (Binary(1.4, 1.4, 0.1, 20), 100, 1 / 256),
    (Binary(5, 3, 0.6, 10), 100, 1 / 64),
]


def call(function: Callable[..., int], *arguments: float) -> Workload:
    return partial(function, *(a if isinstance(a, bool) else ctypes.c_double(a) for a in arguments))


def whole(workload: Workload) -> Workload:
    """Counts a waveform as one item, whatever its length."""
    return lambda: workload() > 0


def eccentric_td(b: Binary) -> int:
    """The generator alone, without the conditioning that ChooseTDWaveform can add."""
    masses = b.mass_1 * lal.MSUN_SI, b.mass_2 * lal.MSUN_SI
    plus, _ = lalsimulation.SimInspiralEccentricTDPNGenerator(
        0, 1 / 4096, *masses, b.frequency, 0, DISTANCE, 1, b.eccentricity, 0, 4
    )
    return int(plus.data.length)


def taylor_f2_ecc(b: Binary, step: float) -> int:
    bodies = b.mass_1 * lal.MSUN_SI, b.mass_2 * lal.MSUN_SI, 0, 0, 0, 0, 0, 0
    orbit = DISTANCE, 1, 0, 0, b.eccentricity, 0
    band = step, b.frequency, 2048, b.frequency
    plus, _ = lalsimulation.SimInspiralChooseFDWaveform(
        *bodies, *orbit, *band, None, lalsimulation.TaylorF2Ecc
    )
    return int(plus.data.length)


def measure_detectors(library: ctypes.CDLL) -> None:
    """The reaches may add twice the cost of the six SNRs."""
    library.ground_detections.restype = ctypes.c_long
    for binary, merger in [
        (Binary(1.4, 1.4, 0, 3), False),
        (Binary(10, 5, 0.5, 10), False),
        (Binary(10, 5, 0.5, 10), True),
        (Binary(36, 29, 0.1, 3), True),
    ]:
        detect = partial(call, library.ground_detections, *binary, merger)
        one, six, reaches = detect(False, False), detect(True, False), detect(True, True)
        reaches()  # the noises' cells are found once
        label = f"{binary}{', merger' * merger}"
        show(f"6 detectors / 1, {label}", compare(six, one, 31), "≤ 1.5")
        show(f"with reaches / without, {label}", compare(reaches, six, 31), "≤ 3")


def measure(library: ctypes.CDLL) -> None:
    for name in ("tracks", "inspiral_samples", "inspiral_frequencies", "inspiral_snrs"):
        getattr(library, name).restype = ctypes.c_long
    show("a track to its end / sincos", compare(library.tracks, library.sincos_calls, 51), "≤ 3000")
    library.given_tracks.restype = ctypes.c_long
    plain = call(library.given_tracks, False, False, False)
    for label, way, most in [
        ("by lifetime", (True, False, False), 8),
        ("by e_gw", (False, True, False), 30),
        ("with tides", (False, False, True), 1.25),
    ]:
        given = call(library.given_tracks, *way)
        show(f"a track {label} / a plain one", compare(given, plain, 21), f"≤ {most}")
    for binary, least, _ in BINARIES:
        ours = whole(call(library.inspiral_samples, *binary, True, True))
        ours()  # its tables are made once
        peer = whole(partial(eccentric_td, binary))
        show(f"EccentricTD / qkep, {binary}", compare(peer, ours, 7), f"≥ {least}")
    for binary, _, _ in BINARIES:
        pair = (call(library.inspiral_samples, *binary, False, decay) for decay in (True, False))
        show(f"decaying / fixed sample, {binary}", compare(next(pair), next(pair), 21), "≤ 2")
    for binary, _, step in BINARIES:
        ours = call(library.inspiral_frequencies, *binary, step)
        peer = whole(partial(taylor_f2_ecc, binary, step))
        show(f"qkep / TaylorF2Ecc, {binary}", compare(ours, peer, 31), "≤ 1")
    spectrum = partial(library.spectra, False)
    for label, source, most in [
        ("10 + 5 from 10 Hz to the end", (10, 0.5, 10, math.inf, False), 20),
        ("1e5 + 5e4 in LISA from 0.3 mHz", (1e5, 0.5, 3e-4, 4 * YEAR, True), 20),
        ("1 + 0.5 in LISA, barely drifting", (1, 0.5, 1e-3, 4 * YEAR, True), 4),
    ]:
        snr = call(library.inspiral_snrs, *source)
        show(f"SNR / spectrum, {label}", compare(snr, spectrum, 21), f"≤ {most}")
    measure_detectors(library)
