"""The command line of qkep-analyze."""

import argparse
from importlib.metadata import version
from typing import NoReturn

from qkep.errors import Error
from qkep.reading.conditions import Wanted
from qkep.reading.view import View

EXAMPLES = """examples:
  qkep-analyze report quickstart.h5 -o report.html
  qkep-analyze plot quickstart.h5 spin_share --against chi_1 semilatus_rectum -o map.pdf
  qkep-analyze plot quickstart.h5 --point 7 -o orbit.png
  qkep-analyze export quickstart.h5 eccentricity phi_over_2pi --where status=ok -o table.csv

Exit status: 0 done; 1 failed while writing; 2 bad command or input."""


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Error(f"{message} (see {self.prog} --help)")


def _add_shared(command: argparse.ArgumentParser, endings: str) -> None:
    command.allow_abbrev = False  # or a later option would break today's scripts
    command.add_argument("file", metavar="FILE", help="a result of qkep run")
    command.add_argument("-o", "--output", required=True, help=f"a name ending in {endings}")
    command.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=VALUES",
        help="keep only these points: chi_1=0.5, chi_1=0,0.5, chi_1=0:0.5 or chi_1=0: ; "
        "status=ok leaves out strong-field points; may be repeated",
    )


def _add_plot_options(plot: argparse.ArgumentParser) -> None:
    plot.add_argument("column", nargs="?", metavar="COLUMN", help="what to plot")
    plot.add_argument("--against", nargs="+", metavar="COLUMN", help="one column, or two for a map")
    plot.add_argument(
        "--point",
        nargs="?",
        type=int,
        const=...,
        metavar="N",
        help="the orbit, waveform, modes and lines of point N, or of the one that --where leaves",
    )
    plot.add_argument("--curves", action="store_true", help="a family of curves, not a map")
    plot.add_argument(
        "--statistic",
        choices=("mean", "std", "min", "max", "count"),
        default="",
        help="what to show of the points in a bin (default: their mean)",
    )
    plot.add_argument("--bins", type=int, metavar="N", help="bins along each column")
    plot.add_argument("--scale", choices=("auto", "linear", "log"), default="auto")
    plot.add_argument("--title", help="plain text above the figure")


def _check_plot(options: argparse.Namespace) -> None:
    if options.point is None:
        if options.column is None or len(options.against or ()) not in (1, 2):
            raise Error("plot needs a COLUMN --against one or two others, or --point")
        if options.curves and len(options.against) != 2:
            raise Error("--curves needs two columns after --against")
        return
    shaping = (options.column, options.against, options.curves, options.statistic, options.bins)
    if any(shaping) or options.scale != "auto":
        raise Error("--point draws one point, and takes no column or option of a column's plot")
    if options.where and options.point is not ...:
        raise Error("give --point a number or a --where, not both")


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = Parser(
        prog="qkep-analyze",
        description="Reports, figures and tables from a qkep result file.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('qkep')}")
    commands = parser.add_subparsers(dest="command", required=True)
    report = commands.add_parser("report", help="the whole survey on one page")
    plot = commands.add_parser("plot", help="a column against others, or one point")
    export = commands.add_parser("export", help="columns as a table")
    _add_shared(report, ".html")
    _add_shared(plot, ".png, .pdf or .svg")
    _add_shared(export, ".csv or .parquet")
    _add_plot_options(plot)
    export.add_argument("columns", nargs="*", metavar="COLUMN", help="default: all")
    # Intermixed, so that columns may follow options. It does not work through subparsers.
    if arguments and arguments[0] in commands.choices:
        start = argparse.Namespace(command=arguments[0])
        options = commands.choices[arguments[0]].parse_intermixed_args(arguments[1:], start)
    else:
        options = parser.parse_args(arguments)
    if options.command == "plot":
        _check_plot(options)
    return options


def narrowed(view: View, where: str) -> View:
    name, equals, text = (part.strip() for part in where.partition("="))
    if not (equals and name and text) or name[-1] in "<>!" or text[0] == "=":
        raise Error(f"--where takes COLUMN=VALUE, COLUMN=A,B or COLUMN=LOW:HIGH, not {where!r}")
    wanted: Wanted = text
    if not view.source.columns.per_point(name).is_text:
        low, colon, high = text.partition(":")
        choices = [choice.strip() for choice in text.split(",")]
        wanted = slice(low or None, high or None) if colon else choices
    return view.narrowed({name: wanted})
