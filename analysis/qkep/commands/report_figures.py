"""Chooses and draws the figures of a report."""

import base64
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from qkep.figures.canvas import framed_figure, new_figure, rendered
from qkep.figures.histogram import draw_histogram
from qkep.figures.instruments import DASHES, plot_instruments, plot_reach, varied_mass
from qkep.figures.look import Look
from qkep.figures.notes import REACH, notes_of
from qkep.figures.portrait import NothingToDraw, has_portraits, portrait
from qkep.figures.relation import (
    SMOOTH_FILL,
    draw_relation,
    draw_rows,
    named_rows,
    plot_bins,
    row_bins,
)
from qkep.figures.shares import draw_marks
from qkep.figures.sky import NETWORK_SNR, SKY_AREA, draw_sky, draw_sky_areas
from qkep.figures.tracks import draw_tracks
from qkep.reading.columns import ROW, Column
from qkep.reading.view import View
from qkep.stats.binned import Request, binned
from qkep.stats.bins import Bins
from qkep.stats.counting import passing
from qkep.stats.moments import summarise
from qkep.stats.sensitivity import matters

MOST_PROFILES = 3
MOST_CURVES = 6
DPI = 130


@dataclass(frozen=True)
class Picture:
    png_base64: str
    width: int  # on the page
    caption: str
    note: str


def picture_of(figure: Figure, caption: str) -> Picture:
    png = base64.b64encode(rendered(figure, "png", DPI)).decode()
    return Picture(png, round(figure.get_figwidth() * 96), caption, " ".join(notes_of(figure.axes)))


def _leading(ranking: pd.DataFrame, all_bins: dict[str, Bins]) -> list[Bins]:
    """By total share where there is one, since a parameter may act through others alone."""
    # With too few points to rank them, two parameters can still be shown: that chooses nothing.
    unranked = ranking["first_order"].isna() & (len(all_bins) <= 2)
    ranking = ranking[matters(ranking) | unranked]
    shares = ranking["total"].fillna(ranking["first_order"])
    order = shares.sort_values(ascending=False, kind="stable").index
    return [all_bins[name] for name in order if name in all_bins][:MOST_PROFILES]


def _levels_within(view: View, column: Column, threshold: float | None) -> list[float]:
    span = summarise(view, column)
    return [threshold] if threshold is not None and span.min < threshold < span.max else []


def histogram_picture(view: View, column: Column, threshold: float | None) -> Picture:
    figure = framed_figure(4.2, 3.6, left=0.9, right=0.3)
    look = Look(contours=_levels_within(view, column, threshold))
    draw_histogram(figure.add_subplot(), view, column, None, look, cumulative=False)
    return picture_of(figure, f"The distribution of {column.name}")


def _pair_look(view: View, column: Column, pair: list[Bins], levels: list[float]) -> Look:
    few = all(bins.edges is None for bins in pair) and len(pair[1]) <= MOST_CURVES
    # An error map is read as a bound, so it shows the worst of each cell.
    pooled = summarise(view, column).count > len(pair[0]) * len(pair[1])
    worst = column.name == "abs_advance_error" and pooled
    on_axes = all(view.source.design.axis(bins.column.name) for bins in pair)
    # A few scattered points are better seen as dots than through the contours of sparse bins.
    drawable = min(map(len, pair)) > 1 and (pooled or on_axes)
    return Look("max" if worst else "", curves=few, contours=levels if drawable else ())


def _plans(
    view: View, column: Column, leading: list[Bins], threshold: float | None
) -> list[tuple[Request, Look]]:
    """The two leading parameters together, each one alone, and the fraction past the threshold."""
    levels, points = _levels_within(view, column, threshold), summarise(view, column).count
    if levels:
        leading = [plot_bins(view, bins.column, points, fill=SMOOTH_FILL) for bins in leading]
    plans = [(column, [bins], Look(contours=levels)) for bins in leading]
    if len(pair := sorted(leading[:2], key=len, reverse=True)) == 2:
        plans.insert(0, (column, pair, _pair_look(view, column, pair, levels)))
    if levels and leading and points >= SMOOTH_FILL * len(leading[0]) / 5:
        plans.append((passing(column, threshold, None), leading[:1], Look()))
    return [(look.request(view, shown, bins), look) for shown, bins, look in plans]


def _relation(view: View, table: xr.Dataset, request: Request, look: Look) -> Picture:
    column, bins = request.column, request.axes
    figure = framed_figure(3.4, 2.8, left=1, right=0.2)
    if len(bins) == 2:
        figure = framed_figure(5.6, 3.6, left=1, right=1.3 if look.curves else 0.6)
    draw_relation(figure.add_subplot(), view, table, column, bins, look)
    if column.within:
        figure.axes[0].set_ylabel("fraction")
    name = f"{column.name} ≥ {column.within[0]:g}" if column.within else column.name
    return picture_of(figure, f"{name} against {' and '.join(along.column.name for along in bins)}")


def _catalogue(
    view: View, table: xr.Dataset, column: Column, names: dict[int, str], look: Look
) -> Picture:
    figure = framed_figure(5.2, 1.2 + 0.18 * len(names), left=2, right=0.3)
    draw_rows(figure.add_subplot(), view, table, column, names, look)
    return picture_of(figure, f"{column.name} by catalogue row")


