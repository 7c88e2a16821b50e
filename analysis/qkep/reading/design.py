"""Which parameters a study varies, and in what order its points come."""

import math
import re
from dataclasses import dataclass, field

import h5py
import numpy as np
from numpy.typing import NDArray

from qkep.reading.columns import text_of

LONGEST_LISTED_AXIS = 4096


@dataclass(frozen=True, eq=False)
class Axis:
    """A dimension of the array that the points fill: rows, a parameter's steps, or draws."""

    name: str
    length: int
    values: NDArray[np.float64] | None = None  # None if there are too many, or they only count
    log: bool = False


@dataclass(frozen=True)
class Range:
    """A parameter that is drawn: uniformly on its scale, unless it has a distribution."""

    name: str
    log: bool
    keys: dict[str, str] = field(compare=False)  # as the resolved study writes them


@dataclass(frozen=True)
class Design:
    is_grid: bool
    axes: tuple[Axis, ...]  # slowest first
    ranges: tuple[Range, ...]
    catalogue: tuple[str, ...]  # the parameters that the rows set

    def axis(self, name: str) -> Axis | None:
        return next((axis for axis in self.axes if axis.name == name), None)

    def range(self, name: str) -> Range | None:
        return next((drawn for drawn in self.ranges if drawn.name == name), None)

    def around(self, name: str) -> tuple[int, int, int]:
        """The points as a 3-D array, with this axis in the middle."""
        lengths = [axis.length for axis in self.axes]
        at = [axis.name for axis in self.axes].index(name)
        return math.prod(lengths[:at]), lengths[at], math.prod(lengths[at + 1 :])


def _grid_axes(grid: h5py.Group) -> list[Axis]:
    axes = []
    for name in text_of(grid.attrs["axes"]).split():
        steps = grid[name]
        listed = name != "row" and len(steps) <= LONGEST_LISTED_AXIS
        log = text_of(steps.attrs["scale"]) == "log"
        axes.append(Axis(name, len(steps), steps[:] if listed else None, log))
    return axes


def _sample_axes(settings: dict[str, str], study: str, points: int) -> list[Axis]:
    axes = []
    for name, setting in settings.items():
        if setting.startswith("["):
            values = np.array(setting.strip("[]").split(","), dtype=float)
            listed = len(values) <= LONGEST_LISTED_AXIS
            axes.append(Axis(name, len(values), values if listed else None))
    axes.append(Axis("draw", int(re.findall(r"^  points = (\d+);", study, re.M)[0])))
    if re.search(r"^table = ", study, re.M):
        axes.insert(0, Axis("row", points // math.prod(axis.length for axis in axes)))
    return axes


def _ranges(settings: dict[str, str]) -> list[Range]:
    ranges = []
    for name, setting in settings.items():
        keys = dict(re.findall(r"(\w+) = ([^;]+);", setting))
        if "min" in keys:
            is_wide = float(keys["max"]) > 10 * float(keys["min"]) > 0
            kind = keys.get("distribution", keys.get("scale", "")).strip('"')
            log = kind in ("log", "log_uniform") or (
                is_wide and kind in ("power_law", "log_normal")
            )
            ranges.append(Range(name, log, keys))
    return ranges


def read_design(file: h5py.File) -> Design:
    # The resolved study is written by the program, always in the same form.
    study = text_of(file.attrs["study_resolved"])
    block = "".join(re.findall(r"^parameters = \{\n(.*?)^\};", study, re.M | re.S))
    settings = dict(re.findall(r"^  (\w+) = (\{.*?\}|\[.*?\]|[^;]+);", block, re.M | re.S))
    points = len(file["status"])
    is_grid = "grid" in file
    axes = _grid_axes(file["grid"]) if is_grid else _sample_axes(settings, study, points)
    if math.prod(axis.length for axis in axes) != points:
        raise ValueError("its study does not match its number of points")
    given = text_of(file.attrs["table_columns"]).split()
    catalogue = [name for name in given if name in file["parameters"]]
    ranges = [] if is_grid else _ranges(settings)
    return Design(is_grid, tuple(axes), tuple(ranges), tuple(catalogue))
