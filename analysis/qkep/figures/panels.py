"""One point's orbit, waveform, modes and spectrum, each on given axes; and the table of panels."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from qkep.figures.canvas import finish
from qkep.figures.inspiral_panels import draw_chirp, draw_strain, draw_tilts, draw_track
from qkep.figures.labels import literal, quantity, with_units
from qkep.figures.merger_panel import draw_merger, shows_merger
from qkep.figures.notes import note
from qkep.figures.style import ink, thin
from qkep.figures.symbols import SYMBOLS

MOST_MODES = 5
COARSE_PHASE_STEP = 0.5  # radians, from which a drawn orbit has corners


def _time(axes: Axes, point: xr.Dataset) -> xr.DataArray:
    time = point["t_seconds" if "t_seconds" in point.coords else "t"]
    axes.set_xlabel(with_units("$t$", time.attrs["units"]))
    axes.margins(x=0)
    return time


def _draw_orbit(axes: Axes, point: xr.Dataset) -> None:
    point = point.isel(t=point["phi"].notnull().to_numpy())  # a merger has none after its join
    r, phi = point["r"].to_numpy(), point["phi"].to_numpy()
    step = np.abs(np.diff(phi)).max(initial=0)
    style = ".-" if step > COARSE_PHASE_STEP else "-"
    axes.plot(r * np.cos(phi), r * np.sin(phi), style, linewidth=thin(), markersize=2)
    axes.plot(0, 0, "+", color=ink())
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_box_aspect(1)
    axes.set(xlabel=with_units(r"$r\cos\phi$", "M"), ylabel=with_units(r"$r\sin\phi$", "M"))
    if step > COARSE_PHASE_STEP:
        note(axes, f"Samples are up to {step:.2g} rad apart, too far to resolve periastron.")
    finish(axes)


def _draw_separation(axes: Axes, point: xr.Dataset) -> None:
    axes.plot(_time(axes, point), point["r"])
    axes.set_ylabel(with_units("$r$", "M"))
    finish(axes)


def _draw_waveform(axes: Axes, point: xr.Dataset) -> None:
    time = _time(axes, point)
    axes.plot(time, point["h_plus"], linewidth=thin(), label="$h_+$")
    axes.plot(time, point["h_cross"], linewidth=thin(), label=r"$h_\times$")
    if point.get("above_nyquist"):
        note(axes, "The signal passes the Nyquist frequency of its samples.")
    axes.set_ylabel(with_units("$h$", point["h_plus"].attrs["units"]))
    finish(axes)


def _has_channels(point: xr.Dataset) -> bool:
    return "t_since_geocent" in point.coords and bool(point["strain"].notnull().any())


def _draw_channels(axes: Axes, point: xr.Dataset) -> None:
    for name in point["strain_channel"].values.tolist():
        strain = point["strain"].sel(strain_channel=name)
        axes.plot(point["t_since_geocent"], strain, linewidth=thin(), label=literal(name))
    axes.set(xlabel=with_units(f"$t-{SYMBOLS['geocent_time']}$", "s"), ylabel="$h$")
    axes.margins(x=0)
    finish(axes)


def _mode_names(point: xr.Dataset) -> list[str]:
    series = {str(name): values for name, values in point.items() if values.dims == ("t",)}
    return [name for name, values in series.items() if values.dtype.kind == "c" and values.size]


def _draw_modes(axes: Axes, point: xr.Dataset) -> None:
    time, names = _time(axes, point), _mode_names(point)
    peaks = {name: float(abs(point[name]).max()) for name in names}
    strongest = sorted(names, key=peaks.__getitem__, reverse=True)[:MOST_MODES]
    # A mode that symmetry forbids is round-off, and would take up the whole scale.
    shown = [name for name in strongest if peaks[name] >= 1e-10 * peaks[strongest[0]]]
    for name in shown:
        axes.plot(time, abs(point[name]), linewidth=thin(), label=quantity(name))
    if peaks[shown[0]] > 0:
        axes.set_yscale("log")
        axes.set_ylim(max(axes.get_ylim()[0], peaks[shown[-1]] / 1000), 2 * peaks[shown[0]])
    axes.set_ylabel(with_units(r"$|h_{\ell m}|$", point[names[0]].attrs["units"]))
    finish(axes)
    note(axes, f"The {len(shown)} strongest of {len(names)} modes." * (len(shown) < len(names)))


def _draw_spectrum(axes: Axes, point: xr.Dataset) -> None:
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
        axes.vlines(at, floor, height, color=shade, linewidth=thin(), zorder=1)
        axes.plot(at, height, "o", color=shade, label=name)
    axes.set(yscale="log", ylim=(floor, 3 * power.max()))
    axes.set_xlabel(with_units("$|f|$", frequency.attrs["units"]))
    axes.set_ylabel(with_units("power", "c^5/G"))
    finish(axes)
    captured = point["captured_fraction"].item()
    note(axes, f"The {len(modes)} lines hold {captured:.4%} of the power.")


def _holds(name: str, along: str) -> Callable[[xr.Dataset], bool]:
    return lambda point: name in point and point[name].dims == (along,) and point[name].size > 0


def _holds_positive(name: str, along: str) -> Callable[[xr.Dataset], bool]:
    return lambda point: _holds(name, along)(point) and bool((point[name] > 0).any())


def _has_tilts(point: xr.Dataset) -> bool:
    tilts = [point[name] for name in ("track_tilt_1", "track_tilt_2") if name in point]
    return any(values.notnull().any() for values in tilts)


@dataclass(frozen=True)
class Panel:
    draw: Callable[[Axes, xr.Dataset], None]
    can_draw: Callable[[xr.Dataset], bool]
    needs: str  # in the words of a study's `output.store`
    along: str = "t"


# In the order of a point's figure.
PANELS = {
    "orbit": Panel(_draw_orbit, _holds_positive("r", "t"), "phasing"),
    "separation": Panel(_draw_separation, _holds_positive("r", "t"), "phasing"),
    "waveform": Panel(_draw_waveform, _holds("h_plus", "t"), "waveform"),
    "modes": Panel(_draw_modes, lambda point: bool(_mode_names(point)), "modes"),
    "channels": Panel(_draw_channels, _has_channels, "strain in time"),
    "merger": Panel(draw_merger, shows_merger, "waveform through a merger"),
    "spectrum": Panel(_draw_spectrum, _holds_positive("power", "line"), "spectrum", "line"),
    "track": Panel(draw_track, _holds_positive("track_x", "node"), "track", "node"),
    "chirp": Panel(draw_chirp, _holds_positive("track_x", "node"), "track", "node"),
    "tilts": Panel(draw_tilts, _has_tilts, "track with precession", "node"),
    "strain": Panel(
        draw_strain, _holds_positive("characteristic_strain", "f"), "frequency_series", "f"
    ),
}
