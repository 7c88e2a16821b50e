"""Figures of a population: what is detected of it, and its background."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from qkep.errors import Error
from qkep.figures.canvas import finish, legend_above
from qkep.figures.charts import cell_edges, label_axes
from qkep.figures.labels import equation, instrument_label, literal, shortened, typeset, with_units
from qkep.figures.look import Look
from qkep.figures.notes import flag_notes, note, whose_points
from qkep.figures.relation import plot_relation
from qkep.figures.scales import figure_bins
from qkep.figures.style import RC, ink
from qkep.reading.view import View
from qkep.stats.bins import Bins, Rule
from qkep.stats.population import (
    background,
    detections,
    doubtful_probabilities,
    network_names,
    probability_column,
    warn_of,
    with_rates,
)

ALL = "all mergers"
MOST_ROWS = 40
MOST_CURVES = 10
DECADES_SHOWN = 1e8


def _note_table(axes: Axes, table: xr.Dataset) -> None:
    whose = f"{table.attrs['network']}: " if "network" in table.attrs else ""
    note(axes, table.attrs["missing"], table.attrs["doubts"])
    note(axes, whose + table.attrs["few_points"] if table.attrs["few_points"] else "")
    warn_of(table)


def _draw_rows(axes: Axes, tables: Sequence[xr.Dataset], by: str | None) -> None:
    """A row for each text of a column, or else one for each network."""
    names = [table.attrs["network"] for table in tables]
    rows = [str(text) for text in tables[0][by].values] if by else names
    if len(rows) > MOST_ROWS:
        raise Error(f"{len(rows)} rows are too many for a figure; write a table instead")
    whole = np.broadcast_to(tables[0]["total_rate"], len(rows))
    axes.plot(whole, range(len(rows)), "|", color=ink(), markersize=14, label=ALL)
    for k, (name, table) in enumerate(zip(names, tables, strict=True)):
        height = np.arange(len(rows)) + 0.12 * (k - (len(tables) - 1) / 2) if by else k
        axes.errorbar(
            table["rate"], height, xerr=table["error"], fmt="o", label=instrument_label(name)
        )
    axes.set_yticks(range(len(rows)), [literal(shortened(row, 24)) for row in rows])
    axes.set(xlabel=with_units("rate", "1/yr"), ylim=(len(rows) - 0.5, -0.5))
    axes.set_xscale("log" if whole.any() else "linear")
    legend_above(axes)


def detection_bins(view: View, by: str | None, rule: Rule) -> Bins | None:
    """The bins of the figure, or None if it has a row for each network, text or status."""
    columns = view.source.columns
    if by is None or columns[by].is_text or columns[by].codes:
        return None
    return figure_bins(with_rates(view), columns.numeric(by), rule, 16)


def draw_detections(
    axes: Axes, view: View, networks: Sequence[str], by: str | None, rule: Rule
) -> None:
    """The detected population beside the whole, with a curve for each network."""
    view, columns = with_rates(view), view.source.columns
    chosen: Sequence[str | None] = networks or network_names(view.source) or [None]
    note(axes, *whose_points(view), "Bars are one standard error of the sampling.")
    bins = detection_bins(view, by, rule)
    if by is None or bins is None:
        tables = [detections(view, name, [by] if by else [], None) for name in chosen]
        _draw_rows(axes, tables, by and columns[by].name)
    else:
        tables = [detections(view, name, [by], bins.edges) for name in chosen]
        edges, whole = cell_edges(bins), tables[0]["total_rate"].to_numpy()
        label_axes(axes, [bins])
        axes.stairs(whole, edges, fill=True, color="0.85", label=ALL)
        for k, table in enumerate(tables):
            name = instrument_label(table.attrs["network"])
            axes.stairs(
                table["rate"], edges, color=f"C{k}", linewidth=RC["lines.linewidth"], label=name
            )
            axes.errorbar(bins.centres, table["rate"], table["error"], fmt="none", color=f"C{k}")
        axes.set_ylabel(with_units("rate in each bin", "1/yr"))
        if whole.any():
            least = min(t["rate"].where(t["rate"] > 0).fillna(whole.max()).min() for t in tables)
            axes.set(yscale="log", ylim=(max(least, whole.max() / DECADES_SHOWN) / 2, None))
        finish(axes)
    for table in tables:
        _note_table(axes, table)
    note(axes, *flag_notes(view, [probability_column(view.source, name) for name in chosen]))


def draw_selection(axes: Axes, view: View, network: str | None, rule: Rule) -> None:
    column, columns = probability_column(view.source, network), view.source.columns
    against = ["total_mass_source", "redshift"]
    if not all(name in columns for name in against):
        raise Error("the figure of a selection needs the points' masses and redshifts")
    plot_relation(axes, view, column, against, rule, Look("mean", "linear"))
    note(axes, doubtful_probabilities(view, column))


def draw_background(axes: Axes, view: View, by: str | None, rule: Rule) -> None:
    view = with_rates(view)
    table = background(view, [by] if by else [], rule)
    curves = [("", table)]
    if by:
        by = view.source.columns[by].name
        template = equation(view.source.columns[by])
        texts = [
            literal(shortened(v, 30))
            if isinstance(v, str)
            else template.replace("{}", typeset(v, 4))
            for v in table[by].values.tolist()
        ]
        if len(texts) > MOST_CURVES:
            raise Error(f"{len(texts)} curves are too many for a figure; ask for fewer bins")
        curves = [(text, table.isel({by: k})) for k, text in enumerate(texts)]
    if not (peak := float(table["omega_gw"].max())) > 0:
        raise Error(f"no point has any power at these frequencies. {table.attrs['missing']}")
    for name, curve in curves:
        omega, error = curve["omega_gw"].where(curve["omega_gw"] > 0), curve["error"]
        (line,) = axes.loglog(table["f"], omega, label=name)
        shade = {"color": line.get_color(), "alpha": 0.25, "linewidth": 0}
        axes.fill_between(table["f"], omega - error, omega + error, **shade)  # type: ignore[arg-type]
    axes.set(xlabel="$f$  [Hz]", ylabel=r"$\Omega_\mathrm{gw}$")
    axes.set_ylim(max(axes.get_ylim()[0], peak / DECADES_SHOWN), 3 * peak)
    finish(axes)
    note(axes, *whose_points(view), "Shading is one standard error of the sampling.")
    _note_table(axes, table)
