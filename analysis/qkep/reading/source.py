"""An open result file, as far as it had got when it was opened."""

import io
import os
import stat
import weakref
from contextlib import ExitStack
from typing import Any

import h5py
import numpy as np
import xarray as xr
from numpy.typing import NDArray

from qkep.errors import Error
from qkep.reading.columns import Column, Columns, text_of
from qkep.reading.design import read_design
from qkep.reading.stream import PositionalReader

FORMAT_VERSION = 1
NOT_COMPUTED, OK, STRONG_FIELD = 0, 1, 2
STATUS_PIECE = 1 << 20
IDENTITY = ("created", "study_identity")  # the attributes that a resume keeps


def has_values(status: NDArray[Any]) -> NDArray[np.bool_]:
    """In a status, 1 is sound, 2 has values to be wary of, and the rest have none."""
    return np.asarray((status == OK) | (status == STRONG_FIELD))


def named_only(status: NDArray[Any], column: Column) -> NDArray[Any]:
    """A byte that the file's flags do not name is damage, and reads as not computed."""
    return np.where(np.isin(status, list(column.codes)), status, NOT_COMPUTED).astype(np.uint8)


def _open_hdf5(path: str, resources: ExitStack) -> h5py.File:
    """Through a Python file, HDF5 takes no lock and shares no cache with other h5py handles."""
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise Error(f"cannot read {path}: it is not a regular file")
        stream = PositionalReader(resources.enter_context(io.FileIO(path)))
    except OSError as error:
        raise Error(f"cannot read {path}: {error.strerror}") from None
    try:
        return resources.enter_context(h5py.File(stream, "r"))
    except OSError as error:
        if "truncated" in str(error):
            raise Error(f"{path} is cut short, as by a copy that did not finish") from None
        raise Error(f"{path} is not a qkep result file: HDF5 cannot open it") from None


def _check_format(file: h5py.File, path: str) -> None:
    version = file.attrs.get("format_version")
    if not isinstance(version, np.integer):
        raise Error(f"{path} is not a qkep result file: it has no format version")
    if version != FORMAT_VERSION:
        raise Error(
            f"{path} has format version {version}, and this package reads version "
            f"{FORMAT_VERSION}; install a newer qkep"
        )


def _computed_runs(status: h5py.Dataset, column: Column) -> tuple[NDArray[np.int64], int]:
    """Where runs of computed points start and stop, by turns; and how many bytes are damaged."""
    edges, before, damaged = [], False, 0
    for start in range(0, len(status), STATUS_PIECE):
        stored = status[start : start + STATUS_PIECE]
        computed = named_only(stored, column) != NOT_COMPUTED
        damaged += int(np.count_nonzero(stored) - np.count_nonzero(computed))
        edges.append(start + np.flatnonzero(np.diff(computed, prepend=before)))
        before = bool(computed[-1])
    if before:
        edges.append(np.array([len(status)]))
    return np.concatenate(edges), damaged


def _includes(runs: NDArray[np.int64], others: NDArray[np.int64]) -> bool:
    """Whether each of the other runs lies within one of the first."""
    at = np.searchsorted(runs, others[::2], side="right")
    return bool(np.all(at % 2 == 1) and np.all(others[1::2] <= runs[at]))


