"""Chooses the chart for a column against others, and says what the chart shows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from qkep.errors import Error
from qkep.figures import charts
from qkep.figures.canvas import legend_above
from qkep.figures.contours import draw_contours
from qkep.figures.labels import equation, label
from qkep.figures.look import STATISTICS, Look
from qkep.figures.notes import binning_note, note, note_caveats, require_values
from qkep.figures.scales import figure_bins, is_log
from qkep.figures.style import ink, thin
from qkep.reading.block import Floats
from qkep.reading.columns import Column
from qkep.reading.source import NOT_COMPUTED
from qkep.reading.view import View
from qkep.stats.binned import binned
from qkep.stats.bins import BinRules, Bins, Rule, rules_by_name
from qkep.stats.counting import as_fractions
from qkep.stats.missing import missing
from qkep.stats.moments import summarise

MOST_DOTS = 4096
MOST_NAMES = 60
SPARSE_RATIO = 8  # a bin so much emptier than most would make islands of noise
SMOOTH_FILL = 50  # points in a cell, with which a contour or a fraction is not mostly noise


def plot_bins(view: View, column: Column, points: int, rule: Rule = None, fill: int = 10) -> Bins:
    """Finer with more points, keeping about `fill` in each cell of a map."""
    count = int(np.clip(np.sqrt(points / fill), 10, 80))
    bins = figure_bins(view, column, rule, count)
    # A small catalogue has a value for each point, which leaves nothing to pool.
    lone = (
        bins.edges is None and 2 * len(bins) > points and not view.source.design.axis(column.name)
    )
    return figure_bins(view, column, count, count) if lone and fill == SMOOTH_FILL else bins


def _all_values(view: View, columns: Sequence[Column]) -> list[Floats]:
    parts = []
    for block in view.blocks():
        values = np.stack([block.numbers(column) for column in columns])
        parts.append(values[:, ~np.isnan(values).any(axis=0)])
    return list(np.concatenate(parts, axis=1))


def _shown_fraction(
    axes: Axes, view: View, table: xr.Dataset, column: Column, bins: Sequence[Bins]
) -> charts.Shown:
    table = as_fractions(view, table, column, bins)
    values, band = table["fraction"].to_numpy(), np.stack([table["low"], table["high"]])
    shown = charts.Shown(values, label(column), None, "fraction")
    if len(bins) == 1 and not np.isnan(band).all():
        shown = replace(shown, band=band, meaning="fraction, with its 68% interval,")
    if not (table["missing_count"] + table["undecided_count"]).any():
        return shown
    bounds = np.stack([table["at_least"], table["at_most"]])
    shift = np.nanmax(np.abs(bounds - values))
    note(axes, f"Points left out could move the fraction of {column.name} by up to {shift:.2g}.")
    return replace(shown, bounds=bounds)


def shown_of(
    axes: Axes, view: View, table: xr.Dataset, column: Column, bins: Sequence[Bins], look: Look
) -> charts.Shown:
    counts = table["count"].to_numpy()
    if not counts.any():
        why = missing(view, [column, *(along.column for along in bins)])
        raise Error(f"no point has a value of {column.name} to plot" + f". {why}" * bool(why))
    statistic = look.statistic_of(view, column)
    if statistic == "fraction":
        return _shown_fraction(axes, view, table, column, bins)
    meaning = STATISTICS[statistic]
    values = np.where(
        counts > 0, table["weight_sum" if statistic == "count" else statistic], np.nan
    )
    if np.isnan(values).all():
        raise Error(f"no bin has enough points for a {meaning} of {column.name}")
    if statistic == "count":
        return charts.Shown(values, "weight" if view.weights else "points", None, meaning)
    if counts.max() == 1:
        return charts.Shown(values, label(column), None, meaning)
    if q := look.band_of(statistic, counts.ndim):
        meaning += f" and {100 * q[0]:g}% to {100 * q[1]:g}% quantiles"
        band = table["quantiles"].sel(q=list(q)).to_numpy()
        return charts.Shown(values, label(column), band, meaning)
    if statistic == "mean" and counts.ndim == 1:
        band = np.stack([table["min"], table["max"]])
        return charts.Shown(values, label(column), band, "mean and range")
    return charts.Shown(values, f"{statistic} {label(column)}", None, meaning)


def _as_dots(
    view: View, table: xr.Dataset, column: Column, bins: Sequence[Bins], look: Look
) -> bool:
    # Only the steps of an axis are joined by a line; a catalogue's few values are not.
    design = view.source.design
    irregular = any(b.edges is not None or not design.axis(b.column.name) for b in bins)
    needs_bins = look.statistic or look.curves or look.band or column.within or view.weights
    has_contours = len(bins) == 2 and len(look.contours)
    return (
        irregular
        and 0 < int(table["count"].sum()) <= MOST_DOTS
        and not (needs_bins or has_contours)
    )


def draw_relation(
    axes: Axes,
    view: View,
    table: xr.Dataset,
    column: Column,
    bins: Sequence[Bins],
    look: Look,
    name: str = "",
) -> None:
    """Draws `table`, the result of `look.request` for the column in these bins."""
    if column.within and look.scale == "auto":
        look = replace(look, scale="linear", colour_limits=look.colour_limits or (0, 1))
    shown = shown_of(axes, view, table, column, bins, look)
    is_map = len(bins) == 2 and not look.curves
    if _as_dots(view, table, column, bins, look):
        values = _all_values(view, [column, *(along.column for along in bins)])
        charts.draw_dots(axes, values, column, bins, look, name)
        note(axes, "Each dot is a point.")
    else:
        if is_map:
            charts.draw_map(axes, shown, bins, look)
        elif look.curves:
            charts.draw_curves(axes, shown, bins, look.scale)
        else:
            charts.draw_band(axes, shown, bins[0], look.scale, name)
        note(axes, binning_note(table, shown.meaning))
    _add_contours(axes, table, shown, column, bins if is_map else bins[:1], look)
    if column.within and look.scale == "linear" and not is_map:
        axes.update_datalim([(1, 0), (1, 1)], updatex=False)
        axes.autoscale_view(scalex=False)
    if not look.curves:
        legend_above(axes)
    elif len(look.contours):
        note(axes, f"Black lines are at {', '.join(f'{level:g}' for level in look.contours)}.")
    note_caveats(axes, view, column, bins, int(table["count"].sum()))


def _add_contours(
    axes: Axes,
    table: xr.Dataset,
    shown: charts.Shown,
    column: Column,
    bins: Sequence[Bins],
    look: Look,
) -> None:
    name = f"{shown.label} = {{}}" if look.statistic == "count" else equation(column)
    log = is_log(shown.values, look.scale)
    values, counts = shown.values, table["count"].to_numpy()
    if len(bins) == 2 and len(look.contours) and look.statistic != "count":
        sparse = (counts > 0) & (counts < np.median(counts[counts > 0]) / SPARSE_RATIO)
        values = np.where(sparse, np.nan, values)
        if sparse.any():
            note(axes, f"Contours skip the {sparse.sum():,} bins with the fewest points.")
    draw_contours(axes, values, bins, look.contours, name, log)


def named_rows(view: View) -> dict[int, str] | None:
    """The names of the selected rows of a catalogue, or None if they would not fit a figure."""
    columns, names = view.source.columns, dict[int, str]()
    for block in view.blocks():
        present = np.flatnonzero(block.selected & (block.status != NOT_COMPUTED))
        rows, first = np.unique(block.values(columns["row"])[present], return_index=True)
        if len(names.keys() | set(rows.tolist())) > MOST_NAMES:
            return None
        for row, point in zip(rows.tolist(), block.start + present[first], strict=True):
            name = view.block(point, point + 1).values(columns["name"]) if "name" in columns else ""
            names[row] = "".join(name) or f"row {row}"
    return names


def row_bins(view: View, names: dict[int, str]) -> Bins:
    return Bins(view.source.columns["row"], np.array(list(names), dtype=np.float64), None, False)


def draw_rows(
    axes: Axes, view: View, table: xr.Dataset, column: Column, names: dict[int, str], look: Look
) -> None:
    shown = shown_of(axes, view, table, column, [row_bins(view, names)], look)
    charts.draw_names(axes, shown, list(names.values()), look.scale)
    for level in look.contours:
        axes.axvline(level, color=ink(), linestyle="--", linewidth=thin())
    note(axes, binning_note(table, shown.meaning, "row"))
    note_caveats(axes, view, column)


def chosen_bins(
    view: View, column: Column, against: Sequence[str], bins: BinRules, look: Look
) -> list[Bins]:
    points, rules = summarise(view, column).count, rules_by_name(against, bins)
    fill = SMOOTH_FILL if column.within or len(look.contours) else 10
    numeric = view.source.columns.numeric
    chosen = [plot_bins(view, numeric(name), points, rules.get(name), fill) for name in against]
    has_own_rule = isinstance(bins, Mapping) and against[-1] in bins
    if look.curves and chosen[1].edges is not None and not has_own_rule:
        chosen[1] = plot_bins(view, chosen[1].column, points, 5)
    return chosen


def plot_relation(
    axes: Axes,
    view: View,
    column: Column,
    against: str | Sequence[str],
    rules: BinRules,
    look: Look,
    name: str = "",
) -> None:
    against = [against] if isinstance(against, str) else against
    if len(against) not in ((2,) if look.curves else (1, 2)):
        raise Error("plot against one or two columns, and against two for curves")
    if look.band and len(against) == 2 and not look.curves:
        raise Error("a band needs a line or curves, not a map")
    require_values(view, [column], column.name)
    if len(against) == 1 and view.source.columns[against[0]].is_text:
        if rules is not None:
            raise Error("bins do not apply against name; plot against row")
        if (names := named_rows(view)) is None:
            raise Error(f"more than {MOST_NAMES} names do not fit; select fewer, or use row")
        (table,) = binned(view, [look.request(view, column, [row_bins(view, names)])])
        draw_rows(axes, view, table, column, names, look)
    else:
        bins = chosen_bins(view, column, against, rules, look)
        (table,) = binned(view, [look.request(view, column, bins)])
        draw_relation(axes, view, table, column, bins, look, name)


def plot_contours(
    axes: Axes, view: View, column: Column, against: Sequence[str], rules: BinRules, look: Look
) -> None:
    if isinstance(against, str) or len(against) != 2:
        raise Error("contours are drawn against two columns")
    bins = chosen_bins(view, column, against, rules, look)
    (table,) = binned(view, [look.request(view, column, bins)])
    shown = shown_of(axes, view, table, column, bins, look)
    if not axes.has_data():
        charts.label_axes(axes, bins)
    _add_contours(axes, table, shown, column, bins, look)
    legend_above(axes)
    note(axes, binning_note(table, f"Contours of {column.name}: {shown.meaning}"))
    note_caveats(axes, view, column, bins, int(table["count"].sum()))
