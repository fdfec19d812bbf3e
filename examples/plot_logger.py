"""
From a logger's export to screened days
=======================================

A greenhouse's thermometer reports every ten minutes. Its export is cut into days,
repaired, screened, averaged and stored, and then the next month is screened with it.
"""

import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import CurveCleaner, curves_from_series

# %%
# The two exports are generated. Their stamps are off by seconds, move after a restart
# and cross a change of clocks. They have gaps, the code -999 and four odd days: the
# heating fails on two nights, a door is left open, and the vents stay shut.

rng = np.random.default_rng(0)
at = pd.date_range("2025-01-01", "2025-04-30 23:50", freq="10min", tz="Europe/Berlin")
day = at.day_of_year.to_numpy() - 1
hour = (at.hour + at.minute / 60).to_numpy()
sun = rng.uniform(5, 9, 120)[day] * np.exp(-(((hour - 14) / 4) ** 2))
celsius = rng.normal(16, 0.4, 120)[day] + sun + rng.normal(0, 0.15, len(at))
for odd_day, when, change in (19, 4, -5), (47, 17, -7), (70, 13, 7), (104, 3, -4):
    celsius += (day == odd_day) * change * np.exp(-(((hour - when) / 2) ** 2))
celsius[rng.random(len(at)) < 0.002] = -999
late = pd.to_timedelta(rng.integers(-3, 4, len(at)) + 220 * (day >= 40), "s")
log = pd.DataFrame({"at": at + late, "celsius": celsius.round(1)})
online = np.repeat(rng.random(len(at)) > 0.02, 12)[: len(at)]
winter_csv = io.StringIO(log[online & (day < 90)].to_csv(index=False))
april_csv = io.StringIO(log[online & (day >= 90)].to_csv(index=False))

# %%
# Cut the winter into days, repair them, and find the odd ones. Only codes and stuck
# readings are repaired, as a spike may be the very event that the detector is to find.

days = curves_from_series(pd.read_csv(winter_csv), time="at")
cleaner = CurveCleaner(faults=["code", "stuck"]).set_output(transform="pandas")
detector = fd.DepthOutlierDetector(contamination="auto")
screen = make_pipeline(cleaner, detector).fit(days)
print("Odd in winter:", *days.index[screen.predict(days) == -1].date)

# %%
# See why they are odd, and find the typical day.

repaired = cleaner.transform(days)
typical = fd.DepthTrimmedMean().fit(repaired)
figure, (top, bottom) = plt.subplots(2, figsize=(9, 8), layout="constrained")
fd.plotting.OutlierDisplay.from_estimator(screen, days, ax=top)
fd.plotting.DepthDisplay.from_estimator(typical, repaired, ax=bottom)
figure.supylabel("°C")
plt.show()

# %%
# Store the screen, and use it on the next export.

stored = pickle.dumps(screen)
april = curves_from_series(pd.read_csv(april_csv), time="at")
print("Odd in April:", *april.index[pickle.loads(stored).predict(april) == -1].date)
