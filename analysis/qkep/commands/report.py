"""qkep-analyze report."""

import math
import re
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from qkep.commands.report_figures import (
    Picture,
    detector_pictures,
    example_pictures,
    inspiral_pictures,
    relation_pictures,
)
from qkep.commands.report_lead import Subject, lead_of, subjects_in
from qkep.commands.report_population import rates_of
from qkep.figures.notes import (
    DRIFTING,
    MERGER_STATUS,
    REACH,
    STEADY_SNR,
    doubts,
    flag_notes,
    flagged_points,
    lower_bound_note,
)
from qkep.reading.columns import Column
from qkep.reading.source import NOT_COMPUTED, OK, STRONG_FIELD
from qkep.reading.view import View
from qkep.stats.binned import column_quantiles
from qkep.stats.missing import Missing, amount, missing, percent
from qkep.stats.moments import Summary, summarise
from qkep.stats.sensitivity import matters, sensitivities, varying_parameters

ENDS = ("inspiral/orbits", "inspiral/end_frequency", "inspiral/end_eccentricity")
REMNANT = tuple(
    f"merger/{name}"
    for name in ("final_mass", "final_spin", "ringdown_frequency", "damping_time_seconds")
)
ECCENTRIC_PLUNGE = 0.08  # e_t at the join, as in the program's summary
ALSO_TABULATED = (
    *("diagnostics/periastron_advance", "diagnostics/advance_rate"),
    *("spectrum/peak_frequency_hz", "spectrum/captured_fraction", "spectrum/e_gw"),
)
STATUSES = {
    "status": "Points",
    "reference/status": "Exact orbits",
    "spectrum/status": "Spectra",
    "inspiral/snr_status": "Signal-to-noise ratios",
    "template/template_status": "Templates",
    "fisher/fisher_status": "Fisher matrices",
    "inspiral/end_reason": "Inspirals end by",
    MERGER_STATUS: "Mergers",
}
OF_SERIES = {
    "time/cut_short": "Points whose time series stops before their signal ends",
    "time/above_nyquist": "Points whose signal passes the Nyquist frequency of its samples",
}
CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
PROVENANCE = (
    *(
        "version",
        "commit",
        "libraries",
        "toolchain",
        "later_builds",
        "kernel",
        "mixed_kernels",
        "ranks",
    ),
    *("created", "updated", "wall_seconds", "format_version", "defaults", "notes"),
)


@dataclass(frozen=True)
class Topic:
    subject: Subject
    column: Column
    summary: Summary
    ranking: pd.DataFrame
    pictures: list[Picture]
    left_out: Missing

    @property
    def ranked(self) -> pd.DataFrame:
        return self.ranking[matters(self.ranking)]

    @property
    def not_told_from_zero(self) -> list[str]:
        return sorted(self.ranking[~matters(self.ranking)].dropna(subset="first_order").index)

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
    middle = column_quantiles(view, column, (0.05, 0.5, 0.95))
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


def _merger_warnings(view: View) -> list[str]:
    columns = view.source.columns
    warnings = [lower_bound_note(view, column) for column in subjects_in(view)]
    if MERGER_STATUS in columns:
        counts = view.counts(columns[MERGER_STATUS])
        if lacking := sum(
            n for k, n in counts.items() if k not in ("ok", "no_orbit", "not_computed")
        ):
            warnings.append(
                f"Points that can have no merger, and are computed without one: {lacking:,}."
            )
        at_join: dict[str, Any] = {MERGER_STATUS: "ok", ENDS[-1]: slice(ECCENTRIC_PLUNGE, None)}
        if eccentric := summarise(view.narrowed(at_join), columns[ENDS[-1]]).count:
            warnings.append(
                f"Points that join their merger with an eccentricity over {ECCENTRIC_PLUNGE}, "
                f"where it is less accurate: {eccentric:,}."
            )
    return [warning for warning in warnings if warning]


