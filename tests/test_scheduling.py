"""Threads, processes, clusters, progress bars, interrupts and limits."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import ClassVar

import joblib
import numpy as np
import pytest
import sklearn
from numpy.testing import assert_array_equal

import functional_depth as fd
from functional_depth import _scheduling, stats
from functional_depth.depths.adapter import adapt, make_depth
from tests.common import CURVE_DEPTHS, curves, depths_of

X = curves(n=60).data


class Spy(fd.BaseDepth):
    """Scores a curve by where the work is done."""

    threads: ClassVar[set] = set()
    n_pickled = 0

    def _score(self, X):
        self.threads.add(threading.get_ident())
        return np.full(len(X), float(os.getpid()))

    def __getstate__(self):
        Spy.n_pickled += 1
        return super().__getstate__()


@pytest.fixture
def many_blocks(monkeypatch):
    monkeypatch.setattr(_scheduling, "_TINY_SECONDS", 0)
    monkeypatch.setattr(_scheduling, "_BLOCK_BYTES", 1500)


def run_python(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True, timeout=200)


@pytest.mark.parametrize("name", CURVE_DEPTHS)
def test_blocks_and_threads_change_nothing(name, request):
    grid = np.sqrt(np.arange(12))
    expected = depths_of(name, X, grid=grid)
    request.getfixturevalue("many_blocks")
    threaded = make_depth(name, grid).set_params(n_jobs=2)
    assert_array_equal(depths_of(threaded, X), expected)


def test_tiny_work_starts_no_thread(monkeypatch):
    monkeypatch.delattr(_scheduling, "ThreadPoolExecutor")
    sample = curves(n=150, n_points=30).data
    for name in ("bd", "gbd", "cbd", "cgbd", "gbd_i", "gbd_o", "auto"):
        assert len(depths_of(make_depth(name).set_params(n_jobs=-1), sample)) == 150


def test_nested_work_starts_no_further_threads(many_blocks):
    Spy.threads.clear()
    depths_of(fd.ResampledDepth(Spy(n_jobs=2), n_jobs=2), X)
    assert len(Spy.threads) <= 2
    assert threading.get_ident() not in Spy.threads


def test_all_cores_means_one_inside_another_pool(many_blocks):
    Spy.threads.clear()
    calls = (joblib.delayed(depths_of)(Spy(n_jobs=-1), X) for _ in range(4))
    joblib.Parallel(2, prefer="threads")(calls)
    assert len(Spy.threads) <= 2


def test_a_process_backend_takes_over(monkeypatch):
    monkeypatch.setattr(_scheduling, "_LOCAL_SECONDS", 0)
    sample = curves(n=30_000, n_points=20).data  # large enough to be memory-mapped
    with joblib.parallel_config(backend="loky", n_jobs=2):
        assert os.getpid() not in depths_of(Spy(), X)
        found = depths_of("gbd", sample)
    assert_array_equal(found, depths_of("gbd", sample))


def test_on_a_dask_cluster(monkeypatch):
    from distributed import Client, LocalCluster

    monkeypatch.setattr(_scheduling, "_LOCAL_SECONDS", 0)
    model = fd.ResampledDepth("cbd", n_splits=4, random_state=0)
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        LocalCluster(n_workers=2, **options) as cluster,
        Client(cluster),
        joblib.parallel_config(backend="dask"),
    ):
        found, ranked = depths_of(model, X), depths_of("gbd", X)
        Spy.n_pickled = 0
        workers = depths_of(Spy(), X, np.tile(X, (1000, 1)))  # thirty blocks
    assert_array_equal(found, depths_of(model, X))
    assert_array_equal(ranked, depths_of("gbd", X))
    assert os.getpid() not in workers
    assert 1 <= Spy.n_pickled <= 2


def test_several_threads_may_share_one_depth():
    depth = fd.ConsecutiveOutsideDepth().fit(X)
    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(depth.score_samples, [X] * 8):
            assert_array_equal(result, depth.score_samples(X))


def test_verbose_shows_one_bar(capsys):
    depths_of("bd", X)
    assert not capsys.readouterr().err
    depths_of(fd.BandDepth(verbose=True), X)
    assert "100%" in capsys.readouterr().err


def test_an_interrupt_stops_the_other_workers_between_parts():
    started, ended, outcome = threading.Event(), threading.Event(), []

    def task(item):
        if item == 0:
            started.wait(60)
            raise KeyboardInterrupt
        try:
            for _ in _scheduling.parts(1000):
                started.set()
                ended.wait(0.01)
        except InterruptedError:
            outcome.append("stopped")
        ended.set()

    with pytest.raises(KeyboardInterrupt):
        _scheduling.run_tasks(task, [0, 1], seconds=None, n_jobs=2)
    ended.wait(60)
    assert outcome == ["stopped"]


def test_hopeless_work_is_refused_and_long_work_warns():
    sample = curves(n=100_000, n_points=4).data
    for depth in (fd.BandDepth(max_band_size=3), fd.ResampledDepth("bd3")):
        with pytest.raises(ValueError, match=r"ResampledDepth.*max_core_hours=None"):
            depths_of(depth, sample)
    # Warnings are errors here, so the work never starts.
    with pytest.raises(UserWarning, match=r"minutes of one core.*ResampledDepth"):
        depths_of(fd.BandDepth(max_band_size=3, max_core_hours=None), sample)


def test_import_compiles_nothing_and_needs_no_optional_package_nor_writable_cache():
    # Permissions do not bind root, so refuse the call with which numba tests a folder.
    code = """
