"""Draw our versions of Figures 1 to 7 of López-Pintado and Jörnsten (2007)."""

import argparse
from itertools import combinations
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from common import fit_and_score, print_header, print_row
from scipy.stats import rankdata, spearmanr
from sklearn.base import clone

import functional_depth as fd
from functional_depth.datasets import load_canadian_weather, make_contaminated_curves
from functional_depth.plotting._drawing import BLUE, GREY, ORANGE, RED

DEPTHS = {
    "BD": fd.BandDepth(),
    "cBD": fd.CorrectedBandDepth(),
    "GBD": fd.GeneralizedBandDepth(),
    "cGBD": fd.CorrectedGeneralizedBandDepth(),
    "GBD_I": fd.ConsecutiveInsideDepth(),
    "GBD_O": fd.ConsecutiveOutsideDepth(),
}


def panels(rows, columns, height=3.4, **options):
    size = 10, height * rows
    return plt.subplots(rows, columns, figsize=size, layout="constrained", **options)


def multivariate_depths():
    points = np.random.default_rng(3).normal(size=(12, 2)).clip(-2, 2)
    queries = np.array([points.mean(axis=0), [2.6, 2.2]])
    figure, (left, right) = panels(1, 2, 4.6, sharex=True, sharey=True)
    for corners in list(combinations(points, 3))[::9]:
        left.fill(*np.transpose(corners), color=BLUE, alpha=0.07, lw=0)
    for query, color in zip(queries, (BLUE, RED), strict=True):
        arrows = points - query
        for arrow in 0.7 * arrows / np.linalg.norm(arrows, axis=1, keepdims=True):
            right.arrow(*query, *arrow, color=color, head_width=0.05, lw=0.6)
    for ax, depth, title in (
        (left, fd.SimplicialDepth(), "Simplicial depth: some of the triangles"),
        (right, fd.SpatialDepth(), "Spatial (L1) depth: the unit vectors"),
    ):
        ax.scatter(*points.T, color="black", s=14)
        values = depth.fit(points).score_samples(queries)
        for query, value, marker, color in zip(
            queries, values, "^P", (BLUE, RED), strict=True
        ):
            ax.scatter(
                *query, marker=marker, s=90, color=color, label=f"depth {value:.2f}"
            )
        ax.set(title=title, aspect="equal")
        ax.legend(loc="lower left")
    return figure


def bands():
    t = np.linspace(0, 1, 200)
    low, high = np.sin(4 * t) / 2, 1 + t**2 / 2
    crossing = 0.5 + 0.9 * np.cos(7 * t)
    figure, axes = panels(1, 3, 3, sharey=True)
    cases = {
        "Two curves": [low, high],
        "Two curves that cross": [low, crossing],
        "Three curves": [low, high, crossing],
    }
    for ax, (title, curves) in zip(axes, cases.items(), strict=True):
        ax.fill_between(t, np.min(curves, 0), np.max(curves, 0), color=BLUE, alpha=0.2)
        ax.plot(t, np.transpose(curves), color=BLUE)
        ax.set_title(title)
    return figure


def rank_agreement(names):
    figure, axes = panels(1, 2, 4, sharey=True)
    full_ranks = np.arange(1, 151)
    for ax, name in zip(axes, names, strict=True):
        ranks, correlations = [], []
        for seed in range(50):
            # Section 4 uses smooth curves, which are Model 6's clean ones.
            X = make_contaminated_curves(6, contamination=0, random_state=seed).data
            full = fit_and_score(DEPTHS[name], X)
            fast = fit_and_score(fd.ResampledDepth(DEPTHS[name], random_state=seed), X)
            ranks.append(rankdata(-fast)[np.argsort(-full, kind="stable")])
            correlations.append(spearmanr(full, fast).statistic)
        ax.errorbar(
            full_ranks, np.mean(ranks, 0), np.std(ranks, 0), color=BLUE, elinewidth=0.5
        )
        ax.plot(full_ranks, full_ranks, color="black", lw=0.8, ls="--")
        ax.set(title=name, xlabel="rank in the full sample (1 is deepest)")
        print_row(name, float(np.mean(correlations)))
    axes[0].set_ylabel("resampled rank: mean and SD of 50 samples")
    return figure


def models():
    figure, axes = panels(3, 2, 2.7, sharex=True)
    kinds = "asymmetric", "symmetric", "partial", "peaks", "spikes", "shape"
    for model, (ax, kind) in enumerate(zip(axes.flat, kinds, strict=True), start=1):
        curves = make_contaminated_curves(model, random_state=model)
        X, t = curves.data, curves.grid_points
        ax.plot(t, X[curves.target == 1].T, color=GREY, lw=0.5)
        ax.plot(t, X[curves.target == -1].T, color=BLUE, lw=0.6)
        ax.plot(t, X.mean(axis=0), color="black", lw=2, label="mean")
        location = fd.DepthTrimmedMean("gbd_o").fit(X).location_
        ax.plot(t, location, color=ORANGE, lw=2, ls="--", label="GBD_O trimmed mean")
        ax.set_title(f"Model {model}: {kind}")
    axes[0, 0].plot([], [], color=BLUE, label="contaminated")
    figure.legend(
        *axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3
    )
    return figure


def weather():
    stations = load_canadian_weather()
    X = fd.preprocessing.FourierSmoother(n_basis=65).fit_transform(stations.data)
    display = fd.plotting.DepthComparisonDisplay.from_estimator(
        {title: clone(depth) for title, depth in DEPTHS.items()},
        X,
        grid_points=stations.grid_points,
        labels=stations.stations,
    )
    display.figure_.supxlabel("day of the year")
    display.figure_.supylabel("temperature (°C)")
    return display.figure_


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    print_header("Resampled against full depth", "Mean Spearman correlation")
    pairs = ("BD", "cBD"), ("GBD", "cGBD"), ("GBD_I", "GBD_O")
    figures = (
        multivariate_depths(),
        bands(),
        *map(rank_agreement, pairs),
        models(),
        weather(),
    )
    for number, figure in enumerate(figures, start=1):
        figure.savefig(folder / f"figure_{number}.png", dpi=85)
    print(f"\nFigures 1 to 7 are in {folder}.")


if __name__ == "__main__":
    main()
