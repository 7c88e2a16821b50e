"""One point's figure: the binary's name above a panel for each thing that is stored."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec

from qkep.errors import Error
from qkep.figures.canvas import new_figure
from qkep.figures.labels import shortened, typeset, unit_label
from qkep.figures.merger_panel import merges
from qkep.figures.notes import note
from qkep.figures.panels import PANELS
from qkep.figures.recomputed import with_strain
from qkep.figures.symbols import SYMBOLS
from qkep.reading.series import read_point, signal_end
from qkep.reading.source import Source

MOST_SAMPLES = 1 << 16
IN_A_ROW = ("track", "chirp", "tilts", "strain")  # under the others
# Of each, the first choice that the point has.
NAMING_COLUMNS = (
    ("mass_1", "mass_ratio"),
    ("mass_2",),
    ("chi_1",),
    ("chi_2",),
    ("chi_p",),
    ("e_t", "eccentricity"),
    ("orbital_frequency", "semilatus_rectum", "gw_frequency"),
    ("inclination",),
    ("luminosity_distance",),
)


Size = tuple[float, float]  # width and height, in inches


class NothingToDraw(Error):
    """The file has no series, lines or track of a point."""


def binary_name(point: xr.Dataset, width: float) -> str:
    """The point's name and parameters as mathtext, in lines that fit `width` characters."""
    name = shortened(str(point["name"].item()), 40) if "name" in point else ""
    number = point["point"].item()
    heading = f"{name} (point {number})".replace("$", r"\$") if name else f"Point {number}"
    parts, known = [], {name for name, value in point.items() if value.notnull().all()}
    for choices in NAMING_COLUMNS:
        if column := next((choice for choice in choices if choice in known), None):
            units = point[column].attrs["units"]
            unit = "" if units == "1" else " " + unit_label(shortened(units, 8))
            parts.append(f"${SYMBOLS[column]}$ = {typeset(point[column].item(), 4)}{unit}")
    lines = -(-len(parts) // max(2, int(width / 16)))
    each = -(-len(parts) // lines)
    rows = [",  ".join(parts[start : start + each]) for start in range(0, len(parts), each)]
    return "\n".join([heading, *rows])


def _within_signal(point: xr.Dataset) -> xr.Dataset:
    return point.isel(t=point["in_signal"].to_numpy()) if "in_signal" in point.coords else point


def draw_panel(axes: Axes, point: xr.Dataset, kind: str) -> None:
    panel, point = PANELS[kind], _within_signal(with_strain(point) if kind == "strain" else point)
    if not panel.can_draw(point):
        raise Error(f"the file holds no {panel.needs} of point {point['point'].item()}")
    panel.draw(axes, point)
    if "merger_status" in point and not merges(point):
        note(axes, f"It has no merger: {point['merger_status'].item()}.")
    if point["status"].item() == "strong_field":
        note(axes, "A strong-field point.")


def has_portraits(source: Source) -> bool:
    return bool(source.widths.keys() - {"mark"})


def _stored_panels(point: xr.Dataset) -> list[str]:
    kinds = [kind for kind, panel in PANELS.items() if panel.can_draw(_within_signal(point))]
    if not kinds:
        index = point["point"].item()
        raise NothingToDraw(
            f"the file holds no phasing, waveform, modes, lines or track of point {index}"
        )
    has_strain = {"waveform", "modes", "channels"} & set(kinds)
    return [kind for kind in kinds if not (kind == "separation" and has_strain)]


def _drawable_part(source: Source, index: int) -> tuple[xr.Dataset, dict[str, str]]:
    """At most MOST_SAMPLES of each series, and what to say of each dimension that is cut."""
    samples, notes = slice(MOST_SAMPLES), {}
    if "time/first" in source.columns and 0 <= index < source.points:
        end = signal_end(source, index)
        samples = slice(max(0, end - MOST_SAMPLES), end)
    every = math.ceil(source.widths.get("frequency", 1) / MOST_SAMPLES)
    point = read_point(source, index, samples, slice(None, None, every))
    if "time/count" not in source.columns:
        if source.samples > MOST_SAMPLES:
            notes["t"] = f"The first {MOST_SAMPLES:,} of {source.samples:,} samples."
    elif (count := int(point[source.columns["time/count"].name])) > MOST_SAMPLES:
        notes["t"] = f"The last {MOST_SAMPLES:,} of the signal's {count:,} samples."
    if every > 1:
        notes["f"] = f"One frequency in {every:,} is drawn."
    return point, notes


def _laid_out(
    kinds: Sequence[str], size: Size | None, wide_strain: bool, make: Callable[..., Figure]
) -> tuple[Figure, dict[str, Axes]]:
    row = [kind for kind in kinds if kind in IN_A_ROW and not (kind == "strain" and wide_strain)]
    beside = ["orbit"] * ("orbit" in kinds and len(kinds) > 1 + len(row))
    stacked = [kind for kind in kinds if kind not in beside + row]
    heights = [
        height for height in (2 * len(stacked) + ("strain" in stacked), 2.4 * bool(row)) if height
    ]
    natural = (9 if beside or len(row) > 2 else 6.5, 1.6 + sum(heights))
    if list(kinds) == ["orbit"]:
        natural = (4.6, 4.8)
    elif len(kinds) == len(row) == 1:
        natural = (5.5, 4.3)
    figure = make(*(size or natural))
    parts = figure.add_gridspec(len(heights), 1, height_ratios=heights)
    cell_of: dict[str, SubplotSpec] = {}
    if stacked:
        ratios = (1, 2)[: 1 + len(beside)]
        cells = parts[0].subgridspec(len(stacked), len(ratios), width_ratios=ratios)
        cell_of |= dict.fromkeys(beside, cells[:, 0])
        cell_of |= {kind: cells[k, -1] for k, kind in enumerate(stacked)}
    if row:
        cells = parts[-1].subgridspec(1, len(row))
        cell_of |= {kind: cells[k] for k, kind in enumerate(row)}
    return figure, {kind: figure.add_subplot(cell) for kind, cell in cell_of.items()}


def portrait(
    source: Source,
    index: int,
    only: Sequence[str] = (),
    size: Size | None = None,
    named: bool = True,
    make: Callable[[float, float], Figure] = new_figure,
) -> Figure:
    """With the panels in `only`, or else all that the file has values for."""
    if unknown := [kind for kind in only if kind not in PANELS]:
        raise Error(f"a panel is one of {', '.join(PANELS)}; not {unknown[0]!r}")
    point, cuts = _drawable_part(source, index)
    with suppress(Error):  # the library may be missing, or the orbit too eccentric for it
        point = point if only else with_strain(point)
    kinds = list(dict.fromkeys(only)) or _stored_panels(point)
    figure, panels = _laid_out(kinds, size, len(source.instruments) > 1, make)
    for kind, axes in panels.items():
        draw_panel(axes, point, kind)
        note(axes, cuts.get(PANELS[kind].along, ""))
    if named:
        title = figure.suptitle("", fontsize="medium", usetex=False)
        characters = figure.get_figwidth() * 130 / float(title.get_fontsize())
        title.set_text(binary_name(point, characters))
    return figure
