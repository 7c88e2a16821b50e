"""What a figure shows of each bin, and how."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qkep.errors import Error
from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.binned import Request
from qkep.stats.bins import Bins, spans_decades
from qkep.stats.moments import summarise

STATISTICS = {
    "mean": "mean",
    "median": "median",
    "std": "standard deviation",
    "min": "minimum",
    "max": "maximum",
    "count": "number",
}
SCALES = ("auto", "linear", "log")
DEFAULT_BAND = (0.05, 0.95)


@dataclass(frozen=True)
class Look:
    statistic: str = ""  # none: each point if they are few, or else the mean or the median
    scale: str = "auto"
    curves: bool = False
    band: tuple[float, float] | None = None  # quantiles
    contours: Sequence[float] = ()
    colour_limits: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if self.statistic and self.statistic not in STATISTICS:
            raise Error(f"the statistic is one of {', '.join(STATISTICS)}; not {self.statistic!r}")
        if self.scale not in SCALES:
            raise Error(f"the scale is one of {', '.join(SCALES)}; not {self.scale!r}")
        if self.band and not (len(self.band) == 2 and 0 <= self.band[0] < self.band[1] <= 1):
            raise Error("a band is two rising quantiles from 0 to 1, such as 0.16 and 0.84")
        if self.band and self.statistic not in ("", "mean", "median"):
            raise Error("a band goes with the mean or the median")
        if not np.isfinite(self.contours).all():
            raise Error("contours are at finite values")

    def statistic_of(self, view: View, column: Column) -> str:
        if column.within:
            return "fraction"
        wide = self.band or self.scale == "log" or is_skewed(view, column)
        return self.statistic or ("median" if wide else "mean")

    def band_of(self, statistic: str, dimensions: int) -> tuple[float, float] | None:
        return self.band or (DEFAULT_BAND if (statistic, dimensions) == ("median", 1) else None)

    def request(self, view: View, column: Column, bins: Sequence[Bins]) -> Request:
        statistic = self.statistic_of(view, column)
        q = {*(self.band_of(statistic, len(bins)) or ()), *[0.5] * (statistic == "median")}
        return Request(column, bins, sorted(q))


def is_skewed(view: View, column: Column) -> bool:
    """Whether a mean would be that of a few points. A signal-to-noise ratio can be 0, too."""
    summary = summarise(view, column)
    is_flag = summary.min == 0 and summary.max == 1
    has_tail = summary.min >= 0 and summary.std > 2 * summary.mean and not is_flag
    return has_tail or spans_decades(summary.min, summary.max)
