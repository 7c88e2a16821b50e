"""The shapes of the distributions that a study draws from, as its resolved text gives them.

The file has each point's densities. These shapes only carry one to another value of its parameter.
"""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def _log_shape(keys: Mapping[str, str], x: Floats) -> Floats:
    def number(key: str) -> float:
        return float(keys[key])

    def listed(key: str) -> Floats:
        return np.array(keys[key].strip("[]").split(","), dtype=float)

    def gaussian(value: Floats) -> Floats:
        return -(((value - number("mean")) / number("width")) ** 2) / 2

    shapes: dict[str, Callable[[], Floats]] = {
        "uniform": lambda: np.zeros_like(x),
        "log_uniform": lambda: -np.log(x),
        "power_law": lambda: number("index") * np.log(x),
        "normal": lambda: gaussian(x),
        "log_normal": lambda: gaussian(np.log(x)) - np.log(x),
        "beta": lambda: (number("alpha") - 1) * np.log(x) + (number("beta") - 1) * np.log1p(-x),
        "table": lambda: np.log(np.interp(x, listed("values"), listed("densities"), 0, 0)),
        "isotropic": lambda: np.log(np.sin(x)),
    }
    by_scale = "log_uniform" if keys.get("scale") == '"log"' else "uniform"
    return shapes[keys.get("distribution", by_scale).strip('"')]()


def density_ratio(keys: Mapping[str, str], other: Floats, drawn: Floats) -> Floats:
    """The density of a mass or a spin at `other`, over that at the value that was drawn."""
    with np.errstate(all="ignore"):
        ratio = np.exp(_log_shape(keys, other) - _log_shape(keys, drawn))
    return np.where((float(keys["min"]) <= other) & (other <= float(keys["max"])), ratio, 0)
