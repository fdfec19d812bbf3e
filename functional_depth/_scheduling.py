"""Cut work into blocks and run them on the active joblib backend."""

import math
import multiprocessing
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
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
_POLL_SECONDS = 0.1
_BLOCK_SECONDS = 0.25  # short enough for Ctrl-C, long enough to hide a task's overhead
_BLOCK_BYTES = 2**24
_UNKNOWN_COST_ROWS = 2048
_LONG_SECONDS = 300


class _Job:
    """A function with its fitted state: what all tasks of one computation share."""

    def __init__(self, function: Callable[[Any], Any], parallel: bool) -> None:
        self.function = function
        self.outer: _Job | None = _current_job.get()
        self.parallel: bool = parallel or (
            self.outer is not None and self.outer.parallel
        )
        self.abandoned = False
        self.config, self.budgeted = get_config(), _budgeted.get()

    def __sizeof__(self) -> int:
        # joblib sends large arguments to a Dask cluster once, and small ones with each
        # task. It cannot see the arrays behind the function.
        return _BLOCK_BYTES


_current_job: ContextVar[_Job | None] = ContextVar("current_job", default=None)
_budgeted = ContextVar("budgeted", default=False)


@contextmanager
def _setting(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def _run(job: _Job, item: Any) -> Any:
    with _setting(_current_job, job):
        _stop_if_abandoned()
        return job.function(item)


def _run_elsewhere(job: _Job, item: Any) -> Any:
    """Run a task in a worker, under the settings of the thread that made the job."""
    with config_context(**job.config), _setting(_budgeted, job.budgeted):
        return _run(job, item)


def _stop_if_abandoned() -> None:
    """Pass Ctrl-C, which reaches the main thread alone, on to the workers."""
    job = _current_job.get()
    while job is not None:
        if job.abandoned:
            raise InterruptedError("The computation was abandoned.")
        job = job.outer


def _count_workers(n_jobs: int | None, seconds: float | None) -> int:
    job = _current_job.get()
    if job is not None and job.parallel:
        return 1
    n_jobs = get_active_backend()[1] if n_jobs is None else n_jobs
    backend, _ = get_active_backend(prefer="threads")
    nested = backend.nesting_level or multiprocessing.current_process().daemon
    if nested and n_jobs is not None and n_jobs < 0:
        return 1  # someone else's workers already use the cores
    least = _TINY_SECONDS if type(backend) is ThreadingBackend else _LOCAL_SECONDS
    if seconds is not None and seconds < least:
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
    try:
        results = _dispatch(job, items, n_workers, shares_memory)
        if verbose and job.outer is None:
            results = tqdm(results, total=len(items), unit="block")
        return list(results)
    finally:
        job.abandoned = True


def _dispatch(
    job: _Job, items: Sequence[Any], n_workers: int, in_threads: bool
) -> Iterable[Any]:
    if n_workers == 1:
        return (_run(job, item) for item in items)
    backend, _ = get_active_backend(prefer="threads")
    if in_threads or type(backend) is ThreadingBackend:
        # joblib would use such a pool too, but looks for results only every 10 ms,
        # which is as long as BD takes on 1,000 curves.
        pool = ThreadPoolExecutor(n_workers)
        futures = [pool.submit(_run_elsewhere, job, item) for item in items]
        pool.shutdown(wait=False)
        return map(_await, futures)
    lazy = getattr(backend, "supports_return_generator", False)
    parallel = Parallel(
        n_workers, prefer="threads", return_as="generator" if lazy else "list"
    )
    calls = (delayed(_run_elsewhere)(job, item) for item in items)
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
        seconds, rows = None, float(_UNKNOWN_COST_ROWS)
    else:
        seconds, rows = seconds_per_row * len(X), _BLOCK_SECONDS / seconds_per_row
    rows = min(max(rows, min_rows), _BLOCK_BYTES / max(row_bytes, X[0].nbytes))
    n_workers = _count_workers(n_jobs, seconds)
    n_blocks = min(len(X), n_workers * math.ceil(len(X) / max(1, rows) / n_workers))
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
    """Warn of long work and refuse work past the limit, once for all that is inside."""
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
