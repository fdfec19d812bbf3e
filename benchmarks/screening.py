"""Compare untuned detectors on real curves, by ROC AUC.

Each is fitted without labels to two thirds of a class, with 5% of odd curves added. It
must then tell the last third from other classes, and from that third with a fault. A
set with the labels 1 and -1 and a split of its own is used as it is.

A folder in which every set has those labels, and no split, holds real faults: 1 is a
normal curve and -1 a faulty one. There the shares of each that are flagged are
measured too.
"""

import warnings

import numpy as np
from aeon.anomaly_detection.collection import ROCKAD
from common import (
    MAX_CURVES,
    draw,
    folders,
    print_best,
    print_header,
    print_row,
    read_files,
    read_sets,
)
from faults import FAULTS
from joblib import Parallel, delayed
from sklearn.base import clone
from sklearn.ensemble import IsolationForest
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import LocalOutlierFactor
from sklearn.pipeline import make_pipeline

import functional_depth as fd

DETECTORS = "Ours", "ROCKAD", "IsolationForest", "LocalOutlierFactor"
N_CLASSES, CLASS_SIZES = 3, range(20, MAX_CURVES + 1)
SENSITIVITIES = 0.25, 0.5, 1, 2, 4


def flat(X):
    return X.reshape(len(X), -1)


def scorers(train):
    """Fit each detector, and return functions that are lower for odder curves."""
    warnings.simplefilter("ignore")  # the peers warn of constant features and copies
    rockad = ROCKAD(random_state=0).fit(train)
    forest = IsolationForest(random_state=0).fit(flat(train))
    factor = LocalOutlierFactor(min(20, len(train) - 1), novelty=True).fit(flat(train))
    return [
        fd.DepthOutlierDetector().fit(train).score_samples,
        lambda X: -rockad.predict(X),
        lambda X: forest.score_samples(flat(X)),
        lambda X: factor.score_samples(flat(X)),
    ]


def aucs(train, clean, *odd_groups):
    """Return a row for each group of odd curves, with a column for each detector."""
    columns = []
    for score in scorers(train):
        usual = score(clean)
        columns.append([])
        for odd in odd_groups:
            truth = np.repeat([1, 0], [len(clean), len(odd)])
            columns[-1].append(roc_auc_score(truth, np.r_[usual, score(odd)]))
    return np.transpose(columns)


