"""Frequency-domain source models for bilby."""

import math
import warnings
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qkep.arrays import row_of_numbers
from qkep.errors import Error, NoOrbitError
from qkep.hosts.likelihoods import RELATIVE_BINNING, check_bilby_likelihood
from qkep.hosts.modes import chosen_modes
from qkep.hosts.names import refuse_ignored, unread
from qkep.hosts.source import (
    LARGEST_IN_PLANE_SPIN,
    ROUND_OFF,
    UNKNOWN_DURATION,
    Source,
    number,
    orders,
    own_keys,
    refuse_other_model,
    refuse_unless,
    with_own_keys,
)
from qkep.library.handle import Complexes
from qkep.library.keywords import unknown

__all__ = [
    "convert_parameters",
    "eccentric_black_holes",
    "eccentric_inspiral",
    "precessing_black_holes",
    "precessing_inspiral",
]

TIDES = ("lambda_1", "lambda_2")
TIDES_TO_CONVERT = (
    "lambda_tilde",
    "delta_lambda_tilde",
    "lambda_symmetric",
    "lambda_antisymmetric",
)
IN_PLANE_SPINS = (
    *("spin_1x", "spin_1y", "spin_2x", "spin_2y"),
    *("chi_1_in_plane", "chi_2_in_plane", "chi_p"),
)
# What bilby's pipelines pass to every model, and the two angles that aligned spins make idle.
IDLE = ("waveform_approximant", "catch_waveform_errors", "pn_tidal_order", "phi_12", "phi_jl")
ARGUMENTS = (
    *IN_PLANE_SPINS,
    *TIDES,
    *TIDES_TO_CONVERT,
    *IDLE,
    "pn_spin_order",
    "mode_array",
    "frequencies",
)
MASSES = ("mass_1", "mass_2", "total_mass", "chirp_mass")
# The parameters that bilby's conversion reads or passes on.
CONVERTED = {
    *MASSES,
    *(f"{mass}_source" for mass in MASSES),
    *(f"{spin}_{body}" for spin in ("chi", "a", "tilt", "cos_tilt") for body in (1, 2)),
    *("mass_ratio", "symmetric_mass_ratio", "redshift", "luminosity_distance"),
    *("eccentricity", "mean_per_ano", *TIDES),
}
# qkep's parameters, and bilby's names for them.
NAMES = {
    "eccentricity": "eccentricity",
    "mean_anomaly": "mean_per_ano",
    "inclination": "theta_jn",
    "cos_inclination": "cos_theta_jn",
}
SHOWN = ("mass_1", "mass_2", "chi_1", "chi_2", "a_1", "a_2", "eccentricity")
SPIN_ANGLES = ("tilt_1", "tilt_2", "phi_12", "phi_jl", "theta_jn")
NO_PRECESSION = (
    "this source model has no precession; precessing_black_holes and precessing_inspiral do"
)

_told: set[tuple[str, float]] = set()


def _refuse_in_plane_spins(given: Mapping[str, Any], names: Collection[str]) -> None:
    for name in names:
        if given.get(name) is not None and abs(number(name, given[name])) > LARGEST_IN_PLANE_SPIN:
            raise Error(
                f"{name}: would be ignored, and give no precession; give a_1, tilt_1 and bilby's "
                "other angles to precessing_black_holes or precessing_inspiral"
            )


def _refuse_unconverted_spins(parameters: Mapping[str, Any], converted: Mapping[str, Any]) -> None:
    """bilby turns chi_1 with chi_1_in_plane into a_1 and a tilt. The other in-plane values are
    only ever derived from those, so they are harmless beside a tilt, as in a posterior's row."""
    if "phi_jl" not in converted or not any(
        np.any(abs(np.sin(converted.get(tilt, 0))) > LARGEST_IN_PLANE_SPIN)
        for tilt in ("tilt_1", "tilt_2")
    ):
        _refuse_in_plane_spins(parameters, IN_PLANE_SPINS)


def _aligned_spin(body: int, magnitude: float, tilt: float, aligned: float | None) -> float:
    magnitude, tilt = number(f"a_{body}", magnitude), number(f"tilt_{body}", tilt, "rad")
    if abs(magnitude * math.sin(tilt)) > LARGEST_IN_PLANE_SPIN:
        raise Error(f"tilt_{body}: must be 0 or pi, not {tilt:g}: {NO_PRECESSION}")
    if aligned is not None and magnitude:
        raise Error(f"a spin is given twice: give chi_{body}, or a_{body} with tilt_{body}")
    return magnitude * math.cos(tilt) if aligned is None else number(f"chi_{body}", aligned)


