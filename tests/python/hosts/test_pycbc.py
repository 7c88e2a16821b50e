"""The approximant QKEP, through the real PyCBC and against the real LALSimulation."""

from contextlib import suppress

import numpy as np
import pytest
from astropy import units
from pycbc.types import zeros
from pycbc.waveform import (
    NoWaveformError,
    get_fd_waveform,
    get_fd_waveform_sequence,
    get_td_waveform,
    get_waveform_filter,
)
from scipy.interpolate import CubicSpline

import qkep
from qkep.hosts.names import HOSTS_OWN
from qkep.library.keywords import inputs

CIRCULAR = {
    **{"mass1": 30, "mass2": 10, "spin1z": 0.3, "spin2z": -0.2, "distance": 300},
    **{"inclination": 1, "coa_phase": 0.7, "long_asc_nodes": 0.3, "f_lower": 10, "f_ref": 10},
}
ECCENTRIC = CIRCULAR | {"eccentricity": 0.2, "mean_per_ano": 1, "f_lower": 20, "f_ref": 25}
POINTS = np.arange(20, 256, 0.25)


def in_time(**p):
    return get_td_waveform(**{"approximant": "QKEP", "delta_t": 1 / 4096, **p})


def in_frequency(**p):
    return get_fd_waveform(**{"approximant": "QKEP", "delta_f": 0.25, "f_final": 256, **p})


def at_points(**p):
    return get_fd_waveform_sequence(**{"approximant": "QKEP", "sample_points": POINTS, **p})


def own(p):
    """The same binary in qkep's terms, but for its angles."""
    names = {"mass1": "mass_1", "mass2": "mass_2", "spin1z": "chi_1", "spin2z": "chi_2"}
    names |= {"f_ref": "gw_frequency", "eccentricity": "eccentricity"}
    return {ours: p[theirs] for theirs, ours in names.items() if theirs in p}


def time_to_end(p):
    return float(qkep.solve(**own(p), inspiral=True).time_to_end_seconds)


def difference(a, b):
    return np.linalg.norm(np.subtract(a, b)) / np.linalg.norm(b)


@pytest.mark.parametrize(
    "change",
    [{}, {"mass1": 10, "mass2": 30}, {"inclination": 2.5, "coa_phase": -2}, {"inclination": 4}],
)
def test_circular_waveform_meets_lalsimulation(change):
    """Nothing is fitted. SpinTaylorT4 lacks the 2PN amplitude, which is x² = 0.1% times a few.
    With the odd modes' sign wrong the difference is 19%."""
    p = CIRCULAR | change
    theirs = in_time(**p, approximant="SpinTaylorT4", amplitude_order=3)
    after_reference = np.arange(1500) / 4096
    for ours, expected in zip(in_time(**p | {"f_lower": 9.9}), theirs, strict=True):
        assert ours.end_time == 0
        spline = CubicSpline(ours.sample_times.numpy() + time_to_end(p), ours.numpy())
        assert difference(spline(after_reference), expected[:1500].numpy()) < 0.015
    assert -time_to_end(p) == pytest.approx(float(theirs[0].start_time), rel=0.01)


def test_circular_frequency_series_meets_lalsimulation():
    """TaylorF2 has the leading amplitude, and at f_ref the phase of a signal there at t = 0."""
    p = CIRCULAR | {"f_ref": 12, "delta_f": 1 / 16, "long_asc_nodes": 0}
    theirs = in_frequency(**p, approximant="TaylorF2")
    for ours, expected in zip(
        in_frequency(**p, amplitude_order=0, tails=False), theirs, strict=True
    ):
        assert (len(ours), ours.delta_f, ours.epoch) == (len(expected), 1 / 16, expected.epoch)
        np.testing.assert_array_equal(ours.numpy()[:200] != 0, expected.numpy()[:200] != 0)
        ratio = ours[192] * np.exp(-2j * np.pi * 12 * time_to_end(p)) / expected[192]
        assert abs(np.angle(ratio)) < 1e-6
        assert abs(ratio) == pytest.approx(1, abs=0.03)


