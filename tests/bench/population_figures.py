"""What a detection probability in three sites adds to the averaged SNRs, by public calls."""

from typing import Any

import numpy as np
from timing import Workload, compare, show

import qkep

COUNT = 64
# Each is near the threshold, so that none is too faint to need its views.
BINARIES: dict[str, dict[str, float]] = {
    "36 + 29, e = 0.4": {"mass_1": 36, "mass_2": 29, "eccentricity": 0.4, "gw_frequency": 6},
    "40 + 5, circular": {"mass_1": 40, "mass_2": 5, "gw_frequency": 3},
    "capture, 30 + 10": {"mass_1": 30, "mass_2": 10, "eccentricity": 0.9995, "periastron": 40},
}


def solved(binary: dict[str, float], **more: Any) -> Workload:
    varied: dict[str, Any] = binary | {"mass_1": binary["mass_1"] * np.linspace(1, 1.1, COUNT)}
    detectors = {site: {"duty": 0.7} for site in ("H1", "L1", "V1")}

    def workload() -> int:
        qkep.solve(**varied, luminosity_distance=1500, merger=True, detectors=detectors, **more)
        return COUNT

    workload()
    return workload


def measure() -> None:
    for name, binary in BINARIES.items():
        pair = solved(binary, detection_snr=10), solved(binary)
        show(f"probability / averaged SNRs, {name}", compare(*pair, 11), "≤ 2")
