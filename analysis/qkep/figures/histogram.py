"""The distribution of one column."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from qkep.figures.canvas import legend_above
from qkep.figures.charts import cell_edges, label_axes
from qkep.figures.labels import equation, typeset
from qkep.figures.look import Look
from qkep.figures.notes import note, note_caveats, require_values
from qkep.figures.scales import figure_bins, is_log
from qkep.figures.style import RC, ink, thin
from qkep.figures.ticks import ROUND_STEPS
from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.bins import Bins, Rule, between_edges
from qkep.stats.counting import histogram, histogram_rule
from qkep.stats.moments import summarise


def _bins(view: View, column: Column, rule: Rule, scale: str) -> Bins:
    require_values(view, [column], column.name)
    summary = summarise(view, column)
    default = int(np.clip(2 * summary.count ** (1 / 3), 8, 80))
    bins = figure_bins(view, column, histogram_rule(view, column, rule, default), default)
    if scale == "auto":
        return bins
    ends = np.array([summary.min, summary.max]) if bins.edges is None else bins.edges
    log = is_log(ends, scale)
    if bins.edges is None:
        return Bins(column, bins.centres, None, log)
    space = np.geomspace if log else np.linspace
    return between_edges(column, space(ends[0], ends[-1], len(ends)) if bins.even else ends, log)


def draw_histogram(
    axes: Axes,
    view: View,
    column: Column,
    rule: Rule,
    look: Look,
    cumulative: bool,
    label: str = "",
) -> None:
    bins = _bins(view, column, rule, look.scale)
    table, edges = histogram(view, bins), cell_edges(bins)
    heights, what = table["weight_sum"].to_numpy(), "weight" if view.weights else "points"
    colour = f"C{len(axes.patches) // 2 + len(axes.collections)}"
    label_axes(axes, [bins])
    if cumulative:
        # With what lies beyond the last edge, so that each step is a count of all points.
        beyond = view.narrowed({column.name: slice(np.nextafter(edges[-1], np.inf), None)})
        heights = heights[::-1].cumsum()[::-1] + summarise(beyond, column).weight_sum
        note(axes, "Each step counts the points from its left edge up.")
    if bins.edges is None and not cumulative:
        axes.vlines(bins.centres, 0, heights, colors=colour, linewidth=3, label=label)
        axes.set_ylim(bottom=0, auto=None)
    else:
        axes.stairs(heights, edges, fill=True, color=colour, alpha=0.25, linewidth=0)
        axes.stairs(heights, edges, color=colour, linewidth=RC["lines.linewidth"], label=label)
    if not view.weights and axes.get_yscale() == "linear":
        axes.yaxis.set_major_locator(MaxNLocator("auto", steps=ROUND_STEPS, integer=True))
    axes.set_ylabel(f"{what} at or above" if cumulative else f"{what} per bin")
    for level in look.contours:
        text = equation(column).replace("{}", typeset(level))
        axes.axvline(level, color=ink(), linestyle="--", linewidth=thin(), label=text)
    legend_above(axes)
    if bins.log and bins.even and not cumulative:
        note(axes, "The bins are even in the logarithm.")
    note_caveats(axes, view, column, [bins], int(table["count"].sum()))
