"""Measure what the default detector finds in simulated curves, and its false alarms."""

import numpy as np
from common import clean_curves, folders, print_header, print_row, read_sets, replicate
from scipy.ndimage import gaussian_filter1d
from scipy.stats import false_discovery_control
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import LocalOutlierFactor

import functional_depth as fd

T = np.linspace(0, 1, 48)
DAY = 0.3 + np.exp(-(((T - 0.3) / 0.07) ** 2)) + 1.5 * np.exp(-(((T - 0.8) / 0.1) ** 2))


def solar_days(rng):
    length = 0.5 + np.cos(np.linspace(0, 2 * np.pi, 500))[:, None] / 6
    light = np.cos(np.pi * (T - 0.5) / length) * (abs(T - 0.5) < length / 2)
    return light * rng.uniform(0.6, 1, (500, 1)) * rng.normal(1, 0.05, (500, 48))


CLEAN = {
    "Model 0": lambda r: clean_curves(500, 48, r),
    "Solar days of 8 to 16 hours": solar_days,
    "Levels spread evenly": lambda r: (
        r.uniform(0, 10, (500, 1)) + r.normal(0, 0.05, (500, 48))
    ),
    "Counts": lambda r: r.poisson(3 * DAY, (500, 48)),
    "Rare counts": lambda r: r.poisson(0.1, (500, 48)),
    "Rounded readings": lambda r: clean_curves(500, 48, r).round(),
    "Two regimes, one to three": lambda r: (
        clean_curves(500, 48, r) + 10 * (np.arange(500) < 125)[:, None]
    ),
    "Lognormal days and points": lambda r: (
        DAY * r.lognormal(0, 0.5, (500, 1)) * r.lognormal(0, 0.5, (500, 48))
    ),
    "Exponentiated Model 0 noise": lambda r: np.exp(clean_curves(500, 48, r) - 4 * T),
    "One lognormal factor of sigma 0.5, hardly any noise": lambda r: (
        DAY * r.lognormal(0, 0.5, (500, 1)) + r.normal(0, 0.01, (500, 48))
    ),
    "The same with sigma 1, and more noise": lambda r: (
        DAY * r.lognormal(0, 1, (500, 1)) + r.normal(0, 0.05, (500, 48))
    ),
    "30 channels": lambda r: clean_curves(15_000, 48, r).reshape(500, 30, 48),
}


def simulate(seed, model):
    curves = fd.datasets.make_contaminated_curves(model, random_state=1000 + seed)
    detector = fd.DepthOutlierDetector(contamination="auto")
    flagged, odd = detector.fit_predict(curves.data) == -1, curves.target == -1
    location = fd.DepthTrimmedMean().fit(curves.data).location_
    return (
        roc_auc_score(curves.target, detector.depths_) if model else np.nan,
        flagged[odd].mean() if model else np.nan,
        flagged[~odd].mean(),
        np.mean((location - curves.mean) ** 2),
    )


def false_alarms(seed, kind):
    X = CLEAN[kind](np.random.default_rng(seed))
    models = fd.DepthOutlierDetector(contamination="auto"), fd.MagnitudeShapeDetector()
    return [(model.fit_predict(X) == -1).mean() for model in models]


# Each takes the curves to replace and a generator, and returns the odd group.
GROUPS = {
    "Zeros": lambda X, rng: np.zeros(X.shape),
    "Nearly zero": lambda X, rng: rng.uniform(0, 0.01, X.shape),
    "Tight and far": lambda X, rng: 15 + X / 10,
}


def group_found(seed, group, kind, share):
    """Return the share flagged of a group that is this share of the sample."""
    rng = np.random.default_rng(seed)
    X, count = CLEAN[kind](rng), round(500 * share)
    X[:count] = GROUPS[group](X[:count], rng)
    labels = fd.DepthOutlierDetector(contamination="auto").fit_predict(X)
    return (labels[:count] == -1).mean()


def report_groups():
    shares = 0.05, 0.1, 0.15, 0.25
    cases = [
        ("Zeros", "Lognormal days and points"),
        ("Zeros", "Solar days of 8 to 16 hours"),
        ("Nearly zero", "Lognormal days and points"),
        ("Nearly zero", "Solar days of 8 to 16 hours"),
        ("Tight and far", "Model 0"),
    ]
    print_header("Found of a group", "Among", *(f"{s:.0%}" for s in shares))
    for group, kind in cases:
        found = (replicate(group_found, 30, group, kind, s).mean() for s in shares)
        print_row(group, kind, *(f"{share:.0%}" for share in found))


