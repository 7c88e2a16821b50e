"""Converts between units, with the astropy unit that a value came with or else by their names."""

import math
from typing import Any

from qkep.errors import Error
from qkep.library.loading import library


def converted(name: str, values: Any, stated: Any, wanted: str) -> Any:
    """`values` of the argument `name` in the unit `wanted`. A blank unit says nothing."""
    text = stated.decode(errors="replace") if isinstance(stated, bytes) else str(stated)
    spelling = text.strip().replace(" / ", "/").replace("^", "")
    # Radians, and multiples of the total mass, are pure numbers too.
    pure = ("1", "dimensionless") if wanted in ("1", "rad", "M") else ()
    if spelling in ("", wanted.replace("^", ""), *pure):
        return values
    # Astropy comes first, since its names depend on their case: its mpc is a milliparsec.
    if hasattr(stated, "is_equivalent"):
        target = "" if wanted in ("1", "M") else wanted
        try:
            # With equivalencies that the user has switched on, rad/s would pass for Hz.
            return stated.to(target, values, equivalencies=None)
        except (TypeError, ValueError):
            pass
    given = text.replace("\0", "?").encode(errors="replace")
    if not math.isnan(factor := library().qkep_unit_factor(given, wanted.encode())):
        return values * factor
    takes = {"1": "a pure number", "M": "multiples of the total mass"}.get(wanted, wanted)
    raise Error(
        f"{name}: is given in {text!r:.40}, which qkep cannot convert to {takes}. "
        "Convert it, or if that label is wrong, give its bare values"
    )
