"""Chooses the chart for a column against others, and says what the chart shows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from qkep.errors import Error
from qkep.figures import charts
from qkep.reading.block import Floats
from qkep.reading.columns import Column
from qkep.reading.source import NOT_COMPUTED
from qkep.reading.view import View
from qkep.stats.bins import Bins, choose_bins
from qkep.stats.moments import summarise

MOST_DOTS = 4096
MOST_NAMES = 60


@dataclass(frozen=True)
class Look:
    statistic: str = ""  # none: each point if they are few, or else the mean
    scale: str = "auto"
    curves: bool = False


def plot_bins(view: View, column: Column, points: int, count: int | None = None) -> Bins:
    """Finer with more points, keeping about ten in each cell of a map."""
    return choose_bins(view, column, count, int(np.clip(np.sqrt(points / 10), 10, 80)))


def _all_values(view: View, columns: Sequence[Column]) -> list[Floats]:
    parts = []
    for block in view.blocks():
        values = np.stack([block.numbers(column) for column in columns])
        parts.append(values[:, ~np.isnan(values).any(axis=0)])
    return list(np.concatenate(parts, axis=1))


def _binning_note(table: xr.Dataset, statistic: str, is_band: bool) -> str:
    counts = table["count"].to_numpy()
    fewest, most = counts[counts > 0].min(), counts.max()
    notes = []
    if most > 1:
        what = charts.STATISTICS[statistic].capitalize() + " and range" * is_band
        number = f"{most:,}" if fewest == most else f"{fewest:,} to {most:,}"
        notes.append(f"{what} of the {number} points in each bin.")
    if not counts.all():
        notes.append("Empty bins have no point with a value.")
    return " ".join(notes)


def draw_relation(
    axes: Axes, view: View, table: xr.Dataset, column: Column, bins: Sequence[Bins], look: Look
) -> str:
    """Draws `table`, the column in these bins, and returns a note for the figure."""
    points = int(table["count"].sum())
    if not points:
        raise Error(f"no point has a value of {column.name} to plot")
    # Only the steps of an axis are joined by a line; a catalogue's few values are not.
    design = view.source.design
    irregular = any(b.edges is not None or not design.axis(b.column.name) for b in bins)
    if irregular and points <= MOST_DOTS and not (look.statistic or look.curves):
        values = _all_values(view, [column, *(along.column for along in bins)])
        charts.draw_dots(axes, values, column, bins, look.scale)
        return "Each dot is a point."
    statistic = look.statistic or "mean"
    if len(bins) == 1:
        charts.draw_band(axes, table, column, bins[0], statistic, look.scale)
    else:
        draw = charts.draw_curves if look.curves else charts.draw_map
        draw(axes, table, column, bins, statistic, look.scale)
    return _binning_note(table, statistic, len(bins) == 1 and statistic == "mean")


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
    axes: Axes, table: xr.Dataset, column: Column, names: dict[int, str], scale: str
) -> str:
    if not table["count"].any():
        raise Error(f"no point has a value of {column.name} to plot")
    charts.draw_names(axes, table, column, list(names.values()), scale)
    return _binning_note(table, "mean", is_band=True).replace("bin", "row")


def drifting_points(view: View) -> int:
    if "drifting" not in view.source.columns:
        return 0
    return summarise(view.narrowed({"drifting": 1}), view.source.columns["drifting"]).count


def caveats(view: View, column: Column, with_value: int) -> list[str]:
    """What a reader of a statistic must know of the points behind it."""
    counts = view.counts(view.source.columns["status"])
    source, selection = view.source, view.describe_selection()
    missing = sum(counts.values()) - counts["not_computed"] - with_value
    notes = [f"Where {selection}."] if selection else []
    if source.computed < source.points:
        notes.append(f"Unfinished: {source.computed:,} of {source.points:,} points are computed.")
    if missing:
        notes.append(f"Points left out for lack of a value: {missing:,}.")
    if counts["strong_field"]:
        notes.append(f"Strong-field points, not left out: {counts['strong_field']:,}.")
    if column.name == "snr" and (drifting := drifting_points(view)):
        notes.append(f"Points whose neglected drift is over a frequency bin: {drifting:,}.")
    return notes
