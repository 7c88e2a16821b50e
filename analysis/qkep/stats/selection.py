"""A drawn population as the found injections that gwpopulation takes."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from qkep.errors import Error
from qkep.reading.block import Block, Floats
from qkep.reading.columns import Column
from qkep.reading.distributions import density_ratio
from qkep.reading.view import View
from qkep.stats.missing import missing
from qkep.stats.population import (
    FEW_POINTS,
    doubtful_probabilities,
    few_points_note,
    probability_column,
    require_one_population,
    sums_of,
)

RATIOS = ("mass_ratio", "symmetric_mass_ratio")
MASSES = ("mass_1", "mass_2", "total_mass", "chirp_mass")
BODY = re.compile(r"_([12])(?=$|_)")
Found = Callable[[str], Floats]  # a column, at a block's points that can be detected


def _partner(name: str) -> str:
    """The same parameter of the other body, or the name itself if it is of neither."""
    return BODY.sub(lambda found: "_2" if found[1] == "1" else "_1", name)


def _mass_variable(name: str, heavy: Floats, q: Floats, swapped: bool) -> tuple[Floats, Floats]:
    """Its value, and its logarithm's slope in ln q. If `swapped`, body 1 is the lighter."""
    one, light = np.ones_like(q), q / (1 + q)
    kind = name.removesuffix("_source")
    return {
        "mass_1": (heavy, 0 * one),
        "mass_2": (heavy * q, one),
        "total_mass": (heavy * (1 + q), light),
        "chirp_mass": (heavy * q**0.6 / (1 + q) ** 0.2, 0.6 - 0.2 * light),
        "mass_ratio": (1 / q, -one) if swapped else (q, one),
        "symmetric_mass_ratio": (light / (1 + q), 1 - 2 * light),
    }[_partner(kind) if swapped else kind]


@dataclass(frozen=True)
class Injections:
    view: View  # without weights
    probability: Column
    masses: tuple[str, str]  # those that were drawn
    others: dict[str, str]  # the further variables, and the parameter that each was drawn as
    total_generated: int

    @property
    def names(self) -> list[str]:
        return ["mass_1", "mass_2", "mass_ratio", "redshift", *self.others, "prior"]

    def _density(self, found: Found, name: str, value: Floats) -> Floats:
        drawn = self.view.source.design.range(name)
        assert drawn
        # The ends of a range must survive the round-off of a change of variables.
        value = np.where(np.isclose(value, found(name), 1e-9, 0), found(name), value)
        return found(f"densities/{name}") * density_ratio(drawn.keys, value, found(name))

    def _mass_density(self, found: Found, heavy: Floats, q: Floats, swapped: bool) -> Floats:
        """In the heavier source-frame mass and q ≤ 1, of draws that name the bodies this way."""
        density, slopes = 1 / (heavy * q), []
        for name in self.masses:
            value, slope = _mass_variable(name, heavy, q, swapped)
            value = value * (1 + found("redshift")) if name in MASSES else value
            density = density * value * self._density(found, name, value)
            slopes.append(slope)
        first, second = (name not in RATIOS for name in self.masses)
        return np.asarray(density * np.abs(first * slopes[1] - second * slopes[0]))

    def _can_swap(self) -> bool:
        """A symmetric pair of masses always makes body 1 the heavier."""
        kinds = {name.removesuffix("_source") for name in self.masses}
        return "symmetric_mass_ratio" not in kinds and kinds != {"total_mass", "chirp_mass"}

    def _of_block(self, block: Block) -> dict[str, Floats]:
        can_be_detected = block.numbers(self.probability) > 0

        @cache
        def found(name: str) -> Floats:
            return block.values(block.source.columns[name])[can_be_detected]

        first, second = (found(name) / (1 + found("redshift")) for name in MASSES[:2])
        heavy, light, swapped = np.maximum(first, second), np.minimum(first, second), second > first
        q = light / heavy
        # Either naming of the bodies gives the same binary, so their densities add.
        direct = self._mass_density(found, heavy, q, False)
        mirror = self._mass_density(found, heavy, q, True) if self._can_swap() else 0 * q
        table = {"mass_1": heavy, "mass_2": light, "mass_ratio": q, "redshift": found("redshift")}
        jacobian = np.ones_like(q)
        for name, drawn in self.others.items():
            partner = _partner(drawn) if mirror.any() else drawn
            if partner not in self.others.values():
                raise Error(
                    f"either body can be the heavier, so {name} needs {_partner(name)} beside it, "
                    "drawn in the same variable"
                )
            value = np.where(swapped, found(partner), found(drawn))
            direct = direct * self._density(found, drawn, value)
            mirror = mirror * self._density(found, partner, value)
            table[name] = value if name == drawn else np.cos(value)
            jacobian = jacobian if name == drawn else jacobian / np.sin(value)
        density = (direct + mirror) * jacobian * found("densities/redshift")
        return table | {"prior": density / found(self.probability.name)}

    def chunks(self) -> Iterator[dict[str, Floats]]:
        return map(self._of_block, self.view.blocks())


def _drawn_as(name: str, drawn: Sequence[str]) -> str:
    if name in drawn:
        return name
    if name.startswith("cos_") and name[4:] in drawn:
        return name[4:]
    raise Error(f"{name} is not drawn; the study's other draws are of {', '.join(drawn) or 'none'}")


def injections(view: View, network: str | None, parameters: Sequence[str]) -> Injections:
    source, design = view.source, view.source.design
    probability, draws = probability_column(source, network), design.axis("draw")
    if design.axis("row") or not draws:
        raise Error("a selection needs the density of each draw, which a table or a grid lacks")
    if not any(column.group == "densities" for column in source.columns):
        raise Error("the file has no sampling_pdf: give a parameter a distribution in the study")
    drawn = [r.name for r in design.ranges if f"densities/{r.name}" in source.columns]
    masses = [name for name in drawn if name.removesuffix("_source") in (*MASSES, *RATIOS)]
    if len(masses) != 2 or "redshift" not in drawn:
        raise Error(
            "a selection needs a study that draws the redshift, and two of the masses or their "
            f"ratio; this one draws {', '.join(drawn)}"
        )
    require_one_population(view, None)
    rest = [name for name in drawn if name not in (*masses, "redshift")]
    others = {name: _drawn_as(name, rest) for name in parameters}
    if len(set(others.values())) < len(others):
        raise Error("name an angle or its cosine, but not both")
    unweighted = replace(view, weights=None)
    return Injections(unweighted, probability, (masses[0], masses[1]), others, draws.length)


def totals(view: View, found: Injections) -> tuple[dict[str, float], dict[str, str]]:
    """The numbers that go with the injections, and what their user must know in words."""
    sums = sums_of(found.view, [], lambda block: block.values(found.probability)[:, None], 1)
    lacking, effective = missing(view, [found.probability]), sums.effective_count.item()
    numbers = {
        "total_generated": found.total_generated,
        "detected_fraction": sums.total.item() / found.total_generated,
        "detected_fraction_error": sums.error.item() / found.total_generated,
        "effective_count": effective,
        **lacking.totals(),
    }
    return numbers, {
        "missing": f"{lacking} They count as not detected." * bool(lacking),
        "few_points": few_points_note("the selection", effective) * (effective < FEW_POINTS),
        "doubts": doubtful_probabilities(view, found.probability),
    }
