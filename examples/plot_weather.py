"""
Screening the weather stations
==============================

Rank a year of temperatures at 35 Canadian stations by each of the paper's depths, then
let the default detector flag the odd ones and say why. ``make demo`` runs this script.
"""

import functional_depth as fd

weather = fd.datasets.load_canadian_weather()
X, stations = weather.data, weather.stations

print(f"{'depth':7}{'deepest':14}least deep")
for name in ["bd", "bd3", "gbd", "cbd", "cgbd", "gbd_i", "gbd_o", "auto"]:
    depths = fd.DepthTrimmedMean(name).fit(X).depths_
    order = depths.argsort(kind="stable")
    least = ", ".join(stations[order[:3]])
    n_tied = (depths == depths.min()).sum()
    note = f" ({n_tied} stations tie)" if n_tied > 3 else ""
    print(f"{name:7}{stations[order[-1]]:14}{least}{note}")

# %%
# These daily values are noisy, so curves cross often and the band depth ties most of
# them. The default depth has no such ties, and can point to where a curve departs.

detector = fd.DepthOutlierDetector().fit(X)
why = detector.explain(X)
print("\nFlagged by the default detector:")
for row in why.is_outlier.nonzero()[0]:
    day = weather.grid_points[why.peak[row]]
    print(f"  {stations[row]}: {why.reason[row]}, most of all on day {day:.0f}")

display = fd.plotting.OutlierDisplay.from_estimator(
    detector, X, grid_points=weather.grid_points, labels=stations
)
display.ax_.set(xlabel="day of the year", ylabel="temperature (°C)")
display.figure_.savefig("weather.png", dpi=120)
