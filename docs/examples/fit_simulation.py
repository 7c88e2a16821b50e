"""Fits qkep to a numerical-relativity (2,2) mode, and prints the mismatch.

The mode is a CSV of t, and the real and imaginary parts of R h_22, in units of the total mass,
after any junk radiation. Each code defines eccentricity in its own way, so x, e_t and the mean
anomaly at the first sample are fitted, as is a constant phase. With --merger the whole mode is
used and a shift in time is fitted too; at further masses, only that and the phase. Needs scipy.
"""

import argparse
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.optimize import least_squares, minimize_scalar

import qkep

Reals = NDArray[np.float64]
Mode = NDArray[np.complex128]

SOLAR_SECONDS = 1.3271244e20 / 299792458.0**3
STEP = 2.0  # M
RISE, FALL = 400.0, 100.0  # M: the window's tapers
ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Comparison:
    t: Reals
    simulated: Mode
    bodies: dict[str, float]
    noise: Reals  # rows of frequency in 1/M, and power density
    merger: bool

    def model(self, orbit: Reals) -> Mode:
        x, eccentricity, anomaly, *shift = map(float, orbit)
        start = {"x": x, "eccentricity": abs(eccentricity), "mean_anomaly": anomaly}
        keywords: dict[str, Any] = {**self.bodies, **start, "merger": self.merger}
        return np.asarray(qkep.modes(t=self.t + sum(shift), modes=[(2, 2)], **keywords).h_2_2)

    def whitened(self, mode: Mode) -> Mode:
        """Of unit norm, under the same window for both."""
        ramps = np.clip([self.t / RISE, (self.t[-1] - self.t) / FALL], 0, 1)
        window = np.prod(np.sin(np.pi / 2 * ramps) ** 2, axis=0)
        frequency = np.abs(np.fft.fftfreq(2 * len(mode), STEP))
        frequencies, densities = self.noise.T
        logarithm = np.interp(frequency, frequencies, np.log(densities), np.inf, np.inf)
        spectrum = np.fft.fft(window * mode, 2 * len(mode)) * np.exp(-logarithm / 2)
        return np.asarray(spectrum / np.linalg.norm(spectrum))

    def turn(self, mode: Mode) -> complex:
        overlap = np.vdot(self.whitened(mode), self.whitened(self.simulated))
        return complex(overlap / abs(overlap))

    def residuals(self, orbit: Reals) -> Reals:
        """Half the sum of their squares is the mismatch."""
        mode = self.model(orbit)
        gap = self.whitened(mode) * self.turn(mode) - self.whitened(self.simulated)
        return np.concatenate([gap.real, gap.imag])

    def until(self, end: float) -> "Comparison":
        kept = self.t <= end
        return replace(self, t=self.t[kept], simulated=self.simulated[kept])

    def fit(self, guess: Reals) -> tuple[Reals, float]:
        scales = [1e-4, 1e-2, 0.1, 1][: len(guess)]
        found = least_squares(self.residuals, guess, x_scale=scales, diff_step=1e-5)
        return found.x, float(found.cost)

    def mismatch_over_time(self, orbit: Reals) -> float:
        def mismatch(shift: float) -> float:
            return float(np.sum(self.residuals(np.append(orbit, shift)) ** 2) / 2)

        return float(minimize_scalar(mismatch, bounds=(-10, 10)).fun)


def first_fit(whole: Comparison) -> Reals:
    """The orbit that fits the mode's first cycles, from guesses that its frequency gives."""
    early = whole.until(3 * RISE + FALL)
    omega = np.abs(np.gradient(np.unwrap(np.angle(early.simulated)), STEP)) / 2
    x, eccentricity = omega.mean() ** (2 / 3), np.ptp(omega) / (4 * omega.mean()) + 0.01
    fits: list[tuple[Reals, float]] = []
    # That x is a mean over those orbits, so it is too high for a binary that decays fast.
    for first_x in x * np.array([1, 0.93, 0.86]):
        anomalies = 1 + np.arange(6) * np.pi / 3
        fits += [early.fit(np.array([first_x, min(eccentricity, 0.5), a])) for a in anomalies]
        orbit, mismatch = min(fits, key=lambda fitted: fitted[1])
        if mismatch < 0.01:
            break
    return orbit


