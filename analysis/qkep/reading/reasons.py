"""Which points have no value of a column, and which status says why."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qkep.reading.block import Block, Mask
from qkep.reading.columns import Column, Columns
from qkep.reading.source import NOT_COMPUTED, OK

ANY_RESULT = "any result"  # what a point lacks if it has no orbit, or is not computed
NO_STATUS = "undefined"  # the reason for a NaN that no status explains
# The column, the name of the status that explains its NaN, that status's value, and the points.
Reason = tuple[str, str, str, Mask]


def is_missing(block: Block, column: Column, values: NDArray[Any] | None = None) -> Mask:
    """Of a track, whether any node is. `values` saves reading the column again."""
    if column.is_text:
        return np.asarray(block.status == NOT_COMPUTED)
    values = block.values(column) if values is None else values
    missing = values == NOT_COMPUTED if column.codes else np.isnan(values)
    return np.asarray(missing.reshape(len(values), -1).any(axis=1))


def _status_of(columns: Columns, column: Column) -> Column | None:
    """As `mark_status` is of `mark_time`, or else the status of the column's whole group."""
    group, _, name = column.path.rpartition("/")
    words = name.split("_")
    for status in (f"{words[0]}_status", f"{words[-1]}_status", f"{group}_status", "status"):
        if (path := f"{group}/{status}") in columns and columns[path].codes:
            for candidate in (columns[path], *columns.parts_of(path)):
                if not candidate.along and candidate.part == column.part:
                    return candidate
    return None


def _made_from(columns: Columns, column: Column) -> list[Column]:
    if column.path == "detection/network_snr":
        return columns.parts_of("detection/detector_snr")
    return [columns[need] for need in column.recipe.needs] if column.recipe else []


def _by_status(block: Block, lacks: str, status: Column, points: Mask) -> Iterator[Reason]:
    if points.any():
        codes = block.values(status)
        for code in np.unique(codes[points]).tolist():
            about = ("", NO_STATUS) if code == OK else (status.name, status.codes[code])
            yield lacks, *about, points & (codes == code)


def _of_orbits(block: Block, lacks: str, column: Column, points: Mask) -> Iterator[Reason]:
    columns = block.source.columns
    for needed in _made_from(columns, column):
        if (lacking := points & is_missing(block, needed)).any():
            yield from _of_orbits(block, lacks, needed, lacking)
            points = points & ~lacking
    if status := _status_of(columns, column):
        yield from _by_status(block, lacks, status, points)
    elif points.any():
        yield lacks, "", NO_STATUS, points


def reasons(block: Block, column: Column, points: Mask) -> Iterator[Reason]:
    """Splits these points, none of which has a value of the column, by the cause."""
    status = block.source.columns["status"]
    yield from _by_status(block, ANY_RESULT, status, points & ~block.has_orbit)
    if (with_orbit := points & block.has_orbit).any():
        yield from _of_orbits(block, column.name, column, with_orbit)
