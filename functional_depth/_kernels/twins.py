"""Let NumPy do a small job, which it ends before the compiler has started.

A function whose kernels are slow to compile has a *twin* in NumPy. The twin gives the
same bits, so which of the two runs changes nothing but the time.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, cast

from .jit import Function, NotCompiledError, without_compiling

FEW_CURVES = 100  # a larger sample always goes to the kernels
# What a twin may spend in one process. Work that goes on for longer is worth compiling.
PATIENCE_SECONDS = 0.5


class Job(NamedTuple):
    """The size of a call's sample, and about how long the twin would take."""

    n_curves: int
    seconds: float  # infinite if the twin cannot do it


def with_twin(
    twin: Callable[..., Any], job_of: Callable[..., Job]
) -> Callable[[Function], Function]:
    """Call ``twin`` instead, if the job is small and would wait for the compiler.

    ``twin`` takes the function's arguments, and ``job_of`` its positional ones. The
    function may be stopped at any kernel and run again, so it must be safe to repeat.
    """

    def decorate(function: Function) -> Function:
        seconds_spent = 0.0

        def choose(job: Job) -> Callable[..., Any]:
            nonlocal seconds_spent
            is_quick = seconds_spent + job.seconds < PATIENCE_SECONDS
            if job.n_curves > FEW_CURVES or not is_quick:
                return function
            seconds_spent += job.seconds
            return twin

        @functools.wraps(function)
        def call(*arguments: Any, **options: Any) -> Any:
            try:
                return without_compiling(function, *arguments, **options)
            except NotCompiledError:
                chosen = choose(job_of(*arguments))
            return chosen(*arguments, **options)

        return cast(Function, call)

    return decorate
