"""The options of qkep-analyze plot, and which of them go together."""

import argparse
import math
from collections.abc import Callable

from qkep.errors import Error

# Not taken from the figures' modules, since importing Matplotlib would slow every command.
STATISTICS = ("mean", "median", "std", "min", "max", "count")
PANELS = (
    *("orbit", "separation", "waveform", "modes", "channels", "merger"),
    *("spectrum", "track", "chirp", "tilts", "strain"),
)
MOST_PIXELS = 2 * 10**8

OF_AXES = ("xlabel", "ylabel", "xlim", "ylim", "xscale", "yscale")
OF_COLOURS = ("clabel", "clim")
OF_RELATIONS = ("against", "curves", "statistic", "band", "above", "below")
OF_STATISTICS = ("histogram", "cumulative", "contours", *OF_RELATIONS)
OF_COLUMNS = (
    *("column", "tracks", "marks", "reach", "sky", "sky_areas", "colour", "bins", "weights"),
    *(*OF_STATISTICS, *OF_COLOURS),
)


def _within(low: float, high: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not low <= float(text) <= high:
            raise argparse.ArgumentTypeError(f"{text} is not from {low:g} to {high:g}")
        return float(text)

    return number


def _add_content(plot: argparse.ArgumentParser) -> None:
    add = plot.add_argument_group("what to draw").add_argument
    add("--against", nargs="+", metavar="COLUMN", help="one column, or two for a map")
    add("--histogram", action="store_true", help="the column's distribution")
    add("--cumulative", action="store_true", help="a histogram of the points from each value up")
    add("--tracks", action="store_true", help="e_t, or the COLUMN, along every point's track")
    add("--colour", "--color", metavar="COLUMN", help="of each track (default: e_t at t = 0)")
    add("--marks", action="store_true", help="the distribution of e_t at each mark")
    add("--reach", action="store_true", help="each detector's reach, by default against mass")
    add("--sky", action="store_true", help="the network's SNR, or the COLUMN, over the sky")
    add("--sky-areas", action="store_true", help="each point's sky area against its SNR")
    add("--panel", choices=PANELS, help="one panel of a point's figure")
    add("--curves", action="store_true", help="a family of curves, not a map")
    add(
        "--statistic",
        choices=STATISTICS,
        default="",
        help="of the points in a bin (default: the median if they span decades, else the mean)",
    )
    add("--band", nargs=2, type=float, metavar="Q", help="shade between these two quantiles")
    add(
        "--above",
        type=float,
        metavar="VALUE",
        help="the fraction of points at or above this; without --against, it is printed too",
    )
    add("--below", type=float, metavar="VALUE", help="the fraction of points at or below this")
    add("--contours", nargs="+", type=float, default=(), metavar="VALUE", help="lines at these")
    add("--bins", type=int, metavar="N", help="bins along each column")
    add("--scale", choices=("auto", "linear", "log"), default="auto", help="of the plotted column")


def add_figure_options(group: argparse._ArgumentGroup) -> None:
    """Those of every command that draws a figure."""
    add = group.add_argument
    add("--size", nargs=2, type=_within(1, 100), metavar=("WIDTH", "HEIGHT"), help="in inches")
    add(
        "--font-size",
        type=_within(4, 72),
        metavar="POINTS",
        help="default: your matplotlibrc's, or 10",
    )
    add("--dpi", type=_within(30, 2400), help="default: your matplotlibrc's, or 250")
    add("--title", help="plain text above the figure")
    add("--no-notes", action="store_true", help="leave out the small print")


def _add_looks(plot: argparse.ArgumentParser) -> None:
    group = plot.add_argument_group("how it looks")
    add_figure_options(group)
    add = group.add_argument
    for letter, what in (("x", "x axis"), ("y", "y axis"), ("c", "colour bar")):
        add(f"--{letter}label", metavar="TEXT", help=f"of the {what}; may hold $mathtext$")
        add(f"--{letter}lim", nargs=2, type=float, metavar=("LOW", "HIGH"), help=f"of the {what}")
    for letter in "xy":
        add(f"--{letter}scale", choices=("linear", "log"), help="it does not change the bins")


def add_plot_options(plot: argparse.ArgumentParser) -> None:
    plot.add_argument("column", nargs="?", metavar="COLUMN", help="what to plot")
    _add_content(plot)
    _add_looks(plot)


def _refuse(options: argparse.Namespace, names: tuple[str, ...], reason: str) -> None:
    for name in names:
        value = getattr(options, name)
        if value is not None and value is not False and value not in ("", ()):
            raise Error(
                f"{'COLUMN' if name == 'column' else '--' + name.replace('_', '-')} {reason}"
            )


def is_share(options: argparse.Namespace) -> bool:
    """Whether the figure is of one fraction, that of all the selected points."""
    has_threshold = options.above is not None or options.below is not None
    return bool(options.column and has_threshold and not (options.against or options.histogram))


def _check_column_plot(options: argparse.Namespace) -> None:
    _refuse(options, ("panel",), "needs --point")
    if options.sky or options.sky_areas:
        kinds = ("tracks", "marks", "reach", "colour", "histogram", "cumulative", "against")
        own = ("sky_areas", "band") if options.sky else ("column", *OF_COLOURS)
        reason = f"does not apply to {'--sky' if options.sky else '--sky-areas'}"
        _refuse(options, (*kinds, "curves", "above", "below", *own), reason)
        return
    if options.reach:
        others = (
            "column",
            "tracks",
            "marks",
            "colour",
            "histogram",
            "cumulative",
            "above",
            "below",
        )
        _refuse(options, (*others, *OF_COLOURS), "does not apply to --reach")
        return
    if options.tracks:
        _refuse(options, ("marks", *OF_STATISTICS), "does not apply to --tracks")
        return
    _refuse(options, ("colour",), "needs --tracks")
    if options.marks:
        _refuse(
            options, ("column", "bins", *OF_STATISTICS, *OF_COLOURS), "does not apply to --marks"
        )
        return
    dimensions = len(options.against or ())
    if is_share(options):
        others = ("curves", "statistic", "band", "bins", "contours", "cumulative", *OF_COLOURS)
        _refuse(options, others, "does not apply to a fraction without --against")
        return
    if options.column is None or not (options.histogram or dimensions in (1, 2)):
        raise Error(
            "plot needs a COLUMN --against one or two others, --histogram, --tracks, --marks, "
            "--reach, --sky, --sky-areas, --point, --above or --below"
        )
    if options.histogram:
        _refuse(options, (*OF_RELATIONS, *OF_COLOURS), "does not apply to --histogram")
        return
    _refuse(options, ("cumulative",), "needs --histogram")
    if options.curves and dimensions != 2:
        raise Error("--curves needs two columns after --against")
    if options.curves or dimensions == 1:
        _refuse(options, OF_COLOURS, "needs a map, which has a colour bar")
    if options.above is not None or options.below is not None:
        _refuse(options, ("statistic", "band"), "does not apply to a fraction")


def check_figure(options: argparse.Namespace) -> None:
    if math.prod(options.size or (9, 8)) * (options.dpi or 250) ** 2 > MOST_PIXELS:
        raise Error("the figure would have too many pixels; lower --size or --dpi")


def check_plot(options: argparse.Namespace) -> None:
    for name in ("xlim", "ylim", "clim"):
        limits = getattr(options, name)
        if limits and (limits[0] == limits[1] or not all(map(math.isfinite, limits))):
            raise Error(f"--{name} takes two different, finite numbers")
    if options.point is None:
        _check_column_plot(options)
        return
    _refuse(options, OF_COLUMNS, "does not apply to --point, which draws one point")
    if options.scale != "auto":
        raise Error("--scale does not apply to --point, which draws one point")
    if not options.panel:
        _refuse(options, OF_AXES, "needs --panel, since a point's figure has several axes")
