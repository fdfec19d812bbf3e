"""Compiled loops. They know arrays, and nothing of scikit-learn.

A sample is passed as ``columns``, of shape (n_points, n_curves), so that inner loops
run over curves and vectorise, or as ``codes``: rows of small integers that compare as
the values do, padded to words of 64 points.

A ``part`` is a pair (index, count): the kernel then does every count-th step of its
outer loop, and the results of all parts add up.

The time to compile a kernel grows with what it holds, and most with allocation. So
arrays are made by its caller where they can be. Small jobs go to the `twins`.
"""
