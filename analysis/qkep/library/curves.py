"""Noise curves from files and arrays, which libqkep reads and checks as it does for a study."""

import os
from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy as np

from qkep.arrays import row_of_numbers
from qkep.errors import Error
from qkep.library.handle import address
from qkep.library.keywords import Curve
from qkep.library.loading import OK, library

DENSITY_UNITS = {"power": "1/Hz", "amplitude": "Hz(-1/2)"}


def _text(name: str, text: bytes) -> bytes:
    if b"\0" in text:
        raise Error(f"{name}: has a zero byte")
    return text


def _from_file(prefix: str, path: Any, column: Any) -> tuple[Any, ...]:
    number, heading = 0, b""
    if isinstance(column, str) and column.strip():
        heading = _text(f"{prefix}column", column.strip().encode(errors="replace"))
    elif isinstance(column, Integral | float) and column in range(1, 4097):
        number = int(column)
    elif column is not None:
        raise Error(f"{prefix}column: is a heading, or a number from 1, not {column!r:.40}")
    name = _text(f"{prefix}noise", os.fsencode(path))
    try:
        os.stat(name)
    except OSError as error:  # the library's message would not name the keyword
        raise Error(f"{prefix}noise: cannot read {path}: {error.strerror}") from None
    return name, number, heading


def read_curve(
    prefix: str, noise: Any, column: Any, density: str, response: str, band: tuple[float, float]
) -> tuple[Curve, list[str]]:
    """The averaged power density of a file or of two arrays, and the notes on it. A limit of the
    band is 0 where there is none."""
    c, name = library(), f"{prefix}noise"
    fill: Callable[..., int] = c.qkep_curve_read
    if isinstance(noise, str | os.PathLike):
        source = _from_file(prefix, noise, column)
    elif column is not None:
        raise Error(f"{prefix}column: applies only to a noise file")
    else:
        parts = noise if isinstance(noise, tuple | list) and len(noise) == 2 else ()
        arrays = list(map(row_of_numbers, (name, name), parts, ("Hz", DENSITY_UNITS[density])))
        if not arrays or len(arrays[0]) != len(arrays[1]):
            raise Error(f"{name}: takes a name, a file, or (frequencies, densities) of one length")
        fill = c.qkep_curve_set
        source = name.encode(errors="replace"), len(arrays[0]), *map(address, arrays)
    if not (pointer := c.qkep_curve_new()):
        raise Error("out of memory")
    try:
        if fill(pointer, *source, density.encode(), response.encode()) != OK:
            raise Error(c.qkep_curve_error(pointer).decode(errors="replace"))
        curve = Curve(*np.empty((2, c.qkep_curve_length(pointer))))
        c.qkep_curve_get(pointer, *map(address, curve))
        return curve, c.qkep_curve_notes(pointer, *band).decode(errors="replace").splitlines()
    finally:
        c.qkep_curve_free(pointer)
