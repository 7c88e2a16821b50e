"""Finds libqkep and declares its functions. Each releases the GIL."""

import ctypes
import os
from collections.abc import Iterator
from ctypes import c_char_p, c_double, c_int, c_size_t, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

from qkep import library as package
from qkep.errors import Error

OK, NO_ORBIT, INTERRUPTED = 0, 2, 4
NOT_BUILT = (
    "qkep was installed without its C library, which computes orbits and waveforms. Install a C "
    "compiler and GSL (apt install build-essential libgsl-dev, or conda install c-compiler gsl), "
    "then install qkep again with pip's --force-reinstall --no-deps --no-cache-dir"
)

# Result and arguments, as in qkep.h.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "binary_new": (c_void_p,),
    "binary_free": (None, c_void_p),
    "binary_clear": (None, c_void_p),
    "binary_set_interrupt": (None, c_void_p, c_void_p, c_void_p),
    "binary_set": (c_int, c_void_p, c_char_p, c_double),
    "binary_set_word": (c_int, c_void_p, c_char_p, c_char_p),
    "binary_set_list": (c_int, c_void_p, c_char_p, c_size_t, c_void_p),
    "binary_set_curve": (c_int, c_void_p, c_char_p, c_size_t, c_void_p, c_void_p),
    "binary_solve": (c_int, c_void_p),
    "binary_get": (c_int, c_void_p, c_char_p, c_void_p),
    "binary_length": (c_size_t, c_void_p, c_char_p),
    "binary_get_arrays": (c_int, c_void_p, c_size_t, c_size_t, c_void_p, c_void_p),
    "binary_frequency_series": (c_int, c_void_p, c_size_t, c_void_p, c_void_p, c_void_p),
    "binary_waveform_of_modes": (
        *(c_int, c_void_p, c_size_t, c_void_p),
        *(c_size_t, c_void_p, c_void_p, c_void_p),
    ),
    "binary_frequency_series_of_modes": (
        *(c_int, c_void_p, c_size_t, c_void_p),
        *(c_size_t, c_void_p, c_void_p, c_void_p),
    ),
    "binary_loop": (
        *(c_int, c_void_p, c_size_t),
        *(c_size_t, c_void_p, c_void_p),  # inputs
        *(c_size_t, c_void_p),  # axis
        *(c_size_t, c_void_p, c_void_p),  # outputs
    ),
    "binary_label": (c_size_t, c_void_p, c_char_p, c_size_t, c_char_p, c_size_t),
    "binary_error": (c_char_p, c_void_p),
    "curve_new": (c_void_p,),
    "curve_free": (None, c_void_p),
    "curve_read": (c_int, c_void_p, c_char_p, c_size_t, c_char_p, c_char_p, c_char_p),
    "curve_set": (c_int, c_void_p, c_char_p, c_size_t, c_void_p, c_void_p, c_char_p, c_char_p),
    "curve_length": (c_size_t, c_void_p),
    "curve_get": (None, c_void_p, c_void_p, c_void_p),
    "curve_notes": (c_char_p, c_void_p, c_double, c_double),
    "curve_error": (c_char_p, c_void_p),
    "unit_factor": (c_double, c_char_p, c_char_p),
    "describe_input": (c_char_p, c_size_t, c_char_p),
    "describe_column": (c_char_p, c_void_p, c_size_t, c_char_p),
    "describe_instrument": (c_char_p, c_void_p, c_size_t, c_char_p),
    "describe_code": (c_char_p, c_char_p, c_size_t, c_char_p),
}


def _path() -> str:
    if chosen := os.environ.get("QKEP_LIBRARY"):
        return chosen
    for folder in package.__path__:  # an editable install has two
        for path in Path(folder).glob("libqkep.*"):
            return str(path)
    raise Error(NOT_BUILT)


@cache
def library() -> ctypes.CDLL:
    path = _path()
    try:
        loaded = ctypes.CDLL(path)
        for name, (result, *arguments) in SIGNATURES.items():
            function = getattr(loaded, f"qkep_{name}")
            function.restype, function.argtypes = result, arguments
    except AttributeError as error:
        raise Error(f"{path} is not the libqkep of this version of qkep: {error}") from None
    except OSError as error:
        advice = "If GSL has changed or gone, install it and then qkep again"
        raise Error(f"cannot load {path}: {error}. {advice}") from None
    return loaded


def rows_of(table: str, fields: tuple[str, ...], *leading: Any) -> Iterator[list[str]]:
    """The fields of each row of "input", "column", "instrument" or "code"."""
    describe = getattr(library(), f"qkep_describe_{table}")
    row = 0
    while describe(*leading, row, b"name") is not None:
        yield [describe(*leading, row, field.encode()).decode() for field in fields]
        row += 1
