"""Several detectors and their reach, from a study to its file, and in `qkep point`."""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
from launch import assert_identical, datasets, qkep, study

STUDY = """parameters = { total_mass_source = [20, 200, 2000]; mass_ratio = 0.5; redshift = 0.2;
  eccentricity = [0, 0.3]; semilatus_rectum = [2, 200]; }; model = { merger = true; };
detector = { noise = "ce"; }; reach = { snr = 8; };
detectors = { ce = {}; lisa = { observing_time = { value = 1; unit = "day"; }; align = "end"; };
  mine = { noise = "asd.txt"; density = "amplitude"; response = "right_angle"; }; };"""
WORDS = """total_mass_source=200 mass_ratio=0.5 redshift=0.2 eccentricity=0.3 semilatus_rectum=200
  merger=true reach_snr=8 detectors=ce,lisa detectors.lisa.observing_time=1day
  detectors.lisa.align=end detectors.mine.noise=asd.txt detectors.mine.density=amplitude
  detectors.mine.response=right_angle"""


def test_a_study_has_every_detector_whatever_the_ranks_and_resumes():
    Path("asd.txt").write_text("10 2e-23\n1000 4e-23\n")
    summary = qkep("run", study(STUDY), "-o", "one.h5").stdout
    found = datasets("one.h5")
    assert found["instrument"].tolist() == [b"ce", b"lisa", b"mine"]
    snr, has_orbit = found["detection/detector_snr"], found["status"] <= 2
    assert 0 < has_orbit.sum() < 12
    assert (~has_orbit == np.isnan(found["detection/reach_redshift"]).T).all()
    assert f"Detector mine:\n  ok{has_orbit.sum():35}" in summary
    np.testing.assert_array_equal(snr[:, 0], found["inspiral/snr"])
    np.testing.assert_allclose(
        found["detection/network_snr"], np.linalg.norm(snr, axis=1), equal_nan=True
    )
    np.testing.assert_allclose(found["detectors/mine/sensitivity"], [2e-45, 8e-45])
    np.testing.assert_allclose(found["detectors/ce/sensitivity"][0], 5 * 7.218e-24**2)

    point = json.loads(qkep("point", *WORDS.split(), "--json").stdout)["detection"]
    assert list(point["detector_snr"].values()) == snr[7].tolist()
    assert point["reach_redshift"]["lisa"] == found["detection/reach_redshift"][7, 1]

    qkep("run", "study.cfg", "-o", "three.h5", ranks=3)
    assert_identical("three.h5", found)
    with h5py.File(shutil.copy("one.h5", "part.h5"), "r+") as file:
        assert "CE-T2000017" in file["detectors/ce/sensitivity"].attrs["source"]
        file["status"][4:9] = 0
        file["detection/detector_snr"][4:10] = file["detection/detection_status"][4:10] = 0
    assert "is damaged: 1 point" in qkep("run", "study.cfg", "-o", "part.h5", "--resume").stderr
    assert_identical("part.h5", found)
    other = study(STUDY.replace('"day"', '"week"'))
    refusal = qkep("run", other, "-o", "part.h5", "--resume", status=2).stderr
    assert "detectors.lisa.observing_time = 604800" in refusal
