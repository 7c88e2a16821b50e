"""The columns of a result file, each under one unambiguous name."""

import difflib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import h5py
import numpy as np

from qkep.errors import Error, printable
from qkep.reading.derived import RECIPES, Recipe

# In order of who keeps a name that two groups share. Any other group comes after these.
GROUPS = (
    "parameters",
    "elements",
    "diagnostics",
    "time",
    "reference",
    "inspiral",
    "merger",
    "spectrum",
    "phasing",
    "waveform",
    "modes",
)
OF_FIGURES = ("phasing", "waveform", "modes", "spectrum", "inspiral", "merger")
# Whatever the study, a bare name is never these groups' copy of a quantity.
OF_COPIES = ("reference", "track", "frequency_series", "densities", "energy_spectrum")
NOT_OF_POINTS = ("grid", "detector", "detectors")
# These are read for many points at once.
SHORT_DIMENSIONS = ("mark", "node", "instrument", "network", "parameter", "energy_frequency")
# The package's own dimensions and statistics, whose names a catalogue's kept column cannot take.
RESERVED = (
    *("row", "t", "t_seconds", "line", "q", "count", "mean", "std", "min", "max", "median"),
    *("quantiles", "weight_sum", "effective_count", "fraction", "passing", "low", "high"),
    *("missing_count", "missing_weight", "undecided_count", "undecided_weight"),
    *("at_least", "at_most"),
    *("mark", "node", "f", "f_noise", "in_signal", "track_t_seconds"),
    *("characteristic_strain", "noise_strain"),
)


@dataclass(frozen=True)
class Mark:
    index: int
    value: float
    units: str  # Hz for a gw_frequency, and 1 for an x
    by_wen: bool = False  # the Hz are those of a wen_frequency
    in_source_frame: bool = False

    @property
    def suffix(self) -> str:
        digits = np.format_float_positional(self.value, trim="-")
        return f"{digits}Hz" if self.units == "Hz" else f"x{digits}"

    def __str__(self) -> str:
        if self.units == "Hz":
            kind = ", ".join(["Wen"] * self.by_wen + ["source frame"] * self.in_source_frame)
            return f"{self.value:g} Hz" + (f" ({kind})" if kind else "")
        return f"x = {self.value:g}"


@dataclass(frozen=True)
class Instrument:
    index: int
    name: str


@dataclass(frozen=True)
class Column:
    name: str
    path: str  # empty where the package works it out
    units: str
    description: str
    along: str = ""  # the second dimension: such as "sample" or "line", or none
    is_text: bool = False
    mark: Mark | None = None  # at which a dataset along the marks is read
    instrument: Instrument | None = None  # likewise
    logarithm: bool = False  # statistics see log10 of the values
    within: tuple[float, float] | None = None  # statistics see 1 in this interval, and 0 outside
    codes: Mapping[int, str] = field(default_factory=dict, compare=False)  # of a status or reason
    recipe: Recipe | None = field(default=None, compare=False)

    @property
    def group(self) -> str:
        return self.path.rpartition("/")[0]

    @property
    def dimensions(self) -> tuple[str, ...]:
        """Of one point's values."""
        if self.along == "parameter":
            return ("parameter", "parameter_2")
        if self.along and self.group == "strain":
            return ("strain_channel", self.along)
        return (self.along,) if self.along else ()

    @property
    def part(self) -> Mark | Instrument | None:
        return self.mark or self.instrument

    @property
    def attrs(self) -> dict[str, Any]:
        attrs: dict[str, Any] = {"units": self.units, "long_name": self.description}
        if self.codes:
            attrs["flag_values"] = list(self.codes)
            attrs["flag_meanings"] = " ".join(self.codes.values())
        return attrs


POINT = Column("point", "", "1", "number of the point")
ROW = Column("row", "", "1", "row of the catalogue, from 0")
STRAIN = Column(
    "characteristic_strain", "", "1", "2 f sqrt(|h_plus|^2 + |h_cross|^2)", along="frequency"
)


def text_of(value: Any) -> str:
    if isinstance(value, str):
        value = value.encode(errors="surrogateescape")
    return bytes(value).decode(errors="replace")


def _second_dimension(dataset: h5py.Dataset) -> str:
    if dataset.ndim == 1:
        return ""
    axis = 2 if dataset.name.startswith("/strain/") else 1  # the channels come between
    if len(dataset.dims[axis]):
        return str(dataset.dims[axis][0].name.rpartition("/")[2])
    return "line" if dataset.name.startswith("/spectrum/") else "sample"


def _described(name: str, dataset: h5py.Dataset) -> Column:
    path = dataset.name.lstrip("/")
    codes = {}
    if path == "status" or (
        path.endswith(("status", "reason")) and "flag_meanings" in dataset.attrs
    ):
        meanings = printable(text_of(dataset.attrs["flag_meanings"])).split()
        codes = dict(zip(dataset.attrs["flag_values"].tolist(), meanings, strict=True))
    along = _second_dimension(dataset)
    units, description = (text_of(dataset.attrs.get(key, "")) for key in ("units", "long_name"))
    return Column(name, path, units, description, along, dataset.dtype.kind == "S", codes=codes)


