"""Symbols and units for axes, and text that must stay text."""

import re

from qkep.reading.columns import Column

SYMBOLS = {
    "mass_1": "m_1",
    "mass_2": "m_2",
    "total_mass": "M",
    "chirp_mass": r"\mathcal{M}",
    "mass_ratio": "q",
    "symmetric_mass_ratio": r"\eta",
    "chi_1": r"\chi_1",
    "chi_2": r"\chi_2",
    "chi_eff": r"\chi_\mathrm{eff}",
    "kappa_1": r"\kappa_1",
    "kappa_2": r"\kappa_2",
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
}
UNITS = {"Msun": r"$M_\odot$", "M": "$M$", "1/M": "$1/M$", "M/R": "$M/R$", "c^5/G": "$c^5/G$"}


def plain(text: str) -> str:
    """For a Text with parse_math off. Control characters would make an SVG file invalid."""
    return "".join(character if character.isprintable() else " " for character in text)


def shortened(text: str, most: int) -> str:
    return plain(text if len(text) <= most else text[: most - 1] + "…")


def _literal(text: str) -> str:
    return re.sub(r"[$\\]", " ", plain(text))


def with_units(symbol: str, units: str) -> str:
    return symbol if units in ("", "1") else f"{symbol}  [{UNITS.get(units) or _literal(units)}]"


def label(column: Column) -> str:
    name = column.path.rpartition("/")[2] or column.name
    symbol = f"${SYMBOLS[name]}$" if name in SYMBOLS else _literal(name.replace("_", " "))
    if column.name.startswith("reference_"):
        symbol = f"exact {symbol}"
    return with_units(symbol, column.units)
