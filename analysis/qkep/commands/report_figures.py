"""Chooses and draws the figures of a report."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from qkep.figures.canvas import framed_figure, rendered
from qkep.figures.portrait import has_portraits, portrait
from qkep.figures.relation import Look, draw_relation, draw_rows, named_rows, plot_bins, row_bins
from qkep.reading.columns import ABS_ERROR, ROW, Column
from qkep.reading.view import View
from qkep.stats.binned import Request, binned
from qkep.stats.bins import Bins
from qkep.stats.moments import summarise

MOST_PROFILES = 3
MOST_CURVES = 6
DPI = 130


@dataclass(frozen=True)
class Picture:
    png_base64: str
    width: int  # on the page
    caption: str
    note: str


def _picture(figure: Figure, caption: str, note: str = "") -> Picture:
    png = base64.b64encode(rendered(figure, "png", DPI)).decode()
    return Picture(png, round(figure.get_figwidth() * 96), caption, note)


def _leading(ranking: pd.DataFrame, all_bins: dict[str, Bins]) -> list[Bins]:
    """By total share where there is one, since a parameter may act through others alone."""
    shares = ranking["total"].fillna(ranking["first_order"])
    order = shares.sort_values(ascending=False, kind="stable").index
    return [all_bins[name] for name in order if name in all_bins][:MOST_PROFILES]


def _layouts(leading: list[Bins]) -> list[list[Bins]]:
    """The two leading parameters together, then each other one alone."""
    pair = sorted(leading[:2], key=len, reverse=True)
    return [pair] * bool(pair) + [[bins] for bins in leading[2:]]


def profile_of(table: xr.Dataset, name: str) -> xr.Dataset:
    """Pools the other axis of a map, which saves binning the points again."""
    others = [axis for axis in table["count"].dims if axis != name]
    count = table["count"].sum(others)
    return xr.Dataset(
        {
            "count": count,
            "mean": (table["mean"] * table["count"]).sum(others) / count.where(count > 0),
            "min": table["min"].fillna(np.inf).min(others).where(count > 0),
            "max": table["max"].fillna(-np.inf).max(others).where(count > 0),
        }
    )


def _relation(view: View, table: xr.Dataset, column: Column, bins: Sequence[Bins]) -> Picture:
    is_pair = len(bins) == 2
    few = is_pair and bins[1].edges is None and len(bins[1]) <= MOST_CURVES
    # An error map is read as a bound, so it shows the worst of each cell.
    worst = is_pair and column == ABS_ERROR and table["count"].max() > 1
    look = Look("max" if worst else "", curves=few and bins[0].edges is None)
    figure = framed_figure(3.8, 2.8, left=1, right=0.2)
    if is_pair:
        figure = framed_figure(5.6, 3.6, left=1, right=1.3 if look.curves else 0.6)
    note = draw_relation(figure.add_subplot(), view, table, column, bins, look)
    against = " and ".join(along.column.name for along in bins)
    return _picture(figure, f"{column.name} against {against}", note)


def _catalogue(table: xr.Dataset, column: Column, names: dict[int, str]) -> Picture:
    figure = framed_figure(5.2, 1.2 + 0.18 * len(names), left=2, right=0.3)
    note = draw_rows(figure.add_subplot(), table, column, names, "auto")
    return _picture(figure, f"{column.name} by catalogue row", note)


def relation_pictures(
    view: View, rankings: dict[Column, pd.DataFrame], parameters: Sequence[Column], points: int
) -> dict[Column, list[Picture]]:
    names = named_rows(view) if ROW in parameters else None
    all_bins = {p.name: plot_bins(view, p, points) for p in parameters if p != ROW}
    requests: list[Request] = []
    for column, ranking in rankings.items():
        if len(ranking):
            requests += [(column, [row_bins(view, names)])] if names else []
            requests += [(column, bins) for bins in _layouts(_leading(ranking, all_bins))]
    pictures: dict[Column, list[Picture]] = {column: [] for column in rankings}
    for (column, bins), table in zip(requests, binned(view, requests), strict=True):
        if names and bins[0].column == ROW:
            pictures[column].append(_catalogue(table, column, names))
        elif table["count"].any():
            pictures[column].append(_relation(view, table, column, bins))
            for along in bins if len(bins) == 2 else ():
                profile = profile_of(table, along.column.name)
                pictures[column].append(_relation(view, profile, column, [along]))
    return pictures


def _example_points(view: View) -> list[int]:
    """Points of the lowest, a middling and the highest eccentricity."""
    columns = view.source.columns
    if "luminosity" in columns:
        with_lines = view.narrowed({"luminosity": slice(np.finfo(float).tiny, None)})
        if summarise(with_lines, columns["e_t"]).count:
            view = with_lines
        elif not view.source.samples:
            return []
    span = summarise(view, columns["e_t"])
    nearest = dict.fromkeys((span.min, (span.min + span.max) / 2, span.max), (np.inf, -1))
    for block in view.blocks() if span.count else ():
        for target, best in nearest.items():
            distance = np.nan_to_num(np.abs(block.numbers(columns["e_t"]) - target), nan=np.inf)
            nearest[target] = min(best, (distance.min(), block.start + int(distance.argmin())))
    return list(dict.fromkeys(point for _, point in nearest.values() if point >= 0))


def _point_caption(view: View, index: int, parameters: Sequence[Column]) -> str:
    block, columns = view.block(index, index + 1), view.source.columns
    parts = [str(block.values(columns["name"])[0])] if "name" in columns else []
    parts += [f"{p.name} = {block.values(p)[0]:.6g}" for p in parameters if p != ROW]
    return f"Point {index}" + ": " * bool(parts) + ", ".join(parts)


def example_pictures(view: View, parameters: Sequence[Column]) -> list[Picture]:
    return [
        _picture(portrait(view.source, index), _point_caption(view, index, parameters))
        for index in (_example_points(view) if has_portraits(view.source) else [])
    ]
