"""Kernels give the same results when numba, or its cache, does not work."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

import functional_depth as fd
from tests.common import all_estimators, curves, depths_of, labels_for, output_of

WITHOUT_THE_COMPILER = """
import pickle, sys
from tests.kernels.test_jit import every_output
pickle.dump(every_output(), sys.stdout.buffer)
"""


def every_output():
    X = curves(n=12, n_points=9).data.round(1)
    holed = np.where(X > 3.5, np.nan, X).reshape(6, 2, 9)
    models = [*all_estimators(), fd.BandDepth(max_band_size=3)]
    fitted = (
        m.fit(X[:10, : 9 - 6 * ("Simp" in str(m))], labels_for(m, 10)) for m in models
    )
    outputs = [output_of(m, X[:, : m.n_features_in_]) for m in fitted]
    return [*outputs, depths_of("auto", holed)]


def test_kernels_run_without_the_compiler():
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    command = [sys.executable, "-W", "error", "-c", WITHOUT_THE_COMPILER]
    found = subprocess.check_output(
        command, env=environment, cwd=Path(__file__).parents[2]
    )
    for plain, compiled in zip(pickle.loads(found), every_output(), strict=True):
        assert_allclose(plain, compiled, atol=1e-9)


WITH_A_BAD_CACHE = """
import resource, sys
import numpy as np
from functional_depth._kernels.fingerprints import fingerprints
if sys.argv[1] == "full":
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
print(fingerprints(np.eye(2)).tolist())
"""


def test_a_full_disk_or_a_damaged_cache_costs_only_a_compile(tmp_path):
    def run(disk):
        command = [sys.executable, "-c", WITH_A_BAD_CACHE, disk]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output(command, env=environment)

    on_a_full_disk = run("full")
    assert run("free") == on_a_full_disk
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(b"")
    assert run("free") == on_a_full_disk
