"""One inspiral's eccentricity, chirp, tilts and characteristic strain, each on given axes."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from qkep.figures.canvas import finish
from qkep.figures.labels import instrument_label, with_units
from qkep.figures.merger_panel import merges
from qkep.figures.notes import ADD_MERGER, note, point_flag_notes
from qkep.figures.style import ink, paper, thin
from qkep.figures.symbols import SYMBOLS

# Times count from t = 0, so the last moments of a long inspiral are lost to round-off.
RESOLVED_TIME = 1e-12
STRAIN_DECADES = 4


def _frequency(point: xr.Dataset, units: str = "Hz") -> tuple[xr.DataArray, str]:
    name = "gw_frequency" if units == "Hz" and "track_gw_frequency" in point else "x"
    values = point[f"track_{name}"]
    return values, with_units(f"${SYMBOLS[name]}$", values.attrs["units"])


def draw_track(axes: Axes, point: xr.Dataset) -> None:
    has_marks = "mark" in point.coords
    frequency, text = _frequency(point, point["mark"].attrs["units"] if has_marks else "Hz")
    e_t = point["track_e_t"].to_numpy()
    if has_marks and point["mark"].attrs["long_name"].startswith("wen_frequency"):
        frequency = frequency * (1 + e_t) ** 1.1954 / (1 - e_t**2) ** 1.5
        text = with_units(f"${SYMBOLS['wen_frequency']}$", "Hz")
    (line,) = axes.plot(frequency, e_t)
    axes.set(xscale="log", xlabel=text, ylabel="$e_t$")
    if 0 < 10 * e_t.min() < e_t.max():
        axes.set_yscale("log")
    elif not e_t.any():
        axes.set_ylim(-0.02, 1)
    if has_marks and len(marks := point["mark_eccentricity"].dropna("mark")):
        axes.plot(marks["mark"], marks, "o", color=line.get_color(), markersize=5, mfc=paper())
        note(axes, "Rings are the marks.")
    finish(axes)


def draw_chirp(axes: Axes, point: xr.Dataset) -> None:
    time = point["track_t_seconds" if "track_t_seconds" in point else "track_t"]
    peak = "time_to_peak_seconds" if "track_t_seconds" in point else "time_to_peak"
    end, name = (point[peak], "peak") if merges(point) else (time[-1], "end")
    (frequency, text), left = _frequency(point), (end - time).to_numpy()
    resolved = left > RESOLVED_TIME * float(abs(time).max())
    axes.plot(left[resolved], frequency[resolved])
    axes.set(xscale="log", yscale="log", ylabel=text)
    axes.set_xlabel(with_units(f"time to the {name}", time.attrs["units"]))
    axes.xaxis.set_inverted(True)
    note(axes, "The track ends at its join with the merger." * merges(point))
    if not resolved[:-1].all():
        note(axes, "The chirp stops where the time left is lost in the round-off of the whole.")
    finish(axes)


def draw_tilts(axes: Axes, point: xr.Dataset) -> None:
    frequency, text = _frequency(point)
    for name in ("tilt_1", "tilt_2"):
        axes.plot(frequency, point[f"track_{name}"], ".", label=f"${SYMBOLS[name]}$")
    axes.set(xscale="log", xlabel=text, ylabel=with_units("tilt", "rad"))
    note(axes, "The tilts are those at the track's nodes, and may oscillate between them.")
    finish(axes)


def _noises(point: xr.Dataset) -> dict[str, xr.DataArray]:
    """By their names in the legend, each along `f_noise`."""
    noises = {"noise": point["noise_strain"]} if "noise_strain" in point else {}
    for name in point["instrument"].values.tolist() if "instrument" in point.coords else ():
        noise = point[f"noise_strain_{name}"].rename({f"f_noise_{name}": "f_noise"})
        noises = {
            key: other for key, other in noises.items() if key != "noise" or not other.equals(noise)
        }
        noises[instrument_label(name)] = noise
    return noises


def draw_strain(axes: Axes, point: xr.Dataset) -> None:
    noises, had_data = _noises(point), axes.has_data()
    strain = point["characteristic_strain"]
    note(axes, strain.attrs.get("comment", ""))
    nonzero = strain["f"].to_numpy()[strain.to_numpy() > 0]
    strain = strain.where(strain > 0).sel(f=slice(nonzero[0], nonzero[-1]))
    is_one = list(noises) in ([], ["noise"])
    style: dict[str, Any] = {} if is_one or had_data else {"color": ink(), "zorder": 3}
    name = "signal" * bool(noises and not had_data)
    axes.plot(strain["f"], strain, linewidth=thin(), label=name, **style)
    top, bottom = float(strain.max()), float(strain.min())
    bottom, ends = max(bottom, top / 10**STRAIN_DECADES), (nonzero[0] / 1.5, nonzero[-1] * 1.5)
    for number, (name, noise) in enumerate(noises.items()):
        shade = ink() if is_one else f"C{number}"
        axes.plot(
            noise["f_noise"], noise, color=shade, linewidth=thin(), label=name * (not had_data)
        )
        if not is_one:  # so that each detector shows, even if the signal is outside its band
            best = float(noise.idxmin())
            ends = min(ends[0], best / 30), max(ends[1], best * 20)
        near = noise.sel(f_noise=slice(*ends))
        least = float((near if near.size else noise).min())
        top, bottom = max(top, (3 if is_one else 20) * least), min(bottom, least)
        note(axes, "The signal is 2f √(|h₊|² + |hₓ|²) of its whole length, the noise √(f Sₙ).")
    if point.get("snr_is_lower_bound"):
        advice = "" if "merger_status" in point else f" {ADD_MERGER}"
        note(axes, f"It ends in band without a merger, so its SNR is a lower bound.{advice}")
    note(axes, *point_flag_notes(point))
    limits = np.array([ends, (bottom / 2, top * 2)])
    if had_data:
        both = np.hstack([limits, [axes.get_xlim(), axes.get_ylim()]])
        limits = np.stack([both.min(axis=1), both.max(axis=1)], axis=1)
    axes.set(xscale="log", yscale="log", xlim=limits[0], ylim=limits[1])
    axes.set(xlabel=with_units("$f$", "Hz"), ylabel=with_units("$h_c$", strain.attrs["units"]))
    finish(axes)
