"""Compare DepthClassifier with the nearest-neighbour rule on real labelled sets."""

import argparse

import numpy as np
from common import print_header, print_row, read_splits
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from functional_depth import DepthClassifier

SECOND_STAGE = make_pipeline(StandardScaler(), LogisticRegression(max_iter=1000))
CLASSIFIERS = {
    "Default": DepthClassifier(),
    "One nearest neighbour": KNeighborsClassifier(1),
    "Maximum modal depth": DepthClassifier("modal"),
    "DD, logistic": DepthClassifier(classifier=SECOND_STAGE),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help=".npz files, as export_sets.py writes them")
    print_header("Set", *CLASSIFIERS)
    table = []
    for name, X_train, y_train, X_test, y_test in read_splits(
        parser.parse_args().folder
    ):
        fits = (model.fit(X_train, y_train) for model in CLASSIFIERS.values())
        table.append([fitted.score(X_test, y_test) for fitted in fits])
        print_row(name, *table[-1])
    print_row("Mean", *np.mean(table, axis=0))


if __name__ == "__main__":
    main()
