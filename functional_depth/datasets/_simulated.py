"""The simulation models of López-Pintado and Jörnsten (2007), section 5."""

import numpy as np
from sklearn.utils import Bunch

from .._typing import Booleans, Floats, Seed
from .._validation import as_generator, check_integer, check_number

_SLOPE = 4  # of the mean curve
_PEAK_LENGTH = 2 / 30  # in Model 4
# The exponents in the covariance exp(-|s - t|**exponent). A lower one is rougher.
_USUAL_EXPONENT = 1.5  # Models 0 to 5
_SMOOTH_EXPONENT = 2  # the clean curves of Model 6
_ROUGH_EXPONENT = 0.2  # its contaminated ones


def make_contaminated_curves(
    model: int,
    *,
    n_samples: int = 150,
    n_points: int = 30,
    contamination: float = 0.1,
    magnitude: float = 25,
    n_spikes: int = 5,
    random_state: Seed = None,
) -> Bunch:
    """Simulate curves from the paper's Models 0 to 6.

    A clean curve is ``4 t`` plus a Gaussian process with covariance
    ``exp(-|s - t|**1.5)``, on the grid ``k / n_points`` for k from 1 to ``n_points``.

    ===== ======================================================================
    Model A contaminated curve
    ===== ======================================================================
    0     does not occur
    1     is shifted up
    2     is shifted up or down
    3     is shifted up or down from a random time on
    4     has a peak of length 2/30 (on one point at least), up or down
    5     has spikes at ``n_spikes`` distinct points, all up or all down
    6     is rough (exponent 0.2), while the clean ones are smooth (exponent 2)
    ===== ======================================================================

    Parameters
    ----------
    model : int
        From 0 to 6.
    n_samples : int, default=150
        Number of curves.
    n_points : int, default=30
        Number of points on each.
    contamination : float, default=0.1
        The probability that a curve is contaminated.
    magnitude : float, default=25
        The size of a shift, peak or spike.
    n_spikes : int, default=5
        Number of spikes in Model 5.
    random_state : int, RandomState, Generator or None, default=None
        Seeds the simulation.

    Returns
    -------
    curves : Bunch
        ``data`` (n_samples, n_points); ``target`` (n_samples,), 1 for clean and -1 for
        contaminated; ``grid_points`` and the true ``mean``, both (n_points,).

    Examples
    --------
    >>> from functional_depth.datasets import make_contaminated_curves
    >>> make_contaminated_curves(4, random_state=0).data.shape
    (150, 30)
    """
    if check_integer(model, "model", 0) > 6:
        raise ValueError(f"model must be an integer from 0 to 6, not {model}.")
    check_integer(n_samples, "n_samples", 1)
    check_integer(n_points, "n_points", 1)
    check_number(contamination, "contamination", 0, 1, "[]")
    check_number(magnitude, "magnitude", -np.inf, ends="()")
    if check_integer(n_spikes, "n_spikes", 1) > n_points and model == 5:
        raise ValueError(
            f"n_spikes must be at most n_points={n_points}, not {n_spikes}."
        )

    rng = as_generator(random_state)
    grid = np.arange(1, n_points + 1) / n_points
    exponent = _SMOOTH_EXPONENT if model == 6 else _USUAL_EXPONENT
    data = _gaussian_process(rng, n_samples, grid, exponent)
    is_outlier = (rng.random(n_samples) < contamination) & (model > 0)
    count = int(is_outlier.sum())
    if model == 6:
        data[is_outlier] = _gaussian_process(rng, count, grid, _ROUGH_EXPONENT)
    else:
        signs = 1 if model == 1 else rng.choice([-1, 1], size=(count, 1))
        where = _contaminated_points(rng, model, count, grid, n_spikes)
        data[is_outlier] += float(magnitude) * signs * where
    mean = _SLOPE * grid
    data += mean
    target = np.where(is_outlier, -1, 1)
    return Bunch(data=data, target=target, grid_points=grid, mean=mean)


def _gaussian_process(
    rng: np.random.Generator, count: int, grid: Floats, exponent: float
) -> Floats:
    """Draw ``count`` curves with mean zero, of shape (count, n_points)."""
    covariance = np.exp(-(np.abs(grid[:, None] - grid) ** exponent))
    # Cholesky fails on the smooth kernel, and the signs of eigenvectors vary between
    # machines. The symmetric root has neither fault.
    values, vectors = np.linalg.eigh(covariance)
    root = (vectors * np.sqrt(values.clip(0))) @ vectors.T
    return np.asarray(rng.standard_normal((count, len(grid))) @ root)


def _contaminated_points(
    rng: np.random.Generator, model: int, count: int, grid: Floats, n_spikes: int
) -> Booleans:
    """Return where each of ``count`` curves is shifted, as (count, n_points)."""
    if model == 3:
        return grid >= rng.random((count, 1))
    if model == 4:
        start = rng.uniform(0, 1 - _PEAK_LENGTH, (count, 1))
        length = max(_PEAK_LENGTH, grid[0])  # one step at least
        return (grid >= start) & (grid <= start + length)
    if model == 5:
        permutations = rng.random((count, len(grid))).argsort(axis=1)
        return permutations < n_spikes
    return np.ones((count, len(grid)), bool)
