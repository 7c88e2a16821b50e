"""The approximants QKEP and QKEPIMR. PyCBC finds these functions by their entry points."""

import itertools
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from qkep.arrays import row_of_numbers
from qkep.errors import Error, NoOrbitError
from qkep.hosts.likelihoods import check_pycbc_model
from qkep.hosts.modes import ALL_MODES, Modes, chosen_modes, names_of
from qkep.hosts.names import implied_by, refuse_ignored, unread
from qkep.hosts.source import (
    LARGEST_IN_PLANE_SPIN,
    ROUND_OFF,
    UNKNOWN_DURATION,
    Source,
    number,
    orders,
    own_keys,
    refuse_other_model,
    refuse_unless,
    with_own_keys,
)
from qkep.library.handle import Complexes, Handle
from qkep.library.keywords import inputs
from qkep.library.memory import require_memory

# PyCBC's names for what the model lacks, and the value that asks for nothing.
LACKING = (
    (r"(lambda_octu|quadfmode|octufmode)[12]", 0, "octupole or dynamical tides"),
    (r"d(chi|alpha|beta)\dl?", 0, "departures from general relativity"),
    (r"(spin|eccentricity)_order", -1, "such order to choose"),
    (r"frame_axis|modes_choice|side_bands", 0, "such option"),
)
IN_PLANE_SPINS = {f"chi_{body}_{axis}": f"spin{body}{axis}" for body in (1, 2) for axis in "xy"}
# qkep's parameters, and PyCBC's names for them.
PARAMETERS = {
    **{"mass_1": "mass1", "mass_2": "mass2", "chi_1": "spin1z", "chi_2": "spin2z"},
    **{"eccentricity": "eccentricity", "luminosity_distance": "distance"},
}
NAMES = (
    PARAMETERS
    | IN_PLANE_SPINS
    | {
        "mean_anomaly": "mean_per_ano",
        "gw_frequency": "f_ref",
        "start_frequency": "f_lower",
        "lambda_1": "lambda1",
        "lambda_2": "lambda2",
    }
)
ANGLES = {
    **{"inclination": "inclination", "phase": "coa_phase"},
    **{"mean_anomaly": "mean_per_ano", "node_longitude": "long_asc_nodes"},
}
APPROXIMANTS = ("QKEP", "QKEPIMR")
WIDE_ORBIT = 64.6  # Hz × M☉: the (2,2) frequency at x = 0.01
HARMONICS_KEPT = 4  # by default a frequency series goes to this times the last (2,2) frequency


def _positive(p: dict[str, Any], name: str, unit: str = "Hz") -> float:
    value = number(name, p.get(name), unit)
    if value <= 0:
        raise Error(f"{name}: {value:g} is out of range: it must be positive")
    return value


def _is_set(p: dict[str, Any], name: str, unit: str) -> bool:
    return p[name] is not None and number(name, p[name], unit) != 0


@lru_cache
def _refusable(names: tuple[str, ...]) -> list[tuple[str, int, str]]:
    rules = itertools.product(names, LACKING)
    return [(name, *rule[1:]) for name, rule in rules if re.fullmatch(rule[0], name)]


def _refuse_what_is_ignored(p: dict[str, Any], source: Source) -> None:
    """PyCBC passes on every keyword, and every column of a bank or an injection."""
    read = {*own_keys(), "eccentricity", *ANGLES.values(), "dquad_mon1", "dquad_mon2"}
    if p["distance"] != 1:  # PyCBC's default
        read.add("redshift")  # PyCBC keeps it beside the distance that it was converted to
    if "return_hc" in p:
        read.add("duration")  # PyCBC's own estimate, when it makes a filter
    for name in unread(p, read):
        for mass in ("mass1", "mass2"):
            _positive(p, mass, "Msun")
        binary = {
            **{"lambda_1": 0, "lambda_2": 0},
            **source.keywords,
            "mean_anomaly": source.mean_anomaly,
            "inclination": source.inclination,
        }
        binary |= implied_by(binary, p.get("redshift"))
        if p.get("delta_t"):
            binary["sample_rate"] = 1 / p["delta_t"]
        refuse_ignored(
            name, p[name], binary, NAMES, "QKEP takes the binary and the grid under PyCBC's names"
        )


