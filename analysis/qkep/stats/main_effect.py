"""E[Y | X] as a series of orthogonal polynomials in X, and the share of variance that it holds."""

import math
from dataclasses import dataclass

import numpy as np

from qkep.reading.block import Floats
from qkep.stats.moments import Moments

FEWEST_TERMS = 8
MOST_TERMS = 128
SIGNIFICANCE = 4


@dataclass(frozen=True)
class MainEffect:
    share: float
    sampling_error: float  # as the scatter between batches gives it
    other_error: float  # of the series' end, the bins' width and noise that is not taken off
    curve: Floats  # (E[Y | bin] - mean) / std
    mean: float
    std: float

    def influence(self, curve: Floats, scaled: Floats) -> Floats:
        """What each point adds to the share's error, given its `curve` and (Y - mean) / std."""
        return 2 * curve * scaled - curve**2 - self.share * scaled**2


def _polynomials(mass: Floats, terms: int) -> Floats:
    """By bin and degree from 1, orthonormal under the bins' masses. Empty bins get 0."""
    filled = np.flatnonzero(mass)
    position = 2 * (filled - filled[0]) / max(filled[-1] - filled[0], 1) - 1
    root = np.sqrt(mass[filled])[:, None]
    orthogonal = np.linalg.qr(np.polynomial.legendre.legvander(position, terms) * root)[0]
    basis = np.zeros((len(mass), terms))
    basis[filled] = orthogonal[:, 1:] / root
    return basis


def _terms_needed(power: Floats, noise: Floats) -> int:
    """One octave of degrees beyond the last that stands out from its noise."""
    needed, start = FEWEST_TERMS, FEWEST_TERMS // 2
    while start < len(power):
        octave = slice(start, 2 * start)
        excess = (power[octave] - noise[octave]).sum()
        if excess > SIGNIFICANCE * math.sqrt(2 * (noise[octave] ** 2).sum()):
            needed = 4 * start
        start *= 2
    return needed


def main_effect(cells: Moments, units: float, balanced: bool) -> MainEffect | None:
    """From moments by bin of X and batch of `units` draws or rows. None if they say nothing.

    Each coefficient's square is too large by its noise, which the batches' scatter measures. But
    the errors of `balanced` batches, a Sobol sequence's, largely cancel in their sum: there the
    scatter only bounds the noise, so it goes into the error and is not taken off the share.
    """
    whole = cells.pooled(1).pooled(0)
    batches = np.count_nonzero(cells.count.sum(0))
    if batches < 4 or not whole.scatter:
        return None
    mean, std = float(whole.mean), math.sqrt(whole.scatter / whole.count)
    mass, scaled = cells.count / whole.count, (cells.mean - mean) / std
    filled = int(np.count_nonzero(mass.sum(1)))
    most = min(MOST_TERMS, math.isqrt(int(units)), filled - 1)
    basis = _polynomials(mass.sum(1), most)
    coefficients = basis.T @ (mass * scaled).sum(1)
    residues = basis.T @ (mass * (scaled - (basis @ coefficients)[:, None]))
    # The residues lack what the fit has taken: a degree of freedom for each term.
    freedom = batches / (batches - 1) * units / (units - most - 1)
    power, noise = coefficients**2, freedom * (residues**2).sum(1)
    needed = _terms_needed(power, noise)
    held, chance = float(power[:needed].sum()), float(noise[:needed].sum())

    curve = basis[:, :needed] @ coefficients[:needed]
    squares = mass * scaled**2 + cells.scatter / whole.scatter
    fit = curve[:, None]
    by_batch = (mass * (2 * fit * scaled - fit**2) - held * squares).sum(0)
    cut_short = needed > most and most < filled - 1
    tail = max(float((power - noise)[most // 2 :].sum()), 0) if cut_short else 0
    within_bins = held * (math.pi / max(len(mass), 256)) ** 2
    return MainEffect(
        share=float(np.clip(held if balanced else held - chance, 0, 1)),
        sampling_error=math.sqrt(freedom * (by_batch**2).sum()),
        other_error=math.hypot(tail, within_bins, chance if balanced else 0),
        curve=curve,
        mean=mean,
        std=std,
    )
