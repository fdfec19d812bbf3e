"""Compare the classic tools with those of scikit-fda and fdars."""

import fdars
import numpy as np
import skfda
from common import clean_curves, duration, fit_and_score, print_header, print_row, timed
from scipy.stats import spearmanr
from skfda.exploratory import depth, outliers

import functional_depth as fd

PAIRS = [
    (fd.FunctionalBoxplot(), outliers.BoxplotOutlierDetector()),
    (fd.Outliergram(), outliers.OutliergramOutlierDetector()),
    (fd.MagnitudeShapeDetector(), outliers.MSPlotOutlierDetector()),
]


def report_labels():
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


def report_channels():
    """Compare by channels: scikit-fda's depths of vectors take one dimension."""
    X = clean_curves(90, 30).reshape(30, 3, 30)
    simplicial = depth.multivariate.SimplicialDepth()
    pairs = {
        "BD, the mean over three channels": (
            fit_and_score(
                fd.BandDepth(), skfda.FDataGrid(X.transpose(0, 2, 1), range(30))
            ),
            [depth.BandDepth()(skfda.FDataGrid(X[:, c])) for c in range(3)],
        ),
        "Integrated simplicial depth of one channel": (
            fit_and_score(fd.IntegratedDepth("simplicial"), X[:, :1]),
            [simplicial(values[:, None]) for values in X[:, 0].T],
        ),
    }
    print_header("Beside scikit-fda", "Largest difference")
    for name, (ours, terms) in pairs.items():
        print_row(name, f"{np.abs(ours - np.mean(terms, axis=0)).max():.0e}")


def muod_indices(X):
    model = fd.MUOD().fit(X)
    return np.array([model.magnitude_, model.amplitude_, model.shape_])


def fdars_muod_indices(X):
    found = fdars.outliers.muod(X)
    return np.array([found[f"{k}_index"] for k in ("magnitude", "amplitude", "shape")])


def report_tools():
    X = clean_curves(5000, 100)
    tools = {
        "Total variation depth": (
            lambda: fit_and_score(fd.TotalVariationDepth(), X),
            lambda: fdars.depth.functional_depth(X, method="total_variation"),
        ),
        "MUOD's indices": (lambda: muod_indices(X), lambda: fdars_muod_indices(X)),
    }
    titles = "Ours", "fdars", "Theirs over ours", "Largest difference", "Spearman"
    print_header("5,000 x 100", *titles)
    for name, pair in tools.items():
        (ours, a), (theirs, b) = (timed(tool, at_least=2) for tool in pair)
        rows = zip(np.atleast_2d(a), np.atleast_2d(b), strict=True)
        ranks = ", ".join(f"{spearmanr(*row).statistic:.3f}" for row in rows)
        gap = f"{np.abs(a - b).max():.0e}"
        ratio = f"{theirs / ours:.2f}x"
        print_row(name, duration(ours), duration(theirs), ratio, gap, ranks)


def report_skewed():
    trend = 4 * np.arange(1, 31) / 30
    samples = [np.exp(clean_curves(500, 30, seed) - trend) for seed in range(50)]
    large = np.exp(clean_curves(5000, 30) - trend)
    counters = {
        "fdars": lambda X: len(fdars.depth.functional_boxplot(X)["outliers"]),
        "Ours": lambda X: (fd.FunctionalBoxplot().fit_predict(X) == -1).sum(),
        "Ours, `skew_adjusted=True`": lambda X: (
            fd.FunctionalBoxplot(skew_adjusted=True).fit_predict(X) == -1
        ).sum(),
    }
    titles = (
        "Flagged of 500 clean lognormal curves",
        "Time for 5,000",
        "fdars's over it",
    )
    print_header("Boxplot", *titles)
    seconds = {  # a first call may wait for the compiler
        name: timed(count, large, at_least=2)[0] for name, count in counters.items()
    }
    for name, count in counters.items():
        share = np.mean([count(X) for X in samples]) / 500
        ratio = seconds["fdars"] / seconds[name]
        print_row(name, f"{share:.1%}", duration(seconds[name]), f"{ratio:.2f}x")


if __name__ == "__main__":
    report_labels()
    report_channels()
    report_tools()
    report_skewed()
