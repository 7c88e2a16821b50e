"""A column of the detectors, such as their reach, as a curve for each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from qkep.errors import Error
from qkep.figures import charts
from qkep.figures.canvas import legend_beside
from qkep.figures.labels import instrument_label, label, typeset
from qkep.figures.look import Look
from qkep.figures.notes import REACH, binning_note, note, note_caveats, note_missing, require_values
from qkep.figures.relation import chosen_bins, shown_of
from qkep.figures.style import ink, thin
from qkep.figures.ticks import tidy_ticks
from qkep.reading.block import Floats
from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.binned import binned
from qkep.stats.bins import BinRules, Bins, spans_decades
from qkep.stats.moments import summarise

DASHES: tuple[Any, ...] = ("-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)))
MASSES = ("total_mass", "chirp_mass", "mass_1", "mass_2")
MOST_DECADES = 6  # below the highest value, since a reach falls without limit at a band's edge


def varied_mass(view: View) -> str | None:
    """One that the study varies, or else the total if that varies. The source's comes first."""
    columns, design = view.source.columns, view.source.design
    names = [name + frame for frame in ("_source", "") for name in MASSES]
    varying = [name for name in names if name in columns and summarise(view, columns[name]).varies]
    own = [name for name in varying if design.axis(name) or design.range(name)]
    return next(iter(own + varying), None)


def _styles(bins: Sequence[Bins]) -> list[Line2D]:
    """A legend's entry for each bin of the second column."""
    if len(bins) == 1:
        return []
    family = bins[1]
    if len(family) > len(DASHES):
        name = family.column.name
        raise Error(f"{name} would make {len(family)} curves a detector; the most is {len(DASHES)}")
    ends, digits = (family.centres, 6) if family.edges is None else (family.edges, 3)
    texts = [typeset(end, digits, beside=ends) for end in ends]
    if family.edges is not None:
        texts = [" to ".join(texts[k : k + 2]) for k in range(len(family))]
    return [
        Line2D([], [], color=ink(), linestyle=dashes, label=f"{label(family.column)}: {text}")
        for text, dashes in zip(texts, DASHES, strict=False)
    ]


def _value_axis(axes: Axes, values: Floats, scale: str) -> None:
    top, least = np.nanmax(values), values.min(initial=np.inf, where=values > 0)
    if top > 0 and (scale == "log" or (scale == "auto" and spans_decades(least, top))):
        axes.set_yscale("log")
        axes.set_ylim(max(least, top / 10**MOST_DECADES) / 1.5, top * 1.5)
    tidy_ticks(axes.yaxis)


def plot_instruments(
    axes: Axes,
    view: View,
    column: Column,
    against: str | Sequence[str],
    rules: BinRules,
    look: Look,
) -> None:
    """Each detector has a colour, and each bin of a second column a kind of dash."""
    against = [against] if isinstance(against, str) else against
    if len(against) not in (1, 2):
        raise Error("plot against one or two columns")
    every = [replace(c, within=column.within) for c in view.source.columns.parts_of(column.path)]
    require_values(view, every, column.name)
    each = [part for part in every if summarise(view, part).count]
    bins = chosen_bins(view, each[0], against, rules, replace(look, curves=len(against) == 2))
    if not column.within:  # one statistic for all
        look = replace(look, statistic=look.statistic or "median")
    styles, lines, drawn = _styles(bins), [], []
    tables = binned(view, [look.request(view, part, bins) for part in each])
    charts.label_axes(axes, bins[:1])
    for part, table in zip(each, tables, strict=True):
        shown = shown_of(axes, view, table, part, bins, look)
        style: dict[str, Any] = {
            "color": f"C{every.index(part)}",
            "marker": "o" * (len(bins[0]) < 12),
        }
        for curve, dashes in zip(shown.values.reshape(len(bins[0]), -1).T, DASHES, strict=False):
            axes.plot(bins[0].centres, curve, linestyle=dashes, **style)
        if shown.band is not None and len(bins) == 1:
            axes.fill_between(bins[0].centres, *shown.band, color=style["color"], alpha=0.15, lw=0)
        if shown.bounds is not None:
            for bounds in np.moveaxis(shown.bounds.reshape(2, len(bins[0]), -1), -1, 0):
                charts.draw_bounds(axes, bins[0].centres, bounds, style["color"])
        lines.append(Line2D([], [], color=style["color"], label=instrument_label(part.instrument)))
        drawn.append(shown.values)
        note(axes, binning_note(table, shown.meaning))
        note_caveats(axes, view, part, bins, int(table["count"].sum()), drawn_with=each)
    for part in every:
        if part not in each:
            note_missing(axes, view, [part])
    for level in look.contours:
        axes.axhline(level, color=ink(), linestyle="--", linewidth=thin())
    axes.set_ylabel(shown.label if look.statistic == "count" else label(column))
    _value_axis(axes, np.stack(drawn), look.scale)
    legend_beside(axes, lines + styles)


def plot_reach(
    axes: Axes, view: View, against: str | Sequence[str], rules: BinRules, look: Look
) -> None:
    if REACH not in view.source.columns:
        raise Error("the file holds no reach; give its study reach = { snr = 8; };")
    if not (against := against or varied_mass(view) or ()):
        raise Error("no mass varies among these points: name a column to plot against")
    plot_instruments(axes, view, view.source.columns[REACH], against, rules, look)
    if snr := re.search(r"^reach\.snr = (.*)$", view.source.attrs["study_identity"], re.MULTILINE):
        note(axes, f"The reach is where the SNR, averaged over sky and orientation, is {snr[1]}.")
