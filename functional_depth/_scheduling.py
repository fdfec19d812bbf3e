"""Cut work into blocks and run them on the active joblib backend.

Callers estimate their work in seconds of one core. The estimates and the constants here
decide how it is divided, and never change a result.
"""

import math
import multiprocessing
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain
from typing import Any, cast

import numpy as np
from joblib import Parallel, cpu_count, delayed
from joblib.parallel import ThreadingBackend, get_active_backend
from sklearn import config_context, get_config
from tqdm import tqdm

from ._typing import Array
from ._validation import warn

_TINY_SECONDS = 0.008  # less work than this gains too little from starting threads
_LOCAL_SECONDS = 1.0  # and less than this from sending it to other processes
_POLL_SECONDS = 0.1  # how long Ctrl-C may go unnoticed while waiting for a thread
_BLOCK_SECONDS = 0.25  # short enough for Ctrl-C, long enough to hide a task's overhead
_BLOCK_BYTES = 2**24  # 16 MiB, which bounds the working memory of each task
_UNKNOWN_COST_ROWS = 2048  # in a block, if there is no estimate of the time
_LONG_SECONDS = 300  # longer work gets a warning, so that it is not taken for a hang


class _Job:
    """A function with its fitted state: what all tasks of one computation share.

    Attributes
    ----------
    outer : _Job or None
        The job in one of whose tasks this one was started.
    parallel : bool
        Whether this job or an outer one has several workers. If so, inner jobs get one.
    abandoned : bool
        Whether the caller has stopped waiting, so that the tasks should stop too.
    config, budgeted
        The caller's scikit-learn settings and `_budgeted`, for the workers to adopt.
    """

    def __init__(self, function: Callable[[Any], Any], parallel: bool) -> None:
        self.function = function
        self.outer: _Job | None = _current_job.get()
        self.parallel: bool = parallel or _is_in_parallel_job()
        self.abandoned = False
        self.config = get_config()
        self.budgeted = _budgeted.get()

    def __sizeof__(self) -> int:
        # joblib sends large arguments to a Dask cluster once, and small ones with each
        # task. It cannot see the arrays behind the function.
        return _BLOCK_BYTES


_current_job: ContextVar[_Job | None] = ContextVar("current_job", default=None)
_budgeted = ContextVar("budgeted", default=False)  # whether inside a `budget`


def _is_in_parallel_job() -> bool:
    job = _current_job.get()
    return job is not None and job.parallel


