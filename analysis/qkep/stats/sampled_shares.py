"""Estimates of the variance that a drawn parameter, or a catalogue's column, explains."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.bins import Bins, between_edges, choose_bins
from qkep.stats.main_effect import MainEffect, main_effect
from qkep.stats.moments import Moments, Tally, summarise
from qkep.stats.quantiles import quantiles
from qkep.stats.scatter import ACROSS_AXIS, scatter_within

FEWEST_UNITS = 64
RANGE_BINS = 1024
CATALOGUE_BINS = 256
BATCHES = 32
FEWEST_SOBOL_BATCHES = 8
STRATA_DRAWS = 1 << 14  # enough to tell what a Latin hypercube's strata gain
STRATA_DEGREE = 6
Pair = tuple[Column, Column]  # a column and a parameter


def _units(view: View, column: Column, axis: str) -> float:
    """How many independent things, draws or rows, stand behind the points."""
    shape, summary = view.source.design.around(axis), summarise(view, column)
    if shape[1] == view.source.points:
        return summary.effective_count
    count = scatter_within(view, column, shape, ACROSS_AXIS)[1]
    return count * (summary.effective_count / summary.count)


def _equally_filled(view: View, parameter: Column) -> Bins:
    drawn = view.source.design.range(parameter.name)
    if drawn and "distribution" not in drawn.keys:
        return choose_bins(view, parameter, RANGE_BINS)
    count = CATALOGUE_BINS
    stream = partial(view.stream, parameter)
    summary = summarise(view, parameter)
    edges = np.unique(quantiles(stream, summary.count, np.linspace(0, 1, count + 1)))
    # A value that fills several quantiles, as e = 0 may in a catalogue, gets a bin to itself.
    after = np.nextafter(edges, np.inf)
    if len(edges) <= count:
        edges = np.union1d(edges, after)
    return between_edges(parameter, edges)


def _hashed_batch(units: NDArray[np.int64]) -> NDArray[np.intp]:
    """A hash, since a catalogue's rows may be in any order."""
    mixed = units.astype(np.uint64)
    for multiplier in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9):
        mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(multiplier)
    return ((mixed >> np.uint64(40)) % np.uint64(BATCHES)).astype(np.intp)


def _unit_numbers(view: View, axis: str, start: int, stop: int) -> NDArray[np.int64]:
    _, length, stride = view.source.design.around(axis)
    return np.arange(start, stop) // stride % length


def _left_by_strata(
    view: View, effects: dict[Pair, MainEffect], all_bins: dict[Column, Bins]
) -> dict[Pair, float]:
    """The part of the error of independent draws that a Latin hypercube keeps.

    Its strata remove whatever in a mean is a sum of functions of one parameter (Stein 1987).
    """
    draws = min(view.source.design.around("draw")[1], STRATA_DRAWS)
    influences = {pair: np.zeros(draws) for pair in effects}
    positions = {parameter: np.full(draws, np.nan) for parameter in all_bins}
    for block in view.blocks():
        draw = _unit_numbers(view, "draw", block.start, block.stop)
        if not (early := draw < draws).any():
            continue
        for parameter, bins in all_bins.items():
            at = bins.locate(block.values(parameter))
            known = early & (at >= 0)
            positions[parameter][draw[known]] = 2 * at[known] / len(bins) - 1
            for column in (column for column, other in effects if other == parameter):
                effect = effects[column, parameter]
                scaled = (block.numbers(column) - effect.mean) / effect.std
                weights = 1 if block.weights is None else block.weights
                added = np.nan_to_num(weights * effect.influence(effect.curve[at], scaled))
                influences[column, parameter] += np.bincount(draw[known], added[known], draws)
    known = ~np.isnan(np.sum(list(positions.values()), axis=0))
    legendre = np.polynomial.legendre.legvander
    terms = np.hstack([legendre(position[known], STRATA_DEGREE) for position in positions.values()])
    if len(terms) < 2 * terms.shape[1]:
        return {}
    targets = np.stack([influence[known] for influence in influences.values()], axis=1)
    fit, _, rank, _ = np.linalg.lstsq(terms, targets, rcond=None)
    left, spread = (targets - terms @ fit).std(0, ddof=int(rank)), targets.std(0, ddof=1)
    ratios = np.divide(left, spread, out=np.ones(len(left)), where=spread > left)
    return dict(zip(effects, ratios.tolist(), strict=True))


def _tallies(
    view: View, columns: Sequence[Column], axis: str, all_bins: dict[Column, Bins], run: int
) -> dict[Pair, Tally]:
    """By bin and batch. A batch is made of runs of `run` draws, or if that is 0 of random ones."""
    tallies = {
        (column, parameter): Tally(len(bins) * BATCHES, extremes=False)
        for column in columns
        for parameter, bins in all_bins.items()
    }
    for block in view.blocks():
        units = _unit_numbers(view, axis, block.start, block.stop)
        batch = units // run % BATCHES if run else _hashed_batch(units)
        for parameter, bins in all_bins.items():
            cells = bins.locate(block.numbers(parameter)) * BATCHES + batch
            for column in columns:
                tallies[column, parameter].add(cells, block.numbers(column), block.weights)
    return tallies


def sampled_shares(
    view: View, columns: Sequence[Column], axis: str, parameters: Sequence[Column]
) -> dict[Pair, tuple[float, float]]:
    """First-order share and error, for each column and each parameter that `axis` carries."""
    shares = {(column, p): (np.nan, np.nan) for column in columns for p in parameters}
    units = {c: count for c in columns if (count := _units(view, c, axis)) >= FEWEST_UNITS}
    if not units:
        return shares
    method = view.source.attrs.get("sampling") if axis == "draw" else "random"
    # Each aligned run of 2^k draws of a Sobol sequence is evenly spread by itself.
    run = 1 << int(math.log2(min(units.values()) / FEWEST_SOBOL_BATCHES))
    is_sobol = method == "sobol"
    all_bins = {parameter: _equally_filled(view, parameter) for parameter in parameters}
    effects = {}
    for pair, tally in _tallies(view, list(units), axis, all_bins, run * is_sobol).items():
        parts = (tally.moments.count, tally.moments.mean, tally.moments.scatter)
        cells = Moments(*(part.reshape(-1, BATCHES) for part in parts))
        if effect := main_effect(cells, units[pair[0]], balanced=is_sobol):
            effects[pair] = effect
    is_stratified = method == "latin_hypercube" and effects
    left = _left_by_strata(view, effects, all_bins) if is_stratified else {}
    for pair, effect in effects.items():
        error = math.hypot(effect.sampling_error * left.get(pair, 1), effect.other_error)
        shares[pair] = effect.share, error
    return shares
