"""One point's figure: the binary's name above a panel for each thing that is stored."""

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qkep.errors import Error
from qkep.figures.canvas import new_figure
from qkep.figures.labels import SYMBOLS, UNITS, shortened, typeset
from qkep.figures.notes import note
from qkep.figures.panels import PANELS
from qkep.reading.series import read_point
from qkep.reading.source import Source

MOST_SAMPLES = 1 << 16
# Of each, the first choice that the point has.
NAMING_COLUMNS = (
    ("mass_1", "mass_ratio"),
    ("mass_2",),
    ("chi_1",),
    ("chi_2",),
    ("e_t",),
    ("orbital_frequency", "semilatus_rectum"),
    ("inclination",),
    ("luminosity_distance",),
)


def binary_name(point: xr.Dataset, width: float) -> str:
    """The point's name and parameters as mathtext, in lines that fit `width` characters."""
    name = shortened(str(point["name"].item()), 40) if "name" in point else ""
    number = point["point"].item()
    heading = f"{name} (point {number})".replace("$", r"\$") if name else f"Point {number}"
    parts = []
    for choices in NAMING_COLUMNS:
        if column := next((choice for choice in choices if choice in point), None):
            units = point[column].attrs["units"]
            unit = "" if units == "1" else " " + UNITS.get(units, shortened(units, 8))
            parts.append(f"${SYMBOLS[column]}$ = {typeset(point[column].item(), 4)}{unit}")
    lines = -(-len(parts) // max(2, int(width / 14)))
    each = -(-len(parts) // lines)
    rows = [",  ".join(parts[start : start + each]) for start in range(0, len(parts), each)]
    return "\n".join([heading, *rows])


def draw_panel(axes: Axes, point: xr.Dataset, kind: str) -> None:
    panel = PANELS[kind]
    if not panel.can_draw(point):
        raise Error(f"the file holds no {panel.needs} of point {point['point'].item()}")
    panel.draw(axes, point)
    if point["status"].item() == "strong_field":
        note(axes, "A strong-field point.")


def has_portraits(source: Source) -> bool:
    return any(column.along in ("sample", "line") for column in source.columns)


def _stored_panels(point: xr.Dataset) -> list[str]:
    kinds = [kind for kind, panel in PANELS.items() if panel.can_draw(point)]
    if not kinds:
        index = point["point"].item()
        raise Error(f"the file holds no phasing, waveform, modes or lines of point {index}")
    has_strain = "waveform" in kinds or "modes" in kinds
    return [kind for kind in kinds if not (kind == "separation" and has_strain)]


def portrait(
    source: Source, index: int, only: str | None = None, size: tuple[float, float] | None = None
) -> Figure:
    point = read_point(source, index, slice(MOST_SAMPLES))
    kinds = [only] if only else _stored_panels(point)
    beside = ["orbit"] * ("orbit" in kinds and len(kinds) > 1)
    stacked = [kind for kind in kinds if kind not in beside]
    natural = (4.6, 4.8) if only == "orbit" else (9 if beside else 6.5, 1.6 + 2 * len(stacked))
    figure = new_figure(*(size or natural))
    cells = figure.add_gridspec(
        len(stacked), 1 + len(beside), width_ratios=(1, 2)[: 1 + len(beside)]
    )
    for kind in beside:
        draw_panel(figure.add_subplot(cells[:, 0]), point, kind)
    for row, kind in enumerate(stacked):
        draw_panel(figure.add_subplot(cells[row, -1]), point, kind)
    if source.samples > MOST_SAMPLES:
        note(figure.axes[0], f"The first {MOST_SAMPLES:,} of {source.samples:,} samples.")
    title = figure.suptitle("", fontsize="medium")
    characters = figure.get_figwidth() * 130 / float(title.get_fontsize())
    title.set_text(binary_name(point, characters))
    return figure