def test_the_three_domains_agree():
    p = ECCENTRIC | {"mass1": 8, "mass2": 5, "delta_f": 1 / 32, "start_frequency": 20}
    for timed, series, listed in zip(in_time(**p), in_frequency(**p), at_points(**p), strict=True):
        np.testing.assert_array_equal(listed.numpy(), series.numpy()[640:-1:8])
        t, f = timed.sample_times.numpy(), series.sample_frequencies.numpy()
        tapered = (
            timed.numpy() * np.sin(np.pi / 2 * np.clip(np.minimum(t - t[0], -t * 20), 0, 1)) ** 2
        )
        transform = (
            np.fft.rfft(tapered, 32 * 4096)[: len(f)] / 4096 * np.exp(-2j * np.pi * f * t[0])
        )
        band = (f > 45) & (f < 100)
        assert difference(series.numpy()[band], transform[band]) < 0.03


def test_parameters_hold_at_the_reference_frequency():
    p = ECCENTRIC | {"long_asc_nodes": 0}
    late, early = in_time(**p)[0], in_time(**p | {"f_lower": 15})[0]
    assert len(early) > 1.5 * len(late)
    assert difference(early.numpy()[-len(late) :], late.numpy()) < 1e-5
    angle = 0.7 - float(qkep.solve(**own(p), orbit="resummed").phi_over_2pi)
    keywords = {**own(p), "mean_anomaly": 1, "periastron_angle": angle, "start_frequency": 20}
    assert qkep.track(**keywords | {"start_frequency": None}).mean_phase[0] == pytest.approx(0.7)
    direct = qkep.waveform(**keywords, inclination=1, luminosity_distance=300, align="end")
    assert difference(direct.h_plus, late.numpy()) < 1e-12
    unset, at_start = (in_time(**p | {"f_ref": f})[0].numpy() for f in (0, 20))
    np.testing.assert_array_equal(unset, at_start)


def test_a_circular_orbit_has_no_periastron():
    assert difference(at_points(**CIRCULAR, mean_per_ano=2)[0], at_points(**CIRCULAR)[0]) < 1e-6


@pytest.mark.parametrize("call", [in_time, in_frequency, at_points])
def test_each_argument_changes_the_result(call):
    changes = {name: value * 1.1 for name, value in ECCENTRIC.items()}
    changes |= {"lambda1": 30, "lambda2": 30}
    changes |= {"dquad_mon1": 3, "dquad_mon2": 3, "phase_order": 6, "amplitude_order": 2}
    changes |= {"tails": False, "start_frequency": 15, "stop_frequency": 60}
    if call is at_points:
        del changes["f_lower"]  # PyCBC does not pass it on
    before = call(**ECCENTRIC)
    for name, value in changes.items():
        for a, b in zip(before, call(**ECCENTRIC | {name: value}), strict=True):
            assert len(a) != len(b) or difference(a.numpy(), b.numpy()) > 1e-4, name


@pytest.mark.parametrize("call", [in_time, in_frequency, at_points])
def test_what_the_model_lacks_is_refused(call):
    for name in ("lambda_octu1", "quadfmode2", "dchi3"):
        with pytest.raises(qkep.Error, match=f"{name}: qkep has no"):
            call(**ECCENTRIC, **{name: 0.1})
        call(**ECCENTRIC, **{name: 0})
    with pytest.raises(qkep.Error, match="not a quantity"):
        call(**ECCENTRIC | {"distance": 1 * units.Gpc})
    with pytest.raises(NoWaveformError, match="beyond_model") as raised:
        call(**ECCENTRIC | {"mass1": 3000})
    assert isinstance(raised.value, qkep.Error)


