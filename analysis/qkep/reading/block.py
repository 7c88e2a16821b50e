"""Consecutive points, read a column at a time. All masking is done here."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qkep.reading.columns import ABS_ERROR, POINT, ROW, SPIN_SHARE, Column
from qkep.reading.source import NOT_COMPUTED, OK, STRONG_FIELD, Source

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Test = Callable[["Block"], Mask]


class Block:
    def __init__(self, source: Source, start: int, stop: int, tests: Sequence[Test] = ()) -> None:
        self.source, self.start, self.stop = source, start, stop
        self._tests = tests
        self._numbers: dict[Column, Floats] = {}

    @cached_property
    def status(self) -> NDArray[np.uint8]:
        return self.source.status(self.start, self.stop)

    @cached_property
    def has_orbit(self) -> Mask:
        return np.asarray((self.status == OK) | (self.status == STRONG_FIELD))

    @cached_property
    def selected(self) -> Mask:
        selected = np.ones(self.stop - self.start, dtype=bool)
        for test in self._tests:
            selected &= test(self)
        return selected

    def values(self, column: Column) -> NDArray[Any]:
        """A column, selected or not. What is not known is NaN, an empty name or status 0."""
        if not column.path:
            return self._worked_out(column)
        if column.path == "status":
            return self.status
        stored = self.source.stored(column.path, slice(self.start, self.stop))
        if column.codes or column.is_text:
            stored[self.status == NOT_COMPUTED] = b"" if column.is_text else NOT_COMPUTED
            return np.char.decode(stored, "utf-8", "replace") if column.is_text else stored
        values = stored.astype(np.float64, copy=False)
        values[~self._known(column.group)] = np.nan
        return values

    def numbers(self, column: Column) -> Floats:
        """What statistics see: NaN but at the selected points that have an orbit."""
        if column.logarithm and column not in self._numbers:
            self._numbers[column] = np.log10(self.numbers(replace(column, logarithm=False)))
        if column not in self._numbers:
            values = self.values(column).astype(np.float64, copy=False)
            values[~(self.selected & self.has_orbit)] = np.nan
            self._numbers[column] = values
        return self._numbers[column]

    def _known(self, group: str) -> Mask:
        if group == "parameters":
            return np.asarray(self.status != NOT_COMPUTED)
        if f"{group}_status" in self.source.columns:
            return np.asarray(self.has_orbit & (self._named(f"{group}_status") == OK))
        return self.has_orbit

    def _named(self, name: str) -> NDArray[Any]:
        return self.values(self.source.columns[name])

    def _worked_out(self, column: Column) -> NDArray[Any]:
        if column == SPIN_SHARE:
            spin = sum(self._named(f"advance_{part}") for part in ("so_lo", "so_nlo", "ss"))
            advance = self._named("periastron_advance")
            return np.asarray(spin / np.where(advance == 0, np.nan, advance))
        if column == ABS_ERROR:
            return np.asarray(np.abs(self._named("advance_error")))
        points = np.arange(self.start, self.stop)
        assert column in (POINT, ROW)
        return points if column == POINT else points // self.source.design.around("row")[2]
