"""Store a pickle of each estimator that has none in the current format.

Run it as ``python -m tests.store_fixtures``. A stored file is never replaced: it stands
for what users have on disk.
"""

import datetime
import pickle
from pathlib import Path

import numpy as np

from functional_depth import DepthOutlierDetector
from functional_depth._storage import FORMAT_VERSION
from tests.common import all_estimators, curves, labels_for, name_of, output_of

FIXTURES = Path(__file__).parent / "fixtures"
CURRENT = FIXTURES / f"format_{FORMAT_VERSION}"


def fitted_case(estimator):
    """Return the fitted estimator, some queries and its output for them."""
    X = curves(1, n=30, n_points=5).data
    estimator.fit(X[:24], labels_for(estimator, 24))
    return estimator, X[20:], output_of(estimator, X[20:])


def context_case():
    """Return a detector that uses each kind of context, queries and their scores."""
    rng = np.random.default_rng(0)
    days = np.sort(rng.choice(1000, 100, replace=False))
    X = rng.normal(size=(100, 2, 5))
    X[:, 0] += 5 * X[:, 1] + (9 * (days % 7) + 9 * np.sin(days / 58))[:, None]
    X[days % 7 == 0, 0] = 0
    dates = [datetime.date(2024, 1, 1) + datetime.timedelta(int(day)) for day in days]
    pairs = list(zip(dates, X, strict=True))
    detector = DepthOutlierDetector(context=["weekday", "season", 1])
    detector.fit(dict(pairs[:80]))
    queries = dict(pairs[1::2])
    return detector, queries, {"score_samples": detector.score_samples(queries)}


if __name__ == "__main__":
    CURRENT.mkdir(parents=True, exist_ok=True)
    for estimator in all_estimators():
        path = CURRENT / f"{name_of(estimator)}.pkl"
        if not path.exists():
            path.write_bytes(pickle.dumps(fitted_case(estimator), protocol=4))
    path = CURRENT / "variants" / "detector_context.pkl"
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(pickle.dumps(context_case(), protocol=4))
