"""Compare PredictionBand with fdars's conformal band and with a plain envelope."""

from itertools import product

import numpy as np
from common import (
    clean_curves,
    folders,
    geometric_mean,
    print_header,
    print_row,
    read_sets,
    rough_curves,
)
from fdars.tolerance import conformal_prediction_band

import functional_depth as fd

T = np.arange(1, 61) / 60
COLUMNS = "Holds", "fdars's holds", "The envelope holds", "Width over fdars's"


def noise(n, rng):
    return clean_curves(n, len(T), rng) - 4 * T


def epidemics(n, rng):
    times, heights = rng.normal(0.5, 0.08, (n, 1)), rng.lognormal(0, 0.3, (n, 1))
    return heights * np.exp(-(((T - times) / 0.1) ** 2))


KINDS = {
    "Smooth": lambda n, rng: 4 * T + noise(n, rng),
    "Rough": lambda n, rng: rough_curves(n, len(T), rng),
    "Widening": lambda n, rng: (0.2 + 2 * T) * noise(n, rng),
    "Lognormal": lambda n, rng: np.exp(noise(n, rng)),
    "Epidemic peaks": epidemics,
}


def trial(X, n, seed):
    """Fit to the first n curves, and return the shares held and the two mean widths."""
    train, new = X[:n], X[n:]
    ours = fd.PredictionBand(random_state=seed).fit(train)
    theirs = conformal_prediction_band(train, 0.9, seed=seed)
    bands = [
        (ours.lower_, ours.upper_),
        (theirs["lower"], theirs["upper"]),
        fd.FunctionalBoxplot(levels=[0.9]).fit(train).central_envelopes_[0],
    ]
    held = [((low <= new) & (new <= high)).all(axis=1).mean() for low, high in bands]
    return *held, *(np.mean(high - low) for low, high in bands[:2])


def report(title, cases):
    print_header(title, "Curves", *COLUMNS)
    ratios = []
    for name, n, samples in cases:
        trials = np.array([trial(X, n, seed) for seed, X in enumerate(samples)])
        ours, *held, width, their_width = trials.mean(axis=0)
        error = trials[:, 0].std() / np.sqrt(len(trials))
        ratios.append(width / their_width)
        print_row(name, n, f"{ours:.3f} ± {error:.3f}", *held, f"{ratios[-1]:.2f}")
    print_row("Geometric mean", *[""] * 4, f"{geometric_mean(ratios):.2f}")


def simulated(rng):
    for kind, n in product(KINDS, (50, 500)):
        yield kind, n, (KINDS[kind](n + 500, rng) for _ in range(500))


def real(folder, rng):
    for name, X, _ in read_sets(folder):
        X = np.nan_to_num(X)
        yield name, min(100, len(X) // 2), (rng.permutation(X) for _ in range(300))


if __name__ == "__main__":
    report("Kind", simulated(np.random.default_rng(0)))
    for folder in folders(__doc__):
        report("Set", real(folder, np.random.default_rng(0)))
