"""The depths in each class, as features."""

import numpy as np
from numpy.testing import assert_allclose

import functional_depth as fd
from tests.classification.classes import CODES, NEW, X, Y
from tests.common import depths_of


def test_features_are_held_out_depths_in_each_class():
    features = fd.DepthTransformer("gbd").fit_transform(X, Y)
    for i in range(6):
        groups = [X[(k == CODES) & (np.arange(60) != i)] for k in range(3)]
        assert_allclose(features[i], [depths_of("gbd", g, X[[i]])[0] for g in groups])


def test_feature_names():
    transformer = fd.DepthTransformer().set_output(transform="pandas")
    assert list(transformer.fit_transform(X)) == ["depth"]
    assert list(transformer.fit_transform(X, Y)) == [
        "depth_low",
        "depth_middle",
        "depth_top",
    ]


def test_classes_share_one_bandwidth():
    bandwidth = fd.ModalDepth().fit(X).bandwidth_
    expected = depths_of(fd.ModalDepth(bandwidth=bandwidth), X[CODES == 1], NEW)
    assert_allclose(
        fd.DepthTransformer("modal").fit(X, Y).transform(NEW)[:, 1], expected
    )
