"""Every column has a typeset label with its unit."""

import re
from pathlib import Path

import pytest
from matplotlib.mathtext import MathTextParser

import qkep
from qkep.figures.labels import quantity, unit_label, with_units
from qkep.library.loading import rows_of
from qkep.reading.columns import POINT, ROW, STRAIN
from qkep.reading.derived import RECIPES

SOURCES = Path(__file__).resolve().parents[2] / "src"
# The start of a qk_column: its group, name, unit and description. The library lists only the
# columns of one setup, and none that the program adds, so the tables are read in the source.
COLUMN = re.compile(r'\{\s*"([a-z_]+)",\s*"(\w+)",\s*(?:"([^"]*)"|NULL),(?:\s*"[^"]*")+,\s*[A-Z]')
NOT_NUMBERS = ("status", "end_reason", "parameters/name")


def own_columns():
    """The unit of each path."""
    rows = rows_of("input", ("group", "name", "unit"))
    units = {f"{group}/{name}": unit for group, name, unit in rows if group == "parameters"}
    for source in SOURCES.rglob("*.c"):
        if "qk_column" in (text := source.read_text(encoding="utf-8")):
            units |= {
                f"{group}/{name}": unit or "M/R" for group, name, unit in COLUMN.findall(text)
            }
    units |= {column.name: column.units for column in (POINT, ROW, STRAIN, *RECIPES)}
    return {path: unit for path, unit in units.items() if not path.endswith(NOT_NUMBERS)}


def test_every_column_of_the_programs_tables_has_a_typeset_label():
    units = own_columns()
    assert {"parameters/lifetime", "parameters/merger_rate", "template/mismatch"} <= units.keys()
    parameters = [path.partition("/")[2] for path in units if path.startswith("parameters/")]
    varied = [name for name in parameters if name != "merger_rate"]
    units |= {
        f"{kind}_{name}": "1" for kind in ("fisher/sigma", "template/fitted") for name in varied
    }
    assert [path for path in units if quantity(path) is None] == [], "add these to symbols.py"
    labels = {with_units(quantity(path), unit) for path, unit in units.items()}
    outside_math = [re.sub(r"\$.*?\$", "", label) for label in labels]
    assert [text for text in outside_math if re.search(r"[_^\\]|Msun|1/", text)] == []
    assert MathTextParser("path").parse(" ".join(labels)).width > 0


@pytest.mark.parametrize("name", ["single", "chirps", "lisa"])
def test_those_tables_hold_every_column_of_a_file(results, name):
    columns = qkep.open(results[name])._view.source.columns
    stored = {c.path for c in columns if c.path and not c.codes and c.group != "modes"}
    assert stored <= own_columns().keys()


@pytest.mark.parametrize(
    ("units", "expected"),
    [
        ("1/Hz^2", "Hz$^{-2}$"),
        ("deg^2", "deg$^{2}$"),
        ("Msun^-1 Gpc^-3", r"$M_\odot^{-1}$ Gpc$^{-3}$"),
        (r"$\bad m^1.5", "  bad m^1.5"),
    ],
)
def test_units_are_typeset_as_far_as_they_are_known(units, expected):
    assert unit_label(units) == expected


def test_a_kept_column_does_not_take_the_symbol_of_a_namesake(with_parameters):
    survey = qkep.open(with_parameters("grid", power=1, n=2))
    assert qkep.plot.axis_label(survey, "parameters/power") == "power"
    assert qkep.plot.axis_label(survey, "parameters/n") == "n"
    assert qkep.plot.axis_label(survey, "elements/n") == "$n$  [$1/M$]"


def test_modes_with_a_negative_m_are_told_apart():
    assert [quantity(f"modes/h_2_{m}") for m in ("2", "m2")] == ["$h_{22}$", "$h_{2,-2}$"]
