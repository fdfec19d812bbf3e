"""Type aliases shared by the whole package."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.integer[Any]]
Booleans: TypeAlias = NDArray[np.bool_]
Array: TypeAlias = NDArray[Any]
Shape: TypeAlias = tuple[int, ...]
Seed: TypeAlias = int | np.random.RandomState | np.random.Generator | None

# These are duck-typed: the aliases only tell the reader what is expected.
CurvesLike: TypeAlias = (
    Any  # an array, nested lists, a frame, an xarray or an FDataGrid
)
GridLike: TypeAlias = Any  # numbers, dates, time deltas or None
DepthLike: TypeAlias = Any  # a short name, or anything with fit and score_samples
ContextLike: TypeAlias = Any  # a name, a channel's number, a list of these, or None
