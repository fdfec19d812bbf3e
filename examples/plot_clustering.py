"""
Clustering stations
===================

Group the stations by their temperatures. The relative depth shows which of them fit
their group least.
"""

import matplotlib.pyplot as plt

import functional_depth as fd

weather = fd.datasets.load_canadian_weather()
model = fd.DepthClustering("spatial", n_clusters=3, random_state=0).fit(weather.data)

for row in model.relative_depths_.argsort()[:3]:
    print(f"{weather.stations[row]}: relative depth {model.relative_depths_[row]:.2f}")

_, ax = plt.subplots(figsize=(8, 4.5), layout="constrained")
for k, color in enumerate(["#0072B2", "#D55E00", "#009E73"]):
    members = model.labels_ == k
    ax.plot(
        weather.grid_points, weather.data[members].T, color=color, lw=0.4, alpha=0.5
    )
    label = f"{members.sum()} stations, such as {weather.stations[members][0]}"
    ax.plot(
        weather.grid_points, model.cluster_centers_[k], color=color, lw=2.5, label=label
    )
ax.set(xlabel="day of the year", ylabel="temperature (°C)")
ax.legend()
plt.show()