def _tides(arguments: Mapping[str, Any], merger: bool) -> dict[str, float]:
    names = (name for name in (*TIDES, *TIDES_TO_CONVERT) if arguments.get(name) is not None)
    tides = {name: value for name in names if (value := number(name, arguments[name]))}
    for name in tides:
        if merger:
            raise Error(f"{name}: black holes have no tides; eccentric_inspiral takes them")
        if name not in TIDES:
            raise Error(f"{name}: give it among the parameters, for convert_parameters to convert")
        refuse_unless("pn_tidal_order", arguments.get("pn_tidal_order"), -1, "such order to choose")
    return tides


class _KeepingTides(dict[str, Any]):
    """bilby pops each parameter that a source model does not name, and requires each that it does.
    Naming the Λ would so break every use without them."""

    def pop(self, key: str, *default: Any) -> Any:
        return self[key] if key in TIDES and np.any(self.get(key)) else super().pop(key, *default)


def _warn_of_loss(source: Source, error: NoOrbitError) -> None:
    """None cuts a part out of the prior, in silence. A sampler is told once of each cause."""
    cause = (str(error), source.keywords["gw_frequency"])
    if cause not in _told:
        _told.add(cause)
        binary = ", ".join(f"{k} = {source.keywords[k]:.4g}" for k in SHOWN if k in source.keywords)
        advice = source.advice("reference_frequency", "minimum_frequency")
        message = f"no waveform, so no likelihood, at {binary} and wherever else: {error}{advice}"
        warnings.warn(message, RuntimeWarning, stacklevel=4)


def _checked_arguments(arguments: Mapping[str, Any], merger: bool) -> dict[str, float]:
    """Refuses what the model would ignore, and returns the tides."""
    known = (*own_keys(), *ARGUMENTS)
    for name in arguments:
        if name in ("fiducial", "frequency_bin_edges"):
            raise Error(f"{name}: {RELATIVE_BINNING}; use MBGravitationalWaveTransient")
        if name not in known:
            raise unknown(
                name, ("reference_frequency", "minimum_frequency", "maximum_frequency", *known)
            )
    _refuse_in_plane_spins(arguments, IN_PLANE_SPINS)
    refuse_other_model(arguments, merger, ("eccentric_inspiral", "eccentric_black_holes"))
    refuse_unless("pn_spin_order", arguments.get("pn_spin_order"), -1, "such order to choose")
    return _tides(arguments, merger)


def _data_duration(frequency_array: ArrayLike | None) -> float:
    """1/Δf, if the frequencies are a grid. Only its ends are read, since a multibanded likelihood
    passes the whole of a long one."""
    grid = np.asanyarray(frequency_array)
    if grid.ndim != 1 or len(grid) < 3:
        return UNKNOWN_DURATION
    ends = row_of_numbers("frequency_array", grid[[0, 1, -2, -1]], "Hz")
    first, second, next_to_last, last = ends.tolist()
    step = (last - first) / (len(grid) - 1)
    unevenness = abs(second - first - step) + abs(last - next_to_last - step)
    return 1 / step if unevenness < 1e-3 * step else UNKNOWN_DURATION


def _spins(p: Mapping[str, Any]) -> dict[str, float]:
    if "phi_jl" not in p:
        given = ((k, p[f"a_{k}"], p[f"tilt_{k}"], p[f"chi_{k}"]) for k in (1, 2))
        return {f"chi_{spin[0]}": _aligned_spin(*spin) for spin in given}
    return {
        **{name: number(name, p[name]) for name in ("a_1", "a_2")},
        **{name: number(name, p[name], "rad") for name in SPIN_ANGLES},
        "precession": 1.0,
    }


