"""
Classifying stations by region
==============================

Predict a station's climate region from its temperatures, by the default classifier and
by one of your own, trained on the depths.
"""

import matplotlib.pyplot as plt
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import cross_val_score

import functional_depth as fd

weather = fd.datasets.load_canadian_weather()
X, regions = weather.data, weather.regions

for name, model in {
    "default": fd.DepthClassifier(),
    "DD-classifier": fd.DepthClassifier(classifier=LinearDiscriminantAnalysis()),
}.items():
    print(f"{name}: {cross_val_score(model, X, regions, cv=3).mean():.0%}")

# %%
# For two regions, the depths that such a classifier sees can be drawn.

two = (regions == "Atlantic") | (regions == "Continental")
fd.plotting.DDPlotDisplay.from_estimator("neighbor", X[two], regions[two])
plt.show()
