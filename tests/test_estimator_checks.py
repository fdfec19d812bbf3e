import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.utils.estimator_checks import parametrize_with_checks

import functional_depth as fd
from tests.common import IGNORE_TIES, all_estimators

VARIANTS = [
    fd.BandDepth(max_band_size=3),
    fd.DepthClassifier("gbd", classifier=LogisticRegression()),
    fd.DepthOutlierDetector("gbd"),
    fd.DepthTrimmedMean("gbd", n_rounds=2),
]


def expected_failures(estimator):
    if not isinstance(estimator, fd.FunctionalBoxplot):
        return {}
    reason = (
        "The check wants an outlier among three Gaussian blobs, but the fences span "
        "four times the range of the deepest half, and so hold every point."
    )
    return dict.fromkeys(["check_outliers_fit_predict", "check_outliers_train"], reason)


@pytest.mark.filterwarnings(IGNORE_TIES)
@parametrize_with_checks(
    all_estimators() + VARIANTS, expected_failed_checks=expected_failures
)
def test_scikit_learn_conventions(estimator, check):
    check(estimator)
