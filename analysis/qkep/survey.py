"""The public face of a result file."""

import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import xarray as xr

from qkep.arrays import numbers
from qkep.errors import (
    DamageWarning,
    Error,
    SamplingWarning,
    UnfinishedWarning,
    printable,
    warn_caller,
)
from qkep.reading.columns import Column
from qkep.reading.conditions import Wanted
from qkep.reading.frames import Names, chosen_columns, frames
from qkep.reading.lazy import lazy_dataset
from qkep.reading.series import read_noise, read_point
from qkep.reading.source import Source
from qkep.reading.view import View
from qkep.stats.binned import Request, binned, column_quantiles
from qkep.stats.bins import BinRules, Bins, Rule, choose_bins, rules_by_name
from qkep.stats.counting import fractions, histogram, histogram_rule, passing
from qkep.stats.missing import Missing, in_each_bin, left_out_cells, missing, undecided, with_totals
from qkep.stats.moments import summarise
from qkep.stats.population import background, detections, warn_of
from qkep.stats.quantiles import checked_fractions
from qkep.stats.selection import injections, totals
from qkep.stats.sensitivity import sensitivities, varying_parameters

Table = TypeVar("Table", pd.DataFrame, "pd.Series[Any]")


def _with_missing(table: Table, left_out: Missing) -> Table:
    """In `attrs`, since scripts unpack the rows of these tables."""
    table.attrs |= {"missing": str(left_out), **left_out.totals()}
    left_out.warn()
    return table


