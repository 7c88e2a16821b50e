"""How eccentric a survey's binaries are at each mark."""

import matplotlib
import numpy as np
from matplotlib.axes import Axes

from qkep.errors import Error
from qkep.figures.canvas import finish
from qkep.figures.notes import caveats, note
from qkep.reading.view import View
from qkep.stats.binned import Request, binned
from qkep.stats.bins import between_edges, spans_decades
from qkep.stats.moments import summarise

STEPS = 400


def draw_marks(axes: Axes, view: View, scale: str) -> None:
    """For each mark, the fraction of the points that reach it with at least each eccentricity."""
    columns = view.source.columns
    if not columns.at_marks():
        raise Error("the file holds no marks; give its study inspiral.mark_frequencies or mark_x")
    spans = {column: summarise(view, column) for column in columns.at_marks()}
    reached = [column for column, span in spans.items() if span.count]
    if not reached:
        raise Error("no selected point reaches a mark")
    least = min(e.min(initial=1, where=e > 0) for c in reached for e in view.stream(c))
    most = max(spans[column].max for column in reached)
    log = most > 0 and (scale == "log" or (scale == "auto" and spans_decades(least, most)))
    # Just past the ends, so that each curve starts at its top and falls to 0.
    edges = np.linspace(0, 1.02 * most or 1, STEPS + 1)
    if log:
        edges = np.geomspace(least / 1.2, most * 1.2, STEPS + 1)
    requests = [Request(column, [between_edges(column, edges, log)]) for column in reached]
    shades = matplotlib.colormaps["viridis"](np.linspace(0, 0.8, len(reached)))
    for column, table, shade in zip(reached, binned(view, requests), shades, strict=True):
        above = np.append(table["weight_sum"].to_numpy()[::-1].cumsum()[::-1], 0)
        axes.plot(edges, above / spans[column].weight_sum, color=shade, label=str(column.mark))
    axes.set(xscale="log" if log else "linear", ylim=(0, 1.03))
    axes.set(xlabel="$e_t$ at the mark", ylabel="fraction at or above")
    axes.margins(x=0)
    finish(axes)
    points = summarise(view, columns["elements/e_t"]).count
    note(axes, "Each curve is of the points that reach its mark.")
    for column, span in spans.items():
        if span.count < points:
            note(axes, f"At {column.mark}, {span.count:,} of {points:,} do.")
    note(axes, *caveats(view, reached[0], points))
