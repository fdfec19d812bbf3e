import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import adjusted_rand_score

from functional_depth import DepthClustering
from tests.common import curves, depths_of

GROUPS = np.arange(90) % 3
X = curves(n=90).data + 10 * GROUPS[:, None]


@pytest.mark.parametrize("center", ["trimmed_mean", "deepest"])
@pytest.mark.parametrize("depth", ["auto", "gbd", "spatial"])
@pytest.mark.parametrize("shift", [60, 1e6, -40 * (-1) ** np.arange(12)])
def test_gross_outliers_do_not_hide_the_groups(center, depth, shift):
    sample = X.copy()
    sample[:9] += shift
    model = DepthClustering(depth, center=center, random_state=0).fit(sample)
    assert adjusted_rand_score(GROUPS[9:], model.labels_[9:]) >= 0.9
    assert_array_equal(model.predict(sample), model.labels_)
    assert_allclose(np.sort(model.cluster_centers_.mean(axis=1)), [2, 12, 22], atol=1)


def test_groups_smaller_than_the_trim_fraction_are_found():
    groups = np.arange(120) % 8
    sample = curves(n=120).data + 15 * groups[:, None]
    labels = DepthClustering(n_clusters=8, random_state=0).fit_predict(sample)
    assert adjusted_rand_score(groups, labels) == 1


def test_relative_depth_is_own_minus_nearest_rival():
    model = DepthClustering("spatial", random_state=0).fit(X)
    own = depths_of("spatial", X[GROUPS == 0][1:], X[:1])
    rival = depths_of("spatial", X[GROUPS == 1], X[:1])
    assert_allclose(model.relative_depths_[0], (own - rival)[0])


def test_too_few_distinct_curves_warn():
    with pytest.warns(ConvergenceWarning, match="Only 1 of the 3"):
        model = DepthClustering(random_state=0).fit(np.ones((9, 4)))
    assert np.isnan(model.relative_depths_).all()


@pytest.mark.parametrize("seed", range(3))
def test_noisy_groups_are_found_as_by_k_means(seed):
    groups, t = np.arange(150) % 3, np.linspace(0, 1, 365)
    sample = 0.5 * np.sin(2 * np.pi * (1 + groups[:, None]) * t)
    sample += np.random.default_rng(seed).normal(size=sample.shape)
    models = DepthClustering(random_state=seed), KMeans(3, n_init=10, random_state=0)
    ours, theirs = (adjusted_rand_score(groups, m.fit_predict(sample)) for m in models)
    assert ours >= theirs - 0.05
