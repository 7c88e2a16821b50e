"""Symbols and units for axes, and text that must stay text."""

import re
from collections.abc import Iterable

from matplotlib.mathtext import MathTextParser

from qkep.errors import Error
from qkep.figures.ticks import PLAIN_BELOW, PLAIN_FROM, times_power
from qkep.reading.columns import Column, Instrument

SYMBOLS = {
    "mass_1": "m_1",
    "mass_2": "m_2",
    "total_mass": "M",
    "chirp_mass": r"\mathcal{M}",
    "reduced_mass": r"\mu",
    "mass_1_source": r"m_1^\mathrm{source}",
    "mass_2_source": r"m_2^\mathrm{source}",
    "total_mass_source": r"M^\mathrm{source}",
    "chirp_mass_source": r"\mathcal{M}^\mathrm{source}",
    "redshift": "z",
    "a_1": "a_1",
    "a_2": "a_2",
    "tilt_1": r"\theta_1",
    "tilt_2": r"\theta_2",
    "cos_tilt_1": r"\cos\theta_1",
    "cos_tilt_2": r"\cos\theta_2",
    "cos_inclination": r"\cos i",
    "gw_frequency": r"f_\mathrm{GW}",
    "mass_ratio": "q",
    "symmetric_mass_ratio": r"\eta",
    "chi_1": r"\chi_1",
    "chi_2": r"\chi_2",
    "chi_eff": r"\chi_\mathrm{eff}",
    "kappa_1": r"\kappa_1",
    "kappa_2": r"\kappa_2",
    "lambda_1": r"\Lambda_1",
    "lambda_2": r"\Lambda_2",
    "wen_frequency": r"f_\mathrm{Wen}",
    "eccentricity": "e_t",
    "x": "x",
    "semi_major_axis": "a_r",
    "semilatus_rectum": "p",
    "periastron": r"r_\mathrm{p}",
    "apastron": r"r_\mathrm{a}",
    "orbital_frequency": r"\Omega/2\pi",
    "radial_period": "P_r",
    "binding_energy": "|E|",
    "angular_momentum": "L",
    "inclination": "i",
    "mean_anomaly": r"\ell_0",
    "periastron_angle": r"\phi_0",
    "luminosity_distance": "d_L",
    "a_r": "a_r",
    "e_r": "e_r",
    "e_t": "e_t",
    "e_phi": r"e_\phi",
    "n": "n",
    "f_v_u": "f_{v-u}",
    "f_v": "f_v",
    "g_2v": "g_{2v}",
    "g_3v": "g_{3v}",
    "phi_over_2pi": r"\Phi/2\pi",
    "periastron_advance": "k",
    "advance_1pn": r"k_\mathrm{1PN}",
    "advance_2pn": r"k_\mathrm{2PN}",
    "advance_so_lo": r"k_\mathrm{SO,LO}",
    "advance_so_nlo": r"k_\mathrm{SO,NLO}",
    "advance_ss": r"k_\mathrm{SS}",
    "spin_share": r"k_\mathrm{spin}/k",
    "e_r_over_e_t": "e_r/e_t",
    "e_phi_over_e_t": r"e_\phi/e_t",
    "dephasing_orbits": r"N_\mathrm{dephasing}",
    "advance_rate": r"\dot\omega",
    "advance_error": r"k/k_\mathrm{exact}-1",
    "abs_advance_error": r"|k/k_\mathrm{exact}-1|",
    "step": r"\Delta t",
    "step_seconds": r"\Delta t",
    "luminosity": r"L_\mathrm{GW}",
    "peak_frequency": r"f_\mathrm{peak}",
    "peak_frequency_hz": r"f_\mathrm{peak}",
    "snr": r"\mathrm{SNR}",
    "detector_snr": r"\mathrm{SNR}",
    "network_snr": r"\mathrm{network\ SNR}",
    "detection_probability": r"p_\mathrm{det}",
    "reach_redshift": r"z_\mathrm{reach}",
    "eccentricity_significance": r"e_t/\sigma(e_t)",
    "fisher_snr": r"\mathrm{SNR}(i)",
    "residual_snr": r"\mathrm{residual\ SNR}",
    "e_gw": r"e_\mathrm{gw}",
    "advance_higher": r"k_\mathrm{higher}",
    "time_to_end": r"t_\mathrm{end}",
    "time_to_end_seconds": r"t_\mathrm{end}",
    "end_x": r"x_\mathrm{end}",
    "end_frequency": r"f_\mathrm{end}",
    "end_eccentricity": r"e_{t,\mathrm{end}}",
    "time_to_peak": r"t_\mathrm{peak}",
    "time_to_peak_seconds": r"t_\mathrm{peak}",
    "final_mass": r"M_\mathrm{f}/M",
    "final_spin": r"\chi_\mathrm{f}",
    "ringdown_frequency": r"f_\mathrm{ringdown}",
    "damping_time_seconds": r"\tau_\mathrm{ringdown}",
    "mark_eccentricity": "e_t",
    "mark_time": "t",
    "mark_time_seconds": "t",
    "t": "t",
    "track_t_seconds": "t",
    "mean_phase": r"\lambda",
}
INSTRUMENTS = {
    **{"lisa": "LISA", "tianqin": "TianQin", "taiji": "Taiji", "decigo": "DECIGO"},
    **{"aligo": "aLIGO", "aplus": "A+", "virgo": "Virgo", "kagra": "KAGRA", "et": "ET", "ce": "CE"},
}
UNITS = {"Msun": r"$M_\odot$", "M": "$M$", "1/M": "$1/M$", "M/R": "$M/R$", "c^5/G": "$c^5/G$"}


