"""The binaries of one call, and the library's loop over them."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from qkep.arrays import Floats
from qkep.errors import Error, NoOrbitError
from qkep.library.columns import Columns, Wanted, codes, columns_of
from qkep.library.handle import address, name_array, own_handle
from qkep.library.keywords import Setting, inputs
from qkep.library.memory import require_memory

FIRST_FAILURE = 3  # of the statuses, as in result files

_columns: dict[object, Columns] = {}


@cache
def _choices() -> list[str]:
    """The keys whose values can change the columns. Of `noise`, only its presence does."""
    keys = inputs().items()
    words = [name for name, key in keys if key.type in ("switch", "word") and name != "noise"]
    return [*words, "fit", "fisher"]


class Batch:
    """It has the thread's handle until the thread makes another."""

    def __init__(self, shared: Mapping[str, Setting], arrays: Mapping[str, Floats]) -> None:
        try:
            self.shape = np.broadcast_shapes(*(a.shape for a in arrays.values())) if arrays else ()
        except ValueError:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
            raise Error(f"these shapes do not broadcast together: {shapes}") from None
        self.count = math.prod(self.shape)
        self.shared, self.arrays = shared, arrays
        self.handle = own_handle()
        self.handle.start(shared)
        if arrays:
            require_memory(8 * self.count * (len(arrays) + 1), f"{self.count:.3g} binaries")
        for name, array in arrays.items():
            if not array.size:
                raise Error(f"{name}: the array is empty")
            # Ranges are intervals, so a bad value is found before any work is done.
            self.handle.set(name, float(array.min()))
            self.handle.set(name, float(array.max()))

    def columns(self, wanted: Wanted) -> Columns:
        key = (wanted, *self.shared, *self.arrays, *map(self.shared.get, _choices()))
        if (found := _columns.get(key)) is None:
            found = _columns[key] = columns_of(self.handle, wanted)
        return found

    def compute(
        self,
        paths: tuple[str, ...],
        wide: Sequence[tuple[int, np.dtype[Any]]] = (),
        axis: Floats | None = None,
        length: int = 0,
        extra_bytes: int = 0,
    ) -> tuple[Floats, list[NDArray[Any]]]:
        """A row for each column with one value, and an array for each of the last columns, whose
        widths and types are `wide`. `extra_bytes` is what the caller will add for each binary."""
        count, plain = self.count, len(paths) - len(wide)
        sizes = [width * kind.itemsize for width, kind in wide]
        needed = count * (8 * (plain + len(self.arrays)) + sum(sizes) + extra_bytes)
        what = f"{length:.3g} values in a series" if length else f"{len(paths)} columns"
        require_memory(needed, what if count == 1 else f"{count:.3g} binaries with {what}")
        arrays = [np.empty((*self.shape, width), kind) for width, kind in wide]
        # An odd number of cache lines, so that rows filled side by side do not evict each other.
        stride = 1 if count == 1 else 8 * ((count // 8 + 1) | 1)
        rows = np.empty((plain, stride))
        varied = [np.broadcast_to(a, self.shape).ravel() for a in self.arrays.values()]
        first = address(rows)
        starts = [*map(address, varied), *range(first, first + rows.nbytes, 8 * stride)]
        pointers = np.array([*starts, *map(address, arrays)], np.uintp)
        self._loop(paths, pointers, axis, length)
        return rows[:, :count], arrays

    def _loop(
        self,
        paths: tuple[str, ...],
        pointers: NDArray[np.uintp],
        axis: Floats | None,
        length: int,
    ) -> None:
        """`pointers` are to the inputs, then to the outputs."""
        handle, varied, first = self.handle, len(self.arrays), address(pointers)
        arguments = (
            *(varied, name_array(tuple(self.arrays)), first),
            *(length, None if axis is None else address(axis)),
            *(len(paths), name_array(paths), first + varied * pointers.itemsize),
        )
        handle.check(handle.library.qkep_binary_loop(handle.pointer, self.count, *arguments))

    def _refuse(self, binary: int, reason: str) -> NoReturn:
        place = [int(index) for index in np.unravel_index(binary, self.shape)]
        raise NoOrbitError(f"binary {place}: {reason}" if place else reason)

    def require_orbits(self, statuses: Floats, kind: str = "status") -> None:
        worst = int(statuses.argmax())
        if (status := int(statuses.item(worst))) >= FIRST_FAILURE:
            names, meanings = codes(kind)
            self._refuse(worst, f"{names[status]}: {meanings[status]}")

    def require_signals(self, lengths: NDArray[Any], reason: str) -> None:
        if not lengths.all():
            self._refuse(int(np.flatnonzero(lengths == 0)[0]), reason)

    def fix_samples(self) -> int:
        """Gives every series the length of the longest, and returns it."""
        if not self.shape:
            self.handle.solve()  # the loop goes on from this
            return int(self.handle.get("time/samples"))
        (statuses, lengths), _ = self.compute(("status", "time/samples"))
        self.require_orbits(statuses)
        longest = float(lengths.max())
        require_memory(8 * longest, f"{longest:.3g} values in a series")
        if longest != lengths.min():
            self.handle.set("samples", longest)
        return int(longest)
