"""The columns of a result file, each under one unambiguous name."""

import difflib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import h5py

from qkep.errors import Error

# In order of who keeps a name that two groups share.
GROUPS = (
    "parameters",
    "elements",
    "diagnostics",
    "time",
    "reference",
    "spectrum",
    "phasing",
    "waveform",
    "modes",
)


@dataclass(frozen=True)
class Column:
    name: str
    path: str  # empty where the package works it out
    units: str
    description: str
    along: str = ""  # the second dimension: "sample", "line" or none
    is_text: bool = False
    logarithm: bool = False  # statistics see log10 of the values
    codes: Mapping[int, str] = field(default_factory=dict, compare=False)  # of a status

    @property
    def group(self) -> str:
        return self.path.rpartition("/")[0]

    @property
    def attrs(self) -> dict[str, Any]:
        attrs: dict[str, Any] = {"units": self.units, "long_name": self.description}
        if self.codes:
            attrs["flag_values"] = list(self.codes)
            attrs["flag_meanings"] = " ".join(self.codes.values())
        return attrs


POINT = Column("point", "", "1", "number of the point")
ROW = Column("row", "", "1", "row of the catalogue, from 0")
SPIN_SHARE = Column("spin_share", "", "1", "share of k in its spin-orbit and spin-spin parts")
ABS_ERROR = Column("abs_advance_error", "", "1", "size of the series' error, |k/k_exact - 1|")


def text_of(value: Any) -> str:
    if isinstance(value, str):
        value = value.encode(errors="surrogateescape")
    return bytes(value).decode(errors="replace")


def _described(name: str, dataset: h5py.Dataset) -> Column:
    path = dataset.name.lstrip("/")
    codes = {}
    if path.rpartition("/")[2] == "status":
        meanings = text_of(dataset.attrs["flag_meanings"]).split()
        codes = dict(zip(dataset.attrs["flag_values"].tolist(), meanings, strict=True))
    along = "" if dataset.ndim == 1 else "line" if path.startswith("spectrum/") else "sample"
    units, description = (text_of(dataset.attrs.get(key, "")) for key in ("units", "long_name"))
    return Column(name, path, units, description, along, dataset.dtype.kind == "S", codes=codes)


class Columns:
    """Finds a column by its name or by its path in the file."""

    def __init__(self, file: h5py.File, has_rows: bool) -> None:
        self._named = {"point": POINT, "status": _described("status", file["status"])}
        if has_rows:
            self._named["row"] = ROW
        for group in GROUPS:
            for name, dataset in file.get(group, {}).items():
                # Whatever the study, a bare name is never the exact orbit's copy of a quantity.
                if name in self._named or (group == "reference" and name != "advance_error"):
                    name = f"{group}_{name}"
                self._named[name] = _described(name, dataset)
        self._named[SPIN_SHARE.name] = SPIN_SHARE
        if "advance_error" in self._named:
            self._named[ABS_ERROR.name] = ABS_ERROR
        self._at_path = {column.path: column for column in self if column.path}

    def __iter__(self) -> Iterator[Column]:
        return iter(self._named.values())

    def __contains__(self, name: str) -> bool:
        return name in self._named

    def __getitem__(self, name: str) -> Column:
        column = self._named.get(name) or self._at_path.get(name.lstrip("/"))
        if column is None:
            near = difflib.get_close_matches(name.rpartition("/")[2], self._named, n=1)
            hint = f"; did you mean {near[0]}?" if near else ""
            raise Error(f"the file has no column {name!r}{hint}")
        return column

    def per_point(self, name: str) -> Column:
        column = self[name]
        if column.along:
            raise Error(f"{name} has a value for each {column.along}, not one for each point")
        return column

    def numeric(self, name: str) -> Column:
        column = self.per_point(name)
        if column.is_text or column.codes:
            raise Error(f"{name} is not a numeric column")
        return column