def draw(comparison: Comparison, orbit: Reals, path: Path) -> None:
    mode = comparison.model(orbit)
    mode = mode * comparison.turn(mode)
    peak = comparison.t[np.abs(comparison.simulated).argmax()]
    spans = [(0, peak - 300), (peak - 300, peak + 80)] if comparison.merger else [(0, np.inf)]
    figure = plt.figure(figsize=(10, 4.5), layout="constrained")
    ratios = {"height_ratios": [3, 1], "width_ratios": [2, 1][: len(spans)]}
    axes = figure.subplots(
        2, len(spans), sharex="col", sharey="row", squeeze=False, gridspec_kw=ratios
    )
    for (above, below), (first, last) in zip(axes.T, spans, strict=True):
        shown = (comparison.t >= first) & (comparison.t <= last) & (mode != 0)
        t, theirs, ours = comparison.t[shown], comparison.simulated[shown], mode[shown]
        above.plot(t, theirs.real, "0.7", lw=3, label="numerical relativity")
        above.plot(t, ours.real, "C0", lw=1, label="qkep")
        below.plot(t, np.angle(ours / theirs), "C0", lw=1)
        below.set(xlabel="$t/M$", xlim=t[[0, -1]])
    axes[0, 0].set(ylabel=r"Re $R\,h_{22}/M$")
    axes[0, 0].legend(loc="upper left", ncols=2)
    axes[1, 0].set(ylabel="error (rad)")
    figure.savefig(path, dpi=100)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mode", type=Path, help="the CSV, with one line of headings")
    for name, default in [("mass-ratio", 1), ("chi-1", 0), ("chi-2", 0)]:
        parser.add_argument(f"--{name}", type=float, default=default, help=f"default {default}")
    masses = "the fit is at the first; default 20"
    parser.add_argument("--total-mass", type=float, nargs="+", default=[20], help=masses)
    end = parser.add_mutually_exclusive_group()
    end.add_argument("--until-x", type=float, default=0.1, help="default 0.1")
    end.add_argument("--merger", action="store_true", help="to the end of the ringdown")
    noise = ROOT / "configs/ground-noise.txt"
    parser.add_argument("--noise", type=Path, default=noise, help="rows of Hz and power density")
    parser.add_argument("--plot", type=Path, help="a figure of the two")
    return parser.parse_args()


def resampled(times: Reals, mode: Mode) -> tuple[Reals, Mode]:
    """The mode on an even grid of times that starts at 0."""
    t = np.arange(0, times[-1] - times[0], STEP)
    logarithm = np.log(mode)  # smooth, where the ringdown's cycles are not
    unwrapped = logarithm.real + 1j * np.unwrap(logarithm.imag)
    return t, np.exp(CubicSpline(times - times[0], unwrapped)(t))


def best_fit(whole: Comparison, until_x: float) -> tuple[Comparison, Reals, float]:
    """The part of the mode that was fitted, the first orbit that fits it, and the mismatch."""
    orbit = first_fit(whole)
    for share in (0.4, 0.7, 1, 1):
        start = {"x": orbit[0], "eccentricity": abs(orbit[1]), "stop_x": until_x}
        keywords: dict[str, Any] = {**whole.bodies, **start}
        end = float(qkep.solve(**keywords).time_to_end)
        part = whole.until(max(share * end, min(end, 3 * RISE + FALL)))
        orbit, mismatch = part.fit(orbit)
    return (whole, *whole.fit(np.append(orbit, 1))) if whole.merger else (part, orbit, mismatch)


def main() -> None:
    options = arguments()
    times, real, imaginary = np.loadtxt(options.mode, delimiter=",", skiprows=1, unpack=True)
    t, simulated = resampled(times, real + 1j * imaginary)
    bodies = {name: getattr(options, name) for name in ("mass_ratio", "chi_1", "chi_2")}
    curve = np.loadtxt(options.noise)
    noises = {mass: curve * [mass * SOLAR_SECONDS, 1] for mass in options.total_mass}
    whole = Comparison(t, simulated, bodies, noises[options.total_mass[0]], options.merger)
    comparison, orbit, mismatch = best_fit(whole, options.until_x)
    print(f"x = {orbit[0]:.5f}, e_t = {abs(orbit[1]):.4f}, ", end="")
    print(f"mean anomaly = {orbit[2] % (2 * np.pi):.3f}")
    span = "with the merger" if options.merger else f"to x ≤ {options.until_x:g}"
    for k, (mass, noise) in enumerate(noises.items()):
        if k:
            mismatch = replace(comparison, noise=noise).mismatch_over_time(orbit)
        print(f"mismatch over {comparison.t[-1]:.0f} M, {span}, at {mass:g} M☉: {mismatch:.2g}")
    if options.plot:
        draw(comparison, orbit, options.plot)


if __name__ == "__main__":
    main()
