"""Precession and the stability of spins, in studies and in `qkep point`."""

import json
import re
from pathlib import Path

import h5py
import numpy as np
from launch import qkep

import qkep as package

BINARY = {"mass_1": 30, "mass_2": 12, "gw_frequency": 25, "eccentricity": 0.1, "a_1": 0.7}


def test_a_study_stores_what_the_package_computes():
    given = "".join(f"{name} = {value}; " for name, value in BINARY.items())
    Path("s.cfg").write_text(
        f"parameters = {{ {given} tilt_1 = [0.0, 1.2]; theta_jn = 0.5; phi_jl = 2; }};\n"
        "model = { merger = true; precession = true; };\n"
        "time = { duration = 1; sample_rate = 2048; };\n"
        'output = { store = ["modes", "track", "stability"]; modes = ["2_m2"]; };\n'
    )
    printed = qkep("run", "s.cfg", "-o", "s.h5", ranks=2).stdout
    assert re.search(r"Precessing spins:\n +ok +2 ", printed)
    assert re.search(r"unstable_spins +0 ", printed)
    own = BINARY | {"tilt_1": 1.2, "theta_jn": 0.5, "phi_jl": 2, "merger": True, "precession": True}
    with h5py.File("s.h5") as file:
        assert {"h_2_2", "h_2_m2"} <= set(file["modes"])
        expected = package.modes(2048, duration=1, modes=[(2, -2)], **own)["h_2_m2"]
        np.testing.assert_allclose(file["modes/h_2_m2"][1], expected, rtol=0, atol=1e-9)
        np.testing.assert_allclose(file["track/tilt_1"][:, 0], [0, 1.2])
        np.testing.assert_allclose(file["precession/chi_p"][:], [0, 0.7 * np.sin(1.2)])
        assert file["merger/final_spin"][1] == package.solve(**own)["final_spin"]


def test_a_point_says_whether_its_spins_are_stable():
    words = ["mass_ratio=0.7", "x=0.003", "eccentricity=0.9", "chi_1=0.8", "chi_2=-0.8"]
    found = json.loads(qkep("point", "--json", "--stability", *words).stdout)["stability"]
    np.testing.assert_allclose(found["growth_rate"], 1.2122800021840438e-07, rtol=1e-9)
