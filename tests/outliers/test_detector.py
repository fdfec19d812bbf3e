import inspect

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.ensemble import IsolationForest
from sklearn.model_selection import GridSearchCV, StratifiedKFold
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth import DepthOutlierDetector
from functional_depth._kernels import nearest
from functional_depth._kernels.nearest import selection_network
from functional_depth.preprocessing import CurveDerivative, FourierSmoother
from tests.common import CURVE_DEPTHS, IGNORE_TIES, PAPER_DEPTHS, curves, depths_of

pytestmark = pytest.mark.filterwarnings(IGNORE_TIES)
X = curves(1, n=40).data


def test_gbd_finds_the_arctic_stations():
    weather = fd.datasets.load_canadian_weather()
    order = depths_of("gbd", weather.data).argsort()
    assert set(weather.stations[order[:3]]) == {"Resolute", "Iqaluit", "Inuvik"}


@pytest.fixture(scope="module")
def clean_samples():
    return [curves(n=135, n_points=30, seed=seed).data for seed in range(100)]


@pytest.mark.parametrize("name", CURVE_DEPTHS)
def test_new_clean_curves_are_flagged_at_the_nominal_rate(name, clean_samples):
    rates = []
    for clean in clean_samples:
        labels = DepthOutlierDetector(name).fit(clean[:35]).predict(clean[35:])
        rates.append(np.mean(labels == -1))
    assert 0.07 <= np.mean(rates) <= 0.14


@pytest.mark.parametrize("name", ["bd", "cbd"])
def test_spikes_are_found_despite_ties_at_zero(name):
    found = []
    for seed in range(20):
        sample = curves(5, 150, 30, seed)
        labels = DepthOutlierDetector(name, contamination=0.2).fit_predict(sample.data)
        found.extend(labels[sample.target == -1] == -1)
    assert np.mean(found) >= 0.9


@pytest.mark.parametrize(
    "depth", [*CURVE_DEPTHS, IsolationForest(n_estimators=10, random_state=0)]
)
def test_a_training_curve_keeps_its_held_out_score(depth):
    sample = np.vstack([X, X[:2]])
    sample[0, 0] = sample[40, 0] = 0.0
    detector = DepthOutlierDetector(depth)
    assert_array_equal(detector.fit_predict(sample), detector.predict(sample))
    sample[0, 0] = -0.0
    assert_array_equal(detector.score_samples(sample[::-1])[::-1], detector.depths_)


@pytest.mark.parametrize("name", CURVE_DEPTHS)
def test_row_order_changes_nothing(name):
    forward, backward = (DepthOutlierDetector(name).fit(S) for S in (X, X[::-1]))
    assert_array_equal(forward.depths_, backward.depths_[::-1])


@pytest.mark.parametrize("name", PAPER_DEPTHS)
def test_breaking_ties_reorders_no_distinct_depths(name):
    plain = np.array(
        [depths_of(name, np.delete(X, i, 0), X[[i]])[0] for i in range(40)]
    )
    scores = DepthOutlierDetector(name).fit(X).depths_
    assert_allclose(scores, plain, atol=2e-12)
    assert (np.diff(plain[scores.argsort()]) >= 0).all()
    assert len(set(scores)) == 40


def test_a_pipeline_as_depth_is_held_out_exactly():
    inside = DepthOutlierDetector(make_pipeline(CurveDerivative(), fd.BandDepth())).fit(
        X
    )
    before = DepthOutlierDetector("bd").fit(CurveDerivative().fit_transform(X))
    assert_allclose(inside.depths_, before.depths_, atol=1e-12)


def test_a_smoothed_training_curve_is_recognised_alone():
    pipeline = make_pipeline(
        FourierSmoother(n_basis=7), DepthOutlierDetector("bd")
    ).fit(X)
    assert_array_equal(
        [pipeline.score_samples([x])[0] for x in X], pipeline[-1].depths_
    )


def test_a_threshold_inside_a_tie_warns():
    with pytest.warns(UserWarning, match="inside a tie.*'gbd'"):
        DepthOutlierDetector("bd").fit(np.random.default_rng(0).normal(size=(30, 30)))


def test_a_tiny_sample_flags_its_lowest_curve():
    labels = DepthOutlierDetector().fit_predict([[0, 1], [1, 1], [1, 0], [50, 50]])
    assert_array_equal(labels, [1, 1, 1, -1])


def test_p_values_are_ranks():
    detector = DepthOutlierDetector().fit(X)
    assert detector.p_values(X[:1] + 1e3) == 1 / 41
    assert_allclose(np.sort(detector.p_values(X)), np.arange(2, 42) / 41)


def test_grid_search_by_auc():
    sample = curves(4, 150, 30)
    grid = {"depth": ["gbd", "auto"]}
    search = GridSearchCV(
        DepthOutlierDetector(), grid, scoring="roc_auc", cv=StratifiedKFold(3)
    )
    assert search.fit(sample.data, sample.target).best_params_ == {"depth": "auto"}


def test_explain_names_the_member_and_the_place():
    clean = curves(n=100, n_points=30).data
    odd = np.tile(clean[depths_of("auto", clean).argmax()], (3, 1))
    odd[0] += 30
    odd[1, 17] += 4
    why = DepthOutlierDetector().fit(clean).explain(odd)
    assert why.is_outlier.tolist() == [True, True, False]
    assert why.member[0] == "level"
    assert why.reason[:2].tolist() == ["higher than usual", "has a spike or a jump"]
    assert why.region[0].all()
    assert np.flatnonzero(why.region[1]).tolist() == [why.peak[1]] == [17]


def test_explain_with_a_single_depth_and_gaps():
    sample = curves(n=50).data
    sample[0, 4:7] += 30
    sample[0, 0] = np.nan
    why = DepthOutlierDetector("gbd").fit(sample).explain(sample)
    assert set(why.member) == {"gbd"}
    assert why.member_scores.shape == (50, 1)
    assert np.flatnonzero(why.region[0]).tolist() == [4, 5, 6]


@pytest.mark.parametrize("name", ["modal", "linf", "projection", "neighbor"])
def test_auto_contamination_with_other_distance_depths(name):
    sample = curves(n=60).data
    sample[0] += 100
    labels = DepthOutlierDetector(name, contamination="auto").fit_predict(sample)
    assert labels[0] == -1
    assert (labels == -1).sum() <= 4


@pytest.mark.parametrize("kind", [DepthOutlierDetector, fd.FunctionalBoxplot])
@pytest.mark.parametrize("dtype", [int, float, bool])
def test_labels_with_one_for_an_outlier_warn(kind, dtype):
    is_outlier = np.arange(40) < 4
    with pytest.warns(UserWarning, match=r"a few ones.*np.where\(y == 1, -1, 1\)"):
        kind().fit_predict(X, is_outlier.astype(dtype))
    for y in ~is_outlier, 1 - 2 * is_outlier, 0 * is_outlier, np.array(["a", "b"] * 20):
        kind().fit(X, y)


def test_predict_reaches_its_arithmetic_in_few_frames(monkeypatch):
    detector = DepthOutlierDetector().fit(X)
    depths = []

    def network(*arguments):
        depths.append(len(inspect.stack(0)))
        return selection_network(*arguments)

    monkeypatch.setattr(nearest, "selection_network", network)
    detector.predict(X + 1)
    assert 0 < max(depths) - len(inspect.stack(0)) <= 13
