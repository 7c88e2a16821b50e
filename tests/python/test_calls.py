"""Arrays, bad arguments, memory, threads and processes."""

import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
import xarray as xr

import qkep
from qkep.library.handle import own_handle

BINARY = {"mass_1": 30, "mass_2": 20, "eccentricity": 0.3, "gw_frequency": 20}
SERIES = [qkep.waveform, qkep.modes, partial(qkep.frequency_series, [30, 40])]


def test_arrays_broadcast():
    masses, shapes = np.array([[10], [20], [3000]]), np.linspace(0, 0.3, 30)[::-1]
    grid = qkep.solve(**BINARY | {"mass_1": masses, "eccentricity": shapes}, inspiral=True)
    alone = qkep.solve(**BINARY | {"mass_1": 20, "eccentricity": shapes[27]}, inspiral=True)
    xr.testing.assert_identical(grid.isel(dim_0=1, dim_1=27), alone)
    assert (grid.status[2] == "beyond_model").all()
    assert grid.time_to_end[2].isnull().all()
    stopped = qkep.track(**BINARY, stop_frequency=[30, 40])
    np.testing.assert_allclose(stopped.gw_frequency[:, -1], [30, 40])


def test_labelled_arrays_broadcast_by_name():
    axes = xr.Dataset(coords={"mass_1": [10.0, 20.0], "spin": [0, 0.1, 0.5]})
    grid = qkep.solve(**BINARY | {"mass_1": axes.mass_1}, chi_1=axes.spin)
    assert grid.n.sel(mass_1=20, spin=0.5) == qkep.solve(**BINARY | {"mass_1": 20}, chi_1=0.5).n
    with pytest.raises(qkep.Error, match="do not match"):
        qkep.solve(**BINARY, chi_1=axes.spin, chi_2=axes.spin[:2])
    with pytest.raises(qkep.Error, match="variable x of its own"):
        qkep.solve(**BINARY, chi_1=axes.spin.rename(spin="x"))


@pytest.mark.parametrize("name", ["gw_frequency", "x", "mean_anomaly", "periastron"])
def test_a_coordinate_does_not_replace_a_column_of_the_track(name):
    values = {"gw_frequency": [10.0, 12.0], "periastron": [30.0, 40.0]}.get(name, [0.01, 0.02])
    rest = {"mass_1": 30, "mass_2": 20, "nodes": 3} | (
        {"x": 0.01} if name == "mean_anomaly" else {}
    )
    plain = qkep.track(**rest, **{name: values})
    labelled = qkep.track(**rest, **{name: xr.Dataset(coords={name: values})[name]})
    assert labelled[name].dims == (f"parameters_{name}", "node")
    np.testing.assert_array_equal(labelled[name], plain[name])
    np.testing.assert_array_equal(labelled[f"parameters_{name}"], values)


def test_a_coordinate_with_other_values_does_not_replace_a_parameter():
    axis = xr.Dataset(coords={"mass_1": [10.0, 20.0]}).mass_1
    doubled = qkep.solve(**BINARY | {"mass_1": 2 * axis}, chi_1=(axis / 100).assign_coords(run=7))
    assert (doubled.mass_1.sel(input_mass_1=10), doubled.run) == (20, 7)


def test_a_result_at_a_mark_starts_another_call():
    found = qkep.solve(**BINARY | {"eccentricity": [0.1, 0.2]}, mark_frequencies=[40])
    for start, mark in ((40, 45), (45, 50)):
        shapes = found.mark_eccentricity.sel(mark=start)
        keywords = BINARY | {"gw_frequency": start, "mark_frequencies": [mark]}
        found = qkep.solve(**keywords | {"eccentricity": shapes})
        plain = qkep.solve(**keywords | {"eccentricity": shapes.values})
        xr.testing.assert_identical(found.reset_coords(drop=True), plain)
    assert (found.input_mark, found.input_input_mark) == (40, 45)


@pytest.mark.parametrize("call", SERIES[:2])
@pytest.mark.parametrize("length", [{}, {"duration": 0.01}])
def test_an_inspiral_that_no_sample_falls_in_is_an_error(call, length):
    """It lasts 0.37 ms."""
    brief = {"mass_1": 90, "mass_2": 90, "gw_frequency": 20, "start_frequency": 20, "align": "end"}
    assert call(4096, **brief, **length)["count"] == 1
    with pytest.raises(qkep.NoOrbitError, match=r"^the inspiral is shorter than one sample"):
        call(2048, **brief, **length)
    with pytest.raises(qkep.NoOrbitError, match=r"^binary \[1\]: the inspiral is shorter"):
        call(2048, **brief | {"mass_1": [80, 90]}, **length)


