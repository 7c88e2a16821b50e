"""A cluster's binaries as they form, captures among them, in four detectors."""

import re
from pathlib import Path

import numpy as np
from launch import assert_identical, datasets, qkep

STUDY = Path(__file__).resolve().parents[1] / "data/cluster.cfg"


def test_every_binary_with_an_orbit_has_its_snrs_on_any_number_of_ranks():
    summary = qkep("run", STUDY, "-o", "one.h5").stdout
    qkep("run", STUDY, "-o", "two.h5", ranks=2)
    assert_identical("two.h5", datasets("one.h5"))
    found = datasets("one.h5")
    snr, has_orbit = found["detection/detector_snr"], found["status"] <= 2
    assert has_orbit.sum() == 596
    assert (snr[has_orbit] > 0).all()
    flagged = found["detection/starts_in_band"][:, 2].sum()
    assert re.search(rf"Detector et:\n(  .*\n)*  starts_in_band +{flagged} ", summary)
    assert 'start = "earliest"' in summary

    # The table's values begin at e_t = 0.989, and so lack the passage that forms a binary. That
    # matters only to one that plunges within ten periods.
    is_brief = found["inspiral/radial_periods"] < 10
    for k, name in ((0, "aligo"), (2, "et")):
        ratio = snr[:, k] / found[f"parameters/expected_{name}"]
        assert (np.abs(ratio[has_orbit & ~is_brief] - 1) < 0.015).all()
        assert (np.abs(ratio[is_brief] - 1.075) < 0.076).all()
    assert is_brief.sum() < 15
