"""One point's orbit, waveform, modes and spectrum."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qkep.errors import Error
from qkep.figures.canvas import add_notes, new_figure
from qkep.figures.labels import with_units
from qkep.reading.series import read_point
from qkep.reading.source import Source

MOST_SAMPLES = 1 << 16
MOST_MODES = 5
COARSE_PHASE_STEP = 0.5  # radians, from which a drawn orbit has corners


def _time(axes: Axes, point: xr.Dataset) -> xr.DataArray:
    time = point["t_seconds" if "t_seconds" in point.coords else "t"]
    axes.set_xlabel(with_units("$t$", time.attrs["units"]))
    axes.margins(x=0)
    return time


def _legend(axes: Axes) -> None:
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.97), ncols=5, columnspacing=1)


def _draw_orbit(axes: Axes, point: xr.Dataset) -> str:
    r, phi = point["r"].to_numpy(), point["phi"].to_numpy()
    step = np.abs(np.diff(phi)).max(initial=0)
    style = ".-" if step > COARSE_PHASE_STEP else "-"
    axes.plot(r * np.cos(phi), r * np.sin(phi), style, linewidth=0.9, markersize=2)
    axes.plot(0, 0, "k+")
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_box_aspect(1)
    axes.set(xlabel=with_units(r"$r\cos\phi$", "M"), ylabel=with_units(r"$r\sin\phi$", "M"))
    if step > COARSE_PHASE_STEP:
        return f"Samples are up to {step:.2g} rad apart, too far to resolve periastron."
    return ""


def _draw_separation(axes: Axes, point: xr.Dataset) -> str:
    axes.plot(_time(axes, point), point["r"])
    axes.set_ylabel(with_units("$r$", "M"))
    return ""


def _draw_waveform(axes: Axes, point: xr.Dataset) -> str:
    time = _time(axes, point)
    axes.plot(time, point["h_plus"], linewidth=1, label="$h_+$")
    axes.plot(time, point["h_cross"], linewidth=1, label=r"$h_\times$")
    axes.set_ylabel(with_units("$h$", point["h_plus"].attrs["units"]))
    _legend(axes)
    return ""


def _mode_names(point: xr.Dataset) -> list[str]:
    return [str(name) for name, series in point.items() if series.dtype.kind == "c"]


def _draw_modes(axes: Axes, point: xr.Dataset) -> str:
    time, names = _time(axes, point), _mode_names(point)
    peaks = {name: float(abs(point[name]).max()) for name in names}
    strongest = sorted(names, key=peaks.__getitem__, reverse=True)[:MOST_MODES]
    # A mode that symmetry forbids is round-off, and would take up the whole scale.
    shown = [name for name in strongest if peaks[name] >= 1e-10 * peaks[strongest[0]]]
    for name in shown:
        indices = name[2:].replace("_", "")
        axes.plot(time, abs(point[name]), linewidth=1, label=f"$h_{{{indices}}}$")
    if peaks[shown[0]] > 0:
        axes.set_yscale("log")
        axes.set_ylim(max(axes.get_ylim()[0], peaks[shown[-1]] / 1000), 2 * peaks[shown[0]])
    axes.set_ylabel(with_units(r"$|h_{\ell m}|$", point[names[0]].attrs["units"]))
    _legend(axes)
    return f"The {len(shown)} strongest of {len(names)} modes." * (len(shown) < len(names))


def _draw_spectrum(axes: Axes, point: xr.Dataset) -> str:
    lines = point.isel(line=point["power"].to_numpy() > 0)
    frequency = lines["frequency_hz" if "frequency_hz" in lines else "frequency"]
    power = lines["power"].to_numpy()
    floor = max(power.min() / 3, power.max() * 1e-12)
    modes = list(zip(lines["l"].values.tolist(), lines["m"].values.tolist(), strict=True))
    named = list(dict.fromkeys(modes))[: MOST_MODES - 1]
    kinds = np.array([named.index(mode) if mode in named else len(named) for mode in modes])
    for kind in np.unique(kinds):
        name = "$h_{{{}{}}}$".format(*named[kind]) if kind < len(named) else "others"
        shade = f"C{kind}" if kind < len(named) else "0.6"
        at, height = np.abs(frequency.to_numpy()[kinds == kind]), power[kinds == kind]
        axes.vlines(at, floor, height, color=shade, linewidth=0.8, zorder=1)
        axes.plot(at, height, "o", color=shade, label=name)
    axes.set(yscale="log", ylim=(floor, 3 * power.max()))
    axes.set_xlabel(with_units("$|f|$", frequency.attrs["units"]))
    axes.set_ylabel(with_units("power", "c^5/G"))
    _legend(axes)
    return f"The {len(modes)} lines hold {point['captured_fraction'].item():.4%} of the power."


def has_portraits(source: Source) -> bool:
    return any(column.along for column in source.columns)


def portrait(source: Source, index: int) -> Figure:
    point = read_point(source, index, slice(MOST_SAMPLES))
    panels = [_draw_waveform] if "h_plus" in point else []
    if _mode_names(point):
        panels.append(_draw_modes)
    if "r" in point and not panels:
        panels.append(_draw_separation)
    if "power" in point and (point["power"] > 0).any():
        panels.append(_draw_spectrum)
    if not panels:
        raise Error(f"the file holds no phasing, waveform, modes or lines of point {index}")
    figure = new_figure(9 if "r" in point else 6.5, 1.1 + 2 * len(panels))
    cells = figure.add_gridspec(len(panels), 2, width_ratios=(1, 2))
    notes = [_draw_orbit(figure.add_subplot(cells[:, 0]), point)] if "r" in point else []
    for row, draw in enumerate(panels):
        notes.append(draw(figure.add_subplot(cells[row, int("r" in point) :]), point))
    if source.samples > MOST_SAMPLES:
        notes.append(f"The first {MOST_SAMPLES:,} of {source.samples:,} samples.")
    if point["status"].item() == "strong_field":
        notes.append("A strong-field point.")
    add_notes(figure, notes)
    return figure
