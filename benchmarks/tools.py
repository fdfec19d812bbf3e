"""Time alignment, the elastic depth and the envelope test beside their yardsticks."""

import numpy as np
from common import (
    clean_curves,
    duration,
    fit_and_score,
    folders,
    print_header,
    print_row,
    read_sets,
    timed,
)
from fdars import alignment

import functional_depth as fd


def compare(label, ours, theirs):
    ours()
    a, b = timed(ours, at_least=3)[0], timed(theirs)[0]
    print_row(label, duration(a), duration(b), f"{b / a:.3g}x")


def main():
    sets = [(name, X) for f in folders(__doc__) for name, X, _ in read_sets(f)]
    name, X = min(sets, key=lambda pair: abs(pair[1][0].size - 135))
    X, grid = X[:60], np.linspace(0, 1, X.shape[1])
    print_header(f"{name}, 60 x {len(grid)}", "Ours", "Theirs", "Theirs over ours")
    for stiffness in "auto", 1:
        aligner = fd.preprocessing.CurveAligner(stiffness=stiffness, n_jobs=-1)
        compare(
            f"`CurveAligner(stiffness={stiffness!r})`, and fdars's `karcher_mean`",
            lambda aligner=aligner: aligner.fit_transform(X),
            lambda: alignment.karcher_mean(X, grid),
        )
    compare(
        "`ElasticDepth`, and fdars's `elastic_depth`",
        lambda: fit_and_score(fd.ElasticDepth(n_jobs=-1), X),
        lambda: alignment.elastic_depth(X, grid),
    )

    curves, signs = clean_curves(200, 500), np.sign(clean_curves(200, 5000))
    print_header(
        "4,999 permutations of 200 x 500", "Ours", "Theirs", "Theirs over ours"
    )
    compare(
        "`envelope_test`, and NumPy's product and `argsort` alone",
        lambda: fd.stats.envelope_test(curves[:100], curves[100:]),
        lambda: np.argsort(curves.T @ signs),
    )


if __name__ == "__main__":
    main()
