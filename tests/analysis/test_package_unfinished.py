"""Files that a job is writing, or has left unfinished."""

import fcntl
import shutil
import signal
import subprocess
import time

import h5py
import numpy as np
import pytest

import qkep

pytestmark = pytest.mark.filterwarnings("ignore::qkep.UnfinishedWarning")


def wait_for_more_than(count, path, job):
    while True:
        assert job.poll() is None, "the job ended"
        if path.exists() and (survey := qkep.open(path)).counts()["ok"] > count:
            return survey
        time.sleep(0.05)


def test_a_running_job_is_read_as_it_was_when_opened(results, tmp_path, analyze):
    path = tmp_path / "running.h5"
    with subprocess.Popen(results.command("slow", path)) as job:
        try:
            early = wait_for_more_than(0, path, job)
            count = early.counts()["ok"]
            later = wait_for_more_than(count, path, job)
        finally:
            job.send_signal(signal.SIGUSR1)
    assert job.returncode == 75
    assert early.describe("luminosity")["count"].item() == count < later.counts()["ok"]
    assert early.dataset()["luminosity"].count() == len(early.dataframe()) == count
    assert early.quantiles("luminosity", 0).item() > 0

    status, message = analyze("plot", path, "n", "--against", "x", "-o", tmp_path / "n.svg")
    assert status == 0
    assert "of 100000 points are computed" in message
    assert "Unfinished" in (tmp_path / "n.svg").read_text()


def test_no_lock_is_taken(results, monkeypatch):
    monkeypatch.setenv("HDF5_USE_FILE_LOCKING", "TRUE")
    with qkep.open(results["grid"]) as survey, results["grid"].open("rb") as other:
        fcntl.flock(other, fcntl.LOCK_EX | fcntl.LOCK_NB)
        assert qkep.open(results["grid"]).counts().equals(survey.counts())


def test_data_under_status_zero_is_never_used(results, stored, tmp_path):
    """A killed job leaves values whose status it did not get to write."""
    path = shutil.copy(results["holes"], tmp_path)
    raw = stored("holes")
    done = np.random.default_rng(0).random(len(raw)) < 0.5
    with h5py.File(path, "r+") as file:
        file["status"][:] = raw["status"] * done
    with pytest.warns(qkep.UnfinishedWarning, match=f"{done.sum()} of {len(raw)}"):
        survey = qkep.open(path)
    columns = survey.dataset(grid=False)
    np.testing.assert_array_equal(columns["x"].notnull(), done)
    np.testing.assert_array_equal(columns["reference_status"] == 0, ~done)
    for column in ("elements/n", "reference/n"):
        assert survey.quantiles(column, 0.5).item() == pytest.approx(raw[column][done].median())
    with pytest.raises(qkep.Error, match="not_computed"):
        survey.point(np.flatnonzero(~done)[0])


def test_a_status_that_the_file_does_not_name_is_damage(results, analyze, tmp_path):
    path = shutil.copy(results["lisa"], tmp_path)
    with h5py.File(path, "r+") as file:
        file["status"][1:3] = [200, file["status"].attrs["flag_values"].max() + 1]
        file["spectrum/status"][0] = 77
    with pytest.warns(qkep.DamageWarning, match="not computed: 2. Run the study with --resume"):
        survey = qkep.open(path)
    assert "4 of 6 points computed" in repr(survey)
    assert survey.counts()["not_computed"] == 2
    assert survey.dataframe().index.tolist() == [0, 3, 4, 5]
    assert survey.describe(["n", "snr"])["count"].tolist() == [4, 3]
    assert survey.point(0)["spectrum_status"] == "not_computed"
    status, message = analyze("export", path, "-o", tmp_path / "table.csv")
    assert (status, "is damaged" in message, "only 4 of 6" in message) == (0, True, True)
