"""Apart from qkep.pycbc, which PyCBC imports before it has finished importing itself."""

from pycbc.waveform import NoWaveformError

from qkep.errors import NoOrbitError


class NoWaveform(NoOrbitError, NoWaveformError):  # type: ignore[misc]
    """PyCBC's samplers take it as a likelihood of zero."""
