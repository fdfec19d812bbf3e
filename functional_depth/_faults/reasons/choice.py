"""Choose each curve's reason, in the channel that is to blame.

Each account is undone, and its *score* is the log misfit that is left, plus a penalty
for its freedom. The lowest score wins. Then plain facts overrule it: a stuck run, a
clipped top, an offset that outweighs all else, and a curve that is flat all along.
Curves have shape (n_curves, n_points), and NaN in their gaps.
"""

from typing import NamedTuple

import numpy as np

from ..._numerics.channels import is_constant
from ..._sample import SHORT_RUN
from ..._typing import Array, Booleans, Floats, Integers
from .. import nanstats
from ..kinds import FaultKind
from ..limits import WIDE_MARGIN
from .local import clipped_readings, major_faults, tallest_bump
from .naming import CLIPPED, FLAT, name_fault
from .whole_curve import DELAY, DEPARTURES, MAX_DELAY, OFFSET, PENALTY, name_offset
from .yardstick import Yardstick

_NOTABLE = 2.5  # as a z-score of a curve's roughness, or of a residual
_FAR_LEVEL = 2.0  # as a z-score of a curve's mean
_BUMP_PENALTY = 2 * PENALTY  # it searches for two times, a start and an end
_ROUGHNESS_WORTH = 0.2  # of each unit of its z-score, in log misfit


class Account(NamedTuple):
    """One account of each curve. A plain value stands for all curves."""

    reason: Array
    expected: Floats
    region: Booleans
    score: Floats

    def unless(self, rows: Booleans, **other: Array | str | bool) -> "Account":
        """Return this account, but with the ``other`` fields in these rows."""
        fields = self._asdict()
        for name, value in other.items():
            # Transposed, every field has the curves along its last axis, like `rows`.
            fields[name] = np.where(rows, np.transpose(value), fields[name].T).T
        return Account(**fields)


def choose_account(
    yardstick: Yardstick, X: Floats, kinds: Array, own: Integers
) -> Account:
    """``kinds`` has the faults that were found, and ``own`` is as in `expected`."""
    expected = yardstick.model.expect(X, own)
    has_code = (kinds == FaultKind.CODE).any(axis=1, keepdims=True)
    is_stuck = (kinds == FaultKind.STUCK) & ~has_code  # a code is the plainer fact
    has_stuck = np.asarray(is_stuck.any(axis=1))
    is_padded = _could_be_padding(is_stuck, np.isnan(X))
    is_far = np.abs(yardstick.level(X)) > _FAR_LEVEL
    best = _account_of_whole_curve(yardstick, X, expected, own, is_padded, is_far)
    is_delayed = np.isin(best.reason, [DELAY.up, DELAY.down])

    local = _account_of_local_fault(yardstick, X, expected, own, kinds, is_stuck)
    is_local = np.where(has_stuck, ~(is_padded & is_delayed), local.score < best.score)
    # Beside such an offset, a bump that was not found as a fault is a mere detail.
    is_shifted = is_far & np.isin(best.reason, [OFFSET.up, OFFSET.down])
    is_local &= kinds.any(axis=1) | ~is_shifted
    for row in np.flatnonzero(is_local):
        parts = X, local.expected, local.region, is_stuck
        local.reason[row] = name_fault(*(x[row, ~np.isnan(X[row])] for x in parts))
    best = best.unless(is_local, **local._asdict())

    at_top = clipped_readings(X, yardstick.model.reference) & ~has_code
    is_clipped = at_top.any(axis=1) & ~has_stuck & ~is_delayed
    best = best.unless(is_clipped, reason=CLIPPED, region=at_top)

    # Such a curve has no true neighbours, so its own details would look like faults.
    offset = nanstats.mean(X - expected)
    outweighs = np.abs(offset) > WIDE_MARGIN * np.sqrt(nanstats.variance(X - expected))
    best = best.unless(
        is_far & outweighs, reason=name_offset(offset), expected=expected, region=True
    )

    is_flat = _is_unusually_flat(X, yardstick.model.reference, own)
    return best.unless(is_flat, reason=FLAT, expected=expected, region=True)


