"""The strain against PyCBC's projection, and its export to PyCBC and GWpy."""

import os
import subprocess

import numpy as np
import pytest
from gwpy.frequencyseries import FrequencySeries
from gwpy.timeseries import TimeSeries
from pycbc import types
from pycbc.detector import Detector
from scipy.interpolate import CubicSpline

import qkep
from qkep.commands.main import run

GPS, SKY = 1300000000, {"ra": 1.2, "dec": -0.4, "psi": 0.7}
BINARY = {"mass_1": 30, "mass_2": 12, "eccentricity": 0.3, "gw_frequency": 12, "inclination": 1}
BINARY |= {"luminosity_distance": 500, "merger": True}
GRID = {"duration": 3, "align": "peak", "after_peak": 0.5}


@pytest.mark.parametrize("rate", [512, 4096])
@pytest.mark.parametrize("method", ["constant", "lal"])
def test_three_sites_agree_with_pycbcs_projection(rate, method):
    """PyCBC's result is interpolated, so it gets finer samples. At 512 Hz the ringdown is not
    resolved. The method "lal" has finite arms."""
    fine = 16384
    wave = qkep.waveform(fine, **GRID | {"duration": 4, "after_peak": 1}, **BINARY)
    plus, cross = (
        types.TimeSeries(h.values, 1 / fine, epoch=GPS - 3) for h in (wave.h_plus, wave.h_cross)
    )
    sites = {site: {"finite_arms": method == "lal"} for site in ("H1", "L1", "V1")}
    ours = qkep.strain(rate, **GRID, **BINARY, **SKY, geocent_time=GPS, detectors=sites)
    for site in sites:
        theirs = Detector(site).project_wave(plus, cross, *SKY.values(), method, GPS)
        times = float(theirs.start_time - GPS) + np.arange(len(theirs)) / fine
        expected = CubicSpline(times, theirs.numpy())(ours.t)
        miss = np.linalg.norm(ours.strain.sel(strain_channel=site) - expected)
        print(site, miss / np.linalg.norm(expected))
        assert miss < 1e-3 * np.linalg.norm(expected)


def test_gwpy_and_pycbc_open_an_export_at_its_gps_time(tmp_path):
    given = BINARY | SKY | {"geocent_time": GPS + 0.25}
    values = " ".join(f"{key} = {value};" for key, value in given.items() if key != "merger")
    study, result, out = (str(tmp_path / name) for name in ("a.cfg", "a.h5", "a.hdf"))
    (tmp_path / "a.cfg").write_text(
        f"""parameters = {{ {values} }}; model = {{ merger = true; }}; detectors = ["H1", "L1"];
        time = {{ duration = 3; sample_rate = 1024; align = "peak"; after_peak = 0.5; }};
        frequency = {{ min = 20; max = 512; step = 0.25; }}; output = {{ store = ["strain"]; }};"""
    )
    root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    command = [os.environ["QKEP_PROGRAM"], "run", study, "-o", result]
    subprocess.run(command, check=True, env=os.environ | root)
    assert run(["export", result, "--point", "0", "-o", out]) == 0

    expected = qkep.strain(1024, **GRID, **given, detectors=["L1"]).strain.values[0]
    in_gwpy, in_pycbc = TimeSeries.read(out, path="L1"), types.load_timeseries(out, "pycbc/L1")
    assert in_gwpy.t0.value == float(in_pycbc.start_time) == GPS - 2.25
    assert in_gwpy.sample_rate.value == in_pycbc.sample_rate == 1024
    np.testing.assert_allclose([in_gwpy.value, in_pycbc.numpy()], [expected] * 2, atol=1e-28)

    expected = qkep.strain(frequencies=[100], **given, detectors=["L1"]).strain.item()
    in_gwpy = FrequencySeries.read(out, path="frequency/L1")
    in_pycbc = types.load_frequencyseries(out, "pycbc/frequency/L1")
    assert in_gwpy.epoch.gps == pytest.approx(GPS + 0.25, abs=1e-6) == float(in_pycbc.epoch)
    np.testing.assert_allclose([in_gwpy.value_at(100).value, in_pycbc[400]], expected, rtol=1e-4)
