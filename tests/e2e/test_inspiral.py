"""Decaying orbits, from the study to the file."""

import json
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from launch import (
    ROOT,
    assert_identical,
    column,
    datasets,
    kill_all,
    points_done,
    qkep,
    running,
    study,
    wait_for,
)

EVERYTHING = """
parameters = { mass_1 = 12; mass_2 = [12, 5]; chi_1 = 0.4; gw_frequency = [20, 900];
               eccentricity = [0, 0.3]; inclination = 1; luminosity_distance = 100; };
inspiral = { start_frequency = 18; mark_frequencies = [10, 20, 5000]; nodes = 5; };
time = { duration = 2; sample_rate = 512; align = "end"; };
frequency = { min = 10; max = 400; step = 0.25; };
detector = { noise = "%s"; density = "power"; response = "right_angle"; };
output = { store = ["track", "phasing", "waveform", "modes", "frequency_series", "spectrum",
                    "reference"]; modes = ["2_2", "3_3"]; lines = 4; %s };
"""
NOISE = ROOT / "configs/ground-noise.txt"


def counted(summary, name):
    return int(re.search(rf"^ +{name} +(\d+)", summary, re.MULTILINE)[1])


def test_every_result_is_the_same_on_any_number_of_ranks():
    summary = qkep("run", study(EVERYTHING % (NOISE, "")), "-o", "one.h5").stdout
    expected = datasets("one.h5")
    for ranks in (2, 3):
        qkep("run", "study.cfg", "-o", "many.h5", "--overwrite", ranks=ranks)
        assert_identical("many.h5", expected)
    assert counted(summary, "beyond_model") == 4
    assert counted(summary, "last_stable_orbit") == 4
    assert (counted(summary, "cut_short"), counted(summary, "above_nyquist")) == (0, 0)
    assert "drifting" not in summary
    solved = expected["status"] <= 2
    assert solved.tolist() == [True, True, False, False] * 2
    for name, values in expected.items():
        if values.dtype.kind in "fc" and re.match("inspiral|track|wave|modes|frequency_", name):
            assert np.isnan(values[~solved]).all(), name
            assert np.isfinite(values[solved][:, :2] if "mark" in name else values[solved]).all()
    assert np.isnan(expected["inspiral/mark_time"][:, 2]).all()
    assert (expected["inspiral/mark_eccentricity"][solved, 1] == [0, 0.3, 0, 0.3]).all()
    end = expected["time/start"] + 1024 * expected["time/step"]
    np.testing.assert_allclose(end, expected["inspiral/time_to_end"], rtol=1e-12, equal_nan=True)
    np.testing.assert_array_equal(expected["frequency"], 10 + 0.25 * np.arange(1561))
    np.testing.assert_array_equal(expected["mark"], [10, 20, 5000])
    for group, dimension in [("track", "node"), ("frequency_series", "frequency")]:
        with xarray.open_dataset("one.h5", group=group, engine="h5netcdf") as opened:
            assert set(opened.dims) == {"point", dimension}
    with h5py.File("one.h5") as file:
        assert "close_passage" in str(file["inspiral/end_reason"].attrs["flag_meanings"])

    qkep("run", study(EVERYTHING % (NOISE, 'precision = "single";')), "-o", "single.h5")
    for name in ("frequency_series/h_cross", "modes/h_3_3", "waveform/h_plus"):
        single = column("single.h5", name)
        assert single.itemsize * 2 == expected[name].itemsize
        np.testing.assert_array_equal(single, expected[name].astype(single.dtype))


def test_one_point_has_the_files_numbers():
    binary = "mass_1=12 mass_2=5 chi_1=0.4 gw_frequency=20 eccentricity=0.3"
    keys = "start_frequency=18 mark_frequencies=10,20,5000 nodes=5"
    point = json.loads(qkep("point", *binary.split(), *keys.split(), "--json").stdout)
    qkep("run", study(EVERYTHING % (NOISE, "")), "-o", "out.h5")
    assert point["inspiral"].pop("end_reason") == "last_stable_orbit"
    assert point["inspiral"].pop("mark_status") == ["ok", "ok", "ends_below"]
    for group in ("elements", "diagnostics", "inspiral", "track"):
        for name, value in point[group].items():
            stored = column("out.h5", f"{group}/{name}")[5]
            np.testing.assert_array_equal(np.array(value, dtype=float), stored, err_msg=name)
    text = qkep("point", *binary.split(), "inspiral=true").stdout
    assert re.search(r"end_reason +last_stable_orbit", text)
    assert "time_to_end" not in qkep("point", *binary.split(), "orbit=resummed").stdout
    refusal = qkep("point", *binary.split(), "inspiral=no", "nodes=3", status=2).stderr
    assert "nodes: cannot go with inspiral = false" in refusal