def _polarisations(p: Mapping[str, Any], *, merger: bool) -> dict[str, Complexes] | None:
    arguments = p["arguments"]
    tides = _checked_arguments(arguments, merger) if arguments else {}

    lowest = number("minimum_frequency", p["minimum_frequency"], "Hz")
    is_open = p["maximum_frequency"] is None or p["maximum_frequency"] == math.inf
    highest = math.inf if is_open else number("maximum_frequency", p["maximum_frequency"], "Hz")
    amplitude = (
        0
        if p["pn_amplitude_order"] is None
        else number("pn_amplitude_order", p["pn_amplitude_order"])
    )
    keywords = {
        "mass_1": number("mass_1", p["mass_1"], "Msun"),
        "mass_2": number("mass_2", p["mass_2"], "Msun"),
        **_spins(p),
        "eccentricity": number("eccentricity", p["eccentricity"]),
        "luminosity_distance": number("luminosity_distance", p["luminosity_distance"], "Mpc"),
        "gw_frequency": number("reference_frequency", p["reference_frequency"], "Hz") or lowest,
        **tides,
        **orders(("pn_phase_order", p["pn_phase_order"]), ("pn_amplitude_order", amplitude or -1)),
    }
    inclination, phase, anomaly = [
        number(n, p[n], "rad") for n in ("theta_jn", "phase", "mean_per_ano")
    ]
    keywords = with_own_keys(keywords, arguments, lowest, _data_duration(p["frequency_array"]))
    modes = chosen_modes(arguments.get("mode_array"))
    inclination = 0 if "theta_jn" in keywords else inclination
    source = Source(keywords, merger, inclination, phase, anomaly, modes=modes)
    check_bilby_likelihood(source)
    if arguments.get("frequencies") is None:
        frequencies = row_of_numbers("frequency_array", p["frequency_array"], "Hz")
    else:  # those of a multibanded likelihood
        frequencies = row_of_numbers("frequencies", arguments["frequencies"], "Hz")
    try:
        plus, cross = source.in_frequency(
            source.solved_in_frequency(), frequencies, lowest, highest
        )
    except NoOrbitError as error:
        if merger:
            _warn_of_loss(source, error)
        return None
    return {"plus": plus, "cross": cross}


def eccentric_inspiral(
    frequency_array: ArrayLike,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float = 0.0,
    tilt_1: float = 0.0,
    a_2: float = 0.0,
    tilt_2: float = 0.0,
    theta_jn: float = 0.0,
    phase: float = 0.0,
    eccentricity: float = 0.0,
    mean_per_ano: float = 0.0,
    *,
    chi_1: float | None = None,
    chi_2: float | None = None,
    reference_frequency: float = 50.0,
    minimum_frequency: float = 20.0,
    maximum_frequency: float | None = None,
    pn_phase_order: int = -1,
    pn_amplitude_order: int = 0,
    **arguments: Any,
) -> dict[str, Complexes] | None:
    """The polarisations, with the end of the inspiral at t = 0; None where there is no orbit.

    `eccentricity`, `mean_per_ano` and `phase` hold at `reference_frequency`. The series has
    every harmonic above `minimum_frequency` from one length of the data before the end, unless
    `start_frequency` gives the start. As for bilby's own frequency-domain models,
    `pn_amplitude_order` is 0 unless set, and then means the whole amplitude.

    It takes `lambda_1` and `lambda_2` too. A `WaveformGenerator` passes them on only if its
    `parameter_conversion` is `convert_parameters`.
    """
    return _polarisations(locals(), merger=False)


def eccentric_black_holes(
    frequency_array: ArrayLike,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float = 0.0,
    tilt_1: float = 0.0,
    a_2: float = 0.0,
    tilt_2: float = 0.0,
    theta_jn: float = 0.0,
    phase: float = 0.0,
    eccentricity: float = 0.0,
    mean_per_ano: float = 0.0,
    *,
    chi_1: float | None = None,
    chi_2: float | None = None,
    reference_frequency: float = 50.0,
    minimum_frequency: float = 20.0,
    maximum_frequency: float | None = None,
    pn_phase_order: int = -1,
    pn_amplitude_order: int = 0,
    **arguments: Any,
) -> dict[str, Complexes] | None:
    """As `eccentric_inspiral`, through the merger and ringdown, with the peak at t = 0.

    None where the binary can have no merger, with a warning the first time.
    """
    return _polarisations(locals(), merger=True)


def precessing_inspiral(
    frequency_array: ArrayLike,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float = 0.0,
    tilt_1: float = 0.0,
    phi_12: float = 0.0,
    a_2: float = 0.0,
    tilt_2: float = 0.0,
    phi_jl: float = 0.0,
    theta_jn: float = 0.0,
    phase: float = 0.0,
    eccentricity: float = 0.0,
    mean_per_ano: float = 0.0,
    *,
    reference_frequency: float = 50.0,
    minimum_frequency: float = 20.0,
    maximum_frequency: float | None = None,
    pn_phase_order: int = -1,
    pn_amplitude_order: int = 0,
    **arguments: Any,
) -> dict[str, Complexes] | None:
    """As `eccentric_inspiral`, with spins that may point anywhere.

    Their angles and `theta_jn` hold at `reference_frequency`, and mean what they do for bilby's
    `lal_binary_black_hole`. A `mode_array` chooses among the co-precessing modes.
    """
    return _polarisations(locals(), merger=False)


