"""The package as pip installs it, used from outside the checkout."""

import importlib.metadata
import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
OWN_LICENCE = "MIT", {"LICENSE": (ROOT / "LICENSE").read_text()}
WAVEFORM = """if True:
    import qkep
    binary = dict(mass_1=30, mass_2=20, eccentricity=0.3, gw_frequency=20, merger=True)
    spins = dict(precession=True, chi_1_x=0.5, chi_1=0.3, chi_2_y=-0.4)
    view = dict(detectors=["H1", "L1"], ra=1.2, dec=-0.4, luminosity_distance=400, inclination=1)
    h = qkep.strain(4096, **binary, **spins, **view)
    print(qkep.__file__, h.t.size, float(abs(h.strain).max()) * 1e21, sep="\\n")
    maps = open("/proc/self/maps").read().splitlines()
    print(*{line.split(maxsplit=5)[-1] for line in maps if "libgsl" in line}, sep="\\n")"""
# The paths of this interpreter's own qkep must not reach the new environments.
ENVIRONMENT = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "QKEP_LIBRARY")}


def output_of(*command, cwd=None, **variables):
    done = subprocess.run(
        command, cwd=cwd, env=ENVIRONMENT | variables, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def install(tmp_path):
    """Into a new environment, which borrows this one's other packages so as to need no network."""

    def install(source, **variables):
        output_of(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
        (site,) = tmp_path.glob("venv/lib/*/site-packages")
        (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        python = tmp_path / "venv/bin/python"
        options = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"]
        output_of(python, "-m", "pip", "install", *options, source, cwd=tmp_path, **variables)
        return python

    return install


def assert_computes(python, tmp_path):
    """Returns the files of GSL that it loaded."""
    path, samples, peak, *gsl = output_of(python, "-c", WAVEFORM, cwd=tmp_path).splitlines()
    here = output_of(sys.executable, "-c", WAVEFORM).splitlines()
    assert Path(path).is_relative_to(tmp_path)
    assert (samples, float(peak)) == (here[1], pytest.approx(float(here[2]), rel=1e-9))
    return gsl


def licences(tmp_path):
    """The installed package's licence, and the text of each file, which it must have declared."""
    (folder,) = tmp_path.glob("venv/lib/*/site-packages/qkep-*.dist-info")
    metadata = importlib.metadata.PathDistribution(folder).metadata
    texts = {path.name: path.read_text() for path in (folder / "licenses").iterdir()}
    assert sorted(metadata.get_all("License-File")) == sorted(texts)
    return metadata["License-Expression"], texts


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """The unpacked source archive."""
    folder = tmp_path_factory.mktemp("sources")
    output_of(sys.executable, "-m", "build", "--sdist", "--no-isolation", "-o", folder, ROOT)
    (sdist,) = folder.glob("*.tar.gz")
    with tarfile.open(sdist) as archive:
        assert not [n for n in archive.getnames() if n.endswith((".so", ".h5", ".pyc", ".cfg"))]
    output_of("tar", "xf", sdist, cwd=folder)
    return folder / sdist.name.removesuffix(".tar.gz")


def test_the_wheel_carries_what_it_needs(install, tmp_path):
    output_of(ROOT / "jobs/wheel.sh", tmp_path, PYTHON=sys.executable)
    (wheel,) = tmp_path.glob("qkep-*-py3-none-manylinux*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert {n for n in names if n.startswith("qkep/") and not n.endswith((".py", "/"))} == {
        "qkep/py.typed",
        "qkep/commands/report.html",
        "qkep/library/libqkep.so",
    }
    gsl = assert_computes(install(wheel), tmp_path)
    assert gsl
    assert all(Path(file).is_relative_to(tmp_path) for file in gsl)
    expression, texts = licences(tmp_path)
    assert expression == "MIT AND GPL-3.0-or-later"
    assert texts.pop("COPYING.GSL").split()[:6] == [
        "GNU",
        "GENERAL",
        "PUBLIC",
        "LICENSE",
        "Version",
        "3,",
    ]
    assert ("MIT", texts) == OWN_LICENCE


def test_a_git_url_builds_the_library(install, sources, tmp_path):
    """The repository lacks the program's sources, so nothing can ask for MPI or HDF5."""
    repository = shutil.copytree(sources, tmp_path / "repository")
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Sources"]):
        output_of(*git, *arguments)
    assert_computes(install(f"git+{repository.as_uri()}"), tmp_path)
    assert licences(tmp_path) == OWN_LICENCE  # it links to the system's GSL, and carries none


@pytest.mark.parametrize(
    "lacking",
    [{"CC": "/no/compiler"}, {"CMAKE_ARGS": "-DCMAKE_DISABLE_FIND_PACKAGE_GSL=ON"}],
)
def test_without_a_compiler_or_gsl_it_still_analyses(install, sources, results, tmp_path, lacking):
    python = install(sources, **lacking)
    assert licences(tmp_path) == OWN_LICENCE
    report = ["report", results["hopeless"], "-o", "report.html"]
    output_of(python.with_name("qkep-analyze"), *report, cwd=tmp_path)
    assert "<h2>Provenance</h2>" in (tmp_path / "report.html").read_text(encoding="utf-8")
    script = "import qkep, qkep.pycbc\ntry: qkep.solve(x=0.01)\nexcept qkep.Error as e: print(e)"
    assert "Install a C compiler and GSL" in output_of(python, "-c", script, cwd=tmp_path)
