"""Writes lal_circular.csv: LALSimulation's circular polarisations, order by order.

Needs lalsuite and numpy; the tests need only the CSV. A row is the coefficient H_k in
R h / M = 2 eta x sum_k x^(k/2) H_k. Rows with spin hold only the part that depends on spin.
plus and cross are without tails, and the next two columns have them; none has the memory.
"""

import csv
from pathlib import Path

import lal
import lalsimulation
import numpy as np

V = 0.3  # any value: each order is divided by its own power
PHASES = np.arange(16) * 2 * np.pi / 16 + 0.2
TOTAL_MASS = 10 * lal.MSUN_SI
DISTANCE = 10 * lal.MRSUN_SI


def series(values):
    result = lal.CreateREAL8TimeSeries("", 0, 0, 1, lal.DimensionlessUnit, len(PHASES))
    result.data.data[:] = values
    return result


def masses(q):
    return TOTAL_MASS / (1 + q), TOTAL_MASS * q / (1 + q)


def point_mass(q, inclination, order):
    return lalsimulation.SimInspiralPNPolarizationWaveforms(
        series(V), series(PHASES), V, *masses(q), DISTANCE, inclination, order
    )


def spinning(q, spins, inclination, order):
    # Here the observer is on the z axis, and the polarisation axes are x and y.
    axis = np.array([0, -np.sin(inclination), np.cos(inclination)])
    vectors = [spins[0] * axis, spins[1] * axis, axis, [1, 0, 0]]
    components = [series(value) for vector in vectors for value in vector]
    return lalsimulation.SimInspiralPrecessingPolarizationWaveforms(
        series(V), series(PHASES), *components, *masses(q), DISTANCE, order
    )


def coefficient(waveform, q, k):
    def strain(order):
        return np.array([h.data.data for h in waveform(order)]) if order >= 0 else 0

    return (strain(k) - strain(k - 1)) / (2 * q / (1 + q) ** 2 * V ** (2 + k))


def without_memory(values):
    return values - values.mean(axis=1, keepdims=True)


def without_tails(values, k):
    """Tails have the other parity in the phase than their order."""
    return without_memory(values + (-1) ** k * np.roll(values, len(PHASES) // 2, axis=1)) / 2


def mended_plus(q, inclination):
    """Its 2PN cos(4 phi) term has 131 + 59 c^2 + 24 c^4, where the last sign should be minus."""
    eta = q / (1 + q) ** 2
    plus = without_tails(coefficient(lambda order: point_mass(q, inclination, order), q, 4), 4)[0]
    slip = 2 / 15 * np.sin(inclination) ** 2 * 80 * eta * np.cos(inclination) ** 4
    return plus + slip * np.cos(4 * PHASES)


def check_mended(q):
    """Only l = 6 reaches cos^6 i, so that power must be what its own (6, 4) mode gives."""
    mode = lalsimulation.SimInspiralPNMode64(series(V), series(PHASES), V, *masses(q), DISTANCE, 4)
    h_64 = mode.data.data / (2 * q / (1 + q) ** 2 * V**6)
    inclinations = np.linspace(0.2, 3, 9)
    both = []
    for i in inclinations:
        y_64, y_6_minus_4 = (lal.SpinWeightedSphericalHarmonic(i, 0, -2, 6, m) for m in (4, -4))
        from_mode = -(h_64 * y_64 + h_64.conj() * y_6_minus_4).real
        both.append(np.array([mended_plus(q, i), from_mode]) @ np.cos(4 * PHASES))
    np.testing.assert_allclose(*np.polyfit(np.cos(inclinations), both, 6)[0], rtol=1e-8)


def rows_of(q, spins, inclination):
    orders = (2, 3) if any(spins) else range(5)  # its spin terms end at 1.5PN
    for k in orders:
        if any(spins):
            values = coefficient(lambda order: spinning(q, spins, inclination, order), q, k)
            values -= coefficient(lambda order: spinning(q, (0, 0), inclination, order), q, k)
            tails = 0
        else:
            whole = coefficient(lambda order: point_mass(q, inclination, order), q, k)
            values = without_tails(whole, k)
            tails = without_memory(whole) - values
        if k == 4:
            check_mended(q)
            values[0] = mended_plus(q, inclination)
        for j in (0, 3, 6):
            yield [q, *spins, inclination, PHASES[j], k, *values[:, j], *(values + tails)[:, j]]


with Path(__file__).with_name("lal_circular.csv").open("w", newline="") as file:
    table = csv.writer(file, lineterminator="\n")
    inputs = ["mass_ratio", "chi_1", "chi_2", "inclination", "phi", "k"]
    table.writerow([*inputs, "plus", "cross", "plus_with_tails", "cross_with_tails"])
    for q, inclination in [(1, 0.4), (0.3, 1.1), (4, 2.3)]:
        for spins in [(0, 0), (0.8, -0.3), (-0.2, 0.9)]:
            table.writerows(rows_of(q, spins, inclination))
