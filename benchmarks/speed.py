"""Time ``fit(X).score_samples(X)`` beside the peers, and check that values agree."""

import platform
from functools import partial
from importlib.metadata import version

import joblib
import numpy as np
import skfda
from common import (
    clean_curves,
    duration,
    fit_and_score,
    folders,
    geometric_mean,
    print_header,
    print_row,
    read_sets,
    rough_curves,
    timed,
)
from fdars.depth import band_1d
from skfda.exploratory import depth as skfda_depth
from statsmodels.graphics.functional import banddepth

from functional_depth.depths.adapter import make_depth

best_time = partial(timed, at_least=3)
PAIR_DEPTHS = ["bd", "cgbd", "cbd", "gbd_i", "gbd_o"]
MAX_CURVES = 1200


def fdars_bd(X):
    return band_1d(X, X)


def skfda_bd(X):
    return skfda_depth.BandDepth()(skfda.FDataGrid(X))


def skfda_gbd(X):
    return skfda_depth.ModifiedBandDepth()(skfda.FDataGrid(X))


PEERS = {
    "fdars BD2": (fdars_bd, "bd"),
    "scikit-fda BD2": (skfda_bd, "bd"),
    "statsmodels MBD": (banddepth, "gbd"),
    "scikit-fda MBD": (skfda_gbd, "gbd"),
}


def compare(label, X, peer_name, depths):
    peer, same_depth = PEERS[peer_name]
    peer(X[:20])
    peer_time, expected = best_time(peer, X)
    gap = np.abs(fit_and_score(make_depth(same_depth), X) - expected).max()
    # scikit-fda integrates MBD by Simpson's rule, where the paper counts points.
    if gap > (0.02 if peer is skfda_gbd else 1e-12):
        raise SystemExit(f"{peer_name} differs from {same_depth} by {gap} on {label}.")
    size = f"{len(X):,} x {X.shape[1]}{label}"
    for name in depths:
        fit_and_score(make_depth(name), X[:20])
        every, one = (
            best_time(fit_and_score, make_depth(name).set_params(n_jobs=n_jobs), X)[0]
            for n_jobs in (-1, 1)
        )
        ratios = times(peer_time / every), times(peer_time / one)
        print_row(
            f"`{name}`", size, peer_name, duration(peer_time), duration(every), *ratios
        )


def report_real(folder):
    print_header("Set", "Curves", "fdars BD2", *(f"`{name}`" for name in PAIR_DEPTHS))
    ratios = []
    for label, X, _ in read_sets(folder):
        X = np.nan_to_num(X[:MAX_CURVES])
        peer_time, expected = best_time(fdars_bd, X)
        depths = [make_depth(name).set_params(n_jobs=-1) for name in PAIR_DEPTHS]
        if np.abs(fit_and_score(depths[0], X) - expected).max() > 1e-12:
            raise SystemExit(f"fdars differs from bd on {label}.")
        ratios.append([peer_time / best_time(fit_and_score, d, X)[0] for d in depths])
        size = f"{len(X):,} x {X.shape[1]:,}"
        print_row(label, size, duration(peer_time), *map(times, ratios[-1]))
    print_row("Geometric mean", "", "", *map(times, geometric_mean(ratios)))


def times(ratio):
    return f"{ratio:,.{int(ratio < 10)}f}x"


def report_simulated():
    print_header(
        "Depth", "Curves", "Peer", "Peer's time", "Ours", "Ratio", "One thread"
    )
    smooth = clean_curves(1000, 100)
    compare("", smooth, "fdars BD2", PAIR_DEPTHS)
    compare(", rounded to 0.1", smooth.round(1), "fdars BD2", ["bd"])
    compare(", rough", rough_curves(1000, 100), "fdars BD2", ["bd"])
    compare("", smooth[:300], "fdars BD2", ["bd3"])
    compare("", smooth[:300], "scikit-fda BD2", ["bd"])
    compare("", smooth, "scikit-fda MBD", ["gbd"])
    compare("", clean_curves(150, 30), "fdars BD2", ["bd"])
    compare("", clean_curves(150, 30), "statsmodels MBD", ["gbd"])
    for shape in (100_000, 100), (1_000_000, 50):
        compare("", clean_curves(*shape), "statsmodels MBD", ["gbd"])


def main():
    packages = "numba", "numpy", "fdars", "statsmodels", "scikit-fda"
    print(f"{platform.platform()}, {joblib.cpu_count()} cores")
    print(", ".join(f"{name} {version(name)}" for name in packages))
    for folder in folders(__doc__):
        report_real(folder)
    report_simulated()


if __name__ == "__main__":
    main()
