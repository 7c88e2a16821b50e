"""Sites, networks and strain, from a study to its file, its figures and `qkep point`."""

import json
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from launch import ROOT, assert_identical, datasets, qkep, study

import qkep as package
from qkep.commands.main import run as analyze

STUDY = """parameters = { mass_1 = 30; mass_2 = 12; eccentricity = 0.1; gw_frequency = [15, 9000];
  luminosity_distance = 500; inclination = 1; ra = [1, 2]; sin_dec = 0.3; };
model = { merger = true; };
detectors = { H1 = { duty = 0.7; }; L1 = { noise = "aligo"; }; et = {};
  mine = { noise = "virgo"; finite_arms = true;
    site = { latitude = 10; longitude = 20; x_azimuth = 0; y_azimuth = 90; arm = 3000; }; }; };
networks = { three = ["H1", "L1", "mine"]; third = ["et"]; };
fisher = { parameters = ["chirp_mass", "inclination"]; network = "three"; };
time = { duration = 130; sample_rate = 2048; align = "peak"; after_peak = 0.5; };
frequency = { min = 20; max = 512; step = 1; };
output = { store = ["strain"]; };"""
BINARY = {"mass_1": 30, "mass_2": 12, "eccentricity": 0.1, "gw_frequency": 15, "merger": True}
BINARY |= {"luminosity_distance": 500, "inclination": 1, "ra": 2, "sin_dec": 0.3}
PLAIN = """parameters = { mass_1 = 30; mass_2 = 12; gw_frequency = 15; luminosity_distance = 500;
  %s }; inspiral = {}; %s"""


def test_a_study_stores_it_all_whatever_the_ranks_and_resumes():
    """Its series are longer than one piece of the work."""
    qkep("run", study(STUDY), "-o", "one.h5")
    found = datasets("one.h5")
    assert b" ".join(found["strain_channel"]) == b"H1 L1 et_1 et_2 et_3 mine"
    assert found["strain/strain"].shape == (4, 6, 130 * 2048)
    assert np.isnan(found["strain/strain"][2:]).all()
    assert "frequency_series/h_plus" not in found
    grid = {"duration": 130, "align": "peak", "after_peak": 0.5}
    expected = package.strain(2048, **grid, **BINARY, detectors=["H1", "L1", "et"])
    np.testing.assert_array_equal(found["strain/strain"][1, :5], expected.strain)

    words = [f"{key}={value}" for key, value in BINARY.items()]
    words += ["detectors=H1,L1", "detectors.L1.noise=aligo", "networks.hl=H1,L1", "networks.h=H1"]
    words += ["detectors.mine.site=K1", "fisher=chirp_mass", "fisher.network=hl", "--json"]
    point = json.loads(qkep("point", *words).stdout)
    snrs = found["detection/optimal_snr"][1]
    assert point["networks"]["network_optimal_snr"] == pytest.approx(
        {"hl": np.hypot(*snrs[:2]), "h": snrs[0]}, rel=2e-3
    )
    assert point["fisher"]["sky_area_90"] > 0
    assert list(point["detection"]["optimal_snr"]) == ["H1", "L1", "mine"]

    with h5py.File(shutil.copy("one.h5", "part.h5"), "r+") as file:
        file["status"][1] = 0
        file["strain/strain"][1] = file["networks/network_optimal_snr"][1] = 0
        resolved = file.attrs["study_resolved"]
    qkep("run", study(resolved, "resolved.cfg"), "-o", "part.h5", "--resume", ranks=2)
    assert_identical("part.h5", found)
    moved = study(STUDY.replace("latitude = 10", "latitude = 11"))
    assert "site" in qkep("run", moved, "-o", "part.h5", "--resume", status=2).stderr

    with package.open("one.h5") as survey:
        table = survey.dataframe(["network_optimal_snr_third", "optimal_snr_et"])
        np.testing.assert_array_equal(table.network_optimal_snr_third, table.optimal_snr_et)
        stored = survey.point(1, samples=slice(-2048, None))
    np.testing.assert_array_equal(stored.strain[:5], expected.strain[:, -2048:])
    np.testing.assert_allclose(stored.t_since_geocent, expected.t[-2048:], atol=1e-9)
    assert analyze(["export", "one.h5", "frequency_strain", "--point", "1", "-o", "a.csv"]) == 0
    exported = pd.read_csv("a.csv")["frequency_strain_et_2_imag"]
    np.testing.assert_allclose(exported, found["strain/frequency_strain"][1, 3].imag)


@pytest.mark.parametrize(
    ("parameters", "rest", "message"),
    [
        ("ra = 1;", "", r"cfg:2: .*needs both ra and dec"),
        ("", 'detectors = { a = { site = "H2"; }; };', r'cfg:2: .*site: "H2" is not one of'),
        ("", 'detectors = ["H1"]; networks = { n = ["V1"]; };', r'cfg:2: networks: n names "V1"'),
        ("", 'detector = { noise = "et"; site = "H1"; };', "applies to a member of detectors"),
        ("ra = 1; dec = 0;", 'detectors = ["decigo"];', "decigo has no site"),
        (
            "",
            'detectors = ["H1"]; fisher = { parameters = ["chi_1"]; network = "all"; };',
            "ra and",
        ),
        ("", "time = { duration = 1; sample_rate = 64; after_peak = 1; };", "needs align"),
        (
            "",
            'time = { duration = 1; sample_rate = 64; }; output = { store = ["strain"]; };',
            '"strain" needs detectors',
        ),
    ],
)
def test_a_fault_is_refused_before_any_work(parameters, rest, message):
    assert re.search(message, qkep("check", study(PLAIN % (parameters, rest)), status=2).stderr)


def test_two_detectors_at_one_site_get_a_note_and_a_table_keeps_its_ra():
    done = qkep("check", study(PLAIN % ("ra = 1; dec = 0;", 'detectors = ["aligo", "aplus"];')))
    assert "aligo and aplus are at one site" in done.stdout + done.stderr
    Path("t.csv").write_text("chi_1,ra,network\n0.1,200,7\n")
    table = 'table = { file = "t.csv"; keep = ["ra", "network"]; }; detectors = ["aligo", "aplus"];'
    assert "one site" not in qkep("run", study(PLAIN % ("", table)), "-o", "a.h5").stderr
    with package.open("a.h5") as survey:
        assert survey.dataframe()[["ra", "network"]].to_numpy().tolist() == [[200, 7]]
    assert not [path for path in datasets("a.h5") if "optimal" in path or "networks" in path]


def shipped(name, points):
    text = re.sub(r"points = \d+", f"points = {points}", (ROOT / f"configs/{name}.cfg").read_text())
    qkep("run", study(text))
    return datasets(f"{name}.h5")


def test_the_shipped_forecast_has_areas_and_errors():
    found = shipped("sky-areas", 16)
    assert (found["fisher/sky_area_90"] > 0).all()
    assert np.median(found["fisher/sigma_eccentricity"] / found["parameters/eccentricity"]) < 0.1
    for option in ("--sky", "--sky-areas"):
        assert analyze(["plot", "sky-areas.h5", option, "-o", "figure.svg"]) == 0
    assert analyze(["plot", "sky-areas.h5", "--sky", "--sky-areas", "-o", "figure.svg"]) == 2


def test_the_shipped_training_set_peaks_where_it_says():
    strain = shipped("training-set", 16)["strain/strain"]
    assert (strain.shape, strain.dtype) == ((16, 2, 8192), np.float32)
    assert (abs(abs(strain).argmax(-1) / 2048 - 3.5) < 0.06).all()
    assert (abs(strain[..., :64]).max(-1) > 0).all()
