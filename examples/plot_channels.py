"""
Curves with two channels
========================

Temperature and precipitation have different units, and neither needs scaling. The
detector names the channel that is most to blame.
"""

import matplotlib.pyplot as plt
import numpy as np

import functional_depth as fd

weather = fd.datasets.load_canadian_weather()
X = np.stack([weather.data, weather.precipitation], axis=1)  # (35, 2, 365)
channels = ["temperature (°C)", "precipitation (mm)"]

detector = fd.DepthOutlierDetector().fit(X)
why = detector.explain(X)
for row in why.is_outlier.nonzero()[0]:
    print(f"{weather.stations[row]}, {channels[why.channel[row]]}: {why.reason[row]}")

display = fd.plotting.OutlierDisplay.from_estimator(
    detector, X, grid_points=weather.grid_points, labels=weather.stations
)
for ax, channel in zip(display.axes_, channels, strict=True):
    ax.set_ylabel(channel)
display.axes_[-1].set_xlabel("day of the year")
plt.show()
