"""At the limits of their range, a mismatch and a Fisher error are right or have a status."""

import numpy as np
import pytest

import qkep

HOLES = {
    "chirp_mass": 26,
    "mass_ratio": 0.7,
    "gw_frequency": 10,
    "inclination": 0.6,
    "luminosity_distance": 400,
    "merger": True,
    "noise": "aligo",
}
MASSIVE = {"mass_ratio": 0.899, "luminosity_distance": 400, "merger": True, "noise": "lisa"}


def test_under_three_radial_periods_give_a_status():
    found = qkep.solve(
        **MASSIVE,
        total_mass=571000,
        chi_1=-0.298,
        eccentricity=0.846,
        mean_anomaly=0.518,
        lifetime=138000,
        observing_time=16100,
        fisher=["luminosity_distance"],
        template={"chi_1": 0},
    )
    assert found.fisher_status == found.template_status == "few_periods"
    for name in "fisher_snr", "sigma_luminosity_distance", "mismatch", "residual_snr":
        assert np.isnan(found[name])


@pytest.mark.parametrize("align", ["start", "end"])
def test_a_short_observation_that_is_ok_has_the_snr_of_the_exact_sum(align):
    """`snr` adds a cut period's lines in amplitude, and is averaged over orientation."""
    random = np.random.default_rng(34)
    cosines, weights = np.polynomial.legendre.leggauss(4)
    statuses = []
    for _ in range(16):
        lifetime = 10 ** random.uniform(3.5, 5.3)
        found = qkep.solve(
            **MASSIVE,
            total_mass=5e5,
            eccentricity=random.uniform(0.1, 0.8),
            mean_anomaly=random.uniform(0, 2 * np.pi),
            lifetime=lifetime,
            observing_time=lifetime * random.uniform(0.1, 0.9),
            align=align,
            cos_inclination=cosines[2:, None],
            periastron_angle=np.arange(3) * np.pi / 3,
            fisher=["luminosity_distance"],
        )
        statuses += found.fisher_status.values.flat
        if (found.fisher_status == "ok").all():
            average = np.sqrt(weights[2:] @ (found.fisher_snr.values**2).mean(1))
            assert average == pytest.approx(found.snr.values[0, 0], rel=0.03)
    assert "ok" in statuses
    assert align == "end" or "few_periods" in statuses


def test_a_circle_with_a_prior_on_e_has_the_errors_of_its_neighbourhood():
    asked = {"fisher": ["chirp_mass", "mass_ratio", "eccentricity"], "start_frequency": 5}
    found = qkep.solve(**HOLES, **asked, eccentricity=[0, 1e-6], prior={"eccentricity": 0.3})
    assert (found.fisher_status == "ok").all()
    assert found.fisher_eccentricity[0] == 0
    for name in asked["fisher"]:
        assert found[f"sigma_{name}"][0] == pytest.approx(found[f"sigma_{name}"][1].item(), 1e-3)


@pytest.mark.parametrize(
    ("inclination", "chi_1", "failing", "advised"),
    [
        (0, 0, ["chirp_mass", "mass_ratio"], "symmetric_mass_ratio"),
        (0, 0, ["mass_1", "mass_2"], "symmetric_mass_ratio"),
        (0.7, 0, ["chirp_mass", "symmetric_mass_ratio"], "mass_ratio"),
        (0.7, 0, ["chirp_mass", "total_mass"], "mass_ratio"),
        (0, 0.3, ["chirp_mass", "symmetric_mass_ratio"], "mass_ratio"),
    ],
)
def test_at_equal_masses_the_status_names_the_ratio_that_works(
    inclination, chi_1, failing, advised
):
    binary = HOLES | {"eccentricity": 0.1, "inclination": inclination, "chi_1": chi_1}
    failed = qkep.solve(**binary | {"mass_ratio": 1}, fisher=failing)
    assert failed.fisher_status == f"use_{advised}"
    assert np.isnan(failed.covariance).all()
    found = qkep.solve(**binary | {"mass_ratio": [1, 0.999]}, fisher=["chirp_mass", advised])
    assert (found.fisher_status == "ok").all()
    for sigma in found.sigma_chirp_mass, found[f"sigma_{advised}"]:
        assert sigma[0] == pytest.approx(sigma[1].item(), rel=0.01)


@pytest.mark.parametrize(
    ("eccentricity", "names", "status"),
    [
        (0, ["gw_frequency"], "singular"),
        (0, ["mean_anomaly"], "singular"),
        (0.1, ["gw_frequency", "eccentricity", "mean_anomaly"], "singular"),
        (1e-6, ["gw_frequency"], "unconstrained"),
        (0.1, ["gw_frequency"], "ok"),
    ],
)
def test_a_mere_shift_in_time_or_phase_is_not_measured(eccentricity, names, status):
    found = qkep.solve(**HOLES, eccentricity=eccentricity, fisher=["chirp_mass", *names])
    assert found.fisher_status == status


def test_an_error_over_its_parameters_own_size_is_unconstrained():
    newtonian = {"merger": False, "inspiral": True, "pn_order": 0, "amplitude_order": 0}
    found = qkep.solve(**HOLES | newtonian, fisher=["chirp_mass", "mass_ratio"])
    assert found.fisher_status in ("unconstrained", "singular")


@pytest.mark.parametrize(("edge", "inside"), [(0, 1e-3), (1e5, 99999)])
def test_a_tide_at_the_edge_of_its_range_has_the_error_of_its_neighbourhood(edge, inside):
    stars = HOLES | {"chirp_mass": 1.2, "gw_frequency": 30, "merger": False, "inspiral": True}
    found = qkep.solve(**stars, lambda_1=[edge, inside], fisher=["chirp_mass", "lambda_1"])
    assert (found.fisher_status == "ok").all()
    assert found.sigma_lambda_1[0] == pytest.approx(found.sigma_lambda_1[1].item(), rel=1e-3)
