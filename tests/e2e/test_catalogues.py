"""Catalogues in the layouts that others publish, with invented values, run under MPI."""

import re
import resource
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from launch import ENVIRONMENT, PROGRAM, ROOT, column, qkep, study
from numpy.testing import assert_allclose, assert_array_equal

SOLAR_KM = 1.4766250380501247
MISSING_INPUT = 10


def run(text, ranks=2):
    """The result's parameters and status, and what was printed."""
    done = qkep("run", study(text), "-o", "out.h5", "--overwrite", ranks=ranks)
    with h5py.File("out.h5") as file:
        found = {name: dataset[:] for name, dataset in file["parameters"].items()}
        return {**found, "status": file["status"][:]}, done.stdout + done.stderr


def refusal(text):
    return qkep("check", study(text), status=2).stderr


def recipe(name):
    """The study under a heading of the manual."""
    manual = (ROOT / "docs/catalogues.md").read_text()
    return re.search(rf"^### {name}\n.*?^```\n(.*?)^```", manual, re.M | re.S)[1]


def test_event_list_with_gaps():
    Path("events.csv").write_text(
        "name,mass_1_source,mass_1_source_lower,mass_2_source,luminosity_distance,chi_eff,"
        "chirp_mass_source,chirp_mass,redshift,far\n"
        "EV1,,,,,,,,,1e-5\nEV2,30,-2,20,3000,-0.1,21,,0.5,\nEV3,9,-1,7,500,,7,,0.1,2\n"
    )
    found, printed = run(recipe("GWOSC"))
    assert found["name"].tolist() == [b"EV1", b"EV2", b"EV3"]
    assert (found["status"] == MISSING_INPUT).tolist() == [True, False, True]
    assert (found["mass_1"][1], found["mass_2"][1], found["chi_2"][1]) == (45, 30, -0.1)
    assert found["luminosity_distance"][1] == 3000
    assert np.isnan(column("out.h5", "elements/n")[[0, 2]]).all()
    assert "missing_input" in printed


def test_template_bank_streams_in_blocks():
    rows = 10_000
    values = np.random.default_rng(1).uniform(0.1, 0.9, (4, rows)).astype("f4")
    hashes = np.arange(rows) - 2**62 + 1
    with h5py.File("bank.hdf", "w") as file:
        for name, data in zip(["mass1", "mass2", "spin1z", "spin2z"], values, strict=True):
            file.create_dataset(name, data=data, compression="gzip")
        file["f_lower"] = np.zeros(rows, "f4")
        file["template_hash"] = hashes
        file["notes"] = [1, 2]
    found, _ = run(recipe("PyCBC"), ranks=3)
    assert_array_equal([found[name] for name in ("mass_1", "mass_2", "chi_1", "chi_2")], values)
    assert_array_equal(found["template_hash"], hashes)
    assert (column("out.h5", "diagnostics/orbital_frequency") == 10).all()
    qkep("run", "study.cfg", "-o", "out.h5", "--resume")


def test_rows_of_types_and_units_above_the_header():
    Path("BSE_Double_Compact_Objects.csv").write_text(
        " INT ,       FLOAT     ,     FLOAT      , FLOAT, FLOAT, BOOL\n"
        "  -  ,        AU       ,       -        , Msol , Msol , State\n"
        " SEED,SemiMajorAxis@DCO,Eccentricity@DCO,Mass_1,Mass_2,Merges\n"
        "   17,     4.500000e+01,    3.000000e-01,  12.0,   9.0,0\n"
    )
    found, _ = run(recipe("COMPAS"))
    assert_allclose(column("out.h5", "elements/a_r"), 45 * 149597870.7 / (21 * SOLAR_KM), 1e-12)
    assert found["SEED"].tolist() == [17]


def test_population_with_an_index_and_no_units():
    Path("cosmic.csv").write_text(",mass_1,dm,mass_2,dm,porb,ecc\n9,0.7,0,0.6,0,2.5,0.4\n")
    found, _ = run(recipe("COSMIC").replace("?", "day"))
    assert (found["radial_period"][0], found["eccentricity"][0]) == (216000, 0.4)


def test_pulsar_table():
    Path("pulsars.txt").write_text(
        "PSRJ PB A1 ECC MP MC DIST\nJ0001+01 0.25 2.1 0.6 1.44 1.39 5\nJ0002-02 1.5 3.3 * 1.3 * 1\n"
    )
    found, _ = run(recipe("Pulsars"))
    assert found["status"].tolist() == [1, MISSING_INPUT]
    assert_allclose(found["luminosity_distance"], [0.005, 0.001], 1e-15)
    mean_motion, mass = 2 * np.pi / 21600, 2.83 * SOLAR_KM / 299792.458
    advance = 3 * mean_motion ** (5 / 3) * mass ** (2 / 3) / (1 - 0.6**2)
    rate = column("out.h5", "diagnostics/advance_rate")[0]
    assert_allclose(rate, np.degrees(advance) * 365.25 * 86400, 1e-4)


