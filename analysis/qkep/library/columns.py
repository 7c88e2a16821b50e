"""The columns of a call, under the names that `qkep.open` gives them."""

from collections.abc import Collection
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qkep.library.handle import Handle
from qkep.library.keywords import unknown
from qkep.library.loading import rows_of


class Column(NamedTuple):
    name: str
    path: str
    along: str
    type: str
    attrs: dict[str, str]


class Columns:
    """The `plain` ones, with one value, of which the status is the first; then the `wide` ones."""

    def __init__(self, columns: Collection[Column]) -> None:
        self.plain = [column for column in columns if not column.along]
        self.wide = [column for column in columns if column.along]
        self.paths = tuple(column.path for column in self.plain + self.wide)


class Wanted(NamedTuple):
    """Whole groups, and modes by name. A merger comes with its inspiral."""

    groups: tuple[str, ...]
    modes: tuple[str, ...] = ()
    others: tuple[str, ...] = ()  # single columns, by name


@cache
def codes(kind: str) -> tuple[NDArray[np.object_], list[str]]:
    """The name and the meaning of each value."""
    rows = list(rows_of("code", ("name", "description"), kind.encode()))
    return np.array([name for name, _ in rows], dtype=object), [meaning for _, meaning in rows]


def _name_of(group: str, name: str, taken: Collection[str]) -> str:
    is_copy = group in ("reference", "energy_spectrum") and name != "advance_error"
    return f"{group}_{name}" if is_copy or name in taken else name


def columns_of(handle: Handle, wanted: Wanted) -> Columns:
    """Those of the binary as it is set."""
    fields = ("group", "name", "along", "type", "unit", "description")
    rows = list(rows_of("column", fields, handle.pointer))
    known_modes = [name for group, name, *_ in rows if group == "modes"]
    for mode in wanted.modes:
        if mode not in known_modes:
            raise unknown(mode, known_modes, "mode")
    groups = ("", *wanted.groups, *["merger"] * ("inspiral" in wanted.groups))
    rows = [r for r in rows if r[0] in groups or r[1] in (*wanted.modes, *wanted.others)]
    columns: dict[str, Column] = {}
    # A track is what was asked for, so its x is x.
    for group, name, along, kind, unit, text in sorted(rows, key=lambda row: row[0] != "track"):
        if (group, name) != ("time", "samples"):  # that is the length of the series
            shown = _name_of(group, name, columns)
            attrs = {"units": unit, "long_name": text}
            columns[shown] = Column(shown, f"{group}/{name}", along, kind, attrs)
    return Columns(columns.values())
