"""What an HDF5 table says of its own values is used or refused."""

import h5py
import numpy as np
import pytest
from launch import qkep, study
from numpy.testing import assert_allclose, assert_array_equal

MISSING_INPUT = 10
BINARY = "parameters = { mass_ratio = 1; x = 0.01; };"
FIELDS = ["mass_1", "mass_2", "radial_period"]
CONFIRMED = """columns = { mass_1 = { unit = "Msun"; }; mass_2 = { unit = "Msun"; };
    radial_period = { unit = "day"; }; };"""


def table(keys=""):
    return f'table = {{ file = "table.h5"; {keys} }};'


def run(text):
    qkep("run", study(text), "-o", "out.h5", "--overwrite", ranks=0)
    with h5py.File("out.h5") as file:
        found = {name: dataset[:] for name, dataset in file["parameters"].items()}
        return {**found, "gap": (file["status"][:] == MISSING_INPUT).tolist()}


def refusal(text):
    return qkep("check", study(text), status=2).stderr


def write_eccentricity(values, attributes, **options):
    with h5py.File("table.h5", "w") as file:
        file.create_dataset("eccentricity", data=values, **options).attrs.update(attributes)


def write_binary(compound, where, attributes):
    """30 + 20 Msun, with a period of 1."""
    with h5py.File("table.h5", "w") as file:
        if compound:
            file["run/t"] = np.array([(30, 20, 1)], [(name, "f8") for name in FIELDS])
        else:
            file.create_group("run/t").update(zip(FIELDS, ([30], [20], [1]), strict=True))
        file[where].attrs.update(attributes)


def test_masks_as_astropy_writes_them():
    fields = [("eccentricity", "f8"), ("eccentricity.mask", "?"), ("w", "i8"), ("w.mask", "?")]
    with h5py.File("table.h5", "w") as file:
        file["t"] = np.array([(0.3, False, 3, True), (0, True, 4, False)], fields)
    assert "eccentricity[1] (eccentricity): the value is masked" in refusal(BINARY + table())
    found = run(BINARY + table('missing = "skip"; keep = ["w"];'))
    assert found["gap"] == [False, True]
    assert_array_equal(found["eccentricity"], [0.3, np.nan])
    assert_array_equal(found["w"], [np.nan, 4])


@pytest.mark.parametrize(
    ("values", "attributes", "options"),
    [
        ([0.25, 0], {"_FillValue": [0.0]}, {}),
        (np.float32([0.25, 0.9]), {"missing_value": [-1, 0.9]}, {}),
        ([0.25, 0.9], {"missing_value": "0.9"}, {}),
        ([0.25, 0.9], {"valid_range": [0, 0.5]}, {}),
        ([0.25, 0.1], {"valid_min": 0.2}, {}),
        (np.int16([15, -9]), {"scale_factor": 0.01, "add_offset": 0.1, "_FillValue": -9}, {}),
        (np.int16([25, -32767]), {"scale_factor": 0.01}, {"fillvalue": -32767}),
    ],
)
def test_fill_values_and_packing(values, attributes, options):
    write_eccentricity(values, attributes, **options)
    assert "marked as missing" in refusal(BINARY + table())
    found = run(BINARY + table('missing = "skip"; keep = { copy = "eccentricity"; };'))
    assert found["gap"] == [False, True]
    assert_allclose(
        [found["eccentricity"], found["copy"]], [[0.25, np.nan]] * 2, 1e-15, equal_nan=True
    )


def test_a_default_of_zero_is_no_gap():
    write_eccentricity([0.25, 0], {"_FillValue": np.nan}, fillvalue=0)
    assert run(BINARY + table())["eccentricity"].tolist() == [0.25, 0]


@pytest.mark.parametrize(
    ("attributes", "cause"),
    [
        ({"scale_factor": [1, 2]}, "attribute scale_factor cannot be applied"),
        ({"missing_value": "negative"}, "attribute missing_value cannot be applied"),
        ({"_Unsigned": "true"}, "attribute _Unsigned cannot be applied"),
        ({"scale_factor": 0.01, "valid_max": 0.5}, "packed or of the unpacked"),
        ({"units": 0.01}, "not a known unit"),
    ],
)
def test_what_cannot_be_applied_is_refused(attributes, cause):
    write_eccentricity(np.int8([0]), attributes)
    assert cause in refusal(BINARY + table())


@pytest.mark.parametrize(
    ("compound", "where", "attributes"),
    [
        (True, "run/t", {"units": "Msun,Msun,day"}),
        (True, "run/t", {"UNITS": np.bytes_("Msun Msun d")}),
        (True, "run/t", {"units": ["Msun", "", "day"]}),
        (True, "run/t", {"units": np.array(("day",), [("radial_period", "S3")])}),
        (True, "run/t", {"radial_period_unit": "day"}),
        (False, "run/t/radial_period", {"Unit": ["day"]}),
    ],
)
def test_units_that_are_used(compound, where, attributes):
    write_binary(compound, where, attributes)
    assert run(table())["radial_period"].tolist() == [86400]


@pytest.mark.parametrize(
    ("compound", "where", "attributes"),
    [
        (True, "run/t", {"units": "Msun,day"}),
        (True, "run/t", {"units": '{"radial_period": "day"}'}),
        (True, "run/t", {"TUNIT3": "day"}),
        (True, "/", {"time_unit": "day"}),
        (False, "run/t", {"units": ["Msun", "Msun", "day"]}),
        (False, "run/t/radial_period", {"unit_in_cgs": 86400.0}),
    ],
)
def test_units_that_the_study_must_confirm(compound, where, attributes):
    write_binary(compound, where, attributes)
    assert "column 3 (radial_period): " in refusal(table())
    assert run(table(CONFIRMED))["radial_period"].tolist() == [86400]


def test_a_unit_of_the_table_that_changes_nothing_is_accepted():
    write_binary(True, "run/t", {"units": "Msun"})
    assert run(table())["radial_period"].tolist() == [1]


def test_attributes_of_a_compound_dataset():
    write_binary(True, "run/t", {"missing_value": 20})
    assert run(table('missing = "skip";'))["gap"] == [True]
    write_binary(True, "run/t", {"scale_factor": np.array((3,), [("mass_2", "f8")])})
    found = run(table())
    assert (found["mass_1"][0], found["mass_2"][0]) == (30, 60)
    write_binary(True, "run/t", {"scale_factor": 3})
    assert "scale_factor cannot be applied" in refusal(table())
