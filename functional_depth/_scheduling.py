"""Cut work into blocks and run them on the active joblib backend."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from functools import partial
from typing import Any, cast

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from joblib.parallel import ThreadingBackend, get_active_backend
from tqdm.auto import tqdm

from ._typing import Array

_TINY_SECONDS = 0.008  # less work than this gains too little from starting threads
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

    def __sizeof__(self) -> int:
        # joblib sends large arguments to a Dask cluster once, and small ones with each
        # task. It cannot see the arrays behind the function.
        return _BLOCK_BYTES


_current_job: ContextVar[_Job | None] = ContextVar("current_job", default=None)


def _run(job: _Job, item: Any) -> Any:
    token = _current_job.set(job)
    try:
        _stop_if_abandoned()
        return job.function(item)
    finally:
        _current_job.reset(token)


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
    backend, _ = get_active_backend(prefer="threads")
    if backend.nesting_level and n_jobs is not None and n_jobs < 0:
        return 1  # someone else's workers already use the cores
    local = getattr(backend, "uses_threads", False)
    if local and seconds is not None and seconds < _TINY_SECONDS:
        return 1
    return int(effective_n_jobs(n_jobs))


def run_tasks(
    function: Callable[[Any], Any],
    items: Sequence[Any],
    *,
    seconds: float | None,
    n_jobs: int | None,
    verbose: bool = False,
) -> list[Any]:
    """Return ``function(item)`` for each item, given the estimated total time."""
    n_workers = _count_workers(n_jobs, seconds)
    job = _Job(function, parallel=n_workers > 1)
    try:
        results = _dispatch(job, items, n_workers)
        if verbose and job.outer is None:
            results = tqdm(results, total=len(items), unit="block")
        return list(results)
    finally:
        job.abandoned = True


def _dispatch(job: _Job, items: Sequence[Any], n_workers: int) -> Iterable[Any]:
    if n_workers == 1:
        return (_run(job, item) for item in items)
    backend, _ = get_active_backend(prefer="threads")
    if type(backend) is ThreadingBackend:
        # joblib would use such a pool too, but looks for results only every 10 ms,
        # which is as long as BD takes on 1,000 curves.
        pool = ThreadPoolExecutor(n_workers)
        results = pool.map(partial(_run, job), items)
        pool.shutdown(wait=False)
        return results
    lazy = getattr(backend, "supports_return_generator", False)
    parallel = Parallel(
        n_workers, prefer="threads", return_as="generator" if lazy else "list"
    )
    return cast(Iterable[Any], parallel(delayed(_run)(job, item) for item in items))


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


def check_cost(
    seconds: float, max_core_hours: float | None, what: str, remedy: str
) -> None:
    """Warn of long work, and refuse work past the limit."""
    if _current_job.get() is not None:
        return  # the whole computation has been checked
    hours = seconds / 3600
    if max_core_hours is not None and hours > max_core_hours:
        raise ValueError(
            f"{what} would take about {hours:.3g} hours of one core, which is past "
            f"max_core_hours={max_core_hours}. {remedy}, or set max_core_hours=None on "
            "the depth to run it anyway."
        )
    if seconds > _LONG_SECONDS:
        warnings.warn(
            f"{what} may take about {seconds / 60:,.0f} minutes of one core. {remedy}.",
            stacklevel=2,
        )
