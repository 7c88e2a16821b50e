"""qkep-analyze detections, selection and background."""

from argparse import Namespace
from collections.abc import Iterable
from typing import BinaryIO

import pandas as pd
import pyarrow as pa
import xarray as xr

from qkep.commands.export import provenance, write_tables
from qkep.errors import Error, printable
from qkep.reading.view import View
from qkep.stats.population import background, detections, network_names
from qkep.stats.selection import injections, totals

TABLES = ("csv", "parquet")
MOST_ROWS_BESIDE_OUTPUT = 40  # a longer table would push the notes off the screen
NOTES = ("missing", "doubts", "few_points")


def _print(lines: Iterable[str]) -> None:
    for line in dict.fromkeys(filter(None, lines)):
        print(printable(line))


def _rows(table: xr.Dataset) -> pd.DataFrame:
    if not table.dims:
        return pd.DataFrame([{name: value.item() for name, value in table.items()}])
    first = next(iter(table.values()))
    return table.to_dataframe(first.dims).reset_index()


def _print_rows(rows: pd.DataFrame) -> None:
    """Without the columns on what is left out, if nothing is."""
    of_gaps = [name for name in rows if str(name).startswith(("missing_", "undecided_"))]
    shown = rows.drop(columns=[name for name in of_gaps if (rows[name] == 0).all()])
    shown = shown.map(lambda v: printable(v) if isinstance(v, str) else v)
    print(shown.to_string(index=False, float_format="{:.4g}".format))


def _figure(view: View, options: Namespace, file_format: str, stream: BinaryIO) -> None:
    from matplotlib.figure import Figure

    from qkep.commands.figure_file import sized_figure, write_figure
    from qkep.figures.population import draw_background, draw_detections, draw_selection

    if len(options.by) > 1:
        raise Error("a figure takes one column in --by; write a table for more")
    by = next(iter(options.by), None)

    def draw() -> Figure:
        figure = sized_figure(options)
        axes = figure.add_subplot()
        if options.command == "detections":
            draw_detections(axes, view, options.networks, by, options.bins)
        elif options.command == "selection":
            draw_selection(axes, view, options.network, options.bins)
        else:
            draw_background(axes, view, by, options.bins)
        return figure

    write_figure(draw, options, file_format, stream)


def _selection(view: View, options: Namespace, file_format: str, stream: BinaryIO | None) -> None:
    found = injections(view, options.network, options.parameters)
    numbers, notes = totals(view, found)
    if stream and file_format in TABLES:
        constants = {"total_generated": found.total_generated, "analysis_time": 1.0}
        about = provenance(view, view.describe_selection()) | notes
        schema = pa.schema([(name, pa.float64()) for name in (*found.names, *constants)], about)
        frames = (pd.DataFrame(chunk).assign(**constants) for chunk in found.chunks())
        tables = (pa.Table.from_pandas(frame, schema, preserve_index=False) for frame in frames)
        write_tables(tables, schema, file_format, stream)
    _print_rows(pd.DataFrame([numbers]))
    _print(notes.values())


def _sums(view: View, options: Namespace, file_format: str, stream: BinaryIO | None) -> None:
    if options.command == "background":
        tables = [background(view, options.by, options.bins)]
        rows, notes = _rows(tables[0]), [tables[0].attrs[key] for key in NOTES]
    else:
        names = options.networks or network_names(view.source) or [None]
        bins = options.bins
        if stream and file_format not in TABLES and len(options.by) == 1:
            from qkep.figures.population import detection_bins

            drawn = detection_bins(view, options.by[0], bins)  # so that the table matches
            bins = drawn.edges if drawn else None
        tables = [detections(view, name, options.by, bins) for name in names]
        rows = pd.concat(map(_rows, tables), keys=names, names=["network"]).reset_index(0)
        notes = [f"{t.network}: {t.attrs[key]}" for t in tables for key in NOTES if t.attrs[key]]
    if stream and file_format in TABLES:
        table = pa.Table.from_pandas(rows, preserve_index=False)
        about = provenance(view, view.describe_selection()) | {"notes": " ".join(notes).strip()}
        schema = table.schema.with_metadata(about)
        write_tables([table.cast(schema)], schema, file_format, stream)
    if not stream or len(rows) <= MOST_ROWS_BESIDE_OUTPUT:
        _print_rows(rows)
    _print(notes)


def population(view: View, options: Namespace, file_format: str, stream: BinaryIO | None) -> None:
    """Prints the numbers, and writes a table or a figure if there is an output."""
    (_selection if options.command == "selection" else _sums)(view, options, file_format, stream)
    if stream and file_format not in TABLES:
        _figure(view, options, file_format, stream)
