"""at_frequency, from a study or `qkep point` to the file."""

import json

import h5py
import numpy as np
import pytest
from launch import assert_identical, datasets, qkep, study

FORMED = """parameters = { mass_1_source = 26.9; mass_2_source = 24.5; redshift = 0.3;
    semi_major_axis = { value = 4.0695e-6; unit = "pc"; }; eccentricity = [0.99996, 0.9]; };
    model = { merger = true; }; inspiral = { start_frequency = 2; }; detector = { noise = "et"; };
    template = { parameters = { eccentricity = 0; }; at_frequency = 10; };
    fisher = { parameters = ["chirp_mass", "mass_ratio", "chi_1", "eccentricity", "mean_anomaly"];
    at_frequency = { value = 0.01; unit = "kHz"; }; };"""
WORDS = """mass_1_source=26.9 mass_2_source=24.5 redshift=0.3 merger=true noise=et start_frequency=2
    semi_major_axis=4.0695e-6pc eccentricity=0.99996 template.eccentricity=0
    fisher=chirp_mass,mass_ratio,chi_1,eccentricity,mean_anomaly"""


def test_a_study_keeps_its_at_frequency_and_agrees_with_qkep_point():
    qkep("run", study(FORMED), "-o", "one.h5")
    stored = datasets("one.h5")
    assert stored["fisher/sigma_eccentricity"][0] == pytest.approx(1.2e-5, rel=0.05)
    for path in "fisher/fisher_frequency", "template/template_frequency":
        np.testing.assert_array_equal(stored[path], 10)
    with h5py.File("one.h5") as file:
        resolved = file.attrs["study_resolved"]
    qkep("run", study(resolved, "resolved.cfg"), "-o", "two.h5", ranks=2)
    assert_identical("two.h5", stored)
    other = study(FORMED.replace("at_frequency = 10", "at_frequency = 20"), "other.cfg")
    assert "template" in qkep("run", other, "-o", "one.h5", "--resume", status=2).stderr
    asked = *WORDS.split(), "fisher.at_frequency=10Hz", "template.at_frequency=10"
    point = json.loads(qkep("point", "--json", *asked).stdout)
    for path in "template/residual_snr", "fisher/fisher_start_frequency", "fisher/covariance":
        group, name = path.split("/")
        assert point[group][name] == stored[path][0].tolist()


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("at_frequency=10", "fisher.at_frequency or template.at_frequency"),
        ("fisher.at_frequency=-1", "out of range"),
        ("template.at_frequency=10,20", "one value"),
        ("fisher.at_frequency=10km", "km"),
    ],
)
def test_a_bad_at_frequency_is_refused(word, cause):
    assert cause in qkep("point", *WORDS.split(), word, status=2).stderr
