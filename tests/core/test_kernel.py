"""Kernels that come from the cache."""

import os
import subprocess
import sys

MODULE = """
import numpy as np
from rngaudit.core._kernel import kernel

@kernel
def copied(values, size):
    out = np.empty(size)
    out[:] = values
    return out

@kernel
def doubled(values, size):
    return 2 * copied(values, size)
"""
CALL = """
import numpy as np, loops
from rngaudit.core import _kernel
_kernel.on_notice = lambda message: print("compiled")
print(loops.{0}(np.ones(3), 3).sum())
try:
    loops.{0}(np.ones(3), 4)
except ValueError:
    print("refused")
"""


def test_a_cached_kernel_serves_a_new_caller_and_still_raises(tmp_path):
    (tmp_path / "loops.py").write_text(MODULE)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def printed(name):
        command = [sys.executable, "-c", CALL.format(name)]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert printed("copied") == ["compiled", "3.0", "refused"]
    assert printed("doubled") == ["compiled", "6.0", "refused"]
    assert printed("doubled") == ["6.0", "refused"]
