"""Labels and units for axes, and text that must stay text."""

import re
from collections.abc import Iterable

from matplotlib.mathtext import MathTextParser

from qkep.errors import Error
from qkep.figures.style import RC
from qkep.figures.symbols import PHRASES, SYMBOLS
from qkep.figures.ticks import PLAIN_BELOW, PLAIN_FROM, times_power
from qkep.reading.columns import Column, Instrument

INSTRUMENTS = {
    **{"lisa": "LISA", "tianqin": "TianQin", "taiji": "Taiji", "decigo": "DECIGO"},
    **{"aligo": "aLIGO", "aplus": "A+", "virgo": "Virgo", "kagra": "KAGRA", "et": "ET", "ce": "CE"},
}
# The units with a symbol in them. M is the total mass, and R the distance.
UNITS = {
    **{units: f"${units}$" for units in ("M", "1/M", "M/R", "c", "c^5/G")},
    "M/(R Hz)": "$M/R$ Hz$^{-1}$",
}
IN_TEX = {
    **{character: f"\\{character}" for character in "#%&_{}"},
    **{character: f"${character}$" for character in "<>|"},
    **{character: f"\\{character}{{}}" for character in "^~"},
}


def plain(text: str) -> str:
    """For a Text with parse_math off. Control characters would make an SVG file invalid."""
    return "".join(character if character.isprintable() else " " for character in text)


def shortened(text: str, most: int) -> str:
    return plain(text if len(text) <= most else text[: most - 1] + "…")


def literal(text: str) -> str:
    """Text that is shown as it is, among mathtext or under a user's `text.usetex`."""
    text = re.sub(r"[$\\]", " ", plain(text))
    return text.translate(str.maketrans(IN_TEX)) if RC["text.usetex"] else text


def unit_label(units: str) -> str:
    """Such as Hz$^{-2}$ for 1/Hz^2. A catalogue's own unit is typeset as far as it is known."""
    if units in UNITS:
        return UNITS[units]
    if inverse := re.fullmatch(r"1/([A-Za-z]+)(?:\^(\d))?", units):
        units = f"{inverse[1]}^-{inverse[2] or 1}"
    parts = re.split(r"(\bMsun\b|\^-?\d+\b(?!\.))", units)
    parts[::2] = map(literal, parts[::2])
    parts[1::2] = (r"$M_\odot$" if p == "Msun" else f"$^{{{p[1:]}}}$" for p in parts[1::2])
    return "".join(parts).replace("$$", "")


def with_units(symbol: str, units: str) -> str:
    return symbol if units in ("", "1") else f"{symbol}  [{unit_label(units)}]"


def typesettable(text: str) -> str:
    """A user's label, which may hold mathtext, or any TeX if they have asked for that."""
    if RC["text.usetex"]:
        return plain(text)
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


def _of_name(name: str) -> str | None:
    if mode := re.fullmatch(r"h_(\d)_(m?)(\d)", name):
        return f"$h_{{{mode[1]}{',-' * bool(mode[2])}{mode[3]}}}$"
    return f"${SYMBOLS[name]}$" if name in SYMBOLS else PHRASES.get(name)


def quantity(path: str) -> str | None:
    """The label of qkep's own column with this path or name, without its unit; else None."""
    group, _, name = path.rpartition("/")
    if known := _of_name(path) or _of_name(name):
        return f"exact {known}" if group == "reference" and name != "advance_error" else known
    kind, _, varied = name.partition("_")
    if group in ("template", "fisher") and varied in SYMBOLS:
        return rf"$\sigma({SYMBOLS[varied]})$" if kind == "sigma" else f"fitted ${SYMBOLS[varied]}$"
    return None


def _symbol(column: Column) -> str:
    """A catalogue's kept column has its own name, unless that is one of qkep's."""
    path = column.path or column.name
    symbol = quantity(path) or literal(path.rpartition("/")[2].replace("_", " "))
    if column.mark:
        return f"{symbol} at {str(column.mark).replace('x', '$x$')}"
    if column.instrument:
        return f"{symbol} in {instrument_label(column.instrument)}"
    return symbol


def _unit(column: Column) -> str:
    return "" if column.units in ("", "1") else f" {unit_label(column.units)}"


def equation(column: Column) -> str:
    """For a level of the column, with {} in place of its value."""
    return "fraction = {}" if column.within else f"{_symbol(column)} = {{}}{_unit(column)}"


def label(column: Column) -> str:
    if not column.within:
        return with_units(_symbol(column), column.units)
    low, high = column.within
    if high == float("inf"):
        return f"fraction with {_symbol(column)} $\\geq$ {typeset(low)}{_unit(column)}"
    start = f"{typeset(low)} $\\leq$ " if low > -float("inf") else ""
    return f"fraction with {start}{_symbol(column)} $\\leq$ {typeset(high)}{_unit(column)}"
