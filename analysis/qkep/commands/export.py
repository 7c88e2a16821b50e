"""qkep-analyze export."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet
import xarray as xr

from qkep.errors import Error
from qkep.reading.columns import POINT, Column
from qkep.reading.frames import chosen_columns, frames, row_dimensions
from qkep.reading.series import DIMENSIONS, read_point
from qkep.reading.view import View
from qkep.stats.missing import undecided

# Spreadsheets evaluate a cell that begins so, even if it is quoted.
FORMULA_START = r"^(\s*[=+\-@＝＋－＠]|[\t\r])"
COORDINATES = (
    "t",
    "t_seconds",
    "in_signal",
    "f",
    "node",
    "mark",
    "instrument",
    "network",
    "t_since_geocent",
)  # written unasked


def _field(column: Column) -> pa.Field:
    kind = pa.int64() if column.name in ("point", "row") else pa.float64()
    if column.is_text or column.codes:
        kind = pa.string()
    metadata = {"units": column.units, "long_name": column.description}
    return pa.field(column.name, kind, metadata=metadata)


def _tables(view: View, columns: Sequence[Column], schema: pa.Schema) -> Iterator[pa.Table]:
    for frame in frames(view, columns):
        table = pa.Table.from_pandas(frame.reset_index(), preserve_index=False, nthreads=1)
        yield table.select(schema.names).cast(schema)


def _defused(table: pa.Table) -> pa.Table:
    if "name" not in table.column_names:
        return table
    names = pc.replace_substring_regex(table["name"], FORMULA_START, r"'\1", max_replacements=1)
    return table.set_column(table.column_names.index("name"), table.field("name"), names)


def write_tables(
    tables: Iterable[pa.Table], schema: pa.Schema, file_format: str, stream: BinaryIO
) -> None:
    is_csv = file_format == "csv"
    if is_csv:
        # A catalogue's kept column brings its own heading.
        headings = [re.sub(FORMULA_START, r"'\1", name) for name in schema.names]
        schema = schema.empty_table().rename_columns(headings).schema
    open_writer = pyarrow.csv.CSVWriter if is_csv else pyarrow.parquet.ParquetWriter
    with open_writer(stream, schema) as writer:
        for table in tables:
            writer.write_table(_defused(table).rename_columns(schema.names) if is_csv else table)


def provenance(view: View, selection: str) -> dict[str, str]:
    return {key: str(value) for key, value in view.source.attrs.items()} | {"selection": selection}


def export(view: View, names: Sequence[str] | None, file_format: str, stream: BinaryIO) -> None:
    columns = chosen_columns(view, names)
    fields = [_field(column) for column in (POINT, *columns)]
    for along in reversed(row_dimensions(columns)):
        steps = view.source.scale(along, along)
        fields.insert(2, pa.field(along, pa.array(steps.values).type, metadata=steps.attrs))
    about = provenance(view, view.describe_selection()) | {"missing": str(undecided(view))}
    schema = pa.schema(fields, about)
    write_tables(_tables(view, columns, schema), schema, file_format, stream)


def _chosen_series(view: View, names: Sequence[str]) -> list[Column]:
    """Those named, which must share their dimension; or else all along the first there is."""
    columns = view.source.columns
    if not names:
        for along in DIMENSIONS:
            if stored := [column for column in columns if column.along == along]:
                return stored
        raise Error("the file holds no series or lines; without --point, export writes its columns")
    chosen = list(dict.fromkeys(columns[name] for name in names if name not in COORDINATES))
    alongs = {column.along for column in chosen}
    if len(alongs) != 1 or not alongs <= DIMENSIONS.keys():
        raise Error(
            "with --point, name series such as h_plus, or columns of the lines, the track, the "
            "marks, the detectors or the frequency series; and not both of two kinds"
        )
    return chosen


def _series_table(point: xr.Dataset, columns: Sequence[Column]) -> pa.Table:
    dimension = (DIMENSIONS[columns[0].along],)
    coordinates = [str(name) for name, axis in point.coords.items() if axis.dims == dimension]
    fields, arrays = [], []
    for name in (*coordinates, *(column.name for column in columns)):
        values = point[name].to_numpy()
        parts: dict[str, Any] = {name: values}
        if "strain_channel" in point[name].dims:
            channels = point["strain_channel"].values.tolist()
            parts = {f"{name}_{c}": row for c, row in zip(channels, values, strict=True)}
        if values.dtype.kind == "c":
            parts = {
                f"{key}_{side}": getattr(row, side)
                for key, row in parts.items()
                for side in ("real", "imag")
            }
        for heading, part in parts.items():
            arrays.append(pa.array(part))
            fields.append(pa.field(heading, arrays[-1].type, metadata=point[name].attrs))
    return pa.Table.from_arrays(arrays, schema=pa.schema(fields))


def export_point(
    view: View, index: int, names: Sequence[str], file_format: str, stream: BinaryIO
) -> None:
    """A row for each sample, line, node, frequency, mark or detector of one point."""
    columns, source, size = _chosen_series(view, names), view.source, view.block_size
    along = columns[0].along
    length = source.widths[along] if along in ("sample", "frequency") else 1
    parts = (slice(start, start + size) for start in range(0, length, size))
    tables = (_series_table(read_point(source, index, part, part), columns) for part in parts)
    first = next(tables)
    schema = first.schema.with_metadata(provenance(view, f"point = {index}"))
    write_tables(chain([first], tables), schema, file_format, stream)
