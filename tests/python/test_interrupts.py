"""Signal handlers, such as that of Ctrl-C, run during a long call. A timer of processor time stands
in for the user, so that a busy machine changes nothing."""

import contextlib
import signal
import time

import numpy as np
import pytest

import qkep

CAPTURE = {"mass_1": 1.4, "mass_2": 1.4, "wen_frequency": 5, "luminosity_distance": 400}
BINARY = {"mass_1": 30, "mass_2": 20, "eccentricity": 0.3, "gw_frequency": 15, "merger": True}
OBSERVED = {**CAPTURE, "inspiral": True, "noise": "et"}
FIT = {"template": {"eccentricity": 0.979}, "fit": ["chirp_mass", "gw_frequency"]}
LONG = 1_200_001  # values in a series, which the library makes in two pieces


@contextlib.contextmanager
def after(seconds, handler):
    before = signal.signal(signal.SIGVTALRM, handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


@pytest.mark.parametrize(
    "call",
    [
        lambda: qkep.solve(**OBSERVED, **FIT, eccentricity=0.985),
        lambda: qkep.solve(**OBSERVED, eccentricity=np.repeat([0, 0.98], [100, 50_000])),
        lambda: qkep.frequency_series(np.linspace(2, 12, 3_000_000), **CAPTURE, eccentricity=0.985),
    ],
    ids=["fit", "dear binaries after cheap ones", "frequency series"],
)
def test_ctrl_c_ends_a_long_call_and_the_next_is_right(call):
    expected = qkep.waveform(**BINARY).h_plus
    started = time.process_time()
    with after(0.5, signal.default_int_handler), pytest.raises(KeyboardInterrupt):
        call()
    assert time.process_time() - started < 5
    np.testing.assert_array_equal(qkep.waveform(**BINARY).h_plus, expected)


def test_a_handler_that_returns_may_use_qkep_and_changes_nothing():
    shapes, inner = np.linspace(0.1, 0.5, 15_000), []
    keys = {"mass_ratio": 1, "x": 0.01, "inspiral": True}
    expected = qkep.solve(**keys, eccentricity=shapes).time_to_end
    with after(0.03, lambda *_: inner.append(qkep.solve(**keys, eccentricity=0.1).time_to_end)):
        found = qkep.solve(**keys, eccentricity=shapes).time_to_end
    np.testing.assert_array_equal(found, expected)
    assert inner == [expected[0]]


def test_a_series_made_in_pieces_has_the_values_of_a_short_one():
    some = slice(None, None, 1000)
    for f in (np.linspace(5, 600, LONG), np.linspace(600, -600, LONG)):
        whole, few = qkep.frequency_series(f, **BINARY), qkep.frequency_series(f[some], **BINARY)
        np.testing.assert_array_equal(whole.h_cross[some], few.h_cross)
    # The rounding of the tails, which are summed in single precision, depends on the spacing.
    plain = {**BINARY, "merger": False, "tails": False}
    keys = {**plain, "modes": [(2, 2)], "duration": 1.125}
    whole, few = qkep.modes(**keys, sample_rate=2**20), qkep.modes(**keys, sample_rate=2**10)
    np.testing.assert_array_equal(whole.h_2_2[:: 2**10], few.h_2_2)
    t = np.linspace(0, 1, LONG)
    whole, few = qkep.waveform(**plain, t_seconds=t), qkep.waveform(**plain, t_seconds=t[some])
    np.testing.assert_array_equal(whole.h_plus[some], few.h_plus)
