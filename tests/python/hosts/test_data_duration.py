"""A host's frequency series holds all that its data would."""

import warnings

import h5py
import numpy as np
import pytest
from pycbc import waveform
from pycbc.filter import match, sigma
from pycbc.psd import aLIGOZeroDetHighPower

import qkep
from qkep.bilby import eccentric_black_holes, eccentric_inspiral

SOLAR_SECONDS = 4.925490947641267e-6
BINARY = {"approximant": "QKEPIMR", "mass1": 12, "mass2": 8, "eccentricity": 0.2}
BINARY |= {"f_lower": 20, "f_ref": 20}
GRID = {"delta_f": 1 / 16, "f_final": 1024}
POINTS = np.arange(30 * 16, 200 * 16) / 16


def in_frequency(**p):
    return waveform.get_fd_waveform(**BINARY | GRID | p)[0].numpy()


def at_points(**p):
    return waveform.get_fd_waveform_sequence(**BINARY | p, sample_points=POINTS)[0].numpy()


def mismatch(a, b):
    return 1 - np.vdot(a, b).real / np.linalg.norm(a) / np.linalg.norm(b)


def difference(a, b):
    return np.linalg.norm(a - b) / np.linalg.norm(b)


def track_of(mass_1, mass_2, eccentricity, reference, start):
    given = {"eccentricity": eccentricity, "gw_frequency": reference, "start_frequency": start}
    return qkep.track(mass_1=mass_1, mass_2=mass_2, **given, merger=True, nodes=8192)


@pytest.mark.parametrize(
    ("one", "two", "e", "reference", "start"),
    [
        (19.3, 15.4, 0.15, 30, 8),
        (30, 20, 0.2, 30, 3.5),
        (36, 32, 0.1, 20, 6),
        (36, 32, 0.2, 20, 4),
        (45, 8, 0, 20, 8),
    ],
)
def test_bilbys_series_is_the_fft_of_the_data(one, two, e, reference, start):
    """The data are the last 8 s of a longer time series. Nothing is fitted."""
    binary = {"mass1": one, "mass2": two, "eccentricity": e, "f_ref": reference, "f_lower": start}
    view = {"distance": 500, "inclination": 1, "coa_phase": 1.3, "mean_per_ano": 2}
    whole = waveform.get_td_waveform(**BINARY | binary | view, delta_t=1 / 4096)[0]
    assert whole.duration > 8
    t, data = whole.sample_times.numpy()[-8 * 4096 :], whole.numpy()[-8 * 4096 :]
    data = data * np.sin(np.pi / 2 * np.clip((t - t[0]) / 0.2, 0, 1)) ** 2
    f, band = np.arange(8193) / 8, slice(160, -1)
    noise = np.sqrt(aLIGOZeroDetHighPower(8193, 1 / 8, 15).numpy()[band])
    expected = (np.fft.rfft(data)[:8193] / 4096 * np.exp(-2j * np.pi * f * t[0]))[band] / noise

    def whitened(**more):
        given = f, one, two, 500, 0, 0, 0, 0, 1, 1.3, e, 2
        found = eccentric_black_holes(*given, reference_frequency=reference, **more)
        return found["plus"][band] / noise

    assert mismatch(whitened(), expected) < 1e-3
    assert np.linalg.norm(whitened()) == pytest.approx(np.linalg.norm(expected), rel=0.005)
    assert mismatch(whitened(start_frequency=20), expected) > 2e-3


def test_the_start_is_one_length_of_the_data_before_the_end():
    track = track_of(12, 8, 0.2, 20, 5)
    series = waveform.get_td_waveform(**BINARY, delta_t=1 / 4096)[0]
    end = float(series.end_time) + float(
        qkep.solve(mass_1=12, mass_2=8, eccentricity=0.2, gw_frequency=20, merger=True)[
            "time_to_peak_seconds"
        ]
    )
    for seconds, found in ((16, in_frequency()), (10, in_frequency(data_duration=10))):
        start = np.interp(end - seconds, track.t * 20 * SOLAR_SECONDS, track.gw_frequency)
        assert difference(found, in_frequency(start_frequency=float(start))) < 1e-5


def test_it_is_never_later_than_f_lower_and_a_given_start_holds():
    from_f_lower = in_frequency(start_frequency=20)
    np.testing.assert_array_equal(in_frequency(data_duration=0.5), from_f_lower)
    with pytest.warns(RuntimeWarning, match="data_duration: is not used"):
        both = in_frequency(start_frequency=20, data_duration=16)
    np.testing.assert_array_equal(both, from_f_lower)
    timed = [
        waveform.get_td_waveform(**BINARY, delta_t=1 / 4096, **more)[0].numpy()
        for more in ({}, {"data_duration": 16})
    ]
    np.testing.assert_array_equal(*timed)
    with pytest.raises(qkep.Error, match="data_duration: -1 is out of range"):
        in_frequency(data_duration=-1)


