"""The look of all figures, and their conversion to files."""

import io
import textwrap
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qkep.figures.labels import plain
from qkep.figures.ticks import tidy_ticks

CUT = " [...]"
NOTE_LINE = 0.115  # the height of a line of small print, in inches
STYLE = {
    "axes.titlesize": "medium",
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "svg.hashsalt": "qkep",
    "agg.path.chunksize": 10000,
}


@contextmanager
def house_style(font_size: float = 10) -> Iterator[None]:
    """Draw and render inside this, since a user's matplotlibrc may send text through TeX."""
    sizes = {"font.size": 1, "axes.labelsize": 1.1, "legend.fontsize": 0.9}
    fonts = {key: factor * font_size for key, factor in sizes.items()}
    with matplotlib.style.context(["default", STYLE, fonts]):
        yield


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def framed_figure(width: float, height: float, left: float, right: float) -> Figure:
    """With fixed margins, in inches. It draws three times as fast as one that finds its own."""
    figure = Figure(figsize=(width, height))
    top, bottom = 1 - 0.3 / height, 0.65 / height
    figure.subplots_adjust(left / width, bottom, 1 - right / width, top)
    return figure


def legend_above(axes: Axes) -> None:
    if names := axes.get_legend_handles_labels()[1]:
        columns = min(len(names), 5 if max(map(len, names)) < 12 else 3)
        axes.legend(
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=columns,
            columnspacing=1,
            borderaxespad=0,
            frameon=False,
        )


def finish(axes: Axes) -> None:
    tidy_ticks(axes.xaxis, axes.yaxis)
    legend_above(axes)


def add_title(figure: Figure, title: str) -> None:
    size = 1.1 * matplotlib.rcParams["font.size"]
    lines = textwrap.wrap(plain(title), max(1, int(figure.get_figwidth() * 110 / size)))
    figure.suptitle("\n".join(lines), fontsize=size, parse_math=False)


def add_notes(figure: Figure, notes: Iterable[str], may_grow: bool) -> None:
    """Small print, so that what was averaged or left out travels with the figure."""
    text = plain(" ".join(filter(None, notes)))
    width, most = int(figure.get_figwidth() * 17), 40 if may_grow else 10
    lines = textwrap.wrap(text, width, max_lines=most, placeholder=CUT)
    if may_grow:
        figure.set_figheight(figure.get_figheight() + NOTE_LINE * max(len(lines) - 3, 0))
    if lines and lines[-1].endswith(CUT.strip()):
        warnings.warn(f"the small print does not fit. In full: {text}", stacklevel=2)
    if lines:
        figure.supxlabel("\n".join(lines), fontsize=7, color="0.35", parse_math=False)


def rendered(figure: Figure, file_format: str, dpi: float) -> bytes:
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    stream = io.BytesIO()
    figure.savefig(stream, format=file_format, dpi=dpi, metadata=undated.get(file_format))
    return stream.getvalue()
