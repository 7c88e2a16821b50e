"""The small print: what a figure shows, and what its reader must know of the points behind it."""

import json
import re
from collections.abc import Iterable, Sequence
from weakref import WeakKeyDictionary

import xarray as xr
from matplotlib.axes import Axes

from qkep.errors import Error
from qkep.reading.columns import Column
from qkep.reading.source import Source
from qkep.reading.view import View
from qkep.stats.bins import Bins
from qkep.stats.missing import missing
from qkep.stats.moments import summarise

STEADY_SNR = "spectrum/snr"  # of lines that do not drift
REACH = "detection/reach_redshift"
DRIFTING = "spectrum/drifting"
ADD_MERGER = "For black holes, add model = { merger = true; }; to the study and run it again."
MERGER_STATUS = "merger/merger_status"
BOUNDS = "Hatching spans the fractions of all points that those left out allow."
DOUBTS = {
    "template": ("fit_unfinished", "Fits that were cut off, whose mismatch is an upper bound"),
    "fisher": (
        "unconstrained",
        "Points with an error over half its parameter's range, or over its size, not left out",
    ),
}
# For each flag beside an SNR: what it says of the points that have it, and of one; and the remedy.
FLAGS = {
    "starts_in_band": (
        "Points whose signal starts inside the band, so that their SNR lacks what came before",
        "The signal starts inside the band{}, so its SNR lacks what came before.",
        'If binaries existed before t = 0, add start = "earliest" to the group inspiral.',
    ),
    "long_observation": (
        "Points whose SNR is that of over 20 years in the band",
        "Its SNR is that of over 20 years in the band{}.",
        "Give the detector a realistic observing_time.",
    ),
}

_NOTES: WeakKeyDictionary[Axes, list[str]] = WeakKeyDictionary()


def note(axes: Axes, *sentences: str) -> None:
    _NOTES.setdefault(axes, []).extend(filter(None, sentences))


def notes_of(all_axes: Iterable[Axes]) -> list[str]:
    return list(dict.fromkeys(sentence for axes in all_axes for sentence in _NOTES.get(axes, ())))


def binning_note(table: xr.Dataset, what: str, cell: str = "bin") -> str:
    counts = table["count"].to_numpy()
    fewest, most = counts[counts > 0].min(), counts.max()
    notes = []
    if most > 1:
        number = f"{most:,}" if fewest == most else f"{fewest:,} to {most:,}"
        notes.append(f"{what[0].upper()}{what[1:]} of the {number} points in each {cell}.")
    if not counts.all():
        notes.append(f"Empty {cell}s have no point with a value.")
    return " ".join(notes)


def flagged_points(view: View, flag: str) -> int:
    if flag not in view.source.columns:
        return 0
    if flag not in view.summaries:  # the narrowed view's own would not outlast this call
        view.summaries[flag] = summarise(view.narrowed({flag: 1}), view.source.columns[flag])
    return int(view.summaries[flag].count)


def bounds_note(view: View, column: Column) -> str:
    """How many of a detector's or a network's values are only lower bounds."""
    if not column.instrument:
        return ""
    path = "networks/network_status" if column.group == "networks" else "detection/detection_status"
    counts = view.counts(view.source.columns.parts_of(path)[column.instrument.index])
    bounds = counts["lower_bound"] + counts["reach_lower_bound"] * ("reach" in column.path)
    return (
        f"Values of {column.instrument.name} that are lower bounds: {bounds:,}." if bounds else ""
    )


def _cut_signals(view: View, path: str) -> int:
    """Behind this column; of several detectors, in the one that has the most."""
    if path == "inspiral/snr":
        return flagged_points(view, "inspiral/snr_is_lower_bound")
    if path != "detection/network_snr":
        return 0
    statuses = view.source.columns.parts_of("detection/detection_status")
    return max(view.counts(status)["lower_bound"] for status in statuses)


def lower_bound_note(view: View, column: Column) -> str:
    if not (count := _cut_signals(view, column.path)):
        return ""
    has_merger = MERGER_STATUS in view.source.columns
    return (
        f"Points whose {column.name} is a lower bound, as their signal ends inside a detector's "
        f"band without a merger: {'at least ' * (column.group == 'detection')}{count:,}. "
        + ("Their merger_status says why." if has_merger else ADD_MERGER)
    )


def _detectors_behind(source: Source, column: Column) -> list[str]:
    """Those of the list `detectors` whose noise the column depends on."""
    identity, network = source.attrs.get("study_identity", ""), None
    if column.group == "detection":
        return [column.instrument.name] if column.instrument else source.instruments
    if column.group == "networks":
        network = column.instrument.name if column.instrument else ""
    elif column.group == "fisher":
        named = re.search(r'^fisher = .* network = "(.*?)";', identity, re.MULTILINE)
        network = named and named[1]
    if network is None:
        return []
    listed = re.search(rf"^networks = .* {re.escape(network)} = (\[.*?\]);", identity, re.MULTILINE)
    return json.loads(listed[1]) if listed else source.instruments


