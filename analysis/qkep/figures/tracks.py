"""The tracks of many inspirals against frequency."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from qkep.errors import Error
from qkep.figures.canvas import finish
from qkep.figures.charts import colour_bar
from qkep.figures.labels import label
from qkep.figures.look import Look
from qkep.figures.notes import note, note_caveats
from qkep.figures.relation import MOST_DOTS
from qkep.figures.scales import colours, is_log
from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.bins import spans_decades
from qkep.stats.moments import summarise
from qkep.stats.track_density import track_density, tracks_in_blocks

DENSITY_BINS = 120
MOST_BINS = 1000
MOST_VECTOR_LINES = 300


@dataclass
class Extent:
    count: int = 0
    zeros: int = 0  # tracks that touch 0, as a circular one does throughout
    weight: float = 0
    first: float = np.inf  # frequency
    last: float = 0
    low: float = np.inf
    least_positive: float = np.inf
    high: float = -np.inf


def _extent(view: View, frequency: Column, column: Column) -> Extent:
    found = Extent()
    for block, whole, along, values in tracks_in_blocks(view, frequency, column):
        found.count += len(values)
        found.zeros += int((values == 0).any(axis=1).sum())
        found.weight += len(values) if block.weights is None else block.weights[whole].sum()
        found.first, found.last = along.min(initial=found.first), along.max(initial=found.last)
        found.low, found.high = values.min(initial=found.low), values.max(initial=found.high)
        found.least_positive = values.min(initial=found.least_positive, where=values > 0)
    return found


def _draw_lines(
    axes: Axes, view: View, frequency: Column, column: Column, colour: Column | None, look: Look
) -> None:
    paths, shades = [], []
    for block, whole, along, values in tracks_in_blocks(view, frequency, column):
        if axes.get_yscale() == "log":
            values[values == 0] = np.nan
        paths += list(np.stack([along, values], axis=-1))
        shades += list(block.numbers(colour)[whole]) if colour else []
    many = len(paths) > MOST_VECTOR_LINES
    width = float(np.clip(8 / np.sqrt(len(paths)), 0.3, 1.3))
    # Shuffled, or the last steps of a grid would cover the others.
    order = np.random.default_rng(0).permutation(len(paths)) if many else np.arange(len(paths))
    lines = LineCollection([paths[k] for k in order], linewidths=width, rasterized=many)
    axes.add_collection(lines)
    axes.autoscale_view()
    if colour:
        shade = np.array(shades)[order]
        if np.isnan(shade).all():
            raise Error(f"no selected point has a value of {colour.name} to colour by")
        lines.set(array=shade, **colours(shade, "auto", look.colour_limits))
        lines.set_cmap(lines.get_cmap().with_extremes(bad="0.7"))
        text = label(colour) + " at $t=0$" * (colour.path == "elements/e_t")
        colour_bar(axes, lines, text, shade)
        note(axes, f"Grey tracks have no {colour.name}." * bool(np.isnan(shade).any()))
    note(axes, "Each line is a point.")


def _draw_density(
    axes: Axes, view: View, frequency: Column, column: Column, span: Extent, bins: int, look: Look
) -> None:
    if not 1 <= bins <= MOST_BINS:
        raise Error(f"the density of tracks takes from 1 to {MOST_BINS} bins")
    log = axes.get_yscale() == "log"
    low = span.least_positive if log else span.low
    high = span.high if span.high > low else low + (abs(low) or 1)
    x = np.geomspace(span.first, span.last, bins + 1)
    y = (np.geomspace if log else np.linspace)(low, high, bins + 1)
    share = track_density(view, frequency, column, np.sqrt(x[:-1] * x[1:]), y, log) / span.weight
    if not share.any():
        raise Error("no track passes the middle of a bin; take more bins")
    share[share == 0] = np.nan
    mesh = axes.pcolormesh(
        x, y, share.T, rasterized=True, **colours(share, "auto", look.colour_limits)
    )
    colour_bar(axes, mesh, f"fraction of the {'weight' if view.weights else 'points'}", share)
    note(axes, f"The share of all {span.count:,} tracks that crosses the middle of each cell.")


def draw_tracks(
    axes: Axes, view: View, name: str, colour_name: str | None, bins: int | None, look: Look
) -> None:
    columns = view.source.columns
    if "node" not in view.source.widths:
        raise Error('the file holds no tracks; add "track" to its study\'s output.store')
    column = columns[f"track_{name}" if f"track_{name}" in columns else name]
    if column.along != "node":
        raise Error(f"{name} is not a column of the track")
    frequency = columns["track/gw_frequency" if "track/gw_frequency" in columns else "track/x"]
    span = _extent(view, frequency, column)
    if not span.count:
        raise Error("no selected point has a track to plot")
    log = span.low >= 0 and spans_decades(span.least_positive, span.high)
    if look.scale != "auto":
        low = span.least_positive if span.low == 0 < span.high else span.low
        log = is_log(np.array([low, span.high]), look.scale)
    axes.set(xscale="log", yscale="log" if log else "linear")
    axes.set(xlabel=label(frequency), ylabel=label(column))
    if bins is not None or view.weights or span.count > MOST_DOTS:
        if colour_name:
            raise Error(f"a colour needs lines: up to {MOST_DOTS:,} points, no weights and no bins")
        bins = DENSITY_BINS if bins is None else bins
        _draw_density(axes, view, frequency, column, span, bins, look)
    else:
        colour = columns.numeric(colour_name or "elements/e_t")
        is_shown = colour_name or summarise(view, colour).max > summarise(view, colour).min + 1e-9
        _draw_lines(axes, view, frequency, column, colour if is_shown else None, look)
    if log and span.zeros:
        note(axes, f"Tracks at 0, which the scale cannot show: {span.zeros:,}.")
    finish(axes)
    note_caveats(axes, view, column)
