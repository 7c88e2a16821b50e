"""A qkep_binary. Each thread keeps one, since its tables are dear to make."""

import ctypes
import threading
import weakref
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qkep.arrays import Floats
from qkep.errors import Error, NoOrbitError
from qkep.library.keywords import Curve, Setting
from qkep.library.loading import INTERRUPTED, NO_ORBIT, OK, library
from qkep.library.memory import require_memory
from qkep.library.signals import SignalWatch

Complexes = NDArray[np.complex128]


@cache
def name_array(names: tuple[str, ...]) -> "ctypes.Array[ctypes.c_char_p]":
    return (ctypes.c_char_p * len(names))(*(name.encode() for name in names))


def address(array: NDArray[Any]) -> int:
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array.data))  # the quicker way
    except (TypeError, ValueError):  # read-only or empty
        return array.ctypes.data


class Handle:
    def __init__(self) -> None:
        self.library = library()
        self.pointer: int = self.library.qkep_binary_new()
        if not self.pointer:
            raise Error("out of memory")
        # Not at exit, when a daemon thread may still be in a call.
        weakref.finalize(self, self.library.qkep_binary_free, self.pointer).atexit = False
        self.signals = SignalWatch()
        if threading.current_thread() is threading.main_thread():  # no other runs handlers
            self.library.qkep_binary_set_interrupt(self.pointer, self.signals.callback, None)

    def check(self, code: int) -> None:
        if code == INTERRUPTED:
            self.signals.reraise()
        if code != OK:
            message = self.library.qkep_binary_error(self.pointer).decode(errors="replace")
            raise (NoOrbitError if code == NO_ORBIT else Error)(message)

    def set(self, name: str, value: Setting) -> None:
        c, key = self.library, name.encode()
        if isinstance(value, float):
            code = c.qkep_binary_set(self.pointer, key, value)
        elif isinstance(value, str):
            word = value.replace("\0", "\\0").encode(errors="replace")
            code = c.qkep_binary_set_word(self.pointer, key, word)
        elif isinstance(value, Curve):
            code = c.qkep_binary_set_curve(self.pointer, key, len(value[0]), *map(address, value))
        else:
            code = c.qkep_binary_set_list(self.pointer, key, len(value), address(value))
        self.check(code)

    def start(self, settings: Mapping[str, Setting]) -> None:
        self.library.qkep_binary_clear(self.pointer)
        self.update(settings)

    def update(self, settings: Mapping[str, Setting]) -> None:
        set_number, pointer = self.library.qkep_binary_set, self.pointer
        for name, value in settings.items():
            if not isinstance(value, float):
                self.set(name, value)
            elif code := set_number(pointer, name.encode(), value):
                self.check(code)

    def solve(self) -> None:
        self.check(self.library.qkep_binary_solve(self.pointer))

    def get(self, name: str) -> float:
        value = ctypes.c_double()
        self.check(self.library.qkep_binary_get(self.pointer, name.encode(), ctypes.byref(value)))
        return value.value

    def length(self, along: str) -> int:
        """Of marks, a track, lines or detectors; 0 for a series."""
        return int(self.library.qkep_binary_length(self.pointer, along.encode()))

    def labels(self, along: str) -> list[str]:
        """The names along "instrument", "network" or "strain_channel"."""
        names, text = [], ctypes.create_string_buffer(64)
        for index in range(self.length(along)):
            self.library.qkep_binary_label(self.pointer, along.encode(), index, text, len(text))
            names.append(text.value.decode())
        return names

    def on_grid(self, names: tuple[str, ...], kind: type = float) -> NDArray[Any]:
        """A row for each of these series."""
        count, size = int(self.get("time/samples")), np.dtype(kind).itemsize
        require_memory(len(names) * size * count, f"a waveform of {count:.3g} samples")
        series: NDArray[Any] = np.empty((len(names), count), kind)
        rows = (ctypes.c_void_p * len(names))(*map(address, series))
        arguments = count, len(names), name_array(names), rows
        self.check(self.library.qkep_binary_get_arrays(self.pointer, *arguments))
        return series

    def strain_on_grid(self, modes: tuple[str, ...] = ()) -> Floats:
        """h₊ and h×, of the modes named or else of all."""
        if not modes:
            return self.on_grid(("waveform/h_plus", "waveform/h_cross"))
        count = int(self.get("time/samples"))
        require_memory(16 * count, f"a waveform of {count:.3g} samples")
        strain = np.empty((2, count))
        arguments = len(modes), name_array(modes), count, None, *map(address, strain)
        self.check(self.library.qkep_binary_waveform_of_modes(self.pointer, *arguments))
        return strain

    def transform(
        self, frequencies: Floats, plus: Complexes, cross: Complexes, modes: tuple[str, ...] = ()
    ) -> None:
        """Fills h₊ and h×, of the modes named or else of all. The arrays are contiguous, and of one
        length."""
        c, arrays = self.library, (len(plus), *map(address, (frequencies, plus, cross)))
        if modes:
            chosen = len(modes), name_array(modes)
            self.check(c.qkep_binary_frequency_series_of_modes(self.pointer, *chosen, *arrays))
        else:
            self.check(c.qkep_binary_frequency_series(self.pointer, *arrays))


_threads = threading.local()


def own_handle() -> Handle:
    if not hasattr(_threads, "handle"):
        _threads.handle = Handle()
    handle: Handle = _threads.handle
    return Handle() if handle.signals.is_in_handler else handle