class Survey:
    """A result file, or a selection of its points. `qkep.open` makes one.

    Statistics are of the selected points that have an orbit, strong-field ones included.
    Each says in `attrs["missing"]`, and by a `MissingWarning`, which points it leaves out.
    A Survey can be pickled, and used after a fork.
    """

    def __init__(self, view: View) -> None:
        self._view = view
        self._source = view.source

    def __repr__(self) -> str:
        selection = self._view.describe_selection()
        return printable(
            f"<qkep.Survey {self.attrs.get('name')!r}: {self._source.computed} of "
            f"{self._source.points} points computed{selection and '; selected by '}{selection}>"
        )

    def __enter__(self) -> "Survey":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the file, also for the selections and lazy Datasets made from it."""
        self._source.close()

    @property
    def attrs(self) -> dict[str, Any]:
        """The file's root attributes: the study, and what ran it."""
        return dict(self._source.attrs)

    @property
    def columns(self) -> pd.DataFrame:
        """Each column's units, description, second dimension and path in the file, by name."""
        rows = {c.name: (c.units, c.description, c.along, c.path) for c in self._source.columns}
        headings = ["units", "description", "along", "path"]
        return pd.DataFrame.from_dict(rows, orient="index", columns=headings)

    def select(self, **conditions: Wanted) -> "Survey":
        """The points at which each column is a value, in a list, or in slice(low, high).

        Both ends of a slice are included. `select(status="ok")` leaves out strong-field points.
        """
        return Survey(self._view.narrowed(conditions))

    def weighted(self, column: str) -> "Survey":
        """The same points, each weighing its value of `column` in every statistic and figure.

        Points whose weight is 0 or NaN are left out of those. A negative weight is refused.
        """
        return Survey(self._view.weighted(column))

    def counts(self, column: str = "status") -> "pd.Series[int]":
        """How many selected points have each `status`, `end_reason`, `snr_status` and so on."""
        counts = pd.Series(self._view.counts(self._source.columns[column]), name=column)
        return _with_missing(counts, undecided(self._view))

    def missing(self, columns: str | Sequence[str] = ()) -> pd.DataFrame:
        """The `count` and `weight` of the points that a statistic of these columns leaves out.

        A row has the first column that its points lack, and the `reason` that their `status` gives.
        It is `undecided` if the selection can neither take nor reject them.
        """
        chosen = [self._source.columns.numeric(name) for name in _listed(columns)]
        return missing(self._view, chosen).table()

    def dataset(self, columns: Names = None, *, grid: bool = True) -> xr.Dataset:
        """Per-point columns, read when used, on the axes of a grid or else along `point`.

        Numbers are NaN where a point failed, is not computed or is not selected.
        Named columns of the marks, track or detectors also run along `mark`, `node`, `instrument`,
        and `covariance` along `parameter` and `parameter_2`.
        """
        return lazy_dataset(self._view, chosen_columns(self._view, columns), grid)

    def dataframe(self, columns: Names = None) -> pd.DataFrame:
        """A row for each selected, computed point, in memory. Failed points have NaN results.

        With columns along `mark`, `node` or `instrument`, a point has a row for each of those.
        """
        return pd.concat(self.chunks(columns))

    def chunks(self, columns: Names = None) -> Iterator[pd.DataFrame]:
        """The rows of `dataframe`, a bounded number at a time."""
        chosen = chosen_columns(self._view, columns)
        undecided(self._view).warn()
        return frames(self._view, chosen)

    def point(
        self, index: int, *, samples: slice = slice(None), frequencies: slice = slice(None)
    ) -> xr.Dataset:
        """One point by its number: its columns, series along `t` and `f`, lines, marks and track.

        `samples` and `frequencies` pick a part of each series by position.
        """
        return read_point(self._source, index, samples, frequencies)

    def noise(self, instrument: str | None = None) -> xr.Dataset:
        """The `sensitivity` S_n of an inspiral's detector, and `noise_strain`, along `f_noise`.

        `instrument` names one of the study's `detectors`.
        """
        return read_noise(self._source, instrument)

    def describe(self, columns: str | Sequence[str]) -> pd.DataFrame:
        """A row for each column: count, mean, std (over n - 1), min and max.

        `attrs` has what is left out, as a dict by column under each key.
        """
        chosen = [self._source.columns.numeric(name) for name in _listed(columns)]
        rows = {column.name: vars(summarise(self._view, column)) for column in chosen}
        table = pd.DataFrame.from_dict(rows, orient="index")
        table = table.drop(columns=["scatter", *self._weights_only()], errors="ignore")
        for column in chosen:
            left_out = missing(self._view, [column])
            for key, value in {"missing": str(left_out), **left_out.totals()}.items():
                table.attrs.setdefault(key, {})[column.name] = value
            left_out.warn()
        return table

    def _weights_only(self) -> list[str]:
        """The statistics to leave out, since with no weights they repeat the count."""
        names = ["weight_sum", "effective_count", "missing_weight", "undecided_weight"]
        return [] if self._view.weights else names

    def _finished(self, table: xr.Dataset, column: Column, axes: Sequence[Bins]) -> xr.Dataset:
        left_out = missing(self._view, [column, *(bins.column for bins in axes)])
        left_out.warn()
        table = table.drop_vars(self._weights_only(), errors="ignore")
        return table.assign_attrs(missing=str(left_out))

    def _bins(self, by: str | Sequence[str], bins: BinRules) -> list[Bins]:
        numeric, rules = self._source.columns.numeric, rules_by_name(_listed(by), bins)
        return [choose_bins(self._view, numeric(name), rules.get(name)) for name in _listed(by)]

    def quantiles(
        self, column: str, q: float | Sequence[float] = (0.05, 0.5, 0.95)
    ) -> "pd.Series[float]":
        """Exact quantiles, as numpy.quantile defines them ("inverted_cdf" with weights)."""
        found = self._source.columns.numeric(column)
        values = column_quantiles(self._view, found, q)
        table = pd.Series(values, index=pd.Series(q, name="q"), name=found.name)
        return _with_missing(table, missing(self._view, [found]))

    def binned(
        self,
        column: str,
        by: str | Sequence[str],
        bins: BinRules = None,
        *,
        q: float | Sequence[float] = (),
    ) -> xr.Dataset:
        """The count, mean, std, min, max and median of a column in bins of others.

        `bins` is a number of bins or their edges, or a mapping to those from names in `by`.
        By default each step of a grid or list is a bin, and other columns get 20.
        With `q`, the variable `quantiles` has those of each bin, along `q`.
        `missing_count` and `undecided_count`, and their weights, are what each bin leaves out.
        """
        if not _listed(by):
            raise Error("bin by one or more different columns")
        found, asked = self._source.columns.numeric(column), checked_fractions(q).tolist()
        axes = self._bins(by, bins)
        (table,) = binned(self._view, [Request(found, axes, sorted({0.5, *asked}))])
        left_out = in_each_bin(left_out_cells(self._view, found, axes), len(axes))
        table = self._finished(with_totals(table, left_out, table["count"].dims), found, axes)
        return table.sel(q=asked) if asked else table.drop_dims("q")

    def histogram(self, column: str, bins: Rule = None) -> xr.Dataset:
        """The `count` of points in bins of a column, and their `fraction` of all with a value.

        `at_least` and `at_most` bound that fraction of all points, also those left out.
        """
        found = self._source.columns.numeric(column)
        rule = histogram_rule(self._view, found, bins)
        table = histogram(self._view, choose_bins(self._view, found, rule))
        return self._finished(table, found, [])

    def fraction(
        self,
        column: str,
        *,
        above: float | None = None,
        below: float | None = None,
        by: str | Sequence[str] = (),
        bins: BinRules = None,
    ) -> xr.Dataset:
        """The `fraction` of points at or past a threshold, in all or in bins of other columns.

        `passing` is their number or weight. `low` and `high` are a 68% interval, or NaN on a grid.
        These are of the points with a value. `at_least` and `at_most` bound the fraction of all,
        whatever the points of `missing_count` and `undecided_count` turn out to be.
        """
        indicator = passing(self._source.columns.numeric(column), above, below)
        axes = self._bins(by, bins)
        return self._finished(fractions(self._view, indicator, axes), indicator, axes)

    def detections(
        self, network: str | None = None, by: str | Sequence[str] = (), bins: BinRules = None
    ) -> xr.Dataset:
        """A network's detections per year: the sum of weight × `detection_probability`.

        The weights are mergers per year; by default, the `merger_rate` of a study's `population`.
        The result has the `rate`, its sampling `error` and `effective_count`, and the `total_rate`
        of the points that have a value, in all or for each bin, text or status of other columns.
        `missing_weight` is what has none. A `SamplingWarning` says if a few points carry the sum.
        """
        return warn_of(detections(self._view, network, _listed(by), bins))

    def background(self, by: str | Sequence[str] = (), bins: BinRules = None) -> xr.Dataset:
        """The population's `omega_gw` along `f`, from the study's `energy_spectrum`.

        The weights, `by`, `error`, `effective_count` and what is left out are as in `detections`.
        """
        return warn_of(background(self._view, _listed(by), bins))

    def selection(
        self,
        network: str | None = None,
        parameters: str | Sequence[str] = (),
        *,
        analysis_time: float = 1,
    ) -> dict[str, Any]:
        """The points that a network can detect, as gwpopulation's `ResamplingVT` takes them.

        `mass_1` and `mass_2` are in the source frame, with the heavier first. `prior` is the
        density of the draws in `mass_1`, `mass_ratio`, `redshift` and any further `parameters`,
        over the detection probability. `analysis_time` is in years. There are also
        `total_generated`, the `detected_fraction` of the draws with its error, and `missing_count`.
        """
        years = float(numbers("analysis_time", analysis_time, "yr"))
        if not 0 < years < np.inf:
            raise Error(f"analysis_time must be a positive number of years, not {years:g}")
        found = injections(self._view, network, _listed(parameters))
        chunks, (scalars, notes) = list(found.chunks()), totals(self._view, found)
        warn_caller(notes["missing"])
        warn_caller(notes["few_points"], SamplingWarning)
        warn_caller(notes["doubts"], UserWarning)
        arrays = {name: np.concatenate([chunk[name] for chunk in chunks]) for name in found.names}
        return {**arrays, **scalars, "analysis_time": years}

    def sensitivity(self, column: str, *, log: bool = False) -> pd.DataFrame:
        """The share of a column's variance due to each parameter that the study varies.

        `first_order` is Var(E[column | parameter]) / Var(column), and `total` adds interactions.
        `method` says whether they are exact, or an estimate with the standard `error`.
        With `log`, the variance is that of the column's logarithm.
        """
        found = self._source.columns.numeric(column)
        if log and summarise(self._view, found).min <= 0:
            raise Error(f"{column} has no logarithm: it is not positive at every point")
        found = replace(found, logarithm=log)
        table = sensitivities(self._view, [found], varying_parameters(self._view))[found]
        return _with_missing(table, missing(self._view, [found]))


def _listed(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def open(path: str | os.PathLike[str]) -> Survey:
    """Open a result file, without a lock. Points that a job computes later are not seen."""
    source = Source(os.fspath(path))
    if source.damaged:
        message = f"{source.path}: {source.describe_damage()}"
        warnings.warn(printable(message), DamageWarning, stacklevel=2)
    if source.computed + source.damaged < source.points:
        message = f"{source.path} is unfinished: {source.computed} of {source.points} points"
        warnings.warn(printable(message) + " are computed", UnfinishedWarning, stacklevel=2)
    return Survey(View(source))
