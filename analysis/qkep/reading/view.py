"""A selection of a file's points, to be walked in blocks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from qkep.errors import Error
from qkep.reading.block import Block, Floats
from qkep.reading.columns import Column
from qkep.reading.conditions import Condition, Wanted, make_condition
from qkep.reading.source import Source


@dataclass(frozen=True)
class View:
    source: Source
    conditions: tuple[Condition, ...] = ()
    block_size: int = 1 << 16  # half a megabyte a column, which stays in the cache
    weights: Column | None = None
    # The points never change, so what one pass has found of a column need not be found again.
    summaries: dict[Column | tuple[Column, ...] | str, Any] = field(
        default_factory=dict, init=False, compare=False
    )

    def narrowed(self, wanted: Mapping[str, Wanted]) -> "View":
        added = [make_condition(self.source, name, value) for name, value in wanted.items()]
        return replace(self, conditions=(*self.conditions, *added))

    def weighted(self, name: str) -> "View":
        column = self.source.columns.numeric(name)
        for values in replace(self, weights=None).stream(column):
            if len(bad := values[(values < 0) | np.isinf(values)]):
                raise Error(f"{column.name} cannot be a weight: it has the value {bad[0]:g}")
        return replace(self, weights=column)

    def block(self, start: int, stop: int) -> Block:
        stop = min(stop, self.source.points)
        return Block(self.source, start, stop, self.conditions, self.weights)

    def block_points(self, width: int = 1) -> int:
        """Fewer points make a block where each has `width` values."""
        return max(1, self.block_size // width)

    def blocks(self, width: int = 1) -> Iterator[Block]:
        size = self.block_points(width)
        for start in range(0, self.source.points, size):
            yield self.block(start, start + size)

    def stream(self, column: Column) -> Iterator[Floats]:
        """The values that statistics use, with no NaN."""
        for block in self.blocks():
            values = block.numbers(column)
            missing = np.isnan(values)
            yield values[~missing] if missing.any() else values

    def counts(self, column: Column) -> dict[str, int]:
        """The selected points under each name of a status column."""
        if not column.codes:
            raise Error(f"{column.name} is not a status column")
        self.source.columns.per_point(column.name)
        totals = np.zeros(256, dtype=np.int64)
        for block in self.blocks():
            totals += np.bincount(block.values(column)[block.selected], minlength=256)
        return {name: int(totals[code]) for code, name in column.codes.items()}

    def describe_selection(self) -> str:
        return ", ".join(condition.text for condition in self.conditions)
