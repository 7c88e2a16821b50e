"""An SNR that takes over 20 years to gather is flagged, wherever it is reported."""

import os
import re
import subprocess
from pathlib import Path

import pytest

import qkep

PROGRAM = Path(os.environ.get("QKEP_PROGRAM", Path(__file__).parents[2] / "build/qkep")).resolve()
YEAR = 365.25 * 86400
DWARFS = {"mass_1": 0.6, "mass_2": 0.6, "gw_frequency": 3e-3, "luminosity_distance": 1e-3}
pytestmark = pytest.mark.filterwarnings("error")


def program(*words):
    environment = os.environ | {
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    }
    return subprocess.run(
        [PROGRAM, *words], capture_output=True, text=True, env=environment, check=True
    )


def test_the_flag_follows_the_time_that_is_observed_in_the_band():
    detectors = {
        "lisa": {},
        "et": {},
        "twenty": {"noise": "lisa", "observing_time": 20 * YEAR},
        "thirty": {"noise": "lisa", "observing_time": 30 * YEAR, "align": "end"},
    }
    with pytest.warns(qkep.NoiseWarning, match="over 20 years.*observing_time") as caught:
        found = qkep.solve(**DWARFS, inspiral=True, detectors=detectors)
    assert caught[0].filename == __file__
    assert found["long_observation"].values.tolist() == [True, False, False, True]
    assert found["detector_snr"][0] == pytest.approx(252_161, rel=1e-3)


def test_it_is_set_from_the_frequency_at_which_peters_gives_twenty_years():
    chirp_mass = 1.2 * 0.25**0.6 * 4.925490948e-6  # s
    edge = (256 / 5 * 20 * YEAR * chirp_mass ** (5 / 3)) ** (-3 / 8) / 3.141592654
    detectors = {
        name: {"noise": "lisa", "minimum_frequency": factor * edge}
        for name, factor in (("below", 0.99), ("above", 1.01))
    }
    with pytest.warns(qkep.NoiseWarning, match="over 20 years"):
        found = qkep.solve(**DWARFS, inspiral=True, detectors=detectors)
    assert found["long_observation"].values.tolist() == [True, False]
    late = DWARFS | {"gw_frequency": 1.01 * edge}
    assert not qkep.solve(**late, inspiral=True, noise="lisa")["long_observation"]
    with pytest.warns(qkep.NoiseWarning, match="over 20 years"):
        assert qkep.solve(**late, start="earliest", noise="lisa")["long_observation"]


def test_the_program_notes_it_for_a_point_and_counts_it_in_a_study(tmp_path):
    words = ["point", "inspiral=true", *(f"{key}={value}" for key, value in DWARFS.items())]
    assert re.match(r"qkep: note: lisa: .*20 years", program(*words, "detectors=et,lisa").stderr)
    assert re.match(r"qkep: note: .*20 years", program(*words, "noise=lisa").stderr)
    assert program(*words, "noise=lisa", "observing_time=4yr").stderr == ""
    study = tmp_path / "study.cfg"
    study.write_text("""inspiral = {}; detector = { noise = "lisa"; }; detectors = ["et", "lisa"];
      parameters = { mass_1 = 0.6; mass_2 = 0.6; redshift = 1;
                     gw_frequency = [0.003, 0.01, 1]; };""")
    summary = program("run", study, "-o", tmp_path / "study.h5").stdout
    counts = re.findall(r"long_observation +(\d+)", summary)
    assert [count for count in counts if count != "0"] == ["2", "2"]
