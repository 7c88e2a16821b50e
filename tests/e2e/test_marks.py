"""A mark's frame, and the status that says why a mark has no value."""

import json
import re

import h5py
import numpy as np
import pytest
from launch import column, qkep, study

import qkep as package

OK, NO_ORBIT, BORN_ABOVE, ENDS_BELOW = 1, 3, 10, 11
MASSES = "mass_1=60 mass_2=40"


def marks(words):
    return json.loads(qkep("point", "--json", *words.split()).stdout)["inspiral"]


@pytest.mark.parametrize("merger", ["false", "true"])
@pytest.mark.parametrize("by", ["gw", "wen"])
@pytest.mark.parametrize("eccentricity", [0, 0.6])
def test_a_source_frame_mark_is_that_of_the_same_binary_nearby(eccentricity, by, merger):
    shared = f"x=0.01 eccentricity={eccentricity} mark_by={by} merger={merger}"
    shared += " mark_frequencies=0.5,10,100,1e4"
    nearby = marks(f"{MASSES} {shared}")
    far = marks(f"mass_1_source=60 mass_2_source=40 redshift=2 mark_frame=source {shared}")
    assert far["mark_status"] == nearby["mark_status"]
    assert far["mark_status"][1] == "ok"
    for name, factor in (("mark_eccentricity", 1), ("mark_time", 1), ("mark_time_seconds", 3)):
        expected = factor * np.array(nearby[name], float)
        has_value = np.array(far["mark_status"]) == "ok"
        assert np.isnan(expected[~has_value]).all()
        assert np.array(far[name], float)[has_value] == pytest.approx(expected[has_value], rel=1e-9)


def test_a_distance_gives_the_redshift_of_the_marks():
    binary = f"{MASSES} x=0.01 eccentricity=0.6 luminosity_distance=6791.8106"  # z = 1 in Planck15
    source = marks(f"{binary} mark_frequencies=10 mark_frame=source")
    detector = marks(f"{binary} mark_frequencies=5")
    assert source["mark_eccentricity"] == pytest.approx(detector["mark_eccentricity"], rel=1e-4)


def test_the_source_frame_needs_a_redshift_unless_the_marks_are_in_x():
    binary = f"{MASSES} x=0.01 eccentricity=0.6"
    words = f"{binary} mark_frame=source mark_frequencies=10".split()
    assert "needs a redshift" in qkep("point", *words, status=2).stderr
    in_x = f"{binary} redshift=1 mark_x=0.02"
    assert marks(f"{in_x} mark_frame=source") == marks(in_x)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("x=0.01 eccentricity=0.3 mark_x=1e-4,0.05,0.9", "ok ok ends_below"),
        ("x=0.01 eccentricity=0.3 mark_x=0.02,0.05 stop_x=0.03", "ok ends_below"),
        ("periastron=20 eccentricity=0.999 mark_by=wen mark_frequencies=1,20,1e4",
         "born_above ok ends_below"),
        ("x=0.01 mark_frequencies=1e-3,100,1e3", "ok ends_below ends_below"),
        ("x=0.01 mark_frequencies=1e-3,100,1e3 merger=true", "ok ok ends_below"),
        ("gw_frequency=90 mark_frequencies=10,100,1e3 merger=true", "ok ok ends_below"),
        ("x=0.01 eccentricity=0.3 mark_frequencies=10,100 merger=true", "ok ends_below"),
    ],
)  # fmt: skip
def test_the_status_says_why_a_mark_has_no_value(words, expected):
    found = marks(f"{MASSES} {words}")
    assert found["mark_status"] == expected.split()
    for name in ("mark_eccentricity", "mark_time"):
        assert [value is not None for value in found[name]] == [s == "ok" for s in expected.split()]


def test_a_file_holds_the_statuses_and_the_summary_counts_them():
    text = """parameters = { mass_1_source = 30; mass_2_source = 20; redshift = 1;
        eccentricity = 0.999; periastron = [1, 12, 200]; };
        inspiral = { mark_frequencies = [10, 5000]; mark_by = "wen"; mark_frame = "source"; };"""
    summary = qkep("run", study(text), "-o", "out.h5", ranks=2).stdout
    expected = [[NO_ORBIT, NO_ORBIT], [BORN_ABOVE, ENDS_BELOW], [OK, ENDS_BELOW]]
    assert column("out.h5", "inspiral/mark_status").tolist() == expected
    assert re.search(r"Mark at 10 Hz:\n +ok +1 .*\n +no_orbit +1 .*\n +born_above +1 ", summary)
    assert re.search(r"Mark at 5000 Hz:\n +no_orbit +1 .*\n +ends_below +2 ", summary)
    with h5py.File("out.h5") as file:
        assert "in the source frame" in str(file["mark"].attrs["long_name"])
        assert (
            'mark_frame = "source"' in file.attrs["study_identity"] + file.attrs["study_resolved"]
        )
    with package.open("out.h5") as survey:
        assert "10 Hz (Wen, source frame)" in survey.columns.description["mark_eccentricity_10Hz"]
