"""Puts a Dataset together. xarray's constructor checks and copies each variable, which takes ten
times as long as a binary does, so its private parts are used for as long as they work."""

from collections.abc import Hashable, Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

Dims = tuple[Hashable, ...]
Parts = dict[Hashable, tuple[Dims, NDArray[Any], dict[str, str]]]

new = object.__new__


def _indexed(name: Hashable, values: NDArray[Any]) -> tuple[Any, Any]:
    """The index of a dimension, and the data of its coordinate."""
    index: Any = new(xr.core.indexes.PandasIndex)
    data: Any = new(xr.core.indexing.PandasIndexingAdapter)
    index.index = data.array = pd.Index._simple_new(values, name)  # type: ignore[attr-defined]
    index.coord_dtype = data._dtype = values.dtype
    index.dim = name
    return index, data


def _unchecked(results: Parts, coords: Parts) -> xr.Dataset:
    variables: dict[Any, xr.Variable] = {}
    indexes: dict[Any, Any] = {}
    sizes: dict[Hashable, int] = {}
    last_dims: Dims = ()
    variable: xr.Variable
    for parts in results, coords:
        for name, (dims, values, attrs) in parts.items():
            if dims != last_dims:
                last_dims = dims
                for k, dim in enumerate(dims):
                    sizes[dim] = values.shape[k]
            if parts is coords and dims == (name,):
                variable = variables[name] = new(xr.IndexVariable)
                indexes[name], variable._data = _indexed(name, values)
            else:
                variable = variables[name] = new(xr.Variable)
                variable._data = values
            variable._dims, variable._attrs, variable._encoding = dims, attrs.copy(), None
    return xr.Dataset._construct_direct(variables, set(coords), sizes, indexes=indexes)


def _fields(dataset: xr.Dataset) -> Iterator[tuple[type, set[str]]]:
    """What is set in each kind of object that `_unchecked` makes without its constructor."""
    h, t = dataset.variables["h"], dataset.variables["t"]
    for one in h, t, t._data, dataset.xindexes["t"]:
        slots = [name for kind in type(one).__mro__ for name in vars(kind).get("__slots__", ())]
        yield type(one), {n for n in (*slots, *getattr(one, "__dict__", ())) if hasattr(one, n)}


@cache
def shortcut_works() -> bool:
    """With these versions of xarray and pandas."""
    results: Parts = {"h": (("t",), np.ones(2), {"units": "1"}), "x": ((), np.ones(()), {})}
    coords: Parts = {"t": (("t",), np.arange(2.0), {"units": "M"})}
    try:
        quick, checked = _unchecked(results, coords), xr.Dataset(results, coords)
        return (
            list(_fields(quick)) == list(_fields(checked))
            and quick.identical(checked)
            and quick.copy().sel(t=1).identical(checked.sel(t=1))
        )
    except (AttributeError, KeyError, TypeError, ValueError):
        return False


def assemble(results: Parts, coords: Parts) -> xr.Dataset:
    return _unchecked(results, coords) if shortcut_works() else xr.Dataset(results, coords)
