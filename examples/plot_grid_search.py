"""
Choosing a depth and a trim fraction
====================================

A tenth of these curves are shifted far up. The score of ``DepthTrimmedMean`` is robust,
so a grid search finds a good setting without labels.
"""

import matplotlib.pyplot as plt
import numpy as np
from sklearn.model_selection import GridSearchCV

import functional_depth as fd

curves = fd.datasets.make_contaminated_curves(1, random_state=0)
depths, fractions = ["cbd", "gbd", "gbd_o"], [0, 0.05, 0.1, 0.2, 0.3]
grid = {"depth": depths, "trim_fraction": fractions}
search = GridSearchCV(fd.DepthTrimmedMean(), grid).fit(curves.data)
error = np.mean((search.best_estimator_.location_ - curves.mean) ** 2)
print(f"{search.best_params_} has an integrated error of {error:.3f}")

scores = search.cv_results_["mean_test_score"].reshape(len(depths), -1)
_, ax = plt.subplots(figsize=(6, 3.5), layout="constrained")
for name, row, style in zip(depths, scores, ["o-", "s--", "^:"], strict=True):
    ax.plot(fractions, row, style, label=name)
ax.set(xlabel="trim fraction", ylabel="cross-validated score")
ax.legend()
plt.show()
