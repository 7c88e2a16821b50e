"""Result files written by the real program, and a plain h5py reading to compare with."""

import os
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from qkep.commands.main import run
from qkep.reading.source import Source
from qkep.reading.view import View
from qkep.survey import Survey

ROOT = Path(__file__).resolve().parents[2]
NAMES = ["=1+1", "-2", "@sum", "<b>$x^$ é", 'a "b", c', "plain"]
STUDIES = {
    "grid": """parameters = { total_mass = 60; mass_ratio = [1, 0.25, 0.5];
        chi_1 = { min = -0.9; max = 0.9; count = 7; }; eccentricity = [0, 0.2, 0.5, 0.8];
        semilatus_rectum = { min = 30; max = 3000; count = 6; scale = "log"; }; };""",
    # Reaches into the strong field, where some points fail and some lack an exact orbit.
    "holes": """parameters = { mass_ratio = 0.5; chi_1 = [-0.9, 0, 0.9];
        eccentricity = { min = 0; max = 0.9; count = 7; };
        x = { min = 0.005; max = 0.2; count = 12; }; }; output = { store = ["reference"]; };""",
    "sample": """parameters = { mass_ratio = { min = 0.1; max = 1; };
        eccentricity = { min = 0; max = 0.9; }; chi_1 = { min = -0.9; max = 0.9; };
        semilatus_rectum = { min = 30; max = 300; scale = "log"; };
        inclination = { min = 0; max = 3; }; };
        sampling = { method = "random"; points = 20000; };""",
    "crossed": """parameters = { mass_ratio = 1; eccentricity = { min = 0; max = 0.9; };
        chi_1 = [-0.8, -0.6, -0.4, -0.2, 0, 0.2, 0.4, 0.6, 0.8, 0.9];
        semilatus_rectum = { min = 30; max = 300; }; inclination = { min = 0; max = 3; }; };
        sampling = { method = "random"; points = 400; };""",
    "single": """name = "<script>alert(1)</script> & $x^$";
        parameters = { mass_1 = 30; mass_2 = 20; x = 0.01; eccentricity = 0.3; inclination = 1; };
        time = { orbits = 2; samples_per_orbit = 64; }; output = { lines = 2000;
        store = ["phasing", "waveform", "modes", "spectrum", "reference"]; };""",
    "lisa": """parameters = { mass_1 = 30; mass_2 = 20; eccentricity = [0.1, 0.5];
        orbital_frequency = [1e-5, 1e-4, 1e-2]; luminosity_distance = 0.01; };
        detector = { noise = "lisa"; observing_time = 1e8; };""",
    "catalogue": 'table = "catalogue.csv"; parameters = { chi_1 = [0, 0.5]; };',
    "population": 'table = "population.csv";',
    "with_snr": """parameters = { mass_1 = { min = 5; max = 50; scale = "log"; }; mass_ratio = 0.5;
        eccentricity = { min = 0; max = 0.5; }; luminosity_distance = 0.008;
        orbital_frequency = { min = 1e-5; max = 1e-3; scale = "log"; }; };
        sampling = { method = "sobol"; points = 2048; }; output = { lines = 4; };
        detector = { noise = "lisa"; observing_time = 1e8; };""",
    # The most eccentric orbits fail, and the heaviest binaries end before the last mark.
    "decaying": """parameters = { mass_1 = [10, 30, 60]; mass_2 = 10; gw_frequency = 2;
        eccentricity = [0, 0.01, 0.3, 0.5, 0.7, 0.99]; chi_1 = [-0.5, 0.5]; };
        inspiral = { mark_frequencies = [0.5, 10, 80]; nodes = 48; stop_frequency = 150; };
        output = { store = ["track"]; };""",
    "chirps": """parameters = { mass_1 = 12; mass_2 = 8; gw_frequency = 20; eccentricity = 0.2;
        cos_inclination = { min = -1; max = 1; count = 9; }; luminosity_distance = 400; };
        inspiral = { start_frequency = 20; mark_frequencies = [30]; };
        time = { duration = 8; sample_rate = 1024; align = "end"; };
        frequency = { min = 5; max = 1000; step = 0.125; };
        detector = { noise = "noise.txt"; density = "amplitude"; response = "right_angle"; };
        output = { store = ["track", "phasing", "waveform", "frequency_series", "spectrum"]; };""",
    "hopeless": """parameters = { mass_ratio = 1; eccentricity = 0.9; periastron = [1, 1.5]; };
        time = { orbits = 1; samples_per_orbit = 8; };""",
    "slow": """parameters = { mass_ratio = 1; eccentricity = { min = 0.8; max = 0.9; count = 20; };
        semilatus_rectum = { min = 100; max = 200; count = 5000; }; };
        output = { store = ["spectrum"]; lines = 2; sync_interval = 0; };""",
}


