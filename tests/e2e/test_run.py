"""Whole runs: what is in the file, and that it does not depend on how it was made."""

import csv
import os
import pty
import re
import select
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from launch import (
    ENVIRONMENT,
    HANG,
    ROOT,
    SLOW,
    assert_identical,
    column,
    command,
    datasets,
    execute,
    qkep,
    study,
)

EVERYTHING = """
parameters = { total_mass = 60; mass_ratio = [0.3, 2]; luminosity_distance = 1; inclination = 1;
  semilatus_rectum = [2.5, 15, 200]; chi_1 = { min = -1; max = 1; count = 3; };
  eccentricity = [0, 0.3, 0.6]; };
time = { orbits = 2.5; samples_per_orbit = 111; };
detector = { noise = "noise.txt"; density = "amplitude"; observing_time = 10; };
output = { store = ["phasing", "waveform", "reference", "modes", "spectrum"]; lines = 8; };
"""
STUDIES = {
    "everything": EVERYTHING,
    "fewer points than ranks": """parameters = { mass_ratio = 1; x = [0.01, 0.02]; };
        time = { orbits = 1; samples_per_orbit = 10; };""",
    "series longer than a round": """parameters = { mass_ratio = 1; x = [0.01, 0.9, 0.05];
        eccentricity = 0.7; }; time = { orbits = 600; samples_per_orbit = 1000; };
        output = { store = ["waveform", "reference"]; };""",
    "catalogue and sample": """table = "rows.csv"; sampling = { method = "latin_hypercube";
        points = 7; seed = 3; }; parameters = { eccentricity = { min = 0; max = 0.8; }; };
        output = { store = ["spectrum"]; };""",
}


@pytest.fixture(autouse=True)
def inputs(in_own_folder):
    Path("noise.txt").write_text("0.001 1e-22\n1e5 1e-22\n")
    rows = [f"Böhm {k},{k},{0.001 * k}" for k in range(1, 21)]
    Path("rows.csv").write_text("\n".join(["name,mass_ratio,x", *rows]), encoding="utf-8")


@pytest.mark.parametrize("name", STUDIES)
def test_datasets_do_not_depend_on_the_ranks(name):
    qkep("run", study(STUDIES[name]), "-o", "alone.h5")
    expected = datasets("alone.h5")
    assert expected["status"].all()
    for ranks in (2, 5, 32) if name == "everything" else (2, 5):
        qkep("run", "study.cfg", "-o", "team.h5", "--overwrite", ranks=ranks)
        assert_identical("team.h5", expected)


def test_file_is_described_and_opens_everywhere():
    summary = qkep("run", study(EVERYTHING), ranks=2).stdout
    data = datasets("study.h5")
    status = data["status"]
    with h5py.File("study.h5") as file:
        assert (file.attrs["format_version"], file.attrs["ranks"]) == (1, 2)
        assert file.attrs["study"] == EVERYTHING
        for name in data:
            assert {"units", "long_name"} <= set(file[name].attrs)
            assert file[name].is_scale or all(len(axis) == 1 for axis in file[name].dims)
        meanings = file["status"].attrs["flag_meanings"].split()
        axes = file["grid"].attrs["axes"].split()
        groups = [name for name in file if isinstance(file[name], h5py.Group)]
        Path("again.cfg").write_text(file.attrs["study_resolved"])
    for group in groups:
        with xarray.open_dataset("study.h5", group=group, engine="h5netcdf") as opened:
            assert group == "grid" or opened.sizes["point"] == 54
    assert "h_6_6" in execute(["h5dump", "-H", "study.h5"]).stdout

    mesh = np.meshgrid(*[data[f"grid/{axis}"] for axis in axes], indexing="ij")
    assert axes == ["mass_ratio", "semilatus_rectum", "chi_1", "eccentricity"]
    for axis, values in zip(axes, mesh, strict=True):
        assert np.array_equal(values.ravel(), data[f"parameters/{axis}"])

    assert {1, 2} < set(status)
    for code in set(status):
        assert re.search(rf"{meanings[code]} +{(status == code).sum()} ", summary)
    for name, values in data.items():
        if name.split("/")[0] in (
            "elements",
            "diagnostics",
            "time",
            "phasing",
            "waveform",
            "modes",
        ):
            assert np.isfinite(values[status < 3]).all()
            assert np.isnan(values[status >= 3]).all()
    errors = abs(data["reference/advance_error"][data["reference/status"] == 1])
    median, worst = map(float, re.search(r"median (\S+), worst (\S+)", summary).groups())
    assert (median, worst) == pytest.approx((np.median(errors), errors.max()), rel=6e-3)
    assert re.search(rf"drifting +{data['spectrum/drifting'].sum()} ", summary)

    qkep("run", "again.cfg", "-o", "again.h5")
    assert_identical("again.h5", data)


