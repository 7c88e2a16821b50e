"""No value is made up for input that is absent, and no header is taken for a binary."""

import os
from pathlib import Path

import h5py
import numpy as np
import pytest
from launch import column, qkep, study

VALUES = [0.1, 0.2, 0.3]


def table(name="t.h5"):
    """Open, and with all but the eccentricity."""
    file = h5py.File(name, "w")
    file["mass_ratio"], file["x"] = [1, 1, 1], [0.01] * 3
    return file


def source(name, values=VALUES, dataset="e"):
    with h5py.File(name, "w") as file:
        file[dataset] = values


def virtual(name="t.h5", part="part.h5", rows=slice(None), **options):
    layout = h5py.VirtualLayout((3,), "f8")
    layout[rows] = h5py.VirtualSource(part, "e", (3,))[rows]
    with table(name) as file:
        file.create_virtual_dataset("eccentricity", layout, **options)


def read(name="t.h5", **options):
    qkep("run", study(f'table = "{name}";'), "--overwrite", **options)
    return column("study.h5", "parameters/eccentricity").tolist()


def refusal(text='table = "t.h5";'):
    return qkep("check", study(text), status=2).stderr


def test_a_virtual_column_needs_all_of_its_source():
    source("part.h5")
    virtual()
    assert read() == VALUES
    source("part.h5", VALUES[:2])
    assert "in part.h5: that dataset is shorter" in refusal()
    source("part.h5", dataset="other")
    assert "in part.h5: the file has no such dataset" in refusal()
    with h5py.File("part.h5", "w") as file:
        file.create_dataset("e", (3,), "f8")
    assert "in part.h5: row 0 was never written" in refusal()
    Path("part.h5").unlink()
    assert "in part.h5: the file is missing" in refusal()
    virtual(fillvalue=0.5)
    assert "in part.h5: the file is missing" in refusal()


def test_a_virtual_column_is_found_where_hdf5_finds_it():
    for folder in ("data", "elsewhere"):
        Path(folder).mkdir()
    source("data/part.h5")
    virtual("data/t.h5", "/moved/since/part.h5")
    assert read("data/t.h5") == VALUES
    Path("data/part.h5").rename("elsewhere/part.h5")
    assert read("data/t.h5", env={"HDF5_VDS_PREFIX": str(Path("elsewhere").resolve())}) == VALUES


def test_rows_without_a_source_or_a_chunk_need_a_fill_value():
    source("part.h5")
    virtual(rows=slice(2))
    assert "1 of its values have no source" in refusal()
    virtual(rows=slice(2), fillvalue=0.5)
    assert read() == [0.1, 0.2, 0.5]
    for options in ({}, {"compression": "gzip"}, {"fillvalue": 0.5}):
        with table() as file:
            file.create_dataset("eccentricity", (3,), "f8", chunks=(2,), **options)[:2] = 0.1
        if "fillvalue" in options:
            assert read() == [0.1, 0.1, 0.5]
        else:
            assert "row 2 was never written" in refusal()


def test_external_storage_must_be_whole():
    with table() as file:
        file.create_dataset("eccentricity", data=VALUES, external="e.bin")
    assert read() == VALUES
    os.truncate("e.bin", 16)
    assert "e.bin, which is cut short" in refusal()
    Path("e.bin").unlink()
    assert "e.bin, which is missing" in refusal()


@pytest.mark.parametrize(
    ("link", "target"),
    [(h5py.ExternalLink("part.h5", "e"), "e in part.h5"), (h5py.SoftLink("/e"), "/e in this file")],
)
def test_a_broken_link_does_not_leave_a_parameter_to_its_default(link, target):
    with table() as file:
        file["eccentricity"] = link
    assert f"it is a link to {target}, which is missing" in refusal()
    with table() as file:
        file["eccentricity"], file["notes"] = VALUES, link
    assert read() == VALUES


BY_NUMBER = """table = { file = "t.csv"; columns = { mass_1 = %d; mass_2 = %d; }; };
  parameters = { x = 0.01; };"""


@pytest.mark.parametrize(
    ("text", "first", "masses"),
    [
        ("0,1,2,3\n101.0,30.5,20.2,10.0\n102.0,12.1,8.4,10.0\n", 2, [30.5, 12.1]),
        (",0,1,2\n0,30.5,20.2,10.0\n1,12.1,8.4,10.0\n", 2, [30.5, 12.1]),
        ("A title,,\n,,\n30.5,20.25,10\n12,9,3\n", 1, [30.5, 12]),
        ("1 2\n3.5 4.5\n", 1, [1, 3.5]),
        ("0 1 2\n1 3 4\n", 2, [1, 3]),
    ],
)
def test_a_header_of_numbers_is_told_from_a_row(text, first, masses):
    Path("t.csv").write_text(text)
    qkep("run", study(BY_NUMBER % (first, first + 1)))
    np.testing.assert_array_equal(column("study.h5", "parameters/mass_1"), masses)


@pytest.mark.parametrize("text", ["0,1,2,3\n101,30,20,10\n", "1\t2\t3\n7.0\t30.5\t20.2\n"])
def test_one_that_could_be_either_is_refused(text):
    Path("t.csv").write_text(text)
    assert "t.csv:1: this line counts the columns" in refusal(BY_NUMBER % (2, 3))


@pytest.mark.parametrize("unit", ["\u00a0in\u00a0days", " \uff08days\uff09"])
def test_a_unit_in_a_comment_is_seen_through_a_word_processors_characters(unit):
    Path("t.csv").write_text(f"# radial_period{unit}\nmass_1,mass_2,radial_period\n1,2,3\n")
    assert "days" in refusal('table = "t.csv";')


def test_a_detector_named_twice_is_refused_with_how_to_name_two():
    binary = ["mass_1=30", "mass_2=30", "gw_frequency=10", "redshift=0.2", "merger=true"]
    for words in (["detectors=aligo,aligo,virgo"], ["detectors=aligo", "detectors=ALIGO"]):
        message = qkep("point", *binary, *words, status=2).stderr
        assert '"aligo" is named twice' in message
    remedy = message.split("as in ")[1].split()
    assert "{H1: " in qkep("point", *binary, *remedy).stdout
    text = "parameters = { mass_1 = 3; mass_2 = 2; x = 0.01; redshift = 1; }; inspiral = {};"
    message = refusal(f'{text} detectors = ["aligo", "aligo"];')
    qkep("check", study(text + message.split("as in ")[1]))
