"""Runs a command, and turns what goes wrong into one line and an exit status."""

import argparse
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import closing
from typing import BinaryIO

from qkep.commands.arguments import narrowed, parse
from qkep.commands.output import format_of, replacing
from qkep.errors import Error
from qkep.reading.source import Source
from qkep.reading.view import View

FORMATS = {"report": ("html",), "plot": ("png", "pdf", "svg"), "export": ("csv", "parquet")}
PLOT_DPI = 250


def _say(message: object) -> None:
    print("qkep-analyze:", " ".join(str(message).splitlines()), file=sys.stderr)


# Each command imports its own libraries, which take a second to load.
def _report(view: View, _: argparse.Namespace, __: str, stream: BinaryIO) -> None:
    from qkep.commands.report import report
    from qkep.figures.canvas import house_style

    with house_style(typeset_numbers=False):
        stream.write(report(view).encode(errors="replace"))


def _plot(view: View, options: argparse.Namespace, file_format: str, stream: BinaryIO) -> None:
    from qkep.commands.plot import only_point, relation_figure
    from qkep.figures.canvas import add_title, house_style, rendered
    from qkep.figures.portrait import portrait
    from qkep.figures.relation import Look

    with house_style(typeset_numbers=True):
        if options.point is None:
            look = Look(options.statistic, options.scale, options.curves)
            figure = relation_figure(view, options.column, options.against, options.bins, look)
        else:
            index = only_point(view) if options.point is ... else options.point
            figure = portrait(view.source, index)
        if options.title:
            add_title(figure, options.title)
        stream.write(rendered(figure, file_format, PLOT_DPI))


def _export(view: View, options: argparse.Namespace, file_format: str, stream: BinaryIO) -> None:
    from qkep.commands.export import export

    export(view, options.columns or None, file_format, stream)


def _execute(options: argparse.Namespace) -> None:
    file_format = format_of(options.output, FORMATS[options.command])
    command = {"report": _report, "plot": _plot, "export": _export}[options.command]
    with closing(Source(options.file)) as source:
        view = View(source)
        for where in options.where:
            view = narrowed(view, where)
        if options.where and not any(block.selected.any() for block in view.blocks()):
            raise Error(f"no point has {view.describe_selection()}")
        with replacing(options.output) as stream:
            command(view, options, file_format, stream)
        if source.computed < source.points:
            _say(f"note: only {source.computed} of {source.points} points are computed")


def run(arguments: Sequence[str]) -> int:
    try:
        options = parse(list(arguments))
        with warnings.catch_warnings(record=True) as caught:
            _execute(options)
    except Error as error:
        _say(error)
        return 2
    except OSError as error:
        _say(f"cannot write {options.output}: {error.strerror or error}")
        return 1
    for message in list(dict.fromkeys(str(warning.message) for warning in caught))[:3]:
        _say(f"note: {message}")
    return 0


def main() -> int:
    # As an exception, so that a scheduler's stop removes the unfinished output.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        return run(sys.argv[1:])
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
