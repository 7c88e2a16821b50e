"""Compares qkep and IMRPhenomXPHM with SEOBNRv5PHM, on random circular, precessing mergers.

It needs pyseobnr, which qkep does not install. Each mismatch is of h₊ in Advanced LIGO's design
noise. It is maximised over the time, the phase, the polarisation and a common turn of the in-plane
spins, since the models tie those to the reference frequency in slightly different ways.
"""

import argparse
from collections.abc import Callable
from typing import Any

import lal
import lalsimulation
import numpy as np
from pycbc.psd import aLIGOZeroDetHighPower
from pycbc.waveform import get_fd_waveform
from scipy.fft import next_fast_len
from scipy.optimize import minimize

MODES = [(2, 2), (2, 1), (3, 3), (3, 2), (4, 4), (4, 3), (5, 5)]
MASSES = (20, 60, 200)  # total, in M☉
REFERENCE = 400  # Hz × M☉: where the spins are given. The reference signals start at 3/4 of it.
STEP = lal.MTSUN_SI  # s/M☉, of those signals

Binary = dict[str, Any]  # under PyCBC's names


def random_binary(random: np.random.Generator) -> Binary:
    """Of one solar mass, with m2/m1 down to 1/6, and isotropic spins up to 0.9."""
    ratio = random.uniform(1, 6)
    binary = {"mass1": ratio / (1 + ratio), "mass2": 1 / (1 + ratio)}
    for body in (1, 2):
        direction = random.normal(size=3)
        spin = random.uniform(0, 0.9) * direction / np.linalg.norm(direction)
        binary |= {f"spin{body}{axis}": value for axis, value in zip("xyz", spin, strict=True)}
    view = {"inclination": np.arccos(random.uniform(-1, 1)), "coa_phase": random.uniform(0, 6.28)}
    return binary | view


def seobnr(binary: Binary, mass: float) -> Any:
    """h₊, which serves every total mass."""
    from pyseobnr.generate_waveform import GenerateWaveform

    given = binary | {name: mass * binary[name] for name in ("mass1", "mass2")}
    given |= {"phi_ref": given.pop("coa_phase"), "approximant": "SEOBNRv5PHM", "mode_array": MODES}
    given |= {
        "f_ref": REFERENCE / mass,
        "f22_start": 0.75 * REFERENCE / mass,
        "deltaT": STEP * mass,
    }
    return GenerateWaveform(given).generate_td_polarizations()[0].data.data


def phenom_as_reference(binary: Binary, mass: float) -> Any:
    """The same of IMRPhenomTPHM, to try this script without pyseobnr."""
    bodies = [mass * lal.MSUN_SI * binary[name] for name in ("mass1", "mass2")]
    bodies += [binary[f"spin{body}{axis}"] for body in (1, 2) for axis in "xyz"]
    view = 1e6 * lal.PC_SI, binary["inclination"], binary["coa_phase"], 0, 0, 0
    grid = STEP * mass, 0.75 * REFERENCE / mass, REFERENCE / mass
    return lalsimulation.SimInspiralChooseTDWaveform(
        *bodies, *view, *grid, None, lalsimulation.IMRPhenomTPHM
    )[0].data.data


def best_match(signal: np.ndarray, plus: np.ndarray, cross: np.ndarray) -> float:
    """Of whitened series, over the time and over all real mixtures of the two polarisations."""
    first = plus / np.linalg.norm(plus)
    second = cross - np.vdot(first, cross).real * first
    second /= np.linalg.norm(second)
    products = signal.conj() * np.array([first, second]) / np.linalg.norm(signal)
    size = next_fast_len(4 * len(signal))
    peak = np.argmax((np.fft.irfft(products, size) ** 2).sum(axis=0))
    # The peak is then climbed on the sums themselves, by parabolas.
    phases, shift = 2j * np.pi * np.arange(len(signal)) / size, float(peak)
    for width in (0.5, 0.05):
        here, turn = products * np.exp(phases * shift), np.exp(phases * width)
        sums = here @ turn.conj(), here.sum(axis=1), here @ turn
        low, middle, high = (np.sum(both.real**2) for both in sums)
        shift += width * np.clip((high - low) / (4 * middle - 2 * low - 2 * high), -1, 1)
    return float(np.sqrt(middle))