def _flags_behind(source: Source, column: Column, flag: str) -> list[Column]:
    """The columns of this flag for the detectors whose noise the column depends on."""
    columns = source.columns
    if column.recipe:
        needed = (columns[need] for need in column.recipe.needs)
        return [part for other in needed for part in _flags_behind(source, other, flag)]
    if names := _detectors_behind(source, column):
        parts = columns.parts_of(f"detection/{flag}")
        return [part for part in parts if part.instrument and part.instrument.name in names]
    is_single = column.path == "inspiral/snr" or column.group in ("template", "fisher")
    return [columns[f"inspiral/{flag}"]] if is_single and f"inspiral/{flag}" in columns else []


def flag_notes(view: View, shown: Iterable[Column]) -> list[str]:
    """How many of the points behind these columns have each of FLAGS, by detector."""
    notes, shown = [], list(shown)
    for flag, (meaning, _, remedy) in FLAGS.items():
        parts = (p for column in shown for p in _flags_behind(view.source, column, flag))
        counts = [
            f"{count:,}" + (f" in {part.instrument.name}" if part.instrument else "")
            for part in dict.fromkeys(parts)
            if (count := flagged_points(view, part.name))
        ]
        notes += [f"{meaning}: {', '.join(counts)}. {remedy}"] * bool(counts)
    return notes


def point_flag_notes(point: xr.Dataset) -> list[str]:
    """Likewise of one point. The flag of the list `detectors` may have its group's prefix."""
    notes = []
    for flag, (_, meaning, remedy) in FLAGS.items():
        for values in (point[name] for name in (flag, f"detection_{flag}") if name in point):
            if values.any():
                names = values["instrument"].values[values.to_numpy() > 0] if values.ndim else ()
                notes += [meaning.format(f" of {', '.join(names)}" * values.ndim), remedy]
    return notes


def doubts(view: View, group: str) -> list[str]:
    """Of the values of a template or a Fisher matrix: those that are given, but flagged."""
    if group not in DOUBTS or f"{group}/{group}_status" not in view.source.columns:
        return []
    status, text = DOUBTS[group]
    count = view.counts(view.source.columns[f"{group}/{group}_status"])[status]
    return [f"{text}: {count:,}."] if count else []


def require_values(view: View, columns: Sequence[Column], name: str) -> None:
    if not any(summarise(view, column).count for column in columns):
        why = missing(view, columns[:1])
        raise Error(f"no selected point has a value of {name} to plot" + f". {why}" * bool(why))


def note_missing(axes: Axes, view: View, columns: Sequence[Column]) -> None:
    """Also as a warning, since the small print is not drawn on a caller's own axes."""
    left_out = missing(view, columns)
    note(axes, *left_out.sentences())
    left_out.warn()


def note_caveats(
    axes: Axes,
    view: View,
    column: Column,
    bins: Sequence[Bins] = (),
    in_bins: int | None = None,
    drawn_with: Sequence[Column] = (),
) -> None:
    """For a figure of the column, which may be in bins that hold `in_bins` points.

    `drawn_with` has the other detectors' columns on these axes, which share a note on flags.
    """
    columns = [column, *(along.column for along in bins)]
    note(axes, *whose_points(view))
    note_missing(axes, view, columns)
    if in_bins is not None and (outside := missing(view, columns).used_count - in_bins):
        note(axes, f"Points outside the bins: {outside:,}.")
    note(axes, *_doubtful_values(view, column))
    chosen_by = [condition.column for condition in view.conditions]
    note(axes, *flag_notes(view, [*drawn_with, *columns, *chosen_by]))


def whose_points(view: View) -> list[str]:
    source, selection = view.source, view.describe_selection()
    notes = [f"Where {selection}."] if selection else []
    if view.weights:
        notes.append(f"Weighted by {view.weights.name}.")
    if source.computed < source.points:
        notes.append(f"Unfinished: {source.computed:,} of {source.points:,} points are computed.")
    if source.damaged:
        notes.append(f"Points whose status is damaged: {source.damaged:,}.")
    return notes


def _doubtful_values(view: View, column: Column) -> list[str]:
    counts, notes = view.counts(view.source.columns["status"]), []
    if counts.get("strong_field"):
        notes.append(f"Strong-field points, not left out: {counts['strong_field']:,}.")
    for path in column.recipe.needs if column.recipe else [column.path]:
        notes += doubts(view, path.partition("/")[0])
    if column.path == STEADY_SNR and (drifting := flagged_points(view, DRIFTING)):
        notes.append(f"Points whose neglected drift is over a frequency bin: {drifting:,}.")
    return [*notes, *filter(None, (bounds_note(view, column), lower_bound_note(view, column)))]
