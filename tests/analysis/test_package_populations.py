"""A population's detections, selection and background: in Python, in commands and in the report."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

import qkep
from qkep.commands.main import run
from qkep.reading.source import Source
from qkep.reading.view import View

ROOT = Path(__file__).resolve().parents[2]
pytestmark = pytest.mark.filterwarnings("ignore::qkep.SamplingWarning")
# Inspirals that are cheap, and detected in every view.
LOUD = """inspiral = { stop_x = 0.021; }; model = { amplitude_order = 0; }; detectors = ["et"];
    detection = { snr = 1e-9; }; output = { store = []; };"""


def in_small_blocks(path):
    return qkep.Survey(View(Source(str(path)), block_size=150))


@pytest.fixture(scope="module")
def drawn(results, tmp_path_factory):
    text = (ROOT / "configs/population.cfg").read_text().replace("4096", "256")
    return results.run(tmp_path_factory.mktemp("drawn") / "population.cfg", text)


@pytest.fixture(scope="module")
def cluster(results, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    rows = pd.read_csv(ROOT / "configs/cluster.csv", dtype=str)
    # The captures are all kept, since those that have no orbit are among them.
    rows[(rows.index < 60) | (rows["channel"] == "single")].to_csv(
        folder / "cluster.csv", index=False
    )
    return results.run(folder / "cluster.cfg", (ROOT / "configs/cluster.cfg").read_text())


def read(path, *names):
    with h5py.File(path) as file:
        return [file[name][:] for name in names]


def test_detections_are_the_weighted_sum_with_its_error(drawn):
    weights, probability, z = read(
        drawn, "parameters/merger_rate", "networks/detection_probability", "parameters/redshift"
    )
    survey, terms = in_small_blocks(drawn), weights * probability[:, 1]
    found = survey.weighted("merger_rate").detections("third")
    expected = (
        terms.sum(),
        16 * terms.std(ddof=1),
        terms.sum() ** 2 / (terms**2).sum(),
        weights.sum(),
    )
    names = ("rate", "error", "effective_count", "total_rate")
    np.testing.assert_allclose([found[name] for name in names], expected, 1e-12)
    halves = survey.detections("third", by="redshift", bins=[0, 2, 10])
    np.testing.assert_allclose(halves["rate"], [terms[z < 2].sum(), terms[z >= 2].sum()], 1e-12)
    np.testing.assert_allclose(halves["error"][0], 16 * (terms * (z < 2)).std(ddof=1), 1e-12)
    near = survey.select(redshift=slice(None, 2)).detections("third")
    np.testing.assert_allclose(near["error"], halves["error"][0], 1e-12)
    with pytest.warns(qkep.SamplingWarning, match="A few points carry the rate"):
        survey.select(redshift=slice(None, 0.05)).detections("hlv")
    with pytest.raises(qkep.Error, match="hlv, third"):
        survey.detections()


def test_a_catalogue_is_summed_by_channel_and_says_what_has_no_value(cluster):
    weights, channel, probability, status = read(
        cluster,
        "parameters/weight",
        "parameters/channel",
        "networks/detection_probability",
        "status",
    )
    survey = in_small_blocks(cluster).weighted("weight")
    with pytest.warns(qkep.MissingWarning, match="left out"):
        found = survey.detections("third", by="channel")
    omega = survey.background(by="channel")
    rows = pd.DataFrame({"rate": weights * probability[:, 1], "lost": weights * (status > 2)})
    sums = rows.groupby(np.char.decode(channel)).sum()
    assert found["channel"].values.tolist() == sums.index.tolist()
    assert sums["lost"].sum() > 0
    np.testing.assert_allclose(found["rate"], sums["rate"], 1e-12)
    for table in (found, omega):
        np.testing.assert_allclose(table["missing_weight"], sums["lost"], 1e-12)
    np.testing.assert_allclose(omega["omega_gw"].sum("channel"), survey.background()["omega_gw"])
    assert pickle.loads(pickle.dumps(survey)).detections("third")["rate"] > 0
    with pytest.raises(qkep.Error, match="need weights"):
        qkep.open(cluster).detections("third")
    with pytest.raises(qkep.Error, match="density of each draw"):
        survey.selection("third")


def test_a_sum_by_status_is_the_sum_of_each_selection(cluster):
    survey = qkep.open(cluster).weighted("weight")
    with pytest.warns(qkep.MissingWarning):
        found = survey.detections("third", by="mark_status_10Hz")
    for status in ("ok", "born_above"):
        alone = survey.select(mark_status_10Hz=status).detections("third")
        assert alone["rate"] > 0
        for name in ("rate", "error"):
            np.testing.assert_allclose(found[name].sel(mark_status_10Hz=status), alone[name], 1e-12)
    np.testing.assert_allclose(found["rate"].sum(), survey.detections("third")["rate"], 1e-12)


def test_a_figures_bins_are_those_that_are_printed(drawn, tmp_path, capsys):
    words = ["detections", str(drawn), "third", "--by", "chirp_mass"]
    assert run([*words, "-o", str(tmp_path / "out.svg")]) == 0
    rows = [
        row.split() for row in capsys.readouterr().out.splitlines() if row.split()[0] == "third"
    ]
    axes = qkep.plot.detections(qkep.open(drawn), "third", by="chirp_mass")
    drawn_rates = axes.patches[1].get_data().values
    np.testing.assert_allclose([float(row[2]) for row in rows], drawn_rates, 1e-3)


def test_the_background_of_one_merger_a_year_meets_the_table(results, tmp_path):
    row = pd.read_csv(ROOT / "tests/data/background_spectra.csv").iloc[3]
    (tmp_path / "rows.csv").write_text("eccentricity,weight\n0.5,0.25\n0.5,0.75\n")
    path = results.run(tmp_path / "one.cfg", f"""
        table = {{ file = "rows.csv"; keep = ["weight"]; }};
        parameters = {{ mass_1 = 10; mass_2 = 10; gw_frequency = 2e-4; luminosity_distance = 1000;
        mean_anomaly = "uniform"; }}; sampling = {{ method = "random"; points = 3; }};
        inspiral = {{}}; energy_spectrum = {{ count = 1;
        min = {row.frequency / 1.002}; max = {row.frequency * 1.002}; }};
        """)  # fmt: skip
    found = qkep.open(path).weighted("weight").background()
    # The three draws of a row share its weight, and the two rows give the error.
    np.testing.assert_allclose(found["omega_gw"], row.omega_at_one_per_year, 0.005)
    np.testing.assert_allclose(found["error"], found["omega_gw"] / 2, 1e-6)


def test_several_whole_populations_are_never_summed(results, tmp_path, analyze):
    survey = qkep.open(results.run(tmp_path / "two.cfg", f"""parameters = {{ chi_1 = [0, 0.5];
        mass_1 = {{ min = 5; max = 9; }}; mass_ratio = {{ min = 0.5; max = 1; }}; x = 0.02;
        redshift = {{ min = 0; max = 1; }}; }}; sampling = {{ method = "sobol"; points = 32; }};
        population = {{ rate = 1; }}; energy_spectrum = {{ min = 1; max = 99; count = 3; }};
        {LOUD}"""))  # fmt: skip
    for statistic in (survey.detections, survey.selection, survey.background):
        with pytest.raises(qkep.Error, match="each value of chi_1 is a whole population"):
            statistic()
    each, one = survey.detections(by="chi_1"), survey.select(chi_1=0.5).detections()
    for name in ("rate", "error"):
        np.testing.assert_allclose(each[name], one[name].item(), 1e-12)
    assert analyze("report", tmp_path / "two.h5", "-o", tmp_path / "two.html")[0] == 0
    assert "Each value of chi_1 is a whole population" in (tmp_path / "two.html").read_text()


@pytest.mark.parametrize(
    "masses",
    [
        "mass_1_source = { min = 4; max = 9; }; mass_2_source = { min = 2; max = 8; };",
        'total_mass = { min = 7; max = 25; scale = "log"; }; '
        'mass_ratio = { min = 0.4; max = 1.5; };',
        "chirp_mass_source = { min = 2.5; max = 7.5; }; "
        "symmetric_mass_ratio = { min = 0.22; max = 0.25; };",
    ],
)  # fmt: skip
def test_the_prior_is_a_density_in_gwpopulations_variables(results, tmp_path, masses):
    survey = qkep.open(results.run(tmp_path / "box.cfg", f"""parameters = {{ {masses} x = 0.02;
        redshift = {{ min = 0.1; max = 0.5; distribution = "comoving"; }};
        inclination = "isotropic";
        a_1 = {{ min = 0; max = 1; distribution = "beta"; alpha = 1; beta = 1.3; }};
        a_2 = {{ min = 0; max = 0.8; }}; tilt_1 = "isotropic";
        tilt_2 = {{ min = 0; max = 3.14; }}; }};
        sampling = {{ method = "sobol"; points = 4096; }}; {LOUD}"""))  # fmt: skip
    with pytest.warns(UserWarning, match="probability_status_all is lower_bound"):
        plain, spins, tilts = (
            survey.selection(parameters=names)
            for names in ([], ["a_1", "a_2"], ["cos_tilt_1", "cos_tilt_2"])
        )

    def volume(found, test=1):
        """The integral of a function over a box that the draws cover, by importance sampling."""
        inside = (abs(found["mass_1"] - 6.5) < 1.5) & (found["mass_ratio"] > 0.5)
        return np.sum(inside * test / found["prior"]) / found["total_generated"]

    box = 3 * 0.5 * 0.4
    np.testing.assert_allclose(volume(plain), box, 0.03)
    slow = (spins["a_1"] < 0.8) & (spins["a_2"] < 0.8)
    np.testing.assert_allclose(volume(spins, slow * spins["a_1"]), box * 0.8**3 / 2, 0.06)
    np.testing.assert_allclose(volume(tilts, tilts["cos_tilt_1"] ** 2), box * 4 / 3, 0.06)
    assert (plain["mass_1"] >= plain["mass_2"]).all()


def test_the_commands_print_and_write_what_python_gives(drawn, cluster, tmp_path, capsys):
    survey = qkep.open(drawn)

    def table(*words):
        assert run([*map(str, words), "-o", str(tmp_path / "out.csv")]) == 0
        return pd.read_csv(tmp_path / "out.csv")

    rates = [survey.detections(name)["rate"].item() for name in ("hlv", "third")]
    np.testing.assert_allclose(table("detections", drawn)["rate"], rates, 1e-12)
    assert f"{rates[0]:.4g}" in capsys.readouterr().out
    np.testing.assert_allclose(table("background", drawn).omega_gw, survey.background().omega_gw)
    np.testing.assert_allclose(
        table("selection", drawn, "hlv").prior, survey.selection("hlv")["prior"]
    )
    by_channel = "--weights", "weight", "--by", "channel"
    assert "fewbody" in table("detections", cluster, "third", *by_channel)["channel"].tolist()
    assert "left out for lack of" in capsys.readouterr().out
    for words in (("detections", drawn, "--by", "redshift"), ("selection", drawn, "third")):
        assert run([*map(str, words), "-o", str(tmp_path / "out.svg")]) == 0
    assert run(["background", str(cluster), *by_channel, "-o", str(tmp_path / "out.svg")]) == 0
    assert "fewbody" in (tmp_path / "out.svg").read_text()
    assert run(["detections", str(drawn), "hl"]) == 2


def test_the_report_leads_with_the_rates(drawn, tmp_path, analyze):
    assert analyze("report", drawn, "-o", tmp_path / "report.html")[0] == 0
    page = (tmp_path / "report.html").read_text()
    first = page.split("<h2>")[1]
    assert first.startswith("Population")
    assert f"{qkep.open(drawn).detections('third')['rate'].item():,.0f} ±" in first
    assert "The detected population and the whole, by redshift" in first
    assert 'alt="The background"' in first


def test_a_second_weight_is_not_dropped_in_silence(drawn, capsys):
    assert run(["detections", str(drawn), "--weights", "merger_rate"]) == 0
    once = capsys.readouterr()
    assert run(["detections", str(drawn), "--weights", "redshift", "--weights", "merger_rate"]) == 0
    twice = capsys.readouterr()
    assert twice.out == once.out
    assert "only the last, merger_rate, is used" in twice.err
    assert "only the last" not in once.err


def test_a_reader_that_leaves_early_does_not_cost_the_file(drawn, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    script = "import sys; from qkep.commands.main import main; sys.exit(main())"
    words = ["detections", drawn, "-o", tmp_path / "rates.csv"]
    subprocess.run([sys.executable, "-u", "-c", script, *words], stdout=writing, check=True)
    os.close(writing)
    assert len(pd.read_csv(tmp_path / "rates.csv")) == 2
