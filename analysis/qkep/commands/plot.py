"""qkep-analyze plot."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from qkep.errors import Error
from qkep.figures.canvas import add_notes, new_figure
from qkep.figures.relation import (
    MOST_NAMES,
    Look,
    caveats,
    draw_relation,
    draw_rows,
    named_rows,
    plot_bins,
    row_bins,
)
from qkep.reading.columns import Column
from qkep.reading.source import NOT_COMPUTED
from qkep.reading.view import View
from qkep.stats.binned import binned
from qkep.stats.moments import summarise


def only_point(view: View) -> int:
    """The number of the one point that is selected."""
    count, found = 0, 0
    for block in view.blocks():
        points = np.flatnonzero(block.selected & (block.status != NOT_COMPUTED))
        count += len(points)
        found = block.start + int(points[0]) if len(points) else found
    if count != 1:
        raise Error(f"--point needs a number, or --where to leave one point; it leaves {count}")
    return found


def _catalogue_figure(view: View, column: Column, look: Look) -> tuple[Figure, str, int]:
    names = named_rows(view)
    if names is None:
        raise Error(f"more than {MOST_NAMES} names do not fit; use --where, or --against row")
    (table,) = binned(view, [(column, [row_bins(view, names)])])
    figure = new_figure(5.5, 1.4 + 0.18 * len(names))
    note = draw_rows(figure.add_subplot(), table, column, names, look.scale)
    return figure, note, int(table["count"].sum())


def relation_figure(
    view: View, name: str, against: Sequence[str], bin_count: int | None, look: Look
) -> Figure:
    columns = view.source.columns
    column = columns.numeric(name)
    points = summarise(view, column).count
    if not points:
        raise Error(f"no selected point has a value of {column.name} to plot")
    if len(against) == 1 and columns[against[0]].is_text:
        if look.statistic or bin_count is not None:
            raise Error("--statistic and --bins do not apply against name; use --against row")
        figure, note, points = _catalogue_figure(view, column, look)
    else:
        bins = [plot_bins(view, columns.numeric(other), points, bin_count) for other in against]
        if look.curves and bins[1].edges is not None:
            bins[1] = plot_bins(view, bins[1].column, points, 5)
        (table,) = binned(view, [(column, bins)])
        figure = new_figure(5.5, 4)
        note = draw_relation(figure.add_subplot(), view, table, column, bins, look)
        points = int(table["count"].sum())
    add_notes(figure, [note, *caveats(view, column, points)])
    return figure
