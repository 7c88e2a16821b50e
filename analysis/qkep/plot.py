"""Figures for papers. Each function draws on the Matplotlib axes `ax`, and returns them.

With no `ax` it opens a new pyplot figure. The style is the caller's own, and `style` adds that of
`qkep-analyze`. A figure that leaves out points gives a `MissingWarning`. `small_print` has the
same words for a caption, and `add_notes` writes them under the figure.
"""

from collections.abc import Sequence
from contextlib import AbstractContextManager

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qkep.arrays import row_of_numbers
from qkep.errors import Error
from qkep.figures import canvas, labels
from qkep.figures.histogram import draw_histogram
from qkep.figures.instruments import plot_instruments, plot_reach
from qkep.figures.look import Look
from qkep.figures.notes import notes_of
from qkep.figures.population import draw_background, draw_detections, draw_selection
from qkep.figures.portrait import binary_name, draw_panel, portrait
from qkep.figures.relation import plot_contours, plot_relation
from qkep.figures.shares import draw_marks, draw_share
from qkep.figures.sky import draw_sky, draw_sky_areas
from qkep.figures.style import RC, house_style
from qkep.figures.tracks import draw_tracks
from qkep.stats.bins import BinRules, Rule
from qkep.stats.counting import passing
from qkep.survey import Survey

__all__ = [
    *("contours", "fraction", "histogram", "marks", "reach", "relation", "tracks"),
    *("chirp", "modes", "orbit", "separation", "spectrum", "strain", "track", "waveform"),
    *("background", "detections", "merger", "point", "selection", "sky", "sky_areas"),
    *("channels", "tilts"),
    *("add_notes", "axis_label", "small_print", "style"),
]

Levels = float | Sequence[float]


def _pyplot_figure(*size: float) -> Figure:
    import matplotlib.pyplot

    return matplotlib.pyplot.figure(
        figsize=(size[0], size[1]) if size else None, layout="constrained"
    )


def _axes(ax: Axes | None) -> Axes:
    return _pyplot_figure().add_subplot() if ax is None else ax


def _levels(name: str, levels: Levels, survey: Survey, column: str | None) -> list[float]:
    """In the column's unit; with no column, they are pure numbers."""
    unit = survey._view.source.columns[column].units if column else "1"
    return [float(level) for level in row_of_numbers(name, levels, unit)]


def _limits(clim: Levels | None, survey: Survey, column: str | None) -> tuple[float, float] | None:
    if clim is None:
        return None
    low, high = _levels("clim", clim, survey, column)
    return low, high


def relation(
    survey: Survey,
    column: str,
    against: str | Sequence[str],
    *,
    ax: Axes | None = None,
    statistic: str = "",
    band: tuple[float, float] | None = None,
    bins: BinRules = None,
    curves: bool = False,
    contours: Levels = (),
    scale: str = "auto",
    clim: tuple[float, float] | None = None,
    label: str = "",
) -> Axes:
    """A column against one other as a line, or against two as a map or as `curves`.

    `statistic` is mean, median, std, min, max or count; by default the median of a column that
    spans decades, and else the mean. `band` is two quantiles, and `label` is for a line's legend.
    A column of the detectors, such as `detector_snr`, has a curve for each.
    """
    levels, limits = _levels("contours", contours, survey, column), _limits(clim, survey, column)
    view, look = survey._view, Look(statistic, scale, curves, band, levels, limits)
    found, ax = view.source.columns.plottable(column), _axes(ax)
    if found.along:
        plot_instruments(ax, view, found, against, bins, look)
    else:
        plot_relation(ax, view, found, against, bins, look, label)
    return ax


def sky(
    survey: Survey,
    column: str | None = None,
    *,
    ax: Axes | None = None,
    statistic: str = "",
    bins: BinRules = None,
    scale: str = "auto",
) -> Axes:
    """A map of a column over `ra` and `dec`; by default the first network's optimal SNR."""
    draw_sky(ax := _axes(ax), survey._view, column, bins, Look(statistic, scale))
    return ax


def sky_areas(
    survey: Survey,
    *,
    ax: Axes | None = None,
    statistic: str = "",
    bins: BinRules = None,
    scale: str = "auto",
) -> Axes:
    """`sky_area_90` against the SNR in the Fisher matrix's network."""
    draw_sky_areas(ax := _axes(ax), survey._view, bins, Look(statistic, scale))
    return ax


