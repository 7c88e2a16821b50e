"""Everything that the file holds of one point."""

import operator

import numpy as np
import xarray as xr

from qkep.errors import Error
from qkep.reading.block import Block
from qkep.reading.columns import SHORT_DIMENSIONS, STRAIN
from qkep.reading.source import Source, has_values

# A second dimension in the file, and in a point's Dataset, where `frequency` is that of a line.
DIMENSIONS = {"sample": "t", "line": "line", "node": "node", "frequency": "f", "mark": "mark"}
DIMENSIONS |= {name: name for name in ("instrument", "network", "energy_frequency")}


def _scalars(block: Block) -> xr.Dataset:
    scalars = {}
    for column in block.source.columns:
        if not column.along:
            value = block.values(column)[0]
            attrs = {"units": column.units, "long_name": column.description}
            scalars[column.name] = (), column.codes[value] if column.codes else value, attrs
    return xr.Dataset(scalars).set_coords("point")


def signal_end(source: Source, index: int) -> int:
    """The sample after the last of an inspiral's signal."""
    one = slice(index, index + 1)
    return int(source.stored("time/first", one)[0] + source.stored("time/count", one)[0])


def _add_series(point: xr.Dataset, source: Source, index: int, samples: slice) -> None:
    def value(path: str) -> float:
        return float(point[source.columns[path].name]) if path in source.columns else 0.0

    samples = slice(*samples.indices(source.samples))
    numbers = np.arange(samples.start, samples.stop, samples.step)
    for suffix, units in (("", "M"), ("_seconds", "s")):
        if f"time/step{suffix}" in source.columns:
            times = value(f"time/start{suffix}") + numbers * value(f"time/step{suffix}")
            point.coords[f"t{suffix}"] = "t", times, {"units": units, "long_name": "time"}
    if "time/first" in source.columns:
        inside = (numbers >= value("time/first")) & (numbers < signal_end(source, index))
        about = {"units": "1", "long_name": "whether the sample is inside the signal"}
        point.coords["in_signal"] = "t", inside, about
    for column in source.columns:
        if column.dimensions == ("sample",):
            point[column.name] = "t", source.stored(column.path, (index, samples)), column.attrs


def _add_lines(point: xr.Dataset, block: Block) -> None:
    source, whole = block.source, (block.start, slice(None))
    converged = has_values(block.values(source.columns["spectrum/status"]))[0]
    filled = (source.stored("spectrum/l", whole) != 0) & converged
    for column in source.columns:
        if column.along == "line":
            point[column.name] = "line", source.stored(column.path, whole)[filled], column.attrs


def _add_short_columns(point: xr.Dataset, block: Block) -> None:
    for column in block.source.columns:
        if column.along in SHORT_DIMENSIONS:
            for along in column.dimensions:
                if along not in point.coords:
                    point.coords[along] = block.source.scale(along, along)
            values, attrs = block.values(column)[0], column.attrs
            if column.codes:
                values = np.array([column.codes[code] for code in values.tolist()], object)
                attrs = {key: attrs[key] for key in ("units", "long_name")}
            point[column.name] = column.dimensions, values, attrs


def _add_frequency_series(point: xr.Dataset, source: Source, index: int, part: slice) -> None:
    part = slice(*part.indices(source.widths["frequency"]))
    point.coords["f"] = source.scale("frequency", "f", part)
    if "frequency_series/h_plus" not in source.columns:
        return
    sizes = []
    for name in ("h_plus", "h_cross"):
        column = source.columns[f"frequency_series/{name}"]
        values = source.stored(column.path, (index, part))
        point[column.name] = "f", values, column.attrs
        sizes.append(np.abs(values.astype(np.complex128)))
    strain = 2 * point["f"].to_numpy() * np.hypot(*sizes)
    point[STRAIN.name] = "f", strain, source.columns[STRAIN.name].attrs


def _add_strain(point: xr.Dataset, source: Source, index: int, parts: dict[str, slice]) -> None:
    for column in source.columns:
        if "strain_channel" in column.dimensions:
            along = DIMENSIONS[column.along]
            part = slice(*parts[column.along].indices(source.widths[column.along]))
            values = source.stored(column.path, (index, slice(None), part))
            point.coords["strain_channel"] = source.scale("strain_channel", "strain_channel")
            point[column.name] = ("strain_channel", along), values, column.attrs
            if along == "t":
                numbers = np.arange(part.start, part.stop, part.step)
                times = float(point["strain_start"]) + numbers * float(point["step_seconds"])
                about = {"units": "s", "long_name": "time since geocent_time"}
                point.coords["t_since_geocent"] = "t", times, about


def _noise_group(source: Source, instrument: str | None) -> str:
    if instrument is None and source.has_noise:
        return "detector"
    if instrument is None and len(source.instruments) == 1:
        instrument = source.instruments[0]
    if instrument in source.instruments:
        return f"detectors/{instrument}"
    if source.instruments:
        raise Error(f"name one of the file's detectors: {', '.join(source.instruments)}")
    if source.has_noise:
        raise Error("the file has one noise curve, which has no name: leave it out")
    raise Error("the file holds no noise curve; that takes a study with inspiral and detector")


def read_noise(source: Source, instrument: str | None = None) -> xr.Dataset:
    group = _noise_group(source, instrument)
    frequency = source.scale(f"{group}/frequency", "f_noise")
    sensitivity = source.scale(f"{group}/sensitivity", "f_noise")
    strain = np.sqrt(frequency.values * sensitivity.values)
    about = {"units": "1", "long_name": "characteristic strain of the noise, sqrt(f S_n)"}
    variables = {"sensitivity": sensitivity, "noise_strain": ("f_noise", strain, about)}
    return xr.Dataset(variables, {"f_noise": frequency})


def read_point(
    source: Source, index: int, samples: slice, frequencies: slice = slice(None)
) -> xr.Dataset:
    index = operator.index(index)
    if min(samples.step or 1, frequencies.step or 1) < 1:
        raise Error("samples and frequencies must run forwards")
    if not 0 <= index < source.points:
        raise Error(f"there is no point {index}: they run from 0 to {source.points - 1}")
    block = Block(source, index, index + 1)
    point = _scalars(block).assign_attrs(study_identity=source.attrs.get("study_identity", ""))
    if not block.has_orbit[0]:
        raise Error(f"point {index} has no orbit: its status is {point['status'].item()}")
    if source.samples:
        _add_series(point, source, index, samples)
    if "spectrum/l" in source.columns:
        _add_lines(point, block)
    _add_short_columns(point, block)
    for name in source.instruments:
        strain = read_noise(source, name)["noise_strain"]
        point[f"noise_strain_{name}"] = strain.rename(f_noise=f"f_noise_{name}")
    if "frequency" in source.widths:
        _add_frequency_series(point, source, index, frequencies)
        if source.has_noise:
            point["noise_strain"] = read_noise(source)["noise_strain"]
    _add_strain(point, source, index, {"sample": samples, "frequency": frequencies})
    return point