def among_recipes(seed, n_recipes, n):
    """Return the shares flagged of new shapes and of known ones, by us and a peer."""
    rng = np.random.default_rng(seed)
    shapes = 10 * gaussian_filter1d(rng.normal(size=(n_recipes + 50, 100)), 6)
    recipes = np.arange(n + 200) % n_recipes, n_recipes + np.arange(50)
    known, unseen = (shapes[k] + rng.normal(0, 0.1, (len(k), 100)) for k in recipes)
    ours = fd.DepthOutlierDetector(contamination="auto")
    models = ours.fit(known[:n]), LocalOutlierFactor(10, novelty=True).fit(known[:n])
    return [[(m.predict(X) == -1).mean() for X in (unseen, known[n:])] for m in models]


def report_recipes():
    print_header("Recipes", "Curves", "Found, false", "LocalOutlierFactor(10)")
    for sizes in (
        (5, 100),
        (10, 150),
        (40, 150),
        (40, 400),
        (40, 4000),
        (80, 4000),
        (200, 4000),
    ):
        shares = replicate(among_recipes, 10, *sizes).mean(axis=0)
        print_row(*sizes, *(f"{found:.0%}, {false:.1%}" for found, false in shares))


def discoveries(seed):
    train, new = np.split(clean_curves(1200, 30, seed), [1000])
    new[:20] += 4
    p_values = fd.DepthOutlierDetector().fit(train).p_values(new)
    flagged = false_discovery_control(p_values) <= 0.1
    return flagged[20:].sum() / max(1, flagged.sum()), flagged[:20].mean()


def small_p_values(seed, shape):
    n, *rest = shape
    X = clean_curves((n + 100) * rest[0], rest[1], seed).reshape(-1, *rest)
    return (fd.DepthOutlierDetector().fit(X[:n]).p_values(X[n:]) <= 0.1).mean()


def few_curves(seed, X, y, n):
    """Return the share flagged of the rest of each class, after a fit to n of it."""
    rng = np.random.default_rng(seed)
    detector = fd.DepthOutlierDetector(contamination="auto")
    classes = [rng.permutation(X[y == label]) for label in np.unique(y)]
    shares = [
        (detector.fit(Z[:n]).predict(Z[n:200]) < 0).mean()
        for Z in classes
        if len(Z) >= n + 5
    ]
    return np.mean(shares) if shares else np.nan


def report_few_curves():
    shapes = (30, 30, 24), (50, 30, 100), (100, 1, 50)
    print_header("Clean curves with p <= 0.1, after", *shapes)
    print_row("", *(f"{replicate(small_p_values, 60, s).mean():.1%}" for s in shapes))
    for folder in folders(__doc__):
        sets = [
            (X, y) for _, X, y in read_sets(folder) if X.ndim == 3 and set(y) != {1, -1}
        ]
        if sets:
            print_header(f"False alarms in {folder}, after", 10, 20, 60)
            shares = (
                [replicate(few_curves, 4, *s, n) for s in sets] for n in (10, 20, 60)
            )
            print_row("", *(f"{np.nanmean(share):.1%}" for share in shares))


def main():
    report_few_curves()
    print_header("Model", "ROC AUC", "Found", "False alarms", "Trimmed mean's error")
    for model in range(7):
        auc, found, false, error = replicate(simulate, 400, model).mean(axis=0)
        cells = f"{auc:.4f}", f"{found:.1%}", f"{false:.2%}", f"{error:.4f}"
        print_row(model, *("" if "nan" in cell else cell for cell in cells))

    print_header("500 clean curves", "The default's false alarms", "The MS-plot's")
    for kind in CLEAN:
        shares = replicate(false_alarms, 30, kind).mean(axis=0)
        print_row(kind, *(f"{share:.1%}" for share in shares))

    report_groups()
    report_recipes()

    print_header("False discoveries at a rate of 10%", "Found")
    print_row(*(f"{share:.1%}" for share in replicate(discoveries, 300).mean(axis=0)))


if __name__ == "__main__":
    main()
