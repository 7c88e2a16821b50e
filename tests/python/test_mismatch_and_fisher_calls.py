"""Templates and Fisher matrices in Python: from the library, and from a file."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import qkep
from qkep.commands.main import main

PROGRAM = os.environ.get("QKEP_PROGRAM", str(Path(__file__).resolve().parents[2] / "build/qkep"))
SOURCE = {"mass_1": 20, "mass_2": 15, "gw_frequency": 20, "luminosity_distance": 200}
OBSERVED = {**SOURCE, "inspiral": True, "noise": "aligo"}
NAMES = ["eccentricity", "chirp_mass", "mean_anomaly"]


def test_the_library_and_a_file_agree_and_the_report_leads_with_the_forecasts(
    tmp_path, monkeypatch
):
    def analyze(*words):
        monkeypatch.setattr("sys.argv", ["qkep-analyze", *words])
        return main()

    given = "".join(f"{name} = {value}; " for name, value in SOURCE.items())
    (tmp_path / "s.cfg").write_text(
        f"""parameters = {{ {given} eccentricity = [0, 0.001, 0.1]; inclination = [0.5, 1]; }};
        inspiral = {{}}; detector = {{ noise = "aligo"; }}; template = {{ eccentricity = 0; }};
        fisher = {str(NAMES).replace("'", '"')};"""
    )
    subprocess.run([PROGRAM, "run", "s.cfg", "--quiet"], cwd=tmp_path, check=True)
    axes = {"eccentricity": [0, 0.001, 0.1], "inclination": [0.5, 1]}
    arrays = {name: xr.DataArray(values, {name: values}) for name, values in axes.items()}
    solved = qkep.solve(**OBSERVED, **arrays, template={"eccentricity": 0}, fisher=NAMES)
    assert solved.fisher_status[:, 0].values.tolist() == ["singular", "unconstrained", "ok"]
    with qkep.open(tmp_path / "s.h5") as survey:
        stored = survey.dataset(["mismatch", "covariance", "sigma_eccentricity"])
        assert stored.covariance.dims == solved.covariance.dims
        for name in "mismatch", "covariance", "sigma_eccentricity":
            np.testing.assert_array_equal(stored[name], solved[name])
        pair = {"parameter": "chirp_mass", "parameter_2": "eccentricity"}
        entry = float(solved.covariance.sel(pair)[2, 1])
        assert stored.covariance.sel(pair)[2, 1] == survey.point(5).covariance.sel(pair) == entry
    result, table, page = (str(tmp_path / name) for name in ("s.h5", "c.csv", "r.html"))
    assert analyze("export", result, "covariance", "-o", table) == 0
    rows = pd.read_csv(table, comment="#").set_index(["point", "parameter", "parameter_2"])
    assert rows.covariance[5, "chirp_mass", "eccentricity"] == pytest.approx(entry)
    assert analyze("report", result, "-o", page) == 0
    for words in "Mismatch with the template", "Error of chirp_mass", "over half its parameter":
        assert words in Path(page).read_text()


def test_the_snr_at_each_inclination_averages_to_that_of_the_power():
    cosines, weights = np.polynomial.legendre.leggauss(6)
    found = qkep.solve(**OBSERVED, merger=True, cos_inclination=cosines, fisher="chirp_mass")
    average = np.sqrt(np.sum(weights * found.fisher_snr.values**2) / 2)
    assert average == pytest.approx(float(found.snr[0]), rel=2e-3)


def test_the_way_a_point_is_given_changes_nothing():
    asked = {"template": {"chi_1": 0.01}, "fisher": ["chirp_mass", "eccentricity", "lambda_2"]}
    shared = {"inspiral": True, "noise": "et", "redshift": 0.05, "lambda_2": 300, **asked}
    first = qkep.solve(mass_1=8, mass_2=1.4, gw_frequency=30, eccentricity=0.1, **shared)
    second = qkep.solve(
        total_mass_source=9.4 / 1.05,
        symmetric_mass_ratio=float(first.symmetric_mass_ratio),
        binding_energy=float(first.binding_energy),
        angular_momentum=float(first.angular_momentum),
        **shared,
    )
    for name in "mismatch", "sigma_chirp_mass", "sigma_eccentricity", "sigma_lambda_2":
        assert float(second[name]) == pytest.approx(float(first[name]), rel=1e-3)


def test_a_template_never_falls_back_to_an_inspiral():
    stars = {**OBSERVED, "lambda_2": [0, 400]}
    asked = qkep.solve(**stars, template={"merger": True})
    assert asked.template_status.values.tolist() == ["ok", "no_merger"]
    assert asked.mismatch[0] > 0.01
    inherited = qkep.solve(**stars, merger=True, template={"chi_1": 0})
    assert inherited.mismatch.values == pytest.approx([0, 0], abs=1e-9)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"template": {}}, "changes nothing"),
        ({"fit": ["chi_1"]}, "changes nothing"),
        ({"template": {"eccentricty": 0}}, "did you mean eccentricity"),
        ({"template": {"eccentricity": [0, 0.1]}}, "not an array"),
        ({"template": {"eccentricity": "none"}}, "takes a number"),
        ({"template": {"stop_frequency": 100}}, "can change only"),
        ({"template": "circular"}, "takes a dict"),
        ({"fisher": ["redshift"]}, "name luminosity_distance in its place"),
        ({"fisher": 3}, "takes names"),
        ({"fisher": ["chi_1"], "prior": {"chi_2": 1}}, "not among"),
        ({"fisher": ["chi_1"], "noise": None}, "give noise"),
    ],
)
def test_an_impossible_request_is_refused(keywords, cause):
    with pytest.raises(qkep.Error, match=cause):
        qkep.solve(**OBSERVED | keywords)


def test_the_significance_is_of_the_eccentricity_where_it_was_varied(tmp_path):
    given = "".join(f"{name} = {value}; " for name, value in SOURCE.items())
    (tmp_path / "s.cfg").write_text(
        f"""parameters = {{ {given} eccentricity = 0.1; }}; detector = {{ noise = "aligo"; }};
        inspiral = {{ mark_frequencies = [10]; }};
        fisher = {{ parameters = ["eccentricity"]; at_frequency = 10; }};"""
    )
    subprocess.run([PROGRAM, "run", "s.cfg", "--quiet"], cwd=tmp_path, check=True)
    with qkep.open(tmp_path / "s.h5") as survey:
        found = survey.dataset(
            ["eccentricity_significance", "sigma_eccentricity", "mark_eccentricity"]
        ).load()
    np.testing.assert_allclose(
        found.eccentricity_significance * found.sigma_eccentricity, found.mark_eccentricity.item()
    )
