"""Puts a Dataset together. xarray's constructor checks and copies each variable, which takes ten
times as long as a binary does, so its private parts are used for as long as they work."""

from collections.abc import Hashable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

Dims = tuple[Hashable, ...]
Parts = dict[Hashable, tuple[Dims, NDArray[Any], dict[str, str]]]


def _unchecked(results: Parts, coords: Parts) -> xr.Dataset:
    variables: dict[Any, xr.Variable] = {}
    indexes: dict[Any, Any] = {}
    sizes: dict[Hashable, int] = {}
    new, last_dims = object.__new__, None
    for name, (dims, values, attrs) in (results | coords).items():
        is_index = name in coords and dims == (name,)
        variable = variables[name] = new(xr.IndexVariable if is_index else xr.Variable)
        variable._dims, variable._data = dims, values
        variable._attrs, variable._encoding = attrs.copy(), None
        if dims is not last_dims:
            sizes.update(zip(dims, values.shape, strict=True))
            last_dims = dims
        if is_index:
            labels = pd.Index._simple_new(values, name)  # type: ignore[attr-defined]
            indexes[name] = xr.indexes.PandasIndex(labels, name, values.dtype, fastpath=True)
            adapter: Any = xr.core.indexing.PandasIndexingAdapter(labels, values.dtype)
            variable._data = adapter
    return xr.Dataset._construct_direct(variables, set(coords), sizes, indexes=indexes)


@cache
def shortcut_works() -> bool:
    """With these versions of xarray and pandas."""
    results: Parts = {"h": (("t",), np.ones(2), {"units": "1"}), "x": ((), np.ones(()), {})}
    coords: Parts = {"t": (("t",), np.arange(2.0), {"units": "M"})}
    try:
        quick, checked = _unchecked(results, coords), xr.Dataset(results, coords)
        return quick.identical(checked) and quick.copy().sel(t=1).identical(checked.sel(t=1))
    except (AttributeError, KeyError, TypeError, ValueError):
        return False


def assemble(results: Parts, coords: Parts) -> xr.Dataset:
    return _unchecked(results, coords) if shortcut_works() else xr.Dataset(results, coords)
