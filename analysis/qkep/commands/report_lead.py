"""The opening of a report: what the study was for."""

from dataclasses import dataclass

from qkep.commands.report_figures import Picture, histogram_picture
from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.counting import fractions, passing
from qkep.stats.moments import summarise


@dataclass(frozen=True)
class Subject:
    title: str
    paths: tuple[str, ...]  # or derived names, of which the first in the file is taken
    threshold: float | None = None  # that a paper would quote the fraction above


MOST_ERRORS = 3  # that get figures; the table has them all
# A study stores only what it asks for, so the first of these that it has is what it was for.
SUBJECTS = (
    Subject("Mismatch with the template", ("template/mismatch",), threshold=0.03),
    Subject("Residual SNR of the template", ("template/residual_snr",), threshold=3),
    Subject("Signal-to-noise ratio of all detectors", ("detection/network_snr",), threshold=8),
    Subject("Signal-to-noise ratio", ("inspiral/snr", "spectrum/snr"), threshold=8),
    Subject("Error of the periastron advance", ("abs_advance_error",), threshold=0.01),
    Subject("The remnant's spin", ("merger/final_spin",)),
    Subject("The remnant's share of the mass", ("merger/final_mass",)),
    Subject("Time to the end", ("inspiral/time_to_end_seconds", "inspiral/time_to_end")),
    Subject("Luminosity", ("spectrum/luminosity",)),
    Subject("Turns in a radial period, Φ/2π", ("diagnostics/phi_over_2pi",)),
    Subject("The spins' share of the periastron advance", ("spin_share",)),
    Subject("Radial over time eccentricity", ("diagnostics/e_r_over_e_t",)),
    Subject("Angular over time eccentricity", ("diagnostics/e_phi_over_e_t",)),
)


def _last_full_mark(view: View) -> dict[Column, Subject]:
    """The highest of the marks that the most points reach."""
    marks = [
        (summarise(view, c).count, c.mark.value, c)
        for c in view.source.columns.at_marks()
        if c.mark
    ]
    if not marks:
        return {}
    column = max(marks, key=lambda mark: mark[:2])[2]
    return {column: Subject(f"Eccentricity at {column.mark}", (column.name,))}


def subjects_in(view: View) -> dict[Column, Subject]:
    columns, found = view.source.columns, {}
    has_errors = "fisher/covariance" in columns
    varied = view.source.scale("parameter", "parameter").values[:MOST_ERRORS] if has_errors else ()
    measured = [Subject(f"Error of {name}", (f"fisher/sigma_{name}",)) for name in varied]
    for subject in (*SUBJECTS[:2], *measured, *SUBJECTS[2:]):
        if path := next((path for path in subject.paths if path in columns), None):
            found[columns[path]] = subject
            if subject.paths[-1] == "inspiral/time_to_end":
                found |= _last_full_mark(view)
    return found


@dataclass(frozen=True)
class Lead:
    column: Column
    passed: dict[str, float]  # `Survey.fraction` at the subject's threshold, if it has one
    histogram: list[Picture]


def lead_of(view: View, column: Column, subject: Subject, varies: bool) -> Lead:
    passed = {}
    if subject.threshold is not None:
        table = fractions(view, passing(column, subject.threshold, None), [])
        passed = {str(name): float(value) for name, value in table.items()}
    return Lead(
        column, passed, [histogram_picture(view, column, subject.threshold)] if varies else []
    )
