"""A binary as LALSuite's users give it, and its waveform in their conventions."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from qkep.arrays import PLAIN, Floats, numbers, stated_unit
from qkep.errors import SHORTER_THAN_A_SAMPLE, Error, NoOrbitError
from qkep.hosts.modes import Modes, names_of
from qkep.library.handle import Complexes, Handle, own_handle
from qkep.library.keywords import inputs, split
from qkep.library.memory import require_memory
from qkep.units import converted

FREQUENCIES = ("gw_frequency", "start_frequency")
LARGEST_IN_PLANE_SPIN = 1e-5  # what a tilt of π, typed to five decimals, leaves
ROUND_OFF = 1e-6  # of a host's conversions, relative; a bank has single precision
UNKNOWN_DURATION = 0.0  # the library then starts the signal at half of its lowest frequency


@cache
def _inspiral_keys() -> frozenset[str]:
    names = (name for name, key in inputs().items() if key.group == "inspiral")
    return frozenset({*names, "data_duration"})


@cache
def own_keys() -> tuple[str, ...]:
    """What both hosts pass on under qkep's own names: the keys that shape a signal."""
    keys = inputs().items()
    model = [name for name, key in keys if key.group == "model"]
    ends = [name for name, key in keys if (key.group, key.type) == ("inspiral", "real")]
    return ("kappa_1", "kappa_2", "power_loss", "data_duration", *model, *ends)


def number(name: str, value: Any, unit: str = "1") -> float:
    if type(value) in PLAIN and math.isfinite(value):
        return float(value)
    found, stated = numbers(name, value, unit), stated_unit(name, value)
    # The host reads these too, and would not convert them.
    if stated is not None and converted(name, 1.0, stated, unit) != 1:
        raise Error(f"{name}: takes a number in {unit}, not a quantity in {stated}")
    if found.ndim or not math.isfinite(found):
        raise Error(f"{name}: takes one finite number, not {value!r:.60}")
    return float(found)


def refuse_unless(name: str, value: Any, neutral: float, lacking: str) -> None:
    if value is not None and number(name, value) != neutral:
        raise Error(f"{name}: qkep has no {lacking}, so it must be {neutral:g}, not {value}")


def _without_round_off(keywords: dict[str, Any]) -> dict[str, Any]:
    """A host's conversion can leave a value just outside its range: a black hole's Λ from the
    effective tides, or an extremal spin from a rotation."""
    for body, other in ((1, 2), (2, 1)):
        tide, spin = f"lambda_{body}", f"chi_{body}"
        if 0 < -keywords.get(tide, 0) <= ROUND_OFF * keywords.get(f"lambda_{other}", 0):
            del keywords[tide]
        if 1 < abs(keywords.get(spin, 0)) <= 1 + ROUND_OFF:
            keywords[spin] = math.copysign(1, keywords[spin])
    return keywords


def orders(phase: tuple[str, Any], amplitude: tuple[str, Any]) -> dict[str, float]:
    """Each is a name and a value. LALSuite counts half orders, and −1 is the highest."""
    halves = {"pn_order": number(*phase), "amplitude_order": number(*amplitude)}
    return {key: value / 2 for key, value in halves.items() if value != -1}


def refuse_other_model(given: Mapping[str, Any], merger: bool, models: tuple[str, str]) -> None:
    """The model's name says whether there is a merger, and so where t = 0 is."""
    if given.get("merger") not in (None, merger, str(merger).lower()):
        raise Error(f"merger: {models[1]} has one, and {models[0]} has none: choose by the name")


def with_own_keys(
    keywords: Mapping[str, Any], given: Mapping[str, Any], start: float, duration: float | None
) -> dict[str, Any]:
    """`keywords`, which came under the host's names, and those in `given` under qkep's.

    `start` is the host's lowest frequency. `duration` is that of its data, or None for a time
    series, which is not made to fill them.
    """
    own = {key: value for key, value in given.items() if key in own_keys() and value is not None}
    stated = number("data_duration", own.pop("data_duration", 0), "s")
    has_start = "start_frequency" in own or "start_x" in own
    if duration is not None and not has_start:
        own["data_duration"] = stated or duration
    elif duration is not None and stated:
        message = "data_duration: is not used, since start_frequency or start_x gives the start"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    for key in own.keys() & keywords.keys():
        if not math.isclose(number(key, own[key]), keywords[key]):
            raise Error(
                f"{key}: is {own[key]}, but the host's keyword for it says {keywords[key]:g}"
            )
    return _without_round_off(
        {**({} if has_start else {"start_frequency": start}), **keywords, **own}
    )


