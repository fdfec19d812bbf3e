"""Recompute Table 1 of López-Pintado and Jörnsten (2007) beside the published one."""

import numpy as np
from common import print_header, print_row, replicate
from sklearn.metrics import roc_auc_score

import functional_depth as fd

REPLICATIONS = 200
DEPTHS = {
    "BD2": "bd",
    "BD3": "bd3",
    "cBD": "cbd",
    "GBD": "gbd",
    "cGBD": "cgbd",
    "GBD_I": "gbd_i",
    "GBD_O": "gbd_o",
}
METHODS = ["Mean", *DEPTHS]
MODELS = [f"M{model}" for model in range(7)]

# Rows follow METHODS, and columns the models.
PUBLISHED_MEANS = np.array([
    [0.002, 6.600, 0.463, 0.204, 0.036, 0.063, 0.012],
    [0.007, 4.864, 0.286, 0.204, 0.021, 0.036, 0.008],
    [0.007, 3.916, 0.163, 0.053, 0.012, 0.014, 0.005],
    [0.009, 5.353, 0.277, 0.091, 0.006, 0.003, 0.005],
    [0.005, 0.085, 0.005, 0.050, 0.047, 0.074, 0.013],
    [0.004, 0.117, 0.005, 0.048, 0.046, 0.074, 0.013],
    [0.005, 0.260, 0.007, 0.055, 0.043, 0.043, 0.003],
    [0.005, 0.001, 0.003, 0.060, 0.049, 0.083, 0.022],
])  # fmt: skip
PUBLISHED_DEVIATIONS = np.array([
    [0.003, 3.319, 0.606, 0.027, 0.025, 0.025, 0.012],
    [0.009, 3.832, 0.395, 0.278, 0.019, 0.028, 0.010],
    [0.009, 3.189, 0.227, 0.119, 0.014, 0.018, 0.005],
    [0.012, 4.137, 0.365, 0.274, 0.011, 0.008, 0.010],
    [0.005, 0.286, 0.008, 0.074, 0.034, 0.034, 0.010],
    [0.005, 0.381, 0.008, 0.075, 0.034, 0.033, 0.010],
    [0.005, 0.619, 0.010, 0.072, 0.031, 0.026, 0.006],
    [0.007, 0.003, 0.007, 0.090, 0.036, 0.037, 0.022],
])  # fmt: skip


def integrated_error(location, curves):
    return np.mean((location - curves.mean) ** 2)


def one_replication(seed):
    """Return the integrated errors and the AUCs, each of shape (methods, models)."""
    errors, aucs = np.full((2, len(METHODS), len(MODELS)), np.nan)
    for model in range(7):
        curves = fd.datasets.make_contaminated_curves(
            model, random_state=7 * seed + model
        )
        errors[0, model] = integrated_error(curves.data.mean(axis=0), curves)
        for row, name in enumerate(DEPTHS.values(), start=1):
            depth = fd.ResampledDepth(name, n_splits=10, random_state=seed)
            fitted = fd.DepthTrimmedMean(depth, trim_fraction=0.2).fit(curves.data)
            errors[row, model] = integrated_error(fitted.location_, curves)
            if model > 0:
                aucs[row, model] = roc_auc_score(curves.target, fitted.depths_)
    return errors, aucs


def trim_in_rounds(seed, rounds):
    curves = fd.datasets.make_contaminated_curves(1, random_state=7 * seed + 1)
    fits = (fd.DepthTrimmedMean("gbd", n_rounds=n).fit(curves.data) for n in rounds)
    return [integrated_error(fitted.location_, curves) for fitted in fits]


def print_comparison(errors):
    adjusted = errors - errors.min(axis=1, keepdims=True)
    means = adjusted.mean(axis=0)
    ours = adjusted.std(axis=0, ddof=1) / np.sqrt(REPLICATIONS)
    theirs = PUBLISHED_DEVIATIONS / np.sqrt(200)
    # The paper rounds to three decimals.
    differs = np.abs(means - PUBLISHED_MEANS) > 3 * np.hypot(ours, theirs) + 0.0005
    print("\nAdjusted integrated error: ours (Monte Carlo error) / published.")
    print("Bold cells differ by more than three Monte Carlo errors of the difference.")
    print_header("Method", *MODELS)
    for i, method in enumerate(METHODS):
        cells = []
        for j in range(7):
            cell = f"{means[i, j]:.3f} ({ours[i, j]:.4f}) / {PUBLISHED_MEANS[i, j]:.3f}"
            cells.append(f"**{cell}**" if differs[i, j] else cell)
        print_row(method, *cells)
    print(f"\n{(~differs).sum()} of {differs.size} cells agree.")


def main():
    one_replication(0)  # compile once, not in every worker
    errors, aucs = replicate(one_replication, REPLICATIONS).swapaxes(0, 1)
    print_comparison(errors)
    print_header("ROC AUC", *MODELS[1:])
    for name, row in zip(DEPTHS, aucs.mean(axis=0)[1:, 1:], strict=True):
        print_row(name, *row)
    rounds = 1, 2, 5, 30
    print_header("Model 1, full GBD, `n_rounds`", *rounds)
    results = replicate(trim_in_rounds, REPLICATIONS, rounds)
    print_row("raw integrated error", *results.mean(axis=0))


if __name__ == "__main__":
    main()
