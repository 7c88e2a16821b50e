"""Draws a command's figure in the user's style, with its title and small print, and writes it."""

import warnings
from argparse import Namespace
from collections.abc import Callable
from typing import BinaryIO

from matplotlib.figure import Figure

from qkep.figures.canvas import add_notes, add_title, new_figure, rendered
from qkep.figures.notes import notes_of
from qkep.figures.style import RC, house_style


def sized_figure(options: Namespace, widening: float = 1) -> Figure:
    """Without --size it has the style's size, times `widening` if a legend stands beside it."""
    width, height = RC["figure.figsize"]
    return new_figure(*(options.size or (widening * width, height)))


def write_figure(
    draw: Callable[[], Figure], options: Namespace, file_format: str, stream: BinaryIO
) -> Figure:
    def written() -> Figure:
        figure = draw()
        if options.title is not None:
            add_title(figure, options.title)
        if not options.no_notes:
            add_notes(figure, notes_of(figure.axes), may_grow=not options.size)
        stream.write(rendered(figure, file_format, options.dpi))
        return figure

    with house_style(options.font_size):
        try:
            return written()
        except (RuntimeError, FileNotFoundError) as error:
            if not RC["text.usetex"]:
                raise
            # A cluster's nodes often share a home folder, and so a matplotlibrc, but lack TeX.
            cause = str(error).partition("\n")[0].rstrip(":")
            warnings.warn(f"the figure is drawn without text.usetex: {cause}", stacklevel=1)
            RC["text.usetex"] = False
            return written()
