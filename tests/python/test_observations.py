"""Where an observation, or the signal itself, begins and ends."""

import numpy as np
import pytest

import qkep

pytestmark = pytest.mark.filterwarnings("error")
HEAVY = {"mass_1": 36, "mass_2": 29, "gw_frequency": 30, "luminosity_distance": 400, "merger": True}
LIGHT = {"mass_1": 8, "mass_2": 6, "gw_frequency": 20, "luminosity_distance": 1000, "merger": True}


def snr(binary, **keys):
    return qkep.solve(**binary, **keys)["snr"].item()


def duration_of(binary):
    return qkep.waveform(65536, **binary).h_plus.size / 65536


def test_an_snr_counts_only_the_time_observed():
    for seconds in (0.12335, 0.12355):
        assert snr(HEAVY, noise="et", observing_time=seconds) == pytest.approx(179, rel=0.01)
    whole = duration_of(HEAVY)
    for seconds in (whole - 1e-4, whole + 1e-4):
        found = snr(HEAVY, noise="et", observing_time=seconds, align="end")
        assert found == pytest.approx(532, rel=0.002)
    assert snr(HEAVY, noise="et") == pytest.approx(532, rel=0.002)


def random_binary(random):
    mass = 10 ** random.uniform(1, 2.7)
    return {
        "total_mass": mass,
        "mass_ratio": random.uniform(0.2, 1),
        "chi_1": random.uniform(-0.5, 0.5),
        "eccentricity": random.choice([0, 0.1, 0.4, 0.8, 0.995]),
        "semilatus_rectum": random.uniform(16, 30),
        "mean_anomaly": random.uniform(-np.pi, np.pi),
        "luminosity_distance": 500,
        "inspiral": True,
        "merger": bool(random.uniform() < 0.8),
    }


@pytest.mark.parametrize("align", ["start", "end"])
def test_an_snr_never_falls_as_the_observation_is_extended(align):
    random = np.random.default_rng(34)
    for _ in range(10):
        binary = random_binary(random)
        noise = str(random.choice(["aligo", "et", "ce"]))
        solved = qkep.solve(**binary, noise=noise)
        # These reach from the signal's far end, where a merger is cut, to well beyond it.
        end, scale = solved["time_to_end_seconds"].item(), binary["total_mass"] * 4.925e-6
        offsets = scale * np.concatenate([-np.geomspace(6000, 5, 25), np.geomspace(5, 3000, 15)])
        times = end + offsets if align == "start" else np.geomspace(scale, 2 * end, 40)
        found = np.array(
            [snr(binary, noise=noise, observing_time=t, align=align) for t in times[times > 0]]
            + [solved["snr"].item()]
        )
        # An SNR is accurate to 0.1%.
        assert (np.diff(found) >= -3e-4 * found[1:]).all(), binary


@pytest.mark.parametrize("eccentricity", [0, 0.2])
def test_an_snr_is_continuous_where_the_lines_give_way_to_the_merger(eccentricity):
    binary = HEAVY | {"gw_frequency": 12, "eccentricity": eccentricity}
    times = np.linspace(0.6, 1.05, 120) * duration_of(binary)
    for align in ("start", "end"):

        def at(seconds, align=align):
            return snr(binary, noise="aligo", observing_time=seconds, align=align)

        grid = times if align == "start" else times - 0.59 * times[-1] / 1.05
        values = np.array([at(t) for t in grid])
        # Bisection closes in on the largest departure from a smooth curve, which a jump would be.
        k = 1 + np.argmax(np.abs(np.diff(np.log(values), 3)))
        low, high = grid[k], grid[k + 1]
        for _ in range(20):
            middle = (low + high) / 2
            rises_first = at(middle) - at(low) > at(high) - at(middle)
            low, high = (low, middle) if rises_first else (middle, high)
        assert at(high) == pytest.approx(at(low), rel=1e-4)


def test_a_signal_that_starts_in_the_band_says_so_and_can_start_earlier():
    given = qkep.solve(**LIGHT, detectors=["et"], noise="et")
    assert given["detector_snr"].item() == pytest.approx(74.4, rel=1e-3)
    assert given["starts_in_band"].item()
    earliest = qkep.solve(**LIGHT, detectors=["et"], start="earliest")
    assert earliest["detector_snr"].item() == pytest.approx(111.8, rel=1e-3)
    assert not earliest["starts_in_band"].item()
    with pytest.raises(qkep.Error, match="earliest"):
        qkep.solve(**LIGHT, start="earliest", start_frequency=5)