@pytest.mark.parametrize("kernel", ["scalar", "portable", ""])
def test_physical_series_meet_the_reference_values(kernel):
    """Case 2 of the reference data, with masses, a distance and a sample rate."""
    with (ROOT / "tests/data/samples.csv").open() as file:
        row = [row for row in csv.DictReader(file) if row["case"] == "2"][5]
    metres = 60 * 1.3271244e20 / 299792458**2
    step = float(row["t"]) / 300_000 * metres / 299792458  # in the second piece of the series
    text = f"""parameters = {{ mass_1 = 40; mass_2 = 20; chi_1 = 0.9; chi_2 = 0.9; x = 0.02;
        eccentricity = 0.3; inclination = 0.7; mean_anomaly = 0.4; periastron_angle = 1.1;
        luminosity_distance = 100; }};
        time = {{ duration = {step * 300_000.5!r}; sample_rate = {1 / step!r}; }};"""
    qkep("run", study(text), env={"QKEP_SIMD": kernel})
    data = datasets("study.h5")
    assert np.array_equal(data["sample"], np.arange(300_001))
    assert data["time/step_seconds"][0] == pytest.approx(step, rel=1e-14, abs=0)
    for name in ("r", "r_dot", "phi", "phi_dot"):
        assert data[f"phasing/{name}"][0, -1] == pytest.approx(float(row[name]), rel=1e-9, abs=0)
    for name in ("h_plus", "h_cross"):
        expected = float(row[name]) * metres / 3.085677581491367e24
        assert data[f"waveform/{name}"][0, -1] == pytest.approx(expected, rel=1e-9, abs=0)


def test_single_precision_and_chosen_modes():
    qkep("run", study(EVERYTHING), "-o", "double.h5")
    chosen = 'lines = 8; precision = "single"; modes = ([2, 2], [3, 3]);'
    qkep("run", study(EVERYTHING.replace("lines = 8;", chosen).replace('"phasing", ', "")))
    single, double = datasets("study.h5"), datasets("double.h5")
    assert [name for name in single if "modes" in name] == ["modes/h_2_2", "modes/h_3_3"]
    for name, kind in [("waveform/h_cross", np.float32), ("modes/h_3_3", np.complex64)]:
        assert single[name].dtype == kind
        assert np.array_equal(single[name], double[name].astype(kind), equal_nan=True)


def test_stored_lines_resum_to_stored_modes_and_give_the_snr():
    qkep("run", study(EVERYTHING.replace("lines = 8", "lines = 4000").replace("= 10;", "= 1e7;")))
    data = {name: values[-2] for name, values in datasets("study.h5").items() if len(values) == 54}
    ell, m, amplitude = (data[f"spectrum/{name}"] for name in ("l", "m", "amplitude"))
    times = np.arange(278)[:, None] * data["time/step_seconds"]
    angle = data["spectrum/phase"] - 2 * np.pi * data["spectrum/frequency_hz"] * times
    summed = (amplitude * np.exp(1j * angle))[:, (ell == 2) & (m == 2)].sum(axis=1)
    assert abs(summed - data["modes/h_2_2"]).max() < 1e-7 * abs(summed).max()
    white = np.sqrt(1e7 * 2 * (amplitude**2).sum() / (2 * np.pi)) / 1e-22
    assert data["spectrum/snr"] == pytest.approx(white, rel=1e-6)