@dataclass
class Source:
    """`keywords` are qkep's. The phase is the mean orbital phase at their `gw_frequency`.

    If they have bilby's `theta_jn`, that takes the place of `inclination`.
    """

    keywords: Mapping[str, Any]
    merger: bool
    inclination: float = 0
    phase: float = 0
    mean_anomaly: float = 0
    node_longitude: float = 0
    modes: Modes = ()  # by default, all

    @property
    def is_eccentric(self) -> bool:
        return bool(self.keywords["eccentricity"])

    @property
    def precesses(self) -> bool:
        return self.keywords.get("precession") in (1, "true")

    def solved(self, **keys: float | str) -> Handle:
        shared, arrays = split(self.keywords, ("power_loss", "data_duration"))
        if arrays:
            raise Error(f"{', '.join(arrays)}: takes one number, not an array")
        # An observer at −i is at i, and half a turn round.
        inclination = math.remainder(self.inclination, math.tau)
        phase = math.remainder(self.phase + (math.pi if inclination < 0 else 0), math.tau)
        anomaly = math.remainder(self.mean_anomaly, math.tau)
        handle = own_handle()
        later = {key: shared.pop(key) for key in sorted(_inspiral_keys().intersection(shared))}
        is_circular_merger = self.merger and not shared["eccentricity"]
        angles = {"mean_anomaly": 0.0 if is_circular_merger else anomaly, "periastron_angle": phase}
        if "theta_jn" not in shared:
            angles["inclination"] = abs(inclination)
        handle.start({"orbit": "resummed", **shared, **angles, "merger": float(self.merger)})
        handle.update({**later, **keys, "angle_is_mean_phase": 1.0, "inspiral": 1.0})
        handle.solve()
        if self.merger:
            handle.get("time_to_peak")  # which says why there is none
        return handle

    def _works_from(self, frequency: float) -> bool:
        given = {key: self.keywords[key] for key in FREQUENCIES if key in self.keywords}
        lowered = {key: min(float(value), frequency) for key, value in given.items()}
        try:
            Source({**self.keywords, **lowered}, self.merger).solved()
        except NoOrbitError:
            return False
        return True

    def advice(self, reference: str, lowest: str) -> str:
        """For a merging binary that is given too late, the highest frequency that would do; else
        nothing. The host's keywords for its reference and its lowest frequency may be the same."""
        high = max(float(self.keywords.get(key, 0)) for key in FREQUENCIES)
        if not self.merger or self._works_from(high):
            return ""
        low = next((f for f in high / 2.0 ** np.arange(1, 11) if self._works_from(f)), None)
        if low is None:
            return ""
        high = 2 * low
        while high > low * 1.001:
            middle = math.sqrt(low * high)
            low, high = (middle, high) if self._works_from(middle) else (low, middle)
        names = reference
        if lowest != reference and "data_duration" not in self.keywords:
            names += f" and {lowest}"
        digit = 10 ** (math.floor(math.log10(low)) - 2)
        return f"; for this binary, {names} can be at most {low // digit * digit:g} Hz"

    def duration(self) -> float:
        """From the start to the signal's end, in seconds, rounded up to a millisecond."""
        try:
            handle = self.solved(sample_rate=1024.0)
        except NoOrbitError:
            # A frequency series exists even if its start is after the track's end. The briefest
            # data move the start back to there.
            handle = self.solved(sample_rate=1024.0, data_duration=1e-9)
        return handle.get("time/samples") / 1024

    def last_frequency(self, handle: Handle) -> float:
        """That of the (2,2) mode."""
        return handle.get("ringdown_frequency" if self.merger else "end_frequency")

    def turned(self, plus: Any, cross: Any) -> tuple[Any, Any]:
        if not self.node_longitude:
            return plus, cross
        cos, sin = math.cos(2 * self.node_longitude), math.sin(2 * self.node_longitude)
        return cos * plus + sin * cross, cos * cross - sin * plus

    def on_grid(self, step: float) -> tuple[Handle, float]:
        """Solved for samples up to the signal's end, and the time of the first. t = 0 is the peak,
        or without a merger the end."""
        handle = self.solved(sample_rate=1 / step, align="end")
        if not handle.get("time/count"):
            raise NoOrbitError(SHORTER_THAN_A_SAMPLE)
        if self.merger:
            return handle, handle.get("time/start_seconds") - handle.get("time_to_peak_seconds")
        return handle, -handle.get("time/samples") * step

    def solved_in_frequency(self) -> Handle:
        """With t = 0 as on a grid."""
        return self.solved(phase_origin="peak" if self.merger else "end")

    def in_frequency(
        self,
        handle: Handle,
        frequencies: Floats,
        lowest: float = -math.inf,
        highest: float = math.inf,
    ) -> tuple[Complexes, Complexes]:
        """0 outside the band. The handle is from `solved_in_frequency`."""
        require_memory(80 * len(frequencies), f"a waveform at {len(frequencies):.3g} frequencies")
        outside = (frequencies < lowest) | (frequencies > highest)
        flags = outside.tobytes()  # which is searched much sooner than an array
        first, end = flags.find(0), flags.rfind(0) + 1
        if not end:
            return np.zeros(len(flags), complex), np.zeros(len(flags), complex)
        strain = np.empty((2, len(flags)), complex)
        plus, cross = strain[0], strain[1]
        handle.transform(
            frequencies[first:end], plus[first:end], cross[first:end], names_of(self.modes)
        )
        if flags.find(1, first, end) >= 0:
            strain[:, outside] = 0
        elif end - first < len(flags):
            strain[:, :first] = strain[:, end:] = 0
        # Zeros are right only for a signal that is out of band.
        if not (self.modes or self.merger or strain.any()) and (
            0 < lowest <= handle.get("end_frequency") <= frequencies[~outside].max()
        ):
            raise NoOrbitError("the inspiral lies between two frequencies: start it earlier")
        return self.turned(plus, cross)
