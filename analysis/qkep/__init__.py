"""Orbits and waveforms of eccentric compact binaries, and statistics of qkep's surveys of them.

The names in `__all__`, and those of `qkep.plot` and `qkep.bilby`, are the public interface.
Other submodules may change in any version.
"""

from importlib import import_module
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from qkep.errors import (
    DamageWarning,
    Error,
    MissingWarning,
    NoiseWarning,
    NoOrbitError,
    SamplingWarning,
    UnfinishedWarning,
)

if TYPE_CHECKING:
    from qkep.binaries import frequency_series, modes, solve, track, waveform
    from qkep.strains import strain
    from qkep.survey import Survey, open

__all__ = [
    "DamageWarning",
    "Error",
    "MissingWarning",
    "NoOrbitError",
    "NoiseWarning",
    "SamplingWarning",
    "Survey",
    "UnfinishedWarning",
    "__version__",
    "frequency_series",
    "modes",
    "open",
    "solve",
    "strain",
    "track",
    "waveform",
]
__version__ = version("qkep")


def __getattr__(name: str) -> Any:
    """The rest is loaded when first used: it takes a second, and PyCBC imports every plug-in."""
    if name in ("plot", "bilby"):
        return import_module(f"qkep.{name}")
    if name not in __all__:
        raise AttributeError(f"module 'qkep' has no attribute {name!r}")
    homes = {"Survey": "survey", "open": "survey", "strain": "strains"}
    home = import_module(f"qkep.{homes.get(name, 'binaries')}")
    return globals().setdefault(name, getattr(home, name))


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
