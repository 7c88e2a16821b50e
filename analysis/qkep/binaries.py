"""Orbits and waveforms, computed by libqkep.

Keywords are a study's parameters and its `model` and `inspiral` keys. Arrays broadcast.
"""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from qkep.arrays import Floats, row_of_numbers
from qkep.errors import SHORTER_THAN_A_SAMPLE, Error, NoiseWarning
from qkep.library.columns import Wanted
from qkep.library.datasets import Result
from qkep.library.keywords import unknown

GRID_KEYS = (
    "sample_rate",
    "duration",
    "samples_per_orbit",
    "orbits",
    "samples",
    "align",
    "after_peak",
)
OPTIONAL_GROUPS = ("reference", "spectrum", "stability")
LONG_OBSERVATION = (
    "an SNR is that of over 20 years in the band, where long_observation is set: give the detector "
    "a realistic observing_time"
)
IN_MASS = {"units": "M", "long_name": "time"}
IN_SECONDS = {"units": "s", "long_name": "time"}


def solve(*, store: str | Sequence[str] = (), **parameters: Any) -> xr.Dataset:
    """Parameters, elements and diagnostics; with `inspiral=True`, also how and when it ends.

    `store` adds "reference", "spectrum" or "stability", and `precession=True` what becomes of
    tilted spins. `noise` adds the signal-to-noise ratio: of a built-in
    detector, a file or (frequencies, densities), the last two with `density` and `response`.
    `detectors` gives several along `instrument`, and `reach_snr` the reach of each.
    With `ra` and `dec` each has an `optimal_snr`. `networks={"hl": ["H1", "L1"]}` groups them,
    and `fisher={"parameters": [...], "network": "hl"}` gives a network's errors and sky area.
    With `noise`, `template={"eccentricity": 0}` gives the mismatch with the binary so changed, and
    `fit` names what a local search adjusts. `fisher` names the parameters whose errors are wanted,
    and `prior` gives Gaussian widths by name. `template` and `fisher` take "at_frequency", the
    gw_frequency at which the binary is varied, as in
    `fisher={"parameters": ["eccentricity"], "at_frequency": 10}`.
    `detection_snr` is a threshold, for each network's `detection_probability`.
    `energy_spectrum={"min": 1, "max": 1000, "count": 30}` gives the spectrum in those bins of Hz.
    A binary with no orbit has NaN, and its `status` says why.
    """
    parts = [store] if isinstance(store, str) else list(store or ())
    for part in parts:
        if part not in OPTIONAL_GROUPS:
            raise unknown(str(part), OPTIONAL_GROUPS, "group")
    for group in ("detection", "energy_spectrum"):
        keys = parameters.pop(group, None)
        if not isinstance(keys, Mapping | None):
            raise Error(f"{group}: takes a dict of that group's keys")
        parameters |= {f"{group}_{key}": value for key, value in (keys or {}).items()}
    result = Result(parameters, ("reach", "output", "detection", "energy_spectrum"))
    forecasts = ("inspiral", "detection", "networks", "energy_spectrum", "template", "fisher")
    wanted = Wanted(("parameters", "elements", "diagnostics", "precession", *forecasts, *parts))
    if "noise" in result.batch.shared and "inspiral/snr" not in result.batch.columns(wanted).paths:
        wanted = Wanted((*wanted.groups, "spectrum"))  # that of a fixed orbit is its spectrum's
    result.compute(wanted, strict=False)
    flags = (row[1] for name, row in result.results.items() if "long_observation" in str(name))
    if any(flag.any() for flag in flags):
        warnings.warn(LONG_OBSERVATION, NoiseWarning, stacklevel=2)
    return result.dataset()


def track(**parameters: Any) -> xr.Dataset:
    """The inspiral along `node`: x, t, e_t and the phases, at `nodes` values even in ln x.

    With `precession=True` it has `tilt_1` and `tilt_2` too.
    A binary with no orbit has NaN, and its `status` says why.
    """
    if parameters.get("inspiral") in (False, "false"):
        raise Error("inspiral: only an orbit that decays has a track")
    result = Result({**parameters, "inspiral": True})
    result.compute(Wanted(("parameters", "inspiral", "track")), strict=False)
    return result.dataset()


def computed_on_grid(
    wanted: Wanted, keywords: dict[str, Any], groups: tuple[str, ...], bytes_per_sample: int
) -> tuple[Result, str, Floats]:
    """The series, their dimension and the numbers of their samples. `groups` are those of any
    further keys, and `bytes_per_sample` is what the caller will add."""
    if all(keywords.get(key) is None for key in ("sample_rate", "samples_per_orbit", "orbits")):
        keywords["sample_rate"] = 4096.0
    result = Result(keywords, (*groups, *GRID_KEYS))
    length = result.batch.fix_samples()
    dim = "sample" if result.dims else "t"
    wanted = wanted._replace(groups=(*wanted.groups, "time"))
    result.compute(
        wanted, strict=True, dim=dim, length=length, extra_bytes=bytes_per_sample * length
    )
    if "count" in result.results:
        result.batch.require_signals(result.results["count"][1], SHORTER_THAN_A_SAMPLE)
    return result, dim, np.arange(length, dtype=np.float64)


