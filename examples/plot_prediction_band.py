"""
A band for new curves
=====================

Two hundred simulated epidemics peak at different times and heights. The envelope of
the deepest 90% describes them, but too many new epidemics leave it. The prediction band
holds 90% of new ones on average, and a few percent more or less in any one sample.

A band knows no physical limits, and that of the raw counts would go below zero. So it
is fitted to their logarithms. Its edges, turned back into counts, keep the guarantee.
"""

import matplotlib.pyplot as plt
import numpy as np

import functional_depth as fd

rng, weeks = np.random.default_rng(0), np.arange(40)
peaks, heights = rng.normal(20, 2, (2200, 1)), rng.lognormal(6, 0.2, (2200, 1))
cases = rng.poisson(20 + heights * np.exp(-(((weeks - peaks) / 6) ** 2)))
X, new = cases[:200], cases[200:]

band = fd.PredictionBand(coverage=0.9, random_state=0).fit(np.log1p(X))
boxplot = fd.FunctionalBoxplot(levels=[0.9]).fit(X)
edges = {
    "The prediction band": np.expm1([band.lower_, band.upper_]),
    "The plain envelope": boxplot.central_envelopes_[0],
}

_, axes = plt.subplots(2, sharey=True, figsize=(8, 8), layout="constrained")
for ax, (name, (lower, upper)) in zip(axes, edges.items(), strict=True):
    leaves = ((new < lower) | (new > upper)).any(axis=1)
    fd.plotting.PredictionBandDisplay(
        new[:30],
        decisions=np.where(leaves[:30], -1.0, 1.0),
        lower=lower,
        center=np.median(X, axis=0),
        upper=upper,
        coverage=0.9,
    ).plot(ax)
    held = f"{name}\nholds {1 - leaves.mean():.0%} of 2,000\nnew curves"
    ax.text(0.02, 0.95, held, transform=ax.transAxes, va="top")
    ax.set(xlabel="week", ylabel="cases")
plt.show()
