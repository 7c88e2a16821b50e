"""Noise curves mean the same to the program and to Python, and a stated unit is used or refused."""

import json
import os
import random
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import qkep

PROGRAM = Path(os.environ.get("QKEP_PROGRAM", Path(__file__).parents[2] / "build/qkep")).resolve()
BINARY = {
    "mass_1": 30,
    "mass_2": 30,
    "gw_frequency": 10,
    "luminosity_distance": 1e3,
    "merger": True,
}
HERTZ, ROOTS = np.array([10, 50, 200, 2000]), np.array([1e-22, 5e-24, 4e-24, 1e-23])
OF_LIGO = {"density": "amplitude", "response": "right_angle"}


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def by_python(binary=BINARY, **keys):
    """The SNR and the notes, or None and the refusal."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", qkep.NoiseWarning)
        try:
            return qkep.solve(**binary, **keys)["snr"].item(), [str(w.message) for w in caught]
        except qkep.Error as error:
            return None, [str(error)]


def by_program(binary=BINARY, **keys):
    words = [f"{key}={value}" for key, value in (binary | keys).items()]
    done = subprocess.run(
        [PROGRAM, "point", "--json", *words], capture_output=True, text=True, check=False
    )
    assert done.returncode in (0, 2), done.stderr
    said = [line.removeprefix("qkep: ").removeprefix("note: ") for line in done.stderr.splitlines()]
    return None if done.returncode else json.loads(done.stdout)["inspiral"]["snr"], said


def by_both(binary=BINARY, **keys):
    found = by_python(binary, **keys)
    assert by_program(binary, **keys) == found
    return found


def write(header, hertz=HERTZ, roots=ROOTS):
    rows = [f"{float(f)!r} {float(root)!r}" for f, root in zip(hertz, roots, strict=True)]
    Path("noise.txt").write_text("\n".join([header, *rows]))
    return {"noise": "noise.txt", **OF_LIGO}


def expected():
    return pytest.approx(by_python(noise=(HERTZ, ROOTS), **OF_LIGO)[0], rel=1e-9)


@pytest.mark.parametrize(
    ("header", "hertz", "root"),
    [
        ("# frequency in kHz, then the strain noise", 1e3, 1),
        ("# f [kHz] ASD\n# made in the laboratory", 1e3, 1),
        ("# Column 1: Frequency (mHz)\n# Column 2: ASD (strain / sqrt(Hz))", 1e-3, 1),
        ("# Frequencies are given in units of millihertz.", 1e-3, 1),
        ("# - {name: freq, unit: kHz}\n# - {name: asd, unit: 1 / Hz(1/2)}\nfreq asd", 1e3, 1),
        ("# frequency\u00a0in\u00a0kHz", 1e3, 1),
        ("# column 1 has the frequency \uff08kHz\uff09", 1e3, 1),
        ("f/kHz h/rtHz", 1e3, 1),
        ("f ASD\nkHz Hz^-1/2", 1e3, 1),
        ("f [1/day] ASD", 1 / 86400, 1),
        ("f [mHz] ASD [1/sqrt(mHz)]", 1e-3, 1e3**0.5),
        ("f (Hz) ASD [1e-23 / sqrt(Hz)]", 1, 1e-23),
        (r"$f$ [Hz] $\sqrt{S(f)}$ [$1/\sqrt{\mathrm{Hz}}$]", 1, 1),
        ("# a kHz interferometer\n# f [Hz] ASD (O4)", 1, 1),
        ("# tuned for the kHz band, with a line at 1.08 kHz and a cutoff frequency of 10 Hz", 1, 1),
        ("# resolution 125 mHz, ASD in 1/sqrt(Hz) from 10 Hz on", 1, 1),
        ("# O4, ASD (from 10 Hz)", 1, 1),
        ("# shot noise 15 pm/sqrt(Hz), in steps of 125 mHz\n# frequency aLIGO_10Hz", 1, 1),
    ],
)
def test_a_stated_unit_is_used(header, hertz, root):
    assert by_both(**write(header, HERTZ / hertz, ROOTS / root)) == (expected(), [])


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("# units: kHz and strain", "'kHz' may or may not be said of the frequency"),
        ("# columns: frequency-in-kHz and noise", "may or may not"),
        ("# lowest frequency (kHz) = 0.01", "may or may not"),
        ("# frequency in kHz\n# f [Hz] ASD", "is not the one that line 1 gives"),
        ("# frequency in rad/s, and then the noise", "must be such as Hz"),
        ("# frequency in units of 1e3 Hz", "must be such as Hz"),
        ("# f [GHz] ASD\n# of the first run", "must be such as Hz"),
        ("log10(f) ASD", "must be such as Hz"),
        ("f ASD [m/sqrt(Hz)]", "must be one of strain"),
        ("f ASD [1e-23]", "must be one of strain"),
        ("f h_c", "must be one of strain"),
        ("# the noise is in m/sqrt(Hz)", "may or may not be said of the density"),
        ("# this is the characteristic strain", "may or may not be said of the density"),
        ("# f S [1/Hz]\n# of the first run", "but density is 'amplitude'"),
    ],
)
def test_a_unit_that_cannot_be_used_is_refused(header, message):
    snr, (refusal,) = by_both(**write(header))
    assert snr is None
    assert message in refusal


def generated_file(draw):
    """The bytes of a spelling of the curve, its `column`, and whether it has been damaged."""
    unit, size = draw.choice([("Hz", 1), ("kHz", 1e3), ("mHz", 1e-3), ("1/min", 1 / 60)])
    delimiter = draw.choice([" ", "   ", "\t", ",", ", ", ";", " | "])
    spell = draw.choice(["{:.15e}", "{:.15E}", "{:+.14e}"]).format
    rows = [[f / size, root] for f, root in zip(HERTZ, ROOTS, strict=True)]
    if draw.random() < 0.3:
        rows.insert(1, list(rows[1]))
    if draw.random() < 0.4:
        padding = draw.choice([0, np.inf])
        rows = [[0, padding], [5 / size, padding], *rows, [4000 / size, padding]]
    rows = rows[:: draw.choice([1, -1])]
    headings, column = [draw.choice(["f [{}]", "freq ({})", "f/({})"]).format(unit), "ASD"], None
    if draw.random() < 0.3:
        rows, column = [[f, 1e-20, root] for f, root in rows], draw.choice([3, "ASD"])
        headings.insert(1, "early")
    lines = [delimiter.join(map(spell, row)) for row in rows]
    if delimiter in ";\t" and draw.random() < 0.5:
        lines = [line.replace(".", ",") for line in lines]
    if is_damaged := draw.random() < 0.35:
        k = draw.randrange(len(lines))
        at = draw.randrange(len(lines[k]))
        lines[k] = lines[k][:at] + draw.choice('x-,# "\n0') + lines[k][at + 1 :]
    mark = draw.choice(["# ", "% ", "// "])
    header = [draw.choice([mark, ""]) + delimiter.join(headings)]
    if column is None and draw.random() < 0.3:
        header = [f"{mark}The frequency is in {unit}."]
    remarks = [f"{mark}measured at Hanford, été", "", f"{mark}with a line at 60 Hz"]
    lines = [*draw.sample(remarks, draw.randrange(3)), *header, *draw.sample(remarks, 1), *lines]
    encoding = draw.choice(["utf-8", "utf-8-sig", "utf-16", "latin-1"])
    return draw.choice(["\n", "\r\n", "\r"]).join(lines).encode(encoding), column, is_damaged


def test_the_program_and_python_read_any_generated_file_alike():
    draw, right, refusals = random.Random(7), expected(), 0
    for _ in range(120):
        text, column, is_damaged = generated_file(draw)
        Path("noise.txt").write_bytes(text)
        snr, said = by_both(noise="noise.txt", **OF_LIGO, **({"column": column} if column else {}))
        assert is_damaged or snr == right, (text, said)
        refusals += snr is None
    assert refusals > 10


@pytest.mark.parametrize("padding", [0, np.inf])
def test_padded_arrays_are_trimmed_with_a_note(padding):
    arrays = np.r_[0, 5, HERTZ[0], HERTZ, 4000], np.r_[padding, padding, ROOTS[0], ROOTS, padding]
    snr, notes = by_python(noise=arrays, **OF_LIGO)
    assert snr == expected()
    assert [note[:23] for note in notes] == ["noise: dropped 3 rows a", "noise: dropped 1 repeat"]
    arrays[1][4] = padding
    assert "noise: at index 4, " in by_python(noise=arrays, **OF_LIGO)[1][0]


def test_a_repeated_row_is_dropped_with_a_note():
    keys = write("", np.repeat(HERTZ, [1, 2, 1, 1]), np.repeat(ROOTS, [1, 2, 1, 1]))
    assert by_both(**keys) == (expected(), ["noise.txt: dropped 1 repeated row"])


def test_a_curve_that_falls_again_gets_a_note_until_it_is_cut():
    heavy = {"total_mass_source": 1000, "mass_ratio": 1, "x": 0.02, "redshift": 0.1, "merger": True}
    hertz = np.array([0.25, 1.5, 3, 6, 10, 20, 50, 200, 2000])
    roots = np.array([3e-22, 5e-22, 5e-21, 9e-19, 1e-20, 4e-23, 5e-24, 3.5e-24, 1e-23])
    cut = by_python(heavy, noise=(hertz[4:], roots[4:]), **OF_LIGO)
    whole, (note,) = by_both(heavy, **write("", hertz, roots))
    assert whole > 10 * cut[0]
    assert "falls again" in note
    assert "minimum_frequency" in note
    assert by_both(heavy, **write("", hertz, roots), minimum_frequency=10) == (cut[0], [])
    rolled_off = np.r_[HERTZ, 2500], np.r_[ROOTS[:3], 3e-23, 1e-27]
    assert "falls again" in by_python(noise=rolled_off, **OF_LIGO)[1][0]
    with_line = [10, 59.9, 60, 60.1, 2000], [1e-22, 5e-24, 1e-20, 5e-24, 1e-23]
    assert by_python(noise=with_line, **OF_LIGO)[1] == []


def test_limits_part_the_snr_of_a_built_in_curve_as_the_integral_does():
    whole = by_both(noise="aligo")[0]
    below = by_both(noise="aligo", maximum_frequency=60)[0]
    above = by_both(noise="aligo", minimum_frequency=60)[0]
    assert 0.4 < below / whole < 0.9
    assert np.hypot(below, above) == pytest.approx(whole, rel=1e-3)
    assert by_program(noise="aligo", minimum_frequency="0.06kHz")[0] == above
    in_kilohertz = xr.DataArray(0.06, attrs={"units": "kHz"})
    halves = {
        "low": {"noise": "aligo", "maximum_frequency": 60},
        "high": {"noise": "aligo", "minimum_frequency": in_kilohertz},
    }
    assert qkep.solve(**BINARY, detectors=halves)["detector_snr"].values == pytest.approx(
        [below, above], rel=1e-4
    )
    for limits, message in (
        ({"minimum_frequency": 20, "maximum_frequency": 20}, "is not above minimum_frequency"),
        ({"minimum_frequency": 5000}, "leaves nothing of the curve, from 5 to 5000 Hz"),
        ({"maximum_frequency": 1}, "maximum_frequency: 1 Hz leaves nothing"),
    ):
        for way in (by_python, by_program):
            assert message in way(noise="aligo", **limits)[1][0]


def test_limits_apply_to_mismatches_and_errors():
    asked = {"inclination": 0.5, "fisher": ["chirp_mass"], "template": {"chirp_mass": 26.4}}
    cut = qkep.solve(**BINARY, **asked, noise=(HERTZ[1:3], ROOTS[1:3]), **OF_LIGO)
    limits = {"minimum_frequency": 50, "maximum_frequency": 200}
    limited = qkep.solve(**BINARY, **asked, noise=(HERTZ, ROOTS), **OF_LIGO, **limits)
    for name in ("snr", "mismatch", "sigma_chirp_mass"):
        assert limited[name].item() == pytest.approx(cut[name].item(), rel=1e-9)
