"""Find real faults in the order of recording, with and without verdicts.

The first half of a set's normal curves, 300 at most, is the past. As many later ones
follow in 25 batches, with a fault dealt in for every ten. Each batch is judged before
it is learnt from. Either nobody checks, or each alarm gets its true verdict.

The peer is LocalOutlierFactor, refitted to a window that is kept by the monitor's
rules. It cannot learn from a confirmed fault, but to leave it out.

A second table has shuffled draws, with three faults labelled. A third has the time of
``partial_fit`` over that of a plain fit.
"""

import copy
import warnings

import numpy as np
from common import MAX_CURVES, draw, folders, print_header, print_row, read_sets, timed
from joblib import Parallel, delayed
from sklearn.neighbors import LocalOutlierFactor

import functional_depth as fd

N_BATCHES, N_DRAWS = 25, 3
WINDOW = fd.DepthMonitor().window
WAYS = "One fit", "Unchecked", "Checked"


class FactorMonitor:
    """LocalOutlierFactor on the curves that passed, were accepted or were in a run."""

    def fit(self, X):
        self.curves, self.is_taken = X, np.ones(len(X), bool)
        self.is_open_alarm = np.zeros(len(X), bool)
        return self._refit()

    def _refit(self):
        window = self.curves[self.is_taken][-WINDOW:]
        factor = LocalOutlierFactor(min(20, len(window) - 1), novelty=True)
        self.factor = factor.fit(window)
        return self

    def predict(self, X):
        return self.factor.predict(X)

    def partial_fit(self, X, verdicts):
        passes = self.predict(X) == 1
        self.curves = np.concatenate([self.curves, X])
        self.is_taken = np.r_[self.is_taken, passes | (verdicts == 1)]
        self.is_open_alarm = np.r_[self.is_open_alarm, ~passes & np.isnan(verdicts)]
        ends_run = np.convolve(self.is_open_alarm, np.ones(10)) > 5
        in_run = np.convolve(ends_run, np.ones(10), "valid") > 0
        self.is_taken |= self.is_open_alarm & in_run
        return self._refit()


def rates(is_alarm, truth):
    """Return the shares flagged of the faulty and of the normal curves."""
    return is_alarm[truth == -1].mean(), is_alarm[truth == 1].mean()


def in_order(y):
    """Return the rows of the past, and those of the future."""
    normal, faulty = np.flatnonzero(y == 1), np.flatnonzero(y == -1)
    n_past = min(len(normal) // 2, MAX_CURVES)
    n_faults = min(len(faulty), max(4, n_past // 10))
    dealt = faulty[np.linspace(0, len(faulty) - 1, n_faults).astype(int)]
    places = np.linspace(0, n_past, n_faults + 2).astype(int)[1:-1]
    return normal[:n_past], np.insert(normal[n_past : 2 * n_past], places, dealt)


def serve(monitor, X, y, way):
    past, future = in_order(y)
    monitor.fit(X[past])
    alarms = []
    for batch in np.array_split(future, min(N_BATCHES, len(future))):
        alarms.append(monitor.predict(X[batch]) == -1)
        is_checked = alarms[-1] & (way == "Checked")
        if way != "One fit":
            monitor.partial_fit(X[batch], np.where(is_checked, y[batch], np.nan))
    return rates(np.concatenate(alarms), y[future])


def compare(X, y):
    warnings.simplefilter("ignore")  # of runs, and the peer's of copies
    whole = fd.preprocessing.CurveInterpolator().fit_transform(X)  # it takes no gaps
    models = (fd.DepthMonitor(), X), (FactorMonitor(), whole.reshape(len(X), -1))
    return [serve(model, Z, y, way) for model, Z in models for way in WAYS]


def shuffled(X, y, seed):
    """Return the `rates` without and with three labelled faults. 5% are hidden."""
    warnings.simplefilter("ignore")
    train, test = draw(y, seed)
    faulty = test[y[test] == -1]
    labelled = faulty[: min(3, len(faulty) // 2)]
    test = np.setdiff1d(test, labelled)
    monitor = fd.DepthMonitor().fit(X[train])
    before = rates(monitor.predict(X[test]) == -1, y[test])
    monitor.partial_fit(X[labelled], y[labelled])
    return before, rates(monitor.predict(X[test]) == -1, y[test])


def over_draws(X, y):
    return np.mean([shuffled(X, y, seed) for seed in range(N_DRAWS)], axis=0)


def report(measure, sets, *titles):
    table = Parallel(n_jobs=-1)(delayed(measure)(*pair) for pair in sets.values())
    print_header("Found, false", *titles)
    for name, row in zip([*sets, "Mean"], [*table, np.mean(table, 0)], strict=True):
        print_row(name, *(f"{found:.1%}, {false:.1%}" for found, false in row))


def time_ratio(depth, n_verdicts):
    """Time a batch of ten random walks, on a full monitor with such verdicts."""
    rng = np.random.default_rng(0)

    def walks(n):
        return rng.normal(size=(n, 100)).cumsum(axis=1)

    detector = fd.DepthOutlierDetector(depth, contamination="auto")
    monitor = fd.DepthMonitor(detector).fit(walks(2 * WINDOW))
    window, batch, verdicts = walks(WINDOW), walks(10), None
    if n_verdicts:
        checked = np.r_[walks(n_verdicts) + 30, walks(n_verdicts) * 4]
        monitor.partial_fit(checked, np.repeat([1, -1], n_verdicts))
        verdicts = [1, -1] + [np.nan] * 8
    ours, _ = timed(lambda: copy.copy(monitor).partial_fit(batch, verdicts))
    plain, _ = timed(detector.fit, window)
    return ours / plain


def report_times():
    warnings.simplefilter("ignore")
    counts = 0, 3, 100
    print_header("partial_fit over fit, by verdicts of each sign", *counts)
    for depth in "auto", "neighbor", "gbd":
        print_row(depth, *(f"{time_ratio(depth, count):.2f}x" for count in counts))


if __name__ == "__main__":
    for folder in folders(__doc__):
        sets = {name: (X, y) for name, X, y in read_sets(folder)}
        if all(y is not None and set(y) == {1, -1} for _, y in sets.values()):
            report(compare, sets, *WAYS, *(f"Peer: {way.lower()}" for way in WAYS))
            report(over_draws, sets, "Shuffled", "Three faults labelled")
    report_times()
