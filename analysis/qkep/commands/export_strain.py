"""qkep-analyze export of one point's strain, as an HDF5 file that GWpy and PyCBC open."""

import io
from typing import BinaryIO

import h5py
import numpy as np
import xarray as xr

from qkep.errors import Error
from qkep.reading.series import read_point
from qkep.reading.view import View


def _add_time_series(file: h5py.File, point: xr.Dataset, strain: xr.DataArray) -> None:
    start = float(point["geocent_time"]) + float(point["strain_start"])
    step = float(point["step_seconds"])
    for name, values in zip(strain["strain_channel"].values.tolist(), strain.values, strict=True):
        about = {"x0": start, "dx": step, "xunit": "s", "name": name, "unit": ""}
        file.create_dataset(name, data=values).attrs.update(about)
        about = {"start_time": start, "delta_t": step}
        file.create_dataset(f"pycbc/{name}", data=values).attrs.update(about)


def _add_frequency_series(file: h5py.File, point: xr.Dataset, strain: xr.DataArray) -> None:
    frequencies, epoch = strain["f"].to_numpy(), float(point["geocent_time"])
    if len(frequencies) < 2:
        raise Error("a series of one frequency has no step, which GWpy and PyCBC need")
    step = float(frequencies[-1] - frequencies[0]) / (len(frequencies) - 1)
    below = round(frequencies[0] / step)
    for name, values in zip(strain["strain_channel"].values.tolist(), strain.values, strict=True):
        about = {"x0": frequencies[0], "dx": step, "xunit": "Hz", "name": name, "unit": "1/Hz"}
        file.create_dataset(f"frequency/{name}", data=values).attrs.update(about, epoch=epoch)
        if abs(frequencies[0] / step - below) < 1e-6:  # PyCBC's series begin at 0 Hz
            padded = file.create_dataset(f"pycbc/frequency/{name}", data=np.pad(values, (below, 0)))
            padded.attrs.update(delta_f=step, epoch=epoch)


def export_strain(view: View, index: int, stream: BinaryIO) -> None:
    """Each program has a copy under its own attributes, since GWpy refuses any that it lacks."""
    columns, buffer = view.source.columns, io.BytesIO()
    writers = {"strain/strain": _add_time_series, "strain/frequency_strain": _add_frequency_series}
    if not any(path in columns for path in writers):
        raise Error('the file holds no strain; that takes output = { store = ["strain"]; }')
    point = read_point(view.source, index, slice(None))
    with h5py.File(buffer, "w") as file:
        file.attrs.update(study_identity=point.attrs["study_identity"], point=index)
        for path, add in writers.items():
            if path in columns:
                add(file, point, point[columns[path].name])
    stream.write(buffer.getbuffer())
