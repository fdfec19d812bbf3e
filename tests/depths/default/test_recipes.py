"""A plant with many recipes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import gaussian_filter1d

from functional_depth import DepthOutlierDetector
from tests.common import curves
from tests.kinds import KINDS

SHAPES = 10 * gaussian_filter1d(np.random.default_rng(1).normal(size=(80, 60)), 4)
UNSEEN = np.arange(60, 80)


def runs(rng, recipes, noise=0.1):
    return SHAPES[recipes] + rng.normal(0, noise, (len(recipes), 60))


def screen(X):
    return DepthOutlierDetector(contamination="auto").fit(X)


def flagged(detector, X):
    return (detector.predict(X) == -1).mean()


@pytest.mark.parametrize("kind", KINDS)
def test_a_curve_between_ten_recipes_is_found(kind, rng):
    X = rng.permutation(KINDS[kind](rng, 340))
    first_channel = X[:, 0] if X.ndim == 3 else X
    levels = 10 * (np.arange(340) % 10) + 5 * (np.arange(340) >= 300)
    first_channel += np.ptp(first_channel) * levels[:, None]
    detector = screen(X[:150])
    assert flagged(detector, X[300:]) == 1
    assert flagged(detector, X[150:300]) <= 0.1


@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize(("n_recipes", "n"), [(5, 50), (20, 200), (50, 3000)])
def test_more_curves_tell_more_recipes_apart(n_recipes, n, noise, rng):
    detector = screen(runs(rng, np.arange(n) % n_recipes, noise))
    assert flagged(detector, runs(rng, UNSEEN, noise)) == 1
    assert flagged(detector, runs(rng, np.arange(300) % n_recipes, noise)) <= 0.02


def test_a_recipe_that_the_reference_lacks_is_normal(rng):
    def at(levels):
        return runs(rng, np.zeros(len(levels), int)) + levels[:, None]

    rare = 5 + 20 * (np.arange(80) % 10)  # each has one curve in the reference
    X = at(np.r_[rare, 10 * (np.arange(1920) % 20)])
    detector = screen(X)
    assert flagged(detector, X[:80]) <= 0.05
    assert flagged(detector, at(rare)) <= 0.05
    assert flagged(detector, at(rare + 10)) == 1


def test_outliers_among_the_recipes_hide_no_other(rng):
    X = runs(rng, np.r_[np.arange(285) % 15, 40 + np.arange(15)])
    detector = screen(X)
    assert flagged(detector, X[285:]) == flagged(detector, runs(rng, UNSEEN)) == 1


@pytest.mark.parametrize("ragged", [False, True])
def test_an_unfinished_run_is_judged_by_what_is_seen(ragged, rng):
    X = runs(rng, np.arange(600) % 30)
    if ragged:
        X[np.arange(60) > rng.integers(40, 60, (600, 1))] = np.nan
    detector = screen(X)
    unfinished = np.where(np.arange(60) < 35, 0, np.nan)
    assert flagged(detector, runs(rng, np.arange(90) % 30) + unfinished) <= 0.03
    assert flagged(detector, runs(rng, UNSEEN) + unfinished) >= 0.9


def test_channels_from_two_recipes_are_no_recipe(rng):
    def both(recipes, offset):
        return np.stack(
            [runs(rng, recipes), runs(rng, 30 + (recipes + offset) % 12)], 1
        )

    detector = screen(both(np.arange(240) % 12, 0))
    assert flagged(detector, both(np.arange(60) % 12, 0)) <= 0.03
    assert flagged(detector, both(np.arange(60) % 12, 1)) == 1


def test_scores_depend_on_neither_the_batch_nor_the_order(rng):
    X = runs(rng, np.arange(900) % 45)
    new = runs(rng, np.arange(40, 80))
    new[::3, 50:] = np.nan
    detector = screen(X)
    scores = detector.score_samples(new)
    assert_array_equal([detector.score_samples([x])[0] for x in new], scores)
    assert_allclose(screen(3 * X[::-1]).score_samples(3 * new), scores, atol=1e-8)


def test_p_values_hold(rng):
    shares = []
    for _ in range(20):
        recipes = rng.choice(30, 500, p=(w := 1 / np.arange(2, 32)) / w.sum())
        train, new = np.split(runs(rng, recipes), [200])
        p_values = DepthOutlierDetector().fit(train).p_values(new)
        shares.append([(p_values <= level).mean() for level in (0.02, 0.1)])
    assert (np.mean(shares, axis=0) <= [0.03, 0.13]).all()


@pytest.mark.parametrize("noise", [0, 1e-3])
@pytest.mark.parametrize("repeats", [3, 5, 10])
def test_replicates_are_no_recipes(repeats, noise, rng):
    train, new = np.split(curves(n=300, n_points=30).data, [100])
    X = np.repeat(train, repeats, axis=0)
    assert flagged(screen(X + rng.normal(0, noise, X.shape)), new) <= 0.03


def test_a_gap_that_a_whole_recipe_has_makes_no_complete_run_odd(rng):
    X = runs(rng, np.arange(300) % 20)
    X[::20, -15:] = np.nan
    assert flagged(screen(X), runs(rng, np.zeros(40, int))) == 0
