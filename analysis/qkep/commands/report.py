"""qkep-analyze report."""

import math
from dataclasses import dataclass, replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from qkep.commands.report_figures import Picture, example_pictures, relation_pictures
from qkep.figures.relation import drifting_points
from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.moments import Summary, summarise
from qkep.stats.quantiles import quantiles
from qkep.stats.sensitivity import sensitivities, varying_parameters

TOPICS = {
    "phi_over_2pi": "Turns in a radial period, Φ/2π",
    "spin_share": "The spins' share of the periastron advance",
    "e_r_over_e_t": "Radial over time eccentricity",
    "e_phi_over_e_t": "Angular over time eccentricity",
    "abs_advance_error": "Error of the periastron advance",
    "luminosity": "Luminosity",
    "snr": "Signal-to-noise ratio",
}
ALSO_TABULATED = ("periastron_advance", "advance_rate", "peak_frequency_hz", "captured_fraction")
STATUSES = {"status": "Points", "reference_status": "Exact orbits", "spectrum_status": "Spectra"}
PROVENANCE = (
    *("version", "commit", "libraries", "kernel", "mixed_kernels", "ranks"),
    *("created", "updated", "wall_seconds", "format_version"),
)


@dataclass(frozen=True)
class Topic:
    title: str
    column: Column
    summary: Summary
    ranking: pd.DataFrame
    pictures: list[Picture]

    @property
    def ranks_logarithm(self) -> bool:
        return _is_wide(self.summary)


def _is_wide(summary: Summary) -> bool:
    """Over so many decades, the variance is that of a few points, and the logarithm says more."""
    return summary.min > 0 and summary.max > 1e4 * summary.min


def _digits(value: float, summary: Summary) -> str:
    """With enough digits to show the spread, which for Φ/2π may be 1e-6 of the value."""
    if math.isnan(value):
        return "–"
    if not summary.varies:
        return f"{value:.12g}"
    hidden = math.log10(max(abs(summary.min), abs(summary.max)) / (summary.max - summary.min))
    return f"{value:.{5 + max(0, round(hidden))}g}"


def _statistics_row(view: View, column: Column, summary: Summary) -> list[str]:
    middle = quantiles(partial(view.stream, column), summary.count, (0.05, 0.5, 0.95))
    cells = [_digits(value, summary) for value in (summary.min, *middle, summary.max, summary.mean)]
    std = "–" if math.isnan(summary.std) else f"{summary.std:.4g}"
    return [f"{summary.count:,}", *cells, std]


def _only_values(view: View) -> dict[Column, float]:
    """Every column of a study that varies nothing."""
    columns = [c for c in view.source.columns if not (c.along or c.codes or c.is_text)]
    first = summarise(view, view.source.columns["point"])
    if not first.count:
        return {}
    block = view.block(int(first.min), int(first.min) + 1)
    return {column: float(block.values(column)[0]) for column in columns}


def _warnings(view: View, counts: dict[str, int]) -> list[str]:
    source = view.source
    with_orbit = counts["ok"] + counts["strong_field"]
    failed = sum(counts.values()) - counts["not_computed"] - with_orbit
    warnings = []
    if source.computed < source.points:
        warnings.append(
            f"This file is unfinished: {source.computed:,} of {source.points:,} points are "
            "computed. They need not be a fair sample of the study."
        )
    if not with_orbit:
        warnings.append("No point has an orbit, so there are no statistics or figures.")
    elif failed:
        warnings.append(f"Points with no orbit, left out of every statistic: {failed:,}.")
    if counts["strong_field"]:
        warnings.append(
            f"Strong-field points, included in every statistic: {counts['strong_field']:,}. "
            "The option --where status=ok leaves them out."
        )
    if drifting := drifting_points(view):
        warnings.append(
            f"Points whose lines would drift by more than a frequency bin: {drifting:,}. Their "
            "signal-to-noise ratio neglects that. The option --where drifting=0 leaves them out."
        )
    return warnings


def _content(view: View) -> dict[str, Any]:
    columns = view.source.columns
    counts = {name: view.counts(columns[name]) for name in STATUSES if name in columns}
    tabulated = [columns[name] for name in (*TOPICS, *ALSO_TABULATED) if name in columns]
    summaries = {column: summarise(view, column) for column in tabulated}
    by_method = varying_parameters(view)
    parameters = [parameter for group in by_method.values() for parameter in group]
    shown = [column for column in tabulated if column.name in TOPICS and summaries[column].count]
    ranked = [replace(column, logarithm=_is_wide(summaries[column])) for column in shown]
    rankings = dict(zip(shown, sensitivities(view, ranked, by_method).values(), strict=True))
    pictures = relation_pictures(view, rankings, parameters, summaries[tabulated[0]].count)
    return {
        "warnings": _warnings(view, counts["status"]),
        "counts": {STATUSES[name]: found for name, found in counts.items()},
        "parameters": {parameter: summarise(view, parameter) for parameter in parameters},
        "statistics": {c: _statistics_row(view, c, s) for c, s in summaries.items() if s.count},
        "topics": [Topic(TOPICS[c.name], c, summaries[c], rankings[c], pictures[c]) for c in shown],
        "values": {} if parameters else _only_values(view),
        "methods": [method for method, group in by_method.items() if group],
        "examples": example_pictures(view, parameters),
    }


def report(view: View) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("qkep.commands", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["nan"] = math.isnan
    source = view.source
    return environment.get_template("report.html").render(
        source=source,
        file_name=Path(source.path).name,
        selection=view.describe_selection(),
        provenance={key: source.attrs[key] for key in PROVENANCE if key in source.attrs},
        package_version=version("qkep"),
        **_content(view),
    )