def test_the_summary_counts_sources_outside_the_curve():
    Path("noise.txt").write_text("30 1e-22\n1e5 1e-22\n")
    summary = qkep("run", study(EVERYTHING)).stdout
    outside = (column("study.h5", "spectrum/snr") == 0).sum()
    assert 0 < outside < (column("study.h5", "spectrum/status") == 1).sum()
    assert re.search(rf"outside_curve +{outside} ", summary)


def test_defaults_and_notes_are_recorded():
    Path("rows.csv").write_text("mass_ratio,x,chi_1,colour,weight\n1,0.01,0.5,red,3\n")
    printed = qkep("run", study('table = "rows.csv"; parameters = { inclination = 1; };')).stderr
    with h5py.File("study.h5") as file:
        defaults, notes = file.attrs["defaults"], file.attrs["notes"]
    assert {"chi_2", "eccentricity"} <= set(defaults.split())
    assert not {"chi_1", "inclination", "x"} & set(defaults.split())
    assert "colour" in notes
    assert printed == "".join(f"qkep: note: {line}\n" for line in notes.splitlines())
    report = qkep("info", "study.h5").stdout
    assert f"defaults        {defaults}\n" in report
    assert f"notes           {notes.splitlines()[0]}\n" in report


def test_catalogue_names_follow_their_rows():
    qkep("run", study(STUDIES["catalogue and sample"]), ranks=3)
    data = datasets("study.h5")
    names = [name.decode() for name in data["parameters/name"]]
    assert names == [f"Böhm {ratio:.0f}" for ratio in data["parameters/mass_ratio"]]
    assert np.array_equal(data["parameters/mass_ratio"], np.repeat(np.arange(1, 21), 7))


def test_hints_align_the_datasets():
    text = """parameters = { mass_ratio = 1; x = { min = 0.001; max = 0.01; count = 300; }; };
        time = { orbits = 2; samples_per_orbit = 256; };
        output = { hints = { striping_factor = 4; striping_unit = 1048576; }; };"""
    qkep("run", study(text), ranks=2)
    with h5py.File("study.h5") as file:
        assert file["waveform/h_plus"].id.get_offset() % 2**20 == 0
        assert file["phasing/r"].id.get_offset() % 2**20 == 0


@pytest.mark.parametrize("library", ["ompio", "^ompio"])
def test_awkward_paths(library):
    path = Path("a b:c", "d" * 200, "e" * 100 + ":f.h5")
    path.parent.mkdir(parents=True)
    text = "parameters = { mass_ratio = 1; x = 0.01; }; output = { hints = { cb_nodes = 1; }; };"
    qkep("run", study(text), "-o", path, ranks=2, env={"OMPI_MCA_io": library})
    assert list(path.parent.iterdir()) == [path]
    assert column(path, "status") == [1]


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_terminal_gets_a_bar_and_a_log_does_not(ranks):
    arguments = ["run", study(SLOW), "--overwrite", "--max-time", "1h"]
    screen, terminal = pty.openpty()
    environment = {**ENVIRONMENT, "TERM": "xterm"}
    words = command(arguments, ranks)
    with subprocess.Popen(words, stderr=terminal, stdout=terminal, env=environment) as process:
        os.close(terminal)
        shown = b""
        try:
            while b"left" not in shown:
                assert select.select([screen], [], [], HANG)[0], shown
                shown += os.read(screen, 1000)
        finally:
            process.terminate()
    os.close(screen)
    assert re.search(rb"\r\[#* +\] +[\d.]+%", shown)
    with subprocess.Popen(words, stderr=subprocess.PIPE, env=environment) as process:
        line = next(line for line in process.stderr if b"points" in line)  # MPI may speak first
        process.terminate()
    assert re.fullmatch(rb"qkep: \d+ of 100000 points \([\d.]+%\), .* left\n", line)
