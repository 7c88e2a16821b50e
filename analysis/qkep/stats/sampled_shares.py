"""Estimates of the variance that a drawn parameter, or a catalogue's column, explains."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.bins import Bins, between_edges, choose_bins
from qkep.stats.moments import Moments, Tally, summarise
from qkep.stats.quantiles import quantiles
from qkep.stats.scatter import ACROSS_AXIS, scatter_within

FEWEST_UNITS = 64
MOST_BINS = 256
BATCHES = 32


@dataclass(frozen=True)
class Units:
    """The independent things, draws or rows, of which each may stand in many points."""

    count: int
    share: float  # of the variance, between them


def _units(view: View, column: Column, axis: str, scatter: float) -> Units:
    shape = view.source.design.around(axis)
    if shape[1] == view.source.points:
        return Units(summarise(view, column).count, 1)
    within, count = scatter_within(view, column, shape, ACROSS_AXIS)
    return Units(count, 1 - within / scatter)


def _equally_filled(view: View, parameter: Column, units: int) -> Bins:
    count = min(MOST_BINS, math.isqrt(units))
    if view.source.design.range(parameter.name):
        return choose_bins(view, parameter, count)
    stream = partial(view.stream, parameter)
    summary = summarise(view, parameter)
    edges = np.unique(quantiles(stream, summary.count, np.linspace(0, 1, count + 1)))
    # A value that fills several quantiles, as e = 0 may in a catalogue, gets a bin to itself.
    after = np.nextafter(edges, np.inf)
    if len(edges) <= count:
        edges = np.union1d(edges, after)
    return between_edges(parameter, edges)


def _batch_of(units: NDArray[np.int64]) -> NDArray[np.intp]:
    """A hash, since any regular pattern would be in step with a Sobol sequence."""
    mixed = units.astype(np.uint64)
    for multiplier in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9):
        mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(multiplier)
    return ((mixed >> np.uint64(40)) % np.uint64(BATCHES)).astype(np.intp)


def _between_bins(cells: Moments) -> float:
    bins = cells.pooled(1)
    scatter = float(bins.pooled(0).scatter)
    return 1 - float(bins.scatter.sum()) / scatter if scatter else 0.0


def _estimate(tally: Tally, units: Units) -> tuple[float, float]:
    """The share and its standard error, the latter by leaving out one batch at a time."""
    moments = tally.moments
    parts = [part.reshape(-1, BATCHES) for part in (moments.count, moments.mean, moments.scatter)]
    filled = int(np.count_nonzero(parts[0].sum(1)))
    if units.count < max(FEWEST_UNITS, 2 * filled):
        return np.nan, np.nan
    share = _between_bins(Moments(*parts))
    # Bin means differ by chance too, through whatever else differs between the units.
    share -= (filled - 1) * (units.share - share) / (units.count - filled)
    without = [
        _between_bins(Moments(*(np.delete(part, batch, 1) for part in parts)))
        for batch in range(BATCHES)
    ]
    return max(share, 0.0), math.sqrt((BATCHES - 1) * np.var(without))


def sampled_shares(
    view: View, scatters: dict[Column, float], axis: str, parameters: Sequence[Column]
) -> dict[tuple[Column, Column], tuple[float, float]]:
    """First-order share and error, for each column and each parameter that `axis` carries."""
    units = {column: _units(view, column, axis, scatter) for column, scatter in scatters.items()}
    most_units = max((found.count for found in units.values()), default=0)
    if most_units < FEWEST_UNITS:
        return {(column, p): (np.nan, np.nan) for column in scatters for p in parameters}
    all_bins = [_equally_filled(view, parameter, most_units) for parameter in parameters]
    tallies = {
        (column, bins.column): Tally(len(bins) * BATCHES, extremes=False)
        for column in scatters
        for bins in all_bins
    }
    _, length, stride = view.source.design.around(axis)
    for block in view.blocks():
        batch = _batch_of(np.arange(block.start, block.stop) // stride % length)
        for bins in all_bins:
            cells = bins.locate(block.numbers(bins.column)) * BATCHES + batch
            for column in scatters:
                tallies[column, bins.column].add(cells, block.numbers(column))
    return {key: _estimate(tally, units[key[0]]) for key, tally in tallies.items()}
