"""Find real faults in cycles of unequal length: padded or stretched, with durations.

The sets are those of real faults that have NaN after a curve's end. The detector is
fitted to every other normal curve, and judges the rest.
"""

import warnings

import numpy as np
from common import folders, print_header, print_row, read_files
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import CurveInterpolator

WAYS = "constant", "nan", "stretched"


def as_runs(X):
    X = X.reshape(len(X), -1, X.shape[-1])
    lengths = X.shape[2] - np.isnan(X).all(axis=1)[:, ::-1].argmin(axis=1)
    return [curve[:, :length] for curve, length in zip(X, lengths, strict=True)]


def judge(runs, y, way, duration):
    """Return the ROC AUC, the share found and the share of false alarms."""
    ends = "constant"
    if way != "stretched":
        runs, ends = [(np.arange(run.shape[1]), run) for run in runs], way
    train = np.flatnonzero(y == 1)[::2]
    test = np.delete(np.arange(len(y)), train)
    screen = make_pipeline(
        CurveInterpolator(ends=ends, duration=duration),
        fd.DepthOutlierDetector(contamination="auto"),
    )
    screen.fit([runs[row] for row in train])
    margins, truth = screen.decision_function([runs[row] for row in test]), y[test]
    found, false = ((margins[truth == label] < 0).mean() for label in (-1, 1))
    return f"{roc_auc_score(truth, margins):.3f}, {found:.0%}, {false:.1%}"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print_header("AUC, found, false", "Duration", *WAYS)
    for folder in folders(__doc__):
        for name, arrays in read_files(folder):
            if set(np.unique(arrays.get("y", []))) != {-1, 1}:
                continue
            runs = as_runs(arrays["X"])
            if len({run.shape for run in runs}) > 1:
                for duration in False, True:
                    cells = (judge(runs, arrays["y"], way, duration) for way in WAYS)
                    print_row(name, "with" if duration else "without", *cells)
