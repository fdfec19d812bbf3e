"""
Sensor faults
=============

Five of 200 traces come from a faulty sensor. Most stay close to the healthy ones, or
look even more regular than they do. The default detector finds each, and says
what is wrong with it.
"""

import matplotlib.pyplot as plt
import numpy as np

import functional_depth as fd

rng = np.random.default_rng(0)
seconds = np.linspace(0, 10, 150)
X = rng.normal(1, 0.15, (200, 1)) * np.sin(seconds) + rng.normal(0, 0.05, (200, 150))

X[0, 60:80] = X[0, 60]
X[1] = X[1].clip(max=0.7)
X[2] = np.convolve(X[2], np.ones(5) / 5, mode="same")
X[3] += rng.normal(0, 0.1, 150)
X[4, 100] += 0.8
labels = ["stuck", "clipped", "filtered", "noisy", "spike"] + ["healthy"] * 195

detector = fd.DepthOutlierDetector(contamination="auto").fit(X)
why = detector.explain(X)
for row in why.is_outlier.nonzero()[0]:
    print(f"{labels[row]:9} {why.reason[row]}")

display = fd.plotting.OutlierDisplay.from_estimator(
    detector, X, grid_points=seconds, labels=labels
)
display.ax_.set(xlabel="seconds", ylabel="reading")
plt.show()
