"""The guide's population, from its table to the share of detections that are eccentric."""

import re
import shlex
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

import qkep
from qkep.commands.main import run

ROOT = Path(__file__).resolve().parents[2]
GUIDE = (ROOT / "docs/guide.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def cluster(results, tmp_path_factory):
    path, study = tmp_path_factory.mktemp("cluster") / "cluster.h5", ROOT / "configs/cluster.cfg"
    subprocess.run([results.program, "run", study, "--quiet", "-o", path], check=True)
    return path


def test_the_share_and_its_bounds(cluster):
    detections = qkep.open(cluster).weighted("weight").select(detector_snr_et=slice(12, None))
    with pytest.warns(qkep.MissingWarning, match="born_above.*ends_below.*beyond_model"):
        share = detections.fraction("mark_eccentricity_10Hz", above=0.05)
    assert share["weight_sum"] + share["missing_weight"] == pytest.approx(74_400, abs=50)
    assert share["undecided_weight"] == pytest.approx(303, abs=0.5)
    found = [share[name].item() for name in ("fraction", "at_least", "at_most")]
    assert [float(f"{value:.2g}") for value in found] == [0.079, 0.075, 0.12]

    with h5py.File(cluster) as file:
        e, snr = file["inspiral/mark_eccentricity"][:, 0], file["detection/detector_snr"][:, 0]
        weight = file["parameters/weight"][:]
    passes, fails = weight[(snr >= 12) & (e >= 0.05)].sum(), weight[(snr >= 12) & (e < 0.05)].sum()
    possible = weight[~(snr < 12)].sum()
    expected = [passes / (passes + fails), passes / possible, 1 - fails / possible]
    np.testing.assert_allclose(found, expected, rtol=1e-12)


def test_the_guide_s_command_prints_what_the_guide_says(cluster, monkeypatch, capsys):
    command, printed = re.search(
        r"^qkep-analyze (plot cluster\.h5 .*?)\n```\n\n```text\n(.*?)```", GUIDE, re.M | re.S
    ).groups()
    monkeypatch.chdir(cluster.parent)
    assert run(shlex.split(command)) == 0
    assert tuple(capsys.readouterr()) == (printed, "")
    assert Path(command.split()[-1]).read_bytes().startswith(b"\x89PNG")