def _account_of_whole_curve(
    yardstick: Yardstick,
    X: Floats,
    expected: Floats,
    own: Integers,
    padded: Booleans,
    is_far: Booleans,
) -> Account:
    """Return the best of the `DEPARTURES`, or else an unusual roughness."""
    # On a very short curve any model fits, so only the offset is tried.
    models = DEPARTURES if X.shape[1] > SHORT_RUN else (OFFSET,)
    # These arrays have a leading axis of models.
    expected = np.broadcast_to(expected, (len(models), *X.shape))
    adjusted = np.empty(expected.shape)
    reasons = np.empty(expected.shape[:2], object)
    for _ in range(2):  # a departure sways the choice of neighbours, so choose again
        for k, model in enumerate(models):
            adjusted[k], is_up = model.remove(X, expected[k])
            reasons[k] = np.where(is_up, model.up, model.down)
        expected = yardstick.model.expect(adjusted, own)
    scores = yardstick.log_misfit(adjusted - expected)
    for k, model in enumerate(models):
        scores[k] += model.penalty
        if model is DELAY:  # padding speaks for it, so its penalty becomes a bonus
            scores[k, padded] -= 2 * model.penalty

    winner = scores.argmin(axis=0), np.arange(len(X))
    residuals = X - expected[winner]
    z = np.nan_to_num(residuals / yardstick.residual_sd)
    peak = np.take_along_axis(z, np.abs(z).argmax(axis=1)[:, None], axis=1)
    height = np.abs(peak)
    is_large = np.abs(z) >= np.maximum(height / WIDE_MARGIN, _NOTABLE)
    region = is_large | (np.abs(z) == height)
    best = Account(reasons[winner], expected[winner], region, scores[winner])

    # If no model helps, say which way the curve departs most.
    is_offset = winner[0] == models.index(OFFSET)
    all_along = nanstats.mean(residuals) ** 2 > nanstats.variance(residuals)
    in_places = name_offset(peak[:, 0]).astype(object) + " in places"
    best = best.unless(is_offset & ~all_along, reason=in_places)
    best = best.unless(is_offset & all_along, region=True)

    # Every model allows an offset, which in a far curve may be most of the departure.
    # A drift or a step that starts from the usual level keeps its name.
    offset = nanstats.mean(residuals)
    offset_left = nanstats.mean(adjusted[winner] - expected[winner])
    fitted = X - adjusted[winner] + offset_left[:, None]
    stays_away = np.fmin.reduce(np.abs(fitted), axis=1) > np.abs(offset) / WIDE_MARGIN
    is_shifted = all_along & stays_away & is_far
    best = best.unless(is_shifted, reason=name_offset(offset), region=True)

    roughness = yardstick.roughness(X, own)
    score = scores[models.index(OFFSET)] - _ROUGHNESS_WORTH * np.abs(roughness)
    is_rough = (np.abs(roughness) > _NOTABLE) & (score < best.score) & ~padded
    words = np.where(roughness > 0, "rougher than usual", "smoother than usual")
    return best.unless(is_rough, reason=words, region=True, score=score)


def _account_of_local_fault(
    yardstick: Yardstick,
    X: Floats,
    expected: Floats,
    own: Integers,
    kinds: Array,
    is_stuck: Booleans,
) -> Account:
    """Return the repair of the major faults, or of a bump if that is clearly better."""
    model = yardstick.model

    def repair(region: Booleans, penalty: float) -> Account:
        repaired = model.fill(np.where(region, np.nan, X), own)
        seen = np.where(np.isnan(X), np.nan, repaired)
        score = penalty + yardstick.log_misfit(seen - model.expect(seen, own))
        score[~region.any(axis=1)] = np.inf
        return Account(np.empty(len(X), object), repaired, region, score)

    is_code = kinds == FaultKind.CODE
    errors = X - model.fill(np.where(kinds > 0, np.nan, X), own)
    found = repair(is_stuck | is_code | major_faults(kinds > 0, errors), penalty=0)
    bump = tallest_bump(X - expected, yardstick.residual_sd)
    guess = repair(bump | is_code, _BUMP_PENALTY)
    is_bump = (guess.score < found.score) & ~is_stuck.any(axis=1)
    return found.unless(is_bump, **guess._asdict())


def _could_be_padding(stuck: Booleans, gaps: Booleans) -> Booleans:
    """Tell which stuck runs are at an end of what is seen, and as short as a delay."""
    n_curves, n_points = stuck.shape
    rows = np.arange(n_curves)
    first_seen = gaps.argmin(axis=1)
    last_seen = n_points - 1 - gaps[:, ::-1].argmin(axis=1)
    at_an_end = stuck[rows, first_seen] | stuck[rows, last_seen]
    return np.asarray(at_an_end & (stuck.sum(axis=1) < MAX_DELAY * n_points))


def _is_unusually_flat(X: Floats, reference: Floats, own: Integers) -> Booleans:
    """Tell which curves are flat all along, where no other curve of the sample is."""
    is_flat = is_constant(X)
    for row in np.flatnonzero(is_flat):
        others = np.arange(len(reference)) != own[row]
        seen = ~np.isnan(X[row])
        is_flat[row] = seen.any() and not is_constant(reference[others][:, seen]).any()
    return is_flat
