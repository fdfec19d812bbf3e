"""Every tuned number of the default depth, with its reason."""

# The sample. Beyond these sizes the cost is linear in the number of curves.
REFERENCE_CURVES = 256  # the candidates for neighbours
CALIBRATION_CURVES = 2048  # whose distances set the scale
N_FOLDS = 8  # more would cost time, and fewer would make p-values too cautious

# Gaps.
# The rest of a curve is partly a guess, so a score shrinks by this power of the share
# that was seen. A higher one would miss faults in curves that are not yet finished.
SEEN_POWER = 0.25

# Views.
QUANTILES = 0, 0.05, 0.15, 0.25, 0.5, 0.75, 0.85, 0.95, 1  # dense where clipping shows
SHAPE_WINDOWS, LOCAL_WINDOWS = 16, 8  # wide enough to average noise and jitter out
NEGLIGIBLE = 0.15  # of a usual size: on the log scale, as good as none
WINSORISED = 0.95  # a mean deviation, unlike the median one, is not zero for counts
# The least spreads, so that a feature which hardly varies does not amplify trifles.
OF_A_LOG, OF_A_ROOT_COUNT, OF_A_VALUE = 0.1, 0.5, 0.02
# Beyond so many spreads a feature grows as a logarithm, so that no one outvotes all.
# Values have longer tails than logs, and the level judges them too.
SOFT_LIMIT, VALUE_LIMIT = 4.0, 1.5
RIDGE = 1e-4  # of the channels' variance: exactly dependent channels stay invertible

# Neighbours.
NEAR = 0.1  # of the sample: a distance is the mean over these
# A tight group could hide behind that. So a distance is at least this share of the
# radius that holds a regime.
FAR_SHARE = 0.4

# Calibration, in log distances.
GROSS = 4.0  # robust standard deviations, beyond which a curve sets no scale
MOST_GROSS = 0.175  # of the sample; any more are the far side of a regime
LEAST_SPREAD = 0.06  # 6% farther means little, however alike the curves are
MOST_SPREAD = 0.75  # and twenty times farther (four spreads) always means something
# A few curves can agree by chance. Their spread is drawn up towards that of typical
# real sets, as if so many more curves had it.
USUAL_SPREAD, PRIOR_CURVES = 0.25, 3
# Where most curves agree exactly, a departure beyond this share of their swing is
# large, however common: a set point that is off by a tenth is then still a fault.
LARGE_DEPARTURE = 0.02
# On a normal factor, a curve three deviations out is so many radii from its
# neighbours. It should be no more than so many spreads from the typical curve.
EDGE_RADII, EDGE_SPREADS = 3.5, 5.0

# The verdict. A handicap is larger for a view whose clean curves stray farther by
# chance: one that has few degrees of freedom, or feels jitter in time.
HANDICAPS = {
    "level": 2.0,
    "slope": 4.0,
    "shape": 1.0,
    "texture": 0.0,
    "local": 1.0,
    "correlation": 2.0,
}
# A channel that is outside its sound range by the range's width has this level at most,
# which is beyond the fence.
OUT_OF_RANGE = -6.0
# The fence is wider for n curves by WIDENING / n, as Student's t is.
FENCE, WIDENING = 3.55, 10.0
