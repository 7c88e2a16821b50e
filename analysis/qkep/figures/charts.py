"""A column against one or two others, drawn on given axes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import to_rgba
from matplotlib.typing import ColorType

from qkep.errors import Error
from qkep.figures.canvas import legend_beside
from qkep.figures.labels import label, shortened, typeset
from qkep.figures.look import Look
from qkep.figures.notes import BOUNDS, note
from qkep.figures.scales import colours, is_log
from qkep.figures.style import sequential_colours
from qkep.figures.ticks import tidy_ticks
from qkep.reading.block import Floats
from qkep.reading.columns import Column
from qkep.stats.bins import Bins, spans_decades

MOST_CURVES = 12


@dataclass(frozen=True)
class Shown:
    """A statistic in each bin."""

    values: Floats
    label: str
    band: Floats | None  # its lower and upper edge
    meaning: str  # in words, for the small print
    bounds: Floats | None = None  # of a fraction, where points are left out

    @property
    def extent(self) -> Floats:
        return self.values if self.band is None else np.stack([self.values, *self.band])


def label_axes(axes: Axes, bins: Sequence[Bins]) -> None:
    setters = ((axes.xaxis, axes.set_xscale), (axes.yaxis, axes.set_yscale))
    for along, (axis, set_scale) in zip(bins, setters, strict=False):
        axis.set_label_text(label(along.column))
        if along.log:
            set_scale("log")
    tidy_ticks(axes.xaxis, axes.yaxis)


def cell_edges(bins: Bins) -> Floats:
    if bins.edges is not None:
        return bins.edges
    centres = np.log(bins.centres) if bins.log else bins.centres
    steps = np.diff(centres) if len(centres) > 1 else np.array([abs(centres[0]) / 10 or 1])
    padded = np.concatenate([[centres[0] - steps[0]], centres, [centres[-1] + steps[-1]]])
    edges: Floats = (padded[:-1] + padded[1:]) / 2
    return np.exp(edges) if bins.log else edges


def _value_axis(axes: Axes, text: str, values: Floats, scale: str) -> None:
    axes.set_ylabel(text)
    if is_log(values, scale):
        axes.set_yscale("log")
    tidy_ticks(axes.yaxis)


def colour_bar(axes: Axes, shaded: ScalarMappable, text: str, values: Floats) -> None:
    under, over = np.nanmin(values) < shaded.get_clim()[0], np.nanmax(values) > shaded.get_clim()[1]
    extend = ("neither", "min", "max", "both")[int(under) + 2 * int(over)]
    tidy_ticks(axes.figure.colorbar(shaded, ax=axes, label=text, extend=extend).ax.yaxis)


def draw_bounds(axes: Axes, x: Floats, bounds: Floats, colour: ColorType) -> None:
    """Hatched, to tell it from a sampling interval's shading."""
    shade = to_rgba(colour, 0.5)
    axes.fill_between(x, *bounds, facecolor="none", edgecolor=shade, hatch="////", linewidth=0.5)
    note(axes, BOUNDS)


def draw_band(axes: Axes, shown: Shown, bins: Bins, scale: str, name: str = "") -> None:
    label_axes(axes, [bins])
    marker = "o" if len(bins) <= 50 else "."
    (line,) = axes.plot(bins.centres, shown.values, marker=marker, label=name)
    if shown.band is not None:
        low, high = shown.band
        axes.fill_between(bins.centres, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
    if shown.bounds is not None:
        draw_bounds(axes, bins.centres, shown.bounds, line.get_color())
    _value_axis(axes, shown.label, shown.extent, scale)


def draw_curves(axes: Axes, shown: Shown, bins: Sequence[Bins], scale: str) -> None:
    """A curve along the first column for each bin of the second."""
    along, family = bins
    if len(family) > MOST_CURVES:
        raise Error(
            f"{family.column.name} would make {len(family)} curves; the most is {MOST_CURVES}"
        )
    label_axes(axes, [along])
    shades = sequential_colours()(np.linspace(0, 0.88, len(family)))
    ends, digits = (family.centres, 6) if family.edges is None else (family.edges, 3)
    texts = [typeset(end, digits, beside=ends) for end in ends]
    lines = []
    for k, shade in enumerate(shades):
        name = texts[k] if family.edges is None else " to ".join(texts[k : k + 2])
        marker = "o" if len(along) <= 25 else ""
        lines += axes.plot(along.centres, shown.values[:, k], c=shade, marker=marker, label=name)
        if shown.band is not None:
            low, high = shown.band[..., k]
            axes.fill_between(along.centres, low, high, color=shade, alpha=0.15, linewidth=0)
        if shown.bounds is not None:
            draw_bounds(axes, along.centres, shown.bounds[..., k], shade)
    legend_beside(axes, lines, label(family.column))
    _value_axis(axes, shown.label, shown.extent, scale)


def draw_map(axes: Axes, shown: Shown, bins: Sequence[Bins], look: Look) -> None:
    label_axes(axes, bins)
    if np.isnan(shown.values).any():
        axes.patch.set(hatch="////", edgecolor="0.8")
    x, y = map(cell_edges, bins)
    values, limits = shown.values, look.colour_limits
    least = values.min(initial=np.inf, where=values > 0)
    is_free = look.scale == "auto" and not limits
    # A few zeros, such as circular orbits', would flatten all the rest into one colour.
    if is_free and np.nanmin(values) == 0 and spans_decades(least, np.nanmax(values)):
        values, limits = np.where(values == 0, least / 2, values), (least, np.nanmax(values))
        note(axes, "Bins at 0 have the lowest colour.")
    shading = colours(values, look.scale, limits)
    mesh = axes.pcolormesh(x, y, values.T, rasterized=True, **shading)
    # A sample stops just short of its range's ends, whose ticks would be lost.
    mesh.sticky_edges.x.clear()
    mesh.sticky_edges.y.clear()
    axes.margins(0.002)
    axes.autoscale_view()
    colour_bar(axes, mesh, shown.label, shown.values)


def draw_dots(
    axes: Axes,
    values: Sequence[Floats],
    column: Column,
    bins: Sequence[Bins],
    look: Look,
    name: str = "",
) -> None:
    """Every point. `values` has the column, then what it is drawn against."""
    label_axes(axes, bins)
    size = float(np.clip(12000 * len(bins) / len(values[0]), 6, 60) / 2)
    size *= min(1, axes.bbox.width / axes.figure.dpi / 4)  # smaller in a journal's column
    if len(bins) == 1:
        axes.scatter(values[1], values[0], s=size, linewidths=0, label=name)
        _value_axis(axes, label(column), values[0], look.scale)
        return
    shading = colours(values[0], look.scale, look.colour_limits)
    shade, x, y = values
    dots = axes.scatter(x, y, c=shade, s=size, edgecolors="0.5", lw=size / 80, **shading)
    colour_bar(axes, dots, label(column), shade)


def draw_names(axes: Axes, shown: Shown, names: Sequence[str], scale: str) -> None:
    """A catalogue, a row to a line."""
    lines = np.arange(len(names))
    if shown.band is not None:
        axes.hlines(lines, shown.band[0], shown.band[1], alpha=0.4, linewidth=3)
    axes.plot(shown.values, lines, "o", markersize=5)
    texts = [shortened(name, 28) for name in names]
    axes.set_yticks(lines, texts, parse_math=False, usetex=False, fontsize="small")
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(axis="y", color="0.92")
    axes.set_xlabel(shown.label)
    if is_log(shown.extent, scale):
        axes.set_xscale("log")
    tidy_ticks(axes.xaxis)
