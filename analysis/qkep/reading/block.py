"""Consecutive points, read a column at a time. All masking is done here."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from qkep.reading.columns import POINT, ROW, Column
from qkep.reading.source import NOT_COMPUTED, Source, has_values, named_only

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Test = Callable[["Block"], Mask]
Value = TypeVar("Value")


class cached_property(Generic[Value]):
    """As functools' one, but without the lock that it has before Python 3.12.

    A process that is forked while another thread holds that lock would wait for it for ever.
    """

    def __init__(self, compute: Callable[["Block"], Value]) -> None:
        self._compute = compute

    def __get__(self, block: "Block | None", _: type) -> Value:
        if block is None:
            raise AttributeError(self._compute.__name__)
        value = vars(block)[self._compute.__name__] = self._compute(block)
        return value


class Block:
    def __init__(
        self,
        source: Source,
        start: int,
        stop: int,
        tests: Sequence[Test] = (),
        weights: Column | None = None,
    ) -> None:
        self.source, self.start, self.stop = source, start, stop
        self._tests, self._weights = tests, weights
        self._numbers: dict[Column, Floats] = {}

    @cached_property
    def status(self) -> NDArray[np.uint8]:
        return self.source.status(self.start, self.stop)

    @cached_property
    def has_orbit(self) -> Mask:
        return has_values(self.status)

    @cached_property
    def selected(self) -> Mask:
        selected = np.ones(self.stop - self.start, dtype=bool)
        for test in self._tests:
            selected &= test(self)
        return selected

    @cached_property
    def weights(self) -> Floats | None:
        return None if self._weights is None else self.values(self._weights).astype(np.float64)

    @cached_property
    def counted(self) -> Mask:
        counted = self.selected & self.has_orbit
        return counted if self.weights is None else counted & (self.weights > 0)

    def values(self, column: Column) -> NDArray[Any]:
        """A column, selected or not. What is not known is NaN, an empty name or status 0."""
        if not column.path:
            return self._worked_out(column)
        if column.path == "status":
            return self.status
        stored = self.source.stored(column.path, slice(self.start, self.stop))
        if column.part:
            stored = stored[:, column.part.index].copy()
        if column.codes or column.is_text:
            stored[self.status == NOT_COMPUTED] = b"" if column.is_text else NOT_COMPUTED
            if column.codes:
                return named_only(stored, column)
            return np.char.decode(stored, "utf-8", "replace")
        values = stored.astype(np.float64, copy=False)
        values[~self._known(column.group)] = np.nan
        return values

    def numbers(self, column: Column) -> Floats:
        """What statistics see: NaN but at the selected points that have an orbit and weight."""
        if column not in self._numbers:
            self._numbers[column] = self._seen(column)
        return self._numbers[column]

    def _seen(self, column: Column) -> Floats:
        if column.logarithm:
            return np.log10(self.numbers(replace(column, logarithm=False)))
        if column.within:
            (low, high), values = column.within, self.numbers(replace(column, within=None))
            return np.where(np.isnan(values), np.nan, (low <= values) & (values <= high))
        values = self.values(column).astype(np.float64, copy=False)
        values[~self.counted] = np.nan
        return values

    def _known(self, group: str) -> Mask:
        if group == "parameters":
            return np.asarray(self.status != NOT_COMPUTED)
        if f"{group}/status" in self.source.columns:
            return self.has_orbit & has_values(self._named(f"{group}/status"))
        return self.has_orbit

    def _named(self, name: str) -> NDArray[Any]:
        return self.values(self.source.columns[name])

    def _worked_out(self, column: Column) -> NDArray[Any]:
        if column.recipe:
            with np.errstate(invalid="ignore"):
                return column.recipe.formula(*map(self._named, column.recipe.needs))
        points = np.arange(self.start, self.stop)
        assert column in (POINT, ROW)
        return points if column == POINT else points // self.source.design.around("row")[2]
