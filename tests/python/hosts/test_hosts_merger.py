"""QKEPIMR and bilby's eccentric_black_holes, against LALSimulation's models of a merger."""

import re

import bilby
import numpy as np
import pytest
from pycbc.psd import aLIGOZeroDetHighPower
from pycbc.waveform import (
    NoWaveformError,
    get_fd_waveform,
    get_fd_waveform_sequence,
    get_td_waveform,
)
from scipy.interpolate import CubicSpline

import qkep
from qkep.bilby import eccentric_black_holes, eccentric_inspiral

SOLAR_SECONDS = 4.925490947641267e-6
CIRCULAR = {
    **{"mass1": 45, "mass2": 15, "spin1z": 0.3, "spin2z": -0.2, "distance": 300},
    **{"inclination": 1, "coa_phase": 0.7, "f_lower": 15, "f_ref": 50},
}
ECCENTRIC = CIRCULAR | {"eccentricity": 0.2, "mean_per_ano": 1, "f_ref": 20}


def in_time(**p):
    return get_td_waveform(**{"approximant": "QKEPIMR", "delta_t": 1 / 4096, **p})


def in_frequency(**p):
    return get_fd_waveform(**{"approximant": "QKEPIMR", "delta_f": 1 / 8, "f_final": 1024, **p})


def difference(a, b):
    return np.linalg.norm(np.subtract(a, b)) / np.linalg.norm(b)


def complex_strain(plus, cross):
    return plus.sample_times.numpy(), plus.numpy() - 1j * cross.numpy()


@pytest.mark.parametrize(
    "change",
    [{"f_ref": 20}, {}, {"f_ref": 110}, {"inclination": 2.5, "coa_phase": -2}, {"inclination": 4}],
)
def test_circular_waveform_meets_imrphenomthm(change):
    """Only the time is fitted, and within 1 M, as each model has its own peak. A difference of 0.06
    is a mismatch of 2e-3; with the odd modes' sign wrong it is 0.4. The join is at 62 Hz."""
    p = CIRCULAR | change
    ours = CubicSpline(*complex_strain(*in_time(**p)))
    times, theirs = complex_strain(*in_time(**p, approximant="IMRPhenomTHM"))
    assert ours.x[0] == pytest.approx(times[0], rel=2e-3)
    late = (times > -0.3) & (times < 0.02)
    times, theirs = times[late], theirs[late]
    shifts = np.linspace(-1, 1, 21) * 60 * SOLAR_SECONDS
    assert np.min([difference(ours(times + shift), theirs) for shift in shifts]) < 0.06
    assert np.linalg.norm(ours(times)) == pytest.approx(np.linalg.norm(theirs), rel=0.02)


@pytest.mark.parametrize("change", [{}, {"mass1": 15, "mass2": 45}])
def test_circular_frequency_series_meets_imrphenomxhm(change):
    """Its time's origin is not the peak, so that is fitted. Odd modes of wrong sign give 0.5."""
    p = CIRCULAR | change
    band = slice(40 * 8, 500 * 8)
    noise = np.sqrt(aLIGOZeroDetHighPower(8193, 1 / 8, 10).numpy()[band])
    for ours, theirs in zip(
        in_frequency(**p), in_frequency(**p, approximant="IMRPhenomXHM"), strict=True
    ):
        assert (len(ours), ours.delta_f, ours.epoch) == (len(theirs), 1 / 8, theirs.epoch)
        turns = 2j * np.pi * ours.sample_frequencies.numpy()[band]
        a, b = ours.numpy()[band] / noise, theirs.numpy()[band] / noise
        assert (
            np.min([difference(a * np.exp(turns * s), b) for s in np.linspace(0, 1e-3, 51)]) < 0.2
        )
        assert np.linalg.norm(a) == pytest.approx(np.linalg.norm(b), rel=0.03)


def test_the_peak_is_at_time_zero_in_every_domain():
    p = ECCENTRIC | {"f_lower": 10, "delta_f": 1 / 16, "data_duration": 16}
    points = np.arange(10, 1024, 0.25)
    listed = get_fd_waveform_sequence(approximant="QKEPIMR", sample_points=points, **p)
    for timed, series, at_points in zip(in_time(**p), in_frequency(**p), listed, strict=True):
        np.testing.assert_array_equal(at_points.numpy(), series.numpy()[160:-1:4])
        t, f = timed.sample_times.numpy(), series.sample_frequencies.numpy()
        tapered = timed.numpy() * np.sin(np.pi / 2 * np.clip((t - t[0]) / 2, 0, 1)) ** 2
        transform = np.fft.rfft(tapered, 16 * 4096)[: len(f)] / 4096
        transform *= np.exp(-2j * np.pi * f * t[0])
        untouched = f > 70  # by the harmonics of the tapered part
        assert difference(series.numpy()[untouched], transform[untouched]) < 0.005
    times, strain = complex_strain(*in_time(**p | {"inclination": 0}))
    assert abs(times[np.abs(strain).argmax()]) < 3 * 60 * SOLAR_SECONDS


