"""A bad parameter is named."""

import numpy as np
import pytest

import functional_depth as fd
from tests.validation.forms import X


@pytest.mark.parametrize(
    ("estimator", "message"),
    [
        (fd.DepthTrimmedMean("gdb"), "Unknown depth 'gdb'.*'gbd'.*'linf'"),
        (fd.DepthTrimmedMean(fd.BandDepth), r"write BandDepth\(\)"),
        (fd.DepthTrimmedMean(trim_fraction=1), r"trim_fraction .* \[0, 1\)"),
        (fd.DepthTrimmedMean(trim_fraction=np.nan), "trim_fraction"),
        (fd.DepthTrimmedMean(n_rounds=0), "n_rounds"),
        (fd.DepthOutlierDetector(contamination=0.6), "contamination"),
        (fd.DepthOutlierDetector(contamination="some"), "unless 'auto'"),
        (fd.DepthOutlierDetector(fd.BandDepth(max_band_size=24)), "at least 25 curves"),
        (fd.BandDepth(max_band_size=1), "max_band_size"),
        (fd.BandDepth(max_band_size=2.5), "max_band_size"),
        (fd.BandDepth(max_band_size=25), "at least 25 curves"),
        (fd.BandDepth(n_jobs=0), "n_jobs"),
        (fd.BandDepth(max_core_hours=0), "max_core_hours"),
        (fd.ResampledDepth(n_splits=0), "n_splits"),
        (fd.ResampledDepth(max_samples=0.5), "max_samples"),
        (fd.ResampledDepth(random_state="a"), "random_state"),
        (fd.ModalDepth(bandwidth=0), "bandwidth"),
        (fd.NeighborDepth(n_neighbors=1.5), "n_neighbors"),
        (fd.FunctionalBoxplot(levels=0.5), "levels"),
        (fd.DepthClustering(center="mode"), "'trimmed_mean', 'deepest'"),
        (fd.preprocessing.FourierSmoother(n_basis=4), "odd"),
    ],
)
def test_bad_parameters(estimator, message):
    with pytest.raises(ValueError, match=message):
        estimator.fit(X)
