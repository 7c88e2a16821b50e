"""The manual's first steps, as they are printed."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from launch import ROOT, column, qkep, study

from qkep.commands.main import main

GUIDE = (ROOT / "docs/guide.md").read_text()
README = (ROOT / "README.md").read_text()
STEPS = re.findall(r"^jobs/local\.sh (\S+)\nqkep-analyze (.*)", GUIDE, re.MULTILINE)


def test_every_question_has_a_study():
    assert len(STEPS) == GUIDE.count("\njobs/local.sh")
    assert all("jobs/local.sh" in section for section in GUIDE.split("\n## ")[1:])


@pytest.mark.parametrize(("name", "analysis"), STEPS, ids=[name for name, _ in STEPS])
def test_a_small_run_gives_the_figure(name, analysis, monkeypatch):
    shutil.copytree(ROOT / "configs", "configs")
    Path("my-study.cfg").write_text(re.search(r"```\n(parameters.*?)```", GUIDE, re.DOTALL)[1])
    small = re.sub(r"count = \d+", "count = 2", Path(name).read_text())
    Path(name).write_text(re.sub(r"points = \d+", "points = 4", small))
    qkep("run", name)
    words = shlex.split(re.sub(r"--point \d+", "--point 3", analysis))
    assert np.isin(column(words[1], "status"), (1, 2)).mean() >= 0.5
    monkeypatch.setattr("sys.argv", ["qkep-analyze", *words])
    assert main() == 0
    assert Path(words[-1]).stat().st_size > 10_000


def test_the_readme_s_examples_run():
    Path("example.py").write_text(re.search(r"```python\n(.*?)```", README, re.DOTALL)[1])
    runpy.run_path("example.py")
    strain = plt.gca().lines[0].get_ydata()
    assert abs(strain[-1]) < 1e-3 * abs(strain).max()  # it has rung down
    assert Path("waveform.png").exists()
    words = re.search(r"^build/qkep (point .*)", README, re.MULTILINE)[1].split()
    assert qkep(*words).stdout.startswith("status: ok")


def test_the_training_set_loads_as_printed():
    text = (ROOT / "configs/training-set.cfg").read_text()
    qkep("run", study(re.sub(r"points = \d+", "points = 3", text)))
    names = {}
    exec(re.search(r"```python\n(.*?)```", GUIDE, re.DOTALL)[1], names)
    assert names["strain"].shape == (3, 2, 4 * 2048)
    assert names["eccentricity"].shape == (3,)


def printed_in_the_manual(pattern):
    return [
        pytest.param(found, id=page.stem)
        for page in sorted((ROOT / "docs").glob("*.md"))
        for found in re.findall(pattern, page.read_text(), re.MULTILINE | re.DOTALL)
    ]


@pytest.mark.parametrize("words", printed_in_the_manual(r"^qkep (point .*?[^\\])$"))
def test_each_single_binary_of_the_manual_has_an_orbit(words):
    printed = qkep(*shlex.split(words.replace("\\\n", ""))).stdout
    assert printed.startswith(("status: ok", "status: strong_field"))


# A whole study begins with its name or its parameters, and has a mass among them.
WHOLE_STUDY = r"^```\n((?:name|parameters) +=[^`]*?mass[^`]*?)^```"


@pytest.mark.parametrize("text", printed_in_the_manual(WHOLE_STUDY))
def test_each_study_of_the_manual_runs(text):
    small = re.sub(r"points = \d+", "points = 2", re.sub(r"count = \d+", "count = 2", text))
    qkep("run", study(small), "-o", "out.h5")
    assert np.isin(column("out.h5", "status"), (1, 2)).all()
