"""Compare the default detector with scikit-learn's, on simulated and real curves."""

import argparse
from collections import defaultdict

import numpy as np
from common import (
    clean_curves,
    duration,
    print_header,
    print_row,
    read_sets,
    replicate,
    timed,
)
from sklearn.ensemble import IsolationForest
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import LocalOutlierFactor
from sklearn.svm import OneClassSVM

import functional_depth as fd

RIVALS = ["IsolationForest", "LocalOutlierFactor", "OneClassSVM"]


def simulate(seed, model):
    curves = fd.datasets.make_contaminated_curves(model, random_state=1000 + seed)
    detector = fd.DepthOutlierDetector(contamination="auto")
    flagged, odd = detector.fit_predict(curves.data) == -1, curves.target == -1
    location = fd.DepthTrimmedMean().fit(curves.data).location_
    return (
        roc_auc_score(curves.target, detector.depths_) if model else np.nan,
        np.mean((location - curves.mean) ** 2),
        flagged[odd].mean() if model else np.nan,
        flagged[~odd].mean(),
    )


def report_models():
    print_header("Model", "ROC AUC", "Trimmed mean's error", "Found", "False alarms")
    for model in range(7):
        auc, error, found, false = replicate(simulate, 1000, model).mean(axis=0)
        cells = f"{auc:.4f}", f"{error:.4f}", f"{found:.1%}", f"{false:.2%}"
        print_row(model, *("-" if "nan" in cell else cell for cell in cells))


def report_speed():
    print_header("`fit_predict`", "Ours", "IsolationForest", "Ours over theirs")
    for n in 100_000, 400_000:
        X = clean_curves(n, 100)
        ours = timed(fd.DepthOutlierDetector().fit_predict, X, budget=8)[0]
        theirs = timed(IsolationForest(random_state=0).fit_predict, X)[0]
        print_row(
            f"{n:,} x 100", duration(ours), duration(theirs), f"{ours / theirs:.1f}x"
        )


def aucs(X_train, X_test, y_test):
    def auc(model):
        return roc_auc_score(y_test, model.fit(X_train).score_samples(X_test))

    return (
        auc(fd.DepthOutlierDetector()),
        np.mean([auc(IsolationForest(random_state=seed)) for seed in range(5)]),
        auc(LocalOutlierFactor(min(20, len(X_train) - 1), novelty=True)),
        auc(OneClassSVM()),
    )


def report_sets(folder):
    results = defaultdict(list)
    for name, X_train, _, X_test, y_test in read_sets(folder):
        # Problems made from one set, named set-class, count once together.
        results[name.split("-")[0]].append(aucs(X_train, X_test, y_test))
    table = {name: np.mean(rows, axis=0) for name, rows in results.items()}
    table["Mean"] = np.mean(list(table.values()), axis=0)
    print_header("Set", "Ours", *RIVALS)
    for name, row in table.items():
        print_row(name, *(f"**{v:.3f}**" if v == row.max() else v for v in row))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folders",
        nargs="*",
        help=".npz files of X_train, y_train, X_test and y_test (-1 for anomalies); "
        "without a folder, the paper's models are used",
    )
    folders = parser.parse_args().folders
    for folder in folders:
        report_sets(folder)
    if not folders:
        report_models()
        report_speed()


if __name__ == "__main__":
    main()