def reach(
    survey: Survey,
    against: str | Sequence[str] = (),
    *,
    ax: Axes | None = None,
    statistic: str = "",
    bins: BinRules = None,
    scale: str = "auto",
) -> Axes:
    """`reach_redshift` with a curve for each detector, by default against the source's mass.

    Each value or bin of a second column has its own kind of dash.
    """
    look, ax = Look(statistic, scale), _axes(ax)
    plot_reach(ax, survey._view, against, bins, look)
    return ax


def fraction(
    survey: Survey,
    column: str,
    against: str | Sequence[str] = (),
    *,
    above: float | None = None,
    below: float | None = None,
    ax: Axes | None = None,
    bins: BinRules = None,
    curves: bool = False,
    contours: Levels = (),
    label: str = "",
) -> Axes:
    """The fraction of points at or past a threshold, against one or two columns.

    Against none, it is the fraction past every value, with that at the threshold marked.
    Hatching spans what the points that are left out allow.
    """
    view, look = (
        survey._view,
        Look(curves=curves, contours=_levels("contours", contours, survey, None)),
    )
    columns = view.source.columns
    found = columns.plottable(column) if len(against) else columns.numeric(column)
    indicator, ax = passing(found, above, below), _axes(ax)
    if not len(against):
        if bins is not None or curves or look.contours:
            raise Error("bins, curves and contours need a column to plot against")
        draw_share(ax, view, indicator, look.scale, label)
    elif indicator.along:
        plot_instruments(ax, view, indicator, against, bins, look)
    else:
        plot_relation(ax, view, indicator, against, bins, look, label)
    return ax


def contours(
    survey: Survey,
    column: str,
    against: Sequence[str],
    levels: Levels,
    *,
    ax: Axes | None = None,
    statistic: str = "",
    bins: BinRules = None,
) -> Axes:
    """The contours of a column alone, as over the map of another."""
    view, look = survey._view, Look(statistic, contours=_levels("levels", levels, survey, column))
    found, ax = view.source.columns.numeric(column), _axes(ax)
    plot_contours(ax, view, found, against, bins, look)
    return ax


def histogram(
    survey: Survey,
    column: str,
    *,
    ax: Axes | None = None,
    bins: Rule = None,
    cumulative: bool = False,
    contours: Levels = (),
    scale: str = "auto",
    label: str = "",
) -> Axes:
    """The points, or their weight, in bins of a column; if `cumulative`, from each bin up."""
    view, look = (
        survey._view,
        Look(scale=scale, contours=_levels("contours", contours, survey, column)),
    )
    found, ax = view.source.columns.numeric(column), _axes(ax)
    draw_histogram(ax, view, found, bins, look, cumulative, label)
    return ax


def tracks(
    survey: Survey,
    column: str = "e_t",
    *,
    ax: Axes | None = None,
    colour: str | None = None,
    bins: int | None = None,
    scale: str = "auto",
    clim: tuple[float, float] | None = None,
) -> Axes:
    """A column of the track against frequency: a line for each point, shaded by `colour`.

    With weights, `bins` or over 4,096 points, it is a map of the tracks' density.
    """
    look, ax = Look(scale=scale, colour_limits=_limits(clim, survey, colour)), _axes(ax)
    draw_tracks(ax, survey._view, column, colour, bins, look)
    return ax


def marks(survey: Survey, *, ax: Axes | None = None, scale: str = "auto") -> Axes:
    """For each mark, the fraction of the points that reach it with at least each eccentricity."""
    look, ax = Look(scale=scale), _axes(ax)
    draw_marks(ax, survey._view, look.scale)
    return ax


def detections(
    survey: Survey,
    networks: str | Sequence[str] = (),
    by: str | None = None,
    *,
    ax: Axes | None = None,
    bins: Rule = None,
) -> Axes:
    """Detections per year beside all mergers, by a column or in all; by default in each network."""
    names, ax = [networks] if isinstance(networks, str) else networks, _axes(ax)
    draw_detections(ax, survey._view, names, by, bins)
    return ax


def selection(
    survey: Survey, network: str | None = None, *, ax: Axes | None = None, bins: Rule = None
) -> Axes:
    """A network's mean detection probability against the source's total mass and its redshift."""
    draw_selection(ax := _axes(ax), survey._view, network, bins)
    return ax


def background(
    survey: Survey, by: str | None = None, *, ax: Axes | None = None, bins: Rule = None
) -> Axes:
    """The population's Ω_gw with its sampling error, in all or with a curve for each bin."""
    draw_background(ax := _axes(ax), survey._view, by, bins)
    return ax


