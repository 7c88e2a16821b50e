"""An SNR over the sky, and sky areas against the SNR."""

from matplotlib.axes import Axes

from qkep.errors import Error
from qkep.figures.look import Look
from qkep.figures.relation import plot_relation
from qkep.reading.view import View
from qkep.stats.bins import BinRules

NETWORK_SNR, SKY_AREA = "networks/network_optimal_snr", "fisher/sky_area_90"


def draw_sky(axes: Axes, view: View, name: str | None, bins: BinRules, look: Look) -> None:
    """By default the column is the first network's SNR."""
    columns = view.source.columns
    snrs = columns.parts_of(NETWORK_SNR)
    if "parameters/psi" not in columns or not (name or snrs):
        raise Error("a map of the sky needs a study with ra, dec and detectors")
    height = "sin_dec" if view.source.design.axis("sin_dec") else "dec"
    against = [columns[f"parameters/{angle}"].name for angle in ("ra", height)]
    plot_relation(axes, view, columns.numeric(name) if name else snrs[0], against, bins, look)


def draw_sky_areas(axes: Axes, view: View, bins: BinRules, look: Look) -> None:
    columns = view.source.columns
    if SKY_AREA not in columns:
        raise Error("the file holds no sky areas; those take a network in the study's fisher group")
    plot_relation(axes, view, columns[SKY_AREA], [columns["fisher/fisher_snr"].name], bins, look)