@pytest.mark.parametrize("call", [*SERIES, partial(qkep.waveform, t=[0, 1])])
def test_an_inspiral_of_no_length_is_an_error(call):
    with pytest.raises(qkep.NoOrbitError, match=r"shorter than one sample|stops where it starts"):
        call(**BINARY, stop_frequency=20)
    assert call(**BINARY, start_frequency=15, stop_frequency=20).time_to_end == 0


def test_a_waveform_is_the_whole_inspiral():
    alone = qkep.waveform(**BINARY)
    assert 0 < alone.time_to_end_seconds - alone.t_seconds[-1] <= 1 / 4096
    both = qkep.waveform(**BINARY | {"mass_1": [30, 15]})
    np.testing.assert_array_equal(both.h_plus[0, : alone.t.size], alone.h_plus)
    assert not both.h_plus[0, alone.t.size :].any()
    assert both["count"][1] == both.sizes["sample"]
    for name in ("t", "t_seconds"):
        again = qkep.waveform(**BINARY, **{name: alone[name][::-7]})
        # Tails are summed in floats, and the peak is 0.1.
        np.testing.assert_allclose(again.h_plus, alone.h_plus[::-7], atol=1e-7)
    assert [n for n in qkep.modes(**BINARY, modes=[(3, 3)]) if n.startswith("h_")] == ["h_3_3"]


@pytest.mark.parametrize("call", [qkep.solve, qkep.track, *SERIES])
@pytest.mark.parametrize("mass", [30, [30, 25]])
def test_results_share_nothing(call, mass):
    keywords = BINARY | {"mass_1": mass, "mark_frequencies": [30, 40]}
    kept = call(**keywords)
    expected = kept.copy(deep=True)
    spoilt = call(**keywords | {"eccentricity": 0.2})
    for name, variable in spoilt.variables.items():
        variable.attrs["units"] = "changed"
        if name not in spoilt.xindexes:
            variable.values[...] = 0
    xr.testing.assert_identical(kept, expected)
    xr.testing.assert_identical(call(**keywords), expected)


@pytest.mark.parametrize(
    ("keywords", "study"),
    [
        ({"eccentricity": [0.5, 1.2]}, "eccentricity = [0.5, 1.2]; };"),
        ({"inclination": 60}, "inclination = 60; };"),
        ({"periastron": 30}, "periastron = 30; };"),
        ({"eccentricty": 0.1}, "eccentricty = 0.1; };"),
        ({"pn_order": 3}, "}; model = { pn_order = 3; };"),
        ({"orbit": "paper", "nodes": 4}, '}; model = { orbit = "paper"; }; inspiral = {};'),
        ({"start_frequency": 10}, "}; inspiral = { start_frequency = 10; };"),
    ],
)
def test_a_bad_argument_gets_the_study_files_message(keywords, study, tmp_path):
    (tmp_path / "bad.cfg").write_text("parameters = { mass_ratio = 1; x = 0.01; " + study)
    command = [os.environ["QKEP_PROGRAM"], "check", tmp_path / "bad.cfg"]
    printed = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    with pytest.raises(qkep.Error) as raised:
        qkep.solve(mass_ratio=1, x=0.01, **keywords)
    assert str(raised.value) in printed


