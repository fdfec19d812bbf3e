"""Every ordinary form of input gives the same result, or a clear error."""

import datetime
from decimal import Decimal
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from sklearn.base import clone, is_classifier
from sklearn.utils import get_tags

import functional_depth as fd
from functional_depth import stats
from tests.common import (
    IGNORE_TIES,
    all_estimators,
    depths_of,
    labels_for,
    name_of,
    output_of,
)
from tests.validation.forms import STEPS, X, fdatagrid

pytestmark = pytest.mark.filterwarnings(IGNORE_TIES)
each_estimator = pytest.mark.parametrize("estimator", all_estimators(), ids=name_of)
FRAME = pd.DataFrame(X)


def read_only(values):
    values = values.copy()
    values.flags.writeable = False
    return values


def fit(estimator, data):
    has_y = is_classifier(estimator) or isinstance(estimator, fd.DepthMonitor)
    labels = labels_for(estimator, 24) if has_y else None
    return clone(estimator).fit(data, labels)


FORMS = {
    "lists": X.tolist(),
    "float32": X.astype(np.float32),
    "int8": X.astype(np.int8),
    "big-endian": X.astype(">f8"),
    "fortran": np.asfortranarray(X),
    "strided": np.repeat(X, 2, axis=1)[:, ::2],
    "read-only": read_only(X),
    "masked": np.ma.masked_array(X),
    "pandas": FRAME.add_prefix("t"),
    "nullable": FRAME.astype("Int64"),
    "arrow": FRAME.astype("double[pyarrow]"),
    "objects": FRAME.astype(object),
    "decimals": FRAME.map(Decimal),
    "number labels": FRAME.set_axis(STEPS / 2, axis=1),
    "date labels": FRAME.set_axis(pd.date_range("2024", periods=5, tz="CET"), axis=1),
    "polars": pl.DataFrame(X).cast({"column_0": pl.Int32}),
    "fdatagrid": fdatagrid(X, np.arange(5.0)),
}


@each_estimator
def test_every_form_gives_the_same_result(estimator, tmp_path):
    np.save(tmp_path / "curves.npy", X)
    forms = FORMS | {"memmap": np.load(tmp_path / "curves.npy", mmap_mode="r")}
    expected = output_of(fit(estimator, X), X)
    for name, form in forms.items():
        assert_array_equal(output_of(fit(estimator, form), form), expected, name)


def test_booleans():
    assert_array_equal(depths_of("cbd", X > 20), depths_of("cbd", 1.0 * (X > 20)))


@each_estimator
def test_the_callers_array_is_neither_changed_nor_kept(estimator):
    data = X.copy()
    fitted = fit(estimator, data)
    expected = output_of(fitted, data).copy()
    assert_array_equal(data, X)
    data[:] = 7
    assert_array_equal(output_of(fitted, X), expected)


def test_every_kind_of_missing_value():
    gaps = X[3, 2] == X
    holed = np.where(gaps, np.nan, X)
    masked = np.ma.masked_array(np.where(gaps, 1e9, X), gaps)
    for form in (
        masked,
        list(masked),
        masked.tolist(),
        pd.DataFrame(holed).astype("Int64"),
        pd.DataFrame(holed).astype("Float64").astype(object),
        pd.DataFrame(holed).astype("double[pyarrow]"),
        pl.DataFrame(holed).fill_nan(None).cast(pl.Int64),
    ):
        assert_array_equal(depths_of("gbd", form), depths_of("gbd", holed))
        with pytest.raises(ValueError, match="contains NaN"):
            depths_of("bd", form)


@each_estimator
def test_nan_is_accepted_or_located(estimator):
    holed = X.copy()
    holed[3, 2] = holed[9, 0] = np.nan
    if get_tags(estimator).input_tags.allow_nan:
        output = output_of(fit(estimator, holed), holed)
        keeps_gaps = name_of(estimator) in (
            "DepthTrimmedMean",
            "CurveCleaner",
            "CurveAligner",
        )
        assert (~np.isfinite(output)).sum() == 2 * keeps_gaps
    else:
        with pytest.raises(ValueError, match=r"row 3, column 2.*CurveInterpolator"):
            fit(estimator, holed)


@pytest.mark.parametrize("depth", ["gbd", "fm", fd.EnsembleDepth(["gbd", "fm"])])
@pytest.mark.parametrize(
    "kind",
    [
        fd.DepthClassifier,
        fd.DepthClustering,
        fd.DepthOutlierDetector,
        fd.DepthTransformer,
        fd.FunctionalBoxplot,
        partial(fd.ResampledDepth, n_splits=2, random_state=0),
    ],
)
def test_meta_estimators_inherit_gaps_from_their_depth(kind, depth):
    holed = np.where(np.random.default_rng(0).random(X.shape) < 0.2, np.nan, X)
    holed[:, 4] = np.nan
    assert np.isfinite(output_of(fit(kind(depth), holed), holed)).all()
    assert not get_tags(kind("bd")).input_tags.allow_nan


def test_shuffled_columns_are_refused():
    with pytest.raises(ValueError, match="another order"):
        depths_of("gbd", FRAME, FRAME[[1, 0, 2, 3, 4]])
    with pytest.raises(ValueError, match="another order"):
        stats.depth_rank_test(FRAME, FRAME[[1, 0, 2, 3, 4]])


NAMED = FRAME.add_prefix("t")
BAD_INPUTS = [
    (NAMED.assign(city="Oslo"), "Column 'city' holds 'Oslo'.*row labels"),
    (NAMED.assign(code="007"), "Column 'code' holds '007'"),
    (NAMED.assign(day=pd.Timestamp("2024")), "Column 'day' holds"),
    (NAMED.assign(sensor_id=range(24)), "'sensor_id' looks like an ID"),
    (FRAME.assign(batch=1), "'batch' is named by text"),
    (pl.DataFrame(X).with_columns(day=datetime.date(2024, 1, 1)), "Column 'day'"),
    ([["a", 1], ["b", 2]], "Column 0 of X holds 'a'"),
    (X[0], r"1-D.*reshape\(1, -1\)"),
    (FRAME[0], "1-D"),
    (X[:, :, None, None], "4-D.*Reshape"),
    (fdatagrid(np.ones((24, 5, 2, 1)), STEPS), "one-dimensional domain"),
    (sparse.csr_array(X), r"Sparse.*toarray"),
    (X + 1j, "Complex"),
    (np.where(X[1, 4] == X, np.inf, X), "infinity, first at row"),
    (np.vstack([X[:-1], np.full(5, np.nan)]), "row 23 of X is all missing"),
    (X[:0], "empty"),
]


@each_estimator
def test_bad_input_names_its_cause(estimator):
    for data, message in BAD_INPUTS:
        with pytest.raises(ValueError, match=message):
            fit(estimator, data)
    with pytest.raises(ValueError, match=r"(?s)4 features.*CurveInterpolator"):
        output_of(fit(estimator, X), X[:, :4])


def test_ragged_lists():
    with pytest.raises(ValueError, match=r"ragged.*CurveInterpolator"):
        depths_of("gbd", [[1, 2, 3], [1, 2]])


def test_names_take_any_letter_case():
    assert_array_equal(depths_of("cGBD", X), depths_of("cgbd", X))
