"""What a table's header shows to be wrong with it."""

from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.base import clone

import functional_depth as fd
from functional_depth import plotting, stats
from functional_depth.preprocessing import CurveInterpolator, curves_from_long
from tests.common import IGNORE_TIES, all_estimators, curves, labels_for, name_of
from tests.validation.csv_files import each_reader, read, table

pytestmark = pytest.mark.filterwarnings(IGNORE_TIES)
MONTHS = "JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC"


@each_reader
@pytest.mark.parametrize(
    ("header", "odd"),
    [
        ("900,902,904,906,Brix", "'Brix'"),
        (f"YEAR,{MONTHS}", "'YEAR'"),
        ("batch,h1,h2,h3,h4,total", "'batch' and column 'total'"),
        ("00:00,00:30,kWh,01:00,01:30", "'kWh'"),
    ],
)
def test_a_label_that_breaks_the_pattern_is_named(reader, header, odd):
    with pytest.warns(UserWarning, match=f"Column {odd} will be taken.*index"):
        fd.GeneralizedBandDepth().fit(table(header, reader))


@pytest.mark.parametrize("estimator", all_estimators(), ids=name_of)
def test_every_estimator_warns_of_an_odd_column(estimator):
    with pytest.warns(UserWarning, match="'Brix'"):
        clone(estimator).fit(table("900,902,904,906,Brix"), labels_for(estimator, 24))


def test_functions_and_plots_warn_of_an_odd_column():
    frame = table("900,902,904,906,Brix")
    for use in (
        lambda: stats.depth_rank_test(frame, frame, n_resamples=1),
        lambda: stats.trimmed_mean_band(frame, n_resamples=2),
        lambda: plotting.DepthDisplay.from_estimator("gbd", frame),
    ):
        with pytest.warns(UserWarning, match="'Brix'"):
            use()


@each_reader
@pytest.mark.parametrize(
    "header",
    [MONTHS, "a,b,c,d", "t0,t1,t2,t10", "-1,-0.5,0,0.5,1e3", "1st,2nd,3rd,4th,5th"],
)
def test_a_clean_table_stays_silent(reader, header, recwarn):
    fd.DepthTrimmedMean().fit(table(header, reader))
    assert not recwarn


@pytest.mark.parametrize(
    "reader", [pd.read_csv, pl.read_csv, partial(pd.read_csv, index_col=0)]
)
@pytest.mark.parametrize("separator", [";", "\t", " "])
def test_a_wrong_separator_gets_a_short_message(reader, separator):
    lines = np.vstack([900 + np.arange(400), curves(n_points=400).data]).astype(str)
    frame = read(reader, "\n".join(map(separator.join, lines)))
    for use in (
        fd.DepthOutlierDetector().fit,
        CurveInterpolator().fit,
        lambda f: curves_from_long(f, curve="a", time="b", value="c"),
    ):
        with pytest.raises(ValueError, match="sep") as error:
            use(frame)
        assert len(str(error.value)) < 300
