"""Draws accuracy.png and prints the table of docs/accuracy.md. Usage: accuracy.py accuracy.h5"""

import sys
from pathlib import Path

import h5py
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm

LEVELS = {0.001: "0.1%", 0.01: "1%", 0.1: "10%"}

with h5py.File(sys.argv[1]) as file:
    axes = [file["grid"][name][:] for name in file["grid"].attrs["axes"].split()]
    errors = np.abs(file["reference/advance_error"][:]).reshape([len(axis) for axis in axes])
ratios, spins, _, eccentricities, sizes = axes

figure, panels = plt.subplots(
    len(ratios), len(spins), figsize=(10, 6), sharex=True, sharey=True, layout="constrained"
)
for (row, k), panel in np.ndenumerate(panels):
    error = errors[row, k, k]
    mesh = panel.pcolormesh(eccentricities, sizes, error.T, norm=LogNorm(1e-5, 1), cmap="viridis")
    panel.contour(eccentricities, sizes, error.T, list(LEVELS), colors="white")
    title = rf"$m_2/m_1 = {ratios[row]:g}$, $\chi_1 = \chi_2 = {spins[k]:g}$"
    panel.set(yscale="log", title=title)
    # The least p from which on every eccentricity is within the level. NaN counts as outside.
    least = [sizes[np.flatnonzero(~(error < level).all(axis=0)).max() + 1] for level in LEVELS]
    for p, label in zip(least, LEVELS.values(), strict=True):
        panel.text(0.75, 1.05 * p, label, color="white")
    print(f"| {ratios[row]:g} | {spins[k]:g} |", *(f"{np.ceil(p):.0f} |" for p in least))
figure.supxlabel("eccentricity $e_t$")
figure.supylabel("semilatus rectum $p/M$")
figure.colorbar(mesh, ax=panels, label=r"$|k/k_\mathrm{exact} - 1|$")
figure.savefig(Path(__file__).with_name("accuracy.png"), dpi=100)
