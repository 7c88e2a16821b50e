"""What the package raises and warns of."""

import inspect
import warnings


def printable(text: str) -> str:
    """One line, with escapes in place of the characters that a terminal would obey."""
    line = " ".join(text.splitlines())
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in line)


class Error(ValueError):
    """A file, column or argument that cannot be used. The message is one line."""

    def __init__(self, message: str) -> None:
        super().__init__(printable(message))


class NoOrbitError(Error):
    """The arguments are valid, but the model has no orbit, or no such waveform, for them."""


SHORTER_THAN_A_SAMPLE = "the inspiral is shorter than one sample: start it earlier"


class UnfinishedWarning(UserWarning):
    """Some points are not computed, so statistics are not those of the whole study."""


class DamageWarning(UnfinishedWarning):
    """Some points have a status that the file does not name. They count as not computed."""


class MissingWarning(UserWarning):
    """A statistic, table or figure leaves out points that lack a value. The text says which."""


class SamplingWarning(UserWarning):
    """A few points carry a population's sum, so that even its sampling error is uncertain."""


def warn_caller(message: str, category: type[Warning] = MissingWarning) -> None:
    """From the caller's own line, since Python shows a warning once for each line."""
    if not message:
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("qkep."):
        frame, level = frame.f_back, level + 1
    warnings.warn(printable(message), category, stacklevel=level)


class NoiseWarning(UserWarning):
    """A noise curve or an observation may not be what was meant, which makes its SNRs wrong."""
