"""Measure how well faults that were put into real curves are repaired and named."""

import faults
import numpy as np
from common import folders, print_header, print_row, read_sets, timed
from scipy.ndimage import median_filter

import functional_depth as fd
from functional_depth.preprocessing import CurveCleaner

LOCAL = (
    faults.spike,
    faults.code,
    faults.dropout,
    faults.stuck,
    faults.noise_burst,
    faults.shelf,
)
WORDS = {
    faults.spike: ["spike"],
    faults.bump: ["bump"],
    faults.step: ["step"],
    faults.drift: ["drifts"],
    faults.noise: ["rougher"],
    faults.hum: ["rougher"],
    faults.gain: ["swings"],
    faults.delay: ["early", "late"],
    faults.stuck: ["stuck"],
    faults.dropout: ["drops out"],
    faults.clipping: ["clipped"],
    faults.smoothing: ["smoother"],
}


def by_deviation(X, center, deviations):
    return np.where(np.abs(X - center) > 3 * 1.4826 * deviations, center, X)


def pointwise(X):
    center = np.median(X, axis=0)
    return by_deviation(X, center, np.median(np.abs(X - center), axis=0))


def hampel(X):
    center = median_filter(X, (1, 11))
    return by_deviation(X, center, median_filter(np.abs(X - center), (1, 11)))


REPAIRS = {
    "`CurveCleaner`": lambda X: CurveCleaner().fit_transform(X),
    "Pointwise median and MAD": pointwise,
    "Hampel filter": hampel,
}


def largest_classes(folder):
    """Yield up to 300 curves of each set's largest class, if they suit."""
    for _, X, y in read_sets(folder):
        labels, counts = np.unique(y, return_counts=True)
        own = X[y == labels[counts.argmax()]]
        if X.ndim == 2 and len(own) >= 50 and 60 <= X.shape[1] <= 600:
            yield np.random.default_rng(0).permutation(own)[:300]


def repair(true):
    """Return each method's overlap, error left and share of clean points changed."""
    rng, dirty, count = np.random.default_rng(0), true.copy(), 2 * len(true) // 5
    for k, fault in enumerate(LOCAL):
        dirty[k : count : len(LOCAL)] = fault(true, rng)[k : count : len(LOCAL)]
    changed, reach = dirty != true, 4 * np.median(true.std(axis=1))
    rows = changed.any(axis=1)
    before = np.linalg.norm((dirty - true).clip(-reach, reach), axis=1)[rows]
    for method in REPAIRS.values():
        found = method(dirty)
        marked, after = found != dirty, np.linalg.norm(found - true, axis=1)[rows]
        overlaps = (marked & changed)[rows].sum(1) / (marked | changed)[rows].sum(1)
        yield overlaps.mean(), (after / before).clip(max=2).mean(), marked[~rows].mean()


def name(X):
    """Return, for each fault, the flagged curves that get its words, and all those."""
    rng, (new, train) = np.random.default_rng(0), np.split(X, [len(X) // 3])
    detector = fd.DepthOutlierDetector().fit(train)
    for fault, words in WORDS.items():
        why = detector.explain(fault(new, rng))
        reasons = why.reason[why.is_outlier]
        yield sum(any(word in r for word in words) for r in reasons), len(reasons)


def report(samples):
    print_header(
        f"{len(samples)} sets", "Overlap", "Error left", "Clean points changed"
    )
    rows = np.mean([list(repair(X)) for X in samples], axis=0)
    for label, (overlap, left, touched) in zip(REPAIRS, rows, strict=True):
        print_row(label, f"{overlap:.2f}", f"{left:.2f}", f"{touched:.2%}")

    right, flagged = np.sum([list(name(X)) for X in samples], axis=0).T
    print_header("Right reasons", *(fault.__name__ for fault in WORDS))
    print_row(
        f"{right.sum() / flagged.sum():.0%}", *(f"{s:.0%}" for s in right / flagged)
    )

    jobs = fd.DepthOutlierDetector().fit_predict, CurveCleaner().fit_transform
    ratios = [np.divide(*(timed(j, X, budget=0.2)[0] for j in jobs)) for X in samples]
    print_header("The detector's time over the cleaner's: median", "Least")
    print_row(f"{np.median(ratios):.1f}x", f"{min(ratios):.1f}x")


if __name__ == "__main__":
    for folder in folders(__doc__):
        if samples := list(largest_classes(folder)):
            print(f"\n{folder}")
            report(samples)
