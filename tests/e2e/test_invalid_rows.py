"""Rows with a value out of range refuse a table, or stay in it with a status."""

import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from launch import assert_identical, datasets, qkep, study

MISSING_INPUT, INVALID_INPUT = 10, 14
REMEDY = 'invalid = "skip"'


def run(text, name="out.h5", ranks=0):
    done = qkep("run", study(text), "-o", name, ranks=ranks)
    return datasets(name), done.stdout + done.stderr


def test_one_negative_eccentricity_names_the_remedy_which_runs_the_rest():
    Path("t.csv").write_text("m1,m2,porb,e\n21,17.5,1.2,0.11\n12,9.5,0.8,-1e-9\n")
    text = """table = { file = "t.csv"; missing = "skip"; keep = ["e"]; %s
      columns = { mass_1 = "m1"; mass_2 = "m2"; eccentricity = "e";
                  radial_period = { column = "porb"; unit = "day"; }; }; }; inspiral = {};"""
    refusal = qkep("check", study(text % ""), status=2).stderr
    assert "t.csv:3: column 4 (eccentricity): -1e-09 is out of range" in refusal
    assert REMEDY in refusal

    note = qkep("check", study(text % f"{REMEDY};")).stderr
    assert re.search(r"1 of 2 rows .* invalid_input\. The first is t\.csv:3: .* -1e-09", note)
    found, printed = run(text % f"{REMEDY};")
    assert found["status"].tolist() == [1, INVALID_INPUT]
    assert np.isnan(found["parameters/eccentricity"]).tolist() == [False, True]
    assert np.isnan(found["elements/n"]).tolist() == [False, True]
    assert found["parameters/e"].tolist() == [0.11, -1e-9]
    assert found["parameters/total_mass"].tolist() == [38.5, 21.5]
    assert re.search(r"invalid_input +1 ", printed)
    with h5py.File("out.h5") as file:
        assert REMEDY in file.attrs["study_resolved"]


@pytest.mark.parametrize("size", ["gw_frequency", "lifetime"])
def test_every_kind_of_invalid_row_is_told_from_a_gap(size):
    rows = {
        "inf,30,0.1,10": INVALID_INPUT,
        "20,30,0.1,10": 1,
        "20,30,0,10": INVALID_INPUT,
        "40,30,0.1,10": INVALID_INPUT,
        "20,30,-999,10": INVALID_INPUT,
        "20,30,0.1,-Infinity": INVALID_INPUT,
        "20,30,,10": MISSING_INPUT,
        "-1,30,,10": INVALID_INPUT,
        ",30,0.1,0": INVALID_INPUT,
    }
    Path("t.csv").write_text("\n".join(["m,total,z,size", *rows]))
    found, printed = run(f"""table = {{ file = "t.csv"; missing = "skip"; {REMEDY};
      columns = {{ mass_1_source = "m"; total_mass_source = "total"; redshift = "z";
                   {size} = "size"; }}; }}; model = {{ merger = true; }}; detectors = ["et"];""")
    assert found["status"].tolist() == list(rows.values())
    assert np.isfinite(found["detection/network_snr"]).tolist() == [s == 1 for s in rows.values()]
    assert "7 of 9 rows have a value" in printed
    assert "1 of 9 rows have a gap" in printed


def test_a_third_mass_that_disagrees_is_invalid_but_gaps_and_words_are_still_refused():
    text = f'table = {{ file = "t.csv"; {REMEDY}; }};'
    start = "mass_1,mass_2,total_mass,x\n2,1,3,0.01\n2,1,4,0.01\n2,1,-3,0.01\n"
    Path("t.csv").write_text(start)
    assert run(text)[0]["status"].tolist() == [1, INVALID_INPUT, INVALID_INPUT]
    for cell, message in (("", 'missing = "skip"'), ("BH", "'BH' is not a number")):
        Path("t.csv").write_text(f"{start}2,1,3,{cell}\n")
        assert message in qkep("check", study(text), status=2).stderr


def test_ranks_that_share_a_long_table_count_and_place_its_invalid_rows_alike():
    x = np.full(90_000, 0.01)
    x[[70_000, 70_001, 89_999]] = 2
    np.savetxt("t.txt", x, fmt="%g", header="x", comments="")
    text = f'table = {{ file = "t.txt"; {REMEDY}; }}; parameters = {{ mass_ratio = 1; }};'
    alone, _ = run(text)
    _, printed = run(text, "shared.h5", ranks=3)
    assert_identical("shared.h5", alone)
    assert np.flatnonzero(alone["status"] == INVALID_INPUT).tolist() == [70_000, 70_001, 89_999]
    assert re.search(r"3 of 90000 rows .* The first is t\.txt:70002: ", printed)
