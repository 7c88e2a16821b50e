"""From a call's keywords to what the library takes: numbers, words, lists and arrays."""

import difflib
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from qkep.arrays import Floats, numbers, row_of_numbers
from qkep.errors import Error
from qkep.library.loading import rows_of


class Input(NamedTuple):
    group: str
    type: str
    unit: str


class Curve(NamedTuple):
    frequencies: Floats
    densities: Floats


Setting = float | str | Floats | Curve


@cache
def inputs() -> dict[str, Input]:
    """The library's parameters and keys, by keyword. A shared name is prefixed with its group."""
    rows = rows_of("input", ("name", "group", "type", "unit"))
    names: set[str] = set()
    known: dict[str, Input] = {}
    for name, group, kind, unit in rows:
        needs_group = name in names or group in ("reach", "energy_spectrum")
        names.add(name)
        known[f"{group}_{name}" if needs_group else name] = Input(group, kind, unit or "1")
    return known


def unknown(name: str, known: Iterable[str], noun: str = "key") -> Error:
    """Worded as for a study file."""
    known = list(known)
    is_wens = name.lower() in ("peak_frequency", "peak_frequency_hz", "f_peak", "fpeak")
    near = difflib.get_close_matches("wen_frequency" if is_wens else name.lower(), known, n=1)
    advice = f"did you mean {near[0]}?" if near else f"the {noun}s here are {', '.join(known)}"
    return Error(f"{name}: unknown {noun}; {advice}")


@cache
def _inputs_of(groups: tuple[str, ...]) -> dict[str, Input]:
    groups = ("parameters", "model", "inspiral", "", *groups)
    return {name: key for name, key in inputs().items() if key.group in groups or name in groups}


def split(
    keywords: Mapping[str, Any], groups: tuple[str, ...], also_known: Iterable[str] = ()
) -> tuple[dict[str, Setting], dict[str, Floats]]:
    """What all binaries share, and the arrays. Beside those of the model, only keys of these
    groups are known. A keyword that is None is not given. `also_known` is for messages."""
    known = _inputs_of(groups)
    shared: dict[str, Setting] = {}
    arrays: dict[str, Floats] = {}
    for name, value in keywords.items():
        if name not in known:
            raise unknown(name, [*known, *also_known])
        if type(value) is float or type(value) is np.float64 or isinstance(value, str):
            shared[name] = value
        elif type(value) is int and abs(value) <= 2**53:
            shared[name] = float(value)
        elif value is None:
            continue
        elif isinstance(value, (bool, np.bool_)):
            shared[name] = "true" if value else "false"
        elif (key := known[name]).type == "list":
            shared[name] = row_of_numbers(name, value, key.unit)
        elif (array := numbers(name, value, key.unit)).ndim == 0:
            shared[name] = float(array)
        elif key.type == "real" and key.group in ("parameters", "model", "inspiral"):
            arrays[name] = array
        else:
            raise Error(f"{name}: takes one value for all binaries, not an array")
    return shared, arrays
