"""
Comparing two regions
=====================

Test whether Atlantic and Continental stations differ, and see when in the year they do.
"""

import matplotlib.pyplot as plt

from functional_depth import datasets, stats

weather = datasets.load_canadian_weather()
groups = {
    name: weather.data[weather.regions == name] for name in ("Atlantic", "Continental")
}

for test in stats.depth_rank_test, stats.depth_location_test:
    result = test(*groups.values(), random_state=0)
    print(f"{test.__name__}: statistic {result.statistic:.2f}, p = {result.pvalue:.3f}")

# %%
# Each band is meant to hold its region's whole trimmed mean with 95% confidence.

_, ax = plt.subplots(figsize=(8, 4.5), layout="constrained")
for (name, X), color in zip(groups.items(), ["#0072B2", "#D55E00"], strict=True):
    band = stats.trimmed_mean_band(X, random_state=0)
    ax.fill_between(
        weather.grid_points, band.lower, band.upper, color=color, alpha=0.25, lw=0
    )
    ax.plot(weather.grid_points, band.location, color=color, label=name)
ax.set(xlabel="day of the year", ylabel="temperature (°C)")
ax.legend()
plt.show()
