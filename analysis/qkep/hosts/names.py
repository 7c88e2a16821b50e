"""Refuses a keyword that a host passes in silence, if the binary is not as that keyword says."""

import math
import re
from collections.abc import Container, Mapping
from functools import cache
from typing import Any

import numpy as np

from qkep.arrays import numbers
from qkep.errors import Error
from qkep.library.keywords import inputs

# Other eccentric models' keywords, and the one of qkep's that is nearest to each. Those with
# none must be 0.
OTHER_MODELS = {
    r"(\w+_)?anomaly(_\w+|0)?|mean_?(per_?)?ano|l_?0": "mean_anomaly",
    r"ecc|(e|ecc|eccentricity)_?(0|t|ref|start)|initial_eccentricity": "eccentricity",
    r"ecc_freq|f_ecc|f22_ref": "gw_frequency",
    r"f22_start": "start_frequency",
    r"ecc_?ics?|d_?quad_?mon_?[12]|long_asc_nodes|longitude_ascending_nodes": "",
}


# The hosts project a signal on their detectors, and choose its band, themselves. Their injections
# and posterior samples often carry bilby's angles beside the components that those became.
HOSTS_OWN = (
    *("ra", "dec", "sin_dec", "psi", "geocent_time", "minimum_frequency", "maximum_frequency"),
    *("phi_1", "phi_2", "phi_12", "phi_jl", "theta_jn"),
    # A host's configuration can use these common words for its own ends. None shapes a signal.
    *("start", "site", "duty", "detection_snr", "time_origin"),
)


@cache
def _meaning(name: str) -> str | None:
    """None if it is the host's own, or else neither qkep's nor another model's."""
    if name in HOSTS_OWN:
        return None
    if name in inputs():
        return name
    matches = (own for other, own in OTHER_MODELS.items() if re.fullmatch(other, name, re.I))
    return next(matches, None)


def _agrees(name: str, value: Any, meaning: str, binary: Mapping[str, Any]) -> bool:
    if not meaning:
        return not numbers(name, value, "1").any()
    if meaning not in binary:
        return False
    given = numbers(name, value, inputs()[meaning].unit)
    if meaning == "mass_ratio":  # in either convention
        given = np.minimum(given, 1 / np.maximum(given, 1))
    return np.allclose(given, binary[meaning], rtol=1e-6, atol=0)  # a bank has single precision


def implied_by(binary: Mapping[str, Any], redshift: float | None) -> dict[str, float]:
    """What a sampler may have drawn, and then converted to the binary's values."""
    one, two = binary["mass_1"], binary["mass_2"]
    total, symmetric = one + two, one * two / (one + two) ** 2
    masses = {
        "mass_1": one,
        "mass_2": two,
        "total_mass": total,
        "chirp_mass": total * symmetric**0.6,
    }
    found = masses | {
        "mass_ratio": min(one, two) / max(one, two),
        "symmetric_mass_ratio": symmetric,
        "cos_inclination": math.cos(binary["inclination"]),
    }
    if redshift is not None:
        found |= {f"{name}_source": mass / (1 + redshift) for name, mass in masses.items()}
    for body in (1, 2):
        x, y, z = (binary.get(f"chi_{body}{axis}", 0.0) for axis in ("_x", "_y", ""))
        size = math.hypot(x, y, z)
        cosine = z / size if size else math.copysign(1, z)
        found |= {f"a_{body}": size, f"cos_tilt_{body}": cosine, f"tilt_{body}": math.acos(cosine)}
        found |= {f"chi_{body}_x": x, f"chi_{body}_y": y}
    return found


def unread(given: Mapping[str, Any], read: Container[str]) -> list[str]:
    names = (name for name in given if _meaning(name) is not None and name not in read)
    return [name for name in names if given[name] is not None]


def refuse_ignored(
    name: str, value: Any, binary: Mapping[str, Any], host_names: Mapping[str, str], advice: str
) -> None:
    """`binary` has the values in use, and `host_names` their keywords, both by qkep's names."""
    meaning = _meaning(name) or ""
    if not _agrees(name, value, meaning, binary):
        if meaning in host_names:
            advice = f"give qkep's {meaning} as {host_names[meaning]}"
        raise Error(f"{name}: would be ignored; {advice}")
