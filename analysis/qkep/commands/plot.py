"""qkep-analyze plot."""

from argparse import Namespace

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qkep.commands.arguments import chosen_point
from qkep.commands.figure_file import sized_figure
from qkep.commands.plot_arguments import is_share
from qkep.errors import Error
from qkep.figures.histogram import draw_histogram
from qkep.figures.instruments import plot_instruments, plot_reach
from qkep.figures.labels import typesettable
from qkep.figures.look import Look
from qkep.figures.portrait import portrait
from qkep.figures.relation import plot_relation
from qkep.figures.shares import draw_marks, draw_share
from qkep.figures.sky import draw_sky, draw_sky_areas
from qkep.figures.style import RC
from qkep.figures.ticks import tidy_ticks
from qkep.figures.tracks import draw_tracks
from qkep.reading.view import View
from qkep.stats.counting import passing


def _column_figure(view: View, options: Namespace) -> Figure:
    columns = view.source.columns
    column = (columns.plottable if options.against else columns.numeric)(options.column)
    if options.above is not None or options.below is not None:
        column = passing(column, options.above, options.below)
    look = Look(
        options.statistic,
        options.scale,
        options.curves,
        options.band,
        options.contours,
        options.clim,
    )
    figure = sized_figure(options)
    axes = figure.add_subplot()
    if options.histogram:
        draw_histogram(axes, view, column, options.bins, look, options.cumulative)
        return figure
    if is_share(options):
        draw_share(axes, view, column, look.scale)
        return figure
    if column.along:
        if options.clabel is not None or options.clim:
            raise Error(f"{column.name} has a curve for each detector, and so no colour bar")
        plot_instruments(axes, view, column, options.against, options.bins, look)
        return figure
    plot_relation(axes, view, column, options.against, options.bins, look)
    if not options.size and view.source.columns[options.against[0]].is_text:
        figure.set_figheight((1.2 + 0.18 * len(axes.get_yticks())) * RC["font.size"] / 10)
    return figure


def _inspirals_figure(view: View, options: Namespace) -> Figure:
    figure = sized_figure(options)
    axes, look = figure.add_subplot(), Look(scale=options.scale, colour_limits=options.clim)
    if options.marks:
        draw_marks(axes, view, look.scale)
        return figure
    draw_tracks(axes, view, options.column or "e_t", options.colour, options.bins, look)
    if options.clabel is not None and len(figure.axes) == 1:
        raise Error("--clabel needs a colour bar, which these tracks get from --colour")
    return figure


def _reach_figure(view: View, options: Namespace) -> Figure:
    figure = sized_figure(options, 6.5 / 5.5)
    look = Look(options.statistic, options.scale, band=options.band, contours=options.contours)
    plot_reach(figure.add_subplot(), view, options.against or (), options.bins, look)
    return figure


def _sky_figure(view: View, options: Namespace) -> Figure:
    figure = sized_figure(options)
    look = Look(
        options.statistic, options.scale, False, options.band, options.contours, options.clim
    )
    if options.sky:
        draw_sky(figure.add_subplot(), view, options.column, options.bins, look)
    else:
        draw_sky_areas(figure.add_subplot(), view, options.bins, look)
    return figure


def _adjust_axis(axes: Axes, letter: str, options: Namespace) -> None:
    text, limits, scale = (getattr(options, letter + what) for what in ("label", "lim", "scale"))
    axis = getattr(axes, f"{letter}axis")
    if text is not None:
        axis.set_label_text(typesettable(text))
    if scale:
        if scale == "log" and axis.get_data_interval()[1] <= 0:
            raise Error(f"--{letter}scale log cannot show values that are not positive")
        axes.set(**{f"{letter}scale": scale})
        tidy_ticks(axis)
    if limits:
        if axis.get_scale() == "log" and min(limits) <= 0:
            raise Error(f"--{letter}lim must be positive on a logarithmic axis")
        axes.set(**{f"{letter}lim": limits})


def _adjust(figure: Figure, options: Namespace) -> None:
    for letter in "xy":
        _adjust_axis(figure.axes[0], letter, options)
    if options.clabel is not None:
        figure.axes[-1].set_ylabel(typesettable(options.clabel))


def plot(view: View, options: Namespace) -> Figure:
    if options.tracks or options.marks:
        figure = _inspirals_figure(view, options)
    elif options.sky or options.sky_areas:
        figure = _sky_figure(view, options)
    elif options.reach:
        figure = _reach_figure(view, options)
    elif options.point is None:
        figure = _column_figure(view, options)
    else:
        panels = [options.panel] if options.panel else []
        index, named = chosen_point(view, options), options.title is None
        figure = portrait(view.source, index, panels, options.size, named)
    _adjust(figure, options)
    return figure
