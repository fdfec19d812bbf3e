"""Compare DepthClassifier with its peers. Half of each set, of 600 at most, trains."""

import time

import numpy as np
from aeon.classification.convolution_based import MiniRocketClassifier
from common import folders, print_header, print_row, read_sets
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from functional_depth import DepthClassifier

FLAT = FunctionTransformer(lambda X: X.reshape(len(X), -1))
CLASSIFIERS = {
    "Ours": DepthClassifier(),
    "MiniRocket": MiniRocketClassifier(random_state=0),
    "Nearest neighbour": make_pipeline(FLAT, KNeighborsClassifier(1)),
}


def measure(X, y):
    """Yield each one's accuracy, that with a tenth of wrong labels, and its seconds."""
    rng = np.random.default_rng(0)
    train, test = np.array_split(rng.permutation(len(X))[:600], 2)
    classes, y = np.unique(y, return_inverse=True)
    shifts = rng.integers(1, len(classes), len(train)) * (
        np.arange(len(train)) % 10 == 0
    )
    for name, model in CLASSIFIERS.items():
        # MiniRocket needs nine points.
        curves = X.repeat(2, -1) if X.shape[-1] < 9 and name == "MiniRocket" else X
        scores = []
        for labels in (y[train] + shifts) % len(classes), y[train]:
            start = time.perf_counter()  # of the second fit, for which all is compiled
            scores.append(model.fit(curves[train], labels).score(curves[test], y[test]))
        yield scores[1], scores[0], time.perf_counter() - start


def report(folder):
    sets = [(name, X, y) for name, X, y in read_sets(folder) if not np.isnan(X).any()]
    if all(set(y) == {1, -1} for _, _, y in sets):
        return  # faults, not classes
    print_header(folder, *CLASSIFIERS)
    table = []
    for name, X, y in sets:
        table.append(np.array(list(measure(X, y))).T)
        print_row(name, *table[-1][0])
    accuracy, with_wrong_labels, _ = np.mean(table, axis=0)
    print_row("Mean", *accuracy)
    print_row("With a tenth of the labels wrong", *with_wrong_labels)
    seconds = np.array(table)[:, 2]
    totals = seconds.sum(axis=0)
    print_row("Seconds in all", *totals)
    print_row("Their time over ours", *(totals / totals[0]))
    print_row("The same, at worst", *(seconds / seconds[:, :1]).min(axis=0))


if __name__ == "__main__":
    for folder in folders(__doc__):
        report(folder)
