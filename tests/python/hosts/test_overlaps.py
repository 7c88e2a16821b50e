"""Mismatches against PyCBC's, and Fisher errors against those of IMRPhenomXHM."""

import lal
import lalsimulation
import numpy as np
import pytest
from pycbc.filter import match
from pycbc.types import FrequencySeries

import qkep

STEP = 1 / 64
FREQUENCIES = np.arange(int(1024 / STEP) + 1) * STEP
NODES = np.array([15, 20, 60, 300, 1024]), np.array([3e-45, 4e-46, 2e-47, 1.5e-47, 5e-47])
DENSITY = np.exp(np.interp(np.log(FREQUENCIES + 1e-9), *np.log(NODES), left=np.inf))
OBSERVED = {"noise": NODES, "density": "power", "response": "averaged"}


@pytest.mark.parametrize(
    ("point", "changes"),
    [
        ({"eccentricity": 0.003}, {"eccentricity": 0}),
        ({"eccentricity": 0.05}, {"eccentricity": 0}),
        ({"eccentricity": 0.3}, {"eccentricity": 0}),
        ({"eccentricity": 0.1}, {"pn_order": 3.5}),
        ({"eccentricity": 0.1, "merger": True}, {"chi_1": 0.01, "chi_2": 0.01}),
        ({"merger": True}, {"merger": False}),
    ],
)
def test_a_mismatch_is_that_of_pycbc(point, changes):
    point = {"mass_1": 10, "mass_2": 10, "gw_frequency": 20, "luminosity_distance": 400, **point}
    series = [
        FrequencySeries(qkep.frequency_series(FREQUENCIES, **given).h_plus.values, STEP)
        for given in (point, point | changes)
    ]
    for one in series:
        one.resize(4 * (len(FREQUENCIES) - 1) + 1)  # for finer steps in time
    density = FrequencySeries(np.pad(DENSITY, (0, 3 * (len(DENSITY) - 1)), mode="edge"), STEP)
    expected = 1 - match(*series, density, 15, 1024, subsample_interpolation=True)[0]
    found = float(qkep.solve(**point, **OBSERVED, inspiral=True, template=changes).mismatch)
    print(f"mismatch {found:.6g}, by PyCBC {expected:.6g}")
    assert found == pytest.approx(expected, rel=0.02, abs=1e-5)


def phenom(chirp_mass, mass_ratio, chi_1, phase):
    """Whitened, at 400 Mpc and an inclination of 0.8."""
    mass_1 = chirp_mass * (1 + mass_ratio) ** 0.2 / mass_ratio**0.6 * lal.MSUN_SI
    options = lal.CreateDict()
    lalsimulation.SimInspiralWaveformParamsInsertPhenomXHMThresholdMband(options, 0)
    pair = lalsimulation.SimInspiralChooseFDWaveform(
        *(mass_1, mass_ratio * mass_1, 0, 0, chi_1, 0, 0, 0, 4e8 * lal.PC_SI, 0.8, phase, 0, 0, 0),
        *(8 * STEP, 15, 1024, 20, options, lalsimulation.IMRPhenomXHM),
    )
    return np.concatenate([h.data.data * np.sqrt(32 * STEP / DENSITY[::8]) for h in pair])


@pytest.mark.parametrize("values", [(8.5, 0.67, 0.2), (15, 0.3, -0.3), (25, 0.5, 0.5)])
def test_errors_are_near_those_of_phenom_xhm(values):
    names, at = ["chirp_mass", "mass_ratio", "chi_1"], np.array([*values, 0])
    centre = phenom(*at)
    slopes = [(phenom(*(at + h)) - phenom(*(at - h))) / 2e-5 for h in 1e-5 * np.eye(4)]
    slopes = np.array([*slopes, centre, 1j * np.tile(FREQUENCIES[::8], 2) * centre])
    expected = np.sqrt(np.diag(np.linalg.inv((slopes @ slopes.conj().T).real)))[:3]
    found = qkep.solve(
        **dict(zip(names, values, strict=True)),
        **{"gw_frequency": 6, "inclination": 0.8, "luminosity_distance": 400, "merger": True},
        **OBSERVED,
        fisher=names,
    )
    errors = np.array([float(found[f"sigma_{name}"]) for name in names])
    print("over the errors of IMRPhenomXHM:", errors / expected)
    assert errors == pytest.approx(expected, rel=0.2)
