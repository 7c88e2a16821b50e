"""Exact quantiles of many groups at once, weighted or not, in bounded memory."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from qkep.reading.block import Floats
from qkep.stats.moments import Tally
from qkep.stats.quantiles import Keys, interpolated, keys_of, values_of

MOST_HELD = 1 << 19
MOST_COUNTERS = 1 << 19


class QuantileSearch:
    """Give it all the points with `add`, then call `end_pass`, until it is `done`.

    A target is the least value of a group at which the running sum of weights reaches a goal.
    Each pass narrows every target's interval, until few enough values are left to be sorted.
    """

    def __init__(self, tally: Tally, q: Floats, weighted: bool, most_held: int = MOST_HELD) -> None:
        self._weighted, self._most_held = weighted, most_held
        self._count = tally.count
        self._position = q[:, None] * (tally.count - 1)
        if weighted:
            self._goal = q[:, None] * tally.weight
        else:
            self._goal = np.concatenate([np.floor(self._position), np.ceil(self._position)]) + 1
        self._low, self._high = (
            np.tile(keys_of(np.where(tally.count > 0, end + 0.0, 0)), (len(self._goal), 1))
            for end in (tally.low, tally.high)
        )
        if weighted:
            # A sum's round-off must not lose a greatest value of tiny weight.
            self._low[q == 1] = self._high[q == 1]
        self._parts = max(4, MOST_COUNTERS // max(self._goal.size, 1))
        self._start_pass(np.broadcast_to(tally.count, self._goal.shape))

    @property
    def done(self) -> bool:
        return bool(np.all(self._low == self._high))

    def _start_pass(self, candidates: NDArray[np.int64]) -> None:
        self._sorting = candidates[self._low < self._high].sum() <= self._most_held
        self._held: list[tuple[NDArray[np.intp], Keys, Floats]] = []
        self._width = (self._high - self._low) // np.uint64(self._parts) + np.uint64(1)
        unsettled = self._low < self._high
        self._spans = np.where(unsettled, self._high - self._low + np.uint64(1), np.uint64(0))
        shape = (len(self._goal), 0 if self._sorting else self._goal.shape[1] * self._parts)
        self._counts = np.zeros(shape, dtype=np.int64)
        self._sums = np.zeros(shape if self._weighted else 0)

    def add(self, groups: NDArray[np.intp], values: Floats, weights: Floats | None) -> None:
        used = (groups >= 0) & ~np.isnan(values)
        groups, keys = groups[used], keys_of(values[used] + 0.0)  # the sum makes -0 into 0
        weights = np.ones(len(keys)) if weights is None else weights[used]
        for row, (low, spans) in enumerate(zip(self._low, self._spans, strict=True)):
            offsets = keys - low[groups]  # wraps round below the interval
            inside = np.flatnonzero(offsets < spans[groups])
            group = groups[inside]
            if self._sorting:
                self._held.append((row * len(low) + group, keys[inside], weights[inside]))
                continue
            part = (offsets[inside] // self._width[row][group]).astype(np.intp)
            np.add.at(self._counts[row], group * self._parts + part, 1)
            if self._weighted:
                np.add.at(self._sums[row], group * self._parts + part, weights[inside])

    def end_pass(self) -> None:
        if self._sorting:
            self._sort_out()
            return
        counts = self._counts.reshape(*self._goal.shape, self._parts)
        sums = self._sums.reshape(counts.shape) if self._weighted else counts
        running = sums.cumsum(-1)
        goal = np.minimum(self._goal, running[..., -1])
        part = ((running >= goal[..., None]) & (counts > 0)).argmax(-1)
        chosen = (*np.indices(part.shape), part)
        self._goal = goal - np.where(part > 0, running[(*chosen[:2], part - 1)], 0)
        self._low = self._low + part.astype(np.uint64) * self._width
        self._high = self._low + np.minimum(self._high - self._low, self._width - np.uint64(1))
        self._start_pass(counts[chosen])

    def _sort_out(self) -> None:
        targets, keys, weights = (np.concatenate(part) for part in zip(*self._held, strict=True))
        order = np.lexsort((keys, targets))
        targets, keys = targets[order], keys[order]
        running = pd.Series(weights[order]).groupby(targets).cumsum().to_numpy()
        reached = (running >= self._goal.ravel()[targets]) | (np.diff(targets, append=-1) != 0)
        found, first = np.unique(targets[reached], return_index=True)
        np.put(self._low, found, keys[reached][first])
        self._high, self._held = self._low, []

    def quantiles(self) -> Floats:
        """By quantile and group: numpy's "linear" ones, or with weights its "inverted_cdf"."""
        found = values_of(self._low)
        if not self._weighted:
            below, above = np.split(found, 2)
            found = interpolated(below, above, self._position % 1)
        return np.where(self._count > 0, found, np.nan)