def _datasets(file: h5py.File) -> Iterator[tuple[str, str, h5py.Dataset]]:
    """Group, name and dataset, of all that have a row for each point."""
    points = file["status"].shape
    for group in dict.fromkeys([*GROUPS, *file]):
        if group not in NOT_OF_POINTS and isinstance(file.get(group), h5py.Group):
            for name, dataset in file[group].items():
                if isinstance(dataset, h5py.Dataset) and dataset.shape[:1] == points:
                    yield group, name, dataset


def _at_marks(column: Column, scale: h5py.Dataset) -> Iterator[Column]:
    about = text_of(scale.attrs["long_name"])
    by_wen, in_source_frame = about.startswith("wen_frequency"), about.endswith("source frame")
    for index, value in enumerate(scale[:].tolist()):
        mark = Mark(index, value, text_of(scale.attrs["units"]), by_wen, in_source_frame)
        name, text = f"{column.name}_{mark.suffix}", column.description
        yield replace(
            column, name=name, description=text.replace("each mark", str(mark)), along="", mark=mark
        )


def _at_instruments(column: Column, scale: h5py.Dataset) -> Iterator[Column]:
    for index, name in enumerate(printable(text_of(name)) for name in scale[:]):
        text = column.description.replace("each detector", name).replace("each network", name)
        at = Instrument(index, name)
        yield replace(
            column, name=f"{column.name}_{name}", description=text, along="", instrument=at
        )


def _parts(column: Column, file: h5py.File) -> Iterator[Column]:
    """A column with one value a point, for each mark, detector or network."""
    splits = {"mark": _at_marks, "instrument": _at_instruments, "network": _at_instruments}
    split = splits.get(column.along)
    return split(column, file[column.along]) if split else iter(())


class Columns:
    """Finds a column by its name or by its path in the file."""

    def __init__(self, file: h5py.File, has_rows: bool) -> None:
        self._named = {"point": POINT, "status": _described("status", file["status"])}
        if has_rows:
            self._named["row"] = ROW
        # A point's figures know its series and lines by their bare names.
        reserved = {*RESERVED, *(name for group in OF_FIGURES for name in file.get(group, ()))}
        reserved |= {f"track_{name}" for name in file.get("track", ())}
        if "detection" in file:
            reserved |= {"instrument", *file["detection"]}
        reserved |= {
            name
            for group in ("template", "fisher", "networks", "strain")
            for name in file.get(group, ())
        }
        reserved |= {
            "parameter",
            "parameter_2",
            "energy_frequency",
            "network",
            "strain_channel",
        } & file.keys()
        for group, name, dataset in _datasets(file):
            is_taken = name in reserved or (name == "name" and dataset.dtype.kind != "S")
            is_copy = group in OF_COPIES and name != "advance_error"
            if is_copy or name in RESERVED or (group == "parameters" and is_taken):
                name = f"{group}_{name}"
            self._add(column := _described(name, dataset))
            for part in _parts(column, file):
                self._add(part)
        self._at_path = {column.path: column for column in self if column.path and not column.part}
        self._add_derived()

    def _add(self, column: Column) -> None:
        while column.name in self._named:
            column = replace(column, name=f"{column.group}_{column.name}")
        self._named[column.name] = column

    def _add_derived(self) -> None:
        for recipe in RECIPES:
            if recipe.name not in self and all(need in self for need in recipe.needs):
                about = recipe.units, recipe.description, self[recipe.needs[0]].along
                self._add(Column(recipe.name, "", *about, recipe=recipe))
        if "frequency_series/h_plus" in self:
            has_distance = self["frequency_series/h_plus"].units == "1/Hz"
            self._add(STRAIN if has_distance else replace(STRAIN, units="M/R"))

    def parts_of(self, path: str) -> list[Column]:
        return [column for column in self if column.part and column.path == path]

    def at_marks(self) -> list[Column]:
        return self.parts_of("inspiral/mark_eccentricity")

    def __iter__(self) -> Iterator[Column]:
        return iter(self._named.values())

    def __contains__(self, name: str) -> bool:
        return name in self._named or name in self._at_path

    def __getitem__(self, name: str) -> Column:
        column = self._named.get(name) or self._at_path.get(name.lstrip("/"))
        column = column or self._at_path.get(f"parameters/{name}")
        if column is None:
            near = difflib.get_close_matches(name.rpartition("/")[2], self._named, n=1)
            hint = f"; did you mean {near[0]}?" if near else ""
            raise Error(f"the file has no column {name!r}{hint}")
        return column

    def per_point(self, name: str) -> Column:
        column = self[name]
        if column.along:
            each = " or ".join(part.name for part in self.parts_of(column.path))
            hint = f"; take {each}" if each else ""
            raise Error(f"{name} has a value for each {column.along}, not one for each point{hint}")
        return column

    def numeric(self, name: str) -> Column:
        column = self.per_point(name)
        if column.is_text or column.codes:
            raise Error(f"{name} is not a numeric column")
        return column

    def plottable(self, name: str) -> Column:
        """A numeric one, which may have a value for each detector."""
        column = self[name]
        return (
            column
            if column.along in ("instrument", "network") and not column.codes
            else self.numeric(name)
        )