def _panel(kind: str, point: xr.Dataset, ax: Axes | None, named: bool) -> Axes:
    ax = _axes(ax)
    draw_panel(ax, point, kind)
    if named:
        characters = 150 * ax.bbox.width / ax.figure.dpi / RC["font.size"]
        pad = 2.2 * RC["font.size"] if ax.get_legend() else None
        ax.set_title(binary_name(point, characters), fontsize="small", pad=pad, usetex=False)
    return ax


def orbit(point: xr.Dataset, *, ax: Axes | None = None, named: bool = True) -> Axes:
    """The orbit of a `Survey.point`, in its plane. With `named`, the title names the binary."""
    return _panel("orbit", point, ax, named)


def separation(point: xr.Dataset, *, ax: Axes | None = None, named: bool = True) -> Axes:
    """The separation of a `Survey.point` against time."""
    return _panel("separation", point, ax, named)


def waveform(point: xr.Dataset, *, ax: Axes | None = None, named: bool = True) -> Axes:
    """Both polarisations of a `Survey.point` against time."""
    return _panel("waveform", point, ax, named)


def modes(point: xr.Dataset, *, ax: Axes | None = None, named: bool = True) -> Axes:
    """The amplitudes of the strongest modes of a `Survey.point` against time."""
    return _panel("modes", point, ax, named)


def channels(point: xr.Dataset, *, ax: Axes | None = None, named: bool = True) -> Axes:
    """The strain of a `Survey.point` in each channel of its study's detectors, against time."""
    return _panel("channels", point, ax, named)


def spectrum(point: xr.Dataset, *, ax: Axes | None = None, named: bool = True) -> Axes:
    """The power in each line of a `Survey.point`."""
    return _panel("spectrum", point, ax, named)


def track(point: xr.Dataset, *, ax: Axes | None = None, named: bool = True) -> Axes:
    """The eccentricity of a `Survey.point` against frequency, with its marks."""
    return _panel("track", point, ax, named)


def chirp(point: xr.Dataset, *, ax: Axes | None = None, named: bool = True) -> Axes:
    """The frequency of a `Survey.point` against the time to its end, or its merger's peak."""
    return _panel("chirp", point, ax, named)


def tilts(point: xr.Dataset, *, ax: Axes | None = None, named: bool = True) -> Axes:
    """The tilts of the precessing spins of a `Survey.point` against frequency."""
    return _panel("tilts", point, ax, named)


def merger(point: xr.Dataset, *, ax: Axes | None = None, named: bool = True) -> Axes:
    """The last orbits and the ringdown of a `Survey.point`, against the time from the peak."""
    return _panel("merger", point, ax, named)


def strain(point: xr.Dataset, *, ax: Axes | None = None, named: bool = True) -> Axes:
    """The characteristic strain of a `Survey.point`, over the noise of its study's detectors."""
    return _panel("strain", point, ax, named)


def point(
    survey: Survey,
    index: int,
    panels: str | Sequence[str] = (),
    *,
    size: tuple[float, float] | None = None,
    named: bool = True,
    notes: bool = True,
) -> Figure:
    """A new figure of point number `index`, as `qkep-analyze plot --point` draws it.

    `panels` names some of the functions from `orbit` to `strain`; by default it has all that the
    file holds values for. `size` is in inches. With `named`, the title names the binary, and with
    `notes`, the small print is under the panels.
    """
    kinds = [panels] if isinstance(panels, str) else panels
    figure = portrait(survey._view.source, index, kinds, size, named, _pyplot_figure)
    if notes:
        canvas.add_notes(figure, notes_of(figure.axes), may_grow=size is None)
    return figure


def style(font_size: float | None = None) -> AbstractContextManager[None]:
    """The style of `qkep-analyze`, for a `with` block in which figures are drawn and saved.

    Whatever your matplotlibrc, your style or `rcParams` sets is kept. `font_size`, in points,
    scales all text, the small print included.
    """
    return house_style(font_size)


def axis_label(survey: Survey, column: str) -> str:
    """The typeset label of a column, with its unit, for a figure of your own."""
    return labels.label(survey._view.source.columns[column])


def add_notes(figure: Figure) -> None:
    """Writes the small print of all the figure's axes under them. The figure grows to hold it.

    Call it once, after the last of the drawing.
    """
    canvas.add_notes(figure, notes_of(figure.axes), may_grow=True)


def small_print(ax: Axes) -> str:
    """For a caption: what was averaged, selected, weighted or left out on these axes."""
    return " ".join(notes_of([ax]))
