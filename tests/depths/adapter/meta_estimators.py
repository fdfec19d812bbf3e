"""The estimators that take a depth, and curves to fit them to."""

import numpy as np
import pytest
from sklearn.base import clone

import functional_depth as fd
from tests.common import curves, name_of

X, NEW = np.split(curves(n=1200, n_points=30).data, [200])
LABELS = np.arange(200) % 2
USERS = [
    fd.DepthClassifier(),
    fd.DepthClustering(n_init=1, random_state=0),
    fd.DepthOutlierDetector(),
    fd.DepthTransformer(),
    fd.DepthTrimmedMean(n_rounds=2),
    fd.FunctionalBoxplot(),
    fd.ResampledDepth(random_state=0),
]
each_user = pytest.mark.parametrize("user", USERS, ids=name_of)


def with_depth(user, depth):
    return clone(user).set_params(depth=depth)
