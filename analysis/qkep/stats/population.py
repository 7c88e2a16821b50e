"""Sums over a population: its detections and its background, each with a sampling error."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from qkep.errors import Error, SamplingWarning, warn_caller
from qkep.reading.block import Block, Floats
from qkep.reading.columns import POINT, Column
from qkep.reading.derived import Recipe
from qkep.reading.source import NOT_COMPUTED, Source
from qkep.reading.view import View
from qkep.stats.bins import MOST_CELLS, BinRules, Bins, choose_bins, rules_by_name
from qkep.stats.missing import amount, in_each_bin, left_out_cells, missing, with_totals
from qkep.stats.moments import summarise

MERGER_RATE = "parameters/merger_rate"
PROBABILITY = "networks/detection_probability"
PROBABILITY_STATUS = "networks/probability_status"
SPECTRUM = "energy_spectrum/power"
# A sum whose effective number of points is lower has an error that is itself poorly known.
FEW_POINTS = 20
MOST_GROUPS = 4096
YEAR = 365.25 * 86400  # s
MEGAPARSEC = 3.085677581491367e19  # km
HUBBLE_CONSTANTS = {"Planck15": 67.74, "Planck18": 67.66}  # km/s/Mpc


def has_population(source: Source) -> bool:
    """Whether `merger_rate` is the study's own, and not a catalogue's column of that name."""
    return bool(re.search(r"^population = ", source.attrs["study_resolved"], re.M))


def with_rates(view: View) -> View:
    """Weighted by mergers per year: by the caller's choice, or else by the study's `population`."""
    if view.weights:
        return view
    if has_population(view.source):
        return view.weighted(MERGER_RATE)
    raise Error(
        "the points need weights, in mergers per year: name a column with weighted() or "
        "--weights, or give the study a population group"
    )


def network_names(source: Source) -> list[str]:
    """Of the networks that have a detection probability."""
    names = source.scale("network", "network").values if PROBABILITY in source.columns else ()
    return [str(name) for name in names]


def probability_column(source: Source, network: str | None) -> Column:
    names = network_names(source)
    if not names:
        raise Error(
            "the file has no detection_probability: add detection = { snr = 10; }; to the study"
        )
    if network is None and len(names) == 1:
        network = names[0]
    if network not in names:
        wrong = "" if network is None else f"the file has no network {network!r}; "
        raise Error(f"{wrong}name one of its networks: {', '.join(names)}")
    return source.columns.parts_of(PROBABILITY)[names.index(network)]


def whole_populations(view: View) -> list[str]:
    """The parameters that repeat the whole population, and have several selected values."""
    design, unweighted = view.source.design, replace(view, weights=None)
    if not (design.axis("draw") or design.axis("row")):
        return []
    names = [a.name for a in design.axes if a.length > 1 and a.name not in ("draw", "row")]
    return [name for name in names if summarise(unweighted, view.source.columns[name]).varies]


def require_one_population(view: View, axes: Sequence[Bins] | None) -> None:
    """In each bin. `axes` is None for a statistic that takes no `by`."""
    apart = {bins.column.name for bins in axes or () if bins.edges is None}
    for name in whole_populations(view):
        if name not in apart:
            by = "" if axes is None else f", or give by={name!r} (--by {name}) with no bins"
            raise Error(
                f"each value of {name} is a whole population, and a sum over several means "
                f"nothing: select one value{by}"
            )


def text_levels(view: View, column: Column, most: int) -> list[str] | None:
    """The texts that the selected points have, unless there are more than `most`."""
    levels: set[str] = set()
    for block in view.blocks():
        levels.update(block.values(column)[block.selected & (block.status != NOT_COMPUTED)])
        if len(levels) > most:
            return None
    return sorted(map(str, levels))


@dataclass(frozen=True)
class Groups:
    """The bins of a numeric column, or a bin for each text or status of another."""

    bins: Bins
    texts: list[str] | None = None

    def coordinates(self) -> dict[str, Any]:
        bins, name = self.bins, self.bins.column.name
        about = {**bins.column.attrs, "scale": "log" if bins.log else "linear"}
        found: dict[str, Any] = {name: (name, self.texts or bins.centres, about)}
        if bins.edges is not None:
            found |= {
                f"{name}_low": (name, bins.edges[:-1]),
                f"{name}_high": (name, bins.edges[1:]),
            }
        return found


def _text_groups(view: View, column: Column) -> Groups:
    if (texts := text_levels(view, column, MOST_GROUPS)) is None:
        raise Error(f"{column.name} has more than {MOST_GROUPS} different values to sum by")
    levels = np.array(texts or [""])

    def number(text: Any, status: Any) -> Floats:
        return np.where(status == NOT_COMPUTED, np.nan, np.searchsorted(levels, text))

    recipe = Recipe(column.name, "1", column.description, (column.path, "status"), number)
    numbered = Column(column.name, "", "1", column.description, recipe=recipe)
    return Groups(Bins(numbered, np.arange(len(levels), dtype=float), None, False), levels.tolist())


def _status_groups(view: View, column: Column) -> Groups:
    counts = view.counts(column)
    codes = sorted(code for code, name in column.codes.items() if counts[name]) or [NOT_COMPUTED]
    recipe = Recipe(column.name, "1", column.description, (column.name,), np.asarray)
    numbered = Column(column.name, "", "1", column.description, recipe=recipe)
    names = [column.codes.get(code, "") for code in codes]
    return Groups(Bins(numbered, np.array(codes, dtype=float), None, False), names)


def groups_of(view: View, by: Sequence[str], bins: BinRules) -> list[Groups]:
    columns, rules = view.source.columns, rules_by_name(by, bins)
    if len({columns[name] for name in by}) < len(by):
        raise Error("sum by one or more different columns")

    def groups(name: str) -> Groups:
        if columns[name].is_text:
            return _text_groups(view, columns[name])
        if columns[name].codes:
            return _status_groups(view, columns[name])
        return Groups(choose_bins(view, columns.numeric(name), rules.get(name)))

    return [groups(name) for name in by]


@dataclass(frozen=True)
class Sums:
    """Of weight × value over independent draws or rows, by bin and then along the column."""

    total: Floats
    squares: Floats
    units: int  # the draws or rows of one population, those that add nothing included

    @property
    def error(self) -> Floats:
        """√K standard deviations of the K terms."""
        scatter = np.maximum(self.squares - self.total**2 / self.units, 0)
        return np.sqrt(scatter * (self.units / (self.units - 1) if self.units > 1 else np.nan))

    @property
    def effective_count(self) -> Floats:
        """Kish's: the number of equal terms that would have the same relative error."""
        return np.asarray(self.total**2 / np.where(self.squares > 0, self.squares, 1))


