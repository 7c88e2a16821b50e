import os
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def test_the_wheel_holds_the_package_and_works_elsewhere(results, tmp_path):
    python = [sys.executable, "-m"]
    subprocess.run([*python, "build", "--no-isolation", "-o", tmp_path, ROOT], check=True)
    (wheel,), (sdist,) = tmp_path.glob("*.whl"), tmp_path.glob("*.tar.gz")
    with tarfile.open(sdist) as archive:
        top_level = {name.split("/")[1] for name in archive.getnames()}
    assert top_level.isdisjoint({"src", "tests", "build", "configs"})
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
        archive.extractall(tmp_path / "site")
    assert {name for name in packed if not name.endswith(".py")} == {
        "qkep/py.typed",
        "qkep/commands/report.html",
    }

    script = (
        "import importlib.metadata as m, qkep; print(qkep.__file__);"
        "raise SystemExit(m.distribution('qkep').entry_points['qkep-analyze'].load()())"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", script, "report", results["hopeless"], "-o", "report.html"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path / "site")},
        text=True,
    )
    assert Path(printed.strip()).is_relative_to(tmp_path)
    assert "<h2>Provenance</h2>" in (tmp_path / "report.html").read_text(encoding="utf-8")
