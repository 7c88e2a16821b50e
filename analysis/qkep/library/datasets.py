"""From a call's keywords to its Dataset."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from qkep.arrays import Floats
from qkep.errors import Error
from qkep.library.batch import Batch
from qkep.library.columns import Column, Wanted, codes
from qkep.library.detectors import detector_keys, take_detectors
from qkep.library.keywords import split
from qkep.library.labels import Dims, Variables, dataset_of, labelled_arrays, with_labels
from qkep.library.neighbours import KEYS as NEIGHBOUR_KEYS
from qkep.library.neighbours import take_neighbours

NAMED = {"instrument": "detector", "network": "network", "strain_channel": "detector's channel"}
REAL, COMPLEX = np.dtype(np.float64), np.dtype(np.complex128)
MERGER_STATUS = "merger/merger_status"


def _converted(kind: str, values: NDArray[Any]) -> NDArray[Any]:
    """The library gives whole numbers, flags and statuses as doubles."""
    if kind in ("real", "complex"):
        return values
    if kind in ("whole", "flag"):
        return values.astype(np.int64 if kind == "whole" else bool)
    return codes(kind)[0].take(values.astype(np.intp).ravel()).reshape(values.shape)


class Result:
    """The Dataset of one call, as it is put together."""

    def __init__(self, keywords: Mapping[str, Any], groups: tuple[str, ...] = ()) -> None:
        keywords, has_detectors = dict(keywords), "reach" in groups or "strain" in groups
        of_grid = {
            key: keywords.pop(key) for key in ("align",) if key in groups and key in keywords
        }
        detectors = take_detectors(keywords) | take_neighbours(keywords) if has_detectors else {}
        keywords |= of_grid  # a detector has an `align` too
        self.labelled = labelled_arrays(keywords)
        also_known = (*detector_keys(), "detectors", "networks", *NEIGHBOUR_KEYS) * has_detectors
        shared, arrays = split(keywords | self.labelled, groups, also_known)
        self.batch = Batch(shared | detectors, arrays)
        self.results: Variables = {}
        self.coords: Variables = {}
        self.dims: Dims = ()
        shape = self.batch.shape
        if self.labelled:
            first = next(iter(self.labelled.values()))
            self.dims = first.dims
            if first.shape != shape:
                raise Error(f"a plain array must fit the DataArrays' shape, {first.shape}")
        elif shape:
            self.dims = tuple(f"dim_{k}" for k in range(len(shape))) if shape[1:] else ("point",)

    def compute(
        self,
        wanted: Wanted,
        *,
        strict: bool,
        dim: str = "",
        axis: Floats | None = None,
        length: int = 0,
        extra_bytes: int = 0,
    ) -> None:
        """Series lie along `dim`. If `strict`, the want of an orbit or a merger is an error."""
        batch, dims, results = self.batch, self.dims, self.results
        columns = batch.columns(wanted)
        widths = {c.along: batch.handle.length(c.along) or length for c in columns.wide}
        if any(c.path.startswith("strain/") for c in columns.wide):
            widths["strain_channel"] = batch.handle.length("strain_channel")
        layout = [
            (
                widths[c.along] * (widths["strain_channel"] if c.path.startswith("strain/") else 1),
                COMPLEX if c.type == "complex" else REAL,
            )
            for c in columns.wide
        ]
        rows, arrays = batch.compute(columns.paths, layout, axis, length, extra_bytes)
        if strict:
            batch.require_orbits(rows[0])
            if MERGER_STATUS in columns.paths:
                batch.require_orbits(rows[columns.paths.index(MERGER_STATUS)], "part_status")
        for column, row in zip(columns.plain, rows, strict=True):
            results[column.name] = (
                dims,
                _converted(column.type, row.reshape(batch.shape)),
                column.attrs,
            )
        for column, array in zip(columns.wide, arrays, strict=True):
            if column.along == "pair":
                self._add_matrix(column, array)
                continue
            along = dim if column.along == "sample" else column.along
            if along in dims:
                raise Error(f"the result has a dimension {along} of its own: rename yours")
            if column.path.startswith("strain/"):
                series = array.reshape(*batch.shape, widths["strain_channel"], widths[column.along])
                results[column.name] = (*dims, "strain_channel", along), series, column.attrs
                continue
            results[column.name] = (*dims, along), _converted(column.type, array), column.attrs
        for along in NAMED.keys() & widths.keys():
            about = {"units": "1", "long_name": f"name of the {NAMED[along]}"}
            self.coords[along] = (along,), np.array(batch.handle.labels(along)), about
        if "energy_frequency" in widths:
            low, high = (
                np.array(batch.shared[f"energy_spectrum_{end}"], float) for end in ("min", "max")
            )
            centres = np.geomspace(low, high, 2 * widths["energy_frequency"] + 1)[1::2]
            about = {"units": "Hz", "long_name": "geometric centre of the energy spectrum's bin"}
            self.coords["energy_frequency"] = ("energy_frequency",), centres, about
        for key, units in (("mark_frequencies", "Hz"), ("mark_x", "1")):
            if key in batch.shared:
                marks = np.array(batch.shared[key], np.float64, ndmin=1)
                by_wen = batch.shared.get("mark_by") in ("wen", 1)
                text = "wen_frequency of the mark" if by_wen else "mark"
                if units == "Hz" and batch.shared.get("mark_frame") in ("source", 1):
                    text += ", in the source frame"
                self.coords["mark"] = ("mark",), marks, {"units": units, "long_name": text}

    def _add_matrix(self, column: Column, array: Floats) -> None:
        names = np.array(str(self.batch.shared["fisher"]).replace(",", " ").split())
        axes = ("parameter", "parameter_2")
        for axis in axes:
            if axis in self.dims:
                raise Error(f"the result has a dimension {axis} of its own: rename yours")
            about = {"units": "1", "long_name": "parameter of the Fisher matrix"}
            self.coords[axis] = (axis,), names, about
        matrices = array.reshape(*self.batch.shape, len(names), len(names))
        self.results[column.name] = (*self.dims, *axes), matrices, column.attrs

    def dataset(self) -> xr.Dataset:
        if self.labelled:
            return with_labels(self.results, self.coords, self.labelled)
        return dataset_of(self.results, self.coords)
