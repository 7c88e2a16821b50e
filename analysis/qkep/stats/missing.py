"""The points that a statistic leaves out: how many, of what weight, and why.

A point is *missing* if it is selected but lacks a value or a weight. It is *undecided* if no
condition rejects it, but one cannot be tested for lack of a value. A weight that is not known
is infinite here, since nothing bounds it; it is NaN in what users get.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from qkep.errors import warn_caller
from qkep.reading.block import Block, Floats, Mask
from qkep.reading.columns import Column
from qkep.reading.reasons import is_missing, reasons
from qkep.reading.view import View
from qkep.stats.bins import Bins
from qkep.stats.moments import summarise

TOTALS = {
    "missing_count": "selected points that are left out for lack of a value",
    "missing_weight": "weight of the selected points that are left out for lack of a value",
    "undecided_count": "points that may belong here, but lack the value that would tell",
    "undecided_weight": "weight of the points that may belong here",
}
OUTSIDE, UNKNOWN = -2, -1  # the two indices after the bins of an axis, in `left_out_cells`


@dataclass(frozen=True, order=True)
class Cause:
    undecided: bool
    lacks: str  # a column's name, or ANY_RESULT
    status: str  # the column that gives the reason, if one does
    reason: str
    weight_is_unknown: bool


def amount(weight: float) -> str:
    return f"{weight:,.0f}" if 1000 <= weight < 1e9 else f"{weight:.4g}"


def percent(share: float, digits: int = 2) -> str:
    """Only none reads as 0%, and only all, to round-off, as 100%."""
    least = 10 ** -(digits + 2)
    if 0 < share < least / 2:
        return f"<{least:.{digits}%}"
    return (
        f">{1 - least:.{digits}%}" if 1 - least / 2 < share < 1 - 1e-12 else f"{share:.{digits}%}"
    )


@dataclass(frozen=True)
class Missing:
    causes: dict[Cause, tuple[int, float]]  # points and weight; each point is under one cause
    used_count: int
    used_weight: float
    weighted: bool

    def __bool__(self) -> bool:
        return bool(self.causes)

    def only_undecided(self) -> "Missing":
        """For a listing of the selected points, which has rows also for those with no value."""
        kept = {cause: sums for cause, sums in self.causes.items() if cause.undecided}
        dropped = [sums for cause, sums in self.causes.items() if not cause.undecided]
        count = self.used_count + sum(count for count, _ in dropped)
        return Missing(kept, count, count, False)

    def totals(self) -> dict[str, float]:
        totals: dict[str, float] = dict.fromkeys(TOTALS, 0)
        for cause, (count, weight) in self.causes.items():
            kind = "undecided" if cause.undecided else "missing"
            totals[f"{kind}_count"] += count
            totals[f"{kind}_weight"] += math.nan if cause.weight_is_unknown else weight
        return {name: totals[name] for name in TOTALS if self.weighted or name.endswith("count")}

    def table(self) -> pd.DataFrame:
        rows = [
            (c.lacks, c.status, c.reason, c.undecided, count, weight)
            for c, (count, weight) in self.causes.items()
        ]
        types: dict[str, Any] = {"lacks": str, "status": str, "reason": str, "undecided": bool}
        types |= {"count": int, "weight": float}
        table = pd.DataFrame(rows, columns=list(types)).astype(types)
        table["weight"] = table["weight"].replace(math.inf, math.nan)
        return table if self.weighted else table.drop(columns="weight")

    def _size(self, causes: Sequence[Cause]) -> str:
        count = sum(self.causes[cause][0] for cause in causes)
        unknown = sum(self.causes[cause][0] for cause in causes if cause.weight_is_unknown)
        if not self.weighted or unknown == count:
            return f"{count:,}" + ", of unknown weight" * self.weighted
        weight = sum(self.causes[cause][1] for cause in causes if not cause.weight_is_unknown)
        rest = f" and {unknown:,} weights unknown" * bool(unknown)
        return f"{count:,}, of weight {amount(weight)}{rest}"

    def sentences(self) -> list[str]:
        whole = self.used_weight + sum(weight for _, weight in self.causes.values())
        sentences = []
        for (undecided, lacks), group in groupby(self.causes, lambda c: (c.undecided, c.lacks)):
            causes = list(group)
            size = self._size(causes)
            if math.isfinite(whole):
                size += f", or {percent(sum(self.causes[c][1] for c in causes) / whole, 1)}"
            why = [
                f"{reason}: {self._size([cause for cause in causes if cause.reason == reason])}"
                for reason in dict.fromkeys(cause.reason for cause in causes)
            ]
            what = "that the selection can neither take nor reject," if undecided else "left out"
            details = "; ".join(why) if len(why) > 1 else causes[0].reason
            sentences.append(f"Points {what} for lack of {lacks}: {size} ({details}).")
        return sentences

    def __str__(self) -> str:
        return " ".join(self.sentences())

    def warn(self) -> None:
        warn_caller(str(self))


def _as_stored(column: Column) -> Column:
    return replace(column, within=None, logarithm=False)


@dataclass(frozen=True)
class _Sorted:
    """A block's points that nothing rejects. One of weight 0 changes no statistic, so it is."""

    used: Mask
    lacking: list[tuple[bool, Column, Mask]]  # whether undecided, and the first column they lack
    weights: Floats


