"""A unit's way to another process and back. Only the recipe goes, and only the record returns."""

import pickle
import traceback
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from rngaudit._version import __version__
from rngaudit.campaigns._units import Unit
from rngaudit.core._errors import InputError
from rngaudit.sources._open import resolve_source

# One of "done", "refused" (bad input), "missing" (the worker lacks the source) and "crashed",
# with the record or the message. An exception can then only be the fault of the executor.
Reply = tuple[str, Any]


def pack(unit: Unit) -> bytes | Unit:
    """Bytes, so that a missing module shows in ``perform`` and not inside the executor."""
    # cloudpickle comes with Dask, and can send a lambda.
    pickler = import_module("cloudpickle") if find_spec("cloudpickle") else pickle
    try:
        return pickler.dumps(unit)
    except Exception:
        return unit  # an executor that runs it in this process has no need to pickle it


def perform(packed: bytes | Unit, version: str) -> Reply:
    if version != __version__:
        return "refused", (
            f"A worker has rngaudit {__version__} and this machine has {version}, so their "
            "results could differ. Install the same release on both."
        )
    try:
        unit = pickle.loads(packed) if isinstance(packed, bytes) else packed
        resolve_source(unit.subject.source)
    except Exception as error:
        return "missing", str(error)
    try:
        return "done", unit.run()
    except InputError as error:
        return "refused", str(error)
    except MemoryError:
        return "refused", "A worker ran out of memory. Use a smaller battery or fewer jobs."
    except Exception:
        return "crashed", traceback.format_exc()


def record_of(reply: Reply, unit: Unit) -> dict[str, Any]:
    status, content = reply
    if status == "missing":
        raise InputError(
            f"A worker cannot import {unit.subject.name}: {content.rstrip('.')}. Install its "
            "module on every worker, or start the workers in the folder that holds it."
        )
    if status == "refused":
        raise InputError(content)
    if status == "crashed":
        raise RuntimeError(f"A unit of the campaign crashed on its worker:\n{content}")
    return content
