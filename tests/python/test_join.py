"""Binaries that are given or started at the join of the merger, or just to either side."""

import numpy as np
import pytest

import qkep


def join_of(bodies):
    return float(qkep.solve(**bodies, gw_frequency=10).end_frequency)


@pytest.mark.parametrize(("ratio", "spin"), [(1, 0), (0.5, 0.5), (0.05, 0.67), (0.05, -0.9)])
def test_the_phase_is_continuous_across_the_join(ratio, spin):
    bodies = {"total_mass": 60, "mass_ratio": ratio, "chi_1": spin, "merger": True}
    either_side = join_of(bodies) * np.array([1 - 1e-9, 1 + 1e-9])
    series = qkep.frequency_series([100], **bodies, gw_frequency=either_side, phase_origin="peak")
    before, after = series.h_plus.values[:, 0]
    assert abs(np.angle(after / before)) < 1e-4


def test_the_peak_comes_steadily_nearer_across_the_join():
    random = np.random.default_rng(1)
    for _ in range(40):
        bodies = {"total_mass": 60, "mass_ratio": 20 ** -random.random(), "merger": True}
        bodies |= {"chi_1": random.uniform(-1, 1), "chi_2": random.uniform(-1, 1)}
        across = join_of(bodies) * np.linspace(0.999, 1.03, 300)
        steps = np.diff(qkep.solve(**bodies, gw_frequency=across).time_to_peak.values)
        assert (steps < 0).all(), bodies
        assert (abs(steps[1:] / steps[:-1] - 1) < 0.2).all(), bodies


def test_a_binary_just_after_the_join_has_a_frequency_series():
    bodies = {"total_mass": 60, "mass_ratio": 0.2, "merger": True}
    late, early = (
        abs(qkep.frequency_series([100], **bodies, gw_frequency=f).h_plus.item())
        for f in (54.17, 50)
    )
    assert 50 < join_of(bodies) < 54.17
    assert late == pytest.approx(early, rel=1e-3, abs=0)


def test_every_binary_near_the_join_is_computed():
    random = np.random.default_rng(2)
    for k in range(60):
        p = {"total_mass": 60, "mass_ratio": 20 ** -random.random(), "merger": True}
        p |= {"chi_1": random.uniform(-1, 1), "chi_2": random.uniform(-1, 1)}
        join, offset = join_of(p), 10 ** random.uniform(-13, -1)
        near = join * (1 + random.integers(-1, 2) * offset)
        e = random.uniform(0, 0.29)
        p |= (
            {"gw_frequency": near},
            {"gw_frequency": 0.7 * join, "start_frequency": near},
            {"gw_frequency": join * (1 - e * e) ** 1.5 * (1 - offset), "eccentricity": e},
        )[k % 3]
        for result in (
            qkep.frequency_series(np.arange(20, 400, 4), **p),
            qkep.waveform(**p, align="end"),
            qkep.waveform(**p, t=np.linspace(0, 3e4, 1000)),
        ):
            assert 0 < np.linalg.norm(result.h_plus.values) < np.inf, p
