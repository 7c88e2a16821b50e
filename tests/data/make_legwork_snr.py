"""Writes legwork_snr.csv: LEGWORK's signal-to-noise ratios of stationary eccentric sources.

Needs legwork; the tests need only the CSV. The noise is Robson, Cornish and Liu's analytic curve.
"""

import csv
from pathlib import Path

import astropy.units as u
import legwork
import numpy as np

# mass_1, mass_2 (solar masses), orbital frequency (Hz), eccentricity, years, confusion noise
SOURCES = [
    (0.6, 0.4, 1e-3, 0.0, 4, 1),
    (0.6, 0.4, 3e-3, 0.1, 4, 1),
    (1.4, 1.3, 2e-4, 0.3, 4, 1),
    (1.4, 1.3, 5e-4, 0.6, 2, 1),
    (10, 1.4, 1e-4, 0.8, 1, 1),
    (10, 8, 2e-5, 0.9, 0.5, 1),
    (10, 8, 1e-5, 0.95, 4, 0),
    (30, 20, 1e-4, 0.5, 4, 0),
    (0.3, 0.2, 1e-2, 0.2, 4, 0),
]
DISTANCE = 0.008  # Mpc

with Path(__file__).with_name("legwork_snr.csv").open("w", newline="") as file:
    table = csv.writer(file, lineterminator="\n")
    names = "mass_1 mass_2 orbital_frequency eccentricity years confusion luminosity_distance snr"
    table.writerow(names.split())
    for source in SOURCES:
        mass_1, mass_2, frequency, eccentricity, years, confusion = source
        snr = legwork.snr.snr_ecc_stationary(
            m_c=legwork.utils.chirp_mass([mass_1] * u.Msun, [mass_2] * u.Msun),
            f_orb=[frequency] * u.Hz,
            ecc=np.array([eccentricity]),
            dist=[DISTANCE] * u.Mpc,
            t_obs=years * u.yr,
            harmonics_required=3000,
            approximate_R=True,
            confusion_noise="robson19" if confusion else None,
        )
        table.writerow([*source, DISTANCE, float(snr[0])])
