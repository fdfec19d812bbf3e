"""Estimators and samples that several test modules use."""

import numpy as np
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import functional_depth as fd
from functional_depth import preprocessing
from functional_depth.depths.adapter import SHORT_NAMES, adapt, make_depth

PAPER_DEPTHS = ["bd", "bd3", "gbd", "cbd", "cgbd", "gbd_i", "gbd_o"]
CURVE_DEPTHS = sorted(set(SHORT_NAMES) - {"mbd", "simplicial"})
IGNORE_TIES = "ignore:The threshold falls inside a tie"
IGNORE_MANY = "ignore:contamination='auto' flags"
IGNORE_REACH = "ignore:contamination='auto' does not flag"
STRICT = 0.75  # the sensitivity at which clean curves are hardly ever flagged


def curves(model=0, n=30, n_points=12, seed=0, **options):
    return fd.datasets.make_contaminated_curves(
        model, n_samples=n, n_points=n_points, random_state=seed, **options
    )


def depths_of(depth, X, queries=None, grid=None):
    fitted = make_depth(depth, grid).fit(X)
    return fitted.score_samples(X if queries is None else queries)


def held_out_of(fitted, X):
    return adapt(fitted).held_out_exactly(X)


def all_estimators():
    """Return one of each estimator, set up to be quick and repeatable."""
    settings = {
        "DepthClustering": {"n_init": 2, "random_state": 0},
        "FourierSmoother": {"n_basis": 3},
        "PredictionBand": {"random_state": 0},
        "ResampledDepth": {"n_splits": 2, "random_state": 0},
        "SimplicialDepth": {"n_simplices": 50, "random_state": 0},
    }
    found = {
        cls.__name__: cls
        for module in (fd, preprocessing)
        for cls in map(vars(module).get, module.__all__)
        if isinstance(cls, type) and cls is not fd.BaseDepth
    }
    return [cls(**settings.get(name, {})) for name, cls in sorted(found.items())]


def labels_for(estimator, n):
    """Return two alternating classes, or for a monitor a few verdicts."""
    if isinstance(estimator, fd.DepthMonitor):
        return np.r_[-1, 1, -1, np.zeros(n - 3)]
    return np.arange(n) % 2


def name_of(estimator):
    return type(estimator).__name__


def output_of(estimator, X):
    names = ("score_samples", "transform", "predict")
    return getattr(estimator, next(n for n in names if hasattr(estimator, n)))(X)


@st.composite
def tied_problems(draw):
    """Draw a small sample full of ties, some queries, and perhaps an uneven grid."""
    n, n_points = draw(st.integers(5, 8)), draw(st.integers(1, 9))
    X = draw(arrays(float, (n, n_points), elements=st.integers(0, 3)))
    new = draw(arrays(float, (3, n_points), elements=st.integers(-1, 7))) / 2
    steps = draw(st.none() | arrays(int, n_points, elements=st.integers(1, 3)))
    grid = None if steps is None or n_points < 2 else 0.1 * steps.cumsum()
    return X, np.vstack([X, new]), grid
