"""Simulate clusters, classes, the tests of groups and the confidence band."""

import time
import warnings
from functools import partial

import numpy as np
from common import clean_curves, print_header, print_row, replicate
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

import functional_depth as fd
from functional_depth import stats

GRID = np.arange(1, 31) / 30
CHANGES = {
    "none (the level)": (0, 1, 1000),
    "shift by 0.5": (0.5, 1, 300),
    "shift by 1": (1, 1, 300),
    "spread x 1.5": (0, 1.5, 300),
    "spread x 2": (0, 2, 300),
}
UNEQUAL = [((10, 40), 1), ((10, 10), 3), ((10, 40), 2), ((5, 15), 2), ((5, 40), 3)]


def cluster(seed, magnitude):
    rng = np.random.default_rng(seed + 10**6)
    groups, odd = np.arange(150) % 3, np.arange(150) < 15
    shapes = np.array([0 * GRID, 6 + 0 * GRID, 8 * np.sin(2 * np.pi * GRID)])
    X = clean_curves(150, 30, seed) + shapes[groups]
    X[odd] += magnitude * rng.choice([-1, 1], (15, 1)) * rng.uniform(1, 2, (15, 1))
    models = (
        fd.DepthClustering(random_state=seed),
        fd.DepthClustering(center="deepest", random_state=seed),
        KMeans(3, n_init=10, random_state=seed),
    )
    return [adjusted_rand_score(groups[~odd], m.fit_predict(X)[~odd]) for m in models]


def cluster_noisy(seed):
    groups, t = np.arange(150) % 3, np.linspace(0, 1, 365)
    X = 0.5 * np.sin(2 * np.pi * (1 + groups[:, None]) * t)
    X += np.random.default_rng(seed).normal(size=X.shape)
    models = (
        fd.DepthClustering(random_state=seed),
        KMeans(3, n_init=10, random_state=seed),
    )
    return [adjusted_rand_score(groups, m.fit_predict(X)) for m in models]


def reject(seed, shift, spread):
    noise = clean_curves(60, 30, seed) - 4 * GRID
    X, Y = noise[:30], shift + spread * noise[30:]
    tests = stats.depth_rank_test, stats.depth_location_test
    return [
        test(X, Y, n_resamples=199, random_state=seed + 1).pvalue <= 0.05
        for test in tests
    ]


def small_group(seed):
    groups = np.repeat([0, 1], [180, 20])
    X = clean_curves(200, 30, seed) + 4 * np.sin(2 * np.pi * np.outer(groups + 1, GRID))
    model = fd.DepthClustering(n_clusters="auto", random_state=seed).fit(X)
    return adjusted_rand_score(groups, model.labels_)


def envelope(seed):
    """Return the level, what is marked inside and outside, and two powers."""
    X, Y = np.split(clean_curves(60, 30, seed), 2)
    stretch = np.arange(30) // 6 == 2
    test = partial(stats.envelope_test, n_resamples=999, random_state=seed + 1)
    level = test(X, Y).pvalue <= 0.05
    marked = test(X[:25] + 1.8 * stretch, Y[:25]).significant
    X[:3], Y[:3] = X[:3] + 25, Y[:3] + 25
    dirty = [(0, 0.2), (1.5, 0.2), (1.5, 0)]
    found = (test(X + s * stretch, Y, trim_fraction=t).pvalue <= 0.05 for s, t in dirty)
    return level, marked[stretch].mean(), marked[~stretch].any(), *found


def envelope_of_unequal(seed, sizes, spread):
    """Tell whether anything is marked, and whether there is a warning."""
    X, Y = np.split(clean_curves(sum(sizes), 30, seed) - 4 * GRID, sizes[:1])
    X *= spread
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = stats.envelope_test(X, Y, n_resamples=999, random_state=seed + 1)
    return result.significant.any(), bool(caught)