@pytest.mark.parametrize(
    ("call", "keywords", "message"),
    [
        (qkep.solve, {"chi_1": [0, np.nan]}, "chi_1: nan is out of range"),
        (qkep.solve, {"chi_1": "high"}, "takes a number"),
        (qkep.solve, {"chi_1": True}, "takes a number"),
        (qkep.solve, {"chi_1": [0.1j]}, "real numbers"),
        (qkep.solve, {"chi_1": np.ma.masked_equal([0, 1], 1)}, "no gaps"),
        (qkep.solve, {"chi_1": []}, "empty"),
        (qkep.solve, {"chi_1": [0, 0], "chi_2": [0, 0, 0]}, "do not broadcast"),
        (qkep.solve, {"tails": [0, 1]}, "one value for all"),
        (qkep.solve, {"sample_rate": 10}, "unknown key"),
        (qkep.solve, {"store": "spectra"}, "did you mean spectrum"),
        (qkep.solve, {"noise": "lisa"}, "needs a mass, and luminosity_distance"),
        (qkep.solve, {"noise": ([1, 2], [1])}, "of one length"),
        (qkep.track, {"inspiral": False}, "only an orbit that decays"),
        (qkep.waveform, {"sample_rate": -1}, "must be positive"),
        (qkep.waveform, {"inspiral": False}, "has no end"),
        (qkep.waveform, {"t": [0], "duration": 1}, "cannot go with t"),
        (qkep.waveform, {"t": [np.inf]}, "not finite"),
        (qkep.modes, {"modes": [(2, 3)]}, "h_2_3: unknown mode"),
        (qkep.modes, {"modes": (2, 2)}, "a list of"),
        (qkep.waveform, {"orbits": 2}, "orbits: needs samples_per_orbit"),
        (SERIES[2], {"inspiral": False}, "needs an inspiral"),
    ],
)
def test_other_bad_arguments(call, keywords, message):
    with pytest.raises(qkep.Error, match=message) as raised:
        call(**BINARY | keywords)
    assert not isinstance(raised.value, qkep.NoOrbitError)
    assert qkep.solve(**BINARY).chi_1 == 0


@pytest.mark.parametrize("call", [*(partial(call, duration=1) for call in SERIES[:2]), SERIES[2]])
def test_no_orbit_is_an_error_for_a_series(call):
    with pytest.raises(qkep.NoOrbitError, match=r"^beyond_model: it starts"):
        call(**BINARY | {"mass_1": 3000})
    with pytest.raises(qkep.NoOrbitError, match=r"^binary \[1\]: beyond_model"):
        call(**BINARY | {"mass_1": [30, 3000]})
    with pytest.raises(qkep.NoOrbitError, match=r"^too_eccentric"):
        call(**BINARY | {"gw_frequency": 0.005, "eccentricity": 0.995})


@pytest.mark.parametrize(
    "keywords",
    [
        {"gw_frequency": 1e-3},
        {"gw_frequency": [1e-9, 20]},
        {"chi_1": np.zeros((10**6, 1)), "chi_2": np.zeros(10**6)},
        {"chi_1": np.zeros(10**4), "duration": 1e5},
    ],
)
def test_too_much_for_memory_is_refused(keywords):
    with pytest.raises(qkep.Error, match=r"would need .* GB of memory"):
        qkep.waveform(**BINARY | keywords)


def test_a_limit_on_the_process_counts():
    script = """if True:
        import resource, qkep
        qkep.solve(mass_ratio=1, x=0.01)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (20 << 20), -1))
        for call in (
            lambda: qkep.waveform(mass_1=1, mass_2=1, gw_frequency=10),
            lambda: qkep.solve(mass_ratio=1, x=1e-5, eccentricity=0.995, store="spectrum"),
        ):
            try:
                call()
            except qkep.Error as error:
                print(error)"""
    refused, failed = subprocess.check_output(
        [sys.executable, "-c", script], text=True
    ).splitlines()
    assert "would need" in refused
    assert failed == "out of memory"


def strain(eccentricity):
    keywords = BINARY | {"eccentricity": eccentricity, "tails": bool(eccentricity < 0.2)}
    series = qkep.frequency_series(np.arange(20, 200), **keywords)
    return np.concatenate([qkep.waveform(**keywords).h_plus, series.h_cross])


@pytest.mark.parametrize("method", ["threads", "fork", "spawn"])
def test_threads_and_processes_give_the_same(method):
    shapes = np.linspace(0, 0.4, 24)
    expected = [strain(e) for e in shapes]
    in_threads = method == "threads"
    context = None if in_threads else multiprocessing.get_context(method)
    with ThreadPoolExecutor(6) if in_threads else ProcessPoolExecutor(2, context) as pool:
        for found, alone in zip(pool.map(strain, shapes), expected, strict=True):
            np.testing.assert_array_equal(found, alone)
        with pytest.raises(qkep.NoOrbitError):
            pool.submit(strain, 0.9).result()


def test_a_call_lets_other_threads_run():
    """With switching off, the other thread runs only if the call gives up the GIL."""
    handle = own_handle()
    handle.start({"mass_ratio": 1.0, "x": 1e-4, "eccentricity": 0.99})
    handle.solve()
    go, ran = threading.Event(), []
    other = threading.Thread(target=lambda: go.wait() and ran.append(True))
    interval = sys.getswitchinterval()
    other.start()
    try:
        sys.setswitchinterval(1000)
        go.set()
        handle.get("luminosity")
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()
