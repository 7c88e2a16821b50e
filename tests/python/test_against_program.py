"""Python gives the program's numbers, bit for bit, with its names and units."""

import os
import subprocess

import h5py
import numpy as np
import pytest

import qkep

# The heaviest has no orbit.
BINARY = {
    "mass_1": [20, 30, 3000],
    **{"mass_2": 12, "chi_1": 0.4, "chi_2": -0.2, "eccentricity": 0.3, "gw_frequency": 25},
    **{"inclination": 0.7, "mean_anomaly": 1, "luminosity_distance": 400},
}
POSSIBLE = {**BINARY, "mass_1": BINARY["mass_1"][:2]}
ROOT_ALLOWED = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


@pytest.fixture
def run(tmp_path):
    def run(rest):
        parameters = " ".join(f"{name} = {value};" for name, value in BINARY.items())
        (tmp_path / "study.cfg").write_text(f"parameters = {{ {parameters} }}; {rest}")
        command = [os.environ["QKEP_PROGRAM"], "run", "study.cfg"]
        subprocess.run(command, cwd=tmp_path, env=os.environ | ROOT_ALLOWED, check=True)
        return h5py.File(tmp_path / "study.h5")

    return run


def assert_holds(found, file, *groups):
    """Every dataset of the groups."""
    for group in groups:
        for name, stored in file[group].items():
            variable = found[f"{group}_{name}" if f"{group}_{name}" in found else name]
            expected = stored[: len(variable)]
            if variable.dtype == object:
                words = stored.attrs["flag_meanings"].split()
                names = dict(zip(stored.attrs["flag_values"], words, strict=True))
                expected = np.vectorize(names.get)(expected)
            np.testing.assert_array_equal(variable, expected, err_msg=stored.name)
            assert variable.attrs == {key: stored.attrs[key] for key in ("units", "long_name")}


def test_fixed_orbits(run):
    file = run("""time = { orbits = 2.2; samples_per_orbit = 100; };
        detector = { noise = "lisa"; observing_time = 1e8; }; output = { lines = 5;
        store = ["phasing", "waveform", "modes", "spectrum", "reference"]; };""")
    solved = qkep.solve(**BINARY, store="reference", noise="lisa", observing_time=1e8, lines=5)
    assert_holds(solved, file, "parameters", "elements", "diagnostics", "reference", "spectrum")
    with qkep.open(file.filename) as survey:
        assert set(solved) <= set(survey.columns.index)
        assert list(solved.status) == list(survey.dataframe("status").status)
        point = survey.point(1)
    grid = {"inspiral": False, "orbits": 2.2, "samples_per_orbit": 100}
    assert_holds(
        qkep.waveform(**POSSIBLE, **grid, phasing=True), file, "waveform", "phasing", "time"
    )
    assert_holds(qkep.modes(**POSSIBLE, **grid), file, "modes")
    alone = qkep.waveform(**BINARY | {"mass_1": 30}, **grid)
    for name in ("t", "t_seconds", "h_plus"):
        np.testing.assert_array_equal(alone[name], point[name])


@pytest.mark.parametrize("align", ["start", "end"])
def test_inspirals(run, tmp_path, align):
    curve = [10.0, 100.0, 1000.0], [1e-44, 1e-47, 1e-45]
    np.savetxt(tmp_path / "noise.txt", np.transpose(curve))
    file = run(f"""inspiral = {{ start_frequency = 20; mark_frequencies = [10, 40]; nodes = 7; }};
        time = {{ duration = 2; sample_rate = 1024; align = "{align}"; }};
        frequency = {{ min = 16; max = 256; step = 0.5; }};
        detector = {{ noise = "noise.txt"; density = "power"; }};
        output = {{ store = ["track", "phasing", "waveform", "modes", "frequency_series",
        "spectrum"]; }};""")
    keys = {"start_frequency": 20, "mark_frequencies": [10, 40], "nodes": 7}
    solved = qkep.solve(**BINARY, **keys, noise=curve, response="averaged", store="spectrum")
    assert_holds(solved, file, "parameters", "elements", "diagnostics", "inspiral", "spectrum")
    assert_holds(qkep.track(**BINARY, **keys), file, "track")
    grid = {"duration": 2, "sample_rate": 1024, "align": align, **keys}
    assert_holds(
        qkep.waveform(**POSSIBLE, **grid, phasing=True), file, "waveform", "phasing", "time"
    )
    assert_holds(qkep.modes(**POSSIBLE, **grid), file, "modes")
    series = qkep.frequency_series(np.arange(16, 256.1, 0.5), **POSSIBLE, **keys)
    assert_holds(series, file, "frequency_series")