def _tides(p: dict[str, Any]) -> dict[str, float]:
    tides = {f"lambda_{k}": number(n, p[n]) for k in (1, 2) if _is_set(p, n := f"lambda{k}", "1")}
    if tides:
        refuse_unless("tidal_order", p.get("tidal_order"), -1, "such order to choose")
    one, two = (tides.get(f"lambda_{k}", 0.0) for k in (1, 2))
    implied = {"lambda_symmetric": (two + one) / 2, "lambda_antisymmetric": (two - one) / 2}
    for name in ("lambda_tilde", "delta_lambda_tilde", *implied):
        if p.get(name) is None:
            continue
        if name not in implied:
            from pycbc import conversions

            masses = [[_positive(p, mass, "Msun")] for mass in ("mass1", "mass2")]
            bodies = np.array([*masses, [one], [two]])  # it takes arrays only
            implied[name] = getattr(conversions, name)(*bodies)[0]
        if abs(number(name, p[name]) - implied[name]) > ROUND_OFF * max(one, two):
            raise Error(f"{name}: would be ignored; give the tides as lambda1 and lambda2")
    return tides


def _in_plane_spins(p: dict[str, Any]) -> dict[str, float]:
    """Nothing for those that are only the round-off of a conversion from aligned ones."""
    spins = {own: number(name, p.get(name) or 0.0) for own, name in IN_PLANE_SPINS.items()}
    if max(map(abs, spins.values())) <= LARGEST_IN_PLANE_SPIN:
        return {}
    for body in (1, 2):
        size = math.hypot(*(number(n, p[n] or 0.0) for n in (f"spin{body}{k}" for k in "xyz")))
        if size > 1 + ROUND_OFF:
            raise Error(f"spin{body}x, spin{body}y, spin{body}z: the size {size:.6g} is over 1")
    return {**spins, "precession": 1.0}


def _source(p: dict[str, Any], start: float, data_duration: float | None) -> Source:
    merger = p.get("approximant") == "QKEPIMR"
    refuse_other_model(p, merger, APPROXIMANTS)
    for name, neutral, lacking in _refusable(tuple(p)):
        refuse_unless(name, p[name], neutral, lacking)
    keywords = {
        **{own: number(name, p[name], inputs()[own].unit) for own, name in PARAMETERS.items()},
        "gw_frequency": _positive(p, "f_ref") if _is_set(p, "f_ref", "Hz") else start,
        **_in_plane_spins(p),
        **_tides(p),
        **orders(("phase_order", p["phase_order"]), ("amplitude_order", p["amplitude_order"])),
    }
    for k in (1, 2):
        if _is_set(p, name := f"dquad_mon{k}", "1"):
            keywords[f"kappa_{k}"] = 1 + number(name, p[name])
    own = p | {"amplitude_order": None}  # that name is PyCBC's here, and counts half orders
    source = Source(
        with_own_keys(keywords, own, start, data_duration),
        merger,
        modes=chosen_modes(p.get("mode_array")),
        **{field: number(name, p[name], "rad") for field, name in ANGLES.items()},
    )
    _refuse_what_is_ignored(p, source)
    check_pycbc_model(source)
    return source


@contextmanager
def _binary(
    p: dict[str, Any], start: float, data_duration: float | None = None
) -> Iterator[Source]:
    """Whose want of a waveform is reported as PyCBC expects."""
    source = _source(p, start, data_duration)
    try:
        yield source
    except NoOrbitError as error:
        from qkep.hosts.pycbc_error import NoWaveform

        lowest = "the lowest of sample_points" if "sample_points" in p else "f_lower"
        reference = "f_ref" if _is_set(p, "f_ref", "Hz") else lowest
        raise NoWaveform(f"{error}{source.advice(reference, lowest)}") from None


def _on_grid(source: Source, step: float) -> tuple[Handle, dict[str, Any]]:
    handle, epoch = source.on_grid(step)
    if handle.get("above_nyquist"):
        message = "the (2,2) frequency passes the Nyquist frequency; lower delta_t"
        warnings.warn(f"{APPROXIMANTS[source.merger]}: {message}", RuntimeWarning, stacklevel=4)
    return handle, {"delta_t": step, "epoch": epoch, "copy": False}


def _with_mirrors(
    handle: Handle, modes: Modes, precesses: bool
) -> dict[tuple[int, int], Complexes]:
    """In LALSuite's convention, whose sign is the opposite of numerical relativity's."""
    mirrors = tuple((ell, -m) for ell, m in modes if m)
    made = modes + mirrors if precesses else modes
    series = dict(zip(made, -handle.on_grid(names_of(made), complex), strict=True))
    if not precesses:
        series |= {(ell, m): (-1) ** ell * series[ell, -m].conj() for ell, m in mirrors}
    return series


