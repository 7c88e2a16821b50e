"""Counts, means, scatter and extremes of groups of values, merged block by block."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qkep.reading.block import Floats
from qkep.reading.columns import Column
from qkep.reading.view import View


def _divisor(count: NDArray[Any]) -> NDArray[Any]:
    return np.where(count > 0, count, 1)


@dataclass(frozen=True)
class Moments:
    """An empty group has mean 0 here, so that it merges without a special case."""

    count: NDArray[Any]  # or the sum of weights
    mean: Floats
    scatter: Floats  # the sum of squared deviations from the mean

    def __add__(self, other: "Moments") -> "Moments":
        """Chan's update. Sums of squares would lose a spread of 1e-9 about a mean of 1."""
        count = self.count + other.count
        weight = other.count / _divisor(count)
        shift = other.mean - self.mean
        scatter = self.scatter + other.scatter + shift**2 * self.count * weight
        return Moments(count, self.mean + shift * weight, scatter)

    def pooled(self, axis: int) -> "Moments":
        """The groups along an axis, taken together."""
        count = self.count.sum(axis, keepdims=True)
        mean = (self.count * self.mean).sum(axis, keepdims=True) / _divisor(count)
        scatter = (self.scatter + self.count * (self.mean - mean) ** 2).sum(axis)
        return Moments(count.squeeze(axis), mean.squeeze(axis), scatter)


def no_moments(shape: tuple[int, ...] = ()) -> Moments:
    return Moments(np.zeros(shape, dtype=np.int64), np.zeros(shape), np.zeros(shape))


def _corrected(count: NDArray[Any], mean: Floats, residue: Floats, squares: Floats) -> Moments:
    """The deviations' own sum, `residue`, takes out the rounding error of the first mean."""
    correction = residue / _divisor(count)
    return Moments(count, mean + correction, np.maximum(squares - residue * correction, 0))


def _sum(values: Floats, axes: tuple[int, ...]) -> Floats:
    """By einsum, which is several times as fast as sum where the last axis is short."""
    letters = "ijk"[: values.ndim]
    kept = "".join(letter for axis, letter in enumerate(letters) if axis not in axes)
    return np.expand_dims(np.einsum(f"{letters}->{kept}", values), axes)


def moments_along(values: Floats, axes: tuple[int, ...], weights: Floats | None = None) -> Moments:
    """NaN is left out, and the axes are kept with length 1."""
    known = ~np.isnan(values)
    if weights is not None:
        values, weights = np.where(known, values, 0), np.where(known, weights, 0)
        mass = _sum(weights, axes)
        mean = _sum(weights * values, axes) / _divisor(mass)
        pull = weights * (values - mean)
        return _corrected(mass, mean, _sum(pull, axes), _sum(pull * (values - mean), axes))
    if known.all():
        total = _sum(values, axes)
        count = np.full(total.shape, values.size // total.size)
        mean = total / count
        deviation = values - mean
    else:
        count = known.sum(axes, keepdims=True)
        mean = _sum(np.where(known, values, 0), axes) / _divisor(count)
        deviation = np.where(known, values - mean, 0)
    return _corrected(count, mean, _sum(deviation, axes), _sum(deviation**2, axes))


def moments_by_group(
    groups: NDArray[np.intp], values: Floats, size: int, weights: Floats | None
) -> Moments:
    def sums(terms: Floats) -> Floats:
        terms = terms if weights is None else terms * weights
        return np.bincount(groups, terms, size).astype(np.float64, copy=False)

    count = np.bincount(groups, weights, size)
    mean = sums(values) / _divisor(count)
    deviation = values - mean[groups]
    return _corrected(count, mean, sums(deviation), sums(deviation**2))


class Tally:
    """Running statistics of `size` groups."""

    def __init__(self, size: int, extremes: bool = True) -> None:
        self._extremes = extremes
        self.moments = no_moments((size,))
        self.count = np.zeros(size, dtype=np.int64)
        self.squared_weights, self._by_squared_weights = np.zeros(size), np.zeros(size)
        self.low, self.high = np.full(size, np.inf), np.full(size, -np.inf)

    @property
    def weight(self) -> Floats:
        return self.moments.count.astype(np.float64)

    @property
    def mean_by_squared_weights(self) -> Floats:
        return np.asarray(self._by_squared_weights / _divisor(self.squared_weights))

    def add(self, groups: NDArray[np.intp], values: Floats, weights: Floats | None) -> None:
        """Leaves out NaN and negative groups."""
        used, size = (groups >= 0) & ~np.isnan(values), len(self.count)
        if not used.all():
            groups, values = groups[used], values[used]
            weights = None if weights is None else weights[used]
        added = moments_by_group(groups, values, size, weights)
        self.moments += added
        if weights is None:
            self.count += added.count
            self.squared_weights += added.count
            self._by_squared_weights += added.count * added.mean
        else:
            self.count += np.bincount(groups, minlength=size)
            self.squared_weights += np.bincount(groups, weights**2, size)
            self._by_squared_weights += np.bincount(groups, weights**2 * values, size)
        if self._extremes:
            np.minimum.at(self.low, groups, values)
            np.maximum.at(self.high, groups, values)

    def add_to_only_group(self, values: Floats) -> None:
        """Faster than `add`, for values with no NaN and no weights."""
        self.moments += moments_along(values, (0,))
        self.count += len(values)
        self.squared_weights += len(values)
        self.low = np.minimum(self.low, values.min())
        self.high = np.maximum(self.high, values.max())

    def statistics(self) -> dict[str, NDArray[Any]]:
        """With weights, `std` is that of numpy.cov's `aweights`; `effective_count` is Kish's."""
        count, weight = self.count, self.weight
        freedom = weight - self.squared_weights / _divisor(weight)
        std = np.sqrt(self.moments.scatter / _divisor(freedom))
        return {
            "count": count,
            "mean": np.where(count > 0, self.moments.mean, np.nan),
            "std": np.where(count > 1, np.where(self.low == self.high, 0, std), np.nan),
            "min": np.where(count > 0, self.low, np.nan),
            "max": np.where(count > 0, self.high, np.nan),
            "weight_sum": weight,
            "effective_count": weight * (weight / _divisor(self.squared_weights)),
        }


@dataclass(frozen=True)
class Summary:
    count: int
    mean: float
    std: float
    min: float
    max: float
    weight_sum: float
    effective_count: float
    scatter: float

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
    if view.weights is None:
        for values in filter(len, view.stream(column)):
            tally.add_to_only_group(values)
    else:
        for block in view.blocks():
            values = block.numbers(column)
            tally.add(np.zeros(len(values), dtype=np.intp), values, block.weights)
    found = {**tally.statistics(), "scatter": tally.moments.scatter}
    return Summary(**{name: value.item() for name, value in found.items()})
