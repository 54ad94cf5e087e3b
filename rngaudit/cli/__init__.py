"""The ``rngaudit`` command. Private, but for its commands and flags.

Each command imports what it needs when it runs, so that ``--help`` is quick.
"""

import gc
import os
import sys

from rngaudit.cli._faults import explain
from rngaudit.cli._output import complain
from rngaudit.cli._standard_streams import guard_standard_streams
from rngaudit.core import _kernel
from rngaudit.core._errors import InputError

_NO_VERDICT = 2
_INTERRUPTED = 130


def _tune_interpreter() -> None:
    # BLAS is not used, and its idle threads spin on the cores that the checks need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage.
    gc.set_threshold(200_000, 50, 50)
    # A check that returns from a short numpy call must not queue for 5 ms behind an import.
    sys.setswitchinterval(0.0002)


def _run() -> None:
    import typer

    from rngaudit.cli._app import app

    try:
        app(prog_name="rngaudit")
    except SystemExit as ending:
        # typer exits with 1 on an EOFError too, and so may the code of a user's generator.
        if ending.code in (0, None, _NO_VERDICT) or isinstance(ending.__context__, typer.Exit):
            raise
        if ending.__context__ is None:
            raise InputError(f"The source called sys.exit({ending.code!r:.80}).") from None
        raise RuntimeError("The command ended without a verdict.") from ending.__context__
    finally:
        sys.stdout.flush()


def main() -> None:
    guard_standard_streams()
    _tune_interpreter()
    _kernel.on_notice = complain
    try:
        _run()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except Exception as error:
        # Python's own exit code for a crash, 1, would read as the verdict `fail`.
        if cause := explain(error):
            complain(f"Error: {cause}")
        else:
            sys.excepthook(*sys.exc_info())
            complain("This is a bug in rngaudit, not a verdict. Please report it.")
        sys.exit(_NO_VERDICT)
    finally:
        gc.freeze()  # spares the interpreter a last sweep of every loaded module
