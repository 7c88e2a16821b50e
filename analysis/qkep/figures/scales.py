"""Linear or logarithmic axes and colours, chosen from the values."""

from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.colors import CenteredNorm, LogNorm, Normalize
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from qkep.errors import Error
from qkep.reading.block import Floats
from qkep.stats.bins import spans_decades


def is_log(values: Floats, scale: str) -> bool:
    low, high = np.nanmin(values), np.nanmax(values)
    if scale == "log" and low <= 0:
        raise Error(f"a logarithmic scale cannot show the value {low:.3g}")
    return scale == "log" or (scale == "auto" and spans_decades(low, high))


def colours(values: Floats, scale: str) -> dict[str, Any]:
    """Perceptually uniform, and diverging about zero if the sign changes."""
    low, high = np.nanmin(values), np.nanmax(values)
    if is_log(values, scale):
        return {"cmap": "viridis", "norm": LogNorm()}
    if low < 0 < high:
        return {"cmap": "coolwarm", "norm": CenteredNorm()}
    return {"cmap": "viridis", "norm": Normalize()}


def _short_number(value: float, _: int) -> str:
    if 1e-3 <= value < 1e5:
        return f"{value:g}"
    digit, exponent = f"{value:.0e}".split("e")
    return "$" + rf"{digit}{{\times}}" * (digit != "1") + f"10^{{{int(exponent)}}}$"


def tidy_log_ticks(axis: Axis, low: float, high: float) -> None:
    """Within two decades or so, the default labels are too few or run into each other."""
    if 4 < high / low < 300:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 40 else (1, 3)))
        axis.set_major_formatter(FuncFormatter(_short_number))
        axis.set_minor_formatter(NullFormatter())