def test_the_flag_is_set_where_an_earlier_start_adds_over_a_percent():
    random = np.random.default_rng(33)
    flags = []
    for _ in range(40):
        binary = random_binary(random) | {"semilatus_rectum": 10 ** random.uniform(1.2, 2.2)}
        noise = str(random.choice(["aligo", "virgo", "et"]))
        given = qkep.solve(**binary, noise=noise)
        lost = 1 - (given["snr"].item() / snr(binary, noise=noise, start="earliest")) ** 2
        flags.append(given["starts_in_band"].item())
        assert lost > 0.007 if flags[-1] else -1e-3 < lost < 0.014, binary
    assert 8 < sum(flags) < 32


def test_the_flag_and_the_start_depend_on_how_the_observation_is_aligned():
    def observed(seconds, align, **keys):
        found = qkep.solve(**LIGHT, noise="et", observing_time=seconds, align=align, **keys)
        return found["snr"].item(), found["starts_in_band"].item()

    seconds = duration_of(LIGHT)
    assert observed(2 * seconds, "start") == observed(2 * seconds, "start", start="earliest")
    assert not observed(2 * seconds, "start")[1]
    assert not observed(seconds / 2, "end")[1]
    assert observed(2 * seconds, "end")[1]
    longer = snr(LIGHT, noise="et", observing_time=2 * seconds, align="end", start_frequency=5)
    assert observed(2 * seconds, "end", start="earliest")[0] == pytest.approx(longer, rel=1e-5)


def test_a_circular_binary_that_is_given_after_the_join_has_a_past_too():
    binary = {"total_mass": 300, "mass_ratio": 1, "redshift": 1, "merger": True, "noise": "aligo"}
    late = qkep.solve(**binary, gw_frequency=22)
    whole = snr(binary, gw_frequency=0.5)
    assert late["starts_in_band"].item()
    assert late["snr"].item() < 0.99 * whole
    assert snr(binary, gw_frequency=22, start="earliest") == pytest.approx(whole, rel=1e-4)


def test_frequency_series_and_forecasts_start_earliest_but_time_series_do_not():
    binary = LIGHT | {"eccentricity": 0.02}
    frequencies = np.arange(0, 200, 12.0)
    earliest = qkep.frequency_series(frequencies, **binary, start="earliest").h_plus.values
    early = qkep.frequency_series(frequencies, **binary, start_frequency=1).h_plus.values
    assert abs(earliest[1]) > 0
    np.testing.assert_allclose(earliest, early, atol=1e-3 * np.abs(early).max(), equal_nan=False)
    np.testing.assert_array_equal(
        qkep.waveform(1024, **binary, start="earliest").h_plus, qkep.waveform(1024, **binary).h_plus
    )
    asked = {"noise": "aligo", "fisher": ["chirp_mass"], "template": {"eccentricity": 0}}
    found = qkep.solve(**binary, **asked, start="earliest")
    expected = qkep.solve(**binary, **asked, start_frequency=0.3)
    for name in ("sigma_chirp_mass", "mismatch"):
        assert found[name].item() == pytest.approx(expected[name].item(), rel=0.01)


def test_a_capture_has_an_snr_and_a_reach():
    # The axis is 8.994843885e-6 pc, in units of the source's mass.
    capture = {"mass_1_source": 22.1, "mass_2_source": 21.1, "semi_major_axis": 4351009.7}
    capture |= {"eccentricity": 0.9999923006, "merger": True, "detectors": ["aligo", "et"]}
    found = qkep.solve(**capture, redshift=0.283, reach_snr=8)
    # From e_t = 0.989 on, where all the lines can be summed, they give 9.048 and 255.9.
    np.testing.assert_allclose(found["detector_snr"], [9.05, 256], rtol=3e-3)
    for k, redshift in enumerate(found["reach_redshift"].values):
        there = qkep.solve(**capture, redshift=redshift)["detector_snr"].values[k]
        assert there == pytest.approx(8, rel=5e-3)
