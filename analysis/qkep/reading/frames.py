"""Points as rows of pandas DataFrames."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from qkep.reading.columns import POINT, Column
from qkep.reading.source import NOT_COMPUTED
from qkep.reading.view import View

Names = str | Sequence[str] | None


def chosen_columns(view: View, names: Names) -> list[Column]:
    """Each named column once, after `status`, which says why a value is missing."""
    columns = view.source.columns
    if names is None:
        chosen = [column for column in columns if not column.along]
    else:
        chosen = [
            columns.per_point(name) for name in ([names] if isinstance(names, str) else names)
        ]
    return [column for column in dict.fromkeys([columns["status"], *chosen]) if column != POINT]


def _cells(column: Column, values: NDArray[Any]) -> Any:
    if not column.codes:
        return values
    position = np.full(256, -1)
    position[list(column.codes)] = np.arange(len(column.codes))
    return pd.Categorical.from_codes(position[values], pd.Index(column.codes.values()))


def frames(view: View, columns: Sequence[Column]) -> Iterator[pd.DataFrame]:
    """The selected, computed points. With none, one empty frame still gives the columns."""
    any_rows = False
    for block in view.blocks():
        rows = np.flatnonzero(block.selected & (block.status != NOT_COMPUTED))
        if len(rows) or (block.stop == view.source.points and not any_rows):
            any_rows = True
            cells = {column.name: _cells(column, block.values(column)[rows]) for column in columns}
            frame = pd.DataFrame(cells, index=pd.Index(block.start + rows, name="point"))
            frame.attrs["units"] = {column.name: column.units for column in columns}
            yield frame
