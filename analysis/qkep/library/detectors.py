"""From the keywords of detectors to what the library takes: names, and averaged power densities."""

import os
import warnings
from collections.abc import Collection, Mapping
from functools import cache
from typing import Any

import numpy as np

from qkep.arrays import numbers
from qkep.errors import Error, NoiseWarning
from qkep.library.curves import DENSITY_UNITS, read_curve
from qkep.library.handle import Handle
from qkep.library.keywords import Curve, Setting, inputs, unknown

OF_CURVES = ("density", "response", "column")
LIMITS = ("minimum_frequency", "maximum_frequency")
RESPONSES = ("averaged", "right_angle")
NO_RESPONSE = (
    "no response is given, so the curve is taken as averaged over the sky already. For one "
    'L-shaped detector, such as LIGO, pass response="right_angle", which lowers the SNR by '
    '√5 = 2.24; response="averaged" ends this warning'
)


@cache
def _units() -> dict[str, str]:
    """The unit of each key that the library has for a detector."""
    own = ((name, key) for name, key in inputs().items() if key.group == "detector")
    return {name.removeprefix("detector_"): key.unit for name, key in own}


@cache
def detector_keys() -> tuple[str, ...]:
    return (*_units(), *OF_CURVES)


def _warn(message: str) -> None:
    warnings.warn(message, NoiseWarning, stacklevel=8)  # at the call of solve


def _choice(name: str, value: Any, known: Collection[str]) -> str:
    if not isinstance(value, str) or value.lower() not in known:
        raise Error(f"{name}: is {' or '.join(map(repr, known))}, not {value!r:.40}")
    return value.lower()


def _number(prefix: str, key: str, value: Any) -> float:
    if (number := numbers(prefix + key, value, _units()[key])).ndim:
        raise Error(f"{prefix}{key}: takes one value for all binaries, not an array")
    return float(number)


def _plain(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float | np.number):
        raise Error(f"{name}: takes one number, in degrees or metres")
    return float(value)


def _curve(prefix: str, keys: Mapping[str, Any]) -> Curve:
    noise, name = keys["noise"], f"{prefix}noise"
    is_file = isinstance(noise, str | os.PathLike)
    if is_file and "density" not in keys:
        raise Error(f'{name}: say whether the file has density="power" or "amplitude"')
    density = _choice(f"{prefix}density", keys.get("density", "power"), DENSITY_UNITS)
    response = _choice(f"{prefix}response", keys.get("response", "averaged"), RESPONSES)
    low, high = (_number(prefix, key, keys.get(key, 0)) for key in LIMITS)
    curve, notes = read_curve(prefix, noise, keys.get("column"), density, response, (low, high))
    if "response" not in keys:
        _warn(f"{name}: {NO_RESPONSE}")
    for note in notes:
        _warn(note)
    return curve


def _noise(prefix: str, keys: Mapping[str, Any]) -> Setting:
    """As in a study, a name with a density is that of a file, but for "lisa"."""
    noise = keys["noise"]
    is_name = isinstance(noise, str) and not {".", os.sep} & set(noise)
    if not is_name or ("density" in keys and noise.lower() != "lisa"):
        return _curve(prefix, keys)
    for key, in_built_in in zip(OF_CURVES, ("power", "averaged", None), strict=True):
        if keys.get(key, in_built_in) != in_built_in:
            raise Error(f"{prefix}{key}: applies to a curve: a built-in detector has its response")
    return str(noise)


def _settings(prefix: str, keys: Mapping[str, Any]) -> dict[str, Setting]:
    settings: dict[str, Setting] = {}
    path = prefix or "detector."
    for key, value in keys.items():
        if key not in detector_keys():
            raise unknown(prefix + str(key), detector_keys())
        if key == "noise":
            settings[f"{prefix}noise"] = _noise(prefix, keys)
            is_curve = isinstance(settings[f"{prefix}noise"], Curve)
            if prefix and is_curve and keys.get("response", "").lower() == "right_angle":
                settings[f"{prefix}of_one_l"] = "true"
        elif key == "site" and isinstance(value, Mapping) and value:
            settings |= {f"{path}site.{k}": _plain(f"{path}site.{k}", v) for k, v in value.items()}
        elif key in OF_CURVES:
            if "noise" not in keys:
                raise Error(f"{key}: needs noise")
        elif isinstance(value, str | bool | np.bool_):
            settings[path + key] = str(value)
        else:
            settings[path + key] = _number(prefix, key, value)
    return settings


@cache
def _usual_spelling(name: str) -> str:
    """As in a study, a built-in curve's name is in lower case and a site's in capitals."""
    handle = Handle()
    try:
        handle.set("noise", name)
    except Error as not_a_curve:
        try:
            handle.set("site", name)
        except Error:
            raise Error(f'detectors: {not_a_curve}; nor is it a site, such as "H1"') from None
        return name.upper()
    return name.lower()


def _networks(networks: Any) -> dict[str, Setting]:
    if not isinstance(networks, Mapping) or not all(
        isinstance(names, list | tuple) and all(isinstance(name, str) for name in names)
        for names in networks.values()
    ):
        raise Error('networks: takes lists of detectors by name, as in {"hl": ["H1", "L1"]}')
    return {f"networks.{name}": ",".join(names) for name, names in networks.items()}


def _entries(detectors: Any) -> list[tuple[Any, Any]]:
    if isinstance(detectors, Mapping) and detectors:
        return list(detectors.items())
    names = [detectors] if isinstance(detectors, str) else detectors
    if isinstance(names, list | tuple) and names and all(isinstance(n, str) for n in names):
        return [(_usual_spelling(name), {}) for name in names]
    raise Error('detectors: takes names, as in ["et", "ce"], or a dict of their keys by name')


def take_detectors(keywords: dict[str, Any]) -> dict[str, Setting]:
    """Removes the keywords of detectors, and returns their settings under the library's names."""
    own = {key: value for key in detector_keys() if (value := keywords.pop(key, None)) is not None}
    settings = _settings("", own)
    if (detectors := keywords.pop("detectors", None)) is not None:
        entries = _entries(detectors)
        settings["detectors"] = ",".join(str(name) for name, _ in entries)
        for name, keys in entries:
            if not isinstance(keys, Mapping):
                raise Error(f"detectors.{name}: takes a dict of keys, such as {{}}")
            given = {key: value for key, value in keys.items() if value is not None}
            if given.keys() & OF_CURVES:  # its name is then its file's
                given = {"noise": name} | given
            settings |= _settings(f"detectors.{name}.", given)
    if (networks := keywords.pop("networks", None)) is not None:
        settings |= _networks(networks)
    return settings
