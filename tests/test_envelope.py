import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth.plotting import EnvelopeDisplay
from functional_depth.stats import envelope_test
from tests import naive
from tests.common import curves


def model_0(rng, n, n_points=20):
    return curves(n=n, n_points=n_points, seed=rng).data


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@given(st.integers(0, 999), st.sampled_from([(4, 4), (2, 8), (2, 2, 4)]), st.booleans())
def test_it_follows_its_definition(seed, sizes, tied):
    rng = np.random.default_rng(seed)
    X = 1.0 * rng.integers(0, 3 if tied else 10**6, (sum(sizes), 5))
    labels = np.tile(np.repeat(np.arange(len(sizes)), sizes), (40, 1))
    labels[1:] = np.random.default_rng(seed).permuted(labels[1:], axis=1)
    means = np.array(
        [[X[row == k].mean(0) for k in range(len(sizes))] for row in labels]
    )
    statistics = means[:, 0] - means[:, 1] if len(sizes) == 2 else means - X.mean(0)
    groups = np.split(X, np.cumsum(sizes)[:-1])
    found = envelope_test(
        *groups, confidence_level=0.8, n_resamples=39, random_state=seed
    )
    pvalue, lower, upper = naive.envelope(statistics.reshape(40, -1), 0.2)
    assert found.pvalue == pvalue
    assert_allclose(found.statistic, statistics[0], atol=1e-6)
    assert_allclose(
        [found.lower.ravel(), found.upper.ravel()], [lower, upper], atol=1e-6
    )


def holed(rng, X):
    return np.where(rng.random(X.shape) < 0.2, np.nan, X)


NULLS = {
    "equal": lambda r: (np.split(model_0(r, 40), 2), {}),
    "unequal": lambda r: (np.split(model_0(r, 45), [6]), {}),
    "three": lambda r: (np.split(model_0(r, 45), [10, 25]), {}),
    "pairs": lambda r: (np.split(model_0(r, 40), 2) + model_0(r, 20), {"paired": True}),
    "counts": lambda r: (r.poisson(1, (2, 20, 20)), {}),
    "gaps": lambda r: (holed(r, model_0(r, 80)).reshape(2, 20, 2, 20), {}),
}


@pytest.mark.parametrize("kind", NULLS)
def test_the_level_is_nominal(kind, rng):
    rejected = []
    for _ in range(1000):
        groups, options = NULLS[kind](rng)
        result = envelope_test(*groups, n_resamples=199, random_state=rng, **options)
        rejected.append(result.pvalue <= 0.05)
        assert result.significant.any() <= rejected[-1]
        assert kind != "equal" or result.significant.any() == rejected[-1]
    assert 0.03 <= np.mean(rejected) <= 0.065


def test_it_marks_the_stretch_that_differs(rng):
    stretch, marks = np.arange(50) // 10 == 2, []
    for _ in range(100):
        X, Y = np.split(model_0(rng, 50, 50), 2)
        marks.append(
            envelope_test(
                X + 1.8 * stretch, Y, n_resamples=999, random_state=rng
            ).significant
        )
    assert np.mean(marks, axis=0)[stretch].mean() >= 0.9
    assert np.array(marks)[:, ~stretch].any(axis=1).mean() <= 0.1


@pytest.mark.parametrize("paired", [False, True])
def test_trimming_keeps_the_level_and_the_power(paired, rng):
    stretch, rejected = np.arange(20) // 4 == 2, []
    options = {
        "paired": paired,
        "trim_fraction": 0.2,
        "n_resamples": 199,
        "random_state": rng,
    }
    for _ in range(100):
        X, Y = np.split(model_0(rng, 60), 2)
        X[:3] += 25
        Y[:3] += 25 * rng.choice([-1, 1], (3, 1))
        results = (envelope_test(X + s * stretch, Y, **options) for s in (0, 1.5))
        rejected.append([result.pvalue <= 0.05 for result in results])
    level, power = np.mean(rejected, axis=0)
    assert level <= 0.05 + 3 * np.sqrt(0.05 * 0.95 / 100)
    assert power >= 0.85


def test_trimming_spares_a_small_group_that_is_far_away(rng):
    X, Y = np.split(model_0(rng, 100), [8])
    assert envelope_test(X + 9, Y, trim_fraction=0.2, random_state=0).significant.all()


def test_channels_gaps_and_workers(rng):
    X, Y = holed(rng, model_0(rng, 40, 300)).reshape(2, 10, 2, 300)
    X[:, 0, 7], X[:, 1, 100:120] = np.nan, X[:, 1, 100:120] + 50
    result = envelope_test(X, Y, random_state=0)
    assert np.isnan(result.statistic[0, 7])
    assert_allclose(
        result.statistic[1], np.nanmean(X[:, 1], 0) - np.nanmean(Y[:, 1], 0), atol=1e-9
    )
    assert result.significant[1, 100:120].any()
    assert not result.significant[0].any()
    for key, value in envelope_test(X, Y, random_state=0, n_jobs=2).items():
        assert_array_equal(value, result[key])


def test_bad_groups(rng):
    X = pd.DataFrame(model_0(rng, 9))
    for groups, options, message in [
        ([[X, X]], {}, r"envelope_test\(\*groups\)"),
        ([X, X, X], {"paired": True}, "unless they are paired"),
        ([X, X[:5]], {"paired": True}, "9 and 5"),
        ([X, X.iloc[:, :5]], {}, "same points"),
        ([X, X], {"trim_fraction": 1}, "trim_fraction"),
    ]:
        with pytest.raises(ValueError, match=message):
            envelope_test(*groups, **options)
    with pytest.warns(UserWarning, match="another order"):
        envelope_test(X, X[::-1], paired=True)
    with pytest.warns(UserWarning, match="Raise n_resamples"):
        envelope_test(X, X, n_resamples=9)


def test_the_display_shades_the_stretch_on_the_clock(rng):
    X, Y, Z = (
        pd.DataFrame(model_0(rng, 20), columns=400 + 2 * np.arange(20)) for _ in "xyz"
    )
    X.loc[:, 410:420] += 5
    ax = EnvelopeDisplay.from_groups(X, Y, names=["a", "b"], random_state=0).ax_
    (span,) = ax.patches
    corners = (span.get_transform() - ax.transData).transform(span.get_path().vertices)
    assert_allclose([corners[:, 0].min(), corners[:, 0].max()], [409, 421])
    assert "a minus b" in ax.get_legend_handles_labels()[1]
    cubes = [np.stack([group, Z], axis=1) for group in (X, Y, Z)]
    assert len(EnvelopeDisplay.from_groups(*cubes, random_state=0).axes_) == 6
