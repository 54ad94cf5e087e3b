"""The ``rngaudit`` command. Private, but for its commands and flags.

Each command imports what it needs when it runs, so that ``--help`` is quick.
"""

import gc
import os
import sys

from rngaudit.core import _kernel
from rngaudit.core._errors import InputError

_NO_VERDICT = 2
_INTERRUPTED = 130


def _announce_compiling() -> None:
    print("Compiling kernels for this machine. Later runs will start at once.", file=sys.stderr)


def _tune_interpreter() -> None:
    # BLAS is not used, and its idle threads spin on the cores that the checks need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage.
    gc.set_threshold(200_000, 50, 50)
    # A check that returns from a short numpy call must not queue for 5 ms behind an import.
    sys.setswitchinterval(0.0002)


def main() -> None:
    from rngaudit.cli._app import app
    from rngaudit.cli._output import complain

    _tune_interpreter()
    _kernel.on_compile = _announce_compiling
    try:
        app(prog_name="rngaudit")
    except InputError as error:
        complain(f"Error: {error}")
        sys.exit(_NO_VERDICT)
    except MemoryError:
        complain("Error: out of memory. Use a smaller battery, size or number of jobs.")
        sys.exit(_NO_VERDICT)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except Exception:
        # Python's own exit code for a crash, 1, would read as the verdict `fail`.
        sys.excepthook(*sys.exc_info())
        complain("This is a bug in rngaudit, not a verdict. Please report it.")
        sys.exit(_NO_VERDICT)
    finally:
        gc.freeze()  # spares the interpreter a last sweep of every loaded module