def test_the_phase_is_the_mean_phase_at_the_reference_frequency():
    """The merger's calibration changes the advance, which the angle of periastron must follow."""
    binary = {"mass_1": 45, "mass_2": 15, "chi_1": 0.3, "chi_2": -0.2, "merger": True}
    binary |= {"eccentricity": 0.05, "gw_frequency": 50, "mean_anomaly": 1}
    binary["periastron_angle"] = 0.7 - float(qkep.solve(**binary).phi_over_2pi)
    assert qkep.track(**binary).mean_phase[0] == pytest.approx(0.7, abs=1e-12)
    view = {"inclination": 1, "luminosity_distance": 300}
    direct = qkep.waveform(**binary, **view, start_frequency=15, align="end")
    plus, _ = in_time(**ECCENTRIC | {"eccentricity": 0.05, "f_ref": 50})
    assert difference(plus.numpy(), direct.h_plus) < 1e-10
    from_peak = direct.t_seconds - direct.time_to_peak_seconds
    np.testing.assert_allclose(plus.sample_times.numpy(), from_peak, rtol=0, atol=2e-9)


def test_a_heavy_circular_binary_starts_after_the_join_without_ringing():
    """At 300 solar masses the join is at 12 Hz, and the peak at 38 Hz."""
    heavy = CIRCULAR | {"mass1": 160, "mass2": 140, "f_ref": 30, "f_final": 128}
    early, late = (in_frequency(**heavy | {"f_lower": f})[0].numpy() for f in (3, 30))
    assert not late[:240].any()
    assert difference(late[240:], early[240:]) < 1e-3
    whole, end = (in_time(**heavy | {"f_lower": f})[0] for f in (10, 30))
    assert -0.03 < end.start_time < 0
    assert difference(end.numpy(), whole.numpy()[-len(end) :]) < 1e-6


@pytest.mark.parametrize(
    ("call", "change", "late", "named"),
    [
        (in_frequency, {"eccentricity": 0.1}, "f_ref", "f_ref"),
        (in_frequency, {"eccentricity": 0.6, "f_ref": 0}, "f_lower", "f_lower"),
        (in_time, {"eccentricity": 0.1}, "f_lower", "f_ref and f_lower"),
        (in_frequency, {"eccentricity": 0}, "f_ref", "f_ref"),
    ],
)
def test_a_binary_that_is_given_too_late_is_told_the_highest_frequency(call, change, late, named):
    with pytest.raises(NoWaveformError, match=f"binary, {named} can be at most") as raised:
        call(**ECCENTRIC | change | {late: 250})
    highest = float(re.findall(r"at most (\S+) Hz", str(raised.value))[0])
    assert call(**ECCENTRIC | change | {late: highest})[0].numpy().any()
    with pytest.raises(NoWaveformError):
        call(**ECCENTRIC | change | {late: 1.012 * highest})


@pytest.mark.parametrize("call", [in_time, in_frequency])
def test_it_never_falls_back_to_the_inspiral(call):
    for change, reason in (
        ({"mass2": 2}, "mass_ratio_too_small"),
        ({"dquad_mon1": 2}, "not_black_holes"),
        ({"stop_frequency": 30}, "stopped"),
    ):
        with pytest.raises(NoWaveformError, match=f"{reason}: [^;]*$"):
            call(**ECCENTRIC | change)
    with pytest.raises(qkep.Error, match="fitted to the whole model"):
        call(**ECCENTRIC, phase_order=6)
    for approximant, merger in (("QKEP", True), ("QKEPIMR", False)):
        with pytest.raises(qkep.Error, match="choose by the name"):
            call(**ECCENTRIC, approximant=approximant, merger=merger)


BILBYS = {
    **{"mass_1": 45, "mass_2": 15, "chi_1": 0.3, "chi_2": -0.2, "luminosity_distance": 300},
    **{"theta_jn": 1, "phase": 0.7, "eccentricity": 0.2, "mean_per_ano": 1},
}


def generator(model=eccentric_black_holes, **arguments):
    return bilby.gw.WaveformGenerator(
        duration=8,
        sampling_frequency=2048,
        frequency_domain_source_model=model,
        waveform_arguments={"minimum_frequency": 15, "reference_frequency": 20} | arguments,
    )


def test_bilbys_model_is_qkepimr():
    found = generator().frequency_domain_strain(BILBYS)
    for name, series in zip(("plus", "cross"), in_frequency(**ECCENTRIC), strict=True):
        np.testing.assert_array_equal(found[name], series.numpy())
    with pytest.raises(qkep.Error, match="eccentric_black_holes has one"):
        generator(eccentric_inspiral, merger=True).frequency_domain_strain(BILBYS)


def test_bilby_is_told_once_of_a_binary_that_is_given_too_late():
    late = generator(reference_frequency=99)
    with pytest.warns(RuntimeWarning, match=r"reference_frequency .* at most 58 Hz") as told:
        found = [late.frequency_domain_strain(BILBYS | {"mass_1": m}) for m in (45, 46)]
    assert (found, len(told)) == ([None, None], 1)
    assert late.frequency_domain_strain(BILBYS | {"eccentricity": 0})["plus"].any()
