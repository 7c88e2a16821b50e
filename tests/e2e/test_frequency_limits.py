"""A study's minimum_frequency and maximum_frequency reach its SNRs, its curves and its identity."""

from pathlib import Path

import h5py
import numpy as np
from launch import qkep, study

STUDY = """parameters = { total_mass_source = 1000; mass_ratio = 1; x = 0.02; redshift = 0.1; };
  model = { merger = true; }; reach = { snr = 8; };
  detector = { noise = "aligo"; minimum_frequency = 20; maximum_frequency = 100; };
  detectors = {
    limited = { noise = "whole.txt"; density = "amplitude"; response = "right_angle";
                minimum_frequency = { value = 0.01; unit = "kHz"; }; };
    cut = { noise = "cut.txt"; density = "amplitude"; response = "right_angle"; }; };"""


def test_a_limited_curve_is_the_curve_cut_there():
    Path("cut.txt").write_text(cut := "10 1e-20\n20 4e-23\n50 5e-24\n200 3.5e-24\n")
    Path("whole.txt").write_text("0.25 3e-22\n1.5 5e-22\n3 5e-21\n6 9e-19\n" + cut)
    assert "falls again" not in qkep("run", study(STUDY), ranks=2).stderr
    with h5py.File("study.h5") as file:
        for name in ("detector_snr", "reach_redshift"):
            limited, expected = file["detection"][name][0]
            assert limited == expected > 0
        frequencies = file["detector/frequency"][:]
        assert (frequencies[0], frequencies[-1]) == (20, 100)
        assert (np.diff(frequencies) > 0).all()
        assert np.isfinite(file["detector/sensitivity"][:]).all()
    other = study(STUDY.replace("0.01;", "0.02;"))
    assert "limited.minimum_frequency" in qkep("run", other, "--resume", status=2).stderr