def screen(X, y):
    """Return the AUCs against other classes, and against each fault."""
    rng = np.random.default_rng(0)
    order = rng.permutation(len(X))
    X, y = X[order], y[order]
    sizes = {label: (y == label).sum() for label in np.unique(y)}
    largest = sorted(sizes, key=sizes.get, reverse=True)[:N_CLASSES]
    by_class, by_fault = [], None
    for label in (label for label in largest if sizes[label] >= CLASS_SIZES[0]):
        own, others = X[y == label][: CLASS_SIZES[-1]], X[y != label]
        test, train = np.split(own, [len(own) // 3])
        count = max(1, len(train) // 20)
        planted, odd = others[:count], others[count : count + 200]
        by_class.append(aucs(np.concatenate([train, planted]), test, odd)[0])
        if by_fault is None and X.ndim == 2:
            for row, fault in enumerate(rng.choice(FAULTS, count)):
                train[row] = fault(train, rng)[row]
            by_fault = aucs(train, test, *(fault(test, rng) for fault in FAULTS))
    return np.mean(by_class, axis=0) if by_class else None, by_fault


def report(title, rows):
    if rows:
        print_header(title, *DETECTORS)
        for name, row in (rows | {"Mean": np.mean([*rows.values()], axis=0)}).items():
            print_best(name, row)
        n_lost = sum(row[0] < max(row) for row in rows.values())
        print(f"\nA peer is ahead on {n_lost} of {len(rows)}.")


def compare_on_faults(X, y, seed):
    """Return the `detection_rates` of each detector, on one draw of a set."""
    warnings.simplefilter("ignore")
    train, test = draw(y, seed)
    ours = fd.DepthOutlierDetector(contamination="auto")
    aligned = make_pipeline(fd.preprocessing.CurveAligner(), clone(ours))
    whole = fd.preprocessing.CurveInterpolator().fit_transform(X)  # peers take no gaps
    neighbors = LocalOutlierFactor(min(20, len(train) - 1), novelty=True)
    models = [(ours, X), (aligned, X)]
    models += [(m, flat(whole)) for m in (IsolationForest(random_state=0), neighbors)]
    scores = [m.fit(Z[train]).decision_function(Z[test]) for m, Z in models]
    scores.append(-ROCKAD(random_state=0).fit(whole[train]).predict(whole[test]))
    normal = y[test] == 1
    return [detection_rates(normal, s) for s in scores]


def detection_rates(normal, scores):
    """Return the AUC, and the shares flagged of the faulty and the normal curves."""
    flagged = scores < 0
    found, false = flagged[~normal].mean(), flagged[normal].mean()
    return roc_auc_score(normal, scores), found, false


def by_sensitivity(X, y, seed, depth):
    """Return the shares of faulty and of normal curves flagged at each sensitivity."""
    warnings.simplefilter("ignore")
    train, test = draw(y, seed)
    if depth != "auto":
        X = fd.preprocessing.CurveInterpolator().fit_transform(X)
    ours, rows = fd.DepthOutlierDetector(depth, contamination="auto"), []
    for sensitivity in SENSITIVITIES:
        ours.set_params(sensitivity=sensitivity).fit(X[train])
        rows.append(detection_rates(y[test] == 1, ours.decision_function(X[test]))[1:])
    return rows


def report_sensitivities(sets):
    print_header("Found and false, by sensitivity", *SENSITIVITIES)
    for depth in "auto", "neighbor":
        draws = Parallel(n_jobs=-1)(
            delayed(by_sensitivity)(*pair, seed, depth)
            for pair in sets.values()
            for seed in range(5)
        )
        means = np.mean(draws, axis=0)
        print_row(depth, *(f"{found:.0%}, {false:.1%}" for found, false in means))


def report_faults(sets):
    print_header("AUC, found, false", "Ours", "Aligned first", *DETECTORS[2:], "ROCKAD")
    table = {}
    for name, pair in sets.items():
        draws = Parallel(n_jobs=-1)(
            delayed(compare_on_faults)(*pair, seed) for seed in range(5)
        )
        table[name] = np.mean(draws, axis=0)
    for name, row in (table | {"Mean": np.mean([*table.values()], axis=0)}).items():
        cells = (
            f"{auc:.3f}, {found:.0%}, {false:.1%}" for auc, found, false in row[:-1]
        )
        print_row(name, *cells, row[-1, 0])  # ROCKAD has no threshold


def report_folder(folder):
    given = {}
    for name, arrays in read_files(folder):
        if set(arrays.get("y_test", [])) == {1, -1}:
            X, y = arrays["X_test"], arrays["y_test"]
            given[name] = aucs(arrays["X_train"], X[y == 1], X[y == -1])[0]
    report("Given anomalies", given)

    sets = {name: (X, y) for name, X, y in read_sets(folder) if name not in given}
    if sets and all(set(y) == {1, -1} for _, y in sets.values()):
        report_sensitivities(sets)
        report_faults(sets)
        return
    results = Parallel(n_jobs=-1)(delayed(screen)(*pair) for pair in sets.values())
    pairs = zip(sets, results, strict=True)
    report("Other classes", {name: r[0] for name, r in pairs if r[0] is not None})
    tables = [by_fault for _, by_fault in results if by_fault is not None]
    if tables:
        names = (fault.__name__.replace("_", " ") for fault in FAULTS)
        report("Fault", dict(zip(names, np.mean(tables, axis=0), strict=True)))


if __name__ == "__main__":
    for folder in folders(__doc__):
        print(f"\n{folder}")
        report_folder(folder)
