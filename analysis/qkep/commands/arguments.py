"""The command line of qkep-analyze."""

import argparse
import re
from importlib.metadata import version
from typing import Any, NoReturn

import numpy as np

from qkep.commands.plot_arguments import (
    add_figure_options,
    add_plot_options,
    check_figure,
    check_plot,
)
from qkep.errors import Error
from qkep.reading.conditions import Wanted
from qkep.reading.source import NOT_COMPUTED
from qkep.reading.view import View

EXAMPLES = """examples:
  qkep-analyze report quickstart.h5 -o report.html
  qkep-analyze plot quickstart.h5 spin_share --against chi_1 semilatus_rectum -o map.pdf
  qkep-analyze plot lisa.h5 snr --against orbital_frequency chirp_mass --contours 8 -o snr.pdf
  qkep-analyze plot lisa.h5 snr --above 8 --against eccentricity -o detected.pdf
  qkep-analyze plot lisa.h5 eccentricity --above 0.1 --where snr=8: -o share.pdf
  qkep-analyze plot lisa.h5 snr --histogram --size 3.4 2.6 --no-notes -o histogram.pdf
  qkep-analyze plot merger-times.h5 --tracks --where chi_1=0 -o tracks.pdf
  qkep-analyze plot quickstart.h5 --point 7 -o orbit.png
  qkep-analyze export quickstart.h5 eccentricity phi_over_2pi --where status=ok -o table.csv
  qkep-analyze export quickstart.h5 --point 7 -o series.csv
  qkep-analyze detections population.h5 --by redshift -o detections.pdf
  qkep-analyze selection population.h5 hlv -o injections.parquet
  qkep-analyze background cluster.h5 --weights weight --by channel -o background.pdf

Exit status: 0 done; 1 failed while writing; 2 bad command or input."""


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        # Or a limit such as -1e-21 is taken for an option.
        self._negative_number_matcher = re.compile(r"^-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise Error(f"{message} (see {self.prog} --help)")


def _add_shared(command: argparse.ArgumentParser, endings: str, required: bool = True) -> None:
    command.allow_abbrev = False  # or a later option would break today's scripts
    command.add_argument("file", metavar="FILE", help="a result of qkep run")
    command.add_argument("-o", "--output", required=required, help=f"a name ending in {endings}")
    command.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=VALUES",
        help="keep only these points: chi_1=0.5, chi_1=0,0.5, chi_1=0:0.5 or chi_1=0: ; "
        "status=ok leaves out strong-field points; may be repeated",
    )


def _add_point(command: argparse.ArgumentParser, what: str) -> None:
    text = f"{what} of point N, or of the one that --where leaves"
    command.add_argument("--point", nargs="?", type=int, const=..., metavar="N", help=text)


def _add_population_commands(commands: Any) -> None:
    detections = commands.add_parser("detections", help="a population's detections per year")
    selection = commands.add_parser("selection", help="found injections, for gwpopulation")
    background = commands.add_parser("background", help="a population's Omega_gw")
    for command in (detections, selection, background):
        _add_shared(command, ".csv or .parquet for a table, or .png, .pdf or .svg", required=False)
        text = "the column of mergers per year; default: the merger_rate of the study's population"
        command.add_argument("--weights", action="append", metavar="COLUMN", help=text)
        command.add_argument("--bins", type=int, metavar="N", help="bins of a numeric column")
        command.set_defaults(point=None, by=[])
        add_figure_options(command.add_argument_group("how a figure looks"))
    for command in (detections, background):
        text = "a sum for each value or bin of this column; may be repeated"
        command.add_argument("--by", action="append", default=[], metavar="COLUMN", help=text)
    detections.add_argument("networks", nargs="*", metavar="NETWORK", help="default: all")
    selection.add_argument("network", nargs="?", metavar="NETWORK", help="if there are several")
    text = "drawn parameters that the prior covers, beside the masses and the redshift"
    selection.add_argument("--parameters", nargs="+", default=[], metavar="NAME", help=text)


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
    _add_shared(export, ".csv or .parquet; or .hdf, for a point's strain in GWpy and PyCBC")
    for command in (report, plot):
        text = "weigh each point by this column"
        command.add_argument("--weights", action="append", metavar="COLUMN", help=text)
    _add_point(plot, "the orbit, waveform, modes, lines, track and strain")
    _add_point(export, "the series, or else the lines or the track,")
    add_plot_options(plot)
    _add_population_commands(commands)
    report.set_defaults(point=None)
    export.set_defaults(weights=None)
    export.add_argument("columns", nargs="*", metavar="COLUMN", help="default: all")
    # Intermixed, so that columns may follow options. It does not work through subparsers.
    if arguments and arguments[0] in commands.choices:
        start = argparse.Namespace(command=arguments[0])
        options = commands.choices[arguments[0]].parse_intermixed_args(arguments[1:], start)
    else:
        options = parser.parse_args(arguments)
    if options.command == "plot":
        check_plot(options)
    if hasattr(options, "dpi"):
        check_figure(options)
    if options.where and options.point not in (None, ...):
        raise Error("give --point a number or a --where, not both")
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


def chosen_point(view: View, options: argparse.Namespace) -> int:
    """The number after --point, or that of the one point that is selected."""
    if options.point is not ...:
        return int(options.point)
    count, found = 0, 0
    for block in view.blocks():
        points = np.flatnonzero(block.selected & (block.status != NOT_COMPUTED))
        count += len(points)
        found = block.start + int(points[0]) if len(points) else found
    if count != 1:
        raise Error(f"--point needs a number, or --where to leave one point; it leaves {count}")
    return found