def precessing_black_holes(
    frequency_array: ArrayLike,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float = 0.0,
    tilt_1: float = 0.0,
    phi_12: float = 0.0,
    a_2: float = 0.0,
    tilt_2: float = 0.0,
    phi_jl: float = 0.0,
    theta_jn: float = 0.0,
    phase: float = 0.0,
    eccentricity: float = 0.0,
    mean_per_ano: float = 0.0,
    *,
    reference_frequency: float = 50.0,
    minimum_frequency: float = 20.0,
    maximum_frequency: float | None = None,
    pn_phase_order: int = -1,
    pn_amplitude_order: int = 0,
    **arguments: Any,
) -> dict[str, Complexes] | None:
    """As `precessing_inspiral`, through the merger and ringdown, with the peak at t = 0.

    None where the binary can have no merger, with a warning the first time.
    """
    return _polarisations(locals(), merger=True)


def _for_bilbys_conversion(parameters: dict[str, Any]) -> dict[str, Any]:
    """Without what it would fail on."""
    if "delta_lambda_tilde" in parameters and "lambda_tilde" not in parameters:
        if np.any(parameters["delta_lambda_tilde"]):
            raise Error("delta_lambda_tilde: needs lambda_tilde beside it")
        parameters = {k: v for k, v in parameters.items() if k != "delta_lambda_tilde"}
    partners = parameters.keys() & {"lambda_antisymmetric", "binary_love_uniform"}
    if not partners and np.isscalar(parameters.get("lambda_symmetric")):
        # bilby draws the missing partner only for arrays. The check of the result judges this one.
        parameters = {k: v for k, v in parameters.items() if k != "lambda_symmetric"}
    for body in (1, 2):
        aligned, size = parameters.get(f"chi_{body}"), parameters.get(f"a_{body}")
        if (
            isinstance(aligned, float)
            and isinstance(size, float)
            and 0 < abs(aligned) - size < ROUND_OFF
        ):
            parameters = parameters | {f"a_{body}": abs(aligned)}  # or the tilt's cosine passes 1
    return parameters


def _refuse_dropped_tides(given: Mapping[str, Any], converted: Mapping[str, Any]) -> None:
    """bilby converts one whole set of tidal parameters, and passes over the others in silence."""
    from bilby.gw.conversion import lambda_1_lambda_2_to_lambda_tilde

    has_matter = "eos_check" in converted  # which marks tides from an equation of state
    for name in given:
        if name.startswith("eos_") and not has_matter:
            raise Error(f"{name}: would be ignored; bilby converts no such equation of state")
    if not (has_matter or "lambda_symmetric" in given or "lambda_antisymmetric" in given):
        return
    one, two = (converted.get(name, 0) for name in TIDES)
    implied = {"lambda_symmetric": (two + one) / 2, "lambda_antisymmetric": (two - one) / 2}
    if "lambda_tilde" in given:
        masses = converted["mass_1"], converted["mass_2"]
        implied["lambda_tilde"] = lambda_1_lambda_2_to_lambda_tilde(one, two, *masses)
    for name, value in implied.items():
        if np.any(abs(given.get(name, value) - value) > ROUND_OFF * np.maximum(one, two)):
            raise Error(
                f"{name}: would be ignored; give the tides in one way, such as lambda_symmetric "
                "with lambda_antisymmetric, or with binary_love_uniform and mass_ratio"
            )


def convert_parameters(
    parameters: dict[str, Any], passed_on: Collection[str] = ()
) -> tuple[dict[str, Any], list[str]]:
    """A `parameter_conversion`: bilby's, which also passes on tides and refuses what is ignored.

    bilby drops the parameters that a source model does not name, so the model cannot refuse them.
    `passed_on` are those that your own source model names, and passes to one of these.
    """
    from bilby.gw.conversion import convert_to_lal_binary_neutron_star_parameters

    convertible = _for_bilbys_conversion(parameters)
    converted, added = convert_to_lal_binary_neutron_star_parameters(convertible)
    _refuse_unconverted_spins(parameters, converted)
    _refuse_dropped_tides(parameters, converted)
    for name in unread(parameters, {*CONVERTED, *passed_on}):
        binary = {own: converted[theirs] for own, theirs in NAMES.items() if theirs in converted}
        advice = "the source model takes the binary under bilby's names"
        if name in own_keys():
            advice = (
                "fix it in waveform_arguments, or to sample it, see passed_on in convert_parameters"
            )
        refuse_ignored(name, parameters[name], binary | {"kappa_1": 1, "kappa_2": 1}, NAMES, advice)
    return _KeepingTides(converted), added
