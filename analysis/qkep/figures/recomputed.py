"""A point's characteristic strain over all of its detectors' bands, computed from its parameters.

A stored frequency series has an even step, which cannot span both a space and a ground detector.
"""

import json
import re
from typing import Any

import numpy as np
import xarray as xr

from qkep.binaries import frequency_series
from qkep.errors import NoOrbitError
from qkep.figures.merger_panel import merges
from qkep.reading.columns import STRAIN

FREQUENCIES = 1 << 14
IN_A_BIN = 16  # whose mean square is drawn, since an eccentric binary's harmonics beat
FAINTEST = 1e-4  # of the peak. Less is what the merger's FFT leaks, far outside the signal
LONGEST_DURATION = 1e12  # s
PARAMETERS = (
    *("mass_1", "mass_2", "chi_1", "chi_2", "kappa_1", "kappa_2", "lambda_1", "lambda_2", "x"),
    *("inclination", "mean_anomaly", "periastron_angle", "luminosity_distance"),
)
IN_PLANE = ("chi_1_x", "chi_1_y", "chi_2_x", "chi_2_y")
KEPT = "kept from the catalogue"  # such a column may have a parameter's name, and is none
SIZES = ("x", "gw_frequency", "orbital_frequency")
MODEL_KEY = re.compile(r"^(?:model\.|inspiral\.(?=start|stop_))(\w+) = (.*)$", re.MULTILINE)


def _keywords(point: xr.Dataset) -> dict[str, Any]:
    keys = MODEL_KEY.findall(point.attrs.get("study_identity", ""))
    keywords = {name: json.loads(value) for name, value in keys}
    for name in PARAMETERS + IN_PLANE * keywords.get("precession", False):
        value = point.get(f"diagnostics_{name}", point.get(name))
        if value is not None and value.attrs["long_name"] != KEPT:
            keywords[name] = value.item()
    if not merges(point):
        keywords.pop("merger", None)
    elif point["e_t"].isnull():  # circular, and given after its join, so it has no elements
        sizes = {name: point.get(f"parameters_{name}", point.get(name)) for name in SIZES}
        given = [(name, size.item()) for name, size in sizes.items() if size is not None]
        return keywords | {"x": None} | dict([size for size in given if size[1] > 0][:1])
    return keywords | {"eccentricity": point["e_t"].item()}


def with_strain(point: xr.Dataset) -> xr.Dataset:
    """The point, with a strain that is even in ln f if it has detectors and no stored one."""
    if STRAIN.name in point or "instrument" not in point.coords:
        return point
    bands = np.concatenate([point[f"f_noise_{name}"] for name in point["instrument"].values])
    f = np.geomspace(bands.min(), bands.max(), FREQUENCIES)
    keywords = _keywords(point)
    comment = "The strain is computed again from the point's parameters, and smoothed."
    try:
        series = frequency_series(f, **keywords)
    except NoOrbitError:
        if keywords.pop("start", None) != "earliest":
            raise
        # An SNR sums the passages of the earliest orbits, which are too eccentric for a series.
        series = frequency_series(f, **keywords, data_duration=LONGEST_DURATION)
        comment += " It lacks what came before e_t = 0.9."
    squares = 4 * f**2 * (abs(series["h_plus"]) ** 2 + abs(series["h_cross"]) ** 2).to_numpy()
    centres = np.exp(np.log(f).reshape(-1, IN_A_BIN).mean(axis=1))
    strain = np.sqrt(squares.reshape(-1, IN_A_BIN).mean(axis=1))
    strain[strain < FAINTEST * strain.max()] = 0
    attrs = STRAIN.attrs | {"comment": comment}
    return point.assign({STRAIN.name: xr.DataArray(strain, {"f": centres}, ("f",), attrs=attrs)})