import gc, sys, tempfile
refused = []
def refuse(*args, **kwargs):
    refused.append(args)
    raise PermissionError
tempfile.TemporaryFile = refuse
import functional_depth as fd
from numba.core.dispatcher import Dispatcher
kernels = [o for o in gc.get_objects() if isinstance(o, Dispatcher)]
assert refused
assert len(kernels) > 10
assert not any(kernel.signatures for kernel in kernels)
assert "matplotlib" not in sys.modules
print(fd.HalfRegionDepth().fit(99 * [[0], [1]]).score_samples([[0]]))
"""
    assert run_python(code).strip() == "[0.5]"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_multiprocessing_pool_prints_no_warning_and_a_fork_scores_alike():
    code = """
import multiprocessing, os, warnings
import functional_depth as fd
warnings.simplefilter("error")
def work(seed):
    X = fd.datasets.make_contaminated_curves(0, n_samples=900, random_state=seed).data
    return len(fd.DepthOutlierDetector(n_jobs=-1).fit_predict(X))
warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.map(work, [0]), flush=True)

X = fd.datasets.make_contaminated_curves(0, n_samples=600).data
depth = fd.CorrectedBandDepth(n_jobs=2).fit(X)
before = depth.score_samples(X)
if os.fork() == 0:
    print((depth.score_samples(X) == before).all(), flush=True)
    os._exit(0)
os.wait()
"""
    assert run_python(code).split() == ["[900]", "True"]


def test_workers_see_the_callers_configuration(many_blocks):
    class Reader(fd.BaseDepth):
        def _score(self, X):
            assert threading.current_thread() is not threading.main_thread()
            return np.full(len(X), sklearn.get_config()["working_memory"])

    with sklearn.config_context(working_memory=7):
        assert set(depths_of(Reader(n_jobs=2), X)) == {7}


def test_tiny_work_is_not_sent_to_other_processes(monkeypatch):
    monkeypatch.delattr(_scheduling, "Parallel")
    sample = curves(n=400, n_points=30).data
    with joblib.parallel_config(backend="loky", n_jobs=2):
        assert len(depths_of("gbd_o", sample)) == 400


JOBS = {
    "detector": lambda **o: fd.DepthOutlierDetector(**o).fit(X).depths_,
    "mean": lambda **o: fd.DepthTrimmedMean("gbd_o", **o).fit(X).location_,
    "clusters": lambda **o: fd.DepthClustering(random_state=0, **o).fit(X).labels_,
    "band": lambda **o: stats.trimmed_mean_band(X, **FEW, **o).upper,
    "rank": lambda **o: stats.depth_rank_test(*GROUPS, **FEW, **o).null_distribution,
    "location": lambda **o: stats.depth_location_test(*GROUPS, **FEW, **o).pvalue,
}
FEW, GROUPS = {"n_resamples": 19, "random_state": 0}, np.split(X, 2)


@pytest.mark.parametrize("job", JOBS)
def test_every_long_job_takes_workers_and_shows_progress(job, many_blocks, capsys):
    expected = JOBS[job]()
    assert not capsys.readouterr().err
    assert_array_equal(JOBS[job](n_jobs=2, verbose=True), expected)
    assert "100%" in capsys.readouterr().err


def test_the_estimate_for_band_depth_knows_of_ties():
    smooth = curves(n=2000).data
    plain, pinned, rounded = (
        adapt(fd.BandDepth().fit(sample)).cost().seconds
        for sample in (smooth, smooth - smooth[:, :1], smooth.round())
    )
    assert plain == pinned < rounded / 3


AFTER_THE_MAIN_THREAD = """
import threading
from functional_depth._scheduling import run_tasks

def work():
    threading.main_thread().join()
    print(run_tasks(abs, [-1, -2, -3], seconds=None, n_jobs=2))

threading.Thread(target=work).start()
"""


def test_threads_work_after_the_main_thread_has_ended():
    output = subprocess.check_output([sys.executable, "-c", AFTER_THE_MAIN_THREAD])
    assert output.strip() == b"[1, 2, 3]"