def _warnings(view: View, counts: dict[str, int]) -> list[str]:
    source = view.source
    by_code = {code: counts[name] for code, name in source.columns["status"].codes.items()}
    with_orbit = by_code.get(OK, 0) + by_code.get(STRONG_FIELD, 0)
    failed = sum(counts.values()) - by_code.get(NOT_COMPUTED, 0) - with_orbit
    warnings = [source.describe_damage()] if source.damaged else []
    if source.computed < source.points:
        warnings.append(
            f"This file is unfinished: {source.computed:,} of {source.points:,} points are "
            "computed. They need not be a fair sample of the study."
        )
    if not with_orbit:
        warnings.append(
            f"No point has an orbit, so there are no statistics or figures. {missing(view)}"
        )
    elif failed:
        warnings.append(f"Points with no orbit, left out of every statistic: {failed:,}.")
    if view.weights and (light := with_orbit - summarise(view, view.weights).count):
        warnings.append(f"Points whose weight is 0 or missing, left out too: {light:,}.")
    warnings += [
        f"No point has a value of {column.name}. {missing(view, [column])}"
        for column in subjects_in(view)
        if with_orbit and not summarise(view, column).count
    ]
    if counts.get("strong_field"):
        warnings.append(
            f"Strong-field points, included in every statistic: {counts['strong_field']:,}. "
            "The option --where status=ok leaves them out."
        )
    is_steady = any(column.path == STEADY_SNR for column in subjects_in(view))
    if is_steady and (drifting := flagged_points(view, DRIFTING)):
        warnings.append(
            f"Points whose lines would drift by more than a frequency bin: {drifting:,}. Their "
            "signal-to-noise ratio neglects that, and they tend to be the loudest. To follow their "
            "decay, add the group inspiral = {}; to the study and run it again."
        )
    for path, text in OF_SERIES.items():
        if flagged := flagged_points(view, path):
            warnings.append(f"{text}: {flagged:,}.")
    warnings += flag_notes(view, source.columns)
    return warnings + _merger_warnings(view) + doubts(view, "template") + doubts(view, "fisher")


def _tabulated(view: View, subjects: list[Column]) -> list[Column]:
    """What is known of the inspirals stands together, at the top."""
    columns = view.source.columns
    ends, others = (
        [columns[p] for p in paths if p in columns] for paths in (ENDS + REMNANT, ALSO_TABULATED)
    )
    first = [column for column in subjects if column.group == "inspiral" and not column.mark]
    of_detectors = [*columns.parts_of("detection/detector_snr"), *columns.parts_of(REACH)]
    forecasts = [
        c for c in columns if c.group in ("template", "fisher") and not (c.along or c.codes)
    ]
    return [*forecasts, *of_detectors, *first, *columns.at_marks(), *ends, *subjects, *others]


def _content(view: View) -> dict[str, Any]:
    columns, subjects = view.source.columns, subjects_in(view)
    statuses = [column for column in columns if column.codes and not column.along]
    counts = {STATUSES.get(c.path, c.name): view.counts(c) for c in statuses}
    summaries = {column: summarise(view, column) for column in _tabulated(view, list(subjects))}
    by_method = varying_parameters(view)
    parameters = [parameter for group in by_method.values() for parameter in group]
    shown = [column for column in subjects if summaries[column].count]
    ranked = [replace(column, logarithm=_is_wide(summaries[column])) for column in shown]
    rankings = dict(zip(shown, sensitivities(view, ranked, by_method).values(), strict=True))
    thresholds = {column: subjects[column].threshold for column in shown}
    pictures = relation_pictures(view, rankings, thresholds, parameters)
    leads = (lead_of(view, c, subjects[c], summaries[c].varies) for c in shown)
    return {
        "warnings": _warnings(view, counts[STATUSES["status"]]),
        "rates": rates_of(view),
        "counts": counts,
        "lead": next(leads, None),
        "parameters": {parameter: summarise(view, parameter) for parameter in parameters},
        "statistics": {
            c: _statistics_row(view, c, s)
            for c, s in summaries.items()
            if s.count or missing(view).used_count
        },
        "left_out": {column: missing(view, [column]) for column in summaries},
        "topics": [
            Topic(subjects[c], c, summaries[c], rankings[c], pictures[c], missing(view, [c]))
            for c in shown
        ],
        "values": {} if parameters else _only_values(view),
        "methods": [method for method, group in by_method.items() if group],
        "detectors": detector_pictures(view, parameters),
        "inspirals": inspiral_pictures(view),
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
    environment.filters.update(amount=amount, percent=percent)
    source = view.source
    page = environment.get_template("report.html").render(
        source=source,
        file_name=Path(source.path).name,
        selection=view.describe_selection(),
        weights=view.weights,
        provenance={key: source.attrs[key] for key in PROVENANCE if key in source.attrs},
        package_version=version("qkep"),
        **_content(view),
    )
    return CONTROL_CHARACTERS.sub("\ufffd", page)
