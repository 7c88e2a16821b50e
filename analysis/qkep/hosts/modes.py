"""A host's `mode_array`."""

import operator
from typing import Any

from qkep.errors import Error

Modes = tuple[tuple[int, int], ...]

HIGHEST_L = 6
ALL_MODES: Modes = tuple((ell, m) for ell in range(2, HIGHEST_L + 1) for m in range(ell + 1))


def chosen_modes(mode_array: Any) -> Modes:
    """Those with m ≥ 0, each of which stands for its mirror too. None are chosen by default."""
    if mode_array is None:
        return ()
    try:
        given = {(operator.index(ell), operator.index(m)) for ell, m in mode_array}
    except (TypeError, ValueError):
        given = set()
    if not given:
        raise Error(f"mode_array: takes (l, m) as in [(2, 2), (3, 3)], not {mode_array!r:.60}")
    has_mirrors = any(m < 0 for _, m in given)
    for ell, m in sorted(given):
        if (ell, abs(m)) not in ALL_MODES:
            raise Error(f"mode_array: there is no mode {ell, m}; l runs from 2 to {HIGHEST_L}")
        if has_mirrors and (ell, -m) not in given:
            raise Error(
                f"mode_array: {ell, m} always comes with {ell, -m}; name both, or no negative m"
            )
    return tuple(sorted(mode for mode in given if mode[1] >= 0))


def names_of(modes: Modes) -> tuple[str, ...]:
    return tuple(f"h_{ell}_{m}".replace("-", "m") for ell, m in modes) if modes else ()
