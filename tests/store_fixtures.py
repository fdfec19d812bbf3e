"""Store a pickle of each estimator that has none in the current format.

Run it as ``python -m tests.store_fixtures``. A stored file is never replaced: it stands
for what users have on disk.
"""

import pickle
from pathlib import Path

from functional_depth._storage import FORMAT_VERSION
from tests.common import all_estimators, curves, labels_for, name_of, output_of

FIXTURES = Path(__file__).parent / "fixtures"
CURRENT = FIXTURES / f"format_{FORMAT_VERSION}"


def fitted_case(estimator):
    """Return the fitted estimator, some queries and its output for them."""
    X = curves(1, n=30, n_points=5).data
    estimator.fit(X[:24], labels_for(estimator, 24))
    return estimator, X[20:], output_of(estimator, X[20:])


if __name__ == "__main__":
    CURRENT.mkdir(parents=True, exist_ok=True)
    for estimator in all_estimators():
        path = CURRENT / f"{name_of(estimator)}.pkl"
        if not path.exists():
            path.write_bytes(pickle.dumps(fitted_case(estimator), protocol=4))
