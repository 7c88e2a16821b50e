"""The share of the points past each value of a column, and the bounds on it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from qkep.errors import Error
from qkep.figures.canvas import finish
from qkep.figures.charts import draw_bounds
from qkep.figures.labels import label, literal
from qkep.figures.notes import note, note_caveats, note_missing, require_values
from qkep.figures.scales import is_log
from qkep.figures.style import sequential_colours, thin
from qkep.reading.block import Floats
from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.bins import spans_decades
from qkep.stats.counting import fractions, shares_above
from qkep.stats.missing import amount, missing, percent
from qkep.stats.moments import summarise

STEPS = 400


def _steps(
    axes: Axes, view: View, columns: Sequence[Column], scale: str, levels: Sequence[float] = ()
) -> Floats:
    """Sets the x axis, and gives the values at which the curves are drawn."""
    spans = [summarise(view, column) for column in columns]
    ends = [*levels, *(end for span in spans for end in (span.min, span.max))]
    low, high = min(ends), max(ends)
    values = chain([np.array(ends)], *(view.stream(column) for column in columns))
    least = min(part.min(initial=math.inf, where=part > 0) for part in values)
    log = low >= 0 and high > 0 and spans_decades(least, high)
    if scale != "auto" and (low or high):
        log = is_log(np.array([low or least, high]), scale)
    axes.set(xscale="log" if log else "linear", ylim=(0, 1.03))
    axes.margins(x=0)
    # Just past the ends, so that each curve starts at its top and falls to 0.
    if log:
        return np.union1d(np.geomspace(least / 1.2, high * 1.2, STEPS + 1), levels)
    margin = 0.02 * (high - low or abs(high)) or 1
    start = max(low - margin, 0) if low >= 0 else low - margin
    return np.union1d(np.linspace(start, high + margin, STEPS + 1), levels)


def _draw_curve(
    axes: Axes, view: View, column: Column, steps: Floats, below: bool = False, **style: Any
) -> Any:
    """Returns the curve's colour."""
    share, *bounds = shares_above(view, column, steps)
    if below:
        share, bounds = 1 - share, [1 - bounds[1], 1 - bounds[0]]
    (line,) = axes.plot(steps, share, **style)
    if missing(view, [column]):
        draw_bounds(axes, steps, np.stack(bounds), line.get_color())
    return line.get_color()


def draw_marks(axes: Axes, view: View, scale: str) -> None:
    """For each mark, the fraction of the points that reach it with at least each eccentricity."""
    columns = view.source.columns
    if not columns.at_marks():
        raise Error("the file holds no marks; give its study inspiral.mark_frequencies or mark_x")
    counts = {column: summarise(view, column).count for column in columns.at_marks()}
    reached = [column for column, count in counts.items() if count]
    if not reached:
        raise Error(f"no selected point reaches a mark. {missing(view, list(counts)[:1])}".strip())
    steps = _steps(axes, view, reached, scale)
    shades = sequential_colours()(np.linspace(0, 0.8, len(reached)))
    for column, shade in zip(reached, shades, strict=True):
        _draw_curve(axes, view, column, steps, color=shade, label=str(column.mark))
    axes.set(xlabel="$e_t$ at the mark", ylabel="fraction at or above")
    finish(axes)
    points = missing(view).used_count
    note(axes, "Each curve is of the points that reach its mark.")
    for column, count in counts.items():
        if count < points:
            note(axes, f"At {column.mark}, {count:,} of {points:,} do.")
    for column in counts:
        note_missing(axes, view, [column])
    note_caveats(axes, view, reached[0])


def _share_in_words(view: View, indicator: Column, table: xr.Dataset) -> list[str]:
    """The share past a threshold, its sampling interval, and its bounds if points are left out."""
    assert indicator.within
    low, high = indicator.within
    found = {str(name): value.item() for name, value in table.items()}
    test = f"{low:g} ≤ {indicator.name} ≤ {high:g}"
    if math.isinf(low) or math.isinf(high):
        test = f"{indicator.name} ≤ {high:g}" if math.isinf(low) else f"{indicator.name} ≥ {low:g}"
    selected = f"{found['count'] + found['missing_count']:,} points are selected"
    if view.weights and math.isfinite(weight := found["weight_sum"] + found["missing_weight"]):
        selected += f", of weight {amount(weight)}"
    share = f"Of those with a value, {percent(found['fraction'])} have {test}"
    share += ", by weight" * bool(view.weights)
    if not math.isnan(found["low"]):
        share += f" (68% interval: {percent(found['low'])} to {percent(found['high'])})"
    bounds = (
        f"Of all, at least {percent(found['at_least'])} and at most {percent(found['at_most'])}"
    )
    return [f"{selected}.", f"{share}.", *[f"{bounds} do."] * bool(missing(view, [indicator]))]


def draw_share(axes: Axes, view: View, indicator: Column, scale: str, name: str = "") -> None:
    """The whole distribution of a column, with the share at the indicator's threshold marked."""
    assert indicator.within
    column = replace(indicator, within=None)
    if not any(map(math.isfinite, indicator.within)):
        raise Error("a figure of one fraction needs a finite threshold")
    require_values(view, [column], column.name)
    table = fractions(view, indicator, [])
    levels = [level for level in indicator.within if math.isfinite(level)]
    below = math.isinf(indicator.within[0])
    note(axes, *_share_in_words(view, indicator, table))
    steps = _steps(axes, view, [column], scale, levels)
    colour = _draw_curve(axes, view, column, steps, below, label=name)
    share, least, most = (table[key].item() for key in ("fraction", "at_least", "at_most"))
    text = percent(share, 1)
    if missing(view, [column]):
        text += f" of those with a value; {percent(least, 1)} to {percent(most, 1)} of all"
    text = f"{label(indicator)}:\n{literal(text)}"
    for k, level in enumerate(levels):
        axes.axvline(level, color=colour, linestyle="--", linewidth=thin(), label="" if k else text)
    if len(levels) == 1:
        axes.plot(levels, [share], "o", color=colour)
    axes.set(xlabel=label(column), ylabel="fraction below" if below else "fraction at or above")
    finish(axes)
    note_caveats(axes, view, column)
