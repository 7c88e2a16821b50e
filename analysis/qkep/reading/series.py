"""Everything that the file holds of one point."""

import operator

import numpy as np
import xarray as xr

from qkep.errors import Error
from qkep.reading.block import Block
from qkep.reading.source import Source, has_values


def _scalars(block: Block) -> xr.Dataset:
    scalars = xr.Dataset()
    for column in block.source.columns:
        if not column.along:
            value = block.values(column)[0]
            attrs = {"units": column.units, "long_name": column.description}
            scalars[column.name] = (), column.codes[value] if column.codes else value, attrs
    return scalars.set_coords("point")


def _add_series(point: xr.Dataset, source: Source, index: int, samples: slice) -> None:
    def step(path: str) -> float:
        return float(point[source.columns[path].name])

    if (samples.step or 1) < 1:
        raise Error("samples must run forwards")
    samples = slice(*samples.indices(source.samples))
    numbers = np.arange(samples.start, samples.stop, samples.step)
    point.coords["t"] = "t", numbers * step("time/step"), {"units": "M", "long_name": "time"}
    if "time/step_seconds" in source.columns:
        seconds = numbers * step("time/step_seconds")
        point.coords["t_seconds"] = "t", seconds, {"units": "s", "long_name": "time"}
    for column in source.columns:
        if column.along == "sample":
            point[column.name] = "t", source.stored(column.path, (index, samples)), column.attrs


def _add_lines(point: xr.Dataset, block: Block) -> None:
    source, whole = block.source, (block.start, slice(None))
    converged = has_values(block.values(source.columns["spectrum/status"]))[0]
    filled = (source.stored("spectrum/l", whole) != 0) & converged
    for column in source.columns:
        if column.along == "line":
            point[column.name] = "line", source.stored(column.path, whole)[filled], column.attrs


def read_point(source: Source, index: int, samples: slice) -> xr.Dataset:
    index = operator.index(index)
    if not 0 <= index < source.points:
        raise Error(f"there is no point {index}: they run from 0 to {source.points - 1}")
    block = Block(source, index, index + 1)
    point = _scalars(block)
    if not block.has_orbit[0]:
        raise Error(f"point {index} has no orbit: its status is {point['status'].item()}")
    if source.samples:
        _add_series(point, source, index, samples)
    if "spectrum/l" in source.columns:
        _add_lines(point, block)
    return point
