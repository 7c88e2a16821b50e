"""Statistics of a column in bins of others."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from qkep.errors import Error
from qkep.reading.block import Floats
from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.binned_quantiles import QuantileSearch
from qkep.stats.bins import MOST_CELLS, Bins
from qkep.stats.moments import Tally, summarise
from qkep.stats.quantiles import checked_fractions, quantiles

Points = tuple[NDArray[np.intp], Floats, Floats | None]  # cells, values and weights


@dataclass(frozen=True, eq=False)
class Request:
    column: Column
    axes: Sequence[Bins]  # none puts all points in one cell
    q: Sequence[float] = ()  # quantiles, which take a few more passes


def _new_tally(axes: Sequence[Bins]) -> Tally:
    if len({bins.column for bins in axes}) < len(axes):
        raise Error("bin by one or more different columns")
    cells = math.prod(len(bins) for bins in axes)
    if cells > MOST_CELLS:
        raise Error(f"{cells} bins are more than the limit of {MOST_CELLS}; ask for fewer")
    return Tally(cells)


def _one_pass(view: View, requests: Sequence[Request]) -> Iterator[tuple[Request, Points]]:
    all_bins = {bins for request in requests for bins in request.axes}
    for block in view.blocks():
        located = {bins: bins.locate(block.numbers(bins.column)) for bins in all_bins}
        for request in requests:
            axes = request.axes
            cells = located[axes[0]] if axes else np.zeros(block.stop - block.start, dtype=np.intp)
            for bins in axes[1:]:
                inside = (cells >= 0) & (located[bins] >= 0)
                cells = np.where(inside, cells * len(bins) + located[bins], -1)
            yield request, (cells, block.numbers(request.column), block.weights)


def _labelled(request: Request, tally: Tally, search: QuantileSearch | None) -> xr.Dataset:
    column, axes = request.column, request.axes
    names, shape = [bins.column.name for bins in axes], [len(bins) for bins in axes]
    table = xr.Dataset(attrs={"column": column.name})
    for name, bins in zip(names, axes, strict=True):
        scale = "log" if bins.log else "linear"
        table.coords[name] = name, bins.centres, {**bins.column.attrs, "scale": scale}
        if bins.edges is not None:
            table.coords[f"{name}_low"] = name, bins.edges[:-1]
            table.coords[f"{name}_high"] = name, bins.edges[1:]

    def attrs(statistic: str, units: str = column.units) -> dict[str, str]:
        return {"units": units, "long_name": f"{statistic} of {column.name}"}

    for statistic, values in tally.statistics().items():
        units = "1" if statistic in ("count", "weight_sum", "effective_count") else column.units
        table[statistic] = names, values.reshape(shape), attrs(statistic, units)
    if column.within:
        table["mean_by_squared_weights"] = names, tally.mean_by_squared_weights.reshape(shape)
    if search:
        table.coords["q"] = list(request.q)
        found = search.quantiles().reshape(-1, *shape)
        table["quantiles"] = ["q", *names], found, attrs("quantiles")
        if 0.5 in request.q:
            table["median"] = names, found[list(request.q).index(0.5)], attrs("median")
    return table


def binned(view: View, requests: Sequence[Request]) -> list[xr.Dataset]:
    """A table for each request. They share their passes over the file."""
    tallies = {request: _new_tally(request.axes) for request in requests}
    weighted = view.weights is not None
    for request, points in _one_pass(view, requests):
        tallies[request].add(*points)
    searches = {
        request: QuantileSearch(tallies[request], checked_fractions(request.q), weighted)
        for request in requests
        if len(request.q)
    }
    while unfinished := [request for request, search in searches.items() if not search.done]:
        for request, points in _one_pass(view, unfinished):
            searches[request].add(*points)
        for request in unfinished:
            searches[request].end_pass()
    return [_labelled(request, tallies[request], searches.get(request)) for request in requests]


def column_quantiles(view: View, column: Column, q: ArrayLike) -> Floats:
    fractions = checked_fractions(q)
    if view.weights is None or not len(fractions):
        return quantiles(partial(view.stream, column), summarise(view, column).count, fractions)
    return binned(view, [Request(column, [], fractions.tolist())])[0]["quantiles"].to_numpy()
