"""Labels that differ between two inputs get a warning."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import CurveInterpolator
from tests.validation.layouts import HOURS, TABLE, fit


def test_labels_in_another_order():
    frame = pd.DataFrame(TABLE, [f"c{i:02}" for i in range(24)])
    y = pd.Series(np.arange(24) % 2, frame.index)
    fitted = fd.DepthClassifier("gbd").fit(frame, y)
    for use in (
        clone(fitted).fit,
        fitted.score,
        fd.DepthTransformer("gbd").fit,
        make_pipeline(CurveInterpolator(), clone(fitted)).fit,
    ):
        with pytest.warns(UserWarning, match=r"y\.loc\[X\.index\]"):
            use(frame, y[::-1])


def test_new_curves_at_other_points():
    depth = fit(pd.DataFrame(TABLE, columns=range(400, 412)))
    depth.score_samples(pd.DataFrame(TABLE, columns=np.arange(400.0, 412)))
    with pytest.warns(UserWarning, match="'700'.*'400'.*CurveInterpolator"):
        depth.score_samples(pd.DataFrame(TABLE, columns=range(700, 712)))
    today = fit(pd.DataFrame(TABLE, columns=HOURS[:12]))
    today.score_samples(pd.DataFrame(TABLE, columns=HOURS[24:36]))
    with pytest.warns(UserWarning, match="matched by position"):
        today.score_samples(pd.DataFrame(TABLE, columns=HOURS[:24:2]))


@pytest.mark.parametrize("wrap", [lambda d: d, lambda d: fd.EnsembleDepth([("a", d)])])
def test_a_frozen_depth_sees_its_columns_reversed(wrap):
    frame = pd.DataFrame(TABLE, columns=range(400, 412))
    model = fd.DepthTrimmedMean(wrap(FrozenEstimator(fit(frame))))
    model.fit(frame)
    with pytest.warns(UserWarning, match="another order"):
        model.fit(frame.iloc[:, ::-1])


@pytest.mark.filterwarnings("ignore:X .* feature names")
@pytest.mark.parametrize("fitted_to_arrow", [True, False])
def test_the_order_of_a_pyarrow_table_is_checked(fitted_to_arrow, rng):
    frame = pd.DataFrame(rng.normal(size=(9, 4)), columns=list("abcd"))
    table = pa.Table.from_pandas(frame)
    depth = fd.ModalDepth().fit(table if fitted_to_arrow else frame)
    depth.score_samples(table)
    with pytest.warns(UserWarning, match="in another order"):
        depth.score_samples(table.select(list("dcba")))
