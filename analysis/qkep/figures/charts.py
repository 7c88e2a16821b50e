"""A column against one or two others, drawn on given axes."""

from collections.abc import Sequence

import matplotlib
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from qkep.errors import Error
from qkep.figures.labels import label, shortened
from qkep.figures.scales import colours, is_log, tidy_log_ticks
from qkep.reading.block import Floats
from qkep.reading.columns import Column
from qkep.stats.bins import Bins

STATISTICS = {
    "mean": "mean",
    "std": "standard deviation",
    "min": "minimum",
    "max": "maximum",
    "count": "number",
}
MOST_CURVES = 12


def _place(axes: Axes, bins: Sequence[Bins]) -> None:
    setters = ((axes.xaxis, axes.set_xscale), (axes.yaxis, axes.set_yscale))
    for along, (axis, set_scale) in zip(bins, setters, strict=False):
        axis.set_label_text(label(along.column))
        if along.log:
            set_scale("log")
            tidy_log_ticks(axis, along.centres[0], along.centres[-1])
        else:
            axis.set_major_locator(MaxNLocator(5, steps=(1, 2, 5, 10)))


def _cell_edges(bins: Bins) -> Floats:
    if bins.edges is not None:
        return bins.edges
    centres = np.log(bins.centres) if bins.log else bins.centres
    steps = np.diff(centres) if len(centres) > 1 else np.array([abs(centres[0]) / 10 or 1])
    padded = np.concatenate([[centres[0] - steps[0]], centres, [centres[-1] + steps[-1]]])
    edges: Floats = (padded[:-1] + padded[1:]) / 2
    return np.exp(edges) if bins.log else edges


def _shown(table: xr.Dataset, column: Column, statistic: str) -> tuple[Floats, str]:
    """The statistic's values, and their label."""
    values = np.where(table["count"] > 0, table[statistic], np.nan)
    if np.isnan(values).all():
        raise Error(f"no bin has enough points for a {STATISTICS[statistic]} of {column.name}")
    if statistic == "count":
        return values, "points"
    is_plain = table["count"].max() == 1
    return values, label(column) if is_plain else f"{statistic} {label(column)}"


def _value_axis(axes: Axes, text: str, values: Floats, scale: str) -> None:
    axes.set_ylabel(text)
    if is_log(values, scale):
        axes.set_yscale("log")


def draw_band(
    axes: Axes, table: xr.Dataset, column: Column, bins: Bins, statistic: str, scale: str
) -> None:
    """A statistic along one column; the mean comes with the range of the values."""
    values, text = _shown(table, column, statistic)
    _place(axes, [bins])
    axes.plot(bins.centres, values, marker="o" if len(bins) <= 50 else ".")
    if statistic == "mean" and table["count"].max() > 1:
        low, high = table["min"].to_numpy(), table["max"].to_numpy()
        axes.fill_between(bins.centres, low, high, alpha=0.2, linewidth=0)
        values, text = np.concatenate([low, high]), label(column)
    _value_axis(axes, text, values, scale)


def draw_curves(
    axes: Axes, table: xr.Dataset, column: Column, bins: Sequence[Bins], statistic: str, scale: str
) -> None:
    """A curve along the first column for each bin of the second."""
    along, family = bins
    if len(family) > MOST_CURVES:
        raise Error(
            f"{family.column.name} would make {len(family)} curves; the most is {MOST_CURVES}"
        )
    values, text = _shown(table, column, statistic)
    _place(axes, [along])
    shades = matplotlib.colormaps["viridis"](np.linspace(0, 0.88, len(family)))
    for k, shade in enumerate(shades):
        ends = family.centres[k : k + 1] if family.edges is None else family.edges[k : k + 2]
        name = " to ".join(f"{end:.6g}" if len(ends) == 1 else f"{end:.3g}" for end in ends)
        marker = "o" if len(along) <= 25 else ""
        axes.plot(along.centres, values[:, k], color=shade, marker=marker, label=name)
    axes.legend(title=label(family.column), loc="upper left", bbox_to_anchor=(1, 1))
    _value_axis(axes, text, values, scale)


def draw_map(
    axes: Axes, table: xr.Dataset, column: Column, bins: Sequence[Bins], statistic: str, scale: str
) -> None:
    values, text = _shown(table, column, statistic)
    _place(axes, bins)
    if np.isnan(values).any():
        axes.patch.set(hatch="////", edgecolor="0.8")
    x, y = map(_cell_edges, bins)
    mesh = axes.pcolormesh(x, y, values.T, rasterized=True, **colours(values, scale))
    axes.figure.colorbar(mesh, ax=axes, label=text)


def draw_dots(
    axes: Axes, values: Sequence[Floats], column: Column, bins: Sequence[Bins], scale: str
) -> None:
    """Every point. `values` has the column, then what it is drawn against."""
    _place(axes, bins)
    size = float(np.clip(12000 * len(bins) / len(values[0]), 6, 60) / 2)
    if len(bins) == 1:
        axes.scatter(values[1], values[0], s=size, linewidths=0)
        _value_axis(axes, label(column), values[0], scale)
        return
    shading = colours(values[0], scale)
    shade, x, y = values
    dots = axes.scatter(x, y, c=shade, s=size, edgecolors="0.5", lw=size / 80, **shading)
    axes.figure.colorbar(dots, ax=axes, label=label(column))


def draw_names(
    axes: Axes, table: xr.Dataset, column: Column, names: Sequence[str], scale: str
) -> None:
    """A catalogue, a row to a line: the mean, and the range of the row's points."""
    lines = np.arange(len(names))
    low, high = table["min"].to_numpy(), table["max"].to_numpy()
    axes.hlines(lines, low, high, alpha=0.4, linewidth=3)
    axes.plot(table["mean"], lines, "o", markersize=5)
    axes.set_yticks(lines, [shortened(name, 28) for name in names], parse_math=False, fontsize=8)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(axis="y", color="0.92")
    axes.set_xlabel(label(column))
    axes.locator_params("x", nbins=4)
    if is_log(np.concatenate([low, high]), scale):
        axes.set_xscale("log")