def test_it_goes_back_no_further_than_an_eccentricity_of_0_9():
    track = track_of(36, 32, 0.35, 20, 0.3)
    start = float(np.interp(-0.9, -track.e_t, track.gw_frequency))
    binary = {"mass1": 36, "mass2": 32, "eccentricity": 0.35, "f_final": 256}
    expected = in_frequency(**binary, start_frequency=start)
    assert difference(in_frequency(**binary, data_duration=1000), expected) < 1e-4
    assert difference(in_frequency(**binary, start_frequency=0.9 * start), expected) > 1e-2


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_sequence_is_the_grid_if_it_knows_the_duration():
    np.testing.assert_array_equal(at_points(data_duration=16), in_frequency()[480:3200])
    assert difference(at_points(), at_points(start_frequency=15)) < 1e-9
    at_points(f_ref=0, eccentricity=0)
    with pytest.raises(RuntimeWarning, match="holds at the lowest of sample_points, 30 Hz"):
        at_points(f_ref=0)


def test_bilby_takes_the_duration_from_a_grid_only():
    def plus(grid, **more):
        return eccentric_black_holes(
            grid, 12, 8, 1, eccentricity=0.2, reference_frequency=20, **more
        )["plus"]

    np.testing.assert_array_equal(plus(POINTS), in_frequency()[480:3200])
    np.testing.assert_array_equal(plus(np.arange(16385) / 16, frequencies=POINTS), plus(POINTS))
    uneven = np.geomspace(20, 200, 100)
    assert difference(plus(uneven), plus(uneven, start_frequency=10)) < 1e-9


def test_a_heavy_binary_is_computed_above_its_join(tmp_path):
    heavy = {"mass1": 150, "mass2": 110, "eccentricity": 0.1, "f_ref": 10}
    p = BINARY | heavy | {"distance": 4000, "delta_f": 1 / 8}
    noise = aLIGOZeroDetHighPower(8193, 1 / 8, 10)
    series = waveform.get_fd_waveform(**p, f_final=1024)[0]
    assert sigma(series, noise, 20) == pytest.approx(30.58, abs=0.005)
    assert len(waveform.get_fd_waveform(**p)[0]) == 512 * 8 + 1
    with h5py.File(path := tmp_path / "bank.hdf", "w") as file:
        for name, value in (heavy | {"f_lower": 20, "data_duration": 2}).items():
            file[name] = [float(value)]
        file.attrs["parameters"] = list(file)
    grid = {"filter_length": 8193, "delta_f": 1 / 8, "dtype": np.complex64}
    bank = waveform.FilterBank(str(path), **grid, approximant="QKEPIMR", low_frequency_cutoff=20)
    template = bank[0]
    assert 0.15 < template.chirp_length < 0.5
    expected = waveform.get_fd_waveform(**p, f_final=1024, data_duration=2)[0].numpy()
    found = template.numpy().astype(complex)
    found *= np.linalg.norm(expected) / np.linalg.norm(found)  # a bank scales its templates
    assert difference(found, expected) < 1e-6 < 1e-5 < difference(found, series.numpy())


def test_pycbcs_multiband_takes_only_a_circular_binary_with_a_reference():
    p = BINARY | {"mass1": 6, "mass2": 4, "f_final": 1024, "delta_f": 1 / 32, "eccentricity": 0}
    bands = {"approximant": "multiband", "base_approximant": "QKEPIMR", "overlap": 5}
    bands |= {"bands": [40, 80], "lengths": [8, 2]}
    whole, banded = (waveform.get_fd_waveform(**p | more)[0] for more in ({}, bands))
    noise = aLIGOZeroDetHighPower(len(whole), 1 / 32, 15)
    assert match(whole, banded, noise, 20, 1000)[0] > 0.999
    for change, message in (({"eccentricity": 0.2}, "harmonics"), ({"f_ref": 0}, "needs f_ref")):
        with pytest.raises(qkep.Error, match=f"multiband: .*{message}"):
            waveform.get_fd_waveform(**p | bands | change)


@pytest.mark.parametrize("model", [eccentric_inspiral, eccentric_black_holes])
def test_every_binary_that_has_a_series_from_f_lower_has_one_from_earlier(model):
    random, computed = np.random.default_rng(4), 0
    for _ in range(60):
        bodies = np.arange(256.0), *np.exp(random.uniform(np.log(3), np.log(150), 2)), 100
        p = {"chi_1": random.uniform(-1, 1), "chi_2": random.uniform(-1, 1)}
        p |= {"eccentricity": random.uniform(0, 0.9), "reference_frequency": random.uniform(5, 30)}
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "no waveform")
            if model(*bodies, **p, start_frequency=20) is None:
                continue
        plus = model(*bodies, **p, data_duration=random.uniform(4, 256))["plus"]
        assert 0 < np.linalg.norm(plus) < np.inf, (bodies, p)
        computed += 1
    assert computed > 20
