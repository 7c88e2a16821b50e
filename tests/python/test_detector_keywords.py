"""Detectors in `qkep.solve`: names, files, conventions, and several at once."""

import warnings

import numpy as np
import pytest

import qkep

pytestmark = pytest.mark.filterwarnings("error")
BINARY = {"mass_1": 20, "mass_2": 10, "gw_frequency": 5, "redshift": 0.1, "merger": True}
HERTZ, ROOTS = np.array([10, 100, 1000]), np.array([4e-23, 4e-24, 1e-23])
OF_LIGO = {"density": "amplitude", "response": "right_angle"}


def snr(**keys):
    return qkep.solve(**BINARY, **keys)["snr"].item()


def test_a_curve_without_a_response_is_warned_of_and_louder_by_root_five():
    with pytest.warns(qkep.NoiseWarning, match="right_angle") as caught:
        unstated = snr(noise=(HERTZ, ROOTS**2))
    assert caught[0].filename == __file__
    assert unstated == snr(noise=(HERTZ, ROOTS**2), response="averaged")
    assert unstated == pytest.approx(5**0.5 * snr(noise=(HERTZ, ROOTS), **OF_LIGO), rel=1e-12)
    with pytest.warns(qkep.NoiseWarning, match="is density really .power."):
        snr(noise=(HERTZ, ROOTS), response="right_angle")


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("10 4e-23\n100 4e-24\n1000 1e-23\n", None),
        ("\ufeffA title\nf (kHz),ASD\r\n1,1e-23\r\n.1,4e-24\r\n.01,4e-23\r\n0,0\r\n", None),
        ("# f [mHz] early late [1/sqrt(Hz)]\n1e4 1 4e-23\n1e5 1 4e-24\n1e6 1 1e-23\n", "late"),
        ("5 1 0\n10 1 4e-23\n# a line\n100 1 4e-24\n1000 1 1e-23\n", 3),
    ],
)
def test_a_file_is_read_even_under_the_name_of_a_detector(text, column, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    warnings.filterwarnings("ignore", ".*(dropped 1 row|read only for its units)")
    (tmp_path / "et").write_text(text)
    expected = snr(noise=(HERTZ, ROOTS), **OF_LIGO)
    for name in ("et", tmp_path / "et"):
        assert snr(noise=name, column=column, **OF_LIGO) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 1e-23\n2 n/a\n3 1e-23\n", "txt:2: is not a row of numbers: in column 2"),
        ("1 5 1e-23\n2 5 1e-23\n", "has 3 columns"),
        ("f psd\n1 1e-23\n2 1e-23\n", "headed 'psd', but density is .amplitude."),
        ("f[rad/s] asd\n1 1e-23\n2 1e-23\n", "its unit must be such as Hz"),
        ("1 1e-23\n2 -1e-23\n", "densities must be positive"),
        ("1 1e-23\n3 1e-23\n2 1e-23\n", "out of order"),
    ],
)
def test_a_doubtful_file_is_refused(text, message, tmp_path):
    (tmp_path / "noise.txt").write_text(text)
    with pytest.raises(qkep.Error, match=message):
        snr(noise=tmp_path / "noise.txt", **OF_LIGO)


def test_several_detectors_lie_along_instrument():
    last = {"noise": "et", "observing_time": 0.5, "align": "end"}
    own = {"noise": (HERTZ, ROOTS), **OF_LIGO}
    masses = BINARY | {"mass_1": [20, 40]}
    found = qkep.solve(**masses, detectors={"et": {}, "last": last, "own": own}, reach_snr=8)
    assert found["reach_redshift"].dims == ("point", "instrument")
    assert found["instrument"].values.tolist() == ["et", "last", "own"]
    assert found["detector_snr"][0].values.tolist() == [snr(noise="et"), snr(**last), snr(**own)]
    assert (found["detection_status"] == "ok").all()
    for keys in ({"noise": "et"}, {"detectors": ["ce", "ET"]}):
        alone = qkep.solve(**masses, **keys, reach_snr=8)["reach_redshift"].sel(instrument="et")
        np.testing.assert_array_equal(alone, found["reach_redshift"][:, 0])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"noise": "ligo"}, "is not one of"),
        ({"noise": "asd.txt"}, "say whether the file has density"),
        ({"noise": "missing.txt", **OF_LIGO}, "cannot read missing.txt"),
        ({"noise": "ce", "response": "right_angle"}, "a built-in detector has its response"),
        ({"noise": (HERTZ, ROOTS), "density": "asd"}, "density: is 'power' or 'amplitude'"),
        ({"density": "power"}, "density: needs noise"),
        ({"detectors": []}, "takes names"),
        ({"detectors": ["et", "ET"]}, "named twice"),
        ({"detectors": {"et": {}, "ET": {}}}, "named twice. Give each its own name"),
        ({"detectors": {"et": {"observing_tim": 1}}}, "did you mean observing_time"),
        ({"detectors": ["et"], "observing_time": 1}, "Each of detectors has its own"),
        ({"detectors": ["et"], "merger": False}, "observing_time is missing"),
        ({"detector": "et"}, "did you mean detectors"),
        ({"reach_snr": 8}, "reach_snr: needs noise or detectors"),
    ],
)
def test_faults_are_named(keys, message):
    with pytest.raises(qkep.Error, match=message):
        qkep.solve(**BINARY | keys)
