"""The strain of a source with a position, in the channels of real detectors."""

from typing import Any

import xarray as xr
from numpy.typing import ArrayLike

from qkep.arrays import row_of_numbers
from qkep.binaries import GRID_KEYS, compute_in_frequency, computed_on_grid
from qkep.errors import Error
from qkep.library.columns import Wanted
from qkep.library.datasets import Result

SINCE_EPOCH = {"units": "s", "long_name": "time since geocent_time"}


def _in_time(keywords: dict[str, Any]) -> Result:
    wanted = Wanted(("inspiral",), others=("geocent_time", "strain", "strain_start"))
    result, dim, numbers = computed_on_grid(wanted, keywords, ("strain",), 8)
    found = result.results
    times = found["step_seconds"][1][..., None] * numbers
    times += found["strain_start"][1][..., None]
    result.coords["t_seconds" if result.dims else "t"] = (*result.dims, dim), times, SINCE_EPOCH
    return result


def _in_frequency(frequencies: ArrayLike, keywords: dict[str, Any]) -> Result:
    for name in GRID_KEYS:
        if keywords.pop(name, None) is not None:
            raise Error(f"{name}: cannot go with frequencies")
    if keywords["inspiral"] in (False, "false"):
        raise Error("a frequency series needs an inspiral")
    axis = row_of_numbers("frequencies", frequencies, "Hz").copy()
    result = Result(keywords, ("strain", "power_loss", "data_duration"))
    wanted = Wanted(("inspiral",), others=("geocent_time", "frequency_strain"))
    compute_in_frequency(result, wanted, axis)
    result.results["strain"] = result.results.pop("frequency_strain")
    return result


def strain(
    sample_rate: float | None = None, *, frequencies: ArrayLike | None = None, **parameters: Any
) -> xr.Dataset:
    """The `strain` along `strain_channel` in the `detectors`, of a source at `ra` and `dec`.

    It runs along `t`, in seconds since `geocent_time`, on the grids of `waveform`. So
    `align="peak", after_peak=0.5` ends it half a second after the merger. With `frequencies`, in
    Hz, it is the Fourier transform over that time. A binary with no orbit raises `NoOrbitError`.
    """
    given = {name for name, value in parameters.items() if value is not None}
    if not ({"detectors", "ra"} <= given and given & {"dec", "sin_dec"}):
        raise Error('strain needs ra, dec and detectors, as in detectors=["H1", "L1"]')
    keywords = {"inspiral": True, "sample_rate": sample_rate, **parameters}
    if frequencies is None:
        return _in_time(keywords).dataset()
    return _in_frequency(frequencies, keywords).dataset()
