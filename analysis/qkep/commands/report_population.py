"""The part of a report that a population leads with: its detections and its background."""

from dataclasses import dataclass, field
from typing import Any

from qkep.commands.report_figures import Picture, picture_of
from qkep.errors import Error
from qkep.figures.canvas import new_figure
from qkep.figures.population import MOST_CURVES, draw_background, draw_detections
from qkep.reading.view import View
from qkep.stats.moments import summarise
from qkep.stats.population import (
    SPECTRUM,
    detections,
    has_population,
    network_names,
    text_levels,
    whole_populations,
    with_rates,
)

MOST_TEXT_COLUMNS = 2
SHOWN = ("total_mass_source", "mass_ratio", "redshift", "chi_eff")


@dataclass
class Rates:
    weights: str = ""
    by: list[str] = field(default_factory=list)  # the lists that repeat the population
    rows: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    detected: list[Picture] = field(default_factory=list)
    background: list[Picture] = field(default_factory=list)


def _classes(view: View) -> list[str]:
    """The columns of a few different texts, such as a formation channel."""
    texts = [column for column in view.source.columns if column.is_text]
    names = [c.name for c in texts if len(text_levels(view, c, MOST_CURVES) or ()) > 1]
    return names[:MOST_TEXT_COLUMNS]


def _distributions(view: View) -> list[str]:
    columns = view.source.columns
    eccentricities = [column.name for column in columns.at_marks()][:1] or ["eccentricity"]
    names = [name for name in (*SHOWN, *eccentricities) if name in columns]
    return [name for name in names if summarise(view, columns[name]).varies]


def _add_detections(view: View, rates: Rates) -> None:
    for network in network_names(view.source):
        table = detections(view, network, rates.by, None)
        frame = table.expand_dims(network=[network]).to_dataframe().reset_index()
        rates.rows += [{str(k): v for k, v in row.items()} for row in frame.to_dict("records")]
        notes = (table.attrs[key] for key in ("missing", "doubts", "few_points"))
        rates.notes += [f"{network}: {note}" for note in notes if note]
    if rates.rows and rates.by:
        rates.notes.append(
            f"Each value of {' and '.join(rates.by)} is a whole population. Choose one with "
            "--where to see what is detected of it."
        )
    for name in [*_classes(view), *_distributions(view)] if rates.rows and not rates.by else []:
        figure = new_figure(4.4, 3.4)
        draw_detections(figure.add_subplot(), view, (), name, None)
        rates.detected.append(
            picture_of(figure, f"The detected population and the whole, by {name}")
        )


def _add_background(view: View, rates: Rates) -> None:
    for by in rates.by[:1] if rates.by else (None, *_classes(view)):
        figure = new_figure(5.2, 3.6)
        draw_background(figure.add_subplot(), view, by, None)
        rates.background.append(picture_of(figure, "The background" + f", by {by}" * bool(by)))


def rates_of(view: View) -> Rates | None:
    """None unless the study has detection probabilities or energy spectra."""
    source, rates = view.source, Rates()
    has_spectra = SPECTRUM in source.columns
    if not (network_names(source) or has_spectra):
        return None
    if not (view.weights or has_population(source)):
        return Rates(notes=["For rates, name the column of mergers per year with --weights."])
    view = with_rates(view)
    assert view.weights
    rates.weights, rates.by = view.weights.name, whole_populations(view)
    try:
        _add_detections(view, rates)
        if has_spectra:
            _add_background(view, rates)
    except Error as error:  # the rest of the report is still of use
        rates.notes.append(f"Not all can be shown: {error}")
    return rates
