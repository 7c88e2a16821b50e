"""The look of all figures, and their conversion to files."""

import io
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.figure import Figure

from qkep.figures.labels import plain

STYLE = {
    "font.size": 10,
    "axes.labelsize": 11,
    "axes.titlesize": 10,
    "axes.formatter.limits": (-3, 5),
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "svg.hashsalt": "qkep",
    "agg.path.chunksize": 10000,
}


@contextmanager
def house_style(typeset_numbers: bool) -> Iterator[None]:
    """Draw and render inside this, since a user's matplotlibrc may send text through TeX.

    Typeset numbers have proper powers of ten, and are slow.
    """
    numbers = {"axes.formatter.use_mathtext": typeset_numbers}
    with matplotlib.style.context(["default", STYLE, numbers]):
        yield


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def framed_figure(width: float, height: float, left: float, right: float) -> Figure:
    """With fixed margins, in inches. It draws three times as fast as one that finds its own."""
    figure = Figure(figsize=(width, height))
    top, bottom = 1 - 0.25 / height, 0.65 / height
    figure.subplots_adjust(left / width, bottom, 1 - right / width, top)
    return figure


def add_title(figure: Figure, title: str) -> None:
    lines = textwrap.wrap(plain(title), int(figure.get_figwidth() * 10))
    figure.suptitle("\n".join(lines), fontsize=11, parse_math=False)


def add_notes(figure: Figure, notes: Iterable[str]) -> None:
    """Small print, so that what was averaged or left out travels with the figure."""
    text = plain(" ".join(filter(None, notes)))
    lines = textwrap.wrap(text, int(figure.get_figwidth() * 17), max_lines=6)
    if lines:
        figure.supxlabel("\n".join(lines), fontsize=7, color="0.35", parse_math=False)


def rendered(figure: Figure, file_format: str, dpi: int) -> bytes:
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    stream = io.BytesIO()
    figure.savefig(stream, format=file_format, dpi=dpi, metadata=undated.get(file_format))
    return stream.getvalue()
