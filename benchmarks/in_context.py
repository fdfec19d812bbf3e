"""Find real odd curves with and without what is known of them.

Each file holds ``X`` and ``y`` in the order of recording, and an array for each thing
that is known of a curve. One named ``date`` gives the weekday and the season. Files
with nothing else than curves and labels are skipped.

The detector is fitted to the first half, of which at most 5% are odd, and judges the
second. A second table has the time with context over that without.
"""

import warnings

import numpy as np
import pandas as pd
from common import clean_curves, folders, print_header, print_row, read_files, timed
from sklearn.metrics import roc_auc_score

import functional_depth as fd

NOT_CONTEXT = "X", "y", "X_train", "y_train", "X_test", "y_test"
SIZES = 100, 1000, 10_000, 100_000


def as_frame(X, known):
    """Return curves with what is known as their index, and the names of that."""
    columns = None
    if X.ndim == 3:
        axes = map(range, X.shape[1:])
        columns = pd.MultiIndex.from_product(axes, names=["channel", None])
    index = pd.MultiIndex.from_frame(pd.DataFrame(known))
    names = [name for name in known if name != "date"]
    names += ["weekday", "season"] if "date" in known else []
    return pd.DataFrame(X.reshape(len(X), -1), index, columns), names


def judge(frame, y, context):
    """Return the ROC AUC, the share found and the share of false alarms."""
    half = len(y) // 2
    left_out = np.flatnonzero(y[:half] == -1)[half // 20 :]
    detector = fd.DepthOutlierDetector(contamination="auto", context=context)
    detector.fit(frame.iloc[np.delete(np.arange(half), left_out)])
    margins, truth = detector.decision_function(frame.iloc[half:]), y[half:]
    found, false = ((margins[truth == label] < 0).mean() for label in (-1, 1))
    return roc_auc_score(truth, margins), found, false


def report(folder):
    table = {}
    for name, arrays in read_files(folder):
        known = {key: x for key, x in arrays.items() if key not in NOT_CONTEXT}
        if known:
            frame, names = as_frame(arrays["X"], known)
            table[name] = [judge(frame, arrays["y"], way) for way in (None, names)]
    if table:
        table["Mean"] = np.mean(list(table.values()), axis=0)
        print_header("AUC, found, false", "Without context", "With")
        for name, row in table.items():
            print_row(name, *(f"{a:.3f}, {found:.1%}, {f:.1%}" for a, found, f in row))


def time_ratios(n_curves, context):
    """Time fit and predict on curves that depend on all of their context."""
    rng = np.random.default_rng(0)
    dates = pd.to_datetime(rng.integers(0, 1000, 2 * n_curves), unit="D")
    product, load = rng.integers(0, 30, len(dates)), rng.normal(size=len(dates))
    level = dates.day_of_week + 3 * np.sin(dates.day_of_year / 58) + product + 3 * load
    X = clean_curves(len(dates), 100) + level.to_numpy()[:, None]
    frame, _ = as_frame(
        X, {"date": dates, "product": product.astype(str), "load": load}
    )
    past, new = frame.iloc[:n_curves], frame.iloc[n_curves:]
    detectors = fd.DepthOutlierDetector(), fd.DepthOutlierDetector(context=context)

    def times(detector):
        calls = (detector.fit, past), (detector.predict, new)
        return [timed(*call, budget=0.2)[0] for call in calls]

    # In turns, as the machine's speed wanders.
    without, with_context = np.min([list(map(times, detectors)) for _ in range(5)], 0)
    return with_context / without


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # of short years and rare products
    for folder in folders(__doc__):
        report(folder)
    print_header("fit, predict: over the time without context", *SIZES)
    for context in "product", ["weekday", "season"], ["product", "weekday", "load"]:
        ratios = (time_ratios(n, context) for n in SIZES)
        print_row(context, *(f"{fit:.1f}, {predict:.1f}" for fit, predict in ratios))
