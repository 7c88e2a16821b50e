"""Statistics of a column in bins of others."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr

from qkep.errors import Error
from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.bins import MOST_CELLS, Bins
from qkep.stats.moments import Tally

Request = tuple[Column, Sequence[Bins]]


def _new_tally(axes: Sequence[Bins]) -> Tally:
    if not axes or len({bins.column for bins in axes}) < len(axes):
        raise Error("bin by one or more different columns")
    cells = math.prod(len(bins) for bins in axes)
    if cells > MOST_CELLS:
        raise Error(f"{cells} bins are more than the limit of {MOST_CELLS}; ask for fewer")
    return Tally(cells)


def _labelled(column: Column, axes: Sequence[Bins], tally: Tally) -> xr.Dataset:
    names = [bins.column.name for bins in axes]
    table = xr.Dataset(attrs={"column": column.name})
    for name, bins in zip(names, axes, strict=True):
        scale = "log" if bins.log else "linear"
        table.coords[name] = name, bins.centres, {**bins.column.attrs, "scale": scale}
        if bins.edges is not None:
            table.coords[f"{name}_low"] = name, bins.edges[:-1]
            table.coords[f"{name}_high"] = name, bins.edges[1:]
    for statistic, values in tally.statistics().items():
        units = "1" if statistic == "count" else column.units
        attrs = {"units": units, "long_name": f"{statistic} of {column.name}"}
        table[statistic] = names, values.reshape([len(bins) for bins in axes]), attrs
    return table


def binned(view: View, requests: Sequence[Request]) -> list[xr.Dataset]:
    """A table for each request, from one pass over the file."""
    tallies = [_new_tally(axes) for _, axes in requests]
    all_bins = {bins for _, axes in requests for bins in axes}
    for block in view.blocks():
        located = {bins: bins.locate(block.numbers(bins.column)) for bins in all_bins}
        for (column, axes), tally in zip(requests, tallies, strict=True):
            cells = located[axes[0]]
            for bins in axes[1:]:
                inside = (cells >= 0) & (located[bins] >= 0)
                cells = np.where(inside, cells * len(bins) + located[bins], -1)
            tally.add(cells, block.numbers(column))
    return [_labelled(*request, tally) for request, tally in zip(requests, tallies, strict=True)]
