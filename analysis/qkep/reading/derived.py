"""Columns that the package works out, where the file has what they need and lacks them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Recipe:
    name: str
    units: str
    description: str
    needs: tuple[str, ...]  # paths, since a catalogue's kept column may have taken a bare name
    formula: Callable[..., Floats]

    def __reduce__(self) -> tuple[Callable[..., "Recipe"], tuple[str, tuple[str, ...]]]:
        """By name and needs, since a lambda cannot be pickled."""
        return _recipe_for, (self.name, self.needs)


def _recipe_for(name: str, needs: tuple[str, ...]) -> Recipe:
    return next(recipe for recipe in RECIPES if (recipe.name, recipe.needs) == (name, needs))


def _spin_share(so_lo: Floats, so_nlo: Floats, ss: Floats, advance: Floats) -> Floats:
    return (so_lo + so_nlo + ss) / np.where(advance == 0, np.nan, advance)


def _source_frame(mass: str, needed: str) -> Recipe:
    needs = (needed, "parameters/redshift")
    description = f"{mass} in the source's frame"
    return Recipe(f"{mass}_source", "Msun", description, needs, lambda m, z: m / (1 + z))


_ADVANCE_PARTS = ("advance_so_lo", "advance_so_nlo", "advance_ss", "periastron_advance")
_MASS_AND_ETA = ("parameters/total_mass", "parameters/symmetric_mass_ratio")

RECIPES = (
    Recipe(
        "spin_share",
        "1",
        "share of k in its spin-orbit and spin-spin parts",
        tuple(f"diagnostics/{name}" for name in _ADVANCE_PARTS),
        _spin_share,
    ),
    Recipe(
        "abs_advance_error",
        "1",
        "size of the series' error, |k/k_exact - 1|",
        ("reference/advance_error",),
        np.abs,
    ),
    Recipe(
        "chirp_mass", "Msun", "chirp mass, redshifted", _MASS_AND_ETA, lambda m, eta: m * eta**0.6
    ),
    Recipe("reduced_mass", "Msun", "reduced mass, redshifted", _MASS_AND_ETA, np.multiply),
    Recipe(
        "gw_frequency",
        "Hz",
        "mean frequency of the (2,2) mode, Omega/pi",
        ("diagnostics/orbital_frequency",),
        lambda frequency: 2 * frequency,
    ),
    Recipe(
        "cos_inclination", "1", "cosine of the inclination", ("parameters/inclination",), np.cos
    ),
    *(_source_frame(mass, f"parameters/{mass}") for mass in ("mass_1", "mass_2", "total_mass")),
    _source_frame("chirp_mass", "chirp_mass"),
    # Files from before at_frequency lack the first, and their errors are those of t = 0.
    *(
        Recipe(
            "eccentricity_significance",
            "1",
            "eccentricity over its standard error",
            (eccentricity, "fisher/sigma_eccentricity"),
            np.divide,
        )
        for eccentricity in ("fisher/fisher_eccentricity", "elements/e_t")
    ),
    Recipe(
        "track_t_seconds",
        "s",
        "time along the track",
        ("track/t", "track/x", "track/gw_frequency"),
        lambda t, x, frequency: t * x**1.5 / (np.pi * frequency),  # x^(3/2) = pi M f
    ),
)