def _sort_out(view: View, block: Block, columns: Sequence[Column]) -> _Sorted:
    weights = np.ones(block.stop - block.start)
    if block.weights is not None:
        weights = np.where(block.weights >= 0, block.weights, np.inf)
    left, tests = weights > 0, []
    for condition in view.conditions:
        values = block.values(condition.column)
        accepted = condition.accepts(values)
        untested = is_missing(block, condition.column, values) & ~accepted
        left &= accepted | untested
        tests.append((True, condition.column, untested))
    tests.append((False, view.source.columns["status"], ~block.has_orbit))
    tests += [(False, column, is_missing(block, column)) for column in columns]
    if view.weights:
        tests.append((False, view.weights, np.isinf(weights)))
    lacking = []
    for undecided, column, lacks in tests:
        if (points := left & lacks).any():
            lacking.append((undecided, column, points))
            left &= ~lacks
    return _Sorted(left, lacking, weights)


def _sorted_blocks(view: View, columns: Sequence[Column]) -> Iterator[tuple[Block, _Sorted]]:
    widths = [view.source.widths[column.along] for column in columns if column.along]
    for block in view.blocks(max(widths, default=1)):
        yield block, _sort_out(view, block, columns)


def _missing_from_file(view: View, columns: Sequence[Column]) -> Missing:
    causes: dict[Cause, tuple[int, float]] = {}
    used_count, used_weight = 0, 0.0
    for block, points in _sorted_blocks(view, columns):
        used_count += int(points.used.sum())
        used_weight += float(points.weights[points.used].sum())
        for undecided, column, lacking in points.lacking:
            for lacks, status, reason, explained in reasons(block, column, lacking):
                weights = points.weights[explained]
                for unknown in np.unique(np.isinf(weights)).tolist():
                    cause = Cause(undecided, lacks, status, reason, unknown)
                    part = weights[np.isinf(weights) == unknown]
                    count, weight = causes.get(cause, (0, 0.0))
                    causes[cause] = count + len(part), weight + float(part.sum())
    return Missing(dict(sorted(causes.items())), used_count, used_weight, bool(view.weights))


def missing(view: View, columns: Sequence[Column] = ()) -> Missing:
    """What a statistic leaves out that needs all of these columns."""
    key = tuple(dict.fromkeys(map(_as_stored, columns)))
    if key:
        # Most columns have a value wherever there is an orbit, and need no pass of their own.
        used = missing(view).used_count
        key = tuple(c for c in key if c.along or summarise(view, c).count < used)
    if key not in view.summaries:
        view.summaries[key] = _missing_from_file(view, key)
    found: Missing = view.summaries[key]
    return found


def undecided(view: View) -> Missing:
    """What a listing of the selected points leaves out."""
    if not view.conditions:
        return Missing({}, 0, 0, False)
    return missing(replace(view, weights=None) if view.weights else view).only_undecided()


def _bin_indices(block: Block, bins: Bins, points: Mask) -> Any:
    values = block.values(_as_stored(bins.column))[points].astype(np.float64)
    if within := bins.column.within:
        at = ((within[0] <= values) & (values <= within[1])).astype(np.intp)
    else:
        at = bins.locate(values)
    return np.where(np.isnan(values), UNKNOWN, np.where(at < 0, OUTSIDE, at))


def left_out_cells(view: View, column: Column, axes: Sequence[Bins]) -> Floats:
    """Sums over the points left out: by missing or undecided, by count or weight, and by bin.

    After its bins, each axis has the indices OUTSIDE and UNKNOWN.
    """
    columns = [_as_stored(c) for c in (column, *(bins.column for bins in axes))]
    sums = np.zeros((2, 2, *(len(bins) + 2 for bins in axes)))
    for block, points in _sorted_blocks(view, columns) if missing(view, columns) else ():
        for is_undecided, _, lacking in points.lacking:
            kind = np.full(np.count_nonzero(lacking), int(is_undecided))
            indices = [_bin_indices(block, bins, lacking) for bins in axes]
            np.add.at(sums[:, 0], (kind, *indices), 1)
            np.add.at(sums[:, 1], (kind, *indices), points.weights[lacking])
    return sums


def in_each_bin(cells: Floats, dimensions: int) -> Floats:
    """Along the first `dimensions` axes of bins, a point whose bin is unknown may be in any."""
    for axis in range(2, 2 + dimensions):
        along = np.moveaxis(cells, axis, -1)
        cells = along[..., :OUTSIDE].copy()
        cells[1] += along[..., UNKNOWN:].sum(axis=0)
        cells = np.moveaxis(cells, -1, axis)
    return cells


def with_totals(table: xr.Dataset, sums: Floats, dimensions: Sequence[Any] = ()) -> xr.Dataset:
    """Adds the variables of TOTALS, from sums by kind, by count or weight, and by bin."""
    for (name, meaning), values in zip(TOTALS.items(), (*sums[0], *sums[1]), strict=True):
        known = np.where(np.isinf(values), np.nan, values)
        typed = known.astype(np.int64) if name.endswith("count") else known
        table[name] = tuple(dimensions), typed, {"units": "1", "long_name": meaning}
    return table


def share_bounds(inside: Any, total: Any, may_be_in: Any, may_be_out: Any) -> tuple[Floats, Floats]:
    """The least and the greatest share, inside / total, once the points left out are added.

    The least has every point that may count against the share, and no other; the greatest
    has every point that may count for it. All four arguments are weights.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        least = np.divide(inside, total + may_be_out)
        most = np.where(np.isinf(may_be_in), 1, np.divide(inside + may_be_in, total + may_be_in))
    # A bin with no point of its own has 0/0 at one end, if all that may join it agree.
    return np.clip(np.fmin(least, most), 0, 1), np.clip(np.fmax(least, most), 0, 1)
