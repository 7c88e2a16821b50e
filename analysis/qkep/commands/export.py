"""qkep-analyze export."""

from collections.abc import Iterator, Sequence
from typing import BinaryIO

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

from qkep.reading.columns import POINT, Column
from qkep.reading.frames import chosen_columns, frames
from qkep.reading.view import View

# Spreadsheets evaluate a cell that begins so, even if it is quoted.
FORMULA_START = r"^(\s*[=+\-@＝＋－＠]|[\t\r])"


def _field(column: Column) -> pa.Field:
    kind = pa.int64() if column.name in ("point", "row") else pa.float64()
    if column.is_text or column.codes:
        kind = pa.string()
    metadata = {"units": column.units, "long_name": column.description}
    return pa.field(column.name, kind, metadata=metadata)


def _tables(view: View, columns: Sequence[Column], schema: pa.Schema) -> Iterator[pa.Table]:
    for frame in frames(view, columns):
        table = pa.Table.from_pandas(frame.reset_index(), preserve_index=False, nthreads=1)
        yield table.cast(schema)


def _defused(table: pa.Table) -> pa.Table:
    if "name" not in table.column_names:
        return table
    names = pc.replace_substring_regex(table["name"], FORMULA_START, r"'\1", max_replacements=1)
    return table.set_column(table.column_names.index("name"), table.field("name"), names)


def export(view: View, names: Sequence[str] | None, file_format: str, stream: BinaryIO) -> None:
    columns = chosen_columns(view, names)
    provenance = {key: str(value) for key, value in view.source.attrs.items()}
    provenance["selection"] = view.describe_selection()
    schema = pa.schema([_field(column) for column in (POINT, *columns)], provenance)
    is_csv = file_format == "csv"
    open_writer = pyarrow.csv.CSVWriter if is_csv else pyarrow.parquet.ParquetWriter
    with open_writer(stream, schema) as writer:
        for table in _tables(view, columns, schema):
            writer.write_table(_defused(table) if is_csv else table)
