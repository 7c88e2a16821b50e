"""Where a Fisher matrix varies a binary, where it starts, and what a template leaves."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import qkep

NAMES = ["eccentricity", "chirp_mass", "mass_ratio", "chi_1", "mean_anomaly"]
FORMED = {
    "mass_1_source": 26.9,
    "mass_2_source": 24.5,
    "redshift": 0.3,
    "semi_major_axis_km": 1.25572e8,
    "eccentricity": 0.99996,
    "merger": True,
}
NEARBY = {
    "chirp_mass": 12.8,
    "mass_ratio": 0.7,
    "eccentricity": 0.05,
    "gw_frequency": 10,
    "inclination": 0.6,
    "luminosity_distance": 500,
    "merger": True,
}
# A ground detector's sensitivity in 1/Hz, with a wall below 20 Hz.
CURVE_HZ = np.geomspace(8, 1024, 400)
CURVE = 1e-46 * ((20 / CURVE_HZ) ** 8 + 1 + (CURVE_HZ / 300) ** 2)
OWN_NOISE = {"noise": (CURVE_HZ, CURVE), "response": "averaged"}


def at(frequency, names=NAMES):
    return {"parameters": names, "at_frequency": frequency}


def whitened(step, highest=1024, **binary):
    """Both polarisations on an even grid, so that a plain sum is the inner product."""
    f = np.arange(8 + step / 2, highest, step)
    series = qkep.frequency_series(f, power_loss=1e-12, **binary)
    weight = 4 * step / np.exp(np.interp(np.log(f), np.log(CURVE_HZ), np.log(CURVE)))
    return f, np.sqrt(weight) * np.array([series.h_plus, series.h_cross])


def test_a_binary_given_at_formation_has_its_errors_at_10_hz():
    observed = {"noise": "et", "start_frequency": 2, "mark_frequencies": [10]}
    found = qkep.solve(**FORMED, **observed, fisher=at(10))
    assert found.fisher_status == "ok"
    assert found.fisher_frequency == 10
    assert found.fisher_eccentricity == pytest.approx(0.062, abs=5e-4)
    assert found.fisher_eccentricity == pytest.approx(float(found.mark_eccentricity[0]), rel=1e-9)
    assert found.sigma_eccentricity == pytest.approx(1.2e-5, rel=0.05)
    assert qkep.solve(**FORMED, **observed, fisher=NAMES).fisher_frequency < 1e-6


def test_the_passages_of_a_capture_are_left_out_only_if_they_are_faint():
    wider = {**FORMED, "semi_major_axis_km": 1.5e9, "eccentricity": 0.99999}
    asked = {"noise": "aligo", "fisher": at(10, NAMES[:3])}
    faint = qkep.solve(**wider, **asked)
    later = qkep.solve(**wider, **asked, start_frequency=1)
    assert faint.fisher_status == "ok"
    assert faint.fisher_start_frequency > 1
    assert faint.sigma_eccentricity == pytest.approx(float(later.sigma_eccentricity), rel=0.01)
    loud = qkep.solve(**FORMED, noise="et", fisher=at(10))
    assert loud.fisher_status == "no_series"
    assert np.isnan(loud.sigma_eccentricity)


@pytest.mark.parametrize("frequency", [6, 19])
def test_the_followed_binary_is_the_same_one(frequency):
    """Its lines interfere, so its SNR depends on both of its phases."""
    binary = {**NEARBY, "chirp_mass": 40, "eccentricity": 0.3, "inclination": 1.5, "noise": "et"}
    binary |= {"mean_anomaly": np.array([0, 2, 2]), "periastron_angle": np.array([0, 0, 1])}
    given = qkep.solve(**binary, fisher=NAMES)
    followed = qkep.solve(**binary, fisher=at(frequency))
    assert (followed.fisher_frequency == frequency).all()
    assert np.abs(np.diff(given.fisher_snr) / given.fisher_snr[0].item()).min() > 1e-3
    np.testing.assert_allclose(followed.fisher_snr, given.fisher_snr, rtol=1e-5)
    np.testing.assert_allclose(followed.fisher_start_frequency, given.fisher_start_frequency, 1e-6)
    np.testing.assert_allclose(followed.sigma_chirp_mass, given.sigma_chirp_mass, rtol=0.01)


def test_a_track_that_never_has_the_frequency_is_varied_at_its_start():
    asked = {"fisher": at(900), "template": {"eccentricity": 0, "at_frequency": 900}}
    found = qkep.solve(**NEARBY, noise="aligo", **asked)
    plain = qkep.solve(**NEARBY, noise="aligo", fisher=NAMES, template={"eccentricity": 0})
    assert found.fisher_frequency == found.template_frequency == 10
    assert found.sigma_eccentricity == plain.sigma_eccentricity
    assert found.mismatch == plain.mismatch


def test_a_template_is_changed_at_its_frequency_and_starts_where_the_signal_does():
    binary = {**NEARBY, "noise": "aligo"}
    there = float(qkep.solve(**binary, mark_frequencies=[20]).mark_eccentricity[0])
    same = qkep.solve(**binary, template={"eccentricity": there, "at_frequency": 20})
    assert same.template_frequency == 20
    assert same.mismatch < 1e-7
    # A circle is the same wherever it is given.
    moved = qkep.solve(**binary, template={"eccentricity": 0, "at_frequency": 20})
    plain = qkep.solve(**binary, template={"eccentricity": 0})
    assert moved.mismatch == pytest.approx(float(plain.mismatch), rel=1e-3)


def test_undetectable_lines_do_not_shrink_an_error():
    prior = {"chi_1": 0.5, "chi_2": 0.5, "mean_anomaly": 1.8}
    starts = np.array([6, 3, 1.5, 0.5])
    found = qkep.solve(
        **NEARBY, noise="aligo", fisher=[*NAMES, "chi_2"], prior=prior, start_frequency=starts
    )
    assert (found.fisher_status == "ok").all()
    assert (found.sigma_eccentricity > 0.0045).all()
    assert found.sigma_eccentricity[3] == pytest.approx(found.sigma_eccentricity[2].item(), 0.01)


@pytest.mark.parametrize(("distance", "merger"), [(300, True), (5000, True), (1e6, False)])
def test_what_is_left_out_is_just_under_both_limits(distance, merger):
    binary = {**NEARBY, "eccentricity": 0.3, "gw_frequency": 2, "inspiral": True}
    binary |= {"luminosity_distance": distance, "merger": merger}
    found = qkep.solve(**binary, **OWN_NOISE, fisher=["chirp_mass"])
    before = {"stop_frequency": float(found.fisher_start_frequency), "merger": False}
    _, early = whitened(0.002, 80, **binary | before)
    limit = min(0.1, 1e-3 * float(found.fisher_snr) ** 2)
    assert 0.7 * limit < np.sum(abs(early) ** 2) < limit


def test_leaving_out_the_start_does_not_move_the_end_of_an_observation():
    binary = {**NEARBY, **OWN_NOISE, "gw_frequency": 5, "eccentricity": 0, "merger": False}
    binary |= {"inspiral": True, "inclination": 0, "fisher": ["chirp_mass"]}
    seconds = float(qkep.solve(**binary, mark_frequencies=[25]).mark_time_seconds[0])
    timed = qkep.solve(**binary, observing_time=seconds)
    stopped = qkep.solve(**binary, stop_frequency=25)
    assert timed.fisher_start_frequency > 8
    assert timed.fisher_snr == pytest.approx(float(stopped.fisher_snr), rel=1e-3)
    assert timed.sigma_chirp_mass == pytest.approx(float(stopped.sigma_chirp_mass), rel=0.01)


@pytest.mark.parametrize(("eccentricity", "distance"), [(0.1, 500), (4e-4, 5)])
def test_the_residual_is_what_the_best_template_leaves(eccentricity, distance):
    """Face-on there is only m = 2, so the best phase and amplitude follow from one product."""
    binary = {**NEARBY, "chirp_mass": 40, "inclination": 0, "luminosity_distance": distance}
    binary |= {"eccentricity": eccentricity, "start_frequency": 4}
    found = qkep.solve(**binary, **OWN_NOISE, template={"eccentricity": 0})
    f, signal = whitened(1 / 64, **binary, phase_origin="peak")
    _, template = whitened(1 / 64, **binary | {"eccentricity": 0}, phase_origin="peak")

    def left(milliseconds):
        moved = template * np.exp(2e-3j * np.pi * f * milliseconds)
        return np.linalg.norm(signal - moved * np.vdot(moved, signal) / np.vdot(moved, moved))

    best = minimize_scalar(left, bounds=(-3, 3), options={"xatol": 1e-7})
    assert found.residual_snr == pytest.approx(best.fun, rel=0.02)


def test_three_standard_errors_from_zero_need_not_be_a_detection():
    """The phase depends on e², which other parameters absorb. Only sidebands are linear in e."""
    found = qkep.solve(
        mass_1=np.array([5.9, 58.8]),
        mass_2=np.array([4.1, 41.2]),
        eccentricity=np.array([8.5e-4, 4e-4]),
        **{name: NEARBY[name] for name in ("gw_frequency", "inclination", "luminosity_distance")},
        start_frequency=3,
        merger=True,
        noise="et",
        fisher=[*NAMES, "chi_2"],
        prior={"chi_1": 0.5, "chi_2": 0.5, "mean_anomaly": 1.8},
        template={"eccentricity": 0},
        fit=["chirp_mass", "mass_ratio", "chi_1"],
    )
    np.testing.assert_allclose(found.eccentricity / found.sigma_eccentricity, 3, rtol=0.03)
    np.testing.assert_allclose(found.residual_snr, [1.6, 3], rtol=0.03)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"fisher": at(0)}, "out of range"),
        ({"fisher": at(np.nan)}, "at_frequency"),
        ({"fisher": at([10, 20])}, "not an array"),
        ({"template": {"at_frequency": 10}}, "changes nothing"),
        ({"fisher": NAMES, "at_frequency": 10}, "belongs in the dict"),
    ],
)
def test_a_bad_at_frequency_is_refused(keywords, cause):
    with pytest.raises(qkep.Error, match=cause):
        qkep.solve(**NEARBY, noise="aligo", **keywords)


def test_what_is_left_out_of_a_capture_is_under_the_limit():
    """`snr` resolves single passages. At this inclination a signal has about its mean power."""
    binary = {**FORMED, "eccentricity": 0.99999, "cos_inclination": 0.58, "noise": "et"}
    binary["semi_major_axis_km"] = np.array([1.7e9, 2e9, 3e9])
    found = qkep.solve(**binary, fisher=at(10, ["eccentricity"]))
    assert (found.fisher_status == "ok").all()
    early = qkep.solve(**binary, stop_frequency=found.fisher_start_frequency.values).snr ** 2
    assert ((early > 0.05) & (early < 0.1)).all()


def test_the_earliest_start_gives_the_errors_of_any_early_one():
    asked = {**NEARBY, "noise": "aligo", "fisher": at(20)}
    earliest = qkep.solve(**asked, start="earliest")
    early = qkep.solve(**asked, start_frequency=0.5)
    for name in "fisher_start_frequency", "sigma_eccentricity":
        assert earliest[name] == pytest.approx(float(early[name]), rel=0.01)


def test_a_loud_signal_from_its_earliest_start_loses_no_more_than_the_limit():
    binary = {**NEARBY, "eccentricity": 0.01, "cos_inclination": 0.58, "inclination": None}
    found = qkep.solve(**binary, noise="et", start="earliest", fisher=at(10))
    early = qkep.solve(**binary, noise="et", start_frequency=0.05, fisher=at(10))
    assert found.fisher_snr > 200
    assert found.fisher_start_frequency == pytest.approx(float(early.fisher_start_frequency), 1e-4)


def test_the_start_frequency_includes_a_merger_s_last_orbits():
    heavy = {**NEARBY, "chirp_mass": 60, "eccentricity": 0, "gw_frequency": 18, "noise": "et"}
    found = qkep.solve(**heavy, fisher=["chirp_mass"])
    start = float(found.fisher_start_frequency)
    again = qkep.solve(**heavy, fisher=["chirp_mass"], start_frequency=start)
    assert start < 18
    assert again.fisher_snr == pytest.approx(float(found.fisher_snr), rel=1e-3)