def least(mismatch: Callable[[Any], float]) -> Any:
    """Over two angles, from the best few points of a grid. A strongly precessing binary has narrow
    minima, which a coarser grid misses."""
    grid = [
        (phase, turn) for phase in np.arange(16) * np.pi / 8 for turn in np.arange(12) * np.pi / 6
    ]
    options = {"xatol": 0.01, "fatol": 2e-5}
    return min(
        minimize(
            mismatch,
            start,
            method="Nelder-Mead",
            options=options | {"initial_simplex": start + np.array([[0, 0], [0.2, 0], [0, 0.3]])},
        ).fun
        for start in sorted(grid, key=mismatch)[:4]
    )


def mismatch_with(approximant: str, binary: Binary, mass: float, reference: np.ndarray) -> float:
    lowest = float(np.interp(mass, (20, 60, 200), (20, 15, 10)))
    # Only the part from half of that frequency is kept, by the leading-order time to the merger.
    x = (np.pi * lowest / 2 * mass * lal.MTSUN_SI) ** (2 / 3)
    plus = reference[-int(1000 + 5 / (256 * binary["mass1"] * binary["mass2"] * x**4)) :]
    plus = plus * np.sin(np.pi / 2 * np.minimum(1, np.linspace(0, 4, len(plus)))) ** 2
    size = 2 * next_fast_len(len(plus) // 2 + 1000)
    spacing = 1 / (size * STEP * mass)
    count = int(min(1024, 0.2 / (mass * lal.MTSUN_SI)) / spacing)
    density = aLIGOZeroDetHighPower(count + 1, spacing, lowest).numpy()[:count]
    whitening = np.divide(1, np.sqrt(density), where=density > 0, out=np.zeros(count))
    signal = whitening * np.fft.rfft(plus, size)[:count]
    fixed = binary | {name: mass * binary[name] for name in ("mass1", "mass2")}
    fixed |= {"f_ref": REFERENCE / mass, "f_lower": 0.99 * lowest, "delta_f": spacing}
    fixed |= {"f_final": count * spacing, "approximant": approximant}
    if approximant == "QKEPIMR":  # the reference has no other modes
        fixed["mode_array"] = MODES

    def mismatch(angles: Any) -> float:
        """The orbital phase moves by the first angle, and the spins by the second."""
        given = fixed | {"coa_phase": binary["coa_phase"] + angles[0]}
        for body in (1, 2):
            spin = complex(binary[f"spin{body}x"], binary[f"spin{body}y"])
            spin *= np.exp(1j * (angles[1] - angles[0]))
            given |= {f"spin{body}x": spin.real, f"spin{body}y": spin.imag}
        both = (whitening * h.numpy()[:count] for h in get_fd_waveform(**given))
        return 1 - best_match(signal, *both)

    return float(least(mismatch))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binaries", type=int, default=20)
    parser.add_argument("--masses", type=float, nargs="+", default=MASSES, help="total, in Msun")
    parser.add_argument("--phenom", action="store_true", help="compare with IMRPhenomTPHM instead")
    arguments = parser.parse_args()
    random, models = np.random.default_rng(1), ("QKEPIMR", "IMRPhenomXPHM")
    found = np.empty((arguments.binaries, len(arguments.masses), len(models)))
    for row in found:
        binary = random_binary(random)
        reference = (phenom_as_reference if arguments.phenom else seobnr)(binary, 20)
        for cells, mass in zip(row, arguments.masses, strict=True):
            cells[:] = [mismatch_with(model, binary, mass, reference) for model in models]
        print(*(f"{value:.4f}" for value in row.flat), flush=True)
    print("\nmedian (worst) mismatch", *models, sep=" | ")
    for mass, values in zip(arguments.masses, found.transpose(1, 2, 0), strict=True):
        print(f"{mass:g} Msun", *(f"{np.median(v):.4f} ({v.max():.3f})" for v in values), sep=" | ")


if __name__ == "__main__":
    main()
