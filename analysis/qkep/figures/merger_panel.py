"""One point's last orbits and ringdown, against the time from the peak."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from qkep.figures.canvas import finish
from qkep.figures.labels import typeset, with_units
from qkep.figures.notes import note
from qkep.figures.style import thin

SHOWN = (-500, 100)  # M from the peak
FEWEST_SAMPLES = 8


def merges(point: xr.Dataset) -> bool:
    return "merger_status" in point and point["merger_status"].item() == "ok"


def _around_peak(point: xr.Dataset) -> xr.Dataset:
    since = (point["t"] - point["time_to_peak"]).to_numpy()
    return point.isel(t=(since >= SHOWN[0]) & (since <= SHOWN[1]))


def _curves(point: xr.Dataset) -> dict[str, xr.DataArray]:
    if "h_plus" in point and point["h_plus"].dims == ("t",):
        return {"$h_+$": point["h_plus"], r"$h_\times$": point["h_cross"]}
    if "h_2_2" in point:
        return {"Re $h_{22}$": point["h_2_2"].real, "$|h_{22}|$": abs(point["h_2_2"])}
    return {}


def shows_merger(point: xr.Dataset) -> bool:
    if not (merges(point) and _curves(point)):
        return False
    times = _around_peak(point)["t"]
    return times.size >= FEWEST_SAMPLES and bool(times[-1] > point["time_to_peak"])


def draw_merger(axes: Axes, point: xr.Dataset) -> None:
    point = _around_peak(point)
    suffix, scale, units = "", 1, "M"
    if "t_seconds" in point.coords:
        is_brief = np.ptp(point["t_seconds"].to_numpy()) < 1
        suffix, scale, units = ("_seconds", 1000, "ms") if is_brief else ("_seconds", 1, "s")
    peak = point[f"time_to_peak{suffix}"]
    time = scale * (point[f"t{suffix}"] - peak)
    for name, values in _curves(point).items():
        axes.plot(time, values, linewidth=thin(), label=name)
    if (join := scale * float(point[f"time_to_end{suffix}"] - peak)) > np.min(time):
        axes.axvline(join, color="0.5", linestyle=":", linewidth=thin())
        note(axes, "The dotted line is the join of the track with the merger.")
    axes.set_xlabel(with_units("time from the peak", units))
    axes.set_ylabel(with_units("$h$", point["h_plus" if "h_plus" in point else "h_2_2"].units))
    axes.margins(x=0)
    remnant = (
        f"The remnant has {point['final_mass'].item():.1%} of the mass "
        f"and a spin of {typeset(point['final_spin'].item(), 3)}"
    )
    if "ringdown_frequency" in point:
        remnant += f", and rings at {point['ringdown_frequency'].item():.4g} Hz"
    note(axes, f"{remnant}.")
    finish(axes)
