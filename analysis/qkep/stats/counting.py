"""Histograms, and the fraction of points past a threshold."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from qkep.arrays import numbers
from qkep.errors import Error
from qkep.reading.block import Floats
from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.binned import Request, binned
from qkep.stats.bins import DEFAULT_BINS, Bins, Rule, between_edges
from qkep.stats.missing import (
    OUTSIDE,
    UNKNOWN,
    in_each_bin,
    left_out_cells,
    share_bounds,
    with_totals,
)
from qkep.stats.moments import summarise


def histogram_rule(view: View, column: Column, rule: Rule, default: int = DEFAULT_BINS) -> Rule:
    """Only the steps of a study get a bin each: a few results would all count 1."""
    return default if rule is None and not view.source.design.axis(column.name) else rule


def _sums_before(values: Floats) -> Floats:
    """Of the values before each one. Subtracting from a total would fail on an infinite weight."""
    return np.append(0, values[:-1].cumsum())


def _with_bounds(table: xr.Dataset, bounds: tuple[Floats, Floats]) -> xr.Dataset:
    # Round-off must not put the fraction outside its bounds.
    fraction = table["fraction"].to_numpy()
    bounds = np.fmin(bounds[0], fraction), np.fmax(bounds[1], fraction)
    for name, end, values in zip(
        ("at_least", "at_most"), ("least", "greatest"), bounds, strict=True
    ):
        meaning = f"{end} fraction of all points that those left out allow"
        table[name] = table["fraction"].dims, values, {"units": "1", "long_name": meaning}
    return table


def histogram(view: View, bins: Bins) -> xr.Dataset:
    """`fraction` is of all points with a value, also those outside the bins."""
    (table,) = binned(view, [Request(bins.column, [bins])])
    total = summarise(view, bins.column).weight_sum
    table["fraction"] = table["weight_sum"] / (total or np.nan)
    cells = left_out_cells(view, bins.column, [bins])
    weights = cells[:, 1].sum(axis=0)
    elsewhere = _sums_before(weights) + _sums_before(weights[::-1])[::-1]
    may_be = weights[:OUTSIDE] + weights[UNKNOWN], elsewhere[:OUTSIDE]
    bounds = share_bounds(table["weight_sum"].to_numpy(), total, *may_be)
    table = _with_bounds(table[["count", "weight_sum", "fraction"]], bounds)
    return with_totals(table, cells.sum(axis=-1))


def shares_above(view: View, column: Column, steps: Floats) -> tuple[Floats, Floats, Floats]:
    """The fraction at or above each of the rising steps, and its least and greatest value."""
    bins = between_edges(column, np.concatenate([[-np.inf], steps, [np.inf]]))
    (table,) = binned(view, [Request(column, [bins])])
    from_each = table["weight_sum"].to_numpy()[::-1].cumsum()[::-1]
    total, above = from_each[0], from_each[1:]
    weights = left_out_cells(view, column, [bins])[:, 1].sum(axis=0)
    known, unknown = weights[:OUTSIDE], weights[UNKNOWN]
    may_be = known[::-1].cumsum()[::-1][1:] + unknown, known.cumsum()[:-1] + unknown
    return above / total, *share_bounds(above, total, *may_be)


def passing(column: Column, above: float | None, below: float | None) -> Column:
    """The column that is 1 where this one is at or above `above` and at or below `below`."""
    if above is None and below is None:
        raise Error("a fraction needs a threshold: above, below or both")
    low = -math.inf if above is None else float(numbers("above", above, column.units))
    high = math.inf if below is None else float(numbers("below", below, column.units))
    if not low <= high:
        raise Error(f"no value is above {low:g} and below {high:g}")
    return replace(column, within=(low, high))


def _points_are_independent(view: View) -> bool:
    """Not so on a grid, or where a list repeats each draw or row."""
    design = view.source.design
    long_axes = [axis.name for axis in design.axes if axis.length > 1]
    varying = [
        name
        for name in long_axes
        if name == "draw" or summarise(view, view.source.columns[name]).varies
    ]
    return varying in (["draw"], ["row"])


def fractions(view: View, indicator: Column, axes: Sequence[Bins]) -> xr.Dataset:
    return as_fractions(view, binned(view, [Request(indicator, axes)])[0], indicator, axes)


def as_fractions(
    view: View, table: xr.Dataset, indicator: Column, axes: Sequence[Bins]
) -> xr.Dataset:
    """From the indicator's statistics in these bins.

    `low` and `high` are Wilson's interval of one standard deviation.
    """
    share = table["mean"].clip(0, 1, keep_attrs=False)
    # The number of equal points that would scatter as much, from the variance of a ratio of sums.
    # Kish's number will do only where weights are unrelated to passing, or where all points agree.
    kish = table["effective_count"].where(table["count"] > 0)
    heavy = table["mean_by_squared_weights"]
    spread = heavy * (1 - share) ** 2 + (1 - heavy) * share**2
    mixed = (table["min"] < table["max"]) & (spread > 0)
    count = (kish * share * (1 - share) / spread.where(mixed)).fillna(kish)
    if not _points_are_independent(view):
        count = count * np.nan
    centre = (count * share + 0.5) / (count + 1)
    half = (count * share * (1 - share) + 0.25) ** 0.5 / (count + 1)
    total = (share * table["weight_sum"]).fillna(0)
    found = {
        "passing": total.round() if view.weights is None else total,
        "fraction": share,
        "low": (centre - half).clip(0, 1),
        "high": (centre + half).clip(0, 1),
    }
    result = table[["count"]].assign({name: (share.dims, v.data) for name, v in found.items()})
    fails_or_passes = Bins(indicator, np.array([0.0, 1.0]), None, False)
    cells = in_each_bin(left_out_cells(view, indicator, [*axes, fails_or_passes]), len(axes))
    fails, passes, _, unknown = np.moveaxis(cells[:, 1].sum(axis=0), -1, 0)
    weight = table["weight_sum"].to_numpy()
    bounds = share_bounds(found["passing"].to_numpy(), weight, passes + unknown, fails + unknown)
    result = _with_bounds(result, bounds).assign(weight_sum=table["weight_sum"])
    return with_totals(result, cells.sum(axis=-1), share.dims)
