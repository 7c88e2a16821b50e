"""Runs a command, and turns what goes wrong into one line and an exit status."""

import argparse
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import closing, redirect_stdout
from io import StringIO
from typing import BinaryIO

from qkep.commands.arguments import chosen_point, narrowed, parse
from qkep.commands.output import format_of, replacing
from qkep.commands.plot_arguments import is_share
from qkep.errors import Error, MissingWarning, SamplingWarning, printable
from qkep.reading.source import Source
from qkep.reading.view import View
from qkep.stats.missing import undecided

FORMATS: dict[str, tuple[str, ...]] = {
    "report": ("html",),
    "plot": ("png", "pdf", "svg"),
    "export": ("csv", "parquet"),
}
OF_POPULATIONS = ("detections", "selection", "background")
FORMATS |= dict.fromkeys(OF_POPULATIONS, (*FORMATS["export"], *FORMATS["plot"]))
OF_STRAIN = ("hdf", "hdf5")
FORMATS["export"] += OF_STRAIN


def _say(message: object) -> None:
    print("qkep-analyze:", printable(str(message)), file=sys.stderr)


def _print_if_read(text: str) -> None:
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        # Python would fail again when it flushes the stream at its exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


# Each command imports its own libraries, which take a second to load.
def _report(view: View, _: argparse.Namespace, __: str, stream: BinaryIO) -> None:
    from qkep.commands.report import report
    from qkep.figures.style import report_style

    with report_style():
        stream.write(report(view).encode(errors="replace"))


def _plot(view: View, options: argparse.Namespace, file_format: str, stream: BinaryIO) -> None:
    from qkep.commands.figure_file import write_figure
    from qkep.commands.plot import plot
    from qkep.figures.notes import notes_of

    figure = write_figure(lambda: plot(view, options), options, file_format, stream)
    if is_share(options):
        print(*map(printable, notes_of(figure.axes)), sep="\n")


def _export(view: View, options: argparse.Namespace, file_format: str, stream: BinaryIO) -> None:
    from qkep.commands.export import export, export_point
    from qkep.commands.export_strain import export_strain

    if file_format in OF_STRAIN:
        if options.point is None or options.columns:
            raise Error("an HDF5 file takes the strain of one --point, and no columns")
        export_strain(view, chosen_point(view, options), stream)
    elif options.point is None:
        export(view, options.columns or None, file_format, stream)
        undecided(view).warn()
    else:
        export_point(view, chosen_point(view, options), options.columns, file_format, stream)


def _population(
    view: View, options: argparse.Namespace, file_format: str, stream: BinaryIO | None
) -> None:
    from qkep.commands.population import population

    population(view, options, file_format, stream)


def _execute(options: argparse.Namespace) -> None:
    has_output = options.output is not None
    file_format = format_of(options.output, FORMATS[options.command]) if has_output else ""
    commands = {"report": _report, "plot": _plot, "export": _export}
    with closing(Source(options.file)) as source:
        if source.damaged:
            _say(f"warning: {source.path}: {source.describe_damage()}")
        view = View(source)
        for where in options.where:
            view = narrowed(view, where)
        if options.where and not any(block.selected.any() for block in view.blocks()):
            why = undecided(view)
            raise Error(f"no point has {view.describe_selection()}" + f". {why}" * bool(why))
        if options.weights:
            *ignored, used = options.weights
            view = view.weighted(used)
            if set(ignored) - {used}:
                _say(f"warning: weights are not multiplied: only the last, {used}, is used")
        if has_output:
            # Printing waits for the file, which a reader such as `head` could otherwise cost.
            with replacing(options.output, source) as stream, redirect_stdout(StringIO()) as text:
                commands.get(options.command, _population)(view, options, file_format, stream)
            _print_if_read(text.getvalue())
        else:
            _population(view, options, file_format, None)
        if source.computed < source.points:
            _say(f"note: only {source.computed} of {source.points} points are computed")


def run(arguments: Sequence[str]) -> int:
    try:
        options = parse(list(arguments))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", MissingWarning)
            _execute(options)
    except Error as error:
        _say(error)
        return 2
    except OSError as error:
        _say(f"cannot write {options.output or 'the table'}: {error.strerror or error}")
        return 1
    of_missing = [w for w in caught if issubclass(w.category, MissingWarning | SamplingWarning)]
    messages = list(dict.fromkeys(str(w.message) for w in caught if w not in of_missing))[:3]
    # A report and a figure's small print say this themselves.
    if options.command == "export" or (options.command == "plot" and options.no_notes):
        messages += dict.fromkeys(str(warning.message) for warning in of_missing)
    for message in messages:
        _say(f"note: {message}")
    return 0


def main() -> int:
    # As an exception, so that a scheduler's stop removes the unfinished output.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        return run(sys.argv[1:])
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
