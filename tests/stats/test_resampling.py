"""The limit on the cost of a whole resampling job."""

import numpy as np
import pytest
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import functional_depth as fd
from functional_depth import stats
from tests.common import curves


@pytest.mark.parametrize(
    "depth",
    [
        "gbd_i",
        fd.EnsembleDepth(["gbd", fd.ResampledDepth("gbd_i", n_splits=2)]),
        make_pipeline(StandardScaler(), fd.ConsecutiveInsideDepth()),
    ],
)
@pytest.mark.parametrize("job", ["band", "test"])
def test_the_limit_counts_the_whole_job(depth, job):
    sample = curves(n=1200, n_points=30).data[200:800]
    options = {"depth": depth, "n_resamples": 10**8}
    function, samples = {
        "band": (stats.trimmed_mean_band, [sample]),
        "test": (stats.depth_rank_test, np.split(sample, 2)),
    }[job]
    with pytest.raises(ValueError, match=r"resamples.*max_core_hours.*n_resamples"):
        function(*samples, **options)
