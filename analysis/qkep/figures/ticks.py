"""Ticks in one notation along an axis, each with its whole value and no offset."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

from matplotlib.axis import Axis, YAxis
from matplotlib.ticker import Formatter, Locator, LogLocator, MaxNLocator, NullFormatter

PLAIN_FROM, PLAIN_BELOW = 1e-3, 1e5
ROUND_STEPS = (1, 2, 5, 10)


def _rounded(values: Sequence[float], log: bool) -> list[Decimal]:
    """Without the round-off of the locator's arithmetic."""
    step = min((abs(b - a) for a, b in pairwise(values)), default=0)
    if log or not step:
        return [Decimal(f"{value:.13g}").normalize() for value in values]
    places = 2 - math.floor(math.log10(step))
    return [Decimal(repr(round(float(value), places) + 0.0)).normalize() for value in values]


def _places(numbers: Sequence[Decimal]) -> int:
    return max(0, *(-int(number.normalize().as_tuple().exponent) for number in numbers))


def times_power(factor: str, exponent: int) -> str:
    return rf"$\mathdefault{{{factor}{{\times}}10^{{{exponent}}}}}$"


def tick_labels(values: Sequence[float], log: bool) -> list[str]:
    """All as decimals, or all with powers of ten."""
    numbers = _rounded(values, log)
    sizes = [abs(number) for number in numbers if number]
    least = min(sizes, default=1) if log else max(sizes, default=1)
    greatest = max(sizes, default=1)
    is_short = greatest < PLAIN_BELOW and greatest <= 1000 * least
    if float(least) >= PLAIN_FROM and is_short:
        texts = [f"{n:.{_places([n] if log else numbers)}f}" for n in numbers]
        return [text.replace("-", "−") for text in texts]
    if log and all(number.as_tuple().digits == (1,) for number in numbers):
        return [rf"$\mathdefault{{10^{{{number.adjusted()}}}}}$" for number in numbers]
    if log:
        return [times_power(f"{n.scaleb(-n.adjusted()):f}", n.adjusted()) for n in numbers]
    exponent = max(sizes).adjusted()
    factors = [number.scaleb(-exponent) for number in numbers]
    return [times_power(f"{f:.{_places(factors)}f}", exponent) if f else "0" for f in factors]


def _in_view(values: Sequence[float], ends: Iterable[float], log: bool) -> list[float]:
    low, high = sorted(ends)
    below, above = (1e-9 * low, 1e-9 * high) if log else (1e-9 * (high - low),) * 2
    return [value for value in values if low - below <= value <= high + above]


class OneNotation(Formatter):
    def __init__(self, log: bool) -> None:
        self._log = log

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x:.10g}"

    def format_ticks(self, values: list[float]) -> list[str]:
        assert self.axis is not None
        shown = _in_view(values, self.axis.get_view_interval(), self._log)
        labels = dict(zip(shown, tick_labels(shown, self._log), strict=True))
        return [labels.get(value, "") for value in values]


class FittingTicks(Locator):
    """The densest round values whose labels have room. It follows later changes of the limits."""

    def __init__(self, log: bool) -> None:
        self._log = log

    def _choices(self, low: float, high: float) -> list[Locator]:
        if not self._log or high < 4 * low:
            return [MaxNLocator(bins, steps=ROUND_STEPS) for bins in (7, 5, 4, 3, 2)]
        decades: list[Locator] = [LogLocator(numticks=count) for count in (9, 6, 4)]
        finer = [(1, 2, 5)] * (high < 40 * low) + [(1, 3)] * (high < 300 * low)
        decades = decades if high > 20 * low else []
        return [*(LogLocator(subs=subs, numticks=99) for subs in finer), *decades]

    def _fit(self, ticks: Sequence[float], low: float, high: float) -> bool:
        assert isinstance(self.axis, Axis)
        scale = math.log if self._log else float
        gap = min(scale(b) - scale(a) for a, b in pairwise(ticks))
        # Matplotlib counts the room in lengths of three font sizes along x, and two along y.
        room = (self.axis.get_tick_space() + 0.5) * gap / (scale(high) - scale(low))
        if isinstance(self.axis, YAxis):
            return room >= 0.9
        labels = tick_labels(ticks, self._log)
        widths = (sum(c.isdigit() for c in text) + 2 * ("times" in text) for text in labels)
        return 3 * room >= 0.64 * max(widths) + 1.2

    def __call__(self) -> Sequence[float]:
        assert self.axis is not None
        low, high = sorted(map(float, self.axis.get_view_interval()))
        ticks: list[float] = []
        for choice in self._choices(low, high):
            found = _in_view(choice.tick_values(low, high), (low, high), self._log)
            if len(found) >= 2:
                ticks = found
                if self._fit(ticks, low, high):
                    break
        return ticks or [low, high]

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        if not self._log:
            return MaxNLocator().nonsingular(v0, v1)
        locator = LogLocator()
        locator.set_axis(self.axis)
        return locator.nonsingular(v0, v1)


def tidy_ticks(*axes: Axis) -> None:
    """Call it after setting the scale, which puts Matplotlib's own ticks back."""
    for axis in axes:
        log = axis.get_scale() == "log"
        axis.set_major_locator(FittingTicks(log))
        axis.set_major_formatter(OneNotation(log))
        axis.set_minor_formatter(NullFormatter())