def test_extremes_get_numbers_or_a_status():
    Path("rows.csv").write_text(
        "mass_1,mass_2,eccentricity,periastron\n"
        "10,8,0.9999,20\n"  # a capture
        "1e6,1,0.7,12\n"  # an extreme mass ratio
        "1.4,1.3,0.1,5e6\n"  # a wide pulsar
    )
    summary = qkep("run", study('table = "rows.csv"; inspiral = {};')).stdout
    assert counted(summary, "rapid_decay") == 1
    assert (column("study.h5", "status") <= 2).all()
    assert column("study.h5", "inspiral/time_to_end_seconds")[2] > 13.8e9 * 365.25 * 86400
    assert (np.diff(column("study.h5", "track/t")) >= 0).all()
    series = "time = { orbits = 1; samples_per_orbit = 8; };"
    summary = qkep(
        "run", study('table = "rows.csv"; inspiral = {};' + series), "--overwrite"
    ).stdout
    assert counted(summary, "too_eccentric") == 1
    assert (counted(summary, "cut_short"), counted(summary, "above_nyquist")) == (2, 1)


# The two series end in different pieces, and either may be the longer.
@pytest.mark.parametrize(("duration", "step"), [(80, 1 / 1024), (160, 1 / 512)])
def test_series_longer_than_a_share_are_made_in_pieces(duration, step):
    def text(duration, step):
        return f"""parameters = {{ mass_1 = 2; mass_2 = 1.5; gw_frequency = 25; eccentricity = 0.1;
            inclination = [0.5, 1]; }}; inspiral = {{}};
            time = {{ duration = {duration}; sample_rate = 4096; }};
            frequency = {{ max = 600; step = {step}; }}; output = {{ store = ["waveform",
            "frequency_series"]; }};"""

    qkep("run", study(text(duration, step)), "-o", "one.h5")
    qkep("run", "study.cfg", "-o", "three.h5", ranks=3)
    long = datasets("one.h5")
    assert_identical("three.h5", long)
    np.testing.assert_array_equal(long["sample"], np.arange(duration * 4096))
    qkep("run", study(text(64, 1)), "-o", "short.h5")
    short = datasets("short.h5")
    assert not short["time/cut_short"].any()
    np.testing.assert_array_equal(long["waveform/h_plus"][:, : 64 * 4096], short["waveform/h_plus"])
    every = round(1 / step)
    np.testing.assert_array_equal(
        long["frequency_series/h_cross"][:, ::every], short["frequency_series/h_cross"]
    )


def test_the_shipped_survey_is_the_same_after_a_kill():
    text = (ROOT / "configs/inspirals.cfg").read_text().replace(NOISE.name, str(NOISE))
    study(text.replace("output    = {", "output = { sync_interval = 0;"))
    qkep("run", "study.cfg", "-o", "whole.h5", ranks=2)
    assert (column("whole.h5", "status") <= 2).all()
    with running("run", "study.cfg", "-o", "killed.h5", ranks=2) as job:
        wait_for(job, lambda: points_done("killed.h5") > 300)
        kill_all(job)
    assert points_done("killed.h5") < 1024
    qkep("run", "study.cfg", "-o", "killed.h5", "--resume")
    assert_identical("killed.h5", datasets("whole.h5"))


def test_decay_answers_where_the_fixed_orbit_drifts():
    for name in ("lisa", "lisa-inspirals"):
        text = (ROOT / f"configs/{name}.cfg").read_text().replace("16384", "256")
        qkep("run", study(text))
    fixed, moving = column("lisa.h5", "spectrum/snr"), column("lisa-inspirals.h5", "inspiral/snr")
    still = column("lisa.h5", "spectrum/drifting") == 0
    assert 50 < still.sum() < 200
    assert np.isfinite(moving).all()
    np.testing.assert_allclose(moving[still], fixed[still], rtol=2e-3)
    assert np.abs(moving / fixed - 1)[~still].max() > 0.01
