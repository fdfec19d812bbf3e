import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.utils.estimator_checks import parametrize_with_checks

import functional_depth as fd
from tests.common import IGNORE_TIES, all_estimators

VARIANTS = [
    fd.BandDepth(max_band_size=3),
    fd.DepthClassifier("gbd"),
    fd.DepthClassifier("gbd", classifier=LogisticRegression()),
    fd.DepthOutlierDetector("gbd"),
    fd.DepthTrimmedMean("gbd", n_rounds=2),
]


def expected_failures(estimator):
    reason = {
        fd.FunctionalBoxplot: "The check wants an outlier among three Gaussian blobs, "
        "but the fences span four times the range of the deepest half, and so hold "
        "every point.",
        fd.MUOD: "The check wants an outlier among three equal Gaussian blobs in two "
        "dimensions. All correlations are then 1 or -1, and each index's quartiles lie "
        "in different blobs, so that its cutoff is beyond every point.",
    }.get(type(estimator))
    if reason is None:
        return {}
    return dict.fromkeys(["check_outliers_fit_predict", "check_outliers_train"], reason)


# The checks pass classes as y, which can look like PyOD's labels, and are no verdicts.
@pytest.mark.filterwarnings("ignore:y has zeros and a few ones")
@pytest.mark.filterwarnings("ignore:y has zeros and ones and no -1")
@pytest.mark.filterwarnings("ignore:y is ignored")
@pytest.mark.filterwarnings(IGNORE_TIES)
@parametrize_with_checks(
    all_estimators() + VARIANTS, expected_failed_checks=expected_failures
)
def test_scikit_learn_conventions(estimator, check):
    check(estimator)