def relation_pictures(
    view: View,
    rankings: dict[Column, pd.DataFrame],
    thresholds: dict[Column, float | None],
    parameters: Sequence[Column],
) -> dict[Column, list[Picture]]:
    names = named_rows(view) if ROW in parameters else None
    points = max((summarise(view, column).count for column in rankings), default=0)
    all_bins = {p.name: plot_bins(view, p, points) for p in parameters if p != ROW}
    plans: list[tuple[Column, Request, Look]] = []
    for column, ranking in rankings.items():
        if len(ranking) and names:
            look = Look(contours=_levels_within(view, column, thresholds[column]))
            plans.append((column, look.request(view, column, [row_bins(view, names)]), look))
        leading = _leading(ranking, all_bins)
        plans += [(column, *plan) for plan in _plans(view, column, leading, thresholds[column])]
    pictures: dict[Column, list[Picture]] = {column: [] for column in rankings}
    tables = binned(view, [request for _, request, _ in plans])
    for (column, request, look), table in zip(plans, tables, strict=True):
        if names and request.axes[0].column == ROW:
            pictures[column].append(_catalogue(view, table, column, names, look))
        elif table["count"].any():
            pictures[column].append(_relation(view, table, request, look))
    return pictures


def inspiral_pictures(view: View) -> list[Picture]:
    columns, pictures = view.source.columns, []
    if "track/e_t" in columns and summarise(view, columns["elements/e_t"]).count > 1:
        figure = new_figure(5.6, 3.8)
        draw_tracks(figure.add_subplot(), view, "e_t", None, None, Look())
        pictures.append(picture_of(figure, "The eccentricity along each track"))
    if any(summarise(view, column).count > 1 for column in columns.at_marks()):
        figure = new_figure(4.8, 3.8)
        draw_marks(figure.add_subplot(), view, "auto")
        pictures.append(picture_of(figure, "The eccentricity at the marks"))
    return pictures


def detector_pictures(view: View, parameters: Sequence[Column]) -> list[Picture]:
    """Against a mass, or else the first parameter; and a short list's values as dashes."""
    columns, design, pictures = view.source.columns, view.source.design, []
    names = [parameter.name for parameter in parameters if parameter != ROW]
    first = varied_mass(view) or next(iter(names), None)
    if not view.source.instruments or not first:
        return []
    axes = [axis for name in names if name != first and (axis := design.axis(name))]
    short = [a.name for a in axes if a.values is not None and a.length <= len(DASHES)]
    against = [first, *short[:1]]
    for path in (REACH, "detection/detector_snr"):
        if any(summarise(view, part).count for part in columns.parts_of(path)):
            figure = new_figure(6.2, 3.8)
            if path == REACH:
                plot_reach(figure.add_subplot(), view, against, None, Look())
            else:
                plot_instruments(figure.add_subplot(), view, columns[path], against, None, Look())
            caption = f"{columns[path].name} against {' and '.join(against)}"
            pictures.append(picture_of(figure, caption))
    return pictures + _sky_pictures(view, names)


def _sky_pictures(view: View, varied: Sequence[str]) -> list[Picture]:
    columns, pictures = view.source.columns, []
    snrs = columns.parts_of(NETWORK_SNR)
    covers_sky = "ra" in varied and {"dec", "sin_dec"} & set(varied)
    if covers_sky and snrs and summarise(view, snrs[0]).count > 1:
        figure = new_figure(6.2, 3.8)
        draw_sky(figure.add_subplot(), view, None, None, Look())
        pictures.append(picture_of(figure, f"{snrs[0].name} over the sky"))
    if SKY_AREA in columns and summarise(view, columns[SKY_AREA]).count > 1:
        figure = new_figure(4.8, 3.8)
        draw_sky_areas(figure.add_subplot(), view, None, Look())
        pictures.append(picture_of(figure, "The sky area against the network's SNR"))
    return pictures


def _example_points(view: View) -> list[int]:
    """Points of the lowest, a middling and the highest eccentricity."""
    columns = view.source.columns
    if "spectrum/luminosity" in columns:
        with_lines = view.narrowed({"spectrum/luminosity": slice(np.finfo(float).tiny, None)})
        if summarise(with_lines, columns["elements/e_t"]).count:
            view = with_lines
        elif view.source.widths.keys() <= {"line", "mark"}:
            return []
    span = summarise(view, columns["elements/e_t"])
    nearest = dict.fromkeys((span.min, (span.min + span.max) / 2, span.max), (np.inf, -1))
    for block in view.blocks() if span.count else ():
        for target, best in nearest.items():
            distance = np.nan_to_num(
                np.abs(block.numbers(columns["elements/e_t"]) - target), nan=np.inf
            )
            nearest[target] = min(best, (distance.min(), block.start + int(distance.argmin())))
    return list(dict.fromkeys(point for _, point in nearest.values() if point >= 0))


def _point_caption(view: View, index: int, parameters: Sequence[Column]) -> str:
    block, columns = view.block(index, index + 1), view.source.columns
    parts = [str(block.values(columns["name"])[0])] if "name" in columns else []
    parts += [f"{p.name} = {block.values(p)[0]:.6g}" for p in parameters if p != ROW]
    return f"Point {index}" + ": " * bool(parts) + ", ".join(parts)


def example_pictures(view: View, parameters: Sequence[Column]) -> list[Picture]:
    pictures = []
    for index in _example_points(view) if has_portraits(view.source) else []:
        with suppress(NothingToDraw):  # a signal may lie wholly outside its series
            figure = portrait(view.source, index)
            pictures.append(picture_of(figure, _point_caption(view, index, parameters)))
    return pictures
