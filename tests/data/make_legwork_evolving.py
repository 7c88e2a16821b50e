"""Writes legwork_evolving.csv: LEGWORK's signal-to-noise ratios of eccentric sources that decay.

Needs legwork; the tests need only the CSV. The noise is Robson, Cornish and Liu's analytic curve.
"""

import csv
from pathlib import Path

import astropy.units as u
import legwork
import numpy as np

# mass_1, mass_2 (solar masses), orbital frequency (Hz), eccentricity, years, confusion noise
SOURCES = [
    (36, 29, 8e-3, 0.01, 4, 1),
    (36, 29, 5e-3, 0.4, 4, 1),
    (30, 20, 1e-3, 0.85, 4, 1),
    (10, 1.4, 1.5e-2, 0.5, 2, 1),
    (1.4, 1.3, 1e-2, 0.8, 4, 0),
    (1e3, 500, 8e-4, 0.3, 4, 1),
    (1e4, 10, 1e-3, 0.7, 1, 0),
    (1e5, 1e4, 1e-4, 0.5, 0.5, 1),
]
DISTANCE = 100  # Mpc

with Path(__file__).with_name("legwork_evolving.csv").open("w", newline="") as file:
    table = csv.writer(file, lineterminator="\n")
    names = "mass_1 mass_2 orbital_frequency eccentricity years confusion luminosity_distance snr"
    table.writerow(names.split())
    for source in SOURCES:
        mass_1, mass_2, frequency, eccentricity, years, confusion = source
        binary = {
            "m_1": [mass_1] * u.Msun,
            "m_2": [mass_2] * u.Msun,
            "f_orb_i": [frequency] * u.Hz,
        }
        # It stops listening a tenth of a year before a merger, so none may come that soon.
        merger = legwork.evol.get_t_merge_ecc(**binary, ecc_i=np.array([eccentricity]))
        assert merger[0] > (years + 0.1) * u.yr, (source, merger.to(u.yr))
        snr = legwork.snr.snr_ecc_evolving(
            **binary,
            ecc=np.array([eccentricity]),
            dist=[DISTANCE] * u.Mpc,
            t_obs=years * u.yr,
            harmonics_required=200,
            n_step=400,
            approximate_R=True,
            confusion_noise="robson19" if confusion else None,
        )
        table.writerow([*source, DISTANCE, float(snr[0])])
