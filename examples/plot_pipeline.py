"""
Ranking slopes in a pipeline
============================

Smooth the temperatures and differentiate them, and a depth ranks the stations by how
fast their seasons turn instead of how warm they are.
"""

import matplotlib.pyplot as plt
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import CurveDerivative, FourierSmoother

weather = fd.datasets.load_canadian_weather()
pipeline = make_pipeline(
    FourierSmoother(n_basis=7), CurveDerivative(), fd.DepthOutlierDetector("gbd")
)
print(weather.stations[pipeline.fit_predict(weather.data) == -1])

slopes = pipeline[:-1].transform(weather.data)
display = fd.plotting.DepthDisplay.from_estimator(
    "gbd", slopes, labels=weather.stations
)
display.ax_.set(xlabel="day of the year", ylabel="warming (°C a day)")
plt.show()
