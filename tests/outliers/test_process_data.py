"""Set points and settings beside sensors."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from tests.kinds import T, beside_sensors, noise, set_point, step_number


def switched(up=20, height=40):
    return 180.0 + height * (up <= T) - 25 * (T >= 50)


def runs(rng, n, last=None, dither=0.0):
    """Draw runs whose last channel is a set point: the given one, or the usual."""
    last = set_point(rng, n) if last is None else last
    return beside_sensors(rng, n, step_number(rng, n), last + noise(rng, n, dither))


def screen(train):
    return fd.DepthOutlierDetector(contamination="auto").fit(train)


FAULTS = {
    "missing": switched(height=0),
    "too low": switched(height=32),
    "too high": switched(height=48),
    "far late": switched(up=29),
    "far early": switched(up=11),
    "a code on the edge": np.where(T == 20, -999, switched()),
}


@pytest.mark.parametrize("dither", [0, 0.1])
@pytest.mark.parametrize("n_in_sample", [0, 4])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_edge_is_found(fault, n_in_sample, dither, rng):
    odd = runs(rng, 20 + n_in_sample, FAULTS[fault], dither)
    detector = screen(np.vstack([runs(rng, 150, None, dither), odd[20:]]))
    why = detector.explain(odd)
    assert why.is_outlier.all()
    assert_array_equal(why.channel, 3)


@pytest.mark.parametrize(("up", "words"), [(29, "runs late"), (11, "runs early")])
def test_an_edge_far_off_its_time_is_named_and_located(up, words, rng):
    why = screen(runs(rng, 150)).explain(runs(rng, 10, switched(up)))
    assert_array_equal(why.reason, words)
    assert (why.region[:, 3] == (switched(up) != switched())).all()


def test_a_late_edge_is_forgiven_only_where_the_sample_shows_it(rng):
    late = runs(rng, 20, switched(up=22))
    assert (screen(runs(rng, 150)).predict(late) == 1).all()
    assert (screen(runs(rng, 150, switched())).predict(late) == -1).all()


def test_the_reach_grows_with_the_delays_in_the_sample(rng):
    delays = rng.choice(6, (150, 1), p=[0.75, 0.05, 0.05, 0.05, 0.05, 0.05])
    detector = screen(runs(rng, 150, switched(20 + delays)))
    assert (detector.predict(runs(rng, 20, switched(25))) == 1).all()
    assert (detector.predict(runs(rng, 20, switched(32))) == -1).all()


def test_a_forgiven_edge_takes_no_blame(rng):
    odd = runs(rng, 20, switched(up=22))
    odd[:, 1, 40] += 3
    why = screen(runs(rng, 150)).explain(odd)
    assert (why.region.sum(axis=(1, 2)) == why.region[:, 1, 40]).all()
    assert why.region.any(axis=(1, 2)).all()
    assert_array_equal(why.expected[:, 3], odd[:, 3])


def test_a_setting_is_as_odd_as_it_is_rare(rng):
    def with_setting(values):
        return beside_sensors(rng, len(values), np.array(values)[:, None] + 0.0 * T)

    new = with_setting([1, 2, 50, 1])
    new[3, 0] += 100
    usual, rare, unseen, gross = screen(
        with_setting([1] * 140 + [2] * 10)
    ).decision_function(new)
    assert usual > rare > 0 > unseen > gross
    for train in [1] * 30, [1] * 29 + [2]:
        assert screen(with_setting(train)).predict(new[1:2]) == -1


def test_codes_in_many_set_points_hide_nothing(rng):
    X = runs(rng, 200)
    X[range(45), 3, rng.integers(len(T), size=45)] = -999
    X[45, 3] = FAULTS["too low"]
    flagged = screen(X).predict(X) == -1
    assert flagged[:46].all()
    assert flagged[46:].mean() <= 0.02


def test_units_row_order_and_batches_change_nothing(rng):
    train, new = runs(rng, 100, dither=0.1), runs(rng, 30, dither=0.1)
    new[::3, :, 60:] = np.nan
    scores = screen(train).score_samples(new)
    assert_array_equal(screen(train[::-1]).score_samples(new), scores)
    assert_array_equal(screen(train).score_samples(new[4:5]), scores[4:5])
    units = np.array([[1], [3], [1e-200], [1e200]])
    assert_allclose(screen(train * units).score_samples(new * units), scores, atol=1e-6)


def test_ten_runs_in_a_stored_pipeline(rng):
    train = runs(rng, 10, switched(20 + (np.arange(10)[:, None] < 2)))
    train[:, 2] = T // 9
    pipeline = make_pipeline(
        fd.preprocessing.CurveInterpolator(),
        fd.DepthOutlierDetector(contamination="auto"),
    )
    stored = pickle.loads(pickle.dumps(pipeline.fit(train)))
    new = runs(rng, 2, np.array([switched(21), switched(30)]))
    new[:, 2] = T // 9
    assert stored.predict(new).tolist() == [1, -1]
