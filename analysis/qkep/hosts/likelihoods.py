"""Refuses the hosts' likelihoods that assume a signal of one harmonic.

Most pass the model no sign of what they are, so they are looked for among its callers.
"""

import sys
import warnings
from types import FrameType
from typing import Any

from qkep.errors import Error
from qkep.hosts.modes import ALL_MODES, Modes
from qkep.hosts.source import Source

RELATIVE_BINNING = (
    "relative binning takes a signal's ratio to a fiducial one as smooth in frequency, which that "
    "of many harmonics is not, so the likelihood would be wrong"
)
MARGINAL_PHASE = (
    "this marginalisation over the phase holds only for modes with m = 2, and the signal has "
    "others, so the likelihood would be wrong"
)
DOMINANT: Modes = ((2, 2),)


def _calling_object(package: str) -> Any:
    """The nearest caller that is a method of one of the package's classes, or None."""
    frame: FrameType | None = sys._getframe(1)
    while frame:
        if frame.f_globals.get("__name__", "").startswith(package) and "self" in frame.f_locals:
            return frame.f_locals["self"]
        frame = frame.f_back
    return None


def _modes_in(source: Source) -> Modes:
    is_leading = source.keywords.get("amplitude_order") == 0 and not source.is_eccentric
    return source.modes or (DOMINANT if is_leading else ALL_MODES)


def _has_other_m(source: Source) -> bool:
    """The phase turns the whole of a mode by m times itself, whatever the eccentricity.

    If it turns tilted spins too, the inertial modes count, and they have every m. bilby's angles
    hold the spins still.
    """
    turns_spins = source.precesses and "theta_jn" not in source.keywords
    return turns_spins or any(m != 2 for _, m in _modes_in(source))


def _is_one_harmonic(source: Source) -> bool:
    return _modes_in(source) == DOMINANT and not source.is_eccentric and not source.precesses


def check_pycbc_model(source: Source) -> None:
    if (model := _calling_object("pycbc.inference.models")) is None:
        return
    kinds = {kind.__name__ for kind in type(model).__mro__}
    if "Relative" in kinds and not _is_one_harmonic(source):
        raise Error(f"{RELATIVE_BINNING}; use gaussian_noise, or a circular (2, 2) mode alone")
    if "SingleTemplate" in kinds and (_modes_in(source) != DOMINANT or source.precesses):
        raise Error(
            "single_template scales one face-on signal to every inclination and phase, which holds "
            "only for the (2, 2) mode; use gaussian_noise, or that mode alone"
        )
    always_marginalises = kinds & {"MarginalizedPhaseGaussianNoise", "GatedGaussianMargPhase"}
    if (always_marginalises or getattr(model, "marginalize_phase", False)) and _has_other_m(source):
        raise Error(f"{model.name}: {MARGINAL_PHASE}; sample coa_phase, or use (2, 2) alone")


def check_bilby_likelihood(source: Source) -> None:
    likelihood = _calling_object("bilby.gw.likelihood")
    if getattr(likelihood, "phase_marginalization", False) and _has_other_m(source):
        raise Error(f"phase_marginalization: {MARGINAL_PHASE}; sample phase, or use (2, 2) alone")
    # This keeps multibanding's error in ln L to about 0.1, at an SNR of 18 and up to e = 0.4.
    needed = 4 + int(15 * source.keywords["eccentricity"])
    if getattr(likelihood, "highest_mode", needed) < needed and not _is_one_harmonic(source):
        message = (
            f"highest_mode: {likelihood.highest_mode} makes the bands too short for the higher "
            f"harmonics, so the likelihood is inaccurate; this binary needs {needed} or more"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=1)
