"""The dimensions and coordinates of the DataArrays among a call's keywords."""

from collections.abc import Hashable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from xarray.indexes import PandasIndex

from qkep.arrays import numbers
from qkep.errors import Error
from qkep.library.keywords import inputs

Dims = tuple[Hashable, ...]
Variables = dict[Hashable, tuple[Dims, NDArray[Any], dict[str, str]]]


def _index_of(name: Hashable, variable: xr.Variable) -> PandasIndex:
    return PandasIndex.from_variables({name: variable}, options={})


@lru_cache(maxsize=64)
def _index_of_names(name: Hashable, names: tuple[str, ...]) -> PandasIndex:
    """pandas is slow to index text, and calls repeat their detectors' names."""
    return _index_of(name, xr.Variable((name,), np.array(names)))


def dataset_of(results: Variables, coords: Variables) -> xr.Dataset:
    """`xr.Dataset(results, coords)`, for variables that fit each other and that nothing else holds.

    That constructor copies each variable twice and aligns them all, which takes as long as a
    merger's waveform. Without `fastpath`, xarray would also look through every status for dates.
    """
    everything = results | coords
    variables = {name: xr.Variable(*parts, fastpath=True) for name, parts in everything.items()}
    construct = getattr(xr.Dataset, "_construct_direct", None)
    if construct is None or len(everything) < len(results) + len(coords):
        return xr.Dataset({name: variables[name] for name in results}, coords)
    indexes: dict[Hashable, PandasIndex] = {}
    for name, variable in variables.items():
        if variable.dims == (name,):
            if variable.dtype.kind == "U":
                indexes[name] = _index_of_names(name, tuple(variable.values.tolist()))
            else:
                indexes[name] = _index_of(name, variable)
            variables[name] = indexes[name].create_variables({name: variable})[name]
    dataset: xr.Dataset = construct(variables, {*coords, *indexes}, indexes=indexes)
    return dataset


def labelled_arrays(keywords: Mapping[str, Any]) -> dict[str, xr.DataArray]:
    """In qkep's units, and broadcast by the names of their dimensions."""
    found = {
        name: xr.DataArray(numbers(name, value, inputs()[name].unit), value.coords, value.dims)
        for name, value in keywords.items()
        if isinstance(value, xr.DataArray) and value.ndim and name in inputs()
        if inputs()[name].type == "real"
    }
    if not found:
        return found
    try:
        aligned = xr.broadcast(*xr.align(*found.values(), join="exact"))
    except ValueError:
        raise Error(f"the dimensions of {', '.join(found)} do not match") from None
    return dict(zip(found, aligned, strict=True))


def _new_names(
    labels: xr.Dataset, taken: set[Hashable], arrays: Mapping[str, xr.DataArray]
) -> dict[Hashable, Hashable]:
    """For the labels whose names the result has too."""
    dims = next(iter(arrays.values())).dims
    used = {*labels.coords, *dims}
    names: dict[Hashable, Hashable] = {}
    for name in taken & used:
        is_argument = name in labels.coords and name in arrays
        if is_argument and np.all(labels[name].variable == arrays[str(name)].variable):
            # It is that parameter's column, and takes its place.
            names[name] = f"parameters_{name}" if f"parameters_{name}" in taken else name
        elif name in dims and not is_argument:
            raise Error(f"the result has a variable {name} of its own: rename your dimension")
        else:
            names[name] = f"input_{name}"
            while names[name] in used:
                names[name] = f"input_{names[name]}"
    return {old: new for old, new in names.items() if old != new}


def with_labels(
    results: Variables, coords: Variables, arrays: Mapping[str, xr.DataArray]
) -> xr.Dataset:
    """The result with the arrays' coordinates, none of which hides a variable of its own."""
    first, *others = arrays.values()
    labels = first.coords.to_dataset()
    for other in others:
        labels = labels.assign_coords(
            {k: v.variable for k, v in other.coords.items() if k not in labels}
        )
    own_dims = {dim for dims, _, _ in results.values() for dim in dims} - set(first.dims)
    names = _new_names(labels, {*results, *coords, *own_dims}, arrays)
    labels = labels.rename(names)

    def renamed(variables: Variables) -> Variables:
        return {
            name: (tuple(names.get(d, d) if d in first.dims else d for d in dims), values, attrs)
            for name, (dims, values, attrs) in variables.items()
            if name not in labels.coords
        }

    return dataset_of(renamed(results), renamed(coords)).assign_coords(labels.coords)