def pytest_configure(config):
    # Many studies here have failed points on purpose. A test that wants the warning asks for it.
    config.addinivalue_line("filterwarnings", "ignore::qkep.MissingWarning")


class Results:
    """`results["grid"]` is that study's file, computed when first asked for."""

    def __init__(self, folder):
        self.folder = folder
        self.program = Path(os.environ.get("QKEP_PROGRAM", ROOT / "build/qkep")).resolve()
        if not self.program.is_file():
            pytest.fail(f"{self.program} is missing: build it, or set QKEP_PROGRAM")
        rows = {"name": NAMES, "mass_1": range(10, 16), "mass_2": 5, "x": np.arange(1, 7) / 1000}
        pd.DataFrame(rows).to_csv(folder / "catalogue.csv", index=False)
        draws = np.random.default_rng(1).random((3, 3000))
        rows = {"mass_ratio": 0.1 + draws[0], "x": 0.001 + draws[1] / 100, "inclination": draws[2]}
        pd.DataFrame(rows).to_csv(folder / "population.csv", index=False)
        # As many rows as "chirps" has points, which must not make the curve a column.
        hertz = np.geomspace(5, 1000, 9)
        np.savetxt(folder / "noise.txt", np.c_[hertz, 4e-24 * np.hypot(1, (40 / hertz) ** 2)])

    def command(self, name, output):
        study = self.folder / f"{name}.cfg"
        study.write_text(STUDIES[name], encoding="utf-8")
        return [self.program, "run", study, "--quiet", "-o", output]

    def run(self, study, text):
        """Runs a test's own study, and gives the result beside it."""
        study.write_text(text, encoding="utf-8")
        output = study.with_suffix(".h5")
        subprocess.run([self.program, "run", study, "--quiet", "-o", output], check=True)
        return output

    def __getitem__(self, name):
        path = self.folder / f"{name}.h5"
        if not path.exists():
            subprocess.run(self.command(name, path), check=True)
        return path


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    return Results(tmp_path_factory.mktemp("results"))


@pytest.fixture
def stored(results):
    """A study's per-point datasets by path, with no use of the package."""

    def read(name):
        with h5py.File(results[name]) as file:
            paths = []
            file.visit(paths.append)
            groups = ("parameters/", "elements/", "diagnostics/", "reference/", "status")
            return pd.DataFrame({path: file[path][:] for path in paths if path.startswith(groups)})

    return read


@pytest.fixture
def with_parameters(results, tmp_path):
    """A copy of a study's file with more columns in /parameters, as a catalogue keeps them."""

    def copy(name, /, **columns):
        path = shutil.copy(results[name], tmp_path)
        with h5py.File(path, "r+") as file:
            for column, values in columns.items():
                file[f"parameters/{column}"] = np.broadcast_to(values, len(file["status"])) * 1.0
        return path

    return copy


@pytest.fixture
def in_blocks(results):
    """A survey read in blocks so small that a test's file is many of them."""
    return lambda name, size=37: Survey(View(Source(str(results[name])), block_size=size))


@pytest.fixture(params=["wide", "narrow", "tied"])
def awkward(request):
    """3,000 values that are hard to select from by their bits."""
    random = np.random.default_rng(2)
    return {
        "wide": random.normal(size=3000) * 10.0 ** random.integers(-300, 300, 3000),
        "narrow": 1 + random.random(3000) * 1e-13,
        "tied": random.choice([-1, -0.0, 0.0, 5e-324, 2], 3000),
    }[request.param]


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture
def analyze(capsys):
    """Runs qkep-analyze, and gives its exit status and standard error."""
    return lambda *arguments: (run([str(word) for word in arguments]), capsys.readouterr().err)