def test_injections_run_from_the_block_that_the_refusal_prints():
    Path("found.dat").write_text(
        "id\tinclination\tdistance\tmass1\tmass2\tspin1z\n2\t1\t40\t2\t1\t0.2\n"
    )
    size = "parameters = { gw_frequency = 20; };"
    message = refusal(size + 'table = "found.dat";')
    found, _ = run(size + message[message.index("table = {") :].replace('"?"', '"Mpc"'))
    assert [found[name][0] for name in ("luminosity_distance", "mass_2", "chi_1")] == [40, 1, 0.2]


def test_ecsv_units():
    Path("sources.ecsv").write_text(
        "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: label, datatype: string}\n"
        "# - {name: f_GW, unit: mHz, datatype: float64}\n# - {name: m, unit: solMass}\n"
        "# - {name: i, unit: deg}\n# - {name: dist, unit: pc}\n# meta: !!omap\n"
        "# - __serialized_columns__:\n#     i:\n#       unit: *id001\n"
        'label f_GW m i dist\n"AB Cde" 4.0 0.5 30.0 2000.0\n'
    )
    found, _ = run("""table = { file = "sources.ecsv"; columns = { name = "label"; mass_1 = "m";
        mass_2 = "m"; gw_frequency = "f_GW";
        inclination = "i"; luminosity_distance = "dist"; }; };""")
    names = ["orbital_frequency", "inclination", "luminosity_distance"]
    assert_allclose([found[name][0] for name in names], [2e-3, np.pi / 6, 2e-3], 1e-15)


def test_compound_dataset_with_units_and_texts():
    fields = [("name", h5py.string_dtype()), ("mass_ratio", ">f4"), ("inclination", "i2")]
    fields += [("kind", "S3"), ("bound", "?"), ("id", "u8")]
    rows = [("α", 0.5, 90, b"BBH", True, 2**64 - 1), ("b", np.nan, 0, b"NS", False, 3)]
    with h5py.File("table.h5", "w") as file:
        file["run/binaries"] = np.array(rows, fields)
        meta = [b"datatype:", b"- {name: inclination, unit: deg, datatype: int16}"]
        file["run/binaries.__table_column_meta__"] = np.array(meta)
    text = """parameters = { x = 0.01; };
        table = { file = "table.h5"; keep = ["kind", "bound", "id"]; %s };"""
    assert "mass_ratio[1] (mass_ratio): the value is NaN" in refusal(text % "")
    found, _ = run(text % 'dataset = "run/binaries"; missing = "skip";')
    assert found["status"].tolist() == [1, MISSING_INPUT]
    assert_allclose(found["inclination"], [np.pi / 2, 0], 1e-15)
    assert found["name"][0].decode() == "α"
    assert found["kind"].tolist() == [b"BBH", b"NS"]
    assert found["bound"].tolist() == [1, 0]
    assert found["id"].tolist() == [b"18446744073709551615", b"3"]


def test_faults_of_hdf5_files():
    with h5py.File("table.h5", "w") as file:
        file["uneven/mass_ratio"], file["uneven/x"] = [1, 2], [0.1]
        file["wide/mass_ratio"], file["wide/x"] = [[1, 2]], [b"a"]
        file["timed/mass_ratio"], file["timed/x"] = [1], [0.1]
        file["timed/x"].attrs["units"] = "Myr"
        file.create_group("frame").attrs["pandas_type"] = "frame"
    for keys, cause in [
        ("", "name the table with group or dataset; it holds frame, timed, uneven, wide"),
        ('group = "absent";', 'no group or dataset "absent"'),
        ('group = "uneven";', "it has 1 rows, but mass_ratio has 2"),
        ('group = "wide";', "it has 2 dimensions"),
        ('group = "wide";', "it holds text"),
        ('group = "timed";', "'Myr', which is a time"),
        ('dataset = "timed/x";', "has no named columns"),
        ('group = "frame";', 'pandas.read_hdf(FILE, "frame").to_csv('),
    ]:
        assert cause in refusal(f'table = {{ file = "table.h5"; {keys} }};')
    Path("cut.h5").write_bytes(Path("table.h5").read_bytes()[:900])
    assert "cut short" in refusal('table = "cut.h5";')


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("mass_1,mass_2,a_1,tilt_1\n30,20,0.6,2.5", {"chi_1": -0.4806861693}),
        ("chirp_mass,mass_1_source,mass_2_source,redshift\n31.9,30,20,0.5", {"mass_1": 45}),
        ("mass_1,mass_2,total_mass,mass_ratio\n30,15,45,0.5", {"mass_2": 15}),
    ],
)
def test_tables_that_need_no_columns(table, expected):
    Path("rows.csv").write_text(table)
    found, _ = run('table = "rows.csv"; parameters = { x = 0.01; };', ranks=0)
    assert {name: found[name][0] for name in expected} == pytest.approx(expected, rel=1e-9)