def test_each_name_of_qkeps_is_used_or_refused():
    before = at_points(**ECCENTRIC)[0].numpy()
    values = {"amplitude_terms": "paper", "orbit": "paper", "pn_order": 3, "amplitude_order": 2}
    values |= {"start_frequency": 15, "stop_frequency": 60, "start_x": 0.04, "stop_x": 0.1}
    values |= {"power_loss": 0.01, "inspiral": False, "merger": True}
    used = set()
    # A redshift is PyCBC's own, and its injections carry bilby's angles beside the components. The
    # rest bear on no aligned signal.
    idle = {"cosmology", "reference_order", "precession"}
    for name in inputs().keys() - {"redshift", *HOSTS_OWN, *idle}:
        value = values.get(name, False if inputs()[name].type == "switch" else 0.123)
        with suppress(qkep.Error):
            after = at_points(**ECCENTRIC | {name: value})[0].numpy()
            assert difference(after, before) > 1e-6, name
            used.add(name)
    assert used >= {"kappa_1", "amplitude_terms", "pn_order", "start_x", "stop_x", "tails"}


@pytest.mark.parametrize("call", [in_time, in_frequency, at_points])
@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        *(
            ({n: 3}, f"{n}: would be ignored.*mean_per_ano")
            for n in ("mean_anomaly", "rel_anomaly")
        ),
        ({"ecc": 0.1}, "ecc: would be ignored.*as eccentricity"),
        ({"chirp_mass": 15}, "chirp_mass: would be ignored"),
        ({"redshift": 1, "distance": 1}, "redshift: would be ignored"),
        ({"kappa_1": 2, "dquad_mon1": 2}, "kappa_1: is 2, but .* 3"),
        ({"pn_order": 2, "phase_order": 6}, "pn_order: is 2, but .* 3"),
        ({"f_ref": 25 * units.mHz}, "f_ref: takes a number in Hz"),
        ({"coa_phase": 1 * units.deg}, "coa_phase: takes a number in rad"),
        ({"dquad_mon1": np.ma.masked}, "dquad_mon1: .* no gaps"),
    ],
)
def test_nothing_is_ignored(call, keywords, message):
    with pytest.raises(qkep.Error, match=message):
        call(**ECCENTRIC | keywords)


def test_what_repeats_the_binary_or_is_pycbcs_own_is_accepted():
    more = {"mean_anomaly": 1, "mass_1": 30, "chirp_mass": 300**0.6 / 40**0.2, "mass_ratio": 3}
    more |= {"redshift": 0.06, "mass_2_source": 10 / 1.06, "a_2": 0.2, "tilt_2": np.pi}
    more |= {"ra": 1, "tc": 5, "distance": 300 * units.Mpc, "sample_rate": 4096}
    np.testing.assert_array_equal(in_time(**ECCENTRIC | more)[0], in_time(**ECCENTRIC)[0])
    grid = {"approximant": "QKEP", "delta_f": 0.25, "f_final": 256}
    made = get_waveform_filter(zeros(1025, complex), **grid, **ECCENTRIC)
    np.testing.assert_array_equal(made.numpy(), in_frequency(**ECCENTRIC)[0].numpy())


def test_an_inspiral_between_two_samples_is_no_waveform():
    with pytest.raises(NoWaveformError, match="shorter than one sample"):
        in_time(mass1=90, mass2=90, f_lower=20, delta_t=1 / 2048)
    with pytest.raises(NoWaveformError, match="between two frequencies"):
        in_frequency(mass1=90, mass2=90, f_lower=20.01, start_frequency=20.01, delta_f=1)
    below_band = {"f_ref": 5, "start_frequency": 5, "stop_frequency": 6, "f_lower": 100}
    assert not in_frequency(mass1=30, mass2=30, **below_band)[0].numpy().any()


def test_limits_of_the_grids():
    whole = in_frequency(**ECCENTRIC, f_final=0)[0]
    assert whole.sample_frequencies[-1] == 512
    with pytest.warns(RuntimeWarning, match="Nyquist"):
        in_time(**ECCENTRIC, delta_t=1 / 128)
    with pytest.raises(qkep.Error, match="would need"):
        in_time(**CIRCULAR | {"f_lower": 0.01})
    with pytest.raises(qkep.Error, match="would need"):
        in_frequency(**ECCENTRIC, delta_f=1e-10)