def _on_grid(wanted: Wanted, keywords: dict[str, Any]) -> xr.Dataset:
    result, dim, numbers = computed_on_grid(wanted, keywords, (), 3 * 8)
    found = result.results
    for suffix, attrs in (("", IN_MASS), ("_seconds", IN_SECONDS)):
        if f"step{suffix}" in found:
            times: Floats = found[f"step{suffix}"][1][..., None] * numbers
            if f"start{suffix}" in found:
                times += found[f"start{suffix}"][1][..., None]
            result.coords[f"t{suffix}"] = (*result.dims, dim), times, attrs
    return result.dataset()


def _require_length(result: Result) -> None:
    """A signal that starts at t = 0 and stops there would be 0 everywhere, unless it merges."""
    given = {*result.batch.shared, *result.batch.arrays}
    starts = given & {"start_frequency", "start_x", "data_duration"}
    merges = result.batch.shared.get("merger") in ("true", 1.0)
    if "time_to_end" in result.results and not (starts or merges):
        lengths = result.results["time_to_end"][1]
        result.batch.require_signals(lengths, "the inspiral stops where it starts")


def _time_series(
    wanted: Wanted, t: ArrayLike | None, t_seconds: ArrayLike | None, keywords: dict[str, Any]
) -> xr.Dataset:
    keywords = {"inspiral": True, **keywords}
    if t is None and t_seconds is None:
        return _on_grid(wanted, keywords)
    if t is not None and t_seconds is not None:
        raise Error("t_seconds: cannot go with t: give one of them")
    dim, attrs = ("t", IN_MASS) if t_seconds is None else ("t_seconds", IN_SECONDS)
    for name in GRID_KEYS:
        if keywords.pop(name, None) is not None:
            raise Error(f"{name}: cannot go with {dim}, which gives the times")
    times = row_of_numbers(dim, t if t_seconds is None else t_seconds, attrs["units"]).copy()
    result = Result(keywords)
    result.batch.handle.set("time_unit", attrs["units"])
    result.compute(wanted, strict=True, dim=dim, axis=times, length=len(times))
    _require_length(result)
    result.coords[dim] = (dim,), times, attrs
    return result.dataset()


def waveform(
    sample_rate: float | None = None,
    *,
    t: ArrayLike | None = None,
    t_seconds: ArrayLike | None = None,
    phasing: object = False,
    **parameters: Any,
) -> xr.Dataset:
    """`h_plus` and `h_cross` of the whole inspiral along `t`, by default at 4096 Hz.

    The keys of a study's `time` group choose another grid, and `t` (in M) or `t_seconds` any times.
    `phasing` adds r, phi and their rates. A binary with no orbit raises `NoOrbitError`.
    """
    wanted = Wanted(("inspiral", "waveform", *["phasing"] * bool(phasing)))
    return _time_series(wanted, t, t_seconds, {"sample_rate": sample_rate, **parameters})


def modes(
    sample_rate: float | None = None,
    *,
    modes: Iterable[tuple[int, int]] | None = None,
    t: ArrayLike | None = None,
    t_seconds: ArrayLike | None = None,
    phasing: object = False,
    **parameters: Any,
) -> xr.Dataset:
    """As `waveform`, for the complex modes `h_2_0` to `h_6_6`, or for the (l, m) in `modes`.

    With `precession=True` they are the inertial modes, and m can be negative, as in `h_2_m2`.
    """
    try:
        names = () if modes is None else tuple(f"h_{ell}_{m}".replace("-", "m") for ell, m in modes)
    except (TypeError, ValueError):
        names = ()
    if modes is not None and not names:
        raise Error("modes: takes a list of (l, m), such as [(2, 2), (3, 3)]")
    groups = ("inspiral", *["modes"] * (modes is None), *["phasing"] * bool(phasing))
    return _time_series(
        Wanted(groups, names), t, t_seconds, {"sample_rate": sample_rate, **parameters}
    )


def compute_in_frequency(result: Result, wanted: Wanted, axis: Floats) -> None:
    """Computes the series at these frequencies, in Hz, which become their coordinate."""
    # Frequencies out of order take the library 56 bytes each to sort.
    sorting = 56 * len(axis) // result.batch.count
    result.compute(wanted, strict=True, axis=axis, length=len(axis), extra_bytes=sorting)
    if result.batch.shared.get("start") not in ("earliest", 1.0):  # which reaches back before t = 0
        _require_length(result)
    result.coords["frequency"] = ("frequency",), axis, {"units": "Hz", "long_name": "frequency"}


def frequency_series(frequencies: ArrayLike, **parameters: Any) -> xr.Dataset:
    """The Fourier transforms `h_plus` and `h_cross` of the inspiral, along `frequency` in Hz.

    They have the phase of t = 0. A binary with no orbit raises `NoOrbitError`.
    """
    axis = row_of_numbers("frequencies", frequencies, "Hz").copy()
    result = Result({"inspiral": True, **parameters}, ("frequency",))
    compute_in_frequency(result, Wanted(("inspiral", "frequency_series")), axis)
    if "h_plus" not in result.results:
        raise Error("a frequency series needs an inspiral, and a mass")
    return result.dataset()
