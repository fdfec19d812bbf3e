"""
Context
=======

A road has two rush hours on working days, and one broad hump at weekends. It is busier
each summer. A holiday looks like a Sunday, so only a detector that knows the weekday
finds it. It is fitted to two years, and judges the third.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.dates import DateFormatter

import functional_depth as fd

rng = np.random.default_rng(0)
hours, dates = np.arange(24), pd.date_range("2022-01-01", "2024-12-31")


def bell(x, center, width):
    return np.exp(-0.5 * ((np.asarray(x) - center) / width) ** 2)


is_weekend = dates.day_of_week > 4
is_holiday = dates.strftime("%m-%d").isin(["01-01", "05-01", "10-03", "12-25"])
is_holiday &= ~is_weekend
working = bell(hours, 8, 1.3) + 0.5 * bell(hours, 13, 3) + bell(hours, 17, 1.6)
resting = 0.8 * bell(hours, 14, 3.5)
shapes = 0.1 + np.where((is_weekend | is_holiday)[:, None], resting, working)
sizes = (1 + 0.6 * bell(dates.day_of_year, 210, 25)) * rng.normal(1, 0.03, len(dates))
days = pd.DataFrame(rng.poisson(1000 * sizes[:, None] * shapes), dates)

is_new = dates.year == 2024
past, new, holidays = days[~is_new], days[is_new], days[is_new & is_holiday]
plain = fd.DepthOutlierDetector(contamination="auto").fit(past)
told = fd.DepthOutlierDetector(contamination="auto", context=["weekday", "season"])
told.fit(past)

layout = [["without", "day"], ["with", "day"]]
_, axes = plt.subplot_mosaic(
    layout, figsize=(10, 5), width_ratios=[2, 1], layout="constrained"
)
totals = new.sum(axis=1)
for name, detector in ("without", plain), ("with", told):
    ax, is_alarm = axes[name], detector.predict(new) == -1
    ax.plot(totals[~is_alarm], ".", c="0.6", ms=4, label="passes")
    ax.plot(totals[is_alarm], ".", c="tab:red", label="alarm")
    ax.plot(totals[holidays.index], "ko", ms=10, mfc="none", label="holiday")
    n_found = is_alarm[is_holiday[is_new]].sum()
    found = f"finds {n_found} of {len(holidays)} holidays"
    false = f"false alarms: {is_alarm.sum() - n_found}"
    ax.set(title=f"{name.title()} context: {found}; {false}", ylabel="cars a day")
    ax.xaxis.set_major_formatter(DateFormatter("%b"))
axes["without"].legend(loc="upper left")

day = holidays.iloc[[1]]
axes["day"].plot(hours, day.iloc[0], c="tab:red", label="counted")
axes["day"].plot(hours, told.explain(day).expected[0], "k--", label="expected")
axes["day"].set(title=f"{day.index[0]:%A, %d %B}", xlabel="hour", ylabel="cars an hour")
axes["day"].legend(loc="upper left")
axes["day"].set_ylim(0, 1500)
plt.show()