def plain(text: str) -> str:
    """For a Text with parse_math off. Control characters would make an SVG file invalid."""
    return "".join(character if character.isprintable() else " " for character in text)


def shortened(text: str, most: int) -> str:
    return plain(text if len(text) <= most else text[: most - 1] + "…")


def literal(text: str) -> str:
    return re.sub(r"[$\\]", " ", plain(text))


def with_units(symbol: str, units: str) -> str:
    return symbol if units in ("", "1") else f"{symbol}  [{UNITS.get(units) or literal(units)}]"


def typesettable(text: str) -> str:
    """A user's label, which may hold mathtext."""
    try:
        MathTextParser("path").parse(plain(text) if text.count("$") > 1 else " ")
    except ValueError:
        raise Error(f"the label {text!r} is not valid mathtext") from None
    return plain(text)


def typeset(value: float, digits: int = 6, beside: Iterable[float] = ()) -> str:
    """In the one notation that suits the numbers `beside` it too."""
    sizes = [abs(number) for number in (value, *beside) if number]
    if not value or not (min(sizes) < PLAIN_FROM or PLAIN_BELOW <= max(sizes) < float("inf")):
        return f"{float(f'{value:.{digits}g}'):.{digits + 5}g}".replace("-", "−")
    factor, exponent = f"{value:.{digits - 1}e}".split("e")
    return times_power(factor.rstrip("0").rstrip("."), int(exponent))


def instrument_label(instrument: Instrument | str | None) -> str:
    name = instrument.name if isinstance(instrument, Instrument) else instrument or ""
    return INSTRUMENTS.get(name, literal(name))


def _symbol(column: Column) -> str:
    name = column.path.rpartition("/")[2] or column.name
    symbol = f"${SYMBOLS[name]}$" if name in SYMBOLS else literal(name.replace("_", " "))
    kind, _, varied = name.partition("_")
    if column.group in ("template", "fisher") and varied in SYMBOLS and name not in SYMBOLS:
        return rf"$\sigma({SYMBOLS[varied]})$" if kind == "sigma" else f"fitted ${SYMBOLS[varied]}$"
    if column.mark:
        return f"{symbol} at {str(column.mark).replace('x', '$x$')}"
    if column.instrument:
        return f"{symbol} in {instrument_label(column.instrument)}"
    if column.path == "track/mean_anomaly":
        return r"$\ell$"
    return f"exact {symbol}" if column.group == "reference" and name != column.name else symbol


def _unit(column: Column) -> str:
    return "" if column.units in ("", "1") else f" {UNITS.get(column.units, literal(column.units))}"


def equation(column: Column) -> str:
    """For a level of the column, with {} in place of its value."""
    return "fraction = {}" if column.within else f"{_symbol(column)} = {{}}{_unit(column)}"


def label(column: Column) -> str:
    if not column.within:
        return with_units(_symbol(column), column.units)
    low, high = column.within
    if high == float("inf"):
        return f"fraction with {_symbol(column)} ≥ {typeset(low)}{_unit(column)}"
    start = f"{typeset(low)} ≤ " if low > -float("inf") else ""
    return f"fraction with {start}{_symbol(column)} ≤ {typeset(high)}{_unit(column)}"