def time_domain(**p: Any) -> tuple[Any, Any]:
    from pycbc.types import TimeSeries

    step = _positive(p, "delta_t", "s")
    with _binary(p, _positive(p, "f_lower")) as source:
        handle, grid = _on_grid(source, step)
        plus, cross = source.turned(*handle.strain_on_grid(names_of(source.modes)))
    return TimeSeries(plus, **grid), TimeSeries(cross, **grid)


def time_domain_modes(**p: Any) -> dict[tuple[int, int], tuple[Any, Any]]:
    """As for PyCBC's other models, the observer's angles come in when the modes are summed."""
    from pycbc.types import TimeSeries

    step = _positive(p, "delta_t", "s")
    with _binary(p, _positive(p, "f_lower")) as source:
        handle, grid = _on_grid(replace(source, inclination=0, phase=0), step)
        modes = source.modes or tuple(m for m in ALL_MODES if m[0] <= (p.get("ell_max") or m[0]))
        size = 32 * len(modes) * handle.get("time/samples")
        require_memory(2 * size, f"{2 * len(modes)} modes")
        return {
            (ell, m): (TimeSeries(h.real.copy(), **grid), TimeSeries(h.imag.copy(), **grid))
            for (ell, m), h in _with_mirrors(handle, modes, source.precesses).items()
        }


def _check_band(p: dict[str, Any], source: Source) -> None:
    """PyCBC's approximant `multiband` calls for each band with its own `f_lower` and `delta_f`."""
    if source.is_eccentric:
        raise Error(
            "multiband: its short bands lose the harmonics that an eccentric binary has there "
            f"early on, so the waveform would be wrong; use {p['approximant']} itself"
        )
    if not _is_set(p, "f_ref", "Hz"):
        raise Error("multiband: needs f_ref, or each band would have a phase of its own")


def frequency_domain(**p: Any) -> tuple[Any, Any]:
    from pycbc.types import FrequencySeries

    step, lowest = _positive(p, "delta_f"), _positive(p, "f_lower")
    with _binary(p, lowest, 1 / step) as source:
        if "base_approximant" in p:
            _check_band(p, source)
        handle = source.solved_in_frequency()
        if _is_set(p, "f_final", "Hz"):
            highest = _positive(p, "f_final")
            if highest <= lowest:
                raise Error(f"f_final: {highest:g} is not above f_lower, {lowest:g}")
        else:
            highest = 2 ** math.ceil(math.log2(HARMONICS_KEPT * source.last_frequency(handle)))
        require_memory(88 * highest / step, f"a waveform at {highest / step:.3g} frequencies")
        frequencies = np.arange(int(highest / step * (1 + 1e-15)) + 1, dtype=np.float64) * step
        plus, cross = source.in_frequency(handle, frequencies, lowest)
    grid = {"delta_f": step, "epoch": -1 / step, "copy": False}
    return FrequencySeries(plus, **grid), FrequencySeries(cross, **grid)


def at_frequencies(**p: Any) -> tuple[Any, Any]:
    """PyCBC withholds `f_lower` and `delta_f` here, so only the frequencies tell of a start."""
    from pycbc.types import Array

    frequencies = row_of_numbers("sample_points", p["sample_points"].numpy(), "Hz")
    start = float(frequencies.min(where=frequencies > 0, initial=math.inf))
    if start == math.inf:
        raise Error("sample_points: none is a positive frequency")
    with _binary(p, start, UNKNOWN_DURATION) as source:
        if source.is_eccentric and not _is_set(p, "f_ref", "Hz"):
            message = (
                f"f_ref: is not given, so the eccentricity holds at the lowest of sample_points, "
                f"{start:g} Hz, and not at f_lower, which PyCBC withholds; give f_ref"
            )
            warnings.warn(message, RuntimeWarning, stacklevel=3)
        plus, cross = source.in_frequency(source.solved_in_frequency(), frequencies)
    return Array(plus, copy=False), Array(cross, copy=False)


def duration(**p: Any) -> float:
    """From `f_lower` to the signal's end, in seconds."""
    with _binary(p, _positive(p, "f_lower")) as source:
        return source.duration()


def end_frequency(**p: Any) -> float:
    """Above which the signal has next to nothing. PyCBC may ask before it has an `f_lower`; the
    end is then that of a circular orbit, from x = 0.01."""
    start = next((name for name in ("f_lower", "f_ref") if _is_set(p, name, "Hz")), None)
    mass = _positive(p, "mass1", "Msun") + _positive(p, "mass2", "Msun")
    lowest = _positive(p, start) if start else WIDE_ORBIT / mass
    with _binary(p, lowest, UNKNOWN_DURATION) as source:
        if not start:
            source.keywords = {**source.keywords, "eccentricity": 0.0}
        return HARMONICS_KEPT * source.last_frequency(source.solved())
