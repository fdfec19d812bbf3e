"""The lengths of cycles: durations, and overruns of the interpolator's grid."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import CurveInterpolator


def ramp(length, start=0):
    return pd.Series(np.arange(float(length)), start + np.arange(length))


@pytest.mark.parametrize(
    ("X", "durations"),
    [
        ([[0, 4], [1, 5, 3]], [1, 2]),
        (np.array([[nan, 1, 2, nan], [1, nan, 2, 3]]), [1, 3]),
        ([([0, 0.5], [1, 2]), ([3, 1, 0], [1, 2, 3])], [0.5, 3]),
        ([pd.Series(1.0, pd.to_timedelta([0, k], "min")) for k in (1, 2)], [60, 120]),
        (pd.DataFrame([[1, 2, nan], [1, 2, 3]], columns=[0, 10, 15]), [10, 15]),
    ],
)
@pytest.mark.parametrize("ends", ["constant", "nan"])
def test_the_duration_is_one_more_channel(X, durations, ends):
    output = CurveInterpolator(duration=True, ends=ends).fit_transform(X)
    assert_array_equal(output[:, 0], CurveInterpolator(ends=ends).fit_transform(X))
    assert_allclose(output[:, 1], np.outer(durations, np.ones(output.shape[2])))


def test_the_channels_keep_their_names():
    model = CurveInterpolator(duration=True).set_output(transform="pandas")
    frames = [pd.DataFrame({"a": ramp(k), "b": 0}) for k in (2, 3)]
    series = [ramp(k).rename("amps") for k in (2, 3)]
    for X, names in (frames, "a b"), (series, "amps"), (np.ones((2, 2, 3)), "0 1"):
        columns = model.fit_transform(X).columns
        assert columns.unique("channel").tolist() == [*names.split(), "duration"]
        assert model.get_feature_names_out()[-1].startswith("duration_")
    with pytest.raises(ValueError, match="'duration' already"):
        model.fit([frame.rename(columns={"b": "duration"}) for frame in frames])
    with pytest.raises(ValueError, match="these curves have none"):
        model.fit(series).transform([[1, 2], [1, 2, 3]])


def test_only_the_jitter_of_a_regular_step_is_taken_out():
    rng, lengths = np.random.default_rng(0), 50 + np.arange(30) % 3
    model = CurveInterpolator(duration=True, from_start=True)
    jittered = [(np.arange(k) + rng.normal(0, 0.02, k), np.ones(k)) for k in lengths]
    durations = model.fit_transform(jittered)[:, 1, 0]
    assert len(set(durations)) == 3
    assert_allclose(durations, lengths - 1, atol=0.05)
    irregular = [(rng.random(k).cumsum(), np.ones(k)) for k in lengths]
    expected = [np.ptp(times) for times, _ in irregular]
    assert_allclose(model.fit_transform(irregular)[:, 1, 0], expected)


def shots(rng, n, scatter, jitter=0.0, longer=0.0):
    cycles = {}
    for k in range(n):
        product, bar, seconds = [("cup", 80, 30.1), ("lid", 60, 22.1)][k % 2]
        t = np.arange(0, rng.normal(seconds, scatter) + longer, 0.25)
        readings = rng.normal(bar, 1) * (1 - np.exp(-t / 2)) + rng.normal(
            0, 0.4, t.size
        )
        stamps = t + jitter * rng.normal(size=t.size)
        label = pd.Categorical([product] * t.size)
        cycles[k] = pd.DataFrame({"bar": readings, "product": label}, stamps)
    return cycles


@pytest.mark.parametrize("context", [None, "product"])
@pytest.mark.parametrize(("scatter", "jitter"), [(0, 0), (0.1, 0.002), (0.5, 0)])
def test_durations_that_differ_by_whole_steps_raise_few_alarms(
    context, scatter, jitter
):
    rng = np.random.default_rng(0)
    grid = CurveInterpolator(duration=True).set_output(transform="pandas")
    detector = fd.DepthOutlierDetector(contamination="auto", context=context)
    screen = make_pipeline(grid, detector).fit(shots(rng, 160, scatter, jitter))
    assert (screen.predict(shots(rng, 200, scatter, jitter)) == -1).mean() < 0.04
    cups = dict(list(shots(rng, 20, scatter, jitter, longer=15).items())[::2])
    table = fd.explain(screen, cups).to_frame()
    assert table["is_outlier"].all()
    assert set(table["channel"] + " " + table["reason"]) == {
        "duration higher than usual"
    }


def test_a_long_tail_of_durations_does_not_flag_its_common_values():
    rng = np.random.default_rng(0)
    lengths = 100 + rng.choice(6, 600, p=[0.44, 0.31, 0.15, 0.04, 0.03, 0.03])
    runs = [rng.normal(size=k) for k in lengths]
    detector = fd.DepthOutlierDetector(contamination="auto")
    screen = make_pipeline(CurveInterpolator(duration=True), detector).fit(runs[:300])
    assert (screen.predict(runs[300:]) == -1).mean() < 0.04


def test_an_overrun_is_named_with_its_remedy():
    model = CurveInterpolator().fit([ramp(100), ramp(95)])
    model.transform({"a few more": ramp(105), "a little early": ramp(100, -4)})
    new = {"fine": ramp(99), "long": ramp(110), "early": ramp(100, -20)}
    with pytest.warns(UserWarning, match=r"rows 1 \(long\), 2 \(early\).*duration=Tr"):
        model.transform(new)
    with pytest.warns(UserWarning, match="row 0, overrun"):
        model.transform(ramp(150).to_frame().T.rename_axis(columns="time"))
    model.transform([ramp(150).where(lambda x: x < 90)])  # mere padding


def test_a_duration_shows_an_overrun_but_not_a_late_start():
    model = CurveInterpolator(duration=True).fit([ramp(100), ramp(95)])
    assert model.transform([ramp(200)])[0, 1, 0] == 199
    with pytest.warns(UserWarning, match="from_start=True"):
        model.transform([ramp(95, start=50)])


def test_a_dead_channel_stays_missing():
    X = np.ones((2, 2, 3))
    X[1, 0] = nan
    with pytest.warns(UserWarning, match="row 1 is all missing"):
        assert_array_equal(CurveInterpolator().fit_transform(X), X)


def test_a_pause_that_makes_the_grid_coarse_is_told():
    runs = {name: ramp(50) for name in "abc"}
    runs["b"].index = [*range(49), 3000]
    with pytest.warns(UserWarning, match=r"row 1 \(b\) lasts so long.*n_points"):
        CurveInterpolator().fit(runs)
    CurveInterpolator(n_points=3001).fit(runs)
    CurveInterpolator().fit([ramp(50), ramp(50), ramp(3000)])


def test_a_fault_in_a_short_run_is_not_blamed_on_its_duration():
    rng = np.random.default_rng(0)
    grid = CurveInterpolator(duration=True, ends="nan")
    detector = fd.DepthOutlierDetector(contamination="auto")
    screen = make_pipeline(grid, detector).fit(shots(rng, 100, 3))
    new = shots(rng, 40, 3)
    for cycle in new.values():
        cycle.iloc[-1, 0] += 15
    table = fd.explain(screen, new).to_frame().query("is_outlier")
    assert len(table) > len(new) / 2
    assert set(table["channel"]) == {"bar"}
