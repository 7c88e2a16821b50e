"""Every line that a refusal offers for exporting a table is run, and gives the same binaries."""

import os
import pickle
import re
import shutil
import sqlite3
import subprocess
import zipfile
from contextlib import closing
from pathlib import Path

import astropy.table
import bilby
import gwpy.table
import numpy as np
import pandas as pd
import pytest
import xarray as xr

ROOT = Path(__file__).parents[3]
PROGRAM = Path(os.environ.get("QKEP_PROGRAM", ROOT / "build/qkep")).resolve()
READER = PROGRAM.parent / "tests/input/qkep_dump_study"  # the program's, without MPI
# Equal masses in the first row, which pandas would rename if it took that row for a header.
FRAME = pd.DataFrame({"mass1": [30.0, 12.125], "mass2": [30.0, 8.375]})
NAMED, NUMBERED = 'mass_1 = "mass1"; mass_2 = "mass2";', "mass_1 = 1; mass_2 = 2;"
MODULES = {"pandas": pd, "numpy": np, "xarray": xr, "sqlite3": sqlite3}
MODULES |= {"astropy": astropy, "gwpy": gwpy, "bilby": bilby}


def database(path):
    with closing(sqlite3.connect(path)) as connection:
        FRAME.to_sql("events", connection, index=False)


def injections(path):
    gwpy.table.Table.from_pandas(FRAME).write(path, format="ligolw", tablename="sim_inspiral")


def posterior(path):
    priors = {name: bilby.core.prior.Uniform(1, 50) for name in FRAME}
    result = bilby.core.result.Result(
        posterior=FRAME, priors=priors, search_parameter_keys=[*FRAME]
    )
    result.save_to_file(path, outdir=".", extension="json")


def archive(path):
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("table.csv", FRAME.to_csv(index=False))


def packed_by(tool):
    def write(_):
        if not shutil.which(tool):
            pytest.skip(f"{tool} is not installed")
        FRAME.to_csv("table.csv", index=False)
        subprocess.run([tool, "table.csv"], check=True)
        Path("table.csv").unlink(missing_ok=True)

    return write


TABLE = astropy.table.Table.from_pandas(FRAME)
# The file, what writes it, its columns, and which of the lines offered is for it.
FORMATS = [
    ("plain.npy", lambda p: np.save(p, FRAME.to_numpy()), NUMBERED, 0),
    ("named.npy", lambda p: np.save(p, FRAME.to_records(index=False)), NAMED, 0),
    ("t.npz", lambda p: np.savez(p, **FRAME), NAMED, 0),
    ("named.xlsx", lambda p: FRAME.to_excel(p, index=False), NAMED, 0),
    ("plain.xlsx", lambda p: FRAME.to_excel(p, index=False, header=False), NUMBERED, 0),
    ("t.zip", archive, NAMED, 1),
    ("table.csv.gz", packed_by("gzip"), NAMED, 0),
    ("table.csv.bz2", packed_by("bzip2"), NAMED, 0),
    ("table.csv.xz", packed_by("xz"), NAMED, 0),
    ("table.csv.zst", packed_by("zstd"), NAMED, 0),
    ("t.nc", lambda p: FRAME.to_xarray().to_netcdf(p, engine="scipy"), NAMED, 0),
    ("frame.pkl", FRAME.to_pickle, NAMED, 0),
    ("dict.pkl", lambda p: Path(p).write_bytes(pickle.dumps(FRAME.to_dict("list"), 4)), NAMED, 0),
    ("t.parquet", FRAME.to_parquet, NAMED, 0),
    ("t.feather", FRAME.to_feather, NAMED, 0),
    ("t.db", database, NAMED, 0),
    ("t.fits", TABLE.write, NAMED, 0),
    ("t.vot", lambda p: TABLE.write(p, format="votable"), NAMED, 0),
    ("injections.xml", injections, NAMED, 0),
    ("t.html", TABLE.write, NAMED, 0),
    ("t.xml", lambda p: FRAME.to_xml(p, index=False), NAMED, 0),
    ("t.json", FRAME.to_json, NAMED, 0),
    ("result.json", posterior, NAMED, 1),
    ("frame.h5", lambda p: FRAME.to_hdf(p, key="events"), NAMED, 0),
]


def run(name, columns):
    Path("study.cfg").write_text(
        f'table = {{ file = "{name}"; columns = {{ {columns} }}; }}; parameters = {{ x = 0.01; }};'
    )
    return subprocess.run([READER, "study.cfg"], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("name", "write", "columns", "which"), FORMATS, ids=[f[0] for f in FORMATS]
)
def test_the_export_line_gives_the_table(name, write, columns, which, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(name)
    offer = re.search(r"(?:from it, use|first, with) (.*)", run(name, columns).stderr)[1]
    line = re.split(r", or (?:for bilby's result )?", offer)[which].replace("TABLE", "events")
    if "(" in line:
        exec(line, MODULES | {"FILE": name})
    elif shutil.which(line.split()[0]):
        subprocess.run(line.replace("FILE", name).split(), check=True)
    else:
        pytest.skip(f"{line.split()[0]} is not installed")
    (exported,) = (path for path in Path().glob("table.*") if path.name != name)
    done = run(exported, columns)
    assert done.returncode == 0, done.stderr
    found = re.findall(r"^mass_1=(\S+) mass_2=(\S+)", done.stdout, re.M)
    np.testing.assert_array_equal(np.array(found, float), FRAME)
