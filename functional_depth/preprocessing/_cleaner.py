"""Locate and repair local faults."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np

from .._base import CurveTransformer, all_or_nothing
from .._expected import Expectation, local_faults
from .._scheduling import map_rows
from .._typing import Array, Booleans, CurvesLike, Floats
from .._validation import check_choice, check_n_jobs, check_number

_SECONDS_PER_VALUE = 2e-7


class CurveCleaner(CurveTransformer):
    """Repair spikes, stray codes, stuck stretches and bad channels, and keep the rest.

    A reading is judged against what the curve's other points, its other channels and
    the most similar training curves lead one to expect. The training curves need no
    labels, and up to 60% of them may have a fault. A curve that is odd as a whole is
    left as it is, for :class:`~functional_depth.DepthOutlierDetector`.

    Parameters
    ----------
    sensitivity : float, default=1.0
        A higher one marks more: 2 asks for half the evidence.
    fill : {"expected", "nan"}, default="expected"
        What replaces a faulty reading. Every other reading comes back bit for bit, and
        gaps stay gaps.
    n_jobs, verbose
        See :class:`~functional_depth.BaseDepth`.

    Examples
    --------
    >>> from functional_depth import datasets
    >>> from functional_depth.preprocessing import CurveCleaner
    >>> X = datasets.make_contaminated_curves(0, random_state=0).data
    >>> X[3, 10] = -999
    >>> cleaner = CurveCleaner().fit(X)
    >>> [place.tolist() for place in cleaner.locate(X).nonzero()]
    [[3], [10]]
    >>> print(abs(cleaner.transform(X)[3, 10] - X[3, 9]) < 1)
    True
    """

    _keeps_any_labels = True

    def __init__(
        self,
        *,
        sensitivity: float = 1.0,
        fill: str = "expected",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.sensitivity = sensitivity
        self.fill = fill
        self.n_jobs = n_jobs
        self.verbose = verbose

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Learn what to expect from the curves ``X``, which may be dirty."""
        self._check_parameters()
        self._expectation = Expectation(self._check_fit_input(X, y, min_curves=2))
        return self

    def _check_parameters(self) -> None:
        check_number(self.sensitivity, "sensitivity", 0, ends="()")
        check_choice(self.fill, "fill", ("expected", "nan"))
        check_n_jobs(self.n_jobs)

    def locate(self, X: CurvesLike) -> Booleans:
        """Return a mask, shaped like the curves, that is True at faulty readings."""
        return self._map(self._locate, X)

    def transform(self, X: CurvesLike) -> CurvesLike:
        """Return the curves with their faulty readings replaced."""
        return self._output(self._map(self._clean, X))

    def _map(self, function: Callable[[Floats], Array], X: CurvesLike) -> Array:
        self._check_parameters()
        curves = self._check_input(X)
        return map_rows(
            function,
            curves,
            seconds_per_row=_SECONDS_PER_VALUE * curves[0].size,
            n_jobs=self.n_jobs,
            verbose=self.verbose,
        )

    def _inspect(self, X: Floats) -> tuple[Booleans, Floats]:
        found = self._expectation.inspect(X, float(self.sensitivity))
        faulty = local_faults(found.kinds).reshape(X.shape) & ~np.isnan(X)
        return faulty, self._expectation.from_units(found.repaired).reshape(X.shape)

    def _locate(self, X: Floats) -> Booleans:
        return self._inspect(X)[0]

    def _clean(self, X: Floats) -> Floats:
        faulty, repaired = self._inspect(X)
        return np.where(faulty, np.nan if self.fill == "nan" else repaired, X)

    def _allows_nan(self) -> bool:
        return True