def _units_and_repeats(source: Source) -> tuple[int, int]:
    """The independent draws or rows, and how many consecutive points share one."""
    rows, draws = source.design.axis("row"), source.design.axis("draw")
    if rows:
        return rows.length, draws.length if draws else 1
    return draws.length if draws else source.points, 1


def sums_of(
    view: View, axes: Sequence[Bins], values: Callable[[Block], Floats], width: int
) -> Sums:
    """`values` has `width` for each point. The draws that repeat a row share its weight."""
    shape = [len(bins) for bins in axes]
    cells = math.prod(shape)
    if cells * width > MOST_CELLS:
        raise Error(f"{cells * width} sums are more than the limit of {MOST_CELLS}; ask for fewer")
    total, squares = np.zeros((2, cells, width))
    units, repeats = _units_and_repeats(view.source)
    size = max(1, view.block_points(width) // repeats) * repeats
    for start in range(0, view.source.points, size):
        block = view.block(start, start + size)
        terms = values(block) * (1 if block.weights is None else block.weights[:, None]) / repeats
        used, cell = block.counted & ~np.isnan(terms).any(axis=1), np.zeros(len(terms), np.intp)
        for bins in axes:
            located = bins.locate(block.numbers(bins.column))
            used, cell = used & (located >= 0), cell * len(bins) + located
        keys, of_point = np.unique(
            (np.flatnonzero(used) // repeats) * cells + cell[used], False, True
        )
        of_unit = np.zeros((len(keys), width))
        np.add.at(of_unit, of_point, terms[used])
        np.add.at(total, keys % cells, of_unit)
        np.add.at(squares, keys % cells, of_unit**2)
    return Sums(total.reshape(*shape, width), squares.reshape(*shape, width), units)


def _table(
    view: View, column: Column, groups: Sequence[Groups], variables: dict[str, Any]
) -> xr.Dataset:
    """With the points that each bin leaves out."""
    axes = [group.bins for group in groups]
    names = [bins.column.name for bins in axes]
    if taken := set(names) & {*variables, "f"}:
        raise Error(f"cannot sum by a column that is called {taken.pop()}, as a result is")
    table = xr.Dataset(variables, {k: v for g in groups for k, v in g.coordinates().items()})
    left_out = in_each_bin(left_out_cells(view, column, axes), len(axes))
    repeats = _units_and_repeats(view.source)[1]
    left_out[:, 1] /= repeats
    lacking = missing(view, [column, *(bins.column for bins in axes)])
    causes = {cause: (count, weight / repeats) for cause, (count, weight) in lacking.causes.items()}
    lacking = replace(lacking, causes=causes, used_weight=lacking.used_weight / repeats)
    return with_totals(table, left_out, names).assign_attrs(missing=str(lacking))


def _about(units: str, meaning: str) -> dict[str, str]:
    return {"units": units, "long_name": meaning}


def few_points_note(what: str, effective_count: float, where: str = "") -> str:
    return (
        f"A few points carry {what}{where}: their effective number is as low as "
        f"{effective_count:.3g}, so even the error is uncertain. Use more points, or draw more of "
        "them where the sum comes from."
    )


def doubtful_probabilities(view: View, column: Column) -> str:
    """Of those that have a value, but a status that is not `ok`."""
    columns = view.source.columns
    status = columns.parts_of(PROBABILITY_STATUS)[columns.parts_of(PROBABILITY).index(column)]
    notes = []
    for name, count in view.counts(status).items():
        if count and name != "ok":
            flagged = summarise(view.narrowed({status.name: name}), column)
            rate = flagged.weight_sum / _units_and_repeats(view.source)[1]
            weight = f", of weight {amount(rate)}" * bool(view.weights)
            text = f"Points whose {status.name} is {name}, not left out: {flagged.count:,}{weight}."
            notes += [text] * bool(flagged.count)
    return " ".join(notes)


def _cut_spectra(view: View) -> str:
    columns = view.source.columns
    status = "merger/merger_status"
    merged = summarise(view.narrowed({status: "ok"}), POINT).count if status in columns else 0
    count = summarise(view, POINT).count - merged
    text = "Points whose spectrum ends with their inspiral, without a merger"
    return f"{text}: {count:,}." if count else ""


def warn_of(table: xr.Dataset) -> xr.Dataset:
    warn_caller(table.attrs["missing"])
    warn_caller(table.attrs["few_points"], SamplingWarning)
    return table


def detections(view: View, network: str | None, by: Sequence[str], bins: BinRules) -> xr.Dataset:
    column = probability_column(view.source, network)
    view = replace(with_rates(view))  # with summaries of its own: numbered texts cannot be pickled
    groups = groups_of(view, by, bins)
    axes, names = [g.bins for g in groups], [g.bins.column.name for g in groups]
    require_one_population(view, axes)

    def detected_and_all(block: Block) -> Floats:
        probability = block.values(column)
        return np.column_stack([probability, np.ones_like(probability)])

    sums = sums_of(view, axes, detected_and_all, 2)
    rate, effective = sums.total[..., 0], sums.effective_count[..., 0]
    variables = {
        "rate": (names, rate, _about("1/yr", "detections per year")),
        "error": (names, sums.error[..., 0], _about("1/yr", "sampling error of the rate")),
        "effective_count": (
            names,
            effective,
            _about("1", "effective number of points in the rate"),
        ),
        "total_rate": (names, sums.total[..., 1], _about("1/yr", "mergers per year with a value")),
    }
    # A thin bin at the edge of a distribution always has few points, and its error shows that.
    whole = [axis for axis, bins in enumerate(axes) if bins.edges is not None]
    matters = (sums.total[..., 1] > 0) & (rate >= 0.1 * rate.sum(tuple(whole), keepdims=True))
    fewest = effective[matters].min(initial=np.inf)
    where = " in bins that hold a tenth of it or more" if whole else " in some bins" * bool(axes)
    note = few_points_note("the rate", fewest, where)
    return _table(view, column, groups, variables).assign_attrs(
        network=network or network_names(view.source)[0],
        few_points=note * bool(fewest < FEW_POINTS),
        doubts=doubtful_probabilities(view, column),
    )


def _hubble_rate(source: Source) -> float:
    """In 1/s."""
    named = re.search(r'^  cosmology = "(\w+)";', source.attrs["study_resolved"], re.M)
    return HUBBLE_CONSTANTS[named[1] if named else "Planck15"] / MEGAPARSEC


def background(view: View, by: Sequence[str], bins: BinRules) -> xr.Dataset:
    source = view.source
    if SPECTRUM not in source.columns:
        raise Error(
            "the file has no energy spectra: add energy_spectrum = { min = 1; max = 2000; "
            "count = 60; }; to the study"
        )
    column, view = source.columns[SPECTRUM], replace(with_rates(view))
    groups = groups_of(view, by, bins)
    axes, names = [g.bins for g in groups], [*(g.bins.column.name for g in groups), "f"]
    require_one_population(view, axes)
    f = source.scale(column.along, "f")
    to_omega = 4 * np.pi**2 * f.values**3 / (3 * _hubble_rate(source) ** 2 * YEAR)
    sums = sums_of(view, axes, lambda block: block.values(column) * to_omega, len(f))
    omega, effective = sums.total, sums.effective_count
    variables = {
        "omega_gw": (names, omega, _about("1", "energy density per ln f, over the critical one")),
        "error": (names, sums.error, _about("1", "sampling error of omega_gw")),
        "effective_count": (
            names,
            effective,
            _about("1", "effective number of points in omega_gw"),
        ),
    }
    # Past its peak, every spectrum ends in the few lightest and nearest binaries.
    few = (effective < FEW_POINTS) & (omega > 0.1 * np.maximum.accumulate(omega, axis=-1))
    note = ""
    if len(where := f.values[few.reshape(-1, len(f)).any(axis=0)]):
        span = f" at {len(where)} of the frequencies, from {where[0]:.3g} to {where[-1]:.3g} Hz"
        note = few_points_note("the background", effective[few].min(), span)
    table = _table(view, column, groups, variables).assign_coords(f=f)
    return table.assign_attrs(few_points=note, doubts=_cut_spectra(view))
