"""Read qkep surveys of eccentric compact binaries, and take statistics of them.

The names in `__all__`, and those of `qkep.plot`, are the public interface. Other submodules
may change in any version.
"""

from importlib import import_module
from importlib.metadata import version
from types import ModuleType

from qkep.errors import DamageWarning, Error, UnfinishedWarning
from qkep.survey import Survey, open

__all__ = ["DamageWarning", "Error", "Survey", "UnfinishedWarning", "__version__", "open"]
__version__ = version("qkep")


def __getattr__(name: str) -> ModuleType:
    """`qkep.plot` is loaded when first used, since Matplotlib takes a second."""
    if name == "plot":
        return import_module("qkep.plot")
    raise AttributeError(f"module 'qkep' has no attribute {name!r}")
