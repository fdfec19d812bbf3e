"""
Curves that run early or late
=============================

These cycles have two peaks, but each runs early or late, so their mean is too flat.
Aligning restores it. The elastic depths then tell three cycles of odd shape from three
of odd timing, which the alignment alone would hide.
"""

import matplotlib.pyplot as plt
import numpy as np

import functional_depth as fd

rng = np.random.default_rng(0)
t = np.linspace(0, 1, 100)
shifts = rng.uniform(-0.07, 0.07, (60, 1))
heights = rng.normal(1, 0.03, (60, 1))
heights[:3] /= 2  # odd shape: a low second peak
shifts[3:6, 0] = 0.18, -0.17, 0.16  # odd timing
clocks = t + shifts * np.sin(np.pi * t)
X = np.exp(-(((clocks - 0.3) / 0.06) ** 2))
X += heights * np.exp(-(((clocks - 0.7) / 0.06) ** 2))

aligner = fd.preprocessing.CurveAligner().fit(X)
aligned, warps = aligner.transform(X), aligner.warps(X)
amplitude = fd.ElasticDepth(part="amplitude").fit(X).score_samples(X)
phase = fd.ElasticDepth(part="phase").fit(X).score_samples(X)

_, axes = plt.subplots(2, 2, figsize=(11, 7.5), layout="constrained")
before, after, maps, depths = axes.ravel()
for rows, color, label in [
    (slice(6, None), "#B8B8B8", "usual"),
    (slice(3), "#D55E00", "odd shape"),
    (slice(3, 6), "#0072B2", "odd timing"),
]:
    for ax, curves in (before, X), (after, aligned), (maps, warps):
        ax.plot(t, curves[rows].T, color=color, lw=0.8)
    depths.plot(amplitude[rows], phase[rows], "o", color=color, label=label)
for ax, curves, title in (before, X, "As recorded"), (after, aligned, "Aligned"):
    ax.plot(t, curves.mean(axis=0), color="black", lw=2, label="mean")
    ax.set(title=title, xlabel="share of the cycle")
    ax.legend(loc="upper left")
maps.set(title="The warps", xlabel="time in the template", ylabel="time in the cycle")
depths.set(title="Elastic depths", xlabel="amplitude", ylabel="phase")
depths.legend(loc="lower left")
plt.show()
