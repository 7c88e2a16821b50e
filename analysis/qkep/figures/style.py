"""The house style, which gives way to whatever the user's matplotlibrc or style sets."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.colors import Colormap
from matplotlib.typing import ColorType

from qkep.errors import Error

STYLE: dict[str, Any] = {
    "axes.titlesize": "medium",
    "figure.figsize": (5.5, 4),
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "savefig.dpi": 250,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "svg.hashsalt": "qkep",
    "agg.path.chunksize": 10000,
}
RELATIVE_SIZES = {"axes.labelsize": 1.1, "legend.fontsize": 0.9}  # times font.size
FONT_SIZES = (
    *("font.size", "axes.labelsize", "axes.titlesize", "xtick.labelsize", "ytick.labelsize"),
    *("legend.fontsize", "legend.title_fontsize", "figure.titlesize", "figure.labelsize"),
)
# Matplotlib types these by each of their keys, which differ between its versions.
RC: Any = matplotlib.rcParams
DEFAULTS: Any = matplotlib.rcParamsDefault


@cache
def _keys_in_matplotlibrc() -> frozenset[str]:
    path = matplotlib.matplotlib_fname()
    return frozenset(matplotlib.rc_params_from_file(path, use_default_template=False))


def _is_chosen(key: str) -> bool:
    """A matplotlibrc may also ask for Matplotlib's default, where the house style differs."""
    return key in _keys_in_matplotlibrc() or RC[key] != DEFAULTS[key]


def setting(key: str) -> Any:
    """The user's value of a key of STYLE, or else the house's."""
    return RC[key] if _is_chosen(key) else STYLE[key]


def _sizes(font_size: float) -> dict[str, float]:
    return {key: factor * font_size for key, factor in RELATIVE_SIZES.items()}


@contextmanager
def house_style(font_size: float | None = None) -> Iterator[None]:
    """Under the user's own settings. A `font_size` scales all text, whoever chose its size."""
    if font_size is not None and not 0 < font_size < float("inf"):
        raise Error(f"font_size is a positive number of points, not {font_size}")
    house = STYLE | _sizes(RC["font.size"])
    if RC["font.family"] == ["serif"]:
        house["mathtext.fontset"] = "dejavuserif"  # or symbols would not match the words
    with matplotlib.rc_context():
        RC.update({key: value for key, value in house.items() if not _is_chosen(key)})
        scale = (font_size or RC["font.size"]) / RC["font.size"]
        RC.update({key: RC[key] * scale for key in FONT_SIZES if isinstance(RC[key], float)})
        yield


@contextmanager
def report_style() -> Iterator[None]:
    """The house style alone, since a report's figures have fixed margins on a white page."""
    with matplotlib.style.context(["default", STYLE, _sizes(DEFAULTS["font.size"])]):
        yield


def ink() -> ColorType:
    """The colour of lines that are no data, which is black unless the style is dark."""
    colour: ColorType = RC["text.color"]
    return colour


def paper() -> ColorType:
    colour: ColorType = RC["axes.facecolor"]
    return colour


def thin() -> float:
    """The width of a line that oscillates or only marks a level."""
    return float(0.7 * RC["lines.linewidth"])


def sequential_colours() -> Colormap:
    return matplotlib.colormaps[RC["image.cmap"]]
