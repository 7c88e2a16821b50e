"""Read qkep surveys of eccentric compact binaries, and take statistics of them.

The names in `__all__` are the public interface. The submodules may change in any version.
"""

from importlib.metadata import version

from qkep.errors import Error, UnfinishedWarning
from qkep.survey import Survey, open

__all__ = ["Error", "Survey", "UnfinishedWarning", "__version__", "open"]
__version__ = version("qkep")
