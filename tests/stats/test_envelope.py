"""The global envelope test."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth.plotting import EnvelopeDisplay
from functional_depth.stats import envelope_test
from tests.stats import naive_envelope as naive
from tests.stats.groups import MEAN, model_0

IGNORE_DOUBTS = "ignore::UserWarning"


DESIGNS = [
    ((4, 4), False),
    ((3, 5), False),
    ((2, 2, 2), False),
    ((2, 2, 3), False),
    ((6, 6), True),
    ((3, 3, 3), True),
]


@pytest.mark.filterwarnings(IGNORE_DOUBTS)
@settings(max_examples=40)
@given(st.integers(0, 999), st.sampled_from(DESIGNS), st.booleans(), st.booleans())
def test_it_equals_a_literal_enumeration(seed, design, tied, gross):
    rng, (sizes, paired) = np.random.default_rng(seed), design
    X = rng.normal(size=(sum(sizes), 4))
    if tied:  # with no side of any split left without a variance
        X[:, :3] = rng.permuted(np.tile(np.arange(len(X))[:, None] // 2, 3), axis=0)
        X[0] += 0.25 * paired
    X[: sizes[0], 3] += 300 * gross
    groups = np.split(X, np.cumsum(sizes)[:-1])
    with np.errstate(all="ignore"):
        scores = naive.scores(groups, paired)
    assume(np.abs(scores).max() < 7)  # else a variance is zero
    p_values = naive.p_values(scores)
    outside = naive.outside(groups, paired, scores, p_values > 0.2)
    means = np.array([group.mean(axis=0) for group in groups])

    found = envelope_test(*groups, paired=paired, confidence_level=0.8)
    assert found.pvalue == p_values[0]
    assert_array_equal(found.significant.ravel(), outside)
    statistic = means[0] - means[1] if len(sizes) == 2 else means - X.mean(axis=0)
    assert_allclose(found.statistic, statistic, atol=1e-9)


def test_it_equals_a_literal_enumeration_with_gaps(rng):
    X = rng.normal(size=(9, 6)) + (np.arange(9) < 4)[:, None]
    X[range(6), range(6)] = np.nan
    expected = naive.p_values(naive.scores([X[:4], X[4:]], False))[0]
    assert envelope_test(X[:4], X[4:]).pvalue == expected


def test_the_envelope_of_pairs_is_the_hull_of_their_mean_differences(rng):
    groups = list(rng.normal(5, 30, (2, 8, 6)))
    means = [(a - b).mean(axis=0) for a, b in naive.relabellings(groups, True)]
    inside = np.array(means)[naive.p_values(naive.scores(groups, True)) > 0.05]
    found = envelope_test(*groups, paired=True)
    assert_allclose(found.lower, inside.min(axis=0), rtol=1e-5)
    assert_allclose(found.upper, inside.max(axis=0), rtol=1e-5)


@pytest.mark.parametrize("sizes", [(30, 30), (15, 60), (20, 20, 40)])
def test_the_envelope_of_one_point_is_about_two_standard_errors(sizes, rng):
    groups = [rng.normal(0, 50, (n, 1)) for n in sizes]
    deviation, n = np.concatenate(groups).std(), sum(sizes)
    error = deviation * np.sqrt(1 / sizes[0] + 1 / (n - sizes[0]))
    # Against the pooled mean, and with three chances instead of one.
    reach = 1.96 * error if len(sizes) == 2 else 2.35 * error * (1 - sizes[0] / n)
    found = envelope_test(*groups, random_state=0)
    assert_allclose([-found.lower.flat[0], found.upper.flat[0]], reach, rtol=0.2)


@pytest.mark.parametrize(
    ("sizes", "paired", "least"),
    [((5, 5), False, 2 / 252), ((8, 8), True, 2 / 256), ((3, 9), False, 1 / 220)],
)
@pytest.mark.parametrize("trim_fraction", [0, 0.2])
def test_no_seed_changes_a_test_of_few(sizes, paired, least, trim_fraction, rng):
    X, Y = (model_0(rng, n) for n in sizes)
    X[:, 5:10] += 10
    options = {"paired": paired, "trim_fraction": trim_fraction}
    first, second = (envelope_test(X, Y, random_state=s, **options) for s in (0, 1))
    assert first.pvalue == least or (trim_fraction and first.pvalue < 0.05)
    assert first.significant[5:10].all()
    for key, value in first.items():
        assert_array_equal(value, second[key])


@pytest.mark.parametrize(
    ("sizes", "paired"), [((4, 4, 4), False), ((4, 5, 6), False), ((5, 5, 5), True)]
)
def test_a_shift_is_found_where_relabellings_share_a_group(sizes, paired, rng):
    for seed in range(5):
        groups = [model_0(rng, n) for n in sizes]
        groups[0][:, 5:12] += 6
        result = envelope_test(*groups, paired=paired, random_state=seed)
        assert result.significant[0, 5:12].any()


@pytest.mark.parametrize("paired", [False, True])
def test_a_gross_difference_is_found_however_short(paired, rng):
    X, Y = (model_0(rng, 6, 1000) for _ in "xy")
    X[:, 500] += 100
    assert envelope_test(X, Y, paired=paired).significant[500]


@pytest.mark.filterwarnings(IGNORE_DOUBTS)
def test_a_small_p_value_comes_with_a_mark(rng):
    for _ in range(40):
        groups = [model_0(rng, 4) + 1.5 * k for k in range(3)]
        result = envelope_test(*groups, paired=True)
        assert result.significant.any() == (result.pvalue <= 0.05)


@pytest.mark.filterwarnings(IGNORE_DOUBTS)
@pytest.mark.parametrize("sizes", [(10, 40), (20, 10, 20)])
def test_equal_means_are_seldom_marked_for_an_unequal_spread(sizes, rng):
    marked = []
    for _ in range(200):
        groups = [(2 if n == 10 else 1) * (model_0(rng, n) - MEAN) for n in sizes]
        result = envelope_test(*groups, n_resamples=499, random_state=rng)
        marked.append(result.significant.any())
    assert np.mean(marked) <= 0.16


def test_a_single_shower_is_not_marked_for_the_spread_elsewhere(rng):
    X, Y = rng.normal(size=(30, 40)), rng.normal(0, 0.2, (10, 40))
    X[:, :20], Y[:, :20] = np.eye(30, 20), 0
    assert not envelope_test(X, Y, random_state=0).significant[:20].any()


def test_three_conditions_of_the_same_subjects(rng):
    subjects = 10 * model_0(rng, 12).reshape(12, 2, 10)
    groups = [subjects + model_0(rng, 12).reshape(12, 2, 10) for _ in range(3)]
    groups[2][:, 1, 4:7] += 4
    groups[0][0, 0, 3] = np.nan
    display = EnvelopeDisplay.from_groups(*groups, paired=True, random_state=0)
    result = display.result
    assert result.significant[2, 1].nonzero()[0].tolist() == [4, 5, 6]
    assert not result.significant[:, 0].any()
    means = np.array(groups)[:, 1:, 0, 3].mean(axis=1)  # without the first subject
    assert_allclose(result.statistic[:, 0, 3], means - means.mean())
    assert [len(ax.patches) for ax in display.axes_[4:]] == [0, 1]
    assert len({ax.get_ylim() for ax in display.axes_}) == 2  # one for each channel
    assert envelope_test(*groups, random_state=0).pvalue > 0.5


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize(("factor", "offset"), [(1e-200, 0), (1e200, 0), (1, 1e9)])
def test_units_change_nothing(factor, offset, paired, rng):
    X, Y = model_0(rng, 7) + 1, model_0(rng, 7)
    X[:, 0] = Y[:, 0] = 3
    expected = envelope_test(X, Y, paired=paired)
    found = envelope_test(factor * X + offset, factor * Y + offset, paired=paired)
    assert found.pvalue == expected.pvalue
    assert_allclose(found.upper / factor, expected.upper, rtol=1e-4)
    assert found.lower[0] == found.upper[0] == 0


def holed(rng, X):
    return np.where(rng.random(X.shape) < 0.2, np.nan, X)


NULLS = {
    "equal": lambda r: (np.split(model_0(r, 40), 2), {}),
    "unequal": lambda r: (np.split(model_0(r, 45), [6]), {}),
    "three": lambda r: (np.split(model_0(r, 45), [10, 25]), {}),
    "pairs": lambda r: (np.split(model_0(r, 40), 2) + model_0(r, 20), {"paired": True}),
    "conditions": lambda r: (
        np.split(model_0(r, 24), 3) + 5 * model_0(r, 8),
        {"paired": True},
    ),
    "counts": lambda r: (r.poisson(1, (2, 20, 20)), {}),
    "gaps": lambda r: (holed(r, model_0(r, 80)).reshape(2, 20, 2, 20), {}),
}


@pytest.mark.filterwarnings(IGNORE_DOUBTS)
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
        ([X, X, X[:5]], {"paired": True}, "9 and 9 and 5"),
        ([X, X[:5]], {"paired": True}, "9 and 5"),
        ([X, X.iloc[:, :5]], {}, "same points"),
        ([X, X], {"trim_fraction": 1}, "trim_fraction"),
    ]:
        with pytest.raises(ValueError, match=message):
            envelope_test(*groups, **options)
    with pytest.warns(UserWarning, match="another order"):
        envelope_test(X, X, X[::-1], paired=True)
    with pytest.warns(UserWarning, match="Groups 1 and 2 have row labels in another"):
        envelope_test(X[1:], X[:-1] + 9, paired=True)
    with pytest.warns(UserWarning, match="Raise n_resamples"):
        envelope_test(X, X, n_resamples=9)
    with pytest.warns(UserWarning, match="No point can be significant"):
        envelope_test(X[:2], X[2:4], trim_fraction=0.5)
