"""Lines at which a binned statistic has given values."""

from collections.abc import Sequence
from itertools import cycle

import contourpy
import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes

from qkep.errors import Error
from qkep.figures.labels import typeset
from qkep.figures.notes import note
from qkep.figures.style import ink, paper, thin
from qkep.reading.block import Floats
from qkep.stats.bins import Bins

DASHES = ("-", "--", ":", "-.")


def contour_line(values: Floats, bins: Sequence[Bins], level: float, log: bool) -> Floats:
    """Vertices, with NaN between pieces. Each quantity is interpolated on its own scale."""
    if min(map(len, bins)) < 2:
        raise Error("contours need at least two bins along each column")
    x, y = (np.log(along.centres) if along.log else along.centres for along in bins)
    if log and level > 0:
        values, level = np.log(values), np.log(level)
    generator = contourpy.contour_generator(
        x, y, np.ma.masked_invalid(values.T), line_type="Separate"
    )
    gap = np.full((1, 2), np.nan)
    pieces = [np.vstack([np.asarray(piece), gap]) for piece in generator.lines(level)]
    line = np.concatenate([np.empty((0, 2)), *pieces])
    for k, along in enumerate(bins):
        line[:, k] = np.exp(line[:, k]) if along.log else line[:, k]
    return line


def draw_contours(
    axes: Axes, values: Floats, bins: Sequence[Bins], levels: Sequence[float], name: str, log: bool
) -> None:
    """On a map; along one column, a level is a horizontal line. `name` has a {} for the level."""
    halo = [patheffects.withStroke(linewidth=3, foreground=paper())]
    lines_before = len(axes.lines)
    for level, dashes in zip(levels, cycle(DASHES)):
        is_named = len(levels) > 2 and len(axes.lines) > lines_before  # once, so the legend fits
        text = typeset(level) if is_named else name.replace("{}", typeset(level))
        if len(bins) == 1:
            axes.axhline(level, color=ink(), linestyle=dashes, linewidth=thin(), label=text)
        elif len(line := contour_line(values, bins, level, log)):
            axes.plot(*line.T, color=ink(), linestyle=dashes, path_effects=halo, label=text)
        else:
            note(axes, f"There is no contour at {level:g}: no neighbouring bins lie on both sides.")