def report_smallest_designs():
    """Shift every group by its own gross amount, and then the first group alone."""
    designs = [(sizes, False) for sizes in ((3, 3), (3, 4), (4, 4), (2,) * 3, (3,) * 3)]
    designs += [(sizes, True) for sizes in ((5, 5), (6, 6), (3,) * 3, (4,) * 3)]
    print_header("Curves", "Paired", "Least p-value", "One shifted group is marked")
    for sizes, paired in designs:
        groups = np.split(clean_curves(sum(sizes), 30), np.cumsum(sizes)[:-1])
        all_shifted = [X + 100 * 3**k for k, X in enumerate(groups)]
        with warnings.catch_warnings(action="ignore"):  # of too few relabellings
            least = stats.envelope_test(*all_shifted, paired=paired).pvalue
            one = stats.envelope_test(groups[0] + 100, *groups[1:], paired=paired)
        print_row(sizes, paired, f"1 / {1 / least:.0f}", one.significant.any())


def rare_class(seed):
    """Return the shares found and falsely flagged, without weights and with them."""
    X = clean_curves(1500, 30, seed)
    faulty = np.r_[np.arange(500) < 10, np.arange(1000) < 500]
    X[faulty] += 1.5
    shares = []
    for class_weight in None, "balanced":
        model = fd.DepthClassifier(class_weight=class_weight).fit(X[:500], faulty[:500])
        shares += [flagged.mean() for flagged in np.split(model.predict(X[500:]), 2)]
    return shares


def seconds_to_fit(n_classes, size):
    y = np.arange(n_classes * size) % n_classes
    X = clean_curves(len(y), 100) + clean_curves(n_classes, 100, 1)[y]
    times = []
    for _ in range(3):
        start = time.perf_counter()
        fd.DepthClassifier().fit(X, y)
        times.append(time.perf_counter() - start)
    return min(times)


def cover(seed, model, n):
    curves = fd.datasets.make_contaminated_curves(model, n_samples=n, random_state=seed)
    band = stats.trimmed_mean_band(curves.data, n_resamples=199, random_state=seed + 1)
    holds = (band.lower <= curves.mean) & (curves.mean <= band.upper)
    return holds.all(), np.mean(band.upper - band.lower)


def main():
    print_header("Outliers' size", "Trimmed mean", "Deepest curve", "KMeans")
    for magnitude in 25, 1000:
        scores = replicate(cluster, 50, magnitude).T
        print_row(magnitude, *(f"{s.mean():.3f} (worst {s.min():.2f})" for s in scores))

    print_header("Noisy groups", "Ours", "KMeans")
    print_row("", *replicate(cluster_noisy, 50).mean(axis=0))

    print_header("Groups of 180 and 20, with `n_clusters='auto'`")
    print_row(replicate(small_group, 50).mean())

    titles = "Level", "Stretch marked", "Any mark outside"
    print_header(*titles, "Trimmed level", "Trimmed power", "Untrimmed power")
    print_row(*replicate(envelope, 1000).mean(axis=0))

    print_header("Curves", "First's spread", "Marked", "Warned")
    for sizes, spread in UNEQUAL:
        shares = replicate(envelope_of_unequal, 1000, sizes, spread).mean(axis=0)
        print_row(sizes, spread, *shares)

    report_smallest_designs()

    print_header("10 faults in 500: found", "False", "Found if balanced", "False")
    print_row(*replicate(rare_class, 20).mean(axis=0))

    print_header("Curves in a class", "Time for 48 classes over that for 24")
    for size in 10, 30, 60:
        print_row(size, seconds_to_fit(48, size) / seconds_to_fit(24, size))

    print_header("Change", "Samples", "Rank test", "Location test")
    for name, (shift, spread, count) in CHANGES.items():
        print_row(name, count, *replicate(reject, count, shift, spread).mean(axis=0))

    print_header("Model", "Curves", "Coverage of the 95% band", "Mean width")
    for model, n in (0, 30), (0, 150), (1, 150):
        print_row(model, n, *replicate(cover, 300, model, n).mean(axis=0))


if __name__ == "__main__":
    main()
