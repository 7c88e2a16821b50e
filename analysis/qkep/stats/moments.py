"""Counts, means, scatter and extremes of groups of values, merged block by block."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qkep.reading.block import Floats
from qkep.reading.columns import Column
from qkep.reading.view import View


@dataclass(frozen=True)
class Moments:
    """An empty group has mean 0 here, so that it merges without a special case."""

    count: NDArray[Any]
    mean: Floats
    scatter: Floats  # the sum of squared deviations from the mean

    def __add__(self, other: "Moments") -> "Moments":
        """Chan's update. Sums of squares would lose a spread of 1e-9 about a mean of 1."""
        count = self.count + other.count
        weight = other.count / np.maximum(count, 1)
        shift = other.mean - self.mean
        scatter = self.scatter + other.scatter + shift**2 * self.count * weight
        return Moments(count, self.mean + shift * weight, scatter)

    def pooled(self, axis: int) -> "Moments":
        """The groups along an axis, taken together."""
        count = self.count.sum(axis, keepdims=True)
        mean = (self.count * self.mean).sum(axis, keepdims=True) / np.maximum(count, 1)
        scatter = (self.scatter + self.count * (self.mean - mean) ** 2).sum(axis)
        return Moments(count.squeeze(axis), mean.squeeze(axis), scatter)


def no_moments(shape: tuple[int, ...] = ()) -> Moments:
    return Moments(np.zeros(shape, dtype=np.int64), np.zeros(shape), np.zeros(shape))


def _corrected(count: NDArray[Any], mean: Floats, residue: Floats, squares: Floats) -> Moments:
    """The deviations' own sum, `residue`, takes out the rounding error of the first mean."""
    correction = residue / np.maximum(count, 1)
    return Moments(count, mean + correction, np.maximum(squares - residue * correction, 0))


def _sum(values: Floats, axes: tuple[int, ...]) -> Floats:
    """By einsum, which is several times as fast as sum where the last axis is short."""
    letters = "ijk"[: values.ndim]
    kept = "".join(letter for axis, letter in enumerate(letters) if axis not in axes)
    return np.expand_dims(np.einsum(f"{letters}->{kept}", values), axes)


def moments_along(values: Floats, axes: tuple[int, ...]) -> Moments:
    """NaN is left out, and the axes are kept with length 1."""
    known = ~np.isnan(values)
    if known.all():
        total = _sum(values, axes)
        count = np.full(total.shape, values.size // total.size)
        mean = total / count
        deviation = values - mean
    else:
        count = known.sum(axes, keepdims=True)
        mean = _sum(np.where(known, values, 0), axes) / np.maximum(count, 1)
        deviation = np.where(known, values - mean, 0)
    return _corrected(count, mean, _sum(deviation, axes), _sum(deviation**2, axes))


def moments_by_group(groups: NDArray[np.intp], values: Floats, size: int) -> Moments:
    def sums(weights: Floats) -> Floats:
        return np.bincount(groups, weights, size).astype(np.float64, copy=False)

    count = np.bincount(groups, minlength=size)
    mean = sums(values) / np.maximum(count, 1)
    deviation = values - mean[groups]
    return _corrected(count, mean, sums(deviation), sums(deviation**2))


class Tally:
    """Running statistics of `size` groups."""

    def __init__(self, size: int, extremes: bool = True) -> None:
        self._extremes = extremes
        self.moments = no_moments((size,))
        self.low, self.high = np.full(size, np.inf), np.full(size, -np.inf)

    def add(self, groups: NDArray[np.intp], values: Floats) -> None:
        """Leaves out NaN and negative groups."""
        used = (groups >= 0) & ~np.isnan(values)
        if not used.all():
            groups, values = groups[used], values[used]
        self.moments += moments_by_group(groups, values, len(self.low))
        if self._extremes:
            np.minimum.at(self.low, groups, values)
            np.maximum.at(self.high, groups, values)

    def statistics(self) -> dict[str, NDArray[Any]]:
        count = self.moments.count
        std = np.sqrt(self.moments.scatter / np.maximum(count - 1, 1))
        return {
            "count": count,
            "mean": np.where(count > 0, self.moments.mean, np.nan),
            "std": np.where(count > 1, np.where(self.low == self.high, 0, std), np.nan),
            "min": np.where(count > 0, self.low, np.nan),
            "max": np.where(count > 0, self.high, np.nan),
        }


@dataclass(frozen=True)
class Summary:
    count: int
    mean: float
    std: float
    min: float
    max: float

    @property
    def varies(self) -> bool:
        """By more than the round-off of a quantity that is really constant."""
        return self.max - self.min > 1e-14 * max(abs(self.min), abs(self.max))


def summarise(view: View, column: Column) -> Summary:
    if column not in view.summaries:
        view.summaries[column] = _summary_from_file(view, column)
    summary: Summary = view.summaries[column]
    return summary


def _summary_from_file(view: View, column: Column) -> Summary:
    tally = Tally(1)
    for values in view.stream(column):
        if len(values):
            tally.moments += moments_along(values, (0,))
            tally.low = np.minimum(tally.low, values.min())
            tally.high = np.maximum(tally.high, values.max())
    return Summary(**{name: value.item() for name, value in tally.statistics().items()})