def test_shipped_catalogue():
    qkep("run", ROOT / "configs/catalogue.cfg", ranks=2)
    table = pd.read_csv(ROOT / "configs/catalogue.csv", skiprows=[0, 2])
    assert_array_equal(column("catalogue.h5", "parameters/weight"), table["weight"])
    assert_allclose(column("catalogue.h5", "parameters/mass_2"), table["m2"] * (1 + table["z"]))
    assert_array_equal(column("catalogue.h5", "spectrum/snr") > 0, table["porb"].notna())


def test_defaults_are_named_however_many_columns_are_ignored():
    headings = [f"long_descriptive_column_{k}" for k in range(40)]
    Path("wide.csv").write_text(",".join(["q", *headings, "late-chi1z"]) + "\n1" + ",0" * 41)
    text = 'parameters = { x = 0.01; chi_2 = 0; }; table = { file = "wide.csv"; %s };'
    assert "(late-chi1z)" in refusal(text % "")
    _, printed = run(text % 'columns = { mass_ratio = "q"; };', ranks=0)
    with h5py.File("out.h5") as file:
        assert file.attrs["defaults"].split()[:2] == ["chi_1", "kappa_1"]
        for notes in (printed, file.attrs["notes"]):
            assert "these take their defaults: chi_1 = 0, kappa_1 = 1" in notes
            assert "may hold one of those: late-chi1z" in notes


def test_the_response_and_sources_outside_the_curve_are_not_silent():
    Path("asd.txt").write_text("10 1e-22\n100 4e-24\n1000 6e-24\n")
    text = """parameters = { mass_1 = 1.4; mass_2 = 1.4; orbital_frequency = [20, 1e-3, 2e-3];
        luminosity_distance = 40; };
        detector = { noise = "asd.txt"; density = "amplitude"; observing_time = 10; %s };"""
    _, printed = run(text % "", ranks=0)
    averaged = column("out.h5", "spectrum/snr")
    assert "√5" in printed
    assert re.search(r"\b2\b.*outside|outside.*\b2\b", printed)
    _, printed = run(text % 'response = "right_angle";', ranks=0)
    assert "√5" not in printed
    assert_allclose(column("out.h5", "spectrum/snr"), [averaged[0] / np.sqrt(5), 0, 0], 1e-12)


def test_the_manual_reads_a_result_without_h5netcdf(monkeypatch):
    qkep("run", ROOT / "configs/quickstart.cfg")
    example = re.search(r"```python\n(.*?)```", (ROOT / "docs/result-file.md").read_text(), re.S)
    monkeypatch.setitem(sys.modules, "h5netcdf", None)
    names = {}
    exec(example[1], names)
    assert_array_equal(names["elements"]["n"], column("quickstart.h5", "elements/n"))


def test_a_million_values_in_little_memory_do_not_crash():
    values = ", ".join(["0.5"] * 10**6)
    name = study(f"parameters = {{ mass_ratio = 1; x = 0.01; chi_1 = [{values}]; }};")
    for megabytes in range(100, 400, 25):
        limit = (megabytes << 20,) * 2
        done = subprocess.run(
            [PROGRAM, "check", name],
            capture_output=True,
            text=True,
            env=ENVIRONMENT,
            preexec_fn=lambda limit=limit: resource.setrlimit(resource.RLIMIT_AS, limit),
            check=False,
        )
        assert done.returncode == 0 or (done.returncode in (1, 2) and "memory" in done.stderr)
        if done.returncode == 0:
            break
    assert "1000000" in done.stdout


def test_an_older_file_whose_table_now_means_more_resumes_through_columns():
    Path("study.h5").write_bytes((ROOT / "tests/data/format-1-catalogue.h5").read_bytes())
    rows = "30,20,0.3,0.1\n31,20,0.4,0.1\n32,20,0.5,0.1\n"
    Path("rows.csv").write_text("mass_1,mass_2,redshift,chi_eff\n" + rows)
    text = 'table = {{ file = "rows.csv"; columns = {{ mass_1 = 1; mass_2 = "mass_2"; {} }}; }};'
    text += "parameters = {{ x = 0.01; }};"
    refusal = qkep("run", study(text.format('redshift = "redshift";')), "--resume", status=2).stderr
    assert "table_columns" in refusal
    assert "Resuming after 1 " in qkep("run", study(text.format("")), "--resume").stdout
    assert column("study.h5", "parameters/mass_1").tolist() == [30, 31, 32]
    assert column("study.h5", "status").tolist() == [1, 1, 1]
