"""Context that is missing, or was never seen, is not used."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from tests.outliers.context.samples import (
    SHAPES,
    auto,
    bumps,
    days,
    flagged,
    heating,
    indexed,
    loads,
    parts,
    scatter,
    traffic,
    working_days,
)

IGNORE_FAR = "ignore:.*standard deviations from its mean"
KINDS = np.arange(240) % 8


def test_a_new_category_is_named_and_only_its_faults_are_flagged(rng):
    noise = np.where(KINDS, 1, 4)
    detector = auto("product").fit(parts(rng, KINDS, noise))
    new = parts(rng, KINDS, noise, labels=["P99"] * 240)
    with pytest.warns(UserWarning, match="'product' is not used where it is 'P99'"):
        assert flagged(detector, new) < 0.05
    for faulty in new + 100, new + 20 * bumps(rng, 240):
        with pytest.warns(UserWarning, match="P99"):
            assert flagged(detector, faulty) > 0.95


def test_a_missing_category_needs_no_warning(rng):
    labels = np.where(np.arange(240) % 3, KINDS.astype(str), None)
    detector = auto("product").fit(parts(rng, KINDS, labels=labels))
    assert flagged(detector, parts(rng, KINDS, labels=labels)) < 0.05
    assert flagged(detector, parts(rng, KINDS[::-1], labels=KINDS.astype(str))) == 1


def test_the_rest_of_the_context_is_still_used(rng):
    def draw(dates, temperatures, **how):
        X = traffic(rng, dates, **how).add(10 * rng.uniform(0, 20, len(dates)), axis=0)
        return indexed(X.to_numpy(), date=dates, temperature=temperatures)

    dates = days(210)
    X = traffic(rng, dates)
    temperatures = rng.uniform(0, 20, 210)
    X = indexed(
        X.to_numpy() + 10 * temperatures[:, None], date=dates, temperature=temperatures
    )
    detector = auto(["weekday", "temperature"]).fit(X)
    assert flagged(detector, draw(dates, np.nan)) < 0.05
    assert flagged(detector, draw(working_days(dates), np.nan, like_sunday=True)) == 1


@pytest.mark.filterwarnings(IGNORE_FAR)
@pytest.mark.parametrize("levels_off", [False, True])
def test_a_number_is_not_extrapolated(rng, levels_off):
    detector = auto("temperature").fit(loads(rng, rng.uniform(15, 25, 200)))
    hot = rng.uniform(26, 45, 200)
    readings = loads(rng, np.minimum(hot, 25) if levels_off else hot).to_numpy()
    assert flagged(detector, indexed(readings, temperature=hot)) < 0.05
    faulty = readings + 4 * bumps(rng, 200)
    assert flagged(detector, indexed(faulty, temperature=hot)) > 0.9


@pytest.mark.parametrize("code", [-999, 290, 1e300])
def test_a_code_or_another_unit_is_told_and_taken_as_missing(rng, code):
    detector = auto("temperature").fit(loads(rng, rng.uniform(0, 25, 200)))
    readings = loads(rng, rng.uniform(0, 25, 200)).to_numpy()
    missing = indexed(readings, temperature=[np.nan, np.inf] * 100)
    assert flagged(detector, missing) < 0.05
    with pytest.warns(UserWarning, match=r"'temperature' is not used.*Check its unit"):
        scores = detector.score_samples(indexed(readings, temperature=[code] * 200))
    assert_array_equal(scores, detector.score_samples(missing))


def test_a_channel_may_be_out_of_range_or_missing(rng):
    detector = auto(0).fit(heating(rng, 300))
    with pytest.warns(UserWarning, match="over 5 standard deviations"):
        assert flagged(detector, heating(rng, 200, mean=-15)) < 0.05
    X = heating(rng, 200)
    X[:, 0] = np.nan
    assert flagged(detector, X) < 0.1


def test_months_that_were_never_seen_raise_no_alarm(rng):
    dates = days(1095)
    X = pd.DataFrame(scatter(rng, 1095), dates)
    X += np.sin(dates.day_of_year.to_numpy() / 58)[:, None] * SHAPES[0]
    detector = auto("season").fit(X[dates.month < 7])
    assert flagged(detector, X[dates.month > 7]) < 0.05
    assert flagged(detector, X[dates.month == 4] - SHAPES[0]) == 1


def test_growth_is_not_taken_for_the_season(rng):
    dates = days(730)
    sizes = 1 + np.arange(730) / 1000 + 0.2 * np.sin(dates.day_of_year / 58)
    X = pd.DataFrame(sizes.to_numpy()[:, None] * (20 + SHAPES[0]), dates)
    X += scatter(rng, 730)
    detector = auto("season").fit(X[:365])
    assert flagged(detector, X[365:]) < 0.05
    assert flagged(detector, X[365:] + 3 * bumps(rng, 365)) > 0.9


def test_a_season_needs_a_year(rng):
    X = traffic(rng, days(365), np.linspace(1, 2, 365))
    auto("season").fit(X[::7][:52])
    with pytest.warns(UserWarning, match="'season' is not used.*less than a year"):
        detector = auto(["weekday", "season"]).fit(X[:300])
    without = auto("weekday").fit(X[:300])
    assert_array_equal(detector.score_samples(X), without.score_samples(X))


@pytest.mark.parametrize("missing", [None, np.nan, pd.NaT])
def test_fit_warns_of_a_context_that_is_all_missing(rng, missing):
    X = indexed(scatter(rng, 30), load=[missing] * 30)
    with pytest.warns(UserWarning, match="'load' is not used.*missing in every curve"):
        detector = auto("load").fit(X)
    assert_array_equal(detector.depths_, auto(None).fit(X).depths_)


def test_fit_warns_of_a_name_for_each_curve(rng):
    X = indexed(scatter(rng, 30), serial=[f"S{k:02}" for k in range(30)])
    with pytest.warns(UserWarning, match="'S00', 'S01'.*two training curves"):
        detector = auto("serial").fit(X)
    assert_array_equal(detector.depths_, auto(None).fit(X).depths_)


def test_fit_warns_of_too_many_categories(rng, monkeypatch):
    for module in "variables", "notices":
        name = f"functional_depth.outliers._context.{module}.MAX_CATEGORIES"
        monkeypatch.setattr(name, 7)
    with pytest.warns(UserWarning, match="'P7', as only the 7 commonest"):
        auto("product").fit(parts(rng, KINDS[:-1]))
