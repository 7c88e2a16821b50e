"""Surveys in forked processes, in threads, and through pickle."""

import copy
import multiprocessing
import os
import pickle
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pytest
import xarray as xr

import qkep
from qkep.reading.source import Source

NAMES = ["periastron_advance", "e_t", "a_r", "n"]
INHERITED = {}


def checksum(task):
    """Through each way of reading: a table, a lazy Dataset and a statistic."""
    survey, lazy, name = INHERITED["survey"], INHERITED["lazy"], NAMES[task % 4]
    table = survey.dataframe(name)[name]
    return table.sum(), lazy[name].to_numpy().sum(), survey.quantiles(name, 0.3).item()


def mean_of(survey):
    return survey.describe("chirp_mass")["mean"].item()


def copied(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize("pool", [multiprocessing.get_context("fork").Pool, ThreadPoolExecutor])
def test_workers_that_share_a_survey_read_the_right_values(results, monkeypatch, pool):
    survey = qkep.open(results["sample"])
    monkeypatch.setitem(INHERITED, "survey", survey)
    monkeypatch.setitem(INHERITED, "lazy", survey.dataset())
    right = [checksum(task) for task in range(4)]
    with pool(4) as workers:
        assert list(workers.map(checksum, range(200))) == right * 50
    assert checksum(0) == right[0]


def test_reading_does_not_use_the_position_that_a_fork_shares(results, tmp_path):
    """The race above is lost only now and then. This is its cause."""
    path = os.path.realpath(shutil.copy(results["grid"], tmp_path))
    with qkep.open(path) as survey:
        survey.dataframe()
        links = {
            int(n): os.path.realpath(f"/proc/self/fd/{n}") for n in os.listdir("/proc/self/fd")
        }
        assert [os.lseek(n, 0, os.SEEK_CUR) for n, link in links.items() if link == path] == [0]


def test_a_pickle_keeps_selections_weights_and_derived_columns(results, tmp_path, monkeypatch):
    monkeypatch.chdir(results["grid"].parent)
    survey = qkep.open("grid.h5").select(chirp_mass=slice(21, None), status="ok")
    survey = survey.weighted("reduced_mass")
    table, pickled = survey.dataframe(), pickle.dumps(survey)
    mean = np.average(table["chirp_mass"], weights=table["reduced_mass"])
    survey.close()
    monkeypatch.chdir(tmp_path)
    again = pickle.loads(pickled)
    assert 0 < len(table) < 504
    assert again.dataframe().equals(table)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(mean_of, [again]) == pytest.approx(mean, rel=1e-14)


def test_lazy_datasets_and_points_can_be_pickled(results):
    survey = qkep.open(results["chirps"]).select(cos_inclination=slice(0, None))
    for dataset in (survey.dataset(), survey.dataset("track_t_seconds"), survey.point(8)):
        xr.testing.assert_identical(copied(dataset), dataset)
    xr.testing.assert_identical(copied(survey).point(8), survey.point(8))
    xr.testing.assert_identical(copy.deepcopy(survey).noise(), survey.noise())


def test_a_pickle_has_the_points_of_when_the_file_was_opened(results, tmp_path):
    path = shutil.copy(results["grid"], tmp_path)
    finished = pickle.dumps(qkep.open(path))
    with h5py.File(path, "r+") as file:
        file["status"][100:200] = 0
    with pytest.warns(qkep.UnfinishedWarning):
        unfinished = pickle.dumps(qkep.open(path))
    with pytest.raises(qkep.Error, match="has been replaced"):
        pickle.loads(finished).dataframe()
    shutil.copy(results["grid"], path)
    assert pickle.loads(unfinished).dataframe().index.tolist() == [*range(100), *range(200, 504)]


def test_a_worker_reports_a_file_that_is_replaced_or_gone(results, tmp_path):
    path = shutil.copy(results["grid"], tmp_path)
    survey = qkep.open(path)
    os.remove(path)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        with pytest.raises(qkep.Error, match="No such file"):
            pool.apply_async(mean_of, [survey]).get(60)
        shutil.copy(results["lisa"], path)
        with pytest.raises(qkep.Error, match="has been replaced"):
            pool.apply_async(mean_of, [survey]).get(60)
    survey.close()
    with pytest.raises(qkep.Error, match="has been closed"):
        pickle.dumps(survey)


def test_a_file_that_is_cut_short_while_open_gives_no_values(results, tmp_path):
    path = shutil.copy(results["sample"], tmp_path)
    survey = qkep.open(path)
    os.truncate(path, os.path.getsize(path) // 2)
    with pytest.raises(qkep.Error, match="cut short since it was opened"):
        survey.dataframe()


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_fork_while_another_thread_reads_inherits_no_lock(results, monkeypatch):
    survey, reading, forked = qkep.open(results["grid"]), threading.Event(), threading.Event()
    read_status, parent = Source.status, os.getpid()

    def slowly(*arguments):
        if os.getpid() == parent:
            reading.set()
            forked.wait(60)
        return read_status(*arguments)

    monkeypatch.setattr(Source, "status", slowly)
    with ThreadPoolExecutor(1) as threads:
        in_thread = threads.submit(mean_of, survey)
        assert reading.wait(60)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            forked.set()
            task = pool.apply_async(mean_of, [survey.select(status=["ok", "strong_field"])])
            assert task.get(20) == in_thread.result()
