"""Checks of scalar parameters."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np

from .._typing import Seed

_SEED_LIMIT = 2**31 - 1  # the largest that RandomState draws on every platform
_ROUNDING_ERROR = 1e-12  # relative; well above that of one multiplication


def is_integer(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def check_integer(value: Any, name: str, minimum: int) -> int:
    if not is_integer(value) or int(value) < minimum:
        raise ValueError(
            f"{name} must be an integer of {minimum} or more, not {value!r}."
        )
    return int(value)


def check_number(
    value: Any, name: str, low: float, high: float = math.inf, ends: str = "[)"
) -> float:
    """Check that a value is in an interval, whose brackets are ``ends``."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        at_closed_low = number == low and ends[0] == "["
        at_closed_high = number == high and ends[1] == "]"
        if low < number < high or at_closed_low or at_closed_high:
            return number
    raise ValueError(
        f"{name} must be a number in {ends[0]}{low}, {high}{ends[1]}, not {value!r}."
    )


def check_choice(value: Any, name: str, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        valid = ", ".join(map(repr, choices))
        raise ValueError(f"{name} must be one of {valid}, not {value!r}.")


def check_flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def check_n_jobs(n_jobs: Any) -> None:
    is_negative = isinstance(n_jobs, Integral) and int(n_jobs) < 0
    if n_jobs is not None and not is_negative:
        check_integer(n_jobs, "n_jobs (unless negative or None)", 1)


def as_generator(random_state: Seed) -> np.random.Generator:
    if isinstance(random_state, np.random.RandomState):
        random_state = int(random_state.randint(_SEED_LIMIT))
    elif random_state is not None and not isinstance(random_state, np.random.Generator):
        check_integer(random_state, "random_state", 0)
    return np.random.default_rng(random_state)


def share_of(count: int, fraction: float) -> float:
    """Return ``count * fraction``, safe to floor or ceil: 100 * 0.29 is 29."""
    product = count * fraction
    whole = round(product)
    return whole if math.isclose(product, whole, rel_tol=_ROUNDING_ERROR) else product
