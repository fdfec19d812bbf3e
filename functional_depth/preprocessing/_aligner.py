"""Curves that run early or late."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
from sklearn.utils.validation import check_is_fitted

from .._base import CurveTransformer, all_or_nothing
from .._numerics.channels import with_channels
from .._numerics.resampling import read_at
from .._numerics.robust import weighted_mean
from .._numerics.rows import canonical_rows, thin
from .._numerics.trimming import trimmed_mean
from .._scheduling import budget, map_rows
from .._typing import Array, CurvesLike, Floats, Shape
from .._validation import (
    Curve,
    Layout,
    as_separate_curves,
    check_grid,
    check_n_jobs,
    check_number,
    is_even,
    is_ragged,
)
from ..depths.adapter import as_depth
from ._warper import Warper, ends_of

_CURVES_TO_AVERAGE, _CURVES_TO_LEARN, _TRIM_FRACTION = 1000, 200, 0.2


class CurveAligner(CurveTransformer):
    """Warp time, so that the peaks and edges of all curves meet those of a template.

    ``X`` is a table, in which NaN at the end of a row is padding and any other is a
    gap, or a list of curves of different lengths. Each curve is stretched from its
    start to its end, and keeps its values. Channels share one warp, whatever their
    units.

    Aligning hides a fault of timing, which :class:`~functional_depth.ElasticDepth`
    finds.

    Parameters
    ----------
    max_shift : float, default=0.25
        No point moves by more than this share of the domain.
    stiffness : float or "auto", default="auto"
        The cost of stretching time, against the scatter of the unaligned curves: about
        0.1 is supple, and 30 is stiff. ``"auto"`` takes the stiffest that explains
        nearly all that warps can, and warps nothing if that is little more than they
        would explain of noise.
    n_jobs, verbose
        See :class:`~functional_depth.BaseDepth`.

    Attributes
    ----------
    template_ : ndarray of shape (n_points,) or (n_channels, n_points)
        The depth-trimmed mean of the aligned curves, of 1,000 at most. It has the
        points of a table, or as many as a list's longest curve.
    stiffness_ : float
        The stiffness in use. It is infinite if the curves keep time already.

    Examples
    --------
    >>> import numpy as np
    >>> from functional_depth.preprocessing import CurveAligner
    >>> t, peaks = np.linspace(0, 1, 100), np.linspace(0.4, 0.6, 20)[:, None]
    >>> X = np.exp(-(((t - peaks) / 0.05) ** 2))
    >>> template = CurveAligner().fit(X).template_
    >>> print(X.mean(axis=0).max().round(1), template.max().round(1))
    0.4 1.0
    """

    _keeps_any_labels = True

    def __init__(
        self,
        *,
        max_shift: float = 0.25,
        stiffness: float | str = "auto",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.max_shift = max_shift
        self.stiffness = stiffness
        self.n_jobs = n_jobs
        self.verbose = verbose

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Learn a template, and how stiff to be, from the curves ``X``."""
        max_shift, stiffness = (
            check_number(self.max_shift, "max_shift", 0, 1, "[]"),
            None,
        )
        if self.stiffness != "auto":
            name = "stiffness, unless 'auto',"
            stiffness = check_number(self.stiffness, name, 0, ends="[]")
        check_n_jobs(self.n_jobs)
        self._from_table = not is_ragged(X)
        if not self._from_table:
            first, *_ = separate = as_separate_curves(X)
            self._layout = Layout(None, (), first.channels, len(first.values))
            self.__dict__.pop("feature_names_in_", None)  # left by a fit to a table
            curves = _padded(separate)
            self.n_features_in_ = curves.shape[2]
        else:
            curves = with_channels(self._check_fit_input(X, y))
        sample = canonical_rows(curves, _CURVES_TO_AVERAGE)
        self._warper = Warper(thin(sample, _CURVES_TO_LEARN), max_shift, stiffness)
        self.stiffness_ = self._warper.stiffness
        self.template_ = _robust_mean(self._map(self._align, sample))
        return self

    def transform(self, X: CurvesLike) -> CurvesLike:
        """Return the curves at the template's points. A gap moves with its curve."""
        return self._output(self._map(self._align, self._read(X)))

    def warps(self, X: CurvesLike) -> Floats:
        """Return the time maps, of shape (n_curves, n_points).

        Each entry is the place in that curve, from 0 to 1, that is moved to that point
        of the template. A row never decreases.
        """
        return self._map(self._warps, self._read(X))

    def _read(self, X: CurvesLike) -> Floats:
        check_is_fitted(self)
        if is_ragged(X):
            curves = _padded(as_separate_curves(X, self._layout.channel_names))
        elif self._from_table and not isinstance(X, list | tuple):
            return with_channels(self._check_input(X))
        else:  # curves that merely happen to be equally long
            curves = with_channels(self._describe(X).values)
        self._check_channels(curves.shape)
        return curves

    def _map(self, function: Callable[[Floats], Array], X: Floats) -> Floats:
        seconds = self._warper.seconds() + 5e-8 * X[0].size
        with budget(
            seconds * len(X), None, f"Aligning {len(X):,} curves", "Lower max_shift"
        ):
            return map_rows(
                function,
                X,
                seconds_per_row=seconds,
                n_jobs=self.n_jobs,
                verbose=self.verbose,
                row_bytes=8 * X[0].nbytes,
            )

    def _warps(self, X: Floats) -> Floats:
        return self._warper.warps(X, self.n_features_in_)

    def _align(self, X: Floats) -> Floats:
        aligned = read_at(X, self._warps(X) * ends_of(X)[:, None])
        return aligned[:, 0] if X.shape[1] == 1 else aligned

    def _allows_nan(self) -> bool:
        return True

    def _compares_points(self, shape: Shape) -> bool:
        return False


def _padded(curves: list[Curve]) -> Floats:
    """Lay curves in one table. One on an uneven clock is read at even times."""
    n_points = max(curve.values.shape[1] for curve in curves)
    table = np.full((len(curves), len(curves[0].values), n_points), np.nan)
    for row, (clock, values, *_) in zip(table, curves, strict=True):
        length = values.shape[1]
        times = None if clock is None else check_grid(clock, values.shape)
        if times is not None and not is_even(times):
            shares = (times - times[0]) / (times[-1] - times[0])
            places = np.interp(np.linspace(0, 1, length), shares, np.arange(length))
            values = read_at(values[None], places)[0]
        row[:, :length] = values
    return table


def _robust_mean(X: Floats) -> Floats:
    if len(X) < 3:
        return weighted_mean(X, np.ones(len(X)))
    return trimmed_mean(X, as_depth("auto").fit(X).score(X), _TRIM_FRACTION)