class Source:
    """A pickle holds the outline and the set of computed points, but no values."""

    def _start_unopened(self) -> None:
        self._opened: h5py.File | None = None
        self._datasets: dict[str, h5py.Dataset] = {}
        self._resources = ExitStack()
        # Also at exit: HDF5 must let go of the Python file while there is an interpreter.
        self._closer = weakref.finalize(self, self._resources.close)

    def __init__(self, path: str) -> None:
        self.path = path
        self._location = os.path.realpath(path)  # another process may have another directory
        self._start_unopened()
        try:
            self._opened = _open_hdf5(path, self._resources)
            self._read_outline()
        except Error:
            self.close()
            raise
        except (OSError, LookupError, ValueError, TypeError, RuntimeError) as error:
            self.close()
            raise Error(f"{path} is damaged, or not a qkep result file: {error}") from None

    def __getstate__(self) -> dict[str, Any]:
        self._require_open()
        of_process = ("_opened", "_datasets", "_resources", "_closer")
        return {name: value for name, value in vars(self).items() if name not in of_process}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Opens nothing yet: a multiprocessing.Pool hangs if a worker fails to unpickle a task."""
        vars(self).update(state)
        self._start_unopened()

    def _require_open(self) -> None:
        if not self._closer.alive:
            raise Error(f"{self.path} has been closed")

    @property
    def _file(self) -> h5py.File:
        self._require_open()
        if self._opened is None:
            self._opened = self._reopen()
        return self._opened

    def _reopen(self) -> h5py.File:
        with ExitStack() as resources:
            file = _open_hdf5(self._location, resources)
            if not (
                all(text_of(file.attrs.get(key, "")) == self.attrs.get(key, "") for key in IDENTITY)
                and _includes(_computed_runs(file["status"], self.columns["status"])[0], self._runs)
            ):
                raise Error(
                    f"{self._location} is no longer the file that this survey was opened on: "
                    "it has been replaced. Open it again with qkep.open"
                )
            self._resources.enter_context(resources.pop_all())
        return file

    def _read_outline(self) -> None:
        _check_format(self._file, self.path)
        self.attrs: dict[str, Any] = {
            key: text_of(value) if isinstance(value, str | bytes) else np.asarray(value).tolist()
            for key, value in self._file.attrs.items()
        }
        self.design = read_design(self._file)
        self.columns = Columns(self._file, self.design.axis("row") is not None)
        self.points = len(self._file["status"])
        self.widths = {d: len(self._file.get(d, ())) for c in self.columns for d in c.dimensions}
        self.samples = self.widths.get("sample", 0)
        self.has_noise = "detector/sensitivity" in self._file
        parts = self.columns.parts_of("detection/detector_snr")
        self.instruments = [part.instrument.name for part in parts if part.instrument]
        # A job may go on writing, and statistics of several passes need the same points in each.
        self._runs, self.damaged = _computed_runs(self._file["status"], self.columns["status"])
        self.computed = int(np.sum(self._runs[1::2] - self._runs[::2]))

    def close(self) -> None:
        self._closer()

    def attribute_bytes(self, name: str) -> bytes:
        """A text attribute undecoded, since the paths in it need not be UTF-8."""
        value = self._file.attrs.get(name, b"")
        return value.encode(errors="surrogateescape") if isinstance(value, str) else bytes(value)

    def describe_damage(self) -> str:
        return (
            "The file is damaged. Points with a status that it does not name, which count as not "
            f"computed: {self.damaged:,}. Run the study with --resume to compute them again."
        )

    def stored(self, path: str, key: slice | tuple[int | slice, ...]) -> NDArray[Any]:
        """Values as they are in the file, with no mask."""
        self._require_open()
        try:
            if path not in self._datasets:
                self._datasets[path] = self._file[path]
            return np.asarray(self._datasets[path][key])
        except (OSError, KeyError) as error:
            raise Error(f"cannot read {path} in {self.path}: {error}") from None

    def scale(self, path: str, dimension: str, part: slice = slice(None)) -> xr.Variable:
        """A dataset that belongs to no point, with its units."""
        values, attrs = self.stored(path, part), self._file[path].attrs
        about = {key: text_of(attrs.get(key, "")) for key in ("units", "long_name")}
        about |= {"source": text_of(attrs["source"])} if "source" in attrs else {}
        if values.dtype.kind == "S":
            values = np.char.decode(values, "utf-8", "replace")
        return xr.Variable(dimension, values, about)

    def status(self, start: int, stop: int) -> NDArray[np.uint8]:
        status = self.stored("status", slice(start, stop))
        if self.computed < self.points:
            edges_passed = np.searchsorted(self._runs, np.arange(start, stop), side="right")
            status[edges_passed % 2 == 0] = NOT_COMPUTED
        return status
