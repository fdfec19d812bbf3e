"""Compare the labels of the classic detectors with scikit-fda's."""

import numpy as np
import skfda
from common import print_header, print_row
from skfda.exploratory import outliers

import functional_depth as fd

PAIRS = [
    (fd.FunctionalBoxplot(), outliers.BoxplotOutlierDetector()),
    (fd.Outliergram(), outliers.OutliergramOutlierDetector()),
    (fd.MagnitudeShapeDetector(), outliers.MSPlotOutlierDetector()),
]


def main():
    samples = [
        fd.datasets.make_contaminated_curves(seed % 7, random_state=seed).data
        for seed in range(70)
    ]
    print_header("Detector", "Equal labels")
    for ours, theirs in PAIRS:
        equal = [
            ours.fit_predict(X) == theirs.fit_predict(skfda.FDataGrid(X))
            for X in samples
        ]
        print_row(f"`{type(ours).__name__}`", f"{np.mean(equal):.1%}")


if __name__ == "__main__":
    main()
