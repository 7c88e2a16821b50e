"""Linear or logarithmic axes and colours, chosen from the values."""

from typing import Any

import numpy as np
from matplotlib.colors import CenteredNorm, LogNorm, Normalize, TwoSlopeNorm

from qkep.errors import Error
from qkep.figures.style import sequential_colours
from qkep.reading.block import Floats
from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.bins import Bins, Rule, choose_bins, even_bins, spans_decades
from qkep.stats.moments import summarise


def figure_bins(view: View, column: Column, rule: Rule, default: int) -> Bins:
    """Where the study sets no scale, a logarithmic one if points crowd at the low end."""
    bins, design = choose_bins(view, column, rule, default), view.source.design
    if not bins.even or design.range(column.name) or design.axis(column.name):
        return bins
    span = summarise(view, column)
    crowded = span.mean - span.min < (span.max - span.min) / 3
    return even_bins(
        column, span.min, span.max, len(bins), 0 < 10 * span.min < span.max and crowded
    )


def is_log(values: Floats, scale: str) -> bool:
    low, high = np.nanmin(values), np.nanmax(values)
    if scale == "log" and low <= 0:
        raise Error(f"a logarithmic scale cannot show the value {low:.3g}")
    return scale == "log" or (scale == "auto" and spans_decades(low, high))


def colours(values: Floats, scale: str, limits: tuple[float, float] | None) -> dict[str, Any]:
    """Perceptually uniform, and diverging about zero if the sign changes."""
    low, high = limits or (np.nanmin(values), np.nanmax(values))
    if limits and low >= high:
        raise Error("the limits of the colours must rise")
    if is_log(np.append(values, low), scale):
        return {"cmap": sequential_colours(), "norm": LogNorm(low, high)}
    if low < 0 < high and not limits:
        return {"cmap": "coolwarm", "norm": CenteredNorm(0, max(-low, high))}
    if low < 0 < high:
        return {"cmap": "coolwarm", "norm": TwoSlopeNorm(0, low, high)}
    return {"cmap": sequential_colours(), "norm": Normalize(low, high)}
