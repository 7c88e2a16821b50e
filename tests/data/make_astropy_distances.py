"""Writes astropy_distances.csv: luminosity distances in Mpc. Needs astropy and scipy."""

from pathlib import Path

import numpy as np
from astropy.cosmology import Planck15, Planck18

redshifts = np.concatenate([np.geomspace(1e-6, 0.1, 6), np.geomspace(0.2, 20, 19)])
distances = [cosmology.luminosity_distance(redshifts).value for cosmology in (Planck15, Planck18)]
np.savetxt(
    Path(__file__).with_name("astropy_distances.csv"),
    np.transpose([redshifts, *distances]),
    fmt="%.12g",
    delimiter=",",
    header="redshift,Planck15,Planck18",
    comments="",
)
