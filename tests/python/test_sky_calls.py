"""Sources with a position: SNRs, networks, Fisher matrices and strain."""

import csv
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import qmc

import qkep

with (Path(__file__).resolve().parents[1] / "data/sky_networks.csv").open() as table:
    ROWS = list(csv.DictReader(table))
# Of the SNRs, and of the errors.
TOLERANCES = {"newtonian": (3e-3, 0.02), "qkep": (3e-3, 0.05), "IMRPhenomXHM": (0.02, 0.4)}
SKY = {"ra": 1.2, "dec": -0.4, "psi": 0.7, "inclination": 1.0}
MERGER = {"mass_1": 30, "mass_2": 12, "eccentricity": 0.2, "gw_frequency": 12, "merger": True}
MERGER |= {"luminosity_distance": 500}
NEWTONIAN = {"inspiral": True, "pn_order": 0, "amplitude_order": 0, "tails": False}
DWARFS = {"mass_1": 0.6, "mass_2": 0.4, "luminosity_distance": 0.001, "gw_frequency": 4e-3}
YEAR = 365.25 * 86400


def distance(a, b):
    return np.linalg.norm(a - b) / np.linalg.norm(b)


def flat(low, high, density=1e-46):
    """One L's noise."""
    return {"noise": ([low, high], [density, density]), "response": "right_angle"}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['waveform']} {row['sites']}")
def test_networks_meet_gwfast_and_bilby(row):
    """The tables count the whole signal. A loud source has no faint start to leave out."""
    nearer = 100
    given = {key: float(row[key]) for key in list(row)[3:15]}
    given["luminosity_distance"] /= nearer
    is_newtonian = row["waveform"] == "newtonian"
    names = ["chirp_mass", "luminosity_distance", "inclination"]
    names += [] if is_newtonian else ["mass_ratio", "chi_1"]
    found = qkep.solve(
        **given,
        **(NEWTONIAN if is_newtonian else {"merger": True}),
        detectors={
            site: {"confusion": False} if site == "lisa" else {"finite_arms": False}
            for site in row["sites"].split()
        },
        fisher={"parameters": names, "network": "all"},
    )
    of_snrs, of_errors = TOLERANCES[row["waveform"]]
    if row["site_snrs"]:
        expected = np.array(row["site_snrs"].split(), float)
        np.testing.assert_allclose(found.optimal_snr / nearer, expected, rtol=of_snrs)
    snrs = np.array([found.network_optimal_snr.item(), found.fisher_snr.item()]) / nearer
    np.testing.assert_allclose(snrs, float(row["network_snr"]), rtol=of_snrs)
    errors = {
        "sky_area_90": found.sky_area_90 * nearer,
        "sigma_ln_distance": found.sigma_luminosity_distance / given["luminosity_distance"],
        "sigma_inclination": found.sigma_inclination,
        "sigma_chirp_mass": found.sigma_chirp_mass,
    }
    ratios = [nearer * float(value) / float(row[key]) for key, value in errors.items() if row[key]]
    print(snrs / float(row["network_snr"]), ratios)
    assert found.fisher_status == "ok"
    np.testing.assert_allclose(ratios, 1, rtol=of_errors)


