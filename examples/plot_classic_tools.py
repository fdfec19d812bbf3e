"""
Boxplot, outliergram and MS-plot
================================

Three established views of the same stations. The boxplot looks at magnitude, the
outliergram at shape, and the MS-plot at both.
"""

import matplotlib.pyplot as plt

import functional_depth as fd
from functional_depth import plotting

weather = fd.datasets.load_canadian_weather()
X, names = weather.data, weather.stations

boxplot = fd.FunctionalBoxplot(levels=[0.25, 0.5, 0.75]).fit(X)
display = plotting.FunctionalBoxplotDisplay.from_estimator(
    boxplot, X, grid_points=weather.grid_points, labels=names
)
display.ax_.set(xlabel="day of the year", ylabel="temperature (°C)")

# %%
plotting.OutliergramDisplay.from_estimator(fd.Outliergram().fit(X), X, labels=names)

# %%
detector = fd.MagnitudeShapeDetector().fit(X)
plotting.MagnitudeShapeDisplay.from_estimator(detector, X, labels=names)
plt.show()
