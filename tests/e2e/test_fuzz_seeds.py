"""The fuzzer starts from studies that are valid, and that between them use every key."""

import re
from pathlib import Path

import pytest
from launch import PROGRAM, ROOT, execute

SEEDS = sorted((ROOT / "tests/fuzz/seeds/study").glob("*.cfg"))
# These seeds name no file but the two below. The fuzzer writes more for the others.
PLAIN = ("detections", "population", "precession", "sky", "spin-angles", "stability", "start")


def test_every_key_is_in_a_seed():
    table = (ROOT / "src/lib/pipeline/keys.h").read_text(encoding="utf-8")
    keys = set(re.findall(r'ROW\(\w+, (?:ALL|STUDY)[^,]*, "\w*", "(\w+)"', table))
    studies = [path.read_text(encoding="utf-8") for path in (*SEEDS, ROOT / "configs/all-keys.cfg")]
    used = re.findall(r"(\w+) *=", re.sub("#.*", "", "\n".join(studies)))
    assert len(keys) > 50
    assert keys - set(used) == set()


@pytest.mark.parametrize("name", PLAIN)
def test_a_seed_is_a_valid_study(name):
    Path("rows.csv").write_text("name,mass_1,mass_2\na,20,10\n")
    Path("noise.txt").write_text("1 1e-40\n2 1e-41\n")
    Path("study.cfg").write_bytes((ROOT / f"tests/fuzz/seeds/study/{name}.cfg").read_bytes())
    assert "points" in execute([PROGRAM.parent / "tests/input/qkep_dump_study", "study.cfg"]).stdout