@pytest.mark.parametrize(
    ("detector", "mass", "band", "rate"),
    [("et", 1.4, (2, 4), 24), ("lisa", 1000, (2.5e-3, 5e-3), 0.03)],
)
def test_a_long_eccentric_series_is_the_fft_of_its_samples(detector, mass, band, rate):
    given = {"mass_1": mass, "mass_2": 0.9 * mass, "eccentricity": 0.35, "luminosity_distance": 100}
    given |= {"gw_frequency": band[0], "stop_frequency": band[1], "detectors": [detector], **SKY}
    samples = qkep.strain(rate, **given)
    size = 1 << int(np.ceil(np.log2(samples.sizes["t"])))
    f = np.fft.rfftfreq(size, 1 / rate)
    series = qkep.strain(frequencies=f, **given).strain.values
    back = rate * np.fft.irfft(series * np.exp(2j * np.pi * f * float(samples.t[0])))
    # Stationary phase has none of the ripples that the signal's abrupt ends make.
    inside = slice(samples.sizes["t"] // 10, 9 * samples.sizes["t"] // 10)
    miss = distance(back[:, inside], samples.strain.values[:, inside])
    print(detector, miss)
    assert miss < 0.01


@pytest.mark.parametrize(
    ("detector", "scale"), [("CE", 1), ("H1", 1), ("lisa", 3e4), ("tianqin", 1e4)]
)
def test_a_mergers_series_is_the_fft_of_its_samples(detector, scale):
    """This holds the arms' transfer in frequency against the light's path in time."""
    given = MERGER | SKY | {"mass_1": 30 * scale, "mass_2": 12 * scale, "detectors": [detector]}
    given |= {"eccentricity": 0, "gw_frequency": 5 / scale}
    samples = qkep.strain(
        4096 / scale, duration=32 * scale, align="peak", after_peak=scale, **given
    )
    taper = np.sin(np.pi / 2 * np.minimum(1, np.arange(samples.sizes["t"]) / 8192)) ** 2
    f = np.fft.rfftfreq(samples.sizes["t"], scale / 4096)
    transform = np.fft.rfft(samples.strain * taper) * np.exp(-2j * np.pi * f * float(samples.t[0]))
    inside = (f > 50 / scale) & (f < 1000 / scale)
    series = qkep.strain(frequencies=f[inside], **given).strain.values
    miss = distance(series, transform[:, inside] * scale / 4096)
    print(detector, miss)
    assert miss < 5e-3


@pytest.mark.parametrize(
    "given",
    [
        MERGER | {"detectors": ["H1", "et"], "mass_1": 60, "mass_2": 24, "gw_frequency": 8},
        MERGER | {"detectors": ["lisa"], "mass_1": 3e5, "mass_2": 1e5, "gw_frequency": 1.5e-3},
        DWARFS | {"eccentricity": 0.2, "detectors": {"lisa": {"observing_time": YEAR / 3}}},
    ],
    ids=["ground", "space", "steady"],
)
def test_the_mean_over_views_is_the_average(given):
    u = qmc.Sobol(5, seed=1).random(512).T
    views = {"ra": 2 * np.pi * u[0], "sin_dec": 2 * u[1] - 1, "cos_inclination": 2 * u[2] - 1}
    found = qkep.solve(**given, **views, psi=np.pi * u[3], periastron_angle=2 * np.pi * u[4])
    ratio = (found.optimal_snr**2).mean("point") / (found.detector_snr**2).mean("point")
    print(ratio.values)
    np.testing.assert_allclose(ratio, 1, rtol=0.01)


@pytest.mark.parametrize(
    "orbit",
    [
        {"eccentricity": 0.1, "gw_frequency": 4},
        {"eccentricity": 0.7, "gw_frequency": 4},
        {"eccentricity": 0.002, "gw_frequency": 30, "start": "earliest"},
    ],
)
def test_an_optimal_snr_is_that_of_the_strain(orbit):
    """The eccentric start goes by lines in time, and the rest by a frequency series."""
    given = MERGER | SKY | orbit
    given["detectors"] = {"H1": flat(20, 1000), "mine": flat(15, 500) | {"site": "ETS"}}
    f = np.arange(15, 1000, 1 / 128) + 1 / 256
    power = 4 / 128 / 1e-46 * abs(qkep.strain(frequencies=f, **given).strain.values) ** 2
    expected = np.sqrt([power[0, f > 20].sum(), power[1:, f < 500].sum()])
    found = qkep.solve(**given)
    assert list(found.optimal_status) == ["ok", "ok"]
    np.testing.assert_allclose(found.optimal_snr, expected, rtol=3e-3)


@pytest.mark.parametrize("inspiral", [False, True])
def test_a_steady_snr_is_that_of_the_samples(inspiral):
    """The periastron hardly advances, so lines of different m interfere."""
    given = DWARFS | SKY | {"gw_frequency": 1e-3, "eccentricity": 0.4, "periastron_angle": 0.8}
    given |= {"inspiral": inspiral, "time_origin": "start"}
    curve = {"noise": ([1e-5, 0.1], [1e-40, 1e-40]), "response": "averaged", "finite_arms": False}
    given["detectors"] = {"lisa": curve | {"observing_time": 5e6}}
    samples = qkep.strain(0.02, duration=5e6, **given).strain.values
    expected = np.sqrt(2 * (samples**2).sum() / 0.02 / (0.45 * 1e-40))
    np.testing.assert_allclose(qkep.solve(**given).optimal_snr, expected, rtol=1e-3)


def test_a_steady_source_on_the_ground_is_averaged_over_the_day():
    given = {"mass_1": 1e-7, "mass_2": 1e-7, "gw_frequency": 100, "luminosity_distance": 1e-3}
    times = {"day": 86164.09, "years": 1500 * 86164.09}
    detectors = {name: {"site": "L1", "observing_time": time} for name, time in times.items()}
    snrs = qkep.solve(**given, **SKY, detectors=detectors).optimal_snr.values
    np.testing.assert_allclose(snrs[1] / snrs[0], np.sqrt(1500), rtol=2e-3)


def test_a_capture_has_a_status_and_keeps_its_other_results():
    given = {"mass_1": 10, "mass_2": 10, "luminosity_distance": 200, "merger": True, **SKY}
    found = qkep.solve(**given, eccentricity=0.9999, periastron=[14, 100], detectors=["H1"])
    assert set(found.status.values) <= {"ok", "strong_field"}
    assert (found.detector_snr > 0).all()
    assert found.optimal_status.values[1, 0] == "ok"
    late = qkep.solve(**given, eccentricity=0, gw_frequency=5, detectors=["H1"])
    shares = [(one.optimal_snr / one.detector_snr).values.ravel() for one in (found, late)]
    np.testing.assert_allclose(shares[0], shares[1][0], rtol=0.1)


@pytest.mark.parametrize("detectors", [["H1", "L1"], ["et"], ["H1"]])
def test_too_few_sites_give_a_status_and_no_number(detectors):
    given = {"mass_1": 20, "mass_2": 20, "gw_frequency": 20, "luminosity_distance": 200}
    fisher = {"parameters": ["chirp_mass", "inclination"], "network": "all"}
    found = qkep.solve(**given, **NEWTONIAN, **SKY, detectors=detectors, fisher=fisher)
    assert found.fisher_status == "singular"
    assert np.isnan([found.sky_area_90, found.sigma_chirp_mass]).all()
    assert found.fisher_snr > 0


def test_the_area_has_no_pole_and_a_face_on_distance_is_flagged():
    fisher = {"parameters": ["inclination", "luminosity_distance"], "network": "hlv"}
    given = MERGER | SKY | {"detectors": ["H1", "L1", "V1", "K1"], "fisher": fisher}
    given["networks"] = {"hl": ["H1", "L1"], "hlv": ["H1", "L1", "V1"]}
    found = qkep.solve(**given | {"dec": [np.pi / 2, np.pi / 2 - 1e-4]})
    np.testing.assert_allclose(found.sky_area_90[0], found.sky_area_90[1], rtol=0.01)
    np.testing.assert_allclose(found.fisher_snr, found.network_optimal_snr[:, 1], rtol=2e-3)
    assert qkep.solve(**given | {"inclination": 0.02}).fisher_status == "unconstrained"
    face_on = qkep.solve(**given | {"inclination": 0})
    assert face_on.fisher_status == "singular"
    assert np.isnan(face_on.sigma_luminosity_distance)


def test_a_network_in_two_bands_gives_each_detector_its_own_time():
    lisa = {"observing_time": YEAR, "align": "end"}
    given = {"mass_1": 60, "mass_2": 50, "gw_frequency": 0.01, "luminosity_distance": 300, **SKY}
    given |= {"merger": True, "detectors": {"lisa": lisa, "et": {}}}
    found = qkep.solve(**given, fisher={"parameters": ["chirp_mass"], "network": "all"})
    assert found.fisher_status == "ok"
    np.testing.assert_allclose(found.fisher_snr, found.network_optimal_snr, rtol=2e-3)


def test_combined_errors_follow_from_the_covariance():
    names = ["chirp_mass", "mass_ratio", "chi_1", "chi_2", "lambda_1", "lambda_2"]
    at = {"chirp_mass": 1.2, "mass_ratio": 0.8, "chi_1": 0.03, "chi_2": -0.02}
    at |= {"lambda_1": 300, "lambda_2": 700}
    found = qkep.solve(
        **at, gw_frequency=20, luminosity_distance=40, inspiral=True, noise="et", fisher=names,
        prior={"chi_1": 0.05, "chi_2": 0.05, "lambda_2": 1000},
    )  # fmt: skip

    def combined(chirp_mass, q, chi_1, chi_2, lambda_1, lambda_2):
        m1, m2 = 1 / (1 + q), q / (1 + q)
        tides = (m1 + 12 * m2) * m1**4 * lambda_1 + (m2 + 12 * m1) * m2**4 * lambda_2
        return [m1 * chi_1 + m2 * chi_2, 16 / 13 * tides]

    steps = np.array(list(at.values())) + 1e-20j * np.eye(6)
    slopes = np.array([combined(*step) for step in steps]).imag / 1e-20
    expected = np.sqrt(np.diag(slopes.T @ found.covariance.values @ slopes))
    np.testing.assert_allclose([found.sigma_chi_eff, found.sigma_lambda_tilde], expected, rtol=1e-3)


def test_a_site_brings_its_curve_with_its_own_response():
    hanford = {"latitude": 46.455146667, "longitude": -119.407657139, "elevation": 142.554}
    hanford |= {"x_azimuth": 125.9994, "y_azimuth": 215.99941}
    detectors = {name: {} for name in ("et", "ETSL", "ETS1", "ETS2", "ETS3", "h1", "aplus")}
    detectors |= {"ETML": {"noise": "et"}, "mine": {"site": hanford, "noise": "aplus"}}
    networks = {"parts": ["ETS1", "ETS2", "ETS3"], "whole": ["et"]}
    found = qkep.solve(**MERGER, **SKY, detectors=detectors, networks=networks, reach_snr=8)
    average, optimal = found.detector_snr.to_series(), found.optimal_snr.to_series()
    np.testing.assert_allclose(average[["ETSL", "ETML"]] / average["et"], [2 / 3, 1], rtol=1e-9)
    np.testing.assert_allclose(optimal[["aplus", "mine"]], optimal["h1"], rtol=2e-3)
    for name in ("network_optimal_snr", "network_average_snr", "network_reach_redshift"):
        np.testing.assert_allclose(*found[name].values, rtol=1e-3)
    np.testing.assert_allclose(found.network_reach_redshift[1], found.reach_redshift[0], rtol=1e-3)


def test_a_series_ends_a_given_time_after_the_peak():
    grid = {"duration": 2, "align": "peak", "after_peak": 0.5}
    given = MERGER | {"eccentricity": 0}
    modes = qkep.modes(2048, modes=[(2, 2)], **grid, **given)
    assert abs(int(abs(modes.h_2_2.values).argmax()) - 3072) <= 2
    np.testing.assert_allclose(modes.t_seconds[3072], modes.time_to_peak_seconds, atol=1e-9)
    strain = qkep.strain(2048, **grid, **given, **SKY, detectors=["H1", "et"])
    assert list(strain.strain_channel) == ["H1", "et_1", "et_2", "et_3"]
    np.testing.assert_allclose(strain.t[[0, 3072]], [-1.5, 0], atol=1e-9)


def test_precessing_strain_and_snrs_agree():
    given = MERGER | SKY | {"precession": True, "chi_1_x": 0.6, "chi_2_y": 0.3}
    given |= {"start_frequency": 5, "detectors": {s: flat(30, 900) for s in ("H1", "L1", "V1")}}
    samples = qkep.strain(4096, duration=16, align="peak", after_peak=1, **given).strain.values
    taper = np.sin(np.pi / 2 * np.minimum(1, np.arange(samples.shape[1]) / 4096)) ** 2
    power = abs(np.fft.rfft(samples * taper)[:, 30 * 16 : 900 * 16] / 4096) ** 2
    found = qkep.solve(**given, fisher={"parameters": ["chirp_mass"], "network": "all"})
    np.testing.assert_allclose(found.optimal_snr, np.sqrt(power.sum(1) / 4e-46), rtol=5e-3)
    np.testing.assert_allclose(found.fisher_snr, found.network_optimal_snr, rtol=3e-3)
    assert found.sky_area_90 > 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dec": None}, "needs both ra and dec"),
        ({"sin_dec": 0.1}, "declination is given twice"),
        ({"dec": 40}, "looks like degrees"),
        ({"detectors": ["H2"]}, "nor is it a site"),
        ({"detectors": {"a": {"site": "mars"}}}, '"mars" is not one of "H1"'),
        ({"detectors": {"a": {"noise": "et", "site": {"latitude": 3}}}}, "longitude is missing"),
        ({"detectors": ["CEB"]}, "needs a curve"),
        ({"detectors": ["decigo"]}, "decigo has no site"),
        ({"detectors": {"H1": {"duty": 0}}}, "duty: 0 is out of range"),
        ({"detectors": {"et": {}, "et_1": {"site": "H1"}}}, "two channels are named et_1"),
        ({"networks": {"hl": ["H1", "L1"]}}, r'hl names "L1", which is not among .* \(H1\)'),
        ({"fisher": {"parameters": ["chi_1"], "network": "x"}}, 'no network "x"'),
        ({"noise": "et", "site": "H1"}, "applies to a member of detectors"),
    ],
)
def test_bad_input_is_refused_with_its_cause(change, message):
    with pytest.raises(qkep.Error, match=message):
        qkep.solve(**MERGER | SKY | {"detectors": ["H1"]} | change)


def test_a_frequency_series_of_no_length_is_an_error_unless_it_reaches_back():
    given = {"mass_1": 10, "mass_2": 8, "gw_frequency": 20, "stop_frequency": 20}
    given |= {"luminosity_distance": 100, "frequencies": np.arange(10.0, 40)}
    in_hanford = given | SKY | {"detectors": ["H1"]}
    for call, keys, name in (
        (qkep.frequency_series, given, "h_plus"),
        (qkep.strain, in_hanford, "strain"),
    ):
        with pytest.raises(qkep.NoOrbitError, match="stops where it starts"):
            call(**keys)
        expected = call(**keys, start_frequency=2)[name]
        peak = float(abs(expected).max())
        assert peak > 0
        np.testing.assert_allclose(call(**keys, start="earliest")[name], expected, 0, 1e-3 * peak)