@contextmanager
def _setting(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def _run_in_worker(job: _Job, item: Any) -> Any:
    """Run a task in a worker, under the settings of the thread that made the job."""
    with (
        config_context(**job.config),
        _setting(_budgeted, job.budgeted),
        _setting(_current_job, job),
    ):
        _stop_if_abandoned()
        return job.function(item)


def _stop_if_abandoned() -> None:
    """Pass Ctrl-C, which reaches the main thread alone, on to the workers."""
    job = _current_job.get()
    while job is not None:
        if job.abandoned:
            raise InterruptedError("The computation was abandoned.")
        job = job.outer


def _count_workers(n_jobs: int | None, seconds: float | None) -> int:
    """Return how many workers to use for so many seconds of work (None if unknown)."""
    if _is_in_parallel_job():
        return 1
    if n_jobs is None:
        _, n_jobs = get_active_backend()
    backend, _ = get_active_backend(prefer="threads")
    is_nested = backend.nesting_level or multiprocessing.current_process().daemon
    if is_nested and n_jobs is not None and n_jobs < 0:
        return 1  # someone else's workers already use the cores
    min_seconds = _TINY_SECONDS if type(backend) is ThreadingBackend else _LOCAL_SECONDS
    if seconds is not None and seconds < min_seconds:
        return 1
    return int(backend.effective_n_jobs(n_jobs))


def run_tasks(
    function: Callable[[Any], Any],
    items: Sequence[Any],
    *,
    seconds: float | None,
    n_jobs: int | None,
    verbose: bool = False,
    shares_memory: bool = False,
) -> list[Any]:
    """Return ``function(item)`` for each item, given the estimated total time.

    Tasks that write to the caller's arrays must say that they share its memory.
    """
    n_workers = _count_workers(n_jobs, seconds)
    if shares_memory and n_workers > 1:
        n_workers = min(n_workers, cpu_count())
    job = _Job(function, parallel=n_workers > 1)
    shows_bar = verbose and job.outer is None
    try:
        if n_workers > 1:
            results = _dispatch(job, items, n_workers, shares_memory)
            return list(_with_bar(results, len(items)) if shows_bar else results)
        done = []
        with _setting(_current_job, job):
            for item in _with_bar(items, len(items)) if shows_bar else items:
                _stop_if_abandoned()
                done.append(function(item))
        return done
    finally:
        job.abandoned = True


def _with_bar(steps: Iterable[Any], total: int) -> Iterable[Any]:
    return cast(Iterable[Any], tqdm(steps, total=total, unit="block"))


def _dispatch(
    job: _Job, items: Sequence[Any], n_workers: int, in_threads: bool
) -> Iterable[Any]:
    """Start the tasks, and return their results in order, lazily if possible."""
    backend, _ = get_active_backend(prefer="threads")
    if not in_threads and type(backend) is not ThreadingBackend:
        is_lazy = getattr(backend, "supports_return_generator", False)
        return_as = "generator" if is_lazy else "list"
        parallel = Parallel(n_workers, prefer="threads", return_as=return_as)
        return _through_joblib(parallel, job, items)
    # joblib would use such a pool too, but looks for results only every 10 ms, which is
    # as long as BD takes on 1,000 curves.
    pool = ThreadPoolExecutor(n_workers)
    futures = []
    try:
        for item in items:
            futures.append(pool.submit(_run_in_worker, job, item))
    except RuntimeError as error:
        if "shutdown" not in str(error):
            raise
    pool.shutdown(wait=False)
    results = map(_await, futures)
    if len(futures) == len(items):
        return results
    # The pool takes no work once the main thread has ended, but joblib's does.
    parallel = Parallel(n_workers, backend="threading")
    return chain(results, _through_joblib(parallel, job, items[len(futures) :]))


def _through_joblib(
    parallel: Parallel, job: _Job, items: Iterable[Any]
) -> Iterable[Any]:
    calls = (delayed(_run_in_worker)(job, item) for item in items)
    return cast(Iterable[Any], parallel(calls))


def _await(future: Future[Any]) -> Any:
    # Once polars has installed its signal handler, Ctrl-C cannot end an untimed wait.
    while not future.done():
        wait([future], timeout=_POLL_SECONDS)
    return future.result()


def map_rows(
    function: Callable[[Array], Array],
    X: Array,
    *,
    seconds_per_row: float | None,
    n_jobs: int | None,
    verbose: bool = False,
    min_rows: int = 1,
    row_bytes: int = 0,
) -> Array:
    """Apply a row-wise function to blocks of ``X``, and join the results.

    ``min_rows`` is the block size below which the function is wasteful, and
    ``row_bytes`` the working memory that it needs for each row.
    """
    if seconds_per_row is None:
        seconds = None
        block_rows = float(_UNKNOWN_COST_ROWS)
    else:
        seconds = seconds_per_row * len(X)
        block_rows = _BLOCK_SECONDS / seconds_per_row
    rows_in_memory = _BLOCK_BYTES / max(row_bytes, X[0].nbytes)
    block_rows = min(max(block_rows, min_rows), rows_in_memory)
    n_workers = _count_workers(n_jobs, seconds)
    blocks_per_worker = math.ceil(len(X) / max(1, block_rows) / n_workers)
    n_blocks = min(len(X), n_workers * blocks_per_worker)
    blocks = np.array_split(X, n_blocks)
    return np.concatenate(
        run_tasks(function, blocks, seconds=seconds, n_jobs=n_jobs, verbose=verbose)
    )


def parts(seconds: float) -> Iterator[tuple[int, int]]:
    """Split one kernel call into (index, count) parts, between which Ctrl-C works."""
    count = max(1, math.ceil(seconds / _BLOCK_SECONDS))
    for index in range(count):
        _stop_if_abandoned()
        yield index, count


@contextmanager
def budget(
    seconds: float | None, max_core_hours: float | None, what: str, remedy: str
) -> Iterator[None]:
    """Warn of long work, and refuse work past ``max_core_hours``.

    Only the outermost budget counts. ``what`` and ``remedy`` go into the messages.
    """
    if seconds is None or _budgeted.get():
        yield
        return
    hours = seconds / 3600
    if max_core_hours is not None and hours > max_core_hours:
        raise ValueError(
            f"{what} would take about {hours:.3g} hours of one core, which is past "
            f"max_core_hours={max_core_hours}. {remedy}, or set max_core_hours=None on "
            "the depth to run it anyway."
        )
    if seconds > _LONG_SECONDS:
        warn(
            f"{what} may take about {seconds / 60:,.0f} minutes of one core. {remedy}."
        )
    with _setting(_budgeted, True):
        yield
