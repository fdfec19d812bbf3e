"""
Comparing two regions
=====================

Atlantic and Continental stations differ, but not all year. The envelope test marks the
days on which they do, with one chance in twenty of any false mark.
"""

import matplotlib.pyplot as plt

from functional_depth import datasets, plotting, stats

weather = datasets.load_canadian_weather()
groups = {
    name: weather.data[weather.regions == name] for name in ("Atlantic", "Continental")
}

display = plotting.EnvelopeDisplay.from_groups(
    *groups.values(),
    names=list(groups),
    grid_points=weather.grid_points,
    random_state=0,
)
display.ax_.set(xlabel="day of the year", ylabel="difference of the means (°C)")
print(f"They differ on {display.result.significant.sum()} days.")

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
