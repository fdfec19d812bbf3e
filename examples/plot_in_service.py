"""
In service
==========

A press warms up slowly. A restart then shifts its level for good, and nobody checks
those alarms. Later it is rinsed now and then: the operator accepts the first rinses,
and the others pass. Small dents pass too, until quality control reports four.
"""

import warnings

import matplotlib.pyplot as plt
import numpy as np

import functional_depth as fd

rng = np.random.default_rng(0)
t, cycles = np.linspace(0, 1, 100), np.arange(1000)
is_rinse = (cycles > 550) & (cycles % 30 == 0)
is_dent = (cycles > 650) & (cycles % 30 == 15)
level = cycles / 400 + 4 * (cycles >= 400) + rng.normal(0, 0.2, 1000)

X = level[:, None] + 3 * np.sin(np.pi * t) + rng.normal(0, 0.1, (1000, 100))
X[is_rinse] += 1.5 * np.exp(-(((t - 0.3) / 0.1) ** 2))
X[is_dent] -= 0.25 * np.exp(-(((t - 0.6) / 0.04) ** 2))

monitor = fd.DepthMonitor(window=200).fit(X[:200])
once = monitor.detector_
scores, verdicts = np.full((2, 1000), np.nan)
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    for batch in cycles[200:].reshape(-1, 20):
        scores[batch] = monitor.decision_function(X[batch])
        if batch[0] < 640:
            verdicts[batch[is_rinse[batch]]] = 1
        monitor.partial_fit(X[batch], verdicts[batch])
        if batch[0] == 780:  # the report comes late
            reported = np.flatnonzero(is_dent)[:4]
            verdicts[reported] = -1
            monitor.partial_fit(X[reported], verdicts[reported])
print(caught[0].message)

_, ax = plt.subplots(figsize=(9, 4.5), layout="constrained")
stale = once.decision_function(X[200:])
ax.scatter(cycles[200:], stale, 12, "0.8", marker=".", label="one fit, never updated")
for label, kind, marker in [
    ("cycle", ~is_rinse & ~is_dent, "."),
    ("rinse", is_rinse, "^"),
    ("dent", is_dent, "v"),
]:
    colors = np.where(scores[kind] < 0, "tab:red", "tab:blue")
    size = 16 if marker == "." else 40
    ax.scatter(cycles[kind], scores[kind], size, colors, marker=marker)
    ax.plot([], [], marker, c="k", label=label)
ax.plot([], [], "s", c="tab:red", label="alarm")
for label, verdict, color in [("checked: normal", 1, "g"), ("checked: fault", -1, "k")]:
    rows = verdicts == verdict
    ax.plot(cycles[rows], scores[rows], "o", c=color, ms=13, mfc="none", label=label)
ax.axhline(0, c="k", lw=0.8)
ax.annotate("restart ", (400, 0.02), xycoords=("data", "axes fraction"), ha="right")
ax.axvline(400, c="k", lw=0.8, ls=":")
ax.set(xlabel="cycle", ylabel="decision_function when the cycle came")
ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
plt.show()
