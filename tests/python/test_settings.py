"""Every row of the library's table of keys works alike in a study, `qkep point`, C and Python."""

import os
import re
import subprocess

import pytest

import qkep
from qkep.library.handle import Handle
from qkep.library.keywords import inputs
from qkep.library.loading import rows_of

BINARY = {"mass_1": 30.0, "mass_2": 20.0, "gw_frequency": 40.0, "luminosity_distance": 400.0}
ROOT_ALLOWED = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
KEYS = [
    (group, name, kind, keyword)
    for (group, name, kind), keyword in zip(
        rows_of("input", ("group", "name", "type")), inputs(), strict=True
    )
    # Only a member of `detectors` has a site, which the tests of networks try.
    if group not in ("parameters", "") and name != "site"
]
# These describe one call's arrays and conventions, which a study has not.
ONLY_IN_CALLS = ("angle_is_mean_phase", "data_duration", "of_one_l", "samples", "time_unit")
# `qkep point` prints no series or lines.
NOT_IN_POINT = ("time", "frequency", "output")
# What a group or a key must have beside the key that is tried.
COMPANIONS = {
    "time": {"duration": 1.0, "sample_rate": 256.0},
    "after_peak": {"align": "peak"},
    "energy_spectrum": {"min": 1.0, "max": 1000.0, "count": 4.0},
}
# Only a study has these, as a call brings its own frequencies.
FREQUENCY = "max = 64; step = 32;"


def program(*words, cwd):
    command = [os.environ["QKEP_PROGRAM"], *words]
    environment = os.environ | ROOT_ALLOWED
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, check=False
    )
    assert done.returncode in (0, 2), done.stderr
    return done.stderr.strip() if done.returncode else ""


def in_study(group, keys, folder):
    groups = {"parameters": BINARY, "inspiral": {}, "detector": {"noise": "aligo"}}
    groups[group] = groups.get(group, {}) | keys
    text = ""
    for name, members in groups.items():
        lines = " ".join(f"{key} = {value!r};".replace("'", '"') for key, value in members.items())
        text += f"{name} = {{ {lines} {FREQUENCY * (name == 'frequency')} }};\n"
    (folder / "study.cfg").write_text(text)
    return program("check", "study.cfg", cwd=folder)


def paths_of(group, keys):
    own = {f"{group}.{key}": value for key, value in keys.items()}
    return BINARY | {"inspiral": "true", "detector.noise": "aligo"} | own


def in_point(group, keys, folder):
    words = (f"{path}={value}" for path, value in paths_of(group, keys).items())
    return program("point", *words, cwd=folder)


def refusal_of(call):
    try:
        call()
    except qkep.NoOrbitError:
        pass  # the settings were accepted
    except qkep.Error as error:
        return str(error)
    return ""


def in_c(group, keys):
    handle = Handle()
    return refusal_of(lambda: (handle.start(paths_of(group, keys)), handle.solve()))


def in_python(group, keywords):
    binary = BINARY | {"inspiral": True}
    if group == "time":
        return refusal_of(lambda: qkep.waveform(**binary | keywords))
    if group == "frequency":
        return refusal_of(lambda: qkep.frequency_series([50.0], **binary | keywords))
    return refusal_of(lambda: qkep.solve(**binary | {"noise": "aligo"} | keywords))


def refusals(group, name, value, folder):
    """What each way in says to this value: nothing if it is accepted."""
    keys = COMPANIONS.get(group, {}) | COMPANIONS.get(name, {}) | {name: value}
    found = {"C": in_c(group, keys)}
    if name != "time_unit":  # Python has t_seconds for it
        keywords = {n: k for g, n, _, k in KEYS if g == group != "detector"}
        found["Python"] = in_python(group, {keywords.get(n, n): v for n, v in keys.items()})
    if name not in ONLY_IN_CALLS:
        found["study"] = in_study(group, keys, folder)
    if group not in NOT_IN_POINT and name not in ONLY_IN_CALLS:
        found["point"] = in_point(group, keys, folder)
    return found


@pytest.mark.parametrize(("group", "name", "kind"), [k[:3] for k in KEYS], ids=[k[3] for k in KEYS])
def test_a_key_gets_the_same_verdict_everywhere(group, name, kind, tmp_path):
    is_word = kind in ("word", "switch")
    refused = refusals(group, name, "nonsense" if is_word else -1e13, tmp_path)
    for message in refused.values():
        assert name in message
        assert re.search("out of range|is negative|is not one of|neither true", message)

    # A value that is in range, though it may not fit the other settings.
    if is_word:
        value = re.findall(r"\w+", refused["C"])[-1]
    else:
        bounds = re.search(r", ([\d.]+)\]", refused["C"])
        value = min(float(bounds[1]), 8.0) if bounds else 256.0
    found = refusals(group, name, value, tmp_path)
    reason = found["C"].partition(": ")[2]
    for message in found.values():
        assert message.endswith(reason) if reason else message == ""


def test_a_redshift_of_zero_gives_no_distance(tmp_path):
    binary = {"mass_1": 30.0, "mass_2": 20.0, "x": 0.01}
    words = [f"{name}={value}" for name, value in binary.items()]
    handle = Handle()
    handle.start(binary | {"redshift": 0.0})
    for message in (
        program("point", *words, "redshift=0", cwd=tmp_path),
        refusal_of(handle.solve),
        refusal_of(lambda: qkep.solve(**binary, redshift=0)),
    ):
        assert "redshift: a redshift of 0 gives no distance" in message
    assert qkep.solve(**binary, redshift=0, luminosity_distance=1).status == "ok"
    # In an array, it costs only that binary its results.
    assert list(qkep.solve(**binary, redshift=[0, 1]).status == "ok") == [False, True]
