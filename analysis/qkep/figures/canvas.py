"""What surrounds a figure's axes: legends, the title and the small print; and its file."""

import io
import textwrap
import warnings
from collections.abc import Iterable, Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine
from matplotlib.textpath import text_to_path

from qkep.figures.labels import plain
from qkep.figures.style import RC, setting
from qkep.figures.ticks import tidy_ticks

CUT = " [...]"
NOTE_SIZE = 0.7  # of font.size
NOTE_SPACING = 1.2  # from line to line, in font sizes
NOTES_SHARE = 0.4  # the most that they take of a figure whose size is fixed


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
            frameon=setting("legend.frameon"),
        )


def legend_beside(axes: Axes, handles: Sequence[Artist], title: str | None = None) -> None:
    frame = setting("legend.frameon")
    axes.legend(
        handles=handles, title=title, loc="upper left", bbox_to_anchor=(1, 1), frameon=frame
    )


def finish(axes: Axes) -> None:
    tidy_ticks(axes.xaxis, axes.yaxis)
    legend_above(axes)


def _characters(figure: Figure, text: str, size: float) -> int:
    """How many of this text's characters fill a line, in the user's font, with room for hinting."""
    width = text_to_path.get_text_width_height_descent(text, FontProperties(size=size), False)[0]
    return max(len(CUT), int(0.86 * 72 * figure.get_figwidth() * len(text) / (width or 1)))


def add_title(figure: Figure, title: str) -> None:
    text, size = plain(title), 1.1 * RC["font.size"]
    lines = textwrap.wrap(text, _characters(figure, text, size))
    figure.suptitle("\n".join(lines), fontsize=size, parse_math=False, usetex=False)


def _make_room_below(figure: Figure, inches: float, grows: bool) -> None:
    share = inches / (figure.get_figheight() + inches * grows)
    figure.set_figheight(figure.get_figheight() + inches * grows)
    engine = figure.get_layout_engine()
    if isinstance(engine, ConstrainedLayoutEngine):
        engine.set(rect=(0, share, 1, 1 - share))
    elif isinstance(engine, TightLayoutEngine):
        engine.set(rect=(0, share, 1, 1))
    else:
        for axes in figure.axes:
            left, bottom, width, height = axes.get_position(original=True).bounds
            axes.set_position((left, share + bottom * (1 - share), width, height * (1 - share)))


def add_notes(figure: Figure, notes: Iterable[str], may_grow: bool) -> None:
    """Small print, so that what was averaged or left out travels with the figure."""
    if not (text := plain(" ".join(filter(None, notes)))):
        return
    size = NOTE_SIZE * RC["font.size"]
    spacing = NOTE_SPACING * size / 72  # in inches
    fitting = int(NOTES_SHARE * figure.get_figheight() / spacing)
    most = 60 if may_grow else max(1, min(10, fitting))
    lines = textwrap.wrap(text, _characters(figure, text, size), max_lines=most, placeholder=CUT)
    if lines[-1].endswith(CUT.strip()):
        warnings.warn(f"the small print does not fit. In full: {text}", stacklevel=2)
    _make_room_below(figure, spacing * (len(lines) + 0.8), may_grow)
    figure.text(
        0.5,
        0.4 * spacing / figure.get_figheight(),
        "\n".join(lines),
        fontsize=size,
        linespacing=NOTE_SPACING,
        alpha=0.7,
        ha="center",
        va="bottom",
        parse_math=False,
        usetex=False,
    )


def rendered(figure: Figure, file_format: str, dpi: float | None) -> bytes:
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    stream = io.BytesIO()
    figure.savefig(stream, format=file_format, dpi=dpi, metadata=undated.get(file_format))
    return stream.getvalue()
