"""Templates and Fisher matrices, from the study to the file."""

import json
import re
import signal
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from launch import assert_identical, column, datasets, points_done, qkep, running, study, wait_for

POINTS = """parameters = { mass_1 = [30, 20]; mass_2 = 15; eccentricity = [0, 0.05, 0.1];
    gw_frequency = [20, 900]; inclination = 1; luminosity_distance = 200; };"""
OBSERVED = POINTS + 'inspiral = {}; detector = { noise = "aligo"; };'
BOTH = (
    OBSERVED
    + """template = { parameters = { eccentricity = 0; }; fit = ["chirp_mass"]; };
    fisher = { parameters = ["eccentricity", "chirp_mass", "chi_1"]; prior = { chi_1 = 1; }; };"""
)
# Each point takes minutes.
SLOW_FIT = """parameters = { mass_1 = 3; mass_2 = 2; eccentricity = 0.9; gw_frequency = 2;
    luminosity_distance = [100, 200]; }; inspiral = {}; detector = { noise = "et"; };
    template = { model = { pn_order = 3; };
    fit = ["chirp_mass", "mass_ratio", "chi_1", "chi_2"]; };"""


def test_a_file_has_the_forecasts_on_any_ranks_after_a_resume_and_as_qkep_point_has():
    summary = qkep("run", study(BOTH), "-o", "one.h5").stdout
    assert re.search(r"Templates:\n +ok +6 .*\n +no_orbit +6 ", summary)
    assert re.search(r"Fisher matrices:\n +ok +4 .*\n +no_orbit +6 .*\n +singular +2 ", summary)
    expected = datasets("one.h5")
    with h5py.File("one.h5") as file:
        covariance = file["fisher/covariance"]
        assert [axis[0].name for axis in covariance.dims] == [
            "/point",
            "/parameter",
            "/parameter_2",
        ]
        assert file["parameter_2"][:].tolist() == [b"eccentricity", b"chirp_mass", b"chi_1"]
        assert file["fisher/sigma_chirp_mass"].attrs["units"] == "Msun"
        resolved = file.attrs["study_resolved"]
    np.testing.assert_array_equal(
        np.sqrt(expected["fisher/covariance"][:, 1, 1]), expected["fisher/sigma_chirp_mass"]
    )
    qkep("run", study(resolved, "resolved.cfg"), "-o", "two.h5", ranks=2)
    assert_identical("two.h5", expected)
    with h5py.File("two.h5", "r+") as file:
        file["status"][3:9] = 0
        file["fisher/covariance"][3:9] = 7
        file["template/template_status"][10] = 0  # damage
    other = study(BOTH.replace("chi_1 = 1", "chi_1 = 2"), "other.cfg")
    assert "fisher" in qkep("run", other, "-o", "one.h5", "--resume", status=2).stderr
    qkep("run", "resolved.cfg", "-o", "two.h5", "--resume")
    assert_identical("two.h5", expected)
    words = """mass_1=30 mass_2=15 eccentricity=0.1 gw_frequency=20 inclination=1 inspiral=true
        luminosity_distance=200 noise=aligo template.eccentricity=0 fit=chirp_mass
        fisher=eccentricity,chirp_mass,chi_1 prior.chi_1=1"""
    point = json.loads(qkep("point", "--json", *words.split()).stdout)
    for path in "template/mismatch", "template/fitted_chirp_mass", "fisher/covariance":
        group, name = path.split("/")
        assert point[group][name] == expected[path][4].tolist()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (OBSERVED + "template = {};", "changes nothing"),
        (
            OBSERVED + 'template = { model = { tails = true; }; fit = ["chi_1"]; };',
            "changes nothing",
        ),
        (POINTS + "inspiral = {}; template = { eccentricity = 0; };", "needs the detector"),
        (POINTS + 'fisher = ["chi_1"];', "needs an inspiral"),
        (OBSERVED + "template = { parameters = { mass_1 = 3; }; };", "mass_1 alone"),
        (OBSERVED + "template = { parameters = { eccentricity = [0, 0.1]; }; };", "one value"),
        (OBSERVED + "template = { parameters = { eccentricity = 1; }; };", "out of range"),
        (OBSERVED + "template = { parameters = { periastron_angle = 1; }; };", "always maximised"),
        (OBSERVED + 'template = { model = { orbit = "paper"; }; };', "can change only"),
        (OBSERVED + "template = { model = { merger = true; pn_order = 2; }; };", "merger"),
        (OBSERVED + 'fisher = { parameters = ["chirpmass"]; };', "did you mean chirp_mass"),
        (OBSERVED + 'fisher = { parameters = ["x"]; };', "name gw_frequency in its place"),
        (OBSERVED + 'fisher = ["mass_1", "mass_2", "chirp_mass"];', "not independent"),
        (OBSERVED + 'fisher = ["chi_1", "chi_1"];', "named twice"),
        (OBSERVED + "fisher = { prior = { chi_1 = 1; }; };", "names no parameters"),
        (OBSERVED + 'fisher = { parameters = "chi_1"; prior = { chi_2 = 1; }; };', "not among"),
        (OBSERVED + 'fisher = { parameters = "chi_1"; prior = { chi_1 = 0; }; };', "width"),
    ],
)
def test_an_impossible_request_is_refused_with_its_cause(text, cause):
    assert cause in qkep("check", study(text), status=2).stderr


def test_a_stop_signal_gives_up_a_fit():
    with running("run", study(SLOW_FIT), "-o", "out.h5") as process:
        wait_for(process, lambda: Path("out.h5").exists())
        time.sleep(0.5)
        process.send_signal(signal.SIGTERM)
        assert process.wait(20) == 75
    assert points_done("out.h5") == 0
    assert "was under way" in Path("job.log").read_text()


def test_a_time_limit_lets_one_point_finish():
    text = BOTH.replace("[0, 0.05, 0.1]", "{ min = 0.05; max = 0.1; count = 500; }")
    qkep("run", study(text), "-o", "out.h5", "--max-time", "0.001s", status=75)
    done = column("out.h5", "status") > 0
    assert done.any()
    assert column("out.h5", "template/template_status")[done].all()
